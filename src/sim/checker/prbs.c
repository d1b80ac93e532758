/* Where the library computes a block's place, this file lists the blocks and counts along them. */
#include "sim/checker/prbs.h"

#include "sim/checker/frame.h"

#include <string.h>

enum {
    COLUMNS = 4,
    MAX_DISTRIBUTED_WITH_GAP_BIT = 16
};

static void add_in_slot(checker_prbs *prbs, uint32_t slot, uint32_t prb)
{
    prbs->words[slot][prb / 64] |= UINT64_C(1) << prb % 64;
}

static void add_pair(checker_prbs *prbs, uint32_t prb)
{
    add_in_slot(prbs, 0, prb);
    add_in_slot(prbs, 1, prb);
}

uint32_t checker_count_prbs(const checker_prbs *prbs)
{
    return (uint32_t)(__builtin_popcountll(prbs->words[0][0]) +
                      __builtin_popcountll(prbs->words[0][1]));
}

bool checker_same_prbs(const checker_prbs *one, const checker_prbs *other)
{
    return memcmp(one->words, other->words, sizeof one->words) == 0;
}

bool checker_find_common_prb(const checker_prbs *one, const checker_prbs *other, uint32_t *slot,
                             uint32_t *prb)
{
    for (uint32_t s = 0; s < CHECKER_SLOTS; s++) {
        for (uint32_t word = 0; word < 2; word++) {
            const uint64_t common = one->words[s][word] & other->words[s][word];
            if (common) {
                *slot = s;
                *prb = 64 * word + (uint32_t)__builtin_ctzll(common);
                return true;
            }
        }
    }
    return false;
}

checker_prbs checker_prbs_of_rbgs(const ltecsi_cell_config *cell, uint32_t rbgs)
{
    const uint32_t size = checker_rbg_size(cell);
    checker_prbs prbs = {{{0}}};
    for (; rbgs; rbgs &= rbgs - 1) {
        const uint32_t first = (uint32_t)__builtin_ctz(rbgs) * size;
        for (uint32_t prb = first; prb < first + size && prb < cell->n_prbs; prb++) {
            add_pair(&prbs, prb);
        }
    }
    return prbs;
}

uint32_t checker_touched_rbgs(const ltecsi_cell_config *cell, const checker_prbs *prbs)
{
    const uint32_t size = checker_rbg_size(cell);
    uint32_t rbgs = 0;
    for (uint32_t word = 0; word < 2; word++) {
        for (uint64_t left = prbs->words[0][word] | prbs->words[1][word]; left; left &= left - 1) {
            rbgs |= 1U << (64 * word + (uint32_t)__builtin_ctzll(left)) / size;
        }
    }
    return rbgs;
}

bool checker_format_is_compact(ltecsi_dci_format format)
{
    return format == LTECSI_DCI_1A || format == LTECSI_DCI_1B || format == LTECSI_DCI_1D;
}

bool checker_is_distributed(const ltecsi_dci *dci)
{
    return dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED ||
           dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
}

uint32_t checker_subset_bits(const ltecsi_cell_config *cell)
{
    return checker_rbg_size(cell) > 2 ? 2 : 1;
}

uint32_t checker_type1_bitmap_bits(const ltecsi_cell_config *cell)
{
    return checker_rbg_count(cell) - checker_subset_bits(cell) - 1;
}

/* TS 36.213 7.1.6.2 */
static const char *read_type_1(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                               checker_prbs *prbs)
{
    const uint32_t size = checker_rbg_size(cell);
    const uint32_t n_bits = checker_type1_bitmap_bits(cell);
    if (cell->n_prbs <= 10) {
        return "a cell of up to 10 PRBs has no allocation type 1";
    }
    if (dci->rbg_subset >= size || dci->rbgs >> n_bits) {
        return "allocation type 1 has no such subset, or no bitmap so long";
    }
    uint8_t members[LTECSI_MAX_PRBS] = {0};
    uint32_t n_members = 0;
    for (uint32_t prb = 0; prb < cell->n_prbs; prb++) {
        if (prb / size % size == dci->rbg_subset) {
            members[n_members++] = (uint8_t)prb;
        }
    }
    const bool shifted = dci->allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED;
    for (uint32_t bit = 0; bit < n_bits; bit++) {
        if (dci->rbgs >> bit & 1) {
            add_pair(prbs, members[shifted ? n_members - n_bits + bit : bit]);
        }
    }
    return NULL;
}

/* TS 36.211 Table 6.2.3.2-1 */
static uint32_t gap_of(uint32_t n_prbs, bool second)
{
    static const uint8_t up_to[] = {11, 19, 26, 44, 63, 79, 110};
    static const uint8_t first_gaps[] = {4, 8, 12, 18, 27, 32, 48};
    if (second) {
        return n_prbs <= 63 ? 9 : 16;
    }
    uint32_t row = 0;
    while (n_prbs > up_to[row]) {
        row++;
    }
    return n_prbs <= 10 ? (n_prbs + 1) / 2 : first_gaps[row];
}

/* TS 36.211 6.2.3.2: writes the VRBs of one unit into the matrix by rows, reads them out by
 * columns, and notes where each comes out. */
static void interleave(uint32_t unit, uint32_t rbg_size, uint8_t places[LTECSI_MAX_PRBS])
{
    const uint32_t rows = (unit + COLUMNS * rbg_size - 1) / (COLUMNS * rbg_size) * rbg_size;
    const uint32_t first_row_with_nulls = rows - (COLUMNS * rows - unit) / 2;
    uint8_t *matrix[LTECSI_MAX_PRBS / COLUMNS][COLUMNS] = {{NULL}};
    uint8_t *next_vrb = places;
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < COLUMNS; column++) {
            if (row < first_row_with_nulls || column % 2 == 0) {
                matrix[row][column] = next_vrb++;
            }
        }
    }
    uint8_t next_place = 0;
    for (uint32_t column = 0; column < COLUMNS; column++) {
        for (uint32_t row = 0; row < rows; row++) {
            if (matrix[row][column]) {
                *matrix[row][column] = next_place++;
            }
        }
    }
}

/* TS 36.213 7.1.6.3 and TS 36.211 6.2.3.2 */
static const char *read_distributed(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                                    checker_prbs *prbs)
{
    const uint32_t n = cell->n_prbs;
    const bool second_gap = dci->allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
    if (n < 50 && second_gap) {
        return "a cell of under 50 PRBs has no second gap";
    }
    if (n >= 50 && dci->n_prbs > MAX_DISTRIBUTED_WITH_GAP_BIT) {
        return "from 50 PRBs on, a C-RNTI gets at most 16 distributed blocks";
    }
    const uint32_t gap = gap_of(n, second_gap);
    const uint32_t half = second_gap || 2 * gap <= n ? gap : n - gap;
    const uint32_t unit = 2 * half;
    const uint32_t end = (uint32_t)dci->first_prb + dci->n_prbs;
    if (end > (second_gap ? n - n % unit : unit)) {
        return "the run goes past the last distributed block";
    }
    uint8_t places[LTECSI_MAX_PRBS] = {0};
    interleave(unit, checker_rbg_size(cell), places);
    for (uint32_t vrb = dci->first_prb; vrb < end; vrb++) {
        for (uint32_t slot = 0; slot < CHECKER_SLOTS; slot++) {
            const uint32_t place = (places[vrb % unit] + slot * half) % unit + vrb / unit * unit;
            add_in_slot(prbs, slot, place < half ? place : place + gap - half);
        }
    }
    return NULL;
}

static const char *read_localized(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                                  checker_prbs *prbs)
{
    const uint32_t end = (uint32_t)dci->first_prb + dci->n_prbs;
    if (end > cell->n_prbs) {
        return "the run goes past the last PRB";
    }
    for (uint32_t prb = dci->first_prb; prb < end; prb++) {
        add_pair(prbs, prb);
    }
    return NULL;
}

static const char *read_type_0(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                               checker_prbs *prbs)
{
    if (dci->rbgs >> checker_rbg_count(cell)) {
        return "the bitmap goes past the last RBG";
    }
    *prbs = checker_prbs_of_rbgs(cell, dci->rbgs);
    return NULL;
}

const char *checker_allocated_prbs(const ltecsi_cell_config *cell, const ltecsi_dci *dci,
                                   checker_prbs *prbs)
{
    const bool compact = checker_format_is_compact(dci->format);
    *prbs = (checker_prbs){{{0}}};
    if (dci->allocation == LTECSI_ALLOCATION_PLAIN) {
        return compact ? read_localized(cell, dci, prbs) : read_type_0(cell, dci, prbs);
    }
    if (compact && checker_is_distributed(dci)) {
        return read_distributed(cell, dci, prbs);
    }
    if (!compact && (dci->allocation == LTECSI_ALLOCATION_TYPE_1 ||
                     dci->allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED)) {
        return read_type_1(cell, dci, prbs);
    }
    return "the format has no such kind of allocation";
}
