#include "sim/simulated.h"

#include "support/suite.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static simulation *create(const scenario *loaded)
{
    scenario *kept = malloc(sizeof *kept);
    *kept = *loaded;
    scenario_error error;
    simulation *run = simulation_create(kept, &error);
    ck_assert_msg(run, "%s", error.message);
    return run;
}

simulation *simulated_text(const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ck_assert_int_lt(size, sizeof text);
    scenario loaded;
    scenario_error error;
    ck_assert_msg(scenario_parse("test", text, size, &loaded, &error), "%s", error.message);
    return create(&loaded);
}

simulation *simulated_file(const char *path, double seconds, void (*change)(scenario *))
{
    scenario loaded;
    scenario_error error;
    ck_assert_msg(scenario_load(path, &loaded, &error), "%s", error.message);
    loaded.sim.duration_s = seconds;
    if (change) {
        change(&loaded);
    }
    return create(&loaded);
}

void simulated_step(simulation *run)
{
    scenario_error error;
    if (!simulation_step(run, &error)) {
        ck_abort_msg("%s", error.message);
    }
}

summary simulated_finish(simulation *run)
{
    scenario_error error;
    ck_assert_msg(simulation_finish(run, &error), "%s", error.message);
    const summary all = summary_of(run);
    ck_assert_msg(all.illegal_grants == 0, "%s", checker_get_findings(run->check)->first);
    ck_assert_uint_eq(all.reports.refused, 0);
    return all;
}

void simulated_free(simulation *run)
{
    scenario *kept = (scenario *)run->setup;
    simulation_destroy(run);
    scenario_free(kept);
    free(kept);
}
