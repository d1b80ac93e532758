#include "sched/rewind.h"

#include "sched/eligibility.h"
#include "sched/feedback.h"

#include <string.h>

/* The HARQ processes keep their NDIs, which the UE has not forgotten. */
static void rewind_carrier(scheduler *sched, sched_carrier *carrier)
{
    feedback_flush(sched, carrier);
    for (uint32_t id = 0; id < carrier->harq.timing.n_processes; id++) {
        harq_process *process = &carrier->harq.processes[id];
        process->sent = LTECSI_NEVER;
        process->states[0].phase = process->states[1].phase = BLOCK_EMPTY;
        harq_note_phases(&carrier->harq, id);
    }
    carrier->busy_at = LTECSI_NEVER;
    carrier->rationed_until = 0;
}

static void rewind_traffic(ue_traffic *traffic, time_slip slip)
{
    traffic->sleep_from = slipped(slip, traffic->sleep_from);
    traffic->sleep_until = slipped(slip, traffic->sleep_until);
    if (traffic->sleep_until != LTECSI_NEVER && traffic->sleep_from > traffic->sleep_until) {
        traffic->sleep_from = traffic->sleep_until;
    }
    traffic->signalling_since = slipped(slip, traffic->signalling_since);
    traffic->waiting.accrued = slipped(slip, traffic->waiting.accrued);
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        bearer_queue *bearer = &traffic->waiting.bearers[index];
        bearer->oldest = slipped(slip, bearer->oldest);
    }
}

static void rewind_ue(scheduler *sched, sched_ue *ue, time_slip slip)
{
    eligibility_withdraw(sched, ue);
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        rewind_carrier(sched, &ue->carriers[index]);
    }
    memset(ue->loads, 0, ue->n_loads * sizeof ue->loads[0]);
    rewind_traffic(&ue->traffic, slip);
    FOR_EACH_FLOW (id, &sched->flows, ue->slot) {
        sched_flow *flow = &sched->flows.flows[id];
        flow->waiting_since = slipped(slip, flow->waiting_since);
    }
}

/* No timer runs and no block waits, since every UE has been withdrawn. */
static void rewind_cell(sched_cell *cell, ltecsi_tti now)
{
    cell->newest = cell->last_run = LTECSI_NEVER;
    cell->wheel.now = cell->wishes.now = now;
    cell->shortens_from = 0;
    cell->receipts.valid = 0;
    memset(&cell->sent, 0, sizeof cell->sent);
    memset(&cell->assigned, 0, sizeof cell->assigned);
    sent_log_init(&cell->sent);
}

static void resume_ue(scheduler *sched, sched_ue *ue)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        wish_queue_restart(&cell_of(sched, &ue->carriers[index])->wishes, ue->slot);
    }
    eligibility_review(sched, ue);
}

void rewind_scheduler(scheduler *sched, time_slip slip)
{
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        if (sched->ues[slot]) {
            rewind_ue(sched, sched->ues[slot], slip);
        }
    }
    sched->now = slipped(slip, sched->now);
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        rewind_cell(&sched->cells[cell], sched->now);
    }
    for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
        if (sched->ues[slot]) {
            resume_ue(sched, sched->ues[slot]);
        }
    }
}
