/*
 * Link adapters of your own. An adapter learns from CQIs and HARQ results what SINR a UE will meet,
 * and picks the MCS. The library does the rest: subbands, rank, precoder, sizes and legality.
 *
 * Fill in an ltecsi_adapter_ops, and give it to ltecsi_link_configure() with LTECSI_ADAPTER_CUSTOM.
 * It then serves ltecsi_link_choose() and the scheduler alike. The built-in adapters are such
 * tables too. examples/link_adapter.c is a whole one.
 */
#ifndef LTECSI_ADAPTER_H
#define LTECSI_ADAPTER_H

#include "ltecsi/csi.h"
#include "ltecsi/link.h"

LTECSI_BEGIN_DECLS

enum {
    LTECSI_MAX_ADAPTER_STATE_BYTES = 816
};

/* Members named `builtin` are for the library and its own adapters. Leave them as they are. */

/* One CSI process and subframe set of one UE on one cell. */
typedef struct ltecsi_adapter_link ltecsi_adapter_link;

/* Whose link it is, and its last wideband CQI. */
typedef struct ltecsi_adapter_csi {
    uint16_t rnti;
    uint8_t cell, process, set;
    bool has_csi; /* until then the CQIs are 0, the rank is 1, and the SINR is a cautious guess */
    uint8_t rank;
    uint8_t cqi_table;                   /* as in ltecsi_cqi_lookup(); 0 without CSI */
    uint8_t cqi[LTECSI_MAX_CODEWORDS];   /* with one codeword, both are the same */
    float sinr_db[LTECSI_MAX_CODEWORDS]; /* that they stand for: per layer, at the PDSCH's power */
    ltecsi_stamp stamp;                  /* in subframe `tti`, their age is tti - stamp.reference */
    uint64_t spare[8];
} ltecsi_adapter_csi;

/* How the first transmission of one block went. */
typedef struct ltecsi_adapter_result {
    ltecsi_tti sent;
    const ltecsi_block *block;
    float target_bler; /* that its MCS aimed at */
    uint8_t layers;    /* of both blocks together */
    bool ack;
    /* The blocks that share this one result, this one included. Above 1, a NACK says only that at
     * least one of them has failed. */
    uint8_t bundled_blocks;
    uint64_t spare[1];
} ltecsi_adapter_result;

/* What holds in one subframe, however the PDSCH is sent. */
typedef struct ltecsi_adapter_forecast {
    ltecsi_tti tti;         /* the subframe, which the library fills in */
    float subband_trust;    /* the share of the subband CQIs' differences that holds: 0-1 */
    float subband_variance; /* in dB squared: what that leaves unknown of one subband */
    float builtin[8];
    uint64_t spare[2];
} ltecsi_adapter_forecast;

/* One codeword of one way to send. The library compares several ways, and takes the best. */
typedef struct ltecsi_adapter_query {
    const ltecsi_adapter_forecast *forecast; /* it names the subframe */
    uint8_t layers;                          /* of both codewords; it may differ from the rank */
    uint8_t codeword;
    bool diversity; /* one layer, without the precoder that the UE reported */
    uint64_t spare[2];
} ltecsi_adapter_query;

/* What that codeword will meet on each of its layers, across the whole band. */
typedef struct ltecsi_adapter_estimate {
    float sinr_db;
    float offset_db; /* the part of sinr_db that HARQ results have added to the CQI */
    float variance;  /* of sinr_db, in dB squared */
    float margin_db; /* how far below sinr_db the MCS will lie: 0-30 */
    float builtin[4];
    uint64_t spare[2];
} ltecsi_adapter_estimate;

/* One new block on its PRBs, for which an MCS is wanted. */
typedef struct ltecsi_adapter_request {
    const ltecsi_adapter_forecast *forecast; /* it names the subframe */
    float sinr_db, variance;                 /* the estimate's, corrected for these PRBs */
    float margin_db;                         /* the estimate's */
    float target_bler;                       /* the options', or the bearer's own */
    uint8_t layers;                          /* of both codewords */
    uint8_t codeword;
    bool qam256; /* the MCS is an index into the 256QAM table */
    const void *builtin;
    uint64_t spare[2];
} ltecsi_adapter_request;

typedef struct ltecsi_adapter_mcs {
    int32_t mcs;       /* -1: none, and then the other members are 0 */
    uint32_t tbs_bits; /* on the request's PRBs */
    float required_db; /* the SINR per layer for 10% BLER, by the library's curves */
} ltecsi_adapter_mcs;

/*
 * Every operation may be NULL. Each runs inside a call on the eNB, on that call's thread, and must
 * not call that eNB. It gets the options with their defaults filled in, and so `adapter_context`.
 * No pointer that it gets is valid after it returns.
 *
 * `state` is `state_bytes` for each link, aligned to 8 bytes. It is zeroed for a new link, again
 * before the link's first CQI, and on a change of adapter. It is kept through a reconfiguration
 * that keeps the CSI. The library copies and drops it without notice, so it must own nothing.
 *
 * No answer can cause an illegal grant: a number out of range counts as the nearest in range, and
 * NaN as the lowest.
 */
typedef struct ltecsi_adapter_ops {
    uint32_t state_bytes; /* at most LTECSI_MAX_ADAPTER_STATE_BYTES */
    /* One layer is sent in place of the reported rank if it promises this many times the rate:
     * 0.5-2; default 1.05. */
    float single_layer_advantage;
    bool tries_diversity; /* in TM4, transmit diversity competes with the reported precoder */

    /* A new wideband CQI has come. After a change of adapter or a reconfiguration, the last one
     * is shown again to a zeroed state; a state that is kept then replaces that one. */
    void (*on_csi)(void *state, const ltecsi_link_options *options,
                   const ltecsi_adapter_link *link);
    /* The scheduler has granted new data, or the host has called ltecsi_link_sent(). A block that
     * is retransmitted beside it appears as disabled. The notice is not taken back if the host
     * refuses or amends the grant, so a result may never follow. */
    void (*on_sent)(void *state, const ltecsi_link_options *options,
                    const ltecsi_adapter_link *link, const ltecsi_transmission *sent);
    /* An ACK or a NACK. DTX says nothing of the MCS, and is not passed on; nor is the result of a
     * block sent before the first CQI, once that has come. The block may be an earlier adapter's.
     */
    void (*on_result)(void *state, const ltecsi_link_options *options,
                      const ltecsi_adapter_link *link, const ltecsi_adapter_result *result);

    /* The next three are questions. They are asked often, also about blocks that are never sent. */

    /* `forecast` comes with its default: full trust, and no variance. */
    void (*forecast)(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, ltecsi_adapter_forecast *forecast);
    /* `estimate` comes zeroed. The default sets sinr_db to ltecsi_adapter_reported_db(). */
    void (*estimate)(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                     ltecsi_adapter_estimate *estimate);
    /* The MCS for a full buffer; the library lowers it if less is waiting. Only `mcs` is read. One
     * that is not allowed becomes the next lower that is, and none becomes the lowest. The default
     * takes the highest that sinr_db less margin_db carries, and keeps 1.5 dB more for each factor
     * of ten that the request's target BLER lies below the options'. */
    ltecsi_adapter_mcs (*pick)(const void *state, const ltecsi_link_options *options,
                               const ltecsi_adapter_link *link,
                               const ltecsi_adapter_request *request);
    uint64_t spare[8];
} ltecsi_adapter_ops;

/* The table of a built-in adapter, to copy or to call from your own; NULL if `adapter` names none.
 * Its `estimate` and `pick` are never NULL. Its state_bytes is a multiple of 8, and may change
 * between releases. */
LTECSI_API const ltecsi_adapter_ops *ltecsi_adapter_builtin(ltecsi_adapter adapter);

/* The rest is for use inside an operation, with the arguments that it was given. */

LTECSI_API ltecsi_adapter_csi ltecsi_adapter_get_csi(const ltecsi_adapter_link *link);

/* The SINR of the last CQI, corrected for the query's layers and precoder. */
LTECSI_API float ltecsi_adapter_reported_db(const ltecsi_adapter_link *link,
                                            const ltecsi_adapter_query *query);

/* None if this MCS is above code rate 0.93, the UE's category, the table or the option max_mcs. On
 * few REs, an MCS may be allowed although a lower one is not. */
LTECSI_API ltecsi_adapter_mcs ltecsi_adapter_mcs_at(const ltecsi_adapter_request *request,
                                                    int32_t mcs);

/* The highest allowed MCS that needs at most `sinr_db`, or none. */
LTECSI_API ltecsi_adapter_mcs ltecsi_adapter_highest_mcs(const ltecsi_adapter_request *request,
                                                         float sinr_db);

LTECSI_END_DECLS

#endif
