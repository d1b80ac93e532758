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
    float margin_db, bias_db;  /* of the SINR over the threshold, and the bias in it */
    float gradient, curvature; /* of the log of that, for a rise of the SINR; the second negated */
} bank_surprise;

typedef struct bank_prediction {
    float sinr_db, variance; /* that a block would meet */
    float fade_db, bias_db;  /* two parts of that SINR */
    float fade_variance;     /* in the long run */
    float memory;            /* the correlation of the fading over the time predicted */
} bank_prediction;

typedef struct bank_kernels {
    /* Knows next to nothing of the level, and expects it near `level_db`. */
    void (*start)(filter_bank *bank, float level_db, ltecsi_tti tti);
    /* Its variance is `coarseness` times that of a wideband CQI, plus `noise`. */
    void (*observe_cqi)(filter_bank *bank, ltecsi_tti tti, float sinr_db, float coarseness,
                        float noise);
    bank_surprise (*observe_bound)(filter_bank *bank, ltecsi_tti tti, const bank_bound *bound);
    /* Makes the bias less certain by this variance, so that the next results move it further. */
    void (*doubt_bias)(filter_bank *bank, float variance);
    void (*limit_bias)(filter_bank *bank, float limit_db);
    bank_prediction (*predict)(const filter_bank *bank, ltecsi_tti tti);
} bank_kernels;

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
