/* Fills a struct from a mapping, as an option table describes. */
#ifndef SCENARIO_READER_H
#define SCENARIO_READER_H

#include "scenario/document.h"
#include "scenario/option.h"

enum {
    READER_MAX_STEPS = 32 /* more than the tables nest */
};

/* A key, or without one an index into a list. */
typedef struct reader_step {
    const char *key;
    uint32_t index;
} reader_step;

struct option_reader {
    const char *file; /* NULL for a command line, whose keys are shown as --key */
    arena *memory;
    scenario_error *error;
    const node *root; /* for a key that refers to another part of the file */
    bool partial;     /* only a part of the keys is there, so none is required */
    reader_step path[READER_MAX_STEPS];
    uint32_t n_steps;
};

option_reader reader_for(document *file, scenario_error *error);

/* Sets the presets in a zeroed struct, and then what the mapping gives. */
bool reader_read(option_reader *reader, const option_table *table, const node *mapping,
                 void *target);

/* Checks the keys that a mapping gives, as if it were only a part of the whole. */
bool reader_check_part(option_reader *reader, const option_table *table, const node *mapping,
                       void *scratch);

/* Reads a value of any kind but a list of them, a group or an inline table. */
bool reader_read_scalar(option_reader *reader, const option *row, const node *value, void *field);

/* Extend and shorten the path that messages show. */
void reader_enter(option_reader *reader, const char *key);
void reader_enter_item(option_reader *reader, uint32_t index);
void reader_leave(option_reader *reader);

/* A zeroed array that lives as long as what was read, or NULL after setting the error. */
void *reader_allocate(option_reader *reader, size_t count, size_t size);

/* Refuses a value by saying what the option takes. Returns false. */
bool reader_refuse_value(option_reader *reader, const option *row, const node *value);

/* Does nothing for a size of 0, which is how a key is checked but not kept. */
void reader_store_integer(void *field, size_t size, int64_t value);

#endif
