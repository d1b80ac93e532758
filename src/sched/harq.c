#include "sched/harq.h"

#include "spec/bits.h"

#include <string.h>

void harq_init(harq_entity *harq, harq_timing timing, harq_process *processes)
{
    *harq = (harq_entity){.processes = processes, .timing = timing};
    for (uint32_t id = 0; id < timing.n_processes; id++) {
        processes[id].sent = LTECSI_NEVER;
    }
}

void harq_carry_over(harq_entity *harq, const harq_entity *old)
{
    memcpy(harq->processes, old->processes, old->timing.n_processes * sizeof(harq_process));
    harq->next_process = old->next_process;
    harq->failed = old->failed;
}

uint32_t harq_round_trip(const harq_entity *harq)
{
    uint32_t longest = 0;
    for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
        longest = max_u32(longest, harq->timing.delay[subframe]);
    }
    return longest + HARQ_TURNAROUND;
}

int32_t harq_find_free(const harq_entity *harq, uint32_t first, ltecsi_tti tti)
{
    uint32_t id = harq->next_process;
    for (uint32_t tried = 0; tried < harq->timing.n_processes; tried++) {
        const harq_process *process = &harq->processes[id];
        if (harq_blocks_in(process, BLOCK_EMPTY) == BOTH_BLOCKS &&
            harq_ready_at(harq, process) <= tti && id >= first) {
            return (int32_t)id;
        }
        id = id + 1 == harq->timing.n_processes ? 0 : id + 1;
    }
    return HARQ_NONE;
}

/* The host's processes are not ours to wait for, so the oldest record gives way. */
int32_t harq_find_record(const harq_entity *harq, ltecsi_tti tti)
{
    int32_t oldest = 0;
    int32_t empty = HARQ_NONE;
    for (int32_t id = 0; id < harq->timing.n_processes; id++) {
        const harq_process *process = &harq->processes[id];
        if (process->sent == tti) {
            return HARQ_NONE;
        }
        empty = harq_blocks_in(process, BLOCK_EMPTY) == BOTH_BLOCKS ? id : empty;
        oldest = process->sent < harq->processes[oldest].sent ? id : oldest;
    }
    return empty != HARQ_NONE ? empty : oldest;
}

int32_t harq_find_sent(const harq_entity *harq, ltecsi_tti sent)
{
    for (int32_t id = 0; id < harq->timing.n_processes; id++) {
        const harq_process *process = &harq->processes[id];
        if (process->sent == sent && harq_blocks_in(process, BLOCK_SENT) != 0) {
            return id;
        }
    }
    return HARQ_NONE;
}

int32_t harq_find_failed(const harq_entity *harq, ltecsi_tti tti, uint32_t tried)
{
    int32_t oldest = HARQ_NONE;
    for (uint32_t left = harq->failed & ~tried; left != 0; left &= left - 1) {
        const int32_t id = __builtin_ctz(left);
        const harq_process *process = &harq->processes[id];
        if (harq_blocks_in(process, BLOCK_SENT) == 0 && harq_ready_at(harq, process) <= tti &&
            (oldest == HARQ_NONE || process->sent < harq->processes[oldest].sent)) {
            oldest = id;
        }
    }
    return oldest;
}

bool harq_in_use(const harq_entity *harq)
{
    for (uint32_t id = 0; id < harq->timing.n_processes; id++) {
        if (harq_blocks_in(&harq->processes[id], BLOCK_EMPTY) != BOTH_BLOCKS) {
            return true;
        }
    }
    return false;
}

void sent_log_init(sent_log *log)
{
    for (uint32_t index = 0; index < SENT_SUBFRAMES; index++) {
        log->subframes[index].tti = LTECSI_NEVER;
    }
}

void sent_log_open(sent_log *log, ltecsi_tti tti)
{
    sent_subframe *subframe = sent_in(log, tti);
    if (subframe->tti != tti) {
        subframe->tti = subframe->deadline = tti;
        subframe->rbgs = subframe->n_grants = 0;
    }
}

uint8_t sent_log_add(sent_log *log, ltecsi_tti tti, sent_entry entry, ltecsi_tti deadline)
{
    sent_subframe *subframe = sent_in(log, tti);
    const uint8_t index = (uint8_t)__builtin_ctz(~subframe->waiting);
    subframe->entries[index] = entry;
    subframe->waiting |= 1U << index;
    subframe->rbgs |= entry.rbgs;
    subframe->n_grants++;
    subframe->deadline = deadline > subframe->deadline ? deadline : subframe->deadline;
    log->unexpired = tti < log->unexpired ? tti : log->unexpired;
    return index;
}

/* Grants may share RBGs, as a pair or on different PRBs, so those of one cannot simply be struck
 * off.
 */
void sent_log_correct(sent_log *log, const harq_process *process, uint32_t rbgs)
{
    sent_subframe *subframe = sent_in(log, process->sent);
    subframe->rbgs &= ~subframe->entries[process->entry].rbgs;
    subframe->entries[process->entry].rbgs = rbgs;
    if (rbgs == 0) {
        sent_log_stop_waiting(log, process);
        subframe->n_grants--;
    }
    for (uint32_t left = subframe->waiting; left != 0; left &= left - 1) {
        subframe->rbgs |= subframe->entries[__builtin_ctz(left)].rbgs;
    }
}

const sent_entry *sent_log_overdue(sent_log *log, ltecsi_tti newest, ltecsi_tti tti)
{
    for (; log->unexpired <= newest; log->unexpired++) {
        const sent_subframe *subframe = sent_in(log, log->unexpired);
        if (subframe->tti == log->unexpired && subframe->waiting != 0) {
            return subframe->deadline < tti ? &subframe->entries[__builtin_ctz(subframe->waiting)]
                                            : NULL;
        }
    }
    log->unexpired = tti;
    return NULL;
}
