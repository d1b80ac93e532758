#include "spec/harq_timing.h"

#include "spec/frame.h"

enum {
    TDD_CONFIGURATIONS = 7,
    FDD_PROCESSES = 8,
    FDD_DELAY = 4
};

/* By DL-reference configuration: Table 7-1, and Table 10.1.3.1-1 as seen from the PDSCH. */
static const harq_timing tdd_cell[TDD_CONFIGURATIONS] = {
    {4, {4, 6, 0, 0, 0, 4, 6, 0, 0, 0}, false},   {7, {7, 6, 0, 0, 4, 7, 6, 0, 0, 4}, true},
    {10, {7, 6, 0, 4, 8, 7, 6, 0, 4, 8}, true},   {9, {4, 11, 0, 0, 0, 7, 6, 6, 5, 5}, true},
    {12, {12, 11, 0, 0, 8, 7, 7, 6, 5, 4}, true}, {15, {12, 11, 0, 9, 8, 7, 6, 5, 4, 13}, true},
    {6, {7, 7, 0, 0, 0, 7, 7, 0, 0, 5}, true},
};

/* An FDD SCell, by the configuration of its TDD PCell: Tables 7-2 and 10.1.3A-1. */
static const harq_timing fdd_scell[TDD_CONFIGURATIONS] = {
    {10, {4, 6, 5, 5, 4, 4, 6, 5, 5, 4}, true},    {11, {7, 6, 6, 5, 4, 7, 6, 6, 5, 4}, true},
    {12, {7, 6, 5, 4, 8, 7, 6, 5, 4, 8}, true},    {15, {4, 11, 10, 9, 8, 7, 6, 6, 5, 5}, true},
    {16, {12, 11, 10, 9, 8, 7, 7, 6, 5, 4}, true}, {16, {12, 11, 10, 9, 8, 7, 6, 5, 4, 13}, true},
    {12, {7, 7, 6, 5, 8, 7, 7, 6, 6, 5}, true},
};

/* Sets 1 to 3 of Table 10.2-1, by the configurations of the PCell and of the serving cell. */
static const uint8_t reference_configurations[TDD_CONFIGURATIONS][TDD_CONFIGURATIONS] = {
    {0, 1, 2, 3, 4, 5, 6}, {1, 1, 2, 4, 4, 5, 1}, {2, 2, 2, 5, 5, 5, 2}, {3, 4, 5, 3, 4, 5, 3},
    {4, 4, 5, 4, 4, 5, 4}, {5, 5, 5, 5, 5, 5, 5}, {6, 1, 2, 3, 4, 5, 6},
};

harq_timing harq_timing_of(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell)
{
    harq_timing timing = {.n_processes = FDD_PROCESSES};
    if (pcell->duplex == LTECSI_TDD) {
        const uint32_t primary = pcell->subframe_assignment;
        timing = cell->duplex == LTECSI_FDD
                     ? fdd_scell[primary]
                     : tdd_cell[reference_configurations[primary][cell->subframe_assignment]];
    }
    for (uint32_t subframe = 0; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
        if (!frame_has_downlink(cell, subframe)) {
            timing.delay[subframe] = 0;
        } else if (pcell->duplex == LTECSI_FDD) {
            timing.delay[subframe] = FDD_DELAY;
        }
    }
    return timing;
}
