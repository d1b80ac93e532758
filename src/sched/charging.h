/* What a grant costs its UE's flows and their slices: averages, waits, shares and counters. */
#ifndef SCHED_CHARGING_H
#define SCHED_CHARGING_H

#include "sched/state.h"

/* The process has just been sent, with the bytes and the PRBs of the receipt. This notes there what
 * it overwrites. */
void charging_charge(scheduler *sched, sched_carrier *carrier, const harq_process *process,
                     grant_receipt *receipt);

/* The reverse, while the process is still as it was sent. */
void charging_refund(scheduler *sched, sched_carrier *carrier, const grant_receipt *receipt);

#endif
