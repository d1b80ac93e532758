/*
 * What a result proves when the host gives it grant by grant, and so does not say in which format
 * it came. TS 36.213 7.3 and 10.1 have the UE answer NACK for a DCI that it missed, wherever it
 * sends something else in that subframe; and in TDD one bit may answer a whole window.
 */
#ifndef SCHED_AMBIGUITY_H
#define SCHED_AMBIGUITY_H

#include "sched/ue.h"

uint32_t ambiguity_judge_closely(sched_carrier *carrier, uint32_t id,
                                 ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

/* Turns each NACK that may have been a missed DCI into LTECSI_HARQ_NACK_OR_DTX. Returns how many
 * blocks are taken to have shared each result. */
static inline uint32_t ambiguity_judge(sched_carrier *carrier, uint32_t id,
                                       ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    const ue_profile *profile = carrier->ue->csi->profile;
    const bool plain = !carrier->harq.timing.has_dai && profile->n_serving == 1 &&
                       !profile->simultaneous_ack_and_cqi;
    return plain ? 1 : ambiguity_judge_closely(carrier, id, results);
}

#endif
