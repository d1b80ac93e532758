/* The kernel of prospect.h. Its loops are free of branches, so that they vectorise. */
#ifndef LINK_PROSPECT_LOOPS_H
#define LINK_PROSPECT_LOOPS_H

#include "link/bank.h"
#include "link/belief.h"
#include "link/prospect.h"
#include "spec/tbs.h"

#include <math.h>

/* One retransmission saves a block of up to so many times the bits that the channel carries. */
#define ONE_RETRANSMISSION_RATIO 1.5F
/* What an MCS that is not allowed is taken to need. */
#define OUT_OF_REACH_DB 1e4F

typedef struct rung_lanes {
    int32_t tbs[PROSPECT_LANES];
    float required_db[PROSPECT_LANES];
} rung_lanes;

/* tbs_with_crcs() without a branch. A float holds these sizes exactly. */
static inline int32_t bits_with_crcs(int32_t tbs)
{
    const int32_t payload = TBS_MAX_CODE_BLOCK_BITS - TBS_CRC_BITS;
    const int32_t code_blocks =
        (int32_t)((float)(tbs + TBS_CRC_BITS + payload - 1) / (float)payload);
    return tbs + TBS_CRC_BITS * (1 + (tbs > payload) * code_blocks);
}

/* As ladder_at() for the MCS values from `first` up. All sizes here fit in an int32_t. */
static inline void read_rungs(const ladder *steps, uint32_t first, rung_lanes *restrict rungs)
{
    const ltecsi_block_shape shape = steps->shape;
    const uint8_t *indices = &mcs_tbs_indices[steps->table][first];
    const uint8_t *orders = &mcs_modulation_orders[steps->table][first];
    const uint32_t prbs = (uint32_t)shape.n_prbs * shape.layers;
    if (prbs <= TBS_MAX_PRBS) {
#pragma GCC unroll 8
        for (size_t i = 0; i < PROSPECT_LANES; i++) {
            rungs->tbs[i] = (int32_t)tbs_one_layer[indices[i]][prbs - 1];
        }
    } else {
        for (size_t i = 0; i < PROSPECT_LANES; i++) {
            rungs->tbs[i] = (int32_t)tbs_lookup(indices[i], shape.n_prbs, shape.layers);
        }
    }
    const int32_t symbols = (int32_t)(shape.n_res * shape.layers);
    const int32_t max_bits = (int32_t)min_u32(steps->max_bits, INT32_MAX);
    const int32_t last_lane = (int32_t)steps->top_mcs - (int32_t)first;
    const int32_t last_step = BELIEF_RATE_STEPS - 2;
    int32_t order[PROSPECT_LANES];
    int32_t point[PROSPECT_LANES];
    float fraction[PROSPECT_LANES];
    for (size_t i = 0; i < PROSPECT_LANES; i++) {
        order[i] = orders[i];
    }
    for (int32_t i = 0; i < PROSPECT_LANES; i++) {
        const int32_t bits = bits_with_crcs(rungs->tbs[i]);
        const int32_t channel_bits = symbols * order[i];
        const int32_t faults =
            (bits * 100 > channel_bits * 93) + (rungs->tbs[i] > max_bits) + (i > last_lane);
        const float position = (float)bits / (float)channel_bits * BELIEF_RATE_STEPS;
        const int32_t step = (int32_t)position < last_step ? (int32_t)position : last_step;
        point[i] = (order[i] - 2) * (BELIEF_RATE_STEPS / 2) + step;
        fraction[i] = position - (float)step;
        rungs->required_db[i] =
            belief_short_block_db((float)rungs->tbs[i]) + (float)faults * OUT_OF_REACH_DB;
    }
    float below[PROSPECT_LANES];
    float above[PROSPECT_LANES];
#pragma GCC unroll 8
    for (size_t i = 0; i < PROSPECT_LANES; i++) {
        below[i] = belief_curves_db[point[i]];
        above[i] = belief_curves_db[point[i] + 1];
    }
    for (size_t i = 0; i < PROSPECT_LANES; i++) {
        rungs->required_db[i] += below[i] + fraction[i] * (above[i] - below[i]);
    }
}

/* Replaces `best` if one of the MCS values from `first` up is worth more. They all have a size in
 * the table. */
static void prospect_improve(const prospect *restrict ahead, uint32_t first, prospect_choice *best)
{
    rung_lanes rungs;
    read_rungs(ahead->steps, first, &rungs);
    const int16_t *excess = ahead->mcs_excess + first;
    const uint16_t *precision = ahead->mcs_precision + first;
    float hoped_db[PROSPECT_LANES];
    float worth[PROSPECT_LANES];
    for (size_t i = 0; i < PROSPECT_LANES; i++) {
        hoped_db[i] =
            (float)excess[i] / EXCESS_UNITS - ahead->hope * sqrtf(mcs_variance_of(precision[i]));
    }
    for (size_t i = 0; i < PROSPECT_LANES; i++) {
        const float size = (float)rungs.tbs[i];
        const float required_db = rungs.required_db[i] + hoped_db[i];
        const float further = max_f(size / ahead->interfered_bits - ONE_RETRANSMISSION_RATIO, 0);
        const float clear =
            ahead->price * bank_chance((required_db - ahead->clear_db) / ahead->clear_deviation_db);
        const float interfered =
            (ahead->price + further * ahead->usual_bits) *
            bank_chance((required_db - ahead->interfered_db) / ahead->interfered_deviation_db);
        const float cost = clear + ahead->interference * (interfered - clear);
        worth[i] = size - cost + (rungs.required_db[i] <= ahead->highest_db ? 0 : WORTHLESS);
    }
    size_t top = 0;
#pragma GCC unroll 8
    for (size_t i = 1; i < PROSPECT_LANES; i++) {
        top = worth[i] > worth[top] ? i : top;
    }
    if (worth[top] > best->worth) {
        *best = (prospect_choice){
            {first + (uint32_t)top, (uint32_t)rungs.tbs[top], rungs.required_db[top]}, worth[top]};
    }
}

#endif
