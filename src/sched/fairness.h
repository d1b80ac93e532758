/*
 * The average rates of one slice's UEs. They all decay alike, so each is stored divided by the
 * decay so far, and none needs touching while its UE is not served.
 */
#ifndef SCHED_FAIRNESS_H
#define SCHED_FAIRNESS_H

#include "ltecsi/base.h"

/* The average, in bits per TTI, at which a new or long idle UE starts: below that of any UE being
 * served, yet not so far that the differences among those are lost beside it. */
#define IDLE_AVERAGE_BITS 1e-3F

/* A UE is `backlogged` if it has more data than one subframe could carry for it. */
typedef struct fairness_clock {
    double decay;
    float window_ms;
    /* The subframes of service that the average of a backlogged UE remembers. A newcomer has the
     * slice to itself for about as long. */
    float head_start;
    /* Running counts of backlogged newcomers: over the last half second, and what that usually is.
     */
    float newcomers, usual_newcomers;
} fairness_clock;

/* What a slice looks like when time moves on. */
typedef struct fairness_load {
    uint32_t candidates, backlogged; /* in the cell that has most */
    uint32_t fixed_window_ms;        /* or 0 */
    bool may_restart;
} fairness_load;

void fairness_init(fairness_clock *clock);

/* Lets `elapsed` subframes pass, and returns the factor by which every average has changed. */
float fairness_advance(fairness_clock *clock, ltecsi_tti elapsed, const fairness_load *load);

/* Once this holds, the caller multiplies each stored average by `decay`, and sets that to 1. */
static inline bool fairness_needs_rescaling(const fairness_clock *clock)
{
    return clock->decay < 1e-200;
}

static inline float fairness_average(const fairness_clock *clock, double stored)
{
    return (float)(stored * clock->decay);
}

static inline double fairness_stored(const fairness_clock *clock, float average)
{
    return average / clock->decay;
}

/* The stored average after a grant, or with negative `bits` after one is taken back. */
static inline double fairness_charge(const fairness_clock *clock, double stored, float bits)
{
    const double after = stored + fairness_stored(clock, bits / clock->window_ms);
    const double idle = fairness_stored(clock, IDLE_AVERAGE_BITS);
    return after > idle ? after : idle;
}

/* The slice has had this many subframes' worth of PRBs, while so many UEs were backlogged. */
static inline void fairness_note_service(fairness_clock *clock, float subframes,
                                         uint32_t backlogged)
{
    clock->head_start += backlogged != 0 ? subframes / (float)backlogged : 0;
}

/* A backlogged UE has become a candidate. A whole subframe would carry `subframe_bits` for it.
 * Returns whether it counts as a newcomer. */
bool fairness_note_arrival(fairness_clock *clock, float average_bits, float subframe_bits);

/* A newcomer is no longer a backlogged candidate. */
void fairness_note_departure(fairness_clock *clock, float average_bits, float subframe_bits);

#endif
