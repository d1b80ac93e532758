/* One scenario's runs, and how each adapter does on them. */
#ifndef BENCH_LINK_CONTEST_H
#define BENCH_LINK_CONTEST_H

#include "link_replay.h"

enum {
    CONTEST_RUNS = 9 /* three SNRs, each with a low, a middle and a high CQI bias */
};

typedef struct contest {
    link_trace traces[CONTEST_RUNS];
    link_traffic traffic;
    ltecsi_tti count_from;
} contest;

typedef struct score {
    ltecsi_link_options options;
    double goodput; /* the geometric mean over the runs, in bits per subframe used */
    double bler;    /* of first transmissions: the mean over the runs */
} score;

/* A baseline may pass the 10% target this far; on a short connection, further. */
#define BASELINE_TOLERATED_BLER 0.12
#define BASELINE_TOLERATED_SHORT_BLER 0.15

/* Among baselines: goodput that was bought with too many errors does not count. */
bool score_beats(const score *one, const score *other, double tolerated_bler);

/* The biases spread over -3 to 3 dB, unless `only_bias_db` is not 0. */
void contest_record(contest *runs, const link_scenario *kind, uint32_t duration_ms,
                    double only_bias_db, uint64_t seed);
void contest_free(contest *runs);

score contest_score(const contest *runs, ltecsi_link_options options);

/* The same with an adapter_context for each run. UEs that take turns in one cell have the first. */
score contest_score_each(const contest *runs, ltecsi_link_options options,
                         void *const contexts[CONTEST_RUNS]);

double contest_genie(const contest *runs);

static inline bool contest_is_short(link_traffic traffic)
{
    return traffic == TRAFFIC_COLD_STARTS || traffic == TRAFFIC_CONNECTIONS;
}

#endif
