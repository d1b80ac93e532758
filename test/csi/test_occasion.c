/* TS 36.213 7.2.2's timing, where the vectors leave it out, and the list of UEs that are due. */
#include "support/air.h"
#include "support/suite.h"

static ltecsi_ue_config subband_ue(int transmission_mode, int cqi_index, int ri_index)
{
    ltecsi_ue_config ue = air_ue(transmission_mode, cqi_index, ri_index);
    ue.pcell.processes[0].periodic.format = LTECSI_SUBBAND_CQI;
    ue.pcell.processes[0].periodic.k = 1;
    return ue;
}

START_TEST(a_cycle_that_does_not_divide_the_sfn_period_restarts)
{
    const ltecsi_ue_config ue = subband_ue(2, 17, -1);
    ltecsi_enb *enb = air_enb(air_fdd(100, 2), &ue);
    ck_assert_int_eq(air_due(enb, 10200), LTECSI_TYPE_4);
    ck_assert_int_eq(air_due(enb, 10220), LTECSI_TYPE_1);
    ck_assert_uint_eq(air_expect(enb, 10220, (ltecsi_uplink){0}).reports[0].part, 0);
    ck_assert_int_eq(air_due(enb, 10240), LTECSI_TYPE_4);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(an_age_counts_across_the_sfn_wrap)
{
    const ltecsi_ue_config ue = air_ue(2, 12, -1);
    ltecsi_enb *enb = air_enb(air_fdd(100, 2), &ue);
    air_pucch(enb, 10235, "1001");
    const ltecsi_tti now = ltecsi_tti_from_sfn(10235, 0, 5);
    ck_assert_int_eq(now - air_state(enb, LTECSI_VIEW_USABLE).cqi_stamp.received, 10);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(tdd_period_60_follows_the_formula)
{
    const ltecsi_ue_config ue = air_ue(2, 316 + 52, -1);
    ltecsi_enb *enb = air_enb(air_tdd(50, 2, 1, 7), &ue);
    for (ltecsi_tti tti = 10100; tti < 10360; tti++) {
        const bool due = tti == 10132 || tti == 10192 || tti == 10292 || tti == 10352;
        ck_assert_int_eq(air_due(enb, tti), due ? LTECSI_TYPE_4 : LTECSI_REPORT_NONE);
    }
    ltecsi_enb_destroy(enb);
}
END_TEST

/* At 25 PRBs J = 2, so H = 3; configuration 1 has its uplink in subframes 2, 3, 7 and 8. */
START_TEST(tdd_period_1_counts_every_subframe_in_the_subband_cycle)
{
    const ltecsi_ue_config ue = subband_ue(2, 0, -1);
    ltecsi_enb *enb = air_enb(air_tdd(25, 2, 1, 7), &ue);
    ck_assert_int_eq(air_due(enb, 0), LTECSI_REPORT_NONE);
    ck_assert_uint_eq(air_expect(enb, 2, (ltecsi_uplink){0}).reports[0].part, 1);
    ck_assert_int_eq(air_due(enb, 3), LTECSI_TYPE_4);
    ck_assert_int_eq(air_due(enb, 7), LTECSI_TYPE_1);
    ck_assert_uint_eq(air_expect(enb, 7, (ltecsi_uplink){0}).reports[0].part, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* 15 PRBs: H = 3. CQI occasions every 10 subframes from 0, and type 6 at 29, 59 and so on. */
static ltecsi_enb *eight_port_mode_2_1(void)
{
    ltecsi_ue_config ue = subband_ue(9, 7, 1);
    ue.pcell.processes[0].pmi_ri_report = true;
    ue.pcell.processes[0].csi_rs_ports[0] = 8;
    return air_enb(air_fdd(15, 2), &ue);
}

START_TEST(pti_counts_as_1_before_the_first_type_6)
{
    ltecsi_enb *enb = eight_port_mode_2_1();
    ck_assert_int_eq(air_due(enb, 0), LTECSI_TYPE_2B);
    ck_assert_int_eq(air_due(enb, 10), LTECSI_TYPE_1A);
    ck_assert_int_eq(air_due(enb, 29), LTECSI_TYPE_6);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_first_pmi_of_no_bits_is_not_sent)
{
    ltecsi_enb *enb = eight_port_mode_2_1();
    air_pucch(enb, 29, "110 0");
    ck_assert_int_eq(air_due(enb, 40), LTECSI_TYPE_2A);
    air_pucch(enb, 59, "111 0");
    ck_assert_int_eq(air_due(enb, 60), LTECSI_REPORT_NONE);
    air_pucch(enb, 70, "1100 001");
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).i2_stamp.received, 70);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_thousand_ues_on_period_160_are_due_six_or_seven_at_a_time)
{
    const ltecsi_cell_config cell = air_fdd(100, 2);
    ltecsi_enb *enb = NULL;
    ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1, .max_ues = 1000}, &enb,
                      NULL);
    for (int index = 0; index < 1000; index++) {
        ltecsi_ue_config ue = air_ue(2, 157 + index % 160, -1);
        ue.rnti = 100 + index;
        ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    }
    for (ltecsi_tti tti = 0; tti < 160; tti++) {
        uint16_t rntis[4] = {0};
        ck_assert_uint_eq(ltecsi_csi_due(enb, tti, rntis, 3), tti < 40 ? 7 : 6);
        ck_assert_int_eq((rntis[2] - 100) % 160, tti);
        ck_assert_uint_eq(rntis[3], 0);
    }
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_ue_with_two_reports_in_a_subframe_is_listed_once)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_serving_cell_config scell = {.scell_index = 1, .cell = 1, .transmission_mode = 2};
    scell.processes[0].periodic = air_periodic(2, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 10, NULL, 0), 1);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 15, NULL, 0), 1);
    ck_assert_int_eq(ltecsi_ue_activate_scell(enb, AIR_RNTI, 1, false, 20), LTECSI_OK);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 15, NULL, 0), 1);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 25, NULL, 0), 0);
    ck_assert_int_eq(ltecsi_ue_remove(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 10, NULL, 0), 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cycle_that_does_not_divide_the_sfn_period_restarts);
    tcase_add_test(tests, an_age_counts_across_the_sfn_wrap);
    tcase_add_test(tests, tdd_period_60_follows_the_formula);
    tcase_add_test(tests, tdd_period_1_counts_every_subframe_in_the_subband_cycle);
    tcase_add_test(tests, pti_counts_as_1_before_the_first_type_6);
    tcase_add_test(tests, a_first_pmi_of_no_bits_is_not_sent);
    tcase_add_test(tests, a_thousand_ues_on_period_160_are_due_six_or_seven_at_a_time);
    tcase_add_test(tests, a_ue_with_two_reports_in_a_subframe_is_listed_once);
}
