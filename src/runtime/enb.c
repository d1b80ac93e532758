/* The life cycle of the eNB and its UEs: the only code that allocates. */
#include "runtime/enb.h"

#include "config/error.h"
#include "sched/roster.h"
#include "spec/bits.h"

#include <stdlib.h>
#include <string.h>

enum {
    CACHE_LINE = 64
};

static void *libc_allocate(void *context, size_t size, size_t alignment)
{
    (void)context;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void libc_release(void *context, void *memory, size_t size)
{
    (void)context;
    (void)size;
    free(memory);
}

/* Zeroing also touches every page now, rather than in some TTI. */
static void *allocate_zeroed(const ltecsi_allocator *allocator, size_t size)
{
    void *memory = allocator->allocate(allocator->context, size, CACHE_LINE);
    return memory ? memset(memory, 0, size) : NULL;
}

static void release(const ltecsi_allocator *allocator, void *memory, size_t size)
{
    allocator->release(allocator->context, memory, size);
}

static ltecsi_status out_of_memory(ltecsi_error *error)
{
    return error_set(error, LTECSI_ERR_NO_MEMORY, "", "the allocator has no memory left");
}

static bool check_enb_config(const ltecsi_enb_config *config, ltecsi_error *error)
{
    if (!config->cells || config->n_cells < 1 || config->n_cells > LTECSI_MAX_CELLS) {
        return error_refuse(error, "cells", "there must be 1 to %d cells", LTECSI_MAX_CELLS);
    }
    if (config->max_ues > LTECSI_MAX_UES) {
        return error_refuse(error, "max_ues", "%u is more than the %d C-RNTIs that exist",
                            config->max_ues, LTECSI_MAX_UES);
    }
    if (!config->allocator.allocate != !config->allocator.release) {
        return error_refuse(error, "allocator", "give both allocate and release, or neither");
    }
    for (uint32_t cell = 0; cell < config->n_cells; cell++) {
        if (ltecsi_cell_config_check(&config->cells[cell], error) != LTECSI_OK) {
            return error_within(error, "cells[%u]", cell);
        }
    }
    return true;
}

ltecsi_status ltecsi_enb_create(const ltecsi_enb_config *config, ltecsi_enb **enb,
                                ltecsi_error *error)
{
    error_clear(error);
    if (enb) {
        *enb = NULL;
    }
    if (!config || !enb) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "config and enb must not be NULL");
    }
    if (!check_enb_config(config, error)) {
        return LTECSI_ERR_CONFIG;
    }
    const ltecsi_allocator allocator = config->allocator.allocate
                                           ? config->allocator
                                           : (ltecsi_allocator){libc_allocate, libc_release, NULL};
    const uint32_t max_ues = config->max_ues ? config->max_ues : LTECSI_DEFAULT_MAX_UES;
    const size_t sched_bytes = scheduler_size(config->n_cells, max_ues);
    const size_t size = aligned_size(sizeof(ltecsi_enb)) + aligned_size(sched_bytes) +
                        aligned_size(max_ues * sizeof(enb_ue)) +
                        aligned_size(max_ues * sizeof(uint16_t));
    void *memory = allocate_zeroed(&allocator, size);
    if (!memory) {
        return out_of_memory(error);
    }

    ltecsi_enb *created = carve(&memory, sizeof(ltecsi_enb));
    created->allocator = allocator;
    created->size = size;
    created->n_cells = config->n_cells;
    created->max_ues = max_ues;
    memcpy(created->cells, config->cells, config->n_cells * sizeof(config->cells[0]));
    created->ues = carve(&memory, max_ues * sizeof(enb_ue));
    created->free_slots = carve(&memory, max_ues * sizeof(uint16_t));
    created->sched =
        scheduler_build(created->cells, config->n_cells, max_ues, carve(&memory, sched_bytes));
    for (uint32_t slot = max_ues; slot > 0; slot--) {
        created->free_slots[created->n_free++] = (uint16_t)(slot - 1);
    }
    *enb = created;
    return LTECSI_OK;
}

/* Accepts NULL. */
static void destroy_setup(const ltecsi_enb *enb, ue_setup *setup)
{
    if (setup) {
        release(&enb->allocator, setup->profile_memory, setup->profile_size);
        release(&enb->allocator, setup, setup->size);
    }
}

/* For a valid configuration. NULL if memory runs out. */
static ue_setup *create_setup(const ltecsi_enb *enb, const ltecsi_ue_config *config)
{
    const size_t profile_bytes = profile_size(config);
    void *profile_memory = allocate_zeroed(&enb->allocator, profile_bytes);
    if (!profile_memory) {
        return NULL;
    }
    const ue_profile *profile = profile_build(config, enb->cells, profile_memory);

    const size_t csi_bytes = csi_ue_size(profile);
    const size_t booking_bytes = calendar_booking_size(profile);
    const size_t sched_bytes = sched_ue_size(profile);
    const size_t size = aligned_size(sizeof(ue_setup)) + aligned_size(sched_bytes) +
                        aligned_size(csi_bytes) + aligned_size(booking_bytes);
    void *memory = allocate_zeroed(&enb->allocator, size);
    if (!memory) {
        release(&enb->allocator, profile_memory, profile_bytes);
        return NULL;
    }
    ue_setup *setup = carve(&memory, sizeof(ue_setup));
    setup->profile_memory = profile_memory;
    setup->profile_size = profile_bytes;
    setup->size = size;
    setup->csi = csi_ue_build(profile, carve(&memory, csi_bytes));
    setup->booking = carve(&memory, booking_bytes);
    setup->sched = sched_ue_build(enb->sched, setup->csi, carve(&memory, sched_bytes));
    return setup;
}

void ltecsi_enb_destroy(ltecsi_enb *enb)
{
    if (!enb) {
        return;
    }
    for (uint32_t slot = 0; slot < enb->max_ues; slot++) {
        destroy_setup(enb, enb->ues[slot].current);
        destroy_setup(enb, enb->ues[slot].waiting);
    }
    const ltecsi_allocator allocator = enb->allocator;
    release(&allocator, enb, enb->size);
}

static ltecsi_status check_ue_config(const ltecsi_enb *enb, const ltecsi_ue_config *config,
                                     ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !config) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and config must not be NULL");
    }
    return ltecsi_ue_config_check(config, enb->cells, enb->n_cells, error);
}

ltecsi_status ltecsi_ue_add(ltecsi_enb *enb, const ltecsi_ue_config *config, ltecsi_error *error)
{
    const ltecsi_status status = check_ue_config(enb, config, error);
    if (status != LTECSI_OK) {
        return status;
    }
    if (enb_find_ue(enb, config->rnti)) {
        return error_set(error, LTECSI_ERR_EXISTS, "rnti", "another UE has RNTI %u", config->rnti);
    }
    if (enb->n_free == 0) {
        return error_set(error, LTECSI_ERR_FULL, "", "all %u UEs that max_ues allows are in use",
                         enb->max_ues);
    }
    ue_setup *setup = create_setup(enb, config);
    if (!setup) {
        return out_of_memory(error);
    }
    const uint16_t slot = enb->free_slots[--enb->n_free];
    enb->slot_after[config->rnti] = (uint16_t)(slot + 1);
    enb->ues[slot] = (enb_ue){.current = setup};
    calendar_add(&enb->calendar, setup->csi, setup->booking);
    scheduler_add(enb->sched, setup->sched, slot);
    return LTECSI_OK;
}

ltecsi_status ltecsi_ue_reconfigure(ltecsi_enb *enb, const ltecsi_ue_config *config,
                                    ltecsi_error *error)
{
    const ltecsi_status status = check_ue_config(enb, config, error);
    if (status != LTECSI_OK) {
        return status;
    }
    enb_ue *ue = enb_find_ue(enb, config->rnti);
    if (!ue) {
        return error_set(error, LTECSI_ERR_UNKNOWN_UE, "rnti", "no UE has RNTI %u", config->rnti);
    }
    ue_setup *setup = create_setup(enb, config);
    if (!setup) {
        return out_of_memory(error);
    }
    destroy_setup(enb, ue->waiting);
    ue->waiting = setup;
    ue->current->sched->reconfiguring = true;
    return LTECSI_OK;
}

ltecsi_status ltecsi_ue_confirm(ltecsi_enb *enb, uint16_t rnti)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK || !ue->waiting) {
        return status != LTECSI_OK ? status : LTECSI_ERR_STATE;
    }
    ue_setup *old = ue->current;
    ue->current = ue->waiting;
    ue->waiting = NULL;
    csi_ue_carry_over(ue->current->csi, old->csi);
    scheduler_replace(enb->sched, ue->current->sched, old->sched);
    calendar_remove(old->booking);
    calendar_add(&enb->calendar, ue->current->csi, ue->current->booking);
    destroy_setup(enb, old);
    return LTECSI_OK;
}

ltecsi_status ltecsi_ue_cancel(ltecsi_enb *enb, uint16_t rnti)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK || !ue->waiting) {
        return status != LTECSI_OK ? status : LTECSI_ERR_STATE;
    }
    destroy_setup(enb, ue->waiting);
    ue->waiting = NULL;
    ue->current->sched->reconfiguring = false;
    return LTECSI_OK;
}

ltecsi_status ltecsi_ue_activate_scell(ltecsi_enb *enb, uint16_t rnti, uint32_t scell_index,
                                       bool active, ltecsi_tti from)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    const serving_profile *serving = csi_ue_find_serving(ue->current->csi, scell_index);
    if (!serving || scell_index == 0 || from < 0) {
        return LTECSI_ERR_ARGUMENT;
    }
    csi_ue_activate(ue->current->csi, serving, active, from);
    return LTECSI_OK;
}

ltecsi_status ltecsi_ue_remove(ltecsi_enb *enb, uint16_t rnti)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    scheduler_remove(enb->sched, ue->current->sched);
    calendar_remove(ue->current->booking);
    destroy_setup(enb, ue->current);
    destroy_setup(enb, ue->waiting);
    *ue = (enb_ue){0};
    enb->free_slots[enb->n_free++] = (uint16_t)(ue - enb->ues);
    enb->slot_after[rnti] = 0;
    return LTECSI_OK;
}

void enb_report_accepted(ltecsi_enb *enb, enb_ue *ue, const csi_source *source,
                         const ltecsi_report *report, ltecsi_stamp stamp)
{
    const size_t index = (size_t)(source->process->serving - ue->current->csi->profile->serving);
    sched_carrier *carrier = &ue->current->sched->carriers[index];
    carrier_take_csi(&carrier->link, source, &enb->sched->link);
    if (report->type >= LTECSI_MODE_1_0) {
        carrier_note_aperiodic(&carrier->link, source, stamp.received);
    }
    roster_note_link(enb->sched, carrier);
    enb->csi_counters.accepted++;
    ue->csi_counters.accepted++;
}

void enb_report_missed(enb_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink)
{
    sched_ue *lost = ue->current->sched;
    for (uint32_t index = 0; uplink && uplink->csi_request != 0 && index < lost->n_carriers;
         index++) {
        carrier_note_aperiodic(&lost->carriers[index].link, NULL, tti);
    }
}
