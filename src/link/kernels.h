/* The vector loops of link adaptation. */
#ifndef LINK_KERNELS_H
#define LINK_KERNELS_H

#include "link/bank.h"
#include "link/prospect.h"
#include "simd/lanes.h"
#include "simd/path.h"

/* How a UE's rate differs between RBGs: `wideband` plus each codeword's scaled differences. */
typedef struct rbg_rates {
    const int16_t *differences[LTECSI_MAX_CODEWORDS]; /* RBG_LANES each */
    float scales[LTECSI_MAX_CODEWORDS];
    float wideband, least, most;
} rbg_rates;

typedef struct link_kernels {
    bank_kernels bank;
    void (*rbg_bits)(const rbg_rates *rates, float bits[RBG_LANES]);
    /* See prospect_loops.h. */
    void (*improve)(const prospect *ahead, uint32_t first, prospect_choice *best);
} link_kernels;

extern const link_kernels link_kernels_portable, link_kernels_avx2, link_kernels_avx512,
    link_kernels_neon;

#endif
