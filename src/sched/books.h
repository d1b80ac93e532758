/* Entering a grant in the books, and taking it out again when the host did not send it. */
#ifndef SCHED_BOOKS_H
#define SCHED_BOOKS_H

#include "sched/round.h"

/* Takes the grant's bytes from the buffers and starts its HARQ process. Fills in `payloads`. */
void books_enter(sched_round *round, const round_pick *pick, ltecsi_grant *grant);

/* As ltecsi_sched_refuse() and ltecsi_sched_amend(), with arguments that are known to be good. */
ltecsi_status books_refuse(scheduler *sched, sched_carrier *carrier);
ltecsi_status books_amend(scheduler *sched, sched_carrier *carrier, const ltecsi_amendment *sent);

#endif
