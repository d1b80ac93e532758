/*
 * One UE's HARQ-ACK on its way to the library: the UE forms it, the uplink may spoil it, and the
 * eNB's PHY detects it if it is on a resource that the library told it to listen to.
 */
#ifndef SIM_ACK_PATH_H
#define SIM_ACK_PATH_H

#include "sim/checker/checker.h"
#include "sim/terminal.h"

/* A PDSCH that waits for its answer. */
typedef struct ack_path_pdsch {
    const struct ack_path_pdsch *next; /* the next that the UE answers in the same subframe */
    ltecsi_tti sent;
    uint8_t cell, first_cce;
    ltecsi_dci dci;
    bool found; /* the UE decoded the DCI */
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    downlink_tally *cell_tally;
} ack_path_pdsch;

typedef struct ack_path_subframe {
    ltecsi_enb *enb, *ue_memory;
    checker *check;
    const ltecsi_cell_config *cells;
    terminal *ue;
    ltecsi_tti tti;
    const ack_path_pdsch *first; /* in the order of time */
    bool missed_grant;           /* the UE sends no PUSCH, although the eNB expects one */
    uint8_t uplink_dai;          /* of that grant */
} ack_path_subframe;

/* `contents` is what else the eNB expects of the UE. Where the library reads the raw bits, its
 * members for HARQ-ACK become the library's. */
void ack_path_deliver(const ack_path_subframe *subframe, ltecsi_uplink *contents);

#endif
