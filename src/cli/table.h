/*
 * Prints a table for people as its rows come, so that a long one needs no memory:
 *
 *     static const table_column columns[] = {{"RNTI", .width = 5}, {"name", .left = true}};
 *     table out = TABLE_BEGIN(columns);
 *     table_cell(&out, "%u", rnti);
 *     table_cell(&out, "%s", name);
 *
 * A row ends with its last cell. Control characters in a cell are shown as escapes.
 */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct table_column {
    const char *heading;
    size_t width; /* at least the heading's; a wider cell pushes the rest of its row along */
    bool left;    /* text is aligned left, and numbers right */
} table_column;

typedef struct table {
    const table_column *columns;
    size_t n_columns, next;
    size_t blanks; /* owed before the next text, so that no line ends in them */
} table;

/* Prints the headings on standard output. */
table table_begin(const table_column *columns, size_t n_columns);
#define TABLE_BEGIN(columns) table_begin(columns, sizeof(columns) / sizeof((columns)[0]))

void table_cell(table *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Leaves the cells before the last of this row empty. */
void table_skip_to_last(table *out);

#endif
