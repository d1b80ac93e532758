/*
 * Shares the free RBGs out for new data. Contenders bid in the order of their wideband worth, and
 * each takes the RBGs that are worth more to it than to their holder, if that pays for its DCI.
 */
#ifndef SCHED_AUCTION_H
#define SCHED_AUCTION_H

#include "sched/contenders.h"
#include "sched/round.h"

void auction_run(sched_round *round, contenders *field);

#endif
