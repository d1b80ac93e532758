#include "scenario/scenario.h"

#include "scenario/event.h"
#include "scenario/file_limits.h"
#include "scenario/keys.h"
#include "scenario/text.h"
#include "scenario/ue_slices.h"
#include "scenario/ue_traces.h"
#include "scenario/ues.h"

typedef struct scenario_file {
    scenario scenario;
    ue_entry *entries;
    uint32_t n_entries;
} scenario_file;

static bool ignore(option_reader *reader, const option *self, const node *value, void *field)
{
    (void)reader;
    (void)self;
    (void)value;
    (void)field;
    return true;
}

static bool check_cells(option_reader *reader, const node *root, const scenario *loaded)
{
    if (loaded->n_cells == 0) {
        return option_fail(reader, root, "cells", "there must be at least one");
    }
    for (uint32_t i = 0; i < loaded->n_cells; i++) {
        ltecsi_error refusal;
        if (ltecsi_cell_config_check(&loaded->cells[i], &refusal) != LTECSI_OK) {
            char storage[sizeof refusal.field + sizeof "cells[00]."];
            text_buffer path = text_begin(storage, sizeof storage);
            text_add(&path, "cells[%u]%s%s", i, *refusal.field ? "." : "", refusal.field);
            return option_fail(reader, root, storage, "%s", refusal.reason);
        }
    }
    return true;
}

static bool finish_file(option_reader *reader, const node *root, void *target)
{
    scenario_file *file = target;
    /* The host of a scenario is the simulator, which can send any kind of grant. */
    if (!file->scenario.policy.has_small_grants) {
        file->scenario.policy.sched.small_grants = true;
    }
    return check_cells(reader, root, &file->scenario) &&
           ues_stamp(reader, file->entries, file->n_entries, &file->scenario) &&
           ue_slices_resolve(reader, &file->scenario) && events_resolve(reader, &file->scenario) &&
           ue_traces_load(reader, &file->scenario);
}

static const option file_options[] = {
    {"name", OPTION_TEXT, FIELD(scenario_file, scenario.name), .help = "a label for the output"},
    {"cells", OPTION_GROUP, ALLOCATED(scenario_file, scenario.cells, LTECSI_MAX_CELLS),
     COUNT(scenario_file, scenario.n_cells), .table = &cell_table, .required = true,
     .help = "the carriers of the eNB"},
    {"ues", OPTION_CUSTOM, ALLOCATED(scenario_file, entries, LTECSI_MAX_UES),
     COUNT(scenario_file, n_entries), .parse = ues_parse_entry, .table = &ue_entry_table,
     .allowed = "a mapping", .help = "the UEs"},
    {"profiles", OPTION_CUSTOM, NOT_STORED, .parse = ues_parse_profiles, .table = &ue_entry_table,
     .allowed = "names, each with a mapping", .help = "keys that several UEs share"},
    {"anchors", OPTION_CUSTOM, NOT_STORED, .parse = ignore, .allowed = "anything",
     .help = "a place to define YAML anchors; it is not read"},
    {"events", OPTION_CUSTOM, ALLOCATED(scenario_file, scenario.events, LIMIT_EVENTS),
     COUNT(scenario_file, scenario.n_events), .parse = event_parse, .table = &event_table,
     .allowed = "a mapping", .help = "recorded reports and changes, for replay and plan"},
    {NULL, OPTION_INLINE, FIELD(scenario_file, scenario.policy), .table = &policy_table},
    {NULL, OPTION_INLINE, FIELD(scenario_file, scenario.sim), .table = &sim_options_table},
};
const option_table scenario_table = {"The file", OPTIONS(file_options), .finish = finish_file};

bool scenario_read(document *file, scenario *out, scenario_error *error)
{
    *out = (scenario){0};
    if (!file) {
        return false;
    }
    option_reader reader = reader_for(file, error);
    scenario_file filled = {.scenario.document = file};
    if (!reader_read(&reader, &scenario_table, &file->root, &filled)) {
        document_free(file);
        return false;
    }
    *out = filled.scenario;
    return true;
}

bool scenario_load(const char *path, scenario *out, scenario_error *error)
{
    return scenario_read(document_load(path, error), out, error);
}

bool scenario_parse(const char *name, const char *text, size_t size, scenario *out,
                    scenario_error *error)
{
    return scenario_read(document_parse(name, text, size, error), out, error);
}

void scenario_free(scenario *loaded)
{
    document_free(loaded->document);
    *loaded = (scenario){0};
}

const scenario_ue *scenario_find_ue(const scenario *loaded, uint16_t rnti)
{
    uint16_t number = loaded->ue_numbers[rnti];
    return number > 0 ? &loaded->ues[number - 1] : NULL;
}

bool scenario_refuse(const scenario *loaded, const scenario_ue *ue, const char *key,
                     scenario_error *error, const char *format, ...)
{
    char storage[sizeof error->message];
    text_buffer reason = text_begin(storage, sizeof storage);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&reason, format, arguments);
    va_end(arguments);

    option_reader reader = reader_for(loaded->document, error);
    if (ue) {
        reader_enter(&reader, "ues");
        reader_enter_item(&reader, ue->entry);
    }
    return option_fail(&reader, ue ? ue->source : reader.root, key, "%s", storage);
}
