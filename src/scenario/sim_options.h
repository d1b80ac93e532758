/* What a scenario says to the simulator. */
#ifndef SCENARIO_SIM_OPTIONS_H
#define SCENARIO_SIM_OPTIONS_H

#include "scenario/option.h"

typedef struct sim_options {
    uint64_t seed;
} sim_options;

typedef struct sim_ue_options {
    double snr_db;
} sim_ue_options;

/* Their keys stand at the top of the file, and among those of a UE. */
extern const option_table sim_options_table;
extern const option_table sim_ue_options_table;

#endif
