/*
 * The soak: a host that does at random all that the API allows, under the eye of the grant checker,
 * the service checker and a ledger of bytes. It runs in episodes, each with new cells and UEs from
 * one seed.
 */
#ifndef TEST_SOAK_SOAK_H
#define TEST_SOAK_SOAK_H

#include "ltecsi/encode.h"
#include "ltecsi/policy.h"
#include "ltecsi/slices.h"
#include "service/checker.h"
#include "sim/checker/checker.h"
#include "support/random_config.h"
#include "support/suite.h"

typedef enum soak_fault {
    SOAK_ILLEGAL_GRANT,
    SOAK_POOR_SERVICE,
    SOAK_CALL_REFUSED,
    SOAK_BYTES_DOUBLED,
    SOAK_BYTES_LOST,
    SOAK_FEEDBACK,
    SOAK_STARVED,
    SOAK_NOT_DRAINED,
    SOAK_MEMORY,
    SOAK_OVER_RATE,
    SOAK_OVER_SHARE,
    SOAK_SLICE_COUNTERS,
    SOAK_POLICY_CALLS,
    SOAK_STALE_ROW,
    SOAK_FAULTS
} soak_fault;

/* The allocations that are not whole RBGs. */
typedef enum soak_small_kind {
    SOAK_TYPE_1,
    SOAK_LOCALIZED,
    SOAK_DISTRIBUTED,
    SOAK_SMALL_KINDS,
    SOAK_WHOLE_RBGS = SOAK_SMALL_KINDS
} soak_small_kind;

/* What a run has to have met before its silence means anything. */
typedef enum soak_sight {
    SEEN_FORMAT, /* plus the format */
    SEEN_SCHEME = SEEN_FORMAT + LTECSI_DCI_2D + 1,
    SEEN_LAYERS = SEEN_SCHEME + LTECSI_SCHEME_DMRS + 1,
    SEEN_TDD = SEEN_LAYERS + LTECSI_MAX_RANK,
    SEEN_RETRANSMISSION = SEEN_TDD + 7,
    SEEN_256QAM,
    SEEN_PAIR,
    SEEN_REPORTED_PMI,
    SEEN_SCELL,
    SEEN_MBSFN,
    SEEN_RE_MAPPING_SET,
    SEEN_REFUSAL,
    SEEN_AMENDMENT,
    SEEN_LATE,
    SEEN_BARRED,
    SEEN_HANDOVER,
    SEEN_CATEGORY_DL,
    SEEN_CROWD,
    SEEN_SMALL, /* plus a soak_small_kind */
    SEEN_SMALL_RESENT = SEEN_SMALL + SOAK_SMALL_KINDS,
    SEEN_SMALL_REFUSED = SEEN_SMALL_RESENT + SOAK_SMALL_KINDS,
    SEEN_SMALL_AMENDED,
    SEEN_SMALL_IN_RERUN,
    SEEN_SMALL_RESENT_WHOLE,
    SEEN_ALL_SLICES,
    SEEN_SLICE_REMOVED,
    SEEN_SLICES_IN_ONE_GRANT,
    SEEN_MOVE_BEFORE_REFUSAL,
    SEEN_AT_CAP,
    SEEN_AT_RATE,
    SEEN_DRX_GRANT,
    SEEN_DRX_EVENT,
    SEEN_WILD_WEIGHT,
    SEEN_NOTICES_BALANCED,
    SEEN_ROW,
    SEEN_HOST_ASSIGNMENT,
    SEEN_RAW_ANSWER, /* plus the PUCCH format, which is none on the PUSCH */
    SEEN_LAST_RAW_ANSWER = SEEN_RAW_ANSWER + LTECSI_PUCCH_1B,
    SOAK_SIGHTS
} soak_sight;

typedef struct soak_finding {
    uint64_t episodes; /* in which it was found */
    uint64_t seed;     /* of the first */
    char text[CHECKER_TEXT];
} soak_finding;

typedef struct soak_result {
    uint64_t episodes, ttis, grants, ues, reconfigurations, reports;
    uint64_t corrupt_reports, skipped;
    uint64_t granted_bytes, delivered_bytes, exhausted_bytes, abandoned_bytes;
    uint32_t longest_wait;
    uint64_t seen[SOAK_SIGHTS];
    soak_finding faults[SOAK_FAULTS];
    soak_finding illegal[CHECKER_CAUSES];
    soak_finding poor_service[SERVICE_FAULTS];
} soak_result;

/* The episode of a seed that is a multiple of this has a crowd: 4096, 200 and 1000 UEs in turn. */
enum {
    SOAK_SEEDS_PER_CROWD = 32
};

/* Runs one episode, and adds it to `result`. */
void soak_episode(uint64_t seed, soak_result *result);

enum {
    SOAK_SAMPLES = 10
};

/* After each tenth of a long life. */
typedef struct soak_sample {
    long allocated, needed; /* by the eNB: from its allocator, and by the footprints of its UEs */
    long resident;          /* of the process; 0 if the system does not tell */
} soak_sample;

/* One episode of `ttis`, in which reports are also corrupted. */
void soak_long_life(uint64_t seed, uint64_t ttis, soak_result *result,
                    soak_sample samples[SOAK_SAMPLES]);

/* The rest is shared by the soak's own files. */

enum {
    SOAK_MAX_UES = 4096,
    SOAK_USUAL_UES = 96, /* at most; an episode with more has a crowd */
    SOAK_PROCESSES = 16,
    SOAK_HORIZON = 128, /* subframes: more than the latest feedback takes */
    SOAK_MAX_EVENTS = 1024,
    SOAK_SLICE_IDS = LTECSI_MAX_SLICES + 1, /* with 0, for whatever is in no slice */
    SOAK_MAX_SLICED_BEARERS = 200
};

typedef struct soak_process {
    ltecsi_tti sent, deadline;
    bool awaits_feedback;
    bool small; /* its last grant was not whole RBGs */
    struct soak_block {
        uint32_t bytes;
        bool held, last, in_last_grant;
    } blocks[LTECSI_MAX_CODEWORDS];
} soak_process;

/* Where each byte of one UE is. */
typedef struct soak_ledger {
    uint32_t waiting[LTECSI_MAX_BEARERS];
    soak_process processes[RANDOM_CONFIG_MAX_CELLS][SOAK_PROCESSES];
    uint64_t granted, delivered;
    uint64_t exhausted; /* their last attempt failed */
    uint64_t abandoned; /* given up with attempts left */
    ltecsi_tti flushed; /* when HARQ last had a reason to forget its blocks */
} soak_ledger;

/* The bytes that a maximum bit rate allows lie between two bounds, which part where the ledger
 * cannot know which bearers filled a block. */
typedef struct soak_rate {
    uint32_t kbps; /* 0: there is no limit */
    double fewest, most;
    ltecsi_tti as_of;
} soak_rate;

/* The context of the soak's own policy. Each slice has two, so that it can get a new policy. */
typedef struct soak_policy {
    struct soak_world *world;
    uint32_t slice;
} soak_policy;

/* What the soak's own policy has been told about one UE. */
typedef struct soak_notices {
    const soak_policy *started[SOAK_SLICE_IDS]; /* by slice; NULL where it does not have the UE */
    int64_t unanswered_bytes;                   /* sent, less those with a result */
    uint64_t acknowledged_bytes;
    bool partial; /* some grant or result of the UE went to another policy */
    bool leaving; /* the UE is being removed */
} soak_notices;

typedef struct soak_ue {
    uint16_t rnti;    /* 0: the place is free */
    uint32_t current; /* of the configs */
    bool reconfiguring;
    ltecsi_tti sleep_from, sleep_until;
    uint32_t cqi;           /* that its reports keep near; 0: they are random bits */
    uint32_t loss_percent;  /* of its blocks */
    uint32_t arrival_odds;  /* a packet comes in one of so many TTIs */
    uint32_t packet_bytes;  /* at most */
    float waited;           /* subframes in which it could have been served, since it was */
    ltecsi_tti request_tti; /* of its latest aperiodic report */
    ltecsi_tti pusch_tti;   /* of the latest that was delivered */
    uint64_t left_out_in;   /* the latest run in which a custom policy gave it no weight */
    uint32_t left_out;      /* the bearers that this concerned */
    ltecsi_ue_qos qos;
    ltecsi_bearer_qos bearers[LTECSI_MAX_BEARERS];
    soak_rate rate, bearer_rates[LTECSI_MAX_BEARERS];
    soak_notices notices;
    /* Results without an ACK; and by cell, their count with the timeouts at its last ACK. */
    uint64_t failures, failures_at_ack[RANDOM_CONFIG_MAX_CELLS];
    /* With host_harq: the subframe in which the host last used each process. */
    ltecsi_tti assigned[RANDOM_CONFIG_MAX_CELLS][SOAK_PROCESSES];
    soak_ledger ledger;
    random_config configs[2]; /* last, since they are large and need no clearing */
} soak_ue;

/* What a UE sends in an uplink subframe: a HARQ result, or with `csi_request` a report. */
typedef struct soak_event {
    uint16_t rnti;
    uint8_t cell;
    ltecsi_tti sent, feedback_tti;
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    ltecsi_uplink uplink;
} soak_event;

/* Token buckets of PRBs for the shares of one cell: see shares.c. */
typedef struct soak_shares {
    ltecsi_tti last_run;
    double shared;
    struct soak_share {
        double least_allowance, most_allowance, dedicated;
        int64_t used; /* in the subframe last run */
    } of[SOAK_SLICE_IDS];
} soak_shares;

typedef struct soak_slice {
    bool exists;
    ltecsi_slice terms;             /* with the defaults filled in; for id 0, from the options */
    uint64_t made_after;            /* the run */
    ltecsi_slice_counters counters; /* as last read */
    int64_t noticed_bytes, noticed_prbs; /* by the soak's own policy, since then */
    uint64_t weighed_in;                 /* the latest run that called it, and how often */
    uint32_t weighings;
    soak_policy policies[2];
} soak_slice;

/* The slices that one grant's new bytes were counted in. */
typedef struct soak_charge {
    uint64_t run;
    uint32_t bytes[SOAK_SLICE_IDS];
} soak_charge;

typedef struct soak_world {
    uint64_t seed, random;
    soak_result *result;
    uint32_t faults; /* bit f: fault f has been found in this episode */

    uint64_t first_ue_seed; /* of the configuration that came with the cells */
    uint32_t n_cells;
    ltecsi_cell_config cells[RANDOM_CONFIG_MAX_CELLS];
    ltecsi_enb *enb, *ue_memory;
    struct ledger *books; /* of the allocator of `enb` */
    checker *check;
    service_checker *service;
    ltecsi_sched_options options;

    /* Not every episode has these, so that the plain cases get their time too. */
    bool with_slices, with_rates, with_drx, with_row_checks;
    soak_slice slices[SOAK_SLICE_IDS];
    soak_shares shares[RANDOM_CONFIG_MAX_CELLS];
    uint32_t sliced_bearers;
    uint64_t runs;                 /* calls of ltecsi_sched_run(), with the one under way */
    uint64_t slices_changed_after; /* the run */

    ltecsi_tti tti;
    ltecsi_tti running; /* the subframe of the latest run */
    ltecsi_tti newest;  /* the latest subframe that any cell has run */
    uint32_t delay;     /* from an uplink subframe to the first TTI that is scheduled with it */
    uint32_t mishap;    /* the percentage of reservations, refusals and lost feedback */
    bool long_life;
    bool draining; /* no more traffic or mishaps */
    /* By cell: a subframe that was left out, and when it is made up for. */
    struct soak_late {
        ltecsi_tti tti, run_in;
    } late[RANDOM_CONFIG_MAX_CELLS];
    uint32_t n_places; /* of `ues` */
    soak_ue *ues;
    soak_ue *by_rnti[UINT16_MAX + 1];
    uint32_t awake_odds; /* one in so many new UEs is awake; above 1 only in a crowd */
    struct soak_uplink {
        uint32_t n_events;
        soak_event events[SOAK_MAX_EVENTS];
    } uplinks[SOAK_HORIZON];
} soak_world;

static inline uint32_t soak_below(soak_world *world, uint32_t bound)
{
    return random_below(&world->random, bound);
}

static inline bool soak_one_in(soak_world *world, uint32_t count)
{
    return soak_below(world, count) == 0;
}

static inline bool soak_mishap(soak_world *world)
{
    return !world->draining && soak_below(world, 100) < world->mishap;
}

static inline const ltecsi_ue_config *soak_config(const soak_ue *ue)
{
    return &ue->configs[ue->current].ue;
}

static inline uint32_t soak_slice_of(const soak_ue *ue, uint32_t bearer)
{
    return ue->bearers[bearer].slice ? ue->bearers[bearer].slice : ue->qos.slice;
}

#define SOAK_PICK(world, ...)                                                                      \
    ((const uint32_t[]){__VA_ARGS__}[soak_below(world, COUNT_OF(((uint32_t[]){__VA_ARGS__})))])

/* episode.c */
void soak_report(soak_world *world, soak_fault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool soak_succeeded(soak_world *world, ltecsi_status status, const char *call);
#define SOAK_CALL(world, call) soak_succeeded(world, call, #call)
soak_ue *soak_find_ue(soak_world *world, uint16_t rnti);
void soak_change_options(soak_world *world);

/* draw.c */
void soak_draw_cells(soak_world *world);
void soak_draw_ue_config(soak_world *world, uint16_t rnti, random_config *config);
void soak_draw_variation(soak_world *world, const random_config *from, random_config *config);
void soak_draw_options(soak_world *world);
void soak_configure(soak_world *world);

/* slices.c */
void soak_draw_slices(soak_world *world);
void soak_lift_caps(soak_world *world);
void soak_draw_bearer_qos(soak_world *world, soak_ue *ue);
void soak_draw_ue_qos(soak_world *world, soak_ue *ue);
/* Bit s for each slice that has a bearer of the UE. */
uint32_t soak_slices_of(const soak_ue *ue);

/* shares.c: each call follows the library call that it is named for. */
void soak_count_run(soak_world *world, const ltecsi_subframe *subframe,
                    const ltecsi_schedule *schedule, soak_charge charges[LTECSI_MAX_GRANTS]);
void soak_count_refusal(soak_world *world, const ltecsi_grant *grant, const soak_charge *charge);
void soak_count_amendment(soak_world *world, const ltecsi_grant *grant, const soak_charge *charge,
                          uint32_t bytes);
void soak_count_new_slices(soak_world *world);
uint32_t soak_prbs_in(const ltecsi_cell_config *cell, uint32_t rbgs);
/* Whether its maximum, or the dedicated shares of others, may keep the slice from so many more
 * PRBs. */
bool soak_slice_is_capped(const soak_world *world, uint32_t cell, uint32_t slice, uint32_t prbs);
/* The part of a cell that the slice gets when all have data. */
float soak_assured_part(const soak_world *world, uint32_t slice);

/* rates.c */
void soak_set_rate(const soak_world *world, soak_rate *rate, uint32_t kbps);
void soak_charge_rates(soak_world *world, soak_ue *ue, const ltecsi_grant *grant);
void soak_refund_rates(soak_world *world, soak_ue *ue, const ltecsi_grant *grant);
void soak_charge_any_rate(const soak_world *world, soak_ue *ue, uint32_t bytes);
/* Bit b for each bearer that a maximum rate may be holding back. */
uint32_t soak_bearers_at_rate(const soak_world *world, const soak_ue *ue);

/* policy.c */
void soak_draw_policy(soak_world *world, uint32_t slice, ltecsi_slice *terms);
void soak_leave_out(soak_world *world, soak_ue *ue, uint32_t bearers);
void soak_note_policies_of_grant(const soak_world *world, soak_ue *ue);
void soak_audit_policies(soak_world *world, const soak_ue *ue);
/* After the UE has been removed from the eNB. */
void soak_close_notices(soak_world *world, const soak_ue *ue, uint64_t delivered_bytes);

/* drx.c */
ltecsi_drx_config soak_draw_drx(soak_world *world);
ltecsi_drx_state soak_drx_state(soak_world *world, const soak_ue *ue, ltecsi_tti tti);
void soak_drx_notify(soak_world *world, const soak_ue *ue, ltecsi_drx_event_kind kind,
                     ltecsi_tti tti);
void soak_drx_live_one_tti(soak_world *world, const soak_ue *ue);
void soak_drx_follow_grant(soak_world *world, soak_ue *ue, const ltecsi_grant *grant);
void soak_drx_follow_result(soak_world *world, const soak_ue *ue, const soak_event *event);

/* rows.c: after a downlink subframe has been run in time. */
void soak_check_rows(soak_world *world, uint32_t cell);

/* service.c */
void soak_start_service_checker(soak_world *world);
/* Bit b for each bearer that a maximum rate or its slice's share may be holding back. */
uint32_t soak_limited_bearers(const soak_world *world, const soak_ue *ue, uint32_t cell);
void soak_check_service(soak_world *world, const ltecsi_subframe *subframe,
                        const ltecsi_schedule *schedule);

/* population.c */
void soak_add_ue(soak_world *world, soak_ue *ue);
void soak_remove_ue(soak_world *world, soak_ue *ue);
void soak_live_one_tti(soak_world *world, soak_ue *ue);
void soak_start_draining(soak_world *world, soak_ue *ue);

/* memory.c */
ltecsi_enb_config soak_enb_config(const soak_world *world);
soak_sample soak_sample_memory(soak_world *world);

/* downlink.c */
soak_small_kind soak_kind_of(const soak_world *world, const ltecsi_grant *grant);
void soak_run_cell(soak_world *world, uint32_t cell);
void soak_run_late(soak_world *world, uint32_t cell, ltecsi_tti tti);

/* uplink.c */
void soak_answer(soak_world *world, const soak_ue *ue, const ltecsi_grant *grant);
void soak_request_report(soak_world *world, soak_ue *ue, uint32_t cell, ltecsi_csi_wish wish);
void soak_deliver_uplink(soak_world *world, ltecsi_tti tti);

/* Tells the checkers and the ledger of a result that the library was given. `ue` may be NULL. */
void soak_follow_result(soak_world *world, soak_ue *ue, const soak_event *event,
                        ltecsi_status status);

/* answers.c */
/* `ue` fits the cells before and after. */
void soak_draw_harq_ack(soak_world *world, ltecsi_ue_config *ue);
/* Whether other UEs may hold what the UE needs to answer an assignment on this cell. */
bool soak_may_lack_pucch(const soak_ue *ue, uint32_t cell);
/* Tries to give the UE an assignment of the host's own in the coming subframe. */
bool soak_assign(soak_world *world, const soak_ue *ue, uint32_t cell);
/* Answers all that the UE owes in `tti` at once, if the library can read its bits. */
void soak_answer_raw(soak_world *world, soak_ue *ue, ltecsi_tti tti);

/* ledger.c */
bool soak_awaits_result(soak_ue *ue, const soak_event *event);
void soak_set_buffer(soak_world *world, soak_ue *ue, uint32_t bearer, uint32_t bytes);
uint64_t soak_waiting_bytes(const soak_ue *ue);
void soak_book_grant(soak_world *world, soak_ue *ue, const ltecsi_grant *grant);
/* Returns the bytes that the amended block holds. */
uint32_t soak_book_amendment(soak_world *world, soak_ue *ue, uint32_t tbs_bits);
void soak_book_feedback(soak_world *world, soak_ue *ue, const soak_event *event,
                        ltecsi_status status);
void soak_audit(soak_world *world, const soak_ue *ue);
bool soak_is_drained(const soak_world *world, const soak_ue *ue);
void soak_close_ledger(soak_world *world, soak_ue *ue);

#endif
