/* The simulator's channel models against the tables of TS 36.101 Annex B. */
#include "sim/propagation.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <complex.h>
#include <math.h>

enum {
    PRBS = 100
};

/* The correlation between PRBs, by their distance, that the table's taps give. */
static void tabled_correlation(const char *model, double complex lags[PRBS])
{
    double total = 0;
    tsv *table = tsv_open("tables/channel-models.tsv");
    while (tsv_next(table)) {
        if (!tsv_is(table, "kind", "tap") || !tsv_is(table, "model", model)) {
            continue;
        }
        const double power = pow(10, tsv_double(table, "power_db") / 10);
        const double turns_per_prb = tsv_double(table, "delay_ns") * 180e-6;
        for (int lag = 0; lag < PRBS; lag++) {
            lags[lag] += power * cexp(-2 * acos(-1) * I * turns_per_prb * lag);
        }
        total += power;
    }
    tsv_close(table);
    for (int lag = 0; lag < PRBS; lag++) {
        lags[lag] /= total;
    }
}

static double complex gain(const fading_matrix *matrix, uint32_t prb, uint32_t tx)
{
    const complex_lanes four = fading_port_gain(matrix, prb / LANES, 0, tx, matrix->n_tx);
    return four.re[prb % LANES] + I * four.im[prb % LANES];
}

START_TEST(the_correlation_across_the_band_is_that_of_the_tabled_taps)
{
    enum {
        TTIS = 8000,
        PORTS = 16
    };
    static const char *const names[] = {
        [FADING_EPA] = "EPA", [FADING_EVA] = "EVA", [FADING_ETU] = "ETU"};
    double complex expected[PRBS] = {0}, measured[PRBS] = {0};
    tabled_correlation(names[_i], expected);
    fading *channel =
        fading_create(&(fading_config){_i, 400, PRBS, {.n_tx = PORTS, .n_rx = 1}, .seed = 1});
    for (uint32_t i = 0; i < TTIS * PORTS; i++) {
        const fading_matrix *matrix = fading_at(channel, 13 * (i / PORTS));
        const double complex first = conj(gain(matrix, 0, i % PORTS)) / (TTIS * PORTS);
        for (uint32_t lag = 0; lag < PRBS; lag++) {
            measured[lag] += gain(matrix, lag, i % PORTS) * first;
        }
    }
    fading_destroy(channel);
    for (int lag = 0; lag < PRBS; lag++) {
        ck_assert_double_lt(cabs(measured[lag] - expected[lag]), 0.012);
    }
}
END_TEST

static sim_correlation level_of(const tsv *table)
{
    static const char *const line[] = {"low", "medium", "medium-a", "medium-b", "high"};
    if (!tsv_is(table, "kind", "ula")) {
        return tsv_is(table, "model", "high") ? SIM_CORRELATION_XPOL_HIGH
                                              : SIM_CORRELATION_XPOL_MEDIUM;
    }
    for (size_t i = 0; i < COUNT_OF(line); i++) {
        if (tsv_is(table, "model", line[i])) {
            return (sim_correlation)i;
        }
    }
    ck_abort_msg("line %d: unknown level", tsv_line(table));
}

START_TEST(the_correlation_levels_are_the_tabled_ones)
{
    int levels = 0;
    tsv *table = tsv_open("tables/channel-models.tsv");
    while (tsv_next(table)) {
        if (!tsv_has(table, "alpha")) {
            continue;
        }
        const fading_antennas ours =
            propagation_antennas(&(sim_channel){.correlation = level_of(table)}, 8, 2);
        ck_assert(ours.alpha == tsv_double(table, "alpha"));
        ck_assert(ours.beta == tsv_double(table, "beta"));
        ck_assert(ours.cross_polarised == tsv_has(table, "gamma"));
        ck_assert(!tsv_has(table, "gamma") || ours.gamma == tsv_double(table, "gamma"));
        ck_assert(!tsv_has(table, "alpha2") || ours.alpha2 == tsv_double(table, "alpha2"));
        levels++;
    }
    tsv_close(table);
    ck_assert_int_eq(levels, 9);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_correlation_across_the_band_is_that_of_the_tabled_taps,
                        FADING_EPA, FADING_ETU + 1);
    tcase_add_test(tests, the_correlation_levels_are_the_tabled_ones);
}
