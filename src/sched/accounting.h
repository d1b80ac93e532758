/*
 * The last stage: a grant takes its bytes from the buffers and starts its HARQ process, and is
 * taken out again if the host does not send it. The caller reviews the UE's eligibility afterwards.
 */
#ifndef SCHED_ACCOUNTING_H
#define SCHED_ACCOUNTING_H

#include "sched/round.h"

/* Fills in the grant's `contents`. */
void accounting_enter(sched_round *round, const round_pick *pick, ltecsi_grant *grant);

/* Notes where the pick's DCI has come to lie, once no other can move it. */
void accounting_note_dci(sched_round *round, const round_pick *pick, const ltecsi_grant *grant);

/* As ltecsi_sched_refuse() and ltecsi_sched_amend(), with arguments that are known to be good. */
ltecsi_status accounting_refuse(scheduler *sched, sched_carrier *carrier);
ltecsi_status accounting_amend(scheduler *sched, sched_carrier *carrier,
                               const ltecsi_amendment *sent);

#endif
