/* Runs every variant on every seed, on several threads. The results do not depend on how many. */
#ifndef CLI_COMPARE_TRIALS_H
#define CLI_COMPARE_TRIALS_H

#include "cli/compare/variants.h"

enum {
    TRIALS_MAX_SEEDS = 1000,
    TRIALS_MAX_JOBS = 256
};

typedef enum metric {
    METRIC_GOODPUT = 0,
    METRIC_GEOMETRIC_MEAN,
    METRIC_WORST_UE,
    METRIC_BLER,
    METRIC_DELAY,
    N_METRICS
} metric;

typedef struct trial_results {
    double by_seed[N_METRICS][TRIALS_MAX_SEEDS]; /* NAN where a run has no such figure */
    uint64_t illegal_grants;
} trial_results;

typedef struct trials {
    const variants *set;
    uint64_t first_seed;
    uint32_t n_seeds;
    trial_results *results; /* zeroed; by variant */
} trials;

bool trials_run(const trials *plan, uint32_t n_jobs, scenario_error *error);

#endif
