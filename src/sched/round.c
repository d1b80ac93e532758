#include "sched/round.h"

#include "sched/eligibility.h"
#include "sched/indicators.h"
#include "sched/listening.h"
#include "spec/re_allocation.h"
#include "spec/tbs.h"

enum {
    MAX_DEMAND_BYTES = 1 << 24, /* more than any TTI holds */
    /* Subframes that a message which cannot be segmented waits for enough RBGs at a safe MCS. */
    WHOLE_PATIENCE = 10
};

/* The candidates are those of the cell's latest subframe, and this one may be run late. */
bool round_can_reach(const sched_round *round, const sched_carrier *carrier)
{
    return carrier->busy_at != round->tti &&
           (!listening_varies(carrier) ||
            listening_in(carrier, round->tti, harq_delay(&carrier->harq, round->tti)));
}

round_pick *round_find_pick(sched_round *round, const sched_carrier *carrier)
{
    for (round_pick *pick = round->picks; pick < round->picks + round->n_picks; pick++) {
        if (pick->carrier == carrier && pick->rbgs != 0) {
            return pick;
        }
    }
    return NULL;
}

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
           (counts->usable_rbgs & round->prbs.offered_rbgs) != 0;
}

round_pick *round_try(sched_round *round, sched_carrier *carrier, uint32_t slice, bool on_crs,
                      re_counts *counts)
{
    const scheduler *sched = round->sched;
    const sched_ue *ue = carrier->ue;
    const bool fallback =
        on_crs || link_ue_in_fallback(ue->link, carrier->link,
                                      carrier_track(carrier->link, sched->link, round->tti),
                                      sched->options.host_pdcch);
    /* There, format 1A would mean port 7, for which a UE in fallback has no known precoder. And
     * only the PCell has a common search space. */
    if ((fallback && round->mbsfn) || (carrier != ue->carriers && is_unsure_of_dcis(sched, ue))) {
        return NULL;
    }
    if (!indicators_have_room(sched, carrier, round->tti)) {
        return NULL;
    }
    round_pick *pick = &round->picks[round->n_picks];
    pick->common = needs_common_dci(sched, carrier);
    pick->carrier = carrier;
    plan_make(&pick->plan, carrier->link, sched->link, round->tti, fallback);
    *counts = round_count_res(round, pick);
    /* The CRS reach where UE-specific reference signals do not, as beside the PBCH. */
    if (!has_room(round, counts) && !round->mbsfn) {
        plan_make(&pick->plan, carrier->link, sched->link, round->tti, true);
        *counts = round_count_res(round, pick);
    }
    if (on_crs) {
        plan_weaken(&pick->plan, (float)carrier->crs_margin / CRS_MARGIN_UNITS);
    }
    pick->on_crs = on_crs;
    pick->rbgs = 0;
    pick->slices = 1U << slice;
    pick->slice = (uint8_t)slice;
    pick->reason = PICK_BY_POLICY;
    pick->resent = pick->full_prbs = 0;
    pick->small = pick->guest = pick->trusts_nack = pick->failed = false;
    pick->paired_rnti = 0;
    return has_room(round, counts) ? pick : NULL;
}

round_pick *round_try_new(sched_round *round, sched_carrier *carrier, uint32_t slice, bool on_crs,
                          re_counts *counts)
{
    const int32_t process =
        round->sched->options.host_harq
            ? harq_find_record(&carrier->harq, round->tti)
            : harq_find_free(&carrier->harq, carrier->link->serving->sps_processes, round->tti);
    round_pick *pick =
        process != HARQ_NONE ? round_try(round, carrier, slice, on_crs, counts) : NULL;
    if (pick) {
        pick->process = (uint8_t)process;
    }
    return pick;
}

link_room round_room(const sched_round *round, const re_counts *counts, const round_pick *pick)
{
    const uint32_t n_prbs =
        pick->small ? prb_mask_count(pick->prbs) : rbg_mask_prbs(round->prbs.cell_prbs, pick->rbgs);
    return (link_room){
        .rbgs = pick->rbgs,
        .prbs = pick->small ? &pick->prbs : NULL,
        .n_res = pick->small ? re_in_prb_mask(counts, pick->prbs) : re_in_rbgs(counts, pick->rbgs),
        .n_prbs = (uint8_t)n_prbs,
        .tbs_prbs = (uint8_t)tbs_prbs(n_prbs, round->tbs_eighths),
        .cfi = round->control.cfi,
    };
}

uint32_t round_sendable_bytes(const sched_round *round, const round_pick *pick, uint32_t bearers)
{
    /* Format 1A goes by the UE's own point, but whether it is a candidate goes by its best. */
    const scheduler *sched = round->sched;
    if (!takes_data(sched, pick->plan.track) &&
        !takes_data(sched, carrier_track(pick->carrier->link, sched->link, round->tti))) {
        bearers &= SIGNALLING_BEARERS;
    }
    const backlog *waiting = &pick->carrier->ue->traffic.waiting;
    const uint32_t bytes = backlog_sendable(waiting, bearers, round->tti).bytes;
    /* A bearer with a few tokens gets its part of a block that is sent anyway, and needs room. */
    return bytes != 0 && (waiting->with_data & waiting->limited & bearers) != 0
               ? backlog_fillable_bytes(waiting, bearers, round->tti)
               : bytes;
}

link_demand round_demand(const sched_round *round, const round_pick *pick)
{
    const scheduler *sched = round->sched;
    const sched_ue *ue = pick->carrier->ue;
    const backlog *waiting = &ue->traffic.waiting;
    uint32_t bearers = SIGNALLING_BEARERS;
    FOR_EACH_FLOW (id, &sched->flows, ue->slot) {
        const sched_flow *flow = &sched->flows.flows[id];
        bearers |= pick->slices >> flow->slice & 1 ? flow->bearers : 0U;
    }
    link_demand demand = {
        .bits = 8 * min_u32(round_sendable_bytes(round, pick, bearers), MAX_DEMAND_BYTES),
        .whole_bits = 8 * backlog_whole_bytes(waiting),
        .least_bits = 8 * LTECSI_LEAST_PDU_BYTES,
        .max_bits = carrier_bits_left(pick->carrier, round->tti),
        .target_bler = backlog_target_bler(waiting, sched->link->options.target_bler),
    };
    demand.may_risk = demand.whole_bits != 0 &&
                      ((pick->rbgs == rbg_mask_all(round->prbs.cell_prbs) && !pick->small) ||
                       round->tti - waiting->bearers[0].oldest >= WHOLE_PATIENCE);
    return demand;
}

uint32_t round_level(const sched_round *round, const sched_carrier *carrier, uint32_t dci_bits,
                     uint32_t cfi_cap)
{
    uint32_t level = safe_level(round->sched, carrier, dci_bits, round->tti);
    if (1U << level > round->control.n_cces) {
        const uint32_t most = pdcch_cce_count(round->cell->config, round->tti, cfi_cap);
        while (1U << level > most && level > control_least_level(dci_bits)) {
            level--;
        }
    }
    return level;
}

control_dci round_dci_for(const sched_round *round, const sched_carrier *carrier, uint32_t level,
                          bool common)
{
    const serving_profile *serving = carrier->link->serving;
    return control_dci_for(&round->control, carrier->link->rnti,
                           serving->dci.carrier_indicator ? serving->serv_cell_index : 0, level,
                           common);
}

static uint32_t least_level(const sched_round *round, const round_pick *pick)
{
    if (pick->common) {
        return LEAST_COMMON_LEVEL;
    }
    return indicators_apply(pick->carrier)
               ? indicators_least_level(round->sched, pick->carrier, round->tti)
               : 0;
}

static int32_t place_dci(sched_round *round, round_pick *pick, uint32_t dci_bits,
                         uint32_t cfi_limit)
{
    control_dci dci = round_dci_for(round, pick->carrier, pick->level, pick->common);
    const control_region *control = &round->control;
    const cce_mask before = control->used;
    const uint32_t cfi_before = control->cfi;
    int32_t index = control_place(&round->control, dci, cfi_limit);
    /* What the host has reserved may block every candidate of a level, in every subframe. */
    if (index == CONTROL_NO_ROOM && round->n_picks == 0 &&
        dci.level > max_u32(least_level(round, pick), control_least_level(dci_bits))) {
        dci.level--;
        index = control_place(&round->control, dci, cfi_limit);
    }
    /* Moving another DCI, or raising the CFI, may have made room for one that failed earlier. */
    round->unsettled |= round->dci_failed && (control->cfi != cfi_before ||
                                              (before.words[0] & ~control->used.words[0]) != 0 ||
                                              (before.words[1] & ~control->used.words[1]) != 0);
    round->dci_failed |= index == CONTROL_NO_ROOM;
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

static bool take_prbs(sched_round *round, const round_pick *pick)
{
    if (pick->guest) {
        return true;
    }
    return pick->small ? band_take_prbs(&round->prbs, pick->slice, pick->prbs, round_right_of(pick))
                       : band_take(&round->prbs, pick->slice, pick->rbgs, round_right_of(pick));
}

static void withdraw_dci(sched_round *round, const round_pick *pick)
{
    if (!round->sched->options.host_pdcch) {
        control_withdraw(&round->control, (uint32_t)pick->dci);
    }
}

bool round_keep(sched_round *round, round_pick *pick, bool may_raise, uint32_t cfi_cap)
{
    control_region *control = &round->control;
    cfi_cap = min_u32(cfi_cap, control->max_cfi);
    cfi_cap = largest_cfi_for(round, &pick->plan, cfi_cap);
    const uint32_t dci_bits = pick->carrier->dci_bits[pick->plan.format == LTECSI_DCI_1A];
    pick->level = (uint8_t)max_u32(round_level(round, pick->carrier, dci_bits, cfi_cap),
                                   least_level(round, pick));
    if (!round->sched->options.host_pdcch) {
        pick->dci = place_dci(round, pick, dci_bits, may_raise ? cfi_cap : control->cfi);
        if (pick->dci == CONTROL_NO_ROOM) {
            return false;
        }
    }
    if (!take_prbs(round, pick)) {
        withdraw_dci(round, pick);
        return false;
    }
    pick->indicator = (int8_t)(indicators_apply(pick->carrier)
                                   ? indicators_claim(round->sched, pick->carrier, round->tti)
                                   : INDICATOR_NOT_NEEDED);
    control->max_cfi = (uint8_t)cfi_cap;
    round->n_picks++;
    round->grants_left--;
    return true;
}

void round_withdraw(sched_round *round, round_pick *pick)
{
    withdraw_dci(round, pick);
    if (pick->indicator >= 0) {
        indicators_release(round->sched, pick->carrier, round->tti);
    }
    if (pick->small) {
        band_release_prbs(&round->prbs, pick->slice, pick->prbs);
    } else if (pick->paired_rnti == 0) {
        band_release(&round->prbs, pick->rbgs);
    }
    pick->rbgs = 0;
    round->grants_left++;
    round->unsettled = true;
}
