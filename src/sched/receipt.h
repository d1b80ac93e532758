/* What it takes to undo the grants of the subframe that a cell ran last. */
#ifndef SCHED_RECEIPT_H
#define SCHED_RECEIPT_H

#include "sched/harq.h"
#include "sched/shares.h"
#include "spec/prb_mask.h"

/* How a grant's PRBs are divided between its UE's slices. Most grants have one. */
typedef struct grant_split {
    uint32_t slices;         /* bit s for slice s */
    uint8_t prbs[SLICE_IDS]; /* of those slices */
} grant_split;

/* The bytes of a grant's blocks. */
typedef struct grant_bytes {
    uint32_t fresh, resent;
    /* Those of `resent` that follow another retransmission on their process. They count in the UE's
     * average, but only half, so that bad luck with one block does not cost it a whole turn. */
    uint32_t retried;
} grant_bytes;

typedef struct grant_receipt {
    harq_process before;
    grant_split split;
    /* The UE's bearers may move to other slices before the grant is taken back. */
    uint32_t flow_slices;                /* bit s for each slice in which the UE had a flow */
    grant_bytes bytes[SLICE_IDS];        /* that those flows were charged */
    uint32_t starts;                     /* scheduler.starts at that time */
    ltecsi_tti waiting_since[SLICE_IDS]; /* of the UE's flows in those slices */
    ltecsi_tti signalling_since, rationed_until;
    prb_mask small_prbs; /* empty for a grant of whole RBGs */
    uint16_t statements;
    uint16_t bearer_bytes[LTECSI_MAX_CODEWORDS][LTECSI_MAX_BEARERS];
    ltecsi_cce_location pdcch;
    bool qam256;
    bool for_signalling; /* which costs the UE no turn */
    bool left_over;      /* it had only RBGs that no other UE wanted */
    bool shares_rbgs;    /* the second of a pair, whose PRBs the first has paid for */
} grant_receipt;

typedef struct receipt_book {
    uint32_t valid;                      /* bit e for of[e] */
    grant_receipt of[LTECSI_MAX_GRANTS]; /* beside the entries of the sent_subframe */
} receipt_book;

#endif
