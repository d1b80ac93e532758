/* The mailbox, on one thread and on several. `make test-threads` runs it under ThreadSanitizer. */
#include "support/air.h"
#include "support/suite.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

typedef struct refusals {
    int count;
    ltecsi_mail_kind kind;
    ltecsi_status status;
} refusals;

static void note_refusal(void *context, ltecsi_mail_kind kind, uint16_t rnti, ltecsi_status status)
{
    refusals *seen = context;
    (void)rnti;
    *seen = (refusals){seen->count + 1, kind, status};
}

static ltecsi_mailbox *mailbox_of(ltecsi_enb *enb, uint32_t capacity, refusals *seen)
{
    const ltecsi_mailbox_config config = {capacity, note_refusal, .context = seen};
    ltecsi_mailbox *mailbox = NULL;
    ck_assert_int_eq(ltecsi_mailbox_create(enb, &config, &mailbox, NULL), LTECSI_OK);
    return mailbox;
}

static void post_pucch(ltecsi_mailbox *mailbox, ltecsi_tti tti, const char *payload)
{
    const ltecsi_indication indication = {.rnti = AIR_RNTI, .tti = tti, .cqi = air_bits(payload)};
    ck_assert_int_eq(ltecsi_post_csi(mailbox, &indication), LTECSI_OK);
}

static void close_both(ltecsi_mailbox *mailbox, ltecsi_enb *enb)
{
    ltecsi_mailbox_destroy(mailbox);
    ltecsi_enb_destroy(enb);
}

START_TEST(a_cqi_that_overtakes_its_ri_is_still_decoded)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 8, &seen);
    post_pucch(mailbox, 10, "1001 001 1");
    post_pucch(mailbox, 9, "1");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).n_codewords, 0);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 2);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[1], 8);
    ck_assert_int_eq(seen.count, 0);

    post_pucch(mailbox, 0, "1111 00");
    ltecsi_mailbox_drain(mailbox, 0);
    ck_assert(seen.count == 1 && seen.kind == LTECSI_MAIL_CSI && seen.status == LTECSI_ERR_STALE);

    post_pucch(mailbox, 19, "11");
    ltecsi_mailbox_drain(mailbox, 0);
    ck_assert_uint_eq(air_expect(enb, 20, (ltecsi_uplink){0}).n_candidates, 2);
    close_both(mailbox, enb);
}
END_TEST

START_TEST(csi_stays_on_its_side_of_a_reconfiguration)
{
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    const ltecsi_ue_config moved = air_ue(2, 8, -1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 8, &seen);
    ck_assert_int_eq(ltecsi_post_reconfigure(mailbox, &moved, NULL), LTECSI_OK);
    post_pucch(mailbox, 10, "0001");
    ck_assert_int_eq(ltecsi_post_confirm(mailbox, AIR_RNTI), LTECSI_OK);
    post_pucch(mailbox, 11, "0010");
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 3), 3);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 1);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 3), 1);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 2);
    ck_assert_int_eq(seen.count, 0);
    close_both(mailbox, enb);
}
END_TEST

START_TEST(a_full_queue_is_an_error_that_is_counted)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 2, &seen);
    ck_assert_int_eq(ltecsi_post_add(mailbox, &ue, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_buffer(mailbox, AIR_RNTI, 3, 500, LTECSI_NEVER), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_remove(mailbox, AIR_RNTI), LTECSI_ERR_FULL);
    ck_assert_int_eq(ltecsi_post_reconfigure(mailbox, &ue, NULL), LTECSI_ERR_FULL);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 2);
    ck_assert(seen.kind == LTECSI_MAIL_ADD && seen.status == LTECSI_ERR_EXISTS);
    ltecsi_mailbox_counters counters;
    ck_assert_int_eq(ltecsi_mailbox_get_counters(mailbox, &counters), LTECSI_OK);
    ck_assert(counters.applied == 1 && counters.refused == 1 && counters.full == 2);

    /* Left waiting, for LeakSanitizer to see that it is freed. */
    ck_assert_int_eq(ltecsi_post_reconfigure(mailbox, &ue, NULL), LTECSI_OK);
    close_both(mailbox, enb);
}
END_TEST

START_TEST(what_can_be_refused_at_once_is)
{
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    const ltecsi_ue_config reserved = air_ue(2, 317, -1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    ltecsi_mailbox *mailbox = NULL;
    ltecsi_error error;
    ck_assert_int_eq(
        ltecsi_mailbox_create(enb, &(ltecsi_mailbox_config){.capacity = 3}, &mailbox, &error),
        LTECSI_ERR_CONFIG);
    ck_assert_int_eq(ltecsi_mailbox_create(enb, NULL, &mailbox, &error), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_add(mailbox, &reserved, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "cqi-ReportPeriodic.cqi-pmi-ConfigIndex");
    ck_assert_int_eq(
        ltecsi_post_qos(mailbox, AIR_RNTI, 3, &(ltecsi_bearer_qos){.priority = 17}, NULL),
        LTECSI_ERR_CONFIG);
    const ltecsi_indication endless = {.cqi = {(const uint8_t *)"", UINT32_MAX}};
    ck_assert_int_eq(ltecsi_post_csi(mailbox, &endless), LTECSI_ERR_BAD_LENGTH);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 0);
    close_both(mailbox, enb);
}
END_TEST

START_TEST(an_activation_holds_for_the_csi_posted_after_it)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    ue.pcell.transmission_mode = 9;
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    process->csi_rs_ports[0] = process->csi_rs_ports[1] = process->csi_rs_ports[2] = 2;
    process->activation = (ltecsi_activation_config){LTECSI_CSI_RS_MULTI_SHOT, 1, 0};
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 16, &seen);
    const ltecsi_csi_source first = {0};
    ltecsi_post_resources(mailbox, AIR_RNTI, first, 1 << 2, 8);
    ltecsi_post_csi(mailbox, &(ltecsi_indication){AIR_RNTI, 10, .cqi = air_bits("1001")});
    ltecsi_post_resources(mailbox, AIR_RNTI, first, 1 << 3, 18);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 3);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cri == 2 && state.cqi[0] == 9);
    ck_assert_int_eq(seen.count, 1); /* there is no fourth resource */
    close_both(mailbox, enb);
}
END_TEST

START_TEST(every_other_post_reaches_its_call)
{
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_serving_cell_config scell = {.scell_index = 1, .cell = 1, .transmission_mode = 2};
    scell.processes[0].periodic = air_periodic(8, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 16, &seen);
    const ltecsi_report report = {
        .type = LTECSI_TYPE_4, .fields = LTECSI_FIELD_CQI, .n_codewords = 1, .cqi = {12}};
    ltecsi_post_report(mailbox, AIR_RNTI, 5, &report);
    ltecsi_post_csi_missed(mailbox, AIR_RNTI, 10, NULL);
    ltecsi_post_scell(mailbox, AIR_RNTI, 1, false, 0);
    ltecsi_post_qos(mailbox, AIR_RNTI, 3, &(ltecsi_bearer_qos){.priority = 2}, NULL);
    ltecsi_post_buffer(mailbox, AIR_RNTI, 3, 100, LTECSI_NEVER);
    ltecsi_post_sleep(mailbox, AIR_RNTI, 11, 12);
    ltecsi_post_reconfigure(mailbox, &ue, NULL);
    ltecsi_post_cancel(mailbox, AIR_RNTI);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 8);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 12);
    ck_assert_int_eq(air_due(enb, 11), LTECSI_REPORT_NONE);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_ERR_STATE);

    static ltecsi_schedule schedule;
    ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = 11}, &schedule);
    ck_assert_uint_eq(schedule.n_grants, 0);
    ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = 12}, &schedule);
    ltecsi_post_feedback(mailbox, AIR_RNTI, 0, 12, (ltecsi_harq_result[]){LTECSI_HARQ_ACK, 0});
    ltecsi_mailbox_drain(mailbox, 0);
    ltecsi_sched_counters counters;
    ltecsi_sched_get_counters(enb, AIR_RNTI, &counters);
    ck_assert_uint_eq(counters.delivered_bytes, 100);
    ck_assert_int_eq(seen.count, 0);
    close_both(mailbox, enb);
}
END_TEST

START_TEST(a_posted_ue_qos_gives_the_ue_its_slice_and_its_limit)
{
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    refusals seen = {0};
    ltecsi_mailbox *mailbox = mailbox_of(enb, 2, &seen);
    ck_assert_int_eq(ltecsi_sched_set_slices(enb, &(ltecsi_slice){.id = 4}, 1, NULL), LTECSI_OK);
    ltecsi_error error;
    ltecsi_ue_qos qos = {.max_kbps = 80, .slice = LTECSI_MAX_SLICES + 1};
    ck_assert_int_eq(ltecsi_post_ue_qos(NULL, AIR_RNTI, &qos, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_post_ue_qos(mailbox, AIR_RNTI, NULL, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_post_ue_qos(mailbox, AIR_RNTI, &qos, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "slice");
    qos.slice = 4;
    ck_assert_int_eq(ltecsi_post_ue_qos(mailbox, AIR_RNTI, &qos, NULL), LTECSI_OK);
    qos = (ltecsi_ue_qos){.slice = 5};
    ck_assert_int_eq(ltecsi_post_ue_qos(mailbox, AIR_RNTI, &qos, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_ue_qos(mailbox, AIR_RNTI, &qos, NULL), LTECSI_ERR_FULL);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 2);
    ck_assert(seen.count == 1 && seen.kind == LTECSI_MAIL_UE_QOS &&
              seen.status == LTECSI_ERR_CONFIG);

    static ltecsi_schedule schedule;
    ltecsi_sched_set_buffer(enb, AIR_RNTI, 3, LTECSI_FULL_BUFFER, LTECSI_NEVER);
    for (ltecsi_tti tti = 0; tti < 1000; tti++) {
        ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = tti}, &schedule);
        ltecsi_sched_feedback(enb, AIR_RNTI, 0, tti, (ltecsi_harq_result[]){LTECSI_HARQ_ACK, 0});
    }
    ltecsi_slice_counters counters;
    ck_assert_int_eq(ltecsi_sched_get_slice_counters(enb, 4, &counters), LTECSI_OK);
    ck_assert_double_eq_tol((double)counters.granted_bytes, 80000.0 / 8, 200);
    close_both(mailbox, enb);
}
END_TEST

enum {
    PHY_THREADS = 3,
    REPORTS_EACH = 3000,
    RRC_ROUNDS = 300,
    RRC_POSTS = 6 * RRC_ROUNDS,
    FIRST_PHY_RNTI = 100,
    FIRST_RRC_RNTI = 200
};

typedef struct stack {
    ltecsi_enb *enb;
    ltecsi_mailbox *mailbox;
    atomic_int next_phy;
    atomic_ulong found_full;
    atomic_bool done, went_back;
} stack;

#define POST_UNTIL_TAKEN(host, post)                                                               \
    while ((post) == LTECSI_ERR_FULL) {                                                            \
        (host)->found_full++;                                                                      \
        sched_yield();                                                                             \
    }

/* Any report that was lost, doubled, torn or reordered would show in the counters. */
static void *run_phy(void *argument)
{
    stack *host = argument;
    const uint16_t rnti = FIRST_PHY_RNTI + host->next_phy++;
    for (int count = 0; count < REPORTS_EACH; count++) {
        const uint8_t cqi = (1 + count % 15) << 4;
        const ltecsi_indication report = {rnti, 2 * (ltecsi_tti)count, .cqi = {&cqi, 4}};
        POST_UNTIL_TAKEN(host, ltecsi_post_csi(host->mailbox, &report));
    }
    return NULL;
}

static void *run_rrc(void *argument)
{
    stack *host = argument;
    for (int round = 0; round < RRC_ROUNDS; round++) {
        ltecsi_ue_config ue = air_ue(2, 7, -1);
        ue.rnti = FIRST_RRC_RNTI + round % 2;
        POST_UNTIL_TAKEN(host, ltecsi_post_add(host->mailbox, &ue, NULL));
        const ltecsi_ue_qos qos = {.max_kbps = 1000, .slice = 1};
        POST_UNTIL_TAKEN(host, ltecsi_post_ue_qos(host->mailbox, ue.rnti, &qos, NULL));
        POST_UNTIL_TAKEN(host, ltecsi_post_buffer(host->mailbox, ue.rnti, 1, 50, LTECSI_NEVER));
        ue.pcell.transmission_mode = 4;
        POST_UNTIL_TAKEN(host, ltecsi_post_reconfigure(host->mailbox, &ue, NULL));
        POST_UNTIL_TAKEN(host, ltecsi_post_confirm(host->mailbox, ue.rnti));
        POST_UNTIL_TAKEN(host, ltecsi_post_remove(host->mailbox, ue.rnti));
    }
    return NULL;
}

static void *run_monitor(void *argument)
{
    stack *host = argument;
    uint64_t offered_before = 0;
    for (uint64_t before = 0; !host->done; sched_yield()) {
        ltecsi_csi_counters csi;
        ltecsi_sched_counters sched;
        ltecsi_mailbox_counters mail;
        ltecsi_csi_get_counters(host->enb, FIRST_RRC_RNTI, &csi);
        ltecsi_sched_get_counters(host->enb, FIRST_RRC_RNTI, &sched);
        ltecsi_sched_get_counters(host->enb, 0, &sched);
        ltecsi_mailbox_get_counters(host->mailbox, &mail);
        ltecsi_csi_get_counters(host->enb, 0, &csi);
        host->went_back |= csi.accepted < before;
        before = csi.accepted;

        /* The second slice comes and goes. The first stays, and so keeps its counters. */
        ltecsi_slice_counters slice;
        ltecsi_sched_get_slice_counters(host->enb, 2, &slice);
        host->went_back |= ltecsi_sched_get_slice_counters(host->enb, 1, &slice) != LTECSI_OK ||
                           slice.offered_prbs < offered_before;
        offered_before = slice.offered_prbs;
    }
    return NULL;
}

START_TEST(phy_and_rrc_threads_lose_nothing_while_the_mac_schedules)
{
    ltecsi_ue_config ue = air_ue(2, 0, -1);
    refusals seen = {0};
    stack host = {.enb = air_enb(air_fdd(25, 2), &ue)};
    host.mailbox = mailbox_of(host.enb, 64, &seen);
    for (ue.rnti = FIRST_PHY_RNTI; ue.rnti < FIRST_PHY_RNTI + PHY_THREADS; ue.rnti++) {
        ck_assert_int_eq(ltecsi_ue_add(host.enb, &ue, NULL), LTECSI_OK);
        ltecsi_sched_set_buffer(host.enb, ue.rnti, 3, LTECSI_FULL_BUFFER, LTECSI_NEVER);
    }
    const ltecsi_slice slices[] = {{.min_percent = 30}, {.dedicated_percent = 10}};
    ck_assert_int_eq(ltecsi_sched_set_slices(host.enb, slices, 1, NULL), LTECSI_OK);
    pthread_t threads[PHY_THREADS + 2];
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        void *(*const run)(void *) = index == 0 ? run_monitor : index == 1 ? run_rrc : run_phy;
        ck_assert_int_eq(pthread_create(&threads[index], NULL, run, &host), 0);
    }
    static ltecsi_schedule schedule;
    ltecsi_subframe subframe = {0};
    for (size_t taken = 0; taken < PHY_THREADS * REPORTS_EACH + RRC_POSTS; subframe.tti++) {
        taken += ltecsi_mailbox_drain(host.mailbox, 0);
        ltecsi_sched_set_slices(host.enb, slices, 1 + subframe.tti / 4 % 2, NULL);
        ltecsi_sched_run(host.enb, &subframe, &schedule);
        sched_yield();
    }
    host.done = true;
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        pthread_join(threads[index], NULL);
    }

    ck_assert_int_eq(seen.count, 0);
    ck_assert(!host.went_back);
    ltecsi_slice_counters slice;
    ck_assert_int_eq(ltecsi_sched_get_slice_counters(host.enb, 1, &slice), LTECSI_OK);
    ck_assert_uint_eq(slice.offered_prbs, 25 * subframe.tti);
    for (int index = 0; index < PHY_THREADS; index++) {
        ltecsi_csi_counters counters;
        ltecsi_csi_get_counters(host.enb, FIRST_PHY_RNTI + index, &counters);
        ck_assert_uint_eq(counters.accepted, REPORTS_EACH);
    }
    ltecsi_mailbox_counters counters;
    ltecsi_mailbox_get_counters(host.mailbox, &counters);
    ck_assert_uint_eq(counters.full, host.found_full);
    close_both(host.mailbox, host.enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cqi_that_overtakes_its_ri_is_still_decoded);
    tcase_add_test(tests, csi_stays_on_its_side_of_a_reconfiguration);
    tcase_add_test(tests, a_full_queue_is_an_error_that_is_counted);
    tcase_add_test(tests, what_can_be_refused_at_once_is);
    tcase_add_test(tests, an_activation_holds_for_the_csi_posted_after_it);
    tcase_add_test(tests, every_other_post_reaches_its_call);
    tcase_add_test(tests, a_posted_ue_qos_gives_the_ue_its_slice_and_its_limit);
    tcase_add_test(tests, phy_and_rrc_threads_lose_nothing_while_the_mac_schedules);
}
