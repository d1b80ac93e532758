/* Numbers, truth values and bit strings, in the spellings that people use. */
#ifndef SCENARIO_SCALAR_H
#define SCENARIO_SCALAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* true, yes, on, 1, ASN.1's setup, and their opposites, in any letter case. */
bool scalar_bool(const char *text, bool *value);

/* Decimal, also with leading zeros or a fraction of zero, or hexadecimal after 0x. */
bool scalar_integer(const char *text, int64_t *value);

/* A finite number with a decimal point, whatever the locale. */
bool scalar_real(const char *text, double *value);

/* How many bytes scalar_bits() may write for text of this length. */
size_t scalar_bits_capacity(size_t length);

/*
 * Bits as 0101, '0101'B or 0b0101; or four to a digit as 0x3F or '3F'H; or as 0x3F/6, a number and
 * its width. Spaces and underscores may group the digits. `bytes` must be zeroed.
 * Returns NULL, or what is wrong.
 */
const char *scalar_bits(const char *text, uint8_t *bytes, uint32_t *n_bits);

#endif
