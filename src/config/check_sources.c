/* The second kind of CSI that a process may have: eMIMO-Hybrid, or that of short TTIs. */
#include "config/check.h"

static const char hybrid_key[] = "eMIMO-Hybrid";

static bool is_given(const ltecsi_hybrid_config *hybrid)
{
    return hybrid->alternative_codebook_beamformed || hybrid->first_type_requests != 0 ||
           hybrid->periodicity_offset[0].present || hybrid->periodicity_offset[1].present ||
           (hybrid->restriction.n_bits | hybrid->restriction3.n_bits |
            hybrid->restriction_set2.n_bits | hybrid->restriction3_set2.n_bits) != 0;
}

bool check_hybrid(const process_context *whole, ltecsi_error *error)
{
    const ltecsi_process_config *process = whole->process;
    const ltecsi_hybrid_config *hybrid = &process->hybrid;
    if (hybrid->csi_rs_ports == 0 && !is_given(hybrid)) {
        return true;
    }
    if (!is_one_of(hybrid->csi_rs_ports, VALUE(1) | VALUE(2) | VALUE(4) | VALUE(8))) {
        return error_refuse(error, "eMIMO-Hybrid.eMIMO-Type2.csi-RS-Ports",
                            "%u is not 1, 2, 4 or 8 (TS 36.331 CSI-RS-Config)",
                            hybrid->csi_rs_ports);
    }
    if (process->emimo_type != LTECSI_EMIMO_CLASS_A && derive_n_resources(process) == 1) {
        return error_refuse(
            error, hybrid_key,
            "needs eMIMO-Type nonPrecoded, or beamformed with several resources (TS 36.213 7.2)");
    }
    if (process->advanced_codebook || process->semi_open_loop) {
        return error_refuse(
            error, hybrid_key,
            "has no reports with advancedCodebookEnabled or semiOpenLoop (TS 36.212 5.2.2.6)");
    }
    const uint32_t highest = dci_request_names_resources(whole->ue) ? 31 : 7;
    return ((hybrid->first_type_requests & LTECSI_TRIGGER(0)) == 0 &&
            hybrid->first_type_requests >> highest <= 1) ||
           error_refuse(error, "eMIMO-Hybrid.firstTypeRequests",
                        "names a request value outside 1 to %u (TS 36.213 7.2.1)", highest);
}

static bool check_offset_index(const process_context *whole, uint32_t set, ltecsi_error *error)
{
    const ltecsi_process_config *process = whole->process;
    const ltecsi_optional index = process->hybrid.periodicity_offset[set];
    const char *key =
        set == 0 ? "eMIMO-Hybrid.periodicityOffsetIndex" : "eMIMO-Hybrid.periodicityOffsetIndex2";
    if (!index.present) {
        return true;
    }
    if (process->emimo_type != LTECSI_EMIMO_CLASS_A ||
        !process->periodic.indices[set].cqi_pmi.present) {
        return error_refuse(
            error, key, "needs eMIMO-Type nonPrecoded and cqi-pmi-ConfigIndex%s (TS 36.213 7.2.2)",
            set == 0 ? "" : "2");
    }
    return periodicity_of_ri_index(index.value).multiple != 0 ||
           error_refuse(error, key,
                        "%u is reserved: the indices are 0 to 965 (TS 36.213 Table 7.2.2-1L)",
                        index.value);
}

static bool check_cri_index(const process_context *first, uint32_t set, ltecsi_error *error)
{
    const ltecsi_process_config *process = first->process;
    const ltecsi_periodic_indices *indices = &process->periodic.indices[set];
    const char *key =
        set == 0 ? "cqi-ReportPeriodic.cri-ConfigIndex" : "cqi-ReportPeriodic.cri-ConfigIndex2";
    if (!indices->cri.present) {
        return true;
    }
    if (process->emimo_type != LTECSI_EMIMO_CLASS_B || !indices->cqi_pmi.present) {
        return error_refuse(
            error, key, "needs eMIMO-Type beamformed and cqi-pmi-ConfigIndex%s (TS 36.213 7.2.2)",
            set == 0 ? "" : "2");
    }
    set_profile timing = {0};
    derive_hybrid_timing(first, set, &timing);
    return timing.cri_multiple != 0 ||
           error_refuse(error, key,
                        "%u is reserved: the indices are 0 to 7 beside an RI and for several "
                        "ports, and otherwise 0 to 965 (TS 36.213 Tables 7.2.2-1J and -1K)",
                        indices->cri.value);
}

static bool check_first_type(const process_context *first, ltecsi_error *error)
{
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        if (!check_offset_index(first, set, error) || !check_cri_index(first, set, error)) {
            return false;
        }
    }
    return true;
}

bool check_sources(const process_context *whole, ltecsi_error *error)
{
    const ltecsi_source_kind kind = derive_companion_kind(whole->serving, whole->process);
    ltecsi_process_config storage[2];
    const process_context own = derive_source(whole, LTECSI_SOURCE_MAIN, &storage[0]);
    const process_context companion = derive_source(whole, kind, &storage[1]);
    const bool hybrid = kind == LTECSI_SOURCE_HYBRID;
    if (hybrid && !check_restrictions(&companion, error)) {
        return false;
    }
    if (!check_restrictions(&own, error)) {
        return hybrid && error_within(error, "%s.eMIMO-Type2", hybrid_key);
    }
    return check_periodic(&own, error) && check_aperiodic(&own, error) &&
           (!hybrid || check_first_type(&companion, error));
}

static bool check_short_tti_fields(const ltecsi_serving_cell_config *serving,
                                   const ltecsi_cell_config *cell, ltecsi_error *error)
{
    const ltecsi_short_tti_config *config = &serving->short_tti;
    if (config->length == LTECSI_SHORT_TTI_OFF ||
        (uint32_t)config->length > LTECSI_SHORT_TTI_SUBSLOT ||
        (config->length == LTECSI_SHORT_TTI_SUBSLOT && cell->duplex == LTECSI_TDD)) {
        return error_refuse(error, "ul-STTI-Length",
                            "must be slot, or in FDD subslot (TS 36.213 7.2.1)");
    }
    if (serving->transmission_mode == 5 || serving->transmission_mode == 7) {
        return error_refuse(error, "",
                            "is not for TM5 and TM7 (TS 36.331 AntennaInfoDedicatedSTTI)");
    }
    if (!is_one_of(config->max_layers, VALUE(0) | VALUE(2) | VALUE(4))) {
        return error_refuse(error, "maxLayersMIMO-STTI",
                            "%u is not 2 or 4 (TS 36.331 AntennaInfoDedicatedSTTI)",
                            config->max_layers);
    }
    return true;
}

bool check_short_tti(const ltecsi_serving_cell_config *serving, const ltecsi_cell_config *cell,
                     ltecsi_error *error)
{
    const ltecsi_short_tti_config *config = &serving->short_tti;
    const bool given = config->length != LTECSI_SHORT_TTI_OFF || config->max_layers != 0 ||
                       config->alt_cqi_table != LTECSI_ALT_CQI_OFF ||
                       config->restriction.n_bits != 0;
    return !given || check_short_tti_fields(serving, cell, error) ||
           error_within(error, "shortTTI");
}
