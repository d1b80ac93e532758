/*
 * The UEs that compete for one subframe. There are never more than LTECSI_MAX_CONTENDERS, however
 * many wait: the best that lost last time, those that are favoured, and the others in turn.
 */
#ifndef SCHED_CONTENDERS_H
#define SCHED_CONTENDERS_H

#include "sched/state.h"

typedef struct contenders {
    uint32_t count;
    uint32_t any_flags; /* the roster flags of all of them */
    uint16_t slot[LTECSI_MAX_CONTENDERS];
    float bits_per_re[LTECSI_MAX_CONTENDERS];
    float peak_bits_per_re[LTECSI_MAX_CONTENDERS];
    float log_average[LTECSI_MAX_CONTENDERS];
    uint32_t bytes[LTECSI_MAX_CONTENDERS];

    /* The policy's part. It may lower `bytes` to those for which the weight holds. */
    float weight[LTECSI_MAX_CONTENDERS];
    /* The order in which they bid, highest first; 0 for one that is served or left out. */
    float rank[LTECSI_MAX_CONTENDERS];
} contenders;

void contenders_gather(contenders *field, scheduler *sched, sched_cell *cell, ltecsi_tti tti);

/* Has some of the highest in `rank` compete again in the next subframe. */
void contenders_keep_best(const contenders *field, sched_cell *cell);

#endif
