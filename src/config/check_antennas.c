/* A process's antenna ports and its choice of codebook. */
#include <stdio.h>
#include <string.h>

#include "config/check.h"

static bool refuse_panel(panel_fault fault, ltecsi_error *error)
{
    static const char *const keys[] = {
        [PANEL_N1] = "codebookConfigN1",
        [PANEL_N2] = "codebookConfigN2",
        [PANEL_O1] = "codebookOverSamplingRateConfig-O1",
        [PANEL_O2] = "codebookOverSamplingRateConfig-O2",
        [PANEL_CONFIG] = "codebookConfig",
    };
    char allowed[128] = "";
    for (uint32_t value = 1; value < 32; value++) {
        if (is_one_of(value, fault.allowed)) {
            const size_t used = strlen(allowed);
            const char *separator = fault.allowed >> value == 1 ? " or " : ", ";
            (void)snprintf(allowed + used, sizeof allowed - used, "%s%u", used ? separator : "",
                           value);
        }
    }
    error_refuse(error, keys[fault.field], "is %u, but %s allows %s (TS 36.213 %s)", fault.value,
                 fault.field == PANEL_N1 ? "class A" : "this panel", allowed,
                 fault.field == PANEL_CONFIG ? "7.2.4" : "Table 7.2.4-9");
    return error_within(error, "eMIMO-Type.nonPrecoded");
}

static bool check_class_a(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const panel_fault fault = codebook_panel_fault(&process->panel);
    if (fault.field != PANEL_VALID) {
        return refuse_panel(fault, error);
    }
    if (process->csi_rs_ports[0] != 0 && process->csi_rs_ports[0] != derive_ports(context, 0)) {
        return error_refuse(error, "csi-RS-Ports",
                            "must be absent in class A, or 2 N1 N2 = %u (TS 36.213 7.2.4)",
                            derive_ports(context, 0));
    }
    return true;
}

static bool check_resource_list(const ltecsi_process_config *process, ltecsi_error *error)
{
    const uint32_t count = derive_n_resources(process);
    for (uint32_t cri = count; cri < LTECSI_MAX_RESOURCES; cri++) {
        if (process->csi_rs_ports[cri] != 0) {
            return error_refuse(error, "csi-RS-Ports",
                                "entry %u is 0, but a resource has 1, 2, 4 or 8 ports "
                                "(TS 36.331 CSI-RS-Config)",
                                count);
        }
    }
    if (count > 1 && process->emimo_type != LTECSI_EMIMO_CLASS_B) {
        return error_refuse(error, "csi-RS-Ports",
                            "lists %u resources, but only eMIMO-Type beamformed has more than one "
                            "(TS 36.213 7.2)",
                            count);
    }
    return true;
}

static bool check_resource_ports(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const uint32_t count = derive_n_resources(process);
    if (count == 1 && process->csi_rs_ports[0] == 0) {
        /* Only TM9 without PMI/RI reporting, or of a BL/CE UE, can measure on the CRS. */
        return (context->serving->transmission_mode == 9 &&
                (!process->pmi_ri_report || context->ue->ce.mode != LTECSI_CE_OFF) &&
                process->emimo_type == LTECSI_EMIMO_OFF) ||
               error_refuse(error, "csi-RS-Ports",
                            "is missing: TM10, eMIMO and PMI/RI reporting in TM9 measure on a "
                            "CSI-RS of 1, 2, 4 or 8 ports (TS 36.213 7.2.3)");
    }
    for (uint32_t cri = 0; cri < count; cri++) {
        const uint32_t ports = process->csi_rs_ports[cri];
        if (!is_one_of(ports, VALUE(1) | VALUE(2) | VALUE(4) | VALUE(8))) {
            return error_refuse(error, "csi-RS-Ports",
                                "%u is not 1, 2, 4 or 8; more need eMIMO-Type nonPrecoded "
                                "(TS 36.331 CSI-RS-Config)",
                                ports);
        }
        if ((ports == 1) != (process->csi_rs_ports[0] == 1)) {
            return error_refuse(error, "csi-RS-Ports",
                                "either every resource has one port, or none has (TS 36.213 7.2)");
        }
    }
    return true;
}

static bool check_crs_based(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const uint32_t mode = context->serving->transmission_mode;
    if (process->emimo_type != LTECSI_EMIMO_OFF) {
        return error_refuse(error, "eMIMO-Type",
                            "is only for TM9 and TM10, not TM%u (TS 36.213 7.2)", mode);
    }
    if (process->csi_rs_ports[0] != 0) {
        return error_refuse(error, "csi-RS-Ports",
                            "is only for TM9 and TM10; TM%u measures on the CRS (TS 36.213 7.2.5)",
                            mode);
    }
    if (process->pmi_ri_report && mode != 8) {
        return error_refuse(error, "pmi-RI-Report",
                            "is only for TM8, TM9 and TM10, not TM%u (TS 36.331 CQI-ReportConfig)",
                            mode);
    }
    if (process->pmi_ri_report && context->cell->crs_ports == 1) {
        return error_refuse(error, "pmi-RI-Report",
                            "needs 2 or 4 CRS ports in TM8, since one port has no codebook "
                            "(TS 36.213 7.2.4)");
    }
    return true;
}

static bool check_alternative_4tx(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const uint32_t mode = context->serving->transmission_mode;
    if (!process->alternative_codebook_4tx) {
        return true;
    }
    bool four_ports = process->hybrid.csi_rs_ports == 4;
    for (uint32_t cri = 0; cri < derive_n_resources(process); cri++) {
        four_ports = four_ports || derive_ports(context, cri) == 4;
    }
    if (mode < 8 || !four_ports) {
        return error_refuse(error, "alternativeCodebookEnabledFor4TX",
                            "is only for 4 ports in TM8, TM9 and TM10 (TS 36.213 7.2.4)");
    }
    if (mode != 10 && !process->pmi_ri_report && process->emimo_type != LTECSI_EMIMO_CLASS_B) {
        return error_refuse(error, "alternativeCodebookEnabledFor4TX",
                            "needs pmi-RI-Report (TS 36.331 AntennaInfo)");
    }
    return true;
}

static bool check_alternative_beamformed(const ltecsi_process_config *process, ltecsi_error *error)
{
    if (process->alternative_codebook_beamformed &&
        (process->emimo_type != LTECSI_EMIMO_CLASS_B || derive_n_resources(process) > 1)) {
        return error_refuse(error, "eMIMO-Type.beamformed.alternativeCodebookEnabledBeamformed",
                            "is only for class B with one CSI-RS resource "
                            "(TS 36.331 CSI-RS-ConfigBeamformed)");
    }
    return true;
}

static bool check_ports(const process_context *context, ltecsi_error *error)
{
    if (context->serving->transmission_mode < 9) {
        return check_crs_based(context, error);
    }
    if (context->process->emimo_type == LTECSI_EMIMO_CLASS_A) {
        return check_class_a(context, error);
    }
    return check_resource_ports(context, error);
}

static bool check_advanced_codebook(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const char *key = "advancedCodebookEnabled";
    if (!process->advanced_codebook) {
        return true;
    }
    if (context->serving->transmission_mode < 9 || !process->pmi_ri_report ||
        derive_ports(context, 0) < 4) {
        return error_refuse(
            error, key,
            "needs TM9 or TM10 with pmi-RI-Report, on 4 ports or more (TS 36.213 7.2.4)");
    }
    return (process->emimo_type != LTECSI_EMIMO_CLASS_B && !process->semi_open_loop) ||
           error_refuse(
               error, key,
               "goes with neither eMIMO-Type beamformed nor semiOpenLoop (TS 36.331 CSI-Process)");
}

static bool check_semi_open_loop(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const char *key = "semiOpenLoop";
    if (process->semi_open_loop != context->serving->processes[0].semi_open_loop) {
        return error_refuse(error, key,
                            "must be the same in all processes of a cell, since it changes the DCI "
                            "(TS 36.212 5.3.3.1.5D)");
    }
    if (!process->semi_open_loop) {
        return true;
    }
    if (context->serving->transmission_mode < 9 || derive_feedback(context) != FEEDBACK_PMI_RI) {
        return error_refuse(
            error, key, "needs TM9 or TM10 with pmi-RI-Report, on several ports (TS 36.213 7.2.3)");
    }
    return !process->alternative_codebook_beamformed ||
           error_refuse(
               error, key,
               "has no reports with alternativeCodebookEnabledBeamformed (TS 36.212 5.2.2.6)");
}

static bool check_cdm_type(const process_context *context, ltecsi_error *error)
{
    const ltecsi_cdm_type type = context->process->cdm_type;
    const uint32_t ports = derive_ports(context, 0);
    if (type == LTECSI_CDM_2) {
        return true;
    }
    if ((uint32_t)type > LTECSI_CDM_8 || ports <= 8) {
        return error_refuse(error, "cdmType",
                            "must be cdm2, or with more than 8 ports cdm4 or cdm8 "
                            "(TS 36.331 CSI-RS-ConfigNZP-EMIMO)");
    }
    if (type == LTECSI_CDM_8 && ports != 24 && ports != 32) {
        return error_refuse(error, "cdmType",
                            "cdm8 is only for 24 and 32 ports, not %u (TS 36.211 6.10.5.2)", ports);
    }
    return !context->cell->extended_cp || (type == LTECSI_CDM_8 && ports == 32) ||
           error_refuse(error, "cdmType",
                        "the extended cyclic prefix has only cdm2, and cdm8 on 32 ports "
                        "(TS 36.211 6.10.5.2)");
}

static bool check_power_ratios(const ltecsi_process_config *process, ltecsi_error *error)
{
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        if (process->p_c[set] < -8 || process->p_c[set] > 15) {
            return error_refuse(error, set == 0 ? "p-C" : "p-C-Set2",
                                "%d is not one of -8 to 15 dB (TS 36.213 7.2.5)",
                                process->p_c[set]);
        }
    }
    return true;
}

bool check_antennas(const process_context *context, ltecsi_error *error)
{
    if ((uint32_t)context->process->emimo_type > LTECSI_EMIMO_CLASS_B) {
        return error_refuse(error, "eMIMO-Type",
                            "must be nonPrecoded or beamformed (TS 36.331 CSI-RS-ConfigEMIMO)");
    }
    return check_resource_list(context->process, error) && check_ports(context, error) &&
           check_cdm_type(context, error) && check_alternative_4tx(context, error) &&
           check_alternative_beamformed(context->process, error) &&
           check_advanced_codebook(context, error) && check_semi_open_loop(context, error) &&
           check_power_ratios(context->process, error);
}
