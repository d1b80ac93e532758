/* 16 lanes at a time, and 32 registers for the bank. mk/simd.mk gives this file its flags. */
#include "simd/path.h"

#if defined(__x86_64__)

#include "simd/bank_loops.h"
#include "simd/market_loops.h"

#include <immintrin.h>

static inline uint32_t mask_above(const float values[RBG_LANES], const float bounds[RBG_LANES])
{
    uint32_t mask = 0;
    for (size_t lane = 0; lane < RBG_LANES; lane += 16) {
        const uint32_t above = _mm512_cmp_ps_mask(_mm512_loadu_ps(&values[lane]),
                                                  _mm512_loadu_ps(&bounds[lane]), _CMP_GT_OQ);
        mask |= above << lane;
    }
    return mask;
}

const simd_path simd_avx512 = {LTECSI_SIMD_AVX512, BANK_KERNELS, MARKET_KERNELS};

#endif
