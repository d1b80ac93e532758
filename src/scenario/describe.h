/* Looks into option tables, and puts them into words for errors, --help and the manual. */
#ifndef SCENARIO_DESCRIBE_H
#define SCENARIO_DESCRIBE_H

#include "scenario/option.h"
#include "scenario/text.h"

/* The row for a key, looking into inline tables too, or NULL. Adds their offsets to *offset. */
const option *describe_find(const option_table *table, const char *key, size_t *offset);

/* The table's key whose own mapping has this key, or NULL: a slip in the indentation. */
const char *describe_holder(const option_table *table, const char *key);

/* The table's key that is spelt most like this one; NULL if it has none. */
const char *describe_nearest_key(const option_table *table, const char *key);

/* What the key takes, such as "a list of up to 8, each 1, 2, 4 or 8". */
void describe_value(text_buffer *out, const option *row);

/* The same for one item of a list. */
void describe_item(text_buffer *out, const option *row);

#endif
