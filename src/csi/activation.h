/* Which multi-shot or aperiodic CSI-RS resources are activated (TS 36.213 7.2.8), and what the UE
 * last reported of each. Only UEs with such a process have memory for it. */
#ifndef CSI_ACTIVATION_H
#define CSI_ACTIVATION_H

#include "csi/ue.h"

/* These bytes follow the SCells' activity in the UE's block. */
size_t activation_size(const ue_profile *profile);
void activation_init(csi_ue *ue);

/* Keeps what is activated, unless the reconfiguration changes the resources or their mode. */
void activation_carry_over(csi_ue *ue, const process_profile *process, const csi_ue *old,
                           const process_profile *old_process);

/* As ltecsi_csi_activate_resources(). */
ltecsi_status activation_set(csi_ue *ue, const process_profile *process, uint32_t resources,
                             ltecsi_tti from);

/* For a process whose CSI-RS are not periodic: bit k for each resource that is activated. */
uint32_t activation_resources(const csi_ue *ue, const process_profile *process, ltecsi_tti tti);

/* For a report on an aperiodic resource. */
void activation_note_report(csi_ue *ue, const csi_source *source, const ltecsi_report *report,
                            ltecsi_tti tti);

typedef struct resource_advice {
    uint32_t nth; /* among the activated ones */
    bool urgent;  /* it has never been measured, or did better than the one that the state has */
} resource_advice;

/* Which of the activated aperiodic resources to ask about in `tti`: the best, but any other once it
 * has gone unmeasured for `longest_unseen` subframes. Some resource must be activated. */
resource_advice activation_advise(const csi_ue *ue, const process_profile *process, uint32_t set,
                                  ltecsi_tti tti, ltecsi_tti longest_unseen);

/* Moves the activations into the host's new count of time, and forgets the reports. */
void activation_rewind(csi_ue *ue, time_slip slip);

#endif
