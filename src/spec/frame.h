/* The frame structure, TS 36.211 4. */
#ifndef SPEC_FRAME_H
#define SPEC_FRAME_H

#include "ltecsi/config.h"

/* In FDD every subframe is both. A special subframe counts as downlink, and not as uplink. */
bool frame_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti);
bool frame_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti);
bool frame_is_special(const ltecsi_cell_config *cell, ltecsi_tti tti);

#endif
