/* Aperiodic and multi-shot CSI-RS, and the CSI requests that name their resources. */
#include "config/check.h"

enum {
    MOST_REPORTS = 32
};

static const char key[] = "csi-RS-NZP-Activation";
static const char requests_key[] = "resourceRequests";

static bool check_counts(const ltecsi_process_config *process, ltecsi_error *error)
{
    const ltecsi_activation_config *activation = &process->activation;
    const uint32_t n_resources = derive_n_resources(process);
    const uint32_t most = min_u32(n_resources, LTECSI_MAX_ACTIVE_RESOURCES);
    if (activation->mode == LTECSI_CSI_RS_PERIODIC ||
        (uint32_t)activation->mode > LTECSI_CSI_RS_APERIODIC) {
        return error_refuse(error, "csi-RS-NZP-mode",
                            "must be semiPersistent or aperiodic (TS 36.213 7.2.8)");
    }
    if (activation->n_active < 1 || activation->n_active > most) {
        return error_refuse(error, "activatedResources",
                            "%u is not one of 1 to %u (TS 36.213 7.2.8)", activation->n_active,
                            most);
    }
    const bool fits = activation->active >> n_resources == 0 &&
                      __builtin_popcount(activation->active) == activation->n_active;
    return activation->active == 0 || fits ||
           error_refuse(error, "active", "must be %u of the resources 0 to %u (TS 36.321 6.1.3.14)",
                        activation->n_active, n_resources - 1);
}

static bool check_mode(const ltecsi_process_config *process, ltecsi_error *error)
{
    if (process->emimo_type != LTECSI_EMIMO_CLASS_B || process->hybrid.csi_rs_ports != 0) {
        return error_refuse(error, key,
                            "needs eMIMO-Type beamformed, without eMIMO-Hybrid (TS 36.213 7.2.8)");
    }
    /* Otherwise each activation could change the layouts, which are built once. */
    for (uint32_t cri = 1; derive_n_cris(process) > 1 && cri < derive_n_resources(process); cri++) {
        if (process->csi_rs_ports[cri] != process->csi_rs_ports[0]) {
            return error_refuse(error, "csi-RS-Ports",
                                "the library needs the same ports on all multi-shot resources if "
                                "several are activated at a time");
        }
    }
    if (process->activation.mode == LTECSI_CSI_RS_APERIODIC &&
        process->periodic.indices[0].cqi_pmi.present) {
        return error_refuse(
            error, "cqi-ReportPeriodic",
            "an aperiodic CSI-RS is sent only with a CSI request (TS 36.213 7.2.1)");
    }
    return check_counts(process, error) || error_within(error, "%s", key);
}

static bool has_other_triggers(const process_context *context)
{
    const ltecsi_process_config *process = context->process;
    uint32_t n_bits = context->ue->triggers[0].n_bits | context->ue->triggers[1].n_bits;
    for (uint32_t i = 0; i < LTECSI_TRIGGER_SETS_3BIT; i++) {
        n_bits |= context->ue->triggers_3bit[i].n_bits;
    }
    return (n_bits | process->triggers | process->triggers_3bit | process->second_set_triggers |
            process->second_set_triggers_3bit) != 0 ||
           context->serving->trigger_second_set;
}

static uint32_t all_request_values(const ltecsi_process_config *process)
{
    const uint32_t *values = process->resource_requests;
    return values[0] | values[1] | values[2] | values[3];
}

static bool check_second_set_values(const ltecsi_process_config *process, ltecsi_error *error)
{
    const uint32_t values = process->second_set_requests;
    return values == 0 ||
           (derive_sets_kind(process) == SETS_REL12 &&
            (values & ~all_request_values(process)) == 0) ||
           error_refuse(error, "secondSetRequests",
                        "needs csi-MeasSubframeSets, and each of its values in %s "
                        "(TS 36.213 Table 7.2.1-1G)",
                        requests_key);
}

static bool check_request_values(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    const bool aperiodic = process->activation.mode == LTECSI_CSI_RS_APERIODIC;
    const uint32_t n_lists = aperiodic ? process->activation.n_active : 1;
    const uint32_t highest = (1U << dci_csi_request_bits(context->ue)) - 1;
    uint32_t taken = 0;
    for (uint32_t nth = 0; nth < LTECSI_MAX_ACTIVE_RESOURCES; nth++) {
        const uint32_t values = process->resource_requests[nth];
        if (nth < n_lists ? aperiodic && values == 0 : values != 0) {
            return error_refuse(error, requests_key,
                                "needs %u list(s) of request values: one for each activated "
                                "aperiodic resource, or else one (TS 36.213 7.2.1)",
                                n_lists);
        }
        if ((values & (taken | LTECSI_TRIGGER(0))) != 0 || values >> highest > 1) {
            return error_refuse(
                error, requests_key,
                "must have each of the values 1 to %u at most once (TS 36.213 7.2.1)", highest);
        }
        taken |= values;
    }
    return taken == 0 || process->aperiodic_mode != LTECSI_APERIODIC_OFF ||
           error_refuse(error, requests_key,
                        "needs cqi-ReportModeAperiodic (TS 36.331 CQI-ReportAperiodic)");
}

static bool check_requests(const process_context *context, ltecsi_error *error)
{
    const ltecsi_process_config *process = context->process;
    if (!dci_request_names_resources(context->ue)) {
        return all_request_values(process) == 0 ||
               error_refuse(error, requests_key,
                            "is only for a UE with several activated aperiodic resources in some "
                            "process (TS 36.213 7.2.1)");
    }
    if (has_other_triggers(context)) {
        return error_refuse(error, requests_key,
                            "replaces aperiodicCSI-Trigger, trigger01 and the like in this UE: "
                            "leave those out (TS 36.213 7.2.1)");
    }
    return check_request_values(context, error);
}

bool check_activation(const process_context *context, ltecsi_error *error)
{
    const ltecsi_activation_config *activation = &context->process->activation;
    const bool given = activation->mode != LTECSI_CSI_RS_PERIODIC || activation->n_active != 0 ||
                       activation->active != 0;
    return (!given || check_mode(context->process, error)) && check_requests(context, error) &&
           check_second_set_values(context->process, error);
}

/* Value 1 asks only about the cell of the PUSCH. */
bool check_resource_request_counts(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                   ltecsi_error *error)
{
    uint32_t counts[32] = {0};
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
            uint32_t values = all_request_values(&serving->processes[p]) & ~LTECSI_TRIGGER(1);
            for (; values != 0; values &= values - 1) {
                const int value = __builtin_ctz(values);
                if (++counts[value] > MOST_REPORTS) {
                    const process_context context = derive_context(ue, cells, serving, p);
                    error_refuse(error, requests_key,
                                 "makes CSI request %d trigger more than %d processes, which is "
                                 "the most (TS 36.213 7.2.1)",
                                 value, MOST_REPORTS);
                    check_failed_in_process(&context, error);
                    return check_failed_in_serving(position, error);
                }
            }
        }
    }
    return true;
}
