/* Reads a bit string field by field through a 64-bit window, and never past its last byte. */
#ifndef CSI_FORMAT_READER_H
#define CSI_FORMAT_READER_H

#include "ltecsi/base.h"

#include <string.h>

/* Converts between the machine's order and the order in which the first byte is the top one. */
static inline uint64_t big_endian_64(uint64_t word)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

static inline uint64_t load_4_bytes(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* Up to 8 bytes at the top of a word. Loads that overlap cover every length without a loop. */
static inline uint64_t load_window(const uint8_t *bytes, uint32_t n_bytes)
{
    if (n_bytes >= 8) {
        uint64_t word;
        memcpy(&word, bytes, sizeof word);
        return big_endian_64(word);
    }
    if (n_bytes >= 4) {
        return load_4_bytes(bytes) << 32 | load_4_bytes(bytes + n_bytes - 4) << (64 - 8 * n_bytes);
    }
    if (n_bytes == 0) {
        return 0;
    }
    return (uint64_t)bytes[0] << 56 | (uint64_t)bytes[n_bytes / 2] << (56 - 8 * (n_bytes / 2)) |
           (uint64_t)bytes[n_bytes - 1] << (64 - 8 * n_bytes);
}

/* The window that starts at this bit. Its last position % 8 bits are padding. */
static inline uint64_t window_at(ltecsi_bits bits, uint32_t position)
{
    const uint32_t byte = position / 8;
    return load_window(bits.bytes + byte, (bits.n_bits + 7) / 8 - byte) << position % 8;
}

/* Few reports need a second window, so that code is kept out of their decoder. */
static __attribute__((noinline, cold)) uint64_t later_window_at(ltecsi_bits bits, uint32_t position)
{
    return window_at(bits, position);
}

typedef struct bit_reader {
    ltecsi_bits bits;
    uint64_t window;    /* the next bit is at the top */
    uint32_t available; /* bits in the window */
    uint32_t end;       /* the position that follows the window */
} bit_reader;

static inline bit_reader reader_with(ltecsi_bits bits, uint32_t position, uint64_t window)
{
    const uint32_t available = 64 - position % 8;
    return (bit_reader){bits, window, available, position + available};
}

static inline bit_reader reader_at(ltecsi_bits bits, uint32_t position)
{
    return reader_with(bits, position, window_at(bits, position));
}

/* The next 0 to 32 bits, which the caller knows to lie within the string. */
static inline uint32_t reader_take(bit_reader *reader, uint32_t width)
{
    if (width > reader->available) {
        const uint32_t position = reader->end - reader->available;
        *reader = reader_with(reader->bits, position, later_window_at(reader->bits, position));
    }
    const uint32_t value = (uint32_t)(reader->window >> 1 >> (63 - width));
    reader->window <<= width;
    reader->available -= width;
    return value;
}

#endif
