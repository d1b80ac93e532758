/* The life of a HARQ process, from a grant to its last feedback. */
#ifndef SCHED_HARQ_H
#define SCHED_HARQ_H

#include "sched/state.h"

enum {
    HARQ_NONE = -1
};

static inline uint32_t harq_delay(const sched_carrier *carrier, ltecsi_tti sent)
{
    return carrier->timing.delay[(uint64_t)sent % LTECSI_SUBFRAMES_PER_FRAME];
}

/* Bit b for each block b in that phase. */
static inline uint32_t harq_blocks_in(const harq_process *process, block_phase phase)
{
    return (uint32_t)(process->states[0].phase == phase) |
           (uint32_t)(process->states[1].phase == phase) << 1;
}

/* The first subframe in which the UE expects the process again. */
static inline ltecsi_tti harq_ready_at(const sched_carrier *carrier, const harq_process *process)
{
    return process->sent == LTECSI_NEVER
               ? 0
               : process->sent + harq_delay(carrier, process->sent) + HARQ_TURNAROUND;
}

/* A process that can take new data in `tti`, or HARQ_NONE. */
int32_t harq_find_free(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

/* The process that waits for the feedback of that subframe, or HARQ_NONE. */
int32_t harq_find_sent(const sched_carrier *carrier, ltecsi_tti sent);

/* The assignments before `tti` whose feedback goes in the same uplink subframe. */
uint32_t harq_earlier_in_window(const sched_carrier *carrier, ltecsi_tti tti);

/* Enters a process that has just been sent in its subframe's list. */
void harq_await(scheduler *sched, sched_carrier *carrier, uint32_t id);
void harq_stop_waiting(scheduler *sched, const sched_carrier *carrier, const harq_process *process);

void harq_take_feedback(scheduler *sched, sched_carrier *carrier, uint32_t id,
                        const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);
void harq_time_out(scheduler *sched, sched_carrier *carrier, uint32_t id);

/* Times out all feedback that is overdue in `tti`. */
void harq_expire(scheduler *sched, sched_cell *cell, ltecsi_tti tti);

void harq_drop(scheduler *sched, const sched_carrier *carrier, harq_process *process,
               uint32_t blocks);

/* Drops all that the carrier holds. */
void harq_flush(scheduler *sched, sched_carrier *carrier);

/* Whether any block of any UE waits for feedback or a retransmission. */
bool harq_in_use(const scheduler *sched);

#endif
