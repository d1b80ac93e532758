#include "import/import.h"

#include "import/write.h"
#include "scenario/scenario.h"

#include <stdlib.h>
#include <string.h>

/* The loader names a line of the scenario, but the user needs the frame behind it. */
static void check(const output *out)
{
    scenario loaded;
    scenario_error refusal;
    if (scenario_parse("scenario", out->text, out->size, &loaded, &refusal)) {
        scenario_free(&loaded);
        return;
    }
    size_t line = refusal.line <= out->n_lines ? refusal.line : 0;
    while (line > 0 && out->frames[line - 1] == 0) {
        line--;
    }
    const char *reason = strchr(refusal.message, ' ');
    job_fail(out->job, line > 0 ? out->frames[line - 1] : 0,
             "%s; --unchecked writes the scenario all the same",
             reason ? reason + 1 : refusal.message);
}

static bool run(const char *name, input *in, const import_options *options, import_result *result,
                scenario_error *error)
{
    import_job job = {.name = name, .options = options, .error = error};
    output out = {.job = &job};
    *result = (import_result){0};
    in->job = &job;
    uint32_t n_ues = 0;
    connection_table *table = job_allocate(&job, 1, sizeof *table);
    if (table) {
        table->job = &job;
        n_ues = packets_read(in, connections_handle, table) ? write_scenario(&out, table) : 0;
    }
    in->job = NULL;
    arena_free(&job.memory);
    if (!job.failed && !options->unchecked) {
        check(&out);
    }
    free(out.frames);
    if (job.failed) {
        free(out.text);
        return false;
    }
    *result = (import_result){out.text, out.size, n_ues, out.n_notes};
    return true;
}

bool import_bytes(const char *name, const char *bytes, size_t size, const import_options *options,
                  import_result *result, scenario_error *error)
{
    const uint8_t *start = (const uint8_t *)(size > 0 ? bytes : "");
    input in = {.next = start, .end = start + size};
    return run(name, &in, options, result, error);
}

bool import_stream(const char *name, FILE *stream, const import_options *options,
                   import_result *result, scenario_error *error)
{
    input in = {.stream = stream};
    return run(name, &in, options, result, error);
}
