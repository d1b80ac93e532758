#include "scenario/ue_traces.h"

#include "scenario/file_limits.h"
#include "scenario/source.h"
#include "scenario/text.h"

#include <stdlib.h>
#include <string.h>

typedef struct loaded_file {
    struct loaded_file *next;
    const sim_trace *first_user;
    trace_contents contents;
} loaded_file;

/* A relative path counts from the scenario's folder. It never comes out as "-", standard input. */
static const char *locate(option_reader *reader, const char *file)
{
    const char *slash = *file == '/' ? NULL : strrchr(reader->file, '/');
    const int folder = slash ? (int)(slash + 1 - reader->file) : 0;
    const size_t size = (size_t)folder + strlen(file) + sizeof "./";
    char *storage = reader_allocate(reader, size, 1);
    if (storage) {
        text_buffer path = text_begin(storage, size);
        text_add(&path, "%.*s%s", folder, reader->file, strcmp(file, "-") == 0 ? "./-" : file);
    }
    return storage;
}

static bool read_file(option_reader *reader, const sim_trace *wanted, trace_contents *contents,
                      scenario_error *why)
{
    source text;
    if (!source_load(wanted->path, wanted->path, &text, why)) {
        return false;
    }
    const trace_request request = {wanted->path, wanted->use, wanted->step_ms};
    const bool parsed = trace_parse(&request, text.bytes, reader->memory, contents, why);
    free(text.bytes);
    return parsed;
}

static bool attach_file(option_reader *reader, const scenario *loaded, scenario_ue *ue,
                        loaded_file **files)
{
    sim_trace *wanted = &ue->sim.channel.trace;
    uint32_t n_files = 0;
    for (const loaded_file *file = *files; file; file = file->next, n_files++) {
        const sim_trace *other = file->first_user;
        if (strcmp(other->file, wanted->file) == 0 && other->use == wanted->use &&
            other->step_ms == wanted->step_ms) {
            wanted->path = other->path;
            wanted->contents = &file->contents;
            return true;
        }
    }
    if (n_files == LIMIT_TRACES) {
        return scenario_refuse(loaded, ue, "channel.trace.file", reader->error,
                               "more than the limit of %d different traces; one file can hold "
                               "many UEs, with a column rnti",
                               LIMIT_TRACES);
    }
    loaded_file *file = reader_allocate(reader, 1, sizeof *file);
    wanted->path = locate(reader, wanted->file);
    if (!file || !wanted->path) {
        return false;
    }
    *file = (loaded_file){.next = *files, .first_user = wanted};
    *files = file;
    wanted->contents = &file->contents;
    scenario_error why;
    return read_file(reader, wanted, &file->contents, &why) ||
           scenario_refuse(loaded, ue, "channel.trace.file", reader->error, "%s", why.message);
}

static bool choose_rows(option_reader *reader, const scenario *loaded, scenario_ue *ue)
{
    sim_trace *wanted = &ue->sim.channel.trace;
    const trace_contents *contents = wanted->contents;
    const uint16_t lowest = contents->series[0].rnti;
    const uint16_t highest = contents->series[contents->n_series - 1].rnti;
    if (wanted->rnti == 0) {
        wanted->rnti = lowest == highest ? lowest : ue->config.rnti;
    }
    if (trace_find(contents, wanted->rnti, 0)) {
        return true;
    }
    if (highest == 0) {
        return scenario_refuse(loaded, ue, "channel.trace.rnti", reader->error,
                               "%s has no column rnti", wanted->path);
    }
    return scenario_refuse(loaded, ue, "channel.trace.rnti", reader->error,
                           "%s has no values for RNTI %u; choose one of its RNTIs, which run from "
                           "%u to %u",
                           wanted->path, wanted->rnti, lowest, highest);
}

bool ue_traces_load(option_reader *reader, scenario *loaded)
{
    loaded_file *files = NULL;
    for (scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        if (ue->sim.channel.trace.file &&
            !(attach_file(reader, loaded, ue, &files) && choose_rows(reader, loaded, ue))) {
            return false;
        }
    }
    return true;
}
