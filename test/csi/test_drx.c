/* Active Time in worked cases. The subframes come from TS 36.321 5.7, 7.7 and Table C-1. */
#include "csi/drx.h"
#include "runtime/enb.h"
#include "support/air.h"
#include "support/suite.h"

#include <stdio.h>

/* Awake in 10-13 of every 80 subframes. */
static const ltecsi_drx_config PLAIN = {.long_cycle = 80,
                                        .start_offset = 10,
                                        .on_duration_timer = 4,
                                        .inactivity_timer = 5,
                                        .retransmission_timer = 2};

/* Its CQI is due in every second subframe of FDD. */
static ltecsi_ue_config ue_with(ltecsi_drx_config drx)
{
    ltecsi_ue_config ue = air_ue(2, 0, -1);
    ue.drx = drx;
    return ue;
}

static ltecsi_enb *fdd_with(ltecsi_drx_config drx)
{
    const ltecsi_ue_config ue = ue_with(drx);
    return air_enb(air_fdd(50, 2), &ue);
}

#define EVENT(what, when, ...)                                                                     \
    (ltecsi_drx_event)                                                                             \
    {                                                                                              \
        .kind = LTECSI_DRX_##what, .rnti = AIR_RNTI, .tti = (when), __VA_ARGS__                    \
    }
#define TELL(enb, ...) ck_assert_int_eq(ltecsi_drx_notify(enb, &EVENT(__VA_ARGS__)), LTECSI_OK)

static ltecsi_drx_state state_at(const ltecsi_enb *enb, ltecsi_tti tti)
{
    ltecsi_drx_state state;
    ck_assert_int_eq(ltecsi_drx_get_state(enb, AIR_RNTI, tti, &state), LTECSI_OK);
    return state;
}

/* The Active Time within a span of subframes, such as "10-13 90-93". */
static const char *awake(const ltecsi_enb *enb, int from, int until)
{
    static char text[256];
    int length = 0;
    text[0] = '\0';
    for (int tti = from; tti < until; tti++) {
        const int first = tti;
        while (tti < until && state_at(enb, tti).active) {
            tti++;
        }
        if (tti > first) {
            length += snprintf(text + length, sizeof text - (size_t)length, "%s%d-%d",
                               length > 0 ? " " : "", first, tti - 1);
        }
    }
    return text;
}

START_TEST(an_idle_ue_wakes_for_its_on_durations)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    ck_assert_str_eq(awake(enb, 0, 180), "10-13 90-93 170-173");
    ck_assert_int_eq(state_at(enb, 11).holds_until, 14);
    ck_assert_int_eq(state_at(enb, 14).holds_until, 90);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_cycle_of_70_starts_again_at_sfn_0)
{
    ltecsi_enb *enb =
        fdd_with((ltecsi_drx_config){.long_cycle = 70, .start_offset = 18, .on_duration_timer = 4});
    ck_assert_str_eq(awake(enb, 10150, 10340), "10168-10171 10238-10241 10258-10261 10328-10331");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(only_a_new_transmission_starts_the_inactivity_timer)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    TELL(enb, ASSIGNMENT, 12, .harq_process = 1);
    TELL(enb, RETRANSMISSION, 16, .harq_process = 2);
    ck_assert_str_eq(awake(enb, 0, 80), "10-17");
    TELL(enb, UPLINK_GRANT, 17, );
    ck_assert_str_eq(awake(enb, 0, 80), "10-22");
    TELL(enb, UPLINK_MISSED, 17, );
    ck_assert_str_eq(awake(enb, 0, 80), "10-17");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_nack_wakes_the_ue_after_the_round_trip)
{
    ltecsi_drx_config drx = PLAIN;
    drx.retransmission_timer = 16;
    ltecsi_enb *enb = fdd_with(drx);
    TELL(enb, ASSIGNMENT, 12, .harq_process = 3);
    TELL(enb, NACK, 12, .harq_process = 3);
    ck_assert_str_eq(awake(enb, 0, 80), "10-17 20-35");
    ck_assert_int_eq(state_at(enb, 18).holds_until, 20);
    TELL(enb, RETRANSMISSION, 21, .harq_process = 3);
    ck_assert_str_eq(awake(enb, 0, 80), "10-17 20-21");
    TELL(enb, DTX, 21, .harq_process = 3);
    ck_assert_str_eq(awake(enb, 0, 80), "10-17 20-35");
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Configuration 1 is DSUUDDSUUD, and the HARQ-ACK of subframe 1 comes 6 later. */
START_TEST(tdd_timers_count_pdcch_subframes)
{
    ltecsi_ue_config ue = air_ue(2, -1, -1);
    ue.drx = PLAIN;
    ltecsi_enb *enb = air_enb(air_tdd(50, 2, 1, 7), &ue);
    ck_assert_str_eq(awake(enb, 0, 80), "10-15");
    TELL(enb, ASSIGNMENT, 11, );
    ck_assert_str_eq(awake(enb, 0, 80), "10-20");
    TELL(enb, NACK, 11, );
    ck_assert_str_eq(awake(enb, 0, 80), "10-24");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(short_cycles_follow_activity_and_commands)
{
    ltecsi_drx_config drx = PLAIN;
    drx.short_cycle = 20;
    drx.short_cycle_timer = 2;
    ltecsi_enb *enb = fdd_with(drx);
    TELL(enb, ASSIGNMENT, 12, );
    ck_assert_str_eq(awake(enb, 0, 100), "10-17 30-33 50-53 90-93");
    TELL(enb, ASSIGNMENT, 31, );
    TELL(enb, COMMAND, 31, );
    ck_assert_str_eq(awake(enb, 0, 100), "10-17 30-31 50-53 70-73 90-93");
    TELL(enb, ASSIGNMENT, 50, );
    TELL(enb, LONG_COMMAND, 50, );
    ck_assert_str_eq(awake(enb, 0, 100), "10-17 30-31 50-50 90-93");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_uplink_wakes_the_ue)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    TELL(enb, SR, 20, );
    TELL(enb, ASSIGNMENT, 22, );
    ck_assert_str_eq(awake(enb, 15, 80), "21-79");
    TELL(enb, UPLINK_GRANT, 30, );
    TELL(enb, UPLINK_RETRANSMISSION, 38, );
    TELL(enb, RANDOM_ACCESS, 50, );
    ck_assert_str_eq(awake(enb, 15, 80), "21-35 38-38 51-79");
    TELL(enb, ASSIGNMENT, 60, );
    ck_assert_str_eq(awake(enb, 15, 80), "21-35 38-38 51-65");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(one_dtx_undoes_the_assignments_that_relied_on_the_missed_one)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    for (uint8_t tti = 13; tti <= 20; tti++) {
        TELL(enb, ASSIGNMENT, tti, .harq_process = tti % 8);
    }
    ck_assert_str_eq(awake(enb, 0, 80), "10-25");
    TELL(enb, DTX, 13, .harq_process = 5);
    ck_assert_str_eq(awake(enb, 0, 80), "10-13");
    /* An answer to the next shows that only the first answer was lost. */
    TELL(enb, ACK, 14, .harq_process = 6);
    ck_assert_str_eq(awake(enb, 15, 80), "15-25");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_refused_assignment_leaves_no_trace)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    csi_ue *ue = enb_find_ue(enb, AIR_RNTI)->current->csi;
    drx_note_assignment(ue, 0, 0, 11, true);
    drx_note_result(ue, 0, 0, 11, DRX_RESULT_NACK);
    drx_note_assignment(ue, 0, 0, 19, true);
    ck_assert_str_eq(awake(enb, 0, 80), "10-16 19-24");
    drx_take_back_assignment(ue, 0, 0, 19);
    ck_assert_str_eq(awake(enb, 0, 80), "10-16 19-20");
    ltecsi_enb_destroy(enb);
}
END_TEST

static bool sends_csi(const ltecsi_enb *enb, ltecsi_tti tti, ltecsi_uplink uplink)
{
    const ltecsi_expectation due = air_expect(enb, tti, uplink);
    ck_assert(due.n_reports == 1 || due.dropped[0].reason == LTECSI_DROP_DRX);
    return due.n_reports == 1;
}

START_TEST(csi_goes_by_what_the_ue_knew_5_subframes_earlier)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    ck_assert(sends_csi(enb, 12, (ltecsi_uplink){0}));
    ck_assert(!sends_csi(enb, 12, (ltecsi_uplink){.drx_inactive = true}));
    TELL(enb, ASSIGNMENT, 11, );
    ck_assert(!sends_csi(enb, 14, (ltecsi_uplink){0}));
    ck_assert(sends_csi(enb, 16, (ltecsi_uplink){0}));
    ck_assert(!sends_csi(enb, 18, (ltecsi_uplink){0}));
    ck_assert(sends_csi(enb, 18, (ltecsi_uplink){.pusch = true}));
    ck_assert_int_eq(air_try_pucch(enb, 14, "1001"), LTECSI_ERR_NOT_DUE);
    air_pucch(enb, 16, "1001");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(cqi_mask_leaves_only_the_on_duration)
{
    ltecsi_drx_config drx = PLAIN;
    drx.cqi_mask = true;
    ltecsi_enb *enb = fdd_with(drx);
    TELL(enb, ASSIGNMENT, 11, );
    ck_assert(sends_csi(enb, 12, (ltecsi_uplink){0}));
    ck_assert(!sends_csi(enb, 16, (ltecsi_uplink){0}));
    ltecsi_enb_destroy(enb);

    enb = fdd_with((ltecsi_drx_config){.cqi_mask = true});
    ck_assert(sends_csi(enb, 16, (ltecsi_uplink){0}));
    ck_assert_int_eq(state_at(enb, 16).holds_until, LTECSI_NEVER);
    ltecsi_enb_destroy(enb);
}
END_TEST

static void reconfigure(ltecsi_enb *enb, ltecsi_drx_config drx)
{
    const ltecsi_ue_config ue = ue_with(drx);
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &ue, NULL), LTECSI_OK);
}

START_TEST(timers_outlive_a_reconfiguration)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    TELL(enb, ASSIGNMENT, 12, );
    TELL(enb, NACK, 12, );
    reconfigure(enb, PLAIN);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_str_eq(awake(enb, 0, 80), "10-17 20-21");

    ltecsi_drx_config moved = PLAIN;
    moved.start_offset = 60;
    moved.inactivity_timer = 20;
    reconfigure(enb, moved);
    TELL(enb, UPLINK_GRANT, 21, );
    ck_assert_str_eq(awake(enb, 22, 100), "22-26 90-93");
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_str_eq(awake(enb, 22, 100), "22-41 60-63");

    reconfigure(enb, (ltecsi_drx_config){0});
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_str_eq(awake(enb, 22, 100), "22-99");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_handover_stops_the_retransmission_timers)
{
    const ltecsi_cell_config cells[] = {air_fdd(50, 2), air_fdd(50, 2)};
    ltecsi_enb *enb;
    ck_assert_int_eq(
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = cells, .n_cells = 2}, &enb, NULL),
        LTECSI_OK);
    ltecsi_ue_config ue = ue_with(PLAIN);
    ue.n_scells = 1;
    ltecsi_serving_cell_config scell = {.cell = 1, .scell_index = 1, .transmission_mode = 2};
    ue.scells = &scell;
    ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    TELL(enb, ASSIGNMENT, 12, );
    TELL(enb, NACK, 12, );
    ck_assert(state_at(enb, 20).active);
    ue.pcell.cell = 1;
    scell.cell = 0;
    ck_assert_int_eq(ltecsi_ue_reconfigure(enb, &ue, NULL), LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert(!state_at(enb, 20).active);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_grant_for_the_confirmation_starts_a_new_configuration_s_timer)
{
    ltecsi_enb *enb = fdd_with((ltecsi_drx_config){0});
    reconfigure(enb, PLAIN);
    TELL(enb, UPLINK_GRANT, 40, );
    ck_assert_str_eq(awake(enb, 41, 100), "41-99");
    ck_assert_int_eq(ltecsi_ue_confirm(enb, AIR_RNTI), LTECSI_OK);
    ck_assert_str_eq(awake(enb, 41, 100), "41-45 90-93");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_posted_event_comes_before_the_csi_that_it_makes_due)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    ltecsi_mailbox *mailbox;
    ck_assert_int_eq(ltecsi_mailbox_create(enb, NULL, &mailbox, NULL), LTECSI_OK);
    const ltecsi_indication report = {.rnti = AIR_RNTI, .tti = 30, .cqi = air_bits("1001")};
    ck_assert_int_eq(ltecsi_post_csi(mailbox, &report), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_drx(mailbox, &EVENT(SR, 20, )), LTECSI_OK);
    ck_assert_int_eq(ltecsi_post_drx(mailbox, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 2);
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 9);
    ltecsi_mailbox_destroy(mailbox);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_bad_event_is_refused)
{
    ltecsi_enb *enb = fdd_with(PLAIN);
    const ltecsi_drx_event bad[] = {
        EVENT(SR, -1, ),
        EVENT(SR, INT64_MAX, ),
        EVENT(DTX + 1, 10, ),
        EVENT(ASSIGNMENT, 10, .cell = 1),
        EVENT(NACK, 10, .harq_process = 16),
        EVENT(SR, 10, .spare = {0, 1}),
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_int_eq(ltecsi_drx_notify(enb, &bad[i]), LTECSI_ERR_ARGUMENT);
    }
    ck_assert_int_eq(ltecsi_drx_notify(enb, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_drx_notify(enb, &(ltecsi_drx_event){.rnti = 9}), LTECSI_ERR_UNKNOWN_UE);
    ck_assert_int_eq(ltecsi_drx_get_state(enb, AIR_RNTI, 0, NULL), LTECSI_ERR_ARGUMENT);
    TELL(enb, UPLINK_GRANT, 90, );
    ck_assert_int_eq(ltecsi_drx_notify(enb, &EVENT(SR, 26, )), LTECSI_ERR_STALE);
    ck_assert_str_eq(awake(enb, 0, 100), "10-13 90-95");
    ltecsi_enb_destroy(enb);
}
END_TEST

#define ASSERT_REFUSED(member, value, key)                                                         \
    do {                                                                                           \
        ltecsi_ue_config changed = ue;                                                             \
        changed.member = value;                                                                    \
        ck_assert_int_eq(ltecsi_ue_config_check(&changed, &cell, 1, &error), LTECSI_ERR_CONFIG);   \
        ck_assert_str_eq(error.field, key);                                                        \
    } while (0)

START_TEST(a_bad_configuration_is_refused_by_name)
{
    const ltecsi_cell_config cell = air_fdd(50, 2);
    ltecsi_ue_config ue = ue_with(PLAIN);
    ue.drx.short_cycle = 40;
    ue.drx.short_cycle_timer = 16;
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_ue_config_check(&ue, &cell, 1, &error), LTECSI_OK);
    ASSERT_REFUSED(drx.long_cycle, 0, "drx-Config.longDRX-CycleStartOffset");
    ASSERT_REFUSED(drx.long_cycle, 100, "drx-Config.longDRX-CycleStartOffset");
    ASSERT_REFUSED(drx.start_offset, 80, "drx-Config.longDRX-CycleStartOffset");
    ASSERT_REFUSED(drx.on_duration_timer, 0, "drx-Config.onDurationTimer");
    ASSERT_REFUSED(drx.inactivity_timer, 7, "drx-Config.drx-InactivityTimer");
    ASSERT_REFUSED(drx.retransmission_timer, 3, "drx-Config.drx-RetransmissionTimer");
    ASSERT_REFUSED(drx.short_cycle, 0, "drx-Config.shortDRX.shortDRX-Cycle");
    ASSERT_REFUSED(drx.short_cycle, 32, "drx-Config.shortDRX.shortDRX-Cycle");
    ASSERT_REFUSED(drx.short_cycle_timer, 0, "drx-Config.shortDRX.drxShortCycleTimer");
    ASSERT_REFUSED(drx.short_cycle_timer, 17, "drx-Config.shortDRX.drxShortCycleTimer");
    ASSERT_REFUSED(drx.spare[0], 1, "drx-Config.spare");
    ASSERT_REFUSED(ce.mode, LTECSI_CE_MODE_A, "drx-Config");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_idle_ue_wakes_for_its_on_durations);
    tcase_add_test(tests, a_cycle_of_70_starts_again_at_sfn_0);
    tcase_add_test(tests, only_a_new_transmission_starts_the_inactivity_timer);
    tcase_add_test(tests, a_nack_wakes_the_ue_after_the_round_trip);
    tcase_add_test(tests, tdd_timers_count_pdcch_subframes);
    tcase_add_test(tests, short_cycles_follow_activity_and_commands);
    tcase_add_test(tests, the_uplink_wakes_the_ue);
    tcase_add_test(tests, one_dtx_undoes_the_assignments_that_relied_on_the_missed_one);
    tcase_add_test(tests, a_refused_assignment_leaves_no_trace);
    tcase_add_test(tests, csi_goes_by_what_the_ue_knew_5_subframes_earlier);
    tcase_add_test(tests, cqi_mask_leaves_only_the_on_duration);
    tcase_add_test(tests, timers_outlive_a_reconfiguration);
    tcase_add_test(tests, a_handover_stops_the_retransmission_timers);
    tcase_add_test(tests, the_grant_for_the_confirmation_starts_a_new_configuration_s_timer);
    tcase_add_test(tests, a_posted_event_comes_before_the_csi_that_it_makes_due);
    tcase_add_test(tests, a_bad_event_is_refused);
    tcase_add_test(tests, a_bad_configuration_is_refused_by_name);
}
