/* HARQ results that say less than "this block failed": TS 36.213 7.3 and 10.1. */
#include "sched/checked_rig.h"

enum {
    FIRST_IMPLICIT_MCS = 29,
    FADING_CQI = -1
};

static ltecsi_harq_result failure;
static int first_blocks, first_failures;

static bool answer_with(const ltecsi_grant *grant, bool decoded, ltecsi_harq_result results[2])
{
    first_blocks += grant->contents[0].attempt == 1;
    first_failures += grant->contents[0].attempt == 1 && !decoded;
    results[0] = decoded ? LTECSI_HARQ_ACK : failure;
    return true;
}

/* The highest MCS that decodes is 16 on average, with a deviation of 3, anew in each subframe. */
static int highest_mcs_in(ltecsi_tti tti)
{
    uint64_t mixed = (uint64_t)tti * 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ mixed >> 31) * 0xbf58476d1ce4e5b9U;
    return -2 + __builtin_popcountll(mixed >> 28);
}

/* Returns the first-transmission BLER. */
static double run_with_reports(rig *host, int cqi, int ttis)
{
    first_blocks = first_failures = 0;
    for (int left = ttis; left > 0; left--) {
        if (left % 10 == 0) {
            rig_submit(
                host, 1,
                rig_wideband(cqi != FADING_CQI ? cqi : 2 + highest_mcs_in(host->tti - 4) / 2));
        }
        checked_step(host);
    }
    return (double)first_failures / first_blocks;
}

static bool decodes_up_to_mcs_17(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return answer_with(grant, grant->contents[0].attempt > 1 || grant->dci.blocks[0].mcs <= 17,
                       results);
}

START_TEST(nack_or_dtx_lowers_the_mcs)
{
    failure = LTECSI_HARQ_NACK_OR_DTX;
    rig *host = checked_start(air_fdd(50, 2), (ltecsi_sched_options){0}, decodes_up_to_mcs_17);
    const ltecsi_link_options link = {.adapter =
                                          _i ? LTECSI_ADAPTER_OUTER_LOOP : LTECSI_ADAPTER_TRACKER};
    ck_ok(ltecsi_link_configure(host->enb, &link, NULL));
    checked_add(host, rig_ue(1, 2), 12, LTECSI_FULL_BUFFER);
    ck_assert_double_le(run_with_reports(host, 12, 3000), 0.115);
    ck_assert_int_ge(rig_grant_of(host, 1)->transmission.blocks[0].modulation_order, 4);
}
END_TEST

static bool one_in_seven_fails(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return answer_with(grant, grant->contents[0].attempt > 1 || grant->transmission.tti % 7 != 0,
                       results);
}

/* In a crowd a retransmission is shortened, and for that most would leave the size out. */
static const struct {
    bool tdd;
    ltecsi_harq_result failure;
    bool proves_size;
} failures[] = {
    {false, LTECSI_HARQ_NACK, true},
    {false, LTECSI_HARQ_NACK_OR_DTX, false},
    {true, LTECSI_HARQ_NACK_OR_DTX, false},
};

START_TEST(only_a_true_nack_lets_a_retransmission_leave_the_size_out)
{
    failure = failures[_i].failure;
    rig *host = checked_start(failures[_i].tdd ? air_tdd(50, 2, 2, 7) : air_fdd(50, 2),
                              (ltecsi_sched_options){0}, one_in_seven_fails);
    for (int rnti = 1; rnti <= 4; rnti++) {
        checked_add(host, rig_ue(rnti, 2), 6, LTECSI_FULL_BUFFER);
    }
    int stated = 0, left_out = 0;
    for (int left = 1000; left > 0; left--) {
        const ltecsi_schedule *schedule = checked_step(host);
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            const bool implicit = grant->dci.blocks[0].mcs >= FIRST_IMPLICIT_MCS;
            stated += grant->contents[0].attempt > 1 && !implicit;
            left_out += implicit;
        }
    }
    ck_assert_int_gt(stated + left_out, 50);
    ck_assert(failures[_i].proves_size == (left_out != 0));
}
END_TEST

static bool misses_dcis_below_level_4(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    return answer_with(grant, grant->pdcch.aggregation >= 4, results);
}

START_TEST(missed_dcis_that_come_as_nack_or_dtx_raise_the_aggregation_level)
{
    failure = LTECSI_HARQ_NACK_OR_DTX;
    rig *host = checked_start(air_fdd(50, 2), (ltecsi_sched_options){0}, misses_dcis_below_level_4);
    checked_add(host, rig_ue(1, 2), 8, LTECSI_FULL_BUFFER);
    ck_assert_uint_lt(checked_only_grant(host)->pdcch.aggregation, 4);
    run_with_reports(host, 8, 500);
    ck_assert_double_le(run_with_reports(host, 8, 3000), 0.15);
}
END_TEST

static bool decodes_in_fading(const ltecsi_grant *grant)
{
    return grant->contents[0].attempt > 1 ||
           grant->dci.blocks[0].mcs <= highest_mcs_in(grant->transmission.tti);
}

static const rig *bundling_host;

static bool bundles_the_window(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    answer_with(grant, decodes_in_fading(grant), results);
    for (int delay = 0; delay < RIG_DELAYS; delay++) {
        const struct rig_pending *pending = &bundling_host->pending[delay];
        for (uint32_t index = 0; index < pending->count; index++) {
            const ltecsi_grant *other = &pending->grants[index];
            if (other->feedback_tti == grant->feedback_tti && !decodes_in_fading(other)) {
                results[0] = LTECSI_HARQ_NACK;
            }
        }
    }
    return true;
}

START_TEST(under_bundling_the_error_rate_holds_and_the_mcs_does_not_collapse)
{
    failure = LTECSI_HARQ_NACK;
    rig *host = checked_start(air_tdd(50, 2, (int[]){1, 2, 5}[_i], 7), (ltecsi_sched_options){0},
                              bundles_the_window);
    bundling_host = host;
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){0}, NULL));
    checked_add(host, rig_ue(1, 2), 10, LTECSI_FULL_BUFFER);
    run_with_reports(host, FADING_CQI, 1000);
    const uint64_t bytes_before = host->new_bytes[1];
    ck_assert_double_le(run_with_reports(host, FADING_CQI, 5000), 0.115);
    /* MCS 8, which nearly always decodes, carries 871 bytes (TS 36.213 table 7.1.7.2.1-1). */
    ck_assert_uint_ge((host->new_bytes[1] - bytes_before) / first_blocks, 871);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nack_or_dtx_lowers_the_mcs, 0, 2);
    tcase_add_loop_test(tests, only_a_true_nack_lets_a_retransmission_leave_the_size_out, 0,
                        COUNT_OF(failures));
    tcase_add_test(tests, missed_dcis_that_come_as_nack_or_dtx_raise_the_aggregation_level);
    tcase_add_loop_test(tests, under_bundling_the_error_rate_holds_and_the_mcs_does_not_collapse, 0,
                        3);
}
