/* Sums across lanes, by folding them in half. That fixes the rounding whatever the vector width. */
#ifndef SIMD_FOLD_H
#define SIMD_FOLD_H

#include "simd/fastmath.h"

static inline float sum_of_8(const float lanes[8])
{
    float half[4];
    for (size_t lane = 0; lane < 4; lane++) {
        half[lane] = lanes[lane] + lanes[lane + 4];
    }
    return (half[0] + half[2]) + (half[1] + half[3]);
}

static inline float sum_of_16(const float lanes[16])
{
    float half[8];
    for (size_t lane = 0; lane < 8; lane++) {
        half[lane] = lanes[lane] + lanes[lane + 8];
    }
    return sum_of_8(half);
}

static inline float sum_of_32(const float lanes[32])
{
    float half[16];
    for (size_t lane = 0; lane < 16; lane++) {
        half[lane] = lanes[lane] + lanes[lane + 16];
    }
    return sum_of_16(half);
}

static inline float greatest_of_32(const float lanes[32])
{
    float quarter[8];
    for (size_t lane = 0; lane < 8; lane++) {
        quarter[lane] =
            max_f(max_f(lanes[lane], lanes[lane + 8]), max_f(lanes[lane + 16], lanes[lane + 24]));
    }
    float eighth[4];
    for (size_t lane = 0; lane < 4; lane++) {
        eighth[lane] = max_f(quarter[lane], quarter[lane + 4]);
    }
    return max_f(max_f(eighth[0], eighth[2]), max_f(eighth[1], eighth[3]));
}

#endif
