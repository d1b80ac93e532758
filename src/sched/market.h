/* The scheduler's arithmetic over all contenders of a subframe, and over all RBGs of one of them.
 */
#ifndef SCHED_MARKET_H
#define SCHED_MARKET_H

#include "ltecsi/sched.h"
#include "simd/lanes.h"

enum {
    CONTENDER_CHUNK = 16 /* contenders are worked on so many at a time */
};

/* Weights stay within 2 to the power of plus and minus this, so that sums of them fit a float. */
#define WEIGHT_OCTAVES 40.0F

/* The first five arrays start as 0 from `count` to the end of its chunk, so those lanes never win.
 */
typedef struct contenders {
    float bits_per_re[LTECSI_MAX_CONTENDERS];
    float peak_bits_per_re[LTECSI_MAX_CONTENDERS];
    float log_average[LTECSI_MAX_CONTENDERS];
    uint32_t bytes[LTECSI_MAX_CONTENDERS];

    /* The policy's part. It may lower `bytes` to those for which the weight holds. */
    float weight[LTECSI_MAX_CONTENDERS];
    /* The order in which they bid, highest first; 0 for one that is served or left out. */
    float rank[LTECSI_MAX_CONTENDERS];
    int32_t ticket[LTECSI_MAX_CONTENDERS];  /* the rank and whose it is; 0 once it has bid */
    float most_paid[LTECSI_MAX_CONTENDERS]; /* for a PRB of its best RBG */

    uint16_t slot[LTECSI_MAX_CONTENDERS];
    uint32_t count;
    uint32_t any_flags; /* the roster flags of all of them */
} contenders;

/* Worth is weight times bits per RE, summed over PRBs: as if each PRB had one RE. */
typedef struct market {
    float price[RBG_LANES]; /* its worth per PRB to its holder, or 0 */
    const float *prbs;      /* of each RBG; 0 past the last */
} market;

typedef struct bidder {
    float bits[RBG_LANES];      /* per RE */
    float worth[RBG_LANES];     /* per PRB */
    float advantage[RBG_LANES]; /* the RBG's worth less its price */
    float weight;
    float need;            /* the sum of bits times PRBs that empties its buffer */
    bool pays_for_padding; /* an RBG is worth the same however little of it is filled */
    uint32_t allowed;
} bidder;

/* Some RBGs, and what they add up to for one bidder. */
typedef struct basket {
    uint32_t rbgs;
    float capacity, worth, paid_for, cost;
} basket;

typedef struct market_kernels {
    /* Sets each weight to 1 / average^fairness, times what makes a typical one 1. */
    void (*weigh_fairly)(contenders *field, float fairness);
    /* Fills in the rest from the weights. A `blind` policy takes no account of the channel. */
    void (*rank)(contenders *field, float bits_per_byte, bool blind);
    /* The highest ranked of those who have yet to bid and could pay more than this, or -1. */
    int32_t (*next_bidder)(const contenders *field, float least_price);
    /* Heat h is between the contenders h, h + CONTENDER_CHUNK, and so on. */
    void (*run_heats)(const contenders *field, uint32_t winners[CONTENDER_CHUNK]);

    /* Fills in `worth` and `advantage`. Returns the allowed RBGs that are worth more than their
     * price, as if it could fill them all. */
    basket (*appraise)(const market *prices, bidder *buyer);
    /* The first of `rbgs`, which are not 0, that has the greatest value; with `sign` -1 the least.
     */
    uint32_t (*best_rbg)(const float values[RBG_LANES], uint32_t rbgs, float sign);
    /* Sets the prices of `rbgs` to this share of their worth. */
    void (*reprice)(market *prices, const bidder *buyer, uint32_t rbgs, float share);
} market_kernels;

extern const market_kernels market_kernels_portable, market_kernels_avx2, market_kernels_avx512,
    market_kernels_neon;

#endif
