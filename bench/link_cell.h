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

/* Both sides of a comparison always have the same. */
typedef enum cell_scheduler {
    SCHEDULER_CLASSIC, /* a fairness window of 200 ms, and retransmissions in full */
    SCHEDULER_DEFAULT
} cell_scheduler;

typedef struct cell_trial {
    const cell_scenario *kind;
    cell_scheduler scheduler;
    uint32_t duration_ms;
    uint64_t seed;
} cell_trial;

/* The goodput is the geometric mean over the UEs, in Mbit/s. */
score cell_score(const cell_trial *trial, ltecsi_link_options options);

/* Wideband proportional fair with the outer loop at its best step. */
score cell_tune_wideband(const cell_trial *trial);

#endif
