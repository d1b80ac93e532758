#include "latency_tools.h"

#include "ltecsi/jemalloc.h"
#include "require.h"

#include <time.h>

enum {
    WARM_UP_TTIS = 5000
};

double now_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static int by_value(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

double quantile(double *samples, size_t count, double share)
{
    qsort(samples, count, sizeof samples[0], by_value);
    return samples[(size_t)(share * (double)(count - 1))];
}

ltecsi_allocator arena_for(const bench_setup *setup)
{
    const ltecsi_footprint bytes = bench_footprint(setup);
    ltecsi_allocator arena;
    require_ok(ltecsi_jemalloc_create(bytes.enb_bytes + setup->n_ues * bytes.ue_bytes, &arena),
               "ltecsi_jemalloc_create");
    return arena;
}

static void *counted_allocate(void *context, size_t size, size_t alignment)
{
    warm_host *warm = context;
    warm->allocator_calls++;
    return warm->arena.allocate(warm->arena.context, size, alignment);
}

static void counted_release(void *context, void *memory, size_t size)
{
    warm_host *warm = context;
    warm->allocator_calls++;
    warm->arena.release(warm->arena.context, memory, size);
}

void warm_open(warm_host *warm, bench_setup setup)
{
    *warm = (warm_host){.arena = arena_for(&setup)};
    setup.allocator = (ltecsi_allocator){counted_allocate, counted_release, warm};
    warm->host = bench_host_open(&setup);
    require(warm->host != NULL, "cannot set the load up");
    for (int tti = 0; tti < WARM_UP_TTIS; tti++) {
        warm_tti(warm);
    }
}

void warm_close(warm_host *warm)
{
    bench_host_destroy(warm->host);
    ltecsi_jemalloc_destroy(&warm->arena);
}

double warm_tti(const warm_host *warm)
{
    const double start = now_us();
    const int grants = bench_host_run_tti(warm->host);
    const double end = now_us();
    require(grants >= 0, "the library refused a call");
    return end - start;
}
