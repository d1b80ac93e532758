#include "sched/accounting.h"

#include "csi/drx.h"
#include "sched/charging.h"
#include "sched/feedback.h"
#include "sched/indicators.h"
#include "sched/multiplex.h"
#include "spec/re_allocation.h"

#include <string.h>

static uint32_t count_prbs(const grant_split *split)
{
    uint32_t total = 0;
    for (uint32_t left = split->slices; left != 0; left &= left - 1) {
        total += split->prbs[__builtin_ctz(left)];
    }
    return total;
}

/* Each of the UE's slices gets the part of the block that it has of the PRBs. What one cannot fill
 * goes to the others that have paid for PRBs, and then to any, since it would only be padding. */
static void fill_from_slices(const scheduler *sched, sched_ue *ue, const grant_split *split,
                             uint32_t room, ltecsi_tti tti, ltecsi_contents *contents)
{
    backlog *waiting = &ue->traffic.waiting;
    const bool keeps_qos = sched->slices[__builtin_ctz(split->slices)].policy.ops.keeps_qos;
    if (sched->flows.flows[ue->slot].next != NO_FLOW) {
        room -= multiplex_fill(waiting, SIGNALLING_BEARERS, room, false, tti, contents);
        const uint32_t shared = room;
        uint32_t paying = 0;
        FOR_EACH_FLOW (id, &sched->flows, ue->slot) {
            const sched_flow *flow = &sched->flows.flows[id];
            if (split->slices >> flow->slice & 1) {
                paying |= flow->bearers;
                room -=
                    multiplex_fill(waiting, flow->bearers & DATA_BEARERS,
                                   shared * split->prbs[flow->slice] / count_prbs(split),
                                   sched->slices[flow->slice].policy.ops.keeps_qos, tti, contents);
            }
        }
        room -= multiplex_fill(waiting, paying, room, keeps_qos, tti, contents);
    }
    multiplex_fill(waiting, ALL_BEARERS, room, keeps_qos, tti, contents);
}

/* The process holds the block's size already. */
static void fill_block(scheduler *sched, sched_carrier *carrier, harq_process *process,
                       uint32_t index, const grant_split *split, ltecsi_contents *contents)
{
    harq_block *block = &process->states[index];
    fill_from_slices(sched, carrier->ue, split, process->blocks[index].tbs_bits / 8, process->sent,
                     contents);
    *block = (harq_block){.bytes = (uint16_t)contents->bytes, .ndi = !block->ndi};
    TALLY(sched, carrier->ue, new_blocks, 1);
    TALLY(sched, carrier->ue, granted_bytes, contents->bytes);
}

static uint32_t drx_process(const scheduler *sched, uint32_t id)
{
    return sched->options.host_harq ? DRX_UNKNOWN_PROCESS : id;
}

/* `fresh` and `resent` are masks of blocks. */
static void send_blocks(scheduler *sched, sched_carrier *carrier, uint32_t id, uint32_t fresh,
                        uint32_t resent, ltecsi_contents *payloads)
{
    sched_ue *ue = carrier->ue;
    harq_process *process = &carrier->harq.processes[id];
    grant_receipt *receipt = &cell_of(sched, carrier)->receipts.of[process->entry];
    const bool twice = resent != 0 && process->states[__builtin_ctz(resent)].resent;
    for (uint32_t blocks = fresh | resent; blocks != 0; blocks &= blocks - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(blocks);
        harq_block *block = &process->states[index];
        if (fresh >> index & 1) {
            fill_block(sched, carrier, process, index, &receipt->split, &payloads[index]);
        } else {
            TALLY(sched, ue, retransmitted_blocks, 1);
        }
        block->phase = BLOCK_SENT;
        block->attempt++;
        block->resent = resent != 0;
        block->resent_twice = twice;
        block->last =
            !sched->options.host_harq && block->attempt >= sched->options.max_transmissions;
        payloads[index].attempt = block->attempt;
        payloads[index].last = block->last;
        payloads[index].bytes = block->bytes;
        sched_ue_add_load(ue, process->sent, (int32_t)process->blocks[index].tbs_bits);
    }
    harq_note_phases(&carrier->harq, id);
    receipt->statements = ue->traffic.waiting.statements;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        memcpy(receipt->bearer_bytes[index], payloads[index].bearer_bytes,
               sizeof receipt->bearer_bytes[index]);
    }
    tally_waiting_bytes(sched, ue);
    charging_charge(sched, carrier, process, receipt);
    if (drx_is_configured(ue->csi)) {
        drx_note_assignment(ue->csi, carrier_position(carrier), drx_process(sched, id),
                            process->sent, fresh != 0);
    }
}

/* The reverse of send_blocks(). */
static void unsend_blocks(scheduler *sched, sched_carrier *carrier, uint32_t id)
{
    sched_ue *ue = carrier->ue;
    harq_process *process = &carrier->harq.processes[id];
    const grant_receipt *receipt = &cell_of(sched, carrier)->receipts.of[process->entry];
    charging_refund(sched, carrier, receipt);
    for (uint32_t blocks = harq_blocks_in(process, BLOCK_SENT); blocks != 0; blocks &= blocks - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(blocks);
        if (process->states[index].attempt == 1) {
            backlog_give_back(&ue->traffic.waiting, receipt->bearer_bytes[index],
                              receipt->statements);
            TALLY(sched, ue, new_blocks, -1);
            TALLY(sched, ue, granted_bytes, -(int64_t)process->states[index].bytes);
        } else {
            TALLY(sched, ue, retransmitted_blocks, -1);
        }
        sched_ue_add_load(ue, process->sent, -(int32_t)process->blocks[index].tbs_bits);
        process->states[index] = receipt->before.states[index];
    }
    harq_note_phases(&carrier->harq, id);
    tally_waiting_bytes(sched, ue);
    drx_take_back_assignment(ue->csi, carrier_position(carrier), drx_process(sched, id),
                             process->sent);
}

/* A slice may have been outbid for all the RBGs that it had added to the pick. */
static void split_prbs(const band *prbs, const round_pick *pick, uint32_t n_prbs,
                       grant_split *split)
{
    split->slices = pick->slices;
    split->prbs[pick->slice] = (uint8_t)n_prbs;
    for (uint32_t left = pick->slices != 1U << pick->slice ? pick->slices : 0; left != 0;
         left &= left - 1) {
        const int slice = __builtin_ctz(left);
        split->prbs[slice] =
            (uint8_t)rbg_mask_prbs(prbs->cell_prbs, pick->rbgs & prbs->held_rbgs[slice]);
        split->slices &= split->prbs[slice] != 0 ? ~0U : ~(1U << slice);
    }
}

/* A process has one slice, which pays for its retransmissions. Of a grant with several, each is
 * that one as often as it has of the PRBs. */
static uint8_t draw_slice(const grant_split *split, uint32_t n_prbs, ltecsi_tti tti)
{
    const uint32_t golden_ratio = 0x9E3779B9;
    uint32_t drawn = (uint32_t)((uint64_t)((uint32_t)tti * golden_ratio) * n_prbs >> 32);
    uint32_t left = split->slices;
    for (; (left & (left - 1)) != 0 && drawn >= split->prbs[__builtin_ctz(left)];
         left &= left - 1) {
        drawn -= split->prbs[__builtin_ctz(left)];
    }
    return (uint8_t)__builtin_ctz(left);
}

/* Returns the mask of its blocks. */
static uint32_t describe_process(harq_process *process, const round_pick *pick,
                                 const ltecsi_transmission *sent)
{
    uint32_t enabled = 0;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        if (sent->blocks[index].tbs_bits != 0) {
            process->blocks[index] = sent->blocks[index];
            enabled |= 1U << index;
        }
    }
    process->sent = sent->tti;
    process->target_bler = sent->target_bler;
    process->full_prbs = pick->full_prbs != 0 ? pick->full_prbs : sent->n_prbs;
    process->format = (uint8_t)sent->format;
    process->csi_process = sent->process;
    process->second_set = sent->set != 0;
    process->layers = sent->layers;
    process->paired = sent->half_power;
    process->on_crs = pick->on_crs;
    process->small = pick->small;
    process->answered = false;
    process->shortened = pick->full_prbs != 0;
    process->refusals = 0;
    return enabled;
}

void accounting_enter(sched_round *round, const round_pick *pick, ltecsi_grant *grant)
{
    scheduler *sched = round->sched;
    sched_cell *cell = round->cell;
    sched_carrier *carrier = pick->carrier;
    harq_process *process = &carrier->harq.processes[pick->process];
    if (harq_blocks_in(process, BLOCK_SENT) != 0) {
        feedback_time_out(sched, carrier, pick->process);
    }
    const uint8_t entry = sent_log_add(&cell->sent, round->tti,
                                       (sent_entry){grant->rbgs, carrier->ue->slot, pick->process},
                                       grant->feedback_tti + sched->options.feedback_timeout);
    grant_receipt *receipt = &cell->receipts.of[entry];
    receipt->before = *process;
    receipt->small_prbs = pick->small ? pick->prbs : (prb_mask){{0}};
    receipt->pdcch = (ltecsi_cce_location){0};
    receipt->qam256 = grant->transmission.qam256;
    receipt->for_signalling = pick->reason == PICK_FOR_SIGNALLING;
    receipt->left_over = pick->reason == PICK_LEFT_OVER;
    receipt->shares_rbgs = pick->guest && pick->paired_rnti != 0;
    split_prbs(&round->prbs, pick, grant->transmission.n_prbs, &receipt->split);
    cell->receipts.valid |= 1U << entry;

    const uint32_t fresh =
        describe_process(process, pick, &grant->transmission) & ~(uint32_t)pick->resent;
    process->entry = entry;
    process->slice = draw_slice(&receipt->split, grant->transmission.n_prbs, round->tti);
    send_blocks(sched, carrier, pick->process, fresh, pick->resent, grant->contents);
    carrier_note_sent(carrier->link, sched->link, &grant->transmission, fresh);
    TALLY(sched, carrier->ue, grants, 1);
    if (pick->resent == 0) {
        carrier->harq.next_process =
            (uint8_t)((pick->process + 1) % carrier->harq.timing.n_processes);
    }
}

void accounting_note_dci(sched_round *round, const round_pick *pick, const ltecsi_grant *grant)
{
    const harq_process *process = &pick->carrier->harq.processes[pick->process];
    round->cell->receipts.of[process->entry].pdcch = grant->pdcch;
    assignments_add(&round->cell->assigned, round->tti,
                    (assignment){
                        .slot = pick->carrier->ue->slot,
                        .first_cce = grant->pdcch.first_cce,
                        .blocks = (uint8_t)harq_blocks_in(process, BLOCK_SENT),
                        .indicator = grant->dci.tpc,
                        .indicates = pick->indicator >= 0,
                        .has_dci = true,
                        .placed = !round->sched->options.host_pdcch,
                        .swap = grant->dci.swap,
                    });
}

static int32_t find_undoable(const sched_cell *cell, const sched_carrier *carrier)
{
    const int32_t id = harq_find_sent(&carrier->harq, cell->last_run);
    return id != HARQ_NONE && cell->receipts.valid >> carrier->harq.processes[id].entry & 1
               ? id
               : HARQ_NONE;
}

ltecsi_status accounting_refuse(scheduler *sched, sched_carrier *carrier)
{
    sched_cell *cell = cell_of(sched, carrier);
    const int32_t id = find_undoable(cell, carrier);
    if (id == HARQ_NONE) {
        return LTECSI_ERR_STATE;
    }
    harq_process *process = &carrier->harq.processes[id];
    const grant_receipt *receipt = &cell->receipts.of[process->entry];
    unsend_blocks(sched, carrier, (uint32_t)id);
    sent_log_correct(&cell->sent, process, 0);
    indicators_take_back(sched, carrier, process->sent);
    *process = receipt->before;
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

/* The slice that won the grant pays for whatever RBGs the host has put in its place. */
static void amend_rbgs(sched_cell *cell, const harq_process *process, uint32_t rbgs)
{
    grant_receipt *receipt = &cell->receipts.of[process->entry];
    receipt->small_prbs = (prb_mask){{0}};
    receipt->split.slices = 1U << process->slice;
    receipt->split.prbs[process->slice] = (uint8_t)rbg_mask_prbs(cell->config->n_prbs, rbgs);
    sent_log_correct(&cell->sent, process, rbgs);
}

static uint32_t count_sent_res(const scheduler *sched, const sched_carrier *carrier,
                               const harq_process *process, uint32_t cfi)
{
    sched_cell *cell = cell_of(sched, carrier);
    const prb_mask small_prbs = cell->receipts.of[process->entry].small_prbs;
    link_plan plan;
    plan_make(&plan, carrier->link, sched->link, process->sent, process->format == LTECSI_DCI_1A);
    const re_counts counts = plan_count_res(&plan, cfi);
    return prb_mask_is_empty(small_prbs)
               ? re_in_rbgs(&counts,
                            sent_in(&cell->sent, process->sent)->entries[process->entry].rbgs)
               : re_in_prb_mask(&counts, small_prbs);
}

ltecsi_status accounting_amend(scheduler *sched, sched_carrier *carrier,
                               const ltecsi_amendment *sent)
{
    sched_cell *cell = cell_of(sched, carrier);
    const int32_t id = find_undoable(cell, carrier);
    const uint32_t enabled =
        (uint32_t)(sent->blocks[0].tbs_bits != 0) | (uint32_t)(sent->blocks[1].tbs_bits != 0) << 1;
    if (id == HARQ_NONE || enabled == 0) {
        return accounting_refuse(sched, carrier);
    }
    harq_process *process = &carrier->harq.processes[id];
    const bool had_one_block = harq_blocks_in(process, BLOCK_SENT) == 1;
    unsend_blocks(sched, carrier, (uint32_t)id);
    if (had_one_block) {
        process->blocks[1] = process->blocks[0];
    }
    if (sent->rbgs != 0) {
        amend_rbgs(cell, process, sent->rbgs);
    }
    const uint32_t n_res =
        count_sent_res(sched, carrier, process, sent->cfi != 0 ? sent->cfi : cell->cfi);
    process->layers = 0;
    for (uint32_t blocks = enabled; blocks != 0; blocks &= blocks - 1) {
        const int index = __builtin_ctz(blocks);
        ltecsi_block *block = &process->blocks[index];
        block->tbs_bits = sent->blocks[index].tbs_bits;
        block->mcs = sent->blocks[index].mcs;
        sizing_restate(block, cell->receipts.of[process->entry].qam256, n_res);
        process->layers = (uint8_t)(process->layers + block->layers);
    }
    ltecsi_contents payloads[LTECSI_MAX_CODEWORDS] = {0};
    send_blocks(sched, carrier, (uint32_t)id, enabled, 0, payloads);
    assignment *logged = assignments_find(&cell->assigned, process->sent, carrier->ue->slot);
    if (logged) {
        logged->blocks = (uint8_t)enabled;
    }
    return LTECSI_OK;
}
