/* The kernels of bank.h. Every loop over the lanes is free of branches and of sums across lanes, so
 * that it vectorises. */
#ifndef LINK_BANK_LOOPS_H
#define LINK_BANK_LOOPS_H

#include "link/bank.h"
#include "simd/fold.h"

#include <math.h>

/* Fading is a damped oscillator, driven by noise. Its slope is scaled to the same variance. */
#define DAMPING 0.6F
/* Past this many radians the oscillator has forgotten where it was. */
#define FORGOTTEN_PHASE 8.0F

/* Variances are in dB squared. */
#define LEVEL_VARIANCE 36.0F
#define BIAS_VARIANCE 7.0F
#define BIAS_DRIFT 1.5e-4F /* per ms */
/* A CQI is read near the floor of its bin, and the channel lies in the middle on average. */
#define USUAL_BIAS_DB 1.0F

/* The depth is learnt quickly at first. No one observation may move it by more than so many gains.
 */
#define FIRST_DEPTH_GAIN 0.15F
#define LEAST_DEPTH_GAIN 0.015F
#define DEPTH_GAIN_FADE 0.97F
#define BOUND_DEPTH_SHARE 0.5F
#define GREATEST_SURPRISE 6.0F
#define LEAST_DEPTH 0.05F
#define GREATEST_DEPTH 40.0F

/* With each observation, this much weight is spread evenly: the UE may start or stop moving. */
#define MODEL_CHANGE 1e-4F
/* A squared innovation above this many variances is a step of the level. */
#define STEP_THRESHOLD 12.0F
#define STEP_GAIN 2.0F
#define LOGISTIC_SLOPE (LOGISTIC_OCTAVES * 0.693147F)

/* An observation that is later than this means that the host's clock has jumped back. */
enum {
    LATEST_MS = 1000
};

/* Radians per ms, about 2 pi times the Doppler frequency; the variance of the fading; that which
 * the level gains per ms; and that of a CQI. */
static const struct {
    float speed[BANK_LANES], first_depth[BANK_LANES], drift[BANK_LANES], cqi_noise[BANK_LANES];
} models = {
    .speed = {0.003F, 0.012F, 0.033F, 0.07F, 0.14F, 0.7F, 0.7F, 0.033F},
    .first_depth = {0.1F, 4.0F, 5.0F, 4.0F, 4.0F, 2.5F, 2.5F, 5.0F},
    .drift = {1e-5F, 3e-4F, 3e-4F, 3e-4F, 3e-4F, 1e-4F, 0.02F, 0.3F},
    .cqi_noise = {0.7F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F},
};

/* The steps of one observation are inlined, so that the lanes stay in registers between them. */
#define BANK_STEP static inline __attribute__((always_inline))

/* The oscillator's transition matrix is {{keep, turn}, {-turn, keep_slope}}. */
typedef struct transition {
    float keep, turn, keep_slope;
} transition;

/* The matrix exponential: a series for an eighth of the phase, squared three times. */
static inline transition transition_over(float phase)
{
    const float z = DAMPING;
    const float w = min_f(phase, FORGOTTEN_PHASE) / 8;
    const float c8 = 1 + w * (-z + w * ((z * z - 0.5F) + w * (z * (3 - 4 * z * z) / 6)));
    const float s8 = w * (1 + w * (-z + w * ((4 * z * z - 1) / 6)));
    const float c4 = c8 * c8 - (1 - z * z) * s8 * s8;
    const float s4 = 2 * c8 * s8;
    const float c2 = c4 * c4 - (1 - z * z) * s4 * s4;
    const float s2 = 2 * c4 * s4;
    const float c = c2 * c2 - (1 - z * z) * s2 * s2;
    const float s = 2 * c2 * s2;
    return (transition){c + z * s, s, c - z * s};
}

/* Variances stop growing where they started, so a long pause is like a new UE. */
static inline float growth(float variance, float gain, float limit)
{
    return min_f(gain, max_f(limit - variance, 0));
}

static void bank_start(filter_bank *bank, float level_db, ltecsi_tti tti)
{
    *bank = (filter_bank){.depth_gain = FIRST_DEPTH_GAIN, .now = tti};
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->weight[i] = 1.0F / BANK_LANES;
        bank->level[i] = level_db;
        bank->bias[i] = USUAL_BIAS_DB;
        bank->ll[i] = LEVEL_VARIANCE;
        bank->depth[i] = models.first_depth[i];
        bank->ff[i] = models.first_depth[i];
        bank->ss[i] = models.first_depth[i];
        bank->bb[i] = BIAS_VARIANCE;
    }
}

BANK_STEP void advance(filter_bank *bank, float ms)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const transition t = transition_over(models.speed[i] * ms);
        const float fade = bank->fade[i];
        const float lf = bank->lf[i];
        const float fb = bank->fb[i];
        bank->fade[i] = t.keep * fade + t.turn * bank->slope[i];
        bank->slope[i] = t.keep_slope * bank->slope[i] - t.turn * fade;
        bank->lf[i] = t.keep * lf + t.turn * bank->ls[i];
        bank->ls[i] = t.keep_slope * bank->ls[i] - t.turn * lf;
        bank->fb[i] = t.keep * fb + t.turn * bank->sb[i];
        bank->sb[i] = t.keep_slope * bank->sb[i] - t.turn * fb;

        /* What decays is the distance from the covariance of the long run. */
        const float ff = bank->ff[i] - bank->depth[i];
        const float ss = bank->ss[i] - bank->depth[i];
        const float fs = bank->fs[i];
        const float top_left = t.keep * ff + t.turn * fs;
        const float top_right = t.keep * fs + t.turn * ss;
        const float bottom_left = t.keep_slope * fs - t.turn * ff;
        const float bottom_right = t.keep_slope * ss - t.turn * fs;
        bank->ff[i] = t.keep * top_left + t.turn * top_right + bank->depth[i];
        bank->fs[i] = t.keep_slope * top_right - t.turn * top_left;
        bank->ss[i] = t.keep_slope * bottom_right - t.turn * bottom_left + bank->depth[i];

        bank->ll[i] += growth(bank->ll[i], models.drift[i] * ms, LEVEL_VARIANCE);
        bank->bb[i] += growth(bank->bb[i], BIAS_DRIFT * ms, BIAS_VARIANCE);
    }
}

/* One observation as each lane sees it. */
typedef struct sighting {
    float noise[BANK_LANES];
    float variance[BANK_LANES]; /* of the prediction, without the noise */
    float likelihood[BANK_LANES], gradient[BANK_LANES], curvature[BANK_LANES];
} sighting;

/* Brings the bank to `tti`. An observation from before `now` counts as made now, with the noise of
 * what the channel may have done since. */
BANK_STEP void meet(filter_bank *bank, ltecsi_tti tti, float noise, sighting *seen)
{
    const ltecsi_tti late = bank->now - tti;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        seen->noise[i] = noise;
    }
    if (late < 0 || late > LATEST_MS) {
        advance(bank, (float)(late < 0 ? -late : late));
        bank->now = tti;
    } else if (late > 0) {
        const float ms = (float)late;
        for (uint32_t i = 0; i < BANK_LANES; i++) {
            const float keep = transition_over(models.speed[i] * ms).keep;
            seen->noise[i] += 2 * bank->depth[i] * (1 - keep) + models.drift[i] * ms;
        }
    }
}

/* The Kalman update, in the form that also serves an observation which is not Gaussian. */
BANK_STEP void correct(filter_bank *restrict bank, const sighting *restrict seen, float with_bias)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float l = bank->ll[i] + bank->lf[i] + with_bias * bank->lb[i];
        const float f = bank->lf[i] + bank->ff[i] + with_bias * bank->fb[i];
        const float s = bank->ls[i] + bank->fs[i] + with_bias * bank->sb[i];
        const float b = bank->lb[i] + bank->fb[i] + with_bias * bank->bb[i];
        const float gradient = seen->gradient[i];
        const float curvature = seen->curvature[i];
        bank->level[i] += gradient * l;
        bank->fade[i] += gradient * f;
        bank->slope[i] += gradient * s;
        bank->bias[i] += gradient * b;
        bank->ll[i] -= curvature * l * l;
        bank->lf[i] -= curvature * l * f;
        bank->ls[i] -= curvature * l * s;
        bank->lb[i] -= curvature * l * b;
        bank->ff[i] -= curvature * f * f;
        bank->fs[i] -= curvature * f * s;
        bank->fb[i] -= curvature * f * b;
        bank->ss[i] -= curvature * s * s;
        bank->sb[i] -= curvature * s * b;
        bank->bb[i] -= curvature * b * b;
    }
}

/* Gradient ascent on the likelihood, as if the prediction's variance were in step with the depth.
 */
BANK_STEP void learn_depth(filter_bank *restrict bank, const sighting *restrict seen, float gain)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float surprise =
            seen->variance[i] * (seen->gradient[i] * seen->gradient[i] - seen->curvature[i]);
        bank->depth[i] = clamp_f(bank->depth[i] * (1 + gain * min_f(surprise, GREATEST_SURPRISE)),
                                 LEAST_DEPTH, GREATEST_DEPTH);
    }
}

BANK_STEP void reweigh(filter_bank *restrict bank, const sighting *restrict seen)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->weight[i] *= seen->likelihood[i];
    }
    const float total = sum_of_8(bank->weight);
    const float scale = (1 - MODEL_CHANGE) / total;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->weight[i] = bank->weight[i] * scale + MODEL_CHANGE / BANK_LANES;
    }
}

static inline float weighted_sum(const filter_bank *bank, const float lanes[BANK_LANES])
{
    float products[BANK_LANES];
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        products[i] = bank->weight[i] * lanes[i];
    }
    return sum_of_8(products);
}

static void bank_observe_cqi(filter_bank *bank, ltecsi_tti tti, float sinr_db, float coarseness,
                             float noise)
{
    sighting seen;
    meet(bank, tti, noise, &seen);
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float error = sinr_db - bank->level[i] - bank->fade[i];
        seen.variance[i] = max_f(bank->ll[i] + 2 * bank->lf[i] + bank->ff[i], 0);
        const float variance = seen.variance[i] + coarseness * models.cqi_noise[i] + seen.noise[i];
        /* Student's t with 15 degrees of freedom, so that one wild report sinks no lane. */
        const float tail = 1 / min_f(1 + error * error / (15 * variance), 4);
        const float tail_4 = (tail * tail) * (tail * tail);
        seen.likelihood[i] = tail_4 * tail_4 / sqrtf(variance);

        const float step = STEP_GAIN * max_f(error * error - STEP_THRESHOLD * variance, 0);
        bank->ll[i] += step;
        seen.curvature[i] = 1 / (variance + step);
        seen.gradient[i] = error * seen.curvature[i];
    }
    correct(bank, &seen, 0);
    learn_depth(bank, &seen, bank->depth_gain);
    bank->depth_gain = max_f(bank->depth_gain * DEPTH_GAIN_FADE, LEAST_DEPTH_GAIN);
    reweigh(bank, &seen);
}

static bank_surprise bank_observe_bound(filter_bank *bank, ltecsi_tti tti, const bank_bound *bound)
{
    const float sign = bound->above ? 1 : -1;
    const float with_bias = bound->with_bias ? 1 : 0;
    const float threshold_db = bound->threshold_db;
    const float false_share = bound->above ? 0 : bound->false_share;
    float means[BANK_LANES];
    float chances[BANK_LANES];
    sighting seen;
    meet(bank, tti, bound->noise, &seen);
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float mean = bank->level[i] + bank->fade[i] + with_bias * bank->bias[i];
        const float variance = bank->ll[i] + 2 * bank->lf[i] + bank->ff[i] +
                               with_bias * (bank->bb[i] + 2 * (bank->lb[i] + bank->fb[i]));
        seen.variance[i] = max_f(variance, 0);
        const float per_db = 1 / sqrtf(seen.variance[i] + seen.noise[i]);
        const float chance = bank_chance(sign * (mean - threshold_db) * per_db);
        const float slope = LOGISTIC_SLOPE * per_db;
        const float truly = (1 - false_share) * chance;
        const float likelihood = truly + false_share;
        const float credit = truly / likelihood;
        means[i] = mean;
        chances[i] = chance;
        seen.likelihood[i] = likelihood;
        seen.gradient[i] = credit * sign * slope * (1 - chance);
        seen.curvature[i] = credit * slope * slope * chance * (1 - chance);
    }
    const float sinr_db = weighted_sum(bank, means);
    const float probability = weighted_sum(bank, chances);
    correct(bank, &seen, with_bias);
    learn_depth(bank, &seen, BOUND_DEPTH_SHARE * LEAST_DEPTH_GAIN);
    reweigh(bank, &seen);
    return (bank_surprise){clamp_f(probability, 0, 1), sinr_db - threshold_db,
                           weighted_sum(bank, bank->bias), weighted_sum(bank, seen.gradient),
                           weighted_sum(bank, seen.curvature)};
}

static void bank_doubt_bias(filter_bank *bank, float variance)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->bb[i] += growth(bank->bb[i], variance, BIAS_VARIANCE);
    }
}

static void bank_limit_bias(filter_bank *bank, float limit_db)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->bias[i] = clamp_f(bank->bias[i], -limit_db, limit_db);
    }
}

static bank_prediction bank_predict(const filter_bank *bank, ltecsi_tti tti)
{
    const float ms = tti > bank->now ? (float)(tti - bank->now) : 0;
    float mean[BANK_LANES];
    float variance[BANK_LANES];
    float fade[BANK_LANES];
    float memory[BANK_LANES];
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const transition t = transition_over(models.speed[i] * ms);
        const float depth = bank->depth[i];
        memory[i] = t.keep;
        fade[i] = t.keep * bank->fade[i] + t.turn * bank->slope[i];
        mean[i] = bank->level[i] + bank->bias[i] + fade[i];
        const float with_fade =
            t.keep * (bank->ff[i] - depth) + 2 * (t.turn * bank->fs[i] + bank->lf[i] + bank->fb[i]);
        const float with_slope = t.turn * (bank->ss[i] - depth) + 2 * (bank->ls[i] + bank->sb[i]);
        const float drifted = min_f((models.drift[i] + BIAS_DRIFT) * ms, LEVEL_VARIANCE);
        variance[i] = bank->ll[i] + 2 * bank->lb[i] + bank->bb[i] + drifted + depth +
                      t.keep * with_fade + t.turn * with_slope;
    }
    const float sinr_db = weighted_sum(bank, mean);
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        variance[i] += (mean[i] - sinr_db) * (mean[i] - sinr_db);
    }
    return (bank_prediction){
        .sinr_db = sinr_db,
        .variance = max_f(weighted_sum(bank, variance), 0),
        .fade_db = weighted_sum(bank, fade),
        .bias_db = weighted_sum(bank, bank->bias),
        .fade_variance = weighted_sum(bank, bank->depth),
        .memory = max_f(weighted_sum(bank, memory), 0),
    };
}

#define BANK_KERNELS                                                                               \
    {                                                                                              \
        bank_start, bank_observe_cqi, bank_observe_bound, bank_doubt_bias, bank_limit_bias,        \
            bank_predict                                                                           \
    }

#endif
