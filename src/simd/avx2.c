/* 8 lanes at a time. mk/simd.mk gives this file its compiler flags. */
#include "simd/path.h"

#if defined(__x86_64__)

#include "simd/bank_loops.h"
#include "simd/market_loops.h"

#include <immintrin.h>

static inline uint32_t mask_above(const float values[RBG_LANES], const float bounds[RBG_LANES])
{
    uint32_t mask = 0;
    for (size_t lane = 0; lane < RBG_LANES; lane += 8) {
        const __m256 above = _mm256_cmp_ps(_mm256_loadu_ps(&values[lane]),
                                           _mm256_loadu_ps(&bounds[lane]), _CMP_GT_OQ);
        mask |= (uint32_t)_mm256_movemask_ps(above) << lane;
    }
    return mask;
}

const simd_path simd_avx2 = {LTECSI_SIMD_AVX2, BANK_KERNELS, MARKET_KERNELS};

#endif
