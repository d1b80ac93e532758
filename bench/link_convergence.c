#include "link_convergence.h"

#include "link_baseline.h"

#include <math.h>

enum {
    WINDOW_MS = 16
};

static const double enough_goodput = 0.95;
static const double highest_bler = 0.15;

static double first_good_window(const contest *runs, ltecsi_adapter adapter, double settled)
{
    replay_tally by_age[CONTEST_RUNS][REPLAY_COLD_START_MS] = {0};
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        const replay_setup setup = {
            {.adapter = adapter}, TRAFFIC_COLD_STARTS, runs->count_from, .by_age = by_age[run]};
        replay(&runs->traces[run], &setup);
    }
    for (uint32_t start = 0; start + WINDOW_MS <= REPLAY_COLD_START_MS; start++) {
        double log_goodput = 0;
        double bler = 0;
        for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
            replay_tally window = {0};
            for (uint32_t age = start; age < start + WINDOW_MS; age++) {
                replay_add(&window, &by_age[run][age]);
            }
            log_goodput += log(replay_goodput(&window)) / CONTEST_RUNS;
            bler += replay_bler(&window) / CONTEST_RUNS;
        }
        if (exp(log_goodput) >= enough_goodput * settled && bler <= highest_bler) {
            return start;
        }
    }
    return INFINITY;
}

convergence convergence_measure(const link_scenario *kind, double bias_db, uint32_t duration_ms,
                                uint64_t seed)
{
    contest runs;
    contest_record(&runs, kind, duration_ms, bias_db, seed);
    runs.count_from = duration_ms / 3;
    const double settled = baseline_tune(&runs, BASELINE_TOLERATED_BLER).goodput;
    const convergence times = {first_good_window(&runs, LTECSI_ADAPTER_DEFAULT, settled),
                               first_good_window(&runs, LTECSI_ADAPTER_OUTER_LOOP, settled)};
    contest_free(&runs);
    return times;
}
