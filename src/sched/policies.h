/* The built-in policies. Each is an ltecsi_policy_ops, and sees only what a user's policy sees. */
#ifndef SCHED_POLICIES_H
#define SCHED_POLICIES_H

#include "sched/kernels.h"

/* The context of them all. */
typedef struct builtin_context {
    const sched_kernels *kernels;
    ltecsi_weigh_fn *weigh;
    void *weigh_context;
} builtin_context;

/* That of LTECSI_POLICY_CUSTOM calls the context's `weigh`. */
const ltecsi_policy_ops *policies_find(ltecsi_policy policy);

#endif
