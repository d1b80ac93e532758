/* What the simulator counts, for one UE or one cell. It counts what happened in the air, not what
 * the library believes. */
#ifndef SIM_TALLY_H
#define SIM_TALLY_H

#include "ltecsi/uplink.h"

enum {
    TALLY_DROP_REASONS = LTECSI_DROP_CSI_RS_INACTIVE + 1
};

typedef struct downlink_tally {
    uint64_t grants, paired_grants;
    uint64_t prbs;   /* granted; shared ones count for both UEs */
    uint64_t layers; /* summed over the grants */
    uint64_t new_blocks, first_failures, retransmitted_blocks, lost_blocks;
    uint64_t missed_dcis; /* assignments that the UE listened for, but failed to decode */
    /* Transmissions of a block whose result the eNB got wrong. */
    uint64_t false_acks;   /* not decoded, but taken for an ACK */
    uint64_t false_nacks;  /* taken for a sure NACK, although the UE had not found the DCI */
    uint64_t bundled_acks; /* decoded, but its format hid that, mostly behind a block that failed */
    uint64_t lost_acks;    /* decoded, but not taken for an ACK for any other reason */
    uint64_t mcs;          /* summed over the new blocks */
    uint64_t delivered_bytes;
} downlink_tally;

typedef struct csi_tally {
    uint64_t accepted, aperiodic; /* reports; the second are among the first */
    uint64_t dropped;             /* by the UE, for any reason but DRX */
    uint64_t lost, refused;       /* by the eNB's PHY; by the library */
    uint64_t missed_requests;     /* uplink grants that the UE listened for, but failed to decode */
    uint64_t dropped_for[TALLY_DROP_REASONS];
} csi_tally;

void tally_add_downlink(downlink_tally *sum, const downlink_tally *more);
void tally_add_csi(csi_tally *sum, const csi_tally *more);

/* NAN if `whole` is 0. */
double tally_ratio(uint64_t part, uint64_t whole);

#endif
