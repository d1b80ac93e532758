/* A recorded channel: CQI or SINR over time, wideband or by subband, read from CSV. */
#ifndef SCENARIO_TRACE_H
#define SCENARIO_TRACE_H

#include "scenario/arena.h"
#include "scenario/error.h"

enum {
    TRACE_MAX_BANDS = 100,
    TRACE_LOWEST_DB = -60,
    TRACE_HIGHEST_DB = 100,
    TRACE_STEPS_PER_UNIT = 100 /* values are kept in hundredths */
};

typedef enum trace_quantity {
    TRACE_EITHER = 0, /* the SINR if the file has it, else the CQI */
    TRACE_SINR,
    TRACE_CQI
} trace_quantity;

/* The rows of one UE on one cell. Each holds until the next. */
typedef struct trace_series {
    uint16_t rnti; /* 0 if the file has no such column */
    uint8_t cell;  /* likewise */
    uint32_t n_rows, n_bands;
    const uint32_t *times_ms; /* from 0, never falling */
    const int16_t *values;    /* [row][band] */
    uint32_t length_ms;       /* the last row holds as long as the one before it */
} trace_series;

typedef struct trace_contents {
    trace_quantity quantity;
    const trace_series *series; /* by RNTI, then cell; at least one */
    uint32_t n_series;
} trace_contents;

typedef struct trace_request {
    const char *name; /* of the file, for messages */
    trace_quantity quantity;
    uint32_t step_ms; /* between rows, in place of a time column; or 0 */
} trace_request;

/* `text` is UTF-8 and terminated. The result lives in `memory`. */
bool trace_parse(const trace_request *request, const char *text, arena *memory, trace_contents *out,
                 scenario_error *error);

/* The UE's series on this cell, or else on its lowest. NULL if it has none. */
const trace_series *trace_find(const trace_contents *recorded, uint16_t rnti, uint32_t cell);

/* The row that holds at this time, as the series repeats. */
uint32_t trace_row_at(const trace_series *series, uint64_t time_ms);

#endif
