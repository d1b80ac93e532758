#include "csi/view.h"

#include "spec/rbg.h"

static void show_wideband(const wideband_csi *wideband, ltecsi_csi_state *view)
{
    view->cri = wideband->cri;
    view->rank = wideband->rank;
    view->n_codewords = wideband->n_codewords;
    view->cqi[0] = wideband->cqi[0];
    view->cqi[1] = wideband->cqi[1];
    view->pmi = wideband->pmi;
    view->cri_stamp = wideband->cri_stamp;
    view->rank_stamp = wideband->rank_stamp;
    view->cqi_stamp = wideband->cqi_stamp;
    view->i1_stamp = wideband->i1_stamp;
    view->i2_stamp = wideband->i2_stamp;
    const ltecsi_rbg_state stand_in = {
        .cqi = {wideband->cqi[0], wideband->cqi[1]},
        .i2 = wideband->pmi.i2,
        .stamp = wideband->cqi_stamp,
    };
    for (uint32_t rbg = 0; rbg < view->n_rbgs; rbg++) {
        view->rbgs[rbg] = stand_in;
    }
}

/* A subband CQI says more than any wideband one; of two, the later measurement stands. */
static bool improves(const ltecsi_rbg_state *shown, ltecsi_stamp stamp)
{
    return !shown->has_cqi || stamp.reference >= shown->stamp.reference;
}

static void show_picks(const periodic_csi *csi, ltecsi_csi_state *view)
{
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        const subband_pick *pick = &csi->picks[part];
        for (uint32_t rbgs = pick->rbgs; rbgs != 0; rbgs &= rbgs - 1) {
            ltecsi_rbg_state *shown = &view->rbgs[__builtin_ctz(rbgs)];
            if (improves(shown, pick->stamp)) {
                *shown = (ltecsi_rbg_state){
                    .cqi = {pick->values.cqi[0], pick->values.cqi[1]},
                    .cqi_offset = {pick->cqi_offset[0], pick->cqi_offset[1]},
                    .i2 = pick->values.i2,
                    .has_cqi = true,
                    .has_i2 = pick->has_i2,
                    .stamp = pick->stamp,
                };
            }
        }
    }
}

static void show_aperiodic_rbgs(const aperiodic_csi *csi, uint32_t rbgs, ltecsi_csi_state *view)
{
    const wideband_csi *wideband = &csi->wideband;
    for (; rbgs != 0; rbgs &= rbgs - 1) {
        const int rbg = __builtin_ctz(rbgs);
        const subband_csi *values = &csi->rbgs[rbg];
        view->rbgs[rbg] = (ltecsi_rbg_state){
            .cqi = {values->cqi[0], values->cqi[1]},
            .cqi_offset = {(int8_t)(values->cqi[0] - wideband->cqi[0]),
                           (int8_t)(values->cqi[1] - wideband->cqi[1])},
            .i2 = values->i2,
            .has_cqi = csi->cqi_rbgs >> rbg & 1U,
            .has_i2 = csi->i2_rbgs >> rbg & 1U,
            .stamp = wideband->cqi_stamp,
        };
    }
}

static bool same_basis(const wideband_csi *a, const wideband_csi *b)
{
    return a->cri == b->cri && a->rank == b->rank && a->pmi.i1 == b->pmi.i1 &&
           a->pmi.i12 == b->pmi.i12 && stamp_known(a->i2_stamp) == stamp_known(b->i2_stamp);
}

/* Whether the aperiodic report is the better base: whole where the periodic CSI is not, or newer.
 */
static bool aperiodic_leads(const wideband_csi *aperiodic, const wideband_csi *periodic)
{
    if (!stamp_known(aperiodic->cqi_stamp)) {
        return false;
    }
    return (stamp_known(aperiodic->i2_stamp) && !stamp_known(periodic->i2_stamp)) ||
           aperiodic->cqi_stamp.reference >= periodic->cqi_stamp.reference;
}

void view_build(const csi_source *source, ltecsi_csi_view which, ltecsi_csi_state *view)
{
    const csi_state *state = &source->state;
    const bool merge = which == LTECSI_VIEW_USABLE;
    const aperiodic_csi *aperiodic = &state->aperiodic;
    const periodic_csi *periodic =
        merge ? state_usable_periodic(state, source->process) : &state->latest;
    const bool in_doubt =
        periodic->wideband.assumed ||
        (periodic == &state->latest && (state->doubts & (DOUBT_CRI | DOUBT_RANK)));
    const bool merge_both = merge && same_basis(&aperiodic->wideband, &periodic->wideband);

    view->aperiodic = merge ? aperiodic_leads(&aperiodic->wideband, &periodic->wideband)
                            : which == LTECSI_VIEW_APERIODIC;
    view->uncertain = !view->aperiodic && in_doubt;
    view->pti = state->pti;
    view->pti_stamp = which == LTECSI_VIEW_APERIODIC ? STAMP_NEVER : state->pti_stamp;
    view->cqi_table = source->process->sets[source->set].cqi_table;
    view->n_rbgs = (uint8_t)rbg_count(source->process->serving->cell->n_prbs);

    show_wideband(view->aperiodic ? &aperiodic->wideband : &periodic->wideband, view);
    if (view->aperiodic) {
        show_aperiodic_rbgs(aperiodic, aperiodic->cqi_rbgs | aperiodic->i2_rbgs, view);
    } else if (merge_both) {
        show_aperiodic_rbgs(aperiodic, aperiodic->cqi_rbgs, view);
    }
    if (!view->aperiodic || merge_both) {
        show_picks(periodic, view);
    }
}
