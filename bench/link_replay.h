/* Plays a trace against the library, as a host with its own HARQ that gives one UE the whole band.
 */
#ifndef BENCH_LINK_REPLAY_H
#define BENCH_LINK_REPLAY_H

#include "link_trace.h"

enum {
    REPLAY_CFI = 2,
    REPLAY_COLD_START_MS = 100
};

typedef struct replay_tally {
    double delivered_bits;
    double subframes; /* that were used, also for retransmissions */
    double new_blocks, first_failures;
} replay_tally;

typedef struct replay_setup {
    ltecsi_link_options options;
    link_traffic traffic;
    ltecsi_tti count_from; /* what is first sent earlier does not count */
    /* Or NULL. With cold starts, gains what was first sent so many ms into each. */
    replay_tally *by_age;
    /* Or NULL. Takes the adapter's mean offset with one layer, and with two, from `count_from`. */
    float *mean_offset_db;
    uint32_t duration_ms; /* default: all of the trace */
} replay_setup;

replay_tally replay(const link_trace *trace, const replay_setup *setup);

/* One eNB, to which the traces' UEs connect in turn until all of each trace is played. Each adds to
 * its own tally. */
void replay_in_turns(const link_trace *traces, uint32_t count, const replay_setup *setup,
                     replay_tally *tallies);

/* Whether there is new data in `tti`, for a sender that never has to retransmit. */
bool replay_has_data(const link_trace *trace, link_traffic traffic, ltecsi_tti tti);

void replay_add(replay_tally *sum, const replay_tally *more);

/* In bits per subframe used. */
static inline double replay_goodput(const replay_tally *tally)
{
    return tally->delivered_bits / tally->subframes;
}

static inline double replay_bler(const replay_tally *tally)
{
    return tally->first_failures / tally->new_blocks;
}

#endif
