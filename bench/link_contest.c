#include "link_contest.h"

#include "link_genie.h"
#include "sim/random.h"

#include <math.h>

void contest_record(contest *runs, const link_scenario *kind, uint32_t duration_ms,
                    double only_bias_db, uint64_t seed)
{
    const double lowest_snr_db = kind->mode != 0 ? 10 : 3;
    uint64_t random = seed;
    runs->traffic = kind->traffic;
    runs->count_from = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        const double snr_db = lowest_snr_db + 7.0 * (run % 3) + 2 * random_uniform(&random) - 1;
        const double spread = 0.25 * run - 1;
        const double own_db =
            kind->common_bias_db != 0 ? kind->common_bias_db + spread : 3 * spread;
        const double bias_db = only_bias_db != 0 ? only_bias_db : own_db;
        const uint32_t speed = kind->mixed_speeds ? (run + run / 3) % 3 : 0;
        const double doppler_hz = kind->doppler_hz * pow(4, speed);
        const trace_setup setup = {kind,       snr_db,      bias_db,
                                   doppler_hz, duration_ms, random_bits(&random)};
        trace_record(&runs->traces[run], &setup);
    }
}

void contest_free(contest *runs)
{
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        trace_free(&runs->traces[run]);
    }
}

score contest_score_each(const contest *runs, ltecsi_link_options options,
                         void *const contexts[CONTEST_RUNS])
{
    replay_tally tallies[CONTEST_RUNS] = {0};
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        options.adapter_context = contexts[run];
        const replay_setup setup = {options, runs->traffic, .count_from = runs->count_from};
        if (runs->traffic == TRAFFIC_CONNECTIONS) {
            replay_in_turns(runs->traces, CONTEST_RUNS, &setup, tallies);
            break;
        }
        tallies[run] = replay(&runs->traces[run], &setup);
    }
    double log_goodput = 0;
    double bler = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        log_goodput += log(replay_goodput(&tallies[run]));
        bler += replay_bler(&tallies[run]);
    }
    return (score){options, exp(log_goodput / CONTEST_RUNS), bler / CONTEST_RUNS};
}

score contest_score(const contest *runs, ltecsi_link_options options)
{
    static void *const no_contexts[CONTEST_RUNS];
    return contest_score_each(runs, options, no_contexts);
}

double contest_genie(const contest *runs)
{
    double log_goodput = 0;
    for (uint32_t run = 0; run < CONTEST_RUNS; run++) {
        log_goodput += log(genie_goodput(&runs->traces[run]));
    }
    return exp(log_goodput / CONTEST_RUNS);
}

bool score_beats(const score *one, const score *other, double tolerated_bler)
{
    if (one->bler > tolerated_bler || other->bler > tolerated_bler) {
        return one->bler < other->bler;
    }
    return one->goodput > other->goodput;
}
