#include "spec/allocation.h"
#include "spec/spare.h"

/* Type 1, TS 36.213 7.1.6.2. A PRB's index counts the PRBs of its subset that lie below it. */

static uint32_t subset_prb(uint32_t size, uint32_t subset, uint32_t index)
{
    return (index / size * size + subset) * size + index % size;
}

static uint32_t subset_index(uint32_t size, uint32_t prb)
{
    return prb / (size * size) * size + prb % size;
}

/* The index of the PRB that the first bit of the bitmap stands for. */
static uint32_t window_start(uint32_t cell_prbs, uint32_t subset, bool shift)
{
    if (!shift) {
        return 0;
    }
    /* The subsets take turns, and the band may end before or within this one's last turn. */
    const uint32_t size = rbg_size(cell_prbs);
    const uint32_t rest = cell_prbs % (size * size);
    const uint32_t last_turn = min_u32(rest - min_u32(rest, subset * size), size);
    return cell_prbs / (size * size) * size + last_turn - allocation_type1_bits(cell_prbs);
}

prb_mask allocation_type1_window(uint32_t cell_prbs, uint32_t subset, bool shift)
{
    /* Subset 0 for each size of RBG. Only cells with RBGs of 4 PRBs reach the second word. */
    static const uint64_t first_subset[] = {
        [2] = 0x3333333333333333, [3] = 0x01C0E070381C0E07, [4] = 0x000F000F000F000F};
    if (subset >= allocation_type1_subsets(cell_prbs)) {
        return (prb_mask){{0}};
    }
    const uint32_t size = rbg_size(cell_prbs);
    const uint32_t start = window_start(cell_prbs, subset, shift);
    const uint32_t first = subset_prb(size, subset, start);
    const uint32_t last = subset_prb(size, subset, start + allocation_type1_bits(cell_prbs) - 1);
    const uint64_t members = first_subset[size] << (subset * size);
    return prb_mask_and((prb_mask){{members, members}}, prb_mask_run(first, last + 1 - first));
}

bool allocation_set_type1(uint32_t cell_prbs, prb_mask prbs, ltecsi_dci *dci)
{
    if (prb_mask_is_empty(prbs)) {
        return false;
    }
    const uint32_t size = rbg_size(cell_prbs);
    const uint32_t subset = prb_mask_lowest(prbs) / size % size;
    const bool shift = !prb_mask_contains(allocation_type1_window(cell_prbs, subset, false), prbs);
    if (shift && !prb_mask_contains(allocation_type1_window(cell_prbs, subset, true), prbs)) {
        return false;
    }
    const uint32_t start = window_start(cell_prbs, subset, shift);
    uint32_t bitmap = 0;
    for (; !prb_mask_is_empty(prbs); prbs = prb_mask_without_lowest(prbs)) {
        bitmap |= 1U << (subset_index(size, prb_mask_lowest(prbs)) - start);
    }
    allocation_set_type0(bitmap, dci);
    dci->allocation = shift ? LTECSI_ALLOCATION_TYPE_1_SHIFTED : LTECSI_ALLOCATION_TYPE_1;
    dci->rbg_subset = (uint8_t)subset;
    return true;
}

static prb_mask type1_prbs(uint32_t cell_prbs, const ltecsi_dci *dci)
{
    const bool shift = dci->allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED;
    const uint32_t start = window_start(cell_prbs, dci->rbg_subset, shift);
    prb_mask prbs = {{0}};
    for (uint32_t bitmap = dci->rbgs; bitmap; bitmap &= bitmap - 1) {
        const uint32_t index = start + (uint32_t)__builtin_ctz(bitmap);
        const uint32_t prb = subset_prb(rbg_size(cell_prbs), dci->rbg_subset, index);
        prbs = prb_mask_or(prbs, prb_mask_one(prb));
    }
    return prbs;
}

/* Distributed VRBs, TS 36.211 6.2.3.2. */

/* Table 6.2.3.2-1. */
static uint32_t gap_prbs(uint32_t cell_prbs, bool gap2)
{
    static const struct {
        uint8_t min_cell_prbs, gaps[2];
    } rows[] = {{80, {48, 16}}, {64, {32, 16}}, {50, {27, 9}}, {45, {27}},
                {27, {18}},     {20, {12}},     {12, {8}},     {11, {4}}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (cell_prbs >= rows[i].min_cell_prbs) {
            return rows[i].gaps[gap2];
        }
    }
    return gap2 ? 0 : ceil_div(cell_prbs, 2);
}

/* VRBs are interleaved a unit at a time. With the first gap, all of them are one unit. */
typedef struct interleaver {
    uint32_t gap;
    uint32_t unit;
    uint32_t rows; /* of a matrix with four columns, which holds a unit and some nulls */
} interleaver;

static interleaver interleaver_of(uint32_t cell_prbs, bool gap2)
{
    const uint32_t gap = gap_prbs(cell_prbs, gap2);
    const uint32_t unit = 2 * min_u32(gap, cell_prbs - gap);
    const uint32_t size = rbg_size(cell_prbs);
    return (interleaver){.gap = gap, .unit = unit, .rows = ceil_div(unit, 4 * size) * size};
}

/* VRBs are written by rows and read by columns. The last rows have nulls in columns 1 and 3, so
 * each of them holds only two VRBs. */
static uint32_t interleaved_place(const interleaver *matrix, uint32_t vrb)
{
    const uint32_t short_rows = (4 * matrix->rows - matrix->unit) / 2;
    const uint32_t full_rows = matrix->rows - short_rows;
    const bool in_full_row = vrb < 4 * full_rows;
    const uint32_t row = in_full_row ? vrb / 4 : vrb / 2 - full_rows;
    const uint32_t column = in_full_row ? vrb % 4 : vrb % 2 * 2;
    return column * matrix->rows + row - (column >= 2 ? short_rows : 0);
}

/* The two halves of a unit start a gap apart, and change places in the second slot. */
static uint32_t interleaved_prb(const interleaver *matrix, uint32_t vrb, uint32_t slot)
{
    const uint32_t half = matrix->unit / 2;
    const uint32_t within_unit = vrb % matrix->unit;
    const uint32_t place = interleaved_place(matrix, within_unit);
    const bool upper = place >= half;
    return vrb - within_unit + (upper ? place - half : place) + (upper != slot ? matrix->gap : 0);
}

uint32_t allocation_distributed_vrbs(uint32_t cell_prbs, bool gap2)
{
    const uint32_t unit = interleaver_of(cell_prbs, gap2).unit;
    return gap2 && unit ? cell_prbs / unit * unit : unit;
}

/* TS 36.213 7.1.6.3: the bit that chooses the gap leaves too few values for longer runs. */
uint32_t allocation_distributed_max_run(uint32_t cell_prbs, bool gap2)
{
    return allocation_has_gap2(cell_prbs) ? 16 : allocation_distributed_vrbs(cell_prbs, gap2);
}

bool allocation_distributed_is_valid(uint32_t cell_prbs, uint32_t first_vrb, uint32_t count,
                                     bool gap2)
{
    return count && count <= allocation_distributed_max_run(cell_prbs, gap2) &&
           first_vrb + count <= allocation_distributed_vrbs(cell_prbs, gap2);
}

uint32_t allocation_distributed_prb(uint32_t cell_prbs, bool gap2, uint32_t vrb, uint32_t slot)
{
    const interleaver matrix = interleaver_of(cell_prbs, gap2);
    return interleaved_prb(&matrix, vrb, slot);
}

static prb_mask distributed_prbs(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot)
{
    const interleaver matrix =
        interleaver_of(cell_prbs, dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2);
    prb_mask prbs = {{0}};
    for (uint32_t i = 0; i < dci->n_prbs; i++) {
        prbs = prb_mask_or(prbs, prb_mask_one(interleaved_prb(&matrix, dci->first_prb + i, slot)));
    }
    return prbs;
}

/* Any allocation */

static bool is_valid_run(uint32_t cell_prbs, const ltecsi_dci *dci)
{
    if (allocation_is_distributed(dci)) {
        const bool gap2 = dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
        return allocation_distributed_is_valid(cell_prbs, dci->first_prb, dci->n_prbs, gap2);
    }
    return dci->allocation == LTECSI_ALLOCATION_PLAIN && dci->n_prbs &&
           (uint32_t)dci->first_prb + dci->n_prbs <= cell_prbs;
}

static bool is_valid_bitmap(uint32_t cell_prbs, const ltecsi_dci *dci)
{
    if (!allocation_is_type1(dci)) {
        return dci->allocation == LTECSI_ALLOCATION_PLAIN && dci->rbgs &&
               dci->rbgs <= rbg_mask_all(cell_prbs);
    }
    return dci->rbg_subset < allocation_type1_subsets(cell_prbs) && dci->rbgs &&
           dci->rbgs >> allocation_type1_bits(cell_prbs) == 0;
}

bool allocation_is_valid(uint32_t cell_prbs, const ltecsi_dci *dci)
{
    return dci_is_compact(dci->format) ? is_valid_run(cell_prbs, dci)
                                       : is_valid_bitmap(cell_prbs, dci);
}

prb_mask allocation_prbs(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot)
{
    if (allocation_is_distributed(dci)) {
        return distributed_prbs(cell_prbs, dci, slot);
    }
    if (allocation_is_type1(dci)) {
        return type1_prbs(cell_prbs, dci);
    }
    return dci_is_compact(dci->format) ? prb_mask_run(dci->first_prb, dci->n_prbs)
                                       : prb_mask_of_rbgs(cell_prbs, dci->rbgs);
}

ltecsi_status ltecsi_dci_prbs(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot,
                              uint64_t prbs[2])
{
    if (!dci || !prbs || slot > 1 || !dci_is_bandwidth(cell_prbs) || !SPARE_IS_ZERO(dci) ||
        (uint32_t)dci->format > LTECSI_DCI_2D || !allocation_is_valid(cell_prbs, dci)) {
        return LTECSI_ERR_ARGUMENT;
    }
    const prb_mask mask = allocation_prbs(cell_prbs, dci, slot);
    prbs[0] = mask.words[0];
    prbs[1] = mask.words[1];
    return LTECSI_OK;
}
