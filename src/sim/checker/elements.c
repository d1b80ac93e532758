#include "sim/checker/elements.h"

#include "sim/checker/frame.h"

enum {
    MAX_SYMBOLS = 14,
    SUBCARRIERS = 12,
    ALL_SUBCARRIERS = (1 << SUBCARRIERS) - 1,
    CENTRAL_SUBCARRIERS = 72
};

/* What is taken in every PRB pair: bit k of a symbol is subcarrier k. */
typedef struct grid {
    uint32_t taken[MAX_SYMBOLS];
    uint32_t csi_rs_symbols;
} grid;

static uint32_t slot_symbols(const ltecsi_cell_config *cell)
{
    return cell->extended_cp ? 6 : 7;
}

static bool is_special(const checker_pdsch *pdsch)
{
    return checker_subframe_at(pdsch->cell, pdsch->tti) == CHECKER_SPECIAL;
}

/* Every `step`th subcarrier from `first`. */
static uint32_t comb(uint32_t first, uint32_t step)
{
    uint32_t subcarriers = 0;
    for (uint32_t k = first; k < SUBCARRIERS; k += step) {
        subcarriers |= 1U << k;
    }
    return subcarriers;
}

/* TS 36.213 7.1.9. NULL where the serving cell's values hold. */
static const ltecsi_re_mapping_set *mapping_set(const checker_pdsch *pdsch)
{
    const bool applies = pdsch->mimo.scheme == LTECSI_SCHEME_DMRS &&
                         pdsch->mimo.re_mapping_set < pdsch->ue->n_re_mapping_sets;
    return applies ? &pdsch->ue->re_mapping_sets[pdsch->mimo.re_mapping_set] : NULL;
}

static const ltecsi_re_mapping_set *other_point(const checker_pdsch *pdsch)
{
    const ltecsi_re_mapping_set *set = mapping_set(pdsch);
    return set && set->crs_ports ? set : NULL;
}

/* TS 36.213 7.1.6.4 */
uint32_t checker_first_symbol(const checker_pdsch *pdsch)
{
    const ltecsi_re_mapping_set *point = other_point(pdsch);
    if (!point) {
        return pdsch->control_symbols;
    }
    const uint32_t start = point->pdsch_start ? point->pdsch_start : pdsch->control_symbols;
    const bool shortened = checker_is_mbsfn(pdsch->cell, point->mbsfn, pdsch->tti) ||
                           checker_has_tdd_pss(pdsch->cell, pdsch->tti);
    return shortened && start > 2 ? 2 : start;
}

static uint32_t pbch_symbols(const checker_pdsch *pdsch)
{
    return pdsch->tti % LTECSI_SUBFRAMES_PER_FRAME == 0 ? 0xfU << slot_symbols(pdsch->cell) : 0;
}

/* TS 36.211 6.11.1.2 and 6.11.2.2 */
static uint32_t synchronisation_symbols(const checker_pdsch *pdsch)
{
    const uint32_t slot = slot_symbols(pdsch->cell);
    if (pdsch->tti % 5 == 0) {
        return pdsch->cell->duplex == LTECSI_FDD ? 3U << (slot - 2) : 1U << (2 * slot - 1);
    }
    return checker_has_tdd_pss(pdsch->cell, pdsch->tti) ? 1U << 2 : 0;
}

/* The subcarriers of a PRB that lie among the central 72. */
static uint32_t central_subcarriers(const ltecsi_cell_config *cell, uint32_t prb)
{
    const uint32_t first = (SUBCARRIERS * (uint32_t)cell->n_prbs - CENTRAL_SUBCARRIERS) / 2;
    const uint32_t half = ALL_SUBCARRIERS >> SUBCARRIERS / 2;
    const uint32_t lower = prb * SUBCARRIERS;
    const uint32_t upper = lower + SUBCARRIERS / 2;
    return (lower >= first && lower < first + CENTRAL_SUBCARRIERS ? half : 0) |
           (upper >= first && upper < first + CENTRAL_SUBCARRIERS ? half << SUBCARRIERS / 2 : 0);
}

/* TS 36.211 6.4 */
bool checker_find_barred_prb(const checker_pdsch *pdsch, uint32_t *barred)
{
    const bool port_5 = pdsch->mimo.scheme == LTECSI_SCHEME_PORT_5;
    const bool minds_synchronisation = !port_5 || pdsch->cell->duplex == LTECSI_FDD;
    if ((!port_5 && pdsch->mimo.scheme != LTECSI_SCHEME_DMRS) ||
        !(pbch_symbols(pdsch) || (minds_synchronisation && synchronisation_symbols(pdsch)))) {
        return false;
    }
    for (uint32_t prb = 0; prb < pdsch->cell->n_prbs; prb++) {
        if (checker_slots_of(&pdsch->prbs, prb) && central_subcarriers(pdsch->cell, prb)) {
            *barred = prb;
            return true;
        }
    }
    return false;
}

/* TS 36.211 6.10.1.2 */
static void mark_crs(const checker_pdsch *pdsch, grid *marks)
{
    const ltecsi_cell_config *cell = pdsch->cell;
    const ltecsi_re_mapping_set *point = other_point(pdsch);
    const uint32_t ports = point ? point->crs_ports : cell->crs_ports;
    const uint32_t shift = point ? point->crs_freq_shift : cell->phys_cell_id % 6U;
    const uint32_t slot = slot_symbols(cell);
    const bool mbsfn = checker_is_mbsfn(cell, point ? point->mbsfn : cell->pdsch.mbsfn, pdsch->tti);
    for (uint32_t symbol = 0; symbol < (mbsfn ? 2 : 2 * slot); symbol++) {
        const uint32_t l = symbol % slot;
        if (l == 0 || l == slot - 3) {
            const uint32_t v = l == 0 ? 0 : 3;
            marks->taken[symbol] |= ports == 1 ? comb((v + shift) % 6, 6) : comb(shift % 3, 3);
        } else if (l == 1 && ports == 4) {
            marks->taken[symbol] |= comb(shift % 3, 3);
        }
    }
}

/* TS 36.211 6.10.3.2 */
static void mark_port_5(const ltecsi_cell_config *cell, grid *marks)
{
    const uint32_t shift = cell->phys_cell_id % 3U;
    if (cell->extended_cp) {
        marks->taken[4] |= comb(shift, 3);
        marks->taken[7] |= comb((2 + shift) % 3, 3);
        marks->taken[10] |= comb(shift, 3);
        return;
    }
    for (uint32_t symbol = 3; symbol <= 12; symbol += 3) {
        marks->taken[symbol] |= comb(symbol % 2 ? shift : (2 + shift) % 4, 4);
    }
}

static void mark_dmrs(const checker_pdsch *pdsch, grid *marks)
{
    uint32_t first = 5;
    uint32_t second = 12;
    uint32_t early = comb(1, 5) | (pdsch->mimo.layers > 2 ? comb(0, 5) : 0);
    uint32_t late = early;
    if (pdsch->cell->extended_cp) {
        first = 4;
        second = 10;
        early = comb(1, 3);
        late = comb(2, 3);
    } else if (is_special(pdsch)) {
        const uint32_t pattern = pdsch->cell->special_subframe_pattern;
        first = 2;
        second = pattern == 1 || pattern == 2 || pattern == 6 || pattern == 7 ? 5 : 9;
    }
    for (uint32_t i = 0; i < 2; i++) {
        marks->taken[first + i] |= early;
        marks->taken[second + i] |= late;
    }
}

/* TS 36.304 7.2: whether any UE may be paged. */
static bool is_paging_subframe(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const uint16_t subframes[][3] = {
        [LTECSI_FDD] = {1 << 0 | 1 << 4 | 1 << 5 | 1 << 9, 1 << 4 | 1 << 9, 1 << 9},
        [LTECSI_TDD] = {1 << 0 | 1 << 1 | 1 << 5 | 1 << 6, 1 << 0 | 1 << 5, 1 << 0},
    };
    const ltecsi_paging_density density = cell->pdsch.paging;
    if (density == LTECSI_PAGING_UNKNOWN) {
        return false;
    }
    const bool sparse = density > LTECSI_PAGING_1T;
    const ltecsi_tti frames_apart = sparse ? 1 << (density - LTECSI_PAGING_1T) : 1;
    const uint32_t column = (sparse ? LTECSI_PAGING_1T : density) - LTECSI_PAGING_4T;
    return tti / LTECSI_SUBFRAMES_PER_FRAME % frames_apart == 0 &&
           (subframes[cell->duplex][column] >> tti % LTECSI_SUBFRAMES_PER_FRAME & 1);
}

/* TS 36.211 6.10.5.2 */
static bool may_have_csi_rs(const checker_pdsch *pdsch)
{
    const bool has_sib1 = pdsch->tti % 20 == 5;
    if (is_special(pdsch) &&
        (!pdsch->ue->csi_rs.in_dwpts || checker_downlink_symbols(pdsch->cell, pdsch->tti) <= 6)) {
        return false;
    }
    return !has_sib1 && !(pdsch->on_pcell && is_paging_subframe(pdsch->cell, pdsch->tti));
}

/* TS 36.211 Table 6.10.5.3-1 */
static bool is_due(uint32_t subframe_config, ltecsi_tti tti)
{
    uint32_t period = 5;
    while (subframe_config >= period) {
        subframe_config -= period;
        period *= 2;
    }
    return tti % period == subframe_config;
}

/* The subcarrier of ports 15 and 16, and their first symbol in the subframe; 0 if there is none. */
typedef struct csi_rs_position {
    uint8_t k, symbol;
} csi_rs_position;

/* TS 36.211 Tables 6.10.5.2-1 and -2 */
static csi_rs_position position_of(const checker_pdsch *pdsch, uint32_t config)
{
    static const csi_rs_position normal[32] = {
        {9, 5}, {11, 9}, {9, 9},  {7, 9},  {9, 12}, {8, 5}, {10, 9}, {8, 9},
        {6, 9}, {8, 12}, {3, 5},  {2, 5},  {5, 9},  {4, 9}, {3, 9},  {2, 9},
        {1, 9}, {0, 9},  {3, 12}, {2, 12}, {11, 8}, {9, 8}, {7, 8},  {10, 8},
        {8, 8}, {6, 8},  {5, 8},  {4, 8},  {3, 8},  {2, 8}, {1, 8},  {0, 8},
    };
    static const csi_rs_position dwpts[32] = {
        {9, 5}, {11, 5}, {9, 9}, {7, 5}, {0, 0}, {8, 5}, {10, 5}, {8, 9}, {6, 5},
        {0, 0}, {3, 5},  {2, 5}, {5, 5}, {4, 5}, {3, 9}, {2, 9},  {1, 5}, {0, 5},
    };
    static const csi_rs_position extended[32] = {
        {11, 4}, {9, 4}, {10, 10}, {9, 10}, {5, 4},  {3, 4},  {4, 10}, {3, 10}, {8, 4}, {6, 4},
        {2, 4},  {0, 4}, {7, 10},  {6, 10}, {1, 10}, {0, 10}, {11, 7}, {10, 7}, {9, 7}, {5, 7},
        {4, 7},  {3, 7}, {8, 7},   {7, 7},  {6, 7},  {2, 7},  {1, 7},  {0, 7},
    };
    if (pdsch->cell->extended_cp) {
        return extended[config];
    }
    return is_special(pdsch) ? dwpts[config] : normal[config];
}

static void mark_resource(const checker_pdsch *pdsch, uint32_t config, uint32_t ports, grid *marks)
{
    static const uint8_t below_first[2][4] = {{0, 6, 1, 7}, {0, 3, 6, 9}};
    const bool extended = pdsch->cell->extended_cp;
    const csi_rs_position position = position_of(pdsch, config);
    const uint32_t second = position.symbol + (!extended && config >= 20 ? 2U : 1U);
    const uint32_t symbols = 1U << position.symbol | 1U << second;
    if (position.symbol == 0 || second >= checker_downlink_symbols(pdsch->cell, pdsch->tti) ||
        (symbols & (pbch_symbols(pdsch) | synchronisation_symbols(pdsch)))) {
        return;
    }
    for (uint32_t pair = 0; 2 * pair < ports; pair++) {
        const uint32_t subcarrier = 1U << position.k >> below_first[extended][pair];
        marks->taken[position.symbol] |= subcarrier;
        marks->taken[second] |= subcarrier;
    }
    marks->csi_rs_symbols |= symbols;
}

static void mark_zero_power(const checker_pdsch *pdsch, const ltecsi_zero_power_csi_rs *muted,
                            grid *marks)
{
    if (!is_due(muted->subframe_config, pdsch->tti)) {
        return;
    }
    /* The bits stand for the 4-port configurations: those of both duplexes, then TDD's own. */
    const uint32_t n_shared = pdsch->cell->extended_cp ? 8 : 10;
    for (uint32_t bit = 0; bit < n_shared + 6; bit++) {
        if (muted->resource_configs >> (15 - bit) & 1) {
            mark_resource(pdsch, bit < n_shared ? bit : bit + n_shared, 4, marks);
        }
    }
}

/* TS 36.211 6.10.5.2: at a density of 1/2 or 1/3, m starts at the comb and goes up by 2 or 3. */
static bool is_in_prb(const ltecsi_csi_rs *resource, uint32_t prb)
{
    return resource->density < 2 ||
           (prb >= resource->comb && (prb - resource->comb) % resource->density == 0);
}

static bool has_8_ports_at(const ltecsi_csi_rs *list, uint32_t config, uint32_t subframe_config)
{
    for (const ltecsi_csi_rs *entry = list; entry < list + LTECSI_MAX_CSI_RS; entry++) {
        if (entry->ports == 8 && entry->resource_config == config &&
            entry->subframe_config == subframe_config) {
            return true;
        }
    }
    return false;
}

/* TS 36.211 6.10.5.2: CDM8 on 24 ports is configurations 1 to 3, and skips the DwPTS. */
static bool skips_subframe(const checker_pdsch *pdsch, const ltecsi_csi_rs *resource)
{
    bool skips = pdsch->cdm8_on_24_ports && is_special(pdsch) && resource->ports == 8 &&
                 resource->resource_config >= 1 && resource->resource_config <= 3;
    for (uint32_t config = 1; skips && config <= 3; config++) {
        skips = has_8_ports_at(pdsch->ue->csi_rs.non_zero_power, config, resource->subframe_config);
    }
    return skips;
}

static void mark_csi_rs(const checker_pdsch *pdsch, uint32_t prb, grid *marks)
{
    const ltecsi_csi_rs_config *config = &pdsch->ue->csi_rs;
    for (uint32_t i = 0; i < LTECSI_MAX_CSI_RS && config->non_zero_power[i].ports; i++) {
        const ltecsi_csi_rs *resource = &config->non_zero_power[i];
        if (is_due(resource->subframe_config, pdsch->tti) && is_in_prb(resource, prb) &&
            !skips_subframe(pdsch, resource)) {
            mark_resource(pdsch, resource->resource_config, resource->ports, marks);
        }
    }
    /* TS 36.213 7.1.9: in TM10 one list holds, the mapping set's or else the lowest. */
    const ltecsi_re_mapping_set *set = mapping_set(pdsch);
    const uint32_t named = set && set->zero_power_id ? set->zero_power_id - 1U : 0;
    for (uint32_t i = 0; i < LTECSI_MAX_ZERO_POWER_CSI_RS && config->zero_power[i].resource_configs;
         i++) {
        if (pdsch->transmission_mode != 10 || i == named) {
            mark_zero_power(pdsch, &config->zero_power[i], marks);
        }
    }
}

/* TS 36.211 6.4: transmit diversity needs pairs of elements that are under 3 apart. */
static bool forms_close_pairs(uint32_t free)
{
    while (free) {
        const uint32_t first = free & -free;
        free ^= first;
        const uint32_t second = free & -free;
        if (second == 0 || second > first << 2) {
            return false;
        }
        free ^= second;
    }
    return true;
}

/* TS 36.211 6.4, for semiOpenLoop: from subcarrier 0 up, pairs that are under 3 apart. */
static uint32_t count_in_pairs(uint32_t free)
{
    uint32_t count = 0;
    int waiting = -3;
    for (int k = 0; k < 12; k++) {
        if (free >> k & 1) {
            const bool completes = k - waiting < 3;
            count += completes ? 2 : 0;
            waiting = completes ? -3 : k;
        }
    }
    return count;
}

/* Bit s of `slots` says whether the PDSCH has the PRB in slot s. */
static uint32_t count_in_prb(const checker_pdsch *pdsch, const grid *marks, uint32_t central,
                             uint32_t slots)
{
    const uint32_t central_symbols = pbch_symbols(pdsch) | synchronisation_symbols(pdsch);
    const uint32_t end = checker_downlink_symbols(pdsch->cell, pdsch->tti);
    const bool diversity = pdsch->mimo.scheme == LTECSI_SCHEME_DIVERSITY;
    const bool one_on_dmrs = pdsch->mimo.scheme == LTECSI_SCHEME_DMRS && pdsch->mimo.layers == 1;
    const bool in_pairs = pdsch->semi_open_loop && (diversity || one_on_dmrs);
    uint32_t count = 0;
    for (uint32_t symbol = checker_first_symbol(pdsch); symbol < end; symbol++) {
        if (!(slots >> (symbol >= slot_symbols(pdsch->cell)) & 1)) {
            continue;
        }
        const uint32_t taken = marks->taken[symbol] | (central_symbols >> symbol & 1 ? central : 0);
        const uint32_t free = ALL_SUBCARRIERS & ~taken;
        if (in_pairs) {
            count += count_in_pairs(free);
        } else if (!diversity || !(marks->csi_rs_symbols >> symbol & 1) ||
                   forms_close_pairs(free)) {
            count += (uint32_t)__builtin_popcount(free);
        }
    }
    return count;
}

uint32_t checker_count_elements(const checker_pdsch *pdsch)
{
    grid marks = {0};
    mark_crs(pdsch, &marks);
    if (pdsch->mimo.scheme == LTECSI_SCHEME_PORT_5) {
        mark_port_5(pdsch->cell, &marks);
    } else if (pdsch->mimo.scheme == LTECSI_SCHEME_DMRS) {
        mark_dmrs(pdsch, &marks);
    }
    const bool has_csi_rs = pdsch->ue->csi_rs.non_zero_power[0].ports != 0 ||
                            pdsch->ue->csi_rs.zero_power[0].resource_configs != 0;
    const bool mark_each = has_csi_rs && may_have_csi_rs(pdsch);
    const uint32_t in_plain_pair = count_in_prb(pdsch, &marks, 0, CHECKER_BOTH_SLOTS);
    uint32_t count = 0;
    for (uint32_t prb = 0; prb < pdsch->cell->n_prbs; prb++) {
        const uint32_t slots = checker_slots_of(&pdsch->prbs, prb);
        if (!slots) {
            continue;
        }
        const uint32_t central = central_subcarriers(pdsch->cell, prb);
        grid own = marks;
        if (mark_each) {
            mark_csi_rs(pdsch, prb, &own);
        }
        const bool plain = slots == CHECKER_BOTH_SLOTS && !central && !own.csi_rs_symbols;
        count += plain ? in_plain_pair : count_in_prb(pdsch, &own, central, slots);
    }
    return count;
}
