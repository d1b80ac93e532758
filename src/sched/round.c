#include "sched/round.h"

#include "sched/harq.h"
#include "sched/roster.h"
#include "spec/tbs.h"

static re_counts count_all_res(sched_round *round, const link_plan *plan)
{
    const re_config *ue = &plan->carrier->serving->re;
    const uint32_t cfi = round->control.cfi;
    if (ue->csi_rs || ue->transmission_mode >= 7) {
        return plan_count_res(plan, cfi);
    }
    if (round->plain_cfi != cfi) {
        round->plain = plan_count_res(plan, cfi);
        round->plain_cfi = cfi;
    }
    return round->plain;
}

re_counts round_count_res(sched_round *round, const round_pick *pick)
{
    re_counts counts = count_all_res(round, &pick->plan);
    counts.usable_rbgs &= ~pick->carrier->barred_rbgs;
    return counts;
}

/* In TM10, an RE-mapping set may start the PDSCH at a fixed symbol. */
static bool clears_control(const sched_round *round, const re_counts *counts, uint32_t cfi)
{
    return counts->per_prb != 0 &&
           counts->first_symbol >= pdcch_control_symbols(round->cell->config->n_prbs, cfi);
}

static bool has_room(const sched_round *round, const re_counts *counts)
{
    return clears_control(round, counts, round->control.cfi) &&
           (counts->usable_rbgs & round->offered_rbgs) != 0;
}

/* Without a carrier indicator, a UE takes a DCI that has the size and the first CCE of one of its
 * own candidates to be that one: TS 36.213 9.1.1. In the narrow cells where the sizes can be equal,
 * nearly every common candidate starts where one of the UE's does. */
static bool reads_common_search_space(const sched_carrier *carrier)
{
    return !carrier->sizes_coincide || carrier->link.serving->dci.carrier_indicator;
}

round_pick *round_try(sched_round *round, sched_carrier *carrier, re_counts *counts)
{
    const scheduler *sched = round->sched;
    const bool fallback = roster_in_fallback(sched, carrier, round->tti);
    /* There, format 1A would mean port 7, for which a UE in fallback has no known precoder. */
    if (fallback && round->mbsfn) {
        return NULL;
    }
    /* A reconfiguration may change even the size of format 1A, except in the common search space,
     * which only the PCell has: TS 36.212 5.3.3.1.3. */
    const bool unsure = carrier->ue->reconfiguring && !sched->options.host_pdcch;
    if (unsure && carrier != carrier->ue->carriers) {
        return NULL;
    }
    round_pick *pick = &round->picks[round->n_picks];
    pick->common = unsure && reads_common_search_space(carrier);
    pick->carrier = carrier;
    plan_make(&pick->plan, &carrier->link, &sched->link, round->tti, fallback);
    *counts = round_count_res(round, pick);
    /* The CRS reach where UE-specific reference signals do not, as beside the PBCH. */
    if (!has_room(round, counts) && !round->mbsfn) {
        plan_make(&pick->plan, &carrier->link, &sched->link, round->tti, true);
        *counts = round_count_res(round, pick);
    }
    pick->rbgs = 0;
    pick->resent = 0;
    pick->full_prbs = 0;
    pick->paired_rnti = 0;
    return has_room(round, counts) ? pick : NULL;
}

round_pick *round_try_new(sched_round *round, sched_carrier *carrier, re_counts *counts)
{
    const int32_t process = harq_find_free(round->sched, carrier, round->tti);
    round_pick *pick = process != HARQ_NONE ? round_try(round, carrier, counts) : NULL;
    if (pick) {
        pick->process = (uint8_t)process;
    }
    return pick;
}

link_room round_room(const sched_round *round, const re_counts *counts, uint32_t rbgs)
{
    const uint32_t n_prbs = rbg_mask_prbs(round->cell->config->n_prbs, rbgs);
    return (link_room){
        .rbgs = rbgs,
        .n_res = re_in_rbgs(counts, rbgs),
        .n_prbs = (uint8_t)n_prbs,
        .tbs_prbs = (uint8_t)tbs_prbs(n_prbs, round->tbs_eighths),
        .cfi = round->control.cfi,
    };
}

uint32_t round_level(const sched_round *round, const sched_carrier *carrier, uint32_t dci_bits,
                     uint32_t cfi_cap)
{
    const link_track *own_point =
        carrier->link.n_tracks == 1
            ? carrier->link.tracks
            : carrier_search_tracks(&carrier->link, &round->sched->link, round->tti, true);
    uint32_t level = control_level(dci_bits, own_point->control_db - carrier->pdcch_margin_db);
    if (1U << level > round->control.n_cces) {
        const uint32_t most = pdcch_cce_count(round->cell->config, round->tti, cfi_cap);
        while (1U << level > most && level > control_least_level(dci_bits)) {
            level--;
        }
    }
    return level;
}

static int32_t place_dci(sched_round *round, round_pick *pick, uint32_t dci_bits,
                         uint32_t cfi_limit)
{
    const serving_profile *serving = pick->carrier->link.serving;
    control_dci dci = control_dci_for(&round->control, pick->carrier->link.rnti,
                                      serving->dci.carrier_indicator ? serving->serv_cell_index : 0,
                                      pick->level, pick->common);
    int32_t index = control_place(&round->control, dci, cfi_limit);
    /* What the host has reserved may block every candidate of a level, in every subframe. */
    if (index == CONTROL_NO_ROOM && round->n_picks == 0 &&
        dci.level > (pick->common ? LEAST_COMMON_LEVEL : control_least_level(dci_bits))) {
        dci.level--;
        index = control_place(&round->control, dci, cfi_limit);
    }
    return index;
}

static uint32_t largest_cfi_for(const sched_round *round, const link_plan *plan, uint32_t cfi)
{
    const bool any_will_do =
        plan->mimo.scheme != LTECSI_SCHEME_PORT_5 && plan->format != LTECSI_DCI_2D;
    for (; !any_will_do && cfi > round->control.cfi; cfi--) {
        const re_counts counts = plan_count_res(plan, cfi);
        if (clears_control(round, &counts, cfi)) {
            break;
        }
    }
    return cfi;
}

bool round_keep(sched_round *round, round_pick *pick, bool may_raise, uint32_t cfi_cap)
{
    control_region *control = &round->control;
    cfi_cap = min_u32(cfi_cap, control->max_cfi);
    cfi_cap = largest_cfi_for(round, &pick->plan, cfi_cap);
    const uint32_t dci_bits = pick->carrier->dci_bits[pick->plan.format == LTECSI_DCI_1A];
    pick->level = (uint8_t)max_u32(round_level(round, pick->carrier, dci_bits, cfi_cap),
                                   pick->common ? LEAST_COMMON_LEVEL : 0);
    if (!round->sched->options.host_pdcch) {
        pick->dci = place_dci(round, pick, dci_bits, may_raise ? cfi_cap : control->cfi);
        if (pick->dci == CONTROL_NO_ROOM) {
            return false;
        }
    }
    control->max_cfi = (uint8_t)cfi_cap;
    round->free_rbgs &= ~pick->rbgs;
    round->n_picks++;
    round->grants_left--;
    return true;
}

void round_withdraw(sched_round *round, round_pick *pick)
{
    if (!round->sched->options.host_pdcch) {
        control_withdraw(&round->control, (uint32_t)pick->dci);
    }
    pick->rbgs = 0;
    round->grants_left++;
}

uint32_t round_bits_left(const sched_round *round, const sched_carrier *carrier)
{
    const struct tti_load *load = load_in(carrier->ue, round->tti);
    const uint32_t limit = carrier->link.tti_bits;
    return limit - min_u32(load->tti == (uint32_t)round->tti ? load->bits : 0, limit);
}
