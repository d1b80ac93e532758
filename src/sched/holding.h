/*
 * Holds small packets back within their delay budget, so that one DCI and one block carry several.
 * A flow that is held back still gets RBGs that no other UE wants.
 */
#ifndef SCHED_HOLDING_H
#define SCHED_HOLDING_H

#include "sched/flows.h"
#include "sched/ue.h"

enum {
    /* A packet that comes later than this after its flow's last grant is not held, since no second
     * one is likely to join it. */
    HOLDING_STEADY_MS = 60
};

/* When to look at a flow again that is held back in `tti`, or LTECSI_NEVER if it is not. The flow
 * has `bytes` to send at `bits_per_re`, and its UE may stop listening in subframe `deaf_from`. */
ltecsi_tti holding_until(const sched_carrier *carrier, const sched_flow *flow, uint32_t bytes,
                         float bits_per_re, ltecsi_tti tti, ltecsi_tti deaf_from);

/* Learns the UE's usual rate from each new estimate. */
void holding_note_rate(sched_carrier *carrier, float bits_per_re);

#endif
