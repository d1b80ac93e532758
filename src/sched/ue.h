/*
 * The scheduler's record of one UE, in one block that is touched only when something happens to
 * that UE. Tables refer to it by slot, so a reconfiguration can move the block.
 */
#ifndef SCHED_UE_H
#define SCHED_UE_H

#include "link/ue.h"
#include "sched/backlog.h"
#include "sched/harq.h"

typedef struct sched_ue sched_ue;

#define CRS_MARGIN_UNITS 256.0F /* in one dB */

typedef struct sched_carrier {
    link_carrier *link;
    sched_ue *ue;
    harq_entity harq;
    ltecsi_tti busy_at; /* the last subframe in which it could not, or no longer, be served */
    /* A UE that fails again and again has used up its share until this subframe: see feedback.h. */
    ltecsi_tti rationed_until;
    float pdcch_margin_db;   /* raised by DTX */
    float pair_margin_db;    /* what sharing RBGs costs it beyond the estimate */
    float usual_bits_per_re; /* a running mean, kept only for a UE with a delay budget */
    uint32_t barred_rbgs;
    int16_t crs_margin;  /* what going without its beam costs it beyond the estimate */
    uint8_t cell;        /* index into the eNB's cells */
    uint8_t dci_bits[2]; /* of the mode's format, and of 1A, in the UE's search space */
    uint8_t failures;    /* a weighted count of its grants since the last ACK */
    bool unbundled;      /* the host has given different results for grants of one TDD window */
    bool watched;        /* it may have candidates or a timer in its cell */
} sched_carrier;

/* The bits granted on all carriers in one subframe, which the UE's category limits. */
typedef struct tti_load {
    uint32_t tti; /* its low bits */
    uint32_t bits;
} tti_load;

/* What outlives a reconfiguration. */
typedef struct ue_traffic {
    ltecsi_tti sleep_from, sleep_until;
    /* When it last got a new block, or since then signalling on empty bearers. */
    ltecsi_tti signalling_since; /* its last grant, or when signalling came if that is later */
    backlog waiting;
} ue_traffic;

struct sched_ue {
    csi_ue *csi;
    link_ue *link;
    sched_carrier *carriers; /* beside link->carriers */
    tti_load *loads;
    uint8_t n_carriers, n_loads;
    uint16_t slot;
    ue_traffic traffic;
};

/* `memory` is zeroed, has sched_ue_size() bytes, and is aligned for any type. */
size_t sched_ue_size(const ue_profile *profile);
sched_ue *sched_ue_build(csi_ue *csi, link_ue *link, void *memory);

/* Takes over from the same UE's record under its earlier configuration. Returns bit i for each of
 * the old carriers whose HARQ processes go on. */
uint32_t sched_ue_carry_over(sched_ue *ue, const sched_ue *old);

static inline uint16_t sched_ue_rnti(const sched_ue *ue)
{
    return ue->link->carriers[0].rnti;
}

/* In its profile's serving cells. */
static inline uint32_t carrier_position(const sched_carrier *carrier)
{
    return (uint32_t)(carrier - carrier->ue->carriers);
}

/* What the UE's category leaves in a subframe, after its grants on other carriers. */
static inline uint32_t carrier_bits_left(const sched_carrier *carrier, ltecsi_tti tti)
{
    const sched_ue *ue = carrier->ue;
    const tti_load *load = &ue->loads[(uint32_t)tti & (ue->n_loads - 1U)];
    const uint32_t limit = carrier->link->tti_bits;
    return limit - min_u32(load->tti == (uint32_t)tti ? load->bits : 0, limit);
}

/* Negative bits take a grant back. */
void sched_ue_add_load(sched_ue *ue, ltecsi_tti tti, int32_t bits);

#endif
