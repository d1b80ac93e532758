/* Times whole TTIs: due reports, decoding, HARQ results, buffers, allocation, PDCCH and grants. */
#include "latency.h"
#include "latency_tools.h"
#include "require.h"

enum {
    /* The sizes take turns, so that a slow spell of the machine meets them all. A turn starts with
     * TTIs that are not timed, which win the caches back. */
    ROUNDS = 10,
    SETTLING_TTIS = 320,
    TTIS_PER_TURN = 2000,
    TIMED_TTIS = ROUNDS * TTIS_PER_TURN,
    SIZES = 6,
    PATHS = LTECSI_SIMD_NEON + 1
};

static const uint32_t sizes[SIZES] = {1, 16, 64, 256, 1000, 4096};

typedef struct trial {
    warm_host warm;
    double times_us[TIMED_TTIS];
    uint64_t grants, reports, allocator_calls;
} trial;

static uint64_t reports_so_far(const trial *one)
{
    ltecsi_csi_counters counters;
    require_ok(ltecsi_csi_get_counters(bench_host_enb(one->warm.host), 0, &counters), "counters");
    return counters.accepted;
}

static void take_turn(trial *one, size_t round)
{
    for (int tti = 0; tti < SETTLING_TTIS; tti++) {
        warm_tti(&one->warm);
    }
    const uint64_t reports = reports_so_far(one);
    const uint64_t calls = one->warm.allocator_calls;
    for (size_t tti = 0; tti < TTIS_PER_TURN; tti++) {
        one->times_us[round * TTIS_PER_TURN + tti] = warm_tti(&one->warm);
        one->grants += bench_host_schedule(one->warm.host)->n_grants;
    }
    one->reports += reports_so_far(one) - reports;
    one->allocator_calls += one->warm.allocator_calls - calls;
}

/* The caller frees the result. */
static trial *run_trials(const bench_setup *setups, size_t count)
{
    trial *trials = calloc(count, sizeof *trials);
    require(trials != NULL, "out of memory");
    for (size_t index = 0; index < count; index++) {
        warm_open(&trials[index].warm, setups[index]);
    }
    for (size_t turn = 0; turn < ROUNDS * count; turn++) {
        take_turn(&trials[turn % count], turn / count);
    }
    for (size_t index = 0; index < count; index++) {
        warm_close(&trials[index].warm);
    }
    return trials;
}

static double p50_us(trial *one)
{
    return quantile(one->times_us, TIMED_TTIS, 0.5);
}

static void report_trial(const bench_setup *setup, trial *one, json *out)
{
    static const struct {
        const char *key;
        double share;
    } quantiles[] = {{"p50_us", 0.5}, {"p99_us", 0.99}, {"p99_9_us", 0.999}, {"max_us", 1}};
    printf("%-6s %5u", bench_load_names[setup->load], setup->n_ues);
    json_begin_object(out, NULL);
    json_text(out, "load", bench_load_names[setup->load]);
    json_integer(out, "ues", setup->n_ues);
    for (size_t index = 0; index < sizeof quantiles / sizeof quantiles[0]; index++) {
        const double us = quantile(one->times_us, TIMED_TTIS, quantiles[index].share);
        printf(" %9.2f", us);
        json_real(out, quantiles[index].key, us, 3);
    }
    const double grants = (double)one->grants / TIMED_TTIS;
    const double reports = (double)one->reports / TIMED_TTIS;
    const size_t ue_bytes = bench_footprint(setup).ue_bytes;
    printf(" %8.2f %8.2f %9zu\n", grants, reports, ue_bytes);
    json_real(out, "grants_per_tti", grants, 3);
    json_real(out, "reports_per_tti", reports, 3);
    json_integer(out, "ue_bytes", (int64_t)ue_bytes);
    json_end_object(out);
}

void measure_ttis(json *out)
{
    printf("Microseconds, grants and reports per TTI\n\n%-6s %5s %9s %9s %9s %9s %8s %8s %9s\n",
           "load", "UEs", "p50", "p99", "p99.9", "max", "grants", "reports", "bytes/UE");
    double heavy_64_us = 0;
    double heavy_1000_us = 0;
    uint64_t allocator_calls = 0;
    json_begin_array(out, "ttis");
    for (bench_load load = 0; load < BENCH_LOADS; load++) {
        bench_setup setups[SIZES];
        for (size_t size = 0; size < SIZES; size++) {
            setups[size] = (bench_setup){.load = load, .n_ues = sizes[size]};
        }
        trial *trials = run_trials(setups, SIZES);
        for (size_t size = 0; size < SIZES; size++) {
            report_trial(&setups[size], &trials[size], out);
            allocator_calls += trials[size].allocator_calls;
            heavy_64_us =
                load == LOAD_HEAVY && sizes[size] == 64 ? p50_us(&trials[size]) : heavy_64_us;
            heavy_1000_us =
                load == LOAD_HEAVY && sizes[size] == 1000 ? p50_us(&trials[size]) : heavy_1000_us;
        }
        free(trials);
    }
    json_end_array(out);
    const double allocations = (double)allocator_calls / (BENCH_LOADS * SIZES * TIMED_TTIS);
    json_real(out, "p50_us_64", heavy_64_us, 3);
    json_real(out, "p50_us_1000", heavy_1000_us, 3);
    json_real(out, "allocations_per_tti", allocations, 6);
    printf("\nOn the heavy load, 1000 UEs cost %.2f times what 64 do. Allocations per TTI: %g\n",
           heavy_1000_us / heavy_64_us, allocations);
}

void measure_paths(json *out)
{
    bench_setup setups[PATHS];
    size_t count = 0;
    for (ltecsi_simd simd = LTECSI_SIMD_PORTABLE; simd < (ltecsi_simd)PATHS; simd++) {
        if (ltecsi_simd_available(simd)) {
            setups[count++] = (bench_setup){.load = LOAD_HEAVY, .n_ues = 256, .simd = simd};
        }
    }
    require(count != 0, "even the portable path is missing");
    trial *trials = run_trials(setups, count);
    printf("\nInstruction sets: p50 in microseconds for 256 UEs of the heavy load\n\n");
    json_begin_object(out, "p50_us_by_simd");
    for (size_t index = 0; index < count; index++) {
        const char *name = ltecsi_simd_name(setups[index].simd);
        printf("%-12s %9.2f\n", name, p50_us(&trials[index]));
        json_real(out, name, p50_us(&trials[index]), 3);
    }
    json_end_object(out);
    free(trials);
}

/* A profiler can tell these TTIs from those of the warm-up by this name. */
static __attribute__((noinline)) void counted_tti(bench_host *host)
{
    require(bench_host_run_tti(host) >= 0, "the library refused a call");
}

void profile_ttis(bench_load load, uint32_t n_ues, uint32_t n_ttis)
{
    warm_host warm;
    warm_open(&warm, (bench_setup){.load = load, .n_ues = n_ues});
    for (uint32_t tti = 0; tti < n_ttis; tti++) {
        counted_tti(warm.host);
    }
    warm_close(&warm);
}
