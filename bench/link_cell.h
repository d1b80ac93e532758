/* Ten UEs under proportional fair in the simulator, with and without their subband CQI. */
#ifndef BENCH_LINK_CELL_H
#define BENCH_LINK_CELL_H

#include "link_contest.h"

typedef struct cell_scenario {
    const char *name;
    const char *model;
    double doppler_hz;
    uint32_t report_period_ms; /* of mode 3-0 */
} cell_scenario;

enum {
    CELL_EVA5 = 1,
    CELL_EVA70 = 4,
    CELL_SCENARIOS = 5
};

extern const cell_scenario cell_scenarios[CELL_SCENARIOS];

/* The goodput is the geometric mean over the UEs, in Mbit/s. */
score cell_score(const cell_scenario *kind, ltecsi_link_options options, uint32_t duration_ms,
                 uint64_t seed);

/* Wideband proportional fair with the outer loop at its best step. */
score cell_tune_wideband(const cell_scenario *kind, uint32_t duration_ms, uint64_t seed);

#endif
