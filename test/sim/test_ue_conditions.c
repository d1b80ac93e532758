/* What binds the simulated UE's choice: its earlier reports, subsampling, restrictions, the CRI,
 * an RI-reference process and the subframe set. */
#include "sim/planted_ue.h"

/* A CQI every 5 subframes, and one subframe before every eighth wideband report an RI. */
static void report_periodically(ltecsi_periodic_format format)
{
    process->periodic.indices[0].cqi_pmi = (ltecsi_optional){true, 4};
    process->periodic.indices[0].ri = (ltecsi_optional){true, 484};
    process->periodic.format = format;
    process->periodic.k = format == LTECSI_SUBBAND_CQI;
}

START_TEST(a_periodic_cqi_keeps_the_last_reported_rank)
{
    configure(4, 2, LTECSI_APERIODIC_RM31);
    report_periodically(LTECSI_WIDEBAND_CQI);
    start();
    plant(0, &two_ports, 1, index_of(3), 15);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_3).rank, 1);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2).pmi.i2, 3);
    plant(0, &two_ports, 2, index_of(0), 15);
    ck_assert_uint_eq(rig_request(&rig).rank, 2);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2).n_codewords, 1);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_3).rank, 2);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2).n_codewords, 2);
}
END_TEST

START_TEST(a_type_1_report_picks_its_subband_for_the_last_wideband_pmi)
{
    configure(4, 2, LTECSI_APERIODIC_OFF);
    report_periodically(LTECSI_SUBBAND_CQI);
    start();
    plant(0, &two_ports, 1, index_of(0), 5);
    const ltecsi_report wideband = rig_await(&rig, LTECSI_TYPE_2);
    plant_precoder(&channels[0], &two_ports, 1, index_of(1), 0, 6, 12);
    plant_precoder(&channels[0], &two_ports, 1, index_of(0), 12, 6, 6);
    const ltecsi_report report = rig_await(&rig, LTECSI_TYPE_1);
    ck_assert_uint_eq(report.selected, 1 << 2);
    ck_assert_uint_eq(report.selected_cqi[0], wideband.cqi[0] + 3);
}
END_TEST

/* Table 7.2.2-1E leaves the even first PMIs. Beam 2 i1 + i2 / 4 is the strong one. */
START_TEST(submode_1_has_a_subsampled_first_pmi_that_binds_the_second)
{
    configure_codebook(&eight_ports, LTECSI_APERIODIC_OFF);
    report_periodically(LTECSI_WIDEBAND_CQI);
    process->periodic.submode = 1;
    start();
    plant(0, &eight_ports, 1, (ltecsi_pmi){.i1 = 5, .i12 = 0, .i2 = 1}, 10);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_5).pmi.i1, 4);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2B).pmi.i2, 9);
    plant(0, &eight_ports, 1, (ltecsi_pmi){.i1 = 6, .i12 = 0, .i2 = 5}, 10);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2B).pmi.i2, 13);
}
END_TEST

/* Table 7.2.2-1D leaves the even first PMIs, with i2 0 or 2. */
START_TEST(submode_2_gives_the_nearest_precoder_that_it_can_carry)
{
    configure_codebook(&eight_ports, LTECSI_APERIODIC_OFF);
    report_periodically(LTECSI_WIDEBAND_CQI);
    process->periodic.submode = 2;
    start();
    plant(0, &eight_ports, 1, (ltecsi_pmi){.i1 = 5, .i12 = 0, .i2 = 6}, 10);
    const ltecsi_report report = rig_await(&rig, LTECSI_TYPE_2C);
    ck_assert_uint_eq(report.pmi.i1, 6);
    ck_assert_uint_eq(report.pmi.i2, 2);
}
END_TEST

START_TEST(pti_is_0_until_the_first_pmi_is_up_to_date)
{
    configure_codebook(&eight_ports, LTECSI_APERIODIC_OFF);
    report_periodically(LTECSI_SUBBAND_CQI);
    process->periodic.periodicity_factor = 2;
    start();
    plant(0, &eight_ports, 2, (ltecsi_pmi){.i1 = 3, .i12 = 0, .i2 = 12}, 12);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_6).pti, 0);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2A).pmi.i1, 3);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_6).pti, 1);

    plant_precoder(&channels[0], &eight_ports, 2, (ltecsi_pmi){.i1 = 3, .i12 = 0, .i2 = 6}, 6, 6,
                   3);
    const ltecsi_report subband = rig_await(&rig, LTECSI_TYPE_1A);
    ck_assert_uint_eq(subband.selected, 1 << 1);
    ck_assert_uint_eq(subband.selected_pmi, 6);

    plant(0, &eight_ports, 2, (ltecsi_pmi){.i1 = 11, .i12 = 0, .i2 = 12}, 12);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_6).pti, 0);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2A).pmi.i1, 11);
}
END_TEST

START_TEST(a_restriction_leaves_the_next_best_precoder)
{
    static const uint8_t only_a1_and_a2[] = {0x18};
    configure(4, 2, LTECSI_APERIODIC_RM31);
    process->restriction[0] = (ltecsi_bits){only_a1_and_a2, 6};
    start();
    plant(0, &two_ports, 1, index_of(0), 15);
    ck_assert_uint_eq(rig_request(&rig).pmi.i2, 2);
    plant(0, &two_ports, 2, index_of(0), 15);
    ck_assert_uint_eq(rig_request(&rig).rank, 1);
}
END_TEST

START_TEST(nothing_is_sent_if_restriction_and_subsampling_leave_nothing)
{
    /* Of the first PMIs only a1, at rank 1, which submode 2 cannot carry. */
    static const uint8_t bits[14] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, [13] = 0x10};
    configure_codebook(&eight_ports, LTECSI_APERIODIC_RM31);
    report_periodically(LTECSI_WIDEBAND_CQI);
    process->periodic.submode = 2;
    process->restriction[0] = (ltecsi_bits){bits, 109};
    start();
    plant(0, &eight_ports, 1, index_of(0), 10);
    ck_assert_uint_eq(rig_request(&rig).pmi.i1, 1);
    ck_assert_int_eq(ue_rig_step(&rig, NULL), LTECSI_ERR_RESTRICTED);
}
END_TEST

static void configure_beams(bool pmi_ri_report, ltecsi_aperiodic_mode mode)
{
    configure(9, 2, mode);
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    process->pmi_ri_report = pmi_ri_report;
    for (uint32_t cri = 0; cri < 4; cri++) {
        process->csi_rs_ports[cri] = 2;
        plant(cri, &two_ports, 1, index_of(cri), cri == 2 ? 12 : 3);
    }
}

START_TEST(the_cri_names_the_strong_beam_and_binds_later_reports)
{
    configure_beams(true, LTECSI_APERIODIC_RM31);
    report_periodically(LTECSI_WIDEBAND_CQI);
    process->periodic.indices[0].cri = (ltecsi_optional){true, 0};
    start();
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_7).cri, 2);
    plant(1, &two_ports, 2, index_of(0), 15);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_2).pmi.i2, 2);
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.cri, 1);
    ck_assert_uint_eq(report.rank, 2);
}
END_TEST

START_TEST(class_b_without_pmi_assumes_the_best_precoder)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    start();
    const uint32_t at_12_db = cqi_at(12);
    configure_beams(false, LTECSI_APERIODIC_RM30);
    start();
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.cri, 2);
    ck_assert_uint_eq(report.cqi[0], at_12_db);
    plant(0, &two_ports, 2, index_of(1), 12);
    ck_assert_uint_eq(rig_request(&rig).cqi[1], at_12_db);
}
END_TEST

/* Process 1 is the first of the array, and may have process 2 as its RI reference. */
static void make_two_processes(bool with_reference)
{
    ue.pcell.transmission_mode = 10;
    ue.pcell.n_processes = 2;
    process->triggers = process->aperiodic_mode == LTECSI_APERIODIC_OFF ? 0 : LTECSI_TRIGGER(1);
    process[1] = process[0];
    process[0].id = 1;
    process[1].id = 2;
    process[0].ri_reference_id = with_reference ? 2 : 0;
}

START_TEST(a_process_inherits_the_rank_of_its_reference)
{
    const bool with_reference = _i;
    configure_codebook(&two_ports, LTECSI_APERIODIC_RM31);
    make_two_processes(with_reference);
    start();
    plant(0, &two_ports, 1, index_of(0), 15);
    plant(1, &two_ports, 2, index_of(0), 15);
    ck_assert_uint_eq(rig_request(&rig).rank, with_reference ? 2 : 1);
    ck_assert_uint_eq(rig.heard.reports[1].rank, 2);
}
END_TEST

START_TEST(a_type_5_that_displaces_its_references_repeats_that_first_pmi)
{
    configure_codebook(&eight_ports, LTECSI_APERIODIC_OFF);
    report_periodically(LTECSI_WIDEBAND_CQI);
    process->periodic.submode = 1;
    make_two_processes(true);
    process[0].periodic.indices[0].ri.value += 161; /* half as often */
    start();
    plant(0, &eight_ports, 1, (ltecsi_pmi){.i1 = 2, .i12 = 0, .i2 = 4}, 10);
    plant(1, &eight_ports, 2, (ltecsi_pmi){.i1 = 10, .i12 = 0, .i2 = 12}, 10);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_5).source.process, 2);
    const ltecsi_report report = rig_await(&rig, LTECSI_TYPE_5);
    ck_assert_uint_eq(report.source.process, 1);
    ck_assert_uint_eq(report.rank, 2);
    ck_assert_uint_eq(report.pmi.i1, 10);
}
END_TEST

START_TEST(each_subframe_set_has_its_own_channel_and_cqi_table)
{
    static const uint8_t even[] = {0xaa, 0xaa, 0xaa, 0xaa, 0xaa};
    static const uint8_t odd[] = {0x55, 0x55, 0x55, 0x55, 0x55};
    configure(1, 1, LTECSI_APERIODIC_OFF);
    ue.category = 11;
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_SET2;
    process->subframe_sets = (ltecsi_subframe_sets){.set1 = {even, 40}, .set2 = {odd, 40}};
    process->periodic.indices[0].cqi_pmi = (ltecsi_optional){true, 8};
    process->periodic.indices[1].cqi_pmi = (ltecsi_optional){true, 13};
    start();
    plant(0, &one_port, 1, index_of(0), 21);
    plant(1, &one_port, 1, index_of(0), 21);
    /* CQI 12 of the 256QAM table has the efficiency of CQI 15 of the other. */
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_4).cqi[0], 15);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_4).cqi[0], 12);
    plant(1, &one_port, 1, index_of(0), -20);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_4).cqi[0], 15);
    ck_assert_uint_eq(rig_await(&rig, LTECSI_TYPE_4).cqi[0], 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, stop);
    tcase_add_test(tests, a_periodic_cqi_keeps_the_last_reported_rank);
    tcase_add_test(tests, a_type_1_report_picks_its_subband_for_the_last_wideband_pmi);
    tcase_add_test(tests, submode_1_has_a_subsampled_first_pmi_that_binds_the_second);
    tcase_add_test(tests, submode_2_gives_the_nearest_precoder_that_it_can_carry);
    tcase_add_test(tests, pti_is_0_until_the_first_pmi_is_up_to_date);
    tcase_add_test(tests, a_restriction_leaves_the_next_best_precoder);
    tcase_add_test(tests, nothing_is_sent_if_restriction_and_subsampling_leave_nothing);
    tcase_add_test(tests, the_cri_names_the_strong_beam_and_binds_later_reports);
    tcase_add_test(tests, class_b_without_pmi_assumes_the_best_precoder);
    tcase_add_loop_test(tests, a_process_inherits_the_rank_of_its_reference, 0, 2);
    tcase_add_test(tests, a_type_5_that_displaces_its_references_repeats_that_first_pmi);
    tcase_add_test(tests, each_subframe_set_has_its_own_channel_and_cqi_table);
}
