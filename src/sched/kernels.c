/* Compiled once for each instruction set: see simd/path.h. */
#include "sched/kernels.h"

#include "simd/fold.h"

#include <float.h>

/* A wait is overdue past this, which is well above a fair turn in a crowd of any size. */
#define PATIENCE_MS 400.0F
#define PATIENCE_MS_PER_UE 4.0F
#define OVERDUE_MS 16.0F
#define MOST_OVERDUE 64.0F
/* A UE is light if it has had less than this part of an equal share of the time. */
#define LIGHT_SHARE 0.5F
#define MOST_HASTE_MS 1000.0F
#define TYPICAL_WINDOW_MS 1000.0F
/* Averages are counted from 2^8 bits, so that weights stay in range under any exponent. */
#define MIDDLE_OCTAVES 8.0F
#define MOST_OCTAVES 90.0F

#define LONGEST_TIE_MS 4194304.0F

static void age(float *restrict average_bits, float *restrict waited_ms,
                float *restrict head_delay_ms, uint32_t count, float elapsed_ms, float factor)
{
    for (size_t row = 0; row < count; row++) {
        average_bits[row] = max_f(average_bits[row] * factor, LEAST_AVERAGE_BITS);
        waited_ms[row] += elapsed_ms;
        head_delay_ms[row] += elapsed_ms;
    }
}

static inline float bytes_as_float(uint32_t bytes)
{
    return (float)(int32_t)(bytes < INT32_MAX ? bytes : INT32_MAX);
}

static void weigh_by_average(const float *restrict average_bits, float *restrict weights,
                             uint32_t count, float fairness)
{
    if (fairness == 1) {
        for (size_t row = 0; row < count; row++) {
            weights[row] = 1 / average_bits[row];
        }
        return;
    }
    for (size_t row = 0; row < count; row++) {
        const float octaves = fairness * (MIDDLE_OCTAVES - fast_log2(average_bits[row]));
        weights[row] = fast_exp2(clamp_f(octaves, -MOST_OCTAVES, MOST_OCTAVES));
    }
}

static void weigh_fairly(const ltecsi_candidates *ues, float *restrict weights)
{
    const float *restrict average_bits = ues->average_bits;
    const float *restrict bits_per_re = ues->bits_per_re;
    const float *restrict waited_ms = ues->waited_ms;
    const uint32_t *restrict bytes = ues->bytes;
    const uint32_t count = ues->count;
    const float patience_ms = PATIENCE_MS + PATIENCE_MS_PER_UE * (float)count;
    const float packet_res = ues->subframe_res / 8;
    const float light_res = LIGHT_SHARE * ues->subframe_res / (float)count;
    weigh_by_average(average_bits, weights, count, ues->fairness);
    for (size_t row = 0; row < count; row++) {
        const float waited = waited_ms[row];
        const float average = average_bits[row];
        const float packet = bytes_as_float(bytes[row]);
        const float haste = 1 + min_f(waited, MOST_HASTE_MS);
        const float hurried =
            haste * haste * average / (average + packet * (8 / TYPICAL_WINDOW_MS));
        const bool light =
            (average < bits_per_re[row] * light_res) & (packet < bits_per_re[row] * packet_res);
        float overdue = clamp_f(1 + (waited - patience_ms) * (1 / OVERDUE_MS), 1, MOST_OVERDUE);
        overdue *= overdue;
        overdue *= overdue;
        weights[row] *= (light ? hurried : 1) * (overdue * overdue);
    }
}

static inline int32_t bits_of(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline int32_t lanes_of_chunk(const ranked_rows *rows, uint32_t first)
{
    const uint32_t left = rows->count - first;
    return left < RANK_CHUNK ? (int32_t)((left + RANK_LANES - 1) & ~(RANK_LANES - 1U)) : RANK_CHUNK;
}

/* The weights past the last row are 0, so those lanes rank 0. */
static chunk_bounds rank_lanes(const uint32_t *restrict waiting_bytes,
                               const float *restrict bits_per_re, const float *restrict peak,
                               float *restrict weights, uint32_t *restrict bytes,
                               int32_t *restrict rank, int32_t lanes, float bits_per_byte,
                               float seen)
{
    int32_t best = 0;
    int32_t most_paid = 0;
    for (int32_t lane = 0; lane < lanes; lane++) {
        const uint32_t bid_for =
            bytes[lane] < waiting_bytes[lane] ? bytes[lane] : waiting_bytes[lane];
        const float in_range = clamp_f(weights[lane], LEAST_WEIGHT, GREATEST_WEIGHT);
        /* NaN fails the test too. */
        const float weight = ((weights[lane] > 0) & (bid_for != 0)) ? in_range : 0;
        /* A small packet is worth only its own bits, however good the channel. */
        const float rate = min_f(bits_per_re[lane], bytes_as_float(bid_for) * bits_per_byte);
        const int32_t paid = bits_of(weight * (seen * peak[lane] + (1 - seen)));
        rank[lane] = bits_of(weight * (seen * rate + (1 - seen)));
        weights[lane] = weight;
        bytes[lane] = bid_for;
        best = rank[lane] > best ? rank[lane] : best;
        most_paid = paid > most_paid ? paid : most_paid;
    }
    chunk_bounds bounds = {.rank = best};
    memcpy(&bounds.most_paid, &most_paid, sizeof most_paid);
    return bounds;
}

static chunk_bounds rank_chunk(const ranked_rows *rows, uint32_t first, float bits_per_byte,
                               bool blind)
{
    return rank_lanes(rows->waiting_bytes + first, rows->bits_per_re + first,
                      rows->peak_bits_per_re + first, rows->weight + first, rows->bytes + first,
                      rows->rank + first, lanes_of_chunk(rows, first), bits_per_byte,
                      blind ? 0 : 1);
}

static uint64_t best_of_chunk(const ranked_rows *rows, uint32_t first, const row_filter *filter,
                              bool blind)
{
    const uint32_t *restrict needs = rows->needs + first;
    const float *restrict weight = rows->weight + first;
    const float *restrict peak = rows->peak_bits_per_re + first;
    const float *restrict waited_ms = rows->waited_ms + first;
    const int32_t *restrict rank = rows->rank + first;
    const row_filter wanted = *filter;
    const float seen = blind ? 0 : 1;
    const int32_t lanes = lanes_of_chunk(rows, first);
    int32_t passed[RANK_CHUNK];
    int32_t best = 0;
    for (int32_t lane = 0; lane < lanes; lane++) {
        const float most_paid = weight[lane] * (seen * peak[lane] + (1 - seen));
        const uint32_t within_reach =
            wanted.free_rbgs | (most_paid > wanted.least_price ? wanted.held_rbgs : 0);
        const int32_t passes =
            ((needs[lane] & within_reach) != 0) & ((needs[lane] & wanted.lacking) == 0);
        passed[lane] = rank[lane] & -passes;
        best = passed[lane] > best ? passed[lane] : best;
    }
    if (best == 0) {
        return 0;
    }
    int32_t longest = 0;
    for (int32_t lane = 0; lane < lanes; lane++) {
        const int32_t waited = (int32_t)min_f(waited_ms[lane], LONGEST_TIE_MS);
        const int32_t tie =
            (waited * RANK_CHUNK + (RANK_CHUNK - 1 - lane)) & -(passed[lane] == best);
        longest = tie > longest ? tie : longest;
    }
    return (uint64_t)best << 32 | (uint32_t)longest;
}

static basket appraise(const rbg_prices *restrict prices, bidder *restrict buyer)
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

static void reprice(rbg_prices *restrict prices, const bidder *restrict buyer, uint32_t rbgs,
                    float share)
{
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        const float before = prices->price[lane];
        const float offered = buyer->worth[lane] * share;
        prices->price[lane] = rbgs & lane_bit[lane] ? offered : before;
    }
}

const sched_kernels SIMD_NAMED(sched_kernels) = {age,      weigh_fairly, rank_chunk, best_of_chunk,
                                                 appraise, best_rbg,     reprice};
