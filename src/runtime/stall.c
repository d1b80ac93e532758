#include "runtime/stall.h"

#include "sched/rewind.h"

enum {
    /* A wrong time does not go on subframe by subframe while no right one comes. */
    SUBFRAMES_TO_BELIEVE = 4,
    /* A host may skip the uplink subframes of a frame, or run only now and then. */
    LONGEST_SKIP = TIMELINE_FAR
};

static void rewind_ue(ltecsi_enb *enb, enb_ue *ue, time_slip slip)
{
    /* The reports that are still to come are of the last few subframes. */
    const ltecsi_tti heard = slip.to > TIMELINE_USUAL_LEAD ? slip.to - TIMELINE_USUAL_LEAD : 0;
    csi_ue_backdate(ue->current->csi, heard);
    csi_ue_rewind(ue->current->csi, slip);
    link_ue_restart(ue->current->link, ue->current->csi, &enb->link);
    ue->timeline = timeline_of_new_ue(heard);
}

static void rewind_enb(ltecsi_enb *enb, ltecsi_tti tti)
{
    const ltecsi_tti cycle = LTECSI_SUBFRAMES_PER_CYCLE;
    const time_slip slip = {
        .to = tti,
        .beyond = tti + TIMELINE_FAR,
        .by = (enb->ran - tti + cycle - 1) / cycle * cycle,
    };
    for (enb_ue *ue = enb->ues; ue < enb->ues + enb->max_ues; ue++) {
        if (ue->current) {
            rewind_ue(enb, ue, slip);
        }
    }
    rewind_scheduler(enb->sched, slip);
    enb->ran = enb->sched->now;
    enb->timeline = (enb_timeline){.led_from = LTECSI_NEVER};
}

bool stall_recover(ltecsi_enb *enb, ltecsi_tti tti)
{
    stale_runs *stale = &enb->stale_runs;
    if (tti >= enb->ran - TIMELINE_FAR) {
        stale->count = 0;
        return false;
    }
    const bool goes_on =
        stale->count != 0 && tti >= stale->last && tti <= stale->last + LONGEST_SKIP;
    stale->count = goes_on ? stale->count + (tti != stale->last) : 1;
    stale->last = tti;
    if (stale->count < SUBFRAMES_TO_BELIEVE) {
        return false;
    }
    rewind_enb(enb, tti);
    return true;
}
