/* A host that does all of a TTI's work through the public API, on made-up reports and results. */
#ifndef BENCH_LATENCY_HOST_H
#define BENCH_LATENCY_HOST_H

#include "ltecsi/ltecsi.h"

/* All have 100 PRBs. docs/performance.md describes them. */
typedef enum bench_load {
    LOAD_PLAIN, /* TM1, a wideband CQI every 40 ms, full buffers, no NACK */
    LOAD_HEAVY, /* TM4, modes 2-1 and 3-1, every other UE with small packets, 10% NACKs */
    LOAD_TM10,  /* that traffic, with four CSI processes of four ports in mode 1-1 */
    BENCH_LOADS
} bench_load;

extern const char *const bench_load_names[BENCH_LOADS];

typedef struct bench_setup {
    bench_load load;
    uint32_t n_ues;
    ltecsi_simd simd;
    ltecsi_policy policy;
    ltecsi_allocator allocator;
} bench_setup;

typedef struct bench_host bench_host;

/* The configuration of the load's eNB and of one of its UEs, and the bytes that they take. */
ltecsi_enb_config bench_enb_config(const bench_setup *setup);
ltecsi_ue_config bench_ue(const bench_setup *setup, uint32_t index);
ltecsi_footprint bench_footprint(const bench_setup *setup);

/* NULL after saying why on stderr. */
bench_host *bench_host_open(const bench_setup *setup);
void bench_host_destroy(bench_host *host);

/* Returns the number of grants, or -1 if the library refused a call that it should take. */
int bench_host_run_tti(bench_host *host);

ltecsi_enb *bench_host_enb(const bench_host *host);
const ltecsi_schedule *bench_host_schedule(const bench_host *host);

#endif
