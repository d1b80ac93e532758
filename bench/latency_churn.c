/* What UEs that come and go cost, on a jemalloc arena and on the C library's allocator. */
#include "latency.h"
#include "latency_tools.h"
#include "ltecsi/jemalloc.h"
#include "require.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/resource.h>

enum {
    UES = 2000,
    WAVES = 10,
    ADDS = UES * WAVES
};

/* This program's malloc() is jemalloc's, so the C library's own has to be looked up. */
typedef struct libc_heap {
    void *(*take)(size_t alignment, size_t size);
    void (*give_back)(void *memory);
} libc_heap;

static void *libc_allocate(void *context, size_t size, size_t alignment)
{
    return ((const libc_heap *)context)->take(alignment, size);
}

static void libc_release(void *context, void *memory, size_t size)
{
    (void)size;
    ((const libc_heap *)context)->give_back(memory);
}

static bool find_libc(libc_heap *heap)
{
    void *libc = dlopen("libc.so.6", RTLD_NOW);
    void *take = libc ? dlsym(libc, "memalign") : NULL;
    void *give_back = libc ? dlsym(libc, "free") : NULL;
    memcpy(&heap->take, &take, sizeof take);
    memcpy(&heap->give_back, &give_back, sizeof give_back);
    return take && give_back;
}

typedef struct churn {
    const char *name;
    bench_setup setup;
    ltecsi_enb *enb;
    double add_us[ADDS];
    long page_faults;
} churn;

static long page_faults_so_far(void)
{
    struct rusage usage;
    require(getrusage(RUSAGE_SELF, &usage) == 0, "getrusage failed");
    return usage.ru_minflt;
}

/* The cell fills, and empties in another order. */
static void run_wave(churn *one, size_t wave)
{
    const long faults = page_faults_so_far();
    for (uint32_t index = 0; index < UES; index++) {
        const ltecsi_ue_config ue = bench_ue(&one->setup, index);
        const double start = now_us();
        require_ok(ltecsi_ue_add(one->enb, &ue, NULL), "ltecsi_ue_add");
        one->add_us[wave * UES + index] = now_us() - start;
    }
    one->page_faults += page_faults_so_far() - faults;
    for (uint32_t step = 0; step < UES; step++) {
        const uint16_t rnti = bench_ue(&one->setup, step * 7919 % UES).rnti;
        require_ok(ltecsi_ue_remove(one->enb, rnti), "ltecsi_ue_remove");
    }
}

static void report_churn(churn *one, json *out)
{
    const double p50 = quantile(one->add_us, ADDS, 0.5);
    const double p99 = quantile(one->add_us, ADDS, 0.99);
    const double faults = (double)one->page_faults / ADDS;
    printf("%-12s %9.2f %9.2f %12.3f\n", one->name, p50, p99, faults);
    json_begin_object(out, one->name);
    json_real(out, "p50_us", p50, 3);
    json_real(out, "p99_us", p99, 3);
    json_real(out, "page_faults", faults, 4);
    json_end_object(out);
}

void measure_churn(json *out)
{
    static churn both[] = {{.name = "jemalloc"}, {.name = "libc"}};
    libc_heap heap;
    const size_t count = find_libc(&heap) ? 2 : 1;
    both[0].setup = both[1].setup = (bench_setup){.load = LOAD_HEAVY, .n_ues = UES};
    both[0].setup.allocator = arena_for(&both[0].setup);
    both[1].setup.allocator = (ltecsi_allocator){libc_allocate, libc_release, &heap};
    for (size_t index = 0; index < count; index++) {
        const ltecsi_enb_config config = bench_enb_config(&both[index].setup);
        require_ok(ltecsi_enb_create(&config, &both[index].enb, NULL), "ltecsi_enb_create");
        memset(both[index].add_us, 0, sizeof both[index].add_us); /* these faults are not ours */
    }
    for (size_t turn = 0; turn < WAVES * count; turn++) {
        run_wave(&both[turn % count], turn / count);
    }
    printf("\nAdding a UE while %d come and go\n\n%-12s %9s %9s %12s\n", UES, "allocator", "p50 us",
           "p99 us", "page faults");
    json_begin_object(out, "ue_add");
    for (size_t index = 0; index < count; index++) {
        report_churn(&both[index], out);
        ltecsi_enb_destroy(both[index].enb);
    }
    json_end_object(out);
    ltecsi_jemalloc_destroy(&both[0].setup.allocator);
}
