/* Mutual information, and the decoder that rests on it. */
#include "sim/radio/decoder.h"
#include "sim/radio/information.h"
#include "support/suite.h"

#include <math.h>

static float information_at(uint32_t qm, double sinr_db)
{
    const float sinr = (float)pow(10, sinr_db / 10);
    return information_sum(qm, &sinr, 1);
}

/* What the bits of Gray-mapped level `sent` still hide once `heard` is known. */
static double uncertainty(int bits, int sent, double heard, double spacing, double deviation)
{
    double all = 0, agreeing[4] = {0};
    for (int level = 0; level < 1 << bits; level++) {
        const double likelihood = exp(-pow((heard - level * spacing) / deviation, 2) / 2);
        const int differing = (level ^ level >> 1) ^ (sent ^ sent >> 1);
        all += likelihood;
        for (int bit = 0; bit < bits; bit++) {
            agreeing[bit] += differing >> bit & 1 ? 0 : likelihood;
        }
    }
    double sum = 0;
    for (int bit = 0; bit < bits; bit++) {
        sum += log2(all / agreeing[bit]);
    }
    return sum;
}

/* QAM is two independent amplitude modulations. */
static double integrated_information(int qm, double sinr_db)
{
    const int levels = 1 << qm / 2;
    const double spacing = sqrt(6.0 / (levels * levels - 1));
    const double deviation = sqrt(0.5 / pow(10, sinr_db / 10));
    double lost = 0, weights = 0;
    for (int sent = 0; sent < levels; sent++) {
        for (int step = -24; step <= 24; step++) {
            const double noise = step / 4.0, weight = exp(-noise * noise / 2);
            lost += weight * uncertainty(qm / 2, sent, sent * spacing + noise * deviation, spacing,
                                         deviation);
            weights += weight;
        }
    }
    return qm - 2 * lost / weights;
}

START_TEST(the_table_agrees_with_integration_and_stays_below_shannon)
{
    for (int step = -56; step < 80; step++) {
        const double db = step / 2.0;
        const float tabled = information_at(2 * _i, db);
        ck_assert_double_eq_tol(tabled, integrated_information(2 * _i, db), 0.012);
        ck_assert_double_le(tabled, log2(1 + pow(10, db / 10)) + 1e-5);
    }
    /* A published landmark: rate 1/2 on BPSK needs an Eb/N0 of 0.187 dB. */
    ck_assert_double_eq_tol(information_at(2, 0.187), 1, 0.003);
}
END_TEST

START_TEST(the_effective_sinr_of_a_flat_channel_is_its_sinr)
{
    for (int db = -20; db < 6 * _i + 2; db++) {
        ck_assert_double_eq_tol(information_sinr_db(2 * _i, information_at(2 * _i, db)), db, 0.02);
    }
}
END_TEST

START_TEST(sinrs_that_rounding_spoilt_carry_nothing)
{
    ck_assert_float_eq(information_sum(6, (float[]){-1e-3F, 0, NAN}, 3), 0);
    ck_assert_float_eq(information_sum(6, (float[]){INFINITY}, 1), 6);
}
END_TEST

START_TEST(no_block_beats_capacity_and_a_higher_rate_needs_more)
{
    const uint32_t qm = 2 * _i, channel_bits = 6000;
    double last = -100;
    for (uint32_t tbs = 200; tbs < 5560; tbs += 40) {
        const double threshold = decoder_threshold_db(qm, tbs, channel_bits, 0.1);
        ck_assert_double_gt(threshold, last);
        ck_assert_double_gt(information_at(qm, threshold), (double)qm * tbs / channel_bits);
        last = threshold;
    }
    ck_assert_double_eq(decoder_bler(qm, channel_bits, channel_bits, 60), 1);
    ck_assert_double_eq(decoder_bler(qm, 16, 0, 60), 1);
}
END_TEST

START_TEST(short_blocks_need_more)
{
    const double loss =
        decoder_threshold_db(2, 16, 120, 0.1) - decoder_threshold_db(2, 5976, 18000, 0.1);
    ck_assert(loss > 0.5 && loss < 1.5);
}
END_TEST

/* Far below saturation, information is proportional to energy. */
START_TEST(two_copies_at_a_low_rate_gain_3_db)
{
    const double threshold = decoder_threshold_db(2, 1384, 13800, 0.5);
    for (int margin = -1; margin <= 1; margin += 2) {
        const float information = information_at(2, threshold - 3.2 + 0.6 * margin);
        decoder_buffer buffer = {0};
        ck_assert_double_gt(decoder_combine(&buffer, 2, 1384, 13800, information), 0.99);
        ck_assert_double_eq_tol(decoder_combine(&buffer, 2, 1384, 13800, information), margin < 0,
                                0.1);
    }
}
END_TEST

START_TEST(new_parity_at_a_high_rate_gains_far_more_than_3_db)
{
    const float information = information_at(6, decoder_threshold_db(6, 36696, 41400, 0.1) - 7);
    decoder_buffer buffer = {0};
    ck_assert_double_gt(decoder_combine(&buffer, 6, 36696, 41400, information), 0.99);
    ck_assert_double_lt(decoder_combine(&buffer, 6, 36696, 41400, information), 0.01);
}
END_TEST

START_TEST(a_useless_first_copy_does_no_harm)
{
    const float information = information_at(4, decoder_threshold_db(4, 12960, 27600, 0.1));
    decoder_buffer buffer = {0};
    decoder_combine(&buffer, 4, 12960, 27600, 0);
    ck_assert_double_eq_tol(decoder_combine(&buffer, 4, 12960, 27600, information), 0.1, 0.01);
}
END_TEST

/* 75376 bits and their CRCs are at rate 0.98 in the 77328 soft bits of category 3. */
START_TEST(no_retransmission_rescues_a_block_that_overfills_the_soft_buffer)
{
    decoder_buffer ample = {0};
    decoder_buffer small = {.coded_bits = 77328};
    ck_assert_double_lt(decoder_combine(&ample, 6, 75376, 86400, information_at(6, 30)), 0.01);
    for (int attempt = 0; attempt < 4; attempt++) {
        ck_assert_double_eq(decoder_combine(&small, 6, 75376, 86400, information_at(6, 30)), 1);
    }
}
END_TEST

/* With the whole buffer, the second copy decodes 7 dB below the threshold: see above. */
START_TEST(repeated_or_forgotten_bits_gain_less_than_new_parity)
{
    const double threshold = decoder_threshold_db(6, 36696, 41400, 0.1);
    for (int below_db = 2; below_db <= 7; below_db += 5) {
        const float information = information_at(6, threshold - below_db);
        decoder_buffer buffer =
            _i ? (decoder_buffer){.coded_bits = 41400} : (decoder_buffer){.kept_bits = 15000};
        ck_assert_double_gt(decoder_combine(&buffer, 6, 36696, 41400, information), 0.99);
        ck_assert_double_eq_tol(decoder_combine(&buffer, 6, 36696, 41400, information),
                                below_db == 7, 0.01);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_table_agrees_with_integration_and_stays_below_shannon, 1, 5);
    tcase_add_loop_test(tests, the_effective_sinr_of_a_flat_channel_is_its_sinr, 1, 5);
    tcase_add_test(tests, sinrs_that_rounding_spoilt_carry_nothing);
    tcase_add_loop_test(tests, no_block_beats_capacity_and_a_higher_rate_needs_more, 1, 5);
    tcase_add_test(tests, short_blocks_need_more);
    tcase_add_test(tests, two_copies_at_a_low_rate_gain_3_db);
    tcase_add_test(tests, new_parity_at_a_high_rate_gains_far_more_than_3_db);
    tcase_add_test(tests, a_useless_first_copy_does_no_harm);
    tcase_add_test(tests, no_retransmission_rescues_a_block_that_overfills_the_soft_buffer);
    tcase_add_loop_test(tests, repeated_or_forgotten_bits_gain_less_than_new_parity, 0, 2);
}
