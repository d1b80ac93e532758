/*
 * Writing a scheduling policy.
 *
 * A policy says what one bit for each UE is worth in this subframe. The scheduler then seeks the
 * RBGs, DCIs and MCSs with the greatest total worth, so no policy can make an illegal grant.
 * Signalling and retransmissions come before any policy, and slices stand above it.
 *
 * Name the table in ltecsi_sched_options or in an ltecsi_slice. The built-in policies are such
 * tables too. The operations run inside the library's calls, on the caller's thread. They may call
 * the functions of this header, and those others that take a const eNB.
 */
#ifndef LTECSI_POLICY_H
#define LTECSI_POLICY_H

#include "ltecsi/sched.h"

LTECSI_BEGIN_DECLS

/*
 * All UEs of one slice that listen on this cell and have data that may be sent, in no fixed order.
 * Each array has `count` entries, and is valid during the call. A UE with bearers in several slices
 * is a candidate in each, with only that slice's bearers.
 */
typedef struct ltecsi_candidates {
    ltecsi_tti tti;
    uint32_t cell;
    uint32_t slice; /* its id, or 0 for the UEs that are in none */
    uint32_t count;
    float fairness;     /* as the options or the slice give it */
    float subframe_res; /* about how many PDSCH resource elements a whole subframe has */
    const uint16_t *rnti;
    const float *bits_per_re;   /* wideband, all layers */
    const float *average_bits;  /* granted per TTI on all carriers, over the fairness window */
    const float *waited_ms;     /* since its last grant of new data, or since it had none waiting */
    const float *head_delay_ms; /* the age of its oldest waiting byte */
    const uint32_t *bytes;      /* waiting, as far as the maximum bit rates allow */
    const uint16_t *bearers;    /* bit b for each LCID b that has data */
    const uint16_t
        *qos_bearers;    /* those with their own priority, guarantee, budget or BLER target */
    const void *library; /* for the three calls below */
    uint64_t spare[8];
} ltecsi_candidates;

typedef struct ltecsi_bearer_state {
    uint32_t bytes;      /* waiting, as far as its maximum bit rate allows */
    float head_delay_ms; /* the age of the oldest of them */
    float lag_bytes;     /* by which it is behind its guaranteed rate; negative when it is ahead */
    ltecsi_bearer_qos qos; /* with the default priority filled in */
    uint32_t spare[4];
} ltecsi_bearer_state;

/* These take an `index` below ues->count. The first gives the policy's own state for that UE, or
 * NULL for a bad argument. To the second, a bearer in another slice is empty. */
LTECSI_API void *ltecsi_candidate_state(const ltecsi_candidates *ues, uint32_t index);
LTECSI_API ltecsi_status ltecsi_candidate_bearer(const ltecsi_candidates *ues, uint32_t index,
                                                 uint32_t bearer, ltecsi_bearer_state *state);

/* The bits per RE on each RBG, which are 0 on one that is barred or past the cell's last. It runs
 * link adaptation, so it costs far more than the arrays above. */
LTECSI_API ltecsi_status ltecsi_candidate_rbg_rates(const ltecsi_candidates *ues, uint32_t index,
                                                    float bits_per_re[LTECSI_MAX_RBGS]);

/* What has happened to one grant of one UE. */
typedef struct ltecsi_policy_notice {
    ltecsi_tti tti; /* in which the grant is sent */
    uint16_t rnti;
    uint8_t cell, slice;
    /* Of a grant, or of one that is taken back. The first two are this slice's part of it. */
    uint32_t n_prbs, new_bytes, resent_bytes;
    /* Of a result: the bytes of the blocks that were acknowledged, and of those that were not. */
    uint32_t acknowledged_bytes, failed_bytes;
    uint32_t spare[6];
} ltecsi_policy_notice;

/*
 * Only `weigh` is needed. Each operation gets the context that was named with the table. `state` is
 * ue_state_bytes for one UE in one slice, aligned to 8 bytes and zeroed before start_ue().
 */
struct ltecsi_policy_ops {
    uint32_t ue_state_bytes; /* at most the eNB's policy_state_bytes */
    /* A weight is for a PRB, whatever it carries, and not for a bit: the channel counts for
     * nothing. */
    bool weighs_prbs;
    /* Small packets wait within their delay budget while others can use the cell, and bytes that
     * are urgent for a budget or a guaranteed rate go first in a block. */
    bool keeps_qos;
    /* When a crowd arrives, the averages forget the past, so that it has nothing to catch up on. */
    bool restarts_averages;

    /*
     * Writes each candidate's weight; one that is not above 0 leaves the UE out. `bytes` starts as
     * ues->bytes, and may be lowered to those for which the weight holds. It is called at most
     * twice for each slice in a run: the second call has the UEs that get only RBGs which are left
     * over.
     */
    void (*weigh)(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes);

    /* The UE comes under this policy, or leaves it: with its slice, the policy, or the eNB. */
    void (*start_ue)(void *context, void *state, uint16_t rnti);
    void (*stop_ue)(void *context, void *state, uint16_t rnti);

    /* A refused grant is taken back. An amended one is taken back and granted anew. A result that
     * never comes counts as failed. */
    void (*granted)(void *context, void *state, const ltecsi_policy_notice *notice);
    void (*taken_back)(void *context, void *state, const ltecsi_policy_notice *notice);
    void (*result)(void *context, void *state, const ltecsi_policy_notice *notice);
    uint64_t spare[8];
};

LTECSI_END_DECLS

#endif
