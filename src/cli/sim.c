/* ltecsi sim: runs a scenario in closed loop. */
#include "cli/report/outputs.h"
#include "cli/run_flags.h"
#include "cli/sim_print.h"

#include <inttypes.h>

typedef struct sim_flags {
    bool json;
    run_flags run;
    output_flags outputs;
} sim_flags;

static const option flag_options[] = {
    JSON_FLAG(sim_flags),
    {NULL, OPTION_INLINE, FIELD(sim_flags, run), .table = &run_flags_table},
    {NULL, OPTION_INLINE, FIELD(sim_flags, outputs), .table = &output_flags_table},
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
    run_flags_apply(&flags->run, loaded);
    const uint32_t on_stdout = outputs_on_stdout(&flags->outputs);
    if (on_stdout + flags->json > 1) {
        return command_fail(
            "only one of --json, --report - and --trace - can have standard output");
    }
    scenario_error error;
    simulation *run = simulation_create(loaded, &error);
    if (!run || !outputs_run(&flags->outputs, run, &error)) {
        simulation_destroy(run);
        return command_fail("%s", error.message);
    }
    if (flags->json) {
        sim_write_json(&(json){.file = stdout}, NULL, run);
    } else if (on_stdout == 0) {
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
