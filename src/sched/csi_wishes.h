/* Which UEs to ask for an aperiodic report, and with which CSI request. */
#ifndef SCHED_CSI_WISHES_H
#define SCHED_CSI_WISHES_H

#include "sched/state.h"

/* As ltecsi_sched_csi_wanted(). */
size_t csi_wishes_list(scheduler *sched, sched_cell *cell, ltecsi_tti tti, ltecsi_csi_wish *wishes,
                       size_t budget);

#endif
