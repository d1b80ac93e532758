/* Who is sent and who is dropped: TS 36.213 7.2, 7.2.1 and 7.2.2. */
#include "support/air.h"
#include "support/suite.h"

static const ltecsi_uplink NOTHING = {0};
static const ltecsi_uplink REQUEST = {.pusch = true, .csi_request = 1};

#define assert_source(got, cell_, process_, set_)                                                  \
    ck_assert_msg((got).serving_cell == (cell_) && (got).process == (process_) &&                  \
                      (got).set == (set_),                                                         \
                  "source is %d/%d/%d", (got).serving_cell, (got).process, (got).set)

static ltecsi_serving_cell_config tm4_scell(int index, int cell, int cqi_index, int ri_index)
{
    ltecsi_serving_cell_config scell = {
        .scell_index = index, .cell = cell, .transmission_mode = 4, .pucch_resource = 100 + index};
    scell.processes[0].periodic = air_periodic(cqi_index, ri_index);
    scell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    return scell;
}

static ltecsi_process_config two_port_process(int id, int cqi_index, int ri_index)
{
    return (ltecsi_process_config){.id = id,
                                   .pmi_ri_report = true,
                                   .csi_rs_ports = {2},
                                   .periodic = air_periodic(cqi_index, ri_index)};
}

START_TEST(the_phy_learns_the_length_for_each_rank)
{
    ltecsi_ue_config ue = air_ue(4, 7, 1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    ltecsi_enb *enb = air_enb(air_fdd(100, 2), &ue);

    const ltecsi_expectation periodic = air_expect(enb, 10, NOTHING);
    ck_assert_int_eq(periodic.pucch_format, LTECSI_PUCCH_2);
    ck_assert_uint_eq(periodic.cqi_bits, 6);
    ck_assert_mem_eq(periodic.reports[0].cqi_bits, ((uint16_t[]){6, 8, 0}), 6);

    const ltecsi_expectation aperiodic = air_expect(enb, 11, REQUEST);
    ck_assert_uint_eq(aperiodic.ri_bits, 1);
    ck_assert_mem_eq(aperiodic.reports[0].cqi_bits, ((uint16_t[]){32, 61, 0}), 6);
    uint32_t length = 0;
    const ltecsi_indication so_far = {AIR_RNTI, 11, REQUEST, .ri = air_bits("1")};
    ck_assert_int_eq(ltecsi_csi_cqi_length(enb, &so_far, &length), LTECSI_OK);
    ck_assert_uint_eq(length, 61);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_periodic_ri_on_the_pusch_is_in_the_ri_part)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    ck_assert_uint_eq(air_expect(enb, 9, NOTHING).cqi_bits, 1);
    const ltecsi_expectation expectation = air_expect(enb, 9, (ltecsi_uplink){.pusch = true});
    ck_assert_int_eq(expectation.channel, LTECSI_CHANNEL_PUSCH);
    ck_assert_uint_eq(expectation.ri_bits, 1);
    ck_assert_uint_eq(expectation.cqi_bits, 0);
    ck_assert_int_eq(air_try_pusch(enb, 9, 0, "1", ""), LTECSI_OK);
    ck_assert_int_eq(air_try_pusch(enb, 10, 0, "", "1001 000 1"), LTECSI_OK);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).rank, 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(an_ri_that_harq_ack_displaces_leaves_the_rank_certain)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    const ltecsi_uplink ack = {.harq_ack_bits = 1};
    const ltecsi_expectation expectation = air_expect(enb, 9, ack);
    ck_assert_int_eq(expectation.channel, LTECSI_CHANNEL_NONE);
    ck_assert_uint_eq(expectation.n_candidates, 0);
    ck_assert_int_eq(expectation.dropped[0].reason, LTECSI_DROP_HARQ_ACK);
    ck_assert_int_eq(ltecsi_csi_missed(enb, AIR_RNTI, 9, &ack), LTECSI_ERR_NOT_DUE);
    ck_assert_uint_eq(air_expect(enb, 10, NOTHING).n_candidates, 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(aperiodic_displaces_periodic_only_if_it_is_sent)
{
    ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    ck_assert_int_eq(air_expect(enb, 10, REQUEST).reports[0].type, LTECSI_TYPE_2);
    ltecsi_enb_destroy(enb);

    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM12;
    enb = air_enb(air_fdd(50, 2), &ue);
    ltecsi_uplink uplink = REQUEST;
    uplink.drx_inactive = true;
    const ltecsi_expectation expectation = air_expect(enb, 10, uplink);
    ck_assert_int_eq(expectation.reports[0].type, LTECSI_MODE_1_2);
    ck_assert_int_eq(expectation.dropped[0].type, LTECSI_TYPE_2);
    ck_assert_int_eq(expectation.dropped[0].reason, LTECSI_DROP_APERIODIC);
    uplink.measurement_gap = true;
    ck_assert_uint_eq(air_expect(enb, 10, uplink).n_reports, 0);
    uplink = (ltecsi_uplink){
        .pusch = true, .csi_request = 1, .harq_ack_bits = 1, .harq_ack_repeated = true};
    ck_assert_int_eq(air_expect(enb, 10, uplink).dropped[0].reason, LTECSI_DROP_HARQ_ACK);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_configured_gap_needs_no_word_from_the_host)
{
    ltecsi_ue_config ue = air_ue(2, 2, -1);
    ue.gaps = (ltecsi_measurement_gaps){.period = 40, .offset = 10};
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    ck_assert_int_eq(air_expect(enb, 50, NOTHING).dropped[0].reason, LTECSI_DROP_MEASUREMENT_GAP);
    ck_assert_int_eq(air_due(enb, 55), LTECSI_REPORT_NONE);
    ck_assert_int_eq(air_due(enb, 60), LTECSI_TYPE_4);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(each_loser_is_told_why)
{
    ltecsi_ue_config ue = air_ue(10, -1, -1);
    ue.pcell.n_processes = 2;
    ue.pcell.processes[0] = two_port_process(1, 7, 161);
    ue.pcell.processes[1] = two_port_process(2, 7, -1);
    const ltecsi_serving_cell_config scell = tm4_scell(3, 1, 7, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);

    ltecsi_expectation expectation = air_expect(enb, 10, NOTHING);
    assert_source(expectation.reports[0].source, 0, 1, 0);
    ck_assert_uint_eq(expectation.n_dropped, 2);
    assert_source(expectation.dropped[0].source, 0, 2, 0);
    ck_assert_int_eq(expectation.dropped[0].reason, LTECSI_DROP_PROCESS_PRIORITY);
    assert_source(expectation.dropped[1].source, 3, 1, 0);
    ck_assert_int_eq(expectation.dropped[1].reason, LTECSI_DROP_CELL_PRIORITY);

    expectation = air_expect(enb, 20, NOTHING);
    ck_assert_int_eq(expectation.reports[0].type, LTECSI_TYPE_3);
    ck_assert_uint_eq(expectation.n_dropped, 3);
    for (int index = 0; index < 3; index++) {
        ck_assert_int_eq(expectation.dropped[index].reason, LTECSI_DROP_TYPE_PRIORITY);
    }
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(an_scell_reports_on_its_own_resource_while_active)
{
    ltecsi_ue_config ue = air_ue(4, -1, -1);
    const ltecsi_serving_cell_config scell = tm4_scell(2, 1, 7, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ue.triggers[0] = air_bits("0010 0000");
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    const ltecsi_uplink first_set = {.pusch = true, .csi_request = 2};
    ck_assert_int_eq(ltecsi_ue_activate_scell(enb, AIR_RNTI, 2, false, 18), LTECSI_OK);
    ck_assert_uint_eq(air_expect(enb, 10, NOTHING).pucch_resource, 102);
    ck_assert_uint_eq(air_expect(enb, 17, first_set).n_reports, 1);
    ck_assert_uint_eq(air_expect(enb, 18, first_set).n_reports, 0);
    ck_assert_int_eq(air_expect(enb, 20, NOTHING).dropped[0].reason, LTECSI_DROP_SCELL_INACTIVE);
    ck_assert_int_eq(ltecsi_ue_activate_scell(enb, AIR_RNTI, 0, false, 0), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_activate_scell(enb, AIR_RNTI, 1, true, 0), LTECSI_ERR_ARGUMENT);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(requests_of_each_width_pick_their_cells)
{
    ltecsi_ue_config ue = air_ue(4, -1, -1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    const ltecsi_serving_cell_config scells[] = {tm4_scell(20, 1, -1, -1), tm4_scell(2, 2, -1, -1)};
    ue.scells = scells;
    ue.n_scells = 2;
    ue.triggers[0] = air_bits("1010 0000");
    ue.triggers_3bit[0] = air_bits("0000 0000 0000 0000 0000 1000 0000 0000");
    ue.triggers_3bit[5] = air_bits("1010 0000 0000 0000 0000 1000 0000 0000");
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);

    ltecsi_uplink uplink = {.pusch = true, .pusch_serving_cell = 2, .csi_request = 1};
    assert_source(air_expect(enb, 9, uplink).reports[0].source, 2, 1, 0);
    uplink.csi_request = 2;
    ck_assert_uint_eq(air_expect(enb, 9, uplink).n_reports, 2);
    uplink.csi_request_bits = 3;
    ck_assert_uint_eq(air_expect(enb, 9, uplink).n_reports, 1);
    assert_source(air_expect(enb, 9, uplink).reports[0].source, 20, 1, 0);
    uplink.csi_request = 7;
    ltecsi_expectation all = air_expect(enb, 9, uplink);
    ck_assert_uint_eq(all.ri_bits, 3);
    assert_source(all.reports[1].source, 2, 1, 0);
    assert_source(all.reports[2].source, 20, 1, 0);

    uplink.csi_request_bits = 2;
    ck_assert_int_eq(ltecsi_csi_expect(enb, AIR_RNTI, 9, &uplink, &all), LTECSI_ERR_ARGUMENT);
    uplink = (ltecsi_uplink){.csi_request = 1};
    ck_assert_int_eq(ltecsi_csi_expect(enb, AIR_RNTI, 9, &uplink, &all), LTECSI_ERR_ARGUMENT);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(release_10_sets_tie_to_the_first_and_follow_the_requests_subframe)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->aperiodic_mode = LTECSI_APERIODIC_RM30;
    process->periodic.indices[1].cqi_pmi = (ltecsi_optional){true, 2};
    process->subframe_sets.set1 = air_bits("11110000 11110000 11110000 11110000 11110000");
    process->subframe_sets.set2 = air_bits("00001111 00001111 00001111 00001111 00001111");
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    const ltecsi_expectation tie = air_expect(enb, 10, NOTHING);
    assert_source(tie.reports[0].source, 0, 1, 0);
    ck_assert_int_eq(tie.dropped[0].reason, LTECSI_DROP_SET_PRIORITY);
    assert_source(air_expect(enb, 47, REQUEST).reports[0].source, 0, 1, 0);
    assert_source(air_expect(enb, 48, REQUEST).reports[0].source, 0, 1, 1);
    ck_assert_uint_eq(air_expect(enb, 48, REQUEST).n_reports, 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(release_12_sets_follow_the_request_value)
{
    ltecsi_ue_config ue = air_ue(2, -1, -1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    ue.pcell.processes[0].subframe_sets.sets = air_bits("00001 00001");
    ue.pcell.trigger_second_set = true;
    ue.triggers[0] = air_bits("1000 0000");
    ltecsi_enb *enb = air_enb(air_tdd(50, 2, 1, 7), &ue);
    assert_source(air_expect(enb, 12, REQUEST).reports[0].source, 0, 1, 1);
    const ltecsi_uplink first_set = {.pusch = true, .csi_request = 2};
    assert_source(air_expect(enb, 12, first_set).reports[0].source, 0, 1, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(multi_csi_takes_one_report_of_each_cell_in_cell_order)
{
    ltecsi_ue_config ue = air_ue(10, -1, -1);
    ue.pcell.n_processes = 2;
    ue.pcell.processes[0] = two_port_process(1, 7, -1);
    ue.pcell.processes[1] = two_port_process(2, 7, -1);
    const ltecsi_serving_cell_config scell = tm4_scell(1, 1, 8, 1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ue.multi_csi = (ltecsi_multi_csi_config){.format = 4, .n_prbs = {2}, .max_code_rate = 6};
    ltecsi_enb *enb = air_enb(air_fdd(50, 2), &ue);
    const ltecsi_expectation expectation = air_expect(enb, 10, NOTHING);
    ck_assert_int_eq(expectation.pucch_format, LTECSI_PUCCH_4);
    ck_assert_uint_eq(expectation.n_reports, 2);
    ck_assert_int_eq(expectation.dropped[0].reason, LTECSI_DROP_PROCESS_PRIORITY);

    air_pucch(enb, 10, "1001 10  1");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_PERIODIC).cqi[0], 9);
    ck_assert_uint_eq(
        air_state_of(enb, (ltecsi_csi_source){1, 1, 0, LTECSI_SOURCE_MAIN}, LTECSI_VIEW_PERIODIC)
            .rank,
        2);
    ck_assert_int_eq(air_try_pusch(enb, 20, 0, "0", "1100 01"), LTECSI_OK);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_PERIODIC).cqi[0], 12);
    ck_assert_uint_eq(
        air_state_of(enb, (ltecsi_csi_source){1, 1, 0, LTECSI_SOURCE_MAIN}, LTECSI_VIEW_PERIODIC)
            .rank,
        1);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_phy_learns_the_length_for_each_rank);
    tcase_add_test(tests, a_periodic_ri_on_the_pusch_is_in_the_ri_part);
    tcase_add_test(tests, an_ri_that_harq_ack_displaces_leaves_the_rank_certain);
    tcase_add_test(tests, aperiodic_displaces_periodic_only_if_it_is_sent);
    tcase_add_test(tests, a_configured_gap_needs_no_word_from_the_host);
    tcase_add_test(tests, each_loser_is_told_why);
    tcase_add_test(tests, an_scell_reports_on_its_own_resource_while_active);
    tcase_add_test(tests, requests_of_each_width_pick_their_cells);
    tcase_add_test(tests, release_10_sets_tie_to_the_first_and_follow_the_requests_subframe);
    tcase_add_test(tests, release_12_sets_follow_the_request_value);
    tcase_add_test(tests, multi_csi_takes_one_report_of_each_cell_in_cell_order);
}
