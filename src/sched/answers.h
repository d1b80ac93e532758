/* The scheduler's side of ltecsi/harq_ack.h. Arguments are known to be good. */
#ifndef SCHED_ANSWERS_H
#define SCHED_ANSWERS_H

#include "ack/window.h"
#include "sched/state.h"

size_t answers_due(const scheduler *sched, uint32_t pcell, ltecsi_tti tti, uint16_t *rntis,
                   size_t capacity);

/* Collects what the UE answers in `tti`. False if a DCI on its PCell has not been placed. */
bool answers_gather(const scheduler *sched, const sched_ue *ue, ltecsi_tti tti, ack_window *window);

/* Passes on the results of the grants that still wait for one. */
void answers_deliver(scheduler *sched, const sched_ue *ue, const ltecsi_ack_results *decoded);

/* These are as the public calls of the like names. */
ltecsi_status answers_assign(scheduler *sched, const sched_carrier *carrier,
                             const ltecsi_assignment *wanted, ltecsi_assignment_fields *fields);
ltecsi_status answers_place(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti,
                            ltecsi_cce_location at);

#endif
