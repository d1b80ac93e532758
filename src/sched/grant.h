/* From a pick to a grant, once the CFI is settled: MCS, sizes and the DCI. */
#ifndef SCHED_GRANT_H
#define SCHED_GRANT_H

#include "sched/round.h"

/* Enters the grant in the books. False, with nothing sent, if no legal block or DCI fits. */
bool grant_make(sched_round *round, round_pick *pick, ltecsi_grant *grant);

#endif
