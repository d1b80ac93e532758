/* The reader's half that turns one scalar into one field. */
#include "ltecsi/base.h"
#include "scenario/describe.h"
#include "scenario/reader.h"
#include "scenario/scalar.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

void reader_store_integer(void *field, size_t size, int64_t value)
{
    uint8_t byte = (uint8_t)value;
    uint16_t half = (uint16_t)value;
    uint32_t word = (uint32_t)value;
    const void *by_size[] = {[1] = &byte, [2] = &half, [4] = &word, [8] = &value};
    if (size <= sizeof value && by_size[size]) {
        memcpy(field, by_size[size], size);
    }
}

static uint32_t load_flags(const void *field, size_t size)
{
    if (size == sizeof(uint8_t)) {
        return *(const uint8_t *)field;
    }
    return size == sizeof(uint16_t) ? *(const uint16_t *)field : *(const uint32_t *)field;
}

static const char *kind_of(const node *value)
{
    if (value->kind == NODE_LIST) {
        return "a list";
    }
    return value->kind == NODE_MAPPING ? "a mapping" : "an empty value";
}

bool reader_refuse_value(option_reader *reader, const option *row, const node *value)
{
    char storage[512];
    text_buffer allowed = text_begin(storage, sizeof storage);
    describe_item(&allowed, row);
    if (node_is_scalar(value) && value->count > 0) {
        return option_fail(reader, value, NULL, "\"%.60s\" is not allowed; it takes %s",
                           value->text, storage);
    }
    return option_fail(reader, value, NULL, "%s is not allowed; it takes %s", kind_of(value),
                       storage);
}

const char *option_text(option_reader *reader, const node *value)
{
    if (!node_is_scalar(value)) {
        option_fail(reader, value, NULL, "%s is not allowed; it takes one value", kind_of(value));
        return NULL;
    }
    return value->text;
}

static bool parse_choice(const option *row, const char *text, int64_t *value)
{
    bool is_number = row->kind != OPTION_ENUM && scalar_integer(text, value);
    for (const option_choice *choice = row->choices; choice->name; choice++) {
        if (is_number ? *value == choice->value : node_same_name(text, choice->name)) {
            *value = choice->value;
            return true;
        }
    }
    return false;
}

/* Such as tm9 or tm9-v1020. */
static bool parse_enumerator(const option *row, const char *text, int64_t *value)
{
    if (!row->prefix || strncasecmp(text, row->prefix, strlen(row->prefix)) != 0) {
        return false;
    }
    const char *rest = text + strlen(row->prefix);
    char digits[16];
    snprintf(digits, sizeof digits, "%.*s", (int)strspn(rest, "0123456789"), rest);
    return node_same_name(rest, digits) && scalar_integer(digits, value);
}

static bool parse_integer(const option *row, const char *text, int64_t *value)
{
    if (row->choices) {
        return parse_choice(row, text, value);
    }
    return (scalar_integer(text, value) || parse_enumerator(row, text, value)) &&
           (double)*value >= row->min && (double)*value <= row->max;
}

static bool store_number(const option *row, const char *text, void *field)
{
    int64_t value;
    if (!parse_integer(row, text, &value)) {
        return false;
    }
    if (row->kind == OPTION_OPTIONAL) {
        *(ltecsi_optional *)field = (ltecsi_optional){true, (uint16_t)value};
    } else {
        reader_store_integer(field, row->field.size, value);
    }
    return true;
}

static bool store_real(const option *row, const char *text, void *field)
{
    double value;
    if (!scalar_real(text, &value) || value < row->min || value > row->max) {
        return false;
    }
    if (row->field.size == sizeof(float)) {
        *(float *)field = (float)value;
    } else {
        *(double *)field = value;
    }
    return true;
}

static bool store_truth(const option *row, const char *text, void *field)
{
    bool value;
    if (!scalar_bool(text, &value)) {
        return false;
    }
    uint32_t stored = value;
    if (row->kind == OPTION_FLAG) {
        stored = (load_flags(field, row->field.size) & ~row->mask) | (value ? row->mask : 0);
    }
    reader_store_integer(field, row->field.size, stored);
    return true;
}

static bool read_bits(option_reader *reader, const option *row, const node *value, void *field)
{
    uint8_t *bytes = reader_allocate(reader, scalar_bits_capacity(value->count), 1);
    if (!bytes) {
        return false;
    }
    uint32_t n_bits;
    const char *problem = scalar_bits(value->text, bytes, &n_bits);
    if (problem) {
        return option_fail(reader, value, NULL, "\"%.60s\" is not a bit string: %s", value->text,
                           problem);
    }
    if (n_bits < row->min) {
        return option_fail(reader, value, NULL, "has %u bits; it takes at least %g", n_bits,
                           row->min);
    }
    *(ltecsi_bits *)field = (ltecsi_bits){bytes, n_bits};
    return true;
}

bool reader_read_scalar(option_reader *reader, const option *row, const node *value, void *field)
{
    if (!node_is_scalar(value) || (node_is_blank(value) && row->kind != OPTION_TEXT)) {
        return reader_refuse_value(reader, row, value);
    }
    bool stored;
    switch (row->kind) {
    case OPTION_BITS:
        return read_bits(reader, row, value, field);
    case OPTION_TEXT:
        *(const char **)field = value->text;
        return true;
    case OPTION_BOOL:
    case OPTION_FLAG:
        stored = store_truth(row, value->text, field);
        break;
    case OPTION_REAL:
        stored = store_real(row, value->text, field);
        break;
    default:
        stored = store_number(row, value->text, field);
        break;
    }
    return stored || reader_refuse_value(reader, row, value);
}
