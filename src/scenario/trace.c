#include "scenario/trace.h"

#include "scenario/file_limits.h"
#include "scenario/trace_rows.h"

#include <math.h>
#include <stdlib.h>

typedef struct builder {
    const trace_request *request;
    const trace_rows *table;
    arena *memory;
    scenario_error *error;
} builder;

static uint32_t owner_of(const trace_row *row)
{
    return (uint32_t)row->rnti << 8 | row->cell;
}

static int by_owner_then_line(const void *a, const void *b)
{
    const trace_row *one = a, *other = b;
    if (owner_of(one) != owner_of(other)) {
        return owner_of(one) < owner_of(other) ? -1 : 1;
    }
    return (one->line > other->line) - (one->line < other->line);
}

static bool fill_times(const builder *self, const trace_row *rows, uint32_t count, uint32_t *times)
{
    const double longest_ms = LIMIT_TRACE_SECONDS * 1000.0;
    const uint32_t step_ms = self->request->step_ms;
    for (uint32_t i = 1; i < count; i++) {
        if (rows[i].time_ms < rows[i - 1].time_ms) {
            return scenario_error_set(self->error, self->request->name, rows[i].line,
                                      "the time is before that of line %u; sort the rows, and "
                                      "let a TTI count on past the SFN's wrap",
                                      rows[i - 1].line);
        }
        const double since = step_ms ? (double)i * step_ms : rows[i].time_ms - rows[0].time_ms;
        if (!(since <= longest_ms)) {
            return scenario_error_set(self->error, self->request->name, rows[i].line,
                                      "more than the limit of %d s after the first row",
                                      LIMIT_TRACE_SECONDS);
        }
        times[i] = (uint32_t)llround(since);
    }
    return true;
}

/* A blank subband takes the row's wideband value, or else keeps its last one. Blanks at the start
 * take the first value that comes. False if none ever does. */
static bool fill_band(const builder *self, const trace_row *rows, const trace_series *series,
                      uint32_t band, int16_t *values)
{
    int16_t held = TRACE_BLANK;
    for (uint32_t i = 0, n_filled = 0; i < series->n_rows; i++) {
        const int16_t *given = &self->table->values[rows[i].first_value];
        if (band < rows[i].n_bands && given[1 + band] != TRACE_BLANK) {
            held = given[1 + band];
        } else if (given[0] != TRACE_BLANK) {
            held = given[0];
        }
        while (held != TRACE_BLANK && n_filled <= i) {
            values[(size_t)n_filled++ * series->n_bands + band] = held;
        }
    }
    return held != TRACE_BLANK;
}

static uint32_t length_of(const uint32_t *times, uint32_t count)
{
    const uint32_t last = times[count - 1];
    while (count > 0 && times[count - 1] == last) {
        count--;
    }
    return count > 0 ? last + (last - times[count - 1]) : 1;
}

static uint32_t count_bands(const builder *self, const trace_row *rows, uint32_t count)
{
    uint32_t filled = 0;
    for (uint32_t i = 0; i < count; i++) {
        filled = rows[i].n_bands > filled ? rows[i].n_bands : filled;
    }
    if (filled == 0) {
        return 1;
    }
    return self->table->n_bands ? self->table->n_bands : filled;
}

/* A UE without any value gets a series of no rows. */
static bool build_series(const builder *self, const trace_row *rows, uint32_t count,
                         trace_series *series)
{
    *series = (trace_series){.rnti = rows->rnti,
                             .cell = rows->cell,
                             .n_rows = count,
                             .n_bands = count_bands(self, rows, count)};
    uint32_t *times = arena_allocate(self->memory, count, sizeof *times);
    int16_t *values = arena_allocate(self->memory, count, series->n_bands * sizeof *values);
    if (!times || !values) {
        return scenario_error_no_memory(self->error, self->request->name);
    }
    if (!fill_times(self, rows, count, times)) {
        return false;
    }
    series->times_ms = times;
    series->values = values;
    series->length_ms = length_of(times, count);
    for (uint32_t band = 0; band < series->n_bands; band++) {
        if (fill_band(self, rows, series, band, values)) {
            continue;
        }
        series->n_rows = 0;
        return series->n_bands == 1 ||
               scenario_error_set(self->error, self->request->name, rows->line,
                                  "subband column %u of %u is blank from here on, and no wideband "
                                  "value stands in",
                                  band + 1, series->n_bands);
    }
    return true;
}

static bool build(const builder *self, trace_contents *out)
{
    const trace_row *rows = self->table->rows;
    const uint32_t n_rows = self->table->n_rows;
    uint32_t n_owners = 1;
    for (uint32_t i = 1; i < n_rows; i++) {
        n_owners += owner_of(&rows[i]) != owner_of(&rows[i - 1]);
    }
    trace_series *series = arena_allocate(self->memory, n_owners, sizeof *series);
    if (!series) {
        return scenario_error_no_memory(self->error, self->request->name);
    }
    *out = (trace_contents){.quantity = self->table->quantity, .series = series};
    for (uint32_t first = 0, end = 1; first < n_rows; first = end++) {
        while (end < n_rows && owner_of(&rows[end]) == owner_of(&rows[first])) {
            end++;
        }
        if (!build_series(self, &rows[first], end - first, &series[out->n_series])) {
            return false;
        }
        out->n_series += series[out->n_series].n_rows > 0;
    }
    return out->n_series > 0 ||
           scenario_error_set(self->error, self->request->name, 0, "no row has a value");
}

bool trace_parse(const trace_request *request, const char *text, arena *memory, trace_contents *out,
                 scenario_error *error)
{
    trace_rows table;
    bool done = trace_rows_read(request, text, &table, error);
    if (done && table.n_rows > 0) {
        qsort(table.rows, table.n_rows, sizeof *table.rows, by_owner_then_line);
    }
    done = done && build(&(builder){request, &table, memory, error}, out);
    trace_rows_release(&table);
    return done;
}

const trace_series *trace_find(const trace_contents *recorded, uint16_t rnti, uint32_t cell)
{
    const trace_series *found = NULL;
    for (uint32_t i = 0; i < recorded->n_series; i++) {
        const trace_series *series = &recorded->series[i];
        if (series->rnti == rnti && (!found || series->cell == cell)) {
            found = series;
        }
    }
    return found;
}

uint32_t trace_row_at(const trace_series *series, uint64_t time_ms)
{
    time_ms %= series->length_ms;
    uint32_t row = 0;
    for (uint32_t after = series->n_rows; after - row > 1;) {
        const uint32_t middle = row + (after - row) / 2;
        *(series->times_ms[middle] <= time_ms ? &row : &after) = middle;
    }
    return row;
}
