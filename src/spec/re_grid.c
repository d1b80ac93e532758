#include "spec/re_grid.h"

#include "spec/frame.h"

/* Subcarriers from 0 on, at a fixed distance. */
enum {
    EVERY_THIRD = 0x249,
    EVERY_FOURTH = 0x111,
    EVERY_FIFTH = 0x421,
    EVERY_SIXTH = 0x041
};

static void take(re_grid *grid, uint32_t symbol, uint32_t subcarriers, uint32_t shift)
{
    grid->taken[symbol] |= (uint16_t)(subcarriers << shift);
}

/* 6.6.4. The REs that the PBCH leaves for four CRS ports are lost also where there are fewer. */
uint32_t re_grid_pbch_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return ltecsi_tti_subframe(tti) == 0 ? 0xFU << frame_symbols_per_slot(cell) : 0;
}

/* 6.11.1.2 and 6.11.2.2. */
uint32_t re_grid_sync_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    const uint32_t slot = frame_symbols_per_slot(cell);
    if (ltecsi_tti_subframe(tti) % 5 == 0) {
        return cell->duplex == LTECSI_FDD ? 3U << (slot - 2) : 1U << (2 * slot - 1);
    }
    return frame_has_early_pss(cell, tti) ? 1U << 2 : 0;
}

/* 6.10.1.2. */
void re_grid_add_crs(re_grid *grid, const ltecsi_cell_config *cell, uint32_t ports, uint32_t shift,
                     bool mbsfn)
{
    const uint32_t slot = frame_symbols_per_slot(cell);
    const uint32_t subcarriers = ports == 1 ? EVERY_SIXTH : EVERY_THIRD;
    const uint32_t distance = ports == 1 ? 6 : 3;
    for (uint32_t first = 0; first <= (mbsfn ? 0 : slot); first += slot) {
        take(grid, first, subcarriers, shift % distance);
        if (ports == 4) {
            take(grid, first + 1, subcarriers, shift % distance);
        }
        if (!mbsfn) {
            take(grid, first + slot - 3, subcarriers, (shift + 3) % distance);
        }
    }
}

/* 6.10.3.2. */
void re_grid_add_port_5(re_grid *grid, const ltecsi_cell_config *cell)
{
    const uint32_t shift = cell->phys_cell_id % 3U;
    if (cell->extended_cp) {
        take(grid, 4, EVERY_THIRD, shift);
        take(grid, 7, EVERY_THIRD, (shift + 2) % 3);
        take(grid, 10, EVERY_THIRD, shift);
        return;
    }
    take(grid, 3, EVERY_FOURTH, shift);
    take(grid, 6, EVERY_FOURTH, (shift + 2) % 4);
    take(grid, 9, EVERY_FOURTH, shift);
    take(grid, 12, EVERY_FOURTH, (shift + 2) % 4);
}

static void take_two_symbols(re_grid *grid, uint32_t first_symbol, uint32_t subcarriers)
{
    take(grid, first_symbol, subcarriers, 0);
    take(grid, first_symbol + 1, subcarriers, 0);
}

/* 6.10.3.2. What falls beyond a DwPTS is drawn all the same, since no PDSCH is there. */
void re_grid_add_dmrs(re_grid *grid, const ltecsi_cell_config *cell, ltecsi_tti tti,
                      uint32_t layers)
{
    const bool special = frame_is_special(cell, tti);
    if (cell->extended_cp) {
        take_two_symbols(grid, 4, EVERY_THIRD << 1);
        take_two_symbols(grid, 10, EVERY_THIRD << 2);
        return;
    }
    /* Ports 7 and 8 share one set of subcarriers, and a third layer needs those of 9 and 10. */
    const uint32_t subcarriers = EVERY_FIFTH << 1 | (layers > 2 ? EVERY_FIFTH : 0);
    if (!special) {
        take_two_symbols(grid, 5, subcarriers);
        take_two_symbols(grid, 12, subcarriers);
        return;
    }
    const uint32_t symbols = frame_downlink_symbols(cell, tti);
    take_two_symbols(grid, 2, subcarriers);
    take_two_symbols(grid, symbols == 9 || symbols == 10 ? 5 : 9, subcarriers);
}
