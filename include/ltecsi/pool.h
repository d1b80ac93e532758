/*
 * An optional pool of threads that runs the TTIs of many eNB objects side by side. A host with
 * threads of its own does not need it: it gives each ltecsi_enb to one of them.
 */
#ifndef LTECSI_POOL_H
#define LTECSI_POOL_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

typedef struct ltecsi_pool ltecsi_pool;

enum {
    LTECSI_MAX_WORKERS = 256
};

typedef struct ltecsi_pool_config {
    /* 1 to LTECSI_MAX_WORKERS. The thread that calls ltecsi_pool_run() is the first of them, and
     * the pool starts the others. */
    uint32_t n_workers;
    const uint32_t *cpus; /* optional: the CPU of each started thread, so n_workers - 1 entries */
    uint8_t priority;     /* optional: their SCHED_FIFO priority, 1-99 */
    /* Idle workers poll for the next run, and so answer at once without a system call, but keep
     * their CPUs busy. By default they sleep. */
    bool poll;
    ltecsi_allocator allocator; /* default: the C library's */
    uint64_t spare[4];
} ltecsi_pool_config;

/* Pinning or priority that the system denies is no failure; ltecsi_pool_get_info() tells.
 * LTECSI_ERR_NO_MEMORY also if a thread cannot be started. On failure *pool is NULL. */
LTECSI_API ltecsi_status ltecsi_pool_create(const ltecsi_pool_config *config, ltecsi_pool **pool,
                                            ltecsi_error *error);

/* Ends the threads. NULL is allowed. */
LTECSI_API void ltecsi_pool_destroy(ltecsi_pool *pool);

/* One job, typically one TTI of one ltecsi_enb: drain its mailbox, then schedule its cells. */
typedef void ltecsi_job_fn(void *context, uint32_t job);

/*
 * Runs jobs 0 to n_jobs - 1, each once, and returns when all are done. A job stays with the same
 * worker from run to run, for its cache, unless another would be idle. What a job wrote is visible
 * to the caller and to every later run. Calls on one pool must not overlap.
 */
LTECSI_API ltecsi_status ltecsi_pool_run(ltecsi_pool *pool, ltecsi_job_fn *run, void *context,
                                         uint32_t n_jobs);

typedef struct ltecsi_pool_info {
    uint32_t n_workers;
    uint32_t n_pinned, n_realtime; /* of the started threads */
    uint32_t spare[4];
} ltecsi_pool_info;

/* What the system granted at creation. Any thread. */
LTECSI_API ltecsi_status ltecsi_pool_get_info(const ltecsi_pool *pool, ltecsi_pool_info *info);

LTECSI_END_DECLS

#endif
