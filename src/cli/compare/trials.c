#include "cli/compare/trials.h"

#include "cli/progress.h"
#include "sim/summary.h"

#include <math.h>
#include <pthread.h>

enum {
    SUBFRAMES_PER_REPORT = 20,
    STACK_BYTES = 8 << 20 /* some C libraries give a thread less than a simulation needs */
};

/* What the threads share, under `lock`. */
typedef struct queue {
    const trials *plan;
    pthread_mutex_t lock;
    uint32_t next;
    bool failed;
    scenario_error *error;
    progress line;
} queue;

static double mean_delay_ms(const simulation *run)
{
    uint64_t delay_ms = 0, packets = 0;
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        for (uint32_t i = 0; i < ue->n_bearers; i++) {
            delay_ms += ue->bearers[i].counters.total_delay_ms;
            packets += ue->bearers[i].counters.delivered_packets;
        }
    }
    return tally_ratio(delay_ms, packets);
}

static void keep_results(const simulation *run, trial_results *results, uint32_t seed)
{
    const summary all = summary_of(run);
    results->by_seed[METRIC_GOODPUT][seed] = all.goodput_mbps;
    results->by_seed[METRIC_GEOMETRIC_MEAN][seed] = all.geometric_mean_mbps;
    results->by_seed[METRIC_WORST_UE][seed] = all.worst_ue_mbps;
    results->by_seed[METRIC_BLER][seed] = all.first_tx_bler;
    results->by_seed[METRIC_DELAY][seed] = mean_delay_ms(run);
    results->illegal_grants += all.illegal_grants;
}

/* False if another thread has failed. */
static bool report_progress(queue *work)
{
    pthread_mutex_lock(&work->lock);
    progress_advance(&work->line, SUBFRAMES_PER_REPORT);
    const bool wanted = !work->failed;
    pthread_mutex_unlock(&work->lock);
    return wanted;
}

/* Trials go seed by seed, so that a variant which cannot run is found at once. */
static void run_trial(queue *work, uint32_t trial)
{
    const trials *plan = work->plan;
    const uint32_t variant = trial % plan->set->count, seed = trial / plan->set->count;
    scenario setup = plan->set->scenarios[variant];
    setup.sim.seed = plan->first_seed + seed;
    scenario_error error;
    simulation *run = simulation_create(&setup, &error);
    bool well = run != NULL;
    for (bool wanted = true; well && wanted && run->tti < run->end;) {
        well = simulation_step(run, &error);
        wanted = run->tti % SUBFRAMES_PER_REPORT != 0 || report_progress(work);
    }
    pthread_mutex_lock(&work->lock);
    if (well) {
        keep_results(run, &plan->results[variant], seed);
    } else if (!work->failed) {
        work->failed = true;
        *work->error = error;
    }
    pthread_mutex_unlock(&work->lock);
    simulation_destroy(run);
}

static void *work_off(void *context)
{
    queue *work = context;
    for (;;) {
        pthread_mutex_lock(&work->lock);
        const uint32_t trial = work->next++;
        const bool done = work->failed || trial >= work->plan->set->count * work->plan->n_seeds;
        pthread_mutex_unlock(&work->lock);
        if (done) {
            return NULL;
        }
        run_trial(work, trial);
    }
}

bool trials_run(const trials *plan, uint32_t n_jobs, scenario_error *error)
{
    double seconds = 0.0;
    for (uint32_t i = 0; i < plan->set->count; i++) {
        seconds += plan->set->scenarios[i].sim.warmup_s + plan->set->scenarios[i].sim.duration_s;
    }
    queue work = {.plan = plan,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .error = error,
                  .line = progress_begin((uint64_t)ceil(seconds * 1000.0) * plan->n_seeds)};
    /* The work of a thread that cannot be started falls to the others. */
    pthread_t helpers[TRIALS_MAX_JOBS];
    uint32_t n_helpers = 0;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (n_helpers + 1 < n_jobs && n_helpers < TRIALS_MAX_JOBS &&
               pthread_create(&helpers[n_helpers], &attributes, work_off, &work) == 0) {
            n_helpers++;
        }
        pthread_attr_destroy(&attributes);
    }
    work_off(&work);
    while (n_helpers > 0) {
        pthread_join(helpers[--n_helpers], NULL);
    }
    progress_end(&work.line);
    return !work.failed;
}
