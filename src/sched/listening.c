#include "sched/listening.h"

enum {
    SCELL_HISTORY = 32 /* the subframes before an SCell's last change in which it may have others */
};

static bool sleeps(const ue_traffic *traffic, ltecsi_tti tti)
{
    return tti >= traffic->sleep_from &&
           (tti < traffic->sleep_until || traffic->sleep_until == LTECSI_NEVER);
}

/* Its timing advance costs the UE the uplink subframe after a gap too. */
static bool answer_falls_in_gap(const ue_profile *profile, ltecsi_tti tti, uint32_t delay)
{
    return profile_in_gap(profile, tti + delay, GAP_SUBFRAMES + 1);
}

bool listening_in(const sched_carrier *carrier, ltecsi_tti tti, uint32_t delay)
{
    const sched_ue *ue = carrier->ue;
    const ue_profile *profile = ue->csi->profile;
    if (sleeps(&ue->traffic, tti) || profile_in_gap(profile, tti, GAP_SUBFRAMES) ||
        answer_falls_in_gap(profile, tti, delay) ||
        (drx_is_configured(ue->csi) && !drx_is_active(ue->csi, tti))) {
        return false;
    }
    return carrier == ue->carriers || csi_ue_cell_active(ue->csi, carrier->link->serving, tti);
}

static ltecsi_tti next_sleep_change(const ue_traffic *traffic, ltecsi_tti tti)
{
    if (sleeps(traffic, tti)) {
        return traffic->sleep_until;
    }
    return tti < traffic->sleep_from && traffic->sleep_from != traffic->sleep_until
               ? traffic->sleep_from
               : LTECSI_NEVER;
}

/* In TDD the subframes whose answers fall in the gap need not be adjacent, so each is looked at. */
static ltecsi_tti next_gap_change(const sched_carrier *carrier, ltecsi_tti tti)
{
    const ue_profile *profile = carrier->ue->csi->profile;
    const ltecsi_tti period = profile->gaps.period;
    const ltecsi_tti last_gap = tti - (tti + period - profile->gaps.offset) % period;
    if (tti < last_gap + GAP_SUBFRAMES) {
        return last_gap + GAP_SUBFRAMES;
    }
    const ltecsi_tti gap = last_gap + period;
    const bool deaf = answer_falls_in_gap(profile, tti, harq_delay(&carrier->harq, tti));
    ltecsi_tti next = deaf || tti >= gap - HARQ_MAX_DELAY ? tti + 1 : gap - HARQ_MAX_DELAY;
    for (; next < gap; next++) {
        const uint32_t delay = harq_delay(&carrier->harq, next);
        const ltecsi_tti into_gap = next + delay - gap;
        if (delay != 0 && (into_gap >= 0 && into_gap <= GAP_SUBFRAMES) != deaf) {
            break;
        }
    }
    return next;
}

static ltecsi_tti next_scell_change(const sched_carrier *carrier, ltecsi_tti tti)
{
    const ltecsi_tti from = carrier->ue->csi->activity[carrier_position(carrier)].from;
    if (tti >= from) {
        return LTECSI_NEVER;
    }
    return tti < from - SCELL_HISTORY ? from - SCELL_HISTORY : tti + 1;
}

ltecsi_tti listening_next_change(const sched_carrier *carrier, ltecsi_tti tti)
{
    const sched_ue *ue = carrier->ue;
    ltecsi_tti next = next_sleep_change(&ue->traffic, tti);
    if (sleeps(&ue->traffic, tti)) {
        return next;
    }
    if (drx_is_configured(ue->csi)) {
        next = earlier_tti(next, drx_next_change(ue->csi, tti));
    }
    if (ue->csi->profile->gaps.period != 0) {
        next = earlier_tti(next, next_gap_change(carrier, tti));
    }
    return carrier == ue->carriers ? next : earlier_tti(next, next_scell_change(carrier, tti));
}
