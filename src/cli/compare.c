/* ltecsi compare: runs variants of a scenario on the same seeds, and sets them side by side. */
#include "cli/compare/print.h"
#include "cli/run_flags.h"
#include "scenario/node.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct compare_flags {
    bool json;
    const char *policies, *adapters;
    const char *varied[VARIANTS_MAX_AXES];
    uint32_t n_varied;
    uint32_t n_seeds, n_jobs;
    run_flags run;
} compare_flags;

static const option flag_options[] = {
    {"policies", OPTION_TEXT, FIELD(compare_flags, policies),
     .help = "values of scheduler.policy, as in proportional-fair,round-robin"},
    {"adapters", OPTION_TEXT, FIELD(compare_flags, adapters),
     .absent = "outer-loop,tracker,cqi-table if nothing else is varied",
     .help = "values of link.adapter"},
    {"vary", OPTION_TEXT, ARRAY(compare_flags, varied), COUNT(compare_flags, n_varied),
     .help = "any key and its values, as in link.target_bler=0.1,0.01; may be repeated"},
    {"seeds", OPTION_INTEGER, FIELD(compare_flags, n_seeds), .min = 1, .max = TRIALS_MAX_SEEDS,
     .preset = "5", .help = "how many, counting up from the scenario's seed"},
    {NULL, OPTION_INLINE, FIELD(compare_flags, run), .table = &run_flags_table},
    {"jobs", OPTION_INTEGER, FIELD(compare_flags, n_jobs), .min = 1, .max = TRIALS_MAX_JOBS,
     .absent = "one for each processor", .help = "runs at a time"},
    JSON_FLAG(compare_flags),
};
static const option_table flag_table = {"ltecsi compare", OPTIONS(flag_options)};

static bool add_named_axis(variants *set, const char *key, const char *values,
                           scenario_error *error)
{
    return !values || variants_add_axis(set, key, strlen(key), values, error);
}

static bool add_axes(variants *set, const compare_flags *flags, scenario_error *error)
{
    const bool varies_nothing = !flags->policies && !flags->adapters && flags->n_varied == 0;
    if (!add_named_axis(set, "scheduler.policy", flags->policies, error) ||
        !add_named_axis(set, "link.adapter",
                        varies_nothing ? "outer-loop,tracker,cqi-table" : flags->adapters, error)) {
        return false;
    }
    for (uint32_t i = 0; i < flags->n_varied; i++) {
        const char *text = flags->varied[i];
        const size_t key_length = strcspn(text, "=");
        if (key_length == 0 || !text[key_length]) {
            return scenario_error_set(error, NULL, 0,
                                      "--vary %s: write KEY=A,B, such as link.max_mcs=20,28", text);
        }
        if (!variants_add_axis(set, text, key_length, text + key_length + 1, error)) {
            return false;
        }
    }
    return true;
}

static bool varies(const variants *set, const char *key)
{
    for (uint32_t i = 0; i < set->n_axes; i++) {
        if (node_same_name(set->axes[i].key, key)) {
            return true;
        }
    }
    return false;
}

static uint32_t count_jobs(const compare_flags *flags)
{
    const long processors = sysconf(_SC_NPROCESSORS_ONLN);
    return flags->n_jobs || processors < 1 ? flags->n_jobs : (uint32_t)processors;
}

static exit_status compare(const compare_flags *flags, scenario *loaded, variants *set,
                           trial_results *results)
{
    scenario_error error;
    if (!add_axes(set, flags, &error) || !variants_load(set, loaded, &error)) {
        return command_fail("%s", error.message);
    }
    if (flags->run.has_duration && varies(set, "duration_s")) {
        return command_fail("--duration would undo --vary duration_s; give only one of them");
    }
    for (uint32_t i = 0; i < set->count; i++) {
        run_flags_apply(&flags->run, &set->scenarios[i]);
    }
    const trials plan = {set, set->scenarios[0].sim.seed, flags->n_seeds, results};
    if (!trials_run(&plan, count_jobs(flags), &error)) {
        return command_fail("%s", error.message);
    }
    if (flags->json) {
        compare_print_json(&plan);
    } else {
        compare_print_tables(&plan);
    }
    exit_status status = EXIT_OK;
    for (uint32_t i = 0; i < set->count; i++) {
        if (results[i].illegal_grants > 0) {
            command_fail("variant %u made %" PRIu64 " illegal grants; ltecsi sim names them", i + 1,
                         results[i].illegal_grants);
            status = EXIT_MISMATCH;
        }
    }
    return status;
}

static exit_status run_compare(const void *given, scenario *loaded)
{
    variants set = {0};
    trial_results *results = calloc(VARIANTS_MAX, sizeof *results);
    const exit_status status =
        results ? compare(given, loaded, &set, results) : command_fail("out of memory");
    variants_release(&set);
    free(results);
    return status;
}

const command compare_command = {
    .name = "compare",
    .summary = "simulate policies, adapters or other variants on the same seeds, side by side",
    .takes_scenario = true,
    .flags = &flag_table,
    .flags_size = sizeof(compare_flags),
    .run = run_compare,
};
