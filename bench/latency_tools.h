/* What the parts of the latency benchmark share. Each ends the program if it fails. */
#ifndef BENCH_LATENCY_TOOLS_H
#define BENCH_LATENCY_TOOLS_H

#include "latency_host.h"

double now_us(void);

/* Sorts the samples. */
double quantile(double *samples, size_t count, double share);

/* A jemalloc arena with room for the whole load. */
ltecsi_allocator arena_for(const bench_setup *setup);

/* A host on such an arena, which has run until every UE has reported and been served. */
typedef struct warm_host {
    bench_host *host;
    ltecsi_allocator arena;
    uint64_t allocator_calls;
} warm_host;

/* `warm` stays in place until it is closed. */
void warm_open(warm_host *warm, bench_setup setup);
void warm_close(warm_host *warm);

/* Runs one TTI, and returns its microseconds. */
double warm_tti(const warm_host *warm);

#endif
