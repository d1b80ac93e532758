/*
 * What a cell has learnt of its UEs, from which the tracker starts a new one. Most connections end
 * before they could have learnt it themselves. This is empirical Bayes: the prior moves a little
 * towards each UE's posterior.
 */
#ifndef LINK_TRACKER_CELL_H
#define LINK_TRACKER_CELL_H

#include "link/bank.h"
#include "spec/mcs.h"

/* All zero is a cell that has learnt nothing. */
typedef struct tracker_cell {
    uint32_t lessons; /* until the first, `prior` is not filled in */
    bank_prior prior;
    float mcs_excess_db[MCS_MAX_COUNT];
    /* What young UEs add to their own price_octaves, so that together they keep to the target. */
    float price_octaves[2];
    float nacks_due[2]; /* by their targets, over all the results that have steered those */
} tracker_cell;

static inline const bank_prior *tracker_cell_prior(const tracker_cell *cell)
{
    return cell->lessons != 0 ? &cell->prior : &bank_first_prior;
}

#endif
