/* The filter bank on signals whose statistics are known. */
#include "link/kernels.h"
#include "sim/random.h"
#include "support/suite.h"

#include <math.h>

static const bank_kernels *kernels(void)
{
    return &SIMD_SELECT(link_kernels, simd_resolve(LTECSI_SIMD_BEST))->bank;
}

static double cqi_prediction(const filter_bank *bank, ltecsi_tti tti)
{
    const bank_prediction ahead = kernels()->predict(bank, tti);
    return ahead.sinr_db - ahead.bias_db;
}

START_TEST(a_chance_is_close_to_the_normal_distribution)
{
    for (int tenths = -40; tenths <= 40; tenths++) {
        const double deviations = tenths / 10.0;
        ck_assert_double_eq_tol(bank_chance(deviations), erfc(-deviations / sqrt(2)) / 2, 0.011);
    }
}
END_TEST

static const double deviations_db[] = {1.5, 3, 5};

/* The last CQI would miss by the root of 2 deviations; nothing can do better than 1. */
START_TEST(of_white_fading_it_learns_the_mean_and_the_depth)
{
    const double variance = deviations_db[_i] * deviations_db[_i];
    uint64_t random = 5;
    filter_bank bank;
    kernels()->start(&bank, &bank_first_prior, 0, 0);
    double error = 0;
    double depth = 0;
    for (int report = -1000; report < 2000; report++) {
        const ltecsi_tti tti = 10 * (report + 1000);
        const float sinr_db = (float)(10 + deviations_db[_i] * random_normal(&random));
        error += (report >= 0) * pow(cqi_prediction(&bank, tti) - sinr_db, 2) / 2000;
        depth += (double)(report >= 0) * kernels()->predict(&bank, tti).fade_variance / 2000;
        kernels()->observe_cqi(&bank, tti, sinr_db, 1, 0);
    }
    ck_assert_double_lt(error, 1.12 * variance);
    ck_assert_double_eq_tol(depth, variance, 0.35 * variance);
}
END_TEST

static const int spells_ms[] = {3, 30, 300};

/* The chain is on half the time, so 8 ms after a CQI that shows it on, it is still on with
 * probability (1 + (1 - 2 / spell)^8) / 2. */
START_TEST(of_an_interferer_it_learns_the_depth_and_how_long_it_lasts)
{
    uint64_t random = 7;
    filter_bank bank;
    kernels()->start(&bank, &bank_first_prior, 15, 0);
    bool on = false;
    double still_on = 0;
    double reports = 0;
    for (ltecsi_tti tti = 0; tti < 20000; tti++) {
        on ^= random_uniform(&random) * spells_ms[_i] < 1;
        if (tti % 5 == 0) {
            kernels()->observe_cqi(&bank, tti, (float)(15 - 10 * on + 0.7 * random_normal(&random)),
                                   1, 0);
            reports += on;
            still_on += on ? kernels()->predict(&bank, tti + 8).interference : 0;
        }
    }
    ck_assert_float_eq_tol(bank.interferer.depth_db, 10, 0.7);
    ck_assert_double_eq_tol(still_on / reports, (1 + pow(1 - 2.0 / spells_ms[_i], 8)) / 2, 0.06);
}
END_TEST

START_TEST(an_interferer_that_stays_becomes_the_level)
{
    filter_bank bank;
    kernels()->start(&bank, &bank_first_prior, 15, 0);
    for (ltecsi_tti tti = 0; tti < 5000; tti += 10) {
        kernels()->observe_cqi(&bank, tti, tti < 2000 ? 15 : 7, 1, 0);
    }
    ck_assert_float_lt(kernels()->predict(&bank, 5000).interference, 0.02);
    ck_assert_double_eq_tol(cqi_prediction(&bank, 5000), 7, 0.3);
}
END_TEST

static float swing_db(ltecsi_tti tti)
{
    return 10 + 6 * sinf(2 * acosf(-1) * (float)tti / 200);
}

START_TEST(it_looks_ahead_in_slow_fading)
{
    filter_bank bank;
    kernels()->start(&bank, &bank_first_prior, 10, 0);
    double error = 0;
    double stale_error = 0;
    for (ltecsi_tti tti = 0; tti < 10000; tti += 5) {
        kernels()->observe_cqi(&bank, tti, swing_db(tti), 1, 0);
        error += pow(cqi_prediction(&bank, tti + 10) - swing_db(tti + 10), 2);
        stale_error += pow(swing_db(tti) - swing_db(tti + 10), 2);
    }
    ck_assert_double_lt(error, stale_error);
}
END_TEST

START_TEST(a_late_result_counts_for_less_and_leaves_the_clock)
{
    filter_bank prompt;
    kernels()->start(&prompt, &bank_first_prior, 10, 0);
    for (ltecsi_tti tti = 0; tti <= 2000; tti += 10) {
        /* Blocks just above and below the channel settle the bias, which no lateness blurs. */
        const bool ack = tti % 20 == 0;
        kernels()->observe_cqi(&prompt, tti, swing_db(tti), 1, 0);
        kernels()->observe_bound(
            &prompt, tti, &(bank_bound){swing_db(tti) + (ack ? -0.5F : 0.5F), 0.1F, 0, ack, true});
    }
    filter_bank late = prompt;
    const float before = kernels()->predict(&prompt, 2000).sinr_db;
    const bank_bound nack = {.threshold_db = before - 1, .noise = 0.1F, .with_bias = true};
    kernels()->observe_bound(&prompt, 2000, &nack);
    kernels()->observe_bound(&late, 1950, &nack);
    const float late_fall = before - kernels()->predict(&late, 2000).sinr_db;
    ck_assert_int_eq(late.now, 2000);
    ck_assert_float_gt(late_fall, 0);
    ck_assert_float_lt(late_fall, 0.8 * (before - kernels()->predict(&prompt, 2000).sinr_db));
}
END_TEST

START_TEST(one_time_from_the_far_future_does_not_stop_the_clock)
{
    filter_bank bank;
    kernels()->start(&bank, &bank_first_prior, 10, 0);
    kernels()->observe_cqi(&bank, INT64_MAX / 2, 10, 1, 0);
    kernels()->observe_cqi(&bank, 20, 3, 1, 0);
    ck_assert_int_eq(bank.now, 20);
    ck_assert_double_eq_tol(cqi_prediction(&bank, 20), 3, 0.5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_chance_is_close_to_the_normal_distribution);
    tcase_add_loop_test(tests, of_white_fading_it_learns_the_mean_and_the_depth, 0,
                        COUNT_OF(deviations_db));
    tcase_add_loop_test(tests, of_an_interferer_it_learns_the_depth_and_how_long_it_lasts, 0,
                        COUNT_OF(spells_ms));
    tcase_add_test(tests, an_interferer_that_stays_becomes_the_level);
    tcase_add_test(tests, it_looks_ahead_in_slow_fading);
    tcase_add_test(tests, a_late_result_counts_for_less_and_leaves_the_clock);
    tcase_add_test(tests, one_time_from_the_far_future_does_not_stop_the_clock);
}
