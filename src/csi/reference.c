#include "csi/reference.h"

#include "spec/frame.h"

enum {
    PROCESSING_SUBFRAMES = 4,
    /* The longest subframe pattern, that of TDD configuration 0 (TS 36.331 MeasSubframePattern). */
    LONGEST_PATTERN = 70
};

static ltecsi_tti subframes_before(ltecsi_tti tti, ltecsi_tti count)
{
    return tti > count ? tti - count : 0;
}

ltecsi_tti reference_request_subframe(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    /* Table 8-2 by the subframe of the PUSCH; 0 where k is 4. In configuration 0, subframes 3 and
     * 8 are reached only through the UL index, with k = 7. */
    static const uint8_t tdd_delay[][LTECSI_SUBFRAMES_PER_FRAME] = {
        [0] = {[2] = 6, [3] = 7, [7] = 6, [8] = 7},
        [1] = {[2] = 6, [7] = 6},
        [6] = {[2] = 7, [3] = 7, [4] = 5, [7] = 7, [8] = 7},
    };
    const uint32_t delay = cell->duplex == LTECSI_TDD
                               ? tdd_delay[cell->subframe_assignment][ltecsi_tti_subframe(tti)]
                               : 0;
    return subframes_before(tti, delay != 0 ? delay : PROCESSING_SUBFRAMES);
}

/* A DwPTS of 7680 Ts or less: TS 36.211 Table 4.2-1. */
static bool has_short_dwpts(const ltecsi_cell_config *cell)
{
    const uint32_t pattern = cell->special_subframe_pattern;
    return pattern == 0 || pattern == (cell->extended_cp ? 4 : 5);
}

static bool is_valid_subframe(const process_profile *process, uint32_t set, ltecsi_tti tti)
{
    const ltecsi_cell_config *cell = process->serving->cell;
    return frame_has_downlink(cell, tti) &&
           !(frame_is_special(cell, tti) && has_short_dwpts(cell)) &&
           profile_set_has_subframe(process, set, tti);
}

/* Several CSI processes give the UE one more subframe, but for two or three in TDD. */
static ltecsi_tti least_delay(const serving_profile *serving)
{
    const uint32_t most_without = serving->cell->duplex == LTECSI_FDD ? 1 : 3;
    return PROCESSING_SUBFRAMES + (serving->n_processes > most_without ? 1 : 0);
}

ltecsi_tti reference_of_periodic(const process_profile *process, uint32_t set, ltecsi_tti tti)
{
    const ltecsi_tti latest = subframes_before(tti, least_delay(process->serving));
    const ltecsi_tti earliest = subframes_before(latest, LONGEST_PATTERN);
    for (ltecsi_tti candidate = latest; candidate >= earliest; candidate--) {
        if (is_valid_subframe(process, set, candidate)) {
            return candidate;
        }
    }
    return latest;
}

/* With no valid subframe since the request, TM1-9 take the lowest-indexed one of a frame. */
static ltecsi_tti first_valid_of_frame_before(const process_profile *process, uint32_t set,
                                              ltecsi_tti last_valid)
{
    ltecsi_tti first = last_valid - ltecsi_tti_subframe(last_valid);
    while (first < last_valid && !is_valid_subframe(process, set, first)) {
        first++;
    }
    return first;
}

ltecsi_tti reference_of_aperiodic(const process_profile *process, uint32_t set, ltecsi_tti tti,
                                  ltecsi_tti request)
{
    if (process->serving->n_processes == 1 && process->sets_kind != SETS_REL12) {
        return request;
    }
    const ltecsi_tti last_valid = reference_of_periodic(process, set, tti);
    if (process->serving->transmission_mode < 10 && last_valid < request) {
        return first_valid_of_frame_before(process, set, last_valid);
    }
    return last_valid;
}
