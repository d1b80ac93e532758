/* The maximum bit rates of bearers and of UEs. */
#include "sched/checked_rig.h"

#include <string.h>

enum {
    LIMITED = 100, /* RNTIs */
    OTHER = 101,
    TTIS = 4000
};

static const ltecsi_policy policies[] = {LTECSI_POLICY_PROPORTIONAL_FAIR, LTECSI_POLICY_ROUND_ROBIN,
                                         LTECSI_POLICY_MAX_THROUGHPUT, LTECSI_POLICY_QOS};

/* What LIMITED got of new data in the last measure(), by bearer. */
static double kbps_of[LTECSI_MAX_BEARERS];
static int smallest_share;

static rig *start(ltecsi_policy policy, rig_answer *answer)
{
    rig *host = checked_start(air_fdd(100, 2), (ltecsi_sched_options){.policy = policy}, answer);
    checked_add(host, rig_ue(LIMITED, 2), 15, LTECSI_FULL_BUFFER);
    return host;
}

static void set_bearer(rig *host, int bearer, ltecsi_bearer_qos qos)
{
    ck_ok(ltecsi_sched_set_qos(host->enb, LIMITED, bearer, &qos, NULL));
    rig_buffer(host, LIMITED, bearer, LTECSI_FULL_BUFFER);
}

static void limit_ue(rig *host, uint32_t kbps)
{
    ck_ok(ltecsi_sched_set_ue_qos(host->enb, LIMITED, &(ltecsi_ue_qos){.max_kbps = kbps}, NULL));
}

static double count_block(const ltecsi_contents *block, int ttis)
{
    for (int bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const int bytes = block->bearer_bytes[bearer];
        kbps_of[bearer] += 8.0 * bytes / ttis;
        smallest_share = bytes != 0 && bytes < smallest_share ? bytes : smallest_share;
    }
    return block->attempt == 1 ? 8.0 * block->bytes / ttis : 0;
}

/* Returns the rate of all its bearers, on all cells. */
static double measure(rig *host, int ttis)
{
    double kbps = 0;
    memset(kbps_of, 0, sizeof kbps_of);
    smallest_share = UINT16_MAX;
    for (int left = ttis; left > 0; left--) {
        checked_step(host);
        for (uint32_t cell = 0; cell < host->n_cells; cell++) {
            for (uint32_t index = 0; index < host->schedules[cell].n_grants; index++) {
                const ltecsi_grant *grant = &host->schedules[cell].grants[index];
                for (int block = 0; block < 2 && grant->transmission.rnti == LIMITED; block++) {
                    kbps += count_block(&grant->contents[block], ttis);
                }
            }
        }
    }
    return kbps;
}

/* The bursts at the two ends of a measurement are worth up to 2% of it. */
#define ck_rate(kbps, expected) ck_assert_double_eq_tol(kbps, expected, 0.02 * (expected))

/* One layer on 100 PRBs carries at most 75376 bits in a subframe. */
static const uint32_t limits_kbps[] = {8, 13, 64, 384, 2000, 10000, 40000, 68000};

START_TEST(a_bearer_or_a_ue_gets_its_maximum_rate_and_no_more)
{
    const uint32_t kbps = limits_kbps[_i / 2];
    for (size_t policy = 0; policy < COUNT_OF(policies); policy++) {
        rig *host = start(policies[policy], NULL);
        if (_i % 2) {
            limit_ue(host, kbps);
        } else {
            set_bearer(host, RIG_BEARER, (ltecsi_bearer_qos){.max_kbps = kbps});
        }
        ck_rate(measure(host, TTIS), kbps);
        ck_assert_int_ge(smallest_share, LTECSI_LEAST_PDU_BYTES);
    }
}
END_TEST

START_TEST(others_get_what_a_limit_leaves)
{
    rig *host = start(policies[_i], NULL);
    const double whole_cell = measure(host, 500);
    limit_ue(host, 5000);
    checked_add(host, rig_ue(OTHER, 2), 15, LTECSI_FULL_BUFFER);
    checked_run(host, 1000);
    host->new_bytes[OTHER] = 0;
    const double limited = measure(host, TTIS);
    /* Under max-throughput neither of two equal UEs has a claim. */
    ck_assert_double_ge(limited, policies[_i] == LTECSI_POLICY_MAX_THROUGHPUT ? 0 : 0.98 * 5000);
    ck_assert_double_le(limited, 1.02 * 5000);
    ck_assert_double_ge(8.0 * (double)host->new_bytes[OTHER] / TTIS, 0.95 * (whole_cell - limited));
}
END_TEST

START_TEST(a_bearers_limit_leaves_the_ues_other_bearers_free)
{
    rig *host = start(policies[_i], NULL);
    set_bearer(host, 4, (ltecsi_bearer_qos){.max_kbps = 64, .priority = 1});
    set_bearer(host, 10, (ltecsi_bearer_qos){.max_kbps = 3000});
    measure(host, TTIS);
    ck_rate(kbps_of[4], 64);
    ck_rate(kbps_of[10], 3000);
    ck_assert_double_gt(kbps_of[RIG_BEARER], 60000);
    ck_assert_int_ge(smallest_share, LTECSI_LEAST_PDU_BYTES);
}
END_TEST

/* TS 23.401 4.7.3: the UE-AMBR is for the bearers without a guaranteed rate. Of its 3000 kbit/s,
 * bearer 5 can take only 200, and bearers 3 and 4 share the rest. */
START_TEST(the_ues_limit_is_shared_by_its_bearers_without_a_guarantee)
{
    rig *host = start(policies[_i], NULL);
    limit_ue(host, 3000);
    set_bearer(host, 4, (ltecsi_bearer_qos){0});
    set_bearer(host, 5, (ltecsi_bearer_qos){.max_kbps = 200});
    set_bearer(host, 6, (ltecsi_bearer_qos){.guaranteed_kbps = 500, .max_kbps = 4000});
    measure(host, TTIS);
    ck_rate(kbps_of[3], 1400);
    ck_rate(kbps_of[4], 1400);
    ck_rate(kbps_of[5], 200);
    ck_rate(kbps_of[6], 4000);
}
END_TEST

START_TEST(signalling_passes_a_limit_at_once)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, NULL);
    limit_ue(host, 8);
    checked_run(host, 10);
    rig_buffer(host, LIMITED, 1, 1000);
    ck_assert_uint_eq(checked_only_grant(host)->contents[0].bearer_bytes[1], 1000);
}
END_TEST

START_TEST(a_limit_can_be_changed_repeated_and_lifted)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, NULL);
    limit_ue(host, 20000);
    ck_rate(measure(host, 1000), 20000);
    host->new_bytes[LIMITED] = 0;
    for (int left = TTIS; left > 0; left--) {
        limit_ue(host, 100);
        checked_step(host);
    }
    ck_rate(8.0 * (double)host->new_bytes[LIMITED] / TTIS, 100);
    limit_ue(host, 0);
    ck_assert_double_gt(measure(host, 100), 60000);
}
END_TEST

/* 100 ms of 1000 kbit/s, and the 50 ms that the bucket holds. */
START_TEST(an_idle_bearer_saves_up_only_a_short_burst)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, NULL);
    set_bearer(host, RIG_BEARER, (ltecsi_bearer_qos){.max_kbps = 1000});
    rig_buffer(host, LIMITED, RIG_BEARER, 0);
    checked_run(host, 2000);
    rig_buffer(host, LIMITED, RIG_BEARER, LTECSI_FULL_BUFFER);
    checked_run(host, 100);
    ck_assert_uint_le(host->new_bytes[LIMITED], 150 * 1000 / 8);
    ck_assert_uint_ge(host->new_bytes[LIMITED], 100 * 1000 / 8);
}
END_TEST

static bool fail_first_attempts(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    results[0] = grant->contents[0].attempt == 1 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

START_TEST(retransmissions_do_not_count_against_a_limit)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, fail_first_attempts);
    limit_ue(host, 500);
    ck_rate(measure(host, TTIS), 500);
    ck_assert_uint_gt(rig_counters(host, LIMITED).retransmitted_blocks, 100);
}
END_TEST

START_TEST(a_refused_grant_does_not_count_against_a_limit)
{
    rig *host = rig_start(air_fdd(100, 2), (ltecsi_sched_options){0});
    rig_add(host, rig_ue(LIMITED, 2), 15, LTECSI_FULL_BUFFER);
    limit_ue(host, 500);
    for (int grants = 0; host->tti <= TTIS;) {
        if (rig_step(host)->n_grants != 0 && grants++ % 2 == 0) {
            ck_ok(ltecsi_sched_refuse(host->enb, LIMITED, 0));
        }
    }
    ck_rate(8.0 * (double)rig_counters(host, LIMITED).granted_bytes / TTIS, 500);
}
END_TEST

START_TEST(a_limit_is_for_all_carriers_and_holds_through_a_reconfiguration)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, NULL);
    limit_ue(host, 90000);
    ltecsi_ue_config ue = rig_ue(LIMITED, 2);
    const ltecsi_serving_cell_config scell = {.scell_index = 1, .cell = 1, .transmission_mode = 2};
    ue.scells = &scell;
    ue.n_scells = 1;
    ck_ok(ltecsi_ue_reconfigure(host->enb, &ue, NULL));
    ck_ok(ltecsi_ue_confirm(host->enb, LIMITED));
    ck_ok(ltecsi_ue_activate_scell(host->enb, LIMITED, 1, true, host->tti));
    ltecsi_report report = rig_wideband(15);
    report.source.serving_cell = 1;
    rig_submit(host, LIMITED, report);
    host->n_cells = 2;
    host->answer = NULL;
    rig_run(host, TTIS);
    ck_rate(8.0 * (double)host->new_bytes[LIMITED] / TTIS, 90000);
}
END_TEST

START_TEST(a_limit_is_reached_in_tdd_and_with_gaps)
{
    rig *host = checked_start(air_tdd(100, 2, _i, 7), (ltecsi_sched_options){0}, NULL);
    ltecsi_ue_config ue = rig_ue(LIMITED, 2);
    ue.gaps = (ltecsi_measurement_gaps){.period = 40, .offset = 3};
    checked_add(host, ue, 15, LTECSI_FULL_BUFFER);
    limit_ue(host, 4000);
    ck_rate(measure(host, TTIS), 4000);
}
END_TEST

START_TEST(a_limit_that_cannot_hold_is_refused_by_name)
{
    rig *host = start(LTECSI_POLICY_QOS, NULL);
    set_bearer(host, RIG_BEARER, (ltecsi_bearer_qos){.max_kbps = 100});
    const ltecsi_bearer_qos below = {.guaranteed_kbps = 2001, .max_kbps = 2000};
    const ltecsi_bearer_qos plain = {.max_kbps = 2000};
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_sched_set_qos(host->enb, LIMITED, RIG_BEARER, &below, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "max_kbps");
    ck_assert_int_eq(ltecsi_sched_set_qos(host->enb, LIMITED, 2, &plain, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "max_kbps");
    ck_rate(measure(host, TTIS), 100);
}
END_TEST

START_TEST(a_limit_is_reached_with_a_short_inactivity_timer)
{
    rig *host = checked_start(air_fdd(100, 2), (ltecsi_sched_options){0}, NULL);
    ltecsi_ue_config ue = rig_ue(LIMITED, 2);
    ue.drx = (ltecsi_drx_config){.long_cycle = 320, .on_duration_timer = 4, .inactivity_timer = 8};
    checked_add(host, ue, 15, LTECSI_FULL_BUFFER);
    limit_ue(host, 2000);
    ck_assert_double_ge(measure(host, 6400), 0.9 * 2000);
}
END_TEST

START_TEST(a_limit_above_a_ues_share_takes_nothing_from_it)
{
    rig *host = start(LTECSI_POLICY_ROUND_ROBIN, NULL);
    for (int index = 0; index < 199; index++) {
        checked_add(host, rig_ue(OTHER + index, 2), 15, LTECSI_FULL_BUFFER);
    }
    limit_ue(host, 500);
    ck_assert_double_ge(measure(host, 8000), 0.9 * 75376 / 200);
}
END_TEST

START_TEST(a_pause_earns_no_more_than_50_ms_of_the_rate)
{
    rig *host = start(LTECSI_POLICY_PROPORTIONAL_FAIR, NULL);
    if (_i) {
        limit_ue(host, 2000);
    } else {
        set_bearer(host, RIG_BEARER, (ltecsi_bearer_qos){.max_kbps = 2000});
    }
    rig_buffer(host, LIMITED, RIG_BEARER, 0);
    measure(host, 1000);
    rig_buffer(host, LIMITED, RIG_BEARER, LTECSI_FULL_BUFFER);
    ck_assert_double_eq_tol(measure(host, 100), 1.45 * 2000, 0.08 * 2000);
}
END_TEST

void add_tests(TCase *tests)
{
    const int n_policies = COUNT_OF(policies);
    tcase_add_loop_test(tests, a_bearer_or_a_ue_gets_its_maximum_rate_and_no_more, 0,
                        2 * COUNT_OF(limits_kbps));
    tcase_add_loop_test(tests, others_get_what_a_limit_leaves, 0, n_policies);
    tcase_add_loop_test(tests, a_bearers_limit_leaves_the_ues_other_bearers_free, 0, n_policies);
    tcase_add_loop_test(tests, the_ues_limit_is_shared_by_its_bearers_without_a_guarantee, 0,
                        n_policies);
    tcase_add_test(tests, signalling_passes_a_limit_at_once);
    tcase_add_test(tests, a_limit_can_be_changed_repeated_and_lifted);
    tcase_add_test(tests, an_idle_bearer_saves_up_only_a_short_burst);
    tcase_add_test(tests, retransmissions_do_not_count_against_a_limit);
    tcase_add_test(tests, a_refused_grant_does_not_count_against_a_limit);
    tcase_add_test(tests, a_limit_is_for_all_carriers_and_holds_through_a_reconfiguration);
    tcase_add_loop_test(tests, a_limit_is_reached_in_tdd_and_with_gaps, 0, 7);
    tcase_add_test(tests, a_limit_that_cannot_hold_is_refused_by_name);
    tcase_add_test(tests, a_limit_is_reached_with_a_short_inactivity_timer);
    tcase_add_test(tests, a_limit_above_a_ues_share_takes_nothing_from_it);
    tcase_add_loop_test(tests, a_pause_earns_no_more_than_50_ms_of_the_rate, 0, 2);
}
