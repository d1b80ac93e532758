/* Writes the scenario's YAML, and remembers which frame each line comes from. */
#ifndef IMPORT_OUTPUT_H
#define IMPORT_OUTPUT_H

#include "import/cell.h"

typedef struct output {
    import_job *job;
    char *text;
    size_t size, capacity;
    uint32_t *frames; /* by line, from 0 */
    size_t n_lines, frames_capacity;
    uint32_t n_notes;
    int depth;
    bool starts_item;
    uint32_t frame; /* of the last line; a line from another frame says so in a comment */
} output;

/* `frame` is 0 for a line that no one frame tells. */
void output_line(output *out, uint32_t frame, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void output_note(output *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A mapping or a list under `key`, and an item of that list. output_close() ends either. */
void output_open(output *out, uint32_t frame, const char *key);
void output_open_item(output *out);
void output_close(output *out);

/* Users' text, in quotes. */
void output_text(output *out, const char *key, const char *text);

void output_mbsfn(output *out, uint32_t frame, cell_mbsfn pattern);

/* Marks a field as expressed in the scenario, and returns it. */
field *output_take(field *value);

/* Likewise, if it only repeats a value that is written. */
void output_take_if_equal(field *value, const char *text);

/* These write nothing for NULL, and mark the field. The enumerators are joined by spaces. Bits
 * with an empty key are an item of a list. */
void output_integer(output *out, const char *key, field *value);
void output_enumerator(output *out, const char *key, field *value, const char *enumerators);
void output_bits(output *out, const char *key, field *value, uint32_t n_bits);
void output_if_true(output *out, const char *key, field *boolean);
void output_if_present(output *out, const char *key, field *flag);

/* A BIT STRING of fixed size, which its name tells: TS 36.331 AntennaInfo, MeasSubframePattern. */
void output_sized_bits(output *out, const char *key, field *bits);

/* Writes the enumerator of an index, which the caller has checked. */
void output_choice(output *out, uint32_t frame, const char *key, int32_t index,
                   const char *enumerators);

/* Writes the child of that name, in any release, which must be there if the parent is. */
void output_copy_integer(output *out, const field *parent, const char *key);
void output_copy_enumerator(output *out, const field *parent, const char *key,
                            const char *enumerators);

#endif
