/* The library's side of ltecsi/adapter.h: what its `builtin` members hold, and the defaults. */
#ifndef LINK_ADAPTER_H
#define LINK_ADAPTER_H

#include "link/digest.h"
#include "link/ladder.h"
#include "ltecsi/adapter.h"

/* The ways in which a codeword can be sent. The CSI is wrong about each in its own way. */
typedef enum link_basis {
    BASIS_SINGLE = 0, /* on one layer, as the UE reported */
    BASIS_NARROWED,   /* on one layer, though it reported more */
    BASIS_DIVERSITY,  /* without the precoder that it reported */
    BASIS_FIRST_OF_TWO,
    BASIS_SECOND_OF_TWO,
    BASIS_COUNT
} link_basis;

/* All zero is a UE of which nothing is known. */
typedef struct adapter_state {
    _Alignas(uint64_t) unsigned char bytes[LTECSI_MAX_ADAPTER_STATE_BYTES];
} adapter_state;

/* Rounded up, so that a host's adapter can keep its own state behind a built-in one's. */
#define ADAPTER_STATE_BYTES(type) ((sizeof(type) + 7) / 8 * 8)

typedef ltecsi_adapter_forecast adapter_forecast;
typedef ltecsi_adapter_estimate adapter_estimate;

/* The indices of an estimate's `builtin`. */
enum {
    ESTIMATE_SPREAD,    /* the part of the variance that comes from sharing with other layers */
    ESTIMATE_LEARNT_DB, /* what a block's gain_db is counted from */
    ESTIMATE_FAVOUR_DB, /* added when bases are compared */
    ESTIMATE_CAUTION_DB /* the part of the margin that does not grow with the variance */
};

/* In a block's `spread`, one dB squared. */
#define SPREAD_UNITS 16.0F

/* The UE measured its rank, so one layer has to promise clearly more. */
#define DEFAULT_SINGLE_LAYER_ADVANTAGE 1.05F

extern const ltecsi_adapter_ops tracker_adapter, outer_loop_adapter, cqi_table_adapter;

static inline link_basis adapter_basis(const csi_digest *csi, const ltecsi_adapter_query *query)
{
    if (query->layers > 1) {
        return query->codeword == 0 ? BASIS_FIRST_OF_TWO : BASIS_SECOND_OF_TWO;
    }
    if (query->diversity) {
        return BASIS_DIVERSITY;
    }
    return csi->rank == 1 ? BASIS_SINGLE : BASIS_NARROWED;
}

static inline const ladder *adapter_ladder(const ltecsi_adapter_request *request)
{
    return request->builtin;
}

static inline ltecsi_adapter_mcs adapter_mcs_of(ladder_rung rung)
{
    return (ltecsi_adapter_mcs){rung.tbs != 0 ? (int32_t)rung.mcs : -1, rung.tbs, rung.required_db};
}

#endif
