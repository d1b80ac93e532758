#include "scenario/source.h"

#include "scenario/file_limits.h"
#include "scenario/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    NO_BREAK_SPACE = 0xA0,
    DOS_END_OF_FILE = 0x1A,
    LONGEST_UTF8 = 4,
    FIRST_CAPACITY = 64 * 1024
};

static const size_t max_size = (size_t)LIMIT_FILE_MIB << 20;

static bool refuse_size(const char *name, scenario_error *error)
{
    return scenario_error_set(error, name, 0, "the file is larger than the limit of %d MiB",
                              LIMIT_FILE_MIB);
}

static bool resize(source *text, size_t capacity)
{
    char *bytes = realloc(text->bytes, capacity + 1);
    if (bytes) {
        text->bytes = bytes;
    }
    return bytes != NULL;
}

static bool read_stream(FILE *file, const char *name, source *raw, scenario_error *error)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_size > (off_t)max_size) {
        return refuse_size(name, error);
    }
    for (size_t capacity = FIRST_CAPACITY;; capacity *= 2) {
        if (!resize(raw, capacity)) {
            return scenario_error_no_memory(error, name);
        }
        raw->size += fread(raw->bytes + raw->size, 1, capacity - raw->size, file);
        raw->bytes[raw->size] = '\0';
        if (ferror(file)) {
            return scenario_error_set(error, name, 0, "%s", strerror(errno));
        }
        if (raw->size < capacity) {
            return true;
        }
        if (capacity >= max_size) {
            return fgetc(file) == EOF || refuse_size(name, error);
        }
    }
}

static bool read_file(const char *path, const char *name, source *raw, scenario_error *error)
{
    *raw = (source){0};
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file) {
        return scenario_error_set(error, name, 0, "%s", strerror(errno));
    }
    bool done = read_stream(file, name, raw, error);
    if (file != stdin) {
        fclose(file);
    }
    if (!done) {
        free(raw->bytes);
        *raw = (source){0};
    }
    return done;
}

typedef struct decoder {
    const uint8_t *next, *end;
    size_t unit_bytes;
    bool big_endian;
} decoder;

/* YAML 1.2, 5.2: a file starts with a byte-order mark or an ASCII character. */
static decoder detect_encoding(const uint8_t *bytes, size_t size)
{
    decoder in = {bytes, bytes + size, 1, false};
    if (size >= 4 && bytes[0] == 0 && bytes[1] == 0) {
        in.unit_bytes = 4;
        in.big_endian = true;
    } else if (size >= 4 && bytes[2] == 0 && bytes[3] == 0) {
        in.unit_bytes = 4;
    } else if (size >= 2 && (bytes[0] == 0 || (bytes[0] == 0xFE && bytes[1] == 0xFF))) {
        in.unit_bytes = 2;
        in.big_endian = true;
    } else if (size >= 2 && (bytes[1] == 0 || (bytes[0] == 0xFF && bytes[1] == 0xFE))) {
        in.unit_bytes = 2;
    }
    return in;
}

static uint32_t next_unit(decoder *in)
{
    if ((size_t)(in->end - in->next) < in->unit_bytes) {
        in->next = in->end;
        return TEXT_REPLACEMENT;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < in->unit_bytes; i++) {
        unit = unit << 8 | in->next[in->big_endian ? i : in->unit_bytes - 1 - i];
    }
    in->next += in->unit_bytes;
    return unit;
}

static uint32_t next_wide(decoder *in)
{
    uint32_t character = next_unit(in);
    if (character >> 10 == 0xD800 >> 10) {
        decoder ahead = *in;
        uint32_t low = next_unit(&ahead);
        if (low >> 10 == 0xDC00 >> 10) {
            *in = ahead;
            return 0x10000 + ((character & 0x3FF) << 10) + (low & 0x3FF);
        }
    }
    bool surrogate = character >> 11 == 0xD800 >> 11;
    return surrogate || character > 0x10FFFF ? TEXT_REPLACEMENT : character;
}

static uint32_t next_character(decoder *in)
{
    if (in->unit_bytes > 1) {
        return next_wide(in);
    }
    if (*in->next < 0x80) {
        return *in->next++;
    }
    char window[LONGEST_UTF8 + 1] = {0};
    size_t left = (size_t)(in->end - in->next);
    memcpy(window, in->next, left < LONGEST_UTF8 ? left : LONGEST_UTF8);
    uint32_t character;
    in->next += text_next(window, &character);
    return character;
}

static void append_utf8(source *text, uint32_t character)
{
    static const uint8_t lead_of_size[] = {[1] = 0, [2] = 0xC0, [3] = 0xE0, [4] = 0xF0};
    size_t size = 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    uint8_t *out = (uint8_t *)text->bytes + text->size;
    for (size_t i = size - 1; i > 0; i--, character >>= 6) {
        out[i] = (uint8_t)(0x80 | (character & 0x3F));
    }
    out[0] = (uint8_t)(lead_of_size[size] | character);
    text->size += size;
}

/* Besides invalid bytes: two bytes of a code page can by chance spell one of these in UTF-8. */
static bool is_legacy(uint32_t character)
{
    return (character >= 0x80 && character <= 0x9F) ||
           (character >= TEXT_REPLACEMENT && character <= 0xFFFF);
}

static bool is_binary(uint32_t character)
{
    bool layout = character == '\t' || character == '\n' || character == '\r';
    return (character < 0x20 && !layout) || character == 0x7F;
}

/* Text that was copied from a web page has no-break spaces where YAML needs plain ones. */
static bool space_is_syntax(const source *text)
{
    return text->size == 0 || strchr("\n\r :-,[{", text->bytes[text->size - 1]);
}

static bool transcode(decoder *in, const char *name, source *decoded, scenario_error *error)
{
    size_t capacity = (size_t)(in->end - in->next) / in->unit_bytes + LONGEST_UTF8;
    if (!resize(decoded, capacity)) {
        return scenario_error_no_memory(error, name);
    }
    for (uint32_t line = 1; in->next < in->end;) {
        uint32_t character = next_character(in);
        if (character == BYTE_ORDER_MARK || (character == DOS_END_OF_FILE && in->next == in->end)) {
            continue;
        }
        if (is_binary(character)) {
            return scenario_error_set(error, name, line,
                                      "control character 0x%02x; is this a text file?", character);
        }
        if (is_legacy(character)) {
            character = TEXT_REPLACEMENT;
            decoded->has_legacy_bytes = true;
        }
        if (character == NO_BREAK_SPACE && space_is_syntax(decoded)) {
            character = ' ';
        }
        if (decoded->size + LONGEST_UTF8 > capacity) {
            capacity += capacity / 4 + LONGEST_UTF8;
            if (!resize(decoded, capacity)) {
                return scenario_error_no_memory(error, name);
            }
        }
        append_utf8(decoded, character);
        line += character == '\n';
    }
    decoded->bytes[decoded->size] = '\0';
    return true;
}

bool source_decode(const char *name, const char *bytes, size_t size, source *decoded,
                   scenario_error *error)
{
    *decoded = (source){0};
    if (size > max_size) {
        return refuse_size(name, error);
    }
    decoder in = detect_encoding((const uint8_t *)bytes, size);
    bool done = transcode(&in, name, decoded, error);
    if (!done) {
        free(decoded->bytes);
        *decoded = (source){0};
    }
    return done;
}

bool source_load(const char *path, const char *name, source *decoded, scenario_error *error)
{
    source raw;
    *decoded = (source){0};
    const bool done = read_file(path, name, &raw, error) &&
                      source_decode(name, raw.bytes, raw.size, decoded, error);
    free(raw.bytes);
    return done;
}
