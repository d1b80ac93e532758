/* What a CQI stands for, TS 36.213 7.2.3. `cqi_table` is 1 to 3, and `cqi` up to cqi_highest(). */
#ifndef SPEC_CQI_H
#define SPEC_CQI_H

#include "ltecsi/tables.h"

enum {
    CQI_TABLES = 3,
    CQI_TABLE_CE = 3,
    CQI_HIGHEST_CE = 10
};

static inline uint32_t cqi_highest(uint32_t cqi_table)
{
    return cqi_table == CQI_TABLE_CE ? CQI_HIGHEST_CE : LTECSI_MAX_CQI;
}

extern const ltecsi_cqi_entry cqi_entries[CQI_TABLES][LTECSI_MAX_CQI + 1];

static inline const ltecsi_cqi_entry *cqi_entry(uint32_t cqi_table, uint32_t cqi)
{
    return &cqi_entries[cqi_table - 1][cqi];
}

/* As ltecsi_cqi_to_mcs(), without its checks. */
int32_t cqi_to_mcs(uint32_t cqi_table, uint32_t cqi, ltecsi_mcs_table mcs_table,
                   ltecsi_block_shape shape);

#endif
