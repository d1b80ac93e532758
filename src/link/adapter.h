/*
 * A link adapter learns how far a UE's channel lies from what its CSI says, and picks the MCS. It
 * keeps one state for each CSI process and subframe set. A new kind is a file with an adapter_kind,
 * a member of adapter_state, and a value of ltecsi_adapter.
 */
#ifndef LINK_ADAPTER_H
#define LINK_ADAPTER_H

#include "link/digest.h"
#include "link/kernels.h"
#include "link/ladder.h"
#include "ltecsi/link.h"
#include "spec/mcs.h"

/* The ways in which a codeword can be sent. The CSI is wrong about each in its own way. */
typedef enum link_basis {
    BASIS_SINGLE = 0, /* on one layer, as the UE reported */
    BASIS_NARROWED,   /* on one layer, though it reported more */
    BASIS_DIVERSITY,  /* without the precoder that it reported */
    BASIS_FIRST_OF_TWO,
    BASIS_SECOND_OF_TWO,
    BASIS_COUNT
} link_basis;

typedef struct outer_loop_state {
    float offset_db[2]; /* for one layer, and for several */
    float smoothed_db;  /* the wideband SINR, of all layers together */
    float lag_db;       /* how far that lies above the last report */
    bool has_smoothed;
} outer_loop_state;

typedef struct tracker_state {
    filter_bank bank; /* of one layer with all the power */
    /* What HARQ results have shown of each basis, beyond the bank's bias. */
    float basis_db[BASIS_COUNT], basis_variance[BASIS_COUNT];
    /* What each MCS needs above our belief, and on how much that rests: see tracker.h. */
    int16_t mcs_excess[MCS_MAX_COUNT];
    uint16_t mcs_precision[MCS_MAX_COUNT];
    /* What the layers lose to each other, for each doubling of the rank. */
    float rank_loss_db, rank_loss_variance;
    /* Half the difference between the two codewords' CQIs. */
    float imbalance_db, imbalance_variance;
    float price_octaves[2]; /* of a NACK: at the options' target BLER, and at any other */
    float price_gain;
    float better, worse; /* the evidence that the bias has stepped up, or down */
    float blind_loss;    /* the share of blocks that fail whatever their MCS */
    float blind_gain, nack_rate;
    uint16_t acks_in_a_row;
    uint8_t rank; /* of the last CQI; 0 before the first */
    bool started;
} tracker_state;

/* All zero is a UE of which nothing is known. */
typedef union adapter_state {
    outer_loop_state outer_loop;
    tracker_state tracker;
} adapter_state;

/* The first transmission of one block, and how it went. */
typedef struct adapter_result {
    ltecsi_tti sent;
    const ltecsi_block *block;
    float target_bler;
    bool multilayer;
    bool ack;
} adapter_result;

/* What holds in one subframe however the PDSCH is sent. */
typedef struct adapter_forecast {
    bank_prediction wideband; /* the tracker's own */
    float subband_trust;      /* how much of the subband CQIs' differences still holds */
    float subband_variance;   /* in dB squared: what that leaves unknown of one subband */
} adapter_forecast;

/* One codeword across the whole band, per layer. */
typedef struct adapter_estimate {
    float sinr_db, variance;
    float spread;    /* the part of the variance that comes from sharing with other layers */
    float learnt_db; /* what a block's gain_db is counted from */
    float offset_db; /* the part of it that HARQ results have added to the CQI */
    float margin_db; /* how far below sinr_db the MCS will lie */
    float favour_db; /* added when bases are compared */
} adapter_estimate;

/* One block, for which an MCS is wanted. */
typedef struct adapter_aim {
    ltecsi_tti tti;
    float sinr_db, variance;
    float fade_db; /* how far that lies above what the UE usually gets */
    float target_bler;
} adapter_aim;

/* In a block's `spread`, one dB squared. */
#define SPREAD_UNITS 16.0F

typedef struct link_settings {
    ltecsi_link_options options; /* with their defaults filled in */
    const struct adapter_kind *adapter;
    const link_kernels *simd;
} link_settings;

typedef struct adapter_kind {
    /* Called once for each new wideband CQI. */
    void (*observe_csi)(adapter_state *state, const link_settings *settings, const csi_digest *csi);
    void (*observe_result)(adapter_state *state, const link_settings *settings,
                           const adapter_result *result);
    adapter_forecast (*forecast)(const adapter_state *state, const link_settings *settings,
                                 const csi_digest *csi, ltecsi_tti tti);
    /* `layers` are those of both codewords. */
    void (*estimate)(const adapter_state *state, const link_settings *settings,
                     const csi_digest *csi, const adapter_forecast *forecast, link_basis basis,
                     uint32_t layers, adapter_estimate *result);
    /* No rung if all are too risky. */
    ladder_rung (*pick)(const adapter_state *state, const link_settings *settings,
                        const ladder *steps, const adapter_aim *aim);
    /* What one layer must promise, over what the reported rank does. */
    float single_layer_advantage;
    bool ages; /* its forecast depends on the subframe, and it weighs transmit diversity */
} adapter_kind;

extern const adapter_kind tracker_adapter, outer_loop_adapter, cqi_table_adapter;

#endif
