/* Writes a run as CSV: a row for each link and subframe, with its channel, CSI and grant. */
#ifndef CLI_REPORT_TRACE_CSV_H
#define CLI_REPORT_TRACE_CSV_H

#include "cli/report/probe.h"

#include <stdio.h>

typedef struct trace_csv {
    FILE *file;
    const probe *view;
    uint32_t step_ms; /* between the rows of a link that has no grant */
    uint32_t n_rbgs;  /* of the widest cell */
} trace_csv;

/* Writes the header. */
trace_csv trace_csv_begin(FILE *file, const probe *view, uint32_t step_ms);

/* Writes the subframe that was last run. */
void trace_csv_add(const trace_csv *out);

#endif
