#include "link_baseline.h"

#include "ltecsi/adapter.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(array)[0]))

static const float steps_db[] = {0.005F, 0.01F, 0.02F, 0.05F, 0.1F, 0.2F, 0.5F, 1};
static const float smoothings[] = {0, 0.2F, 0.4F, 0.6F, 0.8F, 0.9F, 0.96F, 0.99F};

/* A pilot run finds where the loop settles. */
#define PILOT_STEP_DB 0.1F
/* The start of short connections is searched in strides that halve from the first to the last. */
#define FIRST_STRIDE_DB 2.0F
enum {
    STRIDES = 4,
    PILOT_SKIPPED_MS = 1000,
    PILOT_MS = 5000,
    FIRST_SMOOTHING = 4
};

/* The offsets at which one run starts, with one layer and with two. */
typedef struct start {
    float offset_db[2];
} start;

static void estimate_from_start(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                                ltecsi_adapter_estimate *estimate)
{
    const start *from = options->adapter_context;
    ltecsi_adapter_builtin(LTECSI_ADAPTER_OUTER_LOOP)
        ->estimate(state, options, link, query, estimate);
    estimate->sinr_db += from->offset_db[query->layers > 1];
}

static score score_from(const contest *runs, ltecsi_link_options loop, start starts[CONTEST_RUNS])
{
    ltecsi_adapter_ops ops = *ltecsi_adapter_builtin(LTECSI_ADAPTER_OUTER_LOOP);
    ops.estimate = estimate_from_start;
    ltecsi_link_options wrapped = loop;
    wrapped.adapter = LTECSI_ADAPTER_CUSTOM;
    wrapped.adapter_ops = &ops;
    void *contexts[CONTEST_RUNS];
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        contexts[run] = &starts[run];
    }
    score result = contest_score_each(runs, wrapped, contexts);
    result.options = loop;
    return result;
}

static score score_from_one(const contest *runs, ltecsi_link_options loop, float start_db)
{
    start starts[CONTEST_RUNS];
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        starts[run] = (start){{start_db, start_db}};
    }
    return score_from(runs, loop, starts);
}

/* The search for one weight of averaging and one rule for the rank. */
typedef struct search {
    const contest *runs;
    double tolerated_bler;
    ltecsi_link_options loop;
    start settled[CONTEST_RUNS]; /* of long runs */
    float start_db;              /* of short connections: the best at the last step tried */
} search;

static search begin_search(const contest *runs, ltecsi_link_options loop, double tolerated_bler)
{
    search tuning = {.runs = runs, .tolerated_bler = tolerated_bler, .loop = loop, .start_db = -2};
    loop.step_db = PILOT_STEP_DB;
    for (uint32_t run = 0; run < CONTEST_RUNS && !contest_is_short(runs->traffic); run++) {
        const replay_setup pilot = {loop, TRAFFIC_FULL, PILOT_SKIPPED_MS,
                                    .mean_offset_db = tuning.settled[run].offset_db,
                                    .duration_ms = PILOT_MS};
        replay(&runs->traces[run], &pilot);
    }
    return tuning;
}

/* Moves the start by `stride_db` for as long as that does better. Returns whether it moved. */
static bool walk(search *tuning, float stride_db, score *best)
{
    for (bool moved = false;; moved = true) {
        const score next = score_from_one(tuning->runs, tuning->loop, tuning->start_db + stride_db);
        if (!score_beats(&next, best, tuning->tolerated_bler)) {
            return moved;
        }
        *best = next;
        tuning->start_db += stride_db;
    }
}

static score try_step(search *tuning, int step)
{
    tuning->loop.step_db = steps_db[step];
    if (!contest_is_short(tuning->runs->traffic)) {
        return score_from(tuning->runs, tuning->loop, tuning->settled);
    }
    score best = score_from_one(tuning->runs, tuning->loop, tuning->start_db);
    for (int halvings = 0; halvings < STRIDES; halvings++) {
        const float stride_db = FIRST_STRIDE_DB / (float)(1 << halvings);
        if (best.bler > tuning->tolerated_bler || !walk(tuning, stride_db, &best)) {
            walk(tuning, -stride_db, &best);
        }
    }
    return best;
}

/* Goes from this step to its neighbours for as long as they do better. */
static score climb_steps(search *tuning, int first)
{
    score best = try_step(tuning, first);
    for (int way = -1; way <= 1 && best.options.step_db == steps_db[first]; way += 2) {
        for (int step = first + way; step >= 0 && step < COUNT_OF(steps_db); step += way) {
            const score next = try_step(tuning, step);
            if (!score_beats(&next, &best, tuning->tolerated_bler)) {
                break;
            }
            best = next;
        }
    }
    return best;
}

score baseline_tune(const contest *runs, double tolerated_bler)
{
    const int rank_rules = runs->traces[0].n_streams > 1 ? 2 : 1;
    score best = {.bler = 1};
    for (int rule = 0; rule < rank_rules; rule++) {
        const ltecsi_link_options loop = {.adapter = LTECSI_ADAPTER_OUTER_LOOP,
                                          .reported_rank = rule};
        search tuning = begin_search(runs, loop, tolerated_bler);
        if (contest_is_short(runs->traffic)) {
            return climb_steps(&tuning, COUNT_OF(steps_db) - 2);
        }
        for (int step = 0; step < COUNT_OF(steps_db); step++) {
            const score next = try_step(&tuning, step);
            best = score_beats(&next, &best, tolerated_bler) ? next : best;
        }
    }
    return best;
}

static score try_smoothing(const contest *runs, const score *near, int smoothing,
                           double tolerated_bler)
{
    ltecsi_link_options loop = near->options;
    loop.cqi_smoothing = smoothings[smoothing];
    int step = 0;
    while (steps_db[step] != loop.step_db) {
        step++;
    }
    search tuning = begin_search(runs, loop, tolerated_bler);
    return climb_steps(&tuning, step);
}

score baseline_tune_filter(const contest *runs, const score *plain, double tolerated_bler)
{
    score best = try_smoothing(runs, plain, FIRST_SMOOTHING, tolerated_bler);
    for (int way = -1; way <= 1 && best.options.cqi_smoothing == smoothings[FIRST_SMOOTHING];
         way += 2) {
        for (int smoothing = FIRST_SMOOTHING + way;
             smoothing > 0 && smoothing < COUNT_OF(smoothings); smoothing += way) {
            const score next = try_smoothing(runs, &best, smoothing, tolerated_bler);
            if (!score_beats(&next, &best, tolerated_bler)) {
                break;
            }
            best = next;
        }
    }
    return score_beats(&best, plain, tolerated_bler) ? best : *plain;
}
