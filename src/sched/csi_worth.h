/* What an aperiodic report of one UE is worth, against that of another. */
#ifndef SCHED_CSI_WORTH_H
#define SCHED_CSI_WORTH_H

#include "sched/state.h"

/* The class of sched/wish_queue.h in which the UE should wait to be asked. */
uint32_t csi_worth_class(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

/* A bearer of the UE that was empty has got so many bytes. */
void csi_worth_note_data(const scheduler *sched, const sched_carrier *carrier, uint32_t bytes);

#endif
