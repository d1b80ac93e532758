/* The modulation and TBS index of an MCS (0-31), TS 36.213 7.1.7.1. */
#ifndef SPEC_MCS_H
#define SPEC_MCS_H

#include "ltecsi/tables.h"

enum {
    MCS_TABLES = 2,
    MCS_VALUES = 32,
    MCS_MAX_COUNT = 29 /* the most that mcs_count() returns */
};

extern const uint8_t mcs_modulation_orders[MCS_TABLES][MCS_VALUES];
extern const uint8_t mcs_tbs_indices[MCS_TABLES][MCS_VALUES];

/* An MCS below this has a TBS; the others only name the modulation of a retransmission. */
static inline uint32_t mcs_count(ltecsi_mcs_table table)
{
    return table == LTECSI_MCS_256QAM ? 28 : 29;
}

static inline uint32_t mcs_modulation_order(ltecsi_mcs_table table, uint32_t mcs)
{
    return mcs_modulation_orders[table][mcs];
}

static inline uint32_t mcs_tbs_index(ltecsi_mcs_table table, uint32_t mcs)
{
    return mcs_tbs_indices[table][mcs];
}

/* The MCS that keeps a block's size, for a modulation order that the table has. */
static inline uint32_t mcs_for_retransmission(ltecsi_mcs_table table, uint32_t modulation_order)
{
    return mcs_count(table) + modulation_order / 2 - 1;
}

#endif
