/* What belongs to one serving cell: its transmission mode, layers and list of CSI processes. */
#include "config/check.h"
#include "config/pdsch.h"
#include "spec/bits.h"

enum {
    LAST_PUCCH_RESOURCE = 1185
};

static bool check_transmission_mode(const ltecsi_serving_cell_config *serving,
                                    const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const uint32_t mode = serving->transmission_mode;
    if (mode < 1 || mode > 10) {
        return error_refuse(error, "transmissionMode", "%u is not one of 1 to 10 (TS 36.213 7.1)",
                            mode);
    }
    if (mode >= 2 && mode <= 6 && cell->crs_ports == 1) {
        return error_refuse(error, "transmissionMode",
                            "TM%u needs 2 or 4 CRS ports; a cell with one has TM1 and TM7 to TM10 "
                            "(TS 36.211 6.3.4.2, 6.3.4.3)",
                            mode);
    }
    if (mode == 8 && cell->extended_cp) {
        return error_refuse(error, "transmissionMode",
                            "TM8 needs the normal cyclic prefix (TS 36.213 7.1)");
    }
    return true;
}

static bool check_layers(const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    const uint32_t layer_counts = VALUE(0) | VALUE(2) | VALUE(4) | VALUE(8);
    const uint32_t mode = serving->transmission_mode;
    if (!is_one_of(serving->supported_layers, layer_counts)) {
        return error_refuse(error, "supportedMIMO-CapabilityDL",
                            "%u is not 2, 4 or 8 (TS 36.331 UE-EUTRA-Capability)",
                            serving->supported_layers);
    }
    if (!is_one_of(serving->max_layers, layer_counts)) {
        return error_refuse(error, "maxLayersMIMO", "%u is not 2, 4 or 8 (TS 36.331 AntennaInfo)",
                            serving->max_layers);
    }
    if (serving->max_layers == 0 || mode >= 9) {
        return true;
    }
    if (mode != 3 && mode != 4) {
        return error_refuse(error, "maxLayersMIMO",
                            "is only for TM3, TM4, TM9 and TM10, not TM%u (TS 36.331 AntennaInfo)",
                            mode);
    }
    if (serving->max_layers != 4) {
        return error_refuse(error, "maxLayersMIMO",
                            "must be 4 or absent in TM%u, not %u (TS 36.331 AntennaInfo)", mode,
                            serving->max_layers);
    }
    return true;
}

/* TS 36.331 foresees a table per set only with Release 10 sets in TM1-9, but TS 36.213 7.2 defines
 * it for any. */
static bool every_process_has_sets(const ltecsi_serving_cell_config *serving)
{
    const uint32_t count = max_u32(min_u32(serving->n_processes, LTECSI_MAX_PROCESSES), 1);
    for (uint32_t index = 0; index < count; index++) {
        if (derive_sets_kind(&serving->processes[index]) == SETS_NONE) {
            return false;
        }
    }
    return true;
}

static bool check_cqi_table(const ltecsi_serving_cell_config *serving, ltecsi_alt_cqi_table table,
                            const char *key, ltecsi_error *error)
{
    if ((uint32_t)table > LTECSI_ALT_CQI_SET2) {
        return error_refuse(error, key,
                            "must be allSubframes, csi-SubframeSet1 or csi-SubframeSet2 "
                            "(TS 36.331 CQI-ReportConfig)");
    }
    if (table >= LTECSI_ALT_CQI_SET1 && !every_process_has_sets(serving)) {
        return error_refuse(error, key,
                            "can name one subframe set only if every CSI process has "
                            "csi-MeasSubframeSet1 and csi-MeasSubframeSet2, or "
                            "csi-MeasSubframeSets; otherwise it is allSubframes (TS 36.213 7.2)");
    }
    return true;
}

static bool check_process_count(const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    if (serving->transmission_mode != 10 && serving->n_processes != 0) {
        return error_refuse(error, "csi-Processes",
                            "is only for TM10, not TM%u (TS 36.331 CQI-ReportBoth)",
                            serving->transmission_mode);
    }
    if (serving->n_processes > LTECSI_MAX_PROCESSES) {
        return error_refuse(error, "csi-Processes",
                            "has %u processes, but 4 is the most (TS 36.331 CQI-ReportBoth)",
                            serving->n_processes);
    }
    return true;
}

static bool check_process_id(const process_context *context, ltecsi_error *error)
{
    const uint32_t id = context->process->id;
    if (context->serving->transmission_mode != 10) {
        return id <= 1 || error_refuse(error, "csi-ProcessId",
                                       "the only process of TM1-9 has id 1 (TS 36.213 7.2.2)");
    }
    if (id < 1 || id > LTECSI_MAX_PROCESSES) {
        return error_refuse(error, "csi-ProcessId",
                            "%u is not one of 1 to 4 (TS 36.331 CSI-ProcessId)", id);
    }
    for (const ltecsi_process_config *earlier = context->serving->processes;
         earlier != context->process; earlier++) {
        if (earlier->id == id) {
            return error_refuse(error, "csi-ProcessId",
                                "%u is taken: each process of a cell needs its own "
                                "(TS 36.331 CSI-ProcessId)",
                                id);
        }
    }
    return true;
}

/* The cell's one bitmap must fit each process that reports on short TTIs. */
static bool check_short_tti_restriction(const process_context *whole, ltecsi_error *error)
{
    if (derive_companion_kind(whole->serving, whole->process) != LTECSI_SOURCE_SHORT_TTI) {
        return true;
    }
    ltecsi_process_config storage;
    const process_context source = derive_source(whole, LTECSI_SOURCE_SHORT_TTI, &storage);
    return check_restrictions(&source, error);
}

static bool check_processes(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                            const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
        const process_context context = derive_context(ue, cells, serving, p);
        if (!(CHECK_SPARE(context.process, error) && check_process_id(&context, error) &&
              check_hybrid(&context, error) && check_antennas(&context, error) &&
              check_subframe_sets(&context, error) && check_activation(&context, error) &&
              check_sources(&context, error))) {
            return check_failed_in_process(&context, error);
        }
        if (!check_short_tti_restriction(&context, error)) {
            return error_within(error, "shortTTI");
        }
    }
    for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
        const process_context context = derive_context(ue, cells, serving, p);
        if (!check_ri_reference(&context, error)) {
            return check_failed_in_process(&context, error);
        }
    }
    return true;
}

bool check_serving_cell(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                        const ltecsi_serving_cell_config *serving, ltecsi_error *error)
{
    if (serving->pucch_resource > LAST_PUCCH_RESOURCE) {
        return error_refuse(error, "cqi-ReportPeriodic.cqi-PUCCH-ResourceIndex",
                            "%u is not one of 0 to 1185 (TS 36.331 CQI-ReportPeriodic)",
                            serving->pucch_resource);
    }
    return CHECK_SPARE(serving, error) &&
           check_transmission_mode(serving, &cells[serving->cell], error) &&
           check_layers(serving, error) && check_process_count(serving, error) &&
           check_short_tti(serving, &cells[serving->cell], error) &&
           check_processes(ue, cells, serving, error) &&
           check_cqi_table(serving, serving->alt_cqi_table, "altCQI-Table", error) &&
           check_cqi_table(serving, serving->short_tti.alt_cqi_table, "shortTTI.altCQI-TableSTTI",
                           error) &&
           pdsch_check_serving(serving, &cells[serving->cell], error) &&
           check_csi_rs(ue, cells, serving, error);
}
