/* Takes a legal schedule from the scheduler, lets a test spoil it, and hears the checker on it. */
#ifndef TEST_SIM_CHECKER_TRIAL_H
#define TEST_SIM_CHECKER_TRIAL_H

#include "sched/checked_rig.h"

/* A zero is the default that the comment gives. The UEs are AIR_RNTI and the RNTIs after it. */
typedef struct scene {
    ltecsi_cell_config cell; /* 50 PRBs and 2 ports */
    ltecsi_sched_options options;
    ltecsi_pdsch_config pdsch;
    int mode;           /* 2 */
    int rank;           /* of a report with CQI 12 and, for the nth UE, PMI n; none: no PMI */
    int category;       /* 4 */
    int n_ues;          /* 1 */
    uint32_t bytes;     /* a full buffer */
    bool scell;         /* the schedule on trial is that of an SCell */
    const char *pusch;  /* a mode 1-2 report at rank 1, sent in TTI 1 */
    int after;          /* TTIs are run first, from TTI 1 */
    rig_answer *answer; /* ACKs */
    bool with_host_dci; /* at level 4 in the common search space */
} scene;

typedef struct trial {
    checker *check;
    ltecsi_cell_config cell;
    ltecsi_ue_config ue; /* the first */
    ltecsi_serving_cell_config scell;
    ltecsi_host_dci host_dci;
    ltecsi_subframe subframe;
    ltecsi_schedule schedule;
    /* Into the schedule's first grant. */
    ltecsi_grant *grant;
    ltecsi_transmission *sent;
    ltecsi_dci *dci;
} trial;

/* It fails the test unless the checker accepts the scene's schedule as it is. */
trial *trial_begin(const scene *setting);

/* Brings the bits of each grant in line with its fields. */
void trial_repack(trial *t);

/* Moves the schedule to another subframe. */
void trial_move(trial *t, ltecsi_tti tti);

/* Tells the checker that the first UE has the configuration that `t` now holds. */
void trial_replace_ue(trial *t);

void trial_expect(trial *t, checker_cause cause, const char *phrase, int line);

/* The statements spoil the trial `t`; the checker must then say `phrase` under `cause`. */
#define CAUGHT(setting, cause, phrase, ...)                                                        \
    do {                                                                                           \
        trial *t = trial_begin(&(setting));                                                        \
        __VA_ARGS__;                                                                               \
        trial_expect(t, CHECKER_##cause, phrase, __LINE__);                                        \
    } while (0)

#endif
