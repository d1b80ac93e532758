/* After a missed RI or CRI: the lengths that a periodic report may have, and what one implies. */
#ifndef CSI_RECOVERY_H
#define CSI_RECOVERY_H

#include "csi/plan.h"

/* Adds the lengths of the CQI/PMI part under each other condition to the expectation's. */
void recovery_list_candidates(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                              ltecsi_expectation *expectation);

typedef struct recovery {
    plan_assumption assumption; /* its source is NULL if no condition fits */
    bool guessed;               /* several fit; this one changes the rank least */
} recovery;

/* Looks for a condition under which the CQI/PMI part has `cqi_bits`. */
recovery recovery_explain_length(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                                 uint32_t cqi_bits);

#endif
