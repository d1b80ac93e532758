#include "spec/frame.h"

#include "spec/bits.h"

/* TS 36.211 Table 4.2-2. */
static const char tdd_patterns[][LTECSI_SUBFRAMES_PER_FRAME + 1] = {
    "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD",
    "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD",
};

static char tdd_direction(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return tdd_patterns[cell->subframe_assignment][ltecsi_tti_subframe(tti)];
}

bool frame_has_downlink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_FDD || tdd_direction(cell, tti) != 'U';
}

bool frame_has_uplink(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_FDD || tdd_direction(cell, tti) == 'U';
}

bool frame_is_special(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return cell->duplex == LTECSI_TDD && tdd_direction(cell, tti) == 'S';
}

uint32_t frame_downlink_symbols(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    /* The DwPTS of Table 4.2-1, with normal and extended cyclic prefix. */
    static const uint8_t dwpts_symbols[2][11] = {{3, 9, 10, 11, 12, 3, 9, 10, 11, 6, 6},
                                                 {3, 8, 9, 10, 3, 8, 9, 5}};
    switch (cell->duplex == LTECSI_FDD ? 'D' : tdd_direction(cell, tti)) {
    case 'D':
        return 2 * frame_symbols_per_slot(cell);
    case 'S':
        return dwpts_symbols[cell->extended_cp][cell->special_subframe_pattern];
    default:
        return 0;
    }
}

bool frame_has_pdsch(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return frame_downlink_symbols(cell, tti) > 3;
}

/* MBSFN-SubframeConfig of TS 36.331. `position` counts the bits of one frame from 0. A TDD
 * frame has 5, and the unused bits are all at the end. */
static bool pattern_marks(const ltecsi_mbsfn_pattern *pattern, bool tdd, uint32_t sfn,
                          uint32_t position)
{
    const uint32_t n_frames = pattern->four_frames ? 4 : 1;
    const uint32_t frame = (sfn + pattern->period - pattern->offset) % pattern->period;
    const uint32_t bit = frame * (tdd ? 5 : 6) + position;
    return frame < n_frames && (pattern->allocation >> (6 * n_frames - 1 - bit)) & 1;
}

bool frame_in_mbsfn_list(const ltecsi_cell_config *cell, const ltecsi_mbsfn_pattern *list,
                         ltecsi_tti tti)
{
    /* One more than the subframe's position in the allocation; 0 for one that is never MBSFN. */
    static const uint8_t positions[][LTECSI_SUBFRAMES_PER_FRAME] = {
        [LTECSI_FDD] = {0, 1, 2, 3, 0, 0, 4, 5, 6, 0},
        [LTECSI_TDD] = {0, 0, 0, 1, 2, 0, 0, 3, 4, 5},
    };
    if (!list[0].period) {
        return false;
    }
    const uint32_t position = positions[cell->duplex][ltecsi_tti_subframe(tti)];
    if (!position || !frame_has_downlink(cell, tti)) {
        return false;
    }
    for (size_t i = 0; i < LTECSI_MAX_MBSFN_PATTERNS && list[i].period; i++) {
        if (pattern_marks(&list[i], cell->duplex == LTECSI_TDD, ltecsi_tti_sfn(tti),
                          position - 1)) {
            return true;
        }
    }
    return false;
}

bool frame_is_mbsfn(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    return frame_in_mbsfn_list(cell, cell->pdsch.mbsfn, tti);
}

bool frame_is_paging(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    /* A bit for each subframe, with 4, 2 and 1 occasions in a paging frame. */
    static const uint16_t occasions[][3] = {
        [LTECSI_FDD] = {1 << 0 | 1 << 4 | 1 << 5 | 1 << 9, 1 << 4 | 1 << 9, 1 << 9},
        [LTECSI_TDD] = {1 << 0 | 1 << 1 | 1 << 5 | 1 << 6, 1 << 0 | 1 << 5, 1 << 0},
    };
    const uint32_t density = cell->pdsch.paging;
    if (density == LTECSI_PAGING_UNKNOWN) {
        return false;
    }
    const uint32_t period = 1U << (max_u32(density, LTECSI_PAGING_1T) - LTECSI_PAGING_1T);
    const uint32_t column = min_u32(density, LTECSI_PAGING_1T) - LTECSI_PAGING_4T;
    return ltecsi_tti_sfn(tti) % period == 0 &&
           (occasions[cell->duplex][column] >> ltecsi_tti_subframe(tti)) & 1;
}

uint32_t frame_pusch_delay(const ltecsi_cell_config *cell, ltecsi_tti tti)
{
    /* TS 36.213 Table 8-2. */
    static const uint8_t delays[][LTECSI_SUBFRAMES_PER_FRAME] = {
        {4, 6, 0, 0, 0, 4, 6, 0, 0, 0}, {0, 6, 0, 0, 4, 0, 6, 0, 0, 4},
        {0, 0, 0, 4, 0, 0, 0, 0, 4, 0}, {4, 0, 0, 0, 0, 0, 0, 0, 4, 4},
        {0, 0, 0, 0, 0, 0, 0, 0, 4, 4}, {0, 0, 0, 0, 0, 0, 0, 0, 4, 0},
        {7, 7, 0, 0, 0, 7, 7, 0, 0, 5},
    };
    return cell->duplex == LTECSI_FDD ? 4
                                      : delays[cell->subframe_assignment][ltecsi_tti_subframe(tti)];
}
