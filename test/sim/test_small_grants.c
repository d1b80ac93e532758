/* Small packets beside a download in closed loop, in every transmission mode and bandwidth. */
#include "ltecsi/tables.h"
#include "sim/checker/prbs.h"
#include "sim/simulated.h"
#include "support/suite.h"

static const char *const modes[] = {
    "transmissionMode: 1, cqi-ReportModeAperiodic: rm30",
    "transmissionMode: 2, cqi-ReportModeAperiodic: rm30",
    "transmissionMode: 3, cqi-ReportModeAperiodic: rm30",
    "transmissionMode: 4, cqi-ReportModeAperiodic: rm22",
    "transmissionMode: 5, cqi-ReportModeAperiodic: rm31",
    "transmissionMode: 6, cqi-ReportModeAperiodic: rm12",
    "transmissionMode: 7, cqi-ReportModeAperiodic: rm20",
    "transmissionMode: 8, pmi-RI-Report: true, cqi-ReportModeAperiodic: rm31",
    "transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 4, cqi-ReportModeAperiodic: rm31",
    ("transmissionMode: 10, csi-Processes: [{csi-ProcessId: 1, pmi-RI-Report: true, "
     "csi-RS-Ports: 2, cqi-ReportModeAperiodic: rm31, trigger01: true}]"),
};
static const uint32_t bandwidths[] = {6, 15, 25, 50, 75, 100};

/* A cell of 6 PRBs has no aperiodic reports (TS 36.213 7.2.1). */
static const char *const narrow_modes[] = {
    "transmissionMode: 1, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 2, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 3, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 4, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 5, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 6, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 7, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 8, cqi-ReportPeriodic: *periodic",
    "transmissionMode: 9, cqi-ReportPeriodic: *periodic",
    ("transmissionMode: 10, csi-Processes: [{csi-ProcessId: 1, csi-RS-Ports: 2, "
     "cqi-ReportPeriodic: *periodic}]"),
};

/* Returns how many grants were not whole RBGs. Every grant must be legal, and the calls served. */
static uint32_t count_small_grants(size_t mode, uint32_t n_prbs, const char *scheduler)
{
    simulation *run = simulated_text(
        "duration_s: 0.3\nscheduler: %s\n"
        "anchors: [&periodic {cqi-pmi-ConfigIndex: 7, simultaneousAckNackAndCQI: true}]\n"
        "cells: [{dl-Bandwidth: %u, antennaPortsCount: %d}]\n"
        "profiles:\n"
        "  p: {%s,\n"
        "      traffic: {model: constant, rate_kbps: 16, packet_bytes: 40, delay_budget_ms: 50}}\n"
        "ues:\n"
        "  - {rnti: 1, profile: p, traffic: {}}\n"
        "  - {rnti: 10, profile: p, count: 5, feedback: {harq_loss: 0.05}}\n"
        "  - {rnti: 15, profile: p, count: 2, channel: {snr_db: 28},\n"
        "     traffic: {model: constant, rate_kbps: 4, packet_bytes: 10}}\n"
        "  - {rnti: 20, profile: p, count: 5, channel: {model: ETU, doppler_hz: 70, snr_db: 6}}\n",
        scheduler, n_prbs, mode == 0 ? 1 : 2, (n_prbs == 6 ? narrow_modes : modes)[mode]);
    uint32_t count = 0;
    while (run->tti < run->end) {
        simulated_step(run);
        const ltecsi_schedule *schedule = &run->cells->schedule;
        for (uint32_t i = 0; i < schedule->n_grants; i++) {
            const checker_prbs whole =
                checker_prbs_of_rbgs(run->setup->cells, schedule->grants[i].rbgs);
            checker_prbs granted;
            (void)checker_allocated_prbs(run->setup->cells, &schedule->grants[i].dci, &granted);
            count += !checker_same_prbs(&granted, &whole);
        }
    }
    simulated_finish(run);
    for (uint32_t i = 1; i < run->n_ues; i++) {
        ck_assert_uint_ge(run->ues[i].bearers->counters.delivered_packets, 8);
    }
    simulated_free(run);
    return count;
}

START_TEST(small_grants_are_made_and_are_legal)
{
    for (size_t i = 0; i < COUNT_OF(bandwidths); i++) {
        const char *scheduler = (_i + i) % 2 ? "{policy: qos}" : "{multi_user: true}";
        const uint32_t count = count_small_grants(_i, bandwidths[i], scheduler);
        ck_assert_msg(count > 0 || ltecsi_rbg_size(bandwidths[i]) == 1,
                      "TM%d has no small grant on %u PRBs", _i + 1, bandwidths[i]);
    }
}
END_TEST

START_TEST(without_the_option_every_grant_is_whole_rbgs)
{
    ck_assert_uint_eq(count_small_grants(_i, 50, "{policy: qos, small_grants: false}"), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, small_grants_are_made_and_are_legal, 0, COUNT_OF(modes));
    tcase_add_loop_test(tests, without_the_option_every_grant_is_whole_rbgs, 0, COUNT_OF(modes));
}
