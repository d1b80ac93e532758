/* Reports without a CRC, under every built-in adapter. */
#include "sched/rig.h"

enum {
    RNTI = AIR_RNTI,
    PERIOD = 40
};

static const ltecsi_adapter adapters[] = {LTECSI_ADAPTER_TRACKER, LTECSI_ADAPTER_OUTER_LOOP,
                                          LTECSI_ADAPTER_CQI_TABLE};

static ltecsi_link_state link_of(const rig *host)
{
    ltecsi_link_state state;
    ck_ok(ltecsi_link_get_state(host->enb, RNTI, 0, host->tti, &state));
    return state;
}

/* Returns whether the link has taken the CQI. */
static bool send_cqi(rig *host, int cqi)
{
    ltecsi_report report = rig_wideband(cqi);
    report.type = LTECSI_TYPE_4;
    rig_submit(host, RNTI, report);
    ck_assert_int_eq(air_state(host->enb, LTECSI_VIEW_USABLE).cqi[0], cqi);
    return link_of(host).csi_received == host->tti;
}

static void send_rank(rig *host, int rank)
{
    rig_submit(host, RNTI,
               (ltecsi_report){.type = LTECSI_TYPE_3, .fields = LTECSI_FIELD_RI, .rank = rank});
    rig_step(host);
}

/* Returns the subframes that had a grant. */
static int run_period(rig *host)
{
    int served = 0;
    for (int ms = 0; ms < PERIOD; ms++) {
        served += rig_step(host)->n_grants != 0;
    }
    return served;
}

static rig *steady_host(int adapter, int transmission_mode, int cqi, int reports)
{
    rig *host = rig_start(air_fdd(25, 2), (ltecsi_sched_options){0});
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.adapter = adapters[adapter]},
                                NULL));
    rig_add(host, rig_ue(RNTI, transmission_mode), -1, LTECSI_FULL_BUFFER);
    while (reports-- > 0) {
        ck_assert(send_cqi(host, cqi));
        run_period(host);
    }
    return host;
}

START_TEST(a_lone_cqi_0_amid_acks_does_not_stop_the_data)
{
    for (int cqi = 1; cqi <= 15; cqi += 7) {
        rig *host = steady_host(_i, 2, cqi, 1);
        ck_assert(!send_cqi(host, 0));
        ck_assert_int_eq(run_period(host), PERIOD);
        ck_assert(send_cqi(host, cqi));
    }
}
END_TEST

START_TEST(a_true_outage_stops_the_data_soon)
{
    rig_answer *const outages[] = {rig_all_nack, rig_silence};
    for (size_t i = 0; i < COUNT_OF(outages); i++) {
        rig *host = steady_host(_i, 2, 12, 8);
        host->answer = outages[i];
        send_cqi(host, 0);
        rig_run(host, 12);
        ck_assert(link_of(host).out_of_range);
        const uint64_t bytes = host->new_bytes[RNTI];
        run_period(host);
        ck_assert_uint_eq(host->new_bytes[RNTI], bytes);
        ck_assert(send_cqi(host, 12));
    }
}
END_TEST

START_TEST(wild_cqis_are_set_aside_however_often_they_come)
{
    rig *host = steady_host(_i, 2, 7, 8);
    static const int wild[] = {15, 3, 11, 1, 15, 3};
    for (size_t i = 0; i < COUNT_OF(wild); i++) {
        const float before = link_of(host).bits_per_re;
        ck_assert(!send_cqi(host, wild[i]));
        ck_assert_float_eq(link_of(host).bits_per_re, before);
        for (int report = 0; report < 2; report++) {
            run_period(host);
            ck_assert(send_cqi(host, 7));
        }
        run_period(host);
    }
}
END_TEST

START_TEST(a_step_is_followed_from_its_second_report_and_the_next_from_its_first)
{
    rig *host = steady_host(_i, 2, 5, 8);
    ck_assert(!send_cqi(host, 13));
    run_period(host);
    ck_assert(send_cqi(host, 13));
    run_period(host);
    ck_assert(send_cqi(host, 5));
}
END_TEST

START_TEST(a_fall_is_followed_as_soon_as_blocks_fail)
{
    rig *host = steady_host(_i, 2, 13, 8);
    const ltecsi_tti fell = host->tti;
    ck_assert(!send_cqi(host, 5));
    host->answer = rig_all_nack;
    rig_run(host, 4);
    ck_assert_int_eq(link_of(host).csi_received, fell);
}
END_TEST

START_TEST(an_aperiodic_report_is_believed_at_once)
{
    rig *host = steady_host(_i, 2, 13, 8);
    ck_assert(!send_cqi(host, 2));
    rig_step(host);
    rig_submit(host, RNTI, rig_wideband(0));
    ck_assert(link_of(host).out_of_range);
}
END_TEST

START_TEST(a_new_rank_needs_a_cqi_that_fits_it_or_a_second_ri)
{
    rig *host = steady_host(_i, 3, 10, 20);
    send_rank(host, 2);
    for (int report = 0; report < 3; report++) {
        ck_assert(!send_cqi(host, 10));
        run_period(host);
        ck_assert_int_eq(link_of(host).layers, 1);
    }
    send_rank(host, 2);
    ck_assert(send_cqi(host, 10));

    host = steady_host(_i, 3, 10, 20);
    send_rank(host, 2);
    ck_assert(send_cqi(host, 8));
}
END_TEST

/* With two ports, a type 2 report has 6 bits at rank 1 and 8 at rank 2. */
START_TEST(a_wrong_ri_costs_one_cqi_and_not_all_until_the_next)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 484); /* CQI every 10 ms; RI every 80, 1 ms before */
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 79, "0");
    air_pucch(enb, 80, "1010 00");
    air_pucch(enb, 159, "1");
    ck_assert_int_eq(air_try_pucch(enb, 160, "1010 00"), LTECSI_ERR_BAD_LENGTH);
    air_miss(enb, 160);
    air_pucch(enb, 170, "1001 00");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.cqi[0] == 9);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    const int all = COUNT_OF(adapters);
    tcase_add_loop_test(tests, a_lone_cqi_0_amid_acks_does_not_stop_the_data, 0, all);
    tcase_add_loop_test(tests, a_true_outage_stops_the_data_soon, 0, all);
    tcase_add_loop_test(tests, wild_cqis_are_set_aside_however_often_they_come, 0, all);
    tcase_add_loop_test(
        tests, a_step_is_followed_from_its_second_report_and_the_next_from_its_first, 0, all);
    tcase_add_loop_test(tests, a_fall_is_followed_as_soon_as_blocks_fail, 0, all);
    tcase_add_loop_test(tests, an_aperiodic_report_is_believed_at_once, 0, all);
    tcase_add_loop_test(tests, a_new_rank_needs_a_cqi_that_fits_it_or_a_second_ri, 0, all);
    tcase_add_test(tests, a_wrong_ri_costs_one_cqi_and_not_all_until_the_next);
}
