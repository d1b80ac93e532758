/*
 * The vector work of a TTI, compiled once for each instruction set. The loops are written once, in
 * plain C with fixed lengths; each path adds only what a compiler does not find by itself. No path
 * fuses a multiply with an add or reorders a sum, so all give the same bits.
 */
#ifndef SIMD_PATH_H
#define SIMD_PATH_H

#include "ltecsi/enb.h"
#include "simd/bank.h"
#include "simd/market.h"

typedef struct simd_path {
    ltecsi_simd name;
    bank_kernels bank;
    market_kernels market;
} simd_path;

/* NULL if this build or this CPU lacks it. */
const simd_path *simd_find(ltecsi_simd name);

/* For simd_find() alone, since the others may not exist or not run. */
extern const simd_path simd_portable, simd_avx2, simd_avx512, simd_neon;

#endif
