/* One grant under review, and the groups of rules that it passes through. */
#ifndef SIM_CHECKER_REVIEW_H
#define SIM_CHECKER_REVIEW_H

#include "sim/checker/state.h"

typedef struct checker_review {
    checker *check;
    const ltecsi_subframe *subframe;
    checker_cell *cell;
    uint32_t cfi;
    const ltecsi_grant *grant; /* NULL while the subframe as a whole is under review */
    checker_ue *ue;
    checker_carrier *carrier;
    const ltecsi_cell_config *pcell;
    uint32_t causes; /* bit c: it has been counted under cause c */

    /* As the UE understands it. */
    ltecsi_dci dci;
    ltecsi_mimo mimo;
    checker_prbs prbs; /* all those of the grant's RBGs, if its DCI does not agree with them */
    uint32_t n_res, n_prbs;
} checker_review;

/* Counts a fault, and describes it if it is the first of its cause. */
void checker_fault(checker_review *review, checker_cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Before the grant changes its HARQ process. */
void checker_review_drx(checker_review *review);

/* In this order. Each fills in what the next needs, and returns false if it could not. */
bool checker_review_dci(checker_review *review);
bool checker_review_mimo(checker_review *review);
bool checker_review_pdsch(checker_review *review);
void checker_review_blocks(checker_review *review);
void checker_review_harq(checker_review *review, checker_standing *standing);

/* For an assignment with a DCI, the host's or a grant's. */
void checker_review_answer(checker_review *review, uint16_t rnti, uint32_t dai, uint32_t tpc,
                           ltecsi_tti feedback_tti);

/* With channel selection, a UE may answer on the resource of the CCE after its DCI's first. */
void checker_review_next_cce(checker_review *review, const ltecsi_schedule *schedule);

/* The layers that carry an enabled transport block. */
uint32_t checker_block_layers(const checker_review *review, uint32_t block);

/* The block that the DCI's HARQ process holds; NULL if the host runs HARQ or there is no such
 * process. */
const checker_block *checker_held_block(const checker_review *review, uint32_t block);

#endif
