/* Sizes, code rates, CQIs and categories. The numbers are those of TS 36.213 and TS 36.306. */
#include "spec/category.h"
#include "spec/cqi.h"
#include "spec/rbg.h"
#include "spec/tbs.h"
#include "support/suite.h"

START_TEST(sizes_on_one_to_four_layers)
{
    ck_assert_uint_eq(ltecsi_tbs(0, 1, 1), 16);
    ck_assert_uint_eq(ltecsi_tbs(6, 1, 1), 328);
    ck_assert_uint_eq(ltecsi_tbs(26, 100, 1), 75376);
    ck_assert_uint_eq(ltecsi_tbs(26, 100, 2), 149776);
    ck_assert_uint_eq(ltecsi_tbs(26, 100, 4), 299856);
    ck_assert_uint_eq(ltecsi_tbs(33, 100, 2), 195816);
    ck_assert_uint_eq(ltecsi_tbs(33, 100, 4), 391656);
    ck_assert_uint_eq(ltecsi_tbs(0, 56, 2), 3112);
    ck_assert_uint_eq(ltecsi_tbs(9, 55, 2), ltecsi_tbs(9, 110, 1));
    ck_assert_uint_eq(ltecsi_tbs(9, 36, 3), ltecsi_tbs(9, 108, 1));
    ck_assert_uint_eq(ltecsi_tbs(9, 27, 4), ltecsi_tbs(9, 108, 1));
}
END_TEST

START_TEST(every_mcs_has_a_size_that_grows_with_the_prbs)
{
    const ltecsi_mcs_table table = _i;
    for (uint32_t layers = 1; layers <= TBS_MAX_LAYERS; layers++) {
        for (uint32_t mcs = 0; mcs < mcs_count(table); mcs++) {
            uint32_t previous = 1;
            for (uint32_t prbs = 2; prbs <= LTECSI_MAX_PRBS; prbs++) {
                const uint32_t tbs = tbs_for_mcs(table, mcs, prbs, layers);
                if (tbs < previous || tbs % 8) {
                    ck_abort_msg("MCS %u, %u PRBs, %u layers: %u", mcs, prbs, layers, tbs);
                }
                previous = tbs;
            }
        }
    }
}
END_TEST

START_TEST(the_same_mcs_means_less_in_the_table_of_format_1a)
{
    ck_assert_uint_eq(tbs_for_mcs(LTECSI_MCS_256QAM, 27, 100, 1), 97896);
    ck_assert_uint_eq(tbs_for_mcs(LTECSI_MCS_64QAM, 27, 100, 1), 63776);
    const ltecsi_block_shape one_port_cfi_1 = {15000, 100, 1};
    ck_assert_int_eq(ltecsi_cqi_to_mcs(2, 15, LTECSI_MCS_256QAM, one_port_cfi_1), 27);
    ck_assert_int_eq(ltecsi_cqi_to_mcs(2, 15, LTECSI_MCS_64QAM, one_port_cfi_1), 28);
}
END_TEST

START_TEST(the_last_indices_only_name_a_modulation)
{
    ck_assert_uint_eq(mcs_for_retransmission(LTECSI_MCS_64QAM, 2), 29);
    ck_assert_uint_eq(mcs_for_retransmission(LTECSI_MCS_64QAM, 6), 31);
    ck_assert_uint_eq(mcs_for_retransmission(LTECSI_MCS_256QAM, 2), 28);
    ck_assert_uint_eq(mcs_for_retransmission(LTECSI_MCS_256QAM, 8), 31);
    ltecsi_mcs_entry entry;
    ck_assert_int_eq(ltecsi_mcs_lookup(LTECSI_MCS_256QAM, 30, &entry), LTECSI_OK);
    ck_assert(entry.retransmission_only && entry.modulation_order == 6);
}
END_TEST

START_TEST(code_blocks_get_their_own_crcs)
{
    ck_assert_uint_eq(ltecsi_code_blocks(6120), 1);
    ck_assert_uint_eq(ltecsi_code_blocks(6200), 2);
    ck_assert_uint_eq(ltecsi_code_blocks(75376), 13);
    ck_assert_uint_eq(tbs_with_crcs(6120), 6144);
    ck_assert_uint_eq(tbs_with_crcs(6200), 6272);
    ck_assert(tbs_is_decodable(906, 1000) && !tbs_is_decodable(907, 1000));
}
END_TEST

/* 6 PRBs, one port and 3 control symbols leave 336 REs in subframe 0. */
START_TEST(a_lower_mcs_can_have_a_higher_code_rate)
{
    for (uint32_t mcs = 0; mcs <= 28; mcs++) {
        const uint32_t channel_bits = 336 * mcs_modulation_order(LTECSI_MCS_64QAM, mcs);
        const bool decodable = mcs <= 6 || (mcs >= 10 && mcs <= 12) || mcs == 17;
        ck_assert_msg(tbs_is_decodable(tbs_for_mcs(LTECSI_MCS_64QAM, mcs, 6, 1), channel_bits) ==
                          decodable,
                      "MCS %u", mcs);
    }
    ck_assert_int_eq(cqi_to_mcs(1, 15, LTECSI_MCS_64QAM, (ltecsi_block_shape){336, 6, 1}), 17);
    ck_assert_double_eq_tol(ltecsi_code_rate(75376, 12000 * 6), 1.05, 0.005);
    ck_assert_int_eq(cqi_to_mcs(1, 15, LTECSI_MCS_64QAM, (ltecsi_block_shape){12000, 100, 1}), 27);
}
END_TEST

/* TS 36.101 Table A.4-13, MCS.1. */
START_TEST(each_cqi_has_the_mcs_of_the_conformance_tests)
{
    static const int expected[] = {-1, 0, 0, 2, 4, 6, 8, 11, 13, 16, 18, 21, 23, 25, 27, 27};
    ck_assert_int_eq(ltecsi_cqi_to_mcs(1, _i, LTECSI_MCS_64QAM, (ltecsi_block_shape){6300, 50, 1}),
                     expected[_i]);
}
END_TEST

START_TEST(too_few_res_lower_the_modulation_or_leave_no_mcs)
{
    /* MCS 17 would have 1824 bits in 1800, and MCS 11 has 1056 in 1200. */
    ck_assert_int_eq(cqi_to_mcs(1, 15, LTECSI_MCS_64QAM, (ltecsi_block_shape){300, 6, 1}), 11);
    ck_assert_int_eq(cqi_to_mcs(1, 15, LTECSI_MCS_64QAM, (ltecsi_block_shape){0, 6, 1}), -1);
}
END_TEST

START_TEST(a_dwpts_scales_the_prbs)
{
    ltecsi_cell_config cell = {.duplex = LTECSI_TDD, .subframe_assignment = 3};
    cell.special_subframe_pattern = 7;
    ck_assert_uint_eq(tbs_prbs(50, tbs_prb_eighths(&cell, 1)), 37);
    ck_assert_uint_eq(tbs_prbs(1, tbs_prb_eighths(&cell, 1)), 1);
    ck_assert_uint_eq(tbs_prbs(50, tbs_prb_eighths(&cell, 6)), 50);
    cell.extended_cp = true;
    ck_assert_uint_eq(tbs_prbs(50, tbs_prb_eighths(&cell, 1)), 18);
    cell.extended_cp = false;
    cell.special_subframe_pattern = 9;
    ck_assert_uint_eq(tbs_prbs(50, tbs_prb_eighths(&cell, 1)), 18);
}
END_TEST

START_TEST(resource_block_groups)
{
    static const uint32_t cases[][4] = {{6, 1, 6, 1},   {15, 2, 8, 1},  {25, 2, 13, 1},
                                        {50, 3, 17, 2}, {75, 4, 19, 3}, {100, 4, 25, 4}};
    const uint32_t prbs = cases[_i][0];
    const uint32_t last = cases[_i][2] - 1;
    ck_assert_uint_eq(ltecsi_rbg_size(prbs), cases[_i][1]);
    ck_assert_uint_eq(ltecsi_rbg_count(prbs), cases[_i][2]);
    ck_assert_uint_eq(rbg_prbs(prbs, last), cases[_i][3]);
    ck_assert_uint_eq(rbg_mask_prbs(prbs, 1 | 1U << last), cases[_i][1] + cases[_i][3]);
    ck_assert_uint_eq(rbg_mask_prbs(prbs, rbg_mask_all(prbs)), prbs);
}
END_TEST

START_TEST(categories_limit_blocks_and_ttis)
{
    ltecsi_category_limits limits;
    ck_assert_int_eq(ltecsi_category_lookup(3, 0, &limits), LTECSI_OK);
    ck_assert(limits.tti_bits == 102048 && limits.block_bits == 75376 && limits.max_layers == 2);
    ck_assert_int_eq(ltecsi_category_lookup(3, 13, &limits), LTECSI_OK);
    ck_assert_uint_eq(limits.tti_bits, 391632);
    ck_assert_uint_eq(category_block_bits(category_limits(1, 0), 1, LTECSI_MCS_64QAM), 10296);
    ck_assert_uint_eq(category_block_bits(category_limits(6, 0), 2, LTECSI_MCS_256QAM), 75376);
    ck_assert_uint_eq(category_block_bits(category_limits(11, 0), 2, LTECSI_MCS_256QAM), 97896);
    ck_assert_uint_eq(category_block_bits(category_limits(11, 0), 4, LTECSI_MCS_64QAM), 149776);
}
END_TEST

START_TEST(arguments_out_of_range_are_refused)
{
    ltecsi_cqi_entry cqi;
    ltecsi_mcs_entry mcs;
    ltecsi_category_limits limits;
    ck_assert(!ltecsi_tbs(38, 1, 1) && !ltecsi_tbs(0, 0, 1) && !ltecsi_tbs(0, 111, 1));
    ck_assert(!ltecsi_tbs(0, 1, 0) && !ltecsi_tbs(0, 1, 5) && !ltecsi_tbs(37, 110, 2));
    ck_assert(!ltecsi_rbg_size(5) && !ltecsi_rbg_count(111) && !ltecsi_code_blocks(UINT32_MAX));
    ck_assert_double_eq(ltecsi_code_rate(16, 0), 0);
    ck_assert_int_eq(ltecsi_cqi_lookup(0, 1, &cqi), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_cqi_lookup(1, 16, &cqi), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_cqi_lookup(1, 1, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_mcs_lookup(LTECSI_MCS_64QAM, 32, &mcs), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_mcs_lookup((ltecsi_mcs_table)2, 0, &mcs), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_category_lookup(13, 0, &limits), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_category_lookup(4, 5, &limits), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_cqi_to_mcs(1, 7, LTECSI_MCS_64QAM, (ltecsi_block_shape){120, 0, 1}),
                     -1);
}
END_TEST

/* TS 36.211 6.2.7, and 6 PRBs of 120 REs with the sizes of TS 36.213 Table 7.1.7.2.1-1. */
START_TEST(a_ce_ue_gets_the_mcs_and_repetitions_of_its_cqi)
{
    ck_assert(ltecsi_narrowband_count(15) == 2 && ltecsi_narrowband_count(100) == 16);
    ck_assert(ltecsi_narrowband_first_prb(15, 0) == 1 && ltecsi_narrowband_first_prb(15, 1) == 8);
    ck_assert(ltecsi_narrowband_first_prb(25, 2) == 13 &&
              ltecsi_narrowband_first_prb(100, 15) == 92);

    static const struct {
        uint32_t cqi, csi_repetitions, max_tbs;
        ltecsi_ce_choice expected;
    } cases[] = {
        {10, 1, 0, {15, 1, 1736}}, {10, 4, 1000, {10, 4, 936}}, {3, 8, 0, {0, 8, 152}},
        {2, 8, 0, {0, 16, 152}},   {1, 1, 0, {0, 4, 152}},      {1, 16, 0, {0, 32, 152}},
        {0, 1, 0, {0, 32, 152}},
    };
    const ltecsi_block_shape shape = {6 * 120, 6, 1};
    ltecsi_ce_choice choice;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_int_eq(ltecsi_ce_choose(cases[i].cqi, cases[i].csi_repetitions, shape,
                                          cases[i].max_tbs, &choice),
                         LTECSI_OK);
        ck_assert_msg(choice.mcs == cases[i].expected.mcs &&
                          choice.repetitions == cases[i].expected.repetitions &&
                          choice.tbs_bits == cases[i].expected.tbs_bits,
                      "case %zu: MCS %u, %u times, %u bits", i, choice.mcs, choice.repetitions,
                      choice.tbs_bits);
    }
    ck_assert_int_eq(ltecsi_ce_choose(11, 1, shape, 0, &choice), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ce_choose(5, 3, shape, 0, &choice), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ce_choose(5, 1, shape, 100, &choice), LTECSI_ERR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_ce_ue_gets_the_mcs_and_repetitions_of_its_cqi);
    tcase_add_test(tests, sizes_on_one_to_four_layers);
    tcase_add_loop_test(tests, every_mcs_has_a_size_that_grows_with_the_prbs, 0, MCS_TABLES);
    tcase_add_test(tests, the_same_mcs_means_less_in_the_table_of_format_1a);
    tcase_add_test(tests, the_last_indices_only_name_a_modulation);
    tcase_add_test(tests, code_blocks_get_their_own_crcs);
    tcase_add_test(tests, a_lower_mcs_can_have_a_higher_code_rate);
    tcase_add_loop_test(tests, each_cqi_has_the_mcs_of_the_conformance_tests, 0, 16);
    tcase_add_test(tests, too_few_res_lower_the_modulation_or_leave_no_mcs);
    tcase_add_test(tests, a_dwpts_scales_the_prbs);
    tcase_add_loop_test(tests, resource_block_groups, 0, 6);
    tcase_add_test(tests, categories_limit_blocks_and_ttis);
    tcase_add_test(tests, arguments_out_of_range_are_refused);
}
