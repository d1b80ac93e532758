/* Scenarios from text, for tests of the loader. */
#ifndef TEST_SCENARIO_LOADING_H
#define TEST_SCENARIO_LOADING_H

#include "scenario/scenario.h"

/* Line 1 of most tests. */
#define ONE_CELL "cells: [{dl-Bandwidth: 50, antennaPortsCount: 2}]\n"

/* Fails the test unless it loads. */
scenario must_load(const char *text);
scenario must_load_bytes(const char *bytes, size_t size);

/* Fails the test unless it is refused with a message that holds `part`. The file is named f. */
void must_refuse(const char *text, const char *part);

#endif
