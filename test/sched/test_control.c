/* The CFI and the CCEs. */
#include "sched/rig.h"

static const ltecsi_sched_options usual = {0};

/* TS 36.213 9.1.1, from its recursion. */
static bool in_search_space(int rnti, ltecsi_tti tti, int n_cces, ltecsi_cce_location at)
{
    uint32_t y = rnti;
    for (int subframe = 0; subframe <= tti % 10; subframe++) {
        y = y * 39827 % 65537;
    }
    for (uint32_t m = 0; m < (at.aggregation <= 2 ? 6U : 2U); m++) {
        if (at.aggregation * ((y + m) % (n_cces / at.aggregation)) == at.first_cce) {
            return true;
        }
    }
    return false;
}

static void take(bool taken[128], int n_cces, ltecsi_cce_location at)
{
    for (int cce = at.first_cce; cce < at.first_cce + at.aggregation; cce++) {
        if (cce >= n_cces || taken[cce]) {
            ck_abort_msg("CCE %d is past the end or taken twice", cce);
        }
        taken[cce] = true;
    }
}

START_TEST(crowded_dcis_stay_in_their_search_spaces_and_apart)
{
    static const int bandwidths[] = {6, 15, 25, 50, 100};
    rig *host = rig_start(air_fdd(bandwidths[_i], 2), usual);
    for (int rnti = 1; rnti <= 60; rnti++) {
        rig_add(host, rig_ue(rnti, 2), 2 + rnti % 14, 20);
    }
    const ltecsi_host_dci dcis[] = {{.rnti = 0xffff, .common = true}, {.rnti = 13}};
    host->subframe = (ltecsi_subframe){.dcis = dcis, .n_dcis = _i == 0 ? 0 : 2};
    while (host->tti < 150) {
        const ltecsi_schedule *schedule = rig_step(host);
        bool taken[128] = {0};
        take(taken, schedule->n_cces, schedule->host_dcis[0]);
        take(taken, schedule->n_cces, schedule->host_dcis[1]);
        ck_assert(_i == 0 || (schedule->host_dcis[0].aggregation >= 4 &&
                              schedule->host_dcis[0].first_cce < 16));
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            take(taken, schedule->n_cces, grant->pdcch);
            ck_assert(in_search_space(grant->transmission.rnti, host->tti - 1, schedule->n_cces,
                                      grant->pdcch));
        }
    }
    ck_assert_uint_eq(rig_counters(host, 0).delivered_bytes, 60 * 20);
}
END_TEST

START_TEST(the_cfi_is_as_small_as_the_dcis_allow)
{
    rig *host = rig_start(air_fdd(25, 2), usual);
    rig_add(host, rig_ue(1, 2), 15, LTECSI_FULL_BUFFER);
    ck_assert_uint_eq(rig_only_grant(host)->pdcch.aggregation, 1);
    ck_assert_uint_eq(host->schedules[0].cfi, 1);
    rig_submit(host, 1, rig_wideband(1));
    ck_assert_uint_eq(rig_only_grant(host)->pdcch.aggregation, 8);
    ck_assert_uint_eq(host->schedules[0].cfi, 2);
    ck_assert_uint_eq(host->schedules[0].grants[0].first_symbol, 2);
    host->subframe.reserved_cces[0] = 1 << 18;
    ck_assert_uint_eq(rig_step(host)->cfi, 3);
}
END_TEST

START_TEST(a_cell_without_eight_cces_uses_fewer)
{
    rig *host = rig_start(air_fdd(15, 2), usual);
    host->subframe.cfi = 2;
    rig_add(host, rig_ue(1, 2), 1, 100);
    ck_assert_uint_eq(rig_only_grant(host)->pdcch.aggregation, 4);
    ck_assert_uint_eq(host->schedules[0].n_cces, 7);
}
END_TEST

static bool hears_only_level_4(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    results[0] = grant->pdcch.aggregation >= 4 ? LTECSI_HARQ_ACK : LTECSI_HARQ_DTX;
    return true;
}

START_TEST(missed_dcis_raise_the_aggregation)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    host->answer = hears_only_level_4;
    rig_add(host, rig_ue(1, 2), 8, LTECSI_FULL_BUFFER);
    ck_assert_uint_lt(rig_only_grant(host)->pdcch.aggregation, 4);
    rig_run(host, 2000);
    ck_assert_uint_lt(rig_counters(host, 1).dtx, 80);
}
END_TEST

START_TEST(many_small_buffers_share_each_subframe)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    for (int rnti = 1; rnti <= 64; rnti++) {
        rig_add(host, rig_ue(rnti, 1), 13, 0);
    }
    for (int tti = 0; tti < 50; tti++) {
        for (int rnti = 1; rnti <= 64; rnti++) {
            rig_buffer(host, rnti, RIG_BEARER, 200);
        }
        ck_assert_uint_ge(rig_step(host)->n_grants, 16);
    }
    host->subframe.max_grants = 3;
    ck_assert_uint_eq(rig_step(host)->n_grants, 3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, crowded_dcis_stay_in_their_search_spaces_and_apart, 0, 5);
    tcase_add_test(tests, the_cfi_is_as_small_as_the_dcis_allow);
    tcase_add_test(tests, a_cell_without_eight_cces_uses_fewer);
    tcase_add_test(tests, missed_dcis_raise_the_aggregation);
    tcase_add_test(tests, many_small_buffers_share_each_subframe);
}
