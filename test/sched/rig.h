/* A host for the scheduler's tests: it submits decoded CSI, and answers grants on time. */
#ifndef TEST_SCHED_RIG_H
#define TEST_SCHED_RIG_H

#include "support/air.h"
#include "support/suite.h"

enum {
    RIG_CELLS = 2,
    RIG_UES = 4200, /* RNTIs are below this */
    RIG_DELAYS = 32,
    RIG_BEARER = LTECSI_FIRST_DATA_BEARER
};

#define ck_ok(call) ck_assert_int_eq(call, LTECSI_OK)

/* Writes the results of a grant; false if no feedback comes. */
typedef bool rig_answer(const ltecsi_grant *grant, ltecsi_harq_result results[2]);

typedef struct rig {
    ltecsi_enb *enb;
    ltecsi_tti tti;           /* the next to be run */
    ltecsi_subframe subframe; /* what every run reserves */
    rig_answer *answer;       /* NULL: all are ACKs */
    uint32_t n_cells;         /* that are run; default 1 */
    ltecsi_schedule schedules[RIG_CELLS];
    uint64_t new_bytes[RIG_UES];
    struct rig_pending {
        uint32_t count;
        ltecsi_grant grants[4 * LTECSI_MAX_GRANTS];
    } pending[RIG_DELAYS];
} rig;

/* Each test runs in its own process, which has one rig. It starts at TTI 1. */
rig *rig_start(ltecsi_cell_config cell, ltecsi_sched_options options);

/* Category 4. TM8-10 report PMI and RI, and TM9 and TM10 have four CSI-RS ports. */
ltecsi_ue_config rig_ue(int rnti, int transmission_mode);

/* Adds the UE, reports this CQI at rank 1 unless it is negative, and fills its buffer. */
void rig_add(rig *host, ltecsi_ue_config ue, int cqi, uint32_t bytes);

ltecsi_report rig_wideband(int cqi);
/* With a PMI of a single-index codebook. */
ltecsi_report rig_precoded(int rank, int cqi, int pmi);
void rig_submit(rig *host, int rnti, ltecsi_report report);
void rig_buffer(rig *host, int rnti, int bearer, uint32_t bytes);

/* Gives the feedback that is due and runs one subframe. Returns the schedule of cell 0. */
const ltecsi_schedule *rig_step(rig *host);
void rig_run(rig *host, int ttis);

/* Runs one subframe, which must have exactly one grant. */
const ltecsi_grant *rig_only_grant(rig *host);

/* In the last subframe of cell 0, or NULL. */
const ltecsi_grant *rig_grant_of(const rig *host, int rnti);

ltecsi_sched_counters rig_counters(const rig *host, int rnti);

bool rig_all_nack(const ltecsi_grant *grant, ltecsi_harq_result results[2]);
bool rig_silence(const ltecsi_grant *grant, ltecsi_harq_result results[2]);

#endif
