#include "csi/timeline.h"

enum {
    /* After so many reports from a later time, and no subframe run, it is the scheduler that has
     * been left behind. */
    REFUSALS_BEFORE_BELIEF = 4,
    BEHIND_MASK = (1 << 13) - 1
};

/* The mask changes nothing, since times stay below 2^48. */
ue_timeline timeline_of_new_ue(ltecsi_tti now)
{
    const ltecsi_tti added = now != LTECSI_NEVER ? now : 0;
    return (ue_timeline){.newest = added, .added = added & (((int64_t)1 << 49) - 1)};
}

/* A report that follows on from the UE's last has not leapt, wherever the scheduler is. */
static bool is_in_future(const enb_timeline *enb, const ue_timeline *ue, ltecsi_tti now,
                         ltecsi_tti tti)
{
    if (now == LTECSI_NEVER || tti <= now + TIMELINE_FAR || tti <= ue->newest + TIMELINE_FAR) {
        return false;
    }
    const bool scheduler_rests = enb->led_from == now;
    return !scheduler_rests ||
           (tti > enb->heard + TIMELINE_FAR && enb->refusals < REFUSALS_BEFORE_BELIEF);
}

static bool is_far_behind(const ue_timeline *ue, ltecsi_tti tti)
{
    return tti < ue->newest - TIMELINE_FAR;
}

/* The scheduler has gone on since the UE's newest report came, and is still well short of it. */
static bool scheduler_denies_newest(const enb_timeline *enb, const ue_timeline *ue, ltecsi_tti now)
{
    return now != LTECSI_NEVER && now != enb->led_from && ue->newest > now + TIMELINE_USUAL_LEAD;
}

/* One report that is far behind may itself be wrong, but not two in a row whose times go on. */
static bool reports_deny_newest(const ue_timeline *ue, ltecsi_tti tti)
{
    const ltecsi_tti since = (tti - (ltecsi_tti)ue->behind) & BEHIND_MASK;
    return ue->was_behind && is_far_behind(ue, tti) && since != 0 && since <= BEHIND_MASK / 2;
}

time_verdict timeline_judge(const enb_timeline *enb, const ue_timeline *ue, ltecsi_tti now,
                            ltecsi_tti tti)
{
    if (tti < ue->added) {
        return TIME_BEFORE_UE;
    }
    if (is_in_future(enb, ue, now, tti)) {
        return TIME_IN_FUTURE;
    }
    if (tti >= ue->newest || tti < now - TIMELINE_FAR) {
        return TIME_PLAUSIBLE;
    }
    return scheduler_denies_newest(enb, ue, now) || reports_deny_newest(ue, tti) ? TIME_CORRECTS
                                                                                 : TIME_PLAUSIBLE;
}

static void note_lead(enb_timeline *enb, ltecsi_tti now, ltecsi_tti tti, bool believed)
{
    if (enb->led_from != now) {
        *enb = (enb_timeline){.led_from = now, .heard = now};
    }
    if (believed) {
        enb->heard = tti > enb->heard ? tti : enb->heard;
    } else if (tti > enb->refused) {
        enb->refused = tti;
        enb->refusals++;
    }
}

void timeline_note(enb_timeline *enb, ue_timeline *ue, ltecsi_tti now, ltecsi_tti tti,
                   time_verdict verdict)
{
    if (now != LTECSI_NEVER && tti > now + TIMELINE_USUAL_LEAD) {
        note_lead(enb, now, tti, verdict != TIME_IN_FUTURE);
    }
    if (verdict == TIME_PLAUSIBLE) {
        ue->was_behind = is_far_behind(ue, tti);
        ue->behind = (uint64_t)tti & BEHIND_MASK;
    }
}
