/* A value for each RBG, and the one operation on them that compilers do not find by themselves. */
#ifndef SIMD_LANES_H
#define SIMD_LANES_H

#include <stddef.h>
#include <stdint.h>

#if defined(SIMD_PATH) && defined(__AVX2__)
#include <immintrin.h>
#elif defined(SIMD_PATH) && defined(__aarch64__)
#include <arm_neon.h>
#endif

enum {
    RBG_LANES = 32 /* LTECSI_MAX_RBGS, padded */
};

/* A table, because SSE2 cannot shift each lane by its own count. */
#define FOUR_BITS(first) 1U << (first), 2U << (first), 4U << (first), 8U << (first)
static const uint32_t lane_bit[RBG_LANES] = {
    FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),  FOUR_BITS(12),
    FOUR_BITS(16), FOUR_BITS(20), FOUR_BITS(24), FOUR_BITS(28),
};

/* Bit g for each lane g in which `values` is greater than `bounds`. */
static inline uint32_t mask_above(const float values[RBG_LANES], const float bounds[RBG_LANES])
{
    uint32_t mask = 0;
#if defined(SIMD_PATH) && defined(__AVX512F__)
    for (size_t lane = 0; lane < RBG_LANES; lane += 16) {
        const uint32_t above = _mm512_cmp_ps_mask(_mm512_loadu_ps(&values[lane]),
                                                  _mm512_loadu_ps(&bounds[lane]), _CMP_GT_OQ);
        mask |= above << lane;
    }
#elif defined(SIMD_PATH) && defined(__AVX2__)
    for (size_t lane = 0; lane < RBG_LANES; lane += 8) {
        const __m256 above = _mm256_cmp_ps(_mm256_loadu_ps(&values[lane]),
                                           _mm256_loadu_ps(&bounds[lane]), _CMP_GT_OQ);
        mask |= (uint32_t)_mm256_movemask_ps(above) << lane;
    }
#elif defined(SIMD_PATH) && defined(__aarch64__)
    uint32x4_t bits = vdupq_n_u32(0);
    for (size_t lane = 0; lane < RBG_LANES; lane += 4) {
        const uint32x4_t above = vcgtq_f32(vld1q_f32(&values[lane]), vld1q_f32(&bounds[lane]));
        bits = vorrq_u32(bits, vandq_u32(above, vld1q_u32(&lane_bit[lane])));
    }
    mask = vaddvq_u32(bits);
#else
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        mask |= lane_bit[lane] & -(uint32_t)(values[lane] > bounds[lane]);
    }
#endif
    return mask;
}

#endif
