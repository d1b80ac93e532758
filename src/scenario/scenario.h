/* A scenario file, read and checked: cells, UEs, the scheduler's options and recorded events. */
#ifndef SCENARIO_SCENARIO_H
#define SCENARIO_SCENARIO_H

#include "ltecsi/ltecsi.h"
#include "scenario/error.h"
#include "scenario/policy.h"
#include "scenario/sim_options.h"

typedef struct document document;
typedef struct scenario_event scenario_event; /* in scenario/event.h */

typedef struct scenario_ue {
    ltecsi_ue_config config;
    const char *name; /* the user's text, or NULL */
    sim_ue_options sim;
    /* The entry of `ues` that it comes from; one entry with a `count` makes several UEs. */
    uint32_t entry;
    const node *source;
    uint32_t shift; /* what `stagger` added to its cqi-pmi-ConfigIndex */
} scenario_ue;

typedef struct scenario {
    const char *name; /* the user's text, or NULL */
    ltecsi_cell_config *cells;
    uint32_t n_cells;
    scenario_ue *ues;
    uint32_t n_ues;
    scenario_event *events;
    uint32_t n_events;
    policy policy;
    const uint16_t *ue_numbers; /* by RNTI: the index into `ues` plus 1, or 0 */
    sim_options sim;
    document *document; /* owns all the memory above */
    /* The caller may set it, for scenario_create_enb(). Zero stands for the C library's. */
    ltecsi_allocator allocator;
} scenario;

/* Reads a file, or standard input for "-". The library has accepted every cell and UE of a
 * scenario that loads. On failure there is nothing to free. */
bool scenario_load(const char *path, scenario *out, scenario_error *error);

/* The same for text in memory; `name` stands for the file in messages. */
bool scenario_parse(const char *name, const char *text, size_t size, scenario *out,
                    scenario_error *error);

/* The same for a tree, which the scenario then owns, also on failure. It may be NULL. */
bool scenario_read(document *file, scenario *out, scenario_error *error);

void scenario_free(scenario *loaded);

/* NULL if no UE has this RNTI. */
const scenario_ue *scenario_find_ue(const scenario *loaded, uint16_t rnti);

/* A new eNB with the scenario's cells, scheduler options, slices and UEs, whose SCells are all
 * active. Its bearers are left to the caller. */
bool scenario_create_enb(const scenario *loaded, ltecsi_enb **enb, scenario_error *error);

/* The bytes that such an eNB asks of its allocator. */
size_t scenario_footprint(const scenario *loaded);

/* The same cells and UEs in an eNB of LTECSI_LEVEL_CSI, which has no link state or scheduler. */
bool scenario_create_csi_enb(const scenario *loaded, ltecsi_enb **enb, scenario_error *error);

/* Writes an error that points at `key` (dotted, or NULL) of a UE, or of the file if `ue` is NULL,
 * for what only the user of a scenario can judge. Returns false. */
bool scenario_refuse(const scenario *loaded, const scenario_ue *ue, const char *key,
                     scenario_error *error, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

#endif
