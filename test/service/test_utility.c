/*
 * The policy decides: on the same reports, the scheduler reaches 99% of the reference's utility.
 *
 * Utility is taken over the whole run, and is a rate, so that 99% of it means 99% of the bits. For
 * proportional fair it is the mean of the UEs' throughputs that the exponent calls for: geometric
 * for 1, harmonic for 2. A weighted sum in each subframe would not do, because each scheduler's
 * weights follow its own past, and a UE that is never served would go unnoticed.
 *
 * With SERVICE_FIGURES in the environment, each case prints its ratio.
 */
#include "service/reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    CHANNELS = CROWD_SELECTIVE + 1,
    WINDOW_MS = 1000,
    SHORTEST_RUN = 3000,
    TURNS = 6 /* of round robin, in a run */
};

static const uint32_t sizes[] = {1, 7, 70, 300, 1100};

/* From 1 to 8, with no relation to the channel; one UE in 101 or so has eight times as much. */
static float price_of(uint16_t rnti)
{
    return (float)((1 + rnti % 8) * (rnti % 101 == 0 ? 8 : 1));
}

static void weigh_by_price(void *context, const ltecsi_contenders *ues, float *weights)
{
    (void)context;
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = price_of(ues->rnti[i]);
    }
}

/* Proportional fair in which each UE counts as often as its price. */
static void weigh_by_price_and_average(void *context, const ltecsi_contenders *ues, float *weights)
{
    (void)context;
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = price_of(ues->rnti[i]) / (ues->average_bits[i] + 1e-3F);
    }
}

/* The mean of what the UEs had that a policy with this fairness exponent makes greatest. */
static double utility_of(const crowd *host, double exponent, ltecsi_policy policy)
{
    double sum = 0;
    double count = 0;
    for (const crowd_ue *ue = host->ues; ue < host->ues + host->n_ues; ue++) {
        const double times = policy == LTECSI_POLICY_CUSTOM ? price_of(ue->is.rnti) : 1;
        const double had =
            (double)(policy == LTECSI_POLICY_ROUND_ROBIN ? ue->had.prbs : ue->had.bytes);
        sum += times * (exponent == 1 ? log(had) : pow(had, 1 - exponent));
        count += times;
    }
    return exponent == 1 ? exp(sum / count) : pow(sum / count, 1 / (1 - exponent));
}

/* One UE in 50 is strong, so that a scheduler must find the few that are worth most. */
static crowd *open_cell(ltecsi_sched_options options, uint32_t n_ues, crowd_channel channel)
{
    crowd *host = crowd_open(50, options);
    host->subframe.cfi = 2;
    for (uint32_t i = 0; i < n_ues; i++) {
        const uint8_t cqi = i % 50 == 3 ? 13 : 4 + i * 5 % 7;
        crowd_add(host, (crowd_traits){.cqi = cqi, .channel = channel, .downloads = true});
    }
    return host;
}

static void compare(int index, ltecsi_sched_options options, double exponent)
{
    static const char *const channels[] = {"steady", "fading", "selective"};
    const uint32_t n_ues = sizes[index / CHANNELS];
    const bool priced = options.policy == LTECSI_POLICY_CUSTOM;
    const uint32_t warm_up = exponent == 0 ? 0 : WINDOW_MS + n_ues;
    /* Without fairness there is no average to settle and no turn to wait for. */
    const uint32_t fair_ttis = SHORTEST_RUN + TURNS * n_ues * (priced ? 2 : 1);
    const uint32_t ttis = exponent == 0 ? 400 : fair_ttis;
    options.host_pdcch = true;
    options.window_ms = WINDOW_MS;

    crowd *plain = open_cell(options, n_ues, index % CHANNELS);
    reference_run(plain, &options, warm_up, warm_up + ttis);
    crowd *real = open_cell(options, n_ues, index % CHANNELS);
    crowd_run(real, warm_up);
    crowd_clear_tallies(real);
    crowd_run(real, ttis);

    const double wanted = utility_of(plain, exponent, options.policy);
    const double percent = 100 * utility_of(real, exponent, options.policy) / wanted;
    char text[100];
    (void)snprintf(text, sizeof text, "%s, exponent %g, %u %s UEs: %.1f%% of the reference",
                   ltecsi_policy_name(options.policy), exponent, n_ues, channels[index % CHANNELS],
                   percent);
    if (getenv("SERVICE_FIGURES")) {
        puts(text);
        (void)fflush(stdout);
    }
    ck_assert_double_gt(wanted, 0);
    ck_assert_msg(percent >= 99, "%s", text);
    crowd_discard(plain);
    crowd_close(real);
}

START_TEST(proportional_fair)
{
    compare(_i, (ltecsi_sched_options){.fairness = 1}, 1);
}
END_TEST

START_TEST(proportional_fair_with_a_high_exponent)
{
    compare(_i, (ltecsi_sched_options){.fairness = 2}, 2);
}
END_TEST

START_TEST(proportional_fair_with_a_low_exponent)
{
    compare(_i, (ltecsi_sched_options){.fairness = 0.5F}, 0.5);
}
END_TEST

START_TEST(max_throughput)
{
    compare(_i, (ltecsi_sched_options){.policy = LTECSI_POLICY_MAX_THROUGHPUT}, 0);
}
END_TEST

/* Round robin shares PRBs, not bits: what a turn carries is luck, which moves the mean by 1%. */
START_TEST(round_robin)
{
    compare(_i, (ltecsi_sched_options){.policy = LTECSI_POLICY_ROUND_ROBIN}, 1);
}
END_TEST

START_TEST(custom_fixed_weights)
{
    compare(_i, (ltecsi_sched_options){.policy = LTECSI_POLICY_CUSTOM, .weigh = weigh_by_price}, 0);
}
END_TEST

START_TEST(custom_weights_from_the_average)
{
    const ltecsi_sched_options options = {.policy = LTECSI_POLICY_CUSTOM,
                                          .weigh = weigh_by_price_and_average};
    compare(_i, options, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    const int all = CHANNELS * COUNT_OF(sizes);
    const int up_to_300 = all - CHANNELS;
    tcase_add_loop_test(tests, proportional_fair, 0, all);
    tcase_add_loop_test(tests, proportional_fair_with_a_high_exponent, CHANNELS, up_to_300);
    tcase_add_loop_test(tests, proportional_fair_with_a_low_exponent, CHANNELS, up_to_300);
    tcase_add_loop_test(tests, max_throughput, 0, all);
    tcase_add_loop_test(tests, round_robin, 0, all);
    tcase_add_loop_test(tests, custom_fixed_weights, 0, all);
    tcase_add_loop_test(tests, custom_weights_from_the_average, CHANNELS, up_to_300);
}
