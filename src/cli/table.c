#include "cli/table.h"

#include "scenario/text.h"

#include <stdio.h>
#include <string.h>

enum {
    GUTTER = 2,
    MAX_CELL_BYTES = 1024
};

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (uint32_t character; *text; text += text_next(text, &character)) {
        count++;
    }
    return count;
}

static void print_cell(table *out, const char *text)
{
    const table_column *column = &out->columns[out->next];
    size_t heading = strlen(column->heading);
    size_t width = column->width > heading ? column->width : heading;
    size_t used = count_characters(text);
    size_t padding = used < width ? width - used : 0;

    out->blanks += column->left ? 0 : padding;
    if (*text) {
        printf("%*s%s", (int)out->blanks, "", text);
        out->blanks = 0;
    }
    out->blanks += GUTTER + (column->left ? padding : 0);
    if (++out->next == out->n_columns) {
        putchar('\n');
        out->next = 0;
        out->blanks = 0;
    }
}

table table_begin(const table_column *columns, size_t n_columns)
{
    table out = {.columns = columns, .n_columns = n_columns};
    for (size_t i = 0; i < n_columns; i++) {
        print_cell(&out, columns[i].heading);
    }
    return out;
}

void table_cell(table *out, const char *format, ...)
{
    char raw[MAX_CELL_BYTES];
    text_buffer formatted = text_begin(raw, sizeof raw);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&formatted, format, arguments);
    va_end(arguments);

    char safe[MAX_CELL_BYTES];
    text_buffer printable = text_begin(safe, sizeof safe);
    text_add_printable(&printable, raw);
    print_cell(out, safe);
}

void table_skip_to_last(table *out)
{
    while (out->next + 1 < out->n_columns) {
        print_cell(out, "");
    }
}
