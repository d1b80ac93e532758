/* One subframe of one cell while it is scheduled: its PRBs, its DCIs, and who has been picked. */
#ifndef SCHED_ROUND_H
#define SCHED_ROUND_H

#include "link/sizing.h"
#include "sched/band.h"
#include "sched/state.h"

typedef enum pick_reason {
    PICK_BY_POLICY = 0, /* or for a retransmission */
    PICK_FOR_SIGNALLING,
    PICK_LEFT_OVER /* it got RBGs that no other UE wanted */
} pick_reason;

/* A UE that has PRBs, a HARQ process and a DCI, but as yet no MCS: that waits for the CFI. */
typedef struct round_pick {
    sched_carrier *carrier;
    link_plan plan;
    uint32_t rbgs;   /* that it holds or touches; 0 once it has been outbid for all */
    prb_mask prbs;   /* if it is small */
    uint32_t slices; /* bit s for each slice that holds some of them */
    float weight;    /* new data: the policy's, and the bytes for which that holds */
    uint32_t bytes;
    uint32_t known_rbgs; /* if it has failed: those that were then free, or its own */
    int32_t dci;         /* in the control region */
    uint8_t level;       /* of the DCI */
    uint8_t slice;       /* the first of them */
    uint8_t reason;      /* a pick_reason */
    uint8_t process;
    int8_t indicator;  /* of the PUCCH resource that it holds; negative if it needs none */
    uint8_t resent;    /* bit b for each block b that it retransmits */
    uint8_t full_prbs; /* of a shortened retransmission: what it would have taken; else 0 */
    bool small;        /* it holds single PRBs, and not whole RBGs */
    bool on_crs;       /* as round_try() was told */
    bool trusts_nack;  /* it may leave out a size that the UE is only likely to know */
    bool common;       /* its DCI is in the common search space */
    bool guest;        /* the second of a pair, on the RBGs of the first */
    bool failed;       /* it could not become a grant */
    uint16_t paired_rnti;
} round_pick;

enum {
    ROUND_MAX_PICKS = CONTROL_MAX_DCIS - LTECSI_MAX_HOST_DCIS
};

typedef struct sched_round {
    scheduler *sched;
    sched_cell *cell;
    ltecsi_tti tti;
    bool mbsfn;
    /* Some UE has given RBGs back, or CCEs have come free, so free RBGs may have takers again. */
    bool unsettled;
    bool dci_failed; /* some UE has gone without for lack of CCEs */
    uint32_t tbs_eighths;
    uint32_t grants_left;
    uint32_t plain_cfi; /* for which `plain` holds, or 0 */
    re_counts plain;    /* of the CRS schemes, without CSI-RS */
    band prbs;
    uint32_t n_picks;
    round_pick picks[ROUND_MAX_PICKS];
    control_region control;
} sched_round;

static inline bool round_is_full(const sched_round *round)
{
    return round->grants_left == 0 || round->n_picks == ROUND_MAX_PICKS;
}

/* Whether the UE listens in this subframe, and has not been served or refused in it. */
bool round_can_reach(const sched_round *round, const sched_carrier *carrier);

/* The UE's pick, or NULL. */
round_pick *round_find_pick(sched_round *round, const sched_carrier *carrier);

/* Starts the next pick, without keeping it; NULL if the subframe has no PDSCH for this UE. The
 * round is not full. With `on_crs` it is in format 1A, whatever the UE's transmission mode. */
round_pick *round_try(sched_round *round, sched_carrier *carrier, uint32_t slice, bool on_crs,
                      re_counts *counts);

/* Likewise for new data, with a free HARQ process. */
round_pick *round_try_new(sched_round *round, sched_carrier *carrier, uint32_t slice, bool on_crs,
                          re_counts *counts);

/* At the present CFI, without the RBGs that the UE is barred from. */
re_counts round_count_res(sched_round *round, const round_pick *pick);

/* Of the pick's PRBs. It points to them if the pick is small. */
link_room round_room(const sched_round *round, const re_counts *counts, const round_pick *pick);

/* The bytes that these of the UE's bearers may send under this pick. */
uint32_t round_sendable_bytes(const sched_round *round, const round_pick *pick, uint32_t bearers);

/* What new blocks for the pick should hold: the signalling, and the data of its slices. */
link_demand round_demand(const sched_round *round, const round_pick *pick);

/*
 * Keeps the pick that round_try() started, if its DCI finds room and its slice may have its PRBs.
 * The CFI rises for it only if `may_raise`, and from now on never above `cfi_cap`.
 */
bool round_keep(sched_round *round, round_pick *pick, bool may_raise, uint32_t cfi_cap);

/* Gives back its DCI, and whatever PRBs it still holds. */
void round_withdraw(sched_round *round, round_pick *pick);

/* The level for a DCI of this UE's, which the cell can hold at some CFI up to `cfi_cap`. */
uint32_t round_level(const sched_round *round, const sched_carrier *carrier, uint32_t dci_bits,
                     uint32_t cfi_cap);

control_dci round_dci_for(const sched_round *round, const sched_carrier *carrier, uint32_t level,
                          bool common);

static inline band_right round_right_of(const round_pick *pick)
{
    return (pick->resent != 0 && pick->reason != PICK_LEFT_OVER) ||
                   pick->reason == PICK_FOR_SIGNALLING
               ? BEYOND_BUDGET
               : WITHIN_BUDGET;
}

#endif
