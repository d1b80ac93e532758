/* A process's CSI subframe sets. */
#include "config/check.h"
#include "spec/bits.h"

/* TS 36.331 MeasSubframePattern. */
static uint32_t pattern_length(const ltecsi_cell_config *cell)
{
    if (cell->duplex == LTECSI_FDD) {
        return 40;
    }
    if (cell->subframe_assignment == 0) {
        return 70;
    }
    return cell->subframe_assignment == 6 ? 60 : 20;
}

static bool check_release_10(const process_context *context, ltecsi_error *error)
{
    const ltecsi_subframe_sets *sets = &context->process->subframe_sets;
    if (context->serving != &context->ue->pcell) {
        return error_refuse(error, "csi-MeasSubframeSet1",
                            "is only for the PCell (TS 36.331 CQI-ReportConfig)");
    }
    if (sets->set1.n_bits == 0 || sets->set2.n_bits == 0) {
        return error_refuse(
            error, sets->set1.n_bits == 0 ? "csi-MeasSubframeSet1" : "csi-MeasSubframeSet2",
            "is missing: the two sets come together (TS 36.331 CQI-ReportConfig)");
    }
    const uint32_t length = pattern_length(context->cell);
    const char *source = "TS 36.331 MeasSubframePattern";
    if (!check_bit_string(sets->set1, length, "csi-MeasSubframeSet1", source, error) ||
        !check_bit_string(sets->set2, length, "csi-MeasSubframeSet2", source, error)) {
        return false;
    }
    for (uint32_t subframe = 0; subframe < length; subframe++) {
        if (bit_at(sets->set1, subframe) && bit_at(sets->set2, subframe)) {
            return error_refuse(error, "csi-MeasSubframeSet2",
                                "shares subframe %u with the first set, but a subframe may be in "
                                "one only (TS 36.213 7.2.3)",
                                subframe);
        }
    }
    return true;
}

static bool check_release_12(const process_context *context, ltecsi_error *error)
{
    if (context->cell->duplex != LTECSI_TDD) {
        return error_refuse(error, "csi-MeasSubframeSets",
                            "is only for a TDD cell; FDD has csi-MeasSubframeSet1 and "
                            "csi-MeasSubframeSet2 (TS 36.213 7.2)");
    }
    return check_bit_string(context->process->subframe_sets.sets, LTECSI_SUBFRAMES_PER_FRAME,
                            "csi-MeasSubframeSets", "TS 36.331 CQI-ReportConfig", error);
}

static bool cell_has_release_12(const ltecsi_serving_cell_config *serving)
{
    for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
        if (derive_sets_kind(&serving->processes[p]) == SETS_REL12) {
            return true;
        }
    }
    return false;
}

static bool check_patterns(const process_context *context, ltecsi_error *error)
{
    const ltecsi_subframe_sets *sets = &context->process->subframe_sets;
    if (sets->set1.n_bits == 0 && sets->set2.n_bits == 0) {
        return sets->sets.n_bits == 0 || check_release_12(context, error);
    }
    if (cell_has_release_12(context->serving)) {
        return error_refuse(error, "",
                            "a cell has either csi-MeasSubframeSet1 and csi-MeasSubframeSet2, or "
                            "csi-MeasSubframeSets (TS 36.331 CQI-ReportConfig)");
    }
    return check_release_10(context, error);
}

bool check_subframe_sets(const process_context *context, ltecsi_error *error)
{
    return check_patterns(context, error) || error_within(error, "csi-SubframePatternConfig");
}
