/* 4 lanes at a time, on any 64-bit ARM. */
#include "simd/path.h"

#if defined(__aarch64__)

#include "simd/bank_loops.h"
#include "simd/market_loops.h"

#include <arm_neon.h>

static inline uint32_t mask_above(const float values[RBG_LANES], const float bounds[RBG_LANES])
{
    uint32x4_t bits = vdupq_n_u32(0);
    for (size_t lane = 0; lane < RBG_LANES; lane += 4) {
        const uint32x4_t above = vcgtq_f32(vld1q_f32(&values[lane]), vld1q_f32(&bounds[lane]));
        bits = vorrq_u32(bits, vandq_u32(above, vld1q_u32(&lane_bit[lane])));
    }
    return vaddvq_u32(bits);
}

const simd_path simd_neon = {LTECSI_SIMD_NEON, BANK_KERNELS, MARKET_KERNELS};

#endif
