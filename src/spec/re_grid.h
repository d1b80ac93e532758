/* The signals that take REs from a PDSCH, drawn into one PRB pair. TS 36.211 6.6, 6.10 and 6.11. */
#ifndef SPEC_RE_GRID_H
#define SPEC_RE_GRID_H

#include "spec/re.h"

enum {
    RE_GRID_SYMBOLS = 16, /* 14, rounded up so that the grid is four 64-bit words */
    RE_ALL_SUBCARRIERS = 0xFFF
};

/* Bit k of taken[l] is subcarrier k in OFDM symbol l of the subframe. */
typedef struct re_grid {
    uint16_t taken[RE_GRID_SYMBOLS];
} re_grid;

/* A bit for each symbol in which PBCH, or PSS or SSS, fill the central 72 subcarriers. */
uint32_t re_grid_pbch_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti);
uint32_t re_grid_sync_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* An MBSFN subframe has CRS only in its first two symbols. */
void re_grid_add_crs(re_grid *grid, const ltecsi_cell_config *cell, uint32_t ports, uint32_t shift,
                     bool mbsfn);
void re_grid_add_port_5(re_grid *grid, const ltecsi_cell_config *cell);
void re_grid_add_dmrs(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                      uint32_t layers);

/* Adds the UE's non-zero-power CSI-RS in `prb`, and the zero-power ones whose positions in its list
 * are bits of `zero_power_mask`. Returns a bit for each symbol that got some. */
uint32_t re_grid_add_csi_rs(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                            const re_config *ue, uint32_t zero_power_mask, uint32_t prb);

#endif
