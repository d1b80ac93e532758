#include "sched/harq.h"

#include "sched/pairing.h"
#include "sched/roster.h"
#include "simd/fastmath.h"

/* An outer loop for the PDCCH, which settles where one DCI in 50 goes unanswered. */
#define DTX_STEP_DB 1.0F
#define HEARD_STEP_DB (DTX_STEP_DB / 49)
#define MAX_PDCCH_MARGIN_DB 12.0F

enum {
    BOTH_BLOCKS = 3
};

/* The host's processes are not ours to wait for, so the oldest record gives way. */
static int32_t find_record(const sched_carrier *carrier, ltecsi_tti tti)
{
    int32_t oldest = 0;
    int32_t empty = HARQ_NONE;
    for (int32_t id = 0; id < carrier->timing.n_processes; id++) {
        const harq_process *process = &carrier->processes[id];
        if (process->sent == tti) {
            return HARQ_NONE;
        }
        empty = harq_blocks_in(process, BLOCK_EMPTY) == BOTH_BLOCKS ? id : empty;
        oldest = process->sent < carrier->processes[oldest].sent ? id : oldest;
    }
    return empty != HARQ_NONE ? empty : oldest;
}

int32_t harq_find_free(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    if (sched->options.host_harq) {
        return find_record(carrier, tti);
    }
    uint32_t id = carrier->next_process;
    for (uint32_t tried = 0; tried < carrier->timing.n_processes; tried++) {
        const harq_process *process = &carrier->processes[id];
        if (harq_blocks_in(process, BLOCK_EMPTY) == BOTH_BLOCKS &&
            harq_ready_at(carrier, process) <= tti && id >= carrier->link.serving->sps_processes) {
            return (int32_t)id;
        }
        id = id + 1 == carrier->timing.n_processes ? 0 : id + 1;
    }
    return HARQ_NONE;
}

int32_t harq_find_sent(const sched_carrier *carrier, ltecsi_tti sent)
{
    for (int32_t id = 0; id < carrier->timing.n_processes; id++) {
        const harq_process *process = &carrier->processes[id];
        if (process->sent == sent && harq_blocks_in(process, BLOCK_SENT) != 0) {
            return id;
        }
    }
    return HARQ_NONE;
}

uint32_t harq_earlier_in_window(const sched_carrier *carrier, ltecsi_tti tti)
{
    const ltecsi_tti feedback = tti + harq_delay(carrier, tti);
    uint32_t earlier = 0;
    for (uint32_t id = 0; id < carrier->timing.n_processes; id++) {
        const ltecsi_tti sent = carrier->processes[id].sent;
        earlier +=
            sent != LTECSI_NEVER && sent < tti && sent + harq_delay(carrier, sent) == feedback;
    }
    return earlier;
}

void harq_await(scheduler *sched, sched_carrier *carrier, uint32_t id)
{
    harq_process *process = &carrier->processes[id];
    sched_cell *cell = cell_of(sched, carrier);
    sent_subframe *subframe = sent_in(cell, process->sent);
    const ltecsi_tti deadline =
        process->sent + harq_delay(carrier, process->sent) + sched->options.feedback_timeout;
    process->entry = (uint8_t)__builtin_ctz(~subframe->waiting);
    subframe->entries[process->entry] = (struct sent_entry){carrier->ue->slot, (uint8_t)id};
    subframe->waiting |= 1U << process->entry;
    subframe->rbgs |= process->rbgs;
    subframe->deadline = deadline > subframe->deadline ? deadline : subframe->deadline;
    cell->unexpired = process->sent < cell->unexpired ? process->sent : cell->unexpired;
}

void harq_stop_waiting(scheduler *sched, const sched_carrier *carrier, const harq_process *process)
{
    sent_in(cell_of(sched, carrier), process->sent)->waiting &= ~(1U << process->entry);
}

void harq_drop(scheduler *sched, const sched_carrier *carrier, harq_process *process,
               uint32_t blocks)
{
    for (; blocks != 0; blocks &= blocks - 1) {
        harq_block *block = &process->states[__builtin_ctz(blocks)];
        TALLY(sched, carrier->ue, dropped_blocks, 1);
        TALLY(sched, carrier->ue, dropped_bytes, block->bytes);
        block->phase = BLOCK_EMPTY;
    }
}

static void settle_block(scheduler *sched, sched_carrier *carrier, harq_process *process,
                         uint32_t index, ltecsi_harq_result result)
{
    harq_block *block = &process->states[index];
    TALLY(sched, carrier->ue, first_acks, block->attempt == 1 && result == LTECSI_HARQ_ACK);
    TALLY(sched, carrier->ue, first_nacks, block->attempt == 1 && result == LTECSI_HARQ_NACK);
    if (result == LTECSI_HARQ_ACK || sched->options.host_harq) {
        TALLY(sched, carrier->ue, delivered_bytes, result == LTECSI_HARQ_ACK ? block->bytes : 0U);
        block->phase = BLOCK_EMPTY;
    } else if (block->last) {
        harq_drop(sched, carrier, process, 1U << index);
    } else {
        block->nacks = (uint8_t)(block->nacks + (result == LTECSI_HARQ_NACK));
        block->phase = BLOCK_FAILED;
        queue_push(&cell_of(sched, carrier)->retransmitting, carrier->ue->slot);
    }
}

static void settle(scheduler *sched, sched_carrier *carrier, harq_process *process,
                   const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    harq_stop_waiting(sched, carrier, process);
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        if (process->states[index].phase == BLOCK_SENT) {
            settle_block(sched, carrier, process, index, results[index]);
        }
    }
}

void harq_take_feedback(scheduler *sched, sched_carrier *carrier, uint32_t id,
                        const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    harq_process *process = &carrier->processes[id];
    ltecsi_harq_result first_results[LTECSI_MAX_CODEWORDS] = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX};
    bool heard = false;
    bool teaches = false;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const harq_block *block = &process->states[index];
        if (block->phase == BLOCK_SENT && results[index] != LTECSI_HARQ_DTX) {
            heard = true;
            teaches |= block->attempt == 1;
            first_results[index] = block->attempt == 1 ? results[index] : LTECSI_HARQ_DTX;
        }
    }
    if (sched->options.multi_user && first_results[0] != LTECSI_HARQ_DTX) {
        pairing_take_result(carrier, process, first_results[0] == LTECSI_HARQ_ACK);
    }
    /* A shared transmission fails by its partner, which says little about the UE's own CQI. */
    if (teaches && !process->paired) {
        const link_results lesson = {
            .sent = process->sent,
            .blocks = process->blocks,
            .results = first_results,
            .target_bler = process->target_bler,
            .process = process->csi_process,
            .set = process->set,
            .layers = process->layers,
        };
        carrier_take_results(&carrier->link, &lesson, &sched->link);
        roster_note_link(sched, carrier);
    }
    TALLY(sched, carrier->ue, dtx, !heard);
    carrier->pdcch_margin_db = clamp_f(
        carrier->pdcch_margin_db + (heard ? -HEARD_STEP_DB : DTX_STEP_DB), 0, MAX_PDCCH_MARGIN_DB);
    settle(sched, carrier, process, results);
}

void harq_time_out(scheduler *sched, sched_carrier *carrier, uint32_t id)
{
    static const ltecsi_harq_result silence[] = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX};
    TALLY(sched, carrier->ue, timeouts, 1);
    settle(sched, carrier, &carrier->processes[id], silence);
}

void harq_expire(scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    for (; cell->unexpired <= cell->newest; cell->unexpired++) {
        const sent_subframe *subframe = sent_in(cell, cell->unexpired);
        if (subframe->tti != cell->unexpired) {
            continue;
        }
        if (subframe->waiting != 0 && subframe->deadline >= tti) {
            return;
        }
        while (subframe->waiting != 0) {
            const struct sent_entry *entry = &subframe->entries[__builtin_ctz(subframe->waiting)];
            harq_time_out(sched, cell->carrier[entry->slot], entry->process);
        }
    }
    cell->unexpired = tti;
}

void harq_flush(scheduler *sched, sched_carrier *carrier)
{
    for (uint32_t id = 0; id < carrier->timing.n_processes; id++) {
        harq_process *process = &carrier->processes[id];
        if (harq_blocks_in(process, BLOCK_SENT) != 0) {
            harq_stop_waiting(sched, carrier, process);
        }
        if (!sched->options.host_harq) {
            harq_drop(sched, carrier, process, ~harq_blocks_in(process, BLOCK_EMPTY) & BOTH_BLOCKS);
        }
    }
}

bool harq_in_use(const scheduler *sched)
{
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        for (uint32_t slot = 0; slot < sched->max_ues; slot++) {
            const sched_carrier *carrier = sched->cells[cell].carrier[slot];
            for (uint32_t id = 0; carrier && id < carrier->timing.n_processes; id++) {
                if (harq_blocks_in(&carrier->processes[id], BLOCK_EMPTY) != BOTH_BLOCKS) {
                    return true;
                }
            }
        }
    }
    return false;
}
