/* A host that does all of a TTI's work through the public API, on made-up reports and results. */
#ifndef BENCH_LATENCY_HOST_H
#define BENCH_LATENCY_HOST_H

#include "ltecsi/ltecsi.h"

/* Both have 100 PRBs, and a periodic report from each UE every 40 ms. */
typedef enum bench_load {
    LOAD_PLAIN, /* TM1, wideband CQI, full buffers, no NACK */
    LOAD_HEAVY, /* TM4, modes 2-1 and 3-1, every other UE with small packets, 10% NACKs */
    BENCH_LOADS
} bench_load;

typedef struct bench_host bench_host;

/* NULL after saying why on stderr. */
bench_host *bench_host_create(bench_load load, uint32_t n_ues);
void bench_host_destroy(bench_host *host);

/* Returns the number of grants, or -1 if the library refused a call that it should take. */
int bench_host_run_tti(bench_host *host);

#endif
