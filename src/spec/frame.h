/* The frame structure, TS 36.211 4. */
#ifndef SPEC_FRAME_H
#define SPEC_FRAME_H

#include "ltecsi/config.h"

/* In FDD every subframe is both. A special subframe counts as downlink, and not as uplink. */
bool frame_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti);
bool frame_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti);
bool frame_is_special(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* Subframes 1 and 6 of TDD carry the PSS in their third symbol, special or not. */
static inline bool frame_has_early_pss(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_TDD && ltecsi_tti_subframe(tti) % 5 == 1;
}

static inline uint32_t frame_symbols_per_slot(const ltecsi_cell_config *cell)
{
    return cell->extended_cp ? 6 : 7;
}

/* The OFDM symbols of the downlink: a whole subframe, a DwPTS, or 0 in an uplink subframe. */
uint32_t frame_downlink_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* False in an uplink subframe, and in a DwPTS of 3 symbols (TS 36.213 7.1.7). */
bool frame_has_pdsch(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* Whether a list marks the subframe. Only TM9 and TM10 have a PDSCH in one that the cell's does. */
bool frame_in_mbsfn_list(const ltecsi_cell_config *cell, const ltecsi_mbsfn_pattern *list,
                         ltecsi_tti tti);
bool frame_is_mbsfn(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* Whether the subframe is a paging occasion of any UE, TS 36.304 7.1 and 7.2. */
bool frame_is_paging(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* The subframes from an uplink grant to its PUSCH, TS 36.213 8; 0 where none can be sent. */
uint32_t frame_pusch_delay(const ltecsi_cell_config *cell, ltecsi_tti tti);

#endif
