/* What one UE would pay for which RBGs, given what they are worth to those who hold them. */
#ifndef SCHED_BID_H
#define SCHED_BID_H

#include "link/digest.h"

/* Worth is weight times bits per RE, summed over PRBs: as if each PRB had one RE. */
typedef struct market {
    const float *prbs;      /* of each RBG; 0 past the last */
    float price[RBG_LANES]; /* its worth per PRB to its holder, or 0 */
} market;

typedef struct bidder {
    float bits[RBG_LANES];  /* per RE */
    float worth[RBG_LANES]; /* per PRB */
    float need;             /* the sum of bits times PRBs that empties its buffer */
    bool pays_for_padding;  /* an RBG is worth the same however little of it is filled */
    uint32_t allowed;
} bidder;

typedef struct bid {
    uint32_t rbgs;
    float gain;     /* its worth, less the price */
    float used;     /* the share of these RBGs that it pays for */
    bool satisfied; /* they hold all its bytes */
} bid;

bid bid_for_any(const market *prices, const bidder *buyer);

/* For the DCI formats that can name only one run of PRBs. */
bid bid_for_run(const market *prices, const bidder *buyer);

#endif
