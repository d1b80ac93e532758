/* What a simulated UE has to acknowledge in one uplink subframe. */
#ifndef SIM_UE_ACK_WINDOW_H
#define SIM_UE_ACK_WINDOW_H

#include "ltecsi/sched.h"

enum {
    UE_LONGEST_WINDOW = 10 /* TS 36.213 Table 10.1.3A-1 */
};

/* An assignment that the UE has found. */
typedef struct ue_assignment {
    uint8_t k;   /* it came so many subframes before the answer */
    uint8_t dai; /* the field, 0-3 */
    uint8_t tpc, first_cce;
    uint8_t place; /* how many came before it on its cell, by its DAI and the earlier ones */
    uint8_t n_blocks;
    /* Whether each was decoded. A lone block is the first of both, and the second is false. */
    bool by_block[LTECSI_MAX_CODEWORDS], by_codeword[LTECSI_MAX_CODEWORDS];
} ue_assignment;

typedef struct ue_window_cell {
    const ltecsi_cell_config *cell;
    uint8_t index;   /* among the eNB's cells */
    bool two_blocks; /* its transmission mode can have them */
    bool has_dai;
    uint8_t n_subframes;          /* M */
    uint8_t n_with_pdsch;         /* without a special subframe that is too short for one */
    uint8_t k[UE_LONGEST_WINDOW]; /* the set K, in the standard's order */
    uint8_t n_found;
    ue_assignment found[UE_LONGEST_WINDOW]; /* in the order of time */
} ue_window_cell;

typedef struct ue_window {
    const ltecsi_ue_config *config;
    ltecsi_tti tti;
    uint32_t n_cells, n_found;
    ue_window_cell cells[LTECSI_MAX_SERVING_CELLS]; /* by ServCellIndex, so the PCell is first */
} ue_window;

/* It keeps both pointers. `tti` is the uplink subframe. */
void ue_window_open(ue_window *window, const ltecsi_ue_config *config,
                    const ltecsi_cell_config *cells, ltecsi_tti tti);

/* Adds an assignment, in the order of time. `decoded` goes by transport block. */
void ue_window_add(ue_window *window, uint32_t cell, ltecsi_tti sent, const ltecsi_dci *dci,
                   uint32_t first_cce, const bool decoded[LTECSI_MAX_CODEWORDS]);

/* Spatial bundling: the AND of its blocks. */
static inline bool ue_assignment_is_decoded(const ue_assignment *found)
{
    return found->by_block[0] && (found->n_blocks == 1 || found->by_block[1]);
}

/* Whether the last DAI on the cell shows that the UE has missed an assignment. */
bool ue_window_has_hole(const ue_window_cell *cell);

#endif
