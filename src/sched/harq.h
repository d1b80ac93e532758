/* The HARQ processes of one UE on one cell, and each cell's list of the grants that await feedback.
 */
#ifndef SCHED_HARQ_H
#define SCHED_HARQ_H

#include "ltecsi/sched.h"
#include "spec/harq_timing.h"

enum {
    HARQ_NONE = -1,
    BOTH_BLOCKS = 3,
    /* One retransmission is part of any link's life. From this many in a row they count against the
     * UE's share, and after them no new block rides along. Otherwise a UE whose blocks always fail
     * would keep its subframes for ever, without a word from the policy. */
    MANY_REPEATS = 2,
    SENT_SUBFRAMES = 64 /* more than feedback can be waited for */
};

typedef enum block_phase {
    BLOCK_EMPTY = 0,
    BLOCK_SENT,  /* waits for feedback */
    BLOCK_FAILED /* waits for a retransmission */
} block_phase;

typedef struct harq_block {
    uint16_t bytes;
    uint8_t phase; /* a block_phase */
    uint8_t attempt;
    uint8_t nacks;       /* with those that may have been DTX; they choose the redundancy version */
    bool size_known : 1; /* a NACK has proved that the UE heard one of its DCIs */
    bool size_likely : 1; /* the host has said NACK, though the format may have hidden a DTX */
    bool ndi : 1;
    bool last : 1;
    bool resent : 1;       /* its last grant held a retransmission */
    bool resent_twice : 1; /* and so did the one before on its process */
} harq_block;

/* With host_harq these only remember first transmissions for the link adapter. */
typedef struct harq_process {
    ltecsi_tti sent;
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS]; /* as each was last sent */
    harq_block states[LTECSI_MAX_CODEWORDS];
    float target_bler;
    uint8_t format; /* an ltecsi_dci_format */
    uint8_t csi_process, layers;
    uint8_t slice;     /* whose share its retransmissions count against */
    uint8_t entry;     /* in the sent_subframe */
    uint8_t refusals;  /* subframes in which its retransmission found no room */
    uint8_t full_prbs; /* that it had, or would have had if it had not been shortened */
    bool second_set : 1;
    bool paired : 1;
    bool shortened : 1;            /* it was a retransmission on fewer PRBs than full_prbs */
    bool answered : 1, nacked : 1; /* the host has given its result, and its first block failed */
    bool on_crs : 1; /* it was sent in format 1A, on RBGs that the UE's own scheme could not use */
    bool small : 1;  /* its new data did not have whole RBGs */
} harq_process;

typedef struct harq_entity {
    harq_process *processes;
    harq_timing timing;
    uint8_t next_process;
    uint16_t failed; /* bit p for each process that has a failed block */
} harq_entity;

/* `processes` are zeroed, and as many as the timing says. */
void harq_init(harq_entity *harq, harq_timing timing, harq_process *processes);

/* Takes over the processes of an entity that has the same timing. */
void harq_carry_over(harq_entity *harq, const harq_entity *old);

static inline uint32_t harq_delay(const harq_entity *harq, ltecsi_tti sent)
{
    return harq->timing.delay[(uint64_t)sent % LTECSI_SUBFRAMES_PER_FRAME];
}

/* Bit b for each block b in that phase. */
static inline uint32_t harq_blocks_in(const harq_process *process, block_phase phase)
{
    return (uint32_t)(process->states[0].phase == phase) |
           (uint32_t)(process->states[1].phase == phase) << 1;
}

/* Keeps `failed` true after the phases of a process have changed. */
static inline void harq_note_phases(harq_entity *harq, uint32_t id)
{
    const uint32_t failed = harq_blocks_in(&harq->processes[id], BLOCK_FAILED) != 0;
    harq->failed = (uint16_t)((harq->failed & ~(1U << id)) | failed << id);
}

/* The first subframe in which the UE expects the process again. */
static inline ltecsi_tti harq_ready_at(const harq_entity *harq, const harq_process *process)
{
    return process->sent == LTECSI_NEVER
               ? 0
               : process->sent + harq_delay(harq, process->sent) + HARQ_TURNAROUND;
}

/* The longest time from a transmission to its retransmission. */
uint32_t harq_round_trip(const harq_entity *harq);

/* A process from `first` on that can take new data in `tti`, or HARQ_NONE. */
int32_t harq_find_free(const harq_entity *harq, uint32_t first, ltecsi_tti tti);

/* With host_harq: a place to remember a grant of `tti`, or HARQ_NONE if it has one already. */
int32_t harq_find_record(const harq_entity *harq, ltecsi_tti tti);

/* The process that waits for the feedback of that subframe, or HARQ_NONE. */
int32_t harq_find_sent(const harq_entity *harq, ltecsi_tti sent);

/* The oldest process that can retransmit in `tti` and has no bit in `tried`, or HARQ_NONE. */
int32_t harq_find_failed(const harq_entity *harq, ltecsi_tti tti, uint32_t tried);

/* Whether any block waits for feedback or a retransmission. */
bool harq_in_use(const harq_entity *harq);

typedef struct sent_entry {
    uint32_t rbgs;
    uint16_t slot;
    uint8_t process;
} sent_entry;

/* The grants of a past subframe, for finding those whose feedback never came. */
typedef struct sent_subframe {
    ltecsi_tti tti, deadline;
    uint32_t rbgs, n_grants; /* of the grants that stand, over all runs of the subframe */
    uint32_t waiting;        /* bit e for entries[e] */
    sent_entry entries[LTECSI_MAX_GRANTS];
} sent_subframe;

typedef struct sent_log {
    ltecsi_tti unexpired; /* earlier subframes wait for no feedback */
    sent_subframe subframes[SENT_SUBFRAMES];
} sent_log;

void sent_log_init(sent_log *log);

static inline sent_subframe *sent_in(sent_log *log, ltecsi_tti tti)
{
    return &log->subframes[(uint64_t)tti % SENT_SUBFRAMES];
}

/* Makes room for the grants of a subframe, unless it has been run before. */
void sent_log_open(sent_log *log, ltecsi_tti tti);

/* Returns the index of the entry. Its feedback is waited for until `deadline`. */
uint8_t sent_log_add(sent_log *log, ltecsi_tti tti, sent_entry entry, ltecsi_tti deadline);

static inline void sent_log_stop_waiting(sent_log *log, const harq_process *process)
{
    sent_in(log, process->sent)->waiting &= ~(1U << process->entry);
}

/* The grant has other RBGs than it was given, or with none it was not sent. */
void sent_log_correct(sent_log *log, const harq_process *process, uint32_t rbgs);

/* A grant up to subframe `newest` whose feedback is overdue in `tti`, or NULL. The caller stops
 * waiting for it, and asks again. */
const sent_entry *sent_log_overdue(sent_log *log, ltecsi_tti newest, ltecsi_tti tti);

#endif
