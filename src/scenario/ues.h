/* The entries of `ues`: each may start from a named profile, and stand for many UEs. */
#ifndef SCENARIO_UES_H
#define SCENARIO_UES_H

#include "scenario/reader.h"
#include "scenario/scenario.h"

typedef struct ue_entry {
    scenario_ue first;
    uint32_t count, stagger;
} ue_entry;

extern const option_table ue_entry_table;

/* The `parse` of the key `profiles`, and of one item of `ues`. */
bool ues_parse_profiles(option_reader *reader, const option *self, const node *value, void *field);
bool ues_parse_entry(option_reader *reader, const option *self, const node *value, void *field);

/* Makes the scenario's UEs from the entries, and has the library check each. */
bool ues_stamp(option_reader *reader, const ue_entry *entries, uint32_t n_entries, scenario *out);

/* Has the library check a configuration, and points its refusal at the line in `source`. */
bool ues_check(option_reader *reader, const scenario *loaded, const ltecsi_ue_config *config,
               const node *source);

#endif
