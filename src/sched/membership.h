/* Which slice each UE and bearer is in, and which policy each slice has. */
#ifndef SCHED_MEMBERSHIP_H
#define SCHED_MEMBERSHIP_H

#include "sched/state.h"

/* A new UE is in no slice. */
void membership_add(scheduler *sched, const sched_ue *ue);
void membership_remove(scheduler *sched, const sched_ue *ue);

/* Puts the UE in a slice, and its bearers in those that they name. The UE has no candidate rows. */
void membership_regroup(scheduler *sched, const sched_ue *ue, uint32_t ue_slice);

/* If this is another policy than the slice has, its flows leave the one and start under the other.
 */
void membership_set_policy(scheduler *sched, uint32_t slice, ltecsi_policy policy,
                           const ltecsi_policy_ops *ops, void *context);

#endif
