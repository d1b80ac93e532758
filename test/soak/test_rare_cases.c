/* Faults that take the soak too long to meet for its short slice to guard against them. */
#include "ltecsi/tables.h"
#include "sched/checked_rig.h"

static const ltecsi_sched_options usual = {0};

static ltecsi_ue_config ue_with_scell(ltecsi_serving_cell_config *scell, int index)
{
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 1);
    *scell = ue.pcell;
    scell->cell = 1;
    scell->scell_index = index;
    ue.scells = scell;
    ue.n_scells = 1;
    ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
    return ue;
}

static void activate(rig *host, int index, bool active, ltecsi_tti from)
{
    ck_ok(ltecsi_ue_activate_scell(host->enb, AIR_RNTI, index, active, from));
    checker_activate_scell(checked_checker(), AIR_RNTI, index, active, from);
}

START_TEST(several_pending_activations_each_keep_their_subframe)
{
    ltecsi_serving_cell_config scell;
    rig *host = checked_start(air_fdd(25, 1), usual, NULL);
    host->n_cells = 2;
    checked_add(host, ue_with_scell(&scell, 1), 9, LTECSI_FULL_BUFFER);
    activate(host, 1, true, 9);
    activate(host, 1, false, 11);
    activate(host, 1, true, 14);
    for (ltecsi_tti tti = 1; tti < 16; tti++) {
        checked_step(host);
        ck_assert_uint_eq(host->schedules[1].n_grants, tti == 9 || tti == 10 || tti >= 14);
    }
}
END_TEST

START_TEST(an_scell_under_a_new_index_has_nothing_to_retransmit)
{
    ltecsi_serving_cell_config scell;
    rig *host = checked_start(air_fdd(25, 1), usual, rig_all_nack);
    host->n_cells = 2;
    checked_add(host, ue_with_scell(&scell, 1), 9, LTECSI_FULL_BUFFER);
    activate(host, 1, true, 0);
    checked_run(host, 8);
    const ltecsi_ue_config next = ue_with_scell(&scell, 2);
    ck_ok(ltecsi_ue_reconfigure(host->enb, &next, NULL));
    ck_ok(ltecsi_ue_confirm(host->enb, AIR_RNTI));
    ck_assert(checker_reconfigure(checked_checker(), &next));
    checker_confirm(checked_checker(), AIR_RNTI);
    activate(host, 2, true, host->tti);
    ck_assert_uint_eq(checked_only_grant(host)->contents[0].attempt, 2);
    ck_assert_uint_eq(host->schedules[1].n_grants, 1);
    ck_assert_uint_eq(host->schedules[1].grants[0].contents[0].attempt, 1);
}
END_TEST

/* TS 36.331 5.3.5.4 */
START_TEST(a_handover_deactivates_an_scell_that_stays)
{
    const ltecsi_cell_config cells[] = {air_fdd(25, 1), air_fdd(25, 1), air_fdd(25, 1)};
    ltecsi_enb *enb;
    ck_ok(ltecsi_enb_create(&(ltecsi_enb_config){.cells = cells, .n_cells = 3}, &enb, NULL));
    ltecsi_serving_cell_config scell;
    ltecsi_ue_config ue = ue_with_scell(&scell, 1);
    ck_ok(ltecsi_ue_add(enb, &ue, NULL));
    ck_ok(ltecsi_ue_activate_scell(enb, AIR_RNTI, 1, true, 0));
    ck_ok(ltecsi_sched_set_buffer(enb, AIR_RNTI, RIG_BEARER, LTECSI_FULL_BUFFER, LTECSI_NEVER));
    static ltecsi_schedule schedule;
    ck_ok(ltecsi_sched_run(enb, &(ltecsi_subframe){.cell = 1, .tti = 1}, &schedule));
    ck_assert_uint_eq(schedule.n_grants, 1);

    ue.pcell.cell = 2;
    ck_ok(ltecsi_ue_reconfigure(enb, &ue, NULL));
    ck_ok(ltecsi_ue_confirm(enb, AIR_RNTI));
    ck_ok(ltecsi_sched_run(enb, &(ltecsi_subframe){.cell = 1, .tti = 2}, &schedule));
    ck_assert_uint_eq(schedule.n_grants, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* MCS 1 on 6 PRBs holds 26 bytes. */
START_TEST(a_setup_message_above_the_mcs_limit_does_not_silence_the_cell)
{
    rig *host = checked_start(air_fdd(6, 1), usual, rig_silence);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.max_mcs = 1}, NULL));
    checked_add(host, rig_ue(1, 1), 9, 0);
    checked_add(host, rig_ue(2, 1), 9, 20);
    rig_buffer(host, 1, 0, 32);
    checked_run(host, 80);
    ck_assert(host->new_bytes[1] == 32 && host->new_bytes[2] == 20);
    ck_assert_uint_eq(rig_counters(host, 1).retransmitted_blocks, 3);
}
END_TEST

START_TEST(a_hosts_pdcch_gets_no_format_2d_from_a_point_without_a_mapping_set)
{
    rig *host = checked_start(air_fdd(25, 2), (ltecsi_sched_options){.host_pdcch = true}, NULL);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.first_point_only = true}, NULL));
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 10);
    ue.pcell.n_processes = 2;
    ue.pcell.processes[1] = ue.pcell.processes[0];
    ue.pcell.processes[1].id = 2;
    ue.pcell.pdsch.n_re_mapping_sets = 1;
    ue.pcell.pdsch.re_mapping_sets[0].process_id = 2;
    checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    rig_submit(host, AIR_RNTI, rig_precoded(1, 9, 0));
    ck_assert_int_eq(checked_only_grant(host)->dci.format, LTECSI_DCI_1A);
}
END_TEST

/* On 15 PRBs, format 1 has 22 bits once an SRS request or an SCell has lengthened the UE's own
 * format 1A, and so has format 1A in the common search space. */
START_TEST(a_reconfiguration_reaches_a_ue_that_would_misread_the_common_search_space)
{
    ltecsi_serving_cell_config scell;
    ltecsi_ue_config ue = _i == 2 ? ue_with_scell(&scell, 1) : rig_ue(AIR_RNTI, 1);
    ue.pcell.pdsch.aperiodic_srs = _i == 1;
    rig *host = checked_start(air_fdd(15, 1), usual, NULL);
    checked_add(host, ue, 9, LTECSI_FULL_BUFFER);
    ck_assert_uint_eq(checked_only_grant(host)->dci_bits, _i == 0 ? 23 : 22);
    ck_ok(ltecsi_ue_reconfigure(host->enb, &ue, NULL));
    ck_assert(checker_reconfigure(checked_checker(), &ue));
    for (int tti = 0; tti < 10; tti++) {
        const ltecsi_grant *grant = checked_only_grant(host);
        ck_assert(grant->dci.format == LTECSI_DCI_1A &&
                  grant->dci.common_search_space == (_i == 0));
    }
}
END_TEST

/* Format 1B has 27 bits here, as has format 1A in the common search space. */
START_TEST(a_format_that_the_common_search_space_would_hide_is_not_used)
{
    ltecsi_cell_config cell = air_fdd(6, 4);
    cell.ul_prbs = 100;
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 6);
    ue.pcell.pdsch.carrier_indicator = true;
    rig *host = checked_start(cell, usual, NULL);
    checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    rig_submit(host, AIR_RNTI, rig_precoded(1, 9, 0));
    for (int tti = 0; tti < 10; tti++) {
        ck_assert_int_eq(checked_only_grant(host)->dci.format, LTECSI_DCI_1A);
    }
}
END_TEST

/* Category 1 takes 10296 bits in a TTI, which the PCell alone can fill. */
START_TEST(a_late_subframe_still_knows_what_the_other_carrier_sent_in_it)
{
    const ltecsi_sched_options hosts = {.host_harq = true, .host_pdcch = true};
    rig *host = checked_start(air_fdd(100, 1), hosts, NULL);
    ltecsi_serving_cell_config scell;
    ltecsi_ue_config ue = ue_with_scell(&scell, 1);
    ue.category = 1;
    checked_add(host, ue, 15, LTECSI_FULL_BUFFER);
    activate(host, 1, true, 0);
    const uint32_t on_pcell = checked_only_grant(host)->transmission.blocks[0].tbs_bits;
    checked_run(host, 8);
    ltecsi_schedule *late = &host->schedules[1];
    ck_ok(ltecsi_sched_run(host->enb, &(ltecsi_subframe){.cell = 1, .tti = 1}, late));
    const uint32_t on_scell = late->n_grants ? late->grants[0].transmission.blocks[0].tbs_bits : 0;
    ck_assert_uint_le(on_pcell + on_scell, 10296);
}
END_TEST

/* DL category 0 takes 1000 bits, and even MCS 0 has more from 37 PRBs on. */
START_TEST(a_small_category_on_a_bad_channel_gets_no_more_prbs_than_mcs_0_can_fill)
{
    rig *host = checked_start(air_fdd(100, 2), usual, NULL);
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, _i ? 6 : 2);
    ue.category_dl = LTECSI_CATEGORY_DL_0;
    checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    rig_submit(host, AIR_RNTI, _i ? rig_precoded(1, 1, 0) : rig_wideband(1));
    for (int tti = 0; tti < 8; tti++) {
        const ltecsi_transmission *sent = &checked_only_grant(host)->transmission;
        ck_assert(sent->n_prbs == 36 && sent->blocks[0].tbs_bits == 1000);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(
        tests, a_small_category_on_a_bad_channel_gets_no_more_prbs_than_mcs_0_can_fill, 0, 2);
    tcase_add_loop_test(
        tests, a_reconfiguration_reaches_a_ue_that_would_misread_the_common_search_space, 0, 3);
    tcase_add_test(tests, a_format_that_the_common_search_space_would_hide_is_not_used);
    tcase_add_test(tests, a_late_subframe_still_knows_what_the_other_carrier_sent_in_it);
    tcase_add_test(tests, several_pending_activations_each_keep_their_subframe);
    tcase_add_test(tests, an_scell_under_a_new_index_has_nothing_to_retransmit);
    tcase_add_test(tests, a_handover_deactivates_an_scell_that_stays);
    tcase_add_test(tests, a_setup_message_above_the_mcs_limit_does_not_silence_the_cell);
    tcase_add_test(tests, a_hosts_pdcch_gets_no_format_2d_from_a_point_without_a_mapping_set);
}
