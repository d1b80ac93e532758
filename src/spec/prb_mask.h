/* Sets of PRBs. Bit p % 64 of word p / 64 is PRB p, as in the public API. */
#ifndef SPEC_PRB_MASK_H
#define SPEC_PRB_MASK_H

#include "spec/rbg.h"

typedef struct prb_mask {
    uint64_t words[2];
} prb_mask;

static inline prb_mask prb_mask_or(prb_mask a, prb_mask b)
{
    return (prb_mask){{a.words[0] | b.words[0], a.words[1] | b.words[1]}};
}

static inline prb_mask prb_mask_and(prb_mask a, prb_mask b)
{
    return (prb_mask){{a.words[0] & b.words[0], a.words[1] & b.words[1]}};
}

static inline prb_mask prb_mask_and_not(prb_mask a, prb_mask b)
{
    return (prb_mask){{a.words[0] & ~b.words[0], a.words[1] & ~b.words[1]}};
}

static inline bool prb_mask_is_empty(prb_mask mask)
{
    return !(mask.words[0] | mask.words[1]);
}

static inline bool prb_mask_has(prb_mask mask, uint32_t prb)
{
    return (prb < 64 ? mask.words[0] : mask.words[1]) >> (prb % 64) & 1;
}

/* Whether every PRB of `part` is in `whole`. */
static inline bool prb_mask_contains(prb_mask whole, prb_mask part)
{
    return prb_mask_is_empty(prb_mask_and_not(part, whole));
}

static inline prb_mask prb_mask_one(uint32_t prb)
{
    const uint64_t bit = 1ULL << (prb % 64);
    return prb < 64 ? (prb_mask){{bit, 0}} : (prb_mask){{0, bit}};
}

/* PRBs 0 to end - 1, for an `end` below 128. */
static inline prb_mask prb_mask_below(uint32_t end)
{
    const uint64_t bits = (1ULL << (end % 64)) - 1;
    return end < 64 ? (prb_mask){{bits, 0}} : (prb_mask){{UINT64_MAX, bits}};
}

static inline prb_mask prb_mask_run(uint32_t first, uint32_t count)
{
    return prb_mask_and_not(prb_mask_below(first + count), prb_mask_below(first));
}

/* Counts both words at once, because the builtin is a call into libgcc on a baseline x86-64. */
static inline uint32_t prb_mask_count(prb_mask mask)
{
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < 2; i++) {
        const uint64_t pairs = mask.words[i] - (mask.words[i] >> 1 & 0x5555555555555555);
        const uint64_t nibbles = (pairs & 0x3333333333333333) + (pairs >> 2 & 0x3333333333333333);
        bytes += (nibbles + (nibbles >> 4)) & 0x0F0F0F0F0F0F0F0F;
    }
    return (uint32_t)(bytes * 0x0101010101010101 >> 56);
}

/* The mask must not be empty. */
static inline uint32_t prb_mask_lowest(prb_mask mask)
{
    return mask.words[0] ? (uint32_t)__builtin_ctzll(mask.words[0])
                         : 64 + (uint32_t)__builtin_ctzll(mask.words[1]);
}

static inline prb_mask prb_mask_without_lowest(prb_mask mask)
{
    const uint64_t low = mask.words[0];
    const uint64_t high = mask.words[1];
    return (prb_mask){{low & (low - 1), low ? high : high & (high - 1)}};
}

/* The PRBs of one RBG, which never lies across the two words. */
static inline prb_mask prb_mask_of_rbg(uint32_t cell_prbs, uint32_t rbg)
{
    const uint32_t first = rbg_first_prb(cell_prbs, rbg);
    const uint64_t bits = ((1ULL << rbg_prbs(cell_prbs, rbg)) - 1) << (first % 64);
    return first < 64 ? (prb_mask){{bits, 0}} : (prb_mask){{0, bits}};
}

/* The PRBs of a set of the cell's RBGs. It takes a step for each run of neighbouring RBGs. */
static inline prb_mask prb_mask_of_rbgs(uint32_t cell_prbs, uint32_t rbgs)
{
    prb_mask mask = {{0}};
    /* Each edge of a run switches all the PRBs below it, on or off. */
    for (uint32_t edges = rbgs ^ rbgs << 1; edges; edges &= edges - 1) {
        const uint32_t edge = rbg_first_prb(cell_prbs, (uint32_t)__builtin_ctz(edges));
        const prb_mask below = prb_mask_below(min_u32(edge, cell_prbs));
        mask.words[0] ^= below.words[0];
        mask.words[1] ^= below.words[1];
    }
    return mask;
}

/* The RBGs that hold at least one PRB of the mask, which must lie within the cell. */
static inline uint32_t prb_mask_touched_rbgs(uint32_t cell_prbs, prb_mask mask)
{
    uint32_t rbgs = 0;
    while (!prb_mask_is_empty(mask)) {
        const uint32_t rbg = prb_mask_lowest(mask) / rbg_size(cell_prbs);
        rbgs |= 1U << rbg;
        mask = prb_mask_and_not(mask, prb_mask_below(rbg_first_prb(cell_prbs, rbg + 1)));
    }
    return rbgs;
}

#endif
