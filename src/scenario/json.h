/*
 * Writes JSON, one top-level value a line. It places the commas and escapes the text:
 *
 *     json out = {.file = stdout};
 *     json_begin_object(&out, NULL);
 *     json_real(&out, "first_tx_bler", 0.0987, 4);
 *     json_end_object(&out);
 *
 * `key` is NULL for the top-level value and for the items of an array.
 */
#ifndef SCENARIO_JSON_H
#define SCENARIO_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct json {
    FILE *file;
    bool in_html; /* within a script element, which a "<" could end */
    uint32_t depth;
    bool needs_comma;
} json;

void json_begin_object(json *out, const char *key);
void json_end_object(json *out);
void json_begin_array(json *out, const char *key);
void json_end_array(json *out);

void json_integer(json *out, const char *key, int64_t value);
void json_real(json *out, const char *key, double value, int decimals); /* null if not finite */
void json_bool(json *out, const char *key, bool value);
void json_text(json *out, const char *key, const char *text);       /* any bytes; null for NULL */
void json_literal(json *out, const char *key, const char *literal); /* already JSON */

#endif
