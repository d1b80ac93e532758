/* The second half of a report: its second PMIs, subbands and CQIs, TS 36.213 7.2.1 and 7.2.2. */
#ifndef SIM_UE_VALUES_H
#define SIM_UE_VALUES_H

#include "sim/ue/choice.h"

/* `noise` is the random state that the errors of the CQIs are drawn from. */
void values_fill(const occasion *due, const choice *chosen, uint64_t *noise, ltecsi_report *report);

#endif
