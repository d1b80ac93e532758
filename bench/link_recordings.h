/* CQI traces from a folder that the user names, as scenarios of the link benchmark. */
#ifndef BENCH_LINK_RECORDINGS_H
#define BENCH_LINK_RECORDINGS_H

#include "link_scenarios.h"

/* Every file is one scenario, in the order of their names. It holds a wideband CQI of the 64QAM
 * table for each ms, one on a line. Returns how many there are, or ends the program. */
uint32_t recordings_load(const char *folder, link_scenario *scenarios, uint32_t capacity);
void recordings_free(link_scenario *scenarios, uint32_t count);

#endif
