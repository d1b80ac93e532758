#include "spec/periodicity.h"

#include "spec/bits.h"

/* A row of Table 7.2.2-1A or -1C: one index for each offset, from `first_index` on. */
typedef struct period_row {
    uint16_t first_index, period;
} period_row;

static const period_row fdd_rows[] = {
    {0, 2},     {2, 5},    {7, 10},   {17, 20},   {37, 40},  {77, 80},
    {157, 160}, {318, 32}, {350, 64}, {414, 128}, {542, 60},
};

static const period_row tdd_rows[] = {
    {0, 1}, {1, 5}, {6, 10}, {16, 20}, {36, 40}, {76, 80}, {156, 160}, {316, 60},
};

cqi_timing periodicity_of_cqi_index(ltecsi_duplex duplex, uint32_t index)
{
    const period_row *rows = duplex == LTECSI_TDD ? tdd_rows : fdd_rows;
    const size_t n_rows = duplex == LTECSI_TDD ? COUNT_OF(tdd_rows) : COUNT_OF(fdd_rows);
    for (size_t i = 0; i < n_rows; i++) {
        if (index >= rows[i].first_index && index - rows[i].first_index < rows[i].period) {
            return (cqi_timing){rows[i].period, (uint16_t)(index - rows[i].first_index)};
        }
    }
    return (cqi_timing){0};
}

/* The clause says nothing of period 60. Being a multiple of 10, it suits any configuration. */
bool periodicity_fits_tdd(uint32_t period, uint32_t subframe_assignment)
{
    if (period == 1) {
        return subframe_assignment != 2 && subframe_assignment != 5;
    }
    if (period == 5) {
        return subframe_assignment <= 2 || subframe_assignment == 6;
    }
    return true;
}

ri_timing periodicity_of_ri_index(uint32_t index)
{
    const uint32_t indices_per_row = 161;
    const uint32_t n_rows = 6;
    const uint32_t row = index / indices_per_row;
    if (row >= n_rows) {
        return (ri_timing){0};
    }
    return (ri_timing){(uint8_t)(1U << row), (uint8_t)(index % indices_per_row)};
}

uint32_t periodicity_of_cri_index(uint32_t index)
{
    return index <= 7 ? 1U << index : 0;
}
