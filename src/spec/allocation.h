/*
 * The PRBs that a DCI allocates: resource allocation types 0, 1 and 2 of TS 36.213 7.1.6, and the
 * distributed virtual resource blocks (VRBs) of TS 36.211 6.2.3.2.
 *
 * Each setter replaces the DCI's whole allocation and leaves its other fields alone. Types 0 and 1
 * belong to formats 1 and 2 to 2D, and type 2 to formats 1A, 1B and 1D. spec/re_allocation.h counts
 * the resource elements of each.
 */
#ifndef SPEC_ALLOCATION_H
#define SPEC_ALLOCATION_H

#include "spec/dci.h"
#include "spec/prb_mask.h"

static inline bool allocation_is_type1(const ltecsi_dci *dci)
{
    return dci->allocation == LTECSI_ALLOCATION_TYPE_1 ||
           dci->allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED;
}

static inline bool allocation_is_distributed(const ltecsi_dci *dci)
{
    return dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED ||
           dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
}

/* Whether the DCI's format can name its allocation in such a cell, and it is not empty. */
bool allocation_is_valid(uint32_t cell_prbs, const ltecsi_dci *dci);

/* The PRBs of a valid allocation in slot 0 or 1. Only distributed ones differ between the slots. */
prb_mask allocation_prbs(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot);

/* Type 0 */

static inline void allocation_set_type0(uint32_t rbgs, ltecsi_dci *dci)
{
    dci->allocation = LTECSI_ALLOCATION_PLAIN;
    dci->rbgs = rbgs;
    dci->rbg_subset = dci->first_prb = dci->n_prbs = 0;
}

/* Type 1 names single PRBs of one subset. With RBGs of P PRBs, RBG g is in subset g % P. */

/* A cell of up to 10 PRBs has no type 1, and so no subsets. */
static inline uint32_t allocation_type1_subsets(uint32_t cell_prbs)
{
    return cell_prbs > 10 ? rbg_size(cell_prbs) : 0;
}

/* The length of the bitmap, in a cell that has type 1. */
static inline uint32_t allocation_type1_bits(uint32_t cell_prbs)
{
    return rbg_count(cell_prbs) - ceil_log2(rbg_size(cell_prbs)) - 1;
}

/* The PRBs that the bitmap covers: the lowest of the subset, or with `shift` the highest. The mask
 * is empty if the cell has no such subset. */
prb_mask allocation_type1_window(uint32_t cell_prbs, uint32_t subset, bool shift);

/* Returns false, and leaves the DCI as it was, if `prbs` is empty or lies in no one window. */
bool allocation_set_type1(uint32_t cell_prbs, prb_mask prbs, ltecsi_dci *dci);

/* Type 2 names a run of VRBs. A localized VRB is the PRB of the same number. */

static inline void allocation_set_localized(uint32_t first_prb, uint32_t count, ltecsi_dci *dci)
{
    allocation_set_type0(0, dci);
    dci->first_prb = (uint8_t)first_prb;
    dci->n_prbs = (uint8_t)count;
}

static inline void allocation_set_distributed(uint32_t first_vrb, uint32_t count, bool gap2,
                                              ltecsi_dci *dci)
{
    allocation_set_localized(first_vrb, count, dci);
    dci->allocation = gap2 ? LTECSI_ALLOCATION_DISTRIBUTED_GAP_2 : LTECSI_ALLOCATION_DISTRIBUTED;
}

/* From 50 PRBs on there is a second gap, and a bit of the DCI to choose it. */
static inline bool allocation_has_gap2(uint32_t cell_prbs)
{
    return cell_prbs >= 50;
}

/* The number of distributed VRBs, which is 0 for a gap that the cell lacks. */
uint32_t allocation_distributed_vrbs(uint32_t cell_prbs, bool gap2);

/* The longest run of them for a C-RNTI. It is the same in formats 1A, 1B and 1D. */
uint32_t allocation_distributed_max_run(uint32_t cell_prbs, bool gap2);

/* Whether a DCI for a C-RNTI can name this run of them. */
bool allocation_distributed_is_valid(uint32_t cell_prbs, uint32_t first_vrb, uint32_t count,
                                     bool gap2);

/* The PRB of one of them in slot 0 or 1. */
uint32_t allocation_distributed_prb(uint32_t cell_prbs, bool gap2, uint32_t vrb, uint32_t slot);

#endif
