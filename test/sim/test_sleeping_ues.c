/* DRX in closed loop: the scheduler, the CSI receiver and the UEs' own timers must agree. */
#include "sim/simulated.h"
#include "support/suite.h"

#define TWO_PORTS "dl-Bandwidth: 25, antennaPortsCount: 2"
#define TDD(assignment)                                                                            \
    "{" TWO_PORTS ", tdd-Config: {subframeAssignment: " #assignment ", specialSubframePatterns: "  \
    "7}}"

START_TEST(a_packet_waits_no_longer_than_a_cycle)
{
    simulation *run = simulated_file("conf/drx.yaml", 5, NULL);
    const summary all = simulated_finish(run);
    ck_assert_uint_eq(all.reports.lost, 0);
    for (const terminal *ue = run->ues; ue < run->ues + 2; ue++) {
        const traffic_counters *packets = &ue->bearers[0].counters;
        const uint32_t cycle = ue->setup->config.drx.long_cycle;
        ck_assert_uint_ge(packets->delivered_packets, 9);
        ck_assert_uint_gt(packets->max_delay_ms, cycle / 2);
        ck_assert_uint_le(packets->max_delay_ms, cycle + 24); /* with three retransmissions */
        ck_assert_uint_ge(ue->reports.accepted, 5000 / cycle);
    }
    ck_assert_uint_gt(run->ues[1].reports.dropped_for[LTECSI_DROP_DRX], 0);
    simulated_free(run);
}
END_TEST

static simulation *random_cell(uint64_t seed, const char *uplink)
{
    static const char *const cells[] = {"{" TWO_PORTS "}", TDD(1), TDD(2), TDD(6)};
    static const int on_durations[] = {2, 4, 10};
    static const int inactivities[] = {0, 2, 5, 20};
    static const int retransmissions[] = {1, 4, 16};
    const char *pcell = cells[random_below(&seed, COUNT_OF(cells))];
    const char *scell = cells[random_below(&seed, COUNT_OF(cells))];
    const int on_duration = on_durations[random_below(&seed, COUNT_OF(on_durations))];
    const int inactivity = inactivities[random_below(&seed, COUNT_OF(inactivities))];
    const int retransmission = retransmissions[random_below(&seed, COUNT_OF(retransmissions))];
    const uint32_t offset = random_below(&seed, 40);
    const uint32_t choices = random_below(&seed, 8);
    return simulated_text(
        "duration_s: 2\nwarmup_s: 0\ncsi_requests: %u\ncells: [%s, %s]\n"
        "ues: [{rnti: 1, count: 4, transmissionMode: 3, cqi-ReportModeAperiodic: rm30,\n"
        "  simultaneousAckNackAndCQI: true, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8},\n"
        "  sCells: [%s], channel: {model: EVA, doppler_hz: 70, snr_db: 12},\n"
        "  feedback: {%s}, traffic: {model: constant, rate_kbps: 200, packet_bytes: "
        "1400},\n"
        "  drx-Config: {onDurationTimer: %d, drx-InactivityTimer: %d, drx-RetransmissionTimer: "
        "%d,\n"
        "    longDRX-CycleStartOffset: {sf40: %u} %s}}]",
        choices & 1, pcell, scell,
        choices & 2 ? "{sCellIndex: 1, cell: 1, transmissionMode: 2}" : "", uplink, on_duration,
        inactivity, retransmission, offset,
        choices & 4 ? ", shortDRX: {shortDRX-Cycle: 10, drxShortCycleTimer: 1}" : "");
}

/* Returns the grants that found their UE asleep. */
static uint64_t run_counting_unheard(simulation *run)
{
    uint64_t unheard = 0;
    while (run->tti < run->end) {
        simulated_step(run);
        for (const struct simulated_cell *cell = run->cells; cell < run->cells + 2; cell++) {
            for (uint32_t i = 0; i < cell->schedule.n_grants; i++) {
                const ltecsi_harq_result *results = cell->receptions[i].results;
                unheard += results[0] == LTECSI_HARQ_DTX && results[1] == LTECSI_HARQ_DTX;
            }
        }
    }
    return unheard;
}

/* A bundled NACK does not say which process has started its retransmission timer, so it is a loss
 * too. */
START_TEST(without_losses_every_grant_and_report_is_heard)
{
    simulation *run = random_cell((uint64_t)_i, "per_grant: true, perfect_pdcch: true");
    ck_assert_uint_eq(run_counting_unheard(run), 0);
    const summary all = simulated_finish(run);
    ck_assert_uint_eq(all.reports.lost, 0);
    ck_assert_uint_gt(all.downlink.grants, 50);
    simulated_free(run);
}
END_TEST

START_TEST(lost_answers_lead_to_few_unheard_grants)
{
    simulation *run = random_cell((uint64_t)_i, "harq_loss: 0.1");
    const uint64_t unheard = run_counting_unheard(run);
    const summary all = summary_of(run);
    ck_assert_msg(all.illegal_grants == 0, "%s", checker_get_findings(run->check)->first);
    ck_assert_uint_gt(all.downlink.grants, 50);
    ck_assert_uint_le(unheard, all.downlink.grants / 10);
    simulated_free(run);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_packet_waits_no_longer_than_a_cycle);
    tcase_add_loop_test(tests, without_losses_every_grant_and_report_is_heard, 0, 24);
    tcase_add_loop_test(tests, lost_answers_lead_to_few_unheard_grants, 0, 24);
}
