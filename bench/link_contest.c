#include "link_contest.h"

#include "link_genie.h"
#include "sim/random.h"

#include <math.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(array)[0]))

static const float steps_db[] = {0.005F, 0.01F, 0.02F, 0.05F, 0.1F, 0.2F, 0.5F, 1};
static const float smoothings[] = {0, 0.2F, 0.4F, 0.6F, 0.8F, 0.9F, 0.96F, 0.99F};

/* A baseline may pass the 10% target this far; on a new connection nothing can hold it. */
static const double tolerated_bler = 0.12;
static const double tolerated_new_bler = 0.15;

void contest_record(contest *runs, const link_scenario *kind, uint32_t duration_ms,
                    double only_bias_db, uint64_t seed)
{
    const double lowest_snr_db = kind->mode != 0 ? 10 : 3;
    uint64_t random = seed;
    runs->traffic = kind->traffic;
    runs->count_from = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        const double snr_db = lowest_snr_db + 7.0 * (run % 3) + 2 * random_uniform(&random) - 1;
        const double bias_db = only_bias_db != 0 ? only_bias_db : 0.75 * run - 3;
        const trace_setup setup = {kind, snr_db, bias_db, duration_ms, random_bits(&random)};
        trace_record(&runs->traces[run], &setup);
    }
}

void contest_free(contest *runs)
{
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        trace_free(&runs->traces[run]);
    }
}

score contest_score(const contest *runs, ltecsi_link_options options)
{
    const replay_setup setup = {options, runs->traffic, runs->count_from, NULL};
    double log_goodput = 0;
    double bler = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        const replay_tally tally = replay(&runs->traces[run], &setup);
        log_goodput += log(replay_goodput(&tally));
        bler += replay_bler(&tally);
    }
    return (score){options, exp(log_goodput / CONTEST_RUNS), bler / CONTEST_RUNS};
}

double contest_genie(const contest *runs)
{
    double log_goodput = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        log_goodput += log(genie_goodput(&runs->traces[run]));
    }
    return exp(log_goodput / CONTEST_RUNS);
}

bool score_beats(const score *one, const score *other, link_traffic traffic)
{
    const double limit = traffic == TRAFFIC_CONNECTIONS ? tolerated_new_bler : tolerated_bler;
    if (one->bler > limit || other->bler > limit) {
        return one->bler < other->bler;
    }
    return one->goodput > other->goodput;
}

score contest_tune_outer_loop(const contest *runs)
{
    const int rank_rules = runs->traces[0].n_streams > 1 ? 2 : 1;
    score best = {.bler = 1};
    for (int tried = 0; tried < COUNT_OF(steps_db) * rank_rules; tried++) {
        const ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_OUTER_LOOP,
                                             .step_db = steps_db[tried / rank_rules],
                                             .reported_rank = tried % rank_rules};
        const score candidate = contest_score(runs, options);
        best = score_beats(&candidate, &best, runs->traffic) ? candidate : best;
    }
    return best;
}

typedef struct grid_search {
    const contest *runs;
    bool tried[COUNT_OF(steps_db)][COUNT_OF(smoothings)];
    int step, smoothing; /* of the best */
    score best;
} grid_search;

/* Returns whether that point is the new best. */
static bool try_point(grid_search *search, int step, int smoothing)
{
    if (step < 0 || step >= COUNT_OF(steps_db) || smoothing <= 0 ||
        smoothing >= COUNT_OF(smoothings) || search->tried[step][smoothing]) {
        return false;
    }
    search->tried[step][smoothing] = true;
    ltecsi_link_options options = search->best.options;
    options.step_db = steps_db[step];
    options.cqi_smoothing = smoothings[smoothing];
    const score candidate = contest_score(search->runs, options);
    if (!score_beats(&candidate, &search->best, search->runs->traffic)) {
        return false;
    }
    search->best = candidate;
    search->step = step;
    search->smoothing = smoothing;
    return true;
}

/* Every weight at the plain loop's step, and then uphill until no neighbour is better. */
score contest_tune_filter(const contest *runs, const score *outer_loop)
{
    grid_search search = {.runs = runs, .best = *outer_loop};
    while (steps_db[search.step] != outer_loop->options.step_db) {
        search.step++;
    }
    for (int smoothing = 1; smoothing < COUNT_OF(smoothings); smoothing++) {
        try_point(&search, search.step, smoothing);
    }
    while (try_point(&search, search.step - 1, search.smoothing) ||
           try_point(&search, search.step + 1, search.smoothing) ||
           try_point(&search, search.step, search.smoothing - 1) ||
           try_point(&search, search.step, search.smoothing + 1)) {
    }
    return search.best;
}
