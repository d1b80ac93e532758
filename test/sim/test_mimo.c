/* The receiver against closed forms, on channels that the test writes. */
#include "sim/radio/mimo.h"
#include "support/suite.h"

#include <complex.h>
#include <math.h>

enum {
    PRBS = 8
};

static complex_lanes gains[PRBS / LANES * FADING_MAX_RX * FADING_MAX_TX];

/* A flat channel from rows [rx][tx]. */
static fading_matrix flat(uint8_t n_rx, uint8_t n_tx, const double complex *h)
{
    for (int i = 0; i < PRBS / LANES * n_rx * n_tx; i++) {
        const double complex value = h[i % (n_rx * n_tx)];
        gains[i] = (complex_lanes){lanes_of((float)creal(value)), lanes_of((float)cimag(value))};
    }
    return (fading_matrix){n_tx, n_rx, PRBS, gains};
}

/* Each layer on a port of its own, from `first_port` on, with a total power of 1. */
static ltecsi_precoder selection(uint8_t ports, uint8_t first_port, uint8_t rank)
{
    ltecsi_precoder precoder = {.ports = ports, .rank = rank};
    for (int layer = 0; layer < rank; layer++) {
        precoder.weights[layer][first_port + layer].re = sqrtf(1.0F / (float)rank);
    }
    return precoder;
}

static mimo_sinrs receive(const fading_matrix *matrix, mimo_signal signal)
{
    mimo_sinrs sinrs;
    mimo_receive(matrix, &signal, 0, PRBS, &sinrs);
    return sinrs;
}

#define CHECK_CLOSE(value, expected) ck_assert_double_eq_tol(value, expected, 1e-3 * (expected))

START_TEST(one_port_gives_maximum_ratio_combining)
{
    const fading_matrix matrix = flat(2, 1, (double complex[]){1 + I, 0.5});
    CHECK_CLOSE(receive(&matrix, (mimo_signal){.ports = 1, .snr = 10}).sinr[0][7], 22.5);
}
END_TEST

START_TEST(transmit_diversity_adds_the_powers_of_a_pair_of_ports)
{
    fading_matrix matrix = flat(1, 2, (double complex[]){1, 2 * I});
    CHECK_CLOSE(receive(&matrix, (mimo_signal){.ports = 2, .snr = 10}).sinr[0][0], 25);

    matrix = flat(1, 4, (double complex[]){1, 2, 3, 4});
    const mimo_sinrs four = receive(&matrix, (mimo_signal){.ports = 4, .snr = 2});
    ck_assert(four.rank == 2 && four.layers_mixed);
    CHECK_CLOSE(four.sinr[0][0], 1 + 9);
    CHECK_CLOSE(four.sinr[1][0], 4 + 16);
    /* Two CRS ports on these four antennas are the first of each half. */
    CHECK_CLOSE(receive(&matrix, (mimo_signal){.ports = 2, .snr = 2}).sinr[0][0], 1 + 9);
}
END_TEST

START_TEST(a_matched_beam_gains_the_number_of_ports_and_its_opposite_is_a_null)
{
    const fading_matrix matrix = flat(1, 2, (double complex[]){1, -I});
    const float half = sqrtf(0.5F);
    ltecsi_precoder beam = {.ports = 2, .rank = 1, .weights = {{{half, 0}, {0, half}}}};
    const mimo_signal signal = {.scheme = MIMO_PRECODED, .precoder = &beam, .snr = 10};
    CHECK_CLOSE(receive(&matrix, signal).sinr[0][0], 20);
    beam.weights[0][1].im = -half;
    ck_assert_double_lt(receive(&matrix, signal).sinr[0][0], 1e-6);
}
END_TEST

/* With unit columns that all correlate by c, I + p G'G = (1 + p (1 - c)) I + p c 11', whose inverse
 * the Sherman-Morrison formula gives. */
START_TEST(layers_that_overlap_equally_follow_the_closed_form)
{
    const int rank = _i;
    const double c = 0.4, p = 20;
    const double own = sqrt(1 - c), common = (sqrt(1 - c + rank * c) - own) / rank;
    double complex h[64];
    for (int i = 0; i < rank * rank; i++) {
        const int rx = i / rank, tx = i % rank;
        h[i] = (common + (rx == tx ? own : 0)) * cexp(I * (0.7 * rx + 1.9 * tx));
    }
    const fading_matrix matrix = flat(rank, rank, h);
    const ltecsi_precoder precoder = selection(rank, 0, rank);
    const mimo_sinrs sinrs = receive(
        &matrix,
        (mimo_signal){.scheme = MIMO_PRECODED, .precoder = &precoder, .snr = (float)(p * rank)});
    const double a = 1 + p * (1 - c);
    const double error = 1 / a - p * c / (a * (a + rank * p * c));
    ck_assert_int_eq(sinrs.rank, rank);
    for (int layer = 0; layer < rank; layer++) {
        CHECK_CLOSE(sinrs.sinr[layer][5], 1 / error - 1);
    }
}
END_TEST

START_TEST(cdd_shares_a_strong_and_a_weak_port_between_the_layers)
{
    const fading_matrix matrix = flat(2, 2, (double complex[]){2, 0, 0, 1});
    const mimo_sinrs sinrs =
        receive(&matrix, (mimo_signal){.scheme = MIMO_CDD, .ports = 2, .rank = 2, .snr = 20});
    const double error = (1.0 / (1 + 40) + 1.0 / (1 + 10)) / 2;
    ck_assert(sinrs.layers_mixed);
    CHECK_CLOSE(sinrs.sinr[0][0], 1 / error - 1);
    CHECK_CLOSE(sinrs.sinr[1][0], 1 / error - 1);
}
END_TEST

START_TEST(cdd_on_four_ports_is_unitary)
{
    const fading_matrix matrix =
        flat(4, 4, (double complex[16]){[0] = 1, [5] = I, [10] = 1, [15] = -1});
    const mimo_sinrs sinrs =
        receive(&matrix, (mimo_signal){.scheme = MIMO_CDD, .ports = 4, .rank = _i, .snr = 12});
    for (int i = 0; i < _i * PRBS; i++) {
        CHECK_CLOSE(sinrs.sinr[i / PRBS][i % PRBS], 12.0 / _i);
    }
}
END_TEST

START_TEST(another_ues_layer_leaks_in_or_is_suppressed)
{
    const fading_matrix matrix = flat(2, 2, (double complex[]){1, 0.6 * I, 0, 0.8});
    const ltecsi_precoder own = selection(2, 0, 1), other = selection(2, 1, 1);
    mimo_signal signal = {.scheme = MIMO_PRECODED,
                          .precoder = &own,
                          .snr = 10,
                          .interferer = &other,
                          .interferer_snr = 5};
    CHECK_CLOSE(receive(&matrix, signal).sinr[0][0], 10 / (1 + 5 * 0.36));
    signal.suppresses_interferer = true;
    CHECK_CLOSE(receive(&matrix, signal).sinr[0][0], 10 * (1 - 5 * 0.36 / (1 + 5)));
}
END_TEST

START_TEST(other_prbs_are_left_alone)
{
    const fading_matrix matrix = flat(1, 1, (double complex[]){1});
    mimo_sinrs sinrs = receive(&matrix, (mimo_signal){.ports = 1, .snr = 1});
    mimo_receive(&matrix, &(mimo_signal){.ports = 1, .snr = 2}, 3, 3, &sinrs);
    for (int prb = 0; prb < PRBS; prb++) {
        CHECK_CLOSE(sinrs.sinr[0][prb], prb >= 3 && prb < 6 ? 2 : 1);
    }
}
END_TEST

START_TEST(a_codeword_takes_the_information_of_its_own_layers)
{
    /* At rank 3 the second codeword has layers 1 and 2. */
    mimo_sinrs sinrs = {.rank = 3, .sinr = {{1e6F, 1e6F}, {0, 0}, {1e6F, 0}}};
    CHECK_CLOSE(mimo_information(&sinrs, mimo_codeword_layers(3, 2, 0), 4, 0, 2), 8);
    CHECK_CLOSE(mimo_information(&sinrs, mimo_codeword_layers(3, 2, 1), 4, 0, 2), 2);
    sinrs.layers_mixed = true;
    CHECK_CLOSE(mimo_information(&sinrs, mimo_codeword_layers(3, 2, 0), 4, 0, 2), 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_port_gives_maximum_ratio_combining);
    tcase_add_test(tests, transmit_diversity_adds_the_powers_of_a_pair_of_ports);
    tcase_add_test(tests, a_matched_beam_gains_the_number_of_ports_and_its_opposite_is_a_null);
    tcase_add_loop_test(tests, layers_that_overlap_equally_follow_the_closed_form, 1, 9);
    tcase_add_test(tests, cdd_shares_a_strong_and_a_weak_port_between_the_layers);
    tcase_add_loop_test(tests, cdd_on_four_ports_is_unitary, 2, 5);
    tcase_add_test(tests, another_ues_layer_leaks_in_or_is_suppressed);
    tcase_add_test(tests, other_prbs_are_left_alone);
    tcase_add_test(tests, a_codeword_takes_the_information_of_its_own_layers);
}
