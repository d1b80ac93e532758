/* What a policy sees of some candidate rows, and the calls of ltecsi/policy.h by which it sees
 * more. */
#ifndef SCHED_POLICY_VIEW_H
#define SCHED_POLICY_VIEW_H

#include "sched/state.h"

typedef struct policy_view {
    const scheduler *sched;
    const sched_cell *cell;
    uint32_t first_row;
} policy_view;

/* The result points to `view`. */
ltecsi_candidates policy_view_candidates(const policy_view *view, uint32_t slice, uint32_t count,
                                         ltecsi_tti tti);

#endif
