#include "sched/retransmit.h"

#include "sched/eligibility.h"
#include "sched/feedback.h"
#include "sched/listening.h"
#include "sched/packing.h"
#include "spec/dci.h"
#include "spec/tbs.h"

enum {
    MAX_BLOCKED_UES = 2 * LTECSI_MAX_GRANTS, /* that are tried in vain in one subframe */
    /* Subframes that a block waits for as many PRBs as it should have; then it takes what there is,
     * since the UE adds that to the soft bits that it holds. */
    PATIENCE = 10,
    /* After this many it is dropped: its format or size has become impossible. */
    LIFETIME = 100,
    SHORTENING = 3, /* a shortened retransmission has a third of the PRBs, if they hold it */
    SHORTENING_PAUSE_MS = 200,
    MOST_ADDED_PRBS = 2 /* to a small one, for which there are now fewer REs in a PRB */
};

static harq_process *process_of(const round_pick *pick)
{
    return &pick->carrier->harq.processes[pick->process];
}

/* The lowest MCS that has exactly this size and a legal code rate, or MCS_VALUES. */
static uint32_t explicit_mcs(const ladder *steps, uint32_t tbs)
{
    ladder all = *steps; /* the size is settled, even if max_mcs is below it */
    all.top_mcs = mcs_count(steps->table) - 1;
    const ladder_rung rung = ladder_lowest(&all, tbs, LADDER_ANY_SINR_DB);
    return rung.tbs == tbs ? rung.mcs : MCS_VALUES;
}

/* The modulation stays, unless the table lacks it or a higher one is needed to hold the block. */
static uint32_t implicit_mcs(const ladder *steps, const ltecsi_block *before)
{
    const uint32_t top_order = mcs_modulation_order(steps->table, steps->top_mcs);
    const uint32_t symbols = steps->shape.n_res * steps->shape.layers;
    uint32_t order = min_u32(before->modulation_order, top_order);
    while (order < top_order && !tbs_is_decodable(before->tbs_bits, symbols * order)) {
        order += 2;
    }
    return mcs_for_retransmission(steps->table, order);
}

ltecsi_block retransmit_block(const round_pick *pick, const link_room *room, uint32_t index)
{
    const link_plan *plan = &pick->plan;
    const harq_process *process = process_of(pick);
    const uint32_t codeword = plan->n_codewords == 1 ? 0 : index;
    const ladder steps = sizing_ladder(plan, room, codeword, UINT32_MAX);
    ltecsi_block block = process->blocks[index];
    const harq_block *state = &process->states[index];

    /* A size that the DCI states survives a false NACK, so it is given up only to keep the
     * modulation of a first retransmission, or where no MCS has it. */
    uint32_t mcs = explicit_mcs(&steps, block.tbs_bits);
    const uint32_t implicit = implicit_mcs(&steps, &block);
    if ((state->size_known || (state->size_likely && pick->trusts_nack)) &&
        (mcs == MCS_VALUES ||
         (state->attempt == 1 &&
          mcs_modulation_order(plan->table, mcs) != mcs_modulation_order(plan->table, implicit)))) {
        mcs = implicit;
    }
    if (mcs == MCS_VALUES) {
        return (ltecsi_block){0};
    }
    block.mcs = (uint8_t)mcs;
    block.layers = steps.shape.layers;
    block.codeword = (uint8_t)codeword;
    sizing_restate(&block, plan->table == LTECSI_MCS_256QAM, room->n_res);
    return block;
}

typedef enum resend_fit {
    FIT_NONE = 0,
    FIT_INCREMENT, /* legal, but of use only with the soft bits that the UE holds */
    FIT_WHOLE
} resend_fit;

static resend_fit fit_of(const round_pick *pick, const link_room *room)
{
    resend_fit fit = FIT_WHOLE;
    for (uint32_t blocks = pick->resent; blocks != 0; blocks &= blocks - 1) {
        const ltecsi_block block = retransmit_block(pick, room, (uint32_t)__builtin_ctz(blocks));
        if (block.tbs_bits == 0 || room->n_res == 0) {
            return FIT_NONE;
        }
        if (!tbs_is_decodable(block.tbs_bits,
                              room->n_res * block.layers * block.modulation_order)) {
            fit = FIT_INCREMENT;
        }
    }
    return fit;
}

static bool lacks_size(const harq_process *process, uint32_t blocks)
{
    return (blocks & 1 && !process->states[0].size_known) ||
           (blocks & 2 && !process->states[1].size_known);
}

/* No answer at all has come for one of the blocks, so the UE may hold nothing of it. */
static bool is_unheard(const harq_process *process, uint32_t blocks)
{
    return (blocks & 1 && process->states[0].nacks == 0) ||
           (blocks & 2 && process->states[1].nacks == 0);
}

/* Whether the block that succeeded can carry new data beside the one that failed. */
static bool can_refill(const sched_round *round, const round_pick *pick)
{
    const harq_process *process = process_of(pick);
    const link_plan *plan = &pick->plan;
    const uint32_t index = (uint32_t)__builtin_ctz(pick->resent);
    return plan->n_codewords == 2 && !round->sched->options.retransmit_alone &&
           !process->states[index].resent_twice && takes_data(round->sched, plan->track) &&
           round_demand(round, pick).bits != 0 && process->states[!index].phase == BLOCK_EMPTY &&
           dci_codeword_layers(plan->mimo.layers, 2, index) == process->blocks[index].layers;
}

/* TS 36.212 5.3.3.1.5: a lone block may have several layers only if it had as many before. */
uint32_t retransmit_lone_layers(const round_pick *pick, uint32_t best_layers)
{
    const harq_process *process = process_of(pick);
    const uint32_t before = process->blocks[__builtin_ctz(pick->resent)].layers;
    const bool allowed =
        process->format == pick->plan.format && plan_max_layers(&pick->plan) >= 2 * before - 1;
    return allowed && (best_layers >= before || lacks_size(process, pick->resent)) ? before : 1;
}

/* A reconfiguration may have taken the second block from the format, or lowered the UE's limit. */
static uint32_t sendable_blocks(const harq_process *process, const link_plan *plan)
{
    const uint32_t limit = plan->carrier->block_bits;
    const bool first = process->blocks[0].tbs_bits <= limit;
    const bool second = process->blocks[1].tbs_bits <= limit && dci_has_two_blocks(plan->format);
    return harq_blocks_in(process, BLOCK_FAILED) & ((first ? 1U : 0U) | (second ? 2U : 0U));
}

/* Decides which blocks go on which layers, now that the rank or the format may be another. */
static bool choose_layers(const sched_round *round, round_pick *pick)
{
    const harq_process *process = process_of(pick);
    link_plan *plan = &pick->plan;
    const uint32_t best_layers = plan->mimo.layers;
    const uint32_t failed = sendable_blocks(process, plan);
    const uint32_t both_bits = process->blocks[0].tbs_bits + process->blocks[1].tbs_bits;
    const uint32_t bits_left = carrier_bits_left(pick->carrier, round->tti);
    if (failed == BOTH_BLOCKS && best_layers > 1 && both_bits <= bits_left) {
        const uint32_t before = (uint32_t)process->blocks[0].layers + process->blocks[1].layers;
        pick->resent = BOTH_BLOCKS;
        plan_set_layers(plan, min_u32(before, plan_max_layers(plan)), 2);
        return true;
    }
    pick->resent = (uint8_t)(failed & -failed);
    if (failed == 0 || process->blocks[__builtin_ctz(failed)].tbs_bits > bits_left) {
        return false;
    }
    if (!can_refill(round, pick)) {
        plan_set_layers(plan, retransmit_lone_layers(pick, best_layers), 1);
    }
    return true;
}

static uint32_t longest_run(uint32_t rbgs)
{
    uint32_t starts = rbgs;
    uint32_t length = 1;
    while ((starts & starts >> 1) != 0) {
        starts &= starts >> 1;
        length++;
    }
    return ((1U << length) - 1) << __builtin_ctz(starts);
}

/* The order in which a retransmission takes RBGs. The cell's last RBG may be short, so it is taken
 * only if it was before: the same number of PRBs then gives the same size. */
typedef struct rbg_order {
    uint32_t left, last_rbg;
    bool with_last, compact;
    float bits[RBG_LANES];
} rbg_order;

static uint32_t next_rbg(rbg_order *order)
{
    uint32_t best = (uint32_t)__builtin_ctz(order->left);
    if (order->with_last && (order->compact || order->left & order->last_rbg)) {
        best = 31 - (uint32_t)__builtin_clz(order->left);
    } else if (!order->compact) {
        for (uint32_t left = order->left & ~order->last_rbg; left != 0; left &= left - 1) {
            const uint32_t rbg = (uint32_t)__builtin_ctz(left);
            best = order->bits[rbg] > order->bits[best] ? rbg : best;
        }
    }
    order->left &= ~(1U << best);
    return 1U << best;
}

/* As many PRBs as before, or more if the block now has fewer layers. */
static uint32_t wanted_prbs(const sched_round *round, const round_pick *pick)
{
    const harq_process *process = process_of(pick);
    const uint32_t cell_prbs = round->cell->config->n_prbs;
    const uint32_t index = 31 - (uint32_t)__builtin_clz(pick->resent);
    const uint32_t layers =
        dci_codeword_layers(pick->plan.mimo.layers, pick->plan.n_codewords, index);
    return min_u32(ceil_div((uint32_t)process->full_prbs * process->blocks[index].layers, layers),
                   cell_prbs);
}

/*
 * A block that has failed once has usually missed by a dB or so, and a little more redundancy makes
 * that up. It pays only if others can use the RBGs, and a second failure costs 8 ms, so format 1A
 * and bearers with a stricter BLER target are not gambled with.
 */
static bool may_shorten(const sched_round *round, const round_pick *pick)
{
    const scheduler *sched = round->sched;
    const harq_process *process = process_of(pick);
    const harq_block *block = &process->states[__builtin_ctz(pick->resent)];
    return round->cell->crowded && round->tti >= round->cell->shortens_from &&
           !sched->options.retransmit_in_full && sched->options.max_transmissions > 2 &&
           block->attempt == 1 && !is_unheard(process, pick->resent) &&
           process->format != LTECSI_DCI_1A &&
           process->target_bler >= sched->link->options.target_bler &&
           pick->plan.n_codewords == __builtin_popcount(pick->resent);
}

void retransmit_note_lack_of_dcis(sched_round *round)
{
    for (const round_pick *pick = round->picks; pick < round->picks + round->n_picks; pick++) {
        if (pick->rbgs != 0 && pick->full_prbs != 0) {
            round->cell->shortens_from = round->tti + SHORTENING_PAUSE_MS;
        }
    }
}

/* A small block keeps its number of PRBs where it can, since only then does some MCS state its
 * size. */
static bool fits_small(const sched_round *round, round_pick *pick, const re_counts *counts)
{
    const uint32_t wanted = wanted_prbs(round, pick);
    for (uint32_t n_prbs = wanted;
         n_prbs <= wanted + MOST_ADDED_PRBS && packing_place(round, pick, counts, n_prbs);
         n_prbs++) {
        const link_room room = round_room(round, counts, pick);
        if (fit_of(pick, &room) == FIT_WHOLE) {
            return true;
        }
    }
    pick->small = false;
    pick->rbgs = 0;
    return false;
}

static resend_fit choose_rbgs(sched_round *round, round_pick *pick, const re_counts *counts,
                              bool impatient)
{
    const uint32_t cell_prbs = round->cell->config->n_prbs;
    const uint32_t usable = round->prbs.free_rbgs & counts->usable_rbgs;
    if (usable == 0) {
        return FIT_NONE;
    }
    if (process_of(pick)->small && packing_is_on(round) && fits_small(round, pick, counts)) {
        return FIT_WHOLE;
    }
    const uint32_t full = wanted_prbs(round, pick);
    const bool shortened = may_shorten(round, pick);
    const uint32_t wanted = shortened ? full / SHORTENING : full;
    pick->full_prbs = (uint8_t)(shortened ? full : 0);
    rbg_order order = {
        .last_rbg = cell_prbs % rbg_size(cell_prbs) ? 1U << (rbg_count(cell_prbs) - 1) : 0,
        .compact = dci_is_compact(pick->plan.format),
    };
    order.left = order.compact ? longest_run(usable) : usable;
    order.with_last = !shortened && process_of(pick)->full_prbs % rbg_size(cell_prbs) != 0 &&
                      (order.last_rbg & order.left) != 0;
    track_rbg_bits(pick->plan.track, pick->plan.settings, &pick->plan.outlook, order.bits);

    /* The first in line gets all that there is to have, so waiting would gain it nothing. */
    const bool takes_less = impatient || round->n_picks == 0;
    resend_fit fit = FIT_NONE;
    while (order.left != 0 && fit != FIT_WHOLE) {
        pick->rbgs |= next_rbg(&order);
        if (rbg_mask_prbs(cell_prbs, pick->rbgs) >= wanted || (order.left == 0 && takes_less)) {
            const link_room room = round_room(round, counts, pick);
            fit = fit_of(pick, &room);
        }
    }
    return fit == FIT_WHOLE || impatient ? fit : FIT_NONE;
}

/* The largest CFI that leaves the retransmission as good as it is now. */
static uint32_t cfi_cap_for(const sched_round *round, const round_pick *pick, resend_fit fit)
{
    for (uint32_t cfi = round->control.max_cfi; cfi > round->control.cfi; cfi--) {
        const re_counts counts = plan_count_res(&pick->plan, cfi);
        const link_room room = round_room(round, &counts, pick);
        if (fit_of(pick, &room) >= fit) {
            return cfi;
        }
    }
    return round->control.cfi;
}

/* The UE or its bearer may have moved to another slice since the block was first sent. */
static uint32_t slice_of(const scheduler *sched, const sched_carrier *carrier, uint32_t id)
{
    const uint16_t slot = carrier->ue->slot;
    const uint32_t flow = flows_find(&sched->flows, slot, carrier->harq.processes[id].slice);
    return sched->flows.flows[flow != NO_FLOW ? flow : slot].slice;
}

static bool try_process(sched_round *round, sched_carrier *carrier, uint32_t id, pick_reason reason,
                        bool impatient)
{
    re_counts counts;
    round_pick *pick =
        round_try(round, carrier, slice_of(round->sched, carrier, id), false, &counts);
    if (!pick) {
        return false;
    }
    pick->process = (uint8_t)id;
    pick->reason = (uint8_t)reason;
    if (!choose_layers(round, pick)) {
        return false;
    }
    counts = round_count_res(round, pick);
    resend_fit fit = choose_rbgs(round, pick, &counts, impatient);
    /* A block that was first sent in a DwPTS may have a size that no MCS states on these PRBs. */
    if (fit == FIT_NONE && lacks_size(process_of(pick), pick->resent)) {
        pick->trusts_nack = true;
        pick->rbgs = 0;
        fit = choose_rbgs(round, pick, &counts, impatient);
    }
    return fit != FIT_NONE && round_keep(round, pick, true, cfi_cap_for(round, pick, fit));
}

typedef enum visit_outcome {
    VISIT_OVER,    /* it was served, or has nothing that could be sent in this subframe */
    VISIT_BLOCKED, /* it found no room, and keeps its place */
    VISIT_PARKED   /* it leaves the queue, until a review of its eligibility puts it back */
} visit_outcome;

static void drop_failed(scheduler *sched, sched_carrier *carrier, uint32_t id)
{
    feedback_drop(sched, carrier, id, harq_blocks_in(&carrier->harq.processes[id], BLOCK_FAILED));
}

static visit_outcome try_processes(sched_round *round, sched_carrier *carrier, pick_reason reason)
{
    visit_outcome outcome = VISIT_OVER;
    uint32_t tried = 0;
    for (int32_t id = harq_find_failed(&carrier->harq, round->tti, 0); id != HARQ_NONE;
         id = harq_find_failed(&carrier->harq, round->tti, tried)) {
        harq_process *process = &carrier->harq.processes[id];
        if (try_process(round, carrier, (uint32_t)id, reason, process->refusals >= PATIENCE)) {
            carrier->busy_at = round->tti;
            return VISIT_OVER;
        }
        if (reason != PICK_LEFT_OVER && ++process->refusals > LIFETIME) {
            drop_failed(round->sched, carrier, (uint32_t)id);
        }
        tried |= 1U << id;
        outcome = VISIT_BLOCKED;
    }
    return outcome;
}

static visit_outcome visit(sched_round *round, sched_carrier *carrier, pick_reason reason)
{
    const ltecsi_tti tti = round->tti;
    /* A UE empties the HARQ buffers of an SCell that is deactivated: TS 36.321 5.13. */
    if (carrier != carrier->ue->carriers &&
        !csi_ue_cell_active(carrier->ue->csi, carrier->link->serving, tti)) {
        while (carrier->harq.failed != 0) {
            drop_failed(round->sched, carrier, (uint32_t)__builtin_ctz(carrier->harq.failed));
        }
    }
    if (carrier->harq.failed == 0 || is_rationed(carrier, tti) != (reason == PICK_LEFT_OVER) ||
        (listening_varies(carrier) &&
         !listening_in(carrier, tti, harq_delay(&carrier->harq, tti)))) {
        return VISIT_PARKED;
    }
    return carrier->busy_at == tti ? VISIT_OVER : try_processes(round, carrier, reason);
}

static void pick_from(sched_round *round, slot_queue *queue, pick_reason reason)
{
    uint16_t blocked[MAX_BLOCKED_UES];
    uint32_t n_blocked = 0;
    for (uint32_t visits = queue->count; visits > 0 && n_blocked < MAX_BLOCKED_UES &&
                                         round->prbs.free_rbgs != 0 && !round_is_full(round);
         visits--) {
        const uint16_t slot = queue_pop(queue);
        sched_carrier *carrier = round->cell->carriers[slot];
        const visit_outcome outcome = carrier ? visit(round, carrier, reason) : VISIT_PARKED;
        if (outcome == VISIT_BLOCKED) {
            blocked[n_blocked++] = slot;
        } else if (outcome == VISIT_OVER) {
            queue_push(queue, slot);
        }
    }
    while (n_blocked > 0) {
        queue_push_front(queue, blocked[--n_blocked]);
    }
}

void retransmit_pick(sched_round *round)
{
    pick_from(round, &round->cell->retransmitting, PICK_BY_POLICY);
}

void retransmit_pick_rationed(sched_round *round)
{
    pick_from(round, &round->cell->rationed, PICK_LEFT_OVER);
}
