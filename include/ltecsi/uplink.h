/* What else a UE sends in a subframe, and what that does to its CSI. */
#ifndef LTECSI_UPLINK_H
#define LTECSI_UPLINK_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

/* Which PDSCHs (or SPS releases) a HARQ-ACK answers. That decides its PUCCH format and resource,
 * and so whether CSI can go with it: TS 36.213 7.3.2.1 and 10.1.1. */
typedef enum ltecsi_harq_ack_scope {
    LTECSI_ACK_ONE_PDSCH = 0, /* a single one, on the PCell */
    LTECSI_ACK_SPS_AND_ONE,   /* TDD: on the PCell, a semi-persistent one and one with DAI 1 */
    LTECSI_ACK_PCELL_SEVERAL, /* TDD: only on the PCell, one of them with a DAI above 1 */
    LTECSI_ACK_SCELL          /* at least one on an SCell */
} ltecsi_harq_ack_scope;

/* The host's knowledge of one UE's uplink subframe. All zero is a subframe with nothing else. */
typedef struct ltecsi_uplink {
    /* HARQ-ACK bits that are due, as the format that `harq_ack_scope` leads to would carry them:
     * 1 or 2 for a single PDSCH, the whole codebook for formats 3, 4 and 5. */
    uint16_t harq_ack_bits;
    uint16_t harq_ack_bundled_bits; /* format 3: after spatial bundling; default: no fewer */
    ltecsi_harq_ack_scope harq_ack_scope;
    uint8_t harq_ack_prbs;  /* format 4: of the resource that the grants indicated; default 1 */
    bool harq_ack_repeated; /* it is one of the transmissions that ackNackRepetition asks for */
    /* The UE sends a scheduling request. A PHY that cannot know yet asks once each way. */
    bool sr;
    bool sr_occasion;     /* it could send one, which costs a bit in formats 3, 4 and 5 */
    bool shortened_pucch; /* formats 4 and 5 leave the last symbol to SRS */
    bool aperiodic_srs;   /* a DCI triggered an SRS; with several timing advances, on the PCell */
    bool pusch;           /* the UE sends a PUSCH */
    bool random_access;   /* that PUSCH is message 3 of a random access, or repeats it */
    uint8_t pusch_serving_cell; /* its ServCellIndex; of several, the one with a request or the
                                   lowest */
    uint8_t csi_request;        /* the CSI request field of the grant for that PUSCH */
    uint8_t csi_request_bits;   /* the field's width, 1-5; default: the narrowest that holds it */
    bool tti_bundling;          /* the PUSCH is part of a bundle */
    /* Outside DRX Active Time, or masked by cqi-Mask: TS 36.321 5.7. The library works this out for
     * a UE whose configuration has DRX, and the same holds for the gaps in it. */
    bool drx_inactive;
    bool measurement_gap;
    /* The PUSCH is a slot or subslot in this subframe. It carries no periodic CSI, so the host asks
     * about that apart. */
    bool short_tti;
    uint8_t short_tti_delay; /* the subframes since that of its grant */
    /* A BL/CE UE's PUSCH has repetitions or allocation type 5, and so gives way to the PUCCH. A
     * CSI request belongs to its first subframe. */
    bool pusch_repeated;
    uint32_t spare[1];
    /* No DCI of format 0 or 4 was sent for this PUSCH, so the UE has no DAI for its HARQ-ACK: it is
     * semi-persistent, or a retransmission that the PHICH asked for. */
    bool pusch_without_grant;
} ltecsi_uplink;

typedef enum ltecsi_channel {
    LTECSI_CHANNEL_NONE = 0, /* no CSI is sent */
    LTECSI_CHANNEL_PUCCH,
    LTECSI_CHANNEL_PUSCH
} ltecsi_channel;

typedef enum ltecsi_pucch_format {
    LTECSI_PUCCH_NONE = 0,
    LTECSI_PUCCH_2,
    LTECSI_PUCCH_2A,
    LTECSI_PUCCH_2B,
    LTECSI_PUCCH_3,
    LTECSI_PUCCH_4,
    LTECSI_PUCCH_5,
    LTECSI_PUCCH_1A, /* these two carry no CSI, so only ltecsi/harq_ack.h gives them */
    LTECSI_PUCCH_1B
} ltecsi_pucch_format;

/* Why a report that its configuration index or a request called for is not sent. */
typedef enum ltecsi_drop_reason {
    LTECSI_DROP_NONE = 0,
    LTECSI_DROP_TYPE_PRIORITY,    /* to a report type of higher priority */
    LTECSI_DROP_PROCESS_PRIORITY, /* to a lower CSI process id */
    LTECSI_DROP_CELL_PRIORITY,    /* to a lower ServCellIndex */
    LTECSI_DROP_SET_PRIORITY,     /* to the first subframe set */
    LTECSI_DROP_CAPACITY,         /* no room in PUCCH format 3, 4 or 5 */
    LTECSI_DROP_APERIODIC,        /* to an aperiodic report */
    LTECSI_DROP_HARQ_ACK,
    LTECSI_DROP_SR,
    LTECSI_DROP_TTI_BUNDLING,
    LTECSI_DROP_DRX,
    LTECSI_DROP_MEASUREMENT_GAP,
    LTECSI_DROP_SCELL_INACTIVE,
    LTECSI_DROP_RANDOM_ACCESS,  /* the PUSCH answers a random access response */
    LTECSI_DROP_SRS,            /* to an aperiodic SRS */
    LTECSI_DROP_CSI_RS_INACTIVE /* no resource of the process is activated */
} ltecsi_drop_reason;

/* Short fixed names, such as "pucch", "2a" and "harq-ack". Never NULL. */
LTECSI_API const char *ltecsi_channel_name(ltecsi_channel channel);
LTECSI_API const char *ltecsi_pucch_format_name(ltecsi_pucch_format format);
LTECSI_API const char *ltecsi_drop_reason_name(ltecsi_drop_reason reason);

LTECSI_END_DECLS

#endif
