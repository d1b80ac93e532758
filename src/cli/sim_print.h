/* The results of `ltecsi sim`, on standard output. */
#ifndef CLI_SIM_PRINT_H
#define CLI_SIM_PRINT_H

#include "scenario/json.h"
#include "sim/summary.h"

void sim_print_tables(const simulation *run);
void sim_write_json(json *out, const char *key, const simulation *run);

#endif
