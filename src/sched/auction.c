#include "sched/auction.h"

#include "sched/admission.h"
#include "sched/bid.h"
#include "sched/market.h"
#include "sched/packing.h"
#include "spec/dci.h"

/* What a further control symbol takes from a full subframe. */
#define CFI_COST 0.08F
/* The MCS steps, the CRC and a larger CFI all leave a block smaller than its REs promise. */
#define CAPACITY_MARGIN 1.08F
/* However little a UE is worth beside the best of its slice, a free RBG is worth having. */
#define LEAST_SCALED_WEIGHT 1e-20F
#define GREATEST_SCALED_WEIGHT 1e20F

enum {
    /* After so many bids for held RBGs have lost, those further down are taken to be hopeless. */
    MAX_LOST_BIDS = 10,
    /* Likewise for UEs that a rough look at their subbands has shown could not win. */
    MAX_LOOKS = 128,
    MIN_LOST_BIDS = 3, /* for each of many slices */
    /* UEs whose grant was planned in vain, for a reason that their rows do not show. */
    MAX_FUTILE_PLANS = 96
};

typedef struct auction {
    sched_round *round;
    rbg_market market;
    admission gate;
    uint32_t futile_plans;
} auction;

/* One group's turn. */
typedef struct turn {
    ranking *ranks;
    pick_reason reason;
    uint32_t slice;
    /* Weights are scaled so that the group's best bidder pays this for a PRB of its wideband rate,
     * which makes the weights of different policies comparable. */
    float standing;
    float scale;        /* 0 until that bidder has been found */
    float least_price;  /* unscaled: a bidder that cannot pay more for its best RBG would lose */
    uint32_t bids_left; /* that may be lost for held RBGs */
    uint32_t looks_left;
} turn;

/* One row's bid, while it is made. */
typedef struct bidding {
    uint32_t row;
    round_pick *pick;
    re_counts counts;
    bool extends; /* the pick is kept already, for another of the UE's slices */
    bidder buyer;
} bidding;

typedef enum bid_outcome {
    BID_WON,
    BID_LOST,
    BID_NO_DCI
} bid_outcome;

static float scale_for(const turn *group, uint32_t row)
{
    const ranked_rows *rows = &group->ranks->rows;
    return group->standing /
           (rows->weight[row] * (group->ranks->blind ? 1 : rows->bits_per_re[row]));
}

static float scaled_weight(const turn *group, uint32_t row)
{
    const float scale = group->scale != 0 ? group->scale : scale_for(group, row);
    return clamp_f(group->ranks->rows.weight[row] * scale, LEAST_SCALED_WEIGHT,
                   GREATEST_SCALED_WEIGHT);
}

/* The RBGs that the group could take. Without a budget, its UEs can still outbid each other. */
static row_filter filter_for(const auction *sale, const turn *group)
{
    const band *prbs = &sale->round->prbs;
    row_filter filter = {
        .free_rbgs = prbs->free_rbgs,
        .held_rbgs = group->bids_left != 0 && group->looks_left != 0 ? sale->market.open_rbgs : 0,
        .least_price = group->least_price,
        .lacking = sale->gate.lacking,
    };
    if (prbs->slices != 1 && group->reason != PICK_FOR_SIGNALLING &&
        band_budget(prbs, group->slice) < rbg_size(prbs->cell_prbs)) {
        filter.free_rbgs = 0;
        filter.held_rbgs &= prbs->held_rbgs[group->slice];
    }
    return filter;
}

static void describe_bidder(const auction *sale, const turn *group, bidding *attempt, uint32_t rbgs)
{
    const round_pick *pick = attempt->pick;
    const link_plan *plan = &pick->plan;
    const ranked_rows *rows = &group->ranks->rows;
    bidder *buyer = &attempt->buyer;
    float category_bits = (float)min_u32(carrier_bits_left(pick->carrier, sale->round->tti),
                                         plan->carrier->block_bits * plan->n_codewords);
    if (attempt->extends) {
        category_bits -=
            plan->outlook.bits_per_re * (float)re_in_rbgs(&attempt->counts, pick->rbgs);
    }
    const float bits =
        min_f(8 * (float)max_u32(rows->bytes[attempt->row], LTECSI_LEAST_PDU_BYTES), category_bits);
    buyer->weight = scaled_weight(group, attempt->row);
    buyer->need = CAPACITY_MARGIN * bits / (float)attempt->counts.per_prb;
    buyer->allowed = bits >= 8 * LTECSI_LEAST_PDU_BYTES
                         ? rbgs & attempt->counts.usable_rbgs & ~(attempt->extends ? pick->rbgs : 0)
                         : 0;
    buyer->pays_for_padding = group->ranks->blind && group->reason != PICK_FOR_SIGNALLING;
    track_rbg_bits(plan->track, plan->settings, &plan->outlook, buyer->bits);
}

static void update_least_price(const auction *sale, turn *group)
{
    group->least_price = group->scale != 0 ? market_least_price(&sale->market) / group->scale : 0;
}

/* This bidder could have filled every RBG that it wanted, and has the same rate on all of them. So
 * a later one whose best RBG is worth no more would lose too, and need not be tried. */
static void learn_from_loss(const auction *sale, turn *group, const bidding *attempt,
                            const basket *wanted)
{
    const link_plan *plan = &attempt->pick->plan;
    const ranked_rows *rows = &group->ranks->rows;
    if (group->scale == 0) {
        group->scale = scale_for(group, attempt->row);
        update_least_price(sale, group);
    }
    if (attempt->buyer.need >= wanted->capacity &&
        attempt->buyer.allowed == sale->market.open_rbgs &&
        !track_is_selective(plan->track, plan->settings)) {
        const float peak = group->ranks->blind ? 1 : rows->peak_bits_per_re[attempt->row];
        group->least_price = max_f(group->least_price, rows->weight[attempt->row] * peak);
    }
}

static bool keep(auction *sale, const turn *group, const bidding *attempt, const bid *offer,
                 bool may_raise)
{
    round_pick *pick = attempt->pick;
    if (attempt->extends) {
        if (!band_take(&sale->round->prbs, group->slice, offer->rbgs, WITHIN_BUDGET)) {
            return false;
        }
        pick->rbgs |= offer->rbgs;
        pick->slices |= 1U << group->slice;
        return true;
    }
    pick->rbgs = offer->rbgs;
    return round_keep(sale->round, pick, may_raise, PDCCH_MAX_CFI);
}

static bid_outcome bid_for_rbgs(auction *sale, turn *group, bidding *attempt, uint32_t rbgs)
{
    sched_round *round = sale->round;
    const round_pick *pick = attempt->pick;
    describe_bidder(sale, group, attempt, rbgs);
    const basket wanted =
        market_appraise(&sale->market, &attempt->buyer,
                        group->reason == PICK_FOR_SIGNALLING ? NO_SLICE : group->slice,
                        dci_is_compact(pick->plan.format));
    const bid offer =
        dci_is_compact(pick->plan.format)
            ? bid_for_run(&sale->market.prices, &attempt->buyer)
            : bid_for_any(round->sched->kernels, &sale->market.prices, &attempt->buyer, wanted);
    /* While RBGs are free, neither a DCI nor a control symbol is taken from anyone. */
    const float at_stake = offer.rbgs & round->prbs.free_rbgs ? 0 : sale->market.worth;
    if (offer.rbgs == 0 ||
        (!attempt->buyer.pays_for_padding && at_stake > 0 &&
         offer.gain < market_entry_cost(&sale->market, pick, &offer) * at_stake)) {
        learn_from_loss(sale, group, attempt, &wanted);
        return BID_LOST;
    }
    if (!keep(sale, group, attempt, &offer, offer.gain >= CFI_COST * at_stake)) {
        return at_stake > 0 ? BID_LOST : BID_NO_DCI;
    }
    const bool stays_open =
        market_sell(&sale->market, pick, &attempt->buyer, &offer, group->reason == PICK_BY_POLICY);
    if (stays_open && group->scale == 0) {
        group->scale = scale_for(group, attempt->row);
    }
    update_least_price(sale, group);
    return BID_WON;
}

static bool start_pick(auction *sale, const turn *group, bidding *attempt, const sched_flow *flow,
                       bool on_crs)
{
    sched_carrier *carrier = sale->round->cell->carriers[flow->slot];
    round_pick *pick = round_try_new(sale->round, carrier, flow->slice, on_crs, &attempt->counts);
    attempt->pick = pick;
    if (pick) {
        pick->reason = (uint8_t)group->reason;
        pick->weight = group->ranks->rows.weight[attempt->row];
        pick->bytes = group->ranks->rows.bytes[attempt->row];
    }
    return pick != NULL;
}

/* A UE that may use a free RBG must not go without because it bid for others, nor because its own
 * reference signals do not reach that RBG. */
static bid_outcome bid_for_free_rbgs(auction *sale, turn *group, bidding *attempt,
                                     const sched_flow *flow, uint32_t free_rbgs)
{
    const bool beyond_its_scheme = (free_rbgs & attempt->counts.usable_rbgs) == 0;
    if (beyond_its_scheme && (attempt->extends || !start_pick(sale, group, attempt, flow, true))) {
        return BID_LOST;
    }
    return bid_for_rbgs(sale, group, attempt, free_rbgs);
}

static bid_outcome bid_with_pick(auction *sale, turn *group, bidding *attempt,
                                 const sched_flow *flow, const row_filter *filter)
{
    sched_round *round = sale->round;
    round_pick *pick = attempt->pick;
    if (!attempt->extends && filter->free_rbgs != 0 && packing_is_on(round) &&
        packing_place_packet(round, pick, &attempt->counts)) {
        if (round_right_of(pick) == BEYOND_BUDGET ||
            prb_mask_count(pick->prbs) <= band_budget(&round->prbs, pick->slice)) {
            return round_keep(round, pick, true, PDCCH_MAX_CFI) ? BID_WON : BID_NO_DCI;
        }
        pick->small = false;
    }
    const bid_outcome outcome =
        bid_for_rbgs(sale, group, attempt, filter->free_rbgs | filter->held_rbgs);
    const uint32_t free_rbgs = filter->free_rbgs & ~pick->carrier->barred_rbgs;
    return outcome == BID_LOST && free_rbgs != 0
               ? bid_for_free_rbgs(sale, group, attempt, flow, free_rbgs)
               : outcome;
}

/* A UE gets one grant, which may carry several of its slices if its DCI can name any set of RBGs.
 */
static bool may_extend(const round_pick *pick)
{
    return !pick->small && !dci_is_compact(pick->plan.format);
}

/* Planning a grant runs link adaptation. A UE whose subbands differ can often be seen to lose
 * without that, since its best ones are those of their holders too. */
static bool might_outbid(const auction *sale, const turn *group, uint32_t row,
                         const sched_carrier *carrier, uint32_t rbgs)
{
    const scheduler *sched = sale->round->sched;
    const link_track *track = carrier_track(carrier->link, sched->link, sale->round->tti);
    if (track->subband_trust == 0 || group->ranks->blind || group->scale == 0) {
        return true;
    }
    bidder buyer;
    buyer.weight = scaled_weight(group, row);
    buyer.allowed = rbgs;
    buyer.pays_for_padding = false;
    track_rough_rbg_bits(track, sched->link, buyer.bits);
    return market_is_worth_a_bid(&sale->market, &buyer);
}

static void take_bid(auction *sale, turn *group, uint32_t row, const row_filter *filter)
{
    sched_round *round = sale->round;
    const flow_table *flows = &round->sched->flows;
    const sched_flow *flow = &flows->flows[group->ranks->flow[row]];
    const sched_carrier *carrier = round->cell->carriers[flow->slot];
    const uint32_t needs = group->ranks->rows.needs[row];
    if (!round_can_reach(round, carrier)) {
        return;
    }
    if ((needs & filter->free_rbgs) == 0 &&
        !might_outbid(sale, group, row, carrier, needs & filter->held_rbgs)) {
        group->looks_left--;
        return;
    }
    bidding attempt;
    attempt.row = row;
    attempt.pick =
        flows->flows[flow->slot].next != NO_FLOW ? round_find_pick(round, carrier) : NULL;
    attempt.extends = attempt.pick != NULL;
    if (attempt.extends ? !may_extend(attempt.pick)
                        : !admission_allows(&sale->gate, round, carrier, needs) ||
                              !start_pick(sale, group, &attempt, flow, false)) {
        return;
    }
    if (attempt.extends) {
        attempt.counts = round_count_res(round, attempt.pick);
    }
    const bid_outcome outcome = bid_with_pick(sale, group, &attempt, flow, filter);
    if (outcome == BID_NO_DCI) {
        admission_note_failure(&sale->gate, round, needs);
    }
    if (outcome != BID_WON && (needs & filter->free_rbgs) != 0) {
        sale->futile_plans++;
    } else if (outcome != BID_WON) {
        group->bids_left--;
    }
}

static void take_turn(auction *sale, weighed_groups *groups, uint32_t index, turn group)
{
    sched_round *round = sale->round;
    group.ranks = &groups->of[index];
    bool ranked = false;
    while (!round_is_full(round) && sale->futile_plans < MAX_FUTILE_PLANS) {
        const row_filter filter = filter_for(sale, &group);
        if ((filter.free_rbgs | filter.held_rbgs) == 0) {
            return;
        }
        if (!ranked && groups->weighed >> index & 1) {
            ranking_rewind(group.ranks);
        } else if (!ranked) {
            ranking_weigh(group.ranks, round->sched, round->cell, index, round->tti);
            groups->weighed |= (uint64_t)1 << index;
        }
        ranked = true;
        const int32_t row = ranking_next(group.ranks, &filter);
        if (row == NO_ROW) {
            return;
        }
        take_bid(sale, &group, (uint32_t)row, &filter);
    }
}

/* Writes the slices that have candidates in one kind of group, the one that lags most first, and
 * returns how many. */
static uint32_t order_slices(const sched_round *round, uint32_t (*group_of)(uint32_t),
                             turn turns[SLICE_IDS])
{
    const scheduler *sched = round->sched;
    uint32_t count = 0;
    for (uint32_t left = sched->terms.defined; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        if (candidates_in(&round->cell->candidates, group_of(slice)) == 0) {
            continue;
        }
        const float standing = sched->terms.defined == 1
                                   ? 1
                                   : shares_standing(&round->cell->shares, &sched->terms, slice);
        uint32_t place = count++;
        for (; place > 0 && turns[place - 1].standing < standing; place--) {
            turns[place] = turns[place - 1];
        }
        turns[place] = (turn){.slice = slice, .standing = standing};
    }
    return count;
}

void auction_run(sched_round *round, weighed_groups *groups)
{
    const candidate_table *table = &round->cell->candidates;
    auction sale = {.round = round, .gate = admission_open(round)};
    market_open(&sale.market, round);
    if (candidates_in(table, GROUP_SIGNALLING) != 0) {
        take_turn(&sale, groups, GROUP_SIGNALLING,
                  (turn){.reason = PICK_FOR_SIGNALLING, .standing = 1});
    }
    turn turns[SLICE_IDS];
    const uint32_t n_slices = order_slices(round, group_ready, turns);
    for (turn *next = turns; next < turns + n_slices; next++) {
        next->bids_left = max_u32(MAX_LOST_BIDS / n_slices, MIN_LOST_BIDS);
        next->looks_left = MAX_LOOKS / n_slices;
        take_turn(&sale, groups, group_ready(next->slice), *next);
    }
}

void auction_run_deferred(sched_round *round, weighed_groups *groups)
{
    turn turns[SLICE_IDS];
    const uint32_t n_slices = order_slices(round, group_deferred, turns);
    if (n_slices == 0) {
        return;
    }
    auction sale = {.round = round, .gate = admission_open(round)};
    market_open(&sale.market, round);
    for (turn *next = turns; next < turns + n_slices; next++) {
        next->reason = PICK_LEFT_OVER;
        take_turn(&sale, groups, group_deferred(next->slice), *next);
    }
}
