/*
 * Writes a row of numbers for the page's script, in at most one character each:
 * [lowest, step, "text"]. A character's place in packing_alphabet counts steps above `lowest`. A
 * space is a gap, and "~" repeats the last value as often as the next character says.
 */
#ifndef CLI_REPORT_PACKING_H
#define CLI_REPORT_PACKING_H

#include "scenario/json.h"

enum {
    PACKING_MAX_VALUES = 5000
};

extern const char packing_alphabet[];

/* NAN is a gap. The step is `finest` times a power of 2, so small whole numbers stay exact. */
void packing_write(json *out, const char *key, const double *values, uint32_t count, double finest);

#endif
