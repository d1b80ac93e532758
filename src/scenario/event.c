#include "scenario/event.h"

#include "scenario/ues.h"

/* A UE's configuration, and the mapping that it was read from. */
typedef struct ue_version {
    const ltecsi_ue_config *config;
    const node *source;
} ue_version;

typedef struct ue_history {
    ue_version in_force, waiting;
    ltecsi_tti last_change;
} ue_history;

static bool resolve_changes(option_reader *reader, const scenario *loaded, scenario_event *event,
                            ue_history *history)
{
    ue_entry *entry = reader_allocate(reader, 1, sizeof *entry);
    node *merged = reader_allocate(reader, 1, sizeof *merged);
    if (!entry || !merged) {
        return false;
    }
    *merged = *event->changes;
    if (!node_merge(reader->memory, merged, history->in_force.source)) {
        return scenario_error_no_memory(reader->error, reader->file);
    }
    reader_enter(reader, "reconfigure");
    if (!reader_read(reader, &ue_entry_table, merged, entry)) {
        return false;
    }
    entry->first.config.rnti = event->indication.rnti;
    event->config = &entry->first.config;
    if (!ues_check(reader, loaded, event->config, merged)) {
        return false;
    }
    reader_leave(reader);
    history->waiting = (ue_version){event->config, merged};
    return true;
}

static bool resolve_outcome(option_reader *reader, const scenario_event *event, ue_history *history)
{
    if (!history->waiting.config) {
        return option_fail(reader, &event->source, event->confirm ? "confirm" : "cancel",
                           "no reconfiguration of this UE is waiting");
    }
    if (event->confirm) {
        history->in_force = history->waiting;
    }
    history->waiting = (ue_version){0};
    return true;
}

static bool check_scells(option_reader *reader, const scenario_event *event, const char *key,
                         uint32_t named, const ltecsi_ue_config *config)
{
    for (size_t i = 0; i < config->n_scells; i++) {
        named &= ~(1U << config->scells[i].scell_index);
    }
    return named == 0 || option_fail(reader, &event->source, key, "the UE has no sCellIndex %d",
                                     __builtin_ctz(named));
}

static bool resolve_event(option_reader *reader, const scenario *loaded, scenario_event *event,
                          ue_history *histories)
{
    const scenario_ue *ue = scenario_find_ue(loaded, event->indication.rnti);
    if (!ue) {
        return option_fail(reader, &event->source, "rnti", "no UE has RNTI %u",
                           event->indication.rnti);
    }
    ue_history *history = &histories[ue - loaded->ues];
    if (!history->in_force.config) {
        history->in_force = (ue_version){&ue->config, ue->source};
    }
    bool decides = event->confirm || event->cancel;
    if (event->changes || decides || event->activate || event->deactivate ||
        event->activates_resources) {
        if (event->indication.tti < history->last_change) {
            return option_fail(reader, &event->source, "tti",
                               "changes to a UE must come in order, and the last was at %lld",
                               (long long)history->last_change);
        }
        history->last_change = event->indication.tti;
    }
    if (event->changes && ue->shift > 0) {
        return option_fail(reader, &event->source, "reconfigure",
                           "stagger has moved this UE's reports; give it an entry of its own");
    }
    if ((event->changes && !resolve_changes(reader, loaded, event, history)) ||
        (decides && !resolve_outcome(reader, event, history))) {
        return false;
    }
    const ltecsi_ue_config *config = history->in_force.config;
    uint32_t pusch_scell = (1U << event->indication.uplink.pusch_serving_cell) & ~1U;
    event->drx_cell = config->pcell.cell;
    for (size_t i = 0; i < config->n_scells; i++) {
        if (config->scells[i].scell_index == event->drx_serving_cell) {
            event->drx_cell = config->scells[i].cell;
        }
    }
    return check_scells(reader, event, "drx.serving_cell", (1U << event->drx_serving_cell) & ~1U,
                        config) &&
           check_scells(reader, event, "activate", event->activate, config) &&
           check_scells(reader, event, "deactivate", event->deactivate, config) &&
           check_scells(reader, event, "uplink.pusch_serving_cell", pusch_scell, config);
}

bool events_resolve(option_reader *reader, scenario *loaded)
{
    ue_history *histories = reader_allocate(reader, loaded->n_ues, sizeof *histories);
    if (!histories) {
        return false;
    }
    reader_enter(reader, "events");
    for (uint32_t i = 0; i < loaded->n_events; i++) {
        reader_enter_item(reader, i);
        loaded->events[i].position = i;
        if (!resolve_event(reader, loaded, &loaded->events[i], histories)) {
            return false;
        }
        reader_leave(reader);
    }
    reader_leave(reader);
    return true;
}

static ltecsi_status switch_scells(const scenario_event *event, ltecsi_enb *enb)
{
    ltecsi_status status = LTECSI_OK;
    uint32_t named = event->activate | event->deactivate;
    for (; named && status == LTECSI_OK; named &= named - 1) {
        uint32_t index = (uint32_t)__builtin_ctz(named);
        status = ltecsi_ue_activate_scell(enb, event->indication.rnti, index,
                                          event->activate >> index & 1, event->indication.tti);
    }
    return status;
}

/* The kinds go in rising order, so that a result follows its assignment. */
static ltecsi_status notify_drx(const scenario_event *event, ltecsi_enb *enb)
{
    ltecsi_status status = LTECSI_OK;
    for (uint32_t kinds = event->drx; kinds && status == LTECSI_OK; kinds &= kinds - 1) {
        status = ltecsi_drx_notify(
            enb, &(ltecsi_drx_event){.kind = (ltecsi_drx_event_kind)__builtin_ctz(kinds),
                                     .rnti = event->indication.rnti,
                                     .cell = event->drx_cell,
                                     .harq_process = event->drx_harq_process,
                                     .tti = event->indication.tti});
    }
    return status;
}

bool event_configure(const scenario *loaded, const scenario_event *event, ltecsi_enb *enb,
                     scenario_error *error)
{
    uint16_t rnti = event->indication.rnti;
    ltecsi_error refusal;
    if (event->config && ltecsi_ue_reconfigure(enb, event->config, &refusal) != LTECSI_OK) {
        return scenario_error_set(error, loaded->document->name,
                                  node_locate(event->changes, refusal.field), "reconfigure.%s: %s",
                                  refusal.field, refusal.reason);
    }
    ltecsi_status status = LTECSI_OK;
    if (event->confirm) {
        status = ltecsi_ue_confirm(enb, rnti);
    } else if (event->cancel) {
        status = ltecsi_ue_cancel(enb, rnti);
    }
    if (status == LTECSI_OK) {
        status = switch_scells(event, enb);
    }
    if (status == LTECSI_OK && event->activates_resources) {
        status = ltecsi_csi_activate_resources(enb, rnti, event->resources_of, event->resources,
                                               event->indication.tti);
    }
    if (status == LTECSI_OK) {
        status = notify_drx(event, enb);
    }
    return status == LTECSI_OK ||
           scenario_error_set(error, loaded->document->name, event->source.line,
                              "the library refuses this event: %s", ltecsi_status_name(status));
}

/* The library knows by itself which channel carries the CSI, so it cannot notice bits that were
 * recorded on the other one. */
static bool on_wrong_channel(const scenario_event *event, const ltecsi_enb *enb)
{
    const ltecsi_indication *in = &event->indication;
    ltecsi_expectation due;
    return in->uplink.pusch &&
           ltecsi_csi_expect(enb, in->rnti, in->tti, &in->uplink, &due) == LTECSI_OK &&
           due.channel == (event->on_pucch ? LTECSI_CHANNEL_PUSCH : LTECSI_CHANNEL_PUCCH);
}

ltecsi_status event_receive(const scenario_event *event, ltecsi_enb *enb, ltecsi_reports *decoded)
{
    const ltecsi_indication *in = &event->indication;
    ltecsi_status status;
    if (event->missed) {
        status = ltecsi_csi_missed(enb, in->rnti, in->tti, &in->uplink);
    } else if (on_wrong_channel(event, enb)) {
        status = LTECSI_ERR_NOT_DUE;
    } else {
        status = ltecsi_csi_receive(enb, in, decoded);
    }
    if (decoded && (event->missed || status != LTECSI_OK)) {
        decoded->n_reports = 0;
    }
    return status;
}
