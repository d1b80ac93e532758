/* The scheduler's vector loops: over all candidates of a group, and over all RBGs of one of them.
 */
#ifndef SCHED_KERNELS_H
#define SCHED_KERNELS_H

#include "ltecsi/policy.h"
#include "simd/lanes.h"
#include "simd/path.h"

/* Within these, the sums of weights times rates over a cell's PRBs fit a float. */
#define LEAST_WEIGHT 1e-30F
#define GREATEST_WEIGHT 1e30F

/* The average that a policy sees never falls below this, so it can divide by it. */
#define LEAST_AVERAGE_BITS 1e-12F

enum {
    RANK_LANES = 16, /* the weights are 0 from the last row to a multiple of this */
    RANK_CHUNK = 64  /* the rows that are ranked and searched at a time */
};

/* The columns of one group, from its first row. */
typedef struct ranked_rows {
    uint32_t count;
    const uint32_t *needs, *waiting_bytes;
    const float *bits_per_re, *peak_bits_per_re, *waited_ms;
    /* The policy's answer, once rank_chunk() has brought it into range. */
    float *weight;
    uint32_t *bytes;
    /* What a PRB for the row is worth, as the bits of a float, which compare as it does. It is 0
     * for a row that is left out or has had its turn. */
    int32_t *rank;
} ranked_rows;

/* The greatest values among the rows of one chunk. */
typedef struct chunk_bounds {
    int32_t rank;
    float most_paid; /* weight times peak rate */
} chunk_bounds;

/* The rows that are worth a closer look. */
typedef struct row_filter {
    uint32_t free_rbgs; /* any row that may use one of these */
    uint32_t held_rbgs; /* or one of these, if its weight times its peak rate is above the price */
    float least_price;
    uint32_t lacking; /* but no row that has one of these needs */
} row_filter;

/* Worth is weight times bits per RE, summed over PRBs: as if each PRB had one RE. */
typedef struct rbg_prices {
    float price[RBG_LANES]; /* its worth per PRB to its holder, or 0 */
    const float *prbs;      /* of each RBG; 0 past the last */
} rbg_prices;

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

typedef struct sched_kernels {
    /* Lets time pass for some rows, whose averages change by `factor`. */
    void (*age)(float *average_bits, float *waited_ms, float *head_delay_ms, uint32_t count,
                float elapsed_ms, float factor);
    /* The weights of proportional fair: see policies.c. */
    void (*weigh_fairly)(const ltecsi_candidates *ues, float *weights);
    /* Ranks the rows from `first` on. A `blind` policy takes no account of the channel.
     * `bits_per_byte` turns a packet into bits for each RE of an RBG. */
    chunk_bounds (*rank_chunk)(const ranked_rows *rows, uint32_t first, float bits_per_byte,
                               bool blind);
    /* The best row of those from `first` on that passes the filter, as a key that is greater for a
     * higher rank and then for a longer wait; or 0. The key's lowest bits are ~(row - first). */
    uint64_t (*best_of_chunk)(const ranked_rows *rows, uint32_t first, const row_filter *filter,
                              bool blind);

    /* Fills in `worth` and `advantage`. Returns the allowed RBGs that are worth more than their
     * price, as if it could fill them all. */
    basket (*appraise)(const rbg_prices *prices, bidder *buyer);
    /* The first of `rbgs`, which are not 0, that has the greatest value; with `sign` -1 the least.
     */
    uint32_t (*best_rbg)(const float values[RBG_LANES], uint32_t rbgs, float sign);
    /* Sets the prices of `rbgs` to this share of their worth. */
    void (*reprice)(rbg_prices *prices, const bidder *buyer, uint32_t rbgs, float share);
} sched_kernels;

extern const sched_kernels sched_kernels_portable, sched_kernels_avx2, sched_kernels_avx512,
    sched_kernels_neon;

#endif
