#include "import/output.h"

#include "scenario/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    LINE_BYTES = 2 * FIELD_MAX_BITS
};

static void *grow(output *out, void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed <= *capacity) {
        return items;
    }
    void *larger = realloc(items, 2 * needed * item_size);
    if (!larger) {
        job_no_memory(out->job);
        return items;
    }
    *capacity = 2 * needed;
    return larger;
}

static void append(output *out, uint32_t frame, const text_buffer *line)
{
    if (out->size > (size_t)IMPORT_MAX_OUTPUT_MIB << 20) {
        job_fail(out->job, frame, "the scenario is larger than the limit of %d MiB",
                 IMPORT_MAX_OUTPUT_MIB);
    }
    if (out->job->failed) {
        return;
    }
    out->text = grow(out, out->text, &out->capacity, out->size + line->length + 2, 1);
    out->frames = grow(out, out->frames, &out->frames_capacity, out->n_lines + 1, sizeof frame);
    if (!out->job->failed) {
        memcpy(out->text + out->size, line->text, line->length);
        out->size += line->length;
        out->text[out->size++] = '\n';
        out->text[out->size] = '\0';
        out->frames[out->n_lines++] = frame;
    }
}

void output_line(output *out, uint32_t frame, const char *format, ...)
{
    char storage[LINE_BYTES];
    text_buffer line = text_begin(storage, sizeof storage);
    text_add(&line, "%*s", 2 * out->depth, out->starts_item ? "- " : "");
    out->starts_item = false;
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&line, format, arguments);
    va_end(arguments);
    if (frame > 0 && frame != out->frame) {
        text_add(&line, "  # frame %u", frame);
    }
    out->frame = frame;
    append(out, frame, &line);
}

void output_note(output *out, const char *format, ...)
{
    char raw[LINE_BYTES];
    text_buffer note = text_begin(raw, sizeof raw);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&note, format, arguments);
    va_end(arguments);

    char storage[LINE_BYTES];
    text_buffer line = text_begin(storage, sizeof storage);
    text_add(&line, "%*s# note: ", 2 * out->depth, "");
    text_add_printable(&line, raw);
    append(out, 0, &line);
    out->n_notes++;
}

void output_open(output *out, uint32_t frame, const char *key)
{
    output_line(out, frame, "%s:", key);
    out->depth++;
}

void output_open_item(output *out)
{
    out->depth++;
    out->starts_item = true;
}

void output_close(output *out)
{
    out->depth--;
    out->starts_item = false;
}

void output_text(output *out, const char *key, const char *text)
{
    char storage[LINE_BYTES - 64];
    text_buffer quoted = text_begin(storage, sizeof storage);
    while (*text) {
        uint32_t character;
        const size_t size = text_next(text, &character);
        const bool special = text_is_control(character) || character == 0xA0 ||
                             character == 0x2028 || character == 0x2029 || character == 0xFEFF ||
                             (character >= TEXT_REPLACEMENT && character <= 0xFFFF);
        if (special) {
            text_add(&quoted, "\\U%08X", character);
        } else {
            text_add(&quoted, "%s%.*s", strchr("\"\\", *text) ? "\\" : "", (int)size, text);
        }
        text += size;
    }
    if (quoted.length + 1 >= sizeof storage) {
        job_fail(out->job, 0, "the %s is too long", key);
    }
    output_line(out, 0, "%s: \"%s\"", key, storage);
}

void output_mbsfn(output *out, uint32_t frame, cell_mbsfn pattern)
{
    char bits[32] = "";
    for (int32_t i = 0; i < pattern.n_bits; i++) {
        bits[i] = pattern.allocation >> (pattern.n_bits - 1 - i) & 1 ? '1' : '0';
    }
    output_open_item(out);
    output_line(out, frame, "radioframeAllocationPeriod: %d", 1 << pattern.period);
    output_line(out, frame, "radioframeAllocationOffset: %d", pattern.offset);
    output_line(out, frame, "subframeAllocation: \"%s\"", bits);
    output_close(out);
}

field *output_take(field *value)
{
    if (value) {
        value->written = true;
    }
    return value;
}

void output_take_if_equal(field *value, const char *text)
{
    if (value && strcmp(value->text, text) == 0) {
        output_take(value);
    }
}

void output_integer(output *out, const char *key, field *value)
{
    if (output_take(value)) {
        output_line(out, value->frame, "%s: %d", key, field_integer(out->job, value, -99, 9999));
    }
}

void output_choice(output *out, uint32_t frame, const char *key, int32_t index,
                   const char *enumerators)
{
    for (; index > 0; index--) {
        enumerators += strcspn(enumerators, " ") + 1;
    }
    output_line(out, frame, "%s: %.*s", key, (int)strcspn(enumerators, " "), enumerators);
}

void output_enumerator(output *out, const char *key, field *value, const char *enumerators)
{
    int32_t last = 0;
    for (const char *next = enumerators; *next; next++) {
        last += *next == ' ';
    }
    if (output_take(value)) {
        output_choice(out, value->frame, key, field_integer(out->job, value, 0, last), enumerators);
    }
}

void output_bits(output *out, const char *key, field *value, uint32_t n_bits)
{
    if (output_take(value)) {
        char bits[FIELD_MAX_BITS + 1];
        field_bits(out->job, value, n_bits, bits);
        output_line(out, value->frame, "%s%s\"%s\"", key, *key ? ": " : "- ", bits);
    }
}

void output_sized_bits(output *out, const char *key, field *bits)
{
    static const struct {
        const char *names;
        uint32_t n_bits;
    } sizes[] = {
        {"n2TxAntenna-tm3", 2},
        {"n4TxAntenna-tm3|n2TxAntenna-tm5|n2TxAntenna-tm6", 4},
        {"n2TxAntenna-tm4|n2TxAntenna-tm8-r9", 6},
        {"n4TxAntenna-tm5|n4TxAntenna-tm6", 16},
        {"n4TxAntenna-tm8-r9", 32},
        {"n4TxAntenna-tm4", 64},
        {"csi-MeasSubframeSets-r12", 10},
        {"subframeConfig1-5-r10", 20},
        {"subframePatternFDD-r10", 40},
        {"subframeConfig6-r10", 60},
        {"subframeConfig0-r10", 70},
    };
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        if (field_is(bits, sizes[i].names)) {
            output_bits(out, key, bits, sizes[i].n_bits);
        }
    }
}

void output_if_present(output *out, const char *key, field *flag)
{
    if (output_take(flag)) {
        output_line(out, flag->frame, "%s: true", key);
    }
}

void output_if_true(output *out, const char *key, field *boolean)
{
    if (field_boolean(out->job, output_take(boolean))) {
        output_if_present(out, key, boolean);
    }
}

static field *mandatory(output *out, const field *parent, const char *key)
{
    char storage[64];
    text_buffer pattern = text_begin(storage, sizeof storage);
    text_add(&pattern, "%s~", key);
    return field_need(out->job, parent, storage);
}

void output_copy_integer(output *out, const field *parent, const char *key)
{
    output_integer(out, key, mandatory(out, parent, key));
}

void output_copy_enumerator(output *out, const field *parent, const char *key,
                            const char *enumerators)
{
    output_enumerator(out, key, mandatory(out, parent, key), enumerators);
}
