/*
 * Seeded mixes of all that stands between a UE and a grant, from 1 to 4096 UEs, under the service
 * checker: DRX, gaps, barred RBGs, reconfigurations, silent UEs, CQI 0, TDD and aggregation.
 */
#include "service/crowd.h"

enum {
    TTIS = 600,
    BURST_PERIOD = 150,
    BURST_LENGTH = 40,
    MIXES_PER_SIZE = 8
};

static const uint32_t sizes[] = {1, 2, 9, 40, 65, 130, 300, 1025, 4096};

static uint32_t below(crowd *host, uint32_t bound)
{
    return random_below(&host->random, bound);
}

static crowd *draw_cells(uint64_t seed)
{
    uint64_t random = seed * 0x9e3779b97f4a7c15U;
    ltecsi_cell_config cells[CROWD_MAX_CELLS];
    for (uint32_t i = 0; i < CROWD_MAX_CELLS; i++) {
        const bool tdd = random_below(&random, 3) == 0;
        cells[i] = (ltecsi_cell_config){
            .n_prbs = ((uint8_t[]){6, 15, 25, 50, 75, 100, 100})[random_below(&random, 7)],
            .crs_ports = 2,
            .phys_cell_id = i,
            .duplex = tdd ? LTECSI_TDD : LTECSI_FDD,
            .subframe_assignment = tdd ? random_below(&random, 7) : 0,
            .special_subframe_pattern = tdd ? random_below(&random, 9) : 0};
    }
    const ltecsi_sched_options options = {.policy = seed % LTECSI_POLICY_CUSTOM,
                                          .host_pdcch = random_below(&random, 6) == 0};
    crowd *host = crowd_open_cells(cells, 1 + random_below(&random, CROWD_MAX_CELLS), options);
    host->random = random;
    return host;
}

/* Together the packets ask for roughly `grants_per_tti`, so that RBGs are often left over. */
static crowd_traits draw_ue(crowd *host, uint32_t n_ues, uint32_t grants_per_tti)
{
    crowd_traits is = {.transmission_mode = 2, .cqi = 1 + below(host, 15)};
    is.channel = below(host, host->cells[0].n_prbs > 6 && host->cells[1].n_prbs != 6 ? 3 : 2);
    is.aggregated = host->n_cells > 1 && below(host, 2) == 0;
    is.category = ((uint8_t[]){1, 4, 4, 6})[below(host, 4)];
    is.loss_percent = below(host, 3) * 10;
    is.answer = below(host, 20) == 0 ? CROWD_DTX + below(host, 2) : CROWD_ANSWERS;
    if (below(host, 8) == 0) {
        is.cqi = 0;
        is.channel = CROWD_STEADY;
    }
    if (below(host, 3) == 0) {
        is.gaps.period = 40 << below(host, 2);
        is.gaps.offset = below(host, is.gaps.period);
    }
    if (below(host, 3) == 0) {
        is.barred_rbgs = below(host, 1U << ltecsi_rbg_count(host->cells[0].n_prbs));
    }
    if (below(host, 2) == 0) {
        is.drx.cycle = 20 << below(host, 5);
        is.drx.on_duration = 1 + below(host, 10);
        is.drx.offset = below(host, is.drx.cycle);
    }
    is.downloads = below(host, n_ues + 1) == 0;
    if (!is.downloads) {
        is.packets.bytes = 10 + below(host, below(host, 4) ? 100 : 1500);
        is.packets.period = 1 + n_ues / grants_per_tti;
        is.packets.offset = below(host, is.packets.period);
    }
    return is;
}

static void reconfigure_some(crowd *host)
{
    const uint32_t count = 1 + below(host, host->n_ues < 100 ? host->n_ues : 100);
    crowd_ue *first = &host->ues[below(host, host->n_ues - count + 1)];
    for (crowd_ue *ue = first; ue < first + count; ue++) {
        crowd_reconfigure(host, ue);
        crowd_set_buffer(host, ue, 1, ue->waiting[1] + 40);
    }
    crowd_run(host, BURST_LENGTH);
    for (const crowd_ue *ue = first; ue < first + count; ue++) {
        crowd_confirm(host, ue);
    }
}

START_TEST(the_checker_finds_no_fault)
{
    const uint32_t n_ues = sizes[_i / MIXES_PER_SIZE];
    crowd *host = draw_cells(_i + 1);
    const uint32_t grants_per_tti = 1 + below(host, 6);
    host->refusal_percent = below(host, 4) == 0 ? 10 : 0;
    crowd_add(host, (crowd_traits){.transmission_mode = 2, .cqi = 7, .packets = {200, 30, 0}});
    while (host->n_ues < n_ues) {
        crowd_add(host, draw_ue(host, n_ues, grants_per_tti));
    }
    while (host->tti < TTIS) {
        crowd_run(host, BURST_PERIOD - BURST_LENGTH);
        reconfigure_some(host);
    }
    ck_assert_uint_gt(crowd_total(host, host->ues, n_ues).bytes, 0);
    crowd_close(host);
}
END_TEST

/* The bound counts the subframes in which a UE listens, so that gaps and TDD do not stretch it. */
START_TEST(downloads_wait_at_most_two_turns_with_gaps_losses_and_tdd)
{
    const uint32_t n_ues = _i < 3 ? 100 : 700;
    const ltecsi_cell_config cell = {.n_prbs = 50,
                                     .crs_ports = 1,
                                     .duplex = _i % 2 ? LTECSI_TDD : LTECSI_FDD,
                                     .subframe_assignment = _i % 2 ? 1 + _i / 3 : 0,
                                     .special_subframe_pattern = _i % 2 ? 7 : 0};
    const ltecsi_policy policies[] = {LTECSI_POLICY_PROPORTIONAL_FAIR, LTECSI_POLICY_QOS,
                                      LTECSI_POLICY_ROUND_ROBIN};
    crowd *host = crowd_open_cells(&cell, 1, (ltecsi_sched_options){.policy = policies[_i % 3]});
    service_limit_waits(host->check, 2 * n_ues);
    for (uint32_t i = 0; i < n_ues; i++) {
        crowd_add(host, (crowd_traits){.cqi = 3 + i % 12,
                                       .downloads = true,
                                       .loss_percent = 5,
                                       .gaps = {i % 2 ? 40 : 0, i % 2 ? i % 40 : 0}});
    }
    crowd_run(host, 6 * n_ues);
    crowd_close(host);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_checker_finds_no_fault, 0, MIXES_PER_SIZE * COUNT_OF(sizes));
    tcase_add_loop_test(tests, downloads_wait_at_most_two_turns_with_gaps_losses_and_tdd, 0, 6);
}
