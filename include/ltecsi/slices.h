/*
 * Slices: groups of UEs or bearers that each have a share of every cell's PRBs, and a policy of
 * their own. The shares have the meaning of TS 28.541's RRMPolicyRatio.
 *
 * The slices that have data share the cell equally, except that none gets less than its minimum or
 * more than its maximum. Whatever is in no slice counts as one more, with no minimum or maximum and
 * with the options' policy. A slice has no band of its own: RBGs go where they carry most.
 *
 * ltecsi_sched_set_ue_qos() puts a UE in a slice, and ltecsi_sched_set_qos() a single bearer.
 */
#ifndef LTECSI_SLICES_H
#define LTECSI_SLICES_H

#include "ltecsi/sched.h"

LTECSI_BEGIN_DECLS

enum {
    LTECSI_MAX_SLICES = 16,
    LTECSI_SLICE_NAME_BYTES = 64 /* with the terminating zero */
};

/* The shares are in percent of the PRBs that the host leaves, and each includes the one before. */
typedef struct ltecsi_slice {
    char name[LTECSI_SLICE_NAME_BYTES]; /* for error messages; optional */
    uint8_t id;              /* 1 to LTECSI_MAX_SLICES; default: its place in the list, from 1 */
    float dedicated_percent; /* no other slice gets these PRBs, even when they are idle */
    float min_percent; /* it gets these when it has data, and others when it has none; default: the
                          dedicated share */
    float max_percent; /* default 100 */
    ltecsi_policy policy;                /* among its own UEs */
    float fairness;                      /* default: that of the options */
    const ltecsi_policy_ops *policy_ops; /* LTECSI_POLICY_CUSTOM; as in ltecsi_sched_options */
    void *policy_context;
    uint64_t spare[4];
} ltecsi_slice;

/* LTECSI_OK, or LTECSI_ERR_CONFIG with the names of the slices whose shares cannot all hold. */
LTECSI_API ltecsi_status ltecsi_slices_check(const ltecsi_slice *slices, uint32_t n_slices,
                                             ltecsi_error *error);

/* Replaces all slices, at any time. A slice whose id stays keeps its members and its counters.
 * LTECSI_ERR_STATE if the list leaves out a slice that still has a UE or a bearer. */
LTECSI_API ltecsi_status ltecsi_sched_set_slices(ltecsi_enb *enb, const ltecsi_slice *slices,
                                                 uint32_t n_slices, ltecsi_error *error);

/* Of all cells, since the slice was made. Its share is granted_prbs / offered_prbs. */
typedef struct ltecsi_slice_counters {
    uint64_t offered_prbs; /* that the host left for all slices together */
    uint64_t granted_prbs; /* with retransmissions, and with the signalling of its UEs */
    uint64_t grants, granted_bytes;
    uint64_t spare[4];
} ltecsi_slice_counters;

/* Id 0 stands for whatever is in no slice. Any thread may call it at any time. */
LTECSI_API ltecsi_status ltecsi_sched_get_slice_counters(const ltecsi_enb *enb, uint32_t id,
                                                         ltecsi_slice_counters *counters);

LTECSI_END_DECLS

#endif
