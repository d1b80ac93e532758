/* The options of the scheduler and of link adaptation: two sections of a scenario, which an adapter
 * can load alone as a policy file. */
#ifndef SCENARIO_POLICY_H
#define SCENARIO_POLICY_H

#include "ltecsi/sched.h"
#include "scenario/error.h"

LTECSI_BEGIN_DECLS

typedef struct policy {
    ltecsi_sched_options sched; /* the section `scheduler` */
    ltecsi_link_options link;   /* the section `link` */
} policy;

/* What the file leaves out is zero, which is the library's default. On failure *out is unchanged.
 */
bool policy_load(const char *path, policy *out, scenario_error *error);

LTECSI_END_DECLS

#endif
