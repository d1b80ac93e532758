#include "sched/state.h"

#include "sched/harq.h"
#include "sched/roster.h"
#include "sched/settings.h"
#include "spec/rbg.h"

#include <string.h>

/* Hands out the parts of a block or, without one, only adds up their sizes. */
typedef struct layout {
    char *base;
    size_t size;
} layout;

static void *next_part(layout *parts, size_t size)
{
    const size_t start = parts->size;
    parts->size += aligned_size(size);
    return parts->base ? parts->base + start : NULL;
}

static slot_queue lay_out_queue(layout *parts, uint32_t slots)
{
    slot_queue queue = {.capacity = slots};
    queue.slots = next_part(parts, slots * sizeof(uint16_t));
    queue.queued = next_part(parts, slots * sizeof(bool));
    return queue;
}

static void lay_out_cell(layout *parts, sched_cell *cell, uint32_t slots)
{
    cell->carrier = next_part(parts, slots * sizeof(sched_carrier *));
    cell->bits_per_re = next_part(parts, slots * sizeof(float));
    cell->peak_bits_per_re = next_part(parts, slots * sizeof(float));
    cell->busy_at = next_part(parts, slots * sizeof(ltecsi_tti));
    cell->seen_in = next_part(parts, slots * sizeof(uint32_t));
    cell->waiting = lay_out_queue(parts, slots);
    cell->favoured = lay_out_queue(parts, slots);
    cell->retransmitting = lay_out_queue(parts, slots);
    cell->active = lay_out_queue(parts, slots);
}

static void lay_out_roster(layout *parts, sched_roster *roster, uint32_t slots)
{
    roster->ue = next_part(parts, slots * sizeof(sched_ue *));
    roster->bytes = next_part(parts, slots * sizeof(uint32_t));
    roster->log_average = next_part(parts, slots * sizeof(double));
    roster->waiting_since = next_part(parts, slots * sizeof(ltecsi_tti));
    roster->counters = next_part(parts, slots * sizeof(ltecsi_sched_counters));
    roster->flags = next_part(parts, slots * sizeof(uint8_t));
}

size_t scheduler_size(uint32_t n_cells, uint32_t max_ues)
{
    layout shared = {0};
    layout per_cell = {0};
    sched_roster roster;
    sched_cell cell;
    next_part(&shared, sizeof(scheduler));
    next_part(&shared, n_cells * sizeof(sched_cell));
    lay_out_roster(&shared, &roster, max_ues);
    lay_out_cell(&per_cell, &cell, max_ues);
    return shared.size + n_cells * per_cell.size;
}

static void start_cell(sched_cell *cell, const ltecsi_cell_config *config)
{
    cell->config = config;
    cell->newest = cell->last_run = LTECSI_NEVER;
    for (uint32_t rbg = 0; rbg < rbg_count(config->n_prbs); rbg++) {
        cell->rbg_prbs[rbg] = (float)rbg_prbs(config->n_prbs, rbg);
    }
    for (uint32_t index = 0; index < SENT_SUBFRAMES; index++) {
        cell->sent[index].tti = LTECSI_NEVER;
    }
}

scheduler *scheduler_build(const ltecsi_cell_config *cells, uint32_t n_cells, uint32_t max_ues,
                           ltecsi_simd simd, void *memory)
{
    scheduler *sched = memory;
    layout parts = {memory, aligned_size(sizeof(scheduler))};
    sched->max_ues = max_ues;
    sched->n_cells = n_cells;
    sched->cells = next_part(&parts, n_cells * sizeof(sched_cell));
    lay_out_roster(&parts, &sched->roster, max_ues);
    for (uint32_t cell = 0; cell < n_cells; cell++) {
        lay_out_cell(&parts, &sched->cells[cell], max_ues);
        start_cell(&sched->cells[cell], &cells[cell]);
    }
    sched->link.simd = SIMD_SELECT(link_kernels, simd);
    sched->kernels = SIMD_SELECT(market_kernels, simd);
    link_settings_read(&sched->link, &(ltecsi_link_options){0}, NULL);
    sched_options_read(&sched->options, &(ltecsi_sched_options){0}, NULL);
    roster_advance(sched, 0);
    return sched;
}

void scheduler_set_link(scheduler *sched, const link_settings *settings)
{
    const bool forget = settings->adapter != sched->link.adapter;
    sched->link = *settings;
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        sched_ue *ue = sched->roster.ue[slot];
        for (uint32_t index = 0; ue && index < ue->n_carriers; index++) {
            carrier_apply_settings(&ue->carriers[index].link, &sched->link, forget, sched->now);
            roster_note_link(sched, &ue->carriers[index]);
        }
    }
}

void scheduler_set_options(scheduler *sched, const ltecsi_sched_options *filled)
{
    sched->options = *filled;
    roster_advance(sched, sched->now);
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        sched_ue *ue = sched->roster.ue[slot];
        for (uint32_t index = 0; ue && index < ue->n_carriers; index++) {
            roster_note_link(sched, &ue->carriers[index]);
        }
    }
}

static harq_timing timing_of(const ue_profile *profile, uint32_t index)
{
    return harq_timing_of(profile->serving[0].cell, profile->serving[index].cell);
}

size_t sched_ue_size(const ue_profile *profile)
{
    size_t size =
        aligned_size(sizeof(sched_ue)) + aligned_size(profile->n_serving * sizeof(sched_carrier));
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        size += aligned_size(carrier_tracks_size(&profile->serving[index])) +
                aligned_size(timing_of(profile, index).n_processes * sizeof(harq_process));
    }
    return size;
}

sched_ue *sched_ue_build(const scheduler *sched, const csi_ue *csi, void *memory)
{
    const ue_profile *profile = csi->profile;
    sched_ue *ue = carve(&memory, sizeof(sched_ue));
    ue->csi = csi;
    ue->n_carriers = profile->n_serving;
    ue->carriers = carve(&memory, profile->n_serving * sizeof(sched_carrier));
    backlog_init(&ue->books.waiting);
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        const serving_profile *serving = &profile->serving[index];
        sched_carrier *carrier = &ue->carriers[index];
        carrier_init(&carrier->link, profile, serving, carve(&memory, carrier_tracks_size(serving)),
                     &sched->link);
        carrier->ue = ue;
        carrier->timing = timing_of(profile, index);
        carrier->processes = carve(&memory, carrier->timing.n_processes * sizeof(harq_process));
        carrier->dci_bits[0] = (uint8_t)ltecsi_dci_size(&serving->dci, carrier->link.format, false);
        carrier->dci_bits[1] = (uint8_t)ltecsi_dci_size(&serving->dci, LTECSI_DCI_1A, false);
        carrier->sizes_coincide =
            index == 0 &&
            carrier->dci_bits[0] == ltecsi_dci_size(&serving->dci, LTECSI_DCI_1A, true);
        carrier->csi_asked = LTECSI_NEVER;
        for (uint32_t id = 0; id < carrier->timing.n_processes; id++) {
            carrier->processes[id].sent = LTECSI_NEVER;
        }
    }
    return ue;
}

static void enter(scheduler *sched, sched_ue *ue, uint16_t slot)
{
    ue->slot = slot;
    sched->roster.ue[slot] = ue;
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        sched_carrier *carrier = &ue->carriers[index];
        cell_of(sched, carrier)->carrier[slot] = carrier;
        roster_note_link(sched, carrier);
    }
    roster_note_backlog(sched, ue);
    roster_enqueue(sched, ue);
}

void scheduler_add(scheduler *sched, sched_ue *ue, uint16_t slot)
{
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        sched->cells[cell].busy_at[slot] = LTECSI_NEVER;
    }
    roster_forget(sched, slot);
    enter(sched, ue, slot);
}

static void leave_cell(scheduler *sched, sched_carrier *carrier)
{
    harq_flush(sched, carrier);
    cell_of(sched, carrier)->carrier[carrier->ue->slot] = NULL;
}

/* A new PCell is a handover, which resets the MAC, and a new sCellIndex is a new SCell with a HARQ
 * entity of its own (TS 36.331 5.3.5.4 and 5.3.10.3b). Without either, the timing is the same. */
static bool same_harq(const sched_carrier *carrier, const sched_carrier *old)
{
    return carrier->link.serving->serv_cell_index == old->link.serving->serv_cell_index &&
           carrier->ue->carriers->link.serving->cell == old->ue->carriers->link.serving->cell;
}

void scheduler_replace(scheduler *sched, sched_ue *ue, sched_ue *old)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        sched_carrier *carrier = &ue->carriers[index];
        sched_carrier **listed = &cell_of(sched, carrier)->carrier[old->slot];
        const sched_carrier *before = *listed;
        carrier_apply_settings(&carrier->link, &sched->link, false, sched->now);
        carrier_carry_over(&carrier->link, before ? &before->link : NULL, ue->csi, &sched->link);
        carrier->barred_rbgs = before ? before->barred_rbgs : 0;
        if (before && same_harq(carrier, before)) {
            memcpy(carrier->processes, before->processes,
                   before->timing.n_processes * sizeof(harq_process));
            carrier->next_process = before->next_process;
            carrier->pdcch_margin_db = before->pdcch_margin_db;
            carrier->pair_margin_db = before->pair_margin_db;
            *listed = carrier;
        }
    }
    for (uint32_t index = 0; index < old->n_carriers; index++) {
        sched_carrier *before = &old->carriers[index];
        if (cell_of(sched, before)->carrier[old->slot] == before) {
            leave_cell(sched, before);
        }
    }
    ue->books = old->books;
    enter(sched, ue, old->slot);
}

void scheduler_remove(scheduler *sched, sched_ue *ue)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        leave_cell(sched, &ue->carriers[index]);
    }
    static const ltecsi_sched_counters none = {0};
    TALLY(sched, ue, waiting_bytes, -(int64_t)sched->roster.bytes[ue->slot]);
    counters_copy(&sched->roster.counters[ue->slot], &none, sizeof none);
    sched->roster.ue[ue->slot] = NULL;
    sched->roster.bytes[ue->slot] = 0;
}
