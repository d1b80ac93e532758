/* One subframe of one cell while it is scheduled: what is still free, and who has been picked. */
#ifndef SCHED_ROUND_H
#define SCHED_ROUND_H

#include "link/sizing.h"
#include "sched/state.h"

/* A UE that has RBGs, a HARQ process and a DCI, but as yet no MCS: that waits for the CFI. */
typedef struct round_pick {
    sched_carrier *carrier;
    link_plan plan;
    uint32_t rbgs; /* 0 once it has been outbid for all */
    int32_t dci;   /* in the control region */
    uint8_t level; /* of the DCI */
    uint8_t process;
    uint8_t contender; /* new data: which one it is */
    uint8_t resent;    /* bit b for each block b that it retransmits */
    uint8_t full_prbs; /* of a shortened retransmission: what it would have taken; else 0 */
    bool common;       /* its DCI is in the common search space */
    uint16_t paired_rnti;
} round_pick;

enum {
    LEAST_COMMON_LEVEL = 2,
    ROUND_MAX_PICKS = CONTROL_MAX_DCIS - LTECSI_MAX_HOST_DCIS
};

typedef struct sched_round {
    scheduler *sched;
    sched_cell *cell;
    ltecsi_tti tti;
    bool mbsfn;
    uint32_t tbs_eighths;
    uint32_t offered_rbgs, free_rbgs;
    uint32_t grants_left;
    uint32_t plain_cfi; /* for which `plain` holds, or 0 */
    re_counts plain;    /* of the CRS schemes, without CSI-RS */
    uint32_t n_picks;
    round_pick picks[ROUND_MAX_PICKS];
    control_region control;
} sched_round;

static inline bool round_is_full(const sched_round *round)
{
    return round->grants_left == 0 || round->n_picks == ROUND_MAX_PICKS;
}

/* Starts the next pick, without keeping it; NULL if the subframe has no PDSCH for this UE. The
 * round is not full. */
round_pick *round_try(sched_round *round, sched_carrier *carrier, re_counts *counts);

/* Likewise for new data, with a free HARQ process. */
round_pick *round_try_new(sched_round *round, sched_carrier *carrier, re_counts *counts);

/* At the present CFI, without the RBGs that the UE is barred from. */
re_counts round_count_res(sched_round *round, const round_pick *pick);

link_room round_room(const sched_round *round, const re_counts *counts, uint32_t rbgs);

/*
 * Keeps the pick that round_try() started, if its DCI finds room. The CFI rises for it only if
 * `may_raise`, and from now on never above `cfi_cap`.
 */
bool round_keep(sched_round *round, round_pick *pick, bool may_raise, uint32_t cfi_cap);

void round_withdraw(sched_round *round, round_pick *pick);

/* The level for a DCI of this UE's, which the cell can hold at some CFI up to `cfi_cap`. */
uint32_t round_level(const sched_round *round, const sched_carrier *carrier, uint32_t dci_bits,
                     uint32_t cfi_cap);

/* What the UE's category leaves in this subframe, after its grants on other carriers. */
uint32_t round_bits_left(const sched_round *round, const sched_carrier *carrier);

static inline struct tti_load *load_in(sched_ue *ue, ltecsi_tti tti)
{
    return &ue->books.loads[(uint64_t)tti % COUNT_OF(ue->books.loads)];
}

#endif
