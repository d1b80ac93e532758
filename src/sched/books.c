#include "sched/books.h"

#include "sched/harq.h"
#include "sched/roster.h"
#include "spec/dci.h"

#include <string.h>

enum {
    RETRY_PENALTY_MS = 8 /* for which the UE does not count as waiting: one HARQ round trip */
};

static uint32_t retry_bytes(const harq_block *block)
{
    return block->attempt > 1 && block->repeats >= MANY_REPEATS ? block->bytes : 0;
}

static void add_load(sched_ue *ue, ltecsi_tti tti, uint32_t bits)
{
    struct tti_load *load = load_in(ue, tti);
    load->bits = (load->tti == (uint32_t)tti ? load->bits : 0) + bits;
    load->tti = (uint32_t)tti;
}

/* The process holds the block's size already. */
static void fill_block(scheduler *sched, sched_carrier *carrier, harq_process *process,
                       uint32_t index, ltecsi_contents *contents)
{
    sched_ue *ue = carrier->ue;
    harq_block *block = &process->states[index];
    backlog_take(&ue->books.waiting, process->blocks[index].tbs_bits / 8,
                 sched->options.policy == LTECSI_POLICY_QOS, process->sent, contents);
    *block = (harq_block){.bytes = (uint16_t)contents->bytes, .ndi = !block->ndi};
    TALLY(sched, carrier->ue, new_blocks, 1);
    TALLY(sched, carrier->ue, granted_bytes, contents->bytes);
}

/* `fresh` and `resent` are masks of blocks. */
static void send_blocks(scheduler *sched, sched_carrier *carrier, harq_process *process,
                        uint32_t fresh, uint32_t resent, ltecsi_contents *payloads)
{
    sched_ue *ue = carrier->ue;
    uint32_t new_bytes = 0;
    uint32_t retried_bytes = 0;
    const uint32_t repeats = resent != 0 ? process->states[__builtin_ctz(resent)].repeats + 1U : 0;
    for (uint32_t blocks = fresh | resent; blocks != 0; blocks &= blocks - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(blocks);
        harq_block *block = &process->states[index];
        if (fresh >> index & 1) {
            fill_block(sched, carrier, process, index, &payloads[index]);
            new_bytes += block->bytes;
        } else {
            TALLY(sched, carrier->ue, retransmitted_blocks, 1);
        }
        block->phase = BLOCK_SENT;
        block->attempt++;
        block->repeats = (uint8_t)repeats;
        retried_bytes += retry_bytes(block);
        block->last =
            !sched->options.host_harq && block->attempt >= sched->options.max_transmissions;
        payloads[index].attempt = block->attempt;
        payloads[index].last = block->last;
        payloads[index].bytes = block->bytes;
        add_load(ue, process->sent, process->blocks[index].tbs_bits);
    }
    if (fresh != 0) {
        roster_charge(sched, ue->slot, 8 * (float)new_bytes);
        sched->roster.waiting_since[ue->slot] = process->sent;
        roster_note_backlog(sched, ue);
    }
    if (retried_bytes != 0) {
        roster_charge(sched, ue->slot, 8 * (float)retried_bytes);
        sched->roster.waiting_since[ue->slot] = process->sent + RETRY_PENALTY_MS;
    }
}

static void note_bytes(grant_receipt *receipt, const sched_ue *ue, const ltecsi_contents *payloads)
{
    receipt->statements = ue->books.waiting.statements;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        memcpy(receipt->bearer_bytes[index], payloads[index].bearer_bytes,
               sizeof receipt->bearer_bytes[index]);
    }
}

void books_enter(sched_round *round, const round_pick *pick, ltecsi_grant *grant)
{
    scheduler *sched = round->sched;
    sched_carrier *carrier = pick->carrier;
    harq_process *process = &carrier->processes[pick->process];
    const ltecsi_transmission *sent = &grant->transmission;
    if (harq_blocks_in(process, BLOCK_SENT) != 0) {
        harq_time_out(sched, carrier, pick->process);
    }
    const harq_process before = *process;
    uint32_t enabled = 0;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        if (sent->blocks[index].tbs_bits != 0) {
            process->blocks[index] = sent->blocks[index];
            enabled |= 1U << index;
        }
    }
    process->sent = round->tti;
    process->target_bler = sent->target_bler;
    process->rbgs = grant->rbgs;
    process->full_prbs = pick->full_prbs != 0 ? pick->full_prbs : sent->n_prbs;
    process->format = (uint8_t)sent->format;
    process->csi_process = sent->process;
    process->set = sent->set;
    process->layers = sent->layers;
    process->paired = sent->half_power;
    process->refusals = 0;
    harq_await(sched, carrier, pick->process);

    grant_receipt *receipt = &round->cell->receipts[process->entry];
    receipt->before = before;
    receipt->waiting_since = sched->roster.waiting_since[carrier->ue->slot];
    receipt->pdcch = grant->pdcch;
    receipt->qam256 = sent->qam256;
    send_blocks(sched, carrier, process, enabled & ~(uint32_t)pick->resent, pick->resent,
                grant->contents);
    note_bytes(receipt, carrier->ue, grant->contents);
    round->cell->undoable |= 1U << process->entry;
    round->cell->busy_at[carrier->ue->slot] = round->tti;
    TALLY(sched, carrier->ue, grants, 1);
    if (pick->resent == 0) {
        carrier->next_process = (uint8_t)((pick->process + 1) % carrier->timing.n_processes);
    }
}

/* The reverse of send_blocks(). */
static void unsend_blocks(scheduler *sched, sched_carrier *carrier, harq_process *process,
                          const grant_receipt *receipt)
{
    sched_ue *ue = carrier->ue;
    uint32_t new_bytes = 0;
    uint32_t retried_bytes = 0;
    for (uint32_t blocks = harq_blocks_in(process, BLOCK_SENT); blocks != 0; blocks &= blocks - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(blocks);
        if (process->states[index].attempt == 1) {
            backlog_give_back(&ue->books.waiting, receipt->bearer_bytes[index],
                              receipt->statements);
            new_bytes += process->states[index].bytes;
            TALLY(sched, carrier->ue, new_blocks, -1);
        } else {
            retried_bytes += retry_bytes(&process->states[index]);
            TALLY(sched, carrier->ue, retransmitted_blocks, -1);
        }
        struct tti_load *load = load_in(ue, process->sent);
        load->bits -= load->tti == (uint32_t)process->sent
                          ? min_u32(process->blocks[index].tbs_bits, load->bits)
                          : 0;
        process->states[index] = receipt->before.states[index];
    }
    TALLY(sched, carrier->ue, granted_bytes, -(int64_t)new_bytes);
    roster_charge(sched, ue->slot, -8 * (float)(new_bytes + retried_bytes));
    sched->roster.waiting_since[ue->slot] = receipt->waiting_since;
    roster_note_backlog(sched, ue);
    roster_enqueue(sched, ue);
}

static harq_process *find_undoable(const sched_cell *cell, const sched_carrier *carrier)
{
    const int32_t id = harq_find_sent(carrier, cell->last_run);
    return id != HARQ_NONE && cell->undoable >> carrier->processes[id].entry & 1
               ? &carrier->processes[id]
               : NULL;
}

/* A pair of UEs holds the same RBGs, so they cannot simply be struck off. */
static void recount_rbgs(sched_cell *cell)
{
    sent_subframe *subframe = sent_in(cell, cell->last_run);
    subframe->rbgs = 0;
    for (uint32_t left = subframe->waiting; left != 0; left &= left - 1) {
        const struct sent_entry *entry = &subframe->entries[__builtin_ctz(left)];
        subframe->rbgs |= cell->carrier[entry->slot]->processes[entry->process].rbgs;
    }
}

ltecsi_status books_refuse(scheduler *sched, sched_carrier *carrier)
{
    sched_cell *cell = cell_of(sched, carrier);
    harq_process *process = find_undoable(cell, carrier);
    if (!process) {
        return LTECSI_ERR_STATE;
    }
    const grant_receipt *receipt = &cell->receipts[process->entry];
    unsend_blocks(sched, carrier, process, receipt);
    harq_stop_waiting(sched, carrier, process);
    *process = receipt->before;
    recount_rbgs(cell);
    if (!sched->options.host_pdcch) {
        cce_mask_clear(&cell->used_cces, receipt->pdcch);
    }
    if (harq_blocks_in(process, BLOCK_FAILED) != 0) {
        queue_push_front(&cell->retransmitting, carrier->ue->slot);
    }
    TALLY(sched, carrier->ue, grants, -1);
    TALLY(sched, carrier->ue, refused, 1);
    return LTECSI_OK;
}

static uint32_t count_sent_res(const scheduler *sched, const sched_carrier *carrier,
                               const harq_process *process, uint32_t cfi)
{
    link_plan plan;
    plan_make(&plan, &carrier->link, &sched->link, process->sent, process->format == LTECSI_DCI_1A);
    const re_counts counts = plan_count_res(&plan, cfi);
    return re_in_rbgs(&counts, process->rbgs);
}

ltecsi_status books_amend(scheduler *sched, sched_carrier *carrier, const ltecsi_amendment *sent)
{
    sched_cell *cell = cell_of(sched, carrier);
    harq_process *process = find_undoable(cell, carrier);
    const uint32_t enabled =
        (uint32_t)(sent->blocks[0].tbs_bits != 0) | (uint32_t)(sent->blocks[1].tbs_bits != 0) << 1;
    if (!process || enabled == 0) {
        return books_refuse(sched, carrier);
    }
    grant_receipt *receipt = &cell->receipts[process->entry];
    if (harq_blocks_in(process, BLOCK_SENT) == 1) {
        process->blocks[1] = process->blocks[0];
    }
    unsend_blocks(sched, carrier, process, receipt);
    process->rbgs = sent->rbgs != 0 ? sent->rbgs : process->rbgs;
    recount_rbgs(cell);

    const uint32_t n_res =
        count_sent_res(sched, carrier, process, sent->cfi != 0 ? sent->cfi : cell->cfi);
    process->layers = 0;
    for (uint32_t blocks = enabled; blocks != 0; blocks &= blocks - 1) {
        const int index = __builtin_ctz(blocks);
        ltecsi_block *block = &process->blocks[index];
        block->tbs_bits = sent->blocks[index].tbs_bits;
        block->mcs = sent->blocks[index].mcs;
        sizing_restate(block, receipt->qam256, n_res);
        process->layers = (uint8_t)(process->layers + block->layers);
    }
    ltecsi_contents payloads[LTECSI_MAX_CODEWORDS] = {0};
    send_blocks(sched, carrier, process, enabled, 0, payloads);
    note_bytes(receipt, carrier->ue, payloads);
    return LTECSI_OK;
}
