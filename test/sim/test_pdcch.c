/* The simulated UE misses DCIs as a real decoder would, and the loop copes with that. */
#include "sim/radio/control_decoder.h"
#include "sim/random.h"
#include "sim/simulated.h"
#include "support/suite.h"

#include <math.h>
#include <string.h>

enum {
    STATES = 64,
    MOST_BITS = 96,
    LAPS = 3 /* around the tail-biting trellis; the middle one is read */
};

/* Sends the codeword of zeros through the rate matching of TS 36.212 5.1.4.2 and AWGN. */
static void receive_zeros(int bits, int cces, double sinr_db, uint64_t *random,
                          float soft[3][MOST_BITS])
{
    const int rows = (bits + 31) / 32;
    int order[MOST_BITS];
    int count = 0;
    for (int column = 0; column < 32; column++) {
        /* Table 5.1.4-2 is the bit reversal of the column, with its lowest bit inverted. */
        int source = 1;
        for (int bit = 0; bit < 5; bit++) {
            source ^= (column >> bit & 1) << (4 - bit);
        }
        for (int row = 0; row < rows; row++) {
            const int index = 32 * row + source - (32 * rows - bits);
            if (index >= 0) {
                order[count++] = index;
            }
        }
    }
    const double deviation = pow(10.0, -sinr_db / 20.0);
    memset(soft, 0, 3 * sizeof soft[0]);
    for (int i = 0; i < 72 * cces; i++) {
        soft[i / count % 3][order[i % count]] += (float)(1.0 + deviation * random_normal(random));
    }
}

static bool viterbi_fails(int bits, float soft[3][MOST_BITS])
{
    static const unsigned generators[3] = {0133, 0171, 0165};
    uint8_t outputs[2 * STATES] = {0};
    for (unsigned i = 0; i < 3 * 2 * STATES; i++) {
        outputs[i / 3] |= __builtin_parity(i / 3 & generators[i % 3]) << i % 3;
    }
    static uint8_t came_from[LAPS * MOST_BITS][STATES];
    float metrics[STATES] = {0};
    for (int step = 0; step < LAPS * bits; step++) {
        float costs[8] = {0};
        for (int i = 0; i < 3 * 8; i++) {
            costs[i / 3] += (float)(i / 3 >> i % 3 & 1) * soft[i % 3][step % bits];
        }
        float next[STATES];
        for (int path = 0; path < 2 * STATES; path += 2) {
            const float even = metrics[path % STATES] + costs[outputs[path]];
            const float odd = metrics[path % STATES + 1] + costs[outputs[path + 1]];
            next[path / 2] = odd < even ? odd : even;
            came_from[step][path / 2] = path % STATES + (odd < even);
        }
        memcpy(metrics, next, sizeof metrics);
    }
    int state = 0;
    for (int step = LAPS * bits - 1; step >= bits; step--) {
        if (step < 2 * bits && state != 0) {
            return true;
        }
        state = came_from[step][state];
    }
    return false;
}

static double sinr_for(uint32_t dci_bits, uint32_t cces, double miss_rate)
{
    double sinr_db = -20;
    while (control_decoder_miss_rate(dci_bits, cces, sinr_db) > miss_rate) {
        sinr_db += 0.01;
    }
    return sinr_db;
}

/* Between 2.5% and 10% lie 0.4 dB either way. */
START_TEST(the_curves_are_those_of_a_viterbi_decoder)
{
    static const int cases[][2] = {{21, 1}, {31, 1}, {41, 1}, {27, 2}, {62, 2}, {51, 4}, {31, 8}};
    const int dci_bits = cases[_i][0];
    const int cces = cases[_i][1];
    const double sinr_db = sinr_for(dci_bits, cces, 0.05) - CONTROL_DECODER_LOSS_DB;
    uint64_t random = 1;
    int failures = 0;
    for (int trial = 0; trial < 1000; trial++) {
        float soft[3][MOST_BITS];
        receive_zeros(dci_bits + 16, cces, sinr_db, &random, soft);
        failures += viterbi_fails(dci_bits + 16, soft);
    }
    ck_assert_int_gt(failures, 25);
    ck_assert_int_lt(failures, 100);
}
END_TEST

static double miss_rate_on_etu(double snr_db)
{
    simulation *run = simulated_text(
        "cells: [{dl-Bandwidth: 50, antennaPortsCount: 1}]\n"
        "ues: [{rnti: 1, transmissionMode: 1, channel: {model: ETU, doppler_hz: 70, snr_db: %g,\n"
        "       rx_antennas: 2, correlation: low}}]",
        snr_db);
    int missed = 0;
    for (ltecsi_tti tti = 0; tti < 10000; tti++) {
        missed += !terminal_finds(run->ues, &(terminal_dci){.tti = tti, .bits = 31, .cces = 8});
    }
    simulated_free(run);
    return missed / 10000.0;
}

/* TS 36.101 8.4.1.1 allows 1% at -1.7 dB. A requirement leaves a real receiver a few dB to spare.
 */
START_TEST(the_ue_meets_the_minimum_requirement_by_less_than_5_db)
{
    ck_assert_double_lt(miss_rate_on_etu(-1.7), 0.01);
    ck_assert_double_gt(miss_rate_on_etu(-6.7), 0.01);
}
END_TEST

static summary run_one_ue(double snr_db, const char *keys)
{
    simulation *run = simulated_text(
        "duration_s: 4\n"
        "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2}]\n"
        "ues: [{rnti: 1, transmissionMode: 2, cqi-ReportModeAperiodic: rm30, feedback: {%s},\n"
        "       channel: {model: EVA, doppler_hz: 70, snr_db: %g}}]",
        keys, snr_db);
    const summary all = simulated_finish(run);
    simulated_free(run);
    return all;
}

START_TEST(a_weak_ue_misses_a_few_dcis_unless_its_pdcch_is_perfect)
{
    const summary weak = run_one_ue(-1, "");
    ck_assert_uint_gt(weak.downlink.missed_dcis, 0);
    ck_assert_uint_lt(weak.downlink.missed_dcis, weak.downlink.grants / 25);
    ck_assert_uint_eq(run_one_ue(-1, "perfect_pdcch: true").downlink.missed_dcis, 0);
    ck_assert_uint_eq(run_one_ue(25, "").downlink.missed_dcis, 0);
}
END_TEST

START_TEST(a_missed_assignment_is_repeated_and_a_missed_request_brings_no_report)
{
    const summary all = run_one_ue(20, "dci_loss: 0.1");
    ck_assert_double_eq_tol(tally_ratio(all.downlink.missed_dcis, all.downlink.grants), 0.1, 0.02);
    ck_assert_uint_lt(all.downlink.lost_blocks, all.downlink.new_blocks / 200);
    ck_assert_uint_gt(all.reports.missed_requests, 10);
    /* A grant and its PUSCH may lie on either side of the run's start or end. */
    ck_assert_double_eq_tol((double)all.reports.lost, (double)all.reports.missed_requests, 1.5);
}
END_TEST

START_TEST(only_a_dci_that_states_the_size_makes_up_for_a_missed_first_one)
{
    simulation *run = simulated_text(
        "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2}]\n"
        "ues: [{rnti: 1, transmissionMode: 2, channel: {model: static, snr_db: 30}}]");
    simulated_step(run);
    ltecsi_grant grant = run->cells[0].schedule.grants[0];
    double *dci_loss = (double *)&run->ues->setup->sim.feedback.dci_loss;
    const uint8_t sized = grant.transmission.blocks[0].mcs;

    *dci_loss = 1;
    ck_assert_int_eq(terminal_receive(run->ues, &grant, NULL).results[0], LTECSI_HARQ_DTX);
    *dci_loss = 0;
    grant.contents[0].attempt = 2;
    grant.transmission.blocks[0].mcs = 29;
    ck_assert_int_eq(terminal_receive(run->ues, &grant, NULL).results[0], LTECSI_HARQ_NACK);
    grant.contents[0].attempt = 3;
    grant.transmission.blocks[0].mcs = sized;
    ck_assert_int_eq(terminal_receive(run->ues, &grant, NULL).results[0], LTECSI_HARQ_ACK);
    simulated_free(run);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_curves_are_those_of_a_viterbi_decoder, 0, 7);
    tcase_add_test(tests, the_ue_meets_the_minimum_requirement_by_less_than_5_db);
    tcase_add_test(tests, a_weak_ue_misses_a_few_dcis_unless_its_pdcch_is_perfect);
    tcase_add_test(tests, a_missed_assignment_is_repeated_and_a_missed_request_brings_no_report);
    tcase_add_test(tests, only_a_dci_that_states_the_size_makes_up_for_a_missed_first_one);
}
