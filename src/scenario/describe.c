#include "scenario/describe.h"

#include "scenario/node.h"

#include <ctype.h>
#include <string.h>

const option *describe_find(const option_table *table, const char *key, size_t *offset)
{
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        if (row->kind == OPTION_INLINE) {
            const option *inner = describe_find(row->table, key, offset);
            if (inner) {
                *offset += row->field.offset;
                return inner;
            }
        } else if (node_same_name(key, row->name)) {
            return row;
        }
    }
    return NULL;
}

const char *describe_holder(const option_table *table, const char *key)
{
    const char *holder = NULL;
    for (size_t i = 0; i < table->n_options && !holder; i++) {
        const option *row = &table->options[i];
        size_t unused = 0;
        if (row->kind == OPTION_INLINE) {
            holder = describe_holder(row->table, key);
        } else if (row->table && describe_find(row->table, key, &unused)) {
            holder = row->name;
        }
    }
    return holder;
}

enum {
    LONGEST_NAME = 80,
    /* People leave letters out more often than they type wrong ones: "bandwidth" should find
     * dl-Bandwidth, and not some short key. */
    COST_OF_OMISSION = 1,
    COST_OF_WRONG_LETTER = 4
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Levenshtein's distance with the costs above, and no regard to letter case. */
static size_t edit_distance(const char *typed, const char *name)
{
    size_t length = strnlen(name, LONGEST_NAME);
    size_t costs[LONGEST_NAME + 1];
    for (size_t j = 0; j <= length; j++) {
        costs[j] = j * COST_OF_OMISSION;
    }
    for (size_t i = 0; typed[i] && i < LONGEST_NAME; i++) {
        size_t diagonal = costs[0];
        costs[0] += COST_OF_WRONG_LETTER;
        for (size_t j = 1; j <= length; j++) {
            bool same = tolower((unsigned char)typed[i]) == tolower((unsigned char)name[j - 1]);
            size_t replaced = diagonal + (same ? 0 : COST_OF_WRONG_LETTER);
            diagonal = costs[j];
            costs[j] = smaller(replaced, smaller(costs[j] + COST_OF_WRONG_LETTER,
                                                 costs[j - 1] + COST_OF_OMISSION));
        }
    }
    return costs[length];
}

const char *describe_nearest_key(const option_table *table, const char *key)
{
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        const char *name =
            row->kind == OPTION_INLINE ? describe_nearest_key(row->table, key) : row->name;
        size_t distance = name ? edit_distance(key, name) : SIZE_MAX;
        if (distance < least) {
            nearest = name;
            least = distance;
        }
    }
    return nearest;
}

static const char *separator(bool first, bool last)
{
    if (first) {
        return "";
    }
    return last ? " or " : ", ";
}

static void describe_choices(text_buffer *out, const option *row)
{
    for (const option_choice *choice = row->choices; choice->name; choice++) {
        text_add(out, "%s", separator(choice == row->choices, !choice[1].name));
        if (row->kind == OPTION_ENUM) {
            text_add(out, "%s", choice->name);
        } else {
            text_add(out, "%d", choice->value);
        }
    }
}

static void describe_number(text_buffer *out, const option *row)
{
    if (row->choices) {
        describe_choices(out, row);
    } else {
        text_add(out, "%s from %.16g to %.16g",
                 row->kind == OPTION_REAL ? "a number" : "an integer", row->min, row->max);
    }
    if (row->unit) {
        text_add(out, " %s", row->unit);
    }
    if (row->choices) {
        text_add(out, " (or %s and so on)", row->choices[0].name);
    } else if (row->prefix) {
        text_add(out, " (or %s%g and so on)", row->prefix, row->min);
    }
}

static void describe_group(text_buffer *out, const option_table *table)
{
    if (!table->one_of) {
        text_add(out, "a mapping");
        return;
    }
    text_add(out, "one of ");
    for (size_t i = 0; i < table->n_options; i++) {
        text_add(out, "%s%s", separator(i == 0, i + 1 == table->n_options), table->options[i].name);
    }
}

void describe_item(text_buffer *out, const option *row)
{
    if (row->allowed) {
        text_add(out, "%s", row->allowed);
        return;
    }
    switch (row->kind) {
    case OPTION_BOOL:
    case OPTION_FLAG:
        text_add(out, "true or false");
        break;
    case OPTION_INTEGER:
    case OPTION_OPTIONAL:
    case OPTION_REAL:
        describe_number(out, row);
        break;
    case OPTION_ENUM:
        describe_choices(out, row);
        break;
    case OPTION_BITS:
        text_add(out, "a bit string");
        break;
    case OPTION_GROUP:
    case OPTION_INLINE:
        describe_group(out, row->table);
        break;
    case OPTION_TEXT:
    case OPTION_CUSTOM:
        text_add(out, "text");
        break;
    }
}

void describe_value(text_buffer *out, const option *row)
{
    if (row->max_items > 0) {
        text_add(out, "a list of up to %u, each ", row->max_items);
    }
    describe_item(out, row);
}
