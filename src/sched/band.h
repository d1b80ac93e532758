/*
 * The allocation of one subframe: which PRBs are free, and which slice holds the others. Every
 * stage takes and releases PRBs through it, and it holds the slices to their budgets.
 */
#ifndef SCHED_BAND_H
#define SCHED_BAND_H

#include "sched/shares.h"
#include "spec/prb_mask.h"

/* Only the functions below write it. */
typedef struct band {
    uint32_t cell_prbs;
    uint32_t offered_rbgs; /* that the host has left */
    uint32_t free_rbgs;
    prb_mask fragments; /* the free PRBs of RBGs in which small grants have taken some */
    uint32_t slices;    /* bit s for each slice that exists */
    uint32_t held_rbgs[SLICE_IDS];
    uint32_t loose_prbs[SLICE_IDS]; /* how many it holds besides whole RBGs */
    share_budgets budgets;          /* with slices */
} band;

typedef enum band_right {
    WITHIN_BUDGET,
    BEYOND_BUDGET /* retransmissions and signalling, which the slice pays for later */
} band_right;

/* `taken_rbgs` went in an earlier run of the subframe. */
void band_open(band *prbs, uint32_t cell_prbs, uint32_t offered_rbgs, uint32_t taken_rbgs,
               const cell_shares *shares, const share_terms *terms);

uint32_t band_sliced_budget(const band *prbs, uint32_t slice);

/* The PRBs that a slice may take besides those that it holds. */
static inline uint32_t band_budget(const band *prbs, uint32_t slice)
{
    return prbs->slices == 1 ? LTECSI_MAX_PRBS : band_sliced_budget(prbs, slice);
}

/* Takes RBGs that are free, or that some slice holds whole. False, with nothing taken, if that is
 * more than the budget. */
bool band_take(band *prbs, uint32_t slice, uint32_t rbgs, band_right right);
void band_release(band *prbs, uint32_t rbgs);

/* Likewise for single PRBs, which are fragments or lie in free RBGs. */
bool band_take_prbs(band *prbs, uint32_t slice, prb_mask wanted, band_right right);
void band_release_prbs(band *prbs, uint32_t slice, prb_mask released);

/* The fragments, and the PRBs of the free RBGs. */
static inline prb_mask band_free_prbs(const band *prbs)
{
    return prb_mask_or(prbs->fragments, prb_mask_of_rbgs(prbs->cell_prbs, prbs->free_rbgs));
}

#endif
