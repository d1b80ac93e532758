#include "scenario/trace_rows.h"

#include "ltecsi/enb.h"
#include "scenario/file_limits.h"
#include "scenario/scalar.h"
#include "scenario/text.h"
#include "scenario/trace_header.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_NUMBER = 40
};

typedef struct parser {
    const trace_request *request;
    scenario_error *error;
    trace_header header;
    csv_cursor in;
    csv_record record;
    char decimal_mark; /* the first that the file used */
    uint32_t decimal_mark_line;
    trace_rows *out;
    uint32_t row_capacity, value_capacity;
} parser;

#define FAIL(self, ...)                                                                            \
    scenario_error_set((self)->error, (self)->request->name, (self)->record.line, __VA_ARGS__)

__attribute__((format(printf, 3, 4))) static bool refuse_field(parser *self, uint32_t column,
                                                               const char *format, ...)
{
    char storage[256];
    text_buffer reason = text_begin(storage, sizeof storage);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&reason, format, arguments);
    va_end(arguments);
    const csv_field name = self->header.names.fields[column];
    const csv_field field = self->record.fields[column];
    return FAIL(self, "%.*s: \"%.*s\" %s", (int)name.length, name.text,
                field.length < LONGEST_NUMBER ? (int)field.length : LONGEST_NUMBER, field.text,
                storage);
}

static bool is_blank(csv_field field)
{
    static const char *const words[] = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        if (field.length == strlen(words[i]) && !strncasecmp(field.text, words[i], field.length)) {
            return true;
        }
    }
    return false;
}

/* Drops the apostrophe with which a spreadsheet marks text, and undoes a typographic minus. */
static bool copy_number(csv_field field, char text[LONGEST_NUMBER + 1])
{
    static const char minus_sign[] = "\xE2\x88\x92";
    if (field.length > LONGEST_NUMBER) {
        return false;
    }
    size_t skipped = field.length > 0 && *field.text == '\'';
    const bool has_minus_sign = strncmp(field.text + skipped, minus_sign, strlen(minus_sign)) == 0;
    skipped += has_minus_sign ? strlen(minus_sign) - 1 : 0;
    memcpy(text, field.text + skipped, field.length - skipped);
    text[field.length - skipped] = '\0';
    if (has_minus_sign) {
        text[0] = '-';
    }
    return true;
}

/* Only a time can be large enough for 1,250 or 1.250 to be a thousand and more. Seconds often have
 * three decimals, so there the file's separator decides. */
static bool may_be_thousands(const parser *self, uint32_t column, const char *text,
                             const char *mark)
{
    if (column != self->header.time || mark - text > 3 || *text == '0' || strlen(mark) != 4) {
        return false;
    }
    const bool is_usual_mark = (*mark == ',') == (self->in.separator == ';');
    return self->header.ms_per_time_unit == 1 || !(is_usual_mark || *mark == self->decimal_mark);
}

static bool read_number(parser *self, uint32_t column, double *value)
{
    char text[LONGEST_NUMBER + 1];
    if (!copy_number(self->record.fields[column], text)) {
        return refuse_field(self, column, "is not a number");
    }
    char *at = strpbrk(text, ".,");
    if (at && may_be_thousands(self, column, text, at)) {
        return refuse_field(self, column,
                            "may have decimals or a thousands separator; write it without a "
                            "separator, or with other than three decimals");
    }
    char mark = '\0';
    if (at) {
        mark = *at;
        *at = '.';
    }
    if (!scalar_real(text, value)) {
        return refuse_field(self, column, "is not a plain number");
    }
    if (mark && !self->decimal_mark) {
        self->decimal_mark = mark;
        self->decimal_mark_line = self->record.line;
    }
    return !mark || mark == self->decimal_mark ||
           refuse_field(self, column, "has another decimal mark than line %u; use one throughout",
                        self->decimal_mark_line);
}

/* Leaves the value as it is if the file has no such column. */
static bool read_label(parser *self, uint32_t column, uint32_t highest, double *value)
{
    if (column == TRACE_NO_COLUMN) {
        return true;
    }
    return read_number(self, column, value) &&
           ((*value >= 0 && *value <= highest && *value == floor(*value)) ||
            refuse_field(self, column, "is not a whole number from 0 to %u", highest));
}

static bool read_value(parser *self, uint32_t column, int16_t *stored)
{
    *stored = TRACE_BLANK;
    double value = 0.0;
    if (column == TRACE_NO_COLUMN || is_blank(self->record.fields[column])) {
        return true;
    }
    if (!read_number(self, column, &value)) {
        return false;
    }
    const bool is_cqi = self->header.quantity == TRACE_CQI;
    const int lowest = is_cqi ? 0 : TRACE_LOWEST_DB;
    const int highest = is_cqi ? LTECSI_MAX_CQI : TRACE_HIGHEST_DB;
    if (value < lowest || value > highest) {
        return refuse_field(self, column, "is not from %d to %d%s", lowest, highest,
                            is_cqi ? "" : " dB");
    }
    *stored = (int16_t)lround(value * TRACE_STEPS_PER_UNIT);
    return true;
}

static uint32_t filled_width(const csv_record *record)
{
    uint32_t width = record->n_fields;
    while (record->fields[width - 1].length == 0) {
        width--;
    }
    return width;
}

/* A row that is wider or narrower than the header would put values under the wrong names. */
static bool check_width(parser *self)
{
    const csv_record *names = &self->header.names;
    if (filled_width(&self->record) > filled_width(names)) {
        return FAIL(self, "the row has %u fields, but the header names %u%s",
                    filled_width(&self->record), filled_width(names),
                    self->in.separator == ',' ? "; decimal commas need quotes or semicolons" : "");
    }
    return self->record.n_fields >= filled_width(names) ||
           FAIL(self, "the row has %u of the header's %u fields; is it cut short?",
                self->record.n_fields, filled_width(names));
}

static bool make_room(parser *self)
{
    trace_rows *out = self->out;
    if (out->n_rows == LIMIT_TRACE_ROWS) {
        return FAIL(self, "more rows than the limit of %d", LIMIT_TRACE_ROWS);
    }
    if (out->n_rows == self->row_capacity) {
        self->row_capacity += self->row_capacity / 2 + 1024;
        trace_row *rows = realloc(out->rows, self->row_capacity * sizeof *rows);
        if (!rows) {
            return scenario_error_no_memory(self->error, self->request->name);
        }
        out->rows = rows;
    }
    if (out->n_values + 1 + TRACE_MAX_BANDS > self->value_capacity) {
        self->value_capacity += self->value_capacity / 2 + 1024;
        int16_t *values = realloc(out->values, self->value_capacity * sizeof *values);
        if (!values) {
            return scenario_error_no_memory(self->error, self->request->name);
        }
        out->values = values;
    }
    return true;
}

static bool read_row(parser *self)
{
    const trace_header *header = &self->header;
    trace_rows *out = self->out;
    double time = 0.0, rnti = 0.0, cell = 0.0;
    if (!check_width(self) || !make_room(self) ||
        (header->time != TRACE_NO_COLUMN && !read_number(self, header->time, &time)) ||
        !read_label(self, header->rnti, UINT16_MAX, &rnti) ||
        !read_label(self, header->cell, LTECSI_MAX_CELLS - 1, &cell)) {
        return false;
    }
    trace_row row = {.time_ms = time * header->ms_per_time_unit,
                     .line = self->record.line,
                     .first_value = out->n_values,
                     .rnti = (uint16_t)rnti,
                     .cell = (uint8_t)cell};
    int16_t *values = &out->values[out->n_values];
    for (uint32_t i = 0; i <= header->n_bands; i++) {
        if (!read_value(self, i ? header->bands[i - 1] : header->wideband, &values[i])) {
            return false;
        }
        row.n_bands = values[i] == TRACE_BLANK ? row.n_bands : (uint8_t)i;
    }
    out->n_values += 1U + row.n_bands;
    out->rows[out->n_rows++] = row;
    return true;
}

/* Such as #DIV/0!, #N/A or ####, in any language. */
static bool is_spreadsheet_error(csv_field field)
{
    static const char capitals[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ#";
    if (field.length < 2) {
        return false;
    }
    const char last = field.text[field.length - 1];
    return strchr(capitals, field.text[1]) && !memchr(field.text, ' ', field.length) &&
           (strchr(capitals, last) || last == '!' || last == '?');
}

/* A row whose first cell holds an error is data, and must not vanish. */
static bool is_comment(const parser *self)
{
    const csv_field first = self->record.fields[0];
    const bool is_full = self->record.n_fields >= filled_width(&self->header.names);
    return *first.text == '#' && !(is_full && is_spreadsheet_error(first));
}

bool trace_rows_read(const trace_request *request, const char *text, trace_rows *out,
                     scenario_error *error)
{
    *out = (trace_rows){0};
    parser self = {.request = request, .error = error, .out = out};
    if (!trace_header_read(request, text, &self.header, &self.in, error)) {
        return false;
    }
    out->quantity = self.header.quantity;
    out->n_bands = self.header.cell == TRACE_NO_COLUMN ? self.header.n_bands : 0;
    csv_result result;
    while ((result = csv_next(&self.in, &self.record)) == CSV_RECORD) {
        if (!is_comment(&self) && !read_row(&self)) {
            return false;
        }
    }
    if (result == CSV_OPEN_QUOTE) {
        return FAIL(&self, "a quote is opened and never closed");
    }
    return result == CSV_END || FAIL(&self, "more fields than the limit of %d", CSV_MAX_FIELDS);
}

void trace_rows_release(trace_rows *table)
{
    free(table->rows);
    free(table->values);
}
