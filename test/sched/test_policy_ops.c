/* Policies that are written against ltecsi/policy.h, and the callback of release 1.0. */
#include "sched/rig.h"
#include "support/ledger.h"

#include <math.h>
#include <string.h>

enum {
    FIRST = 100 /* RNTI */
};

/* These policies leave `bytes` as they are, but the table gives them its type. */
/* NOLINTBEGIN(readability-non-const-parameter) */

static ltecsi_sched_options custom(const ltecsi_policy_ops *ops, void *context)
{
    return (ltecsi_sched_options){
        .policy = LTECSI_POLICY_CUSTOM, .policy_ops = ops, .policy_context = context};
}

/* Round robin from outside */

static void weigh_by_wait(void *context, const ltecsi_candidates *ues, float *weights,
                          uint32_t *bytes)
{
    (void)context;
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        weights[index] = 1 + ues->waited_ms[index];
    }
}

typedef struct turn {
    ltecsi_tti last, before_last;
} turn;

/* A UE has waited since its last turn, or since its data came if that was later. */
static void weigh_by_turn(void *context, const ltecsi_candidates *ues, float *weights,
                          uint32_t *bytes)
{
    (void)context;
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        const turn *own = ltecsi_candidate_state(ues, index);
        weights[index] = 1 + fminf((float)(ues->tti - own->last), ues->head_delay_ms[index]);
    }
}

static void take_turn(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)context;
    turn *own = state;
    *own = (turn){notice->new_bytes != 0 ? notice->tti : own->last, own->last};
}

static void give_turn_back(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)context;
    (void)notice;
    turn *own = state;
    own->last = own->before_last;
}

static const ltecsi_policy_ops round_robins[] = {
    {.weighs_prbs = true, .weigh = weigh_by_wait},
    {.ue_state_bytes = sizeof(turn),
     .weighs_prbs = true,
     .weigh = weigh_by_turn,
     .granted = take_turn,
     .taken_back = give_turn_back},
};

enum {
    TRACE_TTIS = 3000
};

typedef struct traced_grant {
    uint32_t rnti, rbgs, tbs_bits, bytes, attempt, first_cce;
} traced_grant;

typedef traced_grant trace[TRACE_TTIS][LTECSI_MAX_GRANTS];

static uint64_t random_state;
static int failing_attempts;

static bool fail_some(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const bool fails =
        grant->contents[0].attempt <= failing_attempts && random_below(&random_state, 4) == 0;
    results[0] = fails ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

/* Every fifth UE downloads, and the others get bursts. The host refuses one grant in ten. */
static void run_traced(ltecsi_sched_options options, uint32_t n_ues, trace grants)
{
    rig *host = rig_start(air_fdd(50, 2), options);
    host->answer = fail_some;
    random_state = n_ues;
    for (uint32_t index = 0; index < n_ues; index++) {
        rig_add(host, rig_ue((int)(FIRST + index), 2), (int)(3 + index % 13),
                index % 5 == 0 ? LTECSI_FULL_BUFFER : 0);
    }
    for (int step = 0; step < TRACE_TTIS; step++) {
        const uint32_t ue = random_below(&random_state, n_ues);
        if (ue % 5 != 0) {
            ltecsi_sched_set_buffer(host->enb, FIRST + ue, RIG_BEARER,
                                    20 + random_below(&random_state, 1500), LTECSI_NEVER);
        }
        const ltecsi_schedule *schedule = rig_step(host);
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            grants[step][index] = (traced_grant){grant->transmission.rnti,
                                                 grant->rbgs,
                                                 grant->transmission.blocks[0].tbs_bits,
                                                 grant->contents[0].bytes,
                                                 grant->contents[0].attempt,
                                                 grant->pdcch.first_cce};
            if (random_below(&random_state, 10) == 0) {
                ltecsi_sched_refuse(host->enb, grant->transmission.rnti, 0);
            }
        }
    }
    ck_assert_uint_gt(rig_counters(host, 0).refused, 200);
    ck_assert_uint_gt(rig_counters(host, 0).retransmitted_blocks, 200);
}

/* waited_ms also holds a penalty for a block that fails again, which the policy with its own state
 * does not copy. So its blocks fail only once. */
START_TEST(round_robin_from_outside_gives_the_built_in_ones_grants)
{
    static const uint32_t sizes[] = {5, 100, 1000};
    static trace built_in;
    static trace outside;
    memset(built_in, 0, sizeof built_in);
    memset(outside, 0, sizeof outside);
    failing_attempts = _i % 2 == 0 ? 4 : 1;
    run_traced((ltecsi_sched_options){.policy = LTECSI_POLICY_ROUND_ROBIN}, sizes[_i / 2],
               built_in);
    run_traced(custom(&round_robins[_i % 2], NULL), sizes[_i / 2], outside);
    for (int step = 0; step < TRACE_TTIS; step++) {
        ck_assert_msg(memcmp(built_in[step], outside[step], sizeof outside[step]) == 0,
                      "they part in subframe %d", step + 1);
    }
}
END_TEST

/* State and notices */

typedef struct diary {
    int started, stopped, dirty_states, wrong_states;
    int n_granted, n_taken_back, n_results;
    ltecsi_policy_notice granted, taken_back, result; /* the last of each */
} diary;

/* The state is the UE's RNTI, in all 16 bytes that an eNB has by default. */
static void check_state(diary *seen, const void *state, uint16_t rnti)
{
    const uint64_t *words = state;
    seen->wrong_states += words[0] != rnti || words[1] != rnti;
}

static void note_start(void *context, void *state, uint16_t rnti)
{
    diary *seen = context;
    uint64_t *words = state;
    seen->started++;
    seen->dirty_states += (uintptr_t)state % 8 != 0 || words[0] != 0 || words[1] != 0;
    words[0] = words[1] = rnti;
}

static void note_stop(void *context, void *state, uint16_t rnti)
{
    check_state(context, state, rnti);
    ((diary *)context)->stopped++;
}

static void note_grant(void *context, void *state, const ltecsi_policy_notice *notice)
{
    diary *seen = context;
    check_state(seen, state, notice->rnti);
    seen->n_granted++;
    seen->granted = *notice;
}

static void note_taking_back(void *context, void *state, const ltecsi_policy_notice *notice)
{
    diary *seen = context;
    check_state(seen, state, notice->rnti);
    seen->n_taken_back++;
    seen->taken_back = *notice;
}

static void note_result(void *context, void *state, const ltecsi_policy_notice *notice)
{
    diary *seen = context;
    check_state(seen, state, notice->rnti);
    seen->n_results++;
    seen->result = *notice;
}

static void note_candidates(void *context, const ltecsi_candidates *ues, float *weights,
                            uint32_t *bytes)
{
    for (uint32_t index = 0; index < ues->count; index++) {
        check_state(context, ltecsi_candidate_state(ues, index), ues->rnti[index]);
    }
    weigh_by_wait(context, ues, weights, bytes);
}

static const ltecsi_policy_ops diarist = {
    .ue_state_bytes = 16,
    .weigh = note_candidates,
    .start_ue = note_start,
    .stop_ue = note_stop,
    .granted = note_grant,
    .taken_back = note_taking_back,
    .result = note_result,
};

#define ck_lives(seen, n_started, n_stopped)                                                       \
    do {                                                                                           \
        ck_assert_int_eq((seen).started, n_started);                                               \
        ck_assert_int_eq((seen).stopped, n_stopped);                                               \
        ck_assert_int_eq((seen).dirty_states + (seen).wrong_states, 0);                            \
    } while (0)

static void move_ue(rig *host, int rnti, uint32_t slice)
{
    ck_ok(ltecsi_sched_set_ue_qos(host->enb, rnti, &(ltecsi_ue_qos){.slice = slice}, NULL));
}

static void set_qos(rig *host, int rnti, int bearer, ltecsi_bearer_qos qos)
{
    ck_ok(ltecsi_sched_set_qos(host->enb, rnti, bearer, &qos, NULL));
}

static void add_slice(rig *host, ltecsi_slice slice, const ltecsi_policy_ops *ops, void *context)
{
    slice.policy = LTECSI_POLICY_CUSTOM;
    slice.policy_ops = ops;
    slice.policy_context = context;
    ck_ok(ltecsi_sched_set_slices(host->enb, &slice, 1, NULL));
}

START_TEST(a_ues_state_lives_from_start_to_stop)
{
    diary first = {0};
    diary second = {0};
    rig *host = rig_start(air_fdd(25, 2), (ltecsi_sched_options){0});
    rig_add(host, rig_ue(FIRST, 2), 9, LTECSI_FULL_BUFFER);
    ltecsi_sched_options options = custom(&diarist, &first);
    ck_ok(ltecsi_sched_configure(host->enb, &options, NULL));
    rig_add(host, rig_ue(FIRST + 1, 2), 9, LTECSI_FULL_BUFFER);
    rig_run(host, 20);
    ck_lives(first, 2, 0);

    /* Neither another option nor a reconfiguration starts a UE afresh. */
    const ltecsi_ue_config changed = rig_ue(FIRST, 4);
    options.max_grants = 4;
    ck_ok(ltecsi_sched_configure(host->enb, &options, NULL));
    ck_ok(ltecsi_ue_reconfigure(host->enb, &changed, NULL));
    ck_ok(ltecsi_ue_confirm(host->enb, FIRST));
    rig_run(host, 20);
    ck_lives(first, 2, 0);

    ck_ok(ltecsi_ue_remove(host->enb, FIRST));
    rig_add(host, rig_ue(FIRST + 2, 2), 9, LTECSI_FULL_BUFFER);
    rig_run(host, 20);
    ck_lives(first, 3, 1);

    options.policy_context = &second;
    ck_ok(ltecsi_sched_configure(host->enb, &options, NULL));
    rig_run(host, 20);
    ck_lives(first, 3, 3);
    rig_start(air_fdd(25, 2), (ltecsi_sched_options){0});
    ck_lives(second, 2, 2);
}
END_TEST

START_TEST(a_ue_has_a_state_in_each_of_its_slices)
{
    static diary outside;
    static diary inside;
    rig *host = rig_start(air_fdd(25, 2), custom(&diarist, &outside));
    add_slice(host, (ltecsi_slice){.id = 7}, &diarist, &inside);
    rig_add(host, rig_ue(FIRST, 2), 9, LTECSI_FULL_BUFFER);
    set_qos(host, FIRST, 4, (ltecsi_bearer_qos){.slice = 7});
    set_qos(host, FIRST, 5, (ltecsi_bearer_qos){.slice = 7});
    rig_buffer(host, FIRST, 4, LTECSI_FULL_BUFFER);
    rig_run(host, 20);
    ck_lives(outside, 1, 0);
    ck_lives(inside, 1, 0);
    ck_assert_uint_eq(inside.granted.slice, 7);

    set_qos(host, FIRST, 4, (ltecsi_bearer_qos){0});
    ck_lives(inside, 1, 0);
    set_qos(host, FIRST, 5, (ltecsi_bearer_qos){0});
    ck_lives(inside, 1, 1);
    move_ue(host, FIRST, 7);
    rig_run(host, 20);
    ck_lives(outside, 1, 1);
    ck_lives(inside, 2, 1);
}
END_TEST

typedef struct farewell {
    ledger books;
    const ltecsi_enb *enb;
    long bytes_before;
    int answers;
} farewell;

static void ask_about_the_first(void *context, void *state, uint16_t rnti)
{
    (void)state;
    (void)rnti;
    farewell *seen = context;
    ltecsi_link_state link;
    ck_assert_int_eq(seen->books.bytes, seen->bytes_before);
    seen->answers += ltecsi_link_get_state(seen->enb, FIRST, 0, 1, &link) == LTECSI_OK;
}

START_TEST(stop_ue_may_ask_about_any_ue_while_the_enb_is_destroyed)
{
    farewell seen = {0};
    const ltecsi_cell_config cell = air_fdd(25, 2);
    const ltecsi_enb_config config = {&cell, 1, .allocator = ledger_allocator(&seen.books)};
    const ltecsi_policy_ops ops = {.weigh = weigh_by_wait, .stop_ue = ask_about_the_first};
    const ltecsi_sched_options options = custom(&ops, &seen);
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_create(&config, &enb, NULL));
    ck_ok(ltecsi_sched_configure(enb, &options, NULL));
    for (int index = 0; index < 3; index++) {
        const ltecsi_ue_config ue = rig_ue(FIRST + index, 2);
        ck_ok(ltecsi_ue_add(enb, &ue, NULL));
    }
    seen.enb = enb;
    seen.bytes_before = seen.books.bytes;
    ltecsi_enb_destroy(enb);
    ck_assert_int_eq(seen.answers, 3);
}
END_TEST

static void assert_notice(const ltecsi_policy_notice *seen, ltecsi_policy_notice expected)
{
    ck_assert_int_eq(seen->tti, expected.tti);
    ck_assert(seen->rnti == FIRST && seen->cell == 0 && seen->slice == expected.slice);
    ck_assert_uint_eq(seen->n_prbs, expected.n_prbs);
    ck_assert_uint_eq(seen->new_bytes, expected.new_bytes);
    ck_assert_uint_eq(seen->resent_bytes, expected.resent_bytes);
    ck_assert_uint_eq(seen->acknowledged_bytes, expected.acknowledged_bytes);
    ck_assert_uint_eq(seen->failed_bytes, expected.failed_bytes);
}

/* At CQI 15, 100 bytes fit in one RBG of 4 PRBs. */
START_TEST(a_policy_hears_of_grants_refusals_and_results)
{
    static diary seen;
    rig *host = rig_start(air_fdd(100, 2), custom(&diarist, &seen));
    host->answer = rig_silence;
    rig_add(host, rig_ue(FIRST, 2), 15, 100);
    rig_step(host);
    assert_notice(&seen.granted, (ltecsi_policy_notice){1, .n_prbs = 4, .new_bytes = 100});
    ck_ok(ltecsi_sched_refuse(host->enb, FIRST, 0));
    assert_notice(&seen.taken_back, (ltecsi_policy_notice){1, .n_prbs = 4, .new_bytes = 100});

    rig_run(host, 8);
    ck_ok(ltecsi_sched_feedback(host->enb, FIRST, 0, 2, (ltecsi_harq_result[2]){LTECSI_HARQ_NACK}));
    assert_notice(&seen.result, (ltecsi_policy_notice){2, .failed_bytes = 100});
    rig_step(host);
    assert_notice(&seen.granted, (ltecsi_policy_notice){10, .n_prbs = 4, .resent_bytes = 100});

    /* Its feedback is due in subframe 14, and is waited for until 22. */
    rig_run(host, 13);
    assert_notice(&seen.result, (ltecsi_policy_notice){10, .failed_bytes = 100});
    ck_ok(ltecsi_sched_feedback(host->enb, FIRST, 0, 23, (ltecsi_harq_result[2]){LTECSI_HARQ_ACK}));
    assert_notice(&seen.result, (ltecsi_policy_notice){23, .acknowledged_bytes = 100});
    ck_assert(seen.n_granted == 4 && seen.n_taken_back == 1 && seen.n_results == 3);
    ck_lives(seen, 1, 0);
}
END_TEST

START_TEST(an_amended_grant_is_taken_back_and_granted_anew)
{
    static diary seen;
    ltecsi_sched_options options = custom(&diarist, &seen);
    options.host_harq = true;
    rig *host = rig_start(air_fdd(100, 2), options);
    rig_add(host, rig_ue(FIRST, 2), 15, 100);
    rig_step(host);
    const ltecsi_amendment sent = {.rbgs = 6, .blocks = {{.tbs_bits = 328, .mcs = 2}}};
    ck_ok(ltecsi_sched_amend(host->enb, FIRST, 0, &sent));
    assert_notice(&seen.taken_back, (ltecsi_policy_notice){1, .n_prbs = 4, .new_bytes = 100});
    assert_notice(&seen.granted, (ltecsi_policy_notice){1, .n_prbs = 8, .new_bytes = 328 / 8});
}
END_TEST

START_TEST(the_two_blocks_of_a_grant_have_their_own_results)
{
    static diary seen;
    rig *host = rig_start(air_fdd(25, 2), custom(&diarist, &seen));
    rig_add(host, rig_ue(FIRST, 4), -1, LTECSI_FULL_BUFFER);
    ltecsi_report report = rig_precoded(2, 12, 0);
    report.cqi[1] = 9;
    rig_submit(host, FIRST, report);
    const ltecsi_block *blocks = rig_only_grant(host)->transmission.blocks;
    ck_assert_uint_gt(blocks[1].tbs_bits, 0);
    const ltecsi_harq_result results[] = {LTECSI_HARQ_NACK, LTECSI_HARQ_ACK};
    ck_ok(ltecsi_sched_feedback(host->enb, FIRST, 0, 1, results));
    assert_notice(&seen.result,
                  (ltecsi_policy_notice){1, .acknowledged_bytes = blocks[1].tbs_bits / 8,
                                         .failed_bytes = blocks[0].tbs_bits / 8});
}
END_TEST

/* What a policy sees */

/* Of the one candidate in the last call. It is left out, so that nothing about it changes. */
typedef struct view {
    int calls;
    ltecsi_candidates all;
    float bits_per_re, waited_ms, head_delay_ms;
    uint32_t bytes, bearers, qos_bearers;
    ltecsi_bearer_state of[LTECSI_MAX_BEARERS];
    float rbg_rates[LTECSI_MAX_RBGS];
} view;

static void look(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    view *seen = context;
    ck_assert(ues->count == 1 && ues->rnti[0] == FIRST && bytes[0] == ues->bytes[0]);
    *seen = (view){seen->calls + 1,       *ues,
                   ues->bits_per_re[0],   ues->waited_ms[0],
                   ues->head_delay_ms[0], ues->bytes[0],
                   ues->bearers[0],       .qos_bearers = ues->qos_bearers[0]};
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        ck_ok(ltecsi_candidate_bearer(ues, 0, bearer, &seen->of[bearer]));
    }
    ck_ok(ltecsi_candidate_rbg_rates(ues, 0, seen->rbg_rates));
    weights[0] = 0;

    ck_assert_ptr_null(ltecsi_candidate_state(ues, 1));
    ck_assert_ptr_null(ltecsi_candidate_state(NULL, 0));
    ck_assert_int_eq(ltecsi_candidate_bearer(ues, 1, 3, seen->of), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_candidate_bearer(ues, 0, 11, seen->of), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_candidate_bearer(ues, 0, 3, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_candidate_rbg_rates(ues, 1, seen->rbg_rates), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_candidate_rbg_rates(ues, 0, NULL), LTECSI_ERR_ARGUMENT);
}

static const ltecsi_policy_ops onlooker = {.weigh = look};

START_TEST(a_policy_sees_bearers_their_qos_and_their_delays)
{
    view seen = {0};
    rig *host = rig_start(air_fdd(50, 2), custom(&onlooker, &seen));
    rig_add(host, rig_ue(FIRST, 2), 9, 0);
    set_qos(host, FIRST, 4, (ltecsi_bearer_qos){64, .priority = 2, .delay_budget_ms = 100});
    set_qos(host, FIRST, 5, (ltecsi_bearer_qos){.max_kbps = 800});
    rig_run(host, 100);
    ck_assert_int_eq(seen.calls, 0);
    ck_ok(ltecsi_sched_set_buffer(host->enb, FIRST, 3, 700, 95));
    ck_ok(ltecsi_sched_set_buffer(host->enb, FIRST, 4, 300, 80));
    rig_buffer(host, FIRST, 5, 90000);
    rig_run(host, 10);

    ck_assert(seen.calls == 10 && seen.all.tti == 110 && seen.all.cell == 0 && seen.all.slice == 0);
    ck_assert_float_eq(seen.all.fairness, 1);
    ck_assert_float_eq(seen.waited_ms, 10);
    ck_assert_float_eq(seen.head_delay_ms, 30);
    ck_assert_uint_eq(seen.bearers, 1 << 3 | 1 << 4 | 1 << 5);
    ck_assert_uint_eq(seen.qos_bearers, 1 << 4);
    ck_assert(seen.of[3].bytes == 700 && seen.of[3].qos.priority == 9);
    ck_assert_float_eq(seen.of[3].head_delay_ms, 15);
    ck_assert(seen.of[4].qos.priority == 2 && seen.of[4].qos.delay_budget_ms == 100);
    ck_assert_float_eq(seen.of[4].lag_bytes, 10 * 64.0F / 8);
    /* The bucket had 50 ms of 800 kbit/s when the data came, 10 ms ago. */
    ck_assert(seen.of[5].bytes == 6000 && seen.of[5].qos.max_kbps == 800);
    ck_assert_float_eq(seen.of[5].head_delay_ms, 10);
    /* The sum is renewed only when the bucket has grown by half. */
    ck_assert_uint_eq(seen.bytes, 700 + 300 + 5000);
    ck_assert(seen.of[6].bytes == 0 && seen.of[6].head_delay_ms == 0);
    ck_assert_uint_eq(rig_counters(host, 0).grants, 0);
}
END_TEST

START_TEST(a_slices_policy_sees_only_that_slices_bearers)
{
    view outside = {0};
    view inside = {0};
    rig *host = rig_start(air_fdd(50, 2), custom(&onlooker, &outside));
    add_slice(host, (ltecsi_slice){.id = 5, .fairness = 3}, &onlooker, &inside);
    rig_add(host, rig_ue(FIRST, 2), 9, 700);
    set_qos(host, FIRST, 4, (ltecsi_bearer_qos){.slice = 5});
    rig_run(host, 20);
    rig_buffer(host, FIRST, 4, 300);
    rig_run(host, 5);
    ck_assert(outside.all.slice == 0 && outside.bytes == 700 && outside.bearers == 1 << 3);
    ck_assert(inside.all.slice == 5 && inside.bytes == 300 && inside.bearers == 1 << 4);
    ck_assert(outside.head_delay_ms == 25 && inside.head_delay_ms == 5);
    ck_assert(outside.all.fairness == 1 && inside.all.fairness == 3);
    ck_assert(inside.of[4].bytes == 300 && inside.of[4].qos.slice == 5);
    ck_assert(inside.of[3].bytes == 0 && inside.of[3].head_delay_ms == 0);
    ck_assert(outside.of[3].bytes == 700 && outside.of[4].bytes == 0);
}
END_TEST

/* TS 36.213 Table 7.2.3-1 gives CQI 7, 9 and 11 the efficiencies 1.48, 2.41 and 3.32. A subband of
 * this cell is two RBGs. */
START_TEST(a_policy_sees_the_rate_on_each_rbg)
{
    view seen = {0};
    rig *host = rig_start(air_fdd(50, 2), custom(&onlooker, &seen));
    rig_add(host, rig_ue(FIRST, 2), -1, 700);
    ltecsi_report report = rig_wideband(9);
    report.type = LTECSI_MODE_3_0;
    report.fields |= LTECSI_FIELD_SUBBAND_CQI;
    report.subband_prbs = 6;
    report.n_subbands = 9;
    memcpy(report.subband_cqi[0], (uint8_t[]){7, 11, 9, 9, 9, 9, 9, 9, 9}, 9);
    rig_submit(host, FIRST, report);
    ck_ok(ltecsi_sched_bar_rbgs(host->enb, FIRST, 0, 1 << 5));
    rig_step(host);
    static const float expected[LTECSI_MAX_RBGS] = {1.48F, 1.48F, 3.32F, 3.32F, 2.41F, 0,
                                                    2.41F, 2.41F, 2.41F, 2.41F, 2.41F, 2.41F,
                                                    2.41F, 2.41F, 2.41F, 2.41F, 2.41F};
    for (int rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
        ck_assert_float_le(fabsf(seen.rbg_rates[rbg] - expected[rbg]), 0.1F * expected[rbg]);
    }
    ck_assert_float_eq_tol(seen.bits_per_re, 2.41F, 0.2F);
}
END_TEST

/* Weights */

static void weigh_first_bytes(void *context, const ltecsi_candidates *ues, float *weights,
                              uint32_t *bytes)
{
    (void)context;
    for (uint32_t index = 0; index < ues->count; index++) {
        weights[index] = ues->rnti[index] == FIRST ? 1000 : 1;
        bytes[index] = ues->rnti[index] == FIRST ? 100 : bytes[index];
    }
}

START_TEST(a_weight_holds_only_for_the_bytes_that_the_policy_names)
{
    const ltecsi_policy_ops ops = {.weigh = weigh_first_bytes};
    rig *host = rig_start(air_fdd(100, 2), custom(&ops, NULL));
    rig_add(host, rig_ue(FIRST, 2), 15, LTECSI_FULL_BUFFER);
    rig_add(host, rig_ue(FIRST + 1, 2), 15, LTECSI_FULL_BUFFER);
    ck_assert_uint_eq(rig_step(host)->n_grants, 2);
    ck_assert_uint_eq(rig_grant_of(host, FIRST)->transmission.n_prbs, 4);
    ck_assert_uint_eq(rig_grant_of(host, FIRST + 1)->transmission.n_prbs, 96);
}
END_TEST

static void weigh_from_list(void *context, const ltecsi_candidates *ues, float *weights,
                            uint32_t *bytes)
{
    (void)bytes;
    for (uint32_t index = 0; index < ues->count; index++) {
        weights[index] = ((const float *)context)[ues->rnti[index] - FIRST];
    }
}

START_TEST(any_weight_above_zero_is_served_and_no_other)
{
    float weights[] = {NAN, -1, 0, -INFINITY, 1e-44F, 1, INFINITY};
    const ltecsi_policy_ops ops = {.weigh = weigh_from_list};
    rig *host = rig_start(air_fdd(100, 2), custom(&ops, weights));
    for (int index = 0; index < 7; index++) {
        rig_add(host, rig_ue(FIRST + index, 2), 15, 1500);
    }
    ck_assert_uint_eq(rig_step(host)->grants[0].transmission.rnti, FIRST + 6);
    for (int index = 0; index < 7; index++) {
        ck_assert_uint_eq(host->new_bytes[FIRST + index], index < 4 ? 0 : 1500);
    }
}
END_TEST

START_TEST(a_table_that_cannot_work_is_refused_by_name)
{
    static diary seen;
    rig *host = rig_start(air_fdd(25, 2), custom(&diarist, &seen));
    rig_add(host, rig_ue(FIRST, 2), 9, 100);
    const struct {
        ltecsi_sched_options options;
        const char *field;
    } cases[] = {
        {custom(&(ltecsi_policy_ops){0}, NULL), "policy_ops.weigh"},
        {custom(&(ltecsi_policy_ops){17, .weigh = look}, NULL), "policy_ops.ue_state_bytes"},
        {{.policy = LTECSI_POLICY_QOS, .policy_ops = &onlooker}, "policy_ops"},
        {custom(NULL, NULL), "weigh"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        ltecsi_error error;
        ck_assert_int_eq(ltecsi_sched_configure(host->enb, &cases[index].options, &error),
                         LTECSI_ERR_CONFIG);
        ck_assert_str_eq(error.field, cases[index].field);
    }
    rig_step(host);
    ck_assert_int_eq(seen.n_granted, 1);
    ck_lives(seen, 1, 0);
}
END_TEST

/* NOLINTEND(readability-non-const-parameter) */

/* The callback of release 1.0 */

typedef struct favouritism {
    uint16_t favourite;
    uint32_t most_in_a_call;
    uint32_t times_weighed[RIG_UES];
} favouritism;

static void favour_one(void *context, const ltecsi_contenders *contenders, float *weights)
{
    favouritism *seen = context;
    if (contenders->count > seen->most_in_a_call) {
        seen->most_in_a_call = contenders->count;
    }
    for (uint32_t index = 0; index < contenders->count; index++) {
        seen->times_weighed[contenders->rnti[index]]++;
        weights[index] = contenders->rnti[index] == seen->favourite ? 2 : 1;
    }
}

START_TEST(the_callback_gets_64_at_a_time_and_is_obeyed_among_4096)
{
    static favouritism seen;
    rig *host = rig_start(air_fdd(100, 2), (ltecsi_sched_options){.policy = LTECSI_POLICY_CUSTOM,
                                                                  .weigh = favour_one,
                                                                  .weigh_context = &seen});
    for (int index = 0; index < 4096; index++) {
        rig_add(host, rig_ue(FIRST + index, 2), 12, LTECSI_FULL_BUFFER);
    }
    for (int step = 0; step < 200; step++) {
        seen.favourite = FIRST + (step == 0 ? 4095 : random_below(&random_state, 4096));
        const ltecsi_transmission *sent = &rig_only_grant(host)->transmission;
        ck_assert(sent->rnti == seen.favourite && sent->n_prbs == 100);
    }
    ck_assert_uint_eq(seen.most_in_a_call, LTECSI_MAX_CONTENDERS);
    for (int index = 0; index < 4096; index++) {
        ck_assert_uint_eq(seen.times_weighed[FIRST + index], 200);
    }
}
END_TEST

/* The link adapter's notice */

typedef struct sendings {
    int count;
    ltecsi_transmission last;
} sendings;

static void note_sent(void *state, const ltecsi_link_options *options,
                      const ltecsi_adapter_link *link, const ltecsi_transmission *sent)
{
    (void)state;
    (void)link;
    sendings *seen = options->adapter_context;
    *seen = (sendings){seen->count + 1, *sent};
}

START_TEST(a_link_adapter_hears_of_new_data_but_not_of_retransmissions)
{
    sendings seen = {0};
    const ltecsi_adapter_ops ops = {.on_sent = note_sent};
    const ltecsi_link_options link = {
        .adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = &ops, .adapter_context = &seen};
    rig *host = rig_start(air_fdd(25, 2), (ltecsi_sched_options){0});
    ck_ok(ltecsi_link_configure(host->enb, &link, NULL));
    host->answer = rig_all_nack;
    rig_add(host, rig_ue(FIRST, 2), 9, 200);
    const ltecsi_transmission *sent = &rig_only_grant(host)->transmission;
    ck_assert(seen.count == 1 && seen.last.rnti == FIRST && seen.last.tti == 1);
    ck_assert_uint_eq(seen.last.blocks[0].tbs_bits, sent->blocks[0].tbs_bits);
    ck_assert_uint_eq(seen.last.n_prbs, sent->n_prbs);
    rig_run(host, 40);
    ck_assert_uint_eq(rig_counters(host, FIRST).retransmitted_blocks, 3);
    ck_assert_int_eq(seen.count, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, round_robin_from_outside_gives_the_built_in_ones_grants, 0, 6);
    tcase_add_test(tests, a_ues_state_lives_from_start_to_stop);
    tcase_add_test(tests, a_ue_has_a_state_in_each_of_its_slices);
    tcase_add_test(tests, stop_ue_may_ask_about_any_ue_while_the_enb_is_destroyed);
    tcase_add_test(tests, a_policy_hears_of_grants_refusals_and_results);
    tcase_add_test(tests, an_amended_grant_is_taken_back_and_granted_anew);
    tcase_add_test(tests, the_two_blocks_of_a_grant_have_their_own_results);
    tcase_add_test(tests, a_policy_sees_bearers_their_qos_and_their_delays);
    tcase_add_test(tests, a_slices_policy_sees_only_that_slices_bearers);
    tcase_add_test(tests, a_policy_sees_the_rate_on_each_rbg);
    tcase_add_test(tests, a_weight_holds_only_for_the_bytes_that_the_policy_names);
    tcase_add_test(tests, any_weight_above_zero_is_served_and_no_other);
    tcase_add_test(tests, a_table_that_cannot_work_is_refused_by_name);
    tcase_add_test(tests, the_callback_gets_64_at_a_time_and_is_obeyed_among_4096);
    tcase_add_test(tests, a_link_adapter_hears_of_new_data_but_not_of_retransmissions);
}
