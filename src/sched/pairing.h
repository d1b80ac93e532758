/* Multi-user MIMO in TM5 and TM8-10: a second UE on the RBGs of a first, on another beam. */
#ifndef SCHED_PAIRING_H
#define SCHED_PAIRING_H

#include "sched/contenders.h"
#include "sched/round.h"

/* After the auction: gives picks a partner from among those who lost, where two beat one. */
void pairing_run(sched_round *round, contenders *field);

/* Learns from a first transmission what sharing costs this UE. */
void pairing_take_result(sched_carrier *carrier, const harq_process *process, bool ack);

#endif
