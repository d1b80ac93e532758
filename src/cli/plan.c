#include "cli/command.h"
#include "cli/plan_output.h"
#include "scenario/event.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    DEFAULT_SUBFRAMES = 160, /* the longest CQI period */
    MAX_RNTIS = 256
};

typedef struct plan_flags {
    bool json;
    ltecsi_tti from, to;
    bool has_to;
    uint16_t rntis[MAX_RNTIS];
    uint32_t n_rntis;
} plan_flags;

typedef struct planner {
    const scenario *loaded;
    const plan_flags *flags;
    ltecsi_enb *enb;
    table table;
    scenario_event *next, *end; /* by time, then RNTI, then the order of the file */
    uint16_t *due;              /* room for every UE */
    scenario_error error;
} planner;

static int compare(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static int by_time_and_rnti(const void *one, const void *other)
{
    const scenario_event *a = one, *b = other;
    if (a->indication.tti != b->indication.tti) {
        return compare(a->indication.tti, b->indication.tti);
    }
    if (a->indication.rnti != b->indication.rnti) {
        return compare(a->indication.rnti, b->indication.rnti);
    }
    return compare(a->position, b->position);
}

static int by_rnti(const void *one, const void *other)
{
    return compare(*(const uint16_t *)one, *(const uint16_t *)other);
}

static bool is_wanted(const plan_flags *flags, ltecsi_tti tti, uint16_t rnti)
{
    bool named = flags->n_rntis == 0;
    for (size_t i = 0; i < flags->n_rntis; i++) {
        named |= flags->rntis[i] == rnti;
    }
    return named && tti >= flags->from;
}

static void show(planner *self, ltecsi_tti tti, uint16_t rnti, const ltecsi_uplink *uplink)
{
    ltecsi_expectation due;
    if (!is_wanted(self->flags, tti, rnti) ||
        ltecsi_csi_expect(self->enb, rnti, tti, uplink, &due) != LTECSI_OK ||
        due.n_reports + due.n_dropped == 0) {
        return;
    }
    if (self->flags->json) {
        plan_print_json(tti, rnti, &due);
    } else {
        plan_print_rows(&self->table, tti, rnti, &due);
    }
}

/* Plays the events of the next UE and subframe. Changes of configuration count for this subframe,
 * and its reports only for later ones. */
static bool play_subframe_of_ue(planner *self)
{
    const scenario_event *first = self->next;
    ltecsi_tti tti = first->indication.tti;
    uint16_t rnti = first->indication.rnti;
    const ltecsi_uplink *uplink = NULL;
    for (; self->next < self->end && self->next->indication.tti == tti &&
           self->next->indication.rnti == rnti;
         self->next++) {
        if (!event_configure(self->loaded, self->next, self->enb, &self->error)) {
            return false;
        }
        if (self->next->has_uplink || self->next->on_pusch) {
            uplink = &self->next->indication.uplink;
        }
    }
    show(self, tti, rnti, uplink);
    for (const scenario_event *event = first; event < self->next; event++) {
        if (event_has_report(event)) {
            event_receive(event, self->enb, NULL);
        }
    }
    return true;
}

static bool has_event_until(const planner *self, ltecsi_tti tti)
{
    return self->next < self->end && self->next->indication.tti <= tti;
}

/* Goes through the UEs that have an occasion or an event, by RNTI. */
static bool plan_subframe(planner *self, ltecsi_tti tti)
{
    size_t n_due = ltecsi_csi_due(self->enb, tti, self->due, self->loaded->n_ues);
    qsort(self->due, n_due, sizeof *self->due, by_rnti);
    for (size_t i = 0; i < n_due || has_event_until(self, tti);) {
        uint32_t with_event = has_event_until(self, tti) ? self->next->indication.rnti : UINT32_MAX;
        if (i < n_due && self->due[i] < with_event) {
            show(self, tti, self->due[i++], NULL);
            continue;
        }
        i += i < n_due && self->due[i] == with_event;
        if (!play_subframe_of_ue(self)) {
            return false;
        }
    }
    return true;
}

static bool plan_range(planner *self)
{
    const plan_flags *flags = self->flags;
    while (has_event_until(self, flags->from - 1)) {
        if (!play_subframe_of_ue(self)) {
            return false;
        }
    }
    if (!flags->json) {
        self->table = plan_begin_table();
    }
    for (ltecsi_tti tti = flags->from; tti <= flags->to && !ferror(stdout); tti++) {
        if (!plan_subframe(self, tti)) {
            return false;
        }
    }
    return true;
}

static exit_status run_plan(const void *untyped_flags, scenario *loaded)
{
    const plan_flags *flags = untyped_flags;
    for (size_t i = 0; i < flags->n_rntis; i++) {
        if (!scenario_find_ue(loaded, flags->rntis[i])) {
            return command_fail("--rnti: no UE has RNTI %u", flags->rntis[i]);
        }
    }
    planner self = {.loaded = loaded, .flags = flags};
    if (loaded->n_events > 0) {
        qsort(loaded->events, loaded->n_events, sizeof *loaded->events, by_time_and_rnti);
        self.next = loaded->events;
        self.end = loaded->events + loaded->n_events;
    }
    self.due = calloc(loaded->n_ues + 1, sizeof *self.due);
    if (!self.due) {
        return command_fail("out of memory");
    }
    bool done = scenario_create_csi_enb(loaded, &self.enb, &self.error) && plan_range(&self);
    ltecsi_enb_destroy(self.enb);
    free(self.due);
    return done ? EXIT_OK : command_fail("%s", self.error.message);
}

static bool finish_flags(option_reader *reader, const node *mapping, void *target)
{
    plan_flags *flags = target;
    if (!flags->has_to) {
        flags->to = flags->from + DEFAULT_SUBFRAMES - 1;
    }
    return flags->to >= flags->from || option_fail(reader, mapping, "to", "comes before --from");
}

static const option flag_options[] = {
    JSON_FLAG(plan_flags),
    {"from", OPTION_INTEGER, FIELD(plan_flags, from), ANY_TTI, .preset = "0",
     .help = "the first TTI to list; earlier events still count"},
    {"to", OPTION_INTEGER, FIELD(plan_flags, to), ANY_TTI, MARK(plan_flags, has_to, true),
     .absent = "159 after --from", .help = "the last TTI to list"},
    {"rnti", OPTION_INTEGER, ARRAY(plan_flags, rntis), COUNT(plan_flags, n_rntis), .min = 1,
     .max = LTECSI_MAX_UES, .absent = "all", .help = "the UEs to list, with commas between them"},
};
static const option_table flag_table = {NULL, OPTIONS(flag_options), .finish = finish_flags};

const command plan_command = {
    .name = "plan",
    .summary = "list which report is due when, how long it is, and what is dropped",
    .takes_scenario = true,
    .flags = &flag_table,
    .flags_size = sizeof(plan_flags),
    .run = run_plan,
};
