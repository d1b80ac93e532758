#include "sim/checker/frame.h"

enum {
    TDD_CONFIGURATIONS = 7,
    SUBFRAMES = LTECSI_SUBFRAMES_PER_FRAME,
    NARROW_CELL_PRBS = 10
};

static uint32_t subframe_of(ltecsi_tti tti)
{
    return (uint32_t)(tti % SUBFRAMES);
}

/* TS 36.211 Table 4.2-2 */
checker_subframe_kind checker_subframe_at(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const char *const frames[TDD_CONFIGURATIONS] = {
        "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD",
        "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD",
    };
    if (cell->duplex == LTECSI_FDD) {
        return CHECKER_DOWNLINK;
    }
    const char kind = frames[cell->subframe_assignment][subframe_of(tti)];
    return kind == 'D' ? CHECKER_DOWNLINK : (kind == 'S' ? CHECKER_SPECIAL : CHECKER_UPLINK);
}

/* TS 36.331 MBSFN-SubframeConfig */
bool checker_is_mbsfn(const ltecsi_cell_config *cell,
                      const ltecsi_mbsfn_pattern patterns[LTECSI_MAX_MBSFN_PATTERNS],
                      ltecsi_tti tti)
{
    /* Which of a frame's bits stands for each subframe, from 1. */
    static const uint8_t positions[][SUBFRAMES] = {
        [LTECSI_FDD] = {0, 1, 2, 3, 0, 0, 4, 5, 6, 0},
        [LTECSI_TDD] = {0, 0, 0, 1, 2, 0, 0, 3, 4, 5},
    };
    const uint32_t position = positions[cell->duplex][subframe_of(tti)];
    if (position == 0 || checker_subframe_at(cell, tti) != CHECKER_DOWNLINK) {
        return false;
    }
    const uint32_t bits_per_frame = cell->duplex == LTECSI_FDD ? 6 : 5;
    const uint32_t sfn = (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE) / SUBFRAMES;
    for (uint32_t i = 0; i < LTECSI_MAX_MBSFN_PATTERNS && patterns[i].period; i++) {
        const ltecsi_mbsfn_pattern *pattern = &patterns[i];
        const uint32_t n_frames = pattern->four_frames ? 4 : 1;
        const uint32_t frame = (sfn + pattern->period - pattern->offset) % pattern->period;
        if (pattern->offset < pattern->period && frame < n_frames &&
            (pattern->allocation >> (6 * n_frames - frame * bits_per_frame - position) & 1)) {
            return true;
        }
    }
    return false;
}

bool checker_has_tdd_pss(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_TDD && tti % 5 == 1;
}

/* TS 36.211 Table 4.2-1 */
uint32_t checker_downlink_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const uint16_t dwpts_ts[2][11] = {
        {6592, 19760, 21952, 24144, 26336, 6592, 19760, 21952, 24144, 13168, 13168},
        {7680, 20480, 23040, 25600, 7680, 20480, 23040, 12800},
    };
    const uint32_t symbol_ts = cell->extended_cp ? 2560 : 2192;
    const bool special = checker_subframe_at(cell, tti) == CHECKER_SPECIAL;
    return (special ? dwpts_ts[cell->extended_cp][cell->special_subframe_pattern] : 30720U) /
           symbol_ts;
}

/* TS 36.213 Table 7.1.6.1-1 */
uint32_t checker_rbg_size(const ltecsi_cell_config *cell)
{
    return 1U + (cell->n_prbs > 10) + (cell->n_prbs > 26) + (cell->n_prbs > 63);
}

uint32_t checker_rbg_count(const ltecsi_cell_config *cell)
{
    return (cell->n_prbs + checker_rbg_size(cell) - 1) / checker_rbg_size(cell);
}

uint32_t checker_control_symbols(const ltecsi_cell_config *cell, uint32_t cfi)
{
    return cfi + (cell->n_prbs <= NARROW_CELL_PRBS);
}

/* TS 36.211 Tables 6.7-1 and 6.9.3-1 */
checker_range checker_cfi_range(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    const uint32_t extra = checker_control_symbols(cell, 0);
    const bool mbsfn = checker_is_mbsfn(cell, cell->pdsch.mbsfn, tti);
    const bool shortened = mbsfn || checker_has_tdd_pss(cell, tti);
    checker_range symbols = {1 + extra, shortened ? 2 : 3 + extra};
    if (cell->phich_extended_duration) {
        symbols.min = shortened ? 2 : 3;
    } else if (mbsfn && cell->crs_ports == 4) {
        symbols.min = 2;
    }
    return (checker_range){symbols.min - extra, symbols.max - extra};
}

/* TS 36.211 6.9. An extended prefix has twice the groups, in half the room each. */
static uint32_t phich_regs(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const char *const factors[TDD_CONFIGURATIONS] = {
        "2100021000", "0100101001", "0001000010", "1000000011",
        "0000000011", "0000000010", "1100011001",
    };
    static const uint32_t sixths[] = {[LTECSI_PHICH_ONE_SIXTH] = 1,
                                      [LTECSI_PHICH_HALF] = 3,
                                      [LTECSI_PHICH_ONE] = 6,
                                      [LTECSI_PHICH_TWO] = 12};
    const uint32_t groups = (sixths[cell->phich_resource] * cell->n_prbs + 47) / 48;
    const uint32_t factor =
        cell->duplex == LTECSI_FDD
            ? 1
            : (uint32_t)(factors[cell->subframe_assignment][subframe_of(tti)] - '0');
    return 3 * factor * groups;
}

/* TS 36.211 6.2.4 and 6.8.1 */
uint32_t checker_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi)
{
    enum {
        PCFICH_REGS = 4,
        REGS_PER_CCE = 9
    };
    uint32_t regs = 0;
    for (uint32_t symbol = 0; symbol < checker_control_symbols(cell, cfi); symbol++) {
        const bool has_crs = symbol == 0 || (symbol == 1 && cell->crs_ports == 4) ||
                             (symbol == 3 && cell->extended_cp);
        regs += (has_crs ? 2U : 3U) * cell->n_prbs;
    }
    const uint32_t taken = PCFICH_REGS + phich_regs(cell, tti);
    return regs > taken ? (regs - taken) / REGS_PER_CCE : 0;
}

/* TS 36.213 9.1.1 */
bool checker_is_candidate(checker_search_space space, ltecsi_tti tti, uint32_t n_cces,
                          ltecsi_cce_location location)
{
    static const uint8_t candidates[2][9] = {{[1] = 6, [2] = 6, [4] = 2, [8] = 2},
                                             {[4] = 4, [8] = 2}};
    const uint32_t level = location.aggregation;
    if (level == 0 || level > 8 || level > n_cces) {
        return false;
    }
    uint32_t y = space.common ? 0 : space.rnti;
    for (uint32_t k = 0; k <= subframe_of(tti); k++) {
        y = 39827 * y % 65537;
    }
    const uint32_t count = candidates[space.common][level];
    const uint32_t first = y + (space.common ? 0 : count * space.carrier);
    for (uint32_t m = 0; m < count; m++) {
        if (level * ((first + m) % (n_cces / level)) == location.first_cce) {
            return true;
        }
    }
    return false;
}

/* TS 36.213 10.2, for a TDD PCell and a cell that schedules itself: sets 1-3 of Table 10.2-1. */
static uint32_t reference_configuration(const ltecsi_cell_config *pcell,
                                        const ltecsi_cell_config *cell)
{
    static const char *const by_pcell[TDD_CONFIGURATIONS] = {
        "0123456", "1124451", "2225552", "3453453", "4454454", "5555555", "6123456",
    };
    if (cell->duplex == LTECSI_FDD) {
        return pcell->subframe_assignment;
    }
    return (uint32_t)(by_pcell[pcell->subframe_assignment][cell->subframe_assignment] - '0');
}

/* TS 36.213 Tables 7-1 and 7-2 */
uint32_t checker_harq_processes(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell)
{
    static const uint8_t counts[][TDD_CONFIGURATIONS] = {
        [LTECSI_FDD] = {10, 11, 12, 15, 16, 16, 12},
        [LTECSI_TDD] = {4, 7, 10, 9, 12, 15, 6},
    };
    return pcell->duplex == LTECSI_FDD ? 8
                                       : counts[cell->duplex][reference_configuration(pcell, cell)];
}

const uint8_t *checker_association_set(const ltecsi_cell_config *pcell,
                                       const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    static const uint8_t four_before[] = {4, 0};
    static const uint8_t sets[][TDD_CONFIGURATIONS][SUBFRAMES][11] =
        {
            /* TS 36.213 Table 10.1.3A-1 */
            [LTECSI_FDD] =
                {
                    {[2] = {6, 5}, [3] = {5, 4}, [4] = {4}, [7] = {6, 5}, [8] = {5, 4}, [9] = {4}},
                    {[2] = {7, 6}, [3] = {6, 5, 4}, [7] = {7, 6}, [8] = {6, 5, 4}},
                    {[2] = {8, 7, 6, 5, 4}, [7] = {8, 7, 6, 5, 4}},
                    {[2] = {11, 10, 9, 8, 7, 6}, [3] = {6, 5}, [4] = {5, 4}},
                    {[2] = {12, 11, 10, 9, 8, 7}, [3] = {7, 6, 5, 4}},
                    {[2] = {13, 12, 11, 10, 9, 8, 7, 6, 5, 4}},
                    {[2] = {8, 7}, [3] = {7, 6}, [4] = {6, 5}, [7] = {7}, [8] = {7, 6, 5}},
                },
            /* Table 10.1.3.1-1 */
            [LTECSI_TDD] =
                {
                    {[2] = {6}, [4] = {4}, [7] = {6}, [9] = {4}},
                    {[2] = {7, 6}, [3] = {4}, [7] = {7, 6}, [8] = {4}},
                    {[2] = {8, 7, 4, 6}, [7] = {8, 7, 4, 6}},
                    {[2] = {7, 6, 11}, [3] = {6, 5}, [4] = {5, 4}},
                    {[2] = {12, 8, 7, 11}, [3] = {6, 5, 4, 7}},
                    {[2] = {13, 12, 9, 8, 7, 5, 4, 11, 6}},
                    {[2] = {7}, [3] = {7}, [4] = {5}, [7] = {7}, [8] = {7}},
                },
        };
    return pcell->duplex == LTECSI_FDD
               ? four_before
               : sets[cell->duplex][reference_configuration(pcell, cell)][subframe_of(tti)];
}

uint32_t checker_harq_delay(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell,
                            ltecsi_tti tti)
{
    for (uint32_t uplink = 0; uplink < SUBFRAMES; uplink++) {
        for (const uint8_t *k = checker_association_set(pcell, cell, uplink); *k; k++) {
            if (subframe_of(tti + *k) == uplink) {
                return *k;
            }
        }
    }
    return 0;
}

/* TS 36.212 Table 5.3.3.1.2-2 and TS 36.213 7.3.4 */
bool checker_dai_applies(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell)
{
    return pcell->duplex == LTECSI_TDD &&
           (cell->duplex == LTECSI_FDD || reference_configuration(pcell, cell) != 0);
}
