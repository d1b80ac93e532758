/*
 * A flow is the bearers of one UE that are in one slice. Policies weigh flows, and fairness is
 * between them. Most UEs have just one, whose id is the UE's slot and which also has the
 * signalling. A bearer that names another slice than its UE's leads to a further flow, from a pool.
 */
#ifndef SCHED_FLOWS_H
#define SCHED_FLOWS_H

#include "sched/layout.h"

#define NO_FLOW UINT32_MAX

typedef struct sched_flow {
    double stored_average; /* see fairness.h */
    ltecsi_tti waiting_since;
    uint32_t next;    /* of the same UE, or in the pool */
    uint32_t started; /* scheduler.starts when its policy took it on */
    uint16_t slot;
    uint16_t bearers; /* bit b for bearer b */
    /* What it got when it last was empty, up to UINT16_MAX; 0 if it had long had no grant. */
    uint16_t first_bytes;
    uint8_t slice;
    bool in_use;
    bool newcomer; /* its slice has counted it as one, and it has been backlogged since */
} sched_flow;

typedef struct flow_table {
    sched_flow *flows;
    unsigned char *states; /* the policies' own */
    uint32_t state_bytes;
    uint32_t capacity;
    uint32_t first_free;
} flow_table;

void flows_lay_out(flow_table *table, layout *parts, uint32_t slots, uint32_t pooled,
                   uint32_t state_bytes);

/* These two give a flow with no bearers and no history. The pool must not be empty. */
sched_flow *flows_open_own(flow_table *table, uint16_t slot);
uint32_t flows_open_further(flow_table *table, uint16_t slot);

/* The UE's own flow is closed last. */
void flows_close(flow_table *table, uint32_t id);

/* The UE's flow in a slice, or NO_FLOW. */
static inline uint32_t flows_find(const flow_table *table, uint16_t slot, uint32_t slice)
{
    uint32_t id = slot;
    while (id != NO_FLOW && table->flows[id].slice != slice) {
        id = table->flows[id].next;
    }
    return id;
}

static inline sched_flow *flows_of_bearer(const flow_table *table, uint16_t slot, uint32_t bearer)
{
    sched_flow *flow = &table->flows[slot];
    while (!(flow->bearers >> bearer & 1)) {
        flow = &table->flows[flow->next];
    }
    return flow;
}

static inline void *flows_state(const flow_table *table, uint32_t id)
{
    return table->states + (size_t)id * table->state_bytes;
}

#define FOR_EACH_FLOW(id, table, slot)                                                             \
    for (uint32_t id = (slot); (id) != NO_FLOW; (id) = (table)->flows[id].next)

#endif
