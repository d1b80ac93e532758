/* Which CSI survives a reconfiguration. */
#include "csi/state.h"

#include "spec/bits.h"

#include <string.h>

static bool same_bits(ltecsi_bits a, ltecsi_bits b)
{
    if (a.n_bits != b.n_bits) {
        return false;
    }
    for (uint32_t position = 0; position < a.n_bits; position++) {
        if (bit_at(a, position) != bit_at(b, position)) {
            return false;
        }
    }
    return true;
}

static bool same_codebook(const ltecsi_codebook *a, const ltecsi_codebook *b)
{
    return a->kind == b->kind && a->ports == b->ports && a->advanced == b->advanced &&
           a->semi_open_loop == b->semi_open_loop &&
           memcmp(a->fixed_i2, b->fixed_i2, sizeof(a->fixed_i2)) == 0 &&
           memcmp(&a->panel, &b->panel, sizeof(a->panel)) == 0;
}

/* Whether a rank and a precoder index mean the same under both. */
static bool same_antennas(const process_profile *a, const process_profile *b)
{
    if (a->serving->cell_index != b->serving->cell_index ||
        a->serving->transmission_mode != b->serving->transmission_mode ||
        a->feedback != b->feedback || a->n_resources != b->n_resources) {
        return false;
    }
    for (uint32_t cri = 0; cri < a->n_resources; cri++) {
        if (!same_codebook(&a->resources[cri].codebook, &b->resources[cri].codebook)) {
            return false;
        }
    }
    return true;
}

/* Whether a CQI index means the same under both, and describes the same subframes. */
static bool same_cqi(const process_profile *a, const process_profile *b, uint32_t set)
{
    return a->sets[set].cqi_table == b->sets[set].cqi_table && a->sets_kind == b->sets_kind &&
           same_bits(a->set_patterns[0], b->set_patterns[0]) &&
           same_bits(a->set_patterns[1], b->set_patterns[1]);
}

/* TS 36.213 7.2.2: a reported CRI, RI, PTI or PMI holds only within its periodic mode. */
static bool same_periodic_mode(const process_profile *a, const process_profile *b, uint32_t set)
{
    const set_profile *now = &a->sets[set];
    const set_profile *before = &b->sets[set];
    return a->format == b->format && a->submode == b->submode && now->cqi.period != 0 &&
           (now->ri.multiple != 0) >= (before->ri.multiple != 0) &&
           (now->cri_multiple != 0) >= (before->cri_multiple != 0);
}

static bool allows_rank(const process_profile *process, uint32_t set, const wideband_csi *csi)
{
    return process->resources[csi->cri].allowed_ranks[set] >> (csi->rank - 1) & 1U;
}

/* For a rank that is allowed. */
static bool allows_i2(const process_profile *process, uint32_t set, const wideband_csi *csi,
                      uint16_t i2)
{
    const resource_profile *resource = &process->resources[csi->cri];
    const ltecsi_pmi pmi = codebook_with_i2(csi->pmi, i2);
    return !stamp_known(csi->i2_stamp) ||
           codebook_allows(&resource->codebook, &resource->restriction[set], csi->rank, pmi);
}

static bool allows_i1(const process_profile *process, uint32_t set, const wideband_csi *csi)
{
    const resource_profile *resource = &process->resources[csi->cri];
    return !stamp_known(csi->i1_stamp) ||
           codebook_allows_i1(&resource->codebook, &resource->restriction[set], csi->rank,
                              csi->pmi);
}

static bool allows_wideband(const process_profile *process, uint32_t set, const wideband_csi *csi)
{
    return allows_rank(process, set, csi) && allows_i1(process, set, csi) &&
           allows_i2(process, set, csi, csi->pmi.i2);
}

static bool allows_periodic(const process_profile *process, uint32_t set, const periodic_csi *csi)
{
    bool allowed = allows_wideband(process, set, &csi->wideband);
    for (uint32_t part = 0; allowed && part < SUBBAND_MAX_PARTS; part++) {
        const subband_pick *pick = &csi->picks[part];
        allowed = pick->rbgs == 0 || allows_i2(process, set, &csi->wideband, pick->values.i2);
    }
    return allowed;
}

static bool allows_aperiodic(const process_profile *process, uint32_t set, const aperiodic_csi *csi)
{
    bool allowed = allows_wideband(process, set, &csi->wideband);
    for (uint32_t rbg = 0; allowed && rbg < LTECSI_MAX_RBGS; rbg++) {
        allowed =
            !(csi->i2_rbgs >> rbg & 1U) || allows_i2(process, set, &csi->wideband, csi->i2[rbg]);
    }
    return allowed;
}

/* The UE goes on from its last CRI, RI, PTI and first PMI, even where its CQI has lost its meaning.
 */
static void keep_condition(csi_state *state, const process_profile *process, uint32_t set,
                           const csi_state *old)
{
    wideband_csi *latest = &state->latest.wideband;
    if (allows_i1(process, set, &old->latest.wideband)) {
        latest->pmi = codebook_with_i2(old->latest.wideband.pmi, 0);
        latest->i1_stamp = old->latest.wideband.i1_stamp;
    }
    latest->pmi.rpi = old->latest.wideband.pmi.rpi;
    latest->cri = old->latest.wideband.cri;
    latest->rank = old->latest.wideband.rank;
    latest->cri_stamp = old->latest.wideband.cri_stamp;
    latest->rank_stamp = old->latest.wideband.rank_stamp;
    state->pti = old->pti;
    state->pti_stamp = old->pti_stamp;
    state->changed_at = old->changed_at;
    state->doubts = old->doubts;
}

void state_carry_over(csi_state *state, const process_profile *process, uint32_t set,
                      const csi_state *old, const process_profile *old_process)
{
    state_init(state, process, set);
    if (!same_antennas(process, old_process)) {
        return;
    }
    const bool same_mode = same_periodic_mode(process, old_process, set) &&
                           allows_rank(process, set, &old->latest.wideband);
    if (same_mode) {
        keep_condition(state, process, set, old);
    }
    if (!same_cqi(process, old_process, set)) {
        return;
    }
    if (same_mode && allows_periodic(process, set, &old->latest)) {
        state->latest = old->latest;
    }
    const periodic_csi *usable = state_usable_periodic(old, old_process);
    if (allows_periodic(process, set, usable)) {
        state->held = *usable;
    }
    if (allows_aperiodic(process, set, &old->aperiodic)) {
        state->aperiodic = old->aperiodic;
    }
}
