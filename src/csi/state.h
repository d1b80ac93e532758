/*
 * What is known of one CSI process and subframe set, and how a report changes it.
 *
 * Periodic CSI arrives in pieces, each conditioned on earlier ones. A new CRI, rank or first PMI
 * therefore empties everything below it, and the last complete picture is put aside for the
 * scheduler until the new one is whole.
 */
#ifndef CSI_STATE_H
#define CSI_STATE_H

#include "config/profile.h"
#include "ltecsi/csi.h"
#include "spec/subband.h"

#define FIRST_PMI_FIELDS                                                                           \
    ((uint32_t)(LTECSI_FIELD_I1 | LTECSI_FIELD_I11 | LTECSI_FIELD_I12 | LTECSI_FIELD_I13))

/* An ltecsi_stamp in half the room, since a UE has two dozen. */
__extension__ typedef struct csi_stamp {
    int64_t received : 50;
    int64_t delay : 14; /* after its reference subframe */
} csi_stamp;

#define STAMP_NEVER ((csi_stamp){LTECSI_NEVER, 0})

static inline bool stamp_known(csi_stamp stamp)
{
    return stamp.received != LTECSI_NEVER;
}

static inline ltecsi_tti stamp_reference(csi_stamp stamp)
{
    return (ltecsi_tti)stamp.received - stamp.delay;
}

static inline ltecsi_stamp stamp_unpacked(csi_stamp stamp)
{
    return (ltecsi_stamp){stamp.received, stamp_reference(stamp)};
}

static inline bool process_reports_pmi(const process_profile *process)
{
    return process->feedback == FEEDBACK_PMI_ONLY || process->feedback == FEEDBACK_PMI_RI;
}

/* What the type and length of a periodic report depend on. */
typedef struct csi_condition {
    uint8_t cri, rank, pti;
} csi_condition;

typedef struct wideband_csi {
    uint8_t cri, rank;
    uint8_t n_codewords;
    bool assumed; /* the CQI came after a missed CRI or RI, and may belong to another */
    uint8_t cqi[LTECSI_MAX_CODEWORDS];
    ltecsi_pmi pmi;
    csi_stamp cri_stamp, rank_stamp, i1_stamp, i2_stamp, cqi_stamp;
} wideband_csi;

/* The values of a subband. */
typedef struct subband_csi {
    uint8_t cqi[LTECSI_MAX_CODEWORDS];
    uint16_t i2;
} subband_csi;

/* The UE's latest choice in one bandwidth part, which replaces its earlier one. */
typedef struct subband_pick {
    uint32_t rbgs; /* bit g for RBG g; 0 if there is none */
    subband_csi values;
    int8_t cqi_offset[LTECSI_MAX_CODEWORDS];
    bool has_i2;
    csi_stamp stamp;
} subband_pick;

typedef struct periodic_csi {
    wideband_csi wideband;
    subband_pick picks[SUBBAND_MAX_PARTS];
} periodic_csi;

typedef struct aperiodic_csi {
    wideband_csi wideband;
    uint32_t cqi_rbgs, i2_rbgs; /* the RBGs with values of their own */
    uint8_t cqi[LTECSI_MAX_CODEWORDS][LTECSI_MAX_RBGS];
    uint16_t i2[LTECSI_MAX_RBGS];
} aperiodic_csi;

/* What a missed report has left in doubt. */
typedef enum csi_doubt {
    DOUBT_CRI = 1 << 0,
    DOUBT_RANK = 1 << 1,         /* and PTI */
    DOUBT_RANK_GUESSED = 1 << 2, /* a length ruled out the old rank, but fits several others */
    DOUBT_PMI = 1 << 3           /* the wideband PMI that a type 1 report is conditioned on */
} csi_doubt;

typedef struct csi_state {
    periodic_csi latest; /* under the last reported CRI, rank and first PMI */
    periodic_csi held;   /* what `latest` was when it was last complete, while it is not */
    aperiodic_csi aperiodic;
    csi_stamp pti_stamp;
    ltecsi_tti changed_at; /* when the condition or first PMI last changed */
    uint8_t pti;
    uint8_t doubts; /* of csi_doubt */
} csi_state;

void state_init(csi_state *state, const process_profile *process, uint32_t set);

csi_condition state_condition(const csi_state *state);

/* The periodic CSI that a scheduler can best act on. */
const periodic_csi *state_usable_periodic(const csi_state *state, const process_profile *process);

/* Whether a report with these fields comes too late to be taken. */
bool state_is_stale(const csi_state *state, bool aperiodic, uint32_t fields, ltecsi_tti tti);

void state_take_periodic(csi_state *state, const process_profile *process,
                         const ltecsi_report *report, ltecsi_stamp when);
void state_take_aperiodic(csi_state *state, const process_profile *process,
                          const ltecsi_report *report, ltecsi_stamp when);

/* The UE sent a periodic report with these fields in `tti`, which did not arrive. */
void state_miss(csi_state *state, const process_profile *process, uint32_t fields, ltecsi_tti tti);

/* A payload's length in `tti` shows that the missed condition was this one or, if `guessed`, that
 * it was one of several that include it. */
void state_infer(csi_state *state, const process_profile *process, csi_condition condition,
                 bool guessed, ltecsi_tti tti);

/* Gives every value that is stamped after `tti` a time shortly before it. */
void state_backdate(csi_state *state, ltecsi_tti tti);

/* Fills `state` with what of `old` means the same under the new configuration. */
void state_carry_over(csi_state *state, const process_profile *process, uint32_t set,
                      const csi_state *old, const process_profile *old_process);

#endif
