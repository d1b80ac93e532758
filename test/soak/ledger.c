/* Follows every byte from its buffer to its end, and holds the library's counters against that. */
#include "soak/soak.h"

void soak_set_buffer(soak_world *world, soak_ue *ue, uint32_t bearer, uint32_t bytes)
{
    const ltecsi_tti oldest = soak_one_in(world, 2) ? LTECSI_NEVER : world->tti;
    if (SOAK_CALL(world, ltecsi_sched_set_buffer(world->enb, ue->rnti, bearer, bytes, oldest))) {
        ue->ledger.waiting[bearer] = bytes;
        service_set_buffer(world->service, ue->rnti, bearer, bytes);
    }
}

uint64_t soak_waiting_bytes(const soak_ue *ue)
{
    uint64_t bytes = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        bytes += ue->ledger.waiting[bearer];
    }
    return bytes;
}

static void take_from_buffers(soak_world *world, soak_ue *ue, const ltecsi_contents *contents)
{
    soak_ledger *ledger = &ue->ledger;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t bytes = contents->bearer_bytes[bearer];
        const uint32_t waiting = ledger->waiting[bearer];
        if (bytes > waiting) {
            soak_report(world, SOAK_BYTES_DOUBLED, "RNTI %u gets %u bytes of the %u on bearer %u",
                        ue->rnti, bytes, waiting, bearer);
        } else if (bearer == 0 && bytes > 0 && bytes < waiting) {
            soak_report(world, SOAK_BYTES_LOST, "RNTI %u gets %u of a CCCH message of %u bytes",
                        ue->rnti, bytes, waiting);
        }
        if (waiting != LTECSI_FULL_BUFFER) {
            ledger->waiting[bearer] -= bytes < waiting ? bytes : waiting;
        }
    }
    ledger->granted += contents->bytes;
}

static void give_up(soak_ledger *ledger, struct soak_block *block)
{
    if (block->held) {
        *(block->last ? &ledger->exhausted : &ledger->abandoned) += block->bytes;
        block->held = false;
    }
}

void soak_book_grant(soak_world *world, soak_ue *ue, const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    soak_process *process =
        &ue->ledger.processes[sent->cell][grant->dci.harq_process % SOAK_PROCESSES];
    world->result->seen[SEEN_SMALL_RESENT_WHOLE] +=
        process->small && !world->options.small_grants && grant->contents[0].attempt > 1;
    process->small = soak_kind_of(world, grant) != SOAK_WHOLE_RBGS;
    process->sent = sent->tti;
    process->deadline = grant->feedback_tti + world->options.feedback_timeout;
    process->awaits_feedback = true;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const ltecsi_contents *contents = &grant->contents[b];
        struct soak_block *block = &process->blocks[b];
        block->in_last_grant = contents->attempt > 0;
        if (contents->attempt == 1) {
            take_from_buffers(world, ue, contents);
            give_up(&ue->ledger, block);
            block->bytes = contents->bytes;
            block->held = !world->options.host_harq;
        } else if (contents->attempt > 1 && !block->held) {
            soak_report(world, SOAK_BYTES_DOUBLED, "RNTI %u gets a block again that it has had",
                        ue->rnti);
        }
        block->last = block->in_last_grant ? contents->last : block->last;
    }
}

static soak_process *process_sent_in(soak_ledger *ledger, const soak_event *event)
{
    for (uint32_t i = 0; i < SOAK_PROCESSES; i++) {
        soak_process *process = &ledger->processes[event->cell][i];
        if (process->awaits_feedback && process->sent == event->sent) {
            return process;
        }
    }
    return NULL;
}

bool soak_awaits_result(soak_ue *ue, const soak_event *event)
{
    return process_sent_in(&ue->ledger, event) != NULL;
}

void soak_book_feedback(soak_world *world, soak_ue *ue, const soak_event *event,
                        ltecsi_status status)
{
    soak_ledger *ledger = &ue->ledger;
    soak_process *process = process_sent_in(ledger, event);
    if (world->options.host_harq) {
        return;
    }
    const bool is_due =
        process && world->tti <= process->deadline && process->sent > ledger->flushed;
    if (status == LTECSI_OK ? !process : is_due) {
        soak_report(world, SOAK_FEEDBACK, "RNTI %u, cell %u: the result for TTI %lld is %s",
                    ue->rnti, event->cell, (long long)event->sent, ltecsi_status_name(status));
    }
    if (status != LTECSI_OK || !process) {
        return;
    }
    process->awaits_feedback = false;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        struct soak_block *block = &process->blocks[b];
        if (block->in_last_grant && block->held && event->results[b] == LTECSI_HARQ_ACK) {
            ledger->delivered += block->bytes;
            block->held = false;
        }
    }
}

static void compare(soak_world *world, const soak_ue *ue, const char *name, uint64_t counted,
                    uint64_t booked)
{
    if (counted != booked) {
        soak_report(world, counted > booked ? SOAK_BYTES_DOUBLED : SOAK_BYTES_LOST,
                    "RNTI %u has %llu %s bytes, but %llu by the ledger", ue->rnti,
                    (unsigned long long)counted, name, (unsigned long long)booked);
    }
}

static ltecsi_sched_counters counters_of(const soak_world *world, const soak_ue *ue)
{
    ltecsi_sched_counters counters = {0};
    /* If it fails, the zeros are a finding. */
    (void)ltecsi_sched_get_counters(world->enb, ue->rnti, &counters);
    return counters;
}

/* An amendment does not say which bearers filled it. So the ledger takes the library's total if it
 * fits the block and has left the buffers, and then states the buffers anew, as an RLC would. */
uint32_t soak_book_amendment(soak_world *world, soak_ue *ue, uint32_t tbs_bits)
{
    soak_ledger *ledger = &ue->ledger;
    const ltecsi_sched_counters counters = counters_of(world, ue);
    const uint64_t waiting = soak_waiting_bytes(ue);
    uint64_t bytes = counters.granted_bytes - ledger->granted;
    compare(world, ue, "amended", bytes, bytes < tbs_bits / 8 ? bytes : tbs_bits / 8);
    if (waiting < LTECSI_FULL_BUFFER) {
        compare(world, ue, "waiting", counters.waiting_bytes, waiting - bytes);
    }
    ledger->granted += bytes;
    const uint32_t held = (uint32_t)bytes;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t before = ledger->waiting[bearer];
        const uint32_t taken = before == LTECSI_FULL_BUFFER ? 0 : (bytes < before ? bytes : before);
        soak_set_buffer(world, ue, bearer, before - taken);
        bytes -= taken;
    }
    return held;
}

void soak_audit(soak_world *world, const soak_ue *ue)
{
    const soak_ledger *ledger = &ue->ledger;
    const ltecsi_sched_counters counters = counters_of(world, ue);
    const uint64_t waiting = soak_waiting_bytes(ue);
    compare(world, ue, "waiting", counters.waiting_bytes,
            waiting < LTECSI_FULL_BUFFER ? waiting : LTECSI_FULL_BUFFER);
    compare(world, ue, "granted", counters.granted_bytes, ledger->granted);
    if (world->options.host_harq) {
        return;
    }
    compare(world, ue, "delivered", counters.delivered_bytes, ledger->delivered);
    /* The ledger learns of a drop only when the process is used again. */
    const uint64_t fewest = ledger->exhausted + ledger->abandoned;
    const uint64_t most = ledger->granted - ledger->delivered;
    const uint64_t dropped = counters.dropped_bytes;
    compare(world, ue, "dropped", dropped,
            dropped < fewest ? fewest : (dropped > most ? most : dropped));
}

bool soak_is_drained(const soak_world *world, const soak_ue *ue)
{
    const soak_ledger *ledger = &ue->ledger;
    return soak_waiting_bytes(ue) == 0 &&
           (world->options.host_harq ||
            ledger->granted == ledger->delivered + counters_of(world, ue).dropped_bytes);
}

void soak_close_ledger(soak_world *world, soak_ue *ue)
{
    soak_ledger *ledger = &ue->ledger;
    if (world->options.host_harq) {
        return;
    }
    for (uint32_t cell = 0; cell < world->n_cells; cell++) {
        for (uint32_t i = 0; i < SOAK_PROCESSES; i++) {
            give_up(ledger, &ledger->processes[cell][i].blocks[0]);
            give_up(ledger, &ledger->processes[cell][i].blocks[1]);
        }
    }
    world->result->granted_bytes += ledger->granted;
    world->result->delivered_bytes += ledger->delivered;
    world->result->exhausted_bytes += ledger->exhausted;
    world->result->abandoned_bytes += ledger->abandoned;
}
