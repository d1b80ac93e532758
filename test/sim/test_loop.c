/* The closed loop: its timing, its books, and the scenarios that the README promises. */
#include "sim/simulated.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CELL "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2}]\n"
#define EVERY_10_MS "cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}"
#define REPORTING "transmissionMode: 2, simultaneousAckNackAndCQI: true, " EVERY_10_MS

static summary run_and_free(simulation *run)
{
    const summary all = simulated_finish(run);
    simulated_free(run);
    return all;
}

static ltecsi_sched_counters books_of(const simulation *run)
{
    ltecsi_sched_counters books;
    ltecsi_sched_get_counters(run->enb, 0, &books);
    return books;
}

static ltecsi_csi_state csi_of(const simulation *run, uint16_t rnti, uint8_t set)
{
    ltecsi_csi_state state;
    ck_assert_int_eq(ltecsi_csi_get_state(run->enb, rnti, (ltecsi_csi_source){.set = set},
                                          LTECSI_VIEW_USABLE, &state),
                     LTECSI_OK);
    return state;
}

START_TEST(the_demo_holds_its_error_rate_and_serves_everyone)
{
    simulation *run = simulated_file("conf/demo.yaml", 3, NULL);
    const summary all = simulated_finish(run);
    ck_assert_uint_ge(run->n_ues, 10);
    ck_assert_double_le(all.first_tx_bler, 0.12);
    for (uint32_t i = 0; i < run->n_ues; i++) {
        ck_assert_uint_gt(run->ues[i].downlink.delivered_bytes, 0);
        ck_assert_uint_gt(run->ues[i].reports.accepted, 0);
    }
    simulated_free(run);
}
END_TEST

START_TEST(a_category_4_ue_reaches_its_peak_rate)
{
    const summary all = run_and_free(simulated_file("conf/peak-2x2.yaml", 2, NULL));
    ck_assert_double_ge(all.goodput_mbps, 145);
    ck_assert_double_le(all.goodput_mbps, 150.752);
}
END_TEST

/* The checker and the UE's decoder both know the soft buffer. */
START_TEST(a_category_3_ue_at_rank_1_decodes_what_the_scheduler_sends)
{
    simulation *run = simulated_text(
        "duration_s: 1\n"
        "cells: [{dl-Bandwidth: 100, antennaPortsCount: 2}]\n"
        "ues: [{rnti: 70, ue-Category: 3, transmissionMode: 3, cqi-ReportModeAperiodic: rm30,\n"
        "       channel: {model: static, snr_db: 35, rx_antennas: 1}}]");
    const summary all = simulated_finish(run);
    ck_assert_double_lt(all.first_tx_bler, 0.01);
    ck_assert_double_gt(all.goodput_mbps, 62);
    ck_assert_double_le(all.goodput_mbps, 71.112);
    simulated_free(run);
}
END_TEST

static void other_seed(scenario *loaded)
{
    loaded->sim.seed++;
}

START_TEST(a_seed_repeats_its_run_exactly)
{
    const summary first = run_and_free(simulated_file("conf/demo.yaml", 0.2, NULL));
    const summary again = run_and_free(simulated_file("conf/demo.yaml", 0.2, NULL));
    const summary other = run_and_free(simulated_file("conf/demo.yaml", 0.2, other_seed));
    ck_assert_mem_eq(&first.downlink, &again.downlink, sizeof first.downlink);
    ck_assert_uint_ne(first.downlink.delivered_bytes, other.downlink.delivered_bytes);
}
END_TEST

START_TEST(a_ues_reports_do_not_depend_on_the_scheduler_or_on_other_ues)
{
#define FADING_UE                                                                                  \
    "{rnti: 9, " REPORTING ", channel: {doppler_hz: 50, snr_db: 5}, feedback: {cqi_noise_db: 1}}"
    simulation *alone = simulated_text(CELL "ues: [" FADING_UE "]");
    simulation *crowded = simulated_text(CELL "scheduler: {policy: max-throughput}\n"
                                              "ues: [{rnti: 1, " REPORTING "}, " FADING_UE "]");
    uint32_t seen = 0;
    for (int tti = 0; tti < 500; tti++) {
        simulated_step(alone);
        simulated_step(crowded);
        ck_assert_uint_eq(csi_of(alone, 9, 0).cqi[0], csi_of(crowded, 9, 0).cqi[0]);
        seen |= 1U << csi_of(alone, 9, 0).cqi[0];
    }
    ck_assert_int_ge(__builtin_popcount(seen), 4);
    simulated_free(alone);
    simulated_free(crowded);
}
END_TEST

START_TEST(a_report_and_a_harq_result_take_the_real_delays)
{
    /* The first report is sent in TTI 5; the first grant in TTI 0 is answered in TTI 4. */
    simulation *run =
        simulated_text(CELL "ues: [{rnti: 1, transmissionMode: 2, simultaneousAckNackAndCQI: true,"
                            " cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 12}}]");
    for (int tti = 0; tti < 10; tti++) {
        simulated_step(run);
        ck_assert_uint_eq(books_of(run).first_acks, tti < 8 ? 0 : tti - 7);
        ck_assert_int_eq(csi_of(run, 1, 0).cqi_stamp.received, tti < 9 ? LTECSI_NEVER : 5);
    }
    simulated_free(run);
}
END_TEST

START_TEST(harq_acks_displace_periodic_reports_and_requests_make_up_for_them)
{
    const summary periodic = run_and_free(simulated_text(
        CELL "duration_s: 0.5\nues: [{rnti: 1, transmissionMode: 2, " EVERY_10_MS "}]"));
    ck_assert_uint_eq(periodic.reports.accepted, 1); /* in TTI 0, before any HARQ-ACK */
    ck_assert_uint_eq(periodic.reports.dropped, 49);

    const summary both =
        run_and_free(simulated_text(CELL "duration_s: 0.5\nues: [{rnti: 1, transmissionMode: 2, "
                                         "cqi-ReportModeAperiodic: rm30, " EVERY_10_MS "}]"));
    ck_assert_uint_ge(both.reports.aperiodic, 15);
}
END_TEST

START_TEST(the_ue_measures_each_subframe_set_under_its_own_interference)
{
    simulation *run = simulated_text(
        CELL "duration_s: 0.1\n"
             "ues: [{rnti: 1, transmissionMode: 2, traffic: {model: idle},\n"
             "  cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7, cqi-pmi-ConfigIndex2: 12},\n"
             "  csi-SubframePatternConfig: {\n"
             "    csi-MeasSubframeSet1: &blank '0010000000100000001000000010000000100000',\n"
             "    csi-MeasSubframeSet2: '1101111111011111110111111101111111011111'},\n"
             "  channel: {model: static, snr_db: 25, interferer: {inr_db: 28, almost_blank: "
             "*blank}}}]");
    simulated_finish(run);
    ck_assert_uint_eq(csi_of(run, 1, 0).cqi[0], 15);
    ck_assert_uint_eq(csi_of(run, 1, 1).cqi[0], 4); /* 0 dB after two antennas */
    simulated_free(run);
}
END_TEST

/* What the library calls delivered it has heard an ACK for, so the UE can only be ahead. */
START_TEST(no_byte_is_lost_or_doubled_when_feedback_is_lost)
{
    simulation *run = simulated_text(
        CELL "duration_s: 3\nscheduler: {max_transmissions: 8}\n"
             "ues: [{rnti: 1, " REPORTING ", feedback: {harq_loss: 0.2, csi_loss: 0.3},\n"
             "  channel: {model: EVA, doppler_hz: 70, snr_db: 15},\n"
             "  traffic: {model: constant, rate_kbps: 2000, packet_bytes: 500}}]");
    const summary all = simulated_finish(run);
    const ltecsi_sched_counters books = books_of(run);
    const traffic_counters *counters = &run->ues[0].bearers[0].counters;
    ck_assert_double_eq_tol(tally_ratio(all.reports.lost, 300), 0.3, 0.08);
    ck_assert_double_eq_tol(tally_ratio(books.dtx, books.grants), 0.2, 0.04);
    ck_assert_uint_eq(counters->offered_bytes, books.granted_bytes + books.waiting_bytes);
    ck_assert_uint_ge(counters->delivered_bytes, books.delivered_bytes);
    ck_assert_uint_le(counters->delivered_bytes, books.granted_bytes);
    ck_assert_uint_eq(counters->lost_packets, 0);
    ck_assert_double_eq_tol(all.goodput_mbps, 2, 0.03);
    simulated_free(run);
}
END_TEST

/* The UE may only report rank 1, so each wrong RI is barred. A wrong CQI cannot be noticed. */
START_TEST(a_wrong_bit_on_the_pucch_is_refused_where_it_shows)
{
    simulation *run = simulated_text(
        CELL
        "duration_s: 4\nues: [{rnti: 1, transmissionMode: 3, codebookSubsetRestriction: '01',\n"
        "  cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8, ri-ConfigIndex: 1},\n"
        "  channel: {model: static}, traffic: {model: idle}, feedback: {pucch_errors: 0.25}}]");
    scenario_error error;
    ck_assert(simulation_finish(run, &error));
    const csi_tally reports = summary_of(run).reports;
    ltecsi_csi_counters counters;
    ck_assert_int_eq(ltecsi_csi_get_counters(run->enb, 1, &counters), LTECSI_OK);
    ck_assert_double_eq_tol(tally_ratio(reports.refused, 400), 0.25, 0.07);
    ck_assert_uint_eq(counters.restricted, reports.refused);
    ck_assert_uint_eq(reports.accepted + reports.refused, 800);
    simulated_free(run);
}
END_TEST

/* Without PMI, a TM10 CQI assumes diversity on the CSI-RS ports, whatever the CRS has. On a static
 * channel that neither gains nor loses power, so each count must do as one port does. */
START_TEST(tm10_without_pmi_is_sent_as_its_cqi_assumes)
{
    static const char text[] =
        "cells: [{dl-Bandwidth: 25, antennaPortsCount: 1}]\nduration_s: %g\nwarmup_s: 0.05\n"
        "link: {adapter: cqi-table, wideband_only: true}\n"
        "ues: [{rnti: 1, transmissionMode: 10, simultaneousAckNackAndCQI: true,\n"
        "  csi-Processes: [{csi-ProcessId: 1, csi-RS-Ports: %d, " EVERY_10_MS "}],\n"
        "  channel: {model: %s, snr_db: 8, rx_antennas: 1}}]";
    const summary one = run_and_free(simulated_text(text, 0.1, 1, "static"));
    const summary several = run_and_free(simulated_text(text, 0.1, 1 << _i, "static"));
    ck_assert_double_eq_tol(several.goodput_mbps / one.goodput_mbps, 1, 0.15);
    ck_assert_double_lt(run_and_free(simulated_text(text, 2.0, 1 << _i, "EPA")).first_tx_bler,
                        0.25);
}
END_TEST

START_TEST(a_biased_ue_fails_blocks_unless_the_outer_loop_corrects_it)
{
    const summary all = run_and_free(simulated_text(
        CELL "duration_s: 1\nwarmup_s: 0.5\nlink: {adapter: %s}\nues: [{rnti: 1, " REPORTING
             ", channel: {model: static, snr_db: 6}, feedback: {cqi_bias_db: 4}}]",
        _i ? "outer-loop" : "cqi-table"));
    ck_assert_double_eq_tol(all.first_tx_bler, _i ? 0.1 : 1.0, 0.03);
    ck_assert_uint_eq(all.downlink.lost_blocks, 0); /* thanks to combining */
}
END_TEST

/* Table 4.2-2 of TS 36.211 has these many downlink and special subframes in a frame. */
START_TEST(every_tdd_configuration_fills_its_downlink_subframes)
{
    static const int subframes[] = {4, 6, 8, 7, 8, 9, 5};
    const summary all = run_and_free(
        simulated_text("duration_s: 0.5\nwarmup_s: 0.1\n"
                       "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2,\n"
                       "  tdd-Config: {subframeAssignment: %d, specialSubframePatterns: 7}}]\n"
                       "ues: [{rnti: 1, transmissionMode: 4, cqi-ReportModeAperiodic: rm31,\n"
                       "  channel: {model: static, snr_db: 35}}]",
                       _i));
    ck_assert_uint_eq(all.downlink.grants, 50 * subframes[_i]);
    ck_assert_uint_ge(all.reports.aperiodic, 10);
    ck_assert_uint_eq(all.downlink.retransmitted_blocks, 0);
}
END_TEST

/* At a mean SNR of 12 dB on two antennas, one layer carries about 3 bits in each of 3000 REs. */
START_TEST(every_transmission_mode_delivers)
{
    static const char *const keys[] = {
        [1] = "cqi-ReportModeAperiodic: rm30",
        [2] = "cqi-ReportModeAperiodic: rm20",
        [3] = "cqi-ReportModeAperiodic: rm30",
        [4] = "cqi-ReportModeAperiodic: rm12",
        [5] = "cqi-ReportModeAperiodic: rm31",
        [6] = "cqi-ReportModeAperiodic: rm22",
        [7] = "cqi-ReportModeAperiodic: rm30",
        [8] = "pmi-RI-Report: true, cqi-ReportModeAperiodic: rm31",
        [9] = "pmi-RI-Report: true, csi-RS-Ports: 8, cqi-ReportModeAperiodic: rm32",
        [10] = ("csi-Processes: [{csi-ProcessId: 1, pmi-RI-Report: true, csi-RS-Ports: 4,"
                " cqi-ReportModeAperiodic: rm31, trigger01: true}]"),
    };
    const summary all = run_and_free(simulated_text(
        "duration_s: 1\nwarmup_s: 0.2\ncells: [{dl-Bandwidth: 25, antennaPortsCount: %d}]\n"
        "ues: [{rnti: 1, transmissionMode: %d, %s, channel: {model: EVA, snr_db: 12}}]",
        _i == 1 ? 1 : 4, _i, keys[_i]));
    ck_assert_double_gt(all.goodput_mbps, 7);
    ck_assert_double_le(all.first_tx_bler, 0.13);
}
END_TEST

static void *count_and_allocate(void *total, size_t size, size_t alignment)
{
    *(size_t *)total += size;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release(void *total, void *memory, size_t size)
{
    *(size_t *)total -= size;
    free(memory);
}

START_TEST(the_enb_takes_its_footprint_from_the_callers_allocator)
{
    scenario loaded;
    scenario_error error;
    ltecsi_enb *enb;
    size_t total = 0;
    ck_assert(scenario_load("conf/demo.yaml", &loaded, &error));
    loaded.allocator = (ltecsi_allocator){count_and_allocate, release, &total};
    ck_assert(scenario_create_enb(&loaded, &enb, &error));
    ck_assert_uint_eq(total, scenario_footprint(&loaded));
    ltecsi_enb_destroy(enb);
    ck_assert_uint_eq(total, 0);
    scenario_free(&loaded);
}
END_TEST

START_TEST(what_cannot_be_simulated_is_refused_by_its_key)
{
    static const char *const cases[][2] = {
        {CELL, "ues"},
        {CELL "scheduler: {host_harq: true}\nues: [{rnti: 1, " REPORTING "}]", "host_harq"},
        {CELL "ues: [{rnti: 1, " REPORTING ", channel: {scell_gain_db: 3}}]", "scell_gain_db"},
        {CELL "ues: [{rnti: 1, " REPORTING ", channel: {point_gain_db: [0, 3]}}]", "point_gain_db"},
        {CELL "ues: [{rnti: 1, " REPORTING ", channel: {beam_gain_db: [0, 3]}}]", "beam_gain_db"},
        {CELL "ues: [{rnti: 1, " REPORTING ", traffic: {model: bursts}}]", "needs rate_kbps"},
        {CELL "ues: [{rnti: 1, " REPORTING ", traffic: {rate_kbps: 64}}]", "rate_kbps: allowed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scenario loaded;
        scenario_error error = {0};
        if (scenario_parse("test", cases[i][0], strlen(cases[i][0]), &loaded, &error)) {
            ck_assert_ptr_null(simulation_create(&loaded, &error));
            scenario_free(&loaded);
        }
        ck_assert_msg(strstr(error.message, cases[i][1]), "case %zu: %s", i, error.message);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_demo_holds_its_error_rate_and_serves_everyone);
    tcase_add_test(tests, a_category_4_ue_reaches_its_peak_rate);
    tcase_add_test(tests, a_category_3_ue_at_rank_1_decodes_what_the_scheduler_sends);
    tcase_add_test(tests, a_seed_repeats_its_run_exactly);
    tcase_add_test(tests, a_ues_reports_do_not_depend_on_the_scheduler_or_on_other_ues);
    tcase_add_test(tests, a_report_and_a_harq_result_take_the_real_delays);
    tcase_add_test(tests, harq_acks_displace_periodic_reports_and_requests_make_up_for_them);
    tcase_add_test(tests, the_ue_measures_each_subframe_set_under_its_own_interference);
    tcase_add_test(tests, no_byte_is_lost_or_doubled_when_feedback_is_lost);
    tcase_add_test(tests, a_wrong_bit_on_the_pucch_is_refused_where_it_shows);
    tcase_add_loop_test(tests, tm10_without_pmi_is_sent_as_its_cqi_assumes, 1, 4);
    tcase_add_loop_test(tests, a_biased_ue_fails_blocks_unless_the_outer_loop_corrects_it, 0, 2);
    tcase_add_loop_test(tests, every_tdd_configuration_fills_its_downlink_subframes, 0, 7);
    tcase_add_loop_test(tests, every_transmission_mode_delivers, 1, 11);
    tcase_add_test(tests, the_enb_takes_its_footprint_from_the_callers_allocator);
    tcase_add_test(tests, what_cannot_be_simulated_is_refused_by_its_key);
}
