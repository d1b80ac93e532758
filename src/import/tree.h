/* Turns tshark's JSON of one RRC message into fields. */
#ifndef IMPORT_TREE_H
#define IMPORT_TREE_H

#include "import/field.h"
#include "import/json.h"

/* One for each packet. The caller frees `memory`, and the fields with it. */
typedef struct tree_reader {
    json_reader *json;
    arena memory;
    uint32_t n_fields;
} tree_reader;

bool tree_is_message(const char *key);

/* Reads the value of `key`, at whose start the JSON stands. It may be NULL after a failure. */
field *tree_read(tree_reader *self, const char *key);

/* Zeroed memory that lives as long as the fields, or NULL after a failure. */
void *tree_allocate(tree_reader *self, size_t size);

#endif
