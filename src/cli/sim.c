/* ltecsi sim: runs a scenario in closed loop. */
#include "cli/command.h"
#include "cli/sim_print.h"

#include <inttypes.h>

typedef struct sim_flags {
    bool json;
    bool has_seed, has_duration;
    uint64_t seed;
    double duration_s;
} sim_flags;

static const option flag_options[] = {
    JSON_FLAG(sim_flags),
    {"seed", OPTION_INTEGER, FIELD(sim_flags, seed), MARK(sim_flags, has_seed, true), .min = 0,
     .max = UINT32_MAX, .help = "in place of the file's seed"},
    {"duration", OPTION_REAL, FIELD(sim_flags, duration_s), MARK(sim_flags, has_duration, true),
     .min = 0.001, .max = SIM_MAX_SECONDS, .unit = "s",
     .help = "in place of the file's duration_s"},
};
static const option_table flag_table = {"ltecsi sim", OPTIONS(flag_options)};

static exit_status report_findings(const checker_findings *findings)
{
    for (checker_cause cause = 0; cause < CHECKER_CAUSES; cause++) {
        if (findings->by_cause[cause] > 0) {
            command_fail("%" PRIu64 " illegal grants (%s); the first: %s",
                         findings->by_cause[cause], checker_cause_name(cause),
                         findings->first_by_cause[cause]);
        }
    }
    return findings->illegal ? EXIT_MISMATCH : EXIT_OK;
}

static exit_status run_sim(const void *given, scenario *loaded)
{
    const sim_flags *flags = given;
    if (flags->has_seed) {
        loaded->sim.seed = flags->seed;
    }
    if (flags->has_duration) {
        loaded->sim.duration_s = flags->duration_s;
    }
    scenario_error error;
    simulation *run = simulation_create(loaded, &error);
    if (!run || !simulation_finish(run, &error)) {
        simulation_destroy(run);
        return command_fail("%s", error.message);
    }
    if (flags->json) {
        sim_print_json(run);
    } else {
        sim_print_tables(run);
    }
    const exit_status status = report_findings(checker_get_findings(run->check));
    simulation_destroy(run);
    return status;
}

const command sim_command = {
    .name = "sim",
    .summary = "run the cells and UEs in closed loop, and print what was delivered",
    .takes_scenario = true,
    .flags = &flag_table,
    .flags_size = sizeof(sim_flags),
    .run = run_sim,
};
