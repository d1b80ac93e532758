/*
 * What each slice has had of one cell's PRBs, and so how it stands in the coming subframe. A
 * slice's standing sets what its UEs can pay for an RBG against those of other slices, and its
 * budget limits what they can take at any price.
 */
#ifndef SCHED_SHARES_H
#define SCHED_SHARES_H

#include "ltecsi/slices.h"

enum {
    SLICE_IDS = LTECSI_MAX_SLICES + 1 /* with 0, for whatever is in no slice */
};

/* Each is a part of the cell, from 0 to 1. */
typedef struct slice_terms {
    float dedicated, least, most;
} slice_terms;

typedef struct share_terms {
    uint32_t defined; /* bit s for each slice s; bit 0 is always set */
    float shared;     /* the part of the cell that is dedicated to no slice */
    slice_terms of[SLICE_IDS];
} share_terms;

/* All in PRBs. */
typedef struct share_account {
    float equal_lag;   /* how far it is behind the slices that share the cell equally */
    float minimum_lag; /* and behind its minimum */
    float allowance;   /* the tokens of its maximum */
    float dedicated;   /* the tokens of its dedicated share */
    int32_t used;      /* in the open subframe */
} share_account;

typedef struct cell_shares {
    float cell_prbs;
    float shared;          /* the tokens of what is dedicated to no slice */
    uint32_t gathering_ms; /* that are left: see shares_note_lack_of_dcis() */
    share_account of[SLICE_IDS];
} cell_shares;

/* The PRBs that may still be taken in a subframe. A slice draws first on its own dedicated ones,
 * and then on those that all share. */
typedef struct share_budgets {
    int32_t shared;
    int32_t most[SLICE_IDS], dedicated[SLICE_IDS];
} share_budgets;

/* Closes the accounts of the last subframe, and opens those of one that offers so many PRBs. The
 * slices in `waiting` still have candidates. */
void shares_open_subframe(cell_shares *shares, const share_terms *terms, uint32_t offered_prbs,
                          uint32_t waiting);

/* Negative PRBs take a grant back. */
static inline void shares_use(cell_shares *shares, uint32_t slice, int32_t prbs)
{
    shares->of[slice].used += prbs;
}

/* RBGs of the open subframe have stayed idle for lack of a DCI. If a slice with a maximum has spent
 * one on its small part, such slices save up for whole subframes for a while. */
void shares_note_lack_of_dcis(cell_shares *shares, const share_terms *terms);

/* In the open subframe. */
static inline int32_t shares_used(const cell_shares *shares, uint32_t slice)
{
    return shares->of[slice].used;
}

/* A factor on the worth of the slice's bids. It doubles for every two subframes that it lags. */
float shares_standing(const cell_shares *shares, const share_terms *terms, uint32_t slice);

void shares_budgets(const cell_shares *shares, const share_terms *terms, share_budgets *budgets);

#endif
