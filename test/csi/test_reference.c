/* The CSI reference subframe, TS 36.213 7.2.3. */
#include "support/air.h"
#include "support/suite.h"

static ltecsi_tti reference_in(ltecsi_enb *enb, int set)
{
    const ltecsi_csi_source source = {.set = set};
    const ltecsi_tti reference = air_state_of(enb, source, LTECSI_VIEW_USABLE).cqi_stamp.reference;
    ltecsi_enb_destroy(enb);
    return reference;
}

/* Of a wideband report in subframe 102. */
static ltecsi_tti periodic_reference(ltecsi_cell_config cell, int n_processes)
{
    ltecsi_ue_config ue = air_ue(10, cell.duplex == LTECSI_FDD ? 9 : 8, -1);
    ue.pcell.n_processes = n_processes;
    for (int index = 0; index < n_processes; index++) {
        ue.pcell.processes[index].id = index + 1;
        ue.pcell.processes[index].csi_rs_ports[0] = 1;
    }
    ltecsi_enb *enb = air_enb(cell, &ue);
    air_pucch(enb, 102, "0111");
    return reference_in(enb, 0);
}

START_TEST(several_processes_take_a_subframe_longer)
{
    ck_assert_int_eq(periodic_reference(air_fdd(25, 1), 1), 98);
    ck_assert_int_eq(periodic_reference(air_fdd(25, 1), 2), 97);
    ck_assert_int_eq(periodic_reference(air_tdd(25, 1, 5, 7), 3), 98);
    ck_assert_int_eq(periodic_reference(air_tdd(25, 1, 5, 7), 4), 97);
}
END_TEST

START_TEST(uplink_subframes_and_a_short_dwpts_are_passed_over)
{
    ck_assert_int_eq(periodic_reference(air_tdd(25, 1, 1, 7), 1), 96);
    ck_assert_int_eq(periodic_reference(air_tdd(25, 1, 1, 5), 1), 95);
}
END_TEST

START_TEST(a_gap_is_passed_over)
{
    ltecsi_ue_config ue = air_ue(2, 9, -1);
    ue.gaps = (ltecsi_measurement_gaps){.period = 40, .offset = 14};
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 102, "0111");
    ck_assert_int_eq(reference_in(enb, 0), 93);
}
END_TEST

/* The last two of the six bits mark subframes 7 and 8. */
START_TEST(an_mbsfn_subframe_is_passed_over_below_tm9)
{
    ltecsi_cell_config cell = air_fdd(25, 2);
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 3};
    const ltecsi_ue_config ue = air_ue(2, 9, -1);
    ltecsi_enb *enb = air_enb(cell, &ue);
    air_pucch(enb, 102, "0111");
    ck_assert_int_eq(reference_in(enb, 0), 96);
    ck_assert_int_eq(periodic_reference(cell, 1), 98);
}
END_TEST

START_TEST(a_ce_ue_passes_over_an_mbsfn_subframe_also_in_tm9)
{
    ltecsi_cell_config cell = air_fdd(25, 2);
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 3};
    ltecsi_ue_config ue = air_ue(2, 9, -1);
    ue.pcell.transmission_mode = 9;
    ue.ce.mode = LTECSI_CE_MODE_A;
    ltecsi_enb *enb = air_enb(cell, &ue);
    air_pucch(enb, 102, "0111");
    ck_assert_int_eq(reference_in(enb, 0), 96);
}
END_TEST

START_TEST(a_periodic_report_describes_a_subframe_of_its_set)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->periodic.indices[1].cqi_pmi = (ltecsi_optional){true, 8};
    process->subframe_sets.set1 = air_bits("01111111 01111111 01111111 01111111 01111111");
    process->subframe_sets.set2 = air_bits("10000000 10000000 10000000 10000000 10000000");
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 51, "0111");
    ck_assert_int_eq(reference_in(enb, 1), 40);
}
END_TEST

/* Table 8-2: the PUSCH subframe, and the subframe of its grant. */
static const struct {
    int assignment, pusch, grant;
} grants[] = {{0, 14, 10}, {0, 17, 11}, {0, 18, 11}, {0, 22, 16}, {1, 17, 11}, {1, 18, 14},
              {2, 17, 13}, {3, 14, 10}, {5, 22, 18}, {6, 17, 10}, {6, 22, 15}, {6, 24, 19}};

START_TEST(an_aperiodic_report_describes_the_subframe_of_its_request)
{
    ltecsi_ue_config ue = air_ue(2, -1, -1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    ltecsi_enb *enb = air_enb(air_tdd(15, 2, grants[_i].assignment, 7), &ue);
    air_pusch(enb, grants[_i].pusch, "", "0111 00000000");
    ck_assert_int_eq(reference_in(enb, 0), grants[_i].grant);
}
END_TEST

/* Configuration 2, with subframes 3 and 4 in the second set. The request for 27 is in 23. */
START_TEST(release_12_sets_fall_back_to_the_first_subframe_of_the_set)
{
    ltecsi_ue_config ue = air_ue(2, -1, -1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    ue.pcell.processes[0].subframe_sets.sets = air_bits("00011 00000");
    ue.pcell.trigger_second_set = true;
    ltecsi_enb *enb = air_enb(air_tdd(15, 2, 2, 7), &ue);
    air_pusch(enb, _i ? 32 : 27, "", "0111 00000000");
    ck_assert_int_eq(reference_in(enb, 1), 23);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, several_processes_take_a_subframe_longer);
    tcase_add_test(tests, uplink_subframes_and_a_short_dwpts_are_passed_over);
    tcase_add_test(tests, a_gap_is_passed_over);
    tcase_add_test(tests, an_mbsfn_subframe_is_passed_over_below_tm9);
    tcase_add_test(tests, a_ce_ue_passes_over_an_mbsfn_subframe_also_in_tm9);
    tcase_add_test(tests, a_periodic_report_describes_a_subframe_of_its_set);
    tcase_add_loop_test(tests, an_aperiodic_report_describes_the_subframe_of_its_request, 0,
                        COUNT_OF(grants));
    tcase_add_loop_test(tests, release_12_sets_fall_back_to_the_first_subframe_of_the_set, 0, 2);
}
