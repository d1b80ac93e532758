/* What the service checker remembers, and what its files share. */
#ifndef TEST_SERVICE_CHECKER_STATE_H
#define TEST_SERVICE_CHECKER_STATE_H

#include "ltecsi/tables.h"
#include "service/checker.h"

enum {
    SERVICE_PROCESSES = 16,
    /* A run may fill the place of every refused grant, and a host may go on refusing. */
    SERVICE_MAX_STANDING = 8 * LTECSI_MAX_GRANTS
};

typedef struct service_process {
    bool used, awaits_feedback;
    bool resent; /* its last grant held a retransmission */
    ltecsi_tti sent, feedback_tti;
    uint8_t in_last_grant; /* bit b for transport block b, as in the next two */
    uint8_t open;          /* not acknowledged, and with attempts left */
    uint8_t nacked;        /* the UE has answered it, and so knows its size */
    /* The most that any transmission of its blocks took, the format of the first, and the most
     * layers of a grant with new data. */
    uint32_t n_res, n_prbs;
    ltecsi_dci_format format;
    uint8_t layers;
    uint8_t tpc;             /* of its last grant */
    uint64_t dropped_blocks; /* the UE's count when it was last sent */
} service_process;

/* An aggregation level that the scheduler chose, and what it rested on. */
typedef struct service_level {
    uint8_t aggregation; /* 0: none is known */
    uint8_t layers;
    ltecsi_dci_format format;
    float sinr_db;
} service_level;

typedef struct service_carrier {
    uint8_t cell, scell_index;
    uint8_t indicator;       /* the carrier indicator of its search space, or 0 without one */
    uint8_t first_process;   /* those below are kept for SPS */
    uint8_t earliest_symbol; /* at which an RE-mapping set starts the PDSCH; 0 if none does */
    ltecsi_mbsfn_pattern mbsfn[LTECSI_MAX_RE_MAPPING_SETS]
                              [LTECSI_MAX_MBSFN_PATTERNS]; /* of those sets */
    bool semi_open_loop;
    bool one_estimate; /* it has one CSI process and no subframe sets */
    /* An SCell is known to be active in subframes active_from <= tti < active_until. */
    ltecsi_tti active_from, active_until;
    uint32_t barred_rbgs;
    ltecsi_tti offered; /* the last subframe in which it had a grant, even a refused one */
    service_level level;
    service_process processes[SERVICE_PROCESSES];
} service_carrier;

/* One RRC configuration. */
typedef struct service_profile {
    ltecsi_category_limits limits;
    ltecsi_measurement_gaps gaps;
    ltecsi_harq_ack_config harq_ack;
    bool has_drx;
    uint32_t n_carriers;
    service_carrier carriers[]; /* the PCell first */
} service_profile;

typedef struct service_bearer {
    uint32_t bytes;
    ltecsi_bearer_qos qos;
    ltecsi_tti touched; /* when it was last served, or got data while it was empty */
    /* What equal bearers have had since then. */
    uint32_t passed_blocks, passed_bytes;
} service_bearer;

typedef struct service_ue {
    uint16_t rnti;
    uint16_t with_data; /* bit b for bearer b */
    uint32_t place;     /* in the checker's list */
    uint32_t waited;    /* subframes in which it listened, since its last new data */
    bool fallback;
    uint32_t slice;
    ltecsi_tti sleep_from, sleep_until;
    service_profile *profile, *waiting;
    ltecsi_tti load_tti;
    uint32_t load_bits; /* granted in load_tti, over all carriers */
    service_bearer bearers[LTECSI_MAX_BEARERS];
} service_ue;

/* A grant of the subframe last run, and what a refusal puts back. */
typedef struct service_standing {
    uint16_t rnti;
    bool refused;
    uint32_t rbgs, bits;
    uint32_t bearer_bytes[LTECSI_MAX_BEARERS];
    uint8_t process;
    service_process process_before;
} service_standing;

typedef struct service_cell {
    ltecsi_cell_config config;
    ltecsi_tti tti; /* last run */
    uint32_t n_grants;
    service_standing grants[SERVICE_MAX_STANDING];
} service_cell;

struct service_checker {
    const ltecsi_enb *enb;
    ltecsi_sched_options options; /* with the defaults filled in */
    uint32_t longest_timeout;     /* of all the options that it has had */
    uint32_t wait_limit;
    bool keeps_qos[LTECSI_MAX_SLICES + 1]; /* by slice: its policy may hold packets back */
    service_exemptions exemptions;
    service_findings findings;
    ltecsi_tti now; /* the latest subframe that any cell has run */
    uint32_t n_ues;
    service_ue *list[UINT16_MAX + 1];
    service_ue *by_rnti[UINT16_MAX + 1];
    service_cell cells[];
};

/* One call of ltecsi_sched_run(). */
typedef struct service_run {
    service_checker *check;
    service_cell *cell;
    const ltecsi_subframe *subframe;
    const ltecsi_schedule *schedule;
} service_run;

static inline uint32_t service_slice_of(const service_ue *ue, uint32_t bearer)
{
    return ue->bearers[bearer].qos.slice ? ue->bearers[bearer].qos.slice : ue->slice;
}

/* checker.c */
void service_report(const service_run *run, service_fault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* NULL if there is no such UE, or the cell does not serve it. */
service_carrier *service_carrier_on(const service_ue *ue, uint32_t cell);
void service_set_bytes(service_ue *ue, uint32_t bearer, uint32_t bytes);

/* checker_eligibility.c */
bool service_listens(const service_run *run, const service_ue *ue, const service_carrier *carrier);
uint32_t service_withheld_bearers(const service_run *run, const service_ue *ue);
/* Bit b for each bearer whose data the UE could claim now, if its CQI is above 0. */
uint32_t service_owed_bearers(const service_run *run, const service_ue *ue);
/* Those of `bearers` that the UE's CQI allows. */
uint32_t service_bearers_in_range(const service_run *run, const service_ue *ue, uint32_t bearers);
bool service_has_free_process(const service_run *run, const service_ue *ue,
                              const service_carrier *carrier);
bool service_awaits_retransmission(const service_run *run, const service_ue *ue,
                                   const service_process *process);

/* checker_resources.c */
bool service_window_is_full(const service_run *run, const service_ue *ue,
                            const service_carrier *carrier);

/* checker_control.c */
void service_learn_level(const service_run *run, service_carrier *carrier,
                         const ltecsi_grant *grant);
bool service_dci_fits(const service_run *run, const service_ue *ue, const service_carrier *carrier);

/* checker_idle.c: after the run's grants have been counted. */
void service_watch_idle_rbgs(const service_run *run, bool may_grant_more);

/* checker_shares.c: before a block is taken from the buffers, and once for each subframe. */
void service_watch_block(const service_run *run, service_ue *ue, uint32_t tbs_bits,
                         const ltecsi_contents *contents);
void service_watch_waits(const service_run *run);

#endif
