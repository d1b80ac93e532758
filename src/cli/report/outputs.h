/* The files that ltecsi sim writes beside its summary: the page and the trace. */
#ifndef CLI_REPORT_OUTPUTS_H
#define CLI_REPORT_OUTPUTS_H

#include "sim/simulation.h"

typedef struct output_flags {
    const char *report, *trace;
    uint16_t *rntis;
    uint32_t n_rntis;
    uint32_t trace_step_ms;
    bool has_close_up;
    double close_up_s;
} output_flags;

extern const option_table output_flags_table;

/* How many of them go to standard output. */
uint32_t outputs_on_stdout(const output_flags *flags);

/* Runs a simulation that has not started to its end, shows its progress, and writes the files. */
bool outputs_run(const output_flags *flags, simulation *run, scenario_error *error);

#endif
