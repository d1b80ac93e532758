#include "spec/pdcch.h"

#include "spec/bits.h"
#include "spec/frame.h"

enum {
    REGS_PER_CCE = 9,
    PCFICH_REGS = 4,
    REGS_PER_PHICH_UNIT = 3
};

pdcch_cfi_range pdcch_allowed_cfis(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    const uint32_t extra_symbols = pdcch_control_symbols(cell->n_prbs, 0);
    const bool mbsfn = frame_is_mbsfn(cell, tti);
    const bool short_region = mbsfn || frame_has_early_pss(cell, tti);
    uint32_t min_symbols = mbsfn && cell->crs_ports == 4 ? 2 : 1;
    if (cell->phich_extended_duration) {
        min_symbols = short_region ? 2 : 3;
    }
    return (pdcch_cfi_range){
        .min = (uint8_t)max_u32(min_symbols - extra_symbols, 1),
        .max = (uint8_t)(short_region ? 2 - extra_symbols : PDCCH_MAX_CFI),
    };
}

/* TS 36.211 6.9. The extended cyclic prefix has twice the groups, and two in each mapping unit. */
static uint32_t phich_units(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const uint8_t n_g_sixths[] = {
        [LTECSI_PHICH_ONE_SIXTH] = 1,
        [LTECSI_PHICH_HALF] = 3,
        [LTECSI_PHICH_ONE] = 6,
        [LTECSI_PHICH_TWO] = 12,
    };
    /* m_i, Table 6.9-1. */
    static const uint8_t tdd_factors[][LTECSI_SUBFRAMES_PER_FRAME] = {
        {2, 1, 0, 0, 0, 2, 1, 0, 0, 0}, {0, 1, 0, 0, 1, 0, 1, 0, 0, 1},
        {0, 0, 0, 1, 0, 0, 0, 0, 1, 0}, {1, 0, 0, 0, 0, 0, 0, 0, 1, 1},
        {0, 0, 0, 0, 0, 0, 0, 0, 1, 1}, {0, 0, 0, 0, 0, 0, 0, 0, 1, 0},
        {1, 1, 0, 0, 0, 1, 1, 0, 0, 1},
    };
    const uint32_t units =
        ceil_div((uint32_t)n_g_sixths[cell->phich_resource] * cell->n_prbs, 6 * 8);
    return cell->duplex == LTECSI_FDD
               ? units
               : units * tdd_factors[cell->subframe_assignment][ltecsi_tti_subframe(tti)];
}

/* TS 36.211 6.2.4: a symbol has three REGs in each PRB, or two if it has CRS. */
static uint32_t regs_per_prb(const ltecsi_cell_config *cell, uint32_t symbols)
{
    const uint32_t with_crs =
        1U + (symbols > 1 && cell->crs_ports == 4) + (symbols > 3 && cell->extended_cp);
    return 3 * symbols - with_crs;
}

uint32_t pdcch_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi)
{
    const uint32_t regs =
        cell->n_prbs * regs_per_prb(cell, pdcch_control_symbols(cell->n_prbs, cfi));
    const uint32_t taken = PCFICH_REGS + REGS_PER_PHICH_UNIT * phich_units(cell, tti);
    return regs > taken ? (regs - taken) / REGS_PER_CCE : 0;
}
