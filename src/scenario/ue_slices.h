/* Puts a scenario's UEs and bearers in the slices that they name. */
#ifndef SCENARIO_UE_SLICES_H
#define SCENARIO_UE_SLICES_H

#include "scenario/reader.h"
#include "scenario/scenario.h"

/* Turns each `slice` into an id, and refuses a name that scheduler.slices lacks. */
bool ue_slices_resolve(option_reader *reader, scenario *loaded);

#endif
