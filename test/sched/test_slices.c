/* Slices. Shares are counted from the grants, over every second of a run. */
#include "sched/checked_rig.h"

#include <math.h>
#include <string.h>

enum {
    FIRST = 100, /* RNTI */
    IDS = LTECSI_MAX_SLICES + 1,
    SECOND = 1000,
    MEASURED_TTIS = 2000
};

/* The slice of each bearer, as the test has set it. */
static uint8_t slice_of[RIG_UES][LTECSI_MAX_BEARERS];
static int next_rnti;
static int offered_prbs; /* in each subframe that has a PDSCH */
static uint64_t random_state;

/* What the host does before and after each measured subframe; either may be NULL. */
static void (*before_run)(rig *host);
static bool (*refuses)(const ltecsi_grant *grant);

static bool fail_one_in_ten(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = random_below(&random_state, 10) == 0 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

#define SET_SLICES(host, ...)                                                                      \
    do {                                                                                           \
        const ltecsi_slice list[] = {__VA_ARGS__};                                                 \
        ck_ok(ltecsi_sched_set_slices((host)->enb, list, COUNT_OF(list), NULL));                   \
    } while (0)

static rig *start_cell(ltecsi_cell_config cell, ltecsi_sched_options options, rig_answer *answer)
{
    next_rnti = FIRST;
    offered_prbs = cell.n_prbs;
    before_run = NULL;
    refuses = NULL;
    return checked_start(cell, options, answer);
}

static rig *start(int n_prbs)
{
    return start_cell(air_fdd(n_prbs, 2), (ltecsi_sched_options){0}, fail_one_in_ten);
}

static void move_ue(rig *host, int rnti, int slice)
{
    ck_ok(ltecsi_sched_set_ue_qos(host->enb, rnti, &(ltecsi_ue_qos){.slice = slice}, NULL));
    memset(slice_of[rnti], slice, LTECSI_MAX_BEARERS);
}

static void fill_bearer_in(rig *host, int rnti, int bearer, int slice)
{
    ck_ok(
        ltecsi_sched_set_qos(host->enb, rnti, bearer, &(ltecsi_bearer_qos){.slice = slice}, NULL));
    slice_of[rnti][bearer] = slice;
    rig_buffer(host, rnti, bearer, LTECSI_FULL_BUFFER);
}

/* They download, at CQIs from 4 to 15. Returns the first one's RNTI. */
static int add_ues(rig *host, int slice, int count)
{
    for (int left = count; left > 0; left--, next_rnti++) {
        checked_add(host, rig_ue(next_rnti, 2), 4 + next_rnti * 7 % 12, LTECSI_FULL_BUFFER);
        move_ue(host, next_rnti, slice);
    }
    return next_rnti - count;
}

/* A grant's PRBs go to its bearers' slices by their bytes, and a retransmission's to the UE's. */
static void count_prbs(const ltecsi_grant *grant, double prbs[IDS])
{
    const uint8_t *slices = slice_of[grant->transmission.rnti];
    const ltecsi_contents *blocks = grant->contents;
    if (blocks[0].attempt > 1 || blocks[1].attempt > 1) {
        prbs[slices[0]] += grant->transmission.n_prbs;
        return;
    }
    for (int bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const double bytes = blocks[0].bearer_bytes[bearer] + blocks[1].bearer_bytes[bearer];
        prbs[slices[bearer]] +=
            grant->transmission.n_prbs * bytes / (blocks[0].bytes + blocks[1].bytes);
    }
}

/* Running totals, after so many subframes of the last measurement. */
static struct totals {
    double prbs[IDS], offered;
} after[MEASURED_TTIS + 1];

static void measure(rig *host)
{
    for (int step = 1; step <= MEASURED_TTIS; step++) {
        if (before_run) {
            before_run(host);
        }
        const ltecsi_schedule *schedule = refuses ? rig_step(host) : checked_step(host);
        after[step] = after[step - 1];
        after[step].offered += schedule->cfi != 0 && !host->subframe.blank ? offered_prbs : 0;
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            if (refuses && refuses(grant)) {
                ck_ok(ltecsi_sched_refuse(host->enb, grant->transmission.rnti, 0));
            } else {
                count_prbs(grant, after[step].prbs);
            }
        }
    }
}

static double percent_in_second(int slice, int from)
{
    return 100 * (after[from + SECOND].prbs[slice] - after[from].prbs[slice]) /
           (after[from + SECOND].offered - after[from].offered);
}

static double furthest_percent(int slice, double expected)
{
    double furthest = expected;
    for (int from = 0; from + SECOND <= MEASURED_TTIS; from++) {
        const double percent = percent_in_second(slice, from);
        furthest = fabs(percent - expected) > fabs(furthest - expected) ? percent : furthest;
    }
    return furthest;
}

static void assert_shares(const double percents[IDS])
{
    for (int id = 0; id < IDS; id++) {
        const double got = furthest_percent(id, percents[id]);
        ck_assert_msg(fabs(got - percents[id]) <= 2, "slice %d has %.1f%%, not %.1f%%", id, got,
                      percents[id]);
    }
}

/* Runs two seconds. The percentages are by id, from 0 for what is in no slice. */
#define ASSERT_SHARES(host, ...) (measure(host), assert_shares((const double[IDS]){__VA_ARGS__}))

static ltecsi_slice_counters counters_of(const rig *host, int slice)
{
    ltecsi_slice_counters counters;
    ck_ok(ltecsi_sched_get_slice_counters(host->enb, slice, &counters));
    return counters;
}

/* Refusals */

static const struct bad_list {
    ltecsi_slice second;
    const char *field, *named;
} bad_lists[] = {
    {{"b", .min_percent = 61}, "slices[1].min_percent", "\"a\" 40%, \"b\" 61%"},
    {{"b", .dedicated_percent = 61}, "slices[1].dedicated_percent", "\"a\" 40%, \"b\" 61%"},
    {{"b", .dedicated_percent = 20, .min_percent = 10}, "slices[1].min_percent", "\"b\""},
    {{"b", .min_percent = 20, .max_percent = 10}, "slices[1].max_percent", "\"b\""},
    {{"b", .dedicated_percent = 20, .max_percent = 10}, "slices[1].max_percent", "\"b\""},
    {{"b", .dedicated_percent = -1}, "slices[1].dedicated_percent", "\"b\""},
    {{"b", .min_percent = NAN}, "slices[1].min_percent", "\"b\""},
    {{.max_percent = 101}, "slices[1].max_percent", "\"2\""},
    {{"b", .id = 1}, "slices[1].id", "\"a\" and \"b\""},
    {{"b", .id = 17}, "slices[1].id", "17"},
    {{"a", .id = 2}, "slices[1].name", "\"a\""},
    {{"b", .fairness = 9}, "slices[1].fairness", "9"},
    {{"b", .policy = LTECSI_POLICY_CUSTOM}, "slices[1].policy_ops", "\"b\""},
    {{"b", .policy = LTECSI_POLICY_CUSTOM + 1}, "slices[1].policy", "5"},
};

START_TEST(a_bad_list_is_refused_by_name_and_changes_nothing)
{
    rig *host = start(25);
    SET_SLICES(host, {"a", .max_percent = 10});
    add_ues(host, 1, 1);
    for (size_t index = 0; index < COUNT_OF(bad_lists); index++) {
        const ltecsi_slice slices[] = {{"a", .min_percent = 40}, bad_lists[index].second};
        ltecsi_error error;
        ck_assert_int_eq(ltecsi_slices_check(slices, 2, NULL), LTECSI_ERR_CONFIG);
        ck_assert_int_eq(ltecsi_sched_set_slices(host->enb, slices, 2, &error), LTECSI_ERR_CONFIG);
        ck_assert_str_eq(error.field, bad_lists[index].field);
        ck_assert_msg(strstr(error.reason, bad_lists[index].named), "%s", error.reason);
    }
    ck_assert_int_eq(ltecsi_sched_get_slice_counters(host->enb, 2, &(ltecsi_slice_counters){0}),
                     LTECSI_ERR_ARGUMENT);
    ASSERT_SHARES(host, 0, 10);
}
END_TEST

START_TEST(a_list_has_limits_of_its_own)
{
    ltecsi_slice slices[LTECSI_MAX_SLICES + 1] = {0};
    ltecsi_error error;
    ck_ok(ltecsi_slices_check(NULL, 0, &error));
    ck_assert_int_eq(ltecsi_slices_check(NULL, 1, &error), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_sched_set_slices(NULL, slices, 1, &error), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_slices_check(slices, 17, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slices");
    slices[0].min_percent = slices[1].min_percent = slices[2].min_percent = 33.34F;
    ck_ok(ltecsi_slices_check(slices, 16, &error));
    memset(slices[15].name, 'x', sizeof slices[15].name);
    ck_assert_int_eq(ltecsi_slices_check(slices, 16, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slices[15].name");
}
END_TEST

START_TEST(a_slice_with_members_cannot_be_left_out)
{
    rig *host = start(25);
    SET_SLICES(host, {"kept", .max_percent = 10}, {.name = "used"});
    const int rnti = add_ues(host, 1, 1);
    fill_bearer_in(host, rnti, 4, 2);
    rig_buffer(host, rnti, 4, 0);
    const ltecsi_slice only = {"kept", .max_percent = 50};
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_sched_set_slices(host->enb, &only, 1, &error), LTECSI_ERR_STATE);
    ck_assert_ptr_nonnull(strstr(error.reason, "\"used\""));
    ASSERT_SHARES(host, 0, 10);
    ck_ok(ltecsi_ue_remove(host->enb, rnti));
    ck_ok(ltecsi_sched_set_slices(host->enb, NULL, 0, &error));
}
END_TEST

START_TEST(a_ue_or_a_bearer_cannot_name_a_slice_that_is_not_there)
{
    rig *host = start(25);
    SET_SLICES(host, {.max_percent = 30});
    const int rnti = add_ues(host, 1, 1);
    const ltecsi_ue_qos ue = {.max_kbps = 8, .slice = 2};
    ltecsi_bearer_qos bearer = {.max_kbps = 8, .slice = 2};
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_sched_set_ue_qos(host->enb, rnti, &ue, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slice");
    ck_assert_int_eq(ltecsi_sched_set_qos(host->enb, rnti, 3, &bearer, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slice");
    bearer = (ltecsi_bearer_qos){.slice = 1};
    ck_assert_int_eq(ltecsi_sched_set_qos(host->enb, rnti, 1, &bearer, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slice");
    ck_assert_int_eq(ltecsi_sched_set_ue_qos(host->enb, rnti + 1, &(ltecsi_ue_qos){0}, &error),
                     LTECSI_ERR_UNKNOWN_UE);
    ASSERT_SHARES(host, 0, 30);
}
END_TEST

START_TEST(only_so_many_bearers_may_name_a_slice)
{
    const ltecsi_cell_config cell = air_fdd(25, 2);
    const ltecsi_ue_config ue = rig_ue(FIRST, 2);
    const ltecsi_slice slices[3] = {0};
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_create(&(ltecsi_enb_config){&cell, 1, .max_sliced_bearers = 2}, &enb, NULL));
    ck_ok(ltecsi_sched_set_slices(enb, slices, 3, NULL));
    for (int round = 0; round < 2; round++) {
        ltecsi_error error;
        ck_ok(ltecsi_ue_add(enb, &ue, NULL));
        ck_ok(ltecsi_sched_set_qos(enb, FIRST, 3, &(ltecsi_bearer_qos){.slice = 1}, NULL));
        ck_ok(ltecsi_sched_set_qos(enb, FIRST, 4, &(ltecsi_bearer_qos){.slice = 2}, NULL));
        const ltecsi_bearer_qos third = {.slice = 3};
        ck_assert_int_eq(ltecsi_sched_set_qos(enb, FIRST, 5, &third, &error), LTECSI_ERR_FULL);
        ck_assert_ptr_nonnull(strstr(error.reason, "max_sliced_bearers"));
        ck_ok(ltecsi_sched_set_qos(enb, FIRST, 4, &third, NULL));
        ck_ok(ltecsi_ue_remove(enb, FIRST));
    }
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Shares */

static const int bandwidths[] = {6, 15, 25, 50, 75, 100};

/* An equal share would be 25%. The minimum and the maximum leave 40% for the other two. */
START_TEST(the_slices_share_equally_between_their_minimums_and_maximums)
{
    rig *host = start(bandwidths[_i]);
    SET_SLICES(host, {.min_percent = 50}, {.max_percent = 10},
               {.dedicated_percent = 5, .min_percent = 15, .max_percent = 60});
    add_ues(host, 0, 7);
    add_ues(host, 1, 1);
    add_ues(host, 2, 30);
    add_ues(host, 3, 3);
    ASSERT_SHARES(host, 20, 50, 10, 20);
}
END_TEST

START_TEST(an_idle_minimum_is_lent_but_an_idle_dedicated_share_is_not)
{
    rig *host = start(bandwidths[_i]);
    SET_SLICES(host, {.dedicated_percent = 20, .min_percent = 70}, {.id = 2});
    add_ues(host, 2, 5);
    ASSERT_SHARES(host, 0, 0, 80);
    const int owner = add_ues(host, 1, 1);
    ASSERT_SHARES(host, 0, 70, 30);
    rig_buffer(host, owner, RIG_BEARER, 0);
    ASSERT_SHARES(host, 0, 0, 80);
}
END_TEST

START_TEST(equals_share_what_a_dedicated_slice_leaves_after_it_had_the_cell_alone)
{
    rig *host = start(bandwidths[_i]);
    SET_SLICES(host, {.dedicated_percent = 61}, {.id = 2});
    add_ues(host, 1, 2);
    ASSERT_SHARES(host, 0, 100);
    add_ues(host, 0, 2);
    add_ues(host, 2, 2);
    ASSERT_SHARES(host, 19.5, 61, 19.5);
}
END_TEST

START_TEST(a_maximum_holds_in_an_idle_cell)
{
    rig *host = start(bandwidths[_i]);
    SET_SLICES(host, {.max_percent = 3}, {.max_percent = 55});
    add_ues(host, 1, 2);
    add_ues(host, 2, 20);
    ASSERT_SHARES(host, 0, 3, 55);
}
END_TEST

START_TEST(minimums_that_fill_the_cell_leave_nothing_for_the_rest)
{
    rig *host = start(bandwidths[_i]);
    SET_SLICES(host, {.min_percent = 85}, {.min_percent = 10}, {.dedicated_percent = 5});
    for (int slice = 0; slice < 4; slice++) {
        add_ues(host, slice, 4);
    }
    ASSERT_SHARES(host, 0, 85, 10, 5);
}
END_TEST

START_TEST(slices_of_1_and_1000_ues_are_equals_in_any_order)
{
    const int crowd = 1 + _i % 2;
    const int loner = 2 - _i % 2;
    const bool crowd_comes_first = _i / 2 % 2;
    const ltecsi_policy policy = _i / 4;
    rig *host = start(50);
    SET_SLICES(host, {.policy = policy}, {.policy = policy});
    add_ues(host, crowd_comes_first ? crowd : loner, crowd_comes_first ? 1000 : 1);
    add_ues(host, crowd_comes_first ? loner : crowd, crowd_comes_first ? 1 : 1000);
    ASSERT_SHARES(host, 0, 50, 50);
}
END_TEST

/* Slice s has s UEs. With minimums of 0.5 s percent, those from 13 on get theirs, 29% together,
 * and the other thirteen share 71%; but that is below the minimums of slices 11 and 12 too, which
 * leaves 59.5% for eleven. */
START_TEST(sixteen_slices_with_mixed_policies_keep_their_shares)
{
    rig *host = start(bandwidths[_i]);
    ltecsi_slice slices[LTECSI_MAX_SLICES];
    for (int id = 1; id <= LTECSI_MAX_SLICES; id++) {
        slices[id - 1] = (ltecsi_slice){.min_percent = 0.5F * (float)id, .policy = id % 4};
    }
    ck_ok(ltecsi_sched_set_slices(host->enb, slices, LTECSI_MAX_SLICES, NULL));
    for (int id = 0; id <= LTECSI_MAX_SLICES; id++) {
        add_ues(host, id, id != 0 ? id : 40);
    }
    const double rest = 59.5 / 11;
    ASSERT_SHARES(host, rest, rest, rest, rest, rest, rest, rest, rest, rest, rest, rest, 5.5, 6,
                  6.5, 7, 7.5, 8);
}
END_TEST

static double within_terms(const ltecsi_slice *slice, double percent)
{
    return fmin(fmax(percent, slice->min_percent), slice->max_percent);
}

/* Raises the equal share until the cell is used up. `slices[0]` stands for what is in none. */
static void fill_cell(const ltecsi_slice *slices, int count, uint32_t busy, double percents[IDS])
{
    for (int tenths = 1; tenths <= 1000; tenths++) {
        double total = 0;
        for (int id = 0; id < count; id++) {
            percents[id] = busy >> id & 1 ? within_terms(&slices[id], tenths / 10.0) : 0;
            total += fmax(percents[id], slices[id].dedicated_percent);
        }
        if (total > 100) {
            return;
        }
    }
}

static void draw_terms(ltecsi_slice *slices, int count)
{
    uint32_t left = 95;
    slices[0] = (ltecsi_slice){.max_percent = 100};
    for (int id = 1; id < count; id++) {
        const uint32_t least = random_below(&random_state, 2) * random_below(&random_state, left);
        const uint32_t most = least + 1 + random_below(&random_state, 100 - least);
        slices[id] = (ltecsi_slice){
            .dedicated_percent = (float)(least * random_below(&random_state, 3)) / 2,
            .min_percent = (float)least,
            .max_percent = random_below(&random_state, 2) ? 100 : (float)most,
            .policy = random_below(&random_state, 4),
        };
        left -= least;
    }
}

/* In each of three phases the slices get other terms, and other slices have data. */
START_TEST(random_terms_hold)
{
    random_state = _i;
    const int count = 2 + (int)random_below(&random_state, 5);
    rig *host = start(bandwidths[_i % COUNT_OF(bandwidths)]);
    ltecsi_slice slices[IDS] = {0};
    ck_ok(ltecsi_sched_set_slices(host->enb, slices + 1, count - 1, NULL));
    for (int id = 0; id < count; id++) {
        add_ues(host, id, 1 + (int)random_below(&random_state, 8));
    }
    for (int phase = 0; phase < 3; phase++) {
        const uint32_t busy = ~(1U << random_below(&random_state, 2 * count));
        draw_terms(slices, count);
        ck_ok(ltecsi_sched_set_slices(host->enb, slices + 1, count - 1, NULL));
        for (int rnti = FIRST; rnti < next_rnti; rnti++) {
            rig_buffer(host, rnti, RIG_BEARER,
                       busy >> slice_of[rnti][0] & 1 ? LTECSI_FULL_BUFFER : 0);
        }
        double percents[IDS] = {0};
        fill_cell(slices, count, busy, percents);
        measure(host);
        assert_shares(percents);
    }
}
END_TEST

START_TEST(each_slice_has_its_own_policy)
{
    rig *host = start_cell(air_fdd(25, 2), (ltecsi_sched_options){0}, NULL);
    SET_SLICES(host, {.policy = LTECSI_POLICY_MAX_THROUGHPUT},
               {.policy = LTECSI_POLICY_ROUND_ROBIN});
    for (int index = 0; index < 4; index++) {
        checked_add(host, rig_ue(FIRST + index, 2), index % 2 ? 5 : 15, LTECSI_FULL_BUFFER);
        move_ue(host, FIRST + index, 1 + index / 2);
    }
    ASSERT_SHARES(host, 0, 50, 50);
    ck_assert_uint_eq(host->new_bytes[FIRST + 1], 0);
    ck_assert_double_eq_tol((double)rig_counters(host, FIRST + 2).grants,
                            (double)rig_counters(host, FIRST + 3).grants, 2);
}
END_TEST

START_TEST(shares_and_members_change_in_a_running_cell)
{
    rig *host = start(50);
    const int first = add_ues(host, 0, 3);
    ASSERT_SHARES(host, 100);
    SET_SLICES(host, {.id = 9, .min_percent = 80}, {.id = 16, .max_percent = 5});
    move_ue(host, first, 9);
    move_ue(host, first + 1, 16);
    ASSERT_SHARES(host, 15, [9] = 80, [16] = 5);
    SET_SLICES(host, {.id = 16, .dedicated_percent = 60, .policy = LTECSI_POLICY_ROUND_ROBIN},
               {.id = 9, .max_percent = 10});
    ASSERT_SHARES(host, 30, [9] = 10, [16] = 60);
    move_ue(host, first + 1, 0);
    SET_SLICES(host, {.id = 9});
    ASSERT_SHARES(host, 50, [9] = 50);
    move_ue(host, first, 0);
    ck_ok(ltecsi_sched_set_slices(host->enb, NULL, 0, NULL));
    ASSERT_SHARES(host, 100);
}
END_TEST

static void restate_slices(rig *host)
{
    SET_SLICES(host, {.min_percent = 70}, {.max_percent = 10});
}

START_TEST(a_host_may_restate_the_slices_in_every_subframe)
{
    rig *host = start(25);
    restate_slices(host);
    for (int slice = 0; slice < 3; slice++) {
        add_ues(host, slice, 2);
    }
    before_run = restate_slices;
    ASSERT_SHARES(host, 20, 70, 10);
}
END_TEST

/* Modes 5 and 6 have formats that name only one run of PRBs, as has 1A, for which 0 stands. */
START_TEST(one_ue_has_bearers_in_several_slices)
{
    const int mode = _i / 2 != 0 ? _i / 2 : 2;
    rig *host = start_cell(air_fdd(50, mode == 1 ? 1 : 2), (ltecsi_sched_options){0}, NULL);
    SET_SLICES(host, {.min_percent = 50}, {.max_percent = 10});
    checked_add(host, rig_ue(FIRST, mode), 12, LTECSI_FULL_BUFFER);
    if (mode >= 4 && mode != 7) {
        rig_submit(host, FIRST, rig_precoded(mode == 5 || mode == 6 ? 1 : 2, 12, 0));
    }
    ck_ok(ltecsi_sched_set_fallback(host->enb, FIRST, _i / 2 == 0));
    move_ue(host, next_rnti++, 0);
    fill_bearer_in(host, FIRST, 4, 1);
    fill_bearer_in(host, FIRST, 5, 2);
    const bool alone = _i % 2 == 0 || mode == 1;
    add_ues(host, 0, alone ? 0 : 3);
    /* UE-specific reference signals miss the three middle RBGs in subframes 0 and 5. */
    ASSERT_SHARES(host, alone && mode >= 7 ? 40 - 3.6 : 40, 50, 10);
}
END_TEST

static void report_half(rig *host, int rnti, bool lower)
{
    ltecsi_report report = rig_wideband(9);
    report.type = LTECSI_MODE_3_0;
    report.fields |= LTECSI_FIELD_SUBBAND_CQI;
    report.subband_prbs = 8;
    report.n_subbands = 13;
    for (int subband = 0; subband < 13; subband++) {
        report.subband_cqi[0][subband] = (subband < 6) == lower ? 11 : 5;
    }
    rig_submit(host, rnti, report);
}

/* The UEs of two slices are good on opposite halves of the band, and swap them every 100 ms. */
START_TEST(rbgs_go_by_channel_across_slices)
{
    rig *host = start_cell(air_fdd(100, 2), (ltecsi_sched_options){0}, NULL);
    SET_SLICES(host, {.dedicated_percent = _i ? 45 : 0}, {.dedicated_percent = _i ? 45 : 0});
    add_ues(host, 1, 1);
    add_ues(host, 2, 1);
    const uint32_t lower_rbgs = (1 << 12) - 1;
    int good_rbgs = 0;
    for (int step = 0; step < SECOND; step++) {
        const int lower = FIRST + step / 100 % 2;
        for (int rnti = FIRST; rnti < FIRST + 2 && step % 5 == 0; rnti++) {
            report_half(host, rnti, rnti == lower);
        }
        const ltecsi_schedule *schedule = checked_step(host);
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            good_rbgs += __builtin_popcount(
                grant->rbgs & (grant->transmission.rnti == lower ? lower_rbgs : ~lower_rbgs));
        }
    }
    /* Fixed bands, or whole subframes in turn, would give each UE its good half half of the time.
     */
    ck_assert_int_ge(good_rbgs, 25 * SECOND * 9 / 10);
    ck_assert_double_eq_tol((double)counters_of(host, 1).granted_prbs / SECOND, 50, 2);
}
END_TEST

static void reserve_prbs(rig *host)
{
    host->subframe.reserved_rbgs = 0x1F;
    host->subframe.reserved_prbs[1] = 1ULL << (99 - 64);
    host->subframe.blank = host->tti % 8 == 0;
}

START_TEST(shares_are_of_the_prbs_that_the_host_leaves)
{
    rig *host = start(100);
    SET_SLICES(host, {.min_percent = 40, .max_percent = 40}, {.dedicated_percent = 25});
    add_ues(host, 0, 5);
    add_ues(host, 1, 5);
    before_run = reserve_prbs;
    offered_prbs = 76;
    ASSERT_SHARES(host, 35, 40, 0);
    ck_assert_uint_eq(counters_of(host, 1).offered_prbs, 76 * MEASURED_TTIS * 7 / 8);
}
END_TEST

START_TEST(shares_hold_in_tdd)
{
    rig *host = start_cell(air_tdd(50, 2, _i, 7), (ltecsi_sched_options){0}, fail_one_in_ten);
    SET_SLICES(host, {.min_percent = 60}, {.max_percent = 10});
    for (int slice = 0; slice < 3; slice++) {
        add_ues(host, slice, 4);
    }
    ASSERT_SHARES(host, 30, 60, 10);
}
END_TEST

static bool fail_in_first_slice(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const bool fails = slice_of[grant->transmission.rnti][0] == 1 && grant->contents[0].attempt < 3;
    results[0] = fails ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

START_TEST(a_slice_pays_for_its_retransmissions)
{
    rig *host = start_cell(air_fdd(50, 2), (ltecsi_sched_options){0}, fail_in_first_slice);
    SET_SLICES(host, {.max_percent = _i ? 20 : 0});
    add_ues(host, 0, 5);
    add_ues(host, 1, 5);
    checked_run(host, 100);
    ASSERT_SHARES(host, _i ? 80 : 50, _i ? 20 : 50);
}
END_TEST

static bool refuse_some_of_first_slice(const ltecsi_grant *grant)
{
    return slice_of[grant->transmission.rnti][0] == 1 && random_below(&random_state, 3) == 0;
}

START_TEST(a_refused_grant_costs_its_slice_nothing)
{
    rig *host = start(50);
    host->answer = NULL;
    SET_SLICES(host, {.min_percent = 30, .max_percent = 30});
    const int rnti = add_ues(host, 1, 1);
    refuses = refuse_some_of_first_slice;
    ASSERT_SHARES(host, 0, 30);
    const ltecsi_sched_counters own = rig_counters(host, rnti);
    ck_assert_uint_gt(own.refused, 100);
    ck_assert_uint_eq(counters_of(host, 1).grants, own.grants);
    ck_assert_uint_eq(counters_of(host, 1).granted_bytes, own.granted_bytes);
    ck_assert_uint_eq(counters_of(host, 1).granted_prbs, lround(after[MEASURED_TTIS].prbs[1]));
}
END_TEST

START_TEST(a_grant_is_taken_back_from_the_slice_that_had_it)
{
    rig *host = start(50);
    SET_SLICES(host, {.id = 1}, {.id = 2});
    const int rnti = add_ues(host, 1, 1);
    rig_only_grant(host);
    move_ue(host, rnti, 2);
    ck_ok(ltecsi_sched_refuse(host->enb, rnti, 0));
    for (int slice = 1; slice <= 2; slice++) {
        const ltecsi_slice_counters counters = counters_of(host, slice);
        ck_assert_uint_eq(counters.granted_bytes, 0);
        ck_assert_uint_eq(counters.granted_prbs, 0);
        ck_assert_uint_eq(counters.grants, 0);
    }
}
END_TEST

START_TEST(the_counters_agree_with_the_grants_and_last_as_long_as_the_slice)
{
    rig *host = start(25);
    SET_SLICES(host, {.min_percent = 60}, {.id = 2});
    for (int slice = 0; slice < 3; slice++) {
        add_ues(host, slice, 1);
    }
    ASSERT_SHARES(host, 20, 60, 20);
    SET_SLICES(host, {.id = 2}, {.id = 1}, {.id = 3});
    for (int slice = 0; slice < 3; slice++) {
        const ltecsi_slice_counters counters = counters_of(host, slice);
        ck_assert_uint_eq(counters.offered_prbs, 25 * MEASURED_TTIS);
        ck_assert_uint_eq(counters.granted_prbs, lround(after[MEASURED_TTIS].prbs[slice]));
        ck_assert_uint_eq(counters.granted_bytes, host->new_bytes[FIRST + slice]);
        ck_assert_uint_eq(counters.grants, rig_counters(host, FIRST + slice).grants);
    }
    ck_assert_uint_eq(counters_of(host, 3).offered_prbs, 0);
    move_ue(host, FIRST + 2, 0);
    SET_SLICES(host, {.id = 1});
    SET_SLICES(host, {.id = 1}, {.id = 2});
    ck_assert_uint_eq(counters_of(host, 2).granted_prbs, 0);
}
END_TEST

START_TEST(capped_slices_leave_the_rest_when_grants_are_few)
{
    rig *host = start_cell(air_fdd(100, 2), (ltecsi_sched_options){.max_grants = 1 + _i}, NULL);
    SET_SLICES(host, {.max_percent = 10}, {.max_percent = 20});
    for (int slice = 0; slice < 3; slice++) {
        add_ues(host, slice, 1);
    }
    ASSERT_SHARES(host, 70, 10, 20);
}
END_TEST

START_TEST(a_capped_slice_leaves_the_rest_in_the_narrowest_cell)
{
    rig *host = start(6);
    SET_SLICES(host, {.max_percent = 38});
    for (int slice = 0; slice < 2; slice++) {
        checked_add(host, rig_ue(FIRST + slice, 2), 4, LTECSI_FULL_BUFFER);
        move_ue(host, FIRST + slice, slice);
    }
    ASSERT_SHARES(host, 62, 38);
}
END_TEST

void add_tests(TCase *tests)
{
    const int widths = COUNT_OF(bandwidths);
    tcase_add_test(tests, a_bad_list_is_refused_by_name_and_changes_nothing);
    tcase_add_test(tests, a_list_has_limits_of_its_own);
    tcase_add_test(tests, a_slice_with_members_cannot_be_left_out);
    tcase_add_test(tests, a_ue_or_a_bearer_cannot_name_a_slice_that_is_not_there);
    tcase_add_test(tests, only_so_many_bearers_may_name_a_slice);
    tcase_add_loop_test(tests, the_slices_share_equally_between_their_minimums_and_maximums, 0,
                        widths);
    tcase_add_loop_test(tests, an_idle_minimum_is_lent_but_an_idle_dedicated_share_is_not, 0,
                        widths);
    tcase_add_loop_test(
        tests, equals_share_what_a_dedicated_slice_leaves_after_it_had_the_cell_alone, 0, widths);
    tcase_add_loop_test(tests, a_maximum_holds_in_an_idle_cell, 0, widths);
    tcase_add_loop_test(tests, minimums_that_fill_the_cell_leave_nothing_for_the_rest, 0, widths);
    tcase_add_loop_test(tests, slices_of_1_and_1000_ues_are_equals_in_any_order, 0, 16);
    tcase_add_loop_test(tests, sixteen_slices_with_mixed_policies_keep_their_shares, 0, widths);
    tcase_add_loop_test(tests, random_terms_hold, 0, 30);
    tcase_add_test(tests, each_slice_has_its_own_policy);
    tcase_add_test(tests, shares_and_members_change_in_a_running_cell);
    tcase_add_test(tests, a_host_may_restate_the_slices_in_every_subframe);
    tcase_add_loop_test(tests, one_ue_has_bearers_in_several_slices, 0, 22);
    tcase_add_loop_test(tests, rbgs_go_by_channel_across_slices, 0, 2);
    tcase_add_test(tests, shares_are_of_the_prbs_that_the_host_leaves);
    tcase_add_loop_test(tests, shares_hold_in_tdd, 0, 7);
    tcase_add_loop_test(tests, a_slice_pays_for_its_retransmissions, 0, 2);
    tcase_add_test(tests, a_refused_grant_costs_its_slice_nothing);
    tcase_add_test(tests, a_grant_is_taken_back_from_the_slice_that_had_it);
    tcase_add_test(tests, the_counters_agree_with_the_grants_and_last_as_long_as_the_slice);
    tcase_add_loop_test(tests, capped_slices_leave_the_rest_when_grants_are_few, 0, 2);
    tcase_add_test(tests, a_capped_slice_leaves_the_rest_in_the_narrowest_cell);
}
