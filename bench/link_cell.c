#include "link_cell.h"

#include "require.h"
#include "sim/summary.h"

enum {
    N_UES = 10,
    SNR_STEP_DB = 2,
    WARM_UP_S = 2,
    PUSCH_DELAY = 4,
    CLASSIC_WINDOW_MS = 200
};

const cell_scenario cell_scenarios[CELL_SCENARIOS] = {
    {"EPA5/10", "EPA", 5, 10},
    [CELL_EVA5] = {"EVA5/10", "EVA", 5, 10},
    {"EVA5/40", "EVA", 5, 40},
    {"EVA20/10", "EVA", 20, 10},
    [CELL_EVA70] = {"EVA70/10", "EVA", 70, 10},
};

static void load(const cell_scenario *kind, uint32_t duration_ms, uint64_t seed, scenario *loaded)
{
    char text[4096];
    int size = snprintf(text, sizeof text,
                        "seed: %u\nwarmup_s: %d\nduration_s: %g\n"
                        "scheduler: {csi_refresh_ms: %u}\n"
                        "cells: [{dl-Bandwidth: %d, antennaPortsCount: 1}]\n"
                        "ues:\n",
                        (uint32_t)seed, WARM_UP_S, duration_ms / 1000.0,
                        kind->report_period_ms - PUSCH_DELAY, TRACE_PRBS);
    for (int ue = 0; ue < N_UES; ue++) {
        size += snprintf(text + size, sizeof text - (size_t)size,
                         "- {rnti: %d, transmissionMode: 1, cqi-ReportModeAperiodic: rm30,\n"
                         "   channel: {model: %s, doppler_hz: %g, snr_db: %d},\n"
                         "   feedback: {cqi_noise_db: 0.5}}\n",
                         TRACE_RNTI + ue, kind->model, kind->doppler_hz, SNR_STEP_DB * ue);
    }
    scenario_error error = {0};
    require(scenario_parse(kind->name, text, (size_t)size, loaded, &error), error.message);
}

score cell_score(const cell_trial *trial, ltecsi_link_options options)
{
    scenario loaded;
    load(trial->kind, trial->duration_ms, trial->seed, &loaded);
    if (trial->scheduler == SCHEDULER_CLASSIC) {
        loaded.policy.sched.window_ms = CLASSIC_WINDOW_MS;
        loaded.policy.sched.retransmit_in_full = true;
    }
    loaded.policy.link = options;
    scenario_error error = {0};
    simulation *run = simulation_create(&loaded, &error);
    require(run && simulation_finish(run, &error), error.message);
    const summary all = summary_of(run);
    require(all.illegal_grants == 0, "the scheduler made an illegal grant");
    simulation_destroy(run);
    scenario_free(&loaded);
    return (score){options, all.geometric_mean_mbps, all.first_tx_bler};
}

score cell_tune_wideband(const cell_trial *trial)
{
    static const float steps_db[] = {0.02F, 0.05F, 0.1F, 0.25F};
    score best = {.bler = 1};
    for (size_t index = 0; index < sizeof steps_db / sizeof steps_db[0]; index++) {
        const ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_OUTER_LOOP,
                                             .step_db = steps_db[index],
                                             .wideband_only = true};
        const score candidate = cell_score(trial, options);
        best = score_beats(&candidate, &best, BASELINE_TOLERATED_BLER) ? candidate : best;
    }
    return best;
}
