/* No RBG stays idle while a UE could use it. The service checker judges every run here too. */
#include "service/crowd.h"

static const crowd_traits downloader = {.cqi = 11, .downloads = true};

static ltecsi_sched_options policy_number(int number)
{
    return (ltecsi_sched_options){.policy = (ltecsi_policy)(number % LTECSI_POLICY_CUSTOM)};
}

typedef enum obstacle {
    ASLEEP,
    OUT_OF_RANGE,
    BARRED_EVERYWHERE,
    OBSTACLES
} obstacle;

START_TEST(ues_that_cannot_be_served_take_nothing_from_one_that_can)
{
    const uint32_t count = ((uint32_t[]){65, 130, 700, 4095})[_i / OBSTACLES];
    const obstacle kind = _i % OBSTACLES;
    crowd *host = crowd_open(50, policy_number(_i));
    const crowd_traits other = {.cqi = kind == OUT_OF_RANGE ? 0 : 15,
                                .downloads = true,
                                .barred_rbgs = kind == BARRED_EVERYWHERE ? 0x1ffff : 0};
    crowd_add_many(host, count / 2, other);
    const crowd_ue *awake = crowd_add(host, downloader);
    crowd_add_many(host, count - count / 2, other);
    for (const crowd_ue *ue = host->ues; kind == ASLEEP && ue < host->ues + host->n_ues; ue++) {
        if (ue != awake) {
            crowd_sleep(host, ue, 0, LTECSI_NEVER);
        }
    }
    crowd_run(host, 300);
    ck_assert_uint_eq(awake->had.prbs, 300 * 50);
    crowd_close(host);
}
END_TEST

/* Each of the crowd has a failed block when it falls asleep, so it waits to retransmit. */
START_TEST(sleepers_with_failed_blocks_do_not_delay_the_retransmissions_of_others)
{
    const uint32_t count = _i ? 1500 : 150;
    crowd *host = crowd_open(50, (ltecsi_sched_options){0});
    for (uint32_t i = 0; i < count; i++) {
        crowd_ue *ue = crowd_add(host, (crowd_traits){.cqi = 11, .loss_percent = 100});
        crowd_set_buffer(host, ue, CROWD_BEARER, 50);
        crowd_run(host, 1);
        crowd_sleep(host, ue, host->tti, LTECSI_NEVER);
    }
    const crowd_ue *awake =
        crowd_add(host, (crowd_traits){.cqi = 11, .downloads = true, .loss_percent = 30});
    crowd_run(host, 500);
    ck_assert_uint_eq(awake->had.grants, 500);
    crowd_close(host);
}
END_TEST

/* Of 40 subframes, a gap takes its own 6 and the 4 before, whose HARQ-ACK would fall in it. */
START_TEST(a_ue_has_the_cell_while_all_others_are_in_their_gap)
{
    crowd *host = crowd_open(25, policy_number(_i));
    crowd_add_many(host, _i % 2 ? 2000 : 200,
                   (crowd_traits){.cqi = 15, .downloads = true, .gaps = {40, 17}});
    const crowd_ue *gapless = crowd_add(host, downloader);
    crowd_run(host, 400);
    ck_assert_uint_ge(gapless->had.prbs, 10 * 10 * 25);
    ck_assert_uint_eq(crowd_total(host, host->ues, host->n_ues).prbs, 400 * 25);
    crowd_close(host);
}
END_TEST

START_TEST(a_group_gets_all_of_the_band_that_only_it_may_use)
{
    const uint32_t count = ((uint32_t[]){9, 14, 90, 600, 4000})[_i % 5];
    const uint32_t edge = 0x1f; /* 15 PRBs */
    crowd *host = crowd_open(50, policy_number(_i));
    crowd_add_many(host, count, (crowd_traits){.cqi = 13, .downloads = true, .barred_rbgs = edge});
    const crowd_ue *group = crowd_add_many(
        host, 3, (crowd_traits){.cqi = 8, .downloads = true, .barred_rbgs = 0x1ffff & ~edge});
    crowd_run(host, 400);
    ck_assert_uint_eq(crowd_total(host, group, 3).prbs, 400 * 15);
    ck_assert_uint_eq(crowd_total(host, host->ues, count).prbs, 400 * 35);
    crowd_close(host);
}
END_TEST

START_TEST(a_few_ues_get_all_of_an_scell_that_the_crowd_lacks)
{
    const ltecsi_cell_config cells[] = {{.n_prbs = 25, .crs_ports = 1},
                                        {.n_prbs = 50, .crs_ports = 1, .phys_cell_id = 1}};
    crowd *host = crowd_open_cells(cells, 2, policy_number(_i));
    crowd_add_many(host, _i % 2 ? 1500 : 100, downloader);
    crowd_add_many(host, 2, (crowd_traits){.cqi = 9, .downloads = true, .aggregated = true});
    crowd_run(host, 300);
    ck_assert_uint_eq(crowd_total(host, host->ues, host->n_ues).prbs, 300 * (25 + 50));
    crowd_close(host);
}
END_TEST

/* The common search space holds at most four DCIs, each for one or two RBGs of signalling. The
 * downloads' own search spaces are mostly free, so they can have the rest. */
START_TEST(the_rbgs_that_a_burst_of_reconfigurations_leaves_are_used)
{
    const uint32_t count = ((uint32_t[]){30, 120, 500, 3000})[_i % 4];
    const uint32_t n_prbs = _i < 4 ? 100 : 75;
    crowd *host = crowd_open(n_prbs, policy_number(_i + _i / 4));
    crowd_add_many(host, 3, downloader);
    crowd_ue *burst = crowd_add_many(host, count, (crowd_traits){.cqi = 11});
    for (crowd_ue *ue = burst; ue < burst + count; ue++) {
        crowd_reconfigure(host, ue);
        crowd_set_buffer(host, ue, 1, 60);
    }
    const uint32_t ttis = count / 4;
    crowd_run(host, ttis);
    ck_assert_uint_ge(crowd_total(host, host->ues, host->n_ues).prbs, ttis * n_prbs * 95 / 100);
    crowd_run(host, ttis + 2);
    ck_assert_uint_eq(crowd_total(host, burst, count).bytes, 60 * count);
    crowd_close(host);
}
END_TEST

START_TEST(a_subframe_that_is_run_again_keeps_max_grants_over_all_its_runs)
{
    const uint8_t limit = 2 + _i;
    crowd *host = crowd_open(100, (ltecsi_sched_options){.max_grants = _i % 2 ? limit : 0});
    host->subframe.max_grants = _i % 2 ? 0 : limit;
    host->refusal_percent = 30;
    crowd_add_many(host, 100, (crowd_traits){.cqi = 12, .packets = {30, 5, 0}});
    uint64_t before = 0;
    for (int tti = 0; tti < 200; tti++) {
        crowd_run(host, 1);
        const uint64_t grants = crowd_total(host, host->ues, host->n_ues).grants;
        ck_assert_uint_le(grants - before, limit);
        before = grants;
    }
    /* Further runs fill nearly all the places that refusals free. */
    ck_assert_uint_gt(before, 200 * limit * 9 / 10);
    crowd_close(host);
}
END_TEST

/* Packets are small, so the PUCCH resources run out long before the RBGs do. */
START_TEST(a_ue_waits_for_a_pucch_resource_only_while_others_hold_them_all)
{
    ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 1};
    if (_i % 2) {
        cell.duplex = LTECSI_TDD;
        cell.subframe_assignment = 2;
        cell.special_subframe_pattern = 7;
    }
    crowd *host = crowd_open_cells((ltecsi_cell_config[]){cell, cell}, 2, policy_number(_i / 2));
    host->refusal_percent = 5;
    const crowd_traits traits = {.cqi = 12,
                                 .aggregated = true,
                                 .format3_resources = 2,
                                 .loss_percent = 10,
                                 .packets = {30, 1, 0}};
    const crowd_ue *first = crowd_add_many(host, 24, traits);
    crowd_run(host, 600);
    for (const crowd_ue *ue = first; ue < first + 24; ue++) {
        ck_assert_uint_gt(ue->had.bytes, 30 * 400);
    }
    crowd_close(host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_ue_waits_for_a_pucch_resource_only_while_others_hold_them_all, 0,
                        4);
    tcase_add_loop_test(tests, ues_that_cannot_be_served_take_nothing_from_one_that_can, 0,
                        4 * OBSTACLES);
    tcase_add_loop_test(
        tests, sleepers_with_failed_blocks_do_not_delay_the_retransmissions_of_others, 0, 2);
    tcase_add_loop_test(tests, a_ue_has_the_cell_while_all_others_are_in_their_gap, 0, 4);
    tcase_add_loop_test(tests, a_group_gets_all_of_the_band_that_only_it_may_use, 0, 10);
    tcase_add_loop_test(tests, a_few_ues_get_all_of_an_scell_that_the_crowd_lacks, 0, 4);
    tcase_add_loop_test(tests, the_rbgs_that_a_burst_of_reconfigurations_leaves_are_used, 0, 8);
    tcase_add_loop_test(tests, a_subframe_that_is_run_again_keeps_max_grants_over_all_its_runs, 0,
                        4);
}
