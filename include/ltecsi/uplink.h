/* What else a UE sends in a subframe, and what that does to its CSI. */
#ifndef LTECSI_UPLINK_H
#define LTECSI_UPLINK_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

/* The host's knowledge of one UE's uplink subframe. All zero is a subframe with nothing else. */
typedef struct ltecsi_uplink {
    uint16_t harq_ack_bits; /* HARQ-ACK bits that are due, before any spatial bundling */
    /* The HARQ-ACK answers more than one PDSCH of the PCell: an SCell, or in TDD a DAI above 1. */
    bool harq_ack_multiple;
    bool sr;                    /* the UE sends a scheduling request */
    bool pusch;                 /* the UE sends a PUSCH */
    uint8_t pusch_serving_cell; /* its ServCellIndex; of several, the one with a request or the
                                   lowest */
    uint8_t csi_request;        /* the CSI request field of the grant for that PUSCH */
    uint8_t csi_request_bits;   /* the field's width, 1-3; default: the narrowest that holds it */
    bool tti_bundling;          /* the PUSCH is part of a bundle */
    bool drx_inactive;          /* outside DRX Active Time, or masked by cqi-Mask: TS 36.321 5.7 */
    bool measurement_gap;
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
    LTECSI_PUCCH_5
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
    LTECSI_DROP_RANDOM_ACCESS /* the PUSCH answers a random access response */
} ltecsi_drop_reason;

/* Short fixed names, such as "pucch", "2a" and "harq-ack". Never NULL. */
LTECSI_API const char *ltecsi_channel_name(ltecsi_channel channel);
LTECSI_API const char *ltecsi_pucch_format_name(ltecsi_pucch_format format);
LTECSI_API const char *ltecsi_drop_reason_name(ltecsi_drop_reason reason);

LTECSI_END_DECLS

#endif
