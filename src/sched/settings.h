/* The scheduler's options, a bearer's QoS and the slices, checked and with their defaults filled
 * in. */
#ifndef SCHED_SETTINGS_H
#define SCHED_SETTINGS_H

#include "ltecsi/policy.h"
#include "ltecsi/slices.h"

enum {
    MAX_FEEDBACK_TIMEOUT = 40
};

/* `state_bytes` is the room that a policy has for each UE. */
bool sched_options_read(ltecsi_sched_options *filled, const ltecsi_sched_options *options,
                        uint32_t state_bytes, ltecsi_error *error);
bool sched_slices_read(ltecsi_slice filled[LTECSI_MAX_SLICES], const ltecsi_slice *slices,
                       uint32_t n_slices, uint32_t state_bytes, ltecsi_error *error);

/* Neither knows which slices exist. */
bool sched_qos_read(ltecsi_bearer_qos *filled, const ltecsi_bearer_qos *qos, uint32_t bearer,
                    ltecsi_error *error);
bool sched_ue_qos_check(const ltecsi_ue_qos *qos, ltecsi_error *error);

#endif
