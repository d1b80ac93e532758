/*
 * Level 3, the downlink scheduler: who gets which RBGs, and how each grant is sent.
 *
 * In each TTI the host
 *   1. passes on what it has learnt: CSI (csi.h), ltecsi_sched_feedback(),
 * ltecsi_sched_set_buffer();
 *   2. calls ltecsi_sched_run() for each cell, with what it keeps for itself in that subframe;
 *   3. sends the grants, and reports any that it did not send as given, with ltecsi_sched_refuse()
 *      or ltecsi_sched_amend().
 *
 * By default the library runs PDCCH and HARQ: it picks the CFI, places every DCI, and grants
 * retransmissions before new data. With the option `host_harq`, the host makes its retransmissions
 * first and names the RBGs and UEs that they took; the library grants only new data. With
 * `host_pdcch`, the host gives the CFI and finds CCEs for each grant.
 *
 * A policy only says how much each UE's bits are worth, so no policy can make an illegal grant.
 * policy.h is for writing one, and slices.h for sharing a cell between groups of UEs.
 *
 * On an eNB that was created for a lower level, these calls answer LTECSI_ERR_STATE.
 */
#ifndef LTECSI_SCHED_H
#define LTECSI_SCHED_H

#include "ltecsi/link.h"
#include "ltecsi/planning.h"

LTECSI_BEGIN_DECLS

enum {
    LTECSI_MAX_GRANTS = 32,    /* in one subframe of one cell */
    LTECSI_MAX_HOST_DCIS = 16, /* that the library places in one subframe */
    LTECSI_MAX_BEARERS = 11,   /* by LCID: 0 is the CCCH and MAC control elements, 1-2 are SRBs */
    LTECSI_FIRST_DATA_BEARER = 3,
    LTECSI_MAX_CONTENDERS = 64, /* that an ltecsi_weigh_fn weighs at a time */
    /* The smallest RLC PDU with its MAC subheader. No new block is smaller, and no bearer's share
     * of one, unless that is all that the bearer has. */
    LTECSI_LEAST_PDU_BYTES = 4
};

/* A buffer of this size never empties. */
#define LTECSI_FULL_BUFFER UINT32_MAX

/* Options */

typedef enum ltecsi_policy {
    LTECSI_POLICY_PROPORTIONAL_FAIR = 0,
    LTECSI_POLICY_ROUND_ROBIN,    /* the UE that has waited longest takes all that it can use */
    LTECSI_POLICY_MAX_THROUGHPUT, /* starves weak UEs, by design */
    LTECSI_POLICY_QOS,            /* proportional fair, bent by each bearer's ltecsi_bearer_qos */
    LTECSI_POLICY_CUSTOM
} ltecsi_policy;

/* A short fixed name, such as "proportional-fair". Never NULL. */
LTECSI_API const char *ltecsi_policy_name(ltecsi_policy policy);

/* UEs that have data and could be served now; each array has `count` entries. When more UEs wait
 * than fit, a subframe has several calls, so a weight must mean the same in each. */
typedef struct ltecsi_contenders {
    ltecsi_tti tti;
    uint32_t cell;
    uint32_t count;
    const uint16_t *rnti;
    const float *bits_per_re;  /* wideband, all layers */
    const float *average_bits; /* granted per TTI on all carriers, over the fairness window */
    const float *waited_ms;    /* since its last grant of new data, or since it had none waiting */
    const uint32_t *bytes;     /* waiting on all bearers */
} ltecsi_contenders;

/* Writes what one bit for each UE is worth; the scheduler seeks the greatest total. A weight that
 * is not above 0 leaves the UE out. It runs inside ltecsi_sched_run(), and may call only those
 * functions of the library that take a const eNB. An ltecsi_policy_ops sees more, and has state. */
typedef void ltecsi_weigh_fn(void *context, const ltecsi_contenders *contenders, float *weights);

typedef struct ltecsi_policy_ops ltecsi_policy_ops; /* in policy.h */

typedef struct ltecsi_sched_options {
    ltecsi_policy policy;
    /* A bit is worth 1 / average^fairness: up to 8; default 1. Higher is more equal. */
    float fairness;
    /* Of that average: 10-10000; default 100 for each UE with data, from 200 to 1000. */
    uint16_t window_ms;
    ltecsi_weigh_fn *weigh; /* LTECSI_POLICY_CUSTOM needs this or policy_ops */
    void *weigh_context;    /* kept, and passed to `weigh` */

    bool host_pdcch; /* the host picks the CFI and places the DCIs */
    bool host_harq;  /* the host picks HARQ processes and retransmits */

    uint8_t max_grants;        /* per subframe; default LTECSI_MAX_GRANTS */
    uint8_t max_transmissions; /* of one block: 1-8; default 4 */
    /* Feedback counts as DTX when it is this many subframes overdue: 1-40; default 8. */
    uint8_t feedback_timeout;
    /* Put no new block beside a retransmitted one, for a MAC with one buffer per HARQ process. */
    bool retransmit_alone;
    /* Give every retransmission as many PRBs as the block had. By default, in a crowded cell, the
     * first after a NACK gets as few as a third: the UE holds most of the block already. */
    bool retransmit_in_full;
    /* Send data to a UE whose CQI is 0. By default it gets only signalling (bearers 0-2). */
    bool serve_out_of_range;
    bool multi_user;         /* pair UEs by PMI in TM5 and TM8-10, where that beats one UE alone */
    uint16_t csi_refresh_ms; /* the age at which ltecsi_sched_csi_wanted() asks; default 20 */
    uint64_t spare[5];
    /* The table is copied. Another table or context is another policy, whose UEs start afresh. */
    const ltecsi_policy_ops *policy_ops;
    void *policy_context; /* kept, and passed to each operation */
    /* Lets the scheduler make grants that are not whole RBGs. The host must then read each grant's
     * PRBs with ltecsi_dci_prbs(), and not from `rbgs`. */
    bool small_grants;
    /* ltecsi_sched_csi_wanted() names UEs in turn, not by what their reports are worth. */
    bool csi_by_age;
} ltecsi_sched_options;

/* Replaces all options, for all cells and at any time; but a change of host_harq is
 * LTECSI_ERR_STATE while a block waits for feedback or a retransmission. */
LTECSI_API ltecsi_status ltecsi_sched_configure(ltecsi_enb *enb,
                                                const ltecsi_sched_options *options,
                                                ltecsi_error *error);

/* Bearers and UEs */

/* A block is filled by rising priority number, after bearers 0-2, which come first under every
 * policy. Bearers of one priority share it equally. Of the built-in policies, only
 * LTECSI_POLICY_QOS lets the first three members decide between UEs. */
typedef struct ltecsi_bearer_qos {
    uint32_t guaranteed_kbps; /* default: none */
    uint8_t priority;         /* 1 (highest) to 16; default 9 */
    uint16_t delay_budget_ms; /* default: none */
    float target_bler;        /* 0.001-0.5; default: that of the link options */
    uint32_t spare[2];
    /* These two are for bearers from LTECSI_FIRST_DATA_BEARER on, and hold under every policy. */
    uint32_t max_kbps; /* its maximum bit rate, at least the guaranteed one; default: none */
    uint32_t slice;    /* the id of an ltecsi_slice; default: the UE's */
} ltecsi_bearer_qos;

/* `bearer` is an LCID below LTECSI_MAX_BEARERS. It holds through reconfigurations.
 * LTECSI_ERR_FULL if more bearers would name a slice than the eNB's max_sliced_bearers. */
LTECSI_API ltecsi_status ltecsi_sched_set_qos(ltecsi_enb *enb, uint16_t rnti, uint32_t bearer,
                                              const ltecsi_bearer_qos *qos, ltecsi_error *error);

typedef struct ltecsi_ue_qos {
    /* The UE-AMBR: the limit of all its data bearers without a guaranteed rate; default: none. */
    uint32_t max_kbps;
    uint32_t slice; /* the id of an ltecsi_slice; default: none */
    uint32_t spare[6];
} ltecsi_ue_qos;

/* It replaces the last call, and holds through reconfigurations. */
LTECSI_API ltecsi_status ltecsi_sched_set_ue_qos(ltecsi_enb *enb, uint16_t rnti,
                                                 const ltecsi_ue_qos *qos, ltecsi_error *error);

/*
 * Says how many bytes wait on a bearer, with the RLC and MAC headers that they will need. Grants
 * count it down, so call this when data arrives, or as often as is handy. `oldest` is when the
 * first of them arrived; LTECSI_NEVER lets the library count from when the bearer was last empty.
 * Bearer 0 is not segmented: up to 200 bytes on it go whole in the first block, or wait.
 */
LTECSI_API ltecsi_status ltecsi_sched_set_buffer(ltecsi_enb *enb, uint16_t rnti, uint32_t bearer,
                                                 uint32_t bytes, ltecsi_tti oldest);

/* The UE does not listen in subframes from <= tti < until, as outside DRX Active Time; `until` may
 * be LTECSI_NEVER for no end. It replaces the last call, so from == until wakes the UE. Measurement
 * gaps and a DRX-Config in the UE's configuration need no call. */
LTECSI_API ltecsi_status ltecsi_sched_set_sleep(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti from,
                                                ltecsi_tti until);

/* While `on`, the UE gets only DCI format 1A. Without host_pdcch, that is so anyway before its
 * first CQI, and between ltecsi_ue_reconfigure() and ltecsi_ue_confirm(). In TM7-10 it is always
 * so where the UE's reference signals cannot be sent, or no RE-mapping set names its point. */
LTECSI_API ltecsi_status ltecsi_sched_set_fallback(ltecsi_enb *enb, uint16_t rnti, bool on);

/* Keeps the UE's grants on this cell off some RBGs, as for frequency reuse: bit g for RBG g. It
 * replaces the last call, and holds through reconfigurations. */
LTECSI_API ltecsi_status ltecsi_sched_bar_rbgs(ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                               uint32_t rbgs);

/* One subframe */

/* A DCI of the host's own (SI, paging, random access, uplink grant) that needs CCEs. */
typedef struct ltecsi_host_dci {
    uint16_t rnti;
    bool common;         /* in the common search space */
    uint8_t aggregation; /* at least this: 1, 2, 4 or 8; default: 4 if common, else by the UE's
                            channel */
} ltecsi_host_dci;

/* What the host keeps for itself. With only `cell` and `tti` set, that is nothing. */
typedef struct ltecsi_subframe {
    uint8_t cell;
    ltecsi_tti tti;
    uint8_t cfi;     /* default: the smallest that serves; with host_pdcch, the largest allowed */
    uint8_t min_cfi; /* when the library picks */
    bool blank;      /* no PDSCH: an almost blank subframe, or one that carries the PMCH */
    uint8_t max_grants;          /* default: that of the options */
    uint32_t reserved_rbgs;      /* bit g for RBG g */
    uint64_t reserved_prbs[2];   /* bit p % 64 of word p / 64; no RBG that holds one is granted */
    uint64_t reserved_cces[2];   /* likewise; the CFI is large enough to hold them */
    const uint16_t *unavailable; /* RNTIs that get no grant; unknown ones are ignored */
    uint32_t n_unavailable;
    const ltecsi_host_dci *dcis; /* placed before any grant, in this order */
    uint32_t n_dcis;
    uint64_t spare[4];
} ltecsi_subframe;

typedef struct ltecsi_cce_location {
    uint8_t first_cce;
    uint8_t aggregation; /* 0: there was no room */
} ltecsi_cce_location;

/* What one transport block of a grant holds. */
typedef struct ltecsi_contents {
    uint8_t attempt; /* 1 for new data, 2 for the first retransmission; 0 if disabled */
    bool last;       /* if this attempt fails, the block is dropped */
    uint32_t bytes;  /* of the buffers; the rest of the block is padding */
    uint16_t bearer_bytes[LTECSI_MAX_BEARERS]; /* new data only: how `bytes` was shared out */
} ltecsi_contents;

typedef struct ltecsi_grant {
    ltecsi_transmission transmission; /* RNTI, scheme, layers, blocks, precoder and power */
    ltecsi_contents contents[LTECSI_MAX_CODEWORDS]; /* by transport block */
    /* Bit g for RBG g; in formats 1A, 1B and 1D a run. With the option small_grants, these are only
     * the RBGs that its PRBs touch. */
    uint32_t rbgs;
    uint8_t first_symbol; /* of the PDSCH */
    uint16_t paired_rnti; /* the UE on the other layer of a multi-user pair, or 0 */

    /* With host_harq, the process, NDI, RV and DAI are 0, and there are no packed bits. */
    ltecsi_dci dci;
    uint8_t dci_bits;
    uint8_t dci_bytes[LTECSI_MAX_DCI_BYTES]; /* first bit on top; no CRC */
    ltecsi_cce_location pdcch; /* with host_pdcch, only `aggregation` is set, as advice */
    ltecsi_tti feedback_tti;   /* the uplink subframe of its HARQ-ACK */
    uint64_t spare[2];
} ltecsi_grant;

typedef struct ltecsi_schedule {
    uint8_t cfi; /* 0 if the subframe has no downlink */
    uint8_t n_cces;
    uint64_t used_cces[2];                               /* with the host's own */
    ltecsi_cce_location host_dcis[LTECSI_MAX_HOST_DCIS]; /* for ltecsi_subframe.dcis */
    uint64_t spare[4];
    uint32_t n_grants;
    ltecsi_grant grants[LTECSI_MAX_GRANTS]; /* retransmissions, then the most valuable first */
} ltecsi_schedule;

/*
 * Schedules one subframe of one cell. The grants count as sent unless the host says otherwise.
 * Subframes may be skipped. One that comes after a later one is LTECSI_ERR_STALE, except that with
 * host_harq and host_pdcch it may be up to 8 late. The fourth in a row that is over 200 late is
 * run, and sets the clock back: that is how a stall of over half an SFN cycle looks. A host that
 * refused grants may run the same subframe again to fill the gap: the grants and DCIs that stand
 * are kept, and so is the CFI unless it is the host's; only further grants are returned, and
 * refused UEs are not offered again. The grants that stand count toward max_grants.
 */
LTECSI_API ltecsi_status ltecsi_sched_run(ltecsi_enb *enb, const ltecsi_subframe *subframe,
                                          ltecsi_schedule *schedule);

/* Takes back the UE's grant in the subframe last run: buffers, fairness and HARQ are as if it
 * had not been made. LTECSI_ERR_STATE if there is none. */
LTECSI_API ltecsi_status ltecsi_sched_refuse(ltecsi_enb *enb, uint16_t rnti, uint32_t cell);

typedef struct ltecsi_sent_block {
    uint32_t tbs_bits; /* 0: not sent */
    uint8_t mcs;
} ltecsi_sent_block;

/* What the host sent in place of a grant of new data. */
typedef struct ltecsi_amendment {
    uint32_t rbgs; /* default: as granted */
    uint8_t cfi;   /* default: as granted. ltecsi_link_choose() gives the sizes for another */
    ltecsi_sent_block blocks[LTECSI_MAX_CODEWORDS];
    uint32_t spare[2];
} ltecsi_amendment;

/* With host_harq: corrects the books for the UE's grant in the subframe last run.
 * LTECSI_ERR_STATE if there is none, or if the library runs HARQ. */
LTECSI_API ltecsi_status ltecsi_sched_amend(ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                            const ltecsi_amendment *sent);

/*
 * The HARQ result, by transport block, of the grant that was sent in subframe `sent`. The result of
 * a disabled block is ignored; under ACK/NACK bundling, give each grant the bundle's result. Where
 * the UE's configuration leaves a NACK and a DTX alike, a NACK is taken as LTECSI_HARQ_NACK_OR_DTX.
 * LTECSI_ERR_NOT_DUE if no such grant waits for one: it has timed out, or it was a retransmission
 * that the host made, which teaches nothing. So a host may pass on every result that it gets.
 */
LTECSI_API ltecsi_status
ltecsi_sched_feedback(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                      const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS]);

/* Asking for CSI */

typedef struct ltecsi_csi_wish {
    uint16_t rnti;
    uint8_t csi_request;      /* the value for the uplink grant's CSI request field */
    uint8_t csi_request_bits; /* the width of that field */
    ltecsi_tti csi_received;  /* the oldest report that it is to replace, or LTECSI_NEVER */
} ltecsi_csi_wish;

/*
 * Writes up to `budget` UEs of this cell that most need an aperiodic report, and returns how many.
 * They are UEs with recent data whose last such report is older than csi_refresh_ms. If those are
 * too many, the ones whose reports are worth most are named most often. The host sends
 * them uplink grants in subframe `tti`: each counts as asked, and is named again if no report
 * follows. A subframe that cannot carry uplink grants yields none.
 */
LTECSI_API size_t ltecsi_sched_csi_wanted(ltecsi_enb *enb, uint32_t cell, ltecsi_tti tti,
                                          ltecsi_csi_wish *wishes, size_t budget);

/* Statistics */

/* When the library runs HARQ, granted = delivered + dropped + what HARQ still holds. */
typedef struct ltecsi_sched_counters {
    uint64_t grants, refused;
    uint64_t new_blocks, retransmitted_blocks, dropped_blocks;
    uint64_t first_acks, first_nacks; /* blocks, by the result of their first transmission */
    uint64_t dtx, timeouts;           /* grants */
    uint64_t granted_bytes, delivered_bytes, dropped_bytes;
    uint64_t waiting_bytes; /* now, in the buffers; a full buffer counts as LTECSI_FULL_BUFFER */
    uint64_t spare[2];
} ltecsi_sched_counters;

/* Of one UE, or with RNTI 0 the totals, which include UEs that have left. Any thread may call
 * it at any time; each counter is then true, but two may be from different moments. */
LTECSI_API ltecsi_status ltecsi_sched_get_counters(const ltecsi_enb *enb, uint16_t rnti,
                                                   ltecsi_sched_counters *counters);

LTECSI_END_DECLS

#endif
