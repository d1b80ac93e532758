/*
 * The UEs that compete for one subframe. There are never more than LTECSI_MAX_CONTENDERS, however
 * many wait: the best that lost last time, those that are favoured, and the others in turn.
 */
#ifndef SCHED_CONTENDERS_H
#define SCHED_CONTENDERS_H

#include "sched/state.h"

void contenders_gather(contenders *field, scheduler *sched, sched_cell *cell, ltecsi_tti tti);

/* Has some of the highest in `rank` compete again in the next subframe. */
void contenders_keep_best(const contenders *field, const scheduler *sched, sched_cell *cell);

#endif
