/* The resource elements of allocations that are not whole RBGs, from the counts of spec/re.h. */
#ifndef SPEC_RE_ALLOCATION_H
#define SPEC_RE_ALLOCATION_H

#include "spec/allocation.h"
#include "spec/re.h"

/* For a PDSCH that has these PRBs in both slots. */
uint32_t re_in_prb_mask(const re_counts *counts, prb_mask prbs);

/*
 * For any valid allocation, with the cell and the subframe that `counts` was made for. Distributed
 * blocks need a scheme on the CRS. They count as 0, and so cannot be granted, while the UE has a
 * CSI-RS of reduced density in the subframe, since `counts` does not say in which slot that lies.
 */
uint32_t re_in_allocation(const re_counts *counts, const ltecsi_cell_config *cell, ltecsi_tti tti,
                          const ltecsi_dci *dci);

#endif
