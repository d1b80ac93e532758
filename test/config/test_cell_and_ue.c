/* What is refused in a cell, a UE as a whole, and a serving cell. */
#include <string.h>

#include "config/draft.h"

static void assert_cell_refused(ltecsi_cell_config cell, const char *field)
{
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_cell_config_check(&cell, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, field);
    ck_assert_ptr_nonnull(strstr(error.reason, "(TS 36."));
}

#define CELL(...) ((ltecsi_cell_config){.n_prbs = 50, .crs_ports = 2, __VA_ARGS__})

START_TEST(a_cell_has_one_of_six_bandwidths_and_three_port_counts)
{
    uint32_t n_accepted = 0;
    uint32_t prbs_accepted = 0;
    for (uint32_t n_prbs = 0; n_prbs < 256; n_prbs++) {
        for (uint32_t ports = 0; ports <= 8; ports++) {
            const ltecsi_cell_config cell = {.n_prbs = n_prbs, .crs_ports = ports};
            if (ltecsi_cell_config_check(&cell, NULL) == LTECSI_OK) {
                n_accepted++;
                prbs_accepted += n_prbs * ports;
            }
        }
    }
    ck_assert_uint_eq(n_accepted, 6 * 3);
    ck_assert_uint_eq(prbs_accepted, (6 + 15 + 25 + 50 + 75 + 100) * (1 + 2 + 4));
    assert_cell_refused((ltecsi_cell_config){.n_prbs = 20, .crs_ports = 2}, "dl-Bandwidth");
    assert_cell_refused((ltecsi_cell_config){.n_prbs = 25, .crs_ports = 3}, "antennaPortsCount");
}
END_TEST

START_TEST(the_other_fields_of_a_cell_have_their_ranges)
{
    assert_cell_refused(CELL(.phys_cell_id = 504), "physCellId");
    assert_cell_refused(CELL(.ul_prbs = 20), "ul-Bandwidth");
    assert_cell_refused(CELL(.ul_prbs = 25, .duplex = LTECSI_TDD), "ul-Bandwidth");
    assert_cell_refused(CELL(.phich_resource = 4), "phich-Config.phich-Resource");
    assert_cell_refused(CELL(.duplex = 2), "tdd-Config");
    assert_cell_refused(CELL(.duplex = LTECSI_TDD, .subframe_assignment = 7),
                        "tdd-Config.subframeAssignment");
    assert_cell_refused(CELL(.duplex = LTECSI_TDD, .special_subframe_pattern = 11),
                        "tdd-Config.specialSubframePatterns");
    assert_cell_refused(CELL(.duplex = LTECSI_TDD, .special_subframe_pattern = 8, .extended_cp = 1),
                        "tdd-Config.specialSubframePatterns");
    const ltecsi_cell_config last = CELL(.phys_cell_id = 503, .duplex = LTECSI_TDD,
                                         .subframe_assignment = 6, .special_subframe_pattern = 10);
    ck_assert_int_eq(ltecsi_cell_config_check(&last, NULL), LTECSI_OK);
}
END_TEST

START_TEST(missing_arguments_are_refused_and_success_clears_the_error)
{
    draft *d = draft_start(4, 2);
    ck_assert_int_eq(ltecsi_cell_config_check(NULL, &d->error), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_config_check(NULL, d->cells, 1, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_config_check(&d->ue, NULL, 1, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_ue_config_check(&d->ue, d->cells, 0, &d->error), LTECSI_ERR_ARGUMENT);
    ck_assert_str_ne(d->error.reason, "");
    ASSERT_ACCEPTED(d);
    ck_assert_str_eq(d->error.reason, "");

    d->process->restriction[0] = (ltecsi_bits){NULL, 6};
    ASSERT_REFUSED(d, "codebookSubsetRestriction", "NULL");
    d->ue.n_scells = 1;
    d->ue.scells = NULL;
    ASSERT_REFUSED(d, "sCells", "NULL");
}
END_TEST

START_TEST(a_ue_has_a_c_rnti_and_a_known_category)
{
    draft *d = draft_start(4, 2);
    d->ue.rnti = 0;
    ASSERT_REFUSED(d, "rnti", "1 to 65523");
    d->ue.rnti = 0xFFF4;
    ASSERT_REFUSED(d, "rnti", "1 to 65523");
    d->ue.rnti = 0xFFF3;
    d->ue.category = 13;
    ASSERT_REFUSED(d, "ue-Category", "1 to 12");
    d->ue.category = 12;
    d->ue.category_dl = 8;
    ASSERT_REFUSED(d, "ue-CategoryDL", "Table 4.1A-1");
    d->ue.category_dl = 16;
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(a_measurement_gap_starts_within_its_period)
{
    draft *d = draft_start(4, 2);
    d->ue.gaps = (ltecsi_measurement_gaps){20, 0};
    ASSERT_REFUSED(d, "measGapConfig", "gp0 has 40");
    d->ue.gaps = (ltecsi_measurement_gaps){40, 40};
    ASSERT_REFUSED(d, "measGapConfig.gp0", "0 to 39");
    d->ue.gaps = (ltecsi_measurement_gaps){80, 79};
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(multi_csi_has_the_sizes_and_rates_of_its_tables)
{
    draft *d = draft_start(4, 2);
    d->ue.multi_csi = (ltecsi_multi_csi_config){.format = 3};
    ASSERT_REFUSED(d, "multiCSI.format", "4 or 5");
    d->ue.multi_csi = (ltecsi_multi_csi_config){.format = 4};
    ASSERT_REFUSED(d, "multiCSI.numberOfPRB", "one or two resources");
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {1, 7}, 0};
    ASSERT_REFUSED(d, "multiCSI.numberOfPRB", "1 to 6 or 8");
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {9}, 0};
    ASSERT_REFUSED(d, "multiCSI.numberOfPRB", "1 to 6 or 8");
    d->ue.multi_csi = (ltecsi_multi_csi_config){5, {2}, 0};
    ASSERT_REFUSED(d, "multiCSI.numberOfPRB", "only for format 4");
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {8, 6}, 7};
    ASSERT_REFUSED(d, "multiCSI.maximumPayloadCoderate", "0 to 6");
    d->ue.multi_csi.max_code_rate = 6;
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(the_pucch_settings_must_suit_the_harq_ack_format)
{
    draft *d = draft_start(4, 2);
    ltecsi_pucch_config *pucch = &d->ue.pucch;
    pucch->harq_ack_format = 5;
    ASSERT_REFUSED(d, "pucch-Format", "format3, format4 or format5");
    *pucch = (ltecsi_pucch_config){.simultaneous_format3 = true};
    ASSERT_REFUSED(d, "simultaneousAckNackAndCQI-Format3", "needs pucch-Format");
    pucch->harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
    ASSERT_ACCEPTED(d);
    pucch->simultaneous_format45 = true;
    ASSERT_REFUSED(d, "simultaneousAckNackAndCQI-Format4-Format5", "needs pucch-Format");
    d->ue.multi_csi.format = 5;
    ASSERT_REFUSED(d, "pucch-Format", "must be format5");
    pucch->harq_ack_format = LTECSI_HARQ_ACK_DEFAULT;
    ASSERT_ACCEPTED(d);
    pucch->simultaneous_format3 = false;
    ASSERT_REFUSED(d, "simultaneousAckNackAndCQI-Format3", "must equal");

    d = draft_start(4, 2);
    d->ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_CHANNEL_SELECTION;
    draft_add_scell(d, 4, 2);
    ASSERT_ACCEPTED(d);
    draft_add_scell(d, 4, 2);
    ASSERT_REFUSED(d, "pucch-Format", "two cells at most");
}
END_TEST

START_TEST(each_serving_cell_has_its_own_index_and_carrier)
{
    draft *d = draft_start(4, 2);
    draft_add_scell(d, 4, 2);
    ltecsi_serving_cell_config *second = draft_add_scell(d, 4, 2);
    second->scell_index = 0;
    ASSERT_REFUSED(d, "sCells[1].sCellIndex", "1 to 31");
    second->scell_index = 32;
    ASSERT_REFUSED(d, "sCells[1].sCellIndex", "1 to 31");
    second->scell_index = 1;
    ASSERT_REFUSED(d, "sCells[1].sCellIndex", "taken");
    second->scell_index = 31;
    second->cell = 0;
    ASSERT_REFUSED(d, "sCells[1].cell", "serves this UE already");
    second->cell = DRAFT_CELLS;
    ASSERT_REFUSED(d, "sCells[1].cell", "the cells are 0 to 31");
    second->cell = 3;
    ASSERT_REFUSED(d, "cells[3].dl-Bandwidth", "0 is not");
    d->pcell->scell_index = 2;
    ASSERT_REFUSED(d, "sCellIndex", "only for an SCell");
}
END_TEST

START_TEST(a_ue_has_up_to_32_serving_cells)
{
    draft *d = draft_start(4, 2);
    for (int i = 0; i < 31; i++) {
        draft_add_scell(d, 4, 2);
    }
    ck_assert_uint_eq(draft_profile(d)->n_serving, 32);
    d->ue.n_scells = 32;
    ASSERT_REFUSED(d, "sCells", "31 is the most");
}
END_TEST

START_TEST(the_transmission_mode_must_suit_the_cell)
{
    ASSERT_REFUSED(draft_start(0, 2), "transmissionMode", "1 to 10");
    ASSERT_REFUSED(draft_start(11, 2), "transmissionMode", "1 to 10");
    for (uint32_t mode = 1; mode <= 10; mode++) {
        draft *d = draft_start(mode, 2);
        d->cell->crs_ports = 1;
        if (mode >= 2 && mode <= 6) {
            ASSERT_REFUSED(d, "transmissionMode", "needs 2 or 4 CRS ports");
        } else {
            ASSERT_ACCEPTED(d);
        }
    }
    draft *d = draft_start(8, 2);
    d->cell->extended_cp = true;
    ASSERT_REFUSED(d, "transmissionMode", "normal cyclic prefix");
}
END_TEST

START_TEST(max_layers_is_for_four_transmission_modes)
{
    static const char *const allowed[] = {[3] = "4", [4] = "4", [9] = "248", [10] = "248"};
    for (uint32_t mode = 1; mode <= 10; mode++) {
        for (uint32_t layers = 1; layers <= 9; layers++) {
            draft *d = draft_start(mode, 4);
            d->pcell->max_layers = layers;
            if (allowed[mode] != NULL && strchr(allowed[mode], (int)('0' + layers)) != NULL) {
                ASSERT_ACCEPTED(d);
            } else {
                ASSERT_REFUSED(d, "maxLayersMIMO", "TS 36.331 AntennaInfo");
            }
        }
    }
    draft *d = draft_start(9, 4);
    d->pcell->supported_layers = 3;
    ASSERT_REFUSED(d, "supportedMIMO-CapabilityDL", "2, 4 or 8");
}
END_TEST

START_TEST(the_second_cqi_table_names_a_set_only_where_there_are_sets)
{
    draft *d = draft_start(4, 2);
    d->pcell->alt_cqi_table = 4;
    ASSERT_REFUSED(d, "altCQI-Table", "must be allSubframes");
    d->pcell->alt_cqi_table = LTECSI_ALT_CQI_SET2;
    ASSERT_REFUSED(d, "altCQI-Table", "csi-MeasSubframeSet1");
    d->process->subframe_sets.set1 = draft_bits(d, "10", 40);
    d->process->subframe_sets.set2 = draft_bits(d, "01", 40);
    ASSERT_ACCEPTED(d);
    draft_use_tdd(d->cell, 1);
    d->process->subframe_sets = (ltecsi_subframe_sets){.sets = draft_bits(d, "01", 10)};
    ASSERT_ACCEPTED(d);
}
END_TEST

START_TEST(only_tm10_has_a_list_of_processes)
{
    draft *d = draft_start(9, 4);
    d->process->id = 2;
    ASSERT_REFUSED(d, "csi-ProcessId", "has id 1");
    d->pcell->n_processes = 1;
    ASSERT_REFUSED(d, "csi-Processes", "only for TM10");

    d = draft_start(10, 4);
    ltecsi_process_config *second = draft_add_process(d->pcell);
    second->id = 1;
    ASSERT_REFUSED(d, "csi-Processes[1].csi-ProcessId", "taken");
    second->id = 5;
    ASSERT_REFUSED(d, "csi-Processes[1].csi-ProcessId", "1 to 4");
    second->id = 0;
    ASSERT_REFUSED(d, "csi-Processes[1].csi-ProcessId", "1 to 4");
    d->pcell->n_processes = 5;
    ASSERT_REFUSED(d, "csi-Processes", "4 is the most");
    d->pcell->n_processes = 0;
    ck_assert_uint_eq(draft_profile(d)->n_processes, 0);
}
END_TEST

START_TEST(the_path_of_a_deep_field_is_whole)
{
    draft *d = draft_start(4, 2);
    draft_add_scell(d, 4, 2);
    ltecsi_process_config *process = draft_add_process(draft_add_scell(d, 10, 8));
    process->periodic =
        (ltecsi_periodic_config){.format = LTECSI_SUBBAND_CQI, .k = 1, .periodicity_factor = 8};
    ASSERT_REFUSED(d,
                   "sCells[1].csi-Processes[1].cqi-ReportPeriodic.cqi-FormatIndicatorPeriodic."
                   "subbandCQI.periodicityFactor",
                   "8 is not 2 or 4 (TS 36.331 CQI-ReportPeriodic)");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cell_has_one_of_six_bandwidths_and_three_port_counts);
    tcase_add_test(tests, the_other_fields_of_a_cell_have_their_ranges);
    tcase_add_test(tests, missing_arguments_are_refused_and_success_clears_the_error);
    tcase_add_test(tests, a_ue_has_a_c_rnti_and_a_known_category);
    tcase_add_test(tests, a_measurement_gap_starts_within_its_period);
    tcase_add_test(tests, multi_csi_has_the_sizes_and_rates_of_its_tables);
    tcase_add_test(tests, the_pucch_settings_must_suit_the_harq_ack_format);
    tcase_add_test(tests, each_serving_cell_has_its_own_index_and_carrier);
    tcase_add_test(tests, a_ue_has_up_to_32_serving_cells);
    tcase_add_test(tests, the_transmission_mode_must_suit_the_cell);
    tcase_add_test(tests, max_layers_is_for_four_transmission_modes);
    tcase_add_test(tests, the_second_cqi_table_names_a_set_only_where_there_are_sets);
    tcase_add_test(tests, only_tm10_has_a_list_of_processes);
    tcase_add_test(tests, the_path_of_a_deep_field_is_whole);
}
