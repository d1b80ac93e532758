#include "sched/auction.h"

#include "link/fastmath.h"
#include "sched/bid.h"
#include "sched/policy.h"
#include "spec/dci.h"

#include <string.h>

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
    MAX_LOST_BIDS = 10,
    CHUNK = 16, /* a fixed length lets the compiler make vector loops */
    NOBODY = UINT8_MAX
};

typedef struct auction {
    sched_round *round;
    contenders *field;
    market prices;
    uint8_t holder[RBG_LANES]; /* the index of a pick */
    uint32_t open_rbgs;        /* free, or held by a UE that can be outbid */
    float worth;               /* of all that is sold */
    float least_price;
    /* By contender. */
    int32_t ticket[LTECSI_MAX_CONTENDERS];  /* its place in the order; 0 once it has bid */
    float most_paid[LTECSI_MAX_CONTENDERS]; /* for a PRB of its best RBG */
} auction;

/* Positive floats compare as their bits do, which leaves the lowest for saying whose rank it is. */
static int32_t ticket_for(float rank, uint32_t index)
{
    int32_t bits;
    memcpy(&bits, &rank, sizeof bits);
    return (bits | (LTECSI_MAX_CONTENDERS - 1)) - (int32_t)index;
}

static void rank_contenders(auction *sale)
{
    contenders *field = sale->field;
    const bool blind = policy_is_blind(sale->round->sched);
    const float bits_per_byte = 8 / (TYPICAL_RES_PER_PRB * sale->prices.prbs[0]);
    for (uint32_t index = 0; index < field->count; index++) {
        /* A small packet is worth only its own bits, however good the channel. */
        const float packet = (float)field->bytes[index] * bits_per_byte;
        const float weight = field->weight[index];
        field->rank[index] = weight * (blind ? 1 : min_f(field->bits_per_re[index], packet));
        sale->ticket[index] = ticket_for(field->rank[index], index);
        sale->most_paid[index] = weight * (blind ? 1 : field->peak_bits_per_re[index]);
    }
}

/* The highest ranked of those who have yet to bid, and could afford some RBG. */
static uint32_t next_bidder(auction *sale)
{
    int32_t best = 0;
    for (uint32_t start = 0; start < sale->field->count; start += CHUNK) {
        const int32_t *ticket = &sale->ticket[start];
        const float *most_paid = &sale->most_paid[start];
        for (uint32_t lane = 0; lane < CHUNK; lane++) {
            const int32_t valid = ticket[lane] & -(int32_t)(most_paid[lane] > sale->least_price);
            best = valid > best ? valid : best;
        }
    }
    if (best == 0) {
        return NOBODY;
    }
    const uint32_t index = (uint32_t)~best % LTECSI_MAX_CONTENDERS;
    sale->ticket[index] = 0;
    return index;
}

static void describe_bidder(const auction *sale, uint32_t index, const round_pick *pick,
                            const re_counts *counts, bidder *buyer)
{
    const link_plan *plan = &pick->plan;
    const float weight = sale->field->weight[index];
    const uint32_t category_bits = min_u32(round_bits_left(sale->round, pick->carrier),
                                           plan->carrier->block_bits * plan->n_codewords);
    const float bits = min_f(8 * (float)sale->field->bytes[index], (float)category_bits);
    buyer->need = CAPACITY_MARGIN * bits / (float)counts->per_prb;
    buyer->allowed = sale->open_rbgs & counts->usable_rbgs;
    buyer->pays_for_padding = policy_is_blind(sale->round->sched);
    track_rbg_bits(plan->track, plan->settings, &plan->outlook, buyer->bits);
    const float per_bit = buyer->pays_for_padding ? 0 : weight;
    const float per_prb = buyer->pays_for_padding ? weight : 0;
    for (uint32_t lane = 0; lane < RBG_LANES; lane++) {
        buyer->worth[lane] = per_bit * buyer->bits[lane] + per_prb;
    }
}

static void sell(auction *sale, const round_pick *pick, const bidder *buyer, const bid *offer)
{
    sched_round *round = sale->round;
    for (uint32_t left = offer->rbgs; left != 0; left &= left - 1) {
        const uint32_t rbg = (uint32_t)__builtin_ctz(left);
        if (sale->holder[rbg] != NOBODY) {
            round_pick *loser = &round->picks[sale->holder[rbg]];
            loser->rbgs &= ~(1U << rbg);
            if (loser->rbgs == 0) {
                round_withdraw(round, loser);
            }
        }
        sale->holder[rbg] = (uint8_t)(pick - round->picks);
        sale->prices.price[rbg] = buyer->worth[rbg] * offer->used;
    }
    sale->worth += offer->gain;
    /* A run must not be broken, nor a packet that needs few RBGs be split for a trifle. */
    const bool small = offer->satisfied && 2 * __builtin_popcount(offer->rbgs) <=
                                               __builtin_popcount(round->offered_rbgs);
    if (small || dci_is_compact(pick->plan.format)) {
        sale->open_rbgs &= ~offer->rbgs;
    }
    sale->least_price = 0;
    if (round->free_rbgs == 0 && sale->open_rbgs != 0) {
        sale->least_price = sale->prices.price[__builtin_ctz(sale->open_rbgs)];
        for (uint32_t left = sale->open_rbgs; left != 0; left &= left - 1) {
            sale->least_price = min_f(sale->least_price, sale->prices.price[__builtin_ctz(left)]);
        }
    }
}

/* The share of the subframe's worth that a UE must add, to be given RBGs that others hold. */
static float entry_cost(const auction *sale, const round_pick *pick, const bid *offer)
{
    /* A packet is narrow whenever it is sent. */
    if (offer->satisfied) {
        return DCI_COST;
    }
    const float share = (float)__builtin_popcount(offer->rbgs) /
                        (float)__builtin_popcount(sale->round->offered_rbgs);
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
    const bid offer = dci_is_compact(pick->plan.format) ? bid_for_run(&sale->prices, &buyer)
                                                        : bid_for_any(&sale->prices, &buyer);
    /* While RBGs are free, neither a DCI nor a control symbol is taken from anyone. */
    const float at_stake = offer.rbgs & round->free_rbgs ? 0 : sale->worth;
    if (offer.rbgs == 0 || (!buyer.pays_for_padding && at_stake > 0 &&
                            offer.gain < entry_cost(sale, pick, &offer) * at_stake)) {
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
        .prices.prbs = round->cell->rbg_prbs,
        .open_rbgs = round->free_rbgs,
    };
    memset(sale.holder, NOBODY, sizeof sale.holder);
    rank_contenders(&sale);
    uint32_t lost = 0;
    while (lost < MAX_LOST_BIDS && sale.open_rbgs != 0 && !round_is_full(round)) {
        const uint32_t index = next_bidder(&sale);
        if (index == NOBODY) {
            break;
        }
        if (take_bid(&sale, index) == BID_LOST) {
            lost++;
        } else {
            field->rank[index] = 0;
        }
    }
}
