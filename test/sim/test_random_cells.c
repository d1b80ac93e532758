/* Random legal configurations in closed loop: real channels drive every kind of report and grant.
 */
#include "sim/checker/checker.h"
#include "sim/summary.h"
#include "support/random_config.h"
#include "support/suite.h"

#include <stdlib.h>

/* The UEs' radio side. Their RRC configuration, and the cells, are replaced. */
static const char frame[] =
    "duration_s: 0.25\n"
    "scheduler: {multi_user: true}\n"
    "cells: [{dl-Bandwidth: 6, antennaPortsCount: 1}]\n"
    "ues:\n"
    "  - {rnti: 1, transmissionMode: 1, channel: {rx_antennas: 4, snr_db: 28}}\n"
    "  - {rnti: 2, transmissionMode: 1, feedback: {csi_loss: 0.1, harq_loss: 0.05},\n"
    "     channel: {model: EVA, doppler_hz: 70, snr_db: 12, correlation: xpol-high}}\n"
    "  - {rnti: 3, transmissionMode: 1, channel: {rx_antennas: 1, snr_db: 15, azimuth_deg: 30},\n"
    "     traffic: {model: bursts, rate_kbps: 200, packet_bytes: 300}}\n";

static void run_one(config_family family, uint64_t seed)
{
    static random_config drawn;
    uint64_t state = seed;
    random_config_of_family(&drawn, family, &state);
    scenario loaded;
    scenario_error error;
    ck_assert_msg(scenario_parse("test", frame, sizeof frame - 1, &loaded, &error), "%s",
                  error.message);
    loaded.sim.seed = seed;
    loaded.cells = drawn.cells;
    loaded.n_cells = drawn.n_cells;
    for (uint32_t i = 0; i < loaded.n_ues; i++) {
        loaded.ues[i].config = drawn.ue;
        loaded.ues[i].config.rnti = i + 1;
    }
    simulation *run = simulation_create(&loaded, &error);
    ck_assert_msg(run && simulation_finish(run, &error), "seed %d: %s", (int)seed, error.message);
    const summary all = summary_of(run);
    ck_assert_msg(all.illegal_grants == 0, "seed %d: %s", (int)seed,
                  checker_get_findings(run->check)->first);
    ck_assert_msg(run->ues[0].reports.refused == 0, "seed %d: a report was refused", (int)seed);
    ck_assert_msg(all.downlink.delivered_bytes > 0, "seed %d: nothing was delivered", (int)seed);
    simulation_destroy(run);
    scenario_free(&loaded);
}

/* SEEDS=200 in the environment makes it a longer sweep. */
START_TEST(grants_are_legal_and_reports_are_accepted)
{
    const char *more = getenv("SEEDS");
    const long seeds = more ? strtol(more, NULL, 10) : 4;
    for (long seed = 1; seed <= seeds; seed++) {
        run_one((config_family)_i, 1000 * seed + _i);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, grants_are_legal_and_reports_are_accepted, 0, CONFIG_FAMILIES);
}
