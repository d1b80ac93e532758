/* The UE's HARQ entity, TS 36.321 5.3.2, as far as the DCIs and the feedback show it. */
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

static bool has_process(const checker_review *review)
{
    return review->dci.harq_process < checker_harq_processes(review->pcell, &review->cell->config);
}

const checker_block *checker_held_block(const checker_review *review, uint32_t block)
{
    if (review->check->options.host_harq || !has_process(review)) {
        return NULL;
    }
    return &review->carrier->history.processes[review->dci.harq_process].blocks[block];
}

static void start_block(checker_review *review, uint32_t b, checker_block *block)
{
    const ltecsi_dci_block *read = &review->dci.blocks[b];
    if (block->state != CHECKER_BLOCK_UNUSED && read->ndi == block->ndi) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "new data in block %u of process %u keeps the NDI (TS 36.321 5.3.2.2)", b,
                      review->dci.harq_process);
    }
    if (read->rv != 0) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "new data has RV %u, which skips systematic bits (TS 36.212 5.1.4.1.2)",
                      read->rv);
    }
    *block = (checker_block){.tbs_bits = review->grant->transmission.blocks[b].tbs_bits,
                             .bytes = review->grant->contents[b].bytes};
}

static void review_retransmission(checker_review *review, uint32_t b, const checker_block *block)
{
    const ltecsi_contents *contents = &review->grant->contents[b];
    const uint32_t tbs_bits = review->grant->transmission.blocks[b].tbs_bits;
    const uint32_t process = review->dci.harq_process;
    if (block->state != CHECKER_BLOCK_OPEN) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "block %u of process %u is sent again, but it was acknowledged, has had its "
                      "last attempt or was never sent",
                      b, process);
    } else if (review->dci.blocks[b].ndi != block->ndi) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "a retransmission of block %u of process %u toggles the NDI "
                      "(TS 36.321 5.3.2.2)",
                      b, process);
    } else if (tbs_bits != block->tbs_bits || contents->bytes != block->bytes) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "a block of %u bits with %u bytes is sent again as %u with %u "
                      "(TS 36.321 5.3.2.2)",
                      block->tbs_bits, block->bytes, tbs_bits, contents->bytes);
    } else if (contents->attempt != block->attempts + 1) {
        checker_fault(review, CHECKER_HARQ_BLOCK, "attempt %u follows attempt %u",
                      contents->attempt, block->attempts);
    }
}

static void review_block(checker_review *review, uint32_t b, checker_block *block)
{
    const ltecsi_contents *contents = &review->grant->contents[b];
    const uint32_t limit = review->check->options.max_transmissions;
    if (contents->attempt <= 1) {
        start_block(review, b, block);
    } else {
        review_retransmission(review, b, block);
    }
    if (contents->last != (contents->attempt >= limit)) {
        checker_fault(review, CHECKER_HARQ_BLOCK, "attempt %u of %u is %smarked as the last",
                      contents->attempt, limit, contents->last ? "" : "not ");
    }
    block->state = contents->last ? CHECKER_BLOCK_CLOSED : CHECKER_BLOCK_OPEN;
    block->ndi = review->dci.blocks[b].ndi;
    block->attempts = contents->attempt;
    block->layer_counts |= (uint8_t)(1U << checker_block_layers(review, b));
}

static void review_process(checker_review *review, ltecsi_tti feedback_tti,
                           checker_process *process)
{
    const ltecsi_tti tti = review->subframe->tti;
    if (process->awaits_feedback && tti < checker_deadline(review->check, process)) {
        checker_fault(review, CHECKER_HARQ_PROCESS,
                      "process %u still waits for the feedback on TTI %lld",
                      review->dci.harq_process, (long long)process->sent);
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (review->dci.blocks[b].enabled) {
            review_block(review, b, &process->blocks[b]);
        }
        process->blocks[b].in_last_grant = review->dci.blocks[b].enabled;
    }
    const ltecsi_contents *payloads = review->grant->contents;
    if (review->check->options.retransmit_alone && payloads[0].attempt && payloads[1].attempt &&
        (payloads[0].attempt == 1) != (payloads[1].attempt == 1)) {
        checker_fault(review, CHECKER_HARQ_BLOCK,
                      "new data rides beside a retransmission, which the host forbade");
    }
    process->awaits_feedback = true;
    process->sent = tti;
    process->feedback_tti = feedback_tti;
    process->timeout = review->check->options.feedback_timeout;
}

void checker_review_harq(checker_review *review, checker_standing *standing)
{
    const ltecsi_grant *grant = review->grant;
    const ltecsi_cell_config *cell = &review->cell->config;
    const ltecsi_tti tti = review->subframe->tti;
    const ltecsi_tti feedback_tti = tti + checker_harq_delay(review->pcell, cell, tti);
    if (grant->feedback_tti != feedback_tti) {
        checker_fault(review, CHECKER_HARQ_TIMING,
                      "the UE answers in TTI %lld, not %lld (TS 36.213 10.2)",
                      (long long)feedback_tti, (long long)grant->feedback_tti);
    }
    if (review->check->options.host_harq) {
        if (grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1) {
            checker_fault(review, CHECKER_HARQ_BLOCK, "retransmissions are the host's");
        }
        return;
    }
    if (!has_process(review)) {
        checker_fault(review, CHECKER_HARQ_PROCESS,
                      "process %u is not one of the UE's %u (TS 36.213 7)",
                      review->dci.harq_process, checker_harq_processes(review->pcell, cell));
        return;
    }
    checker_history *history = &review->carrier->history;
    standing->used_harq = true;
    standing->process = review->dci.harq_process;
    standing->process_before = history->processes[standing->process];
    standing->window_before = history->window;
    if (history->assigned_until == tti + 1) {
        checker_fault(review, CHECKER_UE, "the host has an assignment for it in this subframe");
    }
    checker_review_answer(review, grant->transmission.rnti, review->dci.dai, review->dci.tpc,
                          feedback_tti);
    review_process(review, feedback_tti, &history->processes[standing->process]);
}
