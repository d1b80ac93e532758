/*
 * The RBG stage: shares the free RBGs out for new data.
 *
 * Signalling comes first. Then the slices take their turns, the one that lags most first. In its
 * turn a slice's candidates bid in the order of their wideband worth, and each takes the RBGs that
 * are worth more to it than to their holder, if that pays for its DCI. Bidding goes on down the
 * list for as long as an RBG is free.
 */
#ifndef SCHED_AUCTION_H
#define SCHED_AUCTION_H

#include "sched/ranking.h"
#include "sched/round.h"

/* The groups that have been weighed in this run. A policy is asked only once about each. */
typedef struct weighed_groups {
    uint64_t weighed; /* bit g for of[g] */
    ranking of[CANDIDATE_GROUPS];
} weighed_groups;

/* The picks that the round has already are final, and cannot be outbid. */
void auction_run(sched_round *round, weighed_groups *groups);

/* Gives the RBGs that are still free to the deferred candidates. */
void auction_run_deferred(sched_round *round, weighed_groups *groups);

#endif
