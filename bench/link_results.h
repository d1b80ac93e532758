/* All that the link benchmark measures, and the two forms in which it says so. */
#ifndef BENCH_LINK_RESULTS_H
#define BENCH_LINK_RESULTS_H

#include "link_cell.h"
#include "link_convergence.h"

#include <stdio.h>

typedef struct link_result {
    const link_scenario *kind;
    score ours, outer_loop, filtered, table;
    score strict, loose; /* ours with a BLER ceiling of 1%, and of 30% */
    score set;           /* ours with the default ceiling of 10% set by the host */
    double genie;
} link_result;

typedef struct cell_result {
    const cell_scenario *kind;
    score wideband_loop, subband_loop;         /* the outer loop */
    score wideband, ours;                      /* the default adapter */
    score default_wideband_loop, default_ours; /* these two with SCHEDULER_DEFAULT */
} cell_result;

typedef struct convergence_result {
    const link_scenario *kind;
    double bias_db;
    convergence times;
} convergence_result;

enum {
    CONVERGENCE_CASES = 4,
    MAX_LINKS = 256
};

typedef struct results {
    uint32_t seed;
    bool recorded; /* the links play CQI traces, and nothing else is measured */
    uint32_t n_links;
    link_result links[MAX_LINKS];
    cell_result cells[CELL_SCENARIOS];
    convergence_result convergences[CONVERGENCE_CASES];
} results;

void results_print(const results *all);

void results_write_json(const results *all, FILE *file);

#endif
