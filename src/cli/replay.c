#include "cli/command.h"
#include "cli/record.h"
#include "cli/sources.h"
#include "cli/state.h"
#include "cli/table.h"
#include "scenario/document.h"
#include "scenario/event.h"

typedef struct replay_flags {
    bool json, state;
} replay_flags;

typedef struct replay {
    const scenario *loaded;
    ltecsi_enb *enb;
    bool as_json;
    json json;
    table table;
    uint64_t n_accepted, n_refused, n_missed, n_expectations, n_failed;
} replay;

/* These show the first fields of a record, in its order. */
static const table_column columns[] = {
    {"TTI", .width = 7}, {"RNTI", .width = 5},        {"status", 10, .left = true},
    SOURCE_COLUMNS,      {"report", 0, .left = true}, {"content", 0, .left = true},
};

static void print_row(table *out, const record *result)
{
    static const char *const names[] = {"tti",     "rnti", "status", "serving_cell",
                                        "process", "set",  "report"};
    size_t shown = 0;
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        const char *value = record_get(result, NULL, names[i]);
        table_cell(out, "%s", value ? value : "");
        shown += value != NULL;
    }
    char storage[1024];
    text_buffer content = text_begin(storage, sizeof storage);
    record_describe(result, shown, &content);
    table_cell(out, "%s", storage);
}

static void add_due_lengths(record *result, const ltecsi_enb *enb, const ltecsi_indication *in)
{
    ltecsi_expectation due;
    if (ltecsi_csi_expect(enb, in->rnti, in->tti, &in->uplink, &due) != LTECSI_OK) {
        return;
    }
    if (due.channel == LTECSI_CHANNEL_PUSCH) {
        record_add_number(result, "due_ri_bits", due.ri_bits);
    }
    uint32_t cqi_bits;
    if (ltecsi_csi_cqi_length(enb, in, &cqi_bits) == LTECSI_OK) {
        record_add_number(result, "due_cqi_bits", cqi_bits);
    }
}

static void complain(replay *self, const scenario_event *event, const char *what)
{
    command_fail("%s:%u: events[%u].expect%s", self->loaded->document->name,
                 node_locate(&event->source, "expect"), event->position, what);
}

/* Prints the event's nth record, and returns whether it is as expected. */
static bool yield_record(replay *self, const scenario_event *event, uint32_t n,
                         const record *result)
{
    if (self->as_json) {
        record_write_json(result, &self->json);
    } else {
        print_row(&self->table, result);
    }
    if (!event->expect || n >= event->expect->count) {
        return true;
    }
    char storage[512];
    text_buffer difference = text_begin(storage, sizeof storage);
    text_add(&difference, "[%u].", n);
    bool matches = record_matches(result, &event->expect->items[n], &difference);
    if (!matches) {
        complain(self, event, storage);
    }
    return matches;
}

/* Returns how many records it yields. */
static uint32_t receive(replay *self, const scenario_event *event, bool *as_expected)
{
    ltecsi_reports decoded;
    ltecsi_status status = event_receive(event, self->enb, &decoded);
    record result;
    for (uint32_t n = 0; n < decoded.n_reports; n++) {
        record_begin(&result, &event->indication, ltecsi_status_name(status));
        ltecsi_process_info info = {0};
        ltecsi_csi_get_process_info(self->enb, event->indication.rnti, decoded.reports[n].source,
                                    &info);
        record_add_report(&result, &decoded.reports[n], &info);
        *as_expected &= yield_record(self, event, n, &result);
    }
    self->n_accepted += decoded.n_reports;
    if (decoded.n_reports > 0) {
        return decoded.n_reports;
    }
    bool missed = status == LTECSI_OK;
    self->n_missed += missed;
    self->n_refused += !missed;
    record_begin(&result, &event->indication, missed ? "missed" : ltecsi_status_name(status));
    if (status == LTECSI_ERR_BAD_LENGTH) {
        add_due_lengths(&result, self->enb, &event->indication);
    }
    *as_expected &= yield_record(self, event, 0, &result);
    return 1;
}

static void play_report(replay *self, const scenario_event *event)
{
    bool as_expected = true;
    uint32_t n_records = event_has_report(event) ? receive(self, event, &as_expected) : 0;
    if (!event->expect) {
        return;
    }
    if (n_records != event->expect->count) {
        char storage[64];
        text_buffer difference = text_begin(storage, sizeof storage);
        text_add(&difference, ": expected %u records, got %u", event->expect->count, n_records);
        complain(self, event, storage);
        as_expected = false;
    }
    self->n_expectations++;
    self->n_failed += !as_expected;
}

static void print_summary(const replay *self)
{
    printf("\nReports accepted: %llu. Events refused: %llu, missed: %llu.",
           (unsigned long long)self->n_accepted, (unsigned long long)self->n_refused,
           (unsigned long long)self->n_missed);
    if (self->n_expectations > 0) {
        printf(" As expected: %llu of %llu.",
               (unsigned long long)(self->n_expectations - self->n_failed),
               (unsigned long long)self->n_expectations);
    }
    putchar('\n');
}

static exit_status play(replay *self, const replay_flags *flags)
{
    if (!self->as_json) {
        self->table = TABLE_BEGIN(columns);
    }
    ltecsi_tti latest = 0;
    for (uint32_t i = 0; i < self->loaded->n_events; i++) {
        const scenario_event *event = &self->loaded->events[i];
        scenario_error error;
        if (!event_configure(self->loaded, event, self->enb, &error)) {
            return command_fail("%s", error.message);
        }
        play_report(self, event);
        latest = event->indication.tti > latest ? event->indication.tti : latest;
    }
    if (!self->as_json) {
        print_summary(self);
    }
    if (flags->state) {
        state_print(self->loaded, self->enb, latest, self->as_json);
    }
    return self->n_failed > 0 ? EXIT_MISMATCH : EXIT_OK;
}

static exit_status run_replay(const void *untyped_flags, scenario *loaded)
{
    const replay_flags *flags = untyped_flags;
    replay self = {.loaded = loaded, .as_json = flags->json, .json = {.file = stdout}};
    scenario_error error;
    if (!scenario_create_csi_enb(loaded, &self.enb, &error)) {
        return command_fail("%s", error.message);
    }
    exit_status status = play(&self, flags);
    ltecsi_enb_destroy(self.enb);
    return status;
}

static const option flag_options[] = {
    JSON_FLAG(replay_flags),
    {"state", OPTION_BOOL, FIELD(replay_flags, state),
     .help = "then print each UE's CSI, with its age at the last event"},
};
static const option_table flag_table = {NULL, OPTIONS(flag_options)};

const command replay_command = {
    .name = "replay",
    .summary = "decode the recorded reports, and compare them with what the file expects",
    .takes_scenario = true,
    .flags = &flag_table,
    .flags_size = sizeof(replay_flags),
    .run = run_replay,
};
