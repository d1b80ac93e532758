/* The public face of the tables: it checks the arguments that the scheduler never gets wrong. */
#include "ltecsi/tables.h"
#include "spec/category.h"
#include "spec/cqi.h"
#include "spec/rbg.h"
#include "spec/tbs.h"

enum {
    MIN_CELL_PRBS = 6,
    MAX_RES = TBS_MAX_PRBS * 12 * 14,
    MAX_TBS = 1 << 24 /* far above any real size, and low enough that no sum overflows */
};

static bool is_bandwidth(uint32_t cell_prbs)
{
    return cell_prbs >= MIN_CELL_PRBS && cell_prbs <= TBS_MAX_PRBS;
}

static bool is_cqi(uint32_t cqi_table, uint32_t cqi)
{
    return cqi_table >= 1 && cqi_table <= CQI_TABLES && cqi <= cqi_highest(cqi_table);
}

static bool is_mcs_table(ltecsi_mcs_table table)
{
    return (uint32_t)table < MCS_TABLES;
}

static bool has_tbs(uint32_t n_prbs, uint32_t layers)
{
    return n_prbs >= 1 && n_prbs <= TBS_MAX_PRBS && layers >= 1 && layers <= TBS_MAX_LAYERS;
}

uint32_t ltecsi_rbg_size(uint32_t cell_prbs)
{
    return is_bandwidth(cell_prbs) ? rbg_size(cell_prbs) : 0;
}

uint32_t ltecsi_rbg_count(uint32_t cell_prbs)
{
    return is_bandwidth(cell_prbs) ? rbg_count(cell_prbs) : 0;
}

ltecsi_status ltecsi_cqi_lookup(uint32_t cqi_table, uint32_t cqi, ltecsi_cqi_entry *entry)
{
    if (!entry || !is_cqi(cqi_table, cqi)) {
        return LTECSI_ERR_ARGUMENT;
    }
    *entry = *cqi_entry(cqi_table, cqi);
    return LTECSI_OK;
}

ltecsi_status ltecsi_mcs_lookup(ltecsi_mcs_table table, uint32_t mcs, ltecsi_mcs_entry *entry)
{
    if (!entry || !is_mcs_table(table) || mcs >= MCS_VALUES) {
        return LTECSI_ERR_ARGUMENT;
    }
    *entry = (ltecsi_mcs_entry){
        .modulation_order = (uint8_t)mcs_modulation_order(table, mcs),
        .tbs_index = (uint8_t)mcs_tbs_index(table, mcs),
        .retransmission_only = mcs >= mcs_count(table),
    };
    return LTECSI_OK;
}

uint32_t ltecsi_tbs(uint32_t tbs_index, uint32_t n_prbs, uint32_t layers)
{
    if (tbs_index >= TBS_NUMBERED_ROWS || !has_tbs(n_prbs, layers)) {
        return 0;
    }
    return tbs_lookup(tbs_index, n_prbs, layers);
}

uint32_t ltecsi_code_blocks(uint32_t tbs)
{
    return tbs >= 1 && tbs <= MAX_TBS ? tbs_code_blocks(tbs) : 0;
}

double ltecsi_code_rate(uint32_t tbs, uint32_t channel_bits)
{
    return tbs >= 1 && tbs <= MAX_TBS && channel_bits ? tbs_code_rate(tbs, channel_bits) : 0;
}

int32_t ltecsi_cqi_to_mcs(uint32_t cqi_table, uint32_t cqi, ltecsi_mcs_table mcs_table,
                          ltecsi_block_shape shape)
{
    if (!is_cqi(cqi_table, cqi) || !is_mcs_table(mcs_table) || shape.n_res > MAX_RES ||
        shape.n_prbs > LTECSI_MAX_PRBS || !has_tbs(shape.n_prbs, shape.layers)) {
        return -1;
    }
    return cqi_to_mcs(cqi_table, cqi, mcs_table, shape);
}

ltecsi_status ltecsi_category_lookup(uint32_t category, uint32_t category_dl,
                                     ltecsi_category_limits *limits)
{
    const ltecsi_category_limits *found = category_limits(category, category_dl);
    if (!found || !limits) {
        return LTECSI_ERR_ARGUMENT;
    }
    *limits = *found;
    return LTECSI_OK;
}
