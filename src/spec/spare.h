/* The room to grow at the end of a public struct, which must be zero: see ltecsi/base.h. */
#ifndef SPEC_SPARE_H
#define SPEC_SPARE_H

#include "ltecsi/base.h"

#include <string.h>

static inline bool spare_words_are_zero(const void *spare, size_t size)
{
    uint32_t set = 0;
    for (size_t offset = 0; offset + sizeof set <= size; offset += sizeof set) {
        uint32_t word;
        memcpy(&word, (const char *)spare + offset, sizeof word);
        set |= word;
    }
    for (size_t offset = size - size % sizeof set; offset < size; offset++) {
        set |= ((const uint8_t *)spare)[offset];
    }
    return set == 0;
}

#define SPARE_IS_ZERO(object) spare_words_are_zero((object)->spare, sizeof((object)->spare))

#endif
