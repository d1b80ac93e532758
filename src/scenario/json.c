#include "scenario/json.h"

#include "scenario/text.h"

#include <inttypes.h>
#include <math.h>

static void write_string(const json *out, const char *text)
{
    FILE *file = out->file;
    fputc('"', file);
    while (*text) {
        uint32_t character;
        size_t size = text_next(text, &character);
        if (character == '"' || character == '\\') {
            fprintf(file, "\\%c", (int)character);
        } else if (character == TEXT_REPLACEMENT || text_is_control(character) ||
                   (out->in_html && character == '<')) {
            fprintf(file, "\\u%04" PRIx32, character);
        } else {
            fwrite(text, 1, size, file);
        }
        text += size;
    }
    fputc('"', file);
}

static void begin_value(json *out, const char *key)
{
    if (out->needs_comma) {
        fputc(',', out->file);
    }
    if (key) {
        write_string(out, key);
        fputc(':', out->file);
    }
}

static void end_value(json *out)
{
    out->needs_comma = out->depth > 0;
    if (out->depth == 0) {
        fputc('\n', out->file);
    }
}

static void begin_container(json *out, const char *key, char bracket)
{
    begin_value(out, key);
    fputc(bracket, out->file);
    out->depth++;
    out->needs_comma = false;
}

static void end_container(json *out, char bracket)
{
    fputc(bracket, out->file);
    out->depth--;
    end_value(out);
}

void json_begin_object(json *out, const char *key)
{
    begin_container(out, key, '{');
}

void json_end_object(json *out)
{
    end_container(out, '}');
}

void json_begin_array(json *out, const char *key)
{
    begin_container(out, key, '[');
}

void json_end_array(json *out)
{
    end_container(out, ']');
}

void json_literal(json *out, const char *key, const char *literal)
{
    begin_value(out, key);
    fputs(literal, out->file);
    end_value(out);
}

void json_integer(json *out, const char *key, int64_t value)
{
    begin_value(out, key);
    fprintf(out->file, "%" PRId64, value);
    end_value(out);
}

void json_real(json *out, const char *key, double value, int decimals)
{
    if (!isfinite(value)) {
        json_literal(out, key, "null");
        return;
    }
    begin_value(out, key);
    fprintf(out->file, "%.*f", decimals, value);
    end_value(out);
}

void json_bool(json *out, const char *key, bool value)
{
    json_literal(out, key, value ? "true" : "false");
}

void json_text(json *out, const char *key, const char *text)
{
    if (!text) {
        json_literal(out, key, "null");
        return;
    }
    begin_value(out, key);
    write_string(out, text);
    end_value(out);
}
