#include "scenario/sim_options.h"

static const option run_options[] = {
    {"seed", OPTION_INTEGER, FIELD(sim_options, seed), .min = 0, .max = UINT32_MAX, .preset = "1",
     .help = "runs with the same seed repeat exactly"},
};
const option_table sim_options_table = {"A simulation", OPTIONS(run_options)};

static const option ue_options[] = {
    {"snr_db", OPTION_REAL, FIELD(sim_ue_options, snr_db), .min = -20, .max = 60, .unit = "dB",
     .preset = "20", .help = "mean signal-to-noise ratio"},
};
const option_table sim_ue_options_table = {"A simulated UE", OPTIONS(ue_options)};
