/* Waits are bounded under the fair policies. Round robin's turn among N full buffers is N ms. */
#include "service/crowd.h"

static const ltecsi_policy fair_policies[] = {LTECSI_POLICY_PROPORTIONAL_FAIR, LTECSI_POLICY_QOS,
                                              LTECSI_POLICY_ROUND_ROBIN};

static crowd *open_fair_cell(uint32_t n_prbs, int number)
{
    return crowd_open(
        n_prbs, (ltecsi_sched_options){.policy = fair_policies[number % COUNT_OF(fair_policies)]});
}

enum {
    LONE_NEWCOMER_MS = 150
};

typedef enum arrival {
    AT_ONCE,
    OVER_A_SECOND,
    FROM_IDLE, /* attached from the start, with no data until then */
    ARRIVALS
} arrival;

static const struct storm {
    uint32_t old_ues, newcomers;
    bool mixed; /* the newcomers' CQIs are 3 to 14, not that of the old UEs */
} storms[] = {{4, 50, false}, {1, 120, false}, {10, 250, true}, {40, 600, true}, {3, 2000, false}};

static crowd_traits newcomer(const struct storm *storm, uint32_t index)
{
    return (crowd_traits){.cqi = storm->mixed ? 3 + index % 12 : 10};
}

static void weather(const struct storm *storm, arrival kind, ltecsi_policy policy)
{
    const uint32_t turn = storm->old_ues + storm->newcomers;
    crowd *host = crowd_open(25, (ltecsi_sched_options){.policy = policy});
    crowd_add_many(host, storm->old_ues, (crowd_traits){.cqi = 10, .downloads = true});
    for (uint32_t i = 0; kind == FROM_IDLE && i < storm->newcomers; i++) {
        crowd_add(host, newcomer(storm, i));
    }
    crowd_run(host, 1500);
    crowd_clear_tallies(host);
    const ltecsi_tti start = host->tti;
    for (uint32_t i = 0; i < storm->newcomers; i++) {
        if (kind == OVER_A_SECOND) {
            crowd_run(host, start + i * 1000 / storm->newcomers - host->tti);
        }
        crowd_ue *ue = kind == FROM_IDLE ? &host->ues[storm->old_ues + i]
                                         : crowd_add(host, newcomer(storm, i));
        crowd_set_buffer(host, ue, CROWD_BEARER, LTECSI_FULL_BUFFER);
    }
    crowd_run(host, 1500 + 3 * turn);
    const ltecsi_tti old = crowd_total(host, host->ues, storm->old_ues).longest_wait;
    const ltecsi_tti any = crowd_total(host, host->ues, host->n_ues).longest_wait;
    /* The first of a slow trickle is a lone newcomer, which may keep the cell for a moment. */
    const uint32_t bound =
        kind == OVER_A_SECOND && 2 * turn < LONE_NEWCOMER_MS ? LONE_NEWCOMER_MS : 2 * turn;
    ck_assert_msg(any <= bound, "%s, a turn of %u ms: an old UE waits %lld ms, and any UE %lld",
                  ltecsi_policy_name(policy), turn, (long long)old, (long long)any);
    crowd_close(host);
}

START_TEST(when_a_crowd_arrives_nobody_waits_over_two_turns)
{
    weather(&storms[_i / ARRIVALS], _i % ARRIVALS, LTECSI_POLICY_PROPORTIONAL_FAIR);
}
END_TEST

START_TEST(the_same_holds_under_the_other_fair_policies)
{
    weather(&storms[_i / 2], _i % ARRIVALS, _i % 2 ? LTECSI_POLICY_QOS : LTECSI_POLICY_ROUND_ROBIN);
}
END_TEST

static const struct drx_case {
    uint32_t sleepers;
    uint16_t cycle, on_duration;
    uint32_t downloads;
} drx_cases[] = {{1, 40, 1, 0},      {150, 160, 1, 0},    {500, 320, 2, 0},
                 {1200, 640, 3, 0},  {4096, 1280, 4, 0},  {250, 160, 4, 70},
                 {400, 320, 2, 300}, {900, 640, 8, 1000}, {100, 80, 2, 5}};

/* A packet comes just after each on-duration. At most four UEs wake in one subframe, and the
 * packets need under a fifth of the cell, so there is room whether or not others download. */
START_TEST(a_packet_goes_in_the_next_on_duration)
{
    const struct drx_case *one = &drx_cases[_i / 2];
    crowd *host = open_fair_cell(100, _i % 2);
    crowd_add_many(host, one->downloads, (crowd_traits){.cqi = 12, .downloads = true});
    crowd_run(host, one->downloads ? 500 + one->downloads : 0);
    const crowd_ue *sleepers = &host->ues[host->n_ues];
    for (uint32_t i = 0; i < one->sleepers; i++) {
        const uint16_t offset = i * 37 % one->cycle;
        crowd_add(host, (crowd_traits){.cqi = 9 + i % 5,
                                       .packets = {90, one->cycle, offset + one->on_duration},
                                       .drx = {one->cycle, one->on_duration, offset}});
    }
    crowd_run(host, 1000 + 2 * one->cycle);
    const crowd_tally had = crowd_total(host, sleepers, one->sleepers);
    ck_assert_int_lt(had.longest_wait, one->cycle);
    ck_assert_uint_ge(had.bytes, 90 * one->sleepers);
    crowd_close(host);
}
END_TEST

static ltecsi_tti longest_wait_of_calls(ltecsi_policy policy, uint32_t n_prbs, uint32_t calls)
{
    crowd *host = crowd_open(n_prbs, (ltecsi_sched_options){.policy = policy});
    for (uint32_t i = 0; i < calls; i++) {
        crowd_add(host, (crowd_traits){.cqi = 3 + i % 12, .packets = {40, 20, i % 20}});
    }
    crowd_run(host, 1500);
    const ltecsi_tti wait = crowd_total(host, host->ues, calls).longest_wait;
    crowd_close(host);
    return wait;
}

/* Each load is one that the cell carries with no packet waiting for the next. */
START_TEST(small_packets_wait_less_than_their_period_in_a_cell_that_can_carry_them)
{
    static const uint32_t loads[][2] = {{100, 200}, {100, 330}, {100, 380}, {50, 170}, {25, 80}};
    const uint32_t *load = loads[_i / COUNT_OF(fair_policies)];
    const ltecsi_policy policy = fair_policies[_i % COUNT_OF(fair_policies)];
    ck_assert_int_le(longest_wait_of_calls(policy, load[0], load[1]), 20);
}
END_TEST

START_TEST(signalling_goes_at_once_in_any_crowd)
{
    crowd *host = crowd_open(50, (ltecsi_sched_options){.policy = (ltecsi_policy)(_i % 4)});
    const uint32_t count = _i < 4 ? 300 : 4096;
    crowd_add_many(host, count, (crowd_traits){.cqi = 9, .downloads = true});
    for (int round = 0; round < 20; round++) {
        crowd_run(host, 5);
        crowd_ue *ue = &host->ues[random_below(&host->random, count)];
        crowd_set_buffer(host, ue, 1, 30);
        crowd_run(host, 1);
        ck_assert_uint_eq(ue->waiting[1], 0);
    }
    crowd_close(host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, when_a_crowd_arrives_nobody_waits_over_two_turns, 0,
                        ARRIVALS * COUNT_OF(storms));
    tcase_add_loop_test(tests, the_same_holds_under_the_other_fair_policies, 0,
                        2 * COUNT_OF(storms));
    tcase_add_loop_test(tests, a_packet_goes_in_the_next_on_duration, 0, 2 * COUNT_OF(drx_cases));
    tcase_add_loop_test(tests,
                        small_packets_wait_less_than_their_period_in_a_cell_that_can_carry_them, 0,
                        5 * COUNT_OF(fair_policies));
    tcase_add_loop_test(tests, signalling_goes_at_once_in_any_crowd, 0, 8);
}
