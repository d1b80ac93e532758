/* What the checker remembers of cells and UEs. */
#ifndef SIM_CHECKER_STATE_H
#define SIM_CHECKER_STATE_H

#include "ltecsi/tables.h"
#include "sim/checker/checker.h"
#include "sim/checker/prbs.h"
#include "sim/checker/soft_bits.h"

enum {
    CHECKER_HARQ_PROCESSES = 16,
    CHECKER_REPORTS = 8,     /* reach back past the 4 subframes that a PMI takes to apply */
    CHECKER_ACTIVATIONS = 8, /* one in each subframe of the activation delay */
    CHECKER_RECENT_TTIS = 16 /* subframes may be run up to 8 late */
};

typedef enum checker_block_state {
    CHECKER_BLOCK_UNUSED = 0, /* so any NDI is new to the UE */
    CHECKER_BLOCK_OPEN,       /* it may be sent again */
    CHECKER_BLOCK_CLOSED      /* acknowledged, or sent for the last time */
} checker_block_state;

typedef struct checker_block {
    checker_block_state state;
    uint32_t tbs_bits, bytes;
    uint8_t attempts;
    uint8_t layer_counts; /* bit n: it has been sent on n layers */
    bool ndi;
    bool in_last_grant;
    bool size_known; /* a NACK shows that the UE has read a DCI with its size */
} checker_block;

typedef struct checker_process {
    bool awaits_feedback;
    ltecsi_tti sent, feedback_tti;
    uint32_t timeout; /* as it was then */
    checker_block blocks[LTECSI_MAX_CODEWORDS];
    ltecsi_tti listens_from, listens_until; /* the drx-RetransmissionTimer of its last NACK */
} checker_process;

/* The assignments so far whose HARQ-ACK goes in one uplink subframe. */
typedef struct checker_window {
    ltecsi_tti feedback_tti;
    uint32_t assignments;
} checker_window;

typedef struct checker_pmi_report {
    ltecsi_tti tti;
    uint8_t rank; /* 0: it had no PMI */
    uint8_t rbg_pmi[LTECSI_MAX_RBGS];
} checker_pmi_report;

/* What outlives a reconfiguration that keeps the serving cell. Both lists are newest first. */
typedef struct checker_history {
    checker_process processes[CHECKER_HARQ_PROCESSES];
    checker_window window;
    ltecsi_tti assigned_until; /* the subframe after that of the host's last assignment */
    checker_pmi_report reports[CHECKER_REPORTS];
    struct checker_activation {
        ltecsi_tti from;
        bool active;
    } activations[CHECKER_ACTIVATIONS];
} checker_history;

typedef struct checker_carrier {
    ltecsi_serving_cell_config config; /* its bit strings are not kept, and must not be read */
    checker_history history;
    checker_soft_bits soft_bits;
    uint32_t host_barred_rbgs;
} checker_carrier;

/* One RRC configuration. */
typedef struct checker_profile {
    ltecsi_category_limits limits;
    ltecsi_measurement_gaps gaps;
    ltecsi_drx_config drx;
    ltecsi_harq_ack_config harq_ack;
    uint32_t csi_request_bits;
    uint32_t n_carriers;
    checker_carrier carriers[]; /* the PCell first */
} checker_profile;

/* When each thing that bears on DRX last happened. */
typedef struct checker_drx_state {
    ltecsi_tti new_data; /* an uplink grant, or an assignment that is known to have arrived */
    ltecsi_tti answered; /* any assignment that got an ACK or a NACK */
    ltecsi_tti uplink_grant, sr, random_access, command;
    bool long_command;
    ltecsi_tti uplink_retransmissions[CHECKER_RECENT_TTIS];
    ltecsi_tti heard_new_data; /* the last new downlink transmission that it answered in time */
} checker_drx_state;

typedef struct checker_ue {
    checker_profile *profile, *waiting;
    ltecsi_tti sleep_from, sleep_until;
    checker_drx_state drx;
    bool fallback;
    struct checker_load {
        ltecsi_tti tti;
        uint32_t bits; /* over all carriers */
    } load[CHECKER_RECENT_TTIS];
} checker_ue;

typedef struct checker_cce_set {
    uint64_t words[2];
} checker_cce_set;

/* A grant of the subframe last run, and what a refusal puts back. */
typedef struct checker_standing {
    uint16_t rnti;
    bool refused;
    checker_prbs prbs;
    uint32_t bits;
    ltecsi_mimo mimo;
    checker_cce_set cces;
    bool used_harq;
    uint8_t process;
    checker_process process_before;
    checker_window window_before;
} checker_standing;

enum {
    /* A run may fill the place of every refused grant, and a host may go on refusing. */
    CHECKER_MAX_STANDING = 8 * LTECSI_MAX_GRANTS
};

/* A DCI to a UE that has a list of PUCCH resources. */
typedef struct checker_answer {
    ltecsi_tti sent;
    uint16_t rnti;
    uint8_t cell, tpc;
    bool names_resource;
} checker_answer;

enum {
    CHECKER_ANSWER_TTIS = 16, /* more than the longest HARQ delay */
    CHECKER_MAX_ANSWERS = 512
};

/* Those that are answered on one PCell in one subframe. */
typedef struct checker_answers {
    ltecsi_tti tti;
    uint32_t count;
    checker_answer of[CHECKER_MAX_ANSWERS];
} checker_answers;

typedef struct checker_cell {
    ltecsi_cell_config config;
    checker_answers answers[CHECKER_ANSWER_TTIS];
    ltecsi_tti tti; /* last run */
    uint8_t cfi;
    checker_cce_set host_cces;
    uint32_t n_grants;
    checker_standing grants[CHECKER_MAX_STANDING];
} checker_cell;

struct checker {
    ltecsi_sched_options options; /* with the defaults filled in */
    checker_findings findings;
    checker_ue *ues[UINT16_MAX + 1];
    uint32_t n_cells;
    checker_cell cells[];
};

/* NULL if the cell does not serve the UE. */
checker_carrier *checker_carrier_on(checker_profile *profile, uint32_t cell);

/* The first subframe in which missing feedback may count as DTX. */
ltecsi_tti checker_deadline(const checker *check, const checker_process *process);

/* Frees the PUCCH resource of one assignment of a known UE, or with LTECSI_NEVER of all. */
void checker_forget_answers(checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent);

checker_drx_state checker_drx_start(void);

/* The results of the process's last assignment have come. */
void checker_drx_feedback(const checker *check, checker_ue *ue, checker_carrier *carrier,
                          checker_process *process,
                          const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS], bool in_time);
/* Before a new configuration takes over: what the UE has heard under the old one stays heard. */
void checker_drx_confirm(const checker *check, checker_ue *ue);

#endif
