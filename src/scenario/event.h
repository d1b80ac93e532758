/* What happened to one UE in one subframe, and how to do the same to an eNB. */
#ifndef SCENARIO_EVENT_H
#define SCENARIO_EVENT_H

#include "scenario/node.h"
#include "scenario/scenario.h"

/* The range of an option. The last TTI is exact in the numbers of any JSON reader. */
#define ANY_TTI .min = 0, .max = 1e15, .allowed = "an integer from 0 to 10^15"

struct scenario_event {
    ltecsi_indication indication; /* its time and RNTI, and perhaps an uplink and a payload */
    bool on_pucch, on_pusch, missed;
    bool has_uplink;
    bool confirm, cancel;
    uint32_t activate, deactivate; /* bit i for SCellIndex i */
    bool activates_resources;
    ltecsi_csi_source resources_of;
    uint32_t resources;
    uint32_t drx; /* bit k for each ltecsi_drx_event_kind k that `drx` lists */
    uint8_t drx_harq_process, drx_serving_cell;
    uint8_t drx_cell;               /* that serving cell's index into the cells */
    const node *changes;            /* what `reconfigure` gives, or NULL */
    const ltecsi_ue_config *config; /* the whole configuration that results */
    const node *expect;             /* a list of records, or NULL */
    node source;
    uint32_t position; /* in the file's list */
};

/* Whether the PHY passed on a payload, or said that it found none. */
static inline bool event_has_report(const scenario_event *event)
{
    return event->on_pucch || event->on_pusch || event->missed;
}

/* The `parse` of one item of `events`. */
bool event_parse(option_reader *reader, const option *self, const node *value, void *field);

/* Checks the events against the UEs, and works out the configurations that they lead to. */
bool events_resolve(option_reader *reader, scenario *loaded);

/* Applies the reconfiguration, its confirmation, the changes to SCells and resources, and the
 * DRX events, in this order. */
bool event_configure(const scenario *loaded, const scenario_event *event, ltecsi_enb *enb,
                     scenario_error *error);

/* Passes on the payload or its absence. `decoded` may be NULL, and is empty unless reports were
 * accepted. */
ltecsi_status event_receive(const scenario_event *event, ltecsi_enb *enb, ltecsi_reports *decoded);

#endif
