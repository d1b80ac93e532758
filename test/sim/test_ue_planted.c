/* On a channel that is built to have one right answer, the simulated UE reports that answer. */
#include "sim/planted_ue.h"

/* 1 if the layers of two precoders span the same space. Several indices may name one matrix. */
static float overlap(const ltecsi_codebook *codebook, uint32_t rank, ltecsi_pmi a, ltecsi_pmi b)
{
    ltecsi_precoder x;
    ltecsi_precoder y;
    ck_assert_int_eq(ltecsi_codebook_precoder(codebook, rank, a, &x), LTECSI_OK);
    ck_assert_int_eq(ltecsi_codebook_precoder(codebook, rank, b, &y), LTECSI_OK);
    float sum = 0;
    for (uint32_t n = 0; n < rank * rank; n++) {
        const ltecsi_weight *u = x.weights[n / rank];
        const ltecsi_weight *v = y.weights[n % rank];
        float re = 0;
        float im = 0;
        for (uint32_t port = 0; port < x.ports; port++) {
            re += u[port].re * v[port].re + u[port].im * v[port].im;
            im += u[port].re * v[port].im - u[port].im * v[port].re;
        }
        sum += re * re + im * im;
    }
    return sum * (float)rank;
}

static const ltecsi_codebook codebooks[] = {
    TWO_PORTS,
    FOUR_PORTS,
    FOUR_PORTS_DUAL,
    EIGHT_PORTS,
    CLASS_B(2),
    CLASS_B(4),
    CLASS_B(8),
    CLASS_A(2, 2, 4, 4, 1),
    CLASS_A(3, 2, 4, 4, 2),
    CLASS_A(2, 4, 8, 4, 3),
    CLASS_A(8, 1, 4, 0, 4),
};

START_TEST(a_channel_made_for_a_precoder_gives_its_rank_and_pmi)
{
    const ltecsi_codebook *codebook = &codebooks[_i];
    configure_codebook(codebook, LTECSI_APERIODIC_RM31);
    start();
    uint64_t random = _i;
    ltecsi_pmi counts;
    for (uint32_t rank = 1; ltecsi_codebook_size(codebook, rank, &counts) == LTECSI_OK; rank++) {
        const ltecsi_pmi pmi =
            PMI(random_below(&random, counts.i1), random_below(&random, counts.i12),
                random_below(&random, counts.i2));
        plant(0, codebook, rank, pmi, 15);
        const ltecsi_report report = rig_request(&rig);
        ck_assert_uint_eq(report.rank, rank);
        ck_assert_float_eq_tol(overlap(codebook, rank, pmi, report.pmi), 1, 1e-4);
    }
}
END_TEST

/* On AWGN, LTE's CQIs lie about 2 dB apart, from near -7 dB to near 20 dB, or 26 with 256QAM. */
START_TEST(the_cqi_climbs_through_every_value_with_the_snr)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    ue.category = 11;
    ue.pcell.alt_cqi_table = _i == 0 ? LTECSI_ALT_CQI_OFF : LTECSI_ALT_CQI_ALL_SUBFRAMES;
    start();
    const int top_db = _i == 0 ? 20 : 26;
    ck_assert_uint_eq(cqi_at(-9), 0);
    ck_assert_uint_eq(cqi_at(-6), 1);
    ck_assert_uint_lt(cqi_at((float)top_db - 2), 15);
    uint32_t last = 0;
    for (int snr_db = -9; snr_db <= top_db + 1; snr_db++) {
        const uint32_t cqi = cqi_at((float)snr_db);
        ck_assert(cqi == last || cqi == last + 1);
        last = cqi;
    }
    ck_assert_uint_eq(last, 15);
}
END_TEST

START_TEST(a_bias_acts_as_that_much_more_snr)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    start();
    const uint32_t at_10_db = cqi_at(10);
    ck_assert_uint_lt(cqi_at(4), at_10_db);
    start_with(&(ue_options){.cqi_bias_db = 6});
    ck_assert_uint_eq(cqi_at(4), at_10_db);
}
END_TEST

START_TEST(noise_scatters_the_cqi_and_repeats_with_its_seed)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    uint64_t runs[3] = {0};
    for (uint32_t run = 0; run < 3; run++) {
        start_with(&(ue_options){.cqi_noise_db = 3, .seed = run / 2});
        for (uint32_t n = 0; n < 16; n++) {
            runs[run] = runs[run] << 4 | cqi_at(8);
        }
    }
    ck_assert(runs[0] == runs[1] && runs[0] != runs[2]);
    ck_assert(runs[0] != (runs[0] & 15) * 0x1111111111111111U);
}
END_TEST

/* The channel has all its power on one precoder, which transmit diversity misses half of. */
START_TEST(transmit_diversity_gets_no_gain_from_a_beam)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    start();
    const uint32_t at_9_db = cqi_at(9);
    ck_assert_uint_gt(cqi_at(12), at_9_db);
    static const uint8_t modes[] = {2, 3, 7, 8, 9};
    configure(modes[_i], 2, LTECSI_APERIODIC_RM30);
    start();
    plant(0, &two_ports, 1, index_of(2), 12);
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.rank, 1);
    ck_assert_uint_eq(report.cqi[0], at_9_db);
}
END_TEST

START_TEST(large_delay_cdd_has_one_cqi_at_rank_2)
{
    configure(1, 1, LTECSI_APERIODIC_RM30);
    start();
    const uint32_t at_12_db = cqi_at(12);
    configure(3, 2, LTECSI_APERIODIC_RM30);
    start();
    plant(0, &two_ports, 2, index_of(0), 12);
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.rank, 2);
    ck_assert_uint_eq(report.n_codewords, 1);
    ck_assert_uint_eq(report.cqi[0], at_12_db);
}
END_TEST

/* Codeword 0 has rank / 2 layers, TS 36.211 Table 6.3.3.2-1. */
START_TEST(each_codeword_has_the_cqi_of_its_own_layers)
{
    const uint32_t rank = _i;
    configure(1, 1, LTECSI_APERIODIC_RM30);
    start();
    const uint32_t strong = cqi_at(16);
    const uint32_t weak = cqi_at(12);
    configure_codebook(&eight_ports, LTECSI_APERIODIC_RM31);
    start();
    plant(0, &eight_ports, rank, index_of(0), 12);
    for (uint32_t layer = 0; layer < rank / 2; layer++) {
        plant_antenna_gain(&channels[0], layer, 4);
    }
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.rank, rank);
    ck_assert_uint_eq(report.cqi[0], strong);
    ck_assert_uint_eq(report.cqi[1], weak);
}
END_TEST

START_TEST(the_rank_is_no_higher_than_the_antennas_and_falls_with_the_snr)
{
    configure(4, 4, LTECSI_APERIODIC_RM31);
    start();
    plant_nothing(&channels[0], PRBS, 4, 2, 25);
    plant_precoder(&channels[0], &four_ports, 2, index_of(3), 0, PRBS, 0);
    plant_antenna_gain(&channels[0], 1, -6);
    ck_assert_uint_eq(rig_request(&rig).rank, 2);
    channels[0].snr = 0.3F;
    ck_assert_uint_eq(rig_request(&rig).rank, 1);
}
END_TEST

START_TEST(subband_cqis_show_a_strong_and_a_weak_subband)
{
    configure(4, 2, LTECSI_APERIODIC_RM31);
    start();
    plant(0, &two_ports, 1, index_of(1), 6);
    plant_precoder(&channels[0], &two_ports, 1, index_of(1), 12, 6, 10);
    plant_precoder(&channels[0], &two_ports, 1, index_of(1), 48, 2, -10);
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.subband_cqi[0][2], report.cqi[0] + 2);
    ck_assert_uint_eq(report.subband_cqi[0][8], report.cqi[0] - 1);
    ck_assert_uint_le(report.subband_cqi[0][5], report.cqi[0]);
}
END_TEST

START_TEST(each_subband_gets_its_own_second_pmi)
{
    configure_codebook(&eight_ports, _i == 0 ? LTECSI_APERIODIC_RM12 : LTECSI_APERIODIC_RM32);
    start();
    plant(0, &eight_ports, 1, index_of(0), 8);
    for (uint32_t prb = 0; prb < PRBS; prb++) {
        plant_precoder(&channels[0], &eight_ports, 1,
                       (ltecsi_pmi){.i1 = 6, .i12 = 0, .i2 = prb / 6 * 7 % 16}, prb, 1, 0);
    }
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.pmi.i1, 6);
    for (uint32_t subband = 0; subband < 9; subband++) {
        ck_assert_uint_eq(report.subband_pmi[subband], subband * 7 % 16);
    }
    plant(0, &eight_ports, 1, index_of(0), 8);
    ck_assert_uint_eq(report.cqi[0], rig_request(&rig).cqi[0]);
}
END_TEST

START_TEST(the_best_subbands_are_selected_together_with_their_pmi)
{
    const uint32_t strong = 1 << 0 | 1 << 4 | 1 << 5 | 1 << 11 | 1 << 16;
    configure(_i == 0 ? 2 : 4, 4, _i == 0 ? LTECSI_APERIODIC_RM20 : LTECSI_APERIODIC_RM22);
    start();
    plant(0, &four_ports, 1, index_of(0), 8);
    for (uint32_t prb = 0; prb < PRBS; prb++) {
        if (strong >> prb / 3 & 1) {
            plant_precoder(&channels[0], &four_ports, 1, index_of(2), prb, 1, 3);
        }
    }
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.selected, strong);
    if (_i == 1) {
        ck_assert_uint_eq(report.selected_pmi, 2);
        ck_assert_uint_ne(report.pmi.i2, 2);
        ck_assert_uint_ge(report.selected_cqi[0], report.cqi[0] + 2);
    }
}
END_TEST

/* Mode 1-2, with another i2 in each half of the band. */
START_TEST(a_channel_made_of_two_beams_gives_both_and_their_phases)
{
    ltecsi_codebook codebook = CLASS_A(4, 2, 4, 4, 1);
    configure_codebook(&codebook, LTECSI_APERIODIC_RM12);
    process->advanced_codebook = codebook.advanced = true;
    start();
    const uint32_t rank = 1 + _i;
    const ltecsi_pmi lower = {.i1 = 9, .i12 = 3, .i2 = _i ? 2633 : 27, .i13 = 4, .rpi = 2};
    ltecsi_pmi upper = lower;
    upper.i2 = _i ? 3868 : 50;
    plant_nothing(&channels[0], 50, 16, 2, 10);
    plant_precoder(&channels[0], &codebook, rank, lower, 0, 24, 0);
    plant_precoder(&channels[0], &codebook, rank, upper, 24, 26, 0);
    const ltecsi_report report = rig_request(&rig);
    ck_assert_uint_eq(report.rank, rank);
    for (uint32_t subband = 0; subband < report.n_subbands; subband++) {
        ltecsi_pmi pmi = report.pmi;
        pmi.i2 = report.subband_pmi[subband];
        ck_assert_float_gt(overlap(&codebook, rank, pmi, subband < 4 ? lower : upper), 0.999F);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, stop);
    tcase_add_loop_test(tests, a_channel_made_of_two_beams_gives_both_and_their_phases, 0, 2);
    tcase_add_loop_test(tests, a_channel_made_for_a_precoder_gives_its_rank_and_pmi, 0,
                        COUNT_OF(codebooks));
    tcase_add_loop_test(tests, the_cqi_climbs_through_every_value_with_the_snr, 0, 2);
    tcase_add_test(tests, a_bias_acts_as_that_much_more_snr);
    tcase_add_test(tests, noise_scatters_the_cqi_and_repeats_with_its_seed);
    tcase_add_loop_test(tests, transmit_diversity_gets_no_gain_from_a_beam, 0, 5);
    tcase_add_test(tests, large_delay_cdd_has_one_cqi_at_rank_2);
    tcase_add_loop_test(tests, each_codeword_has_the_cqi_of_its_own_layers, 5, 9);
    tcase_add_test(tests, the_rank_is_no_higher_than_the_antennas_and_falls_with_the_snr);
    tcase_add_test(tests, subband_cqis_show_a_strong_and_a_weak_subband);
    tcase_add_loop_test(tests, each_subband_gets_its_own_second_pmi, 0, 2);
    tcase_add_loop_test(tests, the_best_subbands_are_selected_together_with_their_pmi, 0, 2);
}
