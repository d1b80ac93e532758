/* The confidence intervals of ltecsi compare. */
#include "cli/compare/estimate.h"
#include "support/suite.h"

#include <math.h>

static const double pi = 3.14159265358979323846;

/* The hours of sleep that ten patients gained from one drug over another: Student's own example. */
START_TEST(the_sleep_data_give_the_textbook_interval)
{
    static const double gained[] = {1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4};
    const estimate sleep = estimate_mean(gained, COUNT_OF(gained));
    ck_assert_double_eq_tol(sleep.mean - sleep.margin, 0.7001, 1e-4);
    ck_assert_double_eq_tol(sleep.mean + sleep.margin, 2.4599, 1e-4);
}
END_TEST

/* The share of Student's distribution within `t` of 0, by the midpoint rule. */
static double share_within(double t, double degrees)
{
    enum {
        STEPS = 2000
    };
    double sum = 0.0;
    for (int i = 0; i < STEPS; i++) {
        const double x = (i + 0.5) * t / STEPS;
        sum += pow(1 + x * x / degrees, -(degrees + 1) / 2);
    }
    const double peak = exp(lgamma((degrees + 1) / 2) - lgamma(degrees / 2)) / sqrt(degrees * pi);
    return 2 * peak * sum * t / STEPS;
}

/* One 1 among n - 1 zeros has a standard error of 1 / n. */
START_TEST(the_interval_holds_95_percent_for_any_number_of_seeds)
{
    static const double values[1000] = {1.0};
    for (uint32_t n = 2; n <= COUNT_OF(values); n += n < 40 ? 1 : 96) {
        ck_assert_double_eq_tol(share_within(n * estimate_mean(values, n).margin, n - 1), 0.95,
                                5e-5);
    }
}
END_TEST

static double normal(uint64_t *state)
{
    const uint32_t steps = 1U << 30;
    const double radius = sqrt(-2 * log((random_below(state, steps) + 0.5) / steps));
    return radius * cos(2 * pi * random_below(state, steps) / steps);
}

/* Each seed moves both variants by 10%, and each alone by 1%. */
START_TEST(a_paired_change_is_covered_and_narrow)
{
    enum {
        ROUNDS = 4000,
        SEEDS = 5
    };
    uint64_t state = 1;
    double covered = 0, margins = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double values[SEEDS], baseline[SEEDS];
        for (int seed = 0; seed < SEEDS; seed++) {
            const double luck = 100 + 10 * normal(&state);
            baseline[seed] = luck + normal(&state);
            values[seed] = 1.2 * luck + normal(&state);
        }
        const estimate change = estimate_change(values, baseline, SEEDS);
        covered += fabs(change.mean - 0.2) <= change.margin;
        margins += change.margin;
    }
    ck_assert_double_eq_tol(covered / ROUNDS, 0.95, 0.012);
    ck_assert_double_lt(margins / ROUNDS, 0.025);
}
END_TEST

START_TEST(what_is_unknown_stays_unknown)
{
    const double some[] = {NAN, 4, 6}, others[] = {9, 2, NAN}, zeros[] = {0, 0, 0};
    ck_assert_double_nan(estimate_mean(some, 1).mean);
    ck_assert_double_nan(estimate_mean(some, 2).margin);
    ck_assert_double_eq(estimate_mean(some, 3).mean, 5);
    ck_assert_double_eq(estimate_change(some, others, 3).mean, 1);
    ck_assert_double_nan(estimate_change(some, zeros, 3).mean);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_sleep_data_give_the_textbook_interval);
    tcase_add_test(tests, the_interval_holds_95_percent_for_any_number_of_seeds);
    tcase_add_test(tests, a_paired_change_is_covered_and_narrow);
    tcase_add_test(tests, what_is_unknown_stays_unknown);
}
