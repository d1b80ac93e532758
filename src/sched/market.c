#include "sched/market.h"

#include "spec/dci.h"

/* What a further UE must add to the subframe's worth: shorter blocks decode a little worse. */
#define DCI_COST 0.005F
/* Splitting the band makes both the newcomer's and the holder's channel less certain. */
#define NARROWNESS_COST 1.0F

void market_open(rbg_market *sale, sched_round *round)
{
    *sale = (rbg_market){
        .round = round, .prices.prbs = round->cell->rbg_prbs, .first_pick = round->n_picks};
}

basket market_appraise(const rbg_market *sale, bidder *buyer, uint32_t slice, bool compact)
{
    const sched_kernels *kernels = sale->round->sched->kernels;
    const band *prbs = &sale->round->prbs;
    const basket wanted = kernels->appraise(&sale->prices, buyer);
    if (prbs->slices == 1 || slice == NO_SLICE) {
        return wanted;
    }
    const uint32_t budget = band_budget(prbs, slice);
    uint32_t added = (compact ? buyer->allowed : wanted.rbgs) & ~prbs->held_rbgs[slice];
    if (rbg_mask_prbs(prbs->cell_prbs, added) <= budget) {
        return wanted;
    }
    while (rbg_mask_prbs(prbs->cell_prbs, added) > budget) {
        added &= ~(1U << (compact ? (uint32_t)__builtin_ctz(added)
                                  : kernels->best_rbg(buyer->advantage, added, -1)));
    }
    buyer->allowed &= added | prbs->held_rbgs[slice];
    return kernels->appraise(&sale->prices, buyer);
}

bool market_is_worth_a_bid(const rbg_market *sale, bidder *buyer)
{
    const basket wanted = sale->round->sched->kernels->appraise(&sale->prices, buyer);
    return wanted.worth - wanted.cost >= DCI_COST * sale->worth;
}

float market_entry_cost(const rbg_market *sale, const round_pick *pick, const bid *offer)
{
    /* A UE whose whole buffer fits in these RBGs would get a narrow allocation in any subframe, so
     * it pays no penalty for one now. */
    if (offer->satisfied) {
        return DCI_COST;
    }
    const float share =
        (float)count_bits(offer->rbgs) / (float)count_bits(sale->round->prbs.offered_rbgs);
    return DCI_COST + NARROWNESS_COST * share * track_narrow_loss(&pick->plan.outlook, share);
}

bool market_sell(rbg_market *sale, const round_pick *pick, const bidder *buyer, const bid *offer,
                 bool contestable)
{
    sched_round *round = sale->round;
    for (round_pick *loser = &round->picks[sale->first_pick];
         (offer->rbgs & sale->open_rbgs) != 0 && loser < round->picks + round->n_picks; loser++) {
        if (loser != pick && (loser->rbgs & offer->rbgs) != 0) {
            loser->rbgs &= ~offer->rbgs;
            /* Its slice has had its turn, but now has budget for free RBGs again. */
            round->unsettled |= loser->slice != pick->slice;
            if (loser->rbgs == 0) {
                round_withdraw(round, loser);
            }
        }
    }
    sale->open_rbgs &= ~offer->rbgs;
    /* A packet that needs few RBGs is not split for a trifle, and a run must not be broken. */
    if (!contestable ||
        (offer->satisfied && 2 * count_bits(offer->rbgs) <= count_bits(round->prbs.offered_rbgs))) {
        return false;
    }
    sale->worth += offer->gain;
    if (!dci_is_compact(pick->plan.format)) {
        round->sched->kernels->reprice(&sale->prices, buyer, offer->rbgs, offer->used);
        sale->open_rbgs |= offer->rbgs;
    }
    return true;
}

float market_least_price(const rbg_market *sale)
{
    const float *price = sale->prices.price;
    return sale->open_rbgs != 0
               ? price[sale->round->sched->kernels->best_rbg(price, sale->open_rbgs, -1)]
               : 0;
}
