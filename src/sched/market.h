/* The prices of an auction: what each RBG is worth to the UE that holds it, and what a sale
 * changes. */
#ifndef SCHED_MARKET_H
#define SCHED_MARKET_H

#include "sched/bid.h"
#include "sched/round.h"

#define NO_SLICE UINT32_MAX

typedef struct rbg_market {
    sched_round *round;
    rbg_prices prices;
    uint32_t first_pick; /* earlier ones cannot be outbid */
    uint32_t open_rbgs;  /* held by a UE that can be */
    float worth;         /* of all that the policies' bidders have bought, besides packets */
} rbg_market;

void market_open(rbg_market *sale, sched_round *round);

/* As the kernel `appraise`, after narrowing what the bidder is allowed to the budget of its slice,
 * unless that is NO_SLICE. A `compact` bidder needs a run of RBGs. */
basket market_appraise(const rbg_market *sale, bidder *buyer, uint32_t slice, bool compact);

/* Whether the bidder would add enough to pay for its DCI, if it could fill all RBGs that it wants.
 */
bool market_is_worth_a_bid(const rbg_market *sale, bidder *buyer);

/* The share of the subframe's worth that a UE must add, to be given RBGs that others hold. */
float market_entry_cost(const rbg_market *sale, const round_pick *pick, const bid *offer);

/* Takes the offer's RBGs from their holders, once the pick is kept. Returns whether the buyer could
 * be outbid in turn, which it can only if `contestable`. */
bool market_sell(rbg_market *sale, const round_pick *pick, const bidder *buyer, const bid *offer,
                 bool contestable);

/* Of the open RBGs; 0 if there is none. */
float market_least_price(const rbg_market *sale);

#endif
