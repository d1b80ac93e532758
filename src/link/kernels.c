/* Compiled once for each instruction set: see simd/path.h. */
#include "link/kernels.h"

#include "link/bank_loops.h"
#include "link/prospect_loops.h"

static void rbg_bits(const rbg_rates *restrict rates, float bits[restrict RBG_LANES])
{
    const int16_t *first = rates->differences[0];
    const int16_t *second = rates->differences[1];
    for (size_t lane = 0; lane < RBG_LANES; lane++) {
        const float moved =
            rates->scales[0] * (float)first[lane] + rates->scales[1] * (float)second[lane];
        bits[lane] = clamp_f(rates->wideband + moved, rates->least, rates->most);
    }
}

const link_kernels SIMD_NAMED(link_kernels) = {BANK_KERNELS, rbg_bits, prospect_improve};
