/* What a profile derives from a configuration. */
#include <string.h>

#include "config/draft.h"
#include "ltecsi/tables.h"

static const process_profile *first_process(draft *d)
{
    return &draft_profile(d)->processes[0];
}

START_TEST(the_feedback_follows_the_mode_the_ports_and_pmi_ri_report)
{
    static const feedback_kind by_mode[] = {
        [1] = FEEDBACK_CQI_ONLY, [2] = FEEDBACK_CQI_ONLY, [3] = FEEDBACK_OPEN_LOOP,
        [4] = FEEDBACK_PMI_RI,   [5] = FEEDBACK_PMI_ONLY, [6] = FEEDBACK_PMI_ONLY,
        [7] = FEEDBACK_CQI_ONLY, [8] = FEEDBACK_CQI_ONLY, [9] = FEEDBACK_PMI_RI,
        [10] = FEEDBACK_PMI_RI};
    for (uint32_t mode = 1; mode <= 10; mode++) {
        const process_profile *process = first_process(draft_start(mode, 2));
        ck_assert_int_eq(process->feedback, by_mode[mode]);
        ck_assert_int_eq(process->on_csi_rs, mode >= 9);
        ck_assert_uint_eq(process->id, 1);
    }
    ck_assert_int_eq(first_process(draft_start(9, 1))->feedback, FEEDBACK_CQI_ONLY);

    draft *d = draft_start(9, 4);
    d->process->pmi_ri_report = false;
    ck_assert_int_eq(first_process(d)->feedback, FEEDBACK_CQI_ONLY);
    ck_assert(!first_process(d)->on_csi_rs);
    draft_use_class_b(d->process, 2, 4);
    ck_assert_int_eq(first_process(d)->feedback, FEEDBACK_WITHOUT_PMI);
    ck_assert(first_process(d)->on_csi_rs);
    draft_use_class_b(d->process, 2, 1);
    ck_assert_int_eq(first_process(d)->feedback, FEEDBACK_CQI_ONLY);
}
END_TEST

/* TS 36.306 Tables 4.1A-1 and 4.1A-6 */
START_TEST(a_ue_of_dl_category_0_or_1bis_has_one_layer_in_every_mode)
{
    static const uint8_t modes[] = {3, 4, 8, 9, 10};
    draft *d = draft_start(modes[_i], 2);
    d->ue.category_dl = LTECSI_CATEGORY_DL_0;
    ck_assert_uint_eq(draft_profile(d)->serving[0].max_layers, 1);
    d->ue.category_dl = LTECSI_CATEGORY_DL_1BIS;
    ck_assert_uint_eq(draft_profile(d)->serving[0].max_layers, 1);
    d->ue.category_dl = 13;
    ck_assert_uint_eq(draft_profile(d)->serving[0].max_layers, 2);
}
END_TEST

START_TEST(the_layers_of_the_ri_follow_36_212_5_2_2_6)
{
    static const struct {
        uint8_t mode, ports, category, max_layers, supported_layers;
        uint8_t ri_layers, max_rank;
    } rows[] = {
        {4, 2, 1, 0, 0, 1, 1}, {4, 2, 5, 0, 0, 2, 2}, {4, 4, 0, 0, 0, 2, 2},  {4, 4, 5, 0, 0, 4, 4},
        {3, 4, 8, 0, 0, 4, 4}, {4, 4, 6, 0, 0, 2, 2}, {4, 4, 6, 0, 4, 2, 2},  {4, 4, 6, 4, 0, 4, 4},
        {4, 2, 6, 4, 0, 2, 2}, {8, 4, 4, 0, 0, 2, 2}, {8, 4, 5, 0, 0, 4, 2},  {9, 8, 4, 0, 0, 2, 2},
        {9, 8, 5, 0, 0, 4, 4}, {9, 8, 8, 0, 0, 8, 8}, {9, 8, 6, 0, 0, 2, 2},  {9, 8, 6, 0, 4, 4, 4},
        {9, 8, 8, 2, 8, 2, 2}, {9, 4, 8, 8, 0, 4, 4}, {10, 8, 3, 0, 8, 8, 8},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        draft *d = draft_start(rows[i].mode, rows[i].ports);
        d->process->pmi_ri_report = rows[i].mode >= 8;
        d->ue.category = rows[i].category;
        d->pcell->max_layers = rows[i].max_layers;
        d->pcell->supported_layers = rows[i].supported_layers;
        const process_profile *process = first_process(d);
        ck_assert_msg(process->ri_layers == rows[i].ri_layers &&
                          process->resources[0].max_rank == rows[i].max_rank,
                      "row %zu: %u layers, rank %u", i, process->ri_layers,
                      process->resources[0].max_rank);
    }
}
END_TEST

START_TEST(the_largest_class_b_resource_sets_the_ri_and_each_has_its_codebook)
{
    draft *d = draft_start(9, 2);
    d->ue.category = 8;
    d->process->emimo_type = LTECSI_EMIMO_CLASS_B;
    d->process->alternative_codebook_4tx = true;
    memcpy(d->process->csi_rs_ports, (uint8_t[]){2, 8, 4}, 3);
    const process_profile *process = first_process(d);
    ck_assert_uint_eq(process->n_resources, 3);
    ck_assert_uint_eq(process->ri_layers, 8);
    ck_assert_int_eq(process->resources[0].codebook.kind, LTECSI_CODEBOOK_2TX);
    ck_assert_int_eq(process->resources[1].codebook.kind, LTECSI_CODEBOOK_8TX);
    ck_assert_int_eq(process->resources[2].codebook.kind, LTECSI_CODEBOOK_4TX_DUAL);
    ck_assert_uint_eq(process->resources[0].allowed_ranks[0], 0x03);
    ck_assert_uint_eq(process->resources[1].allowed_ranks[0], 0xFF);
    ck_assert_uint_eq(process->resources[2].allowed_ranks[0], 0x0F);
}
END_TEST

START_TEST(a_serving_cell_gives_the_layers_of_its_transmission_mode)
{
    static const uint8_t layers[] = {0, 1, 1, 4, 4, 1, 1, 1, 2, 8, 8};
    for (uint32_t mode = 1; mode <= 10; mode++) {
        draft *d = draft_start(mode, 4);
        d->ue.category = 8;
        ck_assert_uint_eq(draft_profile(d)->serving[0].max_layers, layers[mode]);
    }
    draft *d = draft_start(9, 8);
    d->ue.category = 8;
    d->cell->extended_cp = true;
    ck_assert_uint_eq(draft_profile(d)->serving[0].max_layers, 2);
}
END_TEST

/* Commercial networks configure TM8 like this. */
START_TEST(an_ri_index_and_a_restriction_without_pmi_ri_report_have_no_effect)
{
    draft *d = draft_start(8, 2);
    d->indices[0] = (ltecsi_periodic_indices){.cqi_pmi = INDEX(38), .ri = INDEX(644)};
    d->process->restriction[0] = draft_bits(d, "110000", 6);
    const process_profile *process = first_process(d);
    ck_assert_uint_eq(process->sets[0].cqi.period, 40);
    ck_assert_uint_eq(process->sets[0].ri.multiple, 0);
    ck_assert_uint_eq(process->resources[0].allowed_ranks[0], 1);
}
END_TEST

START_TEST(a_mode_keeps_only_its_own_parameters_and_has_defaults)
{
    draft *d = draft_start(9, 4);
    d->process->periodic.submode = 2;
    ck_assert_uint_eq(first_process(d)->submode, 0);
    d->process->alternative_codebook_4tx = true;
    ck_assert_uint_eq(first_process(d)->submode, 2);

    d = draft_start(9, 8);
    ck_assert_uint_eq(first_process(d)->submode, 1);
    d->process->periodic = (ltecsi_periodic_config){.format = LTECSI_SUBBAND_CQI, .k = 3};
    ck_assert_uint_eq(first_process(d)->submode, 0);
    ck_assert_uint_eq(first_process(d)->k, 3);
    ck_assert_uint_eq(first_process(d)->periodicity_factor, 2);

    d = draft_start(9, 8);
    draft_use_class_a(d->process, (ltecsi_panel){2, 2, 4, 4, 1});
    ck_assert_uint_eq(first_process(d)->submode, 0);
    ck_assert_uint_eq(first_process(d)->periodicity_factor_wb, 2);
}
END_TEST

START_TEST(a_cri_has_its_own_offset_only_on_one_port)
{
    draft *d = draft_start(9, 2);
    draft_use_class_b(d->process, 2, 2);
    d->indices[0] = (ltecsi_periodic_indices){INDEX(8), INDEX(163), INDEX(3)};
    set_profile set = first_process(d)->sets[0];
    ck_assert(set.ri.multiple == 2 && set.ri.lead == 2);
    ck_assert(set.cri_multiple == 8 && set.cri_lead == 0);
    draft_use_class_b(d->process, 2, 1);
    set = first_process(d)->sets[0];
    ck_assert(set.ri.multiple == 0 && set.cri_multiple == 1 && set.cri_lead == 3);
}
END_TEST

START_TEST(cells_and_processes_are_sorted_and_references_follow)
{
    draft *d = draft_start(4, 2);
    ltecsi_serving_cell_config *high = draft_add_scell(d, 10, 4);
    high->scell_index = 7;
    draft_add_process(high)->ri_reference_id = 4;
    high->processes[0].id = 4;
    draft_add_scell(d, 3, 2);

    const ue_profile *ue = draft_profile(d);
    ck_assert_uint_eq(ue->serving[1].serv_cell_index, 2);
    ck_assert_ptr_eq(ue->serving[2].cell, &d->cells[1]);
    ck_assert_ptr_eq(ue->serving[2].processes, &ue->processes[2]);
    ck_assert_uint_eq(ue->processes[2].id, 2);
    ck_assert_ptr_eq(ue->processes[2].ri_reference, &ue->processes[3]);
    ck_assert_ptr_null(ue->processes[3].ri_reference);
}
END_TEST

START_TEST(bitmaps_trigger_cells_from_the_left_and_indicators_pick_the_set)
{
    draft *d = draft_start(4, 2);
    d->process->aperiodic_mode = LTECSI_APERIODIC_RM31;
    d->process->subframe_sets.set1 = draft_bits(d, "10", 40);
    d->process->subframe_sets.set2 = draft_bits(d, "01", 40);
    ltecsi_serving_cell_config *scell = draft_add_scell(d, 4, 2);
    draft_use_tdd(&d->cells[1], 1);
    scell->processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    scell->processes[0].subframe_sets.sets = draft_bits(d, "01", 10);
    scell->trigger_second_set = true;
    draft_add_scell(d, 4, 2);
    d->ue.triggers[0] = draft_bits(d, "01100000", 8);
    d->ue.triggers[1] = draft_bits(d, "11000000", 8);
    d->ue.set_indicators[1] = draft_bits(d, "1", 8);
    d->ue.triggers_3bit[5] = draft_bits(d, "01", 32);

    const process_profile *processes = draft_profile(d)->processes;
    ck_assert_uint_eq(processes[0].sets[0].triggers, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(3));
    ck_assert_uint_eq(processes[0].sets[1].triggers, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(3));
    ck_assert_uint_eq(processes[1].sets[0].triggers, LTECSI_TRIGGER(2));
    ck_assert_uint_eq(processes[1].sets[1].triggers, LTECSI_TRIGGER(1) | LTECSI_TRIGGER(3));
    ck_assert_uint_eq(processes[1].sets[0].triggers_3bit, LTECSI_TRIGGER(7));
    ck_assert_uint_eq(processes[1].sets[1].triggers_3bit, LTECSI_TRIGGER(1));
    ck_assert_uint_eq(processes[2].sets[0].triggers, 0);
}
END_TEST

START_TEST(each_set_has_its_cqi_table_and_restriction)
{
    draft *d = draft_start(9, 2);
    d->process->subframe_sets.set1 = draft_bits(d, "10", 40);
    d->process->subframe_sets.set2 = draft_bits(d, "01", 40);
    d->process->restriction[0] = draft_bits(d, "010000", 6);
    d->pcell->alt_cqi_table = LTECSI_ALT_CQI_SET2;
    const process_profile *process = first_process(d);
    ck_assert(process->sets[0].cqi_table == 1 && process->sets[1].cqi_table == 2);
    ck_assert(process->serving->qam256);
    ck_assert_uint_eq(process->resources[0].allowed_ranks[1], 2);

    d->pcell->alt_cqi_table = LTECSI_ALT_CQI_OFF;
    d->pcell->transmission_mode = 10;
    d->pcell->n_processes = d->process->id = 1;
    d->process->restriction_set2[0] = draft_bits(d, "000100", 6);
    process = first_process(d);
    ck_assert_uint_eq(process->resources[0].allowed_ranks[0], 2);
    ck_assert_uint_eq(process->resources[0].allowed_ranks[1], 1);
}
END_TEST

START_TEST(a_subframe_is_in_the_set_that_its_pattern_names)
{
    draft *d = draft_start(4, 2);
    ck_assert(profile_set_has_subframe(first_process(d), 0, 7));
    ck_assert(!profile_set_has_subframe(first_process(d), 1, 7));

    draft_use_tdd(d->cell, 0);
    d->process->subframe_sets.sets = draft_bits(d, "0000010000", 10);
    const process_profile *process = first_process(d);
    ck_assert(profile_set_has_subframe(process, 1, 15) &&
              !profile_set_has_subframe(process, 0, 15));
    ck_assert(profile_set_has_subframe(process, 0, 16) &&
              !profile_set_has_subframe(process, 1, 16));

    /* The 70 subframes do not divide the SFN cycle, and start again with it. */
    d->process->subframe_sets =
        (ltecsi_subframe_sets){draft_bits(d, "1000000", 70), draft_bits(d, "0100000", 70), {0}};
    process = first_process(d);
    memset(d->bytes, 0, sizeof d->bytes);
    ck_assert(profile_set_has_subframe(process, 0, 10234));
    ck_assert(profile_set_has_subframe(process, 0, 10240));
    ck_assert(profile_set_has_subframe(process, 1, 10241));
    ck_assert(!profile_set_has_subframe(process, 0, 10241));
    ck_assert(!profile_set_has_subframe(process, 1, 10242));
}
END_TEST

START_TEST(csi_rs_positions_are_copied_only_if_there_are_any)
{
    draft *d = draft_start(10, 4);
    const size_t plain_size = profile_size(&d->ue);
    ck_assert_ptr_null(draft_profile(d)->serving[0].re.csi_rs);
    ck_assert_ptr_null(draft_profile(d)->serving[0].re.sets);
    ck_assert_uint_le(plain_size, 448);

    d->pcell->pdsch.csi_rs.non_zero_power[0] =
        (ltecsi_csi_rs){.ports = 4, .resource_config = 3, .subframe_config = 1};
    d->pcell->pdsch.csi_rs.zero_power[0] = (ltecsi_zero_power_csi_rs){0x8000, 1};
    d->pcell->pdsch.n_re_mapping_sets = 2;
    d->pcell->pdsch.re_mapping_sets[1].crs_ports = 2;
    const re_config *re = &draft_profile(d)->serving[0].re;
    memset(&d->pcell->pdsch, 0, sizeof d->pcell->pdsch);
    ck_assert_uint_eq(re->csi_rs->non_zero_power[0].resource_config, 3);
    ck_assert_uint_eq(re->sets[1].crs_ports, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_feedback_follows_the_mode_the_ports_and_pmi_ri_report);
    tcase_add_loop_test(tests, a_ue_of_dl_category_0_or_1bis_has_one_layer_in_every_mode, 0, 5);
    tcase_add_test(tests, the_layers_of_the_ri_follow_36_212_5_2_2_6);
    tcase_add_test(tests, the_largest_class_b_resource_sets_the_ri_and_each_has_its_codebook);
    tcase_add_test(tests, a_serving_cell_gives_the_layers_of_its_transmission_mode);
    tcase_add_test(tests, an_ri_index_and_a_restriction_without_pmi_ri_report_have_no_effect);
    tcase_add_test(tests, a_mode_keeps_only_its_own_parameters_and_has_defaults);
    tcase_add_test(tests, a_cri_has_its_own_offset_only_on_one_port);
    tcase_add_test(tests, cells_and_processes_are_sorted_and_references_follow);
    tcase_add_test(tests, bitmaps_trigger_cells_from_the_left_and_indicators_pick_the_set);
    tcase_add_test(tests, each_set_has_its_cqi_table_and_restriction);
    tcase_add_test(tests, a_subframe_is_in_the_set_that_its_pattern_names);
    tcase_add_test(tests, csi_rs_positions_are_copied_only_if_there_are_any);
}
