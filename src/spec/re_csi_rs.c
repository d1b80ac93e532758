/* Where and when CSI reference signals are sent, TS 36.211 6.10.5. */
#include "spec/frame.h"
#include "spec/re_grid.h"

enum {
    LONGEST_PERIOD = 80 /* which every other divides */
};

/* k', and l' counted from the start of the subframe. */
typedef struct position {
    uint8_t subcarrier;
    uint8_t symbol;
    uint8_t dwpts_symbol; /* 0: never in a DwPTS */
    uint8_t max_ports;
} position;

/* Table 6.10.5.2-1. */
static const position normal_positions[] = {
    {9, 5, 5, 8},  {11, 9, 5, 8}, {9, 9, 9, 8},  {7, 9, 5, 8},  {9, 12, 0, 8}, {8, 5, 5, 4},
    {10, 9, 5, 4}, {8, 9, 9, 4},  {6, 9, 5, 4},  {8, 12, 0, 4}, {3, 5, 5, 2},  {2, 5, 5, 2},
    {5, 9, 5, 2},  {4, 9, 5, 2},  {3, 9, 9, 2},  {2, 9, 9, 2},  {1, 9, 5, 2},  {0, 9, 5, 2},
    {3, 12, 0, 2}, {2, 12, 0, 2}, {11, 8, 0, 8}, {9, 8, 0, 8},  {7, 8, 0, 8},  {10, 8, 0, 4},
    {8, 8, 0, 4},  {6, 8, 0, 4},  {5, 8, 0, 2},  {4, 8, 0, 2},  {3, 8, 0, 2},  {2, 8, 0, 2},
    {1, 8, 0, 2},  {0, 8, 0, 2},
};

/* Table 6.10.5.2-2. */
static const position extended_positions[] = {
    {11, 4, 4, 8}, {9, 4, 4, 8},  {10, 10, 0, 8}, {9, 10, 0, 8}, {5, 4, 4, 4},  {3, 4, 4, 4},
    {4, 10, 0, 4}, {3, 10, 0, 4}, {8, 4, 4, 2},   {6, 4, 4, 2},  {2, 4, 4, 2},  {0, 4, 4, 2},
    {7, 10, 0, 2}, {6, 10, 0, 2}, {1, 10, 0, 2},  {0, 10, 0, 2}, {11, 7, 7, 8}, {10, 7, 7, 8},
    {9, 7, 7, 8},  {5, 7, 7, 4},  {4, 7, 7, 4},   {3, 7, 7, 4},  {8, 7, 7, 2},  {7, 7, 7, 2},
    {6, 7, 7, 2},  {2, 7, 7, 2},  {1, 7, 7, 2},   {0, 7, 7, 2},
};

static uint32_t first_tdd_only_config(const ltecsi_cell_config *cell)
{
    return cell->extended_cp ? 16 : 20;
}

static const position *position_of(const ltecsi_cell_config *cell, uint32_t config)
{
    return cell->extended_cp ? &extended_positions[config] : &normal_positions[config];
}

bool re_csi_rs_exists(const ltecsi_cell_config *cell, uint32_t ports, uint32_t resource_config)
{
    const size_t all =
        cell->extended_cp ? COUNT_OF(extended_positions) : COUNT_OF(normal_positions);
    const bool has_all = cell->duplex == LTECSI_TDD && cell->crs_ports < 4;
    const size_t count = has_all ? all : first_tdd_only_config(cell);
    return resource_config < count && ports <= position_of(cell, resource_config)->max_ports;
}

uint32_t re_zero_power_config(const ltecsi_cell_config *cell, uint32_t position_in_bitmap)
{
    const uint32_t common = first_tdd_only_config(cell) / 2;
    return position_in_bitmap < common ? position_in_bitmap : position_in_bitmap + common;
}

/* Table 6.10.5.3-1: the indices of period 5 << n start at (5 << n) - 5. */
static bool is_due(uint32_t subframe_config, ltecsi_tti tti)
{
    uint32_t period = 5;
    while (subframe_config + 5 >= 2 * period) {
        period *= 2;
    }
    return (uint32_t)(tti % LONGEST_PERIOD) % period == subframe_config + 5 - period;
}

bool re_csi_rs_misfits_dwpts(const ltecsi_cell_config *cell, uint32_t resource_config,
                             uint32_t subframe_config)
{
    /* Configurations 1-4, 6-9 and 12-17, in special subframe configurations 1, 2, 6 and 7. */
    const uint32_t configs = 0xFU << 1 | 0xFU << 6 | 0x3FU << 12;
    const uint32_t patterns = 3U << 1 | 3U << 6;
    if (cell->extended_cp || !(patterns >> cell->special_subframe_pattern & 1) ||
        !(configs >> resource_config & 1)) {
        return false;
    }
    for (ltecsi_tti tti = 0; tti < LONGEST_PERIOD; tti++) {
        if (is_due(subframe_config, tti) && frame_is_special(cell, tti)) {
            return true;
        }
    }
    return false;
}

bool re_has_csi_rs(const re_config *ue, ltecsi_tti tti)
{
    const ltecsi_csi_rs_config *all = ue ? ue->csi_rs : NULL;
    for (size_t i = 0; all && i < LTECSI_MAX_CSI_RS && all->non_zero_power[i].ports; i++) {
        if (is_due(all->non_zero_power[i].subframe_config, tti)) {
            return true;
        }
    }
    for (size_t i = 0;
         all && i < LTECSI_MAX_ZERO_POWER_CSI_RS && all->zero_power[i].resource_configs; i++) {
        if (is_due(all->zero_power[i].subframe_config, tti)) {
            return true;
        }
    }
    return false;
}

bool re_is_sparse(const ltecsi_csi_rs_config *csi_rs)
{
    for (size_t i = 0; i < LTECSI_MAX_CSI_RS && csi_rs->non_zero_power[i].ports; i++) {
        if (csi_rs->non_zero_power[i].density > 1) {
            return true;
        }
    }
    return false;
}

bool re_has_cdm8_on_24_ports(const ltecsi_serving_cell_config *serving)
{
    const uint32_t count = serving->transmission_mode == 10 ? serving->n_processes : 1;
    for (uint32_t p = 0; p < min_u32(count, LTECSI_MAX_PROCESSES); p++) {
        const ltecsi_process_config *process = &serving->processes[p];
        if (process->cdm_type == LTECSI_CDM_8 && 2 * process->panel.n1 * process->panel.n2 == 24) {
            return true;
        }
    }
    return false;
}

/* That CSI-RS is configurations 1, 2 and 3 on 8 ports each, in the same subframes. */
static bool is_part_of_cdm8_on_24_ports(const ltecsi_csi_rs *list, const ltecsi_csi_rs *entry)
{
    const uint32_t parts = 0x0E;
    uint32_t beside = 0;
    for (size_t i = 0; i < LTECSI_MAX_CSI_RS && list[i].ports; i++) {
        if (list[i].ports == 8 && list[i].subframe_config == entry->subframe_config) {
            beside |= 1U << list[i].resource_config;
        }
    }
    return entry->ports == 8 && (parts >> entry->resource_config & 1) && (beside & parts) == parts;
}

/* The exceptions of 6.10.5.2 that hold for a whole subframe. */
static bool subframe_allows_csi_rs(const ltecsi_cell_config *cell, ltecsi_tti tti,
                                   const re_config *ue)
{
    const bool has_sib1 = tti % (2 * LTECSI_SUBFRAMES_PER_FRAME) == 5;
    if (has_sib1 || (!ue->scell && frame_is_paging(cell, tti))) {
        return false;
    }
    return !frame_is_special(cell, tti) ||
           (ue->csi_rs->in_dwpts && frame_downlink_symbols(cell, tti) >= 8);
}

static uint32_t subcarriers_of(const ltecsi_cell_config *cell, uint32_t highest, uint32_t ports)
{
    /* How far below k' each pair of ports lies, with normal and extended cyclic prefix. */
    static const uint8_t distances[2][4] = {{0, 6, 1, 7}, {0, 3, 6, 9}};
    uint32_t subcarriers = 0;
    for (uint32_t pair = 0; 2 * pair < ports; pair++) {
        subcarriers |= 1U << (highest - distances[cell->extended_cp][pair]);
    }
    return subcarriers;
}

/* Returns a bit for each of its two symbols, or 0 if it is not sent. */
static uint32_t add_one(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                        uint32_t ports, uint32_t config)
{
    const position *at = position_of(cell, config);
    const uint32_t first = frame_is_special(cell, tti) ? at->dwpts_symbol : at->symbol;
    const bool skips_a_symbol = !cell->extended_cp && config >= first_tdd_only_config(cell);
    const uint32_t second = first + 1 + skips_a_symbol;
    const uint32_t symbols = 1U << first | 1U << second;
    if (!first || second >= frame_downlink_symbols(cell, tti) ||
        symbols & (re_grid_pbch_symbols(cell, tti) | re_grid_sync_symbols(cell, tti))) {
        return 0;
    }
    const uint16_t subcarriers = (uint16_t)subcarriers_of(cell, at->subcarrier, ports);
    grid->taken[first] |= subcarriers;
    grid->taken[second] |= subcarriers;
    return symbols;
}

static uint32_t add_zero_power(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                               uint32_t bitmap)
{
    uint32_t symbols = 0;
    for (; bitmap; bitmap &= bitmap - 1) {
        const uint32_t place = RE_ZERO_POWER_BITS - 1 - (uint32_t)__builtin_ctz(bitmap);
        symbols |= add_one(grid, cell, tti, RE_ZERO_POWER_PORTS, re_zero_power_config(cell, place));
    }
    return symbols;
}

uint32_t re_grid_add_csi_rs(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                            const re_config *ue, uint32_t zero_power_mask, uint32_t prb)
{
    if (!re_has_csi_rs(ue, tti) || !subframe_allows_csi_rs(cell, tti, ue)) {
        return 0;
    }
    uint32_t symbols = 0;
    const ltecsi_csi_rs *measured = ue->csi_rs->non_zero_power;
    const bool lacks_cdm8 = ue->cdm8_on_24_ports && frame_is_special(cell, tti);
    for (size_t i = 0; i < LTECSI_MAX_CSI_RS && measured[i].ports; i++) {
        if (lacks_cdm8 && is_part_of_cdm8_on_24_ports(measured, &measured[i])) {
            continue;
        }
        if (is_due(measured[i].subframe_config, tti) &&
            prb % max_u32(measured[i].density, 1) == measured[i].comb) {
            symbols |= add_one(grid, cell, tti, measured[i].ports, measured[i].resource_config);
        }
    }
    const ltecsi_zero_power_csi_rs *muted = ue->csi_rs->zero_power;
    for (size_t i = 0; i < LTECSI_MAX_ZERO_POWER_CSI_RS && muted[i].resource_configs; i++) {
        if ((zero_power_mask >> i) & 1 && is_due(muted[i].subframe_config, tti)) {
            symbols |= add_zero_power(grid, cell, tti, muted[i].resource_configs);
        }
    }
    return symbols;
}
