/*
 * Level 2, link adaptation: for this UE on these PRBs, which MCS, size, rank and precoder?
 *
 * A host with a scheduler of its own
 *   1. may compare UEs and RBGs with ltecsi_link_get_state();
 *   2. asks ltecsi_link_choose() how to send new data on the PRBs that it picked;
 *   3. keeps the answer with its HARQ process, and returns it with the result of the first
 *      transmission to ltecsi_link_feedback().
 * The scheduler of sched.h does all three by itself.
 */
#ifndef LTECSI_LINK_H
#define LTECSI_LINK_H

#include "ltecsi/codebook.h"
#include "ltecsi/dci.h"
#include "ltecsi/enb.h"

LTECSI_BEGIN_DECLS

typedef enum ltecsi_adapter {
    LTECSI_ADAPTER_DEFAULT = 0, /* the one that the library recommends: the tracker */
    LTECSI_ADAPTER_OUTER_LOOP,  /* the last CQI, plus an offset that HARQ results steer */
    LTECSI_ADAPTER_CQI_TABLE,   /* the last CQI alone */
    LTECSI_ADAPTER_TRACKER,     /* predicts the SINR from CQIs and HARQ results; needs no tuning */
    LTECSI_ADAPTER_CUSTOM       /* the host's own: see adapter.h */
} ltecsi_adapter;

typedef struct ltecsi_link_options {
    ltecsi_adapter adapter;
    float target_bler;      /* of first transmissions: 0.001-0.5; default 0.1 */
    float step_db;          /* outer loop: the fall on a NACK, up to 3; default 0.25 */
    float max_offset_db;    /* outer loop: the offset's limit either way, up to 30; default 20 */
    float cqi_smoothing;    /* the weight of earlier CQIs against the last: below 1; default 0 */
    uint8_t max_mcs;        /* 1-28, unless bearer 0 needs more; default: the table's top */
    bool wideband_only;     /* ignore subband CQI */
    bool wideband_pmi_only; /* for a PHY that cannot change the precoder across the band */
    bool reported_rank;     /* never send fewer layers than the UE reported */
    /* Each of these three turns off one use of advanced CSI, to show what it gains. */
    bool first_beam_only;  /* send on CSI-RS resource 0, whatever the CRI */
    bool first_point_only; /* TM10: use only the CSI process with the lowest id */
    bool first_set_only;   /* use the CSI of the first subframe set in all subframes */
    /* Only with LTECSI_ADAPTER_CUSTOM. The table is copied, and the context is for its own use. */
    const struct ltecsi_adapter_ops *adapter_ops;
    void *adapter_context;
    uint64_t spare[5];
    /* ltecsi_link_choose() gives format 1A only when the request asks for it, as it does under the
     * scheduler's option host_pdcch. */
    bool host_format;
} ltecsi_link_options;

/* Replaces all options, for all UEs. A change of adapter forgets what HARQ results have taught.
 * Other operations, another size of state or another context make a custom adapter another one. */
LTECSI_API ltecsi_status ltecsi_link_configure(ltecsi_enb *enb, const ltecsi_link_options *options,
                                               ltecsi_error *error);

/* Short fixed names, such as "outer-loop" and "closed-loop". Never NULL. */
LTECSI_API const char *ltecsi_adapter_name(ltecsi_adapter adapter);
LTECSI_API const char *ltecsi_scheme_name(ltecsi_scheme scheme);

/* One transport block. The other members mean nothing while tbs_bits is 0. */
typedef struct ltecsi_block {
    uint32_t tbs_bits;        /* 0: the block is disabled */
    uint8_t mcs;              /* as in the DCI: in a retransmission it may name only a modulation */
    uint8_t modulation_order; /* Q_m: 2, 4, 6 or 8 */
    uint8_t layers;           /* that its codeword takes; 1 in transmit diversity */
    uint8_t codeword;         /* a lone block is on codeword 0, whichever block it is */
    /* The rest is a note to the adapter: a host passes it back to ltecsi_link_feedback() unchanged,
     * and relies on no value of it. In dB per layer: what this block needs for 10% BLER, and how
     * far its PRBs, layers and power were believed to lie above the wideband estimate. */
    float required_db, gain_db;
    uint8_t basis, spread;              /* how it was sent, and how unsure that made the estimate */
    bool at_highest_mcs, at_lowest_mcs; /* a better, or worse, channel would have got the same */
} ltecsi_block;

/* How one PDSCH is sent. */
typedef struct ltecsi_transmission {
    uint16_t rnti;
    uint8_t cell; /* index into the eNB's cells */
    ltecsi_tti tti;
    ltecsi_dci_format format;
    ltecsi_scheme scheme;
    uint8_t layers; /* of both blocks together; 1 in transmit diversity */
    bool qam256;    /* `mcs` is an index into the 256QAM table, TS 36.213 Table 7.1.7.1-1A */
    uint8_t n_prbs;
    uint32_t n_res; /* PDSCH resource elements of one layer */
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS];

    /* The CSI that it rests on. In TM10 the process names the transmission point, and in class B
     * the CRI names the beam. */
    uint8_t process, set, cri;
    uint8_t re_mapping_set; /* TM10: which RE-mapping set, 0-3 */

    /* The precoder on RBG g is the first `layers` columns of the codebook's matrix for pmi_rank and
     * `pmi` with i2 = rbg_i2[g]; ltecsi_transmission_precoder() gives its weights. With the CRS
     * schemes pmi_rank is `layers`. It is 0 if the scheme has no precoder to choose, or if the UE
     * reports none, so that the beam is the host's to form. */
    ltecsi_codebook codebook;
    uint8_t pmi_rank;
    ltecsi_pmi pmi;
    bool subband_pmi; /* rbg_i2 follows the UE's last PUSCH report; otherwise it is all pmi.i2 */
    uint16_t rbg_i2[LTECSI_MAX_RBGS];

    float target_bler; /* that the MCS aims at */
    float p_a_db;      /* the UE's P_A */
    bool port_8;       /* DM-RS: the one layer is on port 8, not 7 */
    bool half_power;   /* it shares its PRBs with another UE, and is sent 3 dB lower */
    uint32_t spare[4];
} ltecsi_transmission;

/* The weights on one RBG, with a total power of 1. LTECSI_ERR_STATE if pmi_rank is 0. With
 * semiOpenLoop they have two columns also for one layer: see ltecsi_codebook_prb_precoder(). */
LTECSI_API ltecsi_status ltecsi_transmission_precoder(const ltecsi_transmission *transmission,
                                                      uint32_t rbg, ltecsi_precoder *precoder);

typedef struct ltecsi_link_request {
    uint16_t rnti;
    uint8_t cell;
    ltecsi_tti tti;
    uint8_t cfi;       /* 1-3 */
    uint32_t rbgs;     /* bit g for RBG g; or 0, and the next two */
    uint8_t first_prb; /* of a contiguous allocation */
    uint8_t n_prbs;    /* its length */
    uint32_t bytes;    /* waiting, which may lower the MCS; default: more than fit */
    uint8_t layers;    /* for a retransmission of the host's, which needs them; default: the best */
    bool fallback;     /* the host will send DCI format 1A */
    float target_bler; /* default: that of the options */
    uint32_t spare[4];
} ltecsi_link_request;

/*
 * Changes nothing. The answer is never above code rate 0.93 or the UE's category. Unless the
 * option host_format leaves that to `fallback`, it is in format 1A before the UE's first
 * CQI and while a reconfiguration waits. Formats 1A, 1B and 1D can name only contiguous PRBs.
 * The code rate is also at most 0.93 in the UE's soft buffer, TS 36.212 5.1.4.1.2.
 * LTECSI_ERR_STATE if these PRBs can carry no PDSCH for this UE in this subframe.
 */
LTECSI_API ltecsi_status ltecsi_link_choose(const ltecsi_enb *enb,
                                            const ltecsi_link_request *request,
                                            ltecsi_transmission *transmission);

/* Tells the adapter that the host sends new data as ltecsi_link_choose() said. Only a custom
 * adapter with an `on_sent` operation needs this. The scheduler's grants need no such call. */
LTECSI_API ltecsi_status ltecsi_link_sent(ltecsi_enb *enb, const ltecsi_transmission *sent);

typedef enum ltecsi_harq_result {
    LTECSI_HARQ_DTX = 0, /* nothing was heard: the UE missed the DCI, or the eNB the answer */
    LTECSI_HARQ_ACK,
    LTECSI_HARQ_NACK,
    /* The format cannot tell the two apart: on the PUSCH, beside CSI, or with the results of other
     * PDSCHs (TS 36.213 7.3 and 10.1). It lowers the MCS as a NACK does, but is no proof that the
     * UE knows the block's size. */
    LTECSI_HARQ_NACK_OR_DTX
} ltecsi_harq_result;

/* The result of a first transmission, by transport block; that of a disabled block is ignored.
 * `sent` is what ltecsi_link_choose() gave. A host that changed a block's mcs or tbs_bits passes
 * the values that it sent. */
LTECSI_API ltecsi_status
ltecsi_link_feedback(ltecsi_enb *enb, const ltecsi_transmission *sent,
                     const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

/* What the library believes of one UE's downlink on one cell. */
typedef struct ltecsi_link_state {
    bool has_csi;
    bool out_of_range;                   /* the last CQI was 0 */
    uint8_t layers;                      /* that it would send now */
    float sinr_db[LTECSI_MAX_CODEWORDS]; /* wideband, per layer, with the offset */
    float offset_db;                     /* that HARQ results have added to the CQI */
    bool offset_at_limit;
    ltecsi_tti csi_received;                /* the newest CQI, or LTECSI_NEVER */
    float bits_per_re;                      /* wideband, all layers */
    float rbg_bits_per_re[LTECSI_MAX_RBGS]; /* 0 past the cell's last RBG */
    uint64_t spare[8];
} ltecsi_link_state;

/* `tti` picks the subframe set. LTECSI_ERR_ARGUMENT if the cell does not serve the UE. */
LTECSI_API ltecsi_status ltecsi_link_get_state(const ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                               ltecsi_tti tti, ltecsi_link_state *state);

LTECSI_END_DECLS

#endif
