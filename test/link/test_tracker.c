/* The default adapter, through the public API. CQI 9 is nearest to MCS 16, and a dB about one MCS.
 */
#include "link/host.h"

#include <math.h>

static const int true_tops[] = {6, 12, 20, 25};

START_TEST(it_finds_the_mcs_whatever_the_cqi_says)
{
    const int top = true_tops[_i];
    link_host host = host_start(2, rig_wideband(9), top);
    host_run(&host, 1500);
    const link_counts settled = host_run(&host, 3000);
    ck_assert_double_gt(settled.mean_mcs, top - 0.7);
    /* On a steady channel, errors buy nothing: the target is a ceiling. */
    ck_assert_double_lt(settled.bler, 0.05);
}
END_TEST

START_TEST(it_learns_without_any_cqi)
{
    link_host host = host_start(2, (ltecsi_report){0}, 14);
    host_run(&host, 1500);
    const link_counts settled = host_run(&host, 1000);
    ck_assert_double_gt(settled.mean_mcs, 13);
    ck_assert_double_lt(settled.bler, 0.1);
}
END_TEST

static const float targets[] = {0.1F, 0.03F, 0.01F};

START_TEST(it_holds_the_ceiling_of_each_request)
{
    link_host host = host_start(2, rig_wideband(9), 24);
    host.jitter = 16;
    host.target_bler = targets[_i];
    host_run(&host, 5000);
    const link_counts settled = host_run(&host, 20000);
    ck_assert_double_lt(settled.bler, 1.15 * targets[_i]);
    /* MCS 8 never fails. */
    ck_assert_double_gt(settled.mean_mcs, 7.5);
}
END_TEST

START_TEST(it_follows_a_step_that_the_cqi_shows_at_once)
{
    link_host host = host_start(2, rig_wideband(12), 22);
    host_run(&host, 3000);
    host.report = rig_wideband(7);
    host.top_mcs = 12;
    host_run(&host, 11);
    ck_assert_double_lt(host_run(&host, 100).bler, 0.2);
    host.report = rig_wideband(12);
    host.top_mcs = 22;
    host_run(&host, 11);
    ck_assert_double_gt(host_run(&host, 50).mean_mcs, 19);
}
END_TEST

START_TEST(it_follows_a_step_that_the_cqi_misses)
{
    link_host host = host_start(2, rig_wideband(12), 22);
    host_run(&host, 3000);
    host.top_mcs = 15;
    host_run(&host, 60);
    ck_assert_double_lt(host_run(&host, 200).bler, 0.15);
    host.top_mcs = 22;
    host_run(&host, 600);
    ck_assert_double_gt(host_run(&host, 200).mean_mcs, 20.5);
}
END_TEST

/* MCS 22 gets through between the spells, and 14 always. Seen or not, the end of a spell of 300 ms
 * can be found in a small part of the pause that follows. */
START_TEST(it_uses_the_pauses_of_a_slow_interferer)
{
    link_host host = host_start(2, rig_wideband(12), 22);
    host.spell_ms = 300;
    host.spells_seen = _i;
    host_run(&host, 3000);
    const link_counts settled = host_run(&host, 12000);
    ck_assert_double_gt(settled.clear_mcs, 20);
    ck_assert_double_lt(settled.bler, 0.11);
}
END_TEST

/* Spells of 3 ms are over before anything tells of them, so MCS 14 is the one to send. */
START_TEST(it_stays_just_below_a_fast_interferer)
{
    link_host host = host_start(2, rig_wideband(12), 22);
    host.spell_ms = 3;
    host.spells_seen = _i;
    host_run(&host, 3000);
    const link_counts settled = host_run(&host, 6000);
    ck_assert_double_gt(settled.mean_mcs, 13.5);
    ck_assert_double_lt(settled.bler, 0.11);
}
END_TEST

START_TEST(it_drops_a_dead_second_codeword_and_returns_to_it)
{
    link_host host = host_start(_i ? 4 : 3, rig_precoded(2, 12, 0), 22);
    /* The last run has the tracker as a host's own adapter, whose answers the library checks. */
    const ltecsi_link_options wrapped = {.adapter = LTECSI_ADAPTER_CUSTOM,
                                         .adapter_ops =
                                             ltecsi_adapter_builtin(LTECSI_ADAPTER_TRACKER)};
    ck_ok(
        ltecsi_link_configure(host.enb->enb, _i == 2 ? &wrapped : &(ltecsi_link_options){0}, NULL));
    host.report.fields &= _i ? UINT32_MAX : ~(uint32_t)LTECSI_FIELD_PMI;
    host_run(&host, 2000);
    ck_assert_double_gt(host_run(&host, 500).multilayer, 0.95);
    host.second_dead = true;
    host_run(&host, 40);
    ck_assert_double_lt(host_run(&host, 100).multilayer, 0.03);
    const link_counts dead = host_run(&host, 3000);
    ck_assert_double_lt(dead.multilayer, 0.02);
    ck_assert_double_gt(dead.mean_mcs, 20);
    host.second_dead = false;
    host_run(&host, 300);
    const link_counts revived = host_run(&host, 300);
    ck_assert_double_gt(revived.multilayer, 0.9);
    ck_assert_double_gt(revived.mean_mcs, 20);
}
END_TEST

/* Returns the means over so many connections of so many blocks. */
static link_counts run_connections(link_host *host, int connections, int blocks)
{
    link_counts mean = {0};
    for (int connection = 0; connection < connections; connection++) {
        host_reconnect(host, 2);
        const link_counts counts = host_run(host, blocks);
        mean.bler += counts.bler / connections;
        mean.mean_mcs += counts.mean_mcs / connections;
    }
    return mean;
}

/* The first 8 blocks are sent before any result has come. */
START_TEST(a_new_ue_starts_from_the_bias_of_earlier_ones)
{
    const int top = _i ? 21 : 10;
    link_host host = host_start(2, rig_wideband(9), top);
    ck_assert_double_gt(fabs(run_connections(&host, 1, HOST_DELAY).mean_mcs - top), 3.5);
    run_connections(&host, 40, 100);
    const link_counts first = run_connections(&host, 1, HOST_DELAY);
    ck_assert_double_eq(first.bler, 0);
    ck_assert_double_gt(first.mean_mcs, top - 2.5);
}
END_TEST

START_TEST(one_odd_ue_does_not_mislead_the_cell)
{
    link_host host = host_start(2, rig_wideband(9), 16);
    run_connections(&host, 20, 100);
    const double before = run_connections(&host, 1, HOST_DELAY).mean_mcs;
    host.top_mcs = _i ? 28 : 1;
    run_connections(&host, 1, 5000);
    ck_assert_double_eq_tol(run_connections(&host, 1, HOST_DELAY).mean_mcs, before, 1.01);
}
END_TEST

START_TEST(short_connections_together_keep_to_the_ceiling)
{
    link_host host = host_start(2, rig_wideband(11), 20);
    ck_ok(ltecsi_link_configure(host.enb->enb, &(ltecsi_link_options){.target_bler = targets[_i]},
                                NULL));
    host.jitter = 10;
    ck_assert_double_lt(run_connections(&host, 300, 50).bler, 1.25 * targets[_i]);
}
END_TEST

START_TEST(it_does_not_wind_up_at_the_top)
{
    link_host host = host_start(2, rig_wideband(15), 28);
    host_run(&host, 100);
    ck_assert_int_ge(host_run(&host, 20000).lowest_mcs, 27);
    host.report = rig_wideband(9);
    host.top_mcs = 16;
    host_run(&host, 40);
    ck_assert_double_lt(host_run(&host, 200).bler, 0.15);
}
END_TEST

START_TEST(it_does_not_wind_up_at_the_bottom)
{
    link_host host = host_start(2, rig_wideband(_i ? 0 : 1), -1);
    ck_assert_double_lt(host_run(&host, 20000).mean_mcs, 0.1);
    host.report = rig_wideband(9);
    host.top_mcs = 16;
    host_run(&host, 300);
    ck_assert_double_gt(host_run(&host, 200).mean_mcs, 13);
}
END_TEST

START_TEST(losses_that_no_mcs_cures_do_not_pull_it_down)
{
    link_host host = host_start(2, rig_wideband(11), 20);
    host.blind_percent = 35;
    host_run(&host, 3000);
    const link_counts settled = host_run(&host, 3000);
    ck_assert_double_gt(settled.mean_mcs, 17);
    ck_assert_double_lt(settled.bler, 0.45);
}
END_TEST

START_TEST(deep_interference_in_some_subframes_does_not_pass_for_such_losses)
{
    /* The blind losses end as the interference starts, which makes it easiest to mistake. */
    link_host host = host_start(2, rig_wideband(15), 28);
    host.blind_percent = 35;
    host_run(&host, 2000);
    host.blind_percent = 0;
    host.jammed_percent = 50;
    host_run(&host, 4000);
    ck_assert_double_lt(host_run(&host, 3000).bler, 0.13);
}
END_TEST

START_TEST(it_gives_up_a_rank_that_fails_and_tries_it_again)
{
    link_host host = host_start(4, rig_precoded(2, 10, 0), 22);
    host.top_layers = 1;
    host_run(&host, 300);
    const link_counts failing = host_run(&host, 5000);
    ck_assert_double_lt(failing.multilayer, 0.05);
    ck_assert_double_gt(failing.mean_mcs, 19);
    host.top_layers = 2;
    host_run(&host, 5000);
    ck_assert_double_gt(host_run(&host, 1000).multilayer, 0.9);
}
END_TEST

START_TEST(it_keeps_a_precoder_only_while_that_helps)
{
    link_host host = host_start(4, rig_precoded(1, 10, 2), 16);
    host.precoded_top_mcs = _i ? 12 : 19;
    host_run(&host, 8000);
    ck_assert_double_eq_tol(host_run(&host, 3000).diversity, _i, 0.1);
}
END_TEST

START_TEST(an_old_report_counts_for_less)
{
    link_host host = host_start(2, rig_wideband(9), 0);
    double sinr_sum = 0;
    /* It ends on a crest of a slow swing around CQI 9. */
    for (int step = 0; step <= 405; step++) {
        host.enb->tti += 10;
        rig_submit(host.enb, 1, rig_wideband((int)lround(9 + 3 * sin(step * acos(-1) / 10))));
        sinr_sum += host_state(&host, 4).sinr_db[0];
    }
    const double usual_db = sinr_sum / 406;
    ck_assert_double_gt(host_state(&host, 4).sinr_db[0], usual_db + 4);
    ck_assert_double_eq_tol(host_state(&host, 500).sinr_db[0], usual_db, 2);
}
END_TEST

static ltecsi_report subband_report(uint32_t good)
{
    ltecsi_report report = rig_wideband(8);
    report.type = LTECSI_MODE_3_0;
    report.fields |= LTECSI_FIELD_SUBBAND_CQI;
    report.subband_prbs = 6;
    report.n_subbands = 9;
    for (int subband = 0; subband < report.n_subbands; subband++) {
        report.subband_cqi[0][subband] = good >> subband & 1 ? 10 : 7;
    }
    return report;
}

START_TEST(subband_cqi_counts_as_far_as_it_has_come_true)
{
    link_host host = host_start(2, rig_wideband(8), 0);
    for (int step = 0; step < 200; step++) {
        host.enb->tti += 10;
        const bool lasting = _i == 1 || step == 199;
        rig_submit(host.enb, 1, subband_report(lasting ? 0x0F1 : random_below(&host.random, 512)));
    }
    /* By the CQI table, the first subband has 1.25 bits more than the second. */
    const ltecsi_link_state fresh = host_state(&host, 4);
    ck_assert_float_eq_tol(fresh.rbg_bits_per_re[0] - fresh.rbg_bits_per_re[2], 1.25 * _i, 0.25);
    const ltecsi_link_state stale = host_state(&host, 2000);
    ck_assert_float_eq_tol(stale.rbg_bits_per_re[0], stale.rbg_bits_per_re[2], 0.01);
}
END_TEST

START_TEST(feedback_that_the_library_did_not_make_is_refused)
{
    link_host host = host_start(2, rig_wideband(9), 16);
    host_run(&host, 8);
    ltecsi_transmission sent = host.sent[0];
    sent.blocks[0].basis = 200;
    ck_assert_int_eq(ltecsi_link_feedback(host.enb->enb, &sent, host.results[0]),
                     LTECSI_ERR_ARGUMENT);
    sent = host.sent[0];
    sent.blocks[0].gain_db = 1e30F;
    ck_assert_int_eq(ltecsi_link_feedback(host.enb->enb, &sent, host.results[0]),
                     LTECSI_ERR_ARGUMENT);
}
END_TEST

START_TEST(an_ack_for_a_block_that_could_not_fit_leaves_a_real_sinr)
{
    link_host host = host_start(2, rig_wideband(9), 16);
    host_run(&host, 8);
    ltecsi_transmission sent = host.sent[0];
    sent.blocks[0].tbs_bits = 75376;
    sent.n_res = 12;
    const ltecsi_harq_result acks[] = {LTECSI_HARQ_ACK, LTECSI_HARQ_ACK};
    for (int i = 0; i < 2000; i++) {
        sent.tti = host.enb->tti += 100;
        ck_assert_int_eq(ltecsi_link_feedback(host.enb->enb, &sent, acks), LTECSI_OK);
    }
    ck_assert_float_lt(host_state(&host, 0).sinr_db[0], 60);
}
END_TEST

/* Random reports, results and clocks, and then a steady channel, which it must find again. */
START_TEST(no_history_leaves_it_lost)
{
    link_host host = host_start(4, rig_wideband(9), 16);
    host.random = _i;
    for (int round = 0; round < 400; round++) {
        host.report = rig_precoded(1 + (int)random_below(&host.random, 2),
                                   (int)random_below(&host.random, 16), 1);
        host.top_mcs = (int)random_below(&host.random, 32) - 2;
        host.blind_percent = (int)random_below(&host.random, 100);
        host.enb->tti += random_below(&host.random, 8) ? random_below(&host.random, 12) : 1 << 24;
        host_run(&host, 1 + (int)random_below(&host.random, 30));
        const ltecsi_link_state state = host_state(&host, 0);
        ck_assert(fabsf(state.sinr_db[0]) < 100 && state.bits_per_re > 0);
    }
    host.report = rig_precoded(1, 9, 1);
    host.top_mcs = 16;
    host.blind_percent = 0;
    host_run(&host, 5000);
    const link_counts settled = host_run(&host, 1000);
    ck_assert_double_gt(settled.mean_mcs, 14.5);
    ck_assert_double_lt(settled.bler, 0.1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, it_finds_the_mcs_whatever_the_cqi_says, 0, COUNT_OF(true_tops));
    tcase_add_test(tests, it_learns_without_any_cqi);
    tcase_add_loop_test(tests, it_holds_the_ceiling_of_each_request, 0, COUNT_OF(targets));
    tcase_add_test(tests, it_follows_a_step_that_the_cqi_shows_at_once);
    tcase_add_test(tests, it_follows_a_step_that_the_cqi_misses);
    tcase_add_loop_test(tests, it_uses_the_pauses_of_a_slow_interferer, 0, 2);
    tcase_add_loop_test(tests, it_stays_just_below_a_fast_interferer, 0, 2);
    tcase_add_loop_test(tests, it_drops_a_dead_second_codeword_and_returns_to_it, 0, 3);
    tcase_add_loop_test(tests, a_new_ue_starts_from_the_bias_of_earlier_ones, 0, 2);
    tcase_add_loop_test(tests, one_odd_ue_does_not_mislead_the_cell, 0, 2);
    tcase_add_loop_test(tests, short_connections_together_keep_to_the_ceiling, 0,
                        COUNT_OF(targets));
    tcase_add_test(tests, it_does_not_wind_up_at_the_top);
    tcase_add_loop_test(tests, it_does_not_wind_up_at_the_bottom, 0, 2);
    tcase_add_test(tests, losses_that_no_mcs_cures_do_not_pull_it_down);
    tcase_add_test(tests, deep_interference_in_some_subframes_does_not_pass_for_such_losses);
    tcase_add_test(tests, it_gives_up_a_rank_that_fails_and_tries_it_again);
    tcase_add_loop_test(tests, it_keeps_a_precoder_only_while_that_helps, 0, 2);
    tcase_add_test(tests, an_old_report_counts_for_less);
    tcase_add_loop_test(tests, subband_cqi_counts_as_far_as_it_has_come_true, 0, 2);
    tcase_add_test(tests, feedback_that_the_library_did_not_make_is_refused);
    tcase_add_test(tests, an_ack_for_a_block_that_could_not_fit_leaves_a_real_sinr);
    tcase_add_loop_test(tests, no_history_leaves_it_lost, 0, 4);
}
