#include "sim/traffic.h"
#include "support/suite.h"

#include <math.h>

static traffic bearer;

static void start(sim_traffic_model model, double rate_kbps, uint32_t packet_bytes)
{
    const sim_flow flow = {model, rate_kbps, packet_bytes, .qos = {.delay_budget_ms = 10}};
    traffic_init(&bearer, &flow, 1);
}

static void arrive_until(ltecsi_tti end)
{
    for (ltecsi_tti tti = 0; tti < end; tti++) {
        ck_assert(traffic_arrive(&bearer, tti));
    }
}

START_TEST(a_constant_rate_is_exact)
{
    start(SIM_CONSTANT_RATE, 3000, 125);
    arrive_until(1000);
    ltecsi_tti oldest;
    ck_assert_uint_eq(traffic_waiting(&bearer, &oldest), 3000 * 125);
    ck_assert_int_eq(oldest, 0);
    traffic_take(&bearer, 7 * 3 * 125 + 1);
    traffic_waiting(&bearer, &oldest);
    ck_assert_int_eq(oldest, 7);
    traffic_release(&bearer);
}
END_TEST

START_TEST(bursts_are_a_poisson_process)
{
    start(SIM_BURSTS, 400, 100);
    int empty = 0;
    for (ltecsi_tti tti = 0; tti < 20000; tti++) {
        empty += !traffic_is_due(&bearer, tti);
        traffic_arrive(&bearer, tti);
    }
    ck_assert_double_eq_tol(bearer.counters.offered_bytes * 8 / 20000.0, 400, 12);
    ck_assert_double_eq_tol(empty / 20000.0, exp(-0.5), 0.01);
    traffic_release(&bearer);
}
END_TEST

START_TEST(a_packet_is_delivered_with_its_last_part_in_whatever_order)
{
    start(SIM_CONSTANT_RATE, 800, 100); /* one packet in each of TTIs 0 to 3 */
    arrive_until(4);
    const traffic_range first = traffic_take(&bearer, 150), second = traffic_take(&bearer, 100),
                        third = traffic_take(&bearer, 1000);
    ck_assert_uint_eq(third.bytes, 150);

    traffic_settle(&bearer, second, true, 4);
    ck_assert_uint_eq(bearer.counters.delivered_packets, 0);
    traffic_settle(&bearer, first, true, 10); /* packet 0 after 11 ms, and packet 1 after 10 */
    traffic_settle(&bearer, third, false, 30);

    ck_assert_uint_eq(bearer.counters.delivered_bytes, 250);
    ck_assert_uint_eq(bearer.counters.lost_packets, 2);
    ck_assert_double_eq(traffic_delay_quantile(&bearer.counters, 0.5), 10);
    ck_assert_double_eq(traffic_delay_quantile(&bearer.counters, 1), 11);
    ck_assert_double_eq(traffic_missed_share(&bearer, 30), 0.75);
    traffic_release(&bearer);
}
END_TEST

START_TEST(packets_of_a_starved_bearer_count_as_late)
{
    start(SIM_CONSTANT_RATE, 800, 100);
    arrive_until(5);
    ck_assert_double_nan(traffic_missed_share(&bearer, 5));
    ck_assert_double_nan(traffic_delay_quantile(&bearer.counters, 0.95));
    ck_assert_double_eq(traffic_missed_share(&bearer, 50), 1);
    traffic_release(&bearer);
}
END_TEST

START_TEST(a_queue_that_overflows_loses_packets)
{
    start(SIM_CONSTANT_RATE, 8000, 1);
    arrive_until(100);
    ltecsi_tti oldest;
    ck_assert_uint_eq(traffic_waiting(&bearer, &oldest), TRAFFIC_MAX_PACKETS);
    ck_assert_uint_eq(bearer.counters.lost_packets,
                      bearer.counters.offered_bytes - TRAFFIC_MAX_PACKETS);
    traffic_release(&bearer);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_constant_rate_is_exact);
    tcase_add_test(tests, bursts_are_a_poisson_process);
    tcase_add_test(tests, a_packet_is_delivered_with_its_last_part_in_whatever_order);
    tcase_add_test(tests, packets_of_a_starved_bearer_count_as_late);
    tcase_add_test(tests, a_queue_that_overflows_loses_packets);
}
