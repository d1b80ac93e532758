/* Sets the scheduler's clock back, for a host whose count of SFN cycles has slipped. */
#ifndef SCHED_REWIND_H
#define SCHED_REWIND_H

#include "sched/state.h"
#include "spec/time_slip.h"

/* Blocks in flight are dropped. Buffers, averages and settings stay. The UEs' CSI and links have
 * been set back already. */
void rewind_scheduler(scheduler *sched, time_slip slip);

#endif
