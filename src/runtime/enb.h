/* The object behind ltecsi_enb, for the files that implement the public calls. */
#ifndef RUNTIME_ENB_H
#define RUNTIME_ENB_H

#include "csi/receiver.h"
#include "csi/timeline.h"
#include "ltecsi/enb.h"
#include "ltecsi/harq_ack.h"
#include "runtime/setup.h"
#include "spec/counter.h"
#include "spec/spare.h"

/* Thousands of years, and far enough from overflow to add delays to. */
#define LATEST_TTI ((ltecsi_tti)1 << 48)

enum {
    MAX_BLOCK_BITS = 8 * UINT16_MAX /* above any TBS */
};

/* An ltecsi_csi_counters without its spare. */
typedef struct csi_counters {
    uint64_t accepted;
    uint64_t not_due, bad_length, reserved, restricted, stale, missed;
    uint64_t unknown_ue;
} csi_counters;

typedef struct enb_ue {
    ue_setup *current; /* NULL in a free slot */
    ue_setup *waiting; /* for ltecsi_ue_confirm() */
    csi_counters csi_counters;
    ue_timeline timeline;
} enb_ue;

/* The subframes that were refused as far too early since one was last run. */
typedef struct stale_runs {
    ltecsi_tti last;
    uint32_t count;
} stale_runs;

struct ltecsi_enb {
    ltecsi_allocator allocator;
    size_t size; /* of the block that starts with this struct */
    ltecsi_simd simd;
    uint32_t n_cells, max_ues;
    ltecsi_cell_config cells[LTECSI_MAX_CELLS];

    enb_ue *ues;          /* by slot; a UE keeps its slot until it is removed */
    uint16_t *free_slots; /* a stack */
    uint32_t n_free;
    uint16_t slot_after[UINT16_MAX + 1]; /* by RNTI: the slot plus one, or 0 */

    ltecsi_level level; /* never the default */
    link_settings link;
    tracker_cell learnt[LTECSI_MAX_CELLS]; /* link.cells points here */
    bool host_decides_format; /* of ltecsi_link_choose(); the scheduler's option host_pdcch sets it
                               */
    struct scheduler *sched;  /* NULL below its level */
    ltecsi_tti ran;           /* the latest subframe that the scheduler has run, or LTECSI_NEVER */
    enb_timeline timeline;
    stale_runs stale_runs;
    csi_calendar calendar;
    csi_counters csi_counters;
    ltecsi_reports decoded; /* for a host that does not ask for them */
};

/* NULL if no UE has the RNTI. */
static inline enb_ue *enb_find_ue(const ltecsi_enb *enb, uint16_t rnti)
{
    const uint32_t slot_after = enb->slot_after[rnti];
    return slot_after != 0 ? &enb->ues[slot_after - 1] : NULL;
}

/* For counters that are read from any thread: the UE's slot, or -1. */
static inline int32_t enb_shared_slot(const ltecsi_enb *enb, uint16_t rnti)
{
    return (int32_t)__atomic_load_n(&enb->slot_after[rnti], __ATOMIC_ACQUIRE) - 1;
}

/* How a public call finds its UE: `enb` is the caller's, and may be NULL. */
static inline ltecsi_status enb_require_ue(const ltecsi_enb *enb, uint16_t rnti, enb_ue **ue)
{
    if (!enb) {
        return LTECSI_ERR_ARGUMENT;
    }
    *ue = enb_find_ue(enb, rnti);
    return *ue ? LTECSI_OK : LTECSI_ERR_UNKNOWN_UE;
}

/* Likewise for a call that needs link adaptation, or the scheduler too. */
static inline ltecsi_status enb_require_ue_at(const ltecsi_enb *enb, ltecsi_level level,
                                              uint16_t rnti, enb_ue **ue)
{
    return enb && enb->level < level ? LTECSI_ERR_STATE : enb_require_ue(enb, rnti, ue);
}

/* LTECSI_OK if the eNB has this level, and otherwise the error for a call that needs it. */
ltecsi_status enb_require_level(const ltecsi_enb *enb, ltecsi_level level, ltecsi_error *error);

static inline bool indication_is_readable(const ltecsi_indication *indication)
{
    return indication && SPARE_IS_ZERO(indication) &&
           (indication->ri.bytes || indication->ri.n_bits == 0) &&
           (indication->cqi.bytes || indication->cqi.n_bits == 0);
}

static inline bool ack_indication_is_readable(const ltecsi_ack_indication *indication)
{
    return indication && SPARE_IS_ZERO(indication) &&
           (indication->bits.bytes || indication->bits.n_bits == 0);
}

/* Checks the arguments too. Any thread may call it. */
ltecsi_status enb_create_setup(const ltecsi_enb *enb, const ltecsi_ue_config *config,
                               ue_setup **setup, ltecsi_error *error);

/* Passes a report that the receiver has accepted to the layers above it. */
void enb_report_accepted(ltecsi_enb *enb, enb_ue *ue, const csi_source *source,
                         const ltecsi_report *report, ltecsi_stamp stamp, bool checked);

/* Tells them that the UE's stamps have been backdated. */
void enb_note_backdating(ltecsi_enb *enb, enb_ue *ue);

/* The timeline of a UE that is added now. */
ue_timeline enb_new_timeline(const ltecsi_enb *enb, const ue_profile *profile);

/* Tells them that the UE's CSI of this subframe was lost. `uplink` may be NULL. */
void enb_report_missed(enb_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink);

/* Tells the scheduler, if there is one, that it may have to serve the UE otherwise or at other
 * times.
 */
void enb_note_change(ltecsi_enb *enb, enb_ue *ue);

/* The latest subframe that the scheduler has run, or 0. */
ltecsi_tti enb_now(const ltecsi_enb *enb);

#endif
