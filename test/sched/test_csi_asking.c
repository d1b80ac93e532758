/* Asking for aperiodic reports, and finding room for periodic ones. */
#include "sched/rig.h"

static const ltecsi_sched_options usual = {0};

static ltecsi_ue_config aperiodic_ue(int rnti)
{
    ltecsi_ue_config ue = rig_ue(rnti, 1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    return ue;
}

START_TEST(every_active_ue_is_asked_in_time_even_if_one_never_answers)
{
    rig *host = rig_start(_i ? air_tdd(50, 1, 1, 7) : air_fdd(50, 1),
                          (ltecsi_sched_options){.csi_refresh_ms = 40});
    ltecsi_tti asked[11] = {0};
    for (int rnti = 1; rnti <= 9; rnti++) {
        rig_add(host, aperiodic_ue(rnti), -1, rnti < 9 ? LTECSI_FULL_BUFFER : 0);
    }
    rig_add(host, rig_ue(10, 1), -1, LTECSI_FULL_BUFFER);
    for (; host->tti < 500; rig_step(host)) {
        ltecsi_csi_wish wish;
        if (ltecsi_sched_csi_wanted(host->enb, 0, host->tti, &wish, 1) == 0) {
            continue;
        }
        /* TDD configuration 1 has uplink grants in subframes 1, 4, 6 and 9. */
        ck_assert(!_i || host->tti % 5 == 1 || host->tti % 5 == 4);
        ck_assert(wish.csi_request == 1 && wish.rnti < 9);
        ck_assert_int_le(host->tti - asked[wish.rnti], 50);
        ck_assert(wish.rnti == 1 || asked[wish.rnti] == 0 || host->tti - asked[wish.rnti] >= 40);
        asked[wish.rnti] = host->tti;
        if (wish.rnti != 1) {
            rig_submit(host, wish.rnti, rig_wideband(9));
        }
    }
    for (int rnti = 1; rnti < 9; rnti++) {
        ck_assert_int_ge(asked[rnti], 450);
    }
}
END_TEST

typedef struct requests {
    int count[RIG_UES];
    ltecsi_tti last[RIG_UES];
} requests;

/* Asks one UE in each subframe, which answers at once. None is asked before its CSI is stale. */
static const requests *ask_for(rig *host, int ttis)
{
    static requests made;
    made = (requests){0};
    for (const ltecsi_tti end = host->tti + ttis; host->tti < end; rig_step(host)) {
        ltecsi_csi_wish wish;
        if (ltecsi_sched_csi_wanted(host->enb, 0, host->tti, &wish, 1) != 0) {
            ck_assert(made.count[wish.rnti]++ == 0 || host->tti - made.last[wish.rnti] >= 20);
            made.last[wish.rnti] = host->tti;
            /* The CQI of UE 1 swings, and all others stand still. */
            rig_submit(host, wish.rnti,
                       rig_wideband(9 + (wish.rnti == 1 ? made.count[1] / 2 % 2 * 4 : 0)));
        }
    }
    return &made;
}

START_TEST(a_report_is_worth_more_with_more_data_and_with_more_change)
{
    const bool by_age = _i;
    rig *host = rig_start(air_fdd(50, 1), (ltecsi_sched_options){.csi_by_age = by_age});
    for (int rnti = 1; rnti <= 300; rnti++) {
        rig_add(host, aperiodic_ue(rnti), 9, rnti <= 2 ? LTECSI_FULL_BUFFER : 40);
        /* The others keep their few bytes, for want of RBGs. */
        ck_ok(ltecsi_sched_bar_rbgs(host->enb, rnti, 0, rnti <= 2 ? 0 : UINT32_MAX));
    }
    ask_for(host, 1500);
    const int *count = ask_for(host, 1500)->count;
    for (int rnti = 1; rnti <= 300; rnti++) {
        ck_assert_int_ge(count[rnti], by_age ? 5 : 4);
        ck_assert(count[rnti] <= 5 || (!by_age && rnti <= 2));
    }
    ck_assert(by_age || (count[1] >= 2 * count[2] && count[2] >= 3 * count[3]));
}
END_TEST

START_TEST(sleepers_cost_the_others_no_request_and_are_asked_when_they_wake)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    for (int rnti = 2; rnti <= 4000; rnti++) {
        rig_add(host, aperiodic_ue(rnti), 9, LTECSI_FULL_BUFFER);
        ck_ok(ltecsi_sched_set_sleep(host->enb, rnti, 0, rnti % 2 ? LTECSI_NEVER : 9000));
    }
    rig_add(host, aperiodic_ue(1), 9, LTECSI_FULL_BUFFER);
    ck_assert_int_eq(ask_for(host, 401)->count[1], 20);
    ck_ok(ltecsi_sched_set_sleep(host->enb, 2, 0, 0));
    ck_ok(ltecsi_sched_set_sleep(host->enb, 3, 0, 0));
    const int *count = ask_for(host, 2)->count;
    ck_assert(count[2] == 1 && count[3] == 1);
}
END_TEST

START_TEST(ues_that_all_wake_for_one_subframe_are_asked_in_turn)
{
    rig *host = rig_start(air_fdd(50, 1), usual);
    for (int rnti = 1; rnti <= 100; rnti++) {
        ltecsi_ue_config ue = aperiodic_ue(rnti);
        ue.drx = (ltecsi_drx_config){.long_cycle = 10, .on_duration_timer = 1};
        rig_add(host, ue, 9, 40);
        ck_ok(ltecsi_sched_bar_rbgs(host->enb, rnti, 0, UINT32_MAX));
    }
    const int *count = ask_for(host, 1100)->count;
    for (int rnti = 1; rnti <= 100; rnti++) {
        ck_assert_int_ge(count[rnti], 1);
    }
}
END_TEST

START_TEST(the_request_value_names_the_stale_process)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    ltecsi_ue_config ue = rig_ue(1, 10);
    ue.pcell.n_processes = 2;
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    ue.pcell.processes[1] = ue.pcell.processes[0];
    ue.pcell.processes[0].triggers = LTECSI_TRIGGER(1);
    ue.pcell.processes[1].triggers = LTECSI_TRIGGER(3);
    ue.pcell.processes[1].id = 2;
    rig_add(host, ue, -1, 1000);
    rig_submit(host, 1, rig_precoded(1, 9, 0));
    ltecsi_csi_wish wishes[4];
    ck_assert_uint_eq(ltecsi_sched_csi_wanted(host->enb, 0, 2, wishes, 4), 1);
    ck_assert(wishes[0].csi_request == 3 && wishes[0].csi_request_bits == 2);
    ck_assert_uint_eq(ltecsi_sched_csi_wanted(host->enb, 0, 3, wishes, 4), 0);
}
END_TEST

/* Answers the wishes of some subframes with the CQI of each request value, and counts them. */
static void answer_wishes(rig *host, int ttis, const int cqis[4], int asked[4])
{
    asked[1] = asked[2] = asked[3] = 0;
    for (const ltecsi_tti end = host->tti + ttis; host->tti < end; rig_step(host)) {
        ltecsi_csi_wish wish;
        if (ltecsi_sched_csi_wanted(host->enb, 0, host->tti, &wish, 1) != 0) {
            ck_assert(wish.csi_request <= 3 && wish.csi_request_bits == 3);
            asked[wish.csi_request]++;
            ltecsi_report report = rig_precoded(1, cqis[wish.csi_request], 0);
            report.fields |= LTECSI_FIELD_CRI;
            report.cri = wish.csi_request;
            rig_submit(host, 1, report);
        }
    }
}

START_TEST(of_aperiodic_resources_the_best_is_asked_about_and_the_others_now_and_then)
{
    rig *host = rig_start(air_fdd(50, 2), (ltecsi_sched_options){.csi_refresh_ms = 20});
    ltecsi_ue_config ue = rig_ue(1, 9);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    process->aperiodic_mode = LTECSI_APERIODIC_RM11;
    process->activation = (ltecsi_activation_config){LTECSI_CSI_RS_APERIODIC, 3, 0};
    for (uint32_t nth = 0; nth < 3; nth++) {
        process->csi_rs_ports[nth + 1] = 4;
        process->resource_requests[nth] = LTECSI_TRIGGER(nth + 1);
    }
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    int asked[4];
    answer_wishes(host, 100, (int[]){0, 5, 12, 8}, asked);
    ck_assert_int_eq(asked[1] + asked[2] + asked[3], 0); /* none is activated */

    ck_ok(ltecsi_csi_activate_resources(host->enb, 1, (ltecsi_csi_source){0}, 0xE, host->tti));
    answer_wishes(host, 300, (int[]){0, 5, 12, 8}, asked);
    ck_assert(asked[1] == 1 && asked[2] >= 13 && asked[3] == 1);

    /* Only a trial can show that another has become better. */
    answer_wishes(host, 200, (int[]){0, 15, 12, 8}, asked);
    answer_wishes(host, 1000, (int[]){0, 15, 12, 8}, asked);
    ck_assert(asked[1] >= 40 && asked[2] >= 2 && asked[2] <= 4 && asked[3] >= 2 && asked[3] <= 4);
}
END_TEST

/* Adds UEs on what is offered until nothing is; returns their number. */
static int fill(rig *host, int first_rnti, ltecsi_periodic_need need)
{
    ltecsi_periodic_offer offer;
    ltecsi_error error;
    int rnti = first_rnti;
    for (; ltecsi_sched_offer_periodic(host->enb, &need, &offer, &error) == LTECSI_OK; rnti++) {
        ltecsi_ue_config ue = rig_ue(rnti, 3);
        ue.pcell.processes[0].periodic.indices[0] = offer.indices;
        ue.pcell.pucch_resource = offer.pucch_resource;
        rig_add(host, ue, -1, 0);
    }
    ck_assert_str_eq(error.field, "n_resources");
    return rnti - first_rnti;
}

static void assert_no_collision(const rig *host)
{
    static ltecsi_expectation expectation;
    for (ltecsi_tti tti = 0; tti < 320; tti++) {
        uint16_t due[16];
        uint32_t resources = 0;
        const size_t count = ltecsi_csi_due(host->enb, tti, due, COUNT_OF(due));
        for (size_t index = 0; index < count && index < COUNT_OF(due); index++) {
            ltecsi_csi_expect(host->enb, due[index], tti, NULL, &expectation);
            resources |= 1U << expectation.pucch_resource;
        }
        ck_assert_uint_eq(__builtin_popcount(resources), count);
    }
}

START_TEST(offers_use_every_subframe_of_every_resource_once)
{
    const struct {
        ltecsi_cell_config cell;
        int ri_multiple, room;
    } cases[] = {
        {air_fdd(50, 2), 0, 160},
        {air_fdd(50, 2), 8, 160},
        {air_fdd(50, 2), 1, 80},
        {air_tdd(50, 2, 2, 7), 8, 32},
    };
    rig *host = rig_start(cases[_i].cell, usual);
    const ltecsi_periodic_need need = {.period_ms = 40,
                                       .ri_multiple = cases[_i].ri_multiple,
                                       .first_resource = 2,
                                       .n_resources = 4};
    ck_assert_int_eq(fill(host, 1, need), cases[_i].room);
    assert_no_collision(host);
    ck_ok(ltecsi_ue_remove(host->enb, 7));
    ck_assert_int_eq(fill(host, 1000, need), 1);
}
END_TEST

START_TEST(offers_avoid_ues_with_other_periods)
{
    rig *host = rig_start(air_fdd(50, 2), usual);
    ltecsi_ue_config other = rig_ue(1, 3);
    other.pcell.processes[0].periodic = air_periodic(318, -1); /* every 32 ms */
    rig_add(host, other, -1, 0);
    ck_assert_int_eq(fill(host, 2, (ltecsi_periodic_need){.period_ms = 20, .n_resources = 1}), 15);
    assert_no_collision(host);

    ltecsi_periodic_offer offer;
    ltecsi_error error;
    const ltecsi_periodic_need odd = {.period_ms = 30, .n_resources = 1};
    ck_assert_int_eq(ltecsi_sched_offer_periodic(host->enb, &odd, &offer, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "period_ms");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_active_ue_is_asked_in_time_even_if_one_never_answers, 0, 2);
    tcase_add_loop_test(tests, a_report_is_worth_more_with_more_data_and_with_more_change, 0, 2);
    tcase_add_test(tests, sleepers_cost_the_others_no_request_and_are_asked_when_they_wake);
    tcase_add_test(tests, ues_that_all_wake_for_one_subframe_are_asked_in_turn);
    tcase_add_test(tests, the_request_value_names_the_stale_process);
    tcase_add_test(tests,
                   of_aperiodic_resources_the_best_is_asked_about_and_the_others_now_and_then);
    tcase_add_loop_test(tests, offers_use_every_subframe_of_every_resource_once, 0, 4);
    tcase_add_test(tests, offers_avoid_ues_with_other_periods);
}
