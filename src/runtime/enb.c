/* The calls of ltecsi/enb.h: the life cycle of the eNB and its UEs. */
#include "runtime/enb.h"

#include "config/error.h"
#include "runtime/memory.h"
#include "runtime/ue_table.h"
#include "sched/scheduler.h"
#include "spec/bits.h"

#include <string.h>

enum {
    DEFAULT_POLICY_STATE_BYTES = 16,
    MAX_POLICY_STATE_BYTES = 1 << 16,
    LEAST_SLICED_BEARERS = 64,
    DATA_BEARERS_PER_UE = LTECSI_MAX_BEARERS - LTECSI_FIRST_DATA_BEARER
};

static bool check_levels(const ltecsi_enb_config *config, ltecsi_error *error)
{
    if ((uint32_t)config->level > LTECSI_LEVEL_SCHEDULER) {
        return error_refuse(error, "level", "%d is not an ltecsi_level", (int)config->level);
    }
    return config->policy_state_bytes <= MAX_POLICY_STATE_BYTES ||
           error_refuse(error, "policy_state_bytes", "%u is more than %d",
                        config->policy_state_bytes, MAX_POLICY_STATE_BYTES);
}

static bool check_enb_config(const ltecsi_enb_config *config, ltecsi_error *error)
{
    if (!CHECK_SPARE(config, error) || !check_levels(config, error)) {
        return false;
    }
    if (!config->cells || config->n_cells < 1 || config->n_cells > LTECSI_MAX_CELLS) {
        return error_refuse(error, "cells", "there must be 1 to %d cells", LTECSI_MAX_CELLS);
    }
    if (config->max_ues > LTECSI_MAX_UES) {
        return error_refuse(error, "max_ues", "%u is more than the %d C-RNTIs that exist",
                            config->max_ues, LTECSI_MAX_UES);
    }
    if (!ltecsi_simd_available(config->simd)) {
        return error_refuse(error, "simd", "this machine has no %s path",
                            ltecsi_simd_name(config->simd));
    }
    for (uint32_t cell = 0; cell < config->n_cells; cell++) {
        if (ltecsi_cell_config_check(&config->cells[cell], error) != LTECSI_OK) {
            return error_within(error, "cells[%u]", cell);
        }
    }
    return true;
}

/* Copies a valid configuration with its defaults filled in. */
static ltecsi_status read_enb_config(const ltecsi_enb_config *config, const void *result,
                                     ltecsi_enb_config *filled, ltecsi_error *error)
{
    error_clear(error);
    if (!config || !result) {
        error_set(error, LTECSI_ERR_ARGUMENT, "", "the configuration and the result are needed");
        return LTECSI_ERR_ARGUMENT;
    }
    *filled = *config;
    filled->max_ues = config->max_ues ? config->max_ues : LTECSI_DEFAULT_MAX_UES;
    filled->level = config->level != LTECSI_LEVEL_DEFAULT ? config->level : LTECSI_LEVEL_SCHEDULER;
    const bool valid = check_enb_config(config, error) && memory_choose(&filled->allocator, error);
    return valid ? LTECSI_OK : LTECSI_ERR_CONFIG;
}

static scheduler_limits limits_of(const ltecsi_enb_config *filled)
{
    const uint32_t sliced = filled->max_sliced_bearers != 0
                                ? filled->max_sliced_bearers
                                : LEAST_SLICED_BEARERS + filled->max_ues / 8;
    return (scheduler_limits){
        .n_cells = filled->n_cells,
        .max_ues = filled->max_ues,
        .max_sliced_bearers = min_u32(sliced, DATA_BEARERS_PER_UE * filled->max_ues),
        .policy_state_bytes = filled->policy_state_bytes != 0 ? filled->policy_state_bytes
                                                              : DEFAULT_POLICY_STATE_BYTES,
    };
}

static size_t enb_size(const ltecsi_enb_config *filled)
{
    const scheduler_limits limits = limits_of(filled);
    return aligned_size(sizeof(ltecsi_enb)) + aligned_size(filled->max_ues * sizeof(enb_ue)) +
           aligned_size(filled->max_ues * sizeof(uint16_t)) +
           (filled->level == LTECSI_LEVEL_SCHEDULER ? aligned_size(scheduler_size(&limits)) : 0);
}

ltecsi_status ltecsi_enb_create(const ltecsi_enb_config *config, ltecsi_enb **enb,
                                ltecsi_error *error)
{
    if (enb) {
        *enb = NULL;
    }
    ltecsi_enb_config filled;
    const ltecsi_status status = read_enb_config(config, enb, &filled, error);
    if (status != LTECSI_OK) {
        return status;
    }
    const size_t size = enb_size(&filled);
    void *memory = memory_take(&filled.allocator, size, error);
    if (!memory) {
        return LTECSI_ERR_NO_MEMORY;
    }

    ltecsi_enb *created = carve(&memory, sizeof(ltecsi_enb));
    created->allocator = filled.allocator;
    created->size = size;
    created->ran = created->timeline.led_from = LTECSI_NEVER;
    created->level = filled.level;
    created->simd = simd_resolve(filled.simd);
    created->n_cells = filled.n_cells;
    created->max_ues = filled.max_ues;
    memcpy(created->cells, filled.cells, filled.n_cells * sizeof(filled.cells[0]));
    created->ues = carve(&memory, filled.max_ues * sizeof(enb_ue));
    created->free_slots = carve(&memory, filled.max_ues * sizeof(uint16_t));
    created->link.simd = SIMD_SELECT(link_kernels, created->simd);
    created->link.cells = created->learnt;
    link_settings_read(&created->link, &(ltecsi_link_options){0}, NULL);
    if (filled.level == LTECSI_LEVEL_SCHEDULER) {
        const scheduler_limits limits = limits_of(&filled);
        created->sched =
            scheduler_build(&limits, created->cells, &created->link, created->simd, memory);
    }
    for (uint32_t slot = filled.max_ues; slot > 0; slot--) {
        created->free_slots[created->n_free++] = (uint16_t)(slot - 1);
    }
    *enb = created;
    return LTECSI_OK;
}

void ltecsi_enb_destroy(ltecsi_enb *enb)
{
    if (!enb) {
        return;
    }
    /* A policy's stop_ue() may still ask about any UE, so none is freed before the last has run. */
    for (uint32_t slot = 0; enb->sched && slot < enb->max_ues; slot++) {
        if (enb->ues[slot].current) {
            scheduler_remove(enb->sched, enb->ues[slot].current->sched);
        }
    }
    for (uint32_t slot = 0; slot < enb->max_ues; slot++) {
        setup_destroy_list(&enb->allocator, enb->ues[slot].current);
        setup_destroy_list(&enb->allocator, enb->ues[slot].waiting);
    }
    memory_give_back(&enb->allocator, enb, enb->size);
}

ltecsi_simd ltecsi_enb_get_simd(const ltecsi_enb *enb)
{
    return enb ? enb->simd : LTECSI_SIMD_BEST;
}

ltecsi_status ltecsi_enb_footprint(const ltecsi_enb_config *config, const ltecsi_ue_config *ue,
                                   ltecsi_footprint *footprint, ltecsi_error *error)
{
    ltecsi_enb_config filled;
    ltecsi_status status = read_enb_config(config, footprint, &filled, error);
    ue_setup *setup = NULL;
    if (status == LTECSI_OK && ue) {
        status = setup_create(&filled.allocator, ue, filled.cells, filled.n_cells, filled.level,
                              &setup, error);
    }
    if (status == LTECSI_OK) {
        *footprint = (ltecsi_footprint){
            .enb_bytes = enb_size(&filled),
            .ue_bytes = setup ? setup->size + setup->profile_size : 0,
        };
        setup_destroy_list(&filled.allocator, setup);
    }
    return status;
}

ltecsi_status enb_create_setup(const ltecsi_enb *enb, const ltecsi_ue_config *config,
                               ue_setup **setup, ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !config) {
        error_set(error, LTECSI_ERR_ARGUMENT, "", "the eNB and the configuration are needed");
        return LTECSI_ERR_ARGUMENT;
    }
    return setup_create(&enb->allocator, config, enb->cells, enb->n_cells, enb->level, setup,
                        error);
}

ltecsi_status enb_require_level(const ltecsi_enb *enb, ltecsi_level level, ltecsi_error *error)
{
    return enb->level >= level
               ? LTECSI_OK
               : error_set(error, LTECSI_ERR_STATE, "level", "the eNB was created without %s",
                           level == LTECSI_LEVEL_LINK ? "link adaptation" : "a scheduler");
}

static ltecsi_status explain(const ltecsi_enb *enb, uint16_t rnti, ltecsi_status status,
                             ltecsi_error *error)
{
    switch (status) {
    case LTECSI_ERR_EXISTS:
        return error_set(error, status, "rnti", "another UE has RNTI %u", rnti);
    case LTECSI_ERR_UNKNOWN_UE:
        return error_set(error, status, "rnti", "no UE has RNTI %u", rnti);
    case LTECSI_ERR_STATE:
        return error_set(
            error, status, "ce-Mode",
            "can be neither set nor released in a reconfiguration: remove the UE and add it again");
    case LTECSI_ERR_FULL:
        return error_set(error, status, "", "all %u UEs that max_ues allows are in use",
                         enb->max_ues);
    default:
        return status;
    }
}

static ltecsi_status configure(ltecsi_enb *enb, const ltecsi_ue_config *config,
                               ltecsi_status (*enter)(ltecsi_enb *, ue_setup *, ue_setup **),
                               ltecsi_error *error)
{
    ue_setup *setup = NULL;
    ltecsi_status status = enb_create_setup(enb, config, &setup, error);
    if (status != LTECSI_OK) {
        return status;
    }
    ue_setup *retired = NULL;
    status = enter(enb, setup, &retired);
    setup_destroy_list(&enb->allocator, retired);
    return explain(enb, config->rnti, status, error);
}

static ltecsi_status change(ltecsi_enb *enb, uint16_t rnti,
                            ltecsi_status (*apply)(ltecsi_enb *, uint16_t, ue_setup **))
{
    if (!enb) {
        return LTECSI_ERR_ARGUMENT;
    }
    ue_setup *retired = NULL;
    const ltecsi_status status = apply(enb, rnti, &retired);
    setup_destroy_list(&enb->allocator, retired);
    return status;
}

ltecsi_status ltecsi_ue_add(ltecsi_enb *enb, const ltecsi_ue_config *config, ltecsi_error *error)
{
    return configure(enb, config, ue_table_add, error);
}

ltecsi_status ltecsi_ue_reconfigure(ltecsi_enb *enb, const ltecsi_ue_config *config,
                                    ltecsi_error *error)
{
    return configure(enb, config, ue_table_reconfigure, error);
}

ltecsi_status ltecsi_ue_confirm(ltecsi_enb *enb, uint16_t rnti)
{
    return change(enb, rnti, ue_table_confirm);
}

ltecsi_status ltecsi_ue_cancel(ltecsi_enb *enb, uint16_t rnti)
{
    return change(enb, rnti, ue_table_cancel);
}

ltecsi_status ltecsi_ue_remove(ltecsi_enb *enb, uint16_t rnti)
{
    return change(enb, rnti, ue_table_remove);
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
    enb_note_change(enb, ue);
    return LTECSI_OK;
}
