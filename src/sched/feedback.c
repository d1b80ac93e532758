#include "sched/feedback.h"

#include "csi/drx.h"
#include "sched/ambiguity.h"

/* An outer loop for the PDCCH, which settles where one DCI in 50 goes unanswered. */
#define DTX_STEP_DB 1.0F
#define HEARD_STEP_DB (DTX_STEP_DB / 49)
#define MAX_PDCCH_MARGIN_DB 12.0F

/* An outer loop for what sharing RBGs costs a UE. With each block sent alone the margin fades, so
 * that pairing is tried again. */
#define PAIR_STEP_DB 0.4F
#define MAX_PAIR_MARGIN_DB 15.0F
#define PAIR_MARGIN_FADE 0.998F

/* One more for format 1A beside the PBCH. Such blocks are few, and the gain of a large array is
 * known only roughly, so its steps are long. */
#define CRS_STEP_DB 2.0F
#define MAX_CRS_MARGIN_DB 30.0F

/* Toward RATIONING_FAILURES. A NACK at least shows that the UE is there. */
enum {
    NACK_FAILURES = 1,
    SILENCE_FAILURES = 3
};

void feedback_drop(scheduler *sched, sched_carrier *carrier, uint32_t id, uint32_t blocks)
{
    for (; blocks != 0; blocks &= blocks - 1) {
        harq_block *block = &carrier->harq.processes[id].states[__builtin_ctz(blocks)];
        TALLY(sched, carrier->ue, dropped_blocks, 1);
        TALLY(sched, carrier->ue, dropped_bytes, block->bytes);
        block->phase = BLOCK_EMPTY;
    }
    harq_note_phases(&carrier->harq, id);
}

static void settle_block(scheduler *sched, sched_carrier *carrier, uint32_t id, uint32_t index,
                         ltecsi_harq_result result)
{
    harq_block *block = &carrier->harq.processes[id].states[index];
    if (block->attempt == 1 && result == LTECSI_HARQ_ACK) {
        TALLY(sched, carrier->ue, first_acks, 1);
    } else if (block->attempt == 1 && result != LTECSI_HARQ_DTX) {
        TALLY(sched, carrier->ue, first_nacks, 1);
    }
    if (result == LTECSI_HARQ_ACK || sched->options.host_harq) {
        TALLY(sched, carrier->ue, delivered_bytes, result == LTECSI_HARQ_ACK ? block->bytes : 0U);
        block->phase = BLOCK_EMPTY;
    } else if (block->last) {
        feedback_drop(sched, carrier, id, 1U << index);
    } else {
        block->nacks = (uint8_t)(block->nacks + (result != LTECSI_HARQ_DTX));
        block->size_known = block->size_known || result == LTECSI_HARQ_NACK;
        block->phase = BLOCK_FAILED;
    }
}

/* Masks of a grant's blocks. */
typedef struct outcome {
    uint32_t sent, acknowledged, heard;
} outcome;

static void notify_policy(const scheduler *sched, const sched_carrier *carrier,
                          const harq_process *process, const outcome *blocks)
{
    const slice_policy *policy = &sched->slices[process->slice].policy;
    const uint32_t flow =
        policy->ops.result ? flows_find(&sched->flows, carrier->ue->slot, process->slice) : NO_FLOW;
    if (flow == NO_FLOW) {
        return;
    }
    ltecsi_policy_notice notice = {.tti = process->sent,
                                   .rnti = carrier->link->rnti,
                                   .cell = carrier->cell,
                                   .slice = process->slice};
    for (uint32_t left = blocks->sent; left != 0; left &= left - 1) {
        *(blocks->acknowledged & left & -left ? &notice.acknowledged_bytes
                                              : &notice.failed_bytes) +=
            process->states[__builtin_ctz(left)].bytes;
    }
    policy->ops.result(policy->context, flows_state(&sched->flows, flow), &notice);
}

static void notify_drx(const scheduler *sched, const sched_carrier *carrier, uint32_t id,
                       const outcome *blocks)
{
    const drx_result heard =
        blocks->acknowledged == blocks->sent ? DRX_RESULT_ACK : DRX_RESULT_NACK;
    drx_note_result(carrier->ue->csi, carrier_position(carrier),
                    sched->options.host_harq ? DRX_UNKNOWN_PROCESS : id,
                    carrier->harq.processes[id].sent, blocks->heard != 0 ? heard : DRX_RESULT_DTX);
}

static void settle(scheduler *sched, sched_carrier *carrier, uint32_t id,
                   const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    const harq_process *process = &carrier->harq.processes[id];
    outcome blocks = {.sent = harq_blocks_in(process, BLOCK_SENT)};
    sent_log_stop_waiting(&cell_of(sched, carrier)->sent, process);
    for (uint32_t left = blocks.sent; left != 0; left &= left - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(left);
        blocks.acknowledged |= (uint32_t)(results[index] == LTECSI_HARQ_ACK) << index;
        blocks.heard |= (uint32_t)(results[index] != LTECSI_HARQ_DTX) << index;
        settle_block(sched, carrier, id, index, results[index]);
    }
    harq_note_phases(&carrier->harq, id);
    const uint32_t failures =
        carrier->failures + (uint32_t)(blocks.heard != 0 ? NACK_FAILURES : SILENCE_FAILURES);
    carrier->failures = blocks.acknowledged != 0 ? 0 : (uint8_t)min_u32(failures, UINT8_MAX);
    /* A block that arrives only when it is sent again says nothing either way of a doubted CQI. */
    if (blocks.acknowledged == 0 ||
        process->states[__builtin_ctz(blocks.acknowledged)].attempt == 1) {
        carrier_note_outcome(carrier->link, process->csi_process, process->second_set,
                             blocks.acknowledged != 0, sched->link);
    }
    if (drx_is_configured(carrier->ue->csi)) {
        notify_drx(sched, carrier, id, &blocks);
    }
    notify_policy(sched, carrier, process, &blocks);
}

static void learn_pair_margin(sched_carrier *carrier, const harq_process *process, bool ack)
{
    const float target = process->target_bler;
    if (!process->paired) {
        carrier->pair_margin_db *= carrier->pair_margin_db > 0 ? PAIR_MARGIN_FADE : 1;
    } else if (!ack) {
        carrier->pair_margin_db = min_f(carrier->pair_margin_db + PAIR_STEP_DB, MAX_PAIR_MARGIN_DB);
    } else if (!process->blocks[0].at_highest_mcs) {
        carrier->pair_margin_db = max_f(
            carrier->pair_margin_db - PAIR_STEP_DB * target / (1 - target), -MAX_PAIR_MARGIN_DB);
    }
}

static void learn_crs_margin(sched_carrier *carrier, const harq_process *process, bool ack)
{
    const ltecsi_block *block = &process->blocks[0];
    const float target = process->target_bler;
    if (!(ack ? block->at_highest_mcs : block->at_lowest_mcs)) {
        const float margin_db = (float)carrier->crs_margin / CRS_MARGIN_UNITS +
                                (ack ? -CRS_STEP_DB * target / (1 - target) : CRS_STEP_DB);
        carrier->crs_margin =
            (int16_t)(CRS_MARGIN_UNITS * clamp_f(margin_db, -MAX_CRS_MARGIN_DB, MAX_CRS_MARGIN_DB));
    }
}

/* Where a missed DCI is answered NACK, a retransmission that fails too is the sign of one: with the
 * bits that the UE holds it would nearly always have been decoded. */
static void learn_pdcch_margin(sched_carrier *carrier, const harq_process *process,
                               const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS], bool bundled)
{
    bool heard = false;
    bool missed = true;
    for (uint32_t left = harq_blocks_in(process, BLOCK_SENT); left != 0; left &= left - 1) {
        const int index = __builtin_ctz(left);
        const bool ambiguous = results[index] == LTECSI_HARQ_NACK_OR_DTX;
        heard |= !ambiguous && results[index] != LTECSI_HARQ_DTX;
        missed &=
            !ambiguous || (!bundled && process->states[index].attempt > 1 && !process->shortened);
    }
    const float step_db = heard ? -HEARD_STEP_DB : missed ? DTX_STEP_DB : 0;
    carrier->pdcch_margin_db = clamp_f(carrier->pdcch_margin_db + step_db, 0, MAX_PDCCH_MARGIN_DB);
}

void feedback_take(scheduler *sched, sched_carrier *carrier, uint32_t id,
                   const ltecsi_harq_result given[LTECSI_MAX_CODEWORDS], uint32_t bundled_blocks)
{
    harq_process *process = &carrier->harq.processes[id];
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS] = {given[0], given[1]};
    if (bundled_blocks == BUNDLE_UNKNOWN) {
        bundled_blocks = ambiguity_judge(carrier, id, results);
    }
    ltecsi_harq_result first_results[LTECSI_MAX_CODEWORDS] = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX};
    bool heard = false;
    bool teaches = false;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        harq_block *block = &process->states[index];
        if (block->phase == BLOCK_SENT && results[index] != LTECSI_HARQ_DTX) {
            block->size_likely = block->size_likely || given[index] == LTECSI_HARQ_NACK;
            heard = true;
            teaches |= block->attempt == 1;
            first_results[index] = block->attempt == 1 ? results[index] : LTECSI_HARQ_DTX;
        }
    }
    if (sched->options.multi_user && first_results[0] != LTECSI_HARQ_DTX) {
        learn_pair_margin(carrier, process, first_results[0] == LTECSI_HARQ_ACK);
    }
    if (teaches && process->on_crs) {
        learn_crs_margin(carrier, process, first_results[0] == LTECSI_HARQ_ACK);
    }
    /* A block that has failed by its partner, or for lack of the UE's beam, says little about its
     * CQI. */
    if (teaches && !process->paired && !process->on_crs) {
        const link_results lesson = {
            .sent = process->sent,
            .blocks = process->blocks,
            .results = first_results,
            .target_bler = process->target_bler,
            .process = process->csi_process,
            .set = process->second_set,
            .layers = process->layers,
            .bundled_blocks = (uint8_t)bundled_blocks,
        };
        carrier_take_results(carrier->link, &lesson, sched->link);
    }
    TALLY(sched, carrier->ue, dtx, !heard);
    learn_pdcch_margin(carrier, process, results, bundled_blocks > 1);
    settle(sched, carrier, id, results);
}

void feedback_time_out(scheduler *sched, sched_carrier *carrier, uint32_t id)
{
    static const ltecsi_harq_result silence[] = {LTECSI_HARQ_DTX, LTECSI_HARQ_DTX};
    TALLY(sched, carrier->ue, timeouts, 1);
    settle(sched, carrier, id, silence);
}

void feedback_flush(scheduler *sched, sched_carrier *carrier)
{
    for (uint32_t id = 0; id < carrier->harq.timing.n_processes; id++) {
        const harq_process *process = &carrier->harq.processes[id];
        const outcome unanswered = {.sent = harq_blocks_in(process, BLOCK_SENT)};
        if (unanswered.sent != 0) {
            sent_log_stop_waiting(&cell_of(sched, carrier)->sent, process);
            notify_policy(sched, carrier, process, &unanswered);
        }
        if (!sched->options.host_harq) {
            feedback_drop(sched, carrier, id, ~harq_blocks_in(process, BLOCK_EMPTY) & BOTH_BLOCKS);
        }
    }
}
