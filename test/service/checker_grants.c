/* Follows grants, refusals and HARQ results, and has each run judged. */
#include "service/checker_state.h"

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static void take_block(const service_run *run, service_ue *ue, const ltecsi_contents *contents,
                       service_standing *standing)
{
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        service_bearer *queue = &ue->bearers[bearer];
        const uint32_t bytes = contents->bearer_bytes[bearer];
        queue->touched = bytes != 0 ? run->subframe->tti : queue->touched;
        if (queue->bytes != LTECSI_FULL_BUFFER) {
            service_set_bytes(ue, bearer, queue->bytes > bytes ? queue->bytes - bytes : 0);
            standing->bearer_bytes[bearer] += bytes;
        }
    }
    ue->waited = 0;
}

static void occupy_process(const service_run *run, service_process *process,
                           const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    const bool resent = grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1;
    if (!resent) {
        *process = (service_process){.used = true, .format = sent->format, .layers = sent->layers};
    } else if (grant->contents[0].attempt == 1 || grant->contents[1].attempt == 1) {
        process->layers = larger(process->layers, sent->layers);
    }
    process->resent = resent;
    process->awaits_feedback = true;
    process->sent = sent->tti;
    process->tpc = grant->dci.tpc;
    process->feedback_tti = grant->feedback_tti;
    process->n_res = larger(process->n_res, sent->n_res);
    process->n_prbs = larger(process->n_prbs, sent->n_prbs);
    process->in_last_grant = 0;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const ltecsi_contents *contents = &grant->contents[b];
        if (contents->attempt != 0) {
            process->in_last_grant |= 1U << b;
            process->open = (process->open & ~(1U << b)) | !contents->last << b;
            process->nacked &= ~((contents->attempt == 1) << b);
        }
    }
    ltecsi_sched_counters counters = {0};
    (void)ltecsi_sched_get_counters(run->check->enb, sent->rnti, &counters);
    /* A count that a block may already be part of must never match. */
    const bool whole = (process->open & ~process->in_last_grant) == 0;
    process->dropped_blocks = whole ? counters.dropped_blocks : UINT64_MAX;
}

static void count_grant(const service_run *run, const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    service_ue *ue = run->check->by_rnti[sent->rnti];
    service_carrier *carrier = service_carrier_on(ue, run->subframe->cell);
    if (!carrier || run->cell->n_grants == SERVICE_MAX_STANDING) {
        return;
    }
    service_standing *standing = &run->cell->grants[run->cell->n_grants++];
    const uint8_t id = grant->dci.harq_process % SERVICE_PROCESSES;
    *standing = (service_standing){.rnti = sent->rnti,
                                   .rbgs = grant->rbgs,
                                   .bits = sent->blocks[0].tbs_bits + sent->blocks[1].tbs_bits,
                                   .process = id,
                                   .process_before = carrier->processes[id]};
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (grant->contents[b].attempt == 1) {
            service_watch_block(run, ue, sent->blocks[b].tbs_bits, &grant->contents[b]);
            take_block(run, ue, &grant->contents[b], standing);
        }
    }
    if (!run->check->options.host_harq) {
        occupy_process(run, &carrier->processes[id], grant);
    }
    if (sent->tti >= ue->load_tti) {
        ue->load_bits = standing->bits + (sent->tti == ue->load_tti ? ue->load_bits : 0);
        ue->load_tti = sent->tti;
    }
    carrier->offered = sent->tti;
    service_learn_level(run, carrier, grant);
}

/* Returns whether max_grants leaves room for another grant. */
static bool watch_grant_count(const service_run *run)
{
    const uint32_t asked = run->subframe->max_grants;
    const uint32_t limit = asked ? asked : run->check->options.max_grants;
    uint32_t standing = 0;
    for (uint32_t i = 0; i < run->cell->n_grants; i++) {
        standing += !run->cell->grants[i].refused;
    }
    if (standing > limit && run->schedule->n_grants > 0) {
        service_report(run, SERVICE_GRANT_COUNT, "%u grants stand, where the host allows %u",
                       standing, limit);
    }
    return standing < limit;
}

uint32_t service_schedule(service_checker *check, const ltecsi_subframe *subframe,
                          const ltecsi_schedule *schedule)
{
    const service_run run = {check, &check->cells[subframe->cell], subframe, schedule};
    const uint64_t before = check->findings.faults;
    const bool late = subframe->tti < check->now;
    const bool again = subframe->tti == run.cell->tti;
    check->now = late ? check->now : subframe->tti;
    run.cell->tti = subframe->tti;
    run.cell->n_grants = again ? run.cell->n_grants : 0;
    for (uint32_t i = 0; i < schedule->n_grants; i++) {
        count_grant(&run, &schedule->grants[i]);
    }
    const bool may_grant_more = watch_grant_count(&run);
    if (!late && !subframe->blank && schedule->cfi != 0) {
        check->findings.runs++;
        service_watch_idle_rbgs(&run, may_grant_more);
        if (!again) {
            service_watch_waits(&run);
        }
    }
    return (uint32_t)(check->findings.faults - before);
}

void service_refuse(service_checker *check, uint16_t rnti, uint32_t cell)
{
    service_ue *ue = check->by_rnti[rnti];
    service_carrier *carrier = service_carrier_on(ue, cell);
    for (uint32_t i = 0; carrier && i < check->cells[cell].n_grants; i++) {
        service_standing *grant = &check->cells[cell].grants[i];
        if (grant->rnti != rnti || grant->refused) {
            continue;
        }
        grant->refused = true;
        carrier->processes[grant->process] = grant->process_before;
        ue->load_bits -= ue->load_tti == check->cells[cell].tti ? grant->bits : 0;
        for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
            service_set_bytes(ue, bearer, ue->bearers[bearer].bytes + grant->bearer_bytes[bearer]);
        }
    }
}

void service_feedback(service_checker *check, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                      const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    service_carrier *carrier = service_carrier_on(check->by_rnti[rnti], cell);
    if (!carrier) {
        return;
    }
    /* A DTX may raise the aggregation level. The result of a disabled block counts too, which only
     * makes the checker more lenient. */
    if (results[0] == LTECSI_HARQ_DTX || results[1] == LTECSI_HARQ_DTX) {
        carrier->level.aggregation = 0;
    }
    for (uint32_t id = 0; id < SERVICE_PROCESSES; id++) {
        service_process *process = &carrier->processes[id];
        if (!process->awaits_feedback || process->sent != sent) {
            continue;
        }
        process->awaits_feedback = false;
        /* So may a retransmission that fails, where a missed DCI is answered with a NACK. */
        if (process->resent && (results[0] != LTECSI_HARQ_ACK || results[1] != LTECSI_HARQ_ACK)) {
            carrier->level.aggregation = 0;
        }
        for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
            const uint32_t block = process->in_last_grant & 1U << b;
            process->open &= results[b] == LTECSI_HARQ_ACK ? ~block : ~0U;
            process->nacked |= results[b] == LTECSI_HARQ_NACK ? block : 0;
        }
    }
}
