#include "spec/subband.h"

#include "spec/bits.h"

typedef struct bandwidth_row {
    uint8_t max_prbs;
    uint8_t configured_prbs; /* k of Tables 7.2.1-3 and 7.2.2-2 */
    uint8_t n_parts;         /* J of Table 7.2.2-2 */
    uint8_t selection_prbs;  /* k of Table 7.2.1-5 */
    uint8_t n_selected;      /* M of Table 7.2.1-5 */
} bandwidth_row;

static const bandwidth_row bandwidth_rows[] = {
    {7, 0, 0, 0, 0}, {10, 4, 1, 2, 1}, {26, 4, 2, 2, 3}, {63, 6, 3, 3, 5}, {110, 8, 4, 4, 6},
};

/* binomials[m][n] is n over m, and 0 for n below m: the extended coefficient of 7.2.1. */
#define OVER_0(n) 1
#define OVER_1(n) (n)
#define OVER_2(n) (OVER_1(n) * ((n)-1) / 2)
#define OVER_3(n) (OVER_2(n) * ((n)-2) / 3)
#define OVER_4(n) (OVER_3(n) * ((n)-3) / 4)
#define OVER_5(n) (OVER_4(n) * ((n)-4) / 5)
#define OVER_6(n) (OVER_5(n) * ((n)-5) / 6)
#define FIVE(over, n) over(n), over((n) + 1), over((n) + 2), over((n) + 3), over((n) + 4)
#define ROW(over)                                                                                  \
    FIVE(over, 0), FIVE(over, 5), FIVE(over, 10), FIVE(over, 15), FIVE(over, 20), over(25)

static const uint32_t binomials[SUBBAND_MAX_SELECTED + 1][LTECSI_MAX_SUBBANDS + 1] = {
    {ROW(OVER_0)}, {ROW(OVER_1)}, {ROW(OVER_2)}, {ROW(OVER_3)},
    {ROW(OVER_4)}, {ROW(OVER_5)}, {ROW(OVER_6)},
};

static const bandwidth_row *row_of(uint32_t n_prbs)
{
    size_t row = 0;
    while (row + 1 < COUNT_OF(bandwidth_rows) && n_prbs > bandwidth_rows[row].max_prbs) {
        row++;
    }
    return &bandwidth_rows[row];
}

static subband_grid grid_of(uint32_t n_prbs, uint8_t subband_prbs)
{
    const uint32_t count = subband_prbs == 0 ? 0 : ceil_div(n_prbs, subband_prbs);
    return (subband_grid){.prbs = subband_prbs, .count = (uint8_t)count};
}

subband_grid subband_configured_grid(uint32_t n_prbs)
{
    return grid_of(n_prbs, row_of(n_prbs)->configured_prbs);
}

subband_grid subband_selection_grid(uint32_t n_prbs)
{
    return grid_of(n_prbs, row_of(n_prbs)->selection_prbs);
}

uint32_t subband_selection_size(uint32_t n_prbs)
{
    return row_of(n_prbs)->n_selected;
}

subband_grid subband_short_tti_grid(uint32_t n_prbs)
{
    return grid_of(n_prbs, 12);
}

uint32_t subband_short_tti_selection_size(uint32_t n_prbs)
{
    if (n_prbs <= 26) {
        return 1;
    }
    return n_prbs <= 63 ? 2 : 4;
}

uint32_t subband_part_count(uint32_t n_prbs)
{
    return row_of(n_prbs)->n_parts;
}

/* Parts differ by at most one subband, and the larger ones come first (7.2.2). */
subband_part subband_part_of(uint32_t n_prbs, uint32_t part)
{
    const uint32_t n_subbands = subband_configured_grid(n_prbs).count;
    const uint32_t n_parts = max_u32(subband_part_count(n_prbs), 1);
    const uint32_t smaller = n_subbands / n_parts;
    const uint32_t n_larger = n_subbands % n_parts;
    return (subband_part){.first = (uint8_t)(part * smaller + min_u32(part, n_larger)),
                          .count = (uint8_t)(smaller + (part < n_larger))};
}

uint32_t subband_label_bits(uint32_t n_prbs)
{
    return ceil_log2(subband_part_of(n_prbs, 0).count);
}

uint32_t subband_combinations(uint32_t n, uint32_t m)
{
    return binomials[m][n];
}

/* The standard counts subbands from 1, so its N - s is n - 1 - subband here. */
uint32_t subband_index_of_mask(uint32_t n, uint32_t m, uint32_t mask)
{
    uint32_t index = 0;
    for (uint32_t subband = 0; subband < n && m > 0; subband++) {
        if (mask >> subband & 1) {
            index += binomials[m--][n - 1 - subband];
        }
    }
    return index;
}

uint32_t subband_mask_of_index(uint32_t n, uint32_t m, uint32_t index)
{
    uint32_t mask = 0;
    for (uint32_t subband = 0; subband < n && m > 0; subband++) {
        const uint32_t term = binomials[m][n - 1 - subband];
        if (term <= index) {
            index -= term;
            mask |= 1U << subband;
            m--;
        }
    }
    return mask;
}
