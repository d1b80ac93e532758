/* Faults that take the soak too long to meet for its short slice to guard against them. */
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
    ck_assert_uint_eq(checked_only_grant(host)->payloads[0].attempt, 2);
    ck_assert_uint_eq(host->schedules[1].n_grants, 1);
    ck_assert_uint_eq(host->schedules[1].grants[0].payloads[0].attempt, 1);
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

void add_tests(TCase *tests)
{
    tcase_add_test(tests, several_pending_activations_each_keep_their_subframe);
    tcase_add_test(tests, an_scell_under_a_new_index_has_nothing_to_retransmit);
    tcase_add_test(tests, a_setup_message_above_the_mcs_limit_does_not_silence_the_cell);
    tcase_add_test(tests, a_hosts_pdcch_gets_no_format_2d_from_a_point_without_a_mapping_set);
}
