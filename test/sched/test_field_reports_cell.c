/* Faults in sharing a cell that users of other eNBs have hit. Every schedule also passes the grant
 * checker. */
#include "sched/checked_rig.h"

#include <string.h>

static const ltecsi_sched_options usual = {0};

/* In an MBSFN subframe 15 PRBs have at most 7 CCEs. The checker finds any DCI past the last. */
START_TEST(the_worst_cqi_never_gets_a_dci_that_the_control_region_cannot_hold)
{
    static const int widths[] = {6, 15, 25};
    ltecsi_cell_config cell = air_fdd(widths[_i], 2);
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 0x3f};
    rig *host = checked_start(cell, (ltecsi_sched_options){.serve_out_of_range = true}, NULL);
    checked_add(host, rig_ue(AIR_RNTI, 9), -1, LTECSI_FULL_BUFFER);
    for (int cqi = 0; cqi <= 1; cqi++) {
        rig_submit(host, AIR_RNTI, rig_precoded(1, cqi, 0));
        int in_mbsfn = 0;
        for (int tti = 0; tti < 20; tti++) {
            const bool mbsfn = ltecsi_is_mbsfn(&cell, host->tti);
            const ltecsi_schedule *schedule = checked_step(host);
            if (mbsfn && schedule->n_grants > 0) {
                in_mbsfn++;
                ck_assert(cell.n_prbs != 15 ||
                          (schedule->n_cces <= 7 && schedule->grants[0].pdcch.aggregation <= 4));
            }
        }
        ck_assert_int_gt(in_mbsfn, 0);
    }
}
END_TEST

/* TS 36.213 7.1.6.4. No cell has 10 or 11 PRBs; test_pdcch.c has those. */
START_TEST(only_the_narrowest_cell_has_a_control_symbol_more_than_its_cfi)
{
    static const int widths[] = {6, 15, 25, 50, 75, 100};
    rig *host = checked_start(air_fdd(widths[_i], 1), usual, NULL);
    checked_add(host, rig_ue(AIR_RNTI, 1), 15, LTECSI_FULL_BUFFER);
    for (int cfi = 1; cfi <= 3; cfi++) {
        host->subframe.cfi = cfi;
        ck_assert_uint_eq(checked_only_grant(host)->first_symbol, cfi + (widths[_i] == 6));
    }
}
END_TEST

static void send_due_reports(rig *host, const char *payload)
{
    uint16_t due[8];
    const size_t count = ltecsi_csi_due(host->enb, host->tti, due, COUNT_OF(due));
    for (size_t i = 0; i < count; i++) {
        const ltecsi_indication indication = {due[i], host->tti, .cqi = air_bits(payload)};
        ck_ok(ltecsi_csi_receive(host->enb, &indication, NULL));
    }
}

/* Two UEs and five, under each policy that means to be fair. */
START_TEST(equal_ues_fill_every_subframe_in_equal_shares)
{
    static const ltecsi_policy policies[] = {LTECSI_POLICY_PROPORTIONAL_FAIR,
                                             LTECSI_POLICY_ROUND_ROBIN, LTECSI_POLICY_QOS};
    const int n_ues = _i < 3 ? 2 : 5;
    const ltecsi_sched_options options = {.policy = policies[_i % 3]};
    rig *host = checked_start(air_fdd(50, 1), options, NULL);
    for (int rnti = 1; rnti <= n_ues; rnti++) {
        ltecsi_ue_config ue = rig_ue(rnti, 1);
        ue.pcell.processes[0].periodic = air_periodic(16 + rnti, -1);
        checked_add(host, ue, 15, LTECSI_FULL_BUFFER);
    }
    for (int tti = 0; tti < 2000; tti++) {
        send_due_reports(host, "1111");
        const ltecsi_schedule *schedule = checked_step(host);
        uint32_t n_prbs = 0;
        for (uint32_t i = 0; i < schedule->n_grants; i++) {
            n_prbs += schedule->grants[i].transmission.n_prbs;
        }
        ck_assert_uint_eq(n_prbs, 50);
    }
    const double share = (double)rig_counters(host, 0).granted_bytes / n_ues;
    for (int rnti = 1; rnti <= n_ues; rnti++) {
        ck_assert_double_eq_tol((double)host->new_bytes[rnti] / share, 1, 0.025);
    }
}
END_TEST

static void add_with_data(ltecsi_enb *enb, int rnti, ltecsi_tti tti)
{
    const ltecsi_ue_config ue = rig_ue(rnti, 1);
    const ltecsi_report report = rig_wideband(12);
    ltecsi_link_state state;
    ck_assert(ltecsi_ue_add(enb, &ue, NULL) == LTECSI_OK &&
              ltecsi_link_get_state(enb, rnti, 0, tti, &state) == LTECSI_OK && !state.has_csi &&
              state.offset_db == 0 && ltecsi_csi_submit(enb, rnti, tti, &report) == LTECSI_OK &&
              ltecsi_sched_set_buffer(enb, rnti, RIG_BEARER, 100, LTECSI_NEVER) == LTECSI_OK);
}

/* Every other UE leaves with a retransmission due, and the rest with feedback due. */
START_TEST(ues_that_leave_with_blocks_in_harq_leave_nothing_behind)
{
    static const ltecsi_harq_result nack[] = {LTECSI_HARQ_NACK, LTECSI_HARQ_NACK};
    static ltecsi_schedule schedule;
    const ltecsi_cell_config cell = air_fdd(100, 1);
    const ltecsi_enb_config config = {.cells = &cell, .n_cells = 1, .max_ues = 64};
    ltecsi_enb *enb = NULL;
    ck_ok(ltecsi_enb_create(&config, &enb, NULL));
    ltecsi_subframe subframe = {0};
    for (; subframe.tti < 10000; subframe.tti++) {
        const int rnti = 100 + (int)subframe.tti % 3;
        add_with_data(enb, rnti, subframe.tti);
        ck_assert(ltecsi_sched_run(enb, &subframe, &schedule) == LTECSI_OK &&
                  schedule.n_grants == 1 && schedule.grants[0].contents[0].attempt == 1 &&
                  (subframe.tti % 2 ||
                   ltecsi_sched_feedback(enb, rnti, 0, subframe.tti, nack) == LTECSI_OK) &&
                  ltecsi_ue_remove(enb, rnti) == LTECSI_OK);
    }
    for (int rnti = 1; rnti <= 64; rnti++) {
        add_with_data(enb, rnti, subframe.tti);
    }
    const ltecsi_ue_config one_more = rig_ue(65, 1);
    ck_assert_int_eq(ltecsi_ue_add(enb, &one_more, NULL), LTECSI_ERR_FULL);
    for (; subframe.tti < 10008; subframe.tti++) {
        ck_ok(ltecsi_sched_run(enb, &subframe, &schedule));
    }
    ltecsi_sched_counters totals;
    ck_ok(ltecsi_sched_get_counters(enb, 0, &totals));
    ck_assert(totals.waiting_bytes == 0 && totals.dropped_bytes == 100 * 10000);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* TS 36.213 Tables 7.2.2-1A and -1C: period 40 starts at index 37, or in TDD at 36. Configuration
 * 1 has four uplink subframes in ten. */
START_TEST(report_resources_last_as_long_as_offsets_and_resources_do)
{
    const bool tdd = _i;
    rig *host = rig_start(tdd ? air_tdd(50, 1, 1, 4) : air_fdd(50, 1), usual);
    const ltecsi_periodic_need need = {.period_ms = 40, .first_resource = 10, .n_resources = 4};
    bool taken[40][4] = {{false}};
    ltecsi_periodic_offer offer;
    for (int rnti = 1; rnti <= (tdd ? 64 : 160); rnti++) {
        ck_ok(ltecsi_sched_offer_periodic(host->enb, &need, &offer, NULL));
        const uint32_t offset = offer.indices.cqi_pmi.value - (tdd ? 36 : 37);
        const uint32_t resource = offer.pucch_resource - 10;
        ck_assert(offset < 40 && resource < 4 && !taken[offset][resource]);
        ck_assert(!tdd || offset % 5 == 2 || offset % 5 == 3);
        taken[offset][resource] = true;
        ltecsi_ue_config ue = rig_ue(rnti, 1);
        ue.pcell.processes[0].periodic.indices[0] = offer.indices;
        ue.pcell.pucch_resource = offer.pucch_resource;
        rig_add(host, ue, -1, 0);
    }
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_sched_offer_periodic(host->enb, &need, &offer, &error),
                     LTECSI_ERR_FULL);
    ck_assert_uint_gt(strlen(error.reason), 0);
    ck_ok(ltecsi_ue_remove(host->enb, 7));
    ck_ok(ltecsi_sched_offer_periodic(host->enb, &need, &offer, NULL));
}
END_TEST

static int cqi_with_level_2(void)
{
    for (int cqi = 1; cqi <= LTECSI_MAX_CQI; cqi++) {
        rig *host = checked_start(air_fdd(100, 1), usual, NULL);
        checked_add(host, rig_ue(1, 1), cqi, 40);
        if (checked_only_grant(host)->pdcch.aggregation == 2) {
            return cqi;
        }
    }
    ck_abort_msg("no CQI gives level 2");
}

/* CFI 1 gives 20 CCEs. All ask again in each TTI, so a UE that was skipped must go before them. */
START_TEST(ues_that_found_no_cces_go_next)
{
    enum {
        UES = 25
    };
    const int cqi = cqi_with_level_2();
    rig *host = checked_start(air_fdd(100, 1), (ltecsi_sched_options){.policy = _i}, NULL);
    host->subframe.cfi = 1;
    ltecsi_tti served[UES + 1] = {0};
    for (int rnti = 1; rnti <= UES; rnti++) {
        checked_add(host, rig_ue(rnti, 1), cqi, 0);
    }
    while (host->tti < 100) {
        for (int rnti = 1; rnti <= UES; rnti++) {
            ck_assert_int_le(host->tti - served[rnti], 8);
            rig_buffer(host, rnti, RIG_BEARER, 40);
        }
        const ltecsi_schedule *schedule = checked_step(host);
        ck_assert(schedule->n_cces == 20 && schedule->n_grants >= 7 && schedule->n_grants <= 10);
        for (uint32_t i = 0; i < schedule->n_grants; i++) {
            ck_assert_uint_ge(schedule->grants[i].pdcch.aggregation, 2);
            served[schedule->grants[i].transmission.rnti] = host->tti - 1;
        }
    }
}
END_TEST

/* Until fewer than 8 are left, as one burst; test_control.c has them as a steady load. */
START_TEST(sixty_four_small_buffers_get_at_least_eight_grants_a_subframe)
{
    static const int modes[] = {2, 3, 4, 9};
    rig *host = checked_start(air_fdd(100, 2), usual, NULL);
    for (int rnti = 1; rnti <= 64; rnti++) {
        checked_add(host, rig_ue(rnti, modes[_i]), -1, 200);
        rig_submit(host, rnti, modes[_i] < 4 ? rig_wideband(13) : rig_precoded(2, 13, rnti % 2));
    }
    for (uint64_t left = 64; left > 0; left = (rig_counters(host, 0).waiting_bytes + 199) / 200) {
        ck_assert_uint_ge(checked_step(host)->n_grants, left < 8 ? left : 8);
    }
}
END_TEST

START_TEST(real_subband_bits_steer_a_small_packet_to_the_best_subbands)
{
    static const uint8_t payload[] = {0xa9, 0x67, 0xf0};
    static const uint8_t cqis[] = {12, 11, 11, 12, 11, 9, 9, 9, 10};
    rig *host = checked_start(air_fdd(50, 1), usual, NULL);
    ltecsi_ue_config ue = rig_ue(AIR_RNTI, 1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM30;
    checked_add(host, ue, -1, 100);
    const ltecsi_indication indication = {
        AIR_RNTI, 8, {.pusch = true, .csi_request = 1}, .cqi = {payload, 22}};
    ltecsi_reports decoded;
    ck_ok(ltecsi_csi_receive(host->enb, &indication, &decoded));
    ck_assert_uint_eq(decoded.reports[0].cqi[0], 10);
    ck_assert_mem_eq(decoded.reports[0].subband_cqi[0], cqis, sizeof cqis);
    host->tti = 12;
    /* A subband is two RBGs. */
    ck_assert_uint_eq(checked_only_grant(host)->rbgs & ~(3U << 0 | 3U << 6), 0);
}
END_TEST

START_TEST(a_ue_at_cqi_0_gets_nothing_until_it_reports_more)
{
    rig *host = checked_start(air_fdd(50, 1), (ltecsi_sched_options){.policy = _i}, NULL);
    checked_add(host, rig_ue(1, 1), 0, LTECSI_FULL_BUFFER);
    checked_add(host, rig_ue(2, 1), 9, LTECSI_FULL_BUFFER);
    for (int tti = 0; tti < 100; tti++) {
        const ltecsi_transmission *sent = &checked_only_grant(host)->transmission;
        ck_assert(sent->rnti == 2 && sent->n_prbs == 50);
    }
    rig_submit(host, 1, rig_wideband(5));
    if (_i == LTECSI_POLICY_MAX_THROUGHPUT) {
        rig_buffer(host, 2, RIG_BEARER, 0);
    }
    checked_run(host, 2);
    ck_assert_uint_gt(host->new_bytes[1], 0);
}
END_TEST

enum {
    ASKED_UES = 8,
    REFRESH_MS = 40
};

typedef struct asking {
    ltecsi_tti arrives[ASKED_UES + 1], received[ASKED_UES + 1];
    int n_requests;
} asking;

/* Every fifth report is lost. */
static void ask_and_answer(rig *host, const ltecsi_cell_config *cell, asking *books)
{
    for (int rnti = 1; rnti <= ASKED_UES; rnti++) {
        if (books->arrives[rnti] == host->tti) {
            const ltecsi_indication indication = {
                rnti, host->tti, {.pusch = true, .csi_request = 1}, .cqi = air_bits("1100")};
            ck_ok(ltecsi_csi_receive(host->enb, &indication, NULL));
            books->received[rnti] = host->tti;
        }
    }
    ltecsi_csi_wish wishes[2];
    const size_t count = ltecsi_sched_csi_wanted(host->enb, 0, host->tti, wishes, 2);
    const uint32_t delay = ltecsi_pusch_delay(cell, host->tti);
    ck_assert(count == 0 || delay > 0);
    for (const ltecsi_csi_wish *wish = wishes; wish < wishes + count; wish++) {
        const ltecsi_tti received = books->received[wish->rnti];
        ck_assert_int_eq(wish->csi_received, received ? received : LTECSI_NEVER);
        books->arrives[wish->rnti] = ++books->n_requests % 5 ? host->tti + delay : 0;
    }
}

/* In FDD, and in each TDD configuration; in configuration 1 half the grants are in a DwPTS. */
START_TEST(every_ue_is_asked_for_csi_in_time_though_reports_are_lost)
{
    const ltecsi_cell_config cell = _i == 7 ? air_fdd(50, 1) : air_tdd(50, 1, _i, 0);
    rig *host = checked_start(cell, (ltecsi_sched_options){.csi_refresh_ms = REFRESH_MS}, NULL);
    for (int rnti = 1; rnti <= ASKED_UES; rnti++) {
        ltecsi_ue_config ue = rig_ue(rnti, 1);
        ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM10;
        checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    }
    asking books = {0};
    while (host->tti < 1000) {
        ask_and_answer(host, &cell, &books);
        checked_step(host);
        for (int rnti = 1; rnti <= ASKED_UES; rnti++) {
            ck_assert_int_le(host->tti - books.received[rnti], 3 * REFRESH_MS);
        }
    }
    ltecsi_link_state state;
    ck_ok(ltecsi_link_get_state(host->enb, 1, 0, host->tti, &state));
    ck_assert_int_eq(state.csi_received, books.received[1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_worst_cqi_never_gets_a_dci_that_the_control_region_cannot_hold,
                        0, 3);
    tcase_add_loop_test(tests, only_the_narrowest_cell_has_a_control_symbol_more_than_its_cfi, 0,
                        6);
    tcase_add_loop_test(tests, equal_ues_fill_every_subframe_in_equal_shares, 0, 6);
    tcase_add_test(tests, ues_that_leave_with_blocks_in_harq_leave_nothing_behind);
    tcase_add_loop_test(tests, report_resources_last_as_long_as_offsets_and_resources_do, 0, 2);
    tcase_add_loop_test(tests, ues_that_found_no_cces_go_next, LTECSI_POLICY_PROPORTIONAL_FAIR,
                        LTECSI_POLICY_ROUND_ROBIN + 1);
    tcase_add_loop_test(tests, sixty_four_small_buffers_get_at_least_eight_grants_a_subframe, 0, 4);
    tcase_add_test(tests, real_subband_bits_steer_a_small_packet_to_the_best_subbands);
    tcase_add_loop_test(tests, a_ue_at_cqi_0_gets_nothing_until_it_reports_more, 0,
                        LTECSI_POLICY_CUSTOM);
    tcase_add_loop_test(tests, every_ue_is_asked_for_csi_in_time_though_reports_are_lost, 0, 8);
}
