/* Times whole TTIs: due reports, decoding, HARQ results, buffers, allocation, PDCCH and grants. */
#include "latency_host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    WARM_UP_TTIS = 4000,
    TIMED_TTIS = 20000
};

static const char *const load_names[BENCH_LOADS] = {[LOAD_PLAIN] = "plain", [LOAD_HEAVY] = "heavy"};

static double now_us(void)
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

static bool measure(bench_load load, uint32_t n_ues)
{
    static double times_us[TIMED_TTIS];
    bench_host *host = bench_host_create(load, n_ues);
    if (!host) {
        return false;
    }
    int grants = 0;
    long total_grants = 0;
    for (int tti = -WARM_UP_TTIS; tti < TIMED_TTIS && grants >= 0; tti++) {
        const double start = now_us();
        grants = bench_host_run_tti(host);
        if (tti >= 0) {
            times_us[tti] = now_us() - start;
            total_grants += grants;
        }
    }
    bench_host_destroy(host);
    if (grants < 0) {
        fprintf(stderr, "latency: the library refused a call at %u UEs\n", n_ues);
        return false;
    }
    qsort(times_us, TIMED_TTIS, sizeof times_us[0], by_value);
    printf("%-6s %6u %9.2f %9.2f %9.1f %11.2f\n", load_names[load], n_ues, times_us[TIMED_TTIS / 2],
           times_us[TIMED_TTIS * 99 / 100], times_us[TIMED_TTIS - 1],
           (double)total_grants / TIMED_TTIS);
    return true;
}

static bool measure_all(void)
{
    static const uint32_t sizes[] = {16, 64, 256, 1000, 4096};
    bool ok = true;
    for (bench_load load = 0; load < BENCH_LOADS; load++) {
        for (size_t size = 0; ok && size < sizeof sizes / sizeof sizes[0]; size++) {
            ok = measure(load, sizes[size]);
        }
    }
    return ok;
}

int main(int argc, char **argv)
{
    bench_load load = 0;
    while (argc == 3 && load < BENCH_LOADS && strcmp(argv[1], load_names[load]) != 0) {
        load++;
    }
    const unsigned long n_ues = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (argc != 1 && (load == BENCH_LOADS || n_ues < 1 || n_ues > 60000)) {
        fprintf(stderr, "usage: latency [plain|heavy UES], with 1 to 60000 UEs\n");
        return 2;
    }
    printf("%-6s %6s %9s %9s %9s %11s\n", "load", "UEs", "p50 us", "p99 us", "max us",
           "grants/TTI");
    return (argc == 1 ? measure_all() : measure(load, (uint32_t)n_ues)) ? 0 : 1;
}
