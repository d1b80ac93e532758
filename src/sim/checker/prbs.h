/* The checker's own reading of which PRBs a DCI names: TS 36.213 7.1.6 and TS 36.211 6.2.3. */
#ifndef SIM_CHECKER_PRBS_H
#define SIM_CHECKER_PRBS_H

#include "ltecsi/config.h"
#include "ltecsi/dci.h"

enum {
    CHECKER_SLOTS = 2,
    CHECKER_BOTH_SLOTS = 3
};

/* Bit p % 64 of words[s][p / 64] is PRB p in slot s. */
typedef struct checker_prbs {
    uint64_t words[CHECKER_SLOTS][2];
} checker_prbs;

/* Bit s is set if the PRB is in the set in slot s. */
static inline uint32_t checker_slots_of(const checker_prbs *prbs, uint32_t prb)
{
    return (uint32_t)(prbs->words[0][prb / 64] >> prb % 64 & 1) |
           (uint32_t)(prbs->words[1][prb / 64] >> prb % 64 & 1) << 1;
}

/* The number in one slot. An allocation has as many in the other. */
uint32_t checker_count_prbs(const checker_prbs *prbs);

bool checker_same_prbs(const checker_prbs *one, const checker_prbs *other);

/* Finds the first slot, and in it the lowest PRB, that both sets have. */
bool checker_find_common_prb(const checker_prbs *one, const checker_prbs *other, uint32_t *slot,
                             uint32_t *prb);

/* Bits for RBGs that the cell lacks are ignored. */
checker_prbs checker_prbs_of_rbgs(const ltecsi_cell_config *cell, uint32_t rbgs);

/* The RBGs that hold one of the PRBs in either slot. */
uint32_t checker_touched_rbgs(const ltecsi_cell_config *cell, const checker_prbs *prbs);

/* Formats 1A, 1B and 1D name a run of blocks, and the others have a bitmap. */
bool checker_format_is_compact(ltecsi_dci_format format);

bool checker_is_distributed(const ltecsi_dci *dci);

/* The widths of the fields of allocation type 1. */
uint32_t checker_subset_bits(const ltecsi_cell_config *cell);
uint32_t checker_type1_bitmap_bits(const ltecsi_cell_config *cell);

/* Writes the PRBs of the DCI and returns NULL, or writes none and says why no DCI can have such an
 * allocation. */
const char *checker_allocated_prbs(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                                   checker_prbs *prbs);

#endif
