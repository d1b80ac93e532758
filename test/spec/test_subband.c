#include "spec/subband.h"
#include "support/suite.h"

/* TS 36.213 Tables 7.2.1-3, 7.2.1-5 and 7.2.2-2, and what the formulas of 7.2.2 make of them. */
static const struct {
    uint32_t n_prbs, k, n, selection_k, selection_n, m, j, label_bits, part_sizes[4];
} carriers[] = {
    {6, 0, 0, 0, 0, 0, 0, 0, {0}},
    {15, 4, 4, 2, 8, 3, 2, 1, {2, 2}},
    {25, 4, 7, 2, 13, 3, 2, 2, {4, 3}},
    {50, 6, 9, 3, 17, 5, 3, 2, {3, 3, 3}},
    {75, 8, 10, 4, 19, 6, 4, 2, {3, 3, 2, 2}},
    {100, 8, 13, 4, 25, 6, 4, 2, {4, 3, 3, 3}},
};

START_TEST(grids_and_parts_follow_the_tables)
{
    const uint32_t n_prbs = carriers[_i].n_prbs;
    ck_assert_uint_eq(subband_configured_grid(n_prbs).prbs, carriers[_i].k);
    ck_assert_uint_eq(subband_configured_grid(n_prbs).count, carriers[_i].n);
    ck_assert_uint_eq(subband_selection_grid(n_prbs).prbs, carriers[_i].selection_k);
    ck_assert_uint_eq(subband_selection_grid(n_prbs).count, carriers[_i].selection_n);
    ck_assert_uint_eq(subband_selection_size(n_prbs), carriers[_i].m);
    ck_assert_uint_eq(subband_part_count(n_prbs), carriers[_i].j);
    ck_assert_uint_eq(subband_label_bits(n_prbs), carriers[_i].label_bits);

    uint32_t first = 0;
    for (uint32_t part = 0; part < carriers[_i].j; part++) {
        ck_assert_uint_eq(subband_part_of(n_prbs, part).first, first);
        ck_assert_uint_eq(subband_part_of(n_prbs, part).count, carriers[_i].part_sizes[part]);
        first += carriers[_i].part_sizes[part];
    }
}
END_TEST

START_TEST(the_combinatorial_index_follows_the_formula)
{
    /* Subbands 2, 5 and 7 of 8, counted from 1: C(6,3) + C(3,2) + C(1,1). */
    ck_assert_uint_eq(subband_index_of_mask(8, 3, 0x52), 20 + 3 + 1);
    /* The highest subbands have index 0, and the lowest the last index. */
    ck_assert_uint_eq(subband_index_of_mask(25, 6, 0x3FU << 19), 0);
    ck_assert_uint_eq(subband_index_of_mask(25, 6, 0x3F), 177099);
    ck_assert_uint_eq(subband_combinations(25, 6), 177100);
    ck_assert_uint_eq(subband_combinations(17, 5), 6188);
}
END_TEST

START_TEST(every_index_names_its_own_set_of_m_subbands)
{
    const uint32_t n = carriers[_i].selection_n;
    const uint32_t m = carriers[_i].m;
    for (uint32_t index = 0; index < subband_combinations(n, m); index++) {
        const uint32_t mask = subband_mask_of_index(n, m, index);
        if (mask >> n != 0 || (uint32_t)__builtin_popcount(mask) != m ||
            subband_index_of_mask(n, m, mask) != index) {
            ck_abort_msg("index %u of %u over %u gives %#x", index, n, m, mask);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, grids_and_parts_follow_the_tables, 0, COUNT_OF(carriers));
    tcase_add_test(tests, the_combinatorial_index_follows_the_formula);
    tcase_add_loop_test(tests, every_index_names_its_own_set_of_m_subbands, 1, COUNT_OF(carriers));
}
