/* Plain C, for the baseline of any machine. */
#include "simd/bank_loops.h"
#include "simd/market_loops.h"
#include "simd/path.h"

static inline uint32_t mask_above(const float values[RBG_LANES], const float bounds[RBG_LANES])
{
    uint32_t mask = 0;
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        mask |= lane_bit[lane] & -(uint32_t)(values[lane] > bounds[lane]);
    }
    return mask;
}

const simd_path simd_portable = {LTECSI_SIMD_PORTABLE, BANK_KERNELS, MARKET_KERNELS};
