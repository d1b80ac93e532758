/* The channel against theory. */
#define _DEFAULT_SOURCE /* NOLINT: for j0() and M_PI */
#include "sim/radio/fading.h"
#include "support/suite.h"

#include <complex.h>
#include <math.h>

static double complex gain(const fading_matrix *matrix, uint32_t prb, uint32_t rx, uint32_t tx)
{
    const complex_lanes four = fading_port_gain(matrix, prb / LANES, rx, tx, matrix->n_tx);
    return four.re[prb % LANES] + I * four.im[prb % LANES];
}

static double power(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static fading *create(fading_profile profile, double doppler_hz, uint8_t n_prbs,
                      fading_antennas antennas, uint64_t seed)
{
    fading *channel = fading_create(&(fading_config){profile, doppler_hz, n_prbs, antennas, seed});
    ck_assert_ptr_nonnull(channel);
    return channel;
}

static const fading_antennas single = {.n_tx = 1, .n_rx = 1};

/* The variance of the power delay profile, from a Hann-windowed transform across 100 PRBs. */
static double delay_variance(fading_profile profile)
{
    enum {
        PRBS = 100,
        EARLY_BINS = 5 /* into which the window spills; ETU's last tap is in bin 90 */
    };
    double complex turn[PRBS];
    for (int i = 0; i < PRBS; i++) {
        turn[i] = cexp(2 * M_PI * I * i / PRBS);
    }
    fading *channel = create(profile, 300, PRBS, single, 1);
    double moments[3] = {0};
    for (ltecsi_tti tti = 0; tti < (profile == FADING_STATIC ? 1 : 2500); tti += 5) {
        double complex windowed[PRBS];
        for (int prb = 0; prb < PRBS; prb++) {
            windowed[prb] = (1 - creal(turn[prb])) * gain(fading_at(channel, tti), prb, 0, 0);
        }
        for (int bin = -EARLY_BINS; bin < PRBS - EARLY_BINS; bin++) {
            double complex sum = 0;
            for (int prb = 0; prb < PRBS; prb++) {
                sum += windowed[prb] * turn[(bin + PRBS) * prb % PRBS];
            }
            const double delay_ns = bin * 1e9 / (PRBS * 180e3);
            moments[0] += power(sum);
            moments[1] += power(sum) * delay_ns;
            moments[2] += power(sum) * delay_ns * delay_ns;
        }
    }
    fading_destroy(channel);
    return moments[2] / moments[0] - pow(moments[1] / moments[0], 2);
}

START_TEST(the_rms_delay_spread_is_that_of_the_standard)
{
    /* TS 36.101 Table B.2.1-1 */
    static const double spread_ns[] = {[FADING_EPA] = 43, [FADING_EVA] = 357, [FADING_ETU] = 991};
    const double of_window = delay_variance(FADING_STATIC);
    const double measured = sqrt(delay_variance((fading_profile)_i) - of_window);
    ck_assert_double_eq_tol(measured, spread_ns[_i], 0.04 * spread_ns[_i]);
}
END_TEST

/* Over time, in one realisation. Slow beats between its sinusoids average out over the links. */
START_TEST(one_realisation_has_the_autocorrelation_j0)
{
    enum {
        TTIS = 10000,
        LINKS = 8
    };
    static double complex history[TTIS * LINKS];
    const double doppler_hz = _i ? 70 : 20;
    fading *channel =
        create(FADING_EVA, doppler_hz, 4, (fading_antennas){.n_tx = LINKS, .n_rx = 1}, 2);
    for (int i = 0; i < TTIS * LINKS; i++) {
        history[i] = gain(fading_at(channel, i / LINKS), 3, 0, i % LINKS);
    }
    fading_destroy(channel);
    for (int lag = 0; lag <= 40; lag += 2) {
        double complex sum = 0;
        for (int i = lag * LINKS; i < TTIS * LINKS; i++) {
            sum += history[i] * conj(history[i - lag * LINKS]);
        }
        const double expected = j0(2 * M_PI * doppler_hz * lag / 1e3);
        ck_assert_double_lt(cabs(sum / ((TTIS - lag) * LINKS) - expected), 0.04);
    }
}
END_TEST

START_TEST(the_power_is_exponential_with_a_mean_of_1)
{
    enum {
        TTIS = 40000
    };
    fading *channel = create((fading_profile)_i, 300, 6, single, 3);
    double sum = 0, deep = 0, high = 0;
    for (ltecsi_tti tti = 0; tti < TTIS; tti++) {
        const double now = power(gain(fading_at(channel, tti), 5, 0, 0));
        sum += now;
        deep += now < 0.1;
        high += now > 3;
    }
    fading_destroy(channel);
    ck_assert_double_eq_tol(sum / TTIS, 1, 0.03);
    ck_assert_double_eq_tol(deep / TTIS, 1 - exp(-0.1), 0.006);
    ck_assert_double_eq_tol(high / TTIS, exp(-3), 0.006);
}
END_TEST

/* The correlation of each gain [rx * n_tx + tx] with that of antennas `rx0` and 0. */
static void correlate(fading_antennas antennas, uint32_t rx0, double complex *with_first)
{
    enum {
        TTIS = 4000
    };
    fading *channel = create(FADING_EPA, 400, 4, antennas, 4);
    const uint32_t links = antennas.n_rx * antennas.n_tx;
    for (uint32_t link = 0; link < links; link++) {
        with_first[link] = 0;
    }
    for (ltecsi_tti tti = 0; tti < TTIS; tti++) {
        const fading_matrix *matrix = fading_at(channel, 11 * tti);
        for (uint32_t link = 0; link < links; link++) {
            with_first[link] += gain(matrix, 0, link / antennas.n_tx, link % antennas.n_tx) *
                                conj(gain(matrix, 0, rx0, 0)) / TTIS;
        }
    }
    fading_destroy(channel);
}

static void check_correlation(fading_antennas antennas, uint32_t rx0, const double *expected)
{
    double complex measured[FADING_MAX_RX * FADING_MAX_TX];
    correlate(antennas, rx0, measured);
    for (int link = 0; link < antennas.n_rx * antennas.n_tx; link++) {
        ck_assert_msg(cabs(measured[link] - expected[link]) < 0.05, "gain %d: %.3f, not %.3f", link,
                      creal(measured[link]), expected[link]);
    }
}

START_TEST(a_line_of_antennas_correlates_as_the_kronecker_model_says)
{
    const double a1 = pow(0.3, 1.0 / 9), a2 = pow(0.3, 4.0 / 9), a3 = 0.3, b = 0.9;
    check_correlation((fading_antennas){.n_tx = 4, .n_rx = 2, .alpha = 0.3, .beta = b}, 0,
                      (double[]){1, a1, a2, a3, b, b * a1, b * a2, b * a3});
    check_correlation((fading_antennas){.n_tx = 2, .n_rx = 2}, 0, (double[]){1, 0, 0, 0});
    check_correlation((fading_antennas){.n_tx = 1, .n_rx = 4, .beta = 0.3}, 3,
                      (double[]){a3, a2, a1, 1});
}
END_TEST

START_TEST(polarisations_correlate_with_opposite_signs_at_the_two_ue_antennas)
{
    const fading_antennas antennas = {
        .n_tx = 4, .n_rx = 2, .cross_polarised = true, .alpha = 0.9, .beta = 0.9, .gamma = 0.3};
    check_correlation(antennas, 0, (double[]){1, 0.9, -0.3, -0.27, 0, 0, 0, 0});
    check_correlation(antennas, 1, (double[]){0, 0, 0, 0, 1, 0.9, 0.3, 0.27});
}
END_TEST

START_TEST(a_panel_numbers_its_rows_first)
{
    const fading_antennas antennas = {
        .n_tx = 8, .n_rx = 1, .rows = 2, .cross_polarised = true, .alpha = 0.3, .alpha2 = 0.9};
    check_correlation(antennas, 0, (double[]){1, 0.9, 0.3, 0.27, 0, 0, 0, 0});
}
END_TEST

START_TEST(a_long_array_keeps_its_power_and_its_correlation)
{
    double expected[32];
    for (int i = 0; i < 32; i++) {
        expected[i] = pow(0.9, i * i / (31.0 * 31.0));
    }
    check_correlation((fading_antennas){.n_tx = 32, .n_rx = 1, .alpha = 0.9}, 0, expected);
}
END_TEST

START_TEST(a_ue_at_30_degrees_sees_a_quarter_turn_between_antennas)
{
    double complex measured[2];
    correlate((fading_antennas){.n_tx = 2, .n_rx = 1, .alpha = 0.9, .azimuth_deg = 30}, 0,
              measured);
    ck_assert_double_lt(cabs(measured[1] + 0.9 * I), 0.05);
}
END_TEST

START_TEST(the_static_channel_has_orthogonal_rows_of_unit_gains)
{
    fading *channel = create(FADING_STATIC, 70, 15, (fading_antennas){.n_tx = 8, .n_rx = 4}, 1);
    const fading_matrix *matrix = fading_at(channel, 123);
    for (uint32_t pair = 0; pair < 16; pair++) {
        double complex sum = 0;
        for (uint32_t tx = 0; tx < 8; tx++) {
            sum += gain(matrix, 14, pair / 4, tx) * conj(gain(matrix, 0, pair % 4, tx));
        }
        ck_assert_double_lt(cabs(sum - (pair / 4 == pair % 4 ? 8 : 0)), 1e-5);
    }
    fading_destroy(channel);
}
END_TEST

START_TEST(the_gains_depend_only_on_the_seed_and_the_tti)
{
    const fading_antennas antennas = {.n_tx = 2, .n_rx = 2};
    fading *stepped = create(FADING_ETU, 70, 25, antennas, 9);
    fading *jumped = create(FADING_ETU, 70, 25, antennas, 9);
    fading *other = create(FADING_ETU, 70, 25, antennas, 10);
    /* The first reading is of TTI -1, which an early CSI report refers to. */
    const double complex early = gain(fading_at(jumped, -1), 24, 1, 1);
    for (ltecsi_tti tti = 100; tti >= -1; tti--) {
        fading_at(stepped, tti);
    }
    ck_assert(early != 0 && early == gain(fading_at(stepped, -1), 24, 1, 1));
    ck_assert(early != gain(fading_at(other, -1), 24, 1, 1));
    fading_destroy(stepped);
    fading_destroy(jumped);
    fading_destroy(other);
}
END_TEST

START_TEST(antennas_that_make_no_array_are_refused)
{
    static const fading_antennas bad[] = {
        {.n_tx = 0, .n_rx = 1},
        {.n_tx = 33, .n_rx = 1},
        {.n_tx = 2, .n_rx = 9},
        {.n_tx = 8, .n_rx = 2, .rows = 3},
        {.n_tx = 2, .n_rx = 2, .alpha = 1.5},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_ptr_null(fading_create(&(fading_config){.n_prbs = 6, .antennas = bad[i]}));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_rms_delay_spread_is_that_of_the_standard, FADING_EPA,
                        FADING_ETU + 1);
    tcase_add_loop_test(tests, one_realisation_has_the_autocorrelation_j0, 0, 2);
    tcase_add_loop_test(tests, the_power_is_exponential_with_a_mean_of_1, FADING_EPA,
                        FADING_ETU + 1);
    tcase_add_test(tests, a_line_of_antennas_correlates_as_the_kronecker_model_says);
    tcase_add_test(tests, polarisations_correlate_with_opposite_signs_at_the_two_ue_antennas);
    tcase_add_test(tests, a_panel_numbers_its_rows_first);
    tcase_add_test(tests, a_long_array_keeps_its_power_and_its_correlation);
    tcase_add_test(tests, a_ue_at_30_degrees_sees_a_quarter_turn_between_antennas);
    tcase_add_test(tests, the_static_channel_has_orthogonal_rows_of_unit_gains);
    tcase_add_test(tests, the_gains_depend_only_on_the_seed_and_the_tti);
    tcase_add_test(tests, antennas_that_make_no_array_are_refused);
}
