/* HARQ as the library runs it. */
#include "sched/checked_rig.h"

static const ltecsi_sched_options usual = {0};

static bool second_block_fails_once(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    results[1] = grant->transmission.tti == 1 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

static bool first_grant_fails(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return grant->transmission.tti > 1 || rig_all_nack(grant, results);
}

static bool first_grant_unheard(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    results[0] = results[1] = grant->transmission.tti == 1 ? LTECSI_HARQ_DTX : LTECSI_HARQ_ACK;
    return true;
}

static rig *two_layer_rig(uint32_t bytes)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    rig_add(host, rig_ue(1, 4), -1, bytes);
    rig_submit(host, 1, rig_precoded(2, 10, 0));
    return host;
}

START_TEST(a_block_goes_through_the_redundancy_versions_and_is_dropped)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    host->answer = rig_all_nack;
    rig_add(host, rig_ue(1, 1), 9, 500);
    const ltecsi_grant first = *rig_only_grant(host);
    for (int attempt = 2; attempt <= 4; attempt++) {
        rig_run(host, 7);
        const ltecsi_grant *again = rig_only_grant(host);
        ck_assert_uint_eq(again->dci.blocks[0].rv, ((int[]){2, 3, 1})[attempt - 2]);
        ck_assert_uint_eq(again->dci.blocks[0].ndi, first.dci.blocks[0].ndi);
        ck_assert_uint_eq(again->dci.harq_process, first.dci.harq_process);
        ck_assert_uint_eq(again->transmission.blocks[0].tbs_bits,
                          first.transmission.blocks[0].tbs_bits);
        ck_assert_uint_eq(again->contents[0].attempt, attempt);
        ck_assert(again->contents[0].last == (attempt == 4));
    }
    rig_run(host, 30);
    ck_assert_uint_eq(rig_counters(host, 1).grants, 4);
    ck_assert_uint_eq(rig_counters(host, 1).dropped_bytes, 500);
}
END_TEST

static bool first_process_fails(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return grant->transmission.tti % 8 != 1 || rig_all_nack(grant, results);
}

static const struct {
    int n_ues;
    bool in_full;
    rig_answer *answer;
    int second_prbs;
} crowds[] = {
    {2, false, first_process_fails, 18}, /* a third of 50, in RBGs of 3 */
    {1, false, first_process_fails, 50},
    {2, true, first_process_fails, 50},
    {2, false, first_grant_unheard, 50},
};

START_TEST(in_a_crowd_only_the_first_retransmission_after_a_nack_is_short)
{
    const ltecsi_sched_options options = {.retransmit_in_full = crowds[_i].in_full};
    rig *host = checked_start(air_fdd(50, 1), options, crowds[_i].answer);
    for (int rnti = 1; rnti <= crowds[_i].n_ues; rnti++) {
        checked_add(host, rig_ue(rnti, 1), 6, LTECSI_FULL_BUFFER);
    }
    const ltecsi_grant first = *checked_only_grant(host);
    ck_assert_uint_eq(first.transmission.n_prbs, 50);
    checked_run(host, 8);
    const ltecsi_transmission second = rig_grant_of(host, first.transmission.rnti)->transmission;
    ck_assert_uint_eq(second.n_prbs, crowds[_i].second_prbs);
    ck_assert_uint_eq(second.blocks[0].tbs_bits, first.transmission.blocks[0].tbs_bits);
    ck_assert_double_le(ltecsi_code_rate(second.blocks[0].tbs_bits,
                                         second.n_res * second.blocks[0].modulation_order),
                        0.93);
    ck_assert_uint_eq(host->schedules[0].n_grants, second.n_prbs < 50 ? 2 : 1);
    checked_run(host, 7);
    ck_assert_uint_eq(checked_only_grant(host)->transmission.n_prbs, 50);
}
END_TEST

START_TEST(after_dtx_the_size_is_stated_again_with_the_same_version)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    host->answer = first_grant_unheard;
    rig_add(host, rig_ue(1, 1), 9, 500);
    const ltecsi_grant first = *rig_only_grant(host);
    rig_run(host, 7);
    host->subframe.reserved_rbgs = first.rbgs;
    const ltecsi_grant *again = rig_only_grant(host);
    ck_assert_uint_eq(again->dci.blocks[0].rv, 0);
    ck_assert_uint_eq(again->dci.blocks[0].mcs, first.dci.blocks[0].mcs);
    ck_assert_uint_eq(again->transmission.n_prbs, first.transmission.n_prbs);
    ck_assert_uint_eq(rig_counters(host, 1).dtx, 1);
    ck_assert_uint_eq(rig_counters(host, 1).first_nacks, 0);
}
END_TEST

START_TEST(on_fewer_prbs_the_mcs_gives_the_same_size_or_names_only_the_modulation)
{
    int implicit = 0;
    for (int reserved = 1; reserved <= 5; reserved++) {
        rig *host = rig_start(air_fdd(50, 1), usual);
        host->answer = first_grant_fails;
        rig_add(host, rig_ue(1, 1), 11, LTECSI_FULL_BUFFER);
        const uint32_t tbs = rig_only_grant(host)->transmission.blocks[0].tbs_bits;
        rig_run(host, 7);
        host->subframe.reserved_rbgs = (1 << reserved) - 1;
        const ltecsi_grant *again = rig_only_grant(host);
        ltecsi_mcs_entry entry;
        ck_ok(ltecsi_mcs_lookup(LTECSI_MCS_64QAM, again->dci.blocks[0].mcs, &entry));
        ck_assert_uint_eq(again->contents[0].attempt, 2);
        ck_assert_uint_eq(again->transmission.blocks[0].tbs_bits, tbs);
        ck_assert(entry.retransmission_only ||
                  ltecsi_tbs(entry.tbs_index, 50 - 3 * reserved, 1) == tbs);
        implicit += entry.retransmission_only;
    }
    ck_assert_int_gt(implicit, 0);
}
END_TEST

START_TEST(a_retransmission_goes_before_anybodys_new_data)
{
    rig *host =
        rig_start(air_fdd(50, 1), (ltecsi_sched_options){.policy = LTECSI_POLICY_MAX_THROUGHPUT,
                                                         .retransmit_in_full = true});
    host->answer = first_grant_fails;
    rig_add(host, rig_ue(1, 1), 3, LTECSI_FULL_BUFFER);
    rig_step(host);
    rig_add(host, rig_ue(2, 1), 15, LTECSI_FULL_BUFFER);
    rig_run(host, 7);
    ck_assert_uint_eq(rig_only_grant(host)->transmission.rnti, 1);
}
END_TEST

START_TEST(new_data_rides_beside_a_failed_block)
{
    rig *host = two_layer_rig(LTECSI_FULL_BUFFER);
    host->answer = second_block_fails_once;
    const ltecsi_grant first = *rig_only_grant(host);
    rig_run(host, 7);
    const ltecsi_grant *again = rig_only_grant(host);
    ck_assert_uint_eq(again->contents[0].attempt, 1);
    ck_assert_uint_eq(again->contents[1].attempt, 2);
    ck_assert(again->dci.blocks[0].ndi != first.dci.blocks[0].ndi);
    ck_assert(again->dci.blocks[1].ndi == first.dci.blocks[1].ndi);
}
END_TEST

START_TEST(a_host_may_forbid_that)
{
    rig *host = two_layer_rig(LTECSI_FULL_BUFFER);
    ck_ok(
        ltecsi_sched_configure(host->enb, &(ltecsi_sched_options){.retransmit_alone = true}, NULL));
    host->answer = second_block_fails_once;
    rig_run(host, 8);
    ck_assert_uint_eq(rig_only_grant(host)->contents[0].attempt, 0);
}
END_TEST

START_TEST(a_lone_second_block_goes_on_the_first_codeword)
{
    rig *host = two_layer_rig(3000);
    host->answer = second_block_fails_once;
    ck_assert_uint_eq(rig_only_grant(host)->transmission.layers, 2);
    rig_run(host, 7);
    const ltecsi_grant *again = rig_only_grant(host);
    ck_assert(!again->dci.blocks[0].enabled && again->dci.blocks[1].enabled);
    ck_assert_uint_eq(again->transmission.layers, 1);
    ck_assert_uint_eq(again->transmission.blocks[1].codeword, 0);
    rig_run(host, 8);
    ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 3000);
}
END_TEST

START_TEST(after_the_rank_fell_two_blocks_go_one_at_a_time)
{
    rig *host = two_layer_rig(3000);
    host->answer = first_grant_fails;
    rig_run(host, 8);
    rig_submit(host, 1, rig_precoded(1, 10, 0));
    for (int block = 0; block < 2; block++) {
        const ltecsi_grant *again = rig_only_grant(host);
        ck_assert_uint_eq(again->transmission.layers, 1);
        ck_assert_uint_eq(again->contents[block].attempt, 2);
        rig_run(host, 7);
    }
    rig_step(host);
    ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 3000);
}
END_TEST

START_TEST(feedback_that_never_comes_frees_the_processes)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    host->answer = rig_silence;
    rig_add(host, rig_ue(1, 1), 9, 40000);
    rig_run(host, 400);
    const ltecsi_sched_counters counters = rig_counters(host, 1);
    ck_assert_uint_eq(counters.dropped_bytes, 40000);
    ck_assert_uint_eq(counters.timeouts, counters.grants);
    const ltecsi_harq_result late[2] = {LTECSI_HARQ_ACK};
    ck_assert_int_eq(ltecsi_sched_feedback(host->enb, 1, 0, 1, late), LTECSI_ERR_NOT_DUE);
}
END_TEST

START_TEST(tdd_fills_every_downlink_subframe_with_its_own_processes)
{
    /* TS 36.213 Table 7-1, and the D and S subframes of TS 36.211 Table 4.2-2. */
    static const uint32_t processes[] = {4, 7, 10, 9, 12, 15, 6};
    static const uint32_t downlinks[] = {4, 6, 8, 7, 8, 9, 5};
    rig *host = rig_start(air_tdd(50, 1, _i, 7), usual);
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    uint32_t used = 0;
    for (int tti = 0; tti < 200; tti++) {
        const ltecsi_schedule *schedule = rig_step(host);
        used |= schedule->n_grants ? 1U << schedule->grants[0].dci.harq_process : 0;
    }
    ck_assert_uint_eq(rig_counters(host, 1).grants, 20 * downlinks[_i]);
    ck_assert_uint_eq(used, (1U << processes[_i]) - 1);
}
END_TEST

START_TEST(the_dai_counts_the_grants_that_share_a_feedback_subframe)
{
    /* Configuration 2 answers subframes 4, 5, 6 and 8 in subframe 12. */
    rig *host = rig_start(air_tdd(50, 1, 2, 7), usual);
    host->tti = 4;
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    ck_assert_uint_eq(rig_only_grant(host)->dci.dai, 0);
    ck_assert_uint_eq(rig_only_grant(host)->dci.dai, 1);
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ck_assert_uint_eq(rig_only_grant(host)->dci.dai, 1);
    ck_assert_uint_eq(rig_step(host)->cfi, 0);
    ck_assert_uint_eq(rig_only_grant(host)->dci.dai, 2);
    ck_assert_int_eq(host->schedules[0].grants[0].feedback_tti, 12);
    ck_assert_uint_eq(rig_only_grant(host)->dci.dai, 0);
}
END_TEST

START_TEST(a_reconfiguration_falls_back_and_keeps_what_harq_holds)
{
    rig *host = two_layer_rig(3000);
    host->answer = first_grant_fails;
    const ltecsi_grant first = *rig_only_grant(host);
    const ltecsi_ue_config next = rig_ue(1, 3);
    ck_ok(ltecsi_ue_reconfigure(host->enb, &next, NULL));
    rig_run(host, 7);
    const ltecsi_grant *again = rig_only_grant(host);
    ck_assert_int_eq(again->dci.format, LTECSI_DCI_1A);
    ck_assert_uint_eq(again->transmission.blocks[0].tbs_bits,
                      first.transmission.blocks[0].tbs_bits);
    ck_ok(ltecsi_ue_confirm(host->enb, 1));
    rig_submit(host, 1, rig_wideband(10));
    rig_run(host, 30);
    ck_assert_uint_eq(rig_counters(host, 1).delivered_bytes, 3000);
}
END_TEST

/* TS 36.321 5.3.1: SPS takes the processes from 0 on. */
START_TEST(grants_keep_off_the_processes_of_sps)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    ltecsi_ue_config ue = rig_ue(1, 1);
    ue.pcell.pdsch.sps_processes = 3;
    rig_add(host, ue, 9, LTECSI_FULL_BUFFER);
    uint32_t used = 0;
    for (int tti = 0; tti < 24; tti++) {
        const ltecsi_schedule *schedule = rig_step(host);
        used |= schedule->n_grants ? 1U << schedule->grants[0].dci.harq_process : 0;
    }
    ck_assert_uint_eq(used, 0xf8);
}
END_TEST

START_TEST(a_reused_rnti_inherits_nothing)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    host->answer = rig_all_nack;
    rig_add(host, rig_ue(1, 1), 9, LTECSI_FULL_BUFFER);
    rig_run(host, 12);
    ck_ok(ltecsi_ue_remove(host->enb, 1));
    rig_add(host, rig_ue(1, 1), -1, 0);
    rig_run(host, 40);
    ck_assert_uint_eq(rig_counters(host, 1).grants, 0);
    ck_assert_uint_eq(rig_counters(host, 0).granted_bytes, rig_counters(host, 0).dropped_bytes);
    ck_assert_uint_eq(rig_counters(host, 0).grants, 12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_block_goes_through_the_redundancy_versions_and_is_dropped);
    tcase_add_loop_test(tests, in_a_crowd_only_the_first_retransmission_after_a_nack_is_short, 0,
                        4);
    tcase_add_test(tests, after_dtx_the_size_is_stated_again_with_the_same_version);
    tcase_add_test(tests, on_fewer_prbs_the_mcs_gives_the_same_size_or_names_only_the_modulation);
    tcase_add_test(tests, a_retransmission_goes_before_anybodys_new_data);
    tcase_add_test(tests, new_data_rides_beside_a_failed_block);
    tcase_add_test(tests, a_host_may_forbid_that);
    tcase_add_test(tests, a_lone_second_block_goes_on_the_first_codeword);
    tcase_add_test(tests, after_the_rank_fell_two_blocks_go_one_at_a_time);
    tcase_add_test(tests, feedback_that_never_comes_frees_the_processes);
    tcase_add_loop_test(tests, tdd_fills_every_downlink_subframe_with_its_own_processes, 0, 7);
    tcase_add_test(tests, the_dai_counts_the_grants_that_share_a_feedback_subframe);
    tcase_add_test(tests, a_reconfiguration_falls_back_and_keeps_what_harq_holds);
    tcase_add_test(tests, grants_keep_off_the_processes_of_sps);
    tcase_add_test(tests, a_reused_rnti_inherits_nothing);
}
