/* What the soak has found where slices, policies and maximum rates change, or meet each other. */
#include "ltecsi/policy.h"
#include "ltecsi/slices.h"
#include "sched/backlog.h"
#include "sched/checked_rig.h"
#include "sched/multiplex.h"

static const ltecsi_sched_options usual = {0};

/* What a policy has been told. */
typedef struct told {
    uint32_t granted_bytes, taken_back_bytes, failed_bytes;
    float head_delay_ms;
} told;

/* RNTI 1 goes first, but bids for only 100 bytes. */
static void weigh(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    ((told *)context)->head_delay_ms = ues->head_delay_ms[0];
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = 1.0F / (float)ues->rnti[i];
        bytes[i] = ues->rnti[i] == 1 ? 100 : bytes[i];
    }
}

static void granted(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)state;
    ((told *)context)->granted_bytes += notice->new_bytes;
}

static void taken_back(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)state;
    ((told *)context)->taken_back_bytes += notice->new_bytes;
}

static void result(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)state;
    ((told *)context)->failed_bytes += notice->failed_bytes;
}

static const ltecsi_policy_ops listener = {
    .weigh = weigh, .granted = granted, .taken_back = taken_back, .result = result};

static ltecsi_sched_options listening_with(told *context)
{
    return (ltecsi_sched_options){
        .policy = LTECSI_POLICY_CUSTOM, .policy_ops = &listener, .policy_context = context};
}

static void move_to(rig *host, uint32_t slice)
{
    ck_ok(ltecsi_sched_set_ue_qos(host->enb, 1, &(ltecsi_ue_qos){.slice = slice}, NULL));
}

START_TEST(a_new_policy_is_not_told_of_a_refusal_whose_grant_it_never_saw)
{
    told later = {0};
    rig *host = rig_start(air_fdd(25, 1), usual);
    rig_add(host, rig_ue(1, 1), 9, 100);
    rig_only_grant(host);
    const ltecsi_sched_options options = listening_with(&later);
    ck_ok(ltecsi_sched_configure(host->enb, &options, NULL));
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ck_assert_uint_eq(later.taken_back_bytes, 0);
    rig_only_grant(host);
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ck_assert(later.granted_bytes == 100 && later.taken_back_bytes == 100);
}
END_TEST

START_TEST(a_slice_that_is_made_anew_gets_no_refund_for_the_old_one)
{
    rig *host = rig_start(air_fdd(25, 1), usual);
    ck_ok(ltecsi_sched_set_slices(host->enb, &(ltecsi_slice){0}, 1, NULL));
    rig_add(host, rig_ue(1, 1), 9, 100);
    move_to(host, 1);
    rig_only_grant(host);
    move_to(host, 0);
    ck_ok(ltecsi_sched_set_slices(host->enb, NULL, 0, NULL));
    ck_ok(ltecsi_sched_set_slices(host->enb, &(ltecsi_slice){0}, 1, NULL));
    ck_ok(ltecsi_sched_refuse(host->enb, 1, 0));
    ltecsi_slice_counters counters;
    ck_ok(ltecsi_sched_get_slice_counters(host->enb, 1, &counters));
    ck_assert(counters.grants == 0 && counters.granted_prbs == 0 && counters.granted_bytes == 0);
}
END_TEST

START_TEST(a_result_that_a_handover_cuts_off_counts_as_failed)
{
    told heard = {0};
    rig *host = rig_start(air_fdd(25, 1), listening_with(&heard));
    ltecsi_ue_config ue = rig_ue(1, 1);
    rig_add(host, ue, 9, 100);
    rig_only_grant(host);
    ue.pcell.cell = 1;
    ck_ok(ltecsi_ue_reconfigure(host->enb, &ue, NULL));
    ck_ok(ltecsi_ue_confirm(host->enb, 1));
    ck_assert_uint_eq(heard.failed_bytes, 100);
}
END_TEST

START_TEST(data_that_comes_after_a_pause_is_not_as_old_as_the_pause)
{
    told heard = {0};
    rig *host = rig_start(air_fdd(25, 1), listening_with(&heard));
    rig_add(host, rig_ue(1, 1), 9, 0);
    rig_step(host);
    host->tti = 100;
    ck_ok(ltecsi_sched_set_buffer(host->enb, 1, RIG_BEARER, 100, 97));
    rig_only_grant(host);
    ck_assert_float_eq(heard.head_delay_ms, 3);
}
END_TEST

static backlog limited_to(uint32_t kbps)
{
    backlog waiting;
    backlog_init(&waiting);
    backlog_set_ue_limit(&waiting, kbps, 0);
    backlog_state(&waiting, RIG_BEARER, LTECSI_FULL_BUFFER, LTECSI_NEVER, 0);
    return waiting;
}

/* 800 kbit/s earn the 1000 bytes of a burst in just 10 ms. */
START_TEST(a_limited_bearer_is_looked_at_in_the_subframe_that_completes_its_burst)
{
    backlog waiting = limited_to(800);
    ck_assert_uint_eq(multiplex_fill(&waiting, ALL_BEARERS, 5000, false, 0, &(ltecsi_contents){0}),
                      1000);
    ck_assert_int_eq(backlog_sendable(&waiting, ALL_BEARERS, 0).more_at, 10);
    ck_assert_uint_eq(backlog_sendable(&waiting, ALL_BEARERS, 10).bytes, 1000);
}
END_TEST

/* At 16 kbit/s the bucket holds 40 bursts of 64 bytes. */
START_TEST(a_refusal_does_not_overfill_a_limit_that_has_been_lowered)
{
    backlog waiting = limited_to(4000);
    ltecsi_contents refused = {0};
    multiplex_fill(&waiting, ALL_BEARERS, 5000, false, 0, &refused);
    backlog_set_ue_limit(&waiting, 16, 0);
    backlog_give_back(&waiting, refused.bearer_bytes, waiting.statements);
    ck_assert_uint_eq(multiplex_fill(&waiting, ALL_BEARERS, 5000, false, 0, &(ltecsi_contents){0}),
                      2560);
}
END_TEST

START_TEST(a_bearer_with_a_few_tokens_does_not_crowd_a_packet_out_of_its_block)
{
    rig *host = checked_start(air_fdd(50, 1), usual, NULL);
    checked_add(host, rig_ue(1, 1), 5, 0);
    ck_ok(ltecsi_sched_set_qos(host->enb, 1, RIG_BEARER + 1,
                               &(ltecsi_bearer_qos){.priority = 1, .max_kbps = 100}, NULL));
    rig_buffer(host, 1, RIG_BEARER + 1, LTECSI_FULL_BUFFER);
    for (uint32_t packet = 0; packet < 20; packet++) {
        checked_run(host, 5);
        rig_buffer(host, 1, RIG_BEARER, 40 + packet);
        ck_assert_uint_eq(checked_only_grant(host)->contents[0].bearer_bytes[RIG_BEARER],
                          40 + packet);
    }
}
END_TEST

/* The limit on the MCS makes every first estimate of a block fall short. */
START_TEST(packets_in_two_slices_go_whole_in_an_empty_cell)
{
    rig *host = checked_start(air_fdd(100, 1), (ltecsi_sched_options){.small_grants = _i}, NULL);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.max_mcs = 4}, NULL));
    ck_ok(ltecsi_sched_set_slices(host->enb, &(ltecsi_slice){0}, 1, NULL));
    checked_add(host, rig_ue(1, 1), 12, 0);
    ck_ok(
        ltecsi_sched_set_qos(host->enb, 1, RIG_BEARER + 1, &(ltecsi_bearer_qos){.slice = 1}, NULL));
    for (uint32_t bytes = 5; bytes < 250; bytes += 7) {
        rig_buffer(host, 1, RIG_BEARER, bytes);
        rig_buffer(host, 1, RIG_BEARER + 1, bytes);
        ck_assert_uint_eq(checked_only_grant(host)->contents[0].bytes, 2 * bytes);
    }
}
END_TEST

/* DL category 0 takes 1000 bits, which MCS 0 puts on 36 PRBs. It bids for more than that. */
START_TEST(rbgs_that_a_later_grant_gives_back_go_to_an_earlier_one)
{
    told heard = {0};
    rig *host = checked_start(air_fdd(100, 1), listening_with(&heard), NULL);
    ltecsi_ue_config small = rig_ue(2, 1);
    small.category_dl = LTECSI_CATEGORY_DL_0;
    checked_add(host, rig_ue(1, 1), 15, LTECSI_FULL_BUFFER);
    checked_add(host, small, 1, LTECSI_FULL_BUFFER);
    const ltecsi_schedule *schedule = checked_step(host);
    ck_assert_uint_eq(schedule->n_grants, 2);
    ck_assert_uint_eq(
        schedule->grants[0].transmission.n_prbs + schedule->grants[1].transmission.n_prbs, 100);
}
END_TEST

/* Format 1A names a run, and at MCS 1 the message needs two RBGs. The first one stands alone. */
START_TEST(a_setup_message_moves_to_a_run_of_rbgs_that_holds_it)
{
    rig *host = checked_start(air_fdd(100, 1), usual, NULL);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.max_mcs = 1}, NULL));
    checked_add(host, rig_ue(1, 1), 12, 0);
    ck_ok(ltecsi_sched_set_fallback(host->enb, 1, true));
    host->subframe.reserved_rbgs = 2;
    rig_buffer(host, 1, 0, 30);
    ck_assert_uint_eq(checked_only_grant(host)->contents[0].bytes, 30);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_setup_message_moves_to_a_run_of_rbgs_that_holds_it);
    tcase_add_test(tests, a_new_policy_is_not_told_of_a_refusal_whose_grant_it_never_saw);
    tcase_add_test(tests, a_slice_that_is_made_anew_gets_no_refund_for_the_old_one);
    tcase_add_test(tests, a_result_that_a_handover_cuts_off_counts_as_failed);
    tcase_add_test(tests, data_that_comes_after_a_pause_is_not_as_old_as_the_pause);
    tcase_add_test(tests, a_limited_bearer_is_looked_at_in_the_subframe_that_completes_its_burst);
    tcase_add_test(tests, a_refusal_does_not_overfill_a_limit_that_has_been_lowered);
    tcase_add_test(tests, a_bearer_with_a_few_tokens_does_not_crowd_a_packet_out_of_its_block);
    tcase_add_loop_test(tests, packets_in_two_slices_go_whole_in_an_empty_cell, 0, 2);
    tcase_add_test(tests, rbgs_that_a_later_grant_gives_back_go_to_an_earlier_one);
}
