#include "cli/run_flags.h"

static const option flag_options[] = {
    {"seed", OPTION_INTEGER, FIELD(run_flags, seed), MARK(run_flags, has_seed, true), .min = 0,
     .max = UINT32_MAX, .help = "in place of the file's seed"},
    {"duration", OPTION_REAL, FIELD(run_flags, duration_s), MARK(run_flags, has_duration, true),
     .min = 0.001, .max = SIM_MAX_SECONDS, .unit = "s",
     .help = "in place of the file's duration_s"},
};
const option_table run_flags_table = {NULL, OPTIONS(flag_options)};

void run_flags_apply(const run_flags *flags, scenario *loaded)
{
    if (flags->has_seed) {
        loaded->sim.seed = flags->seed;
    }
    if (flags->has_duration) {
        loaded->sim.duration_s = flags->duration_s;
    }
}
