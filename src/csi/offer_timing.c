#include "csi/offer_timing.h"

#include "config/error.h"
#include "csi/availability.h"
#include "spec/frame.h"

typedef struct search {
    const ltecsi_cell_config *cell;
    availability ue;
    /* Unless it is strict, some reports may fall in gaps, and some on-durations may have an RI in
     * place of their CQI. */
    bool strict;
} search;

/* The subframes that are `first` modulo `period`, without those that are so modulo `displaced`. */
typedef struct series {
    uint32_t first, period, displaced;
} series;

/* Whether a whole long cycle lies between two subframes. */
static bool skips_cycle(const availability *ue, ltecsi_tti earlier, ltecsi_tti later)
{
    const drx_timers idle = {0};
    const ltecsi_tti next = drx_timers_next_cycle(&idle, &ue->drx, earlier);
    return drx_timers_next_cycle(&idle, &ue->drx, next) <= later;
}

/* With DRX, either every on-duration has a report, or, as befits a report that is rarer than the
 * cycle, every report is in an on-duration. */
static bool suits(const search *how, series reports)
{
    const bool has_drx = how->ue.drx.config.long_cycle != 0;
    bool always_awake = true;
    bool every_cycle = true;
    bool any_sent = false;
    ltecsi_tti first = LTECSI_NEVER;
    ltecsi_tti last = LTECSI_NEVER;
    for (uint32_t at = reports.first; at < LTECSI_SUBFRAMES_PER_CYCLE; at += reports.period) {
        const bool displaced = reports.displaced && (at - reports.first) % reports.displaced == 0;
        /* In TDD, a period of 1 means every uplink subframe; any other must fall on them. */
        const bool uplink = frame_has_uplink(how->cell, at);
        const bool in_gap = uplink && availability_in_gap(&how->ue, at);
        if ((!uplink && reports.period > 1) || (in_gap && how->strict)) {
            return false;
        }
        const bool awake = availability_when_idle(&how->ue, at);
        always_awake = always_awake && (awake || displaced);
        if (uplink && awake && !in_gap && !(displaced && how->strict)) {
            every_cycle = every_cycle && !(has_drx && last >= 0 && skips_cycle(&how->ue, last, at));
            any_sent = any_sent || !displaced;
            first = first < 0 ? at : first;
            last = at;
        }
    }
    return any_sent &&
           (always_awake ||
            (every_cycle && !skips_cycle(&how->ue, last, first + LTECSI_SUBFRAMES_PER_CYCLE)));
}

bool offer_timing_suits(const offer_timing *timing, uint32_t offset, uint32_t lead)
{
    if (timing->ri_multiple == 0) {
        return lead == 0 && timing->cqi_apart[offset];
    }
    return (lead == 0 ? timing->cqi_shared[offset] : timing->cqi_apart[offset]) &&
           timing->ri[timing->period + offset - lead];
}

/* Returns whether any offset suits the UE. */
static bool fill(offer_timing *timing, const search *how)
{
    const uint32_t period = timing->period;
    const uint32_t ri_period = period * timing->ri_multiple;
    for (uint32_t offset = 0; offset < period; offset++) {
        timing->cqi_apart[offset] = suits(how, (series){offset, period, 0});
        timing->cqi_shared[offset] = ri_period && suits(how, (series){offset, period, ri_period});
    }
    for (uint32_t place = 0; ri_period != 0 && place < 2 * period; place++) {
        const uint32_t first = (ri_period + place - period) % ri_period;
        timing->ri[place] = suits(how, (series){first, ri_period, 0});
    }
    for (uint32_t pair = 0; pair < period * period; pair++) {
        if (offer_timing_suits(timing, pair / period, pair % period)) {
            return true;
        }
    }
    return false;
}

/* A UE without gaps or DRX can report in any uplink subframe, so that two occasions tell. */
static void fill_plain(offer_timing *timing, const ltecsi_cell_config *cell)
{
    const uint32_t period = timing->period;
    for (uint32_t offset = 0; offset < period; offset++) {
        const bool uplink = period == 1 || (frame_has_uplink(cell, offset) &&
                                            frame_has_uplink(cell, offset + period));
        timing->cqi_apart[offset] = timing->ri[offset] = timing->ri[period + offset] = uplink;
        /* An RI in every CQI subframe would leave no CQI at all. */
        timing->cqi_shared[offset] = uplink && timing->ri_multiple > 1;
    }
}

static bool explain(const offer_timing *timing, const ltecsi_periodic_need *need,
                    ltecsi_error *error)
{
    const char *place = "outside the measurement gaps";
    if (need->drx_cycle != 0) {
        place = need->gaps.period != 0 ? "in every DRX on-duration, outside the measurement gaps"
                                       : "in every DRX on-duration";
    }
    for (uint32_t offset = 0; offset < timing->period; offset++) {
        if (timing->cqi_apart[offset]) {
            return error_refuse(error, "ri_multiple",
                                "no RI every %u ms falls %s beside its CQI: take a smaller "
                                "multiple, or another start for the on-duration or the gaps",
                                timing->period * timing->ri_multiple, place);
        }
    }
    return error_refuse(error, "period_ms",
                        "no CQI every %u ms falls %s: take a period that divides the DRX cycle, a "
                        "longer on-duration, or another start for it or the gaps",
                        timing->period, place);
}

bool offer_timing_find(offer_timing *timing, const ltecsi_cell_config *cell,
                       const ltecsi_periodic_need *need, ltecsi_error *error)
{
    timing->period = need->period_ms;
    timing->ri_multiple = need->ri_multiple;
    if (need->gaps.period == 0 && need->drx_cycle == 0) {
        fill_plain(timing, cell);
        return true;
    }
    const ltecsi_drx_config drx = {.long_cycle = (uint16_t)need->drx_cycle,
                                   .start_offset = need->drx_start_offset,
                                   .on_duration_timer = need->drx_on_duration};
    const availability ue = {need->gaps, {drx, drx_pdcch_subframes(cell)}};
    return fill(timing, &(search){cell, ue, true}) || fill(timing, &(search){cell, ue, false}) ||
           explain(timing, need, error);
}
