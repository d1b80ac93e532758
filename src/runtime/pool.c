/* For the affinity of threads. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include "ltecsi/pool.h"

#include "config/error.h"
#include "runtime/memory.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>

enum {
    HIGHEST_PRIORITY = 99,
    /* Tens of microseconds, after which the thread that is waited for has likely lost its CPU. */
    SPINS_BEFORE_YIELD = 2000
};

/* Worker w's share of a run is the jobs from w * n_jobs / n_workers on. */
typedef struct worker {
    /* The end of its share in the upper half, and the next job to take in the lower. */
    _Alignas(CACHE_LINE) _Atomic uint64_t share;
    ltecsi_pool *pool;
    pthread_t thread;
    sem_t wake;
} worker;

struct ltecsi_pool { /* NOLINT(clang-analyzer-optin.performance.Padding) */
    ltecsi_allocator allocator;
    ltecsi_pool_info info;
    uint32_t n_started; /* workers, counting the caller's */
    bool poll;

    /* Read only by a worker that holds a job, so never while the next run is set up. */
    ltecsi_job_fn *run;
    void *context;
    _Atomic uint64_t generation;
    atomic_bool stopping;

    _Alignas(CACHE_LINE) _Atomic uint32_t unfinished;
    worker workers[];
};

static void wait_a_moment(uint32_t *spins)
{
    if (++*spins % SPINS_BEFORE_YIELD == 0) {
        sched_yield();
    }
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

static bool take_job(worker *from, uint32_t *job)
{
    uint64_t share = atomic_load_explicit(&from->share, memory_order_relaxed);
    while ((uint32_t)share < share >> 32) {
        if (atomic_compare_exchange_weak_explicit(&from->share, &share, share + 1,
                                                  memory_order_acquire, memory_order_relaxed)) {
            *job = (uint32_t)share;
            return true;
        }
    }
    return false;
}

/* Its own share first, then what the others have not reached. */
static void work(const worker *self)
{
    ltecsi_pool *pool = self->pool;
    const uint32_t n_workers = pool->info.n_workers;
    uint32_t finished = 0;
    for (uint32_t step = 0; step < n_workers; step++) {
        worker *from = &pool->workers[((uint32_t)(self - pool->workers) + step) % n_workers];
        for (uint32_t job = 0; take_job(from, &job); finished++) {
            pool->run(pool->context, job);
        }
    }
    atomic_fetch_sub_explicit(&pool->unfinished, finished, memory_order_release);
}

static void *serve(void *argument)
{
    worker *self = argument;
    ltecsi_pool *pool = self->pool;
    uint64_t seen = 0;
    uint32_t spins = 0;
    while (!atomic_load(&pool->stopping)) {
        const uint64_t generation = atomic_load_explicit(&pool->generation, memory_order_acquire);
        if (generation != seen) {
            seen = generation;
            work(self);
        } else if (pool->poll) {
            wait_a_moment(&spins);
        } else {
            sem_wait(&self->wake);
        }
    }
    return NULL;
}

static void wake_workers(ltecsi_pool *pool)
{
    for (uint32_t index = 1; !pool->poll && index < pool->n_started; index++) {
        sem_post(&pool->workers[index].wake);
    }
}

ltecsi_status ltecsi_pool_run(ltecsi_pool *pool, ltecsi_job_fn *run, void *context, uint32_t n_jobs)
{
    if (!pool || !run) {
        return LTECSI_ERR_ARGUMENT;
    }
    pool->run = run;
    pool->context = context;
    atomic_store_explicit(&pool->unfinished, n_jobs, memory_order_relaxed);
    const uint64_t n_workers = pool->info.n_workers;
    for (uint64_t index = 0; index < n_workers; index++) {
        const uint64_t share = (index + 1) * n_jobs / n_workers << 32 | index * n_jobs / n_workers;
        atomic_store_explicit(&pool->workers[index].share, share, memory_order_release);
    }
    atomic_fetch_add_explicit(&pool->generation, 1, memory_order_release);
    wake_workers(pool);

    work(&pool->workers[0]);
    uint32_t spins = 0;
    while (atomic_load_explicit(&pool->unfinished, memory_order_acquire) != 0) {
        wait_a_moment(&spins);
    }
    return LTECSI_OK;
}

static bool pin(pthread_t thread, uint32_t cpu)
{
#if defined(__linux__)
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    return pthread_setaffinity_np(thread, sizeof(cpus), &cpus) == 0;
#else
    (void)thread;
    (void)cpu;
    return false;
#endif
}

static bool start_worker(ltecsi_pool *pool, const ltecsi_pool_config *config)
{
    worker *next = &pool->workers[pool->n_started];
    next->pool = pool;
    if (sem_init(&next->wake, 0, 0) != 0) {
        return false;
    }
    if (pthread_create(&next->thread, NULL, serve, next) != 0) {
        sem_destroy(&next->wake);
        return false;
    }
    const struct sched_param priority = {.sched_priority = config->priority};
    pool->info.n_pinned += config->cpus && pin(next->thread, config->cpus[pool->n_started - 1]);
    pool->info.n_realtime +=
        config->priority != 0 && pthread_setschedparam(next->thread, SCHED_FIFO, &priority) == 0;
    pool->n_started++;
    return true;
}

static size_t pool_size(uint32_t n_workers)
{
    return sizeof(ltecsi_pool) + n_workers * sizeof(worker);
}

static bool check_config(const ltecsi_pool_config *config, ltecsi_error *error)
{
    if (!CHECK_SPARE(config, error)) {
        return false;
    }
    if (config->n_workers < 1 || config->n_workers > LTECSI_MAX_WORKERS) {
        return error_refuse(error, "n_workers", "%u is not from 1 to %d", config->n_workers,
                            LTECSI_MAX_WORKERS);
    }
    if (config->priority > HIGHEST_PRIORITY) {
        return error_refuse(error, "priority", "%u is not from 1 to %d", config->priority,
                            HIGHEST_PRIORITY);
    }
    return true;
}

ltecsi_status ltecsi_pool_create(const ltecsi_pool_config *config, ltecsi_pool **pool,
                                 ltecsi_error *error)
{
    error_clear(error);
    if (pool) {
        *pool = NULL;
    }
    if (!config || !pool) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "config and pool must not be NULL");
    }
    ltecsi_allocator allocator = config->allocator;
    if (!check_config(config, error) || !memory_choose(&allocator, error)) {
        return LTECSI_ERR_CONFIG;
    }
    ltecsi_pool *created = memory_take(&allocator, pool_size(config->n_workers), error);
    if (!created) {
        return LTECSI_ERR_NO_MEMORY;
    }
    created->allocator = allocator;
    created->info.n_workers = config->n_workers;
    created->poll = config->poll;
    created->workers[0].pool = created;
    created->n_started = 1;
    while (created->n_started < config->n_workers) {
        if (!start_worker(created, config)) {
            ltecsi_pool_destroy(created);
            return error_set(error, LTECSI_ERR_NO_MEMORY, "n_workers",
                             "the system would not start %u threads", config->n_workers - 1);
        }
    }
    *pool = created;
    return LTECSI_OK;
}

void ltecsi_pool_destroy(ltecsi_pool *pool)
{
    if (!pool) {
        return;
    }
    atomic_store(&pool->stopping, true);
    wake_workers(pool);
    for (uint32_t index = 1; index < pool->n_started; index++) {
        pthread_join(pool->workers[index].thread, NULL);
        sem_destroy(&pool->workers[index].wake);
    }
    memory_give_back(&pool->allocator, pool, pool_size(pool->info.n_workers));
}

ltecsi_status ltecsi_pool_get_info(const ltecsi_pool *pool, ltecsi_pool_info *info)
{
    if (!pool || !info) {
        return LTECSI_ERR_ARGUMENT;
    }
    *info = pool->info;
    return LTECSI_OK;
}
