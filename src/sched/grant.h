/* From a pick to a grant, once the CFI is settled: MCS, sizes and the DCI. */
#ifndef SCHED_GRANT_H
#define SCHED_GRANT_H

#include "sched/round.h"

/* Fills in all but the place of the DCI, and accounts for the grant. False, with nothing sent, if
 * no legal block or DCI fits. */
bool grant_make(sched_round *round, round_pick *pick, ltecsi_grant *grant);

#endif
