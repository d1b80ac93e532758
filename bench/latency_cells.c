/* How many cells of 200 UEs fit in a millisecond, on one worker of the pool and on two. */
#include "latency.h"
#include "latency_tools.h"
#include "require.h"

enum {
    UES = 200,
    MAX_CELLS = 160,
    RUNS = 60,
    SETTLING_RUNS = 10,
    ROUNDS = 5,
    MAX_WORKERS = 2
};

static const double tti_us = 1000;

static void run_cell(void *context, uint32_t job)
{
    const warm_host *cells = context;
    require(bench_host_run_tti(cells[job].host) >= 0, "the library refused a call");
}

static double median_run_us(ltecsi_pool *pool, warm_host *cells, uint32_t n_cells)
{
    double times_us[RUNS];
    for (int run = -SETTLING_RUNS; run < RUNS; run++) {
        const double start = now_us();
        require_ok(ltecsi_pool_run(pool, run_cell, cells, n_cells), "ltecsi_pool_run");
        times_us[run < 0 ? 0 : run] = now_us() - start;
    }
    return quantile(times_us, RUNS, 0.5);
}

/* Each further cell also takes cache from the others, so the number is searched for, not scaled. */
static uint32_t cells_in_a_tti(uint32_t n_workers, warm_host *cells)
{
    ltecsi_pool *pool = NULL;
    require_ok(ltecsi_pool_create(&(ltecsi_pool_config){.n_workers = n_workers, .poll = true},
                                  &pool, NULL),
               "ltecsi_pool_create");
    uint32_t fits = 0;
    uint32_t too_many = MAX_CELLS + 1;
    while (too_many - fits > 1) {
        const uint32_t middle = (fits + too_many) / 2;
        *(median_run_us(pool, cells, middle) <= tti_us ? &fits : &too_many) = middle;
    }
    ltecsi_pool_destroy(pool);
    return fits;
}

void measure_cells(json *out)
{
    static warm_host cells[MAX_CELLS];
    for (size_t cell = 0; cell < MAX_CELLS; cell++) {
        warm_open(&cells[cell], (bench_setup){.load = LOAD_HEAVY, .n_ues = UES});
    }
    double counts[MAX_WORKERS][ROUNDS];
    for (uint32_t turn = 0; turn < ROUNDS * MAX_WORKERS; turn++) {
        counts[turn % MAX_WORKERS][turn / MAX_WORKERS] =
            cells_in_a_tti(turn % MAX_WORKERS + 1, cells);
    }
    for (size_t cell = 0; cell < MAX_CELLS; cell++) {
        warm_close(&cells[cell]);
    }
    const double one = quantile(counts[0], ROUNDS, 0.5);
    const double two = quantile(counts[1], ROUNDS, 0.5);
    printf("\nCells of %d UEs of the heavy load in 1 ms: %.0f on one worker, %.0f%s on two (%.2f "
           "times)\n",
           UES, one, two, two == MAX_CELLS ? " or more" : "", two / one);
    json_real(out, "cells_on_one_worker", one, 0);
    json_real(out, "cells_on_two_workers", two, 0);
}
