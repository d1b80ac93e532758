#include "sched/scheduler.h"

#include "sched/eligibility.h"
#include "sched/feedback.h"
#include "sched/indicators.h"
#include "sched/membership.h"
#include "sched/ranking.h"
#include "sched/settings.h"
#include "spec/rbg.h"

#include <string.h>

static void lay_out_queue(slot_queue *queue, layout *parts, uint32_t slots)
{
    queue->capacity = slots;
    LAYOUT_ARRAY(parts, queue->slots, slots);
    LAYOUT_ARRAY(parts, queue->queued, slots);
}

static void lay_out_cell(sched_cell *cell, layout *parts, const scheduler_limits *limits)
{
    cell->carriers = layout_next(parts, limits->max_ues, sizeof(sched_carrier *));
    candidates_lay_out(&cell->candidates, parts, limits->max_ues + limits->max_sliced_bearers);
    wheel_lay_out(&cell->wheel, parts, limits->max_ues);
    lay_out_queue(&cell->retransmitting, parts, limits->max_ues);
    lay_out_queue(&cell->rationed, parts, limits->max_ues);
    wish_queue_lay_out(&cell->wishes, parts, limits->max_ues);
}

static void lay_out_shared(scheduler *sched, layout *parts, const scheduler_limits *limits)
{
    LAYOUT_ARRAY(parts, sched->cells, limits->n_cells);
    sched->ues = layout_next(parts, limits->max_ues, sizeof(sched_ue *));
    LAYOUT_ARRAY(parts, sched->counters, limits->max_ues);
    flows_lay_out(&sched->flows, parts, limits->max_ues, limits->max_sliced_bearers,
                  limits->policy_state_bytes);
    ranking_lay_out(&sched->space, parts, sched->flows.capacity);
}

size_t scheduler_size(const scheduler_limits *limits)
{
    layout shared = {NULL, aligned_size(sizeof(scheduler))};
    layout per_cell = {0};
    scheduler sched;
    sched_cell cell;
    lay_out_shared(&sched, &shared, limits);
    lay_out_cell(&cell, &per_cell, limits);
    return shared.size + limits->n_cells * per_cell.size;
}

static void start_cell(sched_cell *cell, const ltecsi_cell_config *config)
{
    cell->config = config;
    cell->newest = cell->last_run = LTECSI_NEVER;
    cell->shares.cell_prbs = config->n_prbs;
    cell->subframe_res = TYPICAL_RES_PER_PRB * cell->shares.cell_prbs;
    for (uint32_t rbg = 0; rbg < rbg_count(config->n_prbs); rbg++) {
        cell->rbg_prbs[rbg] = (float)rbg_prbs(config->n_prbs, rbg);
    }
    sent_log_init(&cell->sent);
}

scheduler *scheduler_build(const scheduler_limits *limits, const ltecsi_cell_config *cells,
                           const link_settings *link, ltecsi_simd simd, void *memory)
{
    scheduler *sched = memory;
    layout parts = {memory, aligned_size(sizeof(scheduler))};
    sched->link = link;
    sched->kernels = sched->builtin.kernels = SIMD_SELECT(sched_kernels, simd);
    sched->max_ues = limits->max_ues;
    sched->n_cells = limits->n_cells;
    lay_out_shared(sched, &parts, limits);
    for (uint32_t cell = 0; cell < limits->n_cells; cell++) {
        lay_out_cell(&sched->cells[cell], &parts, limits);
        start_cell(&sched->cells[cell], &cells[cell]);
    }
    control_levels_init(&sched->levels);
    sched->terms = (share_terms){.defined = 1, .shared = 1, .of[0].most = 1};
    fairness_init(&sched->slices[0].clock);
    ltecsi_sched_options defaults;
    sched_options_read(&defaults, &(ltecsi_sched_options){0}, limits->policy_state_bytes, NULL);
    scheduler_set_options(sched, &defaults);
    return sched;
}

static void review_all(scheduler *sched)
{
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        if (sched->ues[slot]) {
            eligibility_review(sched, sched->ues[slot]);
        }
    }
}

void scheduler_set_options(scheduler *sched, const ltecsi_sched_options *filled)
{
    sched->options = *filled;
    sched->builtin.weigh = filled->weigh;
    sched->builtin.weigh_context = filled->weigh_context;
    membership_set_policy(sched, 0, filled->policy, filled->policy_ops, filled->policy_context);
    review_all(sched);
}

static void open_slice(scheduler *sched, uint32_t id)
{
    static const ltecsi_slice_counters none = {0};
    counters_copy(&sched->slices[id].counters, &none, sizeof none);
    fairness_init(&sched->slices[id].clock);
    sched->slices[id].started = ++sched->starts;
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        sched->cells[cell].shares.of[id] = (share_account){0};
    }
}

void scheduler_set_slices(scheduler *sched, const ltecsi_slice *slices, uint32_t n_slices)
{
    uint32_t defined = 1;
    float shared_percent = 100;
    for (const ltecsi_slice *slice = slices; n_slices != 0 && slice < slices + n_slices; slice++) {
        if (!(sched->terms.defined >> slice->id & 1)) {
            open_slice(sched, slice->id);
        }
        sched_slice *kept = &sched->slices[slice->id];
        memcpy(kept->name, slice->name, sizeof kept->name);
        kept->own_fairness = slice->fairness;
        membership_set_policy(sched, slice->id, slice->policy, slice->policy_ops,
                              slice->policy_context);
        sched->terms.of[slice->id] = (slice_terms){
            slice->dedicated_percent / 100, slice->min_percent / 100, slice->max_percent / 100};
        shared_percent -= slice->dedicated_percent;
        defined |= 1U << slice->id;
    }
    sched->terms.shared = max_f(shared_percent, 0) / 100;
    SHARED_STORE(sched->terms.defined, defined);
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        candidates_set_slices(&sched->cells[cell].candidates,
                              31 - (uint32_t)__builtin_clz(defined));
    }
    review_all(sched);
}

bool scheduler_harq_in_use(const scheduler *sched)
{
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        const sched_ue *ue = sched->ues[slot];
        for (uint32_t index = 0; ue && index < ue->n_carriers; index++) {
            if (harq_in_use(&ue->carriers[index].harq)) {
                return true;
            }
        }
    }
    return false;
}

static void enter_cells(scheduler *sched, sched_ue *ue)
{
    sched->ues[ue->slot] = ue;
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        sched_cell *cell = cell_of(sched, &ue->carriers[index]);
        cell->carriers[ue->slot] = &ue->carriers[index];
        if (ue->traffic.waiting.with_data != 0 || wish_queue_has(&cell->wishes, ue->slot)) {
            wish_queue_restart(&cell->wishes, ue->slot);
        }
    }
}

/* The HARQ processes of the carriers in `going_on` have been taken over. */
static void leave_cells(scheduler *sched, sched_ue *ue, uint32_t going_on)
{
    eligibility_withdraw(sched, ue);
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        if (!(going_on >> index & 1)) {
            feedback_flush(sched, &ue->carriers[index]);
            indicators_forget(sched, &ue->carriers[index]);
        }
        cell_of(sched, &ue->carriers[index])->carriers[ue->slot] = NULL;
    }
}

void scheduler_add(scheduler *sched, sched_ue *ue, uint16_t slot)
{
    ue->slot = slot;
    enter_cells(sched, ue);
    membership_add(sched, ue);
}

void scheduler_replace(scheduler *sched, sched_ue *ue, sched_ue *old)
{
    leave_cells(sched, old, sched_ue_carry_over(ue, old));
    enter_cells(sched, ue);
    eligibility_review(sched, ue);
}

void scheduler_remove(scheduler *sched, sched_ue *ue)
{
    static const ue_counters none = {0};
    leave_cells(sched, ue, 0);
    membership_remove(sched, ue);
    TALLY(sched, ue, waiting_bytes, -sched->counters[ue->slot].waiting_bytes);
    counters_copy(&sched->counters[ue->slot], &none, sizeof none);
    sched->ues[ue->slot] = NULL;
}
