#include "sched/charging.h"

#include "sched/eligibility.h"

enum {
    RETRY_PENALTY_MS = 8 /* for which the UE does not count as waiting: one HARQ round trip */
};

static grant_bytes count_bytes(const harq_process *process)
{
    grant_bytes bytes = {0};
    for (uint32_t left = harq_blocks_in(process, BLOCK_SENT); left != 0; left &= left - 1) {
        const harq_block *block = &process->states[__builtin_ctz(left)];
        *(block->attempt == 1 ? &bytes.fresh : &bytes.resent) += block->bytes;
        bytes.retried += block->attempt > 1 && block->resent_twice ? block->bytes / 2U + 1 : 0U;
    }
    return bytes;
}

/* A flow may have new bytes in a grant without any of its PRBs, in what would have been padding. */
static grant_bytes bytes_of_flow(const sched_flow *flow, const harq_process *process,
                                 const grant_receipt *receipt, grant_bytes all)
{
    if (flow->bearers != ALL_BEARERS) {
        all.fresh = 0;
        for (uint32_t left = flow->bearers; left != 0; left &= left - 1) {
            const int bearer = __builtin_ctz(left);
            all.fresh +=
                (uint32_t)receipt->bearer_bytes[0][bearer] + receipt->bearer_bytes[1][bearer];
        }
    }
    return flow->slice == process->slice ? all : (grant_bytes){.fresh = all.fresh};
}

static bool has_prbs(const grant_receipt *receipt, uint32_t slice)
{
    return (receipt->split.slices >> slice & 1) != 0;
}

/* A slice or a flow that has started since a grant knows nothing of it. */
static bool started_since(const scheduler *sched, const grant_receipt *receipt, uint32_t started)
{
    return started - receipt->starts - 1 < sched->starts - receipt->starts;
}

/* `sign` is 1 for a grant, and -1 for taking it back. */
static void charge_flow(scheduler *sched, const sched_carrier *carrier, uint32_t id,
                        const grant_receipt *receipt, grant_bytes bytes, int32_t sign)
{
    sched_flow *flow = &sched->flows.flows[id];
    sched_slice *slice = &sched->slices[flow->slice];
    flow->stored_average =
        fairness_charge(&slice->clock, flow->stored_average,
                        (float)(8 * sign) * (float)(bytes.fresh + bytes.retried));
    void (*notify)(void *, void *, const ltecsi_policy_notice *) =
        sign > 0 ? slice->policy.ops.granted : slice->policy.ops.taken_back;
    if (notify && (has_prbs(receipt, flow->slice) || bytes.fresh != 0) &&
        !started_since(sched, receipt, flow->started)) {
        const ltecsi_policy_notice notice = {
            .tti = cell_of(sched, carrier)->last_run,
            .rnti = carrier->link->rnti,
            .cell = carrier->cell,
            .slice = flow->slice,
            .n_prbs = has_prbs(receipt, flow->slice) ? receipt->split.prbs[flow->slice] : 0U,
            .new_bytes = bytes.fresh,
            .resent_bytes = bytes.resent,
        };
        notify(slice->policy.context, flows_state(&sched->flows, id), &notice);
    }
}

/* Returns the grant's PRBs. */
static uint32_t charge_slices(scheduler *sched, sched_cell *cell, const grant_receipt *receipt,
                              int32_t sign)
{
    uint32_t total = 0;
    for (uint32_t left = receipt->split.slices; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        if (sign < 0 && started_since(sched, receipt, sched->slices[slice].started)) {
            continue;
        }
        const int32_t prbs = receipt->shares_rbgs ? 0 : sign * receipt->split.prbs[slice];
        shares_use(&cell->shares, slice, prbs);
        SHARED_ADD(sched->slices[slice].counters.granted_prbs, (uint64_t)(int64_t)prbs);
        SHARED_ADD(sched->slices[slice].counters.grants, (uint64_t)(int64_t)sign);
        total += receipt->split.prbs[slice];
    }
    return total;
}

/* A UE that does not answer waits for as long as an equal share takes to pay for these PRBs. */
static void ration(const sched_cell *cell, sched_carrier *carrier, ltecsi_tti tti, uint32_t prbs)
{
    const uint32_t sharers = max_u32(candidates_count(&cell->candidates), 1);
    carrier->rationed_until = tti + ceil_div(prbs * sharers, cell->config->n_prbs);
}

void charging_charge(scheduler *sched, sched_carrier *carrier, const harq_process *process,
                     grant_receipt *receipt)
{
    sched_cell *cell = cell_of(sched, carrier);
    ue_traffic *traffic = &carrier->ue->traffic;
    const grant_bytes all = count_bytes(process);
    const uint32_t prbs = charge_slices(sched, cell, receipt, 1);
    receipt->starts = sched->starts;
    receipt->flow_slices = 0;
    receipt->signalling_since = traffic->signalling_since;
    receipt->rationed_until = carrier->rationed_until;
    if (carrier->failures >= RATIONING_FAILURES && !receipt->left_over) {
        ration(cell, carrier, process->sent, prbs);
    }
    if (all.fresh != 0) {
        traffic->signalling_since = process->sent;
    }
    FOR_EACH_FLOW (id, &sched->flows, carrier->ue->slot) {
        sched_flow *flow = &sched->flows.flows[id];
        const grant_bytes own = bytes_of_flow(flow, process, receipt, all);
        if (has_prbs(receipt, flow->slice)) {
            receipt->waiting_since[flow->slice] = flow->waiting_since;
            flow->waiting_since =
                own.fresh != 0 && !receipt->for_signalling ? process->sent : flow->waiting_since;
            flow->waiting_since =
                own.retried != 0 ? process->sent + RETRY_PENALTY_MS : flow->waiting_since;
        }
        receipt->flow_slices |= 1U << flow->slice;
        receipt->bytes[flow->slice] = own;
        SHARED_ADD(sched->slices[flow->slice].counters.granted_bytes, own.fresh);
        charge_flow(sched, carrier, id, receipt, own, 1);
    }
}

void charging_refund(scheduler *sched, sched_carrier *carrier, const grant_receipt *receipt)
{
    charge_slices(sched, cell_of(sched, carrier), receipt, -1);
    carrier->ue->traffic.signalling_since = receipt->signalling_since;
    carrier->rationed_until = receipt->rationed_until;
    for (uint32_t left = receipt->flow_slices; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        if (started_since(sched, receipt, sched->slices[slice].started)) {
            continue;
        }
        SHARED_ADD(sched->slices[slice].counters.granted_bytes,
                   -(uint64_t)receipt->bytes[slice].fresh);
        const uint32_t id = flows_find(&sched->flows, carrier->ue->slot, slice);
        if (id == NO_FLOW) {
            continue;
        }
        if (has_prbs(receipt, slice)) {
            sched->flows.flows[id].waiting_since = receipt->waiting_since[slice];
        }
        charge_flow(sched, carrier, id, receipt, receipt->bytes[slice], -1);
    }
}
