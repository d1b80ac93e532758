/* Reads the trace files that a scenario's UEs name. */
#ifndef SCENARIO_UE_TRACES_H
#define SCENARIO_UE_TRACES_H

#include "scenario/reader.h"
#include "scenario/scenario.h"

/* Fills in each UE's sim_trace. A file that several UEs read the same way is read once. */
bool ue_traces_load(option_reader *reader, scenario *loaded);

#endif
