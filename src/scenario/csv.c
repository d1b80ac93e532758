#include "scenario/csv.h"

#include <string.h>

/* The size of the space, no-break space or spare tab that `at` starts with, or 0. */
static size_t blank_size(const char *at, char separator)
{
    if (*at == ' ' || (*at == '\t' && separator != '\t')) {
        return 1;
    }
    return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static const char *skip_blanks(const char *at, char separator)
{
    for (size_t size; (size = blank_size(at, separator)) > 0;) {
        at += size;
    }
    return at;
}

static csv_field trimmed(const char *begin, const char *end, char separator)
{
    begin = skip_blanks(begin, separator);
    const char *last = begin;
    for (const char *at = begin; at < end; at = skip_blanks(at, separator)) {
        last = ++at;
    }
    return (csv_field){begin, (size_t)(last - begin)};
}

static bool ends_line(const char *at)
{
    return *at == '\n' || (*at == '\r' && at[1] != '\n');
}

/* From after an opening quote to the closing one, or NULL. */
static const char *find_closing_quote(csv_cursor *in, const char *at)
{
    for (; *at; at++) {
        if (*at == '"' && *++at != '"') {
            return at - 1;
        }
        in->line += ends_line(at);
    }
    return NULL;
}

static bool read_field(csv_cursor *in, csv_field *field)
{
    const char *begin = skip_blanks(in->next, in->separator);
    const char *closing = *begin == '"' ? find_closing_quote(in, begin + 1) : begin;
    if (!closing) {
        return false;
    }
    const char stops[] = {in->separator, '\r', '\n', '\0'};
    in->next = closing + strcspn(closing, stops);
    /* With text after its closing quote, the field keeps its quotes and so passes for no number. */
    const bool quoted = closing != begin && skip_blanks(closing + 1, in->separator) == in->next;
    *field = quoted ? trimmed(begin + 1, closing, in->separator)
                    : trimmed(begin, in->next, in->separator);
    return true;
}

static void pass_line_end(csv_cursor *in)
{
    in->next += *in->next == '\r';
    in->next += *in->next == '\n';
    in->line++;
}

csv_result csv_next(csv_cursor *in, csv_record *record)
{
    for (bool empty = true; *in->next;) {
        record->line = in->line;
        record->n_fields = 0;
        for (bool more = true; more; in->next += more) {
            if (record->n_fields == CSV_MAX_FIELDS) {
                return CSV_TOO_WIDE;
            }
            csv_field *field = &record->fields[record->n_fields++];
            if (!read_field(in, field)) {
                return CSV_OPEN_QUOTE;
            }
            empty = empty && field->length == 0;
            more = *in->next == in->separator;
        }
        pass_line_end(in);
        if (!empty) {
            return CSV_RECORD;
        }
    }
    return CSV_END;
}
