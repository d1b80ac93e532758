/* The service checker names the fault in a spoilt schedule, and none where there is an excuse. */
#include "service/crowd.h"

static const crowd_traits downloader = {.cqi = 12, .downloads = true};

static uint64_t count_of(const crowd *host, service_fault fault)
{
    return service_get_findings(host->check)->by_fault[fault];
}

/* Shows the checker a subframe in which nobody gets a grant, and returns the faults. */
static uint32_t show_empty(crowd *host, ltecsi_subframe subframe, uint64_t used_cces)
{
    const uint32_t cfi = subframe.cfi ? subframe.cfi : 2;
    const ltecsi_schedule empty = {
        .cfi = cfi,
        .n_cces = ltecsi_cce_count(&host->cells[subframe.cell], subframe.tti, cfi),
        .used_cces = {used_cces}};
    return service_schedule(host->check, &subframe, &empty);
}

static uint32_t empty_at(crowd *host, ltecsi_tti tti)
{
    return show_empty(host, (ltecsi_subframe){.tti = tti}, 0);
}

static crowd *cell_with(crowd_traits traits)
{
    crowd *host = crowd_open(50, (ltecsi_sched_options){0});
    crowd_add(host, traits);
    return host;
}

START_TEST(an_empty_subframe_is_a_fault_only_while_the_ue_listens)
{
    crowd *host = cell_with((crowd_traits){.cqi = 12, .downloads = true, .gaps = {40, 20}});
    crowd_sleep(host, host->ues, 5, 9);
    for (int tti = 0; tti < 40; tti++) {
        /* From subframe 16 on, the HARQ-ACK would fall in the gap. */
        const bool away = (tti >= 5 && tti < 9) || (tti >= 16 && tti < 26);
        ck_assert_uint_eq(empty_at(host, tti), !away);
    }
    ck_assert_uint_eq(count_of(host, SERVICE_PASSED_OVER), 26);
    crowd_discard(host);
}
END_TEST

START_TEST(a_ue_with_a_drx_config_is_owed_only_its_active_time)
{
    crowd *host = cell_with(downloader);
    const ltecsi_ue_config config = {
        .rnti = host->ues[0].is.rnti,
        .pcell.transmission_mode = 1,
        .drx = {.long_cycle = 20, .start_offset = 5, .on_duration_timer = 3}};
    crowd_ok(ltecsi_ue_reconfigure(host->enb, &config, NULL));
    service_reconfigure(host->check, &config);
    crowd_confirm(host, host->ues);
    for (int tti = 0; tti < 40; tti++) {
        ck_assert_uint_eq(empty_at(host, tti), tti % 20 >= 5 && tti % 20 < 8);
    }
    crowd_discard(host);
}
END_TEST

START_TEST(what_the_host_keeps_for_itself_is_an_excuse)
{
    crowd *host = cell_with((crowd_traits){.cqi = 12, .downloads = true, .barred_rbgs = 0x1fffc});
    const uint16_t rnti = host->ues[0].is.rnti;
    const struct {
        ltecsi_subframe subframe;
        uint32_t faults;
    } cases[] = {{{.tti = 1, .reserved_rbgs = 1}, 1},
                 {{.tti = 2, .reserved_rbgs = 3}, 0},
                 {{.tti = 3, .reserved_rbgs = 1, .reserved_prbs = {1 << 5}}, 0},
                 {{.tti = 4, .reserved_rbgs = 1, .reserved_prbs = {1 << 6}}, 1},
                 {{.tti = 6, .blank = true}, 0},
                 {{.tti = 7, .unavailable = &rnti, .n_unavailable = 1}, 0},
                 {{.tti = 9}, 1},
                 {{.tti = 8}, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_uint_eq(show_empty(host, cases[i].subframe, 0), cases[i].faults);
    }
    crowd_discard(host);
}
END_TEST

START_TEST(a_ue_with_cqi_0_is_owed_only_signalling)
{
    crowd *host = cell_with((crowd_traits){.cqi = 0, .downloads = true});
    ck_assert_uint_eq(empty_at(host, 1), 0);
    service_configure(host->check, &(ltecsi_sched_options){.serve_out_of_range = true});
    ck_assert_uint_eq(empty_at(host, 2), 1);
    service_configure(host->check, &(ltecsi_sched_options){0});
    crowd_set_buffer(host, host->ues, 2, 20);
    ck_assert_uint_eq(empty_at(host, 3), 1);
    crowd_discard(host);
}
END_TEST

START_TEST(a_message_on_bearer_0_is_owed_only_rbgs_that_hold_it_whole)
{
    crowd *host = cell_with((crowd_traits){.cqi = 4});
    crowd_set_buffer(host, host->ues, 0, 100);
    ck_assert_uint_eq(show_empty(host, (ltecsi_subframe){.tti = 1, .reserved_rbgs = ~3U}, 0), 0);
    ck_assert_uint_eq(empty_at(host, 2), 1);
    crowd_discard(host);
}
END_TEST

/* At CFI 3 the cell has over 40 CCEs, and the common search space is the first 16. */
START_TEST(a_dci_must_fit_in_the_search_space_that_the_ue_reads)
{
    crowd *host = cell_with(downloader);
    uint32_t in_own_space = 0;
    for (int tti = 0; tti < 10; tti++) {
        const ltecsi_subframe subframe = {.tti = tti, .cfi = 3};
        ck_assert_uint_eq(show_empty(host, subframe, UINT64_MAX), 0);
        in_own_space += show_empty(host, subframe, 0xffff);
    }
    ck_assert_uint_gt(in_own_space, 0);
    crowd_reconfigure(host, host->ues);
    for (int tti = 10; tti < 20; tti++) {
        const ltecsi_subframe subframe = {.tti = tti, .cfi = 3};
        ck_assert_uint_eq(show_empty(host, subframe, 0xffff), 0);
        ck_assert_uint_eq(show_empty(host, subframe, UINT64_C(1) << 20), 1);
    }
    crowd_discard(host);
}
END_TEST

/* One CCE in every eight is taken, which leaves no candidate at level 8. */
START_TEST(a_grant_shows_that_the_ue_needs_no_high_aggregation_level)
{
    const uint64_t used = UINT64_C(0x0101010101010101);
    crowd *host = cell_with((crowd_traits){.cqi = 15, .downloads = true});
    ck_assert_uint_eq(show_empty(host, (ltecsi_subframe){.tti = 0, .cfi = 3}, used), 0);
    host->tti = 1;
    host->subframe.cfi = 3;
    crowd_run(host, 1);
    ck_assert_uint_eq(show_empty(host, (ltecsi_subframe){.tti = 2, .cfi = 3}, used), 1);
    crowd_discard(host);
}
END_TEST

START_TEST(an_scell_is_owed_only_while_it_is_active)
{
    const ltecsi_cell_config cells[] = {{.n_prbs = 25, .crs_ports = 1},
                                        {.n_prbs = 25, .crs_ports = 1}};
    crowd *host = crowd_open_cells(cells, 2, (ltecsi_sched_options){0});
    const crowd_ue *ue =
        crowd_add(host, (crowd_traits){.cqi = 9, .downloads = true, .aggregated = true});
    service_activate_scell(host->check, ue->is.rnti, 1, false, 3);
    ck_assert_uint_eq(show_empty(host, (ltecsi_subframe){.cell = 1, .tti = 2}, 0), 1);
    ck_assert_uint_eq(show_empty(host, (ltecsi_subframe){.cell = 1, .tti = 3}, 0), 0);
    crowd_discard(host);
}
END_TEST

START_TEST(mbsfn_subframes_and_a_short_dwpts_are_owed_to_no_ue_in_tm1)
{
    ltecsi_cell_config cell = {
        .n_prbs = 50, .crs_ports = 1, .duplex = LTECSI_TDD, .subframe_assignment = 5};
    cell.pdsch.mbsfn[0] = (ltecsi_mbsfn_pattern){.period = 1, .allocation = 0x10};
    crowd *host = crowd_open_cells(&cell, 1, (ltecsi_sched_options){0});
    crowd_add(host, downloader);
    ck_assert_uint_eq(empty_at(host, 1), 0);
    ck_assert_uint_eq(empty_at(host, 3), 1);
    ck_assert_uint_eq(empty_at(host, 4), 0);
    crowd_discard(host);
}
END_TEST

START_TEST(a_ue_whose_processes_all_wait_is_owed_nothing)
{
    crowd *host = cell_with((crowd_traits){.cqi = 12, .downloads = true, .answer = CROWD_SILENT});
    crowd_run(host, 7 + _i);
    ck_assert_uint_eq(empty_at(host, host->tti), !_i);
    crowd_discard(host);
}
END_TEST

START_TEST(a_failed_block_is_owed_its_retransmission_after_8_subframes)
{
    crowd *host = cell_with((crowd_traits){.cqi = 12, .loss_percent = 100});
    crowd_set_buffer(host, host->ues, CROWD_BEARER, 100);
    crowd_run(host, 7);
    ck_assert_uint_eq(empty_at(host, 7), 0);
    ck_assert_uint_eq(empty_at(host, 8), 1);
    ck_assert_uint_eq(count_of(host, SERVICE_NOT_RESENT), 1);
    crowd_discard(host);
}
END_TEST

static uint32_t withhold(void *context, uint16_t rnti, const ltecsi_subframe *subframe)
{
    (void)rnti;
    return subframe->tti == 1 ? *(const uint32_t *)context : 1U << 5;
}

static uint32_t keep(void *context, const ltecsi_subframe *subframe)
{
    (void)context;
    return subframe->tti == 3 ? 17 : 16;
}

START_TEST(the_host_may_name_further_excuses)
{
    uint32_t bearers = 1U << CROWD_BEARER;
    crowd *host = cell_with(downloader);
    service_exempt(host->check, (service_exemptions){withhold, keep, &bearers});
    ck_assert_uint_eq(empty_at(host, 1), 0);
    ck_assert_uint_eq(empty_at(host, 2), 1);
    ck_assert_uint_eq(empty_at(host, 3), 0);
    crowd_discard(host);
}
END_TEST

START_TEST(the_qos_policy_may_hold_a_packet_within_its_budget)
{
    crowd *host = crowd_open(50, (ltecsi_sched_options){.policy = LTECSI_POLICY_QOS});
    crowd_ue *ue = crowd_add(host, (crowd_traits){.cqi = 12});
    crowd_set_qos(host, ue, CROWD_BEARER, (ltecsi_bearer_qos){.delay_budget_ms = 30});
    crowd_run(host, 10);
    crowd_set_buffer(host, ue, CROWD_BEARER, 40);
    ck_assert_uint_eq(empty_at(host, 39), 0);
    ck_assert_uint_eq(empty_at(host, 40), 1);
    crowd_discard(host);
}
END_TEST

static void drop_grants(ltecsi_schedule *schedule)
{
    schedule->n_grants = 0;
    schedule->used_cces[0] = schedule->used_cces[1] = 0;
}

static void halve_grant(ltecsi_schedule *schedule)
{
    schedule->grants[0].rbgs &= 0xff;
    schedule->grants[0].transmission.blocks[0].tbs_bits /= 3;
}

static void serve_one_bearer(ltecsi_schedule *schedule)
{
    ltecsi_contents *contents = &schedule->grants[0].contents[0];
    contents->bearer_bytes[3] = contents->bytes;
    contents->bearer_bytes[4] = 0;
}

static void give_a_sliver(ltecsi_schedule *schedule)
{
    schedule->grants[0].contents[0].bearer_bytes[4] = 3;
}

START_TEST(each_spoilt_schedule_has_its_own_fault)
{
    static const struct {
        void (*spoil)(ltecsi_schedule *schedule);
        service_fault fault;
        uint32_t ttis;
    } cases[] = {{drop_grants, SERVICE_PASSED_OVER, 1},
                 {halve_grant, SERVICE_CUT_SHORT, 1},
                 {serve_one_bearer, SERVICE_UNEQUAL_BEARER, 40},
                 {give_a_sliver, SERVICE_TINY_SHARE, 1}};
    crowd *host = cell_with(downloader);
    crowd_set_buffer(host, host->ues, 4, LTECSI_FULL_BUFFER);
    host->spoil = cases[_i].spoil;
    crowd_run(host, cases[_i].ttis);
    ck_assert_uint_eq(count_of(host, cases[_i].fault), 1);
    ck_assert_uint_eq(service_get_findings(host->check)->faults, 1);
    crowd_discard(host);
}
END_TEST

/* The checker is told of another limit than the scheduler, which gives two of three UEs a grant. */
START_TEST(max_grants_is_an_excuse_when_reached_and_a_fault_when_passed)
{
    crowd *host = crowd_open(100, (ltecsi_sched_options){.max_grants = 2});
    service_configure(host->check, &(ltecsi_sched_options){.max_grants = 1 + _i});
    host->subframe.cfi = 3;
    crowd_add_many(host, 3, (crowd_traits){.cqi = 15, .packets = {20, 100, 0}});
    crowd_run(host, 1);
    ck_assert_uint_eq(count_of(host, SERVICE_GRANT_COUNT), _i == 0);
    ck_assert_uint_eq(count_of(host, SERVICE_PASSED_OVER), _i == 2);
    crowd_discard(host);
}
END_TEST

/* Under round robin, each of ten UEs sits out nine subframes. */
START_TEST(a_wait_is_a_fault_only_beyond_the_limit)
{
    crowd *host = crowd_open(25, (ltecsi_sched_options){.policy = LTECSI_POLICY_ROUND_ROBIN});
    crowd_add_many(host, 10, downloader);
    crowd_add(host, (crowd_traits){.cqi = 0, .downloads = true});
    crowd_run(host, 20);
    service_limit_waits(host->check, 8 + _i);
    crowd_run(host, 50);
    ck_assert_int_eq(count_of(host, SERVICE_LONG_WAIT) > 0, _i == 0);
    crowd_discard(host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_empty_subframe_is_a_fault_only_while_the_ue_listens);
    tcase_add_test(tests, a_ue_with_a_drx_config_is_owed_only_its_active_time);
    tcase_add_test(tests, what_the_host_keeps_for_itself_is_an_excuse);
    tcase_add_test(tests, a_ue_with_cqi_0_is_owed_only_signalling);
    tcase_add_test(tests, a_message_on_bearer_0_is_owed_only_rbgs_that_hold_it_whole);
    tcase_add_test(tests, a_dci_must_fit_in_the_search_space_that_the_ue_reads);
    tcase_add_test(tests, a_grant_shows_that_the_ue_needs_no_high_aggregation_level);
    tcase_add_test(tests, an_scell_is_owed_only_while_it_is_active);
    tcase_add_test(tests, mbsfn_subframes_and_a_short_dwpts_are_owed_to_no_ue_in_tm1);
    tcase_add_loop_test(tests, a_ue_whose_processes_all_wait_is_owed_nothing, 0, 2);
    tcase_add_test(tests, a_failed_block_is_owed_its_retransmission_after_8_subframes);
    tcase_add_test(tests, the_host_may_name_further_excuses);
    tcase_add_test(tests, the_qos_policy_may_hold_a_packet_within_its_budget);
    tcase_add_loop_test(tests, each_spoilt_schedule_has_its_own_fault, 0, 4);
    tcase_add_loop_test(tests, max_grants_is_an_excuse_when_reached_and_a_fault_when_passed, 0, 3);
    tcase_add_loop_test(tests, a_wait_is_a_fault_only_beyond_the_limit, 0, 2);
}
