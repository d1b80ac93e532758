/* Who gets how much. The link adapter is the plain table, so that each UE's rate stays put. */
#include "sched/rig.h"

#include <math.h>

static rig *fixed_rates(ltecsi_sched_options options)
{
    rig *host = rig_start(air_fdd(50, 1), options);
    ck_ok(ltecsi_link_configure(host->enb,
                                &(ltecsi_link_options){.adapter = LTECSI_ADAPTER_CQI_TABLE}, NULL));
    return host;
}

static double strong_over_weak(ltecsi_sched_options options)
{
    rig *host = fixed_rates(options);
    rig_add(host, rig_ue(1, 1), 13, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 6, LTECSI_FULL_BUFFER);
    rig_run(host, 4000);
    return (double)host->new_bytes[1] / (double)host->new_bytes[2];
}

START_TEST(the_exponent_trades_throughput_for_equality)
{
    /* CQI 13 and 6 carry 4.52 and 1.18 bits per RE. Shares go with the ratio's 1/fairness power. */
    const double rates = 4.5234 / 1.1758;
    ck_assert_double_eq_tol(strong_over_weak((ltecsi_sched_options){0}), rates, 0.4);
    ck_assert_double_eq_tol(strong_over_weak((ltecsi_sched_options){.fairness = 2}), sqrt(rates),
                            0.15);
    ck_assert(
        isinf(strong_over_weak((ltecsi_sched_options){.policy = LTECSI_POLICY_MAX_THROUGHPUT})));
}
END_TEST

/* It takes the window times ln((n + 1) / n): 139 ms beside one UE, and 95 beside ten. */
START_TEST(a_newcomer_has_the_cell_to_itself_for_about_as_long_in_any_crowd)
{
    const int n_ues = ((int[]){1, 4, 10})[_i];
    rig *host = fixed_rates((ltecsi_sched_options){0});
    for (int rnti = 1; rnti <= n_ues; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 9, LTECSI_FULL_BUFFER);
    }
    rig_run(host, 5000);
    rig_add(host, rig_ue(99, 1), 9, LTECSI_FULL_BUFFER);
    int alone_ms = 0;
    while (rig_step(host)->grants[0].transmission.rnti == 99) {
        alone_ms++;
    }
    ck_assert_int_gt(alone_ms, 80);
    ck_assert_int_lt(alone_ms, 150);
}
END_TEST

/* From CQI 15 to 1 its rate falls 36-fold, and its average would need 3.6 windows to follow. */
START_TEST(a_ue_whose_channel_collapses_waits_about_half_a_second_at_most)
{
    rig *host = fixed_rates((ltecsi_sched_options){
        .policy = _i ? LTECSI_POLICY_QOS : LTECSI_POLICY_PROPORTIONAL_FAIR, .window_ms = 1000});
    for (int rnti = 1; rnti <= 10; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 15, LTECSI_FULL_BUFFER);
    }
    rig_run(host, 5000);
    rig_submit(host, 1, rig_wideband(1));
    for (int round = 0; round < 4; round++) {
        const uint64_t before = rig_counters(host, 1).grants;
        rig_run(host, 550);
        ck_assert_uint_gt(rig_counters(host, 1).grants, before);
    }
}
END_TEST

START_TEST(round_robin_takes_turns_whatever_the_channel)
{
    rig *host = fixed_rates((ltecsi_sched_options){.policy = LTECSI_POLICY_ROUND_ROBIN});
    for (int rnti = 1; rnti <= 5; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 3 * rnti, LTECSI_FULL_BUFFER);
    }
    rig_run(host, 100);
    for (int rnti = 1; rnti <= 5; rnti++) {
        ck_assert_uint_eq(rig_counters(host, rnti).grants, 20);
    }
}
END_TEST

START_TEST(thousands_of_full_buffers_all_get_their_turn)
{
    const int n_ues = _i ? 4096 : 300;
    rig *host = fixed_rates((ltecsi_sched_options){0});
    for (int rnti = 1; rnti <= n_ues; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 2 + rnti % 14, LTECSI_FULL_BUFFER);
    }
    rig_run(host, 3 * n_ues);
    int starved = 0;
    for (int rnti = 1; rnti <= n_ues; rnti++) {
        starved += host->new_bytes[rnti] == 0;
    }
    ck_assert_int_eq(starved, 0);

    rig_buffer(host, n_ues / 2, 1, 30);
    rig_step(host);
    ck_assert_uint_eq(rig_grant_of(host, n_ues / 2)->contents[0].bearer_bytes[1], 30);
}
END_TEST

START_TEST(a_ue_out_of_range_gets_only_signalling)
{
    rig *host = fixed_rates((ltecsi_sched_options){.serve_out_of_range = _i});
    rig_add(host, rig_ue(1, 1), 0, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(2, 1), 9, LTECSI_FULL_BUFFER);
    rig_run(host, 50);
    ck_assert_int_eq(host->new_bytes[1] > 0, _i);
    rig_buffer(host, 1, 1, 10);
    rig_step(host);
    ck_assert_uint_eq(rig_grant_of(host, 1)->contents[0].bearer_bytes[1], 10);
}
END_TEST

static rig *crowded(ltecsi_policy policy, ltecsi_bearer_qos qos)
{
    rig *host = fixed_rates((ltecsi_sched_options){.policy = policy});
    for (int rnti = 1; rnti <= 100; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 10, LTECSI_FULL_BUFFER);
    }
    ck_ok(ltecsi_sched_set_qos(host->enb, 1, 4, &qos, NULL));
    rig_run(host, 300);
    return host;
}

static double kbps_on_bearer_4(rig *host)
{
    uint64_t bytes = 0;
    rig_buffer(host, 1, 4, LTECSI_FULL_BUFFER);
    for (int tti = 0; tti < 2000; tti++) {
        rig_step(host);
        bytes += rig_grant_of(host, 1) ? rig_grant_of(host, 1)->contents[0].bearer_bytes[4] : 0;
    }
    return (double)bytes * 8 / 2000;
}

START_TEST(a_guaranteed_rate_is_met_in_a_crowd)
{
    /* It is below the UE's own download in priority, and ten times a fair share. */
    const ltecsi_bearer_qos qos = {.priority = 10, .guaranteed_kbps = 2000};
    ck_assert_double_eq_tol(kbps_on_bearer_4(crowded(LTECSI_POLICY_QOS, qos)), 2000, 100);
    ck_assert_double_eq(kbps_on_bearer_4(crowded(LTECSI_POLICY_PROPORTIONAL_FAIR, qos)), 0);
}
END_TEST

static int longest_wait(rig *host)
{
    int longest = 0;
    for (int packet = 0; packet < 30; packet++) {
        rig_buffer(host, 1, 4, 40);
        int waited = 0;
        for (rig_step(host); !rig_grant_of(host, 1); rig_step(host)) {
            waited++;
        }
        ck_assert_uint_eq(rig_grant_of(host, 1)->contents[0].bearer_bytes[4], 40);
        longest = waited > longest ? waited : longest;
        rig_run(host, 10);
    }
    return longest;
}

START_TEST(a_delay_budget_is_kept_beside_a_download)
{
    const ltecsi_bearer_qos voice = {.priority = 2, .delay_budget_ms = 20};
    ck_assert_int_le(longest_wait(crowded(LTECSI_POLICY_QOS, voice)), 20);
    ck_assert_int_gt(longest_wait(crowded(LTECSI_POLICY_PROPORTIONAL_FAIR, voice)), 20);
}
END_TEST

static void weigh_wildly(void *context, const ltecsi_contenders *contenders, float *weights)
{
    const float by_rnti[] = {0, NAN, -1, 1, INFINITY};
    for (uint32_t index = 0; index < contenders->count; index++) {
        weights[index] = by_rnti[contenders->rnti[index]];
    }
    *(uint32_t *)context = contenders->count;
}

START_TEST(a_users_policy_decides_and_cannot_break_a_grant)
{
    uint32_t seen = 0;
    rig *host = fixed_rates((ltecsi_sched_options){
        .policy = LTECSI_POLICY_CUSTOM, .weigh = weigh_wildly, .weigh_context = &seen});
    for (int rnti = 1; rnti <= 4; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 9, 5000);
    }
    ck_assert_uint_eq(rig_only_grant(host)->transmission.rnti, 4);
    ck_assert_uint_eq(seen, 4);
    rig_run(host, 50);
    ck_assert_uint_eq(host->new_bytes[1] + host->new_bytes[2], 0);
    ck_assert_uint_eq(host->new_bytes[3] + host->new_bytes[4], 10000);
}
END_TEST

START_TEST(a_ue_is_skipped_in_drx_and_around_its_gaps)
{
    rig *host = fixed_rates((ltecsi_sched_options){0});
    ltecsi_ue_config ue = rig_ue(1, 1);
    ue.gaps = (ltecsi_measurement_gaps){40, 20};
    rig_add(host, ue, 9, LTECSI_FULL_BUFFER);
    ck_ok(ltecsi_sched_set_sleep(host->enb, 1, 5, 9));
    for (int tti = 1; tti < 40; tti++) {
        /* From subframe 16 on, the HARQ-ACK would fall in the gap. */
        const bool away = (tti >= 5 && tti < 9) || (tti >= 16 && tti < 26);
        ck_assert_uint_eq(rig_step(host)->n_grants, !away);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_exponent_trades_throughput_for_equality);
    tcase_add_loop_test(tests, a_newcomer_has_the_cell_to_itself_for_about_as_long_in_any_crowd, 0,
                        3);
    tcase_add_loop_test(tests, a_ue_whose_channel_collapses_waits_about_half_a_second_at_most, 0,
                        2);
    tcase_add_test(tests, round_robin_takes_turns_whatever_the_channel);
    tcase_add_loop_test(tests, thousands_of_full_buffers_all_get_their_turn, 0, 2);
    tcase_add_loop_test(tests, a_ue_out_of_range_gets_only_signalling, 0, 2);
    tcase_add_test(tests, a_guaranteed_rate_is_met_in_a_crowd);
    tcase_add_test(tests, a_delay_budget_is_kept_beside_a_download);
    tcase_add_test(tests, a_users_policy_decides_and_cannot_break_a_grant);
    tcase_add_test(tests, a_ue_is_skipped_in_drx_and_around_its_gaps);
}
