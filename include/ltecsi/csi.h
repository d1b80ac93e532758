/*
 * Level 1, the CSI receiver: what is due in a subframe, how long it is, and what it said.
 *
 * For each uplink subframe, the host
 *   1. learns from ltecsi_csi_due() which UEs have a periodic occasion, and adds those that it
 *      sent a CSI request;
 *   2. tells ltecsi_csi_expect() what else each one sends, and gives the PHY the answer;
 *   3. passes the PHY's bits to ltecsi_csi_receive(), or calls ltecsi_csi_missed().
 * Steps 1 and 2 change nothing, and may be asked any number of subframes ahead.
 *
 * A payload has two parts, as TS 36.212 codes them on the PUSCH: the RI part (CRI, RI, PTI and
 * what is coded with them) and the CQI/PMI part, whose length depends on the rank.
 */
#ifndef LTECSI_CSI_H
#define LTECSI_CSI_H

#include "ltecsi/enb.h"
#include "ltecsi/report.h"
#include "ltecsi/uplink.h"

LTECSI_BEGIN_DECLS

enum {
    LTECSI_MAX_REPORTS = 32,       /* that one subframe carries: TS 36.213 7.2.1 */
    LTECSI_MAX_DROPPED = 32,       /* that an expectation lists */
    LTECSI_MAX_CANDIDATES = 16,    /* lengths that an expectation lists */
    LTECSI_MAX_PAYLOAD_BYTES = 640 /* of either part */
};

/* Writes the RNTIs of the UEs with a periodic occasion in `tti`, and returns how many there are,
 * which may be more than `capacity`. The work follows that number, not the number of UEs. */
LTECSI_API size_t ltecsi_csi_due(const ltecsi_enb *enb, ltecsi_tti tti, uint16_t *rntis,
                                 size_t capacity);

typedef struct ltecsi_expected_report {
    ltecsi_csi_source source;
    ltecsi_report_type type;
    uint8_t part; /* types 1 and 1a: the bandwidth part */
    /* What the UE last reported this way, which a periodic CQI or PMI is conditioned on. */
    uint8_t cri, rank, pti;
    uint8_t active_resources; /* as in ltecsi_report */
    bool uncertain; /* the report that carried them was missed, so they may have changed */
    uint8_t ri_bits;
    uint16_t cqi_bits[LTECSI_MAX_RANK]; /* by rank - 1, at `cri`; 0 above the UE's highest rank */
    uint32_t spare[1];
} ltecsi_expected_report;

typedef struct ltecsi_dropped_report {
    ltecsi_csi_source source;
    ltecsi_report_type type;
    ltecsi_drop_reason reason;
} ltecsi_dropped_report;

typedef struct ltecsi_expectation {
    ltecsi_channel channel;
    ltecsi_pucch_format pucch_format;
    /* Formats 2, 2a and 2b: cqi-PUCCH-ResourceIndex. Formats 4 and 5: which multi-CSI resource. */
    uint16_t pucch_resource;
    /* The lengths of the two parts, the second at the last reported ranks. On the PUCCH all bits
     * form one payload, which counts as the CQI/PMI part, so ri_bits is 0. */
    uint16_t ri_bits, cqi_bits;
    /* The lengths that a periodic CQI/PMI part may have, cqi_bits first. There is more than one
     * after a missed RI: try each, and pass on the one that decodes best. If only another rank
     * would send a report, the first is 0 and the channel LTECSI_CHANNEL_NONE. */
    uint8_t n_candidates;
    uint16_t candidates[LTECSI_MAX_CANDIDATES];
    uint8_t n_reports;
    ltecsi_expected_report reports[LTECSI_MAX_REPORTS]; /* in the payload's order */
    uint8_t n_dropped;
    ltecsi_dropped_report dropped[LTECSI_MAX_DROPPED];
    uint32_t spare[4];
} ltecsi_expectation;

/* `uplink` may be NULL when the UE sends nothing else. LTECSI_OK also when nothing is due. */
LTECSI_API ltecsi_status ltecsi_csi_expect(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                           const ltecsi_uplink *uplink,
                                           ltecsi_expectation *expectation);

/* What the PHY received from one UE in one subframe. */
typedef struct ltecsi_indication {
    uint16_t rnti;
    ltecsi_tti tti;       /* in which the UE sent it */
    ltecsi_uplink uplink; /* as given to ltecsi_csi_expect() */
    ltecsi_bits ri;       /* PUSCH only */
    ltecsi_bits cqi; /* the PUCCH payload, or the PUSCH's CQI/PMI part; no CRC, HARQ-ACK or SR */
    uint64_t spare[1];
} ltecsi_indication;

/* The length of the CQI/PMI part that goes with the indication's RI part, for a PHY that has
 * decoded only that so far. It makes the checks that come before it, but counts nothing. */
LTECSI_API ltecsi_status ltecsi_csi_cqi_length(const ltecsi_enb *enb,
                                               const ltecsi_indication *indication,
                                               uint32_t *n_bits);

typedef struct ltecsi_reports {
    uint8_t n_reports;
    ltecsi_report reports[LTECSI_MAX_REPORTS];
} ltecsi_reports;

/*
 * Decodes and checks the reports, and takes them into the UE's state. `decoded` may be NULL.
 * One bad report refuses the whole indication, which then changes nothing but a counter. The
 * checks come in this order: LTECSI_ERR_NOT_DUE; LTECSI_ERR_STALE, if a later report has replaced
 * it or what it is conditioned on; the RI part's length; a reserved RI or CRI; the CQI/PMI part's
 * length; other reserved values; LTECSI_ERR_RESTRICTED.
 * Here and in the next two calls, a subframe that is over 200 ms ahead of a running scheduler and
 * of the UE's last report is LTECSI_ERR_NOT_DUE, and one from before the UE was added is
 * LTECSI_ERR_STALE.
 */
LTECSI_API ltecsi_status ltecsi_csi_receive(ltecsi_enb *enb, const ltecsi_indication *indication,
                                            ltecsi_reports *decoded);

/* Says that the UE should have sent CSI, but the PHY could not decode it or the library refused
 * it. If a periodic RI was among it, later expectations offer candidates until the rank is known
 * again. LTECSI_ERR_NOT_DUE if nothing was due. */
LTECSI_API ltecsi_status ltecsi_csi_missed(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                           const ltecsi_uplink *uplink);

/*
 * Takes a report that the host has already decoded, whether or not one was due. `fields` says
 * what it holds, and `type` only whether it counts as periodic or aperiodic; the subband grid is
 * the host's own. An aperiodic report needs a wideband CQI, and without an RI has rank 1. A
 * periodic one is conditioned on the last CRI, RI and PMI unless it holds its own, and cannot hold
 * values for every subband. The values are checked as in ltecsi_csi_receive().
 */
LTECSI_API ltecsi_status ltecsi_csi_submit(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                           const ltecsi_report *report);

/*
 * The MAC control element of TS 36.321 6.1.3.14 for one process with csi-RS-NZP-mode: from subframe
 * `from` on, which is 8 after the element at the earliest, the resources with a bit in `resources`
 * are activated. They are activatedResources many, or none. Earlier subframes keep those of the
 * call before. LTECSI_ERR_STATE for a process without that mode.
 */
LTECSI_API ltecsi_status ltecsi_csi_activate_resources(ltecsi_enb *enb, uint16_t rnti,
                                                       ltecsi_csi_source source, uint32_t resources,
                                                       ltecsi_tti from);

/* When a value arrived, and the CSI reference subframe that it describes (TS 36.213 7.2.3).
 * Both are LTECSI_NEVER for a value that is not known. Its age is now - received. */
typedef struct ltecsi_stamp {
    ltecsi_tti received, reference;
} ltecsi_stamp;

/*
 * One resource block group. Its CQI holds for its own i2, which differs from the wideband one if
 * the UE reported a PMI for the subband, or has changed the wideband PMI since.
 */
typedef struct ltecsi_rbg_state {
    uint8_t cqi[LTECSI_MAX_CODEWORDS];
    int8_t cqi_offset[LTECSI_MAX_CODEWORDS]; /* above the wideband CQI of its own time */
    uint16_t i2;
    bool has_cqi, has_i2; /* reported for this subband; otherwise a wideband value stands in */
    ltecsi_stamp stamp;
} ltecsi_rbg_state;

/* CSI that belongs together: every value is conditioned on this CRI, rank and first PMI. */
typedef struct ltecsi_csi_state {
    bool aperiodic; /* the wideband values came from an aperiodic report */
    bool uncertain; /* an RI was missed, and the rank is assumed or inferred from a length */
    uint8_t cri, rank, pti;
    uint8_t n_codewords; /* that have a CQI; 0 before the first */
    uint8_t cqi_table;   /* 1 (64QAM), 2 (256QAM) or 3 (BL/CE): TS 36.213 Table 7.2.3-n */
    uint8_t cqi[LTECSI_MAX_CODEWORDS];
    /* Whole only if i2_stamp is known. In modes 1-2 and 3-2, i2 is the commonest subband value. */
    ltecsi_pmi pmi;
    ltecsi_stamp cri_stamp, rank_stamp, pti_stamp, cqi_stamp, i1_stamp, i2_stamp;
    uint8_t n_rbgs;
    ltecsi_rbg_state rbgs[LTECSI_MAX_RBGS];
    uint64_t spare[8];
} ltecsi_csi_state;

typedef enum ltecsi_csi_view {
    /* The newest complete CSI, which the scheduler uses. After a change of rank it stays at the
     * old rank until a CQI for the new one has come. */
    LTECSI_VIEW_USABLE = 0,
    /* The last periodic CRI, RI and first PMI, with only what has been reported for them. */
    LTECSI_VIEW_PERIODIC,
    LTECSI_VIEW_APERIODIC /* the last aperiodic report */
} ltecsi_csi_view;

/* LTECSI_ERR_ARGUMENT if the UE has no such source. */
LTECSI_API ltecsi_status ltecsi_csi_get_state(const ltecsi_enb *enb, uint16_t rnti,
                                              ltecsi_csi_source source, ltecsi_csi_view view,
                                              ltecsi_csi_state *state);

typedef struct ltecsi_csi_counters {
    uint64_t accepted; /* reports; the others count indications */
    uint64_t not_due, bad_length, reserved, restricted, stale, missed;
    uint64_t unknown_ue; /* only in the totals */
    uint64_t spare[2];
} ltecsi_csi_counters;

/* Of one UE, or with RNTI 0 the totals, which include UEs that have left. Any thread may ask. */
LTECSI_API ltecsi_status ltecsi_csi_get_counters(const ltecsi_enb *enb, uint16_t rnti,
                                                 ltecsi_csi_counters *counters);

/* What the library derived from the configuration of one CSI process. */
typedef struct ltecsi_process_info {
    uint8_t id, n_sets, n_resources;
    bool reports_pmi, reports_ri;
    uint8_t cqi_table[LTECSI_MAX_SETS];
    uint8_t csi_repetitions; /* the subframes that a CQI assumes; above 1 only for a BL/CE UE */
    uint16_t cqi_period[LTECSI_MAX_SETS]; /* N_pd in subframes; 0 without periodic reports */
    /* In subframes; 0 without periodic RI. Of a hybrid source, that of its one report. */
    uint32_t ri_period[LTECSI_MAX_SETS];
    ltecsi_codebook codebooks[LTECSI_MAX_RESOURCES]; /* by CRI */
    /* By CRI, in the source's set: bit r - 1 for rank r. */
    uint8_t allowed_ranks[LTECSI_MAX_RESOURCES];
    uint32_t spare[8];
} ltecsi_process_info;

/* Of the configuration in force. LTECSI_ERR_ARGUMENT if the UE has no such source. */
LTECSI_API ltecsi_status ltecsi_csi_get_process_info(const ltecsi_enb *enb, uint16_t rnti,
                                                     ltecsi_csi_source source,
                                                     ltecsi_process_info *info);

/* LTECSI_OK if the UE may report this precoder, else LTECSI_ERR_RESERVED or _RESTRICTED. */
LTECSI_API ltecsi_status ltecsi_csi_check_precoder(const ltecsi_enb *enb, uint16_t rnti,
                                                   ltecsi_csi_source source, uint32_t cri,
                                                   uint32_t rank, ltecsi_pmi pmi);

LTECSI_END_DECLS

#endif
