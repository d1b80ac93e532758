/* From a pick to a grant, once the CFI is settled: MCS, sizes and the DCI. */
#ifndef SCHED_GRANT_H
#define SCHED_GRANT_H

#include "sched/round.h"

/* Each returns false if the pick cannot become a grant, and the caller then withdraws it. */

/* Chooses the pick's final PRBs and its blocks. It may take free RBGs, or give some back. */
bool grant_size(sched_round *round, round_pick *pick, ltecsi_grant *grant);

/* Sizes a grant again if it leaves data behind, now that more RBGs are free. */
bool grant_enlarge(sched_round *round, round_pick *pick, ltecsi_grant *grant);

/* Fills the blocks of a sized grant, accounts for it, and writes its DCI. */
bool grant_enter(sched_round *round, round_pick *pick, ltecsi_grant *grant);

#endif
