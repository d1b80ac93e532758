/* What is refused in a process's ports, codebook, restrictions and RI reference. */
#include "config/draft.h"

START_TEST(csi_rs_and_emimo_are_for_tm9_and_tm10)
{
    draft *d = draft_start(8, 4);
    d->process->csi_rs_ports[0] = 4;
    ASSERT_REFUSED(d, "csi-RS-Ports", "only for TM9 and TM10");
    d->process->emimo_type = LTECSI_EMIMO_CLASS_B;
    ASSERT_REFUSED(d, "eMIMO-Type", "only for TM9 and TM10");
    d->process->emimo_type = 3;
    ASSERT_REFUSED(d, "eMIMO-Type", "nonPrecoded or beamformed");
}
END_TEST

START_TEST(pmi_ri_report_needs_tm8_to_tm10_and_something_to_measure)
{
    draft *d = draft_start(4, 2);
    d->process->pmi_ri_report = true;
    ASSERT_REFUSED(d, "pmi-RI-Report", "only for TM8");
    d->pcell->transmission_mode = 8;
    ASSERT_ACCEPTED(d);
    d->cell->crs_ports = 1;
    ASSERT_REFUSED(d, "pmi-RI-Report", "2 or 4 CRS ports");
    d->pcell->transmission_mode = 9;
    ASSERT_REFUSED(d, "csi-RS-Ports", "is missing");
    d->process->pmi_ri_report = false;
    ASSERT_ACCEPTED(d);

    d = draft_start(10, 0);
    d->process->pmi_ri_report = false;
    ASSERT_REFUSED(d, "csi-Processes[0].csi-RS-Ports", "is missing");
}
END_TEST

START_TEST(a_resource_has_1_2_4_or_8_ports_and_a_power_ratio)
{
    ASSERT_REFUSED(draft_start(9, 3), "csi-RS-Ports", "1, 2, 4 or 8");
    ASSERT_REFUSED(draft_start(9, 16), "csi-RS-Ports", "nonPrecoded");
    draft *d = draft_start(9, 8);
    d->process->p_c[0] = -9;
    ASSERT_REFUSED(d, "p-C", "-8 to 15");
    d->process->p_c[0] = -8;
    d->process->p_c[1] = 16;
    ASSERT_REFUSED(d, "p-C-Set2", "-8 to 15");
}
END_TEST

START_TEST(only_class_b_has_several_resources)
{
    draft *d = draft_start(9, 2);
    d->process->csi_rs_ports[1] = 8;
    ASSERT_REFUSED(d, "csi-RS-Ports", "only eMIMO-Type beamformed");
    d->process->emimo_type = LTECSI_EMIMO_CLASS_B;
    ASSERT_ACCEPTED(d);
    d->process->csi_rs_ports[3] = 1;
    ASSERT_REFUSED(d, "csi-RS-Ports", "entry 2 is 0");
    d->process->csi_rs_ports[2] = 4;
    ASSERT_REFUSED(d, "csi-RS-Ports", "every resource has one port, or none");
    draft_use_class_b(d->process, 8, 1);
    ASSERT_ACCEPTED(d);
    d->process->alternative_codebook_beamformed = true;
    ASSERT_REFUSED(d, "eMIMO-Type.beamformed.alternativeCodebookEnabledBeamformed",
                   "one CSI-RS resource");
}
END_TEST

START_TEST(the_4_port_dual_codebook_needs_a_4_port_resource)
{
    const char *key = "alternativeCodebookEnabledFor4TX";
    draft *d = draft_start(4, 4);
    d->process->alternative_codebook_4tx = true;
    ASSERT_REFUSED(d, key, "4 ports in TM8");
    d->pcell->transmission_mode = 8;
    ASSERT_REFUSED(d, key, "needs pmi-RI-Report");
    d->process->pmi_ri_report = true;
    ASSERT_ACCEPTED(d);
    d->pcell->transmission_mode = 9;
    draft_use_class_b(d->process, 2, 8);
    ASSERT_REFUSED(d, key, "4 ports in TM8");
    d->process->csi_rs_ports[1] = 4;
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(a_class_a_refusal_names_the_first_wrong_field_and_its_choices)
{
    draft *d = draft_start(9, 8);
    draft_use_class_a(d->process, (ltecsi_panel){1, 8, 8, 4, 1});
    ASSERT_REFUSED(d, "eMIMO-Type.nonPrecoded.codebookConfigN1", "allows 2, 3, 4");
    d->process->panel = (ltecsi_panel){2, 1, 4, 4, 1};
    ASSERT_REFUSED(d, "eMIMO-Type.nonPrecoded.codebookConfigN2", "allows 2, 3");
    d->process->panel = (ltecsi_panel){2, 4, 4, 4, 1};
    ASSERT_REFUSED(d, "eMIMO-Type.nonPrecoded.codebookOverSamplingRateConfig-O1", "allows 8 (");
    d->process->panel = (ltecsi_panel){4, 2, 8, 8, 1};
    ASSERT_REFUSED(d, "eMIMO-Type.nonPrecoded.codebookOverSamplingRateConfig-O2", "allows 4 (");
    d->process->panel = (ltecsi_panel){8, 1, 4, 0, 2};
    ASSERT_REFUSED(d, "eMIMO-Type.nonPrecoded.codebookConfig", "allows 1 or 4");
    d->process->panel.config = 4;
    d->process->csi_rs_ports[0] = 8;
    ASSERT_REFUSED(d, "csi-RS-Ports", "2 N1 N2 = 16");
    d->process->csi_rs_ports[0] = 16;
    ASSERT_ACCEPTED(d);
}
END_TEST

static void assert_only_length(draft *d, ltecsi_bits *bitmap, uint32_t length, const char *key)
{
    *bitmap = draft_bits(d, "1", length - 1);
    ASSERT_REFUSED(d, key, "Table 7.2-1");
    *bitmap = draft_bits(d, "1", length + 1);
    ASSERT_REFUSED(d, key, "Table 7.2-1");
    *bitmap = draft_bits(d, "1", length);
    ASSERT_ACCEPTED(d);
}

START_TEST(a_restriction_has_the_length_of_table_7_2_1b)
{
    /* Transmission mode, ports, alternative codebook, bits. */
    static const uint8_t rows[][4] = {
        {3, 2, 0, 2},  {3, 4, 0, 4}, {4, 2, 0, 6},  {4, 4, 0, 64}, {5, 2, 0, 4},
        {5, 4, 0, 16}, {6, 2, 0, 4}, {6, 4, 0, 16}, {8, 2, 0, 6},  {8, 4, 0, 32},
        {8, 4, 1, 64}, {9, 2, 0, 6}, {9, 4, 0, 64}, {9, 4, 1, 96}, {9, 8, 0, 109},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        draft *d = draft_start(rows[i][0], rows[i][1]);
        d->process->pmi_ri_report = rows[i][0] >= 8;
        d->process->alternative_codebook_4tx = rows[i][2];
        assert_only_length(d, &d->process->restriction[0], rows[i][3], "codebookSubsetRestriction");
    }
}
END_TEST

START_TEST(emimo_restrictions_have_the_lengths_of_tables_7_2_1d_to_1f)
{
    draft *d = draft_start(9, 8);
    draft_use_class_a(d->process, (ltecsi_panel){2, 3, 8, 4, 1});
    assert_only_length(d, &d->process->restriction1, 200, "codebookSubsetRestriction1");
    assert_only_length(d, &d->process->restriction2, 12, "codebookSubsetRestriction2");

    d = draft_start(9, 8);
    draft_use_class_a(d->process, (ltecsi_panel){8, 1, 4, 8, 4});
    assert_only_length(d, &d->process->restriction1, 40, "codebookSubsetRestriction1");
    assert_only_length(d, &d->process->restriction2, 56, "codebookSubsetRestriction2");

    static const uint8_t class_b[][2] = {{2, 6}, {4, 22}, {8, 60}};
    for (size_t i = 0; i < COUNT_OF(class_b); i++) {
        d = draft_start(9, 8);
        draft_use_class_b(d->process, 1, class_b[i][0]);
        d->process->alternative_codebook_beamformed = true;
        assert_only_length(d, &d->process->restriction3, class_b[i][1],
                           "codebookSubsetRestriction3");
    }

    d = draft_start(9, 8);
    draft_use_class_b(d->process, 2, 8);
    d->process->csi_rs_ports[1] = 2;
    assert_only_length(d, &d->process->restriction[0], 109, "codebookSubsetRestriction[0]");
    assert_only_length(d, &d->process->restriction[1], 6, "codebookSubsetRestriction[1]");
    d->process->restriction[2] = d->process->restriction[1];
    ASSERT_REFUSED(d, "codebookSubsetRestriction[2]", "has no CSI-RS resource");
}
END_TEST

START_TEST(a_restriction_must_belong_to_the_codebook)
{
    draft *d = draft_start(2, 2);
    d->process->restriction[0] = draft_bits(d, "1", 6);
    ASSERT_REFUSED(d, "codebookSubsetRestriction", "not TM2");

    d = draft_start(9, 2);
    d->process->restriction3 = draft_bits(d, "1", 6);
    ASSERT_REFUSED(d, "codebookSubsetRestriction3", "alternativeCodebookEnabledBeamformed");
    d->process->restriction2 = draft_bits(d, "1", 12);
    ASSERT_REFUSED(d, "codebookSubsetRestriction2", "nonPrecoded");
    draft_use_class_a(d->process, (ltecsi_panel){2, 2, 4, 4, 1});
    d->process->restriction[0] = draft_bits(d, "1", 109);
    ASSERT_REFUSED(d, "codebookSubsetRestriction", "takes codebookSubsetRestriction1 and 2");
}
END_TEST

START_TEST(a_restriction_must_leave_a_rank_that_the_ue_has)
{
    draft *d = draft_start(3, 4);
    d->process->restriction[0] = draft_bits(d, "1100", 4);
    ASSERT_REFUSED(d, "codebookSubsetRestriction", "a rank up to 2");
    d->ue.category = 5;
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(the_second_set_has_its_own_restriction_only_in_tm10)
{
    draft *d = draft_start(10, 2);
    d->process->restriction_set2[0] = draft_bits(d, "1", 6);
    ASSERT_REFUSED(d, "csi-Processes[0].codebookSubsetRestriction-Set2", "csi-SubframePattern");
    d->process->subframe_sets.set1 = draft_bits(d, "10", 40);
    d->process->subframe_sets.set2 = draft_bits(d, "01", 40);
    assert_only_length(d, &d->process->restriction_set2[0], 6,
                       "csi-Processes[0].codebookSubsetRestriction-Set2");
    d->pcell->transmission_mode = 9;
    d->pcell->n_processes = 0;
    ASSERT_REFUSED(d, "codebookSubsetRestriction-Set2", "only for TM10");
}
END_TEST

static const char reference_key[] = "csi-Processes[1].ri-Ref-CSI-ProcessId";

/* Process 2 takes its RI from process 1. */
static ltecsi_process_config *add_follower(draft *d)
{
    ltecsi_process_config *follower = draft_add_process(d->pcell);
    follower->ri_reference_id = 1;
    ASSERT_ACCEPTED(d);
    return follower;
}

START_TEST(an_ri_reference_is_another_process_that_chooses_its_own_ri)
{
    draft *d = draft_start(9, 4);
    d->process->ri_reference_id = 1;
    ASSERT_REFUSED(d, "ri-Ref-CSI-ProcessId", "only for TM10");

    d = draft_start(10, 4);
    ltecsi_process_config *follower = add_follower(d);
    follower->ri_reference_id = 2;
    ASSERT_REFUSED(d, reference_key, "not the id of another process");
    follower->ri_reference_id = 3;
    ASSERT_REFUSED(d, reference_key, "not the id of another process");
    draft_add_process(d->pcell)->ri_reference_id = 1;
    ASSERT_REFUSED(d, reference_key, "has an RI reference itself");
    follower->ri_reference_id = 1;
    follower->pmi_ri_report = false;
    ASSERT_REFUSED(d, reference_key, "must report an RI");
}
END_TEST

START_TEST(an_ri_reference_has_the_same_modes)
{
    draft *d = draft_start(10, 8);
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    d->indices[0].cqi_pmi = INDEX(8);
    ltecsi_process_config *follower = add_follower(d);
    follower->periodic.submode = 2;
    ASSERT_REFUSED(d, reference_key, "periodic mode and submode");
    follower->periodic.format = LTECSI_SUBBAND_CQI;
    follower->periodic.k = 1;
    ASSERT_REFUSED(d, reference_key, "periodic mode and submode");
    follower->periodic.indices[0].cqi_pmi.present = false;
    ASSERT_ACCEPTED(d);
    follower->aperiodic_mode = LTECSI_APERIODIC_RM12;
    ASSERT_REFUSED(d, reference_key, "aperiodic mode");
}
END_TEST

START_TEST(an_ri_reference_has_the_same_ports_and_ranks)
{
    draft *d = draft_start(10, 2);
    ltecsi_process_config *follower = add_follower(d);
    follower->restriction[0] = draft_bits(d, "010001", 6);
    ASSERT_ACCEPTED(d);
    draft_use_class_b(follower, 2, 2);
    follower->restriction[1] = draft_bits(d, "001111", 6);
    ASSERT_REFUSED(d, reference_key, "ranks");
    follower->restriction[1] = (ltecsi_bits){0};
    follower->csi_rs_ports[1] = 4;
    ASSERT_REFUSED(d, reference_key, "number of ports");

    d = draft_start(10, 2);
    follower = add_follower(d);
    follower->subframe_sets.set1 = draft_bits(d, "10", 40);
    follower->subframe_sets.set2 = draft_bits(d, "01", 40);
    follower->restriction_set2[0] = draft_bits(d, "001111", 6);
    ASSERT_REFUSED(d, reference_key, "ranks");
    d->process->subframe_sets = follower->subframe_sets;
    d->process->restriction_set2[0] = draft_bits(d, "000001", 6);
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(the_advanced_codebook_and_semi_open_loop_need_their_ports_and_modes)
{
    draft *d = draft_start(9, 2);
    d->process->advanced_codebook = true;
    ASSERT_REFUSED(d, "advancedCodebookEnabled", "4 ports or more");
    draft_use_class_b(d->process, 1, 4);
    ASSERT_REFUSED(d, "advancedCodebookEnabled", "beamformed");
    draft_use_class_a(d->process, (ltecsi_panel){2, 2, 4, 4, 1});
    d->process->restriction4 = draft_bits(d, "1", 16);
    ASSERT_ACCEPTED(d);
    d->process->restriction1 = draft_bits(d, "1", 72);
    ASSERT_REFUSED(d, "codebookSubsetRestriction4", "give only one");
    d->process->advanced_codebook = false;
    ASSERT_REFUSED(d, "codebookSubsetRestriction4", "needs advancedCodebookEnabled");

    d = draft_start(10, 8);
    d->process->semi_open_loop = true;
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM12;
    ASSERT_REFUSED(d, "csi-Processes[0].cqi-ReportModeAperiodic", "rm11 or rm31");
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    ASSERT_ACCEPTED(d);
    draft_add_process(d->pcell)->semi_open_loop = false;
    ASSERT_REFUSED(d, "csi-Processes[1].semiOpenLoop", "all processes");
    d = draft_start(4, 2);
    d->process->semi_open_loop = true;
    ASSERT_REFUSED(d, "semiOpenLoop", "TM9 or TM10");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_advanced_codebook_and_semi_open_loop_need_their_ports_and_modes);
    tcase_add_test(tests, csi_rs_and_emimo_are_for_tm9_and_tm10);
    tcase_add_test(tests, pmi_ri_report_needs_tm8_to_tm10_and_something_to_measure);
    tcase_add_test(tests, a_resource_has_1_2_4_or_8_ports_and_a_power_ratio);
    tcase_add_test(tests, only_class_b_has_several_resources);
    tcase_add_test(tests, the_4_port_dual_codebook_needs_a_4_port_resource);
    tcase_add_test(tests, a_class_a_refusal_names_the_first_wrong_field_and_its_choices);
    tcase_add_test(tests, a_restriction_has_the_length_of_table_7_2_1b);
    tcase_add_test(tests, emimo_restrictions_have_the_lengths_of_tables_7_2_1d_to_1f);
    tcase_add_test(tests, a_restriction_must_belong_to_the_codebook);
    tcase_add_test(tests, a_restriction_must_leave_a_rank_that_the_ue_has);
    tcase_add_test(tests, the_second_set_has_its_own_restriction_only_in_tm10);
    tcase_add_test(tests, an_ri_reference_is_another_process_that_chooses_its_own_ri);
    tcase_add_test(tests, an_ri_reference_has_the_same_modes);
    tcase_add_test(tests, an_ri_reference_has_the_same_ports_and_ranks);
}
