#include "sched/auction.h"

#include "sched/bid.h"
#include "sched/policy.h"
#include "simd/fastmath.h"
#include "spec/dci.h"

/* What a further UE must add to the subframe's worth: shorter blocks decode a little worse. */
#define DCI_COST 0.005F
/* Splitting the band makes both the newcomer's and the holder's channel less certain. */
#define NARROWNESS_COST 1.0F
/* What a further control symbol takes from a full subframe. */
#define CFI_COST 0.08F
/* The MCS steps, the CRC and a larger CFI all leave a block smaller than its REs promise. */
#define CAPACITY_MARGIN 1.08F
#define TYPICAL_RES_PER_PRB 130.0F

enum {
    MAX_LOST_BIDS = 10
};

typedef struct auction {
    sched_round *round;
    contenders *field;
    const market_kernels *simd;
    market prices;
    uint32_t first_pick; /* earlier ones are retransmissions */
    uint32_t open_rbgs;  /* free, or held by a UE that can be outbid */
    float worth;         /* of all that is sold */
    float least_price;
} auction;

static void describe_bidder(const auction *sale, uint32_t index, const round_pick *pick,
                            const re_counts *counts, bidder *buyer)
{
    const link_plan *plan = &pick->plan;
    const uint32_t category_bits = min_u32(round_bits_left(sale->round, pick->carrier),
                                           plan->carrier->block_bits * plan->n_codewords);
    const float bits = min_f(8 * (float)sale->field->bytes[index], (float)category_bits);
    buyer->weight = sale->field->weight[index];
    buyer->need = CAPACITY_MARGIN * bits / (float)counts->per_prb;
    buyer->allowed = sale->open_rbgs & counts->usable_rbgs;
    buyer->pays_for_padding = policy_is_blind(sale->round->sched);
    track_rbg_bits(plan->track, plan->settings, &plan->outlook, buyer->bits);
}

static void sell(auction *sale, const round_pick *pick, const bidder *buyer, const bid *offer)
{
    sched_round *round = sale->round;
    for (round_pick *loser = &round->picks[sale->first_pick]; loser < pick; loser++) {
        if (loser->rbgs != 0 && (loser->rbgs & ~offer->rbgs) == 0) {
            round_withdraw(round, loser);
        }
        loser->rbgs &= ~offer->rbgs;
    }
    sale->simd->reprice(&sale->prices, buyer, offer->rbgs, offer->used);
    sale->worth += offer->gain;
    /* A run must not be broken, nor a packet that needs few RBGs be split for a trifle. */
    const bool small =
        offer->satisfied && 2 * count_bits(offer->rbgs) <= count_bits(round->offered_rbgs);
    if (small || dci_is_compact(pick->plan.format)) {
        sale->open_rbgs &= ~offer->rbgs;
    }
    sale->least_price = 0;
    if (round->free_rbgs == 0 && sale->open_rbgs != 0) {
        const float *price = sale->prices.price;
        sale->least_price = price[sale->simd->best_rbg(price, sale->open_rbgs, -1)];
    }
}

/* The share of the subframe's worth that a UE must add, to be given RBGs that others hold. */
static float entry_cost(const auction *sale, const round_pick *pick, const bid *offer)
{
    /* A packet is narrow whenever it is sent. */
    if (offer->satisfied) {
        return DCI_COST;
    }
    const float share =
        (float)count_bits(offer->rbgs) / (float)count_bits(sale->round->offered_rbgs);
    return DCI_COST + NARROWNESS_COST * share * track_narrow_loss(&pick->plan.outlook, share);
}

typedef enum bid_outcome {
    BID_WON,
    BID_LOST,
    BID_IMPOSSIBLE /* the UE cannot be served in this subframe at all */
} bid_outcome;

static bid_outcome take_bid(auction *sale, uint32_t index)
{
    sched_round *round = sale->round;
    sched_carrier *carrier = round->cell->carrier[sale->field->slot[index]];
    re_counts counts;
    round_pick *pick = round_try_new(round, carrier, &counts);
    if (!pick) {
        return BID_IMPOSSIBLE;
    }
    bidder buyer;
    describe_bidder(sale, index, pick, &counts, &buyer);
    const basket cheap = sale->simd->appraise(&sale->prices, &buyer);
    const bid offer = dci_is_compact(pick->plan.format)
                          ? bid_for_run(&sale->prices, &buyer)
                          : bid_for_any(sale->simd, &sale->prices, &buyer, cheap);
    /* While RBGs are free, neither a DCI nor a control symbol is taken from anyone. */
    const float at_stake = offer.rbgs & round->free_rbgs ? 0 : sale->worth;
    if (offer.rbgs == 0 || (!buyer.pays_for_padding && at_stake > 0 &&
                            offer.gain < entry_cost(sale, pick, &offer) * at_stake)) {
        /* If a flat channel loses with data to fill all it wanted, so would any that is worth less.
         */
        if (buyer.need >= cheap.capacity && buyer.allowed == sale->open_rbgs &&
            round->free_rbgs == 0 && !track_is_selective(pick->plan.track, pick->plan.settings)) {
            sale->least_price = max_f(sale->least_price, sale->field->most_paid[index]);
        }
        return BID_LOST;
    }
    pick->rbgs = offer.rbgs;
    pick->contender = (uint8_t)index;
    if (!round_keep(round, pick, offer.gain >= CFI_COST * at_stake, PDCCH_MAX_CFI)) {
        return BID_LOST;
    }
    sell(sale, pick, &buyer, &offer);
    return BID_WON;
}

void auction_run(sched_round *round, contenders *field)
{
    auction sale = {
        .round = round,
        .field = field,
        .simd = kernels_of(round->sched),
        .first_pick = round->n_picks,
        .prices.prbs = round->cell->rbg_prbs,
        .open_rbgs = round->free_rbgs,
    };
    sale.simd->rank(field, 8 / (TYPICAL_RES_PER_PRB * sale.prices.prbs[0]),
                    policy_is_blind(round->sched));
    uint32_t lost = 0;
    while (lost < MAX_LOST_BIDS && sale.open_rbgs != 0 && !round_is_full(round)) {
        const int32_t index = sale.simd->next_bidder(field, sale.least_price);
        if (index < 0) {
            break;
        }
        field->ticket[index] = 0;
        if (take_bid(&sale, (uint32_t)index) == BID_LOST) {
            lost++;
        } else {
            field->rank[index] = 0;
        }
    }
}
