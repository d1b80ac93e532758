/* What a host keeps for itself, refuses, or sends otherwise. */
#include "sched/rig.h"

static const ltecsi_sched_options usual = {0};
static const ltecsi_sched_options host_run = {.host_harq = true, .host_pdcch = true};

static ltecsi_status run_at(rig *host, ltecsi_subframe subframe)
{
    return ltecsi_sched_run(host->enb, &subframe, &host->schedules[0]);
}

START_TEST(reserved_prbs_and_unavailable_ues_are_left_alone)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    rig_add(host, rig_ue(1, 1), 15, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 5, LTECSI_FULL_BUFFER);
    host->subframe = (ltecsi_subframe){.reserved_rbgs = 1 << 3,
                                       .reserved_prbs = {1 << 5, 1 << 6},
                                       .unavailable = (uint16_t[]){1, 999},
                                       .n_unavailable = 2};
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert_uint_eq(grant->transmission.rnti, 2);
    ck_assert_uint_eq(grant->rbgs, 0x1ffffff & ~(1 << 1 | 1 << 3 | 1 << 17));
    host->subframe = (ltecsi_subframe){.blank = true};
    ck_assert_uint_eq(rig_step(host)->n_grants, 0);
}
END_TEST

START_TEST(barred_rbgs_go_to_others)
{
    rig *host = rig_start(air_fdd(50, 1), (ltecsi_sched_options){.retransmit_in_full = true});
    host->answer = rig_all_nack;
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 9, LTECSI_FULL_BUFFER);
    ck_ok(ltecsi_sched_bar_rbgs(host->enb, 1, 0, 0x000ff));
    ck_ok(ltecsi_sched_bar_rbgs(host->enb, 2, 0, 0x1ff00));
    for (int tti = 0; tti < 20; tti++) {
        rig_step(host);
        ck_assert_uint_eq(rig_grant_of(host, 1)->rbgs, 0x1ff00);
        ck_assert_uint_eq(rig_grant_of(host, 2)->rbgs, 0x000ff);
    }
}
END_TEST

START_TEST(a_refused_grant_leaves_no_trace)
{
    ltecsi_grant after[2];
    for (int refuse = 0; refuse < 2; refuse++) {
        rig *host = rig_start(air_fdd(50, 1), _i ? host_run : usual);
        rig_add(host, rig_ue(1, 1), 9, 700);
        host->subframe.blank = !refuse;
        rig_step(host);
        ck_assert_int_eq(ltecsi_sched_refuse(host->enb, 1, 0),
                         refuse ? LTECSI_OK : LTECSI_ERR_STATE);
        ck_assert_uint_eq(rig_counters(host, 1).waiting_bytes, 700);
        ck_assert_uint_eq(rig_counters(host, 1).granted_bytes, 0);
        host->subframe.blank = false;
        after[refuse] = *rig_only_grant(host);
        rig_run(host, 30);
        ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 700);
        ck_assert_uint_eq(rig_counters(host, 1).timeouts, 0);
    }
    ck_assert_uint_eq(after[0].dci.blocks[0].ndi, after[1].dci.blocks[0].ndi);
    ck_assert_uint_eq(after[0].rbgs, after[1].rbgs);
}
END_TEST

START_TEST(a_refused_retransmission_comes_again)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    host->answer = rig_all_nack;
    rig_add(host, rig_ue(1, 1), 9, 700);
    rig_run(host, 9);
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ck_assert_uint_eq(rig_only_grant(host)->contents[0].attempt, 2);
    ck_assert_uint_eq(rig_counters(host, 1).waiting_bytes, 0);
}
END_TEST

START_TEST(refusals_do_not_cost_a_ue_its_share)
{
    rig *host = rig_start(air_fdd(50, 1), host_run);
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 9, LTECSI_FULL_BUFFER);
    for (int tti = 0; tti < 2000; tti++) {
        rig_step(host);
        if (tti % 3 == 0) {
            ltecsi_sched_refuse(host->enb, 1, 0);
        }
    }
    ck_assert_uint_gt(rig_counters(host, 1).refused, 200);
    ck_assert_double_eq_tol((double)rig_counters(host, 1).granted_bytes /
                                (double)rig_counters(host, 2).granted_bytes,
                            1, 0.03);
}
END_TEST

START_TEST(a_second_run_gives_refused_rbgs_to_another)
{
    rig *host = rig_start(air_fdd(50, 1), _i ? host_run : usual);
    rig_add(host, rig_ue(1, 1), 15, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 9, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(3, 1), 9, 0);
    rig_buffer(host, 3, 1, 100);
    ck_assert_uint_eq(rig_step(host)->n_grants, 2);
    const ltecsi_grant stands = *rig_grant_of(host, 3);
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    host->tti--;
    const ltecsi_grant *filler = rig_only_grant(host);
    ck_assert_uint_eq(filler->transmission.rnti, 2);
    ck_assert_uint_eq(filler->rbgs, 0x1ffff & ~stands.rbgs);
}
END_TEST

START_TEST(an_amendment_corrects_the_buffer)
{
    rig *host = rig_start(air_fdd(50, 2), host_run);
    rig_add(host, rig_ue(1, 4), -1, 10000);
    rig_submit(host, 1, rig_precoded(2, 12, 0));
    ck_assert_uint_eq(rig_only_grant(host)->dci_bits, 0);
    ck_ok(ltecsi_sched_amend(host->enb, 1, 0, &(ltecsi_amendment){.blocks = {{8760, 10}}}));
    ck_assert_uint_eq(rig_counters(host, 1).waiting_bytes, 10000 - 1095);
    ck_assert_uint_eq(rig_counters(host, 1).new_blocks, 1);
    ck_ok(ltecsi_sched_feedback(host->enb, 1, 0, 1,
                                (ltecsi_harq_result[]){LTECSI_HARQ_ACK, LTECSI_HARQ_NACK}));
    ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 1095);
    ck_assert_uint_eq(rig_counters(host, 1).first_nacks, 0);
}
END_TEST

START_TEST(a_buffer_stated_after_the_grant_survives_its_refusal)
{
    rig *host = rig_start(air_fdd(50, 1), host_run);
    rig_add(host, rig_ue(1, 1), 9, 700);
    rig_step(host);
    rig_buffer(host, 1, RIG_BEARER, 700);
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ck_assert_uint_eq(rig_counters(host, 1).waiting_bytes, 700);
}
END_TEST

START_TEST(a_host_with_its_own_harq_gets_only_new_data_and_no_1a)
{
    rig *host = rig_start(air_fdd(50, 1), host_run);
    host->answer = _i ? rig_all_nack : rig_silence;
    rig_add(host, rig_ue(1, 1), -1, LTECSI_FULL_BUFFER);
    for (int tti = 0; tti < 40; tti++) {
        const ltecsi_grant *grant = rig_only_grant(host);
        ck_assert_uint_eq(grant->contents[0].attempt, 1);
        ck_assert_int_eq(grant->dci.format, LTECSI_DCI_1);
    }
    ck_ok(ltecsi_sched_set_fallback(host->enb, 1, true));
    ck_assert_int_eq(rig_only_grant(host)->dci.format, LTECSI_DCI_1A);
    ck_assert_int_eq(ltecsi_sched_configure(host->enb, &usual, NULL), LTECSI_ERR_STATE);
}
END_TEST

START_TEST(only_a_host_that_runs_harq_and_pdcch_may_be_late)
{
    rig *host = rig_start(air_fdd(50, 1), _i ? host_run : usual);
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    ck_ok(run_at(host, (ltecsi_subframe){.tti = 21}));
    ck_assert_int_eq(run_at(host, (ltecsi_subframe){.tti = 20}), _i ? LTECSI_OK : LTECSI_ERR_STALE);
    ck_assert_uint_eq(host->schedules[0].n_grants, _i);
    ck_assert_int_eq(run_at(host, (ltecsi_subframe){.tti = 12}), LTECSI_ERR_STALE);
    ck_ok(run_at(host, (ltecsi_subframe){.tti = 1000000}));
    ck_assert_uint_eq(rig_counters(host, 1).timeouts, 1 + _i);
}
END_TEST

START_TEST(a_setup_message_goes_whole_before_any_csi)
{
    rig *host = rig_start(air_fdd(6, 1), usual);
    rig_add(host, rig_ue(1, 1), -1, 0);
    rig_buffer(host, 1, 0, 90);
    const ltecsi_grant *grant = rig_only_grant(host);
    ck_assert_int_eq(grant->dci.format, LTECSI_DCI_1A);
    ck_assert_uint_eq(grant->contents[0].bearer_bytes[0], 90);
}
END_TEST

START_TEST(bad_calls_are_refused_and_change_nothing)
{
    rig *host = rig_start(air_tdd(50, 1, 1, 7), usual);
    rig_add(host, rig_ue(1, 1), 9, 700);
    const ltecsi_subframe bad[] = {
        {.cell = RIG_CELLS},
        {.tti = -1},
        {.cfi = 4},
        {.tti = 1, .cfi = 3}, /* a DwPTS has at most two control symbols */
        {.n_unavailable = 1},
        {.dcis = &(ltecsi_host_dci){.common = true, .aggregation = 2}, .n_dcis = 1},
        {.reserved_cces = {0, 1}},
    };
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        ck_assert_int_eq(run_at(host, bad[index]), LTECSI_ERR_ARGUMENT);
    }
    ck_assert_int_eq(ltecsi_sched_set_buffer(host->enb, 1, LTECSI_MAX_BEARERS, 1, 0),
                     LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_sched_set_buffer(host->enb, 2, 3, 1, 0), LTECSI_ERR_UNKNOWN_UE);
    ck_assert_int_eq(ltecsi_sched_set_sleep(host->enb, 1, 9, 8), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_sched_amend(host->enb, 1, 0, &(ltecsi_amendment){0}), LTECSI_ERR_STATE);
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_sched_configure(host->enb,
                                            &(ltecsi_sched_options){.policy = LTECSI_POLICY_CUSTOM},
                                            &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "weigh");
    ck_assert_uint_eq(rig_counters(host, 1).waiting_bytes, 700);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reserved_prbs_and_unavailable_ues_are_left_alone);
    tcase_add_test(tests, barred_rbgs_go_to_others);
    tcase_add_loop_test(tests, a_refused_grant_leaves_no_trace, 0, 2);
    tcase_add_test(tests, a_refused_retransmission_comes_again);
    tcase_add_test(tests, refusals_do_not_cost_a_ue_its_share);
    tcase_add_loop_test(tests, a_second_run_gives_refused_rbgs_to_another, 0, 2);
    tcase_add_test(tests, an_amendment_corrects_the_buffer);
    tcase_add_test(tests, a_buffer_stated_after_the_grant_survives_its_refusal);
    tcase_add_loop_test(tests, a_host_with_its_own_harq_gets_only_new_data_and_no_1a, 0, 2);
    tcase_add_loop_test(tests, only_a_host_that_runs_harq_and_pdcch_may_be_late, 0, 2);
    tcase_add_test(tests, a_setup_message_goes_whole_before_any_csi);
    tcase_add_test(tests, bad_calls_are_refused_and_change_nothing);
}
