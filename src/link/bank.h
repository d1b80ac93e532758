/*
 * A bank of Kalman filters for one UE's wideband SINR in dB. Each lane assumes another speed of
 * fading, learns its depth, and is weighted by how well it has predicted CQIs and HARQ results.
 *
 * A CQI sees level + fade; a transport block sees level + fade + bias. The filters stand at the
 * subframe that the newest observation describes, and move only when another comes.
 */
#ifndef LINK_BANK_H
#define LINK_BANK_H

#include "ltecsi/base.h"
#include "simd/fastmath.h"

enum {
    BANK_LANES = 8
};

#define CHAIN_UNITS 65535.0F

/*
 * An interferer that comes and goes lowers the SINR by `depth_db` while it is on. Each of its lanes
 * is a two-state Markov chain with another duty and length of spell, weighted like the filters.
 */
typedef struct bank_interferer {
    float weight[BANK_LANES];
    uint16_t on[BANK_LANES]; /* the probability that it is on, in CHAIN_UNITS */
    float depth_db, depth_variance;
    float seen;        /* the probability that it shows in the CQI */
    float recent_duty; /* the share of the last few hundred ms in which it was on */
} bank_interferer;

/* What is assumed of a UE before anything is observed. */
typedef struct bank_prior {
    float weight[BANK_LANES], depth[BANK_LANES];
    float depth_gain; /* with which a UE starts to learn its own depths */
    float bias_db, bias_variance;
    bank_interferer interferer;
} bank_prior;

typedef struct filter_bank {
    float weight[BANK_LANES]; /* they sum to 1 */
    float level[BANK_LANES], fade[BANK_LANES], slope[BANK_LANES], bias[BANK_LANES];
    /* The covariances, named by the first letters of those four. */
    float ll[BANK_LANES], lf[BANK_LANES], ls[BANK_LANES], lb[BANK_LANES];
    float ff[BANK_LANES], fs[BANK_LANES], fb[BANK_LANES];
    float ss[BANK_LANES], sb[BANK_LANES];
    float bb[BANK_LANES];
    float depth[BANK_LANES]; /* the variance of the fading, as each lane has learnt it */
    float depth_gain;
    bank_interferer interferer;
    ltecsi_tti now;
} filter_bank;

/* The SINR was above a threshold, or not. */
typedef struct bank_bound {
    float threshold_db;
    float noise;       /* the variance of the threshold, above 0 */
    float false_share; /* of what lies above, the share that is said to lie below all the same */
    bool above;
    bool with_bias; /* a block, not a CQI */
} bank_bound;

/* What the bank made of a bound, for estimates that are kept outside it. */
typedef struct bank_surprise {
    float probability;         /* that it gave to the SINR being where it was said to be */
    float sinr_db;             /* that it expected, with the mean loss to the interferer */
    float margin_db, bias_db;  /* of the SINR over the threshold, and the bias in it */
    float gradient, curvature; /* of the log of that, for a rise of the SINR; the second negated */
} bank_surprise;

typedef struct bank_prediction {
    float sinr_db;       /* that a block would meet on average */
    float variance;      /* of that, but for the interferer */
    float bias_db;       /* a part of that SINR */
    float fade_variance; /* in the long run */
    float memory;        /* the correlation of the fading over the time predicted */
    float interference;  /* the probability that the interferer is on */
    float caution_db;    /* how much further than its mean loss an MCS will allow for that */
} bank_prediction;

typedef struct bank_kernels {
    /* Knows next to nothing of the level, and expects it near `level_db`. */
    void (*start)(filter_bank *bank, const bank_prior *prior, float level_db, ltecsi_tti tti);
    /* Its variance is `coarseness` times that of a wideband CQI, plus `noise`. */
    void (*observe_cqi)(filter_bank *bank, ltecsi_tti tti, float sinr_db, float coarseness,
                        float noise);
    bank_surprise (*observe_bound)(filter_bank *bank, ltecsi_tti tti, const bank_bound *bound);
    /* Makes the bias less certain by this variance, so that the next results move it further. */
    void (*doubt_bias)(filter_bank *bank, float variance);
    void (*limit_bias)(filter_bank *bank, float limit_db);
    bank_prediction (*predict)(const filter_bank *bank, ltecsi_tti tti);
} bank_kernels;

/* For a cell that has had no UE yet. */
extern const bank_prior bank_first_prior;

/* The first chain and the last two are those with long spells. */
static inline bool bank_has_long_unseen_spells(const bank_interferer *interferer)
{
    return interferer->seen < 0.5F && interferer->weight[0] + interferer->weight[BANK_LANES - 2] +
                                              interferer->weight[BANK_LANES - 1] >
                                          0.5F;
}

/* The logistic curve with this slope, in octaves, is closest to the normal one. */
#define LOGISTIC_OCTAVES 2.45F
#define SUREST_OCTAVES 24.0F

/* The chance that a normal variable of this many deviations is above 0, with the heavier tails of
 * the logistic curve: fades and decoders have them too. */
static inline float bank_chance(float deviations)
{
    const float octaves = clamp_f(LOGISTIC_OCTAVES * deviations, -SUREST_OCTAVES, SUREST_OCTAVES);
    return 1 / (1 + fast_exp2(-octaves));
}

#endif
