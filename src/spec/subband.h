/*
 * How CSI reports divide a carrier into subbands, TS 36.213 7.2.1 and 7.2.2. Subbands count from
 * 0 at the lowest frequency, and a set of them is a mask with bit s for subband s.
 */
#ifndef SPEC_SUBBAND_H
#define SPEC_SUBBAND_H

#include "ltecsi/base.h"

enum {
    SUBBAND_MAX_PARTS = 4,
    SUBBAND_MAX_SELECTED = 6,
    NARROWBAND_PRBS = 6
};

/* Subband s starts at PRB s * prbs, and the last may be narrower. All zero up to 7 PRBs. */
typedef struct subband_grid {
    uint8_t prbs;  /* k */
    uint8_t count; /* N */
} subband_grid;

/* Tables 7.2.1-3 and 7.2.2-2, which agree: the periodic modes, and aperiodic 1-2 and 3-x. */
subband_grid subband_configured_grid(uint32_t n_prbs);

/* Table 7.2.1-5: the grid of aperiodic modes 2-x, and M, how many of it the UE selects. */
subband_grid subband_selection_grid(uint32_t n_prbs);
uint32_t subband_selection_size(uint32_t n_prbs);

/* Tables 7.2.1-3A and 7.2.1-5A, on a slot or subslot PUSCH: one grid for all modes, and M. They
 * are for 12 PRBs or more. */
subband_grid subband_short_tti_grid(uint32_t n_prbs);
uint32_t subband_short_tti_selection_size(uint32_t n_prbs);

/* Table 7.2.2-2: J, the number of bandwidth parts. 0 up to 7 PRBs. */
uint32_t subband_part_count(uint32_t n_prbs);

typedef struct subband_part {
    uint8_t first; /* its lowest subband */
    uint8_t count; /* N_j */
} subband_part;

/* For a part below subband_part_count(). */
subband_part subband_part_of(uint32_t n_prbs, uint32_t part);

/* L, the width of the label that names a subband within its part. */
uint32_t subband_label_bits(uint32_t n_prbs);

/* The number of ways to select m of n subbands, for n up to LTECSI_MAX_SUBBANDS and m up to
 * SUBBAND_MAX_SELECTED. */
uint32_t subband_combinations(uint32_t n, uint32_t m);

/* The combinatorial index r of 7.2.1, for a mask of m of the n subbands, and its inverse for an
 * index below subband_combinations(). */
uint32_t subband_index_of_mask(uint32_t n, uint32_t m, uint32_t mask);
uint32_t subband_mask_of_index(uint32_t n, uint32_t m, uint32_t index);

#endif
