/* The Markov chains of bank.h, for an interferer that comes and goes. Only bank_loops.h uses it. */
#ifndef LINK_BANK_INTERFERER_H
#define LINK_BANK_INTERFERER_H

#include "link/bank.h"
#include "simd/fold.h"

/* The steps of one observation are inlined, so that the lanes stay in registers between them. */
#define BANK_STEP static inline __attribute__((always_inline))

/* With each observation, this much weight is spread evenly, since a neighbour's load changes. */
#define CHAIN_CHANGE 1e-5F
/* Whether the CQI shows the interferer is never taken as more certain than this. */
#define SEEN_DOUBT 1e-4F
/* An interferer that is shallower than this is left to the filters, as fading. */
#define LEAST_INTERFERER_DB 3.0F
#define GREATEST_INTERFERER_DB 16.0F
#define LEAST_INTERFERER_VARIANCE 0.3F
#define GREATEST_INTERFERER_VARIANCE 30.0F
#define INTERFERER_DEPTH_GAIN 0.04F
#define INTERFERER_VARIANCE_GAIN 0.1F

/* The share of the time that each chain is on, and the inverse of its correlation time in ms. The
 * first stands for none, but for a rare step that lasts. */
static const struct {
    float duty[BANK_LANES], rate[BANK_LANES];
} chains = {
    .duty = {0.003F, 0.07F, 0.25F, 0.5F, 0.15F, 0.45F, 0.15F, 0.5F},
    .rate = {0.003F, 0.4F, 0.4F, 0.5F, 0.05F, 0.06F, 0.005F, 0.007F},
};

static inline float weighted_sum(const float weight[BANK_LANES], const float lanes[BANK_LANES])
{
    float products[BANK_LANES];
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        products[i] = weight[i] * lanes[i];
    }
    return sum_of_8(products);
}

/* Bayes' rule, after which the share `change` of the weight is spread evenly. */
BANK_STEP void reweigh(float weight[restrict BANK_LANES],
                       const float likelihood[restrict BANK_LANES], float change)
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        weight[i] *= likelihood[i];
    }
    const float scale = (1 - change) / sum_of_8(weight);
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        weight[i] = weight[i] * scale + change / BANK_LANES;
    }
}

/* Writes each chain's probability of being on `ms` later or earlier, and returns their mean. */
BANK_STEP float interferer_after(const bank_interferer *restrict interferer, float ms,
                                 float on[restrict BANK_LANES])
{
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        const float x = chains.rate[i] * ms;
        const float growth = 1 + x * (1 + x * (0.5F + x * 0.25F)); /* about exp(x) */
        on[i] = chains.duty[i] +
                ((float)interferer->on[i] * (1 / CHAIN_UNITS) - chains.duty[i]) / growth;
    }
    return weighted_sum(interferer->weight, on);
}

/* `on` is from before an observation, and the other two are its likelihoods. One that is `late`
 * weighs the chains, but is no news of their present state. */
BANK_STEP void interferer_observe(bank_interferer *restrict interferer,
                                  const float on[restrict BANK_LANES], float if_off, float if_on,
                                  bool late)
{
    float likelihood[BANK_LANES];
    for (uint32_t i = 0; i < BANK_LANES; i++) {
        likelihood[i] = (1 - on[i]) * if_off + on[i] * if_on;
    }
    if (!late) {
        for (uint32_t i = 0; i < BANK_LANES; i++) {
            interferer->on[i] =
                (uint16_t)(int32_t)(on[i] * if_on / likelihood[i] * (CHAIN_UNITS - 1) + 0.5F);
        }
    }
    reweigh(interferer->weight, likelihood, CHAIN_CHANGE);
}

/* `if_shown` is the likelihood of a CQI that shows the interferer, which is on with probability
 * `on`. Returns that of the CQI if the interferer is on, whether shown or not. */
static inline float interferer_learn_seen(bank_interferer *interferer, float on, float if_off,
                                          float if_shown)
{
    const float seen = interferer->seen;
    const float if_seen = seen * ((1 - on) * if_off + on * if_shown);
    interferer->seen =
        clamp_f(if_seen / (if_seen + (1 - seen) * if_off), SEEN_DOUBT, 1 - SEEN_DOUBT);
    return seen * if_shown + (1 - seen) * if_off;
}

/* Gradient ascent on the likelihood. `gradient` is that of its log for a rise of the SINR under
 * interference, and `surprise` twice that for a rise of its variance. */
static inline void interferer_learn_depth(bank_interferer *interferer, float gradient,
                                          float surprise)
{
    const float variance = interferer->depth_variance;
    interferer->depth_db =
        clamp_f(interferer->depth_db - INTERFERER_DEPTH_GAIN * (variance + 2) * gradient,
                LEAST_INTERFERER_DB, GREATEST_INTERFERER_DB);
    interferer->depth_variance =
        clamp_f(variance * (1 + INTERFERER_VARIANCE_GAIN * min_f((variance + 1) * surprise, 4)),
                LEAST_INTERFERER_VARIANCE, GREATEST_INTERFERER_VARIANCE);
}

#endif
