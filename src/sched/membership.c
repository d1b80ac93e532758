#include "sched/membership.h"

#include <string.h>

static uint16_t rnti_of(const scheduler *sched, uint32_t id)
{
    return sched_ue_rnti(sched->ues[sched->flows.flows[id].slot]);
}

static void start_policy(scheduler *sched, uint32_t id)
{
    sched->flows.flows[id].started = ++sched->starts;
    const slice_policy *policy = &sched->slices[sched->flows.flows[id].slice].policy;
    void *state = memset(flows_state(&sched->flows, id), 0, policy->ops.ue_state_bytes);
    if (policy->ops.start_ue) {
        policy->ops.start_ue(policy->context, state, rnti_of(sched, id));
    }
}

static void stop_policy(scheduler *sched, uint32_t id)
{
    const slice_policy *policy = &sched->slices[sched->flows.flows[id].slice].policy;
    if (policy->ops.stop_ue) {
        policy->ops.stop_ue(policy->context, flows_state(&sched->flows, id), rnti_of(sched, id));
    }
}

static void join(scheduler *sched, uint32_t id, uint32_t slice, float average_bits)
{
    sched_flow *flow = &sched->flows.flows[id];
    flow->slice = (uint8_t)slice;
    flow->stored_average = fairness_stored(&sched->slices[slice].clock, average_bits);
    flow->waiting_since = sched->now;
    sched->slices[slice].n_flows++;
    start_policy(sched, id);
}

static void leave(scheduler *sched, uint32_t id)
{
    stop_policy(sched, id);
    sched->slices[sched->flows.flows[id].slice].n_flows--;
}

/* Closes the UE's further flows, but for those in a slice of the mask. */
static void close_further_flows(scheduler *sched, uint16_t slot, uint32_t kept_slices)
{
    for (uint32_t id = sched->flows.flows[slot].next; id != NO_FLOW;) {
        const uint32_t next = sched->flows.flows[id].next;
        if (!(kept_slices >> sched->flows.flows[id].slice & 1)) {
            leave(sched, id);
            flows_close(&sched->flows, id);
        }
        id = next;
    }
}

void membership_add(scheduler *sched, const sched_ue *ue)
{
    flows_open_own(&sched->flows, ue->slot)->bearers = ALL_BEARERS;
    join(sched, ue->slot, 0, IDLE_AVERAGE_BITS);
}

void membership_remove(scheduler *sched, const sched_ue *ue)
{
    for (uint32_t index = LTECSI_FIRST_DATA_BEARER; index < LTECSI_MAX_BEARERS; index++) {
        sched->sliced_bearers -= ue->traffic.waiting.bearers[index].slice != 0;
    }
    close_further_flows(sched, ue->slot, 0);
    leave(sched, ue->slot);
    flows_close(&sched->flows, ue->slot);
}

void membership_regroup(scheduler *sched, const sched_ue *ue, uint32_t ue_slice)
{
    uint16_t bearers_in[SLICE_IDS] = {0};
    uint32_t further = 0;
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        const uint32_t named = ue->traffic.waiting.bearers[index].slice;
        bearers_in[named != 0 ? named : ue_slice] |= (uint16_t)(1U << index);
        further |= named != 0 && named != ue_slice ? 1U << named : 0;
    }
    close_further_flows(sched, ue->slot, further);
    sched_flow *own = &sched->flows.flows[ue->slot];
    if (own->slice != ue_slice) {
        const float average =
            fairness_average(&sched->slices[own->slice].clock, own->stored_average);
        leave(sched, ue->slot);
        join(sched, ue->slot, ue_slice, max_f(average, IDLE_AVERAGE_BITS));
    }
    own->bearers = bearers_in[ue_slice];
    for (; further != 0; further &= further - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(further);
        uint32_t id = flows_find(&sched->flows, ue->slot, slice);
        if (id == NO_FLOW) {
            id = flows_open_further(&sched->flows, ue->slot);
            join(sched, id, slice, IDLE_AVERAGE_BITS);
        }
        sched->flows.flows[id].bearers = bearers_in[slice];
    }
}

static void for_each_flow_in(scheduler *sched, uint32_t slice, void (*visit)(scheduler *, uint32_t))
{
    for (uint32_t id = 0; sched->slices[slice].n_flows != 0 && id < sched->flows.capacity; id++) {
        if (sched->flows.flows[id].in_use && sched->flows.flows[id].slice == slice) {
            visit(sched, id);
        }
    }
}

/* A host may build each table in the same place, so its address says nothing. */
static bool same_table(const ltecsi_policy_ops *first, const ltecsi_policy_ops *second)
{
    return first->ue_state_bytes == second->ue_state_bytes && first->weigh == second->weigh &&
           first->start_ue == second->start_ue && first->stop_ue == second->stop_ue &&
           first->granted == second->granted && first->taken_back == second->taken_back &&
           first->result == second->result;
}

void membership_set_policy(scheduler *sched, uint32_t slice, ltecsi_policy policy,
                           const ltecsi_policy_ops *ops, void *context)
{
    const slice_policy chosen = {ops ? *ops : *policies_find(policy),
                                 ops ? context : &sched->builtin};
    slice_policy *current = &sched->slices[slice].policy;
    const bool changes =
        !same_table(&chosen.ops, &current->ops) || chosen.context != current->context;
    if (changes) {
        for_each_flow_in(sched, slice, stop_policy);
    }
    *current = chosen;
    if (changes) {
        for_each_flow_in(sched, slice, start_policy);
    }
}
