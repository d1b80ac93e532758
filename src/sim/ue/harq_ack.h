/*
 * The HARQ-ACK that a simulated UE sends: its own reading of TS 36.213 7.3 and 10.1 and of
 * TS 36.212 5.2.2.6 and 5.2.3, which shares no code or table with the library's. The UE sends no
 * scheduling request, and has no semi-persistent assignment.
 */
#ifndef SIM_UE_HARQ_ACK_H
#define SIM_UE_HARQ_ACK_H

#include "ltecsi/harq_ack.h"
#include "sim/ue/ack_window.h"

/* What else the UE sends in the subframe. */
typedef struct ue_ack_occasion {
    const ltecsi_cell_config *pusch; /* the cell of a PUSCH that a DCI granted, or NULL */
    uint8_t uplink_dai;              /* the field of that DCI */
    ltecsi_pucch_format csi_format;  /* of the periodic CSI that is not dropped, if any */
    uint32_t csi_bits;
} ue_ack_occasion;

typedef struct ue_answer {
    ltecsi_ack_place place; /* LTECSI_ACK_NOWHERE: it sends none */
    ltecsi_pucch_format format;
    uint32_t index;     /* on the PUCCH: as in ltecsi_ack_resource */
    uint32_t n_bundled; /* TDD bundling on the PUSCH */
    uint32_t n_bits;
    bool bits[LTECSI_MAX_SERVING_CELLS * UE_LONGEST_WINDOW * LTECSI_MAX_CODEWORDS];
} ue_answer;

/* Fills in the members of `uplink` that say what HARQ-ACK its periodic CSI meets. */
void ue_describe_harq_ack(const ue_window *window, ltecsi_uplink *uplink);

void ue_answer_window(const ue_window *window, const ue_ack_occasion *occasion, ue_answer *answer);

#endif
