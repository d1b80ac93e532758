/*
 * The worth of a report is the share of the cell that will be sent on it, times the variance that
 * it takes from the estimate. A loss that grows with the age of CSI is least when each UE is asked
 * at a rate that goes with the square root of that worth, so a class stands for a factor of 4.
 */
#include "sched/csi_worth.h"

#include "simd/fastmath.h"

enum {
    TOP_CLASS = WISH_CLASSES - 1,
    /* For a UE that has got much data while it waited in a lower one. */
    BURST_CLASS = TOP_CLASS - 1,
    /* A UE with data that has had nothing for this long, and for two turns of all the candidates,
     * is one that the policy passes over. */
    PASSED_OVER_MS = 200
};

/* In dB squared: a busy UE that gains this much is in the top class. No report counts for less than
 * the second, since it may show a change that nothing has predicted. */
#define TOP_VARIANCE 2.0F
#define LEAST_VARIANCE 0.05F
/* A UE with less than this part of a subframe's worth of data is in class 0 whatever its channel.
 */
#define LEAST_DEMAND 0.0625F
#define PASSED_OVER_SHARE 0.0625F

/* The part of one subframe that the bytes would fill, up to 1. */
static float demand_of(const sched_cell *cell, const link_track *track, uint32_t bytes)
{
    return min_f(8 * (float)bytes / (track->bits_per_re * cell->subframe_res), 1);
}

static bool is_passed_over(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    const ltecsi_tti turn = candidates_count(&cell_of(sched, carrier)->candidates);
    FOR_EACH_FLOW (id, &sched->flows, carrier->ue->slot) {
        if (tti - sched->flows.flows[id].waiting_since <= PASSED_OVER_MS + 2 * turn) {
            return false;
        }
    }
    return true;
}

uint32_t csi_worth_class(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    if (sched->options.csi_by_age) {
        return 0;
    }
    const link_track *track = carrier_track(carrier->link, sched->link, tti);
    const uint32_t bytes = backlog_bytes(&carrier->ue->traffic.waiting, ALL_BEARERS);
    const float demand = demand_of(cell_of(sched, carrier), track, bytes);
    if (demand < LEAST_DEMAND) {
        return 0;
    }
    /* Only a report can end the pause of a UE that is out of range. */
    if (!takes_data(sched, track)) {
        return TOP_CLASS / 2;
    }
    const float variance =
        clamp_f(track_report_gain(track, sched->link, tti), LEAST_VARIANCE, TOP_VARIANCE);
    const float share = is_passed_over(sched, carrier, tti) ? PASSED_OVER_SHARE * demand : demand;
    const float classes_down = fast_log2(TOP_VARIANCE / (share * variance)) / 2 + 0.5F;
    return TOP_CLASS - min_u32((uint32_t)classes_down, TOP_CLASS);
}

void csi_worth_note_data(const scheduler *sched, const sched_carrier *carrier, uint32_t bytes)
{
    sched_cell *cell = cell_of(sched, carrier);
    if (!wish_queue_has(&cell->wishes, carrier->ue->slot)) {
        wish_queue_restart(&cell->wishes, carrier->ue->slot);
    } else if (wish_queue_has_ready(&cell->wishes) && !sched->options.csi_by_age &&
               demand_of(cell, carrier->link->tracks, bytes) >= 1) {
        wish_queue_promote(&cell->wishes, carrier->ue->slot, BURST_CLASS);
    }
}
