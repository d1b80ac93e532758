/*
 * What the runtime tells the scheduler about one UE between runs. Arguments are known to be good.
 * Each call leaves the UE's candidates up to date.
 */
#ifndef SCHED_INPUTS_H
#define SCHED_INPUTS_H

#include "sched/state.h"

/* Its link state, its Active Time, its SCells or its reconfiguration have changed. */
void inputs_note_change(scheduler *sched, sched_ue *ue);

/* A report has changed the link estimate of one carrier. */
void inputs_note_report(scheduler *sched, sched_carrier *carrier);

/* These are as the public calls of the like names. */
void inputs_set_buffer(scheduler *sched, sched_ue *ue, uint32_t bearer, uint32_t bytes,
                       ltecsi_tti oldest);
void inputs_set_qos(scheduler *sched, sched_ue *ue, uint32_t bearer,
                    const ltecsi_bearer_qos *filled);
void inputs_set_ue_qos(scheduler *sched, sched_ue *ue, const ltecsi_ue_qos *qos);
void inputs_set_sleep(scheduler *sched, sched_ue *ue, ltecsi_tti from, ltecsi_tti until);
void inputs_bar_rbgs(scheduler *sched, sched_carrier *carrier, uint32_t rbgs);
ltecsi_status inputs_refuse(scheduler *sched, sched_carrier *carrier);
ltecsi_status inputs_amend(scheduler *sched, sched_carrier *carrier, const ltecsi_amendment *sent);

/* As feedback_take(). */
void inputs_feedback(scheduler *sched, sched_carrier *carrier, uint32_t process,
                     const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS],
                     uint32_t bundled_blocks);

/* Whether the pool has a flow for this bearer, should it name a slice. */
bool inputs_may_slice_bearer(const scheduler *sched, const sched_ue *ue, uint32_t bearer);

#endif
