/*
 * The weights stage: has a policy weigh every candidate of one group, and hands them out best
 * first. Of two that are worth the same, the one that has waited longer is the better.
 */
#ifndef SCHED_RANKING_H
#define SCHED_RANKING_H

#include "sched/state.h"

typedef struct ranking {
    const sched_kernels *kernels;
    ranked_rows rows;
    const uint32_t *flow; /* by row */
    float bits_per_byte;
    bool blind; /* its weights are for PRBs, whatever they carry */
    /* For each chunk of rows, a key that none of them exceeds under the filter `last`. So the next
     * row is found by searching one or two chunks, and not all. */
    uint64_t *chunk_keys;
    chunk_bounds *chunk_bounds;
    uint32_t n_chunks;
    row_filter last;
} ranking;

enum {
    NO_ROW = -1
};

void ranking_lay_out(ranking_space *space, layout *parts, uint32_t flows);

/* The group has candidates. Those with signalling go by how long they have waited. */
void ranking_weigh(ranking *ranks, const scheduler *sched, const sched_cell *cell, uint32_t group,
                   ltecsi_tti tti);

/* Starts again from the best row, with the same weights. */
void ranking_rewind(ranking *ranks);

/* The best row that passes the filter and has not been handed out, or NO_ROW. */
int32_t ranking_next(ranking *ranks, const row_filter *filter);

#endif
