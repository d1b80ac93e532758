/* Schedules one subframe of one cell, from the host's reservations to the finished grants. */
#ifndef SCHED_RUN_H
#define SCHED_RUN_H

#include "sched/state.h"

/* As ltecsi_sched_run(), with pointers, counts and the cell known to be good. `slot_after` is by
 * RNTI: the UE's slot plus one, or 0. */
ltecsi_status run_subframe(scheduler *sched, const ltecsi_subframe *subframe,
                           const uint16_t *slot_after, ltecsi_schedule *schedule);

/* False for a subframe that is too old to be run. */
bool run_is_in_time(const scheduler *sched, const sched_cell *cell, ltecsi_tti tti);

#endif
