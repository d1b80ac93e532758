/*
 * A layout says how a UE answers a window: on which resources, with how many bits, and which blocks
 * each bit stands for. It gives the host its expectation and drives the decoder, so the two cannot
 * disagree. A UE that has missed DCIs may answer elsewhere, so a window can have several layouts.
 */
#ifndef ACK_LAYOUT_H
#define ACK_LAYOUT_H

#include "ack/selection.h"
#include "ack/window.h"

typedef enum ack_coding {
    ACK_BY_BITS = 0, /* each bit is the AND of its blocks */
    ACK_BY_TABLE,    /* the resource and the bits are a row of a selection_table */
    ACK_BY_COUNT,    /* the bits count the ACKs, TS 36.213 Table 7.3-1 */
    ACK_BY_RUNS      /* they count each cell's ACKs up to its first failure, Table 10.1.3.2-5 */
} ack_coding;

typedef struct ack_layout {
    ack_coding coding;
    selection_family family; /* by table */
    uint8_t n_answers;       /* by table: A or M; by runs: M */
    bool paired;             /* by table: a cell of two blocks has an answer for each */
    uint8_t n_bundled;
    uint8_t n_resources;
    ltecsi_ack_resource resources[SELECTION_ANSWERS];
    ltecsi_uplink uplink; /* with the HARQ-ACK members */
} ack_layout;

/* Number 0 is for a UE that has heard every DCI, and the window is not empty. Returns false if
 * there is no layout of that number or a higher one. */
bool ack_layout_describe(ack_window *window, const ltecsi_uplink *uplink, uint32_t number,
                         ack_layout *layout);

/* The most assignments on any one cell, which the DAI of an uplink grant counts. */
uint32_t ack_layout_longest_cell(const ack_window *window);

#endif
