/* The subbands of a report. One without subbands has a single one: the whole cell. */
#ifndef SIM_UE_GRID_H
#define SIM_UE_GRID_H

#include "ltecsi/encode.h"
#include "ltecsi/tables.h"

typedef struct subband_grid {
    uint8_t cell_prbs, subband_prbs, count;
    bool narrowbands;
} subband_grid;

typedef struct prb_range {
    uint32_t first, count;
} prb_range;

static inline subband_grid grid_of_report(const ltecsi_report_shape *shape, uint8_t cell_prbs)
{
    return shape->n_subbands == 0
               ? (subband_grid){cell_prbs, cell_prbs, 1, false}
               : (subband_grid){cell_prbs, shape->subband_prbs, shape->n_subbands,
                                (shape->fields & LTECSI_FIELD_NARROWBAND) != 0};
}

/* Sets of subbands have bit s for subband s. */
static inline uint32_t grid_all(subband_grid grid)
{
    return (1U << grid.count) - 1;
}

static inline prb_range grid_prbs(subband_grid grid, uint32_t subband)
{
    const uint32_t first = grid.narrowbands ? ltecsi_narrowband_first_prb(grid.cell_prbs, subband)
                                            : subband * grid.subband_prbs;
    const uint32_t left = grid.cell_prbs - first;
    return (prb_range){first, left < grid.subband_prbs ? left : grid.subband_prbs};
}

/* Takes the lowest member out of a set that is not empty. */
static inline uint32_t take_lowest(uint32_t *members)
{
    const uint32_t lowest = (uint32_t)__builtin_ctz(*members);
    *members &= *members - 1;
    return lowest;
}

#endif
