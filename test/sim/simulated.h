/* Runs scenarios in closed loop for tests. Whatever goes wrong fails the test. */
#ifndef TEST_SIM_SIMULATED_H
#define TEST_SIM_SIMULATED_H

#include "sim/summary.h"

/* Both make a simulation that has not started, and that owns its scenario. `change` may be NULL. */
simulation *simulated_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
simulation *simulated_file(const char *path, double seconds, void (*change)(scenario *));

void simulated_step(simulation *run);

/* Runs to the end, and checks that no grant was illegal and no report refused. */
summary simulated_finish(simulation *run);

void simulated_free(simulation *run);

#endif
