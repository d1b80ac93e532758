#include "csi/reference.h"

#include "spec/frame.h"

enum {
    PROCESSING_SUBFRAMES = 4,
    LONGEST_GRANT_DELAY = 7,
    /* The longest subframe pattern, that of TDD configuration 0 (TS 36.331 MeasSubframePattern). */
    LONGEST_PATTERN = 70
};

ltecsi_tti reference_request_subframe(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    for (uint32_t delay = PROCESSING_SUBFRAMES; delay <= LONGEST_GRANT_DELAY; delay++) {
        if (tti >= delay && frame_pusch_delay(cell, tti - delay) == delay) {
            return tti - delay;
        }
    }
    /* In TDD configuration 0, subframes 3 and 8 are reached only through the UL index. */
    return reference_subframes_before(tti, LONGEST_GRANT_DELAY);
}

static bool is_valid_subframe(const process_profile *process, uint32_t set, ltecsi_tti tti)
{
    const serving_profile *serving = process->serving;
    return frame_has_pdsch(serving->cell, tti) &&
           (!frame_is_mbsfn(serving->cell, tti) ||
            (serving->transmission_mode >= 9 && serving->ue->ce_mode == LTECSI_CE_OFF)) &&
           !profile_in_gap(serving->ue, tti, GAP_SUBFRAMES) &&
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
    const ltecsi_tti latest = reference_subframes_before(tti, least_delay(process->serving));
    const ltecsi_tti earliest = reference_subframes_before(latest, LONGEST_PATTERN);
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
    if ((process->serving->n_processes == 1 && process->sets_kind != SETS_REL12) ||
        process->kind == LTECSI_SOURCE_SHORT_TTI) {
        return request;
    }
    const ltecsi_tti last_valid = reference_of_periodic(process, set, tti);
    if (process->serving->transmission_mode < 10 && last_valid < request) {
        return first_valid_of_frame_before(process, set, last_valid);
    }
    return last_valid;
}
