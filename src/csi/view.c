#include "csi/view.h"

#include "spec/rbg.h"

#include <string.h>

static bool same_basis(const wideband_csi *a, const wideband_csi *b)
{
    return a->cri == b->cri && a->rank == b->rank && codebook_same_first(a->pmi, b->pmi) &&
           stamp_known(a->i2_stamp) == stamp_known(b->i2_stamp);
}

/* Whether the aperiodic report is the better base: whole where the periodic CSI is not, or newer.
 */
static bool aperiodic_leads(const wideband_csi *aperiodic, const wideband_csi *periodic)
{
    if (!stamp_known(aperiodic->cqi_stamp)) {
        return false;
    }
    return (stamp_known(aperiodic->i2_stamp) && !stamp_known(periodic->i2_stamp)) ||
           stamp_reference(aperiodic->cqi_stamp) >= stamp_reference(periodic->cqi_stamp);
}

/* A subband CQI says more than any wideband one; of two, the later measurement stands. */
static void select_picks(csi_selection *selection)
{
    const aperiodic_csi *aperiodic = selection->aperiodic;
    const uint32_t contested = selection->aperiodic_rbgs & aperiodic->cqi_rbgs;
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        const subband_pick *pick = &selection->picks[part];
        if (pick->rbgs != 0) {
            const bool later =
                stamp_reference(pick->stamp) >= stamp_reference(aperiodic->wideband.cqi_stamp);
            selection->pick_rbgs[part] =
                pick->rbgs & ~selection->picked_rbgs & ~(later ? 0 : contested);
            selection->picked_rbgs |= selection->pick_rbgs[part];
        }
    }
    selection->aperiodic_rbgs &= ~selection->picked_rbgs;
}

void view_select(const csi_source *source, ltecsi_csi_view which, csi_selection *selection)
{
    const csi_state *state = &source->state;
    const bool merge = which == LTECSI_VIEW_USABLE;
    const aperiodic_csi *aperiodic = &state->aperiodic;
    const periodic_csi *periodic =
        merge ? state_usable_periodic(state, source->process) : &state->latest;
    const bool in_doubt =
        periodic->wideband.assumed ||
        (periodic == &state->latest && (state->doubts & (DOUBT_CRI | DOUBT_RANK)));
    const bool merge_both = merge && stamp_known(aperiodic->wideband.cqi_stamp) &&
                            same_basis(&aperiodic->wideband, &periodic->wideband);
    const bool from_aperiodic = merge ? aperiodic_leads(&aperiodic->wideband, &periodic->wideband)
                                      : which == LTECSI_VIEW_APERIODIC;
    *selection = (csi_selection){
        .wideband = from_aperiodic ? &aperiodic->wideband : &periodic->wideband,
        .aperiodic = aperiodic,
        .picks = periodic->picks,
        .n_rbgs = (uint8_t)rbg_count(source->process->serving->cell->n_prbs),
        .cqi_table = source->process->sets[source->set].cqi_table,
        .from_aperiodic = from_aperiodic,
        .uncertain = !from_aperiodic && in_doubt,
    };
    if (from_aperiodic || merge_both) {
        selection->aperiodic_rbgs = aperiodic->cqi_rbgs | (from_aperiodic ? aperiodic->i2_rbgs : 0);
    }
    if (!from_aperiodic || merge_both) {
        select_picks(selection);
    }
}

static void show_wideband(const wideband_csi *wideband, ltecsi_csi_state *view)
{
    view->cri = wideband->cri;
    view->rank = wideband->rank;
    view->n_codewords = wideband->n_codewords;
    view->cqi[0] = wideband->cqi[0];
    view->cqi[1] = wideband->cqi[1];
    view->pmi = wideband->pmi;
    view->cri_stamp = stamp_unpacked(wideband->cri_stamp);
    view->rank_stamp = stamp_unpacked(wideband->rank_stamp);
    view->cqi_stamp = stamp_unpacked(wideband->cqi_stamp);
    view->i1_stamp = stamp_unpacked(wideband->i1_stamp);
    view->i2_stamp = stamp_unpacked(wideband->i2_stamp);
    const ltecsi_rbg_state stand_in = {
        .cqi = {wideband->cqi[0], wideband->cqi[1]},
        .i2 = wideband->pmi.i2,
        .stamp = view->cqi_stamp,
    };
    for (uint32_t rbg = 0; rbg < view->n_rbgs; rbg++) {
        view->rbgs[rbg] = stand_in;
    }
}

static void show_pick(const subband_pick *pick, uint32_t rbgs, ltecsi_csi_state *view)
{
    for (; rbgs != 0; rbgs &= rbgs - 1) {
        view->rbgs[__builtin_ctz(rbgs)] = (ltecsi_rbg_state){
            .cqi = {pick->values.cqi[0], pick->values.cqi[1]},
            .cqi_offset = {pick->cqi_offset[0], pick->cqi_offset[1]},
            .i2 = pick->values.i2,
            .has_cqi = true,
            .has_i2 = pick->has_i2,
            .stamp = stamp_unpacked(pick->stamp),
        };
    }
}

static void show_aperiodic_rbgs(const aperiodic_csi *csi, uint32_t rbgs, ltecsi_csi_state *view)
{
    const wideband_csi *wideband = &csi->wideband;
    for (; rbgs != 0; rbgs &= rbgs - 1) {
        const int rbg = __builtin_ctz(rbgs);
        view->rbgs[rbg] = (ltecsi_rbg_state){
            .cqi = {csi->cqi[0][rbg], csi->cqi[1][rbg]},
            .cqi_offset = {(int8_t)(csi->cqi[0][rbg] - wideband->cqi[0]),
                           (int8_t)(csi->cqi[1][rbg] - wideband->cqi[1])},
            .i2 = csi->i2[rbg],
            .has_cqi = csi->cqi_rbgs >> rbg & 1U,
            .has_i2 = csi->i2_rbgs >> rbg & 1U,
            .stamp = stamp_unpacked(wideband->cqi_stamp),
        };
    }
}

void view_build(const csi_source *source, ltecsi_csi_view which, ltecsi_csi_state *view)
{
    csi_selection selection;
    view_select(source, which, &selection);
    view->aperiodic = selection.from_aperiodic;
    view->uncertain = selection.uncertain;
    view->pti = source->state.pti;
    view->pti_stamp =
        stamp_unpacked(which == LTECSI_VIEW_APERIODIC ? STAMP_NEVER : source->state.pti_stamp);
    view->cqi_table = selection.cqi_table;
    view->n_rbgs = selection.n_rbgs;
    memset(view->spare, 0, sizeof view->spare);
    show_wideband(selection.wideband, view);
    show_aperiodic_rbgs(selection.aperiodic, selection.aperiodic_rbgs, view);
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        show_pick(&selection.picks[part], selection.pick_rbgs[part], view);
    }
}
