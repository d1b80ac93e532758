/* Small arithmetic that the standard's formulas use throughout. */
#ifndef SPEC_BITS_H
#define SPEC_BITS_H

#include "ltecsi/base.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline uint32_t min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max_u32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* In a configuration, 0 stands for the default. */
static inline uint8_t or_default(uint8_t value, uint8_t fallback)
{
    return value != 0 ? value : fallback;
}

static inline uint32_t ceil_div(uint32_t dividend, uint32_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

/* The bits that tell `count` values apart. */
static inline uint32_t ceil_log2(uint32_t count)
{
    return count <= 1 ? 0 : 32 - (uint32_t)__builtin_clz(count - 1);
}

/* The member of a set that has `n` below it, as a mask of its one bit; 0 if there is none. */
static inline uint32_t nth_member(uint32_t members, uint32_t n)
{
    for (; n > 0; n--) {
        members &= members - 1;
    }
    return members & -members;
}

/* That `n`, for the mask of one member. */
static inline uint32_t members_below(uint32_t members, uint32_t member)
{
    return (uint32_t)__builtin_popcount(members & (member - 1));
}

/* Inline, because the builtin is a call into libgcc on a baseline x86-64. */
static inline uint32_t count_bits(uint32_t bits)
{
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

/* Bit `position` of a string, counted from the first (leftmost). */
static inline bool bit_at(ltecsi_bits bits, uint32_t position)
{
    return (bits.bytes[position / 8] >> (7 - position % 8)) & 1;
}

/* A size that keeps what follows it in a block of memory aligned for any of the library's types, of
 * which none is wider than 64 bits. */
static inline size_t aligned_size(size_t size)
{
    const size_t alignment = sizeof(uint64_t);
    return (size + alignment - 1) / alignment * alignment;
}

/* Takes `size` bytes from the front of a block, and moves `*block` past them. */
static inline void *carve(void **block, size_t size)
{
    char *start = *block;
    *block = start + aligned_size(size);
    return start;
}

#endif
