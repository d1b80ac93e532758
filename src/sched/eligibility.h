/*
 * The first stage: who could be served. Whatever changes that for a UE leads to a review, which
 * writes the UE's rows in the candidate tables and sets a timer for when they will next change by
 * themselves. So a UE that sleeps, has CQI 0 or waits for tokens costs nothing in the meantime.
 */
#ifndef SCHED_ELIGIBILITY_H
#define SCHED_ELIGIBILITY_H

#include "sched/state.h"

enum {
    /* A UE is rationed from this count of failures: see feedback.h. */
    RATIONING_FAILURES = 9
};

static inline bool is_rationed(const sched_carrier *carrier, ltecsi_tti tti)
{
    return carrier->failures >= RATIONING_FAILURES && tti < carrier->rationed_until;
}

/* Whether the UE's DCIs must be in the common search space, or on an SCell cannot be sent. A
 * reconfiguration may change even the size of format 1A, except there: TS 36.212 5.3.3.1.3. */
static inline bool is_unsure_of_dcis(const scheduler *sched, const sched_ue *ue)
{
    return ue->link->reconfiguring && !sched->options.host_pdcch;
}

/* Without a carrier indicator, a UE takes a DCI that has the size and the first CCE of one of its
 * own candidates to be that one: TS 36.213 9.1.1. In the narrow cells where the sizes can be equal,
 * nearly every common candidate starts where one of the UE's does. */
static inline bool needs_common_dci(const scheduler *sched, const sched_carrier *carrier)
{
    return is_unsure_of_dcis(sched, carrier->ue) &&
           (!carrier->ue->link->sizes_coincide || carrier->link->serving->dci.carrier_indicator);
}

/* The level at which a DCI of this size is safe for the UE. */
static inline uint32_t safe_level(const scheduler *sched, const sched_carrier *carrier,
                                  uint32_t dci_bits, ltecsi_tti tti)
{
    const link_track *own_point =
        carrier->link->n_tracks == 1 ? carrier->link->tracks
                                     : carrier_search_tracks(carrier->link, sched->link, tti, true);
    return control_level(&sched->levels, dci_bits,
                         own_point->control_db - carrier->pdcch_margin_db);
}

void eligibility_review_watched(scheduler *sched, sched_carrier *carrier);

/* None of these may be called while a run still reads the candidates. */
static inline void eligibility_review_carrier(scheduler *sched, sched_carrier *carrier)
{
    if (carrier->watched || carrier->ue->traffic.waiting.with_data != 0 ||
        carrier->harq.failed != 0) {
        eligibility_review_watched(sched, carrier);
    }
}

static inline void eligibility_review(scheduler *sched, sched_ue *ue)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        eligibility_review_carrier(sched, &ue->carriers[index]);
    }
}

/* The same, when only the carrier's link estimate has changed. */
void eligibility_review_link(scheduler *sched, sched_carrier *carrier);

/* Removes the UE's rows and timers, before its flows or its carriers change. */
void eligibility_withdraw(scheduler *sched, sched_ue *ue);

/* Brings the averages and the waits up to `tti`, and reviews the UEs of this cell that are due. */
void eligibility_advance(scheduler *sched, sched_cell *cell, ltecsi_tti tti);

#endif
