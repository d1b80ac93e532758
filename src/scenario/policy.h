/* The options of the scheduler and of link adaptation: two sections of a scenario, which an adapter
 * can load alone as a policy file. */
#ifndef SCENARIO_POLICY_H
#define SCENARIO_POLICY_H

#include "ltecsi/slices.h"
#include "scenario/error.h"

LTECSI_BEGIN_DECLS

enum {
    POLICY_SLICE_LIST_BYTES = LTECSI_MAX_SLICES * (LTECSI_SLICE_NAME_BYTES + 4)
};

/* An entry of scheduler.slices as the file gives it. Its id is its place in the list, from 1. */
typedef struct policy_slice {
    ltecsi_slice settings;
    bool has_policy;
} policy_slice;

typedef struct policy {
    ltecsi_sched_options sched; /* the section `scheduler` */
    bool has_small_grants;      /* it has that key, whether true or false */
    policy_slice slices[LTECSI_MAX_SLICES];
    uint32_t n_slices;
    ltecsi_link_options link; /* the section `link` */
} policy;

/* What the file leaves out is zero, which is the library's default. On failure *out is unchanged.
 */
bool policy_load(const char *path, policy *out, scenario_error *error);

/* The slice with this id, with its policy and shares filled in where the file leaves them out.
 * Id 0 stands for whatever is in no slice, and has no name. */
ltecsi_slice policy_get_slice(const policy *loaded, uint32_t id);

/* The id of the slice with this name, in any letter case, or 0 if there is none. */
uint32_t policy_find_slice(const policy *loaded, const char *name);

/* Writes the names of the slices for a message, or "none". */
void policy_list_slices(const policy *loaded, char list[POLICY_SLICE_LIST_BYTES]);

/* Gives the eNB the slices, as ltecsi_sched_set_slices() does. */
ltecsi_status policy_set_slices(const policy *loaded, ltecsi_enb *enb, ltecsi_error *error);

LTECSI_END_DECLS

#endif
