#include "cli/report/outputs.h"

#include "cli/output_file.h"
#include "cli/progress.h"
#include "cli/report/page.h"
#include "cli/report/trace_csv.h"
#include "scenario/document.h"

#include <math.h>
#include <unistd.h>

static const option flag_options[] = {
    {"report", OPTION_TEXT, FIELD(output_flags, report),
     .help = "write the run as one HTML page to this file"},
    {"close-up", OPTION_REAL, FIELD(output_flags, close_up_s),
     MARK(output_flags, has_close_up, true), .min = 0, .max = 2 * SIM_MAX_SECONDS, .unit = "s",
     .absent = "the middle of the run", .help = "where the page shows single subframes"},
    {"trace", OPTION_TEXT, FIELD(output_flags, trace),
     .help = "write each UE's channel, CSI and grants as CSV to this file, or to -"},
    {"trace-step", OPTION_INTEGER, FIELD(output_flags, trace_step_ms), .min = 1, .max = 1000000,
     .unit = "ms", .preset = "1", .help = "between the rows of a UE that has no grant"},
    {"rnti", OPTION_INTEGER, ALLOCATED(output_flags, rntis, LTECSI_MAX_UES),
     COUNT(output_flags, n_rntis), .min = 1, .max = LTECSI_MAX_UES, .absent = "all",
     .help = "the UEs that the trace and the page's charts follow"},
};

static bool finish_flags(option_reader *reader, const node *mapping, void *target)
{
    const output_flags *flags = target;
    if (!flags->report && option_given(mapping, "close-up")) {
        return option_fail(reader, mapping, "close-up", "needs --report");
    }
    if (!flags->trace && option_given(mapping, "trace-step")) {
        return option_fail(reader, mapping, "trace-step", "needs --trace");
    }
    if (!flags->report && !flags->trace && option_given(mapping, "rnti")) {
        return option_fail(reader, mapping, "rnti", "needs --report or --trace");
    }
    return !flags->report || !flags->trace || !output_file_is_same(flags->report, flags->trace) ||
           option_fail(reader, mapping, "trace", "names the same file as --report");
}
const option_table output_flags_table = {NULL, OPTIONS(flag_options), .finish = finish_flags};

static uint32_t is_stdout(const char *name)
{
    return name && output_file_is_stdout(name);
}

uint32_t outputs_on_stdout(const output_flags *flags)
{
    return is_stdout(flags->report) + is_stdout(flags->trace);
}

typedef struct outputs {
    output_file page_file, trace_file;
    recording *kept;
    probe traced;
    trace_csv trace;
} outputs;

static bool is_input(const scenario *setup, const char *name)
{
    const char *checked = NULL;
    for (const scenario_ue *ue = setup->ues; ue < setup->ues + setup->n_ues; ue++) {
        const char *path = ue->sim.channel.trace.path;
        if (path && path != checked && output_file_is_same(path, name)) {
            return true;
        }
        checked = path;
    }
    return output_file_is_same(setup->document->name, name);
}

static bool open_file(output_file *file, const char *name, const scenario *setup,
                      scenario_error *error)
{
    if (is_input(setup, name)) {
        return scenario_error_set(error, NULL, 0, "will not write over %s, which this run reads",
                                  name);
    }
    return output_file_open(file, name, error);
}

/* The files are opened first, so that a wrong name does not cost a long run. */
static bool begin(outputs *out, const output_flags *flags, const simulation *run,
                  scenario_error *error)
{
    const probe_choice choice = {flags->rntis, flags->n_rntis};
    if (flags->report) {
        const ltecsi_tti close_up =
            flags->has_close_up ? llround(flags->close_up_s * 1000.0) : LTECSI_NEVER;
        out->kept = recording_create(run, choice, close_up, error);
        if (!out->kept || !open_file(&out->page_file, flags->report, run->setup, error)) {
            return false;
        }
    }
    if (flags->trace) {
        if (!probe_init(&out->traced, run, choice, UINT32_MAX, error) ||
            !open_file(&out->trace_file, flags->trace, run->setup, error)) {
            return false;
        }
        out->trace = trace_csv_begin(out->trace_file.stream, &out->traced, flags->trace_step_ms);
    }
    return true;
}

static bool step(outputs *out, simulation *run, scenario_error *error)
{
    if (!simulation_step(run, error)) {
        return false;
    }
    if (out->kept) {
        recording_add(out->kept);
    }
    if (out->trace.file) {
        trace_csv_add(&out->trace);
    }
    return output_file_check(&out->trace_file, error);
}

static bool finish(outputs *out, scenario_error *error)
{
    if (!output_file_close(&out->trace_file, error)) {
        return false;
    }
    if (out->kept) {
        page_write(out->page_file.stream, out->kept);
    }
    return output_file_close(&out->page_file, error) &&
           output_file_commit(&out->trace_file, error) &&
           output_file_commit(&out->page_file, error);
}

bool outputs_run(const output_flags *flags, simulation *run, scenario_error *error)
{
    outputs out = {0};
    bool well = begin(&out, flags, run, error);
    progress line = progress_begin((uint64_t)run->end);
    if (out.trace.file && isatty(fileno(out.trace.file))) {
        line.on_terminal = false; /* it would land among the rows */
    }
    while (well && run->tti < run->end) {
        well = step(&out, run, error);
        progress_advance(&line, 1);
    }
    progress_end(&line);
    well = well && finish(&out, error);
    output_file_release(&out.page_file);
    output_file_release(&out.trace_file);
    recording_destroy(out.kept);
    probe_release(&out.traced);
    return well;
}
