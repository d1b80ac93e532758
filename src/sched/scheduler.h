/* The scheduler's life, and what the runtime tells it between runs. Arguments are known to be good.
 */
#ifndef SCHED_SCHEDULER_H
#define SCHED_SCHEDULER_H

#include "sched/state.h"

typedef struct scheduler_limits {
    uint32_t n_cells, max_ues;
    uint32_t max_sliced_bearers, policy_state_bytes;
} scheduler_limits;

/* `memory` is zeroed, and aligned for any type. `cells` and `link` must outlive the scheduler. */
size_t scheduler_size(const scheduler_limits *limits);
scheduler *scheduler_build(const scheduler_limits *limits, const ltecsi_cell_config *cells,
                           const link_settings *link, ltecsi_simd simd, void *memory);

void scheduler_set_options(scheduler *sched, const ltecsi_sched_options *filled);

/* The slices have their defaults filled in, and every slice that has flows is among them. */
void scheduler_set_slices(scheduler *sched, const ltecsi_slice *slices, uint32_t n_slices);

/* Whether any block of any UE waits for feedback or a retransmission. */
bool scheduler_harq_in_use(const scheduler *sched);

void scheduler_add(scheduler *sched, sched_ue *ue, uint16_t slot);
/* `ue` takes the place of the same UE's record under its earlier configuration. */
void scheduler_replace(scheduler *sched, sched_ue *ue, sched_ue *old);
void scheduler_remove(scheduler *sched, sched_ue *ue);

#endif
