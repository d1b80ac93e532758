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

/* Among baselines: goodput that was bought with too many errors does not count. */
bool score_beats(const score *one, const score *other, link_traffic traffic);

/* The biases spread over -3 to 3 dB, unless `only_bias_db` is not 0. */
void contest_record(contest *runs, const link_scenario *kind, uint32_t duration_ms,
                    double only_bias_db, uint64_t seed);
void contest_free(contest *runs);

score contest_score(const contest *runs, ltecsi_link_options options);
double contest_genie(const contest *runs);

/* The outer loop at the step that does best on these very runs, and with two layers also with the
 * better of keeping the reported rank or not. */
score contest_tune_outer_loop(const contest *runs);

/* From there, the best weight for averaged CQI together with the best step. */
score contest_tune_filter(const contest *runs, const score *outer_loop);

#endif
