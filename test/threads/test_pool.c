/* The worker pool. `make test-threads` runs it under ThreadSanitizer. */
#include "support/air.h"
#include "support/suite.h"

#include <sched.h>
#include <stdatomic.h>

enum {
    MAX_JOBS = 9
};

static ltecsi_pool *pool_of(uint32_t n_workers, bool poll)
{
    ltecsi_pool *pool = NULL;
    const ltecsi_pool_config config = {.n_workers = n_workers, .poll = poll};
    ck_assert_int_eq(ltecsi_pool_create(&config, &pool, NULL), LTECSI_OK);
    return pool;
}

static void count_job(void *context, uint32_t job)
{
    ((int *)context)[job]++;
}

START_TEST(each_job_runs_once_in_every_run)
{
    ltecsi_pool *pool = pool_of(1 + _i / 2, _i % 2);
    int counts[MAX_JOBS] = {0};
    for (int run = 0; run < 100 * (MAX_JOBS + 1); run++) {
        ltecsi_pool_run(pool, count_job, counts, run % (MAX_JOBS + 1));
    }
    ltecsi_pool_destroy(pool);
    for (int job = 0; job < MAX_JOBS; job++) {
        ck_assert_int_eq(counts[job], 100 * (MAX_JOBS - job));
    }
}
END_TEST

/* It returns only if another thread runs the other job meanwhile. */
static void meet(void *context, uint32_t job)
{
    atomic_int *arrived = context;
    (void)job;
    for (++*arrived; *arrived < 2;) {
        sched_yield();
    }
}

START_TEST(jobs_run_side_by_side)
{
    ltecsi_pool *pool = pool_of(2, _i);
    atomic_int arrived = 0;
    ck_assert_int_eq(ltecsi_pool_run(pool, meet, &arrived, 2), LTECSI_OK);
    ck_assert_int_eq(arrived, 2);
    ltecsi_pool_destroy(pool);
}
END_TEST

typedef struct site {
    ltecsi_enb *enb;
    ltecsi_tti tti;
    ltecsi_schedule schedule;
} site;

static void run_tti(void *context, uint32_t job)
{
    site *cell = &((site *)context)[job];
    const uint8_t cqi = (3 + job) << 4;
    const ltecsi_harq_result acks[] = {LTECSI_HARQ_ACK, LTECSI_HARQ_ACK};
    ltecsi_csi_receive(cell->enb, &(ltecsi_indication){AIR_RNTI, cell->tti, .cqi = {&cqi, 4}},
                       NULL);
    ltecsi_sched_feedback(cell->enb, AIR_RNTI, 0, cell->tti - 4, acks);
    ltecsi_sched_run(cell->enb, &(ltecsi_subframe){.tti = cell->tti++}, &cell->schedule);
}

static void deliver_with(uint32_t n_workers, uint64_t delivered[MAX_JOBS])
{
    static site sites[MAX_JOBS];
    const ltecsi_ue_config ue = air_ue(2, 0, -1);
    for (int job = 0; job < MAX_JOBS; job++) {
        sites[job] = (site){.enb = air_enb(air_fdd(25, 2), &ue)};
        ltecsi_sched_set_buffer(sites[job].enb, AIR_RNTI, 3, LTECSI_FULL_BUFFER, LTECSI_NEVER);
    }
    ltecsi_pool *pool = pool_of(n_workers, false);
    for (int tti = 0; tti < 200; tti++) {
        ltecsi_pool_run(pool, run_tti, sites, MAX_JOBS);
    }
    ltecsi_pool_destroy(pool);
    for (int job = 0; job < MAX_JOBS; job++) {
        ltecsi_sched_counters counters;
        ltecsi_sched_get_counters(sites[job].enb, 0, &counters);
        delivered[job] = counters.delivered_bytes;
        ltecsi_enb_destroy(sites[job].enb);
    }
}

START_TEST(cells_are_scheduled_alike_on_any_number_of_workers)
{
    uint64_t alone[MAX_JOBS];
    uint64_t shared[MAX_JOBS];
    deliver_with(1, alone);
    deliver_with(3, shared);
    ck_assert_uint_gt(alone[0], 0);
    ck_assert_mem_eq(alone, shared, sizeof(alone));
}
END_TEST

START_TEST(a_cpu_that_does_not_exist_is_reported_and_no_failure)
{
    ltecsi_pool *pool = NULL;
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_pool_create(&(ltecsi_pool_config){0}, &pool, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "n_workers");

    const ltecsi_pool_config config = {.n_workers = 2, .cpus = (const uint32_t[]){1000000}};
    ck_assert_int_eq(ltecsi_pool_create(&config, &pool, NULL), LTECSI_OK);
    ltecsi_pool_info info;
    ck_assert_int_eq(ltecsi_pool_get_info(pool, &info), LTECSI_OK);
    ck_assert(info.n_workers == 2 && info.n_pinned == 0 && info.n_realtime == 0);
    ltecsi_pool_destroy(pool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_job_runs_once_in_every_run, 0, 8);
    tcase_add_loop_test(tests, jobs_run_side_by_side, 0, 2);
    tcase_add_test(tests, cells_are_scheduled_alike_on_any_number_of_workers);
    tcase_add_test(tests, a_cpu_that_does_not_exist_is_reported_and_no_failure);
}
