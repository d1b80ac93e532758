/* Multi-user MIMO in TM5 and TM8-10: a second UE on the RBGs of a first, on another beam. */
#ifndef SCHED_PAIRING_H
#define SCHED_PAIRING_H

#include "sched/auction.h"

/* After the auction: gives picks a partner from among those who lost, where two beat one. */
void pairing_run(sched_round *round, weighed_groups *groups);

#endif
