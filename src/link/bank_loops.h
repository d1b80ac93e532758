/* The kernels of bank.h. Every loop over the lanes is free of branches and of sums across lanes, so
 * that it vectorises. */
#ifndef LINK_BANK_LOOPS_H
#define LINK_BANK_LOOPS_H

#include "link/bank_interferer.h"

#include <math.h>

/* Fading is a damped oscillator, driven by noise. Its slope is scaled to the same variance. */
#define DAMPING 0.6F
/* Past this many radians the oscillator has forgotten where it was. */
#define FORGOTTEN_PHASE 8.0F
/* And after this long, so has the slowest interferer. */
#define FORGOTTEN_MS 1e4F

/* Variances are in dB squared. */
#define LEVEL_VARIANCE 36.0F
#define BIAS_VARIANCE 7.0F
#define BIAS_DRIFT 1.5e-4F /* per ms */

/* The depth is learnt quickly at first. No one observation may move it by more than so many gains.
 */
#define LEAST_DEPTH_GAIN 0.015F
#define DEPTH_GAIN_FADE 0.97F
#define BOUND_DEPTH_SHARE 0.5F
#define GREATEST_SURPRISE 6.0F
#define LEAST_DEPTH 0.05F
#define GREATEST_DEPTH 40.0F

/* With each observation, this much weight is spread evenly: the UE may start or stop moving. */
#define MODEL_CHANGE 2e-5F
/* A squared innovation above this many variances is a step of the level. */
#define STEP_THRESHOLD 18.0F
#define STEP_GAIN 2.0F
/* Below these odds of interference, an observation says next to nothing of its depth. */
#define LASTING_DUTY 0.88F
#define DUTY_MEMORY_MS 800.0F
#define LONGEST_GAP_MS 40.0F
#define TELLING_ODDS 0.02F
/* From this probability on, the MCS is one that survives the interferer. A few NACKs can raise the
 * probability so far for a moment, so the interferer must also have been on that often lately. */
#define FEARED_INTERFERENCE 0.22F
#define LOGISTIC_SLOPE (LOGISTIC_OCTAVES * 0.693147F)

/* An observation that is later than this means that the host's clock has jumped back. */
enum {
    LATEST_MS = 1000
};

/* Radians per ms, about 2 pi times the Doppler frequency; the variance that the level
 * gains per ms; and that of a CQI. */
static const struct {
    float speed[BANK_LANES], drift[BANK_LANES], cqi_noise[BANK_LANES];
} models = {
    .speed = {0.003F, 0.012F, 0.033F, 0.07F, 0.14F, 0.7F, 0.7F, 0.033F},
    .drift = {1e-5F, 3e-4F, 3e-4F, 3e-4F, 3e-4F, 1e-4F, 0.02F, 0.3F},
    .cqi_noise = {0.7F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F, 0.6F},
};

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

static void bank_start(filter_bank *bank, const bank_prior *prior, float level_db, ltecsi_tti tti)
{
    *bank =
        (filter_bank){.depth_gain = prior->depth_gain, .interferer = prior->interferer, .now = tti};
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        bank->weight[i] = prior->weight[i];
        bank->level[i] = level_db;
        bank->bias[i] = prior->bias_db;
        bank->ll[i] = LEVEL_VARIANCE;
        bank->depth[i] = prior->depth[i];
        bank->ff[i] = prior->depth[i];
        bank->ss[i] = prior->depth[i];
        bank->bb[i] = prior->bias_variance;
        bank->interferer.on[i] = (uint16_t)(chains.duty[i] * CHAIN_UNITS);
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
    /* The likelihood without the interferer and with it, and the parts of the gradient and of the
     * surprise at the variance that come from the second. */
    float if_off[BANK_LANES], if_on[BANK_LANES];
    float gradient_on[BANK_LANES], surprise_on[BANK_LANES];
    float chain_on[BANK_LANES], on; /* the probability of interference: by chain, and in all */
    bool late;
} sighting;

/* The gradient and the negated curvature of a log-likelihood, for a rise of the SINR. */
typedef struct slope {
    float gradient, curvature;
} slope;

/* Brings the bank to `tti`. An observation from before `now` counts as made now, with the noise of
 * what the channel may have done since. */
BANK_STEP void meet(filter_bank *bank, ltecsi_tti tti, float noise, sighting *seen)
{
    const ltecsi_tti late = bank->now - tti;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        seen->noise[i] = noise;
    }
    const float ms = (float)(late < 0 ? -late : late);
    seen->on = interferer_after(&bank->interferer, min_f(ms, FORGOTTEN_MS), seen->chain_on);
    seen->late = late > 0 && late <= LATEST_MS;
    if (late < 0 || late > LATEST_MS) {
        advance(bank, ms);
        bank->now = tti;
        bank->interferer.recent_duty +=
            min_f(ms, LONGEST_GAP_MS) / DUTY_MEMORY_MS * (seen->on - bank->interferer.recent_duty);
    } else if (late > 0) {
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

/* Merges what one lane has seen without the interferer and with it, which has this posterior share.
 * Where the two disagree, the observation narrows the lane less. */
BANK_STEP void merge(sighting *seen, uint32_t lane, slope off, slope on, float share)
{
    const float gap = on.gradient - off.gradient;
    const float curvature = off.curvature + share * (on.curvature - off.curvature);
    seen->gradient[lane] = off.gradient + share * gap;
    seen->curvature[lane] = max_f(curvature - share * (1 - share) * gap * gap, 0);
    seen->gradient_on[lane] = share * on.gradient;
    seen->surprise_on[lane] = share * (on.gradient * on.gradient - on.curvature);
}

/* An interferer that stays on has become part of the channel, and the chains are free for another.
 */
static void absorb_interferer(filter_bank *bank)
{
    bank_interferer *interferer = &bank->interferer;
    float *lowered = interferer->seen > 0.5F ? bank->level : bank->bias;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        lowered[i] -= interferer->depth_db;
        interferer->on[i] = 0;
        interferer->weight[i] = (interferer->weight[i] + bank_first_prior.interferer.weight[i]) / 2;
    }
    interferer->depth_variance = bank_first_prior.interferer.depth_variance;
    interferer->recent_duty = 0;
}

/* The last step of every observation. */
BANK_STEP void weigh(filter_bank *restrict bank, const sighting *restrict seen, bool by_cqi)
{
    bank_interferer *interferer = &bank->interferer;
    const float if_off = weighted_sum(bank->weight, seen->if_off);
    const float if_shown = weighted_sum(bank->weight, seen->if_on);
    const float on = by_cqi ? seen->on * interferer->seen : seen->on;
    const float if_on =
        by_cqi ? interferer_learn_seen(interferer, seen->on, if_off, if_shown) : if_shown;
    interferer_observe(interferer, seen->chain_on, if_off, if_on, seen->late);
    reweigh(bank->weight, seen->likelihood, MODEL_CHANGE);
    if (on * if_shown > TELLING_ODDS * if_off) {
        interferer_learn_depth(interferer, weighted_sum(bank->weight, seen->gradient_on),
                               weighted_sum(bank->weight, seen->surprise_on));
        if (interferer->recent_duty > LASTING_DUTY && on * if_shown > if_off) {
            absorb_interferer(bank);
        }
    }
}

/* Student's t with 15 degrees of freedom, so that one wild report sinks no lane. */
static inline float cqi_likelihood(float error, float variance)
{
    const float tail = 1 / min_f(1 + error * error / (15 * variance), 4);
    const float tail_4 = (tail * tail) * (tail * tail);
    return tail_4 * tail_4 / sqrtf(variance);
}

static void bank_observe_cqi(filter_bank *bank, ltecsi_tti tti, float sinr_db, float coarseness,
                             float noise)
{
    sighting seen;
    meet(bank, tti, noise, &seen);
    const float on = seen.on * bank->interferer.seen;
    const float depth_db = bank->interferer.depth_db;
    const float depth_variance = bank->interferer.depth_variance;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float error = sinr_db - bank->level[i] - bank->fade[i];
        seen.variance[i] = max_f(bank->ll[i] + 2 * bank->lf[i] + bank->ff[i], 0);
        const float variance = seen.variance[i] + coarseness * models.cqi_noise[i] + seen.noise[i];
        seen.if_off[i] = cqi_likelihood(error, variance);
        seen.if_on[i] = cqi_likelihood(error + depth_db, variance + depth_variance);
        seen.likelihood[i] = (1 - on) * seen.if_off[i] + on * seen.if_on[i];
        const float share = on * seen.if_on[i] / seen.likelihood[i];

        /* A step of the level is assumed only if the interferer explains the CQI worse. */
        const float step = STEP_GAIN * max_f(error * error - STEP_THRESHOLD * variance, 0);
        const float taken = share < 0.5F ? step : 0;
        const float off_curvature = 1 / (variance + step);
        const float on_curvature = 1 / (variance + depth_variance + taken);
        bank->ll[i] += taken;
        merge(&seen, i, (slope){error * off_curvature, off_curvature},
              (slope){(error + depth_db) * on_curvature, on_curvature}, share);
    }
    correct(bank, &seen, 0);
    learn_depth(bank, &seen, bank->depth_gain);
    bank->depth_gain = max_f(bank->depth_gain * DEPTH_GAIN_FADE, LEAST_DEPTH_GAIN);
    weigh(bank, &seen, true);
}

/* `margin_db` is how far the SINR is expected on the side of the threshold that a bound names, and
 * `sign` says which that is. Writes the likelihood of the bound. */
BANK_STEP slope bound_slope(float margin_db, float variance, float sign, float false_share,
                            float *likelihood)
{
    const float per_db = 1 / sqrtf(variance);
    const float chance = bank_chance(margin_db * per_db);
    const float steepness = LOGISTIC_SLOPE * per_db;
    const float truly = (1 - false_share) * chance;
    *likelihood = truly + false_share;
    const float pull = truly / *likelihood * steepness * (1 - chance);
    return (slope){sign * pull, pull * steepness * chance};
}

static bank_surprise bank_observe_bound(filter_bank *bank, ltecsi_tti tti, const bank_bound *bound)
{
    const float sign = bound->above ? 1 : -1;
    const float with_bias = bound->with_bias ? 1 : 0;
    const float threshold_db = bound->threshold_db;
    const float false_share = bound->above ? 0 : bound->false_share;
    float margins[BANK_LANES];
    sighting seen;
    meet(bank, tti, bound->noise, &seen);
    const float on = bound->with_bias ? seen.on : seen.on * bank->interferer.seen;
    const float depth_db = bank->interferer.depth_db;
    const float depth_variance = bank->interferer.depth_variance;
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        margins[i] = bank->level[i] + bank->fade[i] + with_bias * bank->bias[i] - threshold_db;
        seen.variance[i] = max_f(bank->ll[i] + 2 * bank->lf[i] + bank->ff[i] +
                                     with_bias * (bank->bb[i] + 2 * (bank->lb[i] + bank->fb[i])),
                                 0);
        const float variance = seen.variance[i] + seen.noise[i];
        const slope clear =
            bound_slope(sign * margins[i], variance, sign, false_share, &seen.if_off[i]);
        const slope interfered =
            bound_slope(sign * (margins[i] - depth_db), variance + depth_variance, sign,
                        false_share, &seen.if_on[i]);
        seen.likelihood[i] = (1 - on) * seen.if_off[i] + on * seen.if_on[i];
        merge(&seen, i, clear, interfered, on * seen.if_on[i] / seen.likelihood[i]);
    }
    const float margin_db = weighted_sum(bank->weight, margins);
    const float per_truth = 1 / (1 - false_share);
    const float if_off = weighted_sum(bank->weight, seen.if_off);
    const float likelihood = if_off + on * (weighted_sum(bank->weight, seen.if_on) - if_off);
    correct(bank, &seen, with_bias);
    learn_depth(bank, &seen, BOUND_DEPTH_SHARE * LEAST_DEPTH_GAIN);
    weigh(bank, &seen, !bound->with_bias);
    return (bank_surprise){
        .probability = clamp_f((likelihood - false_share) * per_truth, 1e-7F, 1),
        .margin_db = margin_db,
        .sinr_db = threshold_db + margin_db - on * depth_db,
        .bias_db = weighted_sum(bank->weight, bank->bias),
        .gradient = weighted_sum(bank->weight, seen.gradient),
        .curvature = weighted_sum(bank->weight, seen.curvature),
    };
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
    float memory[BANK_LANES];
    float on[BANK_LANES];
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const transition t = transition_over(models.speed[i] * ms);
        const float depth = bank->depth[i];
        memory[i] = t.keep;
        const float fade = t.keep * bank->fade[i] + t.turn * bank->slope[i];
        mean[i] = bank->level[i] + bank->bias[i] + fade;
        const float with_fade =
            t.keep * (bank->ff[i] - depth) + 2 * (t.turn * bank->fs[i] + bank->lf[i] + bank->fb[i]);
        const float with_slope = t.turn * (bank->ss[i] - depth) + 2 * (bank->ls[i] + bank->sb[i]);
        const float drifted = min_f((models.drift[i] + BIAS_DRIFT) * ms, LEVEL_VARIANCE);
        variance[i] = bank->ll[i] + 2 * bank->lb[i] + bank->bb[i] + drifted + depth +
                      t.keep * with_fade + t.turn * with_slope;
    }
    const float sinr_db = weighted_sum(bank->weight, mean);
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        variance[i] += (mean[i] - sinr_db) * (mean[i] - sinr_db);
    }
    const float interference = interferer_after(&bank->interferer, min_f(ms, FORGOTTEN_MS), on);
    const float loss_db = interference * bank->interferer.depth_db;
    const bool feared = min_f(interference, bank->interferer.recent_duty) > FEARED_INTERFERENCE;
    return (bank_prediction){
        .sinr_db = sinr_db - loss_db,
        .variance = max_f(weighted_sum(bank->weight, variance), 0),
        .bias_db = weighted_sum(bank->weight, bank->bias),
        .fade_variance = weighted_sum(bank->weight, bank->depth),
        .memory = max_f(weighted_sum(bank->weight, memory), 0),
        .interference = interference,
        .caution_db = feared ? bank->interferer.depth_db - loss_db : 0,
    };
}

#define BANK_KERNELS                                                                               \
    {                                                                                              \
        bank_start, bank_observe_cqi, bank_observe_bound, bank_doubt_bias, bank_limit_bias,        \
            bank_predict                                                                           \
    }

#endif
