/* Who gets how much: equals get equal parts, and a policy's weights hold in any crowd. */
#include "service/crowd.h"

static const crowd_traits downloader = {.cqi = 10, .downloads = true};

static void weigh_by_average(void *context, const ltecsi_contenders *ues, float *weights)
{
    (void)context;
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = 1 / (1e-3F + ues->average_bits[i]);
    }
}

enum {
    POLICIES = LTECSI_POLICY_CUSTOM + 1
};

static ltecsi_sched_options policy_number(int number)
{
    const ltecsi_policy policy = number % POLICIES;
    return (ltecsi_sched_options){
        .policy = policy, .weigh = policy == LTECSI_POLICY_CUSTOM ? weigh_by_average : NULL};
}

/* Under max-throughput too, since UEs of one CQI are its equals. RNTIs rise, fall or are mixed. */
START_TEST(equal_ues_get_equal_parts_whatever_their_number_and_order)
{
    const uint32_t count = ((uint32_t[]){3, 63, 65, 257, 1030})[_i / POLICIES];
    const uint32_t turns = count < 100 ? 40 : 10;
    crowd *host = crowd_open(25, policy_number(_i));
    for (uint32_t i = 0; i < count; i++) {
        crowd_traits traits = downloader;
        traits.rnti = ((uint16_t[]){100 + i, 60000 - 64 * (i % 900) - i / 900, 0})[_i % 3];
        crowd_add(host, traits);
        crowd_run(host, i % 16 == 0);
    }
    crowd_run(host, 1500 + count);
    crowd_clear_tallies(host);
    crowd_run(host, turns * count);
    /* The span that is measured may cut a turn at either end. */
    for (const crowd_ue *ue = host->ues; ue < host->ues + count; ue++) {
        ck_assert_msg(ue->had.prbs >= 25 * (turns - 2) && ue->had.prbs <= 25 * (turns + 2),
                      "%s: one of %u UEs gets %llu PRBs, not %u",
                      ltecsi_policy_name(policy_number(_i).policy), count,
                      (unsigned long long)ue->had.prbs, 25 * turns);
    }
    crowd_close(host);
}
END_TEST

static void favour(void *context, const ltecsi_contenders *ues, float *weights)
{
    ck_assert_uint_le(ues->count, LTECSI_MAX_CONTENDERS);
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = ues->rnti[i] == *(const uint16_t *)context ? 100 : 1;
    }
}

START_TEST(the_ue_that_a_custom_policy_favours_has_the_cell_from_that_subframe_on)
{
    const uint32_t count = ((uint32_t[]){2, 65, 300, 1025, 4096})[_i];
    uint16_t favourite = 0;
    crowd *host = crowd_open(50, (ltecsi_sched_options){.policy = LTECSI_POLICY_CUSTOM,
                                                        .weigh = favour,
                                                        .weigh_context = &favourite});
    crowd_add_many(host, count, downloader);
    for (int round = 0; round < 8; round++) {
        const crowd_ue *ue = &host->ues[random_below(&host->random, count)];
        favourite = ue->is.rnti;
        crowd_clear_tallies(host);
        crowd_run(host, 25);
        ck_assert_uint_eq(ue->had.prbs, 25 * 50);
    }
    crowd_close(host);
}
END_TEST

START_TEST(under_max_throughput_the_strongest_ue_has_the_cell)
{
    const uint32_t count = ((uint32_t[]){40, 90, 500, 4095})[_i];
    crowd *host = crowd_open(25, policy_number(LTECSI_POLICY_MAX_THROUGHPUT));
    const crowd_traits weak = {.cqi = 4, .channel = CROWD_FADING, .downloads = true};
    crowd_add_many(host, count / 3, weak);
    const crowd_ue *strong = crowd_add(host, downloader);
    crowd_add_many(host, count - count / 3, weak);
    crowd_run(host, 300);
    ck_assert_uint_eq(strong->had.prbs, 300 * 25);
    crowd_close(host);
}
END_TEST

static void fill_bearers(crowd *host, crowd_ue *ue, uint32_t bearers)
{
    for (; bearers; bearers &= bearers - 1) {
        crowd_set_buffer(host, ue, __builtin_ctz(bearers), LTECSI_FULL_BUFFER);
    }
}

START_TEST(equal_bearers_get_equal_parts)
{
    const uint32_t bearers = ((uint32_t[]){0x18, 0x4a0, 0x7f8})[_i / POLICIES];
    crowd *host = crowd_open(_i % 2 ? 100 : 15, policy_number(_i));
    crowd_ue *ue = crowd_add(host, (crowd_traits){.cqi = 10});
    crowd_add_many(host, _i % 3, downloader);
    fill_bearers(host, ue, bearers);
    crowd_run(host, 2000);
    const double part = (double)ue->had.bytes / __builtin_popcount(bearers);
    ck_assert_double_gt(part, 0);
    for (uint32_t left = bearers; left; left &= left - 1) {
        ck_assert_double_eq_tol(ue->had.bearer_bytes[__builtin_ctz(left)], part, 0.03 * part);
    }
    crowd_close(host);
}
END_TEST

START_TEST(a_packet_does_not_wait_behind_a_download_of_its_own_priority)
{
    const uint32_t download = _i % 2 ? 3 : 9;
    crowd *host = crowd_open(50, policy_number(_i));
    crowd_ue *ue = crowd_add(host, (crowd_traits){.cqi = 10});
    fill_bearers(host, ue, 1U << download);
    for (int packet = 0; packet < 10; packet++) {
        crowd_run(host, 17);
        crowd_set_buffer(host, ue, 6, 120);
        crowd_run(host, 2);
        ck_assert_uint_eq(ue->waiting[6], 0);
    }
    crowd_close(host);
}
END_TEST

/* Its retransmissions count as its PRBs. It may have a quarter more than an equal share. */
START_TEST(a_ue_that_answers_nothing_keeps_no_more_than_its_share)
{
    const int variant = _i / POLICIES;
    const uint32_t others = variant & 4 ? 99 : 4;
    crowd *host = crowd_open(50, policy_number(_i));
    crowd_ue *mute = crowd_add(
        host, (crowd_traits){.cqi = 10, .answer = variant & 1 ? CROWD_DTX : CROWD_SILENT});
    fill_bearers(host, mute, variant & 2 ? 1U << 1 : 1U << CROWD_BEARER);
    crowd_add_many(host, others, downloader);
    crowd_run(host, 1000);
    crowd_clear_tallies(host);
    crowd_run(host, 4000);
    const double shares = (double)mute->had.prbs * (others + 1) / (4000 * 50);
    ck_assert_msg(shares <= 1.25, "%s: %s with a full %s bearer beside %u UEs has %.2f shares",
                  ltecsi_policy_name(policy_number(_i).policy), variant & 1 ? "DTX" : "silence",
                  variant & 2 ? "signalling" : "data", others, shares);
    crowd_close(host);
}
END_TEST

/* The checker flags each block or share that is too small. Every other UE also downloads. */
START_TEST(no_block_or_share_is_too_small_for_an_rlc_pdu)
{
    const uint32_t n_prbs = ((uint32_t[]){6, 15, 25})[_i % 3];
    crowd *host = crowd_open(n_prbs, policy_number(_i));
    for (uint32_t i = 0; i < n_prbs / 2; i++) {
        crowd_ue *ue = crowd_add(host, (crowd_traits){.cqi = 1 + i % 5,
                                                      .channel = CROWD_FADING,
                                                      .loss_percent = 10,
                                                      .packets = {9 + 7 * i, 20, 3 * i}});
        crowd_set_qos(host, ue, CROWD_BEARER, (ltecsi_bearer_qos){.priority = 2});
        fill_bearers(host, ue, i % 2 ? 0x30 : 0);
    }
    crowd_run(host, 4000);
    const crowd_tally had = crowd_total(host, host->ues, host->n_ues);
    ck_assert(had.bearer_bytes[CROWD_BEARER] > 0 && had.bearer_bytes[4] > 0);
    const service_findings *found = service_get_findings(host->check);
    ck_assert_msg(found->by_fault[SERVICE_TINY_SHARE] == 0, "%llu times, such as %s",
                  (unsigned long long)found->by_fault[SERVICE_TINY_SHARE],
                  found->first_by_fault[SERVICE_TINY_SHARE]);
    crowd_close(host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, equal_ues_get_equal_parts_whatever_their_number_and_order, 0,
                        5 * POLICIES);
    tcase_add_loop_test(
        tests, the_ue_that_a_custom_policy_favours_has_the_cell_from_that_subframe_on, 0, 5);
    tcase_add_loop_test(tests, under_max_throughput_the_strongest_ue_has_the_cell, 0, 4);
    tcase_add_loop_test(tests, equal_bearers_get_equal_parts, 0, 3 * POLICIES);
    tcase_add_loop_test(tests, a_packet_does_not_wait_behind_a_download_of_its_own_priority, 0,
                        POLICIES);
    tcase_add_loop_test(tests, a_ue_that_answers_nothing_keeps_no_more_than_its_share, 0,
                        8 * POLICIES);
    tcase_add_loop_test(tests, no_block_or_share_is_too_small_for_an_rlc_pdu, 0, 6);
}
