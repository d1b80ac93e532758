/*
 * All that the scheduler keeps. What is read for every contender in every TTI lies in arrays by UE
 * slot; the rest is in one block per UE, which is touched only when that UE bids or is served.
 * UEs are referred to by slot, so a reconfiguration can move the block.
 */
#ifndef SCHED_STATE_H
#define SCHED_STATE_H

#include "link/carrier.h"
#include "sched/backlog.h"
#include "sched/control.h"
#include "sched/market.h"
#include "sched/queue.h"
#include "spec/counter.h"
#include "spec/harq_timing.h"

typedef enum block_phase {
    BLOCK_EMPTY = 0,
    BLOCK_SENT,  /* waits for feedback */
    BLOCK_FAILED /* waits for a retransmission */
} block_phase;

/* One retransmission is part of any link's life. From this many in a row they count against the
 * UE's share, and after them no new block rides along. Otherwise a UE whose blocks always fail
 * would keep its subframes for ever, without a word from the policy. */
enum {
    MANY_REPEATS = 2
};

typedef struct harq_block {
    uint16_t bytes;
    uint8_t phase; /* a block_phase */
    uint8_t attempt;
    uint8_t nacks;   /* with none, the UE may never have learnt the block's size */
    uint8_t repeats; /* grants in a row on its process that held a retransmission */
    bool ndi;
    bool last;
} harq_block;

/* With host_harq these only remember first transmissions for the link adapter. */
typedef struct harq_process {
    ltecsi_tti sent;
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS]; /* as each was last sent */
    harq_block states[LTECSI_MAX_CODEWORDS];
    float target_bler;
    uint32_t rbgs;
    uint8_t format; /* an ltecsi_dci_format */
    uint8_t csi_process, set, layers;
    uint8_t entry;     /* in the sent_subframe */
    uint8_t refusals;  /* subframes in which its retransmission found no room */
    uint8_t full_prbs; /* that it had, or would have had if it had not been shortened */
    bool paired;
} harq_process;

/* Thousands of years, and far enough from overflow to add delays to. */
#define LATEST_TTI ((ltecsi_tti)1 << 48)

typedef struct sched_ue sched_ue;

typedef struct sched_carrier {
    link_carrier link;
    sched_ue *ue;
    harq_process *processes;
    harq_timing timing;
    uint8_t next_process;
    uint8_t dci_bits[2];   /* of the mode's format, and of 1A, in the UE's search space */
    bool sizes_coincide;   /* the first is also that of 1A in the common search space */
    float pdcch_margin_db; /* raised by DTX */
    float pair_margin_db;  /* what sharing RBGs costs it beyond the estimate */
    uint32_t barred_rbgs;
    ltecsi_tti csi_asked;
} sched_carrier;

/* What outlives a reconfiguration. */
typedef struct ue_books {
    ltecsi_tti sleep_from, sleep_until;
    /* The bits granted on all carriers in the last subframes, of which one may be run 8 late. */
    struct tti_load {
        uint32_t tti; /* its low bits */
        uint32_t bits;
    } loads[16];
    bool host_fallback;
    backlog waiting;
} ue_books;

struct sched_ue {
    const csi_ue *csi;
    sched_carrier *carriers; /* beside csi->profile->serving */
    uint8_t n_carriers;
    uint16_t slot;
    bool reconfiguring;
    ue_books books;
};

typedef enum roster_flag {
    ROSTER_SIGNALLING = 1 << 0, /* has data on bearers 0-2 */
    ROSTER_QOS = 1 << 1,        /* has data on a bearer with other than the default QoS */
    /* Whether it can be served, or how well, changes with the subframe. */
    ROSTER_CONDITIONAL = 1 << 2
} roster_flag;

/* By slot. */
typedef struct sched_roster {
    sched_ue **ue; /* NULL in a free slot */
    uint32_t *bytes;
    /* log2 of its average rate, plus scheduler.faded: all averages decay alike, so none needs
     * touching while its UE is not served. */
    double *log_average;
    ltecsi_tti *waiting_since;
    uint8_t *flags; /* of roster_flag */
    ltecsi_sched_counters *counters;
} sched_roster;

/* The grants of a past subframe, for finding those whose feedback never came. */
typedef struct sent_subframe {
    ltecsi_tti tti, deadline;
    uint32_t rbgs;
    uint32_t waiting; /* bit e for entries[e] */
    struct sent_entry {
        uint16_t slot;
        uint8_t process;
    } entries[LTECSI_MAX_GRANTS];
} sent_subframe;

/* What it takes to undo a grant. */
typedef struct grant_receipt {
    harq_process before;
    ltecsi_tti waiting_since;
    uint32_t statements;
    uint16_t bearer_bytes[LTECSI_MAX_CODEWORDS][LTECSI_MAX_BEARERS];
    ltecsi_cce_location pdcch;
    bool qam256;
} grant_receipt;

enum {
    MAX_BLOCK_BITS = 8 * UINT16_MAX, /* above any TBS */
    SENT_SUBFRAMES = 64,             /* more than feedback can be waited for */
    INCUMBENTS = CONTENDER_CHUNK
};

typedef struct sched_cell {
    const ltecsi_cell_config *config;
    float rbg_prbs[RBG_LANES];

    /* By slot. */
    sched_carrier **carrier; /* NULL if this cell does not serve the UE */
    float *bits_per_re;      /* 0 if it is to get only signalling */
    float *peak_bits_per_re;
    ltecsi_tti *busy_at; /* the last subframe in which it could not, or no longer, be served */
    uint32_t *seen_in;   /* the last run that made it a contender */

    slot_queue waiting;        /* every UE with data */
    slot_queue favoured;       /* those that should not have to wait for their turn in it */
    slot_queue retransmitting; /* those with a failed block */
    slot_queue active;         /* those with recent data, which may want fresh CSI */
    uint16_t incumbents[INCUMBENTS];
    uint32_t n_incumbents;
    uint32_t runs;

    ltecsi_tti newest;    /* the latest subframe that was run */
    ltecsi_tti unexpired; /* earlier subframes wait for no feedback */
    sent_subframe sent[SENT_SUBFRAMES];

    /* The subframe that was run last. */
    ltecsi_tti last_run;
    uint8_t cfi;
    bool crowded; /* several UEs had data, and no RBG was left */
    cce_mask used_cces;
    uint32_t undoable; /* bit e for receipts[e], which are beside its entries */
    grant_receipt receipts[LTECSI_MAX_GRANTS];
} sched_cell;

typedef struct scheduler {
    link_settings link;
    const market_kernels *kernels;
    ltecsi_sched_options options; /* with defaults filled in */
    float window_ms;              /* of the averages, in subframe `now` */
    double faded;                 /* the octaves that any average has lost until then */
    ltecsi_tti now;               /* the latest subframe that any cell has run */
    uint32_t max_ues, n_cells;
    sched_roster roster;
    sched_cell *cells;
    ltecsi_sched_counters totals;
} scheduler;

/* Every `memory` below is zeroed, and aligned for any type. */
size_t scheduler_size(uint32_t n_cells, uint32_t max_ues);
scheduler *scheduler_build(const ltecsi_cell_config *cells, uint32_t n_cells, uint32_t max_ues,
                           ltecsi_simd simd, void *memory);

void scheduler_set_link(scheduler *sched, const link_settings *settings);
void scheduler_set_options(scheduler *sched, const ltecsi_sched_options *filled);

size_t sched_ue_size(const ue_profile *profile);
sched_ue *sched_ue_build(const scheduler *sched, const csi_ue *csi, void *memory);

void scheduler_add(scheduler *sched, sched_ue *ue, uint16_t slot);
/* `ue` takes the place of the same UE's record under its earlier configuration. */
void scheduler_replace(scheduler *sched, sched_ue *ue, sched_ue *old);
void scheduler_remove(scheduler *sched, sched_ue *ue);

/* Adds to one of a UE's counters and to the total, both of which any thread may read. */
#define TALLY(sched, ue, counter, amount)                                                          \
    do {                                                                                           \
        const uint64_t added = (uint64_t)(amount);                                                 \
        SHARED_ADD((sched)->roster.counters[(ue)->slot].counter, added);                           \
        SHARED_ADD((sched)->totals.counter, added);                                                \
    } while (0)

static inline const market_kernels *kernels_of(const scheduler *sched)
{
    return sched->kernels;
}

static inline sched_cell *cell_of(const scheduler *sched, const sched_carrier *carrier)
{
    return &sched->cells[carrier->link.serving->cell_index];
}

static inline sent_subframe *sent_in(sched_cell *cell, ltecsi_tti tti)
{
    return &cell->sent[(uint64_t)tti % SENT_SUBFRAMES];
}

#endif
