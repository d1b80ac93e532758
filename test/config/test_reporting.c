/* What is refused in periodic and aperiodic reporting and in subframe sets. */
#include <string.h>

#include "config/draft.h"

#define PERIODIC(key) "cqi-ReportPeriodic." key
#define FORMAT PERIODIC("cqi-FormatIndicatorPeriodic")

static void use_release_10_sets(draft *d, ltecsi_process_config *process, uint32_t length)
{
    process->subframe_sets.set1 = draft_bits(d, "10", length);
    process->subframe_sets.set2 = draft_bits(d, "01", length);
}

START_TEST(reserved_cqi_indices_are_refused)
{
    draft *d = draft_start(4, 2);
    for (uint32_t index = 0; index <= 1024; index++) {
        d->indices[0].cqi_pmi = INDEX(index);
        d->cell->duplex = LTECSI_FDD;
        if (index == 317 || index >= 602) {
            ASSERT_REFUSED(d, PERIODIC("cqi-pmi-ConfigIndex"), "Table 7.2.2-1A");
        } else {
            ASSERT_ACCEPTED(d);
        }
        d->cell->duplex = LTECSI_TDD;
        if (index >= 376) {
            ASSERT_REFUSED(d, PERIODIC("cqi-pmi-ConfigIndex"), "Table 7.2.2-1C");
        } else {
            ASSERT_ACCEPTED(d);
        }
    }
}
END_TEST

START_TEST(the_pcell_decides_the_table_and_periods_of_an_scell)
{
    const char *key = "sCells[0]." PERIODIC("cqi-pmi-ConfigIndex");
    draft *d = draft_start(4, 2);
    ltecsi_periodic_indices *indices = draft_add_scell(d, 4, 2)->processes[0].periodic.indices;
    draft_use_tdd(&d->cells[1], 5);
    indices->cqi_pmi = INDEX(419);
    ASSERT_ACCEPTED(d);
    d->cells[1].duplex = LTECSI_FDD;
    draft_use_tdd(d->cell, 2);
    ASSERT_REFUSED(d, key, "a TDD PCell has 0 to 375");
    indices->cqi_pmi = INDEX(0);
    ASSERT_REFUSED(d, key, "0, 1, 3, 4 or 6, not 2");
    draft_use_tdd(d->cell, 3);
    ASSERT_ACCEPTED(d);
    indices->cqi_pmi = INDEX(3);
    ASSERT_REFUSED(d, key, "0, 1, 2 or 6, not 3");
}
END_TEST

START_TEST(the_ri_offset_is_less_than_the_cqi_period)
{
    draft *d = draft_start(4, 2);
    d->indices[0].ri = INDEX(170);
    ASSERT_REFUSED(d, PERIODIC("ri-ConfigIndex"), "needs cqi-pmi-ConfigIndex");
    d->indices[0].cqi_pmi = INDEX(8);
    ASSERT_ACCEPTED(d);
    d->indices[0].ri = INDEX(171);
    ASSERT_REFUSED(d, PERIODIC("ri-ConfigIndex"), "period of 10: 161 to 170");
    d->indices[0].ri = INDEX(966);
    ASSERT_REFUSED(d, PERIODIC("ri-ConfigIndex"), "0 to 965");
}
END_TEST

START_TEST(the_cri_index_follows_the_ports_of_the_resources)
{
    draft *d = draft_start(9, 2);
    d->indices[0] = (ltecsi_periodic_indices){.cqi_pmi = INDEX(8), .cri = INDEX(7)};
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex"), "several CSI-RS resources");
    draft_use_class_b(d->process, 2, 2);
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex"), "needs ri-ConfigIndex");
    d->indices[0].ri = INDEX(162);
    ASSERT_ACCEPTED(d);
    d->indices[0].cri = INDEX(8);
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex"), "Table 7.2.2-1J");
    draft_use_class_b(d->process, 2, 1);
    d->indices[0].cri = INDEX(965);
    ASSERT_ACCEPTED(d);
    d->indices[0].cri = INDEX(966);
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex"), "Table 7.2.2-1K");
}
END_TEST

START_TEST(the_second_indices_need_sets_and_their_first_twins)
{
    draft *d = draft_start(9, 2);
    draft_use_class_b(d->process, 2, 2);
    d->indices[1] = (ltecsi_periodic_indices){INDEX(317), INDEX(966), INDEX(8)};
    ASSERT_REFUSED(d, PERIODIC("cqi-pmi-ConfigIndex2"), "needs csi-SubframePatternConfig");
    use_release_10_sets(d, d->process, 40);
    ASSERT_REFUSED(d, PERIODIC("cqi-pmi-ConfigIndex2"), "needs cqi-pmi-ConfigIndex ");
    d->indices[0].cqi_pmi = INDEX(8);
    ASSERT_REFUSED(d, PERIODIC("ri-ConfigIndex2"), "needs ri-ConfigIndex ");
    d->indices[0].ri = INDEX(162);
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex2"), "needs cri-ConfigIndex ");
    d->indices[0].cri = INDEX(0);
    ASSERT_REFUSED(d, PERIODIC("cqi-pmi-ConfigIndex2"), "reserved");
    d->indices[1].cqi_pmi = INDEX(9);
    ASSERT_REFUSED(d, PERIODIC("ri-ConfigIndex2"), "reserved");
    d->indices[1].ri = INDEX(162);
    ASSERT_REFUSED(d, PERIODIC("cri-ConfigIndex2"), "reserved");
    d->indices[1].cri = INDEX(1);
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(six_prbs_have_no_subbands_and_no_aperiodic_reports)
{
    draft *d = draft_start(2, 2);
    d->cell->n_prbs = 6;
    d->indices[0].cqi_pmi = INDEX(8);
    ASSERT_ACCEPTED(d);
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM10;
    ASSERT_REFUSED(d, "cqi-ReportModeAperiodic", "6 PRBs");
    d->process->periodic.format = LTECSI_SUBBAND_CQI;
    d->process->periodic.k = 1;
    ASSERT_REFUSED(d, FORMAT, "must be widebandCQI on a cell of 6 PRBs");
    d->cell->n_prbs = 15;
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(the_parameters_of_a_periodic_mode_have_their_ranges)
{
    draft *d = draft_start(9, 8);
    ltecsi_periodic_config *periodic = &d->process->periodic;
    *periodic = (ltecsi_periodic_config){.format = 2};
    ASSERT_REFUSED(d, FORMAT, "widebandCQI or subbandCQI");
    *periodic = (ltecsi_periodic_config){.submode = 3};
    ASSERT_REFUSED(d, FORMAT ".widebandCQI.csi-ReportMode", "submode1 or submode2");
    *periodic = (ltecsi_periodic_config){.format = LTECSI_SUBBAND_CQI};
    ASSERT_REFUSED(d, FORMAT ".subbandCQI.k", "1 to 4");
    periodic->k = 5;
    ASSERT_REFUSED(d, FORMAT ".subbandCQI.k", "1 to 4");
    *periodic = (ltecsi_periodic_config){.periodicity_factor_wb = 1};
    ASSERT_REFUSED(d, PERIODIC("periodicityFactorWB"), "needs eMIMO-Type nonPrecoded");
    draft_use_class_a(d->process, (ltecsi_panel){2, 2, 4, 4, 1});
    ASSERT_REFUSED(d, PERIODIC("periodicityFactorWB"), "2 or 4");
    periodic->periodicity_factor_wb = 4;
    ASSERT_ACCEPTED(d);
    d->pcell->pucch_resource = 1186;
    ASSERT_REFUSED(d, PERIODIC("cqi-PUCCH-ResourceIndex"), "0 to 1185");
}
END_TEST

static void assert_only_modes(draft *d, const char *allowed)
{
    static const char *const names[] = {"",    "1-0", "1-1", "1-2", "2-0",
                                        "2-2", "3-0", "3-1", "3-2", "none"};
    for (uint32_t mode = LTECSI_APERIODIC_RM10; mode < COUNT_OF(names); mode++) {
        d->process->aperiodic_mode = mode;
        if (strstr(allowed, names[mode]) != NULL) {
            ASSERT_ACCEPTED(d);
        } else {
            ASSERT_REFUSED(d, "cqi-ReportModeAperiodic", "TS 36.213 7.2.1");
        }
    }
}

START_TEST(each_transmission_mode_has_the_aperiodic_modes_of_7_2_1)
{
    const char *without_pmi = "2-0 3-0 1-0";
    const char *with_pmi = "1-2 2-2 3-1 3-2 1-1";
    assert_only_modes(draft_start(1, 1), without_pmi);
    assert_only_modes(draft_start(2, 2), without_pmi);
    assert_only_modes(draft_start(3, 2), without_pmi);
    assert_only_modes(draft_start(4, 2), with_pmi);
    assert_only_modes(draft_start(5, 2), "3-1 1-1");
    assert_only_modes(draft_start(6, 2), with_pmi);
    assert_only_modes(draft_start(7, 2), without_pmi);
    assert_only_modes(draft_start(9, 1), without_pmi);

    draft *d = draft_start(8, 2);
    assert_only_modes(d, without_pmi);
    d->process->pmi_ri_report = true;
    assert_only_modes(d, with_pmi);

    d = draft_start(9, 4);
    assert_only_modes(d, with_pmi);
    d->process->pmi_ri_report = false;
    assert_only_modes(d, without_pmi);
    draft_use_class_b(d->process, 2, 4);
    assert_only_modes(d, without_pmi);
}
END_TEST

START_TEST(a_process_has_triggers_only_in_tm10_and_with_a_mode)
{
    draft *d = draft_start(9, 4);
    d->process->triggers = LTECSI_TRIGGER(2);
    ASSERT_REFUSED(d, "trigger10", "only for TM10");

    d = draft_start(10, 4);
    d->process->triggers_3bit = LTECSI_TRIGGER(6);
    ASSERT_REFUSED(d, "csi-Processes[0].trigger110", "needs cqi-ReportModeAperiodic");
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    ASSERT_ACCEPTED(d);
    d->process->triggers = LTECSI_TRIGGER(4);
    ASSERT_REFUSED(d, "csi-Processes[0].trigger01", "outside 1 to 3");
    d->process->triggers = LTECSI_TRIGGER(0);
    ASSERT_REFUSED(d, "csi-Processes[0].trigger01", "outside 1 to 3");
}
END_TEST

START_TEST(a_request_triggers_one_release_12_set_of_a_process)
{
    draft *d = draft_start(10, 4);
    draft_use_tdd(d->cell, 1);
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    d->process->second_set_triggers = LTECSI_TRIGGER(3);
    ASSERT_REFUSED(d, "csi-Processes[0].cqi-ReportAperiodicProc2", "needs csi-MeasSubframeSets");
    d->process->subframe_sets.sets = draft_bits(d, "01", 10);
    d->process->triggers = LTECSI_TRIGGER(2);
    ASSERT_ACCEPTED(d);
    d->process->triggers = LTECSI_TRIGGER(3);
    ASSERT_REFUSED(d, "csi-Processes[0].cqi-ReportAperiodicProc2.trigger11", "only once");

    d = draft_start(4, 2);
    d->pcell->trigger_second_set = true;
    ASSERT_REFUSED(d, "trigger-SubframeSetIndicator", "csi-MeasSubframeSets");
}
END_TEST

START_TEST(trigger_bitmaps_have_8_or_32_bits_and_name_cells_in_tm1_to_tm9)
{
    draft *d = draft_start(4, 2);
    draft_add_scell(d, 10, 2);
    d->ue.triggers[1] = draft_bits(d, "10", 9);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger.trigger2", "needs 8");
    d->ue.triggers[1] = draft_bits(d, "10111110", 8);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger.trigger2", "names 6 cells");
    d->ue.triggers[1] = draft_bits(d, "11000000", 8);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger.trigger2", "names serving cell 1");
    d->ue.triggers[1] = draft_bits(d, "10111100", 8);
    ASSERT_ACCEPTED(d);
    d->ue.set_indicators_3bit[5] = draft_bits(d, "0", 8);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger-v1310.trigger6-SubframeSetIndicator", "needs 32");
    d->ue.triggers_3bit[5] = draft_bits(d, "10", 8);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger-v1310.trigger6", "needs 32");
}
END_TEST

static void trigger_four_processes(ltecsi_serving_cell_config *serving, uint32_t triggers,
                                   uint32_t triggers_3bit)
{
    serving->processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    serving->processes[0].triggers = triggers;
    serving->processes[0].triggers_3bit = triggers_3bit;
    while (serving->n_processes < 4) {
        draft_add_process(serving);
    }
}

START_TEST(a_2_bit_request_triggers_five_processes_at_most)
{
    draft *d = draft_start(10, 2);
    trigger_four_processes(d->pcell, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(2), 0);
    draft_add_scell(d, 4, 2)->processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    draft_add_scell(d, 4, 2)->processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    d->ue.triggers[0] = draft_bits(d, "01100000", 8);
    ASSERT_REFUSED(d, "aperiodicCSI-Trigger.trigger1", "more than 5");
    d->ue.triggers[0] = draft_bits(d, "01000000", 8);
    ltecsi_serving_cell_config *last = draft_add_scell(d, 10, 2);
    trigger_four_processes(last, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(3), 0);
    ASSERT_ACCEPTED(d);
    last->processes[2].triggers |= LTECSI_TRIGGER(2);
    ASSERT_REFUSED(d, "sCells[2].csi-Processes[2].trigger10", "more than 5");
    draft_use_tdd(&d->cells[3], 1);
    last->processes[1].subframe_sets.sets = draft_bits(d, "01", 10);
    last->processes[1].second_set_triggers = LTECSI_TRIGGER(2);
    ASSERT_REFUSED(d, "sCells[2].csi-Processes[1].cqi-ReportAperiodicProc2.trigger10",
                   "more than 5");
}
END_TEST

START_TEST(a_3_bit_request_triggers_32_processes_at_most)
{
    draft *d = draft_start(10, 2);
    trigger_four_processes(d->pcell, 0, LTECSI_TRIGGER(7));
    for (int i = 0; i < 7; i++) {
        trigger_four_processes(draft_add_scell(d, 10, 2), 0, LTECSI_TRIGGER(7));
    }
    ASSERT_ACCEPTED(d);
    trigger_four_processes(draft_add_scell(d, 10, 2), 0, LTECSI_TRIGGER(7));
    ASSERT_REFUSED(d, "sCells[7].csi-Processes[0].trigger111", "more than 32");
}
END_TEST

START_TEST(release_10_patterns_are_as_long_as_the_frame_structure_says)
{
    static const uint8_t tdd_lengths[] = {70, 20, 20, 20, 20, 20, 60};
    const char *key = "csi-SubframePatternConfig.csi-MeasSubframeSet1";
    draft *d = draft_start(4, 2);
    use_release_10_sets(d, d->process, 20);
    ASSERT_REFUSED(d, key, "needs 40");
    for (uint32_t assignment = 0; assignment < COUNT_OF(tdd_lengths); assignment++) {
        draft_use_tdd(d->cell, assignment);
        use_release_10_sets(d, d->process, 40);
        ASSERT_REFUSED(d, key, "MeasSubframePattern");
        use_release_10_sets(d, d->process, tdd_lengths[assignment]);
        ASSERT_ACCEPTED(d);
    }
}
END_TEST

START_TEST(release_10_sets_are_a_disjoint_pair_on_the_pcell)
{
    const char *key = "csi-SubframePatternConfig.csi-MeasSubframeSet2";
    draft *d = draft_start(4, 2);
    d->process->subframe_sets.set1 = draft_bits(d, "10", 40);
    ASSERT_REFUSED(d, key, "is missing");
    d->process->subframe_sets.set2 = draft_bits(d, "01001000", 40);
    ASSERT_REFUSED(d, key, "shares subframe 4");
    d->process->subframe_sets.set2 = draft_bits(d, "01000000", 40);
    ASSERT_ACCEPTED(d);
    use_release_10_sets(d, &draft_add_scell(d, 4, 2)->processes[0], 40);
    ASSERT_REFUSED(d, "sCells[0].csi-SubframePatternConfig.csi-MeasSubframeSet1", "the PCell");
}
END_TEST

START_TEST(release_12_sets_are_ten_bits_on_a_tdd_cell)
{
    const char *key = "csi-SubframePatternConfig.csi-MeasSubframeSets";
    draft *d = draft_start(4, 2);
    d->process->subframe_sets.sets = draft_bits(d, "01", 20);
    ASSERT_REFUSED(d, key, "only for a TDD cell");
    draft_use_tdd(d->cell, 1);
    ASSERT_REFUSED(d, key, "needs 10");
    d->process->subframe_sets.sets.n_bits = 10;
    ASSERT_ACCEPTED(d);
    use_release_10_sets(d, d->process, 20);
    ASSERT_REFUSED(d, "csi-SubframePatternConfig", "either");
}
END_TEST

START_TEST(each_half_of_a_hybrid_has_its_own_keys)
{
    draft *d = draft_start(9, 8);
    ltecsi_hybrid_config *hybrid = &d->process->hybrid;
    hybrid->periodicity_offset[0] = INDEX(0);
    ASSERT_REFUSED(d, "eMIMO-Hybrid.eMIMO-Type2.csi-RS-Ports", "0 is not");
    hybrid->csi_rs_ports = 4;
    ASSERT_REFUSED(d, "eMIMO-Hybrid", "several resources");
    draft_use_class_b(d->process, 2, 8);
    d->indices[0] = (ltecsi_periodic_indices){INDEX(7), INDEX(0), INDEX(8)};
    ASSERT_REFUSED(d, "eMIMO-Hybrid.periodicityOffsetIndex", "nonPrecoded");
    hybrid->periodicity_offset[0].present = false;
    ASSERT_REFUSED(d, "cqi-ReportPeriodic.cri-ConfigIndex", "0 to 7 beside an RI");
    d->indices[0].ri.present = false;
    d->process->restriction[1] = hybrid->restriction = draft_bits(d, "1", 109);
    ASSERT_REFUSED(d, "eMIMO-Hybrid.eMIMO-Type2.codebookSubsetRestriction", "needs 64");
    hybrid->restriction = draft_bits(d, "1", 64);
    const ue_profile *ue = draft_profile(d);
    ck_assert(ue->n_processes == 1 && ue->n_companions == 1);
    ck_assert(ue->processes[0].n_resources == 1 && ue->processes[1].n_resources == 2);
}
END_TEST

START_TEST(short_ttis_have_their_own_table_and_restriction)
{
    draft *d = draft_start(4, 2);
    ltecsi_short_tti_config *config = &d->pcell->short_tti;
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    config->alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    ASSERT_REFUSED(d, "shortTTI.ul-STTI-Length", "must be slot");
    config->length = LTECSI_SHORT_TTI_SUBSLOT;
    config->restriction = draft_bits(d, "1", 4);
    ASSERT_REFUSED(d, "shortTTI.codebookSubsetRestriction", "needs 6");
    config->restriction = draft_bits(d, "001111", 6);
    const process_profile *both = draft_profile(d)->processes;
    ck_assert(both[0].sets[0].cqi_table == 1 && both[0].resources[0].allowed_ranks[0] == 3);
    ck_assert(both[1].sets[0].cqi_table == 2 && both[1].resources[0].allowed_ranks[0] == 1);
    draft_use_tdd(d->cell, 1);
    ASSERT_REFUSED(d, "shortTTI.ul-STTI-Length", "in FDD subslot");
}
END_TEST

START_TEST(activated_resources_set_the_request_and_its_width)
{
    draft *d = draft_start(10, 2);
    ltecsi_activation_config *activation = &d->process->activation;
    *activation = (ltecsi_activation_config){LTECSI_CSI_RS_APERIODIC, 4, 0};
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM11;
    ASSERT_REFUSED(d, "csi-Processes[0].csi-RS-NZP-Activation", "beamformed");
    draft_use_class_b(d->process, 3, 2);
    ASSERT_REFUSED(d, "csi-Processes[0].csi-RS-NZP-Activation.activatedResources", "1 to 3");
    *activation = (ltecsi_activation_config){LTECSI_CSI_RS_APERIODIC, 2, 1 << 2};
    ASSERT_REFUSED(d, "csi-Processes[0].csi-RS-NZP-Activation.active", "must be 2");
    activation->active = 0;
    ASSERT_REFUSED(d, "csi-Processes[0].resourceRequests", "needs 2 list");
    d->process->resource_requests[0] = LTECSI_TRIGGER(1);
    d->process->resource_requests[1] = LTECSI_TRIGGER(8);
    ASSERT_REFUSED(d, "csi-Processes[0].resourceRequests", "1 to 7");
    for (uint32_t n_scells = 1; n_scells <= 5; n_scells++) {
        draft_add_scell(d, 2, 2);
        ck_assert_uint_eq(draft_profile(d)->serving[0].dci.csi_request_bits, n_scells < 5 ? 4 : 5);
    }
    d->indices[0].cqi_pmi = INDEX(7);
    ASSERT_REFUSED(d, "csi-Processes[0].cqi-ReportPeriodic", "only with a CSI request");
}
END_TEST

START_TEST(resource_requests_name_sets_and_at_most_32_processes)
{
    draft *d = draft_start(10, 2);
    draft_use_class_b(d->process, 2, 2);
    d->process->activation = (ltecsi_activation_config){LTECSI_CSI_RS_MULTI_SHOT, 2, 0};
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM11;
    d->process->csi_rs_ports[1] = 4;
    ASSERT_REFUSED(d, "csi-Processes[0].csi-RS-Ports", "same ports");
    d->process->activation.mode = LTECSI_CSI_RS_APERIODIC;
    d->process->resource_requests[0] = LTECSI_TRIGGER(1);
    d->process->resource_requests[1] = LTECSI_TRIGGER(2);
    ASSERT_ACCEPTED(d);
    d->process->second_set_requests = LTECSI_TRIGGER(2);
    ASSERT_REFUSED(d, "csi-Processes[0].secondSetRequests", "csi-MeasSubframeSets");
    d->process->second_set_requests = 0;
    for (uint32_t n = 0; n < 8; n++) {
        ltecsi_serving_cell_config *scell = draft_add_scell(d, 10, 2);
        scell->n_processes = LTECSI_MAX_PROCESSES;
        for (uint32_t p = 0; p < LTECSI_MAX_PROCESSES; p++) {
            scell->processes[p] = *d->process;
            scell->processes[p].id = p + 1;
        }
    }
    ASSERT_REFUSED(d, "sCells[7].csi-Processes[3].resourceRequests", "more than 32");
}
END_TEST

START_TEST(a_ce_ue_has_few_modes_and_whole_narrowbands)
{
    draft *d = draft_start(4, 2);
    d->ue.ce.csi_repetitions = 3;
    ASSERT_REFUSED(d, "ce-Mode", "must be");
    d->ue.ce.mode = LTECSI_CE_MODE_A;
    ASSERT_REFUSED(d, "csi-NumRepetitionCE", "3 is not");
    d->ue.ce = (ltecsi_ce_config){LTECSI_CE_MODE_A, 4, .narrowbands = 1 << 8};
    ASSERT_REFUSED(d, "mpdcch_narrowbands", "0 to 7");
    d->ue.ce.narrowbands = 0x81;
    ASSERT_REFUSED(d, "transmissionMode", "not TM4");
    d->pcell->transmission_mode = 9;
    ASSERT_ACCEPTED(d);
    d->process->csi_rs_ports[0] = 2;
    ASSERT_REFUSED(d, "csi-RS-Ports", "measures on the CRS");
    d->ue.ce.pucch_format2_repetitions = 16;
    ASSERT_REFUSED(d, "pucch-NumRepetitionCE-format2", "1, 2, 4 or 8");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, activated_resources_set_the_request_and_its_width);
    tcase_add_test(tests, resource_requests_name_sets_and_at_most_32_processes);
    tcase_add_test(tests, a_ce_ue_has_few_modes_and_whole_narrowbands);
    tcase_add_test(tests, each_half_of_a_hybrid_has_its_own_keys);
    tcase_add_test(tests, short_ttis_have_their_own_table_and_restriction);
    tcase_add_test(tests, reserved_cqi_indices_are_refused);
    tcase_add_test(tests, the_pcell_decides_the_table_and_periods_of_an_scell);
    tcase_add_test(tests, the_ri_offset_is_less_than_the_cqi_period);
    tcase_add_test(tests, the_cri_index_follows_the_ports_of_the_resources);
    tcase_add_test(tests, the_second_indices_need_sets_and_their_first_twins);
    tcase_add_test(tests, six_prbs_have_no_subbands_and_no_aperiodic_reports);
    tcase_add_test(tests, the_parameters_of_a_periodic_mode_have_their_ranges);
    tcase_add_test(tests, each_transmission_mode_has_the_aperiodic_modes_of_7_2_1);
    tcase_add_test(tests, a_process_has_triggers_only_in_tm10_and_with_a_mode);
    tcase_add_test(tests, a_request_triggers_one_release_12_set_of_a_process);
    tcase_add_test(tests, trigger_bitmaps_have_8_or_32_bits_and_name_cells_in_tm1_to_tm9);
    tcase_add_test(tests, a_2_bit_request_triggers_five_processes_at_most);
    tcase_add_test(tests, a_3_bit_request_triggers_32_processes_at_most);
    tcase_add_test(tests, release_10_patterns_are_as_long_as_the_frame_structure_says);
    tcase_add_test(tests, release_10_sets_are_a_disjoint_pair_on_the_pcell);
    tcase_add_test(tests, release_12_sets_are_ten_bits_on_a_tdd_cell);
}
