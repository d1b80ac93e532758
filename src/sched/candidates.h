/*
 * The flows that could be served on one cell now: the UE listens, and has data that may be sent.
 * They are rows of a table that is laid out by column and has no holes, so a policy reads the
 * columns as they are, and a pass over them is a vector loop. Rows come and go by events, not by
 * searching.
 *
 * The rows are sorted into groups, each of which is ranked by itself.
 */
#ifndef SCHED_CANDIDATES_H
#define SCHED_CANDIDATES_H

#include "sched/layout.h"
#include "sched/shares.h"

enum {
    GROUP_SIGNALLING = 0,
    /* Then each slice has two: its ready flows, and those that get only RBGs which are left over.
     */
    CANDIDATE_GROUPS = 1 + 2 * SLICE_IDS,
    CANDIDATE_LANES = 16 /* a vector loop may read so many rows past the last */
};

static inline uint32_t group_ready(uint32_t slice)
{
    return 1 + 2 * slice;
}

static inline uint32_t group_deferred(uint32_t slice)
{
    return 2 + 2 * slice;
}

/* 0 for GROUP_SIGNALLING, whose rows are of any slice. */
static inline uint32_t group_slice(uint32_t group)
{
    return group == GROUP_SIGNALLING ? 0 : (group - 1) / 2;
}

/* A row's `needs` has a bit for each RBG that it may use, and these for what it cannot do without.
 */
#define NEEDS_RBGS ((1U << LTECSI_MAX_RBGS) - 1)
#define NEEDS_OWN_DCI(level) (1U << (LTECSI_MAX_RBGS + (level)))
#define NEEDS_COMMON_DCI(level) (1U << (LTECSI_MAX_RBGS + 2 + (level))) /* of level 2 or 3 */
#define NEEDS_CRS (1U << 31) /* so it has no PDSCH in an MBSFN subframe */

/* ltecsi_candidates describes most of these. */
typedef struct candidate {
    uint32_t flow;
    uint32_t bytes, needs;
    float bits_per_re;
    float peak_bits_per_re; /* no RBG has more */
    float average_bits, waited_ms, head_delay_ms;
    uint16_t rnti, bearers, qos_bearers;
    bool backlogged; /* see fairness.h */
} candidate;

typedef struct candidate_link {
    uint32_t needs;
    float bits_per_re, peak_bits_per_re;
    float subframe_bits;
} candidate_link;

static inline bool is_backlogged(uint32_t bytes, float subframe_bits)
{
    return 8 * (float)bytes >= subframe_bits;
}

typedef struct candidate_table {
    /* By row. */
    uint32_t *flow, *bytes, *needs;
    float *bits_per_re, *peak_bits_per_re, *average_bits, *waited_ms, *head_delay_ms;
    uint16_t *rnti, *bearers, *qos_bearers;
    bool *backlogged;

    uint32_t *place; /* by flow: its group and its row, or 0 */
    uint32_t n_groups;
    uint32_t start[CANDIDATE_GROUPS + 1]; /* of each group, and the end of the last */
    uint32_t n_backlogged[CANDIDATE_GROUPS];
} candidate_table;

void candidates_lay_out(candidate_table *table, layout *parts, uint32_t flows);

/* Has groups for the slices up to this id. Those above it must be empty. */
void candidates_set_slices(candidate_table *table, uint32_t highest_slice);

/* Adds the flow's row, or replaces it. Returns whether it has just become backlogged in this group.
 */
bool candidates_put(candidate_table *table, uint32_t group, const candidate *row);

/* Replaces what link adaptation decides in the flow's row, if it has one in this group and stays as
 * backlogged as it was. Returns whether it did. */
bool candidates_update_link(candidate_table *table, uint32_t group, uint32_t flow,
                            const candidate_link *link);

/* The flow need not have a row. */
void candidates_remove(candidate_table *table, uint32_t flow);

/* Whether the flow has a row in this group, and is backlogged. */
bool candidates_is_backlogged(const candidate_table *table, uint32_t group, uint32_t flow);

static inline uint32_t candidates_in(const candidate_table *table, uint32_t group)
{
    return table->start[group + 1] - table->start[group];
}

static inline uint32_t candidates_of_slice(const candidate_table *table, uint32_t slice)
{
    return table->start[group_deferred(slice) + 1] - table->start[group_ready(slice)];
}

static inline uint32_t candidates_count(const candidate_table *table)
{
    return table->start[table->n_groups];
}

#endif
