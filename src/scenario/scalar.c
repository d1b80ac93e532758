#include "scenario/scalar.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool scalar_bool(const char *text, bool *value)
{
    static const char *const words[][2] = {
        {"false", "true"}, {"no", "yes"}, {"off", "on"}, {"0", "1"}, {"release", "setup"}};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        if (strcasecmp(text, words[i][0]) == 0 || strcasecmp(text, words[i][1]) == 0) {
            *value = strcasecmp(text, words[i][1]) == 0;
            return true;
        }
    }
    return false;
}

/* -1 for anything but a digit of this base. */
static int digit_value(char letter, int base)
{
    int lower = tolower((unsigned char)letter);
    int value = isdigit(lower) ? lower - '0' : lower - 'a' + 10;
    return isxdigit(lower) && value < base ? value : -1;
}

bool scalar_integer(const char *text, int64_t *value)
{
    bool negative = *text == '-';
    text += negative || *text == '+';
    int base = strncasecmp(text, "0x", 2) == 0 ? 16 : 10;
    text += base == 16 ? 2 : 0;
    if (digit_value(*text, base) < 0) {
        return false;
    }
    int64_t magnitude = 0;
    for (; *text == '_' || digit_value(*text, base) >= 0; text++) {
        if (magnitude > INT64_MAX / base - 1) {
            return false;
        }
        magnitude = *text == '_' ? magnitude : magnitude * base + digit_value(*text, base);
    }
    *value = negative ? -magnitude : magnitude;
    /* Not 5.000, which is five thousand in much of the world. */
    return !*text || strcmp(text, ".0") == 0 || strcmp(text, ".00") == 0;
}

bool scalar_real(const char *text, double *value)
{
    /* An adapter reads its policy inside a host, whose locale may have a decimal comma. */
    locale_t plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    if (!plain) {
        return false;
    }
    locale_t previous = uselocale(plain);
    char *end;
    *value = strtod(text, &end);
    uselocale(previous);
    freelocale(plain);
    return end != text && !*end && isfinite(*value);
}

size_t scalar_bits_capacity(size_t length)
{
    return length / 2 + 1;
}

typedef struct digit_run {
    const char *begin, *end;
    uint32_t bits_per_digit;
    const char *width; /* what follows the slash, or NULL */
} digit_run;

static digit_run find_digits(const char *text)
{
    size_t length = strlen(text);
    digit_run run = {text, text + length, 1, NULL};
    if (strncasecmp(text, "0x", 2) == 0) {
        const char *slash = strchr(text, '/');
        return (digit_run){text + 2, slash ? slash : run.end, 4, slash ? slash + 1 : NULL};
    }
    if (strncasecmp(text, "0b", 2) == 0) {
        run.begin += 2;
    } else if (length >= 3 && text[0] == '\'' && run.end[-2] == '\'' &&
               strchr("BbHh", run.end[-1])) {
        return (digit_run){text + 1, run.end - 2, strchr("Hh", run.end[-1]) ? 4 : 1, NULL};
    }
    return run;
}

static bool groups_digits(char letter)
{
    return letter == '_' || isspace((unsigned char)letter);
}

static bool count_bits(const digit_run *run, uint32_t *count)
{
    *count = 0;
    for (const char *at = run->begin; at < run->end; at++) {
        if (digit_value(*at, 1 << run->bits_per_digit) >= 0) {
            *count += run->bits_per_digit;
        } else if (!groups_digits(*at)) {
            return false;
        }
    }
    return true;
}

const char *scalar_bits(const char *text, uint8_t *bytes, uint32_t *n_bits)
{
    digit_run run = find_digits(text);
    uint32_t written;
    if (!count_bits(&run, &written)) {
        return "write bits as 0101, or in hexadecimal as 0x3F or 0x3F/6";
    }
    int64_t width = written;
    if (run.width && (!scalar_integer(run.width, &width) || width < 0 || width > written)) {
        return "the width after the slash must be at most four bits for each digit";
    }
    int64_t position = width - written;
    for (const char *at = run.begin; at < run.end; at++) {
        for (uint32_t bit = run.bits_per_digit; bit > 0 && !groups_digits(*at); bit--, position++) {
            if (!((uint32_t)digit_value(*at, 16) >> (bit - 1) & 1)) {
                continue;
            }
            if (position < 0) {
                return "the number does not fit in its width; padding goes on the left";
            }
            bytes[position / 8] |= (uint8_t)(0x80 >> position % 8);
        }
    }
    *n_bits = (uint32_t)width;
    return NULL;
}
