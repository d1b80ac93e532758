/* Reconfiguration: which configuration holds when, and which CSI survives. */
#include "support/air.h"
#include "support/suite.h"

static ltecsi_ue_config before(void)
{
    ltecsi_ue_config ue = air_ue(4, 7, 1);
    ue.category = 12;
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    return ue;
}

/* Aperiodic CSI at rank 1 with PMI 3, then periodic CSI at rank 2 with PMI 1. */
static ltecsi_enb *reconfigured_to(const ltecsi_ue_config *after)
{
    const ltecsi_ue_config ue = before();
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    air_pusch(enb, 5, "0", "1101 00011011 11");
    air_pucch(enb, 9, "1");
    air_pucch(enb, 10, "1001 001 1");
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, after, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    return enb;
}

START_TEST(the_old_configuration_holds_until_it_is_confirmed)
{
    const ltecsi_ue_config ue = air_ue(2, 17, -1);
    const ltecsi_ue_config released = air_ue(2, -1, -1);
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_ERR_STATE);
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &released, NULL), LTECSI_OK);
    air_pucch(enb, 0, "0111");
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 20, NULL, 0), 0);
    ck_assert_uint_eq(air_expect(enb, 20, (ltecsi_uplink){0}).cqi_bits, 0);
    ck_assert_int_eq(air_try_pucch(enb, 20, "0111"), LTECSI_ERR_NOT_DUE);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 7);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_refused_or_cancelled_configuration_changes_nothing)
{
    const ltecsi_ue_config ue = air_ue(2, 17, -1);
    const ltecsi_ue_config moved = air_ue(2, 18, -1);
    const ltecsi_ue_config reserved = air_ue(2, 317, -1);
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &moved, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_cancel(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_ERR_STATE);
    ck_assert_int_eq(air_due(enb, 20), LTECSI_TYPE_4);

    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &moved, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &reserved, NULL), LTECSI_ERR_CONFIG);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_uint_eq(ltecsi_csi_due(enb, 21, NULL, 0), 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(new_periods_keep_everything)
{
    ltecsi_ue_config ue = before();
    ue.pcell.processes[0].periodic = air_periodic(20, 2);
    ltecsi_enb *enb = reconfigured_to(&ue);
    ck_assert_uint_eq(air_expect(enb, 23, (ltecsi_uplink){0}).cqi_bits, 8);
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_PERIODIC).cqi_stamp.received, 10);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_APERIODIC).rbgs[4].cqi[0], 15);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_new_periodic_mode_starts_from_the_lowest_rank)
{
    ltecsi_ue_config ue = before();
    ue.pcell.processes[0].periodic.format = LTECSI_SUBBAND_CQI;
    ue.pcell.processes[0].periodic.k = 1;
    ltecsi_enb *enb = reconfigured_to(&ue);
    ck_assert_uint_eq(air_expect(enb, 30, (ltecsi_uplink){0}).cqi_bits, 6);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 2 && state.cqi[0] == 9);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_new_cqi_table_keeps_the_rank_but_no_cqi)
{
    ltecsi_ue_config ue = before();
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    ltecsi_enb *enb = reconfigured_to(&ue);
    ck_assert_uint_eq(air_expect(enb, 20, (ltecsi_uplink){0}).cqi_bits, 8);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).n_codewords, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_new_restriction_drops_only_what_it_bars)
{
    ltecsi_ue_config ue = before();
    ue.pcell.processes[0].restriction[0] = air_bits("00 1111");
    ltecsi_enb *enb = reconfigured_to(&ue);
    ck_assert_uint_eq(air_expect(enb, 20, (ltecsi_uplink){0}).cqi_bits, 6);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.aperiodic && state.rank == 1 && state.pmi.i2 == 3);
    ltecsi_enb_destroy(enb);

    ue.pcell.processes[0].restriction[0] = air_bits("11 0111");
    enb = reconfigured_to(&ue);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_APERIODIC).n_codewords, 0);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_PERIODIC).n_codewords, 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_new_transmission_mode_keeps_nothing)
{
    const ltecsi_ue_config ue = air_ue(3, 7, 1);
    ltecsi_enb *enb = reconfigured_to(&ue);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.n_codewords == 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(an_scell_that_stays_stays_active_and_a_new_one_is_not)
{
    ltecsi_serving_cell_config scells[2];
    for (int index = 0; index < 2; index++) {
        scells[index] = (ltecsi_serving_cell_config){
            .scell_index = 2 - index, .cell = 1 + index, .transmission_mode = 2};
        scells[index].processes[0].periodic = air_periodic(7 + index, -1);
    }
    ltecsi_ue_config ue = air_ue(2, -1, -1);
    ue.scells = scells;
    ue.n_scells = 1;
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    air_pucch(enb, 10, "0110");
    ue.n_scells = 2;
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &ue, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_int_eq(air_due(enb, 20), LTECSI_TYPE_4);
    ck_assert_int_eq(air_due(enb, 21), LTECSI_REPORT_NONE);
    ck_assert_uint_eq(air_state_of(enb, (ltecsi_csi_source){.serving_cell = 2}, 0).cqi[0], 6);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Joint value 3 is rank 1 and i1 = 6: TS 36.213 Table 7.2.2-1E. */
START_TEST(a_new_cqi_table_keeps_the_first_pmi)
{
    ltecsi_ue_config ue = air_ue(9, 7, 162);
    ue.pcell.max_layers = 2;
    ue.pcell.processes[0].pmi_ri_report = true;
    ue.pcell.processes[0].csi_rs_ports[0] = 8;
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    air_pucch(enb, 19, "0011");
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &ue, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    air_pucch(enb, 20, "1001 0101");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.pmi.i1 == 6 && state.pmi.i2 == 5 && state.i2_stamp.received == 20);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_old_configuration_holds_until_it_is_confirmed);
    tcase_add_test(tests, a_refused_or_cancelled_configuration_changes_nothing);
    tcase_add_test(tests, new_periods_keep_everything);
    tcase_add_test(tests, a_new_periodic_mode_starts_from_the_lowest_rank);
    tcase_add_test(tests, a_new_cqi_table_keeps_the_rank_but_no_cqi);
    tcase_add_test(tests, a_new_restriction_drops_only_what_it_bars);
    tcase_add_test(tests, a_new_transmission_mode_keeps_nothing);
    tcase_add_test(tests, an_scell_that_stays_stays_active_and_a_new_one_is_not);
    tcase_add_test(tests, a_new_cqi_table_keeps_the_first_pmi);
}
