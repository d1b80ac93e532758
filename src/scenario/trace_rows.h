/* The rows of a trace as numbers, in the order of the file. */
#ifndef SCENARIO_TRACE_ROWS_H
#define SCENARIO_TRACE_ROWS_H

#include "scenario/trace.h"

enum {
    TRACE_BLANK = INT16_MIN
};

typedef struct trace_row {
    double time_ms;
    uint32_t line;
    uint32_t first_value;
    uint16_t rnti;
    uint8_t cell;
    uint8_t n_bands; /* up to the last that is filled in */
} trace_row;

typedef struct trace_rows {
    trace_quantity quantity;
    trace_row *rows;
    int16_t *values; /* of each row: the wideband value, then those of its subbands */
    uint32_t n_rows, n_values;
    /* Of every UE that has subband values. 0 in a file of cells, where a narrow cell leaves the
     * last columns blank. */
    uint32_t n_bands;
} trace_rows;

/* Release the result also after a failure. */
bool trace_rows_read(const trace_request *request, const char *text, trace_rows *out,
                     scenario_error *error);
void trace_rows_release(trace_rows *table);

#endif
