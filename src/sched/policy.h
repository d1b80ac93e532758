/* The policies. Each only says what a bit for each contender is worth. */
#ifndef SCHED_POLICY_H
#define SCHED_POLICY_H

#include "sched/contenders.h"

/* Fills in `weight`: finite, and 0 for a UE that is left out. Signalling outweighs all else. */
void policy_weigh(contenders *field, scheduler *sched, const sched_cell *cell, ltecsi_tti tti);

/* Whether a weight is for an RBG whatever it carries, so that the channel counts for nothing. */
static inline bool policy_is_blind(const scheduler *sched)
{
    return sched->options.policy == LTECSI_POLICY_ROUND_ROBIN;
}

#endif
