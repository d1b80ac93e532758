/* Reports whose time cannot be true, and a host whose clock has slipped by an SFN cycle. */
#include "sched/rig.h"

enum {
    RNTI = AIR_RNTI,
    PERIOD = 40,
    EVERY_40_MS = 37, /* cqi-pmi-ConfigIndex */
    CYCLE = LTECSI_SUBFRAMES_PER_CYCLE
};

typedef enum way_in {
    BY_SUBMIT,
    BY_RECEIVE,
    BY_MISSED,
    BY_MAILBOX,
    WAYS_IN
} way_in;

static ltecsi_ue_config reporting_ue(void)
{
    ltecsi_ue_config ue = rig_ue(RNTI, 1);
    ue.pcell.processes[0].periodic = air_periodic(EVERY_40_MS, -1);
    return ue;
}

static void keep_status(void *context, ltecsi_mail_kind kind, uint16_t rnti, ltecsi_status status)
{
    (void)kind;
    (void)rnti;
    *(ltecsi_status *)context = status;
}

static ltecsi_status post(ltecsi_enb *enb, const ltecsi_indication *indication)
{
    ltecsi_status status = LTECSI_OK;
    const ltecsi_mailbox_config config = {.on_refusal = keep_status, .context = &status};
    ltecsi_mailbox *mailbox = NULL;
    ck_ok(ltecsi_mailbox_create(enb, &config, &mailbox, NULL));
    ck_ok(ltecsi_post_csi(mailbox, indication));
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 1);
    ltecsi_mailbox_destroy(mailbox);
    return status;
}

static ltecsi_status report(ltecsi_enb *enb, way_in way, ltecsi_tti tti, int cqi)
{
    const uint8_t bits = (uint8_t)(cqi << 4);
    const ltecsi_indication indication = {.rnti = RNTI, .tti = tti, .cqi = {&bits, 4}};
    ltecsi_report decoded = rig_wideband(cqi);
    decoded.type = LTECSI_TYPE_4;
    switch (way) {
    case BY_SUBMIT:
        return ltecsi_csi_submit(enb, RNTI, tti, &decoded);
    case BY_RECEIVE:
        return ltecsi_csi_receive(enb, &indication, NULL);
    case BY_MISSED:
        return ltecsi_csi_missed(enb, RNTI, tti, NULL);
    default:
        return post(enb, &indication);
    }
}

static ltecsi_csi_counters counters_of(const ltecsi_enb *enb)
{
    ltecsi_csi_counters counters;
    ck_ok(ltecsi_csi_get_counters(enb, RNTI, &counters));
    return counters;
}

static ltecsi_link_state link_of(const ltecsi_enb *enb, ltecsi_tti tti)
{
    ltecsi_link_state state;
    ck_ok(ltecsi_link_get_state(enb, RNTI, 0, tti, &state));
    return state;
}

/* It has run subframe 100. */
static rig *running_host(ltecsi_ue_config ue)
{
    rig *host = rig_start(air_fdd(25, 1), (ltecsi_sched_options){0});
    rig_add(host, ue, 12, LTECSI_FULL_BUFFER);
    rig_run(host, 100);
    return host;
}

START_TEST(a_report_from_the_future_is_refused_and_counted)
{
    rig *host = running_host(reporting_ue());
    static const ltecsi_tti leads[] = {320, 5120, CYCLE, 1000L * CYCLE};
    for (size_t i = 0; i < COUNT_OF(leads); i++) {
        ck_assert_int_eq(report(host->enb, _i, 120 + leads[i], 0), LTECSI_ERR_NOT_DUE);
        ck_assert_uint_eq(counters_of(host->enb).not_due, i + 1);
    }
    ck_assert(counters_of(host->enb).missed == 0 && !link_of(host->enb, 101).out_of_range);
    rig_run(host, 20);
    ck_ok(report(host->enb, _i, 120, 9));
}
END_TEST

START_TEST(a_thread_that_stays_a_cycle_ahead_is_never_believed)
{
    rig *host = running_host(reporting_ue());
    for (ltecsi_tti tti = 120; tti < 1000; tti += PERIOD) {
        rig_run(host, PERIOD);
        ck_assert_int_eq(report(host->enb, BY_RECEIVE, tti + CYCLE, 0), LTECSI_ERR_NOT_DUE);
    }
}
END_TEST

START_TEST(a_report_that_was_a_little_early_does_not_bar_the_true_ones)
{
    rig *host = running_host(reporting_ue());
    ck_ok(report(host->enb, BY_RECEIVE, 280, 3));
    rig_run(host, 24);
    ck_ok(report(host->enb, BY_RECEIVE, 120, 11));
    ck_assert_int_eq(air_state(host->enb, LTECSI_VIEW_USABLE).cqi[0], 11);
    ck_assert_int_eq(link_of(host->enb, 125).csi_received, 120);
}
END_TEST

START_TEST(reports_keep_the_time_while_the_host_skips_subframes)
{
    rig *host = running_host(reporting_ue());
    for (ltecsi_tti tti = 160; tti < 2 * CYCLE; tti += 160) {
        ck_ok(report(host->enb, BY_RECEIVE, tti, 9));
    }
    /* After a gap in the reports too, it takes a few of them. */
    for (ltecsi_tti tti = 3 * CYCLE; tti < 3 * CYCLE + 10 * PERIOD; tti += PERIOD) {
        report(host->enb, BY_RECEIVE, tti, 9);
    }
    ck_assert_uint_eq(counters_of(host->enb).not_due, 4);
}
END_TEST

START_TEST(a_report_from_before_the_ue_was_added_is_refused_and_counted)
{
    rig *host = running_host(reporting_ue());
    ck_ok(ltecsi_ue_remove(host->enb, RNTI));
    rig_add(host, reporting_ue(), -1, 0);
    ck_assert_int_eq(report(host->enb, _i, 80, 0), LTECSI_ERR_STALE);
    ck_assert(counters_of(host->enb).stale == 1 && !link_of(host->enb, 101).has_csi);
    ck_ok(report(host->enb, _i, 120, 9));
}
END_TEST

START_TEST(a_ue_is_added_at_the_time_of_its_own_cell)
{
    rig *host = rig_start(air_fdd(25, 1), (ltecsi_sched_options){0});
    rig_run(host, 80);
    ck_ok(ltecsi_sched_run(host->enb, &(ltecsi_subframe){.cell = 1, .tti = 90}, host->schedules));
    rig_add(host, reporting_ue(), -1, 0);
    ck_ok(report(host->enb, BY_RECEIVE, 80, 9));
}
END_TEST

static ltecsi_enb *enb_without_scheduler(void)
{
    const ltecsi_cell_config cell = air_fdd(25, 1);
    const ltecsi_enb_config config = {.cells = &cell, .n_cells = 1, .level = LTECSI_LEVEL_LINK};
    const ltecsi_ue_config ue = reporting_ue();
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_create(&config, &enb, NULL));
    ck_ok(ltecsi_ue_add(enb, &ue, NULL));
    return enb;
}

START_TEST(a_host_without_a_scheduler_recovers_with_the_second_true_report)
{
    ltecsi_enb *enb = enb_without_scheduler();
    const way_in way = _i == BY_MISSED ? BY_RECEIVE : _i;
    ck_ok(report(enb, way, 40, 12));
    ck_ok(report(enb, way, 80 + CYCLE, 0));
    ck_assert_int_eq(report(enb, _i, 120, 12), _i == BY_MISSED ? LTECSI_OK : LTECSI_ERR_STALE);
    ck_ok(report(enb, way, 160, 11));
    ck_assert(!link_of(enb, 164).out_of_range && link_of(enb, 164).csi_received == 160);
    ck_assert_int_eq(report(enb, way, 120, 12), LTECSI_ERR_STALE);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(lone_reports_from_the_past_stay_stale)
{
    ltecsi_enb *enb = enb_without_scheduler();
    for (ltecsi_tti tti = 2 * CYCLE; tti < 2 * CYCLE + 5 * PERIOD; tti += PERIOD) {
        ck_ok(report(enb, BY_RECEIVE, tti, 12));
        ck_assert_int_eq(report(enb, BY_RECEIVE, tti - CYCLE, 0), LTECSI_ERR_STALE);
        ck_assert_int_eq(report(enb, BY_RECEIVE, tti - CYCLE, 0), LTECSI_ERR_STALE);
    }
    ltecsi_enb_destroy(enb);
}
END_TEST

static ltecsi_status try_run(rig *host, ltecsi_tti tti)
{
    return ltecsi_sched_run(host->enb, &(ltecsi_subframe){.tti = tti}, host->schedules);
}

/* Runs a second, and returns the new bytes of its last 800 ms. */
static uint64_t second_of_service(rig *host, int *requests)
{
    uint64_t before = 0;
    *requests = 0;
    rig_step(host);
    for (int ms = 0; ms < 1000; ms++) {
        ltecsi_csi_wish wish;
        before = ms == 200 ? host->new_bytes[RNTI] : before;
        if (ltecsi_sched_csi_wanted(host->enb, 0, host->tti, &wish, 1) != 0) {
            rig_submit(host, RNTI, rig_wideband(15));
            ++*requests;
        }
        rig_step(host);
    }
    return host->new_bytes[RNTI] - before;
}

START_TEST(a_host_that_stalls_is_served_as_before_from_its_fourth_subframe)
{
    static const ltecsi_tti stalls[] = {5200, 6000, 10000, 6000 + CYCLE};
    ltecsi_ue_config ue = reporting_ue();
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    if (_i & 1) {
        ue.drx = (ltecsi_drx_config){.long_cycle = 40, .on_duration_timer = 4};
    }
    rig *host = running_host(ue);
    if (_i & 2) {
        ck_ok(ltecsi_sched_set_ue_qos(host->enb, RNTI, &(ltecsi_ue_qos){.max_kbps = 500}, NULL));
    }
    host->tti = 2 * CYCLE;
    int requests_before;
    const uint64_t before = second_of_service(host, &requests_before);

    const ltecsi_tti real = host->tti + stalls[_i / 4];
    host->tti = ltecsi_tti_from_sfn(host->tti, ltecsi_tti_sfn(real), ltecsi_tti_subframe(real));
    for (int refused = 0; refused < 3; refused++) {
        ck_assert_int_eq(try_run(host, host->tti++), LTECSI_ERR_STALE);
    }
    int requests;
    const uint64_t after = second_of_service(host, &requests);
    ck_assert(before > 0 && requests_before > 0);
    ck_assert_double_eq_tol((double)after / (double)before, 1, 0.05);
    ck_assert_int_ge(requests, requests_before - 2);
}
END_TEST

START_TEST(a_stall_leaves_an_scell_active_and_a_sleep_running)
{
    rig *host = rig_start(_i & 1 ? air_tdd(25, 1, 2, 7) : air_fdd(25, 1),
                          (ltecsi_sched_options){.host_harq = _i & 2});
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){0}, NULL));
    const ltecsi_serving_cell_config scell = {.cell = 1, .scell_index = 1, .transmission_mode = 1};
    ltecsi_ue_config ue = rig_ue(RNTI, 1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
    host->n_cells = 2;
    host->tti = 2 * CYCLE;
    rig_add(host, ue, 15, LTECSI_FULL_BUFFER);
    ck_ok(ltecsi_ue_activate_scell(host->enb, RNTI, 1, true, host->tti));
    rig_run(host, 100);
    ck_ok(ltecsi_sched_set_sleep(host->enb, RNTI, host->tti + 10, host->tti + 6100));

    host->tti += 6000 - CYCLE;
    for (int refused = 0; refused < 3; refused++) {
        ck_assert_int_eq(try_run(host, host->tti++), LTECSI_ERR_STALE);
    }
    for (int ms = 3; ms < 100; ms++) {
        ck_assert_uint_eq(rig_step(host)->n_grants, 0);
    }
    rig_run(host, 100);
    ck_assert(rig_step(host)->n_grants == 1 && host->schedules[1].n_grants == 1);
}
END_TEST

START_TEST(stray_old_subframes_do_not_set_the_clock_back)
{
    rig *host = running_host(reporting_ue());
    host->tti = 2 * CYCLE;
    for (int round = 0; round < 10; round++) {
        rig_step(host);
        ck_assert_int_eq(try_run(host, host->tti - CYCLE), LTECSI_ERR_STALE);
    }
    for (int round = 0; round < 10; round++) {
        ck_assert_int_eq(try_run(host, 5000), LTECSI_ERR_STALE);
    }
    for (ltecsi_tti tti = host->tti - 50; tti < host->tti - 1; tti++) {
        ck_assert_int_eq(try_run(host, tti), LTECSI_ERR_STALE);
    }
    ck_assert_uint_eq(rig_counters(host, RNTI).dropped_blocks, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_report_from_the_future_is_refused_and_counted, 0, WAYS_IN);
    tcase_add_test(tests, a_thread_that_stays_a_cycle_ahead_is_never_believed);
    tcase_add_test(tests, a_report_that_was_a_little_early_does_not_bar_the_true_ones);
    tcase_add_test(tests, reports_keep_the_time_while_the_host_skips_subframes);
    tcase_add_loop_test(tests, a_report_from_before_the_ue_was_added_is_refused_and_counted, 0,
                        WAYS_IN);
    tcase_add_test(tests, a_ue_is_added_at_the_time_of_its_own_cell);
    tcase_add_loop_test(tests, a_host_without_a_scheduler_recovers_with_the_second_true_report, 0,
                        WAYS_IN);
    tcase_add_test(tests, lone_reports_from_the_past_stay_stale);
    tcase_add_loop_test(tests, a_host_that_stalls_is_served_as_before_from_its_fourth_subframe, 0,
                        16);
    tcase_add_loop_test(tests, a_stall_leaves_an_scell_active_and_a_sleep_running, 0, 4);
    tcase_add_test(tests, stray_old_subframes_do_not_set_the_clock_back);
}
