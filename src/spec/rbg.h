/* Resource block groups, TS 36.213 7.1.6.1. In an RBG mask, bit g is RBG g. */
#ifndef SPEC_RBG_H
#define SPEC_RBG_H

#include "spec/bits.h"

/* Table 7.1.6.1-1. */
static inline uint32_t rbg_size(uint32_t cell_prbs)
{
    return 1U + (cell_prbs > 10) + (cell_prbs > 26) + (cell_prbs > 63);
}

static inline uint32_t rbg_count(uint32_t cell_prbs)
{
    return ceil_div(cell_prbs, rbg_size(cell_prbs));
}

static inline uint32_t rbg_first_prb(uint32_t cell_prbs, uint32_t rbg)
{
    return rbg * rbg_size(cell_prbs);
}

/* The last group may be short. */
static inline uint32_t rbg_prbs(uint32_t cell_prbs, uint32_t rbg)
{
    return min_u32(rbg_size(cell_prbs), cell_prbs - rbg_first_prb(cell_prbs, rbg));
}

static inline uint32_t rbg_mask_all(uint32_t cell_prbs)
{
    return (1U << rbg_count(cell_prbs)) - 1;
}

/* The PRBs in all groups of a mask. */
static inline uint32_t rbg_mask_prbs(uint32_t cell_prbs, uint32_t mask)
{
    const uint32_t size = rbg_size(cell_prbs);
    const uint32_t count = rbg_count(cell_prbs);
    const uint32_t missing = (mask >> (count - 1)) & 1 ? count * size - cell_prbs : 0;
    return count_bits(mask) * size - missing;
}

#endif
