/*
 * The scheduler's parts, put together. Each part has its own header, which does not include this
 * one, and is changed through the functions of that header. docs/architecture.md lists the stages
 * that work on them.
 */
#ifndef SCHED_STATE_H
#define SCHED_STATE_H

#include "sched/assignments.h"
#include "sched/candidates.h"
#include "sched/control.h"
#include "sched/fairness.h"
#include "sched/flows.h"
#include "sched/policies.h"
#include "sched/queue.h"
#include "sched/receipt.h"
#include "sched/ue.h"
#include "sched/wheel.h"
#include "sched/wish_queue.h"
#include "spec/counter.h"

/* With 130 resource elements in a PRB, this is close enough for comparing UEs and packets. */
#define TYPICAL_RES_PER_PRB 130.0F

typedef struct slice_policy {
    ltecsi_policy_ops ops;
    void *context;
} slice_policy;

typedef struct sched_slice {
    slice_policy policy;
    float own_fairness; /* or 0, for that of the options */
    fairness_clock clock;
    uint32_t n_flows;
    uint32_t started; /* scheduler.starts when it was made */
    ltecsi_slice_counters counters;
    char name[LTECSI_SLICE_NAME_BYTES];
} sched_slice;

typedef struct sched_cell {
    const ltecsi_cell_config *config;
    float rbg_prbs[RBG_LANES];
    float subframe_res;

    sched_carrier **carriers; /* by slot; NULL if this cell does not serve the UE */
    candidate_table candidates;
    timer_wheel wheel;         /* when each UE's candidates must be looked at again */
    slot_queue retransmitting; /* the UEs that listen and have a failed block */
    slot_queue rationed;       /* likewise, but they wait for RBGs that are left over */
    wish_queue wishes;         /* those with recent data, which may want fresh CSI */
    cell_shares shares;
    sent_log sent;
    ltecsi_tti newest; /* the latest subframe that was run */

    /* The subframe that was run last. */
    ltecsi_tti last_run;
    uint8_t cfi;
    bool crowded;             /* several UEs had data, and no RBG was left */
    ltecsi_tti shortens_from; /* no retransmission is shortened before */
    cce_mask used_cces;
    receipt_book receipts;

    assignment_log assigned;
} sched_cell;

/* Room for the policies' answers in one run, by candidate row with some padding for each group. */
typedef struct ranking_space {
    float *weight;
    uint32_t *bytes;
    int32_t *rank;
    uint64_t *chunk_keys;
    chunk_bounds *chunk_bounds;
} ranking_space;

/* An ltecsi_sched_counters without its spare. */
typedef struct ue_counters {
    uint64_t grants, refused;
    uint64_t new_blocks, retransmitted_blocks, dropped_blocks;
    uint64_t first_acks, first_nacks;
    uint64_t dtx, timeouts;
    uint64_t granted_bytes, delivered_bytes, dropped_bytes;
    uint64_t waiting_bytes;
} ue_counters;

typedef struct scheduler {
    const link_settings *link; /* the runtime's */
    const sched_kernels *kernels;
    ltecsi_sched_options options; /* with defaults filled in */
    builtin_context builtin;
    control_levels levels;
    ltecsi_tti now; /* the latest subframe that any cell has run */
    uint32_t max_ues, n_cells;

    sched_ue **ues; /* by slot; NULL in a free one */
    flow_table flows;
    uint32_t sliced_bearers; /* that name a slice; the pool has a flow for each that may */
    uint32_t
        starts; /* of slices, and of flows under a policy: it tells which are newer than a grant */
    share_terms terms;
    sched_slice slices[SLICE_IDS];
    sched_cell *cells;
    ranking_space space;
    ue_counters *counters; /* by slot */
    ue_counters totals;
} scheduler;

/* Adds to one of a UE's counters and to the total, both of which any thread may read. */
#define TALLY(sched, ue, counter, amount)                                                          \
    do {                                                                                           \
        const uint64_t added = (uint64_t)(amount);                                                 \
        SHARED_ADD((sched)->counters[(ue)->slot].counter, added);                                  \
        SHARED_ADD((sched)->totals.counter, added);                                                \
    } while (0)

/* After the UE's buffers have changed. */
static inline void tally_waiting_bytes(scheduler *sched, const sched_ue *ue)
{
    const uint32_t bytes = backlog_bytes(&ue->traffic.waiting, ALL_BEARERS);
    TALLY(sched, ue, waiting_bytes, bytes - sched->counters[ue->slot].waiting_bytes);
}

static inline sched_cell *cell_of(const scheduler *sched, const sched_carrier *carrier)
{
    return &sched->cells[carrier->cell];
}

/* False for a UE that is to get only signalling. */
static inline bool takes_data(const scheduler *sched, const link_track *track)
{
    return !track->csi.out_of_range || sched->options.serve_out_of_range;
}

#endif
