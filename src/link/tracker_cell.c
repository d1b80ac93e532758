/* What a cell learns from the trackers of its UEs. */
#include "link/tracker.h"

#include <math.h>

/* The first prior counts as so many lessons, and the cell remembers about so many. */
#define FIRST_LESSONS 4.0F
#define REMEMBERED_LESSONS 40.0F
/* A UE's bias counts as no more than this many deviations from the others'. */
#define ODD_DEVIATIONS 2.0F
/* However alike the earlier UEs were, the next may differ. */
#define LEAST_BIAS_VARIANCE 1.0F
/* A short connection shows little of how UEs differ, so that is learnt so many times as fast. */
#define VARIANCE_GAIN 2.0F
#define GREATEST_BIAS_VARIANCE 12.0F
#define EVEN_SHARE 0.02F
/* A short connection moves an MCS's excess only a small part of the way that it has to go. */
#define EXCESS_GAIN 3.0F
/* The better a cell knows the depths, the less a UE's first reports may move them. */
#define SETTLED_DEPTH_GAIN 0.05F
#define GREATEST_DEPTH_RATIO 3.0F

const bank_prior bank_first_prior = {
    .weight = {0.125F, 0.125F, 0.125F, 0.125F, 0.125F, 0.125F, 0.125F, 0.125F},
    .depth = {0.1F, 4.0F, 5.0F, 4.0F, 4.0F, 2.5F, 2.5F, 5.0F},
    .depth_gain = 0.15F,
    /* A CQI is read near the floor of its bin, and the channel lies in the middle on average. */
    .bias_db = 1,
    .bias_variance = 7,
    .interferer = {.weight = {0.93F, 0.01F, 0.01F, 0.01F, 0.01F, 0.01F, 0.01F, 0.01F},
                   .depth_db = 8,
                   .depth_variance = 4,
                   .seen = 0.5F,
                   /* What seems to be on from the start is soon taken for part of the channel. */
                   .recent_duty = 0.7F},
};

static void move(float *value, float towards, float gain)
{
    *value += gain * (towards - *value);
}

static void learn_bias(bank_prior *prior, const filter_bank *bank, float gain)
{
    float bias_db = 0;
    float doubt = 0;
    for (uint32_t lane = 0; lane < BANK_LANES; lane++) {
        bias_db += bank->weight[lane] * bank->bias[lane];
        doubt += bank->weight[lane] * bank->bb[lane];
    }
    const float odd_db = ODD_DEVIATIONS * sqrtf(prior->bias_variance);
    const float error_db = clamp_f(bias_db - prior->bias_db, -odd_db, odd_db);
    prior->bias_db += gain * error_db;
    move(&prior->bias_variance, error_db * error_db + doubt, VARIANCE_GAIN * gain);
    prior->bias_variance =
        clamp_f(prior->bias_variance, LEAST_BIAS_VARIANCE, GREATEST_BIAS_VARIANCE);
}

static void learn_weights(float prior[BANK_LANES], const float weight[BANK_LANES], float gain)
{
    for (uint32_t lane = 0; lane < BANK_LANES; lane++) {
        move(&prior[lane], (1 - EVEN_SHARE) * weight[lane] + EVEN_SHARE / BANK_LANES, gain);
    }
}

/* A lane learns its depth from the UEs that it fits. */
static void learn_fading(bank_prior *prior, const filter_bank *bank, float gain)
{
    for (uint32_t lane = 0; lane < BANK_LANES; lane++) {
        const float fit = min_f(bank->weight[lane] / prior->weight[lane], 2);
        const float depth = min_f(bank->depth[lane], GREATEST_DEPTH_RATIO * prior->depth[lane]);
        move(&prior->depth[lane], depth, gain * fit);
    }
    move(&prior->depth_gain, SETTLED_DEPTH_GAIN, gain);
    learn_weights(prior->weight, bank->weight, gain);
}

static void learn_interferer(bank_interferer *prior, const bank_interferer *met, float gain)
{
    learn_weights(prior->weight, met->weight, gain);
    move(&prior->depth_db, met->depth_db, gain);
    move(&prior->depth_variance, met->depth_variance, gain);
    /* The first chain stands for no interferer, which says nothing of whether one would show. */
    move(&prior->seen, met->seen, gain * (1 - met->weight[0]));
}

void tracker_teach_cell(const tracker_state *tracker, tracker_cell *cell)
{
    cell->prior = *tracker_cell_prior(cell);
    cell->lessons += (float)cell->lessons < REMEMBERED_LESSONS;
    const float gain = 1 / (FIRST_LESSONS + (float)cell->lessons);
    learn_bias(&cell->prior, &tracker->bank, gain);
    learn_fading(&cell->prior, &tracker->bank, gain);
    learn_interferer(&cell->prior.interferer, &tracker->bank.interferer, gain);
    for (uint32_t mcs = 0; mcs < MCS_MAX_COUNT; mcs++) {
        if (tracker->mcs_precision[mcs] != 0) {
            move(&cell->mcs_excess_db[mcs], tracker_mcs_excess_db(tracker, mcs),
                 EXCESS_GAIN * gain);
        }
    }
}
