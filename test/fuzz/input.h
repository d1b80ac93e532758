/* Takes values from a fuzzer's bytes. Past their end all is zero, which is the ordinary case. */
#ifndef TEST_FUZZ_INPUT_H
#define TEST_FUZZ_INPUT_H

#include "fuzz/fuzz.h"

typedef struct input {
    const uint8_t *bytes;
    size_t size;
} input;

static inline uint8_t take_byte(input *in)
{
    if (in->size == 0) {
        return 0;
    }
    in->size--;
    return *in->bytes++;
}

static inline uint64_t take_bytes(input *in, uint32_t count)
{
    uint64_t value = 0;
    for (uint32_t i = 0; i < count; i++) {
        value |= (uint64_t)take_byte(in) << 8 * i;
    }
    return value;
}

/* `bound` is at most 65536. */
static inline uint32_t take_below(input *in, uint32_t bound)
{
    return (uint32_t)take_bytes(in, bound > 256 ? 2 : 1) % bound;
}

static inline bool take_one_in(input *in, uint32_t count)
{
    return take_below(in, count) == count - 1;
}

/* Mostly below `bound`; otherwise anything, or next to a power of two of either sign. */
static inline uint64_t take_number(input *in, uint32_t bound)
{
    const uint32_t kind = take_byte(in);
    if (kind < 0xF0) {
        return bound > 0xF0 ? take_below(in, bound) : kind % bound;
    }
    if (kind == 0xFF) {
        return take_bytes(in, 8);
    }
    const uint64_t near = (UINT64_C(1) << take_below(in, 64)) + kind % 4 - 2;
    return kind & 4 ? 0 - near : near;
}

/* Overwrites a few bytes of a struct without pointers. Its bools then need MEND_BOOL(). */
static inline void take_damage(input *in, void *object, size_t size)
{
    for (uint32_t count = take_one_in(in, 4) ? 1 + take_below(in, 4) : 0; count > 0; count--) {
        const size_t width = (size_t)1 << take_below(in, 4);
        const size_t offset = take_below(in, size) / width * width;
        const uint64_t value = take_number(in, 34);
        for (size_t i = 0; i < width && offset + i < size; i++) {
            ((uint8_t *)object)[offset + i] = (uint8_t)(value >> 8 * i);
        }
    }
}

#define DAMAGE(in, object) take_damage(in, &(object), sizeof(object))

/* C has no bool but 0 and 1, so no caller could pass another. */
#define MEND_BOOL(member) (*(uint8_t *)&(member) &= 1)

#endif
