/*
 * What becomes of a block once it is sent: its HARQ result, or the lack of one.
 *
 * Retransmissions and signalling come before any policy, so a UE that never acknowledges anything
 * could take the cell with them. After a few grants without an ACK, such a UE is rationed: each
 * grant makes it wait until an equal share of the cell would have paid for it. Until then it gets
 * only RBGs that no other UE wants.
 *
 * None of these calls reviews the UE's eligibility, since some are made during a run.
 */
#ifndef SCHED_FEEDBACK_H
#define SCHED_FEEDBACK_H

#include "sched/state.h"

enum {
    BUNDLE_UNKNOWN = 0
};

/*
 * The process waits for feedback. `bundled_blocks` is how many blocks shared each result's bit, and
 * then LTECSI_HARQ_NACK is proof that the UE heard the DCI. A host that gives results grant by
 * grant tells us neither, so with BUNDLE_UNKNOWN both are judged from the UE's configuration.
 */
void feedback_take(scheduler *sched, sched_carrier *carrier, uint32_t id,
                   const ltecsi_harq_result given[LTECSI_MAX_CODEWORDS], uint32_t bundled_blocks);
void feedback_time_out(scheduler *sched, sched_carrier *carrier, uint32_t id);

/* Gives up on some blocks of a process. */
void feedback_drop(scheduler *sched, sched_carrier *carrier, uint32_t id, uint32_t blocks);

/* Drops all that the carrier holds. */
void feedback_flush(scheduler *sched, sched_carrier *carrier);

#endif
