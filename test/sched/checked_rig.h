/* The rig of rig.h with the grant checker beside it: an illegal grant fails the test. */
#ifndef TEST_SCHED_CHECKED_RIG_H
#define TEST_SCHED_CHECKED_RIG_H

#include "sched/rig.h"
#include "sim/checker/checker.h"

/* `answer` may be NULL, for ACKs. Set no other in the rig. */
rig *checked_start(ltecsi_cell_config cell, ltecsi_sched_options options, rig_answer *answer);

/* For the calls that a test makes by itself. */
checker *checked_checker(void);

void checked_add(rig *host, ltecsi_ue_config ue, int cqi, uint32_t bytes);
const ltecsi_schedule *checked_step(rig *host);
void checked_run(rig *host, int ttis);
const ltecsi_grant *checked_only_grant(rig *host);

#endif
