/* Corrects stamps that have turned out to lie in the future. Their values are kept: the UE did send
 * them, and the lengths of its next reports depend on them. */
#include "csi/state.h"

enum {
    /* Enough for a report of the present subframe to describe a later one than they do. */
    BACKDATED_MS = 16
};

static ltecsi_tti shortly_before(ltecsi_tti tti)
{
    return tti > BACKDATED_MS ? tti - BACKDATED_MS : 0;
}

/* The mask changes nothing, since times stay below 2^48. */
static void backdate_stamp(csi_stamp *stamp, ltecsi_tti tti)
{
    if (stamp->received > tti) {
        stamp->received = shortly_before(tti) & (((int64_t)1 << 49) - 1);
    }
}

static void backdate_wideband(wideband_csi *wideband, ltecsi_tti tti)
{
    backdate_stamp(&wideband->cri_stamp, tti);
    backdate_stamp(&wideband->rank_stamp, tti);
    backdate_stamp(&wideband->i1_stamp, tti);
    backdate_stamp(&wideband->i2_stamp, tti);
    backdate_stamp(&wideband->cqi_stamp, tti);
}

static void backdate_periodic(periodic_csi *periodic, ltecsi_tti tti)
{
    backdate_wideband(&periodic->wideband, tti);
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        backdate_stamp(&periodic->picks[part].stamp, tti);
    }
}

void state_backdate(csi_state *state, ltecsi_tti tti)
{
    backdate_periodic(&state->latest, tti);
    backdate_periodic(&state->held, tti);
    backdate_wideband(&state->aperiodic.wideband, tti);
    backdate_stamp(&state->pti_stamp, tti);
    state->changed_at = state->changed_at > tti ? shortly_before(tti) : state->changed_at;
}
