/* What a UE can receive, TS 36.306 4.1 and 4.1A. */
#ifndef SPEC_CATEGORY_H
#define SPEC_CATEGORY_H

#include "ltecsi/tables.h"

/* `category_dl` decides unless it is 0. NULL if there is no such category. */
const ltecsi_category_limits *category_limits(uint32_t category, uint32_t category_dl);

/* The largest transport block for a UE that takes `ue_layers` layers on the serving cell, both
 * codewords together, and is configured with this MCS table. */
uint32_t category_block_bits(const ltecsi_category_limits *limits, uint32_t ue_layers,
                             ltecsi_mcs_table table);

#endif
