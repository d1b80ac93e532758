/* Compiled once for each instruction set: see simd/path.h. */
#include "sched/market.h"
#include "simd/fold.h"
#include "simd/path.h"

#include <float.h>

static void weigh_fairly(contenders *field, float fairness)
{
    float sums[CONTENDER_CHUNK] = {0};
    for (size_t start = 0; start < field->count; start += CONTENDER_CHUNK) {
        for (size_t lane = 0; lane < CONTENDER_CHUNK; lane++) {
            sums[lane] += field->log_average[start + lane];
        }
    }
    const float typical = sum_of_16(sums) / (float)field->count;
    for (size_t start = 0; start < field->count; start += CONTENDER_CHUNK) {
        for (size_t lane = 0; lane < CONTENDER_CHUNK; lane++) {
            const float octaves = fairness * (typical - field->log_average[start + lane]);
            field->weight[start + lane] =
                fast_exp2(clamp_f(octaves, -WEIGHT_OCTAVES, WEIGHT_OCTAVES));
        }
    }
}

/* Positive floats compare as their bits do, which leaves the lowest for saying whose rank it is. */
static inline int32_t ticket_for(float rank, int32_t index)
{
    int32_t bits;
    memcpy(&bits, &rank, sizeof bits);
    return (bits | (LTECSI_MAX_CONTENDERS - 1)) - index;
}

static void rank_contenders(contenders *field, float bits_per_byte, bool blind)
{
    const int32_t count = (int32_t)field->count;
    const float seen = blind ? 0 : 1;
    for (int32_t start = 0; start < count; start += CONTENDER_CHUNK) {
        for (int32_t lane = 0; lane < CONTENDER_CHUNK; lane++) {
            const int32_t index = start + lane;
            const uint32_t bytes = field->bytes[index];
            /* A small packet is worth only its own bits, however good the channel. */
            const float packet = (float)(int32_t)(bytes < INT32_MAX ? bytes : INT32_MAX);
            const float rate = min_f(field->bits_per_re[index], packet * bits_per_byte);
            const float weight = field->weight[index];
            field->rank[index] = weight * (seen * rate + (1 - seen));
            field->ticket[index] = ticket_for(field->rank[index], index);
            field->most_paid[index] = weight * (seen * field->peak_bits_per_re[index] + (1 - seen));
        }
    }
}

static int32_t next_bidder(const contenders *field, float least_price)
{
    int32_t best = 0;
    for (size_t start = 0; start < field->count; start += CONTENDER_CHUNK) {
        for (size_t lane = 0; lane < CONTENDER_CHUNK; lane++) {
            const int32_t affords = -(int32_t)(field->most_paid[start + lane] > least_price);
            const int32_t ticket = field->ticket[start + lane] & affords;
            best = ticket > best ? ticket : best;
        }
    }
    return best != 0 ? ~best & (LTECSI_MAX_CONTENDERS - 1) : -1;
}

static void run_heats(const contenders *restrict field, uint32_t winners[restrict CONTENDER_CHUNK])
{
    float best[CONTENDER_CHUNK];
    for (uint32_t heat = 0; heat < CONTENDER_CHUNK; heat++) {
        winners[heat] = heat;
        best[heat] = field->rank[heat];
    }
    for (uint32_t start = CONTENDER_CHUNK; start < field->count; start += CONTENDER_CHUNK) {
        const float *ranks = &field->rank[start];
        for (uint32_t heat = 0; heat < CONTENDER_CHUNK; heat++) {
            const uint32_t before = winners[heat];
            winners[heat] = ranks[heat] > best[heat] ? start + heat : before;
            best[heat] = max_f(ranks[heat], best[heat]);
        }
    }
}

static basket appraise(const market *restrict prices, bidder *restrict buyer)
{
    const float *restrict prbs = prices->prbs;
    const float per_bit = buyer->pays_for_padding ? 0 : buyer->weight;
    const float per_prb = buyer->pays_for_padding ? buyer->weight : 0;
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        buyer->worth[lane] = per_bit * buyer->bits[lane] + per_prb;
    }
    const uint32_t cheap = mask_above(buyer->worth, prices->price) & buyer->allowed;
    float capacity[RBG_LANES];
    float worth[RBG_LANES];
    float cost[RBG_LANES];
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        const float size = prbs[lane];
        const float taken = cheap & lane_bit[lane] ? size : 0;
        buyer->advantage[lane] = (buyer->worth[lane] - prices->price[lane]) * size;
        capacity[lane] = buyer->bits[lane] * taken;
        worth[lane] = buyer->worth[lane] * taken;
        cost[lane] = prices->price[lane] * taken;
    }
    const float all_worth = sum_of_32(worth);
    return (basket){cheap, sum_of_32(capacity), all_worth, all_worth, sum_of_32(cost)};
}

static uint32_t best_rbg(const float values[RBG_LANES], uint32_t rbgs, float sign)
{
    float entered[RBG_LANES];
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        const float value = sign * values[lane];
        entered[lane] = rbgs & lane_bit[lane] ? value : -FLT_MAX;
    }
    const float greatest = greatest_of_32(entered);
    float bounds[RBG_LANES];
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        bounds[lane] = greatest;
    }
    const uint32_t best = rbgs & ~mask_above(bounds, entered);
    return (uint32_t)__builtin_ctz(best != 0 ? best : rbgs);
}

static void reprice(market *restrict prices, const bidder *restrict buyer, uint32_t rbgs,
                    float share)
{
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        const float before = prices->price[lane];
        const float offered = buyer->worth[lane] * share;
        prices->price[lane] = rbgs & lane_bit[lane] ? offered : before;
    }
}

const market_kernels SIMD_NAMED(market_kernels) = {
    weigh_fairly, rank_contenders, next_bidder, run_heats, appraise, best_rbg, reprice};
