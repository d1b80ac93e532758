/* The control region, worked out from TS 36.211 6.7 to 6.9 and TS 36.213 9.1.1. */
#include "ltecsi/tables.h"
#include "spec/pdcch.h"
#include "support/suite.h"

START_TEST(up_to_ten_prbs_have_one_more_control_symbol)
{
    ck_assert_uint_eq(pdcch_control_symbols(6, 1), 2);
    ck_assert_uint_eq(pdcch_control_symbols(10, 1), 2);
    ck_assert_uint_eq(pdcch_control_symbols(11, 1), 1);
}
END_TEST

START_TEST(cces_are_what_pcfich_and_phich_leave)
{
    ltecsi_cell_config cell = {.n_prbs = 100, .crs_ports = 2, .phich_resource = LTECSI_PHICH_ONE};
    ck_assert_uint_eq(ltecsi_cce_count(&cell, 0, 1), (200 - 4 - 39) / 9);
    ck_assert_uint_eq(ltecsi_cce_count(&cell, 0, 3), (800 - 4 - 39) / 9);
    cell.crs_ports = 4;
    ck_assert_uint_eq(ltecsi_cce_count(&cell, 0, 3), (700 - 4 - 39) / 9);

    cell = (ltecsi_cell_config){.n_prbs = 6, .crs_ports = 1, .phich_resource = LTECSI_PHICH_TWO};
    ck_assert_uint_eq(ltecsi_cce_count(&cell, 0, 3), (66 - 4 - 6) / 9);
    cell.extended_cp = true;
    ck_assert_uint_eq(ltecsi_cce_count(&cell, 0, 3), (60 - 4 - 6) / 9);
}
END_TEST

/* Table 6.9-1 gives PHICH groups to the subframes that can carry an uplink grant, and twice as
 * many where one answers for two PUSCHs. Each uplink subframe is reached by one grant. */
START_TEST(tdd_has_phich_where_it_has_uplink_grants)
{
    const ltecsi_cell_config cell = {.n_prbs = 100,
                                     .crs_ports = 2,
                                     .duplex = LTECSI_TDD,
                                     .subframe_assignment = _i,
                                     .phich_resource = LTECSI_PHICH_ONE};
    int unserved = 0;
    for (ltecsi_tti tti = 0; tti < 10; tti++) {
        const uint32_t delay = ltecsi_pusch_delay(&cell, tti);
        const int factor = (delay != 0) + (_i == 0 && tti % 5 == 0);
        ck_assert(!delay || ltecsi_has_uplink(&cell, tti + delay));
        ck_assert_int_eq(ltecsi_cce_count(&cell, tti, 2),
                         ltecsi_has_downlink(&cell, tti) ? (500 - 4 - 39 * factor) / 9 : 0);
        unserved += ltecsi_has_uplink(&cell, tti) - factor;
    }
    ck_assert_int_eq(unserved, 0);
}
END_TEST

static void assert_cfis(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t min, uint32_t max)
{
    for (uint32_t cfi = 0; cfi <= 4; cfi++) {
        ck_assert_msg((ltecsi_cce_count(cell, tti, cfi) > 0) == (cfi >= min && cfi <= max),
                      "subframe %d, CFI %u", (int)tti, cfi);
    }
}

START_TEST(some_subframes_have_a_shorter_or_longer_control_region)
{
    ltecsi_cell_config cell = {
        .n_prbs = 50, .crs_ports = 2, .duplex = LTECSI_TDD, .subframe_assignment = 5};
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 0x20};
    assert_cfis(&cell, 0, 1, 3);
    assert_cfis(&cell, 1, 1, 2);
    assert_cfis(&cell, 6, 1, 2);
    assert_cfis(&cell, 3, 1, 2);
    cell.crs_ports = 4;
    assert_cfis(&cell, 3, 2, 2);
    cell.phich_extended_duration = true;
    assert_cfis(&cell, 0, 3, 3);
    assert_cfis(&cell, 1, 2, 2);
    cell.n_prbs = 6;
    assert_cfis(&cell, 0, 2, 3);
    assert_cfis(&cell, 1, 1, 1);
    assert_cfis(&cell, 3, 1, 1);
}
END_TEST

START_TEST(a_bad_cell_has_nothing)
{
    const ltecsi_cell_config cell = {
        .n_prbs = 50, .crs_ports = 2, .duplex = LTECSI_TDD, .subframe_assignment = 7};
    ck_assert(!ltecsi_cce_count(&cell, 0, 1) && !ltecsi_pusch_delay(&cell, 0));
    ck_assert(!ltecsi_harq_delay(&cell, &cell, 0) && !ltecsi_has_downlink(NULL, 0));
}
END_TEST

START_TEST(the_hash_is_the_recursion_of_the_standard)
{
    static const uint16_t rntis[] = {1, 70, 0x4601, 65523};
    uint64_t y = rntis[_i];
    for (uint32_t subframe = 0; subframe < 10; subframe++) {
        y = y * 39827 % 65537;
        ck_assert_uint_eq(pdcch_hash(rntis[_i], subframe), y);
    }
}
END_TEST

START_TEST(candidates_wrap_and_never_pass_the_last_cce)
{
    uint8_t cces[PDCCH_MAX_CANDIDATES];
    ck_assert_uint_eq(pdcch_ue_candidates(18, 0, 1, 21, cces), 6);
    ck_assert_mem_eq(cces, ((uint8_t[]){16, 18, 0, 2, 4, 6}), 6);
    ck_assert_uint_eq(pdcch_ue_candidates(18, 1, 2, 21, cces), 2);
    ck_assert_mem_eq(cces, ((uint8_t[]){0, 4}), 2);
    ck_assert_uint_eq(pdcch_ue_candidates(18, 0, 2, 7, cces), 1);
    ck_assert_uint_eq(pdcch_ue_candidates(18, 0, 3, 7, cces), 0);
    ck_assert_uint_eq(pdcch_common_candidates(2, 84, cces), 4);
    ck_assert_mem_eq(cces, ((uint8_t[]){0, 4, 8, 12}), 4);
    ck_assert_uint_eq(pdcch_common_candidates(3, 15, cces), 1);
    ck_assert_uint_eq(pdcch_common_candidates(1, 84, cces), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, up_to_ten_prbs_have_one_more_control_symbol);
    tcase_add_test(tests, cces_are_what_pcfich_and_phich_leave);
    tcase_add_loop_test(tests, tdd_has_phich_where_it_has_uplink_grants, 0, 7);
    tcase_add_test(tests, some_subframes_have_a_shorter_or_longer_control_region);
    tcase_add_test(tests, a_bad_cell_has_nothing);
    tcase_add_loop_test(tests, the_hash_is_the_recursion_of_the_standard, 0, 4);
    tcase_add_test(tests, candidates_wrap_and_never_pass_the_last_cce);
}
