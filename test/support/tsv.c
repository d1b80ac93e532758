#include "support/tsv.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_COLUMNS = 128
};

typedef struct row {
    char *text;
    size_t capacity;
    char *cells[MAX_COLUMNS];
    int n_cells;
} row;

struct tsv {
    FILE *file;
    char path[1024];
    char separator;
    int line, n_rows;
    row header, current;
};

static void split(row *into, char separator)
{
    into->text[strcspn(into->text, "\r\n")] = '\0';
    into->n_cells = 0;
    for (char *cell = into->text; cell && into->n_cells < MAX_COLUMNS;) {
        into->cells[into->n_cells++] = cell;
        cell = strchr(cell, separator);
        if (cell) {
            *cell++ = '\0';
        }
    }
}

static bool read_row(tsv *table, row *into)
{
    while (getline(&into->text, &into->capacity, table->file) > 0) {
        table->line++;
        if (!strchr("#\r\n", into->text[0])) {
            split(into, table->separator);
            return true;
        }
    }
    return false;
}

tsv *tsv_open(const char *path_in_shared)
{
    const char *folder = getenv("SHARED");
    tsv *table = calloc(1, sizeof *table);
    ck_assert_ptr_nonnull(table);
    snprintf(table->path, sizeof table->path, "%s/%s", folder ? folder : "../shared",
             path_in_shared);
    table->separator = strstr(path_in_shared, ".csv") ? ',' : '\t';
    table->file = fopen(table->path, "r");
    ck_assert_msg(table->file, "cannot open %s; set SHARED to the data folder", table->path);
    ck_assert_msg(read_row(table, &table->header), "%s has no header", table->path);
    return table;
}

bool tsv_next(tsv *table)
{
    if (!read_row(table, &table->current)) {
        return false;
    }
    ck_assert_msg(table->current.n_cells == table->header.n_cells, "%s:%d has %d cells, not %d",
                  table->path, table->line, table->current.n_cells, table->header.n_cells);
    table->n_rows++;
    return true;
}

void tsv_close(tsv *table)
{
    ck_assert_msg(table->n_rows > 0, "no row of %s was read", table->path);
    fclose(table->file);
    free(table->header.text);
    free(table->current.text);
    free(table);
}

int tsv_line(const tsv *table)
{
    return table->line;
}

const char *tsv_text(const tsv *table, const char *column)
{
    for (int i = 0; i < table->current.n_cells; i++) {
        if (strcmp(table->header.cells[i], column) == 0) {
            return table->current.cells[i];
        }
    }
    ck_abort_msg("%s has no column %s", table->path, column);
    return "";
}

bool tsv_is(const tsv *table, const char *column, const char *text)
{
    return strcmp(tsv_text(table, column), text) == 0;
}

bool tsv_has(const tsv *table, const char *column)
{
    return !tsv_is(table, column, "") && !tsv_is(table, column, "-");
}

static void require(const tsv *table, const char *column, bool holds, const char *what)
{
    if (!holds) {
        ck_abort_msg("%s:%d: %s is '%s', not %s", table->path, table->line, column,
                     tsv_text(table, column), what);
    }
}

int tsv_int(const tsv *table, const char *column)
{
    int value = 0;
    require(table, column, tsv_ints(table, column, &value, 1) == 1, "an integer");
    return value;
}

int tsv_int_or(const tsv *table, const char *column, int absent)
{
    return tsv_has(table, column) ? tsv_int(table, column) : absent;
}

double tsv_double(const tsv *table, const char *column)
{
    const char *text = tsv_text(table, column);
    char *end = NULL;
    const double value = strtod(text, &end);
    require(table, column, end != text && *end == '\0', "a number");
    return value;
}

int tsv_ints(const tsv *table, const char *column, int *values, int capacity)
{
    const char *text = tsv_has(table, column) ? tsv_text(table, column) : "";
    int count = 0;
    while (*text && count < capacity) {
        char *end = NULL;
        values[count++] = (int)strtol(text, &end, 10);
        require(table, column, end != text && strchr(", ", *end), "made of integers");
        text = end + strspn(end, ", ");
    }
    require(table, column, *text == '\0', "as few integers as expected");
    return count;
}
