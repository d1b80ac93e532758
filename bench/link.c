/* link SEED FILE [FOLDER]: the default link adapter beside its baselines, on simulated channels or
 * on the CQI traces in a folder. See docs/link-adaptation.md. */
#include "link_baseline.h"
#include "link_recordings.h"
#include "link_results.h"
#include "require.h"
#include "sim/random.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum {
    LINK_MS = 12000,
    CELL_MS = 20000,
    CONVERGENCE_MS = 15000,
    MAX_THREADS = 16
};

static const ltecsi_link_options ours = {.adapter = LTECSI_ADAPTER_DEFAULT};

typedef struct workshop {
    results all;
    const link_scenario *kinds;
    uint32_t jobs;
    atomic_uint started, finished;
} workshop;

static link_result run_link(const link_scenario *kind, uint64_t seed)
{
    contest runs;
    contest_record(&runs, kind, LINK_MS, 0, seed);
    const double tolerated =
        contest_is_short(kind->traffic) ? BASELINE_TOLERATED_SHORT_BLER : BASELINE_TOLERATED_BLER;
    link_result result = {
        .kind = kind,
        .ours = contest_score(&runs, ours),
        .outer_loop = baseline_tune(&runs, tolerated),
        .table = contest_score(&runs, (ltecsi_link_options){.adapter = LTECSI_ADAPTER_CQI_TABLE}),
        .strict = contest_score(&runs, (ltecsi_link_options){.target_bler = 0.01F}),
        .loose = contest_score(&runs, (ltecsi_link_options){.target_bler = 0.3F}),
        .genie = contest_genie(&runs),
    };
    result.set = contest_is_short(kind->traffic)
                     ? contest_score(&runs, (ltecsi_link_options){.target_bler = 0.1F})
                     : result.ours;
    result.filtered = baseline_tune_filter(&runs, &result.outer_loop, tolerated);
    contest_free(&runs);
    return result;
}

static cell_result run_cell(const cell_scenario *kind, uint64_t seed)
{
    const cell_trial classic = {kind, SCHEDULER_CLASSIC, CELL_MS, seed};
    const cell_trial usual = {kind, SCHEDULER_DEFAULT, CELL_MS, seed};
    cell_result result = {
        .kind = kind,
        .wideband_loop = cell_tune_wideband(&classic),
        .wideband = cell_score(&classic, (ltecsi_link_options){.wideband_only = true}),
        .ours = cell_score(&classic, ours),
        .default_wideband_loop = cell_tune_wideband(&usual),
        .default_ours = cell_score(&usual, ours),
    };
    ltecsi_link_options loop = result.wideband_loop.options;
    loop.wideband_only = false;
    result.subband_loop = cell_score(&classic, loop);
    return result;
}

static convergence_result run_convergence(uint32_t index, uint64_t seed)
{
    const link_scenario *kind = &link_scenarios[index < 2 ? LINK_EPA5 : LINK_EVA70];
    const double bias_db = index % 2 ? 3 : -3;
    return (convergence_result){kind, bias_db,
                                convergence_measure(kind, bias_db, CONVERGENCE_MS, seed)};
}

/* Each job has its own seed, so the results do not depend on the threads. The longest go first. */
static void run_job(results *all, const link_scenario *kinds, uint32_t job)
{
    const uint32_t n_cells = all->recorded ? 0 : CELL_SCENARIOS;
    const uint64_t seed = random_derive(all->seed, job);
    if (job < n_cells) {
        all->cells[job] = run_cell(&cell_scenarios[job], seed);
    } else if (job < n_cells + all->n_links) {
        const uint32_t index = n_cells + all->n_links - 1 - job;
        all->links[index] = run_link(&kinds[index], seed);
    } else {
        const uint32_t index = job - n_cells - all->n_links;
        all->convergences[index] = run_convergence(index, seed);
    }
}

static void *work(void *context)
{
    workshop *shop = context;
    for (uint32_t job = shop->started++; job < shop->jobs; job = shop->started++) {
        run_job(&shop->all, shop->kinds, job);
        const uint32_t finished = ++shop->finished;
        if (isatty(STDERR_FILENO)) {
            fprintf(stderr,
                    finished < shop->jobs ? "\r%u of %u scenarios" : "\r%u of %u scenarios\n\n",
                    finished, shop->jobs);
        }
    }
    return NULL;
}

static void run_all(workshop *shop)
{
    pthread_t threads[MAX_THREADS];
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    long count = 0;
    while (count < cores - 1 && count < MAX_THREADS &&
           pthread_create(&threads[count], NULL, work, shop) == 0) {
        count++;
    }
    work(shop);
    while (count > 0) {
        pthread_join(threads[--count], NULL);
    }
}

static uint32_t read_seed(const char *text)
{
    char *end = NULL;
    const unsigned long long seed = strtoull(text, &end, 10);
    require(*text >= '0' && *text <= '9' && *end == '\0' && seed <= UINT32_MAX,
            "the seed must be a whole number from 0 to 4294967295");
    return (uint32_t)seed;
}

int main(int argc, char **argv)
{
    require(argc == 3 || argc == 4, "usage: link SEED FILE.json [FOLDER]");
    static link_scenario recorded[MAX_LINKS];
    static workshop shop = {.all.n_links = LINK_SCENARIOS,
                            .kinds = link_scenarios,
                            .jobs = CELL_SCENARIOS + LINK_SCENARIOS + CONVERGENCE_CASES};
    shop.all.seed = read_seed(argv[1]);
    if (argc == 4) {
        shop.all.recorded = true;
        shop.kinds = recorded;
        shop.jobs = shop.all.n_links = recordings_load(argv[3], recorded, MAX_LINKS);
    }
    FILE *file = fopen(argv[2], "w");
    if (!file) {
        fprintf(stderr, "link benchmark: %s: %s\n", argv[2], strerror(errno));
        return EXIT_FAILURE;
    }
    run_all(&shop);
    results_print(&shop.all);
    results_write_json(&shop.all, file);
    recordings_free(recorded, shop.all.recorded ? shop.all.n_links : 0);
    require(fclose(file) == 0, "cannot write the results");
    printf("\nWrote %s\n", argv[2]);
    return EXIT_SUCCESS;
}
