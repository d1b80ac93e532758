#include "spec/re.h"

#include "spec/frame.h"
#include "spec/re_grid.h"

#include <string.h>

enum {
    SUBCARRIERS = 12,
    LOWER_HALF = 0x03F,
    UPPER_HALF = 0xFC0
};

/* What a PDSCH is mapped around: the serving cell's values, or in TM10 those of a parameter set. */
typedef struct mapping {
    uint32_t first_symbol;
    uint32_t crs_ports, crs_shift;
    bool mbsfn;
    uint32_t zero_power_mask;
} mapping;

/* TS 36.213 7.1 and 7.1.7, and TS 36.211 6.10.3.2. */
const char *re_obstacle(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t control_symbols,
                        const re_config *ue, const ltecsi_mimo *mimo)
{
    const uint32_t symbols = frame_downlink_symbols(cell, tti);
    const bool dmrs = mimo->scheme == LTECSI_SCHEME_DMRS;
    if (!frame_has_pdsch(cell, tti)) {
        return symbols ? "a DwPTS of 3 symbols carries no PDSCH" : "it is an uplink subframe";
    }
    if (frame_is_mbsfn(cell, tti) && (!dmrs || (ue && ue->transmission_mode < 9))) {
        return "an MBSFN subframe carries a PDSCH only on ports 7-14, in TM9 and TM10";
    }
    if (mimo->scheme == LTECSI_SCHEME_PORT_5 && !cell->extended_cp &&
        (control_symbols == 4 || symbols == 6)) {
        return "port 5 is not sent after 4 control symbols, or in a DwPTS of 6 symbols";
    }
    if (dmrs && cell->extended_cp && (mimo->layers > 2 || symbols == 5)) {
        return "the extended cyclic prefix has no ports 9-14, nor 7 and 8 in a DwPTS of 5 symbols";
    }
    return NULL;
}

/* TS 36.213 7.1.6.4 and 7.1.9. */
static mapping mapping_of(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t control_symbols,
                          const re_config *ue, const ltecsi_mimo *mimo)
{
    const bool tm10 = ue && ue->transmission_mode == 10;
    mapping result = {
        .first_symbol = control_symbols,
        .crs_ports = cell->crs_ports,
        .crs_shift = cell->phys_cell_id % 6U,
        .mbsfn = frame_is_mbsfn(cell, tti),
        .zero_power_mask = tm10 ? 1 : UINT32_MAX,
    };
    if (!tm10 || mimo->scheme != LTECSI_SCHEME_DMRS || mimo->re_mapping_set >= ue->n_sets) {
        return result;
    }
    const ltecsi_re_mapping_set *set = &ue->sets[mimo->re_mapping_set];
    result.zero_power_mask = 1U << (max_u32(set->zero_power_id, 1) - 1);
    if (set->crs_ports) {
        result.crs_ports = set->crs_ports;
        result.crs_shift = set->crs_freq_shift;
        result.mbsfn = frame_in_mbsfn_list(cell, set->mbsfn, tti);
        result.first_symbol = set->pdsch_start ? set->pdsch_start : control_symbols;
    }
    if (result.mbsfn || frame_has_early_pss(cell, tti)) {
        result.first_symbol = min_u32(result.first_symbol, 2);
    }
    return result;
}

static void take_symbols(re_grid *grid, uint32_t symbols, uint32_t subcarriers)
{
    for (; symbols; symbols &= symbols - 1) {
        grid->taken[__builtin_ctz(symbols)] |= (uint16_t)subcarriers;
    }
}

/* Whether the free REs of a symbol form pairs that lie less than 3 subcarriers apart. */
static bool forms_pairs(uint32_t taken)
{
    for (uint32_t left = ~taken & RE_ALL_SUBCARRIERS; left; left &= left - 1) {
        const int first = __builtin_ctz(left);
        left &= left - 1;
        if (!left || __builtin_ctz(left) - first >= 3) {
            return false;
        }
    }
    return true;
}

/* TS 36.211 6.4: transmit diversity skips a symbol in which CSI-RS break up its pairs. */
static void take_unpaired_symbols(re_grid *grid, uint32_t csi_rs_symbols)
{
    for (; csi_rs_symbols; csi_rs_symbols &= csi_rs_symbols - 1) {
        uint16_t *taken = &grid->taken[__builtin_ctz(csi_rs_symbols)];
        if (!forms_pairs(*taken)) {
            *taken = RE_ALL_SUBCARRIERS;
        }
    }
}

/* TS 36.211 6.4: with semiOpenLoop it skips only the REs that find no partner. */
static __attribute__((noinline)) void take_unpaired_res(re_grid *grid)
{
    for (uint32_t symbol = 0; symbol < RE_GRID_SYMBOLS; symbol++) {
        uint32_t left = ~(uint32_t)grid->taken[symbol] & RE_ALL_SUBCARRIERS;
        while (left) {
            const uint32_t first = left & -left;
            left ^= first;
            if (left & (first << 1 | first << 2)) {
                left &= left - 1;
            } else {
                grid->taken[symbol] |= (uint16_t)first;
            }
        }
    }
}

/* A PRB pair away from the centre, whose number is `prb` modulo RE_DENSITY_CYCLE. */
static re_grid draw_prb(const ltecsi_cell_config *cell, ltecsi_tti tti, mapping map,
                        const re_config *ue, const ltecsi_mimo *mimo, uint32_t prb)
{
    const uint32_t used = (1U << frame_downlink_symbols(cell, tti)) - (1U << map.first_symbol);
    re_grid grid = {{0}};
    take_symbols(&grid, ~used & ((1U << RE_GRID_SYMBOLS) - 1), RE_ALL_SUBCARRIERS);
    re_grid_add_crs(&grid, cell, map.crs_ports, map.crs_shift, map.mbsfn);
    if (mimo->scheme == LTECSI_SCHEME_PORT_5) {
        re_grid_add_port_5(&grid, cell);
    } else if (mimo->scheme == LTECSI_SCHEME_DMRS) {
        re_grid_add_dmrs(&grid, cell, tti, mimo->layers);
    }
    const uint32_t csi_rs_symbols =
        re_grid_add_csi_rs(&grid, cell, tti, ue, map.zero_power_mask, prb);
    const bool diversity = mimo->scheme == LTECSI_SCHEME_DIVERSITY;
    if (ue && ue->semi_open_loop &&
        (diversity || (mimo->scheme == LTECSI_SCHEME_DMRS && mimo->layers == 1))) {
        take_unpaired_res(&grid);
    } else if (diversity) {
        take_unpaired_symbols(&grid, csi_rs_symbols);
    }
    return grid;
}

/* The REs that are left once these subcarriers of these symbols are taken too. */
static uint8_t count_free(re_grid grid, uint32_t symbols, uint32_t subcarriers)
{
    take_symbols(&grid, symbols, subcarriers);
    uint64_t words[sizeof grid / sizeof(uint64_t)];
    memcpy(words, &grid, sizeof words);
    int count = RE_GRID_SYMBOLS * SUBCARRIERS;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        count -= __builtin_popcountll(words[i]);
    }
    return (uint8_t)count;
}

/* TS 36.211 6.4: whether the central PRB pairs are closed to the scheme. */
static bool centre_is_closed(const ltecsi_cell_config *cell, ltecsi_scheme scheme, bool has_pbch,
                             bool has_sync)
{
    if (scheme == LTECSI_SCHEME_PORT_5 && cell->duplex == LTECSI_TDD) {
        return has_pbch;
    }
    return (scheme == LTECSI_SCHEME_PORT_5 || scheme == LTECSI_SCHEME_DMRS) &&
           (has_pbch || has_sync);
}

static __attribute__((noinline, cold)) re_counts
with_combs(re_counts counts, const ltecsi_cell_config *cell, ltecsi_tti tti, mapping map,
           const re_config *ue, const ltecsi_mimo *mimo)
{
    for (uint32_t prb = 1; prb < RE_DENSITY_CYCLE; prb++) {
        counts.by_comb[prb - 1] = count_free(draw_prb(cell, tti, map, ue, mimo, prb), 0, 0);
    }
    return counts;
}

uint32_t re_in_sparse_prbs(const re_counts *counts, uint32_t first_prb, uint32_t n_prbs)
{
    uint32_t total = 0;
    for (uint32_t prb = first_prb; prb < first_prb + n_prbs; prb++) {
        const uint32_t even = re_in_even_prb(counts, prb);
        const uint32_t place = prb % RE_DENSITY_CYCLE;
        total += even;
        if (even != 0 && place != 0) {
            total = total + counts->by_comb[place - 1] - counts->per_prb;
        }
    }
    return total;
}

uint32_t re_in_sparse_rbgs(const re_counts *counts, uint32_t rbg_mask)
{
    uint32_t total = 0;
    for (; rbg_mask != 0; rbg_mask &= rbg_mask - 1) {
        total += re_in_rbg(counts, (uint32_t)__builtin_ctz(rbg_mask));
    }
    return total;
}

re_counts re_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t control_symbols,
                   const re_config *ue, const ltecsi_mimo *mimo)
{
    re_counts counts = {
        .first_central = (uint8_t)(cell->n_prbs / 2 - 3),
        .last_central = (uint8_t)((cell->n_prbs + 1) / 2 + 2),
    };
    if (re_obstacle(cell, tti, control_symbols, ue, mimo)) {
        return counts;
    }
    const mapping map = mapping_of(cell, tti, control_symbols, ue, mimo);
    const re_grid grid = draw_prb(cell, tti, map, ue, mimo, 0);
    const uint32_t pbch = re_grid_pbch_symbols(cell, tti);
    const uint32_t sync = re_grid_sync_symbols(cell, tti);
    counts.first_symbol = (uint8_t)map.first_symbol;
    counts.per_prb = count_free(grid, 0, 0);
    counts.usable_rbgs = rbg_mask_all(cell->n_prbs);
    if (ue && ue->csi_rs && re_is_sparse(ue->csi_rs) && re_has_csi_rs(ue, tti)) {
        counts = with_combs(counts, cell, tti, map, ue, mimo);
    }
    if (centre_is_closed(cell, mimo->scheme, pbch, sync)) {
        const uint32_t size = rbg_size(cell->n_prbs);
        counts.usable_rbgs &=
            ~((2U << (counts.last_central / size)) - (1U << (counts.first_central / size)));
        return counts;
    }
    const uint32_t central = pbch | sync;
    const bool halves = central && cell->n_prbs % 2;
    counts.per_central_prb =
        central ? count_free(grid, central, RE_ALL_SUBCARRIERS) : counts.per_prb;
    counts.per_first_prb = halves ? count_free(grid, central, UPPER_HALF) : counts.per_central_prb;
    counts.per_last_prb = halves ? count_free(grid, central, LOWER_HALF) : counts.per_central_prb;
    return counts;
}
