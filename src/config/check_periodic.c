/* A process's cqi-ReportPeriodic. */
#include "config/check.h"

typedef struct index_keys {
    const char *cqi_pmi, *ri, *cri;
} index_keys;

static const index_keys keys_of_set[LTECSI_MAX_SETS] = {
    {"cqi-pmi-ConfigIndex", "ri-ConfigIndex", "cri-ConfigIndex"},
    {"cqi-pmi-ConfigIndex2", "ri-ConfigIndex2", "cri-ConfigIndex2"},
};

static bool refuse_without(const char *key, const char *needed, ltecsi_error *error)
{
    return error_refuse(error, key, "needs %s (TS 36.331 CQI-ReportPeriodic)", needed);
}

static bool check_cqi_index(const ltecsi_cell_config *primary, uint32_t index, const char *key,
                            ltecsi_error *error)
{
    const uint32_t period = periodicity_of_cqi_index(primary->duplex, index).period;
    if (period == 0) {
        return error_refuse(error, key, "%u is reserved: %s", index,
                            primary->duplex == LTECSI_TDD
                                ? "a TDD PCell has 0 to 375 (TS 36.213 Table 7.2.2-1C)"
                                : "an FDD PCell has 0 to 316 and 318 to 601 "
                                  "(TS 36.213 Table 7.2.2-1A)");
    }
    if (primary->duplex == LTECSI_TDD &&
        !periodicity_fits_tdd(period, primary->subframe_assignment)) {
        return error_refuse(error, key,
                            "%u gives period %u, which needs a PCell of TDD configuration %s, not "
                            "%u (TS 36.213 7.2.2)",
                            index, period, period == 1 ? "0, 1, 3, 4 or 6" : "0, 1, 2 or 6",
                            primary->subframe_assignment);
    }
    return true;
}

static bool check_ri_index(uint32_t index, uint32_t period, const char *key, ltecsi_error *error)
{
    const ri_timing timing = periodicity_of_ri_index(index);
    if (timing.multiple == 0) {
        return error_refuse(error, key,
                            "%u is reserved: the indices are 0 to 965 (TS 36.213 Table 7.2.2-1B)",
                            index);
    }
    if (timing.lead >= period) {
        const uint32_t first = index - timing.lead;
        return error_refuse(error, key,
                            "%u gives offset -%u, which must be less than the CQI period of %u: "
                            "%u to %u keep its multiple (TS 36.213 7.2.2)",
                            index, timing.lead, period, first, first + period - 1);
    }
    return true;
}

static bool check_cri_index(const process_context *context, uint32_t set, ltecsi_error *error)
{
    const ltecsi_periodic_indices *indices = &context->process->periodic.indices[set];
    const index_keys *keys = &keys_of_set[set];
    const uint32_t index = indices->cri.value;
    if (derive_n_cris(context->process) == 1) {
        return refuse_without(keys->cri, "eMIMO-Type beamformed with several CSI-RS resources",
                              error);
    }
    if (derive_ports(context, 0) == 1) {
        return periodicity_of_ri_index(index).multiple != 0 ||
               error_refuse(error, keys->cri,
                            "%u is reserved: resources of one port have 0 to 965 "
                            "(TS 36.213 Table 7.2.2-1K)",
                            index);
    }
    if (!indices->ri.present) {
        return error_refuse(error, keys->cri,
                            "needs %s, since a CRI for several ports goes with the RI "
                            "(TS 36.213 7.2.2)",
                            keys->ri);
    }
    return periodicity_of_cri_index(index) != 0 ||
           error_refuse(error, keys->cri,
                        "%u is reserved: a CRI with RI has 0 to 7 (TS 36.213 Table 7.2.2-1J)",
                        index);
}

/* An RI index is checked also where no RI is reported: real networks send one there. */
static bool check_indices(const process_context *context, uint32_t set, ltecsi_error *error)
{
    const ltecsi_periodic_indices *indices = &context->process->periodic.indices[set];
    const index_keys *keys = &keys_of_set[set];
    if (!indices->cqi_pmi.present) {
        return (!indices->ri.present && !indices->cri.present) ||
               refuse_without(indices->ri.present ? keys->ri : keys->cri, keys->cqi_pmi, error);
    }
    const ltecsi_cell_config *primary = context->primary_cell;
    const uint32_t index = indices->cqi_pmi.value;
    const uint32_t period = periodicity_of_cqi_index(primary->duplex, index).period;
    return check_cqi_index(primary, index, keys->cqi_pmi, error) &&
           (!indices->ri.present || check_ri_index(indices->ri.value, period, keys->ri, error)) &&
           (!indices->cri.present || check_cri_index(context, set, error));
}

static bool check_second_set(const ltecsi_process_config *process, ltecsi_error *error)
{
    const ltecsi_periodic_indices *first = &process->periodic.indices[0];
    const ltecsi_periodic_indices *second = &process->periodic.indices[1];
    if (second->cqi_pmi.present && derive_sets_kind(process) == SETS_NONE) {
        return refuse_without(keys_of_set[1].cqi_pmi, "csi-SubframePatternConfig", error);
    }
    if (second->cqi_pmi.present && !first->cqi_pmi.present) {
        return refuse_without(keys_of_set[1].cqi_pmi, keys_of_set[0].cqi_pmi, error);
    }
    if (second->ri.present && !first->ri.present) {
        return refuse_without(keys_of_set[1].ri, keys_of_set[0].ri, error);
    }
    if (second->cri.present && !first->cri.present) {
        return refuse_without(keys_of_set[1].cri, keys_of_set[0].cri, error);
    }
    return true;
}

static bool check_factor(uint32_t factor, const char *key, ltecsi_error *error)
{
    return is_one_of(factor, VALUE(0) | VALUE(2) | VALUE(4)) ||
           error_refuse(error, key, "%u is not 2 or 4 (TS 36.331 CQI-ReportPeriodic)", factor);
}

static bool check_format(const process_context *context, ltecsi_error *error)
{
    const ltecsi_periodic_config *periodic = &context->process->periodic;
    if (periodic->format == LTECSI_WIDEBAND_CQI) {
        return periodic->submode <= 2 ||
               error_refuse(error, "widebandCQI.csi-ReportMode",
                            "must be submode1 or submode2 (TS 36.331 CQI-ReportPeriodic)");
    }
    if (periodic->format != LTECSI_SUBBAND_CQI) {
        return error_refuse(error, "",
                            "must be widebandCQI or subbandCQI (TS 36.331 CQI-ReportPeriodic)");
    }
    if (context->cell->n_prbs <= 7) {
        return error_refuse(error, "",
                            "must be widebandCQI on a cell of %u PRBs, which has no subbands "
                            "(TS 36.213 7.2.2)",
                            context->cell->n_prbs);
    }
    if (context->process->advanced_codebook) {
        return error_refuse(error, "",
                            "must be widebandCQI with the advanced codebook (TS 36.213 7.2.2)");
    }
    if (periodic->k < 1 || periodic->k > 4) {
        return error_refuse(error, "subbandCQI.k",
                            "%u is not one of 1 to 4 (TS 36.331 CQI-ReportPeriodic)", periodic->k);
    }
    return check_factor(periodic->periodicity_factor, "subbandCQI.periodicityFactor", error);
}

static bool check_wideband_factor(const ltecsi_process_config *process, ltecsi_error *error)
{
    const ltecsi_periodic_config *periodic = &process->periodic;
    const bool on_grid = process->emimo_type == LTECSI_EMIMO_CLASS_A || process->advanced_codebook;
    if (periodic->periodicity_factor_wb != 0 &&
        (!on_grid || periodic->format != LTECSI_WIDEBAND_CQI)) {
        return refuse_without("periodicityFactorWB",
                              "eMIMO-Type nonPrecoded and widebandCQI, or the advanced codebook",
                              error);
    }
    return check_factor(periodic->periodicity_factor_wb, "periodicityFactorWB", error);
}

bool check_periodic(const process_context *context, ltecsi_error *error)
{
    const bool valid =
        (check_format(context, error) || error_within(error, "cqi-FormatIndicatorPeriodic")) &&
        check_wideband_factor(context->process, error) && check_indices(context, 0, error) &&
        check_second_set(context->process, error) && check_indices(context, 1, error);
    return valid || error_within(error, "cqi-ReportPeriodic");
}
