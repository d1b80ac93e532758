#include "sched/flows.h"

void flows_lay_out(flow_table *table, layout *parts, uint32_t slots, uint32_t pooled,
                   uint32_t state_bytes)
{
    table->capacity = slots + pooled;
    table->state_bytes = ceil_div(state_bytes, sizeof(uint64_t)) * (uint32_t)sizeof(uint64_t);
    table->first_free = NO_FLOW;
    LAYOUT_ARRAY(parts, table->flows, table->capacity);
    table->states = layout_next(parts, table->capacity, table->state_bytes);
    for (uint32_t id = table->capacity; table->flows && id > slots; id--) {
        table->flows[id - 1].next = table->first_free;
        table->first_free = id - 1;
    }
}

sched_flow *flows_open_own(flow_table *table, uint16_t slot)
{
    table->flows[slot] = (sched_flow){.next = NO_FLOW, .slot = slot, .in_use = true};
    return &table->flows[slot];
}

uint32_t flows_open_further(flow_table *table, uint16_t slot)
{
    const uint32_t id = table->first_free;
    table->first_free = table->flows[id].next;
    table->flows[id] = (sched_flow){.next = table->flows[slot].next, .slot = slot, .in_use = true};
    table->flows[slot].next = id;
    return id;
}

void flows_close(flow_table *table, uint32_t id)
{
    sched_flow *flow = &table->flows[id];
    flow->in_use = false;
    if (id == flow->slot) {
        return;
    }
    uint32_t *link = &table->flows[flow->slot].next;
    while (*link != id) {
        link = &table->flows[*link].next;
    }
    *link = flow->next;
    flow->next = table->first_free;
    table->first_free = id;
}
