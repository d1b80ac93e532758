/*
 * One cell's log of what its UEs have to answer: grants, and the host's own assignments. A PCell
 * also keeps the claims on the PUCCH resources that the TPC field names, which its UEs share.
 */
#ifndef SCHED_ASSIGNMENTS_H
#define SCHED_ASSIGNMENTS_H

#include "sched/harq.h"

enum {
    MOST_ASSIGNMENTS = LTECSI_MAX_GRANTS + LTECSI_MAX_HOST_DCIS,
    MOST_CLAIMS = 64,
    CLAIM_SUBFRAMES = 32 /* more than lie between a subframe that is run late and any answer */
};

typedef struct assignment {
    uint16_t slot;
    uint16_t sps_resource;
    uint8_t first_cce;
    uint8_t blocks; /* bit b for transport block b */
    uint8_t indicator;
    bool indicates : 1; /* its TPC field is the indicator, and it counts in a claim */
    bool has_dci : 1;
    bool placed : 1; /* `first_cce` is known */
    bool swap : 1;
    bool from_host : 1;
} assignment;

typedef struct assigned_subframe {
    ltecsi_tti tti;
    uint32_t count;
    assignment of[MOST_ASSIGNMENTS];
} assigned_subframe;

/* A UE holds the resources of one indicator in an uplink subframe. */
typedef struct claim {
    uint16_t slot;
    uint16_t users; /* the picks and assignments that name it */
    uint8_t indicator;
} claim;

typedef struct claimed_subframe {
    ltecsi_tti tti;
    uint32_t count;
    claim of[MOST_CLAIMS];
} claimed_subframe;

/* All zero is an empty log. */
typedef struct assignment_log {
    assigned_subframe downlink[SENT_SUBFRAMES];
    claimed_subframe uplink[CLAIM_SUBFRAMES];
} assignment_log;

static inline assigned_subframe *assigned_in(assignment_log *log, ltecsi_tti tti)
{
    return &log->downlink[(uint64_t)tti % SENT_SUBFRAMES];
}

static inline uint32_t assignments_count(assignment_log *log, ltecsi_tti tti)
{
    return assigned_in(log, tti)->tti == tti ? assigned_in(log, tti)->count : 0;
}

/* The subframe has room. */
static inline void assignments_add(assignment_log *log, ltecsi_tti tti, assignment added)
{
    assigned_subframe *subframe = assigned_in(log, tti);
    subframe->count = assignments_count(log, tti);
    subframe->tti = tti;
    subframe->of[subframe->count++] = added;
}

/* The UE's assignment in a subframe, or NULL. */
assignment *assignments_find(assignment_log *log, ltecsi_tti tti, uint32_t slot);
void assignments_remove(assignment_log *log, ltecsi_tti tti, assignment *removed);

/* The claims of an uplink subframe, for which it makes room. */
claimed_subframe *claims_open(assignment_log *log, ltecsi_tti tti);

/* The UE's claim, or NULL. */
claim *claims_find(assignment_log *log, ltecsi_tti tti, uint32_t slot);

/* Takes one user from the UE's claim, if it has one. The claim ends with the last. */
void claims_release(assignment_log *log, ltecsi_tti tti, uint32_t slot);

#endif
