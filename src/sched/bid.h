/* What one UE would pay for which RBGs, given what they are worth to those who hold them. */
#ifndef SCHED_BID_H
#define SCHED_BID_H

#include "sched/kernels.h"

typedef struct bid {
    uint32_t rbgs;
    float gain;     /* its worth, less the price */
    float used;     /* the share of these RBGs that it pays for */
    bool satisfied; /* they hold all its bytes */
} bid;

/* `all` is what appraise() returned. */
bid bid_for_any(const sched_kernels *simd, const rbg_prices *prices, const bidder *buyer,
                basket all);

/* For the DCI formats that can name only one run of PRBs. */
bid bid_for_run(const rbg_prices *prices, const bidder *buyer);

#endif
