/* Finds the header row of a trace, its separator, and what its columns hold. */
#ifndef SCENARIO_TRACE_HEADER_H
#define SCENARIO_TRACE_HEADER_H

#include "scenario/csv.h"
#include "scenario/trace.h"

enum {
    TRACE_NO_COLUMN = CSV_MAX_FIELDS
};

/* Columns count from 0. */
typedef struct trace_header {
    csv_record names;
    trace_quantity quantity;
    uint32_t time, rnti, cell, wideband;
    uint32_t ms_per_time_unit;
    uint32_t bands[TRACE_MAX_BANDS];
    uint32_t n_bands;
} trace_header;

/* Leaves `rows` at the record after the header. */
bool trace_header_read(const trace_request *request, const char *text, trace_header *header,
                       csv_cursor *rows, scenario_error *error);

#endif
