/*
 * A link adapter learns how far a UE's channel lies from what its CSI says, and picks the MCS. It
 * keeps one state for each CSI process and subframe set. A new kind is a file with an adapter_kind,
 * a member of adapter_state, and a value of ltecsi_adapter.
 */
#ifndef LINK_ADAPTER_H
#define LINK_ADAPTER_H

#include "link/digest.h"
#include "link/ladder.h"
#include "ltecsi/link.h"

typedef struct outer_loop_state {
    float offset_db[2]; /* for one layer, and for several */
    float smoothed_db;  /* the wideband SINR, of all layers together */
    float lag_db;       /* how far that lies above the last report */
    bool has_smoothed;
} outer_loop_state;

/* All zero is a UE of which nothing is known. */
typedef union adapter_state {
    outer_loop_state outer_loop;
} adapter_state;

/* The first transmission of one block, and how it went. */
typedef struct adapter_result {
    ltecsi_tti sent;
    const ltecsi_block *block;
    float target_bler;
    bool multilayer;
    bool ack;
} adapter_result;

typedef struct adapter_forecast {
    float offset_db;     /* to add to the SINR of the wideband CQI */
    float subband_trust; /* 0-1: how much of the subband CQIs' differences still holds */
    bool at_limit;
} adapter_forecast;

/* `options` have their defaults filled in. */
typedef struct adapter_kind {
    /* Called once for each new wideband CQI. */
    void (*observe_csi)(adapter_state *state, const ltecsi_link_options *options,
                        const csi_digest *csi);
    void (*observe_result)(adapter_state *state, const ltecsi_link_options *options,
                           const adapter_result *result);
    adapter_forecast (*forecast)(const adapter_state *state, const ltecsi_link_options *options,
                                 bool multilayer, ltecsi_tti tti);
    /* The rung for a block that is expected to meet `sinr_db`; none if all are too risky. */
    ladder_rung (*pick)(const adapter_state *state, const ltecsi_link_options *options,
                        const ladder *steps, float sinr_db, float target_bler);
} adapter_kind;

extern const adapter_kind outer_loop_adapter, cqi_table_adapter;

#endif
