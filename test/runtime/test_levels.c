/* An eNB that is created for the CSI receiver alone, or for link adaptation too. */
#include "support/air.h"
#include "support/ledger.h"
#include "support/suite.h"

#define ck_ok(call) ck_assert_int_eq(call, LTECSI_OK)
#define ck_above_level(call) ck_assert_int_eq(call, LTECSI_ERR_STATE)

#define ck_above_level_by_name(call)                                                               \
    do {                                                                                           \
        ltecsi_error error = {0};                                                                  \
        ck_above_level(call);                                                                      \
        ck_assert_str_eq(error.field, "level");                                                    \
    } while (0)

static const ltecsi_harq_result acks[] = {LTECSI_HARQ_ACK, LTECSI_HARQ_ACK};
static const ltecsi_link_request request = {.rnti = AIR_RNTI, .tti = 14, .cfi = 1, .n_prbs = 50};

/* Its one UE has reported CQI 9 in subframe 10. */
static ltecsi_enb *enb_at(ltecsi_level level)
{
    const ltecsi_cell_config cell = air_fdd(50, 2);
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_create(&(ltecsi_enb_config){&cell, 1, .level = level}, &enb, NULL));
    ck_ok(ltecsi_ue_add(enb, &ue, NULL));
    air_pucch(enb, 10, "1001");
    return enb;
}

/* It also checks that the allocator is asked for just that. */
static ltecsi_footprint footprint_at(ltecsi_level level)
{
    ledger books = {0};
    const ltecsi_cell_config cell = air_fdd(100, 2);
    const ltecsi_ue_config ue = air_ue(4, 7, 1);
    const ltecsi_enb_config config = {&cell, 1, 1000, ledger_allocator(&books), .level = level};
    ltecsi_footprint footprint;
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_footprint(&config, &ue, &footprint, NULL));
    ck_ok(ltecsi_enb_create(&config, &enb, NULL));
    ck_ok(ltecsi_ue_add(enb, &ue, NULL));
    ck_assert_int_eq(books.bytes, footprint.enb_bytes + footprint.ue_bytes);
    ltecsi_enb_destroy(enb);
    ck_assert_int_eq(books.bytes, 0);
    return footprint;
}

START_TEST(a_lower_level_is_smaller)
{
    const ltecsi_footprint csi = footprint_at(LTECSI_LEVEL_CSI);
    const ltecsi_footprint link = footprint_at(LTECSI_LEVEL_LINK);
    const ltecsi_footprint all = footprint_at(LTECSI_LEVEL_SCHEDULER);
    ck_assert_uint_lt(csi.ue_bytes, link.ue_bytes);
    ck_assert_uint_lt(link.ue_bytes, all.ue_bytes);
    ck_assert_uint_le(csi.enb_bytes, link.enb_bytes);
    ck_assert_uint_lt(link.enb_bytes, all.enb_bytes);
    const ltecsi_footprint usual = footprint_at(LTECSI_LEVEL_DEFAULT);
    ck_assert(usual.enb_bytes == all.enb_bytes && usual.ue_bytes == all.ue_bytes);
}
END_TEST

START_TEST(an_unknown_level_is_refused_by_name)
{
    const ltecsi_cell_config cell = air_fdd(50, 2);
    const ltecsi_enb_config config = {&cell, 1, .level = LTECSI_LEVEL_SCHEDULER + 1};
    ltecsi_enb *enb = NULL;
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_enb_create(&config, &enb, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "level");
}
END_TEST

START_TEST(csi_drx_and_planning_work_at_every_level)
{
    ltecsi_enb *enb = enb_at(_i);
    ltecsi_mailbox *mailbox = NULL;
    ck_ok(ltecsi_mailbox_create(enb, NULL, &mailbox, NULL));
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ue.drx = (ltecsi_drx_config){.long_cycle = 40, .on_duration_timer = 2, .inactivity_timer = 20};
    ck_ok(ltecsi_post_reconfigure(mailbox, &ue, NULL));
    ck_ok(ltecsi_post_confirm(mailbox, AIR_RNTI));
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 2);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 9);

    /* Only the uplink grant keeps the UE awake for its report in subframe 50. */
    ck_assert_int_eq(air_due(enb, 50), LTECSI_REPORT_NONE);
    ck_ok(ltecsi_post_drx(mailbox, &(ltecsi_drx_event){.rnti = AIR_RNTI, .tti = 41}));
    ck_ok(ltecsi_post_csi(mailbox, &(ltecsi_indication){AIR_RNTI, 50, .cqi = air_bits("0110")}));
    ck_ok(ltecsi_post_csi_missed(mailbox, AIR_RNTI, 60, NULL));
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 3);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 6);

    ltecsi_periodic_offer offer;
    const ltecsi_periodic_need need = {.period_ms = 40, .n_resources = 4};
    ck_ok(ltecsi_sched_offer_periodic(enb, &need, &offer, NULL));
    ck_ok(ltecsi_ue_remove(enb, AIR_RNTI));
    ltecsi_mailbox_destroy(mailbox);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(link_adaptation_needs_no_scheduler)
{
    ltecsi_enb *alone = enb_at(LTECSI_LEVEL_LINK);
    ltecsi_enb *whole = enb_at(LTECSI_LEVEL_SCHEDULER);
    const ltecsi_harq_result nacks[] = {LTECSI_HARQ_NACK, LTECSI_HARQ_NACK};
    ltecsi_transmission first;
    ck_ok(ltecsi_link_choose(alone, &request, &first));
    ltecsi_transmission sent[2];
    for (ltecsi_link_request next = request; next.tti < 40; next.tti++) {
        for (int index = 0; index < 2; index++) {
            ltecsi_enb *enb = index == 0 ? alone : whole;
            ck_ok(ltecsi_link_choose(enb, &next, &sent[index]));
            ck_ok(ltecsi_link_sent(enb, &sent[index]));
            ck_ok(ltecsi_link_feedback(enb, &sent[index], nacks));
        }
        ck_assert_uint_eq(sent[0].blocks[0].tbs_bits, sent[1].blocks[0].tbs_bits);
    }
    ck_assert_uint_lt(sent[0].blocks[0].mcs, first.blocks[0].mcs);

    ck_assert_int_eq(first.format, LTECSI_DCI_1);
    ck_ok(ltecsi_sched_set_fallback(alone, AIR_RNTI, true));
    ck_ok(ltecsi_link_choose(alone, &request, &first));
    ck_assert_int_eq(first.format, LTECSI_DCI_1A);
    ltecsi_enb_destroy(alone);
    ltecsi_enb_destroy(whole);
}
END_TEST

START_TEST(a_csi_receiver_refuses_link_adaptation)
{
    ltecsi_enb *enb = enb_at(LTECSI_LEVEL_LINK);
    ltecsi_transmission sent;
    ck_ok(ltecsi_link_choose(enb, &request, &sent));
    ltecsi_enb_destroy(enb);

    enb = enb_at(LTECSI_LEVEL_CSI);
    ltecsi_link_state state;
    ck_above_level_by_name(ltecsi_link_configure(enb, &(ltecsi_link_options){0}, &error));
    ck_above_level(ltecsi_link_sent(enb, &sent));
    ck_above_level(ltecsi_link_feedback(enb, &sent, acks));
    ck_above_level(ltecsi_link_choose(enb, &request, &sent));
    ck_above_level(ltecsi_link_get_state(enb, AIR_RNTI, 0, 14, &state));
    ck_above_level(ltecsi_sched_set_fallback(enb, AIR_RNTI, true));
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_schedulers_calls_are_refused_below_its_level)
{
    ltecsi_enb *enb = enb_at(_i);
    ck_above_level_by_name(ltecsi_sched_configure(enb, &(ltecsi_sched_options){0}, &error));
    ck_above_level_by_name(ltecsi_sched_set_qos(enb, AIR_RNTI, 3, &(ltecsi_bearer_qos){0}, &error));
    ck_above_level_by_name(ltecsi_sched_set_ue_qos(enb, AIR_RNTI, &(ltecsi_ue_qos){0}, &error));
    ck_above_level_by_name(ltecsi_sched_set_slices(enb, NULL, 0, &error));
    ck_above_level(ltecsi_sched_set_buffer(enb, AIR_RNTI, 3, 100, LTECSI_NEVER));
    ck_above_level(ltecsi_sched_set_sleep(enb, AIR_RNTI, 20, 30));
    ck_above_level(ltecsi_sched_bar_rbgs(enb, AIR_RNTI, 0, 1));
    static ltecsi_schedule schedule = {.n_grants = 1};
    ck_above_level(ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = 14}, &schedule));
    ck_assert_uint_eq(schedule.n_grants, 0);
    ck_above_level(ltecsi_sched_refuse(enb, AIR_RNTI, 0));
    ck_above_level(ltecsi_sched_amend(enb, AIR_RNTI, 0, &(ltecsi_amendment){0}));
    ck_above_level(ltecsi_sched_feedback(enb, AIR_RNTI, 0, 14, acks));
    ck_above_level(ltecsi_sched_get_counters(enb, 0, &(ltecsi_sched_counters){0}));
    ck_above_level(ltecsi_sched_get_slice_counters(enb, 0, &(ltecsi_slice_counters){0}));
    ck_assert_uint_eq(ltecsi_sched_csi_wanted(enb, 0, 14, &(ltecsi_csi_wish){0}, 1), 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_schedulers_posts_are_refused_at_once)
{
    ltecsi_enb *enb = enb_at(_i);
    ltecsi_mailbox *mailbox = NULL;
    ck_ok(ltecsi_mailbox_create(enb, NULL, &mailbox, NULL));
    ck_above_level(ltecsi_post_feedback(mailbox, AIR_RNTI, 0, 14, acks));
    ck_above_level(ltecsi_post_buffer(mailbox, AIR_RNTI, 3, 100, LTECSI_NEVER));
    ck_above_level(ltecsi_post_sleep(mailbox, AIR_RNTI, 20, 30));
    ck_above_level_by_name(ltecsi_post_qos(mailbox, AIR_RNTI, 3, &(ltecsi_bearer_qos){0}, &error));
    ck_above_level_by_name(ltecsi_post_ue_qos(mailbox, AIR_RNTI, &(ltecsi_ue_qos){0}, &error));
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 0);
    ltecsi_mailbox_destroy(mailbox);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_lower_level_is_smaller);
    tcase_add_test(tests, an_unknown_level_is_refused_by_name);
    tcase_add_loop_test(tests, csi_drx_and_planning_work_at_every_level, LTECSI_LEVEL_CSI,
                        LTECSI_LEVEL_SCHEDULER + 1);
    tcase_add_test(tests, link_adaptation_needs_no_scheduler);
    tcase_add_test(tests, a_csi_receiver_refuses_link_adaptation);
    tcase_add_loop_test(tests, the_schedulers_calls_are_refused_below_its_level, LTECSI_LEVEL_CSI,
                        LTECSI_LEVEL_SCHEDULER);
    tcase_add_loop_test(tests, the_schedulers_posts_are_refused_at_once, LTECSI_LEVEL_CSI,
                        LTECSI_LEVEL_SCHEDULER);
}
