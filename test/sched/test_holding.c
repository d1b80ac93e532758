/* Under the policy `qos`, small packets wait within their delay budget for others to join them. */
#include "sched/checked_rig.h"

enum {
    DOWNLOAD = 100, /* RNTIs */
    FIRST_CALLER = 101,
    CALLERS = 10,
    PACKET_BYTES = 40,
    PACKET_PERIOD = 20,
    TTIS = 3000
};

typedef struct call {
    ltecsi_tti first_packet;
    int arrived, sent_bytes;
} call;

typedef struct calls {
    rig *host;
    call of[CALLERS];
    int grants, packets; /* of new data, and those that have gone whole */
    int longest_wait;    /* of any packet for its grant, also one that still waits */
} calls;

static calls start_calls(ltecsi_cell_config cell, ltecsi_policy policy, ltecsi_ue_config ue,
                         int budget_ms)
{
    const ltecsi_sched_options options = {.policy = policy, .small_grants = true};
    calls all = {.host = checked_start(cell, options, NULL)};
    const ltecsi_bearer_qos voice = {.priority = 2, .delay_budget_ms = budget_ms};
    for (int index = 0; index < CALLERS; index++) {
        ue.rnti = FIRST_CALLER + index;
        checked_add(all.host, ue, 9, 0);
        ck_ok(ltecsi_sched_set_qos(all.host->enb, ue.rnti, RIG_BEARER, &voice, NULL));
        all.of[index].first_packet = 1 + 2 * index;
    }
    return all;
}

static ltecsi_tti arrival_of(const call *one, int packet)
{
    return one->first_packet + (ltecsi_tti)packet * PACKET_PERIOD;
}

static int waiting_bytes(const call *one)
{
    return one->arrived * PACKET_BYTES - one->sent_bytes;
}

static void state_buffer(calls *all, int index)
{
    call *one = &all->of[index];
    one->arrived += arrival_of(one, one->arrived) == all->host->tti;
    if (waiting_bytes(one) != 0) {
        const ltecsi_tti oldest = arrival_of(one, one->sent_bytes / PACKET_BYTES);
        const int waited = (int)(all->host->tti - oldest);
        all->longest_wait = waited > all->longest_wait ? waited : all->longest_wait;
        ltecsi_sched_set_buffer(all->host->enb, FIRST_CALLER + index, RIG_BEARER,
                                waiting_bytes(one), oldest);
    }
}

static void run_calls(calls *all)
{
    while (all->host->tti <= TTIS) {
        for (int index = 0; index < CALLERS; index++) {
            state_buffer(all, index);
        }
        checked_step(all->host);
        for (int index = 0; index < CALLERS; index++) {
            call *one = &all->of[index];
            const int sent = (int)all->host->new_bytes[FIRST_CALLER + index];
            all->grants += sent != one->sent_bytes;
            all->packets += sent / PACKET_BYTES - one->sent_bytes / PACKET_BYTES;
            one->sent_bytes = sent;
        }
    }
}

static void run_beside_a_download(calls *all)
{
    checked_add(all->host, rig_ue(DOWNLOAD, 2), 12, LTECSI_FULL_BUFFER);
    run_calls(all);
}

/* Half of a budget of 100 ms sees three packets arrive. Two retransmissions take 16 ms. */
START_TEST(beside_a_download_a_grant_carries_several_packets_and_none_is_late)
{
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), 100);
    run_beside_a_download(&all);
    ck_assert_int_ge(all.packets, 3 * all.grants);
    ck_assert_int_le(all.longest_wait, 100 - 16);
}
END_TEST

START_TEST(the_download_gains_what_the_calls_save)
{
    uint64_t bytes[2];
    for (int holds = 0; holds < 2; holds++) {
        calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), holds ? 100 : 0);
        run_beside_a_download(&all);
        ck_assert_int_le(all.longest_wait, 100);
        bytes[holds] = all.host->new_bytes[DOWNLOAD];
    }
    ck_assert_uint_gt(bytes[1], bytes[0]);
}
END_TEST

START_TEST(nothing_is_held_in_an_empty_cell)
{
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), 100);
    run_calls(&all);
    ck_assert_int_eq(all.longest_wait, 0);
    ck_assert_int_eq(all.grants, CALLERS * TTIS / PACKET_PERIOD);
}
END_TEST

START_TEST(other_policies_hold_nothing)
{
    const ltecsi_policy policy = _i ? LTECSI_POLICY_ROUND_ROBIN : LTECSI_POLICY_PROPORTIONAL_FAIR;
    calls all = start_calls(air_fdd(25, 2), policy, rig_ue(0, 2), 100);
    run_beside_a_download(&all);
    ck_assert_int_lt(all.longest_wait, PACKET_PERIOD);
    ck_assert_int_eq(all.packets, all.grants);
}
END_TEST

/* Those of the QCIs in TS 23.203, and some that are shorter than two HARQ round trips. */
static const int budgets_ms[] = {5, 10, 19, 20, 30, 50, 75, 150, 300};

START_TEST(no_packet_is_late_whatever_its_budget)
{
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), budgets_ms[_i]);
    run_beside_a_download(&all);
    ck_assert_int_lt(all.longest_wait, budgets_ms[_i]);
}
END_TEST

START_TEST(no_packet_is_late_with_measurement_gaps)
{
    ltecsi_ue_config ue = rig_ue(0, 2);
    ue.gaps = (ltecsi_measurement_gaps){.period = _i ? 80 : 40, .offset = 7};
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, ue, 100);
    run_beside_a_download(&all);
    ck_assert_int_le(all.longest_wait, 100 - 16);
}
END_TEST

/* A packet that were held past an on-duration would wait for a whole further cycle. */
START_TEST(a_packet_does_not_miss_an_on_duration)
{
    ltecsi_ue_config ue = rig_ue(0, 2);
    ue.drx = (ltecsi_drx_config){.long_cycle = _i ? 80 : 40,
                                 .on_duration_timer = 10,
                                 .inactivity_timer = 4,
                                 .retransmission_timer = 4};
    calls all = start_calls(air_fdd(50, 2), LTECSI_POLICY_QOS, ue, 100);
    run_beside_a_download(&all);
    ck_assert_int_le(all.longest_wait, ue.drx.long_cycle);
}
END_TEST

START_TEST(packets_are_held_and_on_time_in_tdd)
{
    calls all = start_calls(air_tdd(25, 2, _i, 7), LTECSI_POLICY_QOS, rig_ue(0, 2), 100);
    run_beside_a_download(&all);
    ck_assert_int_le(all.longest_wait, 100 - 16);
    ck_assert_int_ge(all.packets, 2 * all.grants);
}
END_TEST

START_TEST(a_measurement_gap_does_not_end_a_hold)
{
    ltecsi_ue_config ue = rig_ue(0, 2);
    ue.gaps = (ltecsi_measurement_gaps){.period = 40, .offset = 7};
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, ue, 100);
    run_beside_a_download(&all);
    ck_assert_int_ge(all.packets, 2 * all.grants);
}
END_TEST

/* As a DNS answer on the default bearer, whose budget is 300 ms. */
START_TEST(a_lone_packet_is_not_held)
{
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), 300);
    checked_add(all.host, rig_ue(DOWNLOAD, 2), 12, LTECSI_FULL_BUFFER);
    while (all.host->tti < 1000) {
        checked_step(all.host);
    }
    rig_buffer(all.host, FIRST_CALLER, RIG_BEARER, PACKET_BYTES);
    while (all.host->tti < 1005) {
        checked_step(all.host);
    }
    ck_assert_uint_eq(all.host->new_bytes[FIRST_CALLER], PACKET_BYTES);
}
END_TEST

START_TEST(a_long_budget_is_not_used_up_by_the_hold)
{
    calls all = start_calls(air_fdd(25, 2), LTECSI_POLICY_QOS, rig_ue(0, 2), 300);
    run_beside_a_download(&all);
    ck_assert_int_le(all.longest_wait, 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, beside_a_download_a_grant_carries_several_packets_and_none_is_late);
    tcase_add_test(tests, the_download_gains_what_the_calls_save);
    tcase_add_test(tests, nothing_is_held_in_an_empty_cell);
    tcase_add_loop_test(tests, other_policies_hold_nothing, 0, 2);
    tcase_add_loop_test(tests, no_packet_is_late_whatever_its_budget, 0, COUNT_OF(budgets_ms));
    tcase_add_loop_test(tests, no_packet_is_late_with_measurement_gaps, 0, 2);
    tcase_add_loop_test(tests, a_packet_does_not_miss_an_on_duration, 0, 2);
    tcase_add_loop_test(tests, packets_are_held_and_on_time_in_tdd, 0, 7);
    tcase_add_test(tests, a_measurement_gap_does_not_end_a_hold);
    tcase_add_test(tests, a_lone_packet_is_not_held);
    tcase_add_test(tests, a_long_budget_is_not_used_up_by_the_hold);
}
