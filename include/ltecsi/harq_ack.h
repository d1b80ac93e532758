/*
 * HARQ-ACK as it is on the air, TS 36.213 7.3 and 10.1: what a UE will send in an uplink subframe,
 * and what that says about each block. It belongs to level 3, and is an alternative to
 * ltecsi_sched_feedback(), for which the host must map bits to blocks itself.
 *
 * For each uplink subframe, once the downlink subframes that it answers have been run, the host
 *   1. learns from ltecsi_harq_ack_due() which UEs owe an answer;
 *   2. tells ltecsi_harq_ack_expect() what else each one sends, and gives the PHY the answer;
 *   3. passes what the PHY detected, or that it detected nothing, to ltecsi_harq_ack_receive().
 * Steps 1 and 2 change nothing. On an eNB of a lower level, the calls answer LTECSI_ERR_STATE.
 */
#ifndef LTECSI_HARQ_ACK_H
#define LTECSI_HARQ_ACK_H

#include "ltecsi/sched.h"
#include "ltecsi/uplink.h"

LTECSI_BEGIN_DECLS

enum {
    LTECSI_MAX_ACK_RESOURCES = 5, /* on which one UE may answer in one subframe */
    LTECSI_MAX_ACK_BYTES = 80,
    LTECSI_MAX_ACK_RESULTS = 10 * LTECSI_MAX_SERVING_CELLS
};

/* Writes the RNTIs of the UEs that answer an assignment in `tti` and whose PCell is `cell`. Returns
 * how many there are, which may be more than `capacity`. */
LTECSI_API size_t ltecsi_harq_ack_due(const ltecsi_enb *enb, uint32_t cell, ltecsi_tti tti,
                                      uint16_t *rntis, size_t capacity);

typedef enum ltecsi_ack_place {
    LTECSI_ACK_NOWHERE = 0, /* a resource of channel selection that no assignment has given */
    LTECSI_ACK_ON_PUCCH,    /* a PUCCH resource for HARQ-ACK */
    LTECSI_ACK_ON_SR,       /* the UE's resource for scheduling requests, which the host knows */
    LTECSI_ACK_ON_CSI,      /* the PUCCH resource of its periodic CSI */
    LTECSI_ACK_ON_PUSCH
} ltecsi_ack_place;

/* One place where the PHY should listen. */
typedef struct ltecsi_ack_resource {
    ltecsi_ack_place place;
    ltecsi_pucch_format format;
    /* Formats 1a and 1b: n(1)PUCCH. Format 3: n(3)PUCCH. Formats 4 and 5: the first PRB.
     * LTECSI_ACK_ON_CSI: as ltecsi_expectation.pucch_resource. Otherwise 0. */
    uint16_t index;
    uint16_t n_bits;   /* of HARQ-ACK; with channel selection these are b(0) and b(1) */
    uint16_t csi_bits; /* that share this PUCCH; in formats 3 to 5 they come last */
    uint8_t sr_bits;   /* formats 3 to 5: 1 if a bit for the SR follows the HARQ-ACK */
    uint8_t n_prbs;    /* format 4 */
    uint8_t cdm_index; /* format 5 */
    /* The UE answers here only if it has missed a DCI. A PHY that does not listen here loses no
     * data, but more blocks are sent again. */
    bool fallback;
    uint8_t spare[6];
} ltecsi_ack_resource;

typedef struct ltecsi_ack_expectation {
    /* The UE sends on one of these; none if no HARQ-ACK is due. With channel selection the first
     * are n(1)PUCCH,0 and so on, in that order. */
    uint8_t n_resources;
    ltecsi_ack_resource resources[LTECSI_MAX_ACK_RESOURCES];
    /* The DAI field, 0-3, of an uplink grant for this subframe. It counts the assignments so far,
     * so ask after the run of the subframe that carries that grant. */
    uint8_t uplink_dai;
    /* TDD bundling on the PUSCH: N_bundled, which selects the scrambling. Otherwise 0. */
    uint8_t n_bundled;
    /* The host's own, with the HARQ-ACK members filled in, for ltecsi_csi_expect(). */
    ltecsi_uplink uplink;
    uint32_t spare[4];
} ltecsi_ack_expectation;

/*
 * `uplink` may be NULL when the UE sends nothing else. Its four members from `harq_ack_bits` to
 * `harq_ack_prbs` are ignored. LTECSI_OK also when nothing is due.
 * LTECSI_ERR_CONFIG, due or not, if the library cannot read this UE's HARQ-ACK, as when its
 * configuration names no PUCCH resources for its SCells; ltecsi_sched_feedback() still serves it.
 * LTECSI_ERR_STATE if a DCI on the PCell still lacks its ltecsi_harq_ack_place().
 */
LTECSI_API ltecsi_status ltecsi_harq_ack_expect(const ltecsi_enb *enb, uint16_t rnti,
                                                ltecsi_tti tti, const ltecsi_uplink *uplink,
                                                ltecsi_ack_expectation *expectation,
                                                ltecsi_error *error);

/* What the PHY received from one UE in one subframe. */
typedef struct ltecsi_ack_indication {
    uint16_t rnti;
    ltecsi_tti tti;       /* in which the UE sent it */
    ltecsi_uplink uplink; /* as given to ltecsi_harq_ack_expect(), or as that returned it */
    uint8_t resource;     /* where it was detected: an index into the expectation's `resources` */
    ltecsi_bits bits;     /* 1 is ACK; no SR or CSI. No bits: the PHY detected nothing */
    uint64_t spare[2];
} ltecsi_ack_indication;

typedef struct ltecsi_ack_result {
    ltecsi_tti sent;
    uint8_t cell;
    bool from_host; /* it came from ltecsi_harq_ack_assign(), so the result is the host's to use */
    /* By transport block, with LTECSI_HARQ_DTX for a disabled one. An SPS release has the first. */
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    /* The blocks that share its result. If it is not an ACK, at least one of them has failed. */
    uint16_t bundled_blocks;
    uint8_t spare[2];
} ltecsi_ack_result;

typedef struct ltecsi_ack_results {
    uint32_t n_results;
    ltecsi_ack_result results[LTECSI_MAX_ACK_RESULTS]; /* by ServCellIndex, then by subframe */
} ltecsi_ack_results;

/*
 * Gives the scheduler the result of each grant that still waits for one. `decoded` may be NULL.
 * Call it before the ltecsi_csi_receive() of later subframes, which may change the CSI's length.
 * Beside the errors of ltecsi_harq_ack_expect(): LTECSI_ERR_NOT_DUE; LTECSI_ERR_RESERVED for a
 * resource that was not expected; LTECSI_ERR_BAD_LENGTH. Bits that the UE cannot have sent are an
 * error of the radio and not of the host, so they count as "NACK or DTX".
 */
LTECSI_API ltecsi_status ltecsi_harq_ack_receive(ltecsi_enb *enb,
                                                 const ltecsi_ack_indication *indication,
                                                 ltecsi_ack_results *decoded);

/* The host's own assignments */

typedef enum ltecsi_assignment_kind {
    /* A PDSCH with a DCI: the host's own data, an SPS activation, or a retransmission. */
    LTECSI_ASSIGN_PDSCH = 0,
    LTECSI_ASSIGN_SPS_RELEASE, /* a DCI without a PDSCH, on the PCell */
    LTECSI_ASSIGN_SPS_PDSCH    /* a PDSCH without a DCI, on the PCell */
} ltecsi_assignment_kind;

typedef struct ltecsi_assignment {
    uint16_t rnti; /* the C-RNTI, also where the DCI has the SPS C-RNTI */
    uint8_t cell;
    ltecsi_tti tti;
    ltecsi_assignment_kind kind;
    uint8_t blocks;        /* bit b for each transport block b; default: the first alone */
    bool swap;             /* as in ltecsi_dci */
    uint16_t sps_resource; /* LTECSI_ASSIGN_SPS_PDSCH: its entry of n1PUCCH-AN-PersistentList */
    uint32_t spare[2];
} ltecsi_assignment;

/* What the DCI of an assignment must say. */
typedef struct ltecsi_assignment_fields {
    uint8_t dai;
    uint8_t tpc;
    bool tpc_names_resource;   /* if not, `tpc` is 1 and the host may send any power command */
    uint8_t least_aggregation; /* 2 where the resource of the next CCE is the UE's too; else 1 */
    uint8_t spare[4];
} ltecsi_assignment_fields;

/*
 * Makes an assignment of the host's count in the DAI and in the UE's answer. Call it between the
 * runs of the subframe before and of `tti`, in which the UE then gets no grant on that cell.
 * `fields` may be NULL. LTECSI_ERR_EXISTS if the UE has an assignment there, or a second
 * semi-persistent one in the window; LTECSI_ERR_STALE if ltecsi_sched_run() would answer that;
 * LTECSI_ERR_FULL if other UEs hold all its PUCCH resources, or the host has 16 in the subframe.
 */
LTECSI_API ltecsi_status ltecsi_harq_ack_assign(ltecsi_enb *enb, const ltecsi_assignment *wanted,
                                                ltecsi_assignment_fields *fields);

/* Says where a DCI went, since its first CCE gives the PUCCH resource: that of a host's assignment
 * and, with host_pdcch, that of a grant. Aggregation 0 takes a host's assignment back, until a
 * later subframe is run. LTECSI_ERR_STATE if the UE has no such assignment. */
LTECSI_API ltecsi_status ltecsi_harq_ack_place(ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                               ltecsi_tti tti, ltecsi_cce_location at);

LTECSI_END_DECLS

#endif
