/* Keeps the arrays and queues that a TTI starts from in step with each UE's own record. */
#ifndef SCHED_ROSTER_H
#define SCHED_ROSTER_H

#include "sched/state.h"

/* Moves `now` to `tti`, which is no earlier, and lets the averages decay until then. */
void roster_advance(scheduler *sched, ltecsi_tti tti);

/* Gives a slot the history of a UE that has never been served. */
void roster_forget(scheduler *sched, uint16_t slot);

/* After the UE's bytes, QoS or sleep have changed. */
void roster_note_backlog(scheduler *sched, const sched_ue *ue);

/* After a track of the carrier has changed. */
void roster_note_link(scheduler *sched, const sched_carrier *carrier);

/* Has a UE with data looked at in the next TTI of each of its cells. */
void roster_enqueue(scheduler *sched, const sched_ue *ue);

void roster_state_buffer(scheduler *sched, sched_ue *ue, uint32_t index, uint32_t bytes,
                         ltecsi_tti oldest);

/* Adds to the UE's average rate, or with negative `bits` takes back. */
void roster_charge(scheduler *sched, uint16_t slot, float bits);

/* log2 of the bits per TTI. */
static inline float roster_log_average(const scheduler *sched, uint16_t slot)
{
    return (float)(sched->roster.log_average[slot] - sched->faded);
}

/* What a policy should take the track to carry: 0 for a UE that is to get only signalling. */
static inline float roster_rate_of(const scheduler *sched, const link_track *track)
{
    return track->csi.out_of_range && !sched->options.serve_out_of_range ? 0 : track->bits_per_re;
}

/* Whether the UE is awake and tuned to this carrier in `tti`, and can answer `delay` later. */
bool roster_listens(const sched_carrier *carrier, ltecsi_tti tti, uint32_t delay);

/* Whether the carrier's grants are in format 1A. */
bool roster_in_fallback(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti);

#endif
