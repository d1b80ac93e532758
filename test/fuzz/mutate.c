#include "fuzz/mutate.h"

#include "support/suite.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    KEPT_PARTS = 1024,
    LONGEST_PART = 2048
};

typedef struct span {
    size_t start, end;
} span;

/* Parts of earlier inputs, through which one input gets the fields of another. */
static struct kept_part {
    char text[LONGEST_PART];
    size_t size;
} kept[KEPT_PARTS];

static uint32_t below(mutant *subject, size_t bound)
{
    return random_below(&subject->random, (uint32_t)bound);
}

static bool replace(mutant *subject, span old, const char *text, size_t size)
{
    const size_t new_size = subject->size - (old.end - old.start) + size;
    if (new_size > subject->capacity || (size == 0 && old.start == old.end)) {
        return false;
    }
    memmove(subject->text + old.start + size, subject->text + old.end, subject->size - old.end);
    memcpy(subject->text + old.start, text, size);
    subject->size = new_size;
    return true;
}

static bool is_digit_at(const mutant *subject, size_t at)
{
    return at < subject->size && isdigit((unsigned char)subject->text[at]);
}

/* Not the number that ends a name, such as the 10 of csi_RS_r10. */
static bool change_number(mutant *subject)
{
    span digits = {1 + below(subject, subject->size), 0};
    while (digits.start < subject->size &&
           !(is_digit_at(subject, digits.start) &&
             !isalnum((unsigned char)subject->text[digits.start - 1]))) {
        digits.start++;
    }
    for (digits.end = digits.start; is_digit_at(subject, digits.end);) {
        digits.end++;
    }
    static const uint32_t bounds[] = {2, 4, 12, 40, 400, 2000};
    const uint32_t kind = below(subject, 8);
    const long long edge = (1LL << below(subject, 63)) - below(subject, 2);
    const long long number = kind < 6 ? below(subject, bounds[kind]) : kind == 6 ? edge : -edge;
    char text[24];
    return digits.end > digits.start &&
           replace(subject, digits, text, (size_t)snprintf(text, sizeof text, "%lld", number));
}

/* Up to the comma or the bracket that ends it, or else the end of its line. */
static size_t end_of_value(const mutant *subject, size_t at)
{
    for (int depth = 0; at < subject->size; at++) {
        const char letter = subject->text[at];
        depth += (letter == '{' || letter == '[') - (letter == '}' || letter == ']');
        if (depth < 0 || (depth == 0 && (letter == ',' || letter == '\n'))) {
            break;
        }
    }
    return at;
}

static bool is_in_key(char letter)
{
    return isalnum((unsigned char)letter) || (letter && strchr("\"._-", letter));
}

static span pick_part(mutant *subject)
{
    const size_t from = below(subject, subject->size);
    const char *colon = memchr(subject->text + from, ':', subject->size - from);
    size_t start = colon ? (size_t)(colon - subject->text) : subject->size;
    const size_t end = end_of_value(subject, start);
    while (start > 0 && is_in_key(subject->text[start - 1])) {
        start--;
    }
    return (span){start, end};
}

static void keep(mutant *subject, struct kept_part *place, span part)
{
    if (part.end - part.start <= sizeof place->text) {
        place->size = part.end - part.start;
        memcpy(place->text, subject->text + part.start, place->size);
    }
}

/* A comma, or in a YAML block the line break and indentation of the part at `start`. */
static bool separate(mutant *subject, size_t start, bool in_blocks)
{
    char separator[64] = "\n";
    size_t size = 1;
    while (size < sizeof separator && size <= start &&
           (subject->text[start - size] == ' ' || subject->text[start - size] == '-')) {
        separator[size++] = ' ';
    }
    const bool own_line = in_blocks && (size > start || subject->text[start - size] == '\n');
    return replace(subject, (span){start, start}, own_line ? separator : ",", own_line ? size : 1);
}

static bool mutate(mutant *subject, bool in_blocks)
{
    if (subject->size == 0) {
        return false;
    }
    keep(subject, &kept[below(subject, KEPT_PARTS)], pick_part(subject));
    struct kept_part *other = &kept[below(subject, KEPT_PARTS)];
    span part = pick_part(subject);
    switch (below(subject, 8)) {
    case 0:
        part.end += part.end < subject->size && subject->text[part.end] == ',';
        return replace(subject, part, "", 0);
    case 1:
        return replace(subject, part, other->text, other->size);
    case 2:
        keep(subject, other, part);
        /* fall through */
    case 3:
        if (!separate(subject, part.start, in_blocks)) {
            return false;
        }
        (void)replace(subject, (span){part.start, part.start}, other->text, other->size);
        return true;
    default:
        return change_number(subject);
    }
}

bool mutate_json(mutant *subject)
{
    return mutate(subject, false);
}

bool mutate_yaml(mutant *subject)
{
    return mutate(subject, true);
}
