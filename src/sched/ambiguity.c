#include "sched/ambiguity.h"

static ltecsi_tti feedback_tti_of(const harq_entity *harq, const harq_process *process)
{
    return process->sent + harq_delay(harq, process->sent);
}

/* Counts the grants that are answered in the same uplink subframe as this one. Two different
 * results among them show that the host can tell its grants apart, whatever the UE's configuration.
 */
static uint32_t survey_window(sched_carrier *carrier, const harq_process *answered)
{
    const harq_entity *harq = &carrier->harq;
    const ltecsi_tti feedback_tti = feedback_tti_of(harq, answered);
    uint32_t grants = 0;
    for (const harq_process *other = harq->processes;
         other < harq->processes + harq->timing.n_processes; other++) {
        if (other->sent != LTECSI_NEVER && feedback_tti_of(harq, other) == feedback_tti) {
            grants++;
            carrier->unbundled |= other->answered && other->nacked != answered->nacked;
        }
    }
    return grants;
}

static bool may_hide_dtx(const sched_carrier *carrier, const harq_process *process, uint32_t grants)
{
    const csi_ue *csi = carrier->ue->csi;
    return grants > 1 || csi->profile->n_serving > 1 ||
           (csi->profile->simultaneous_ack_and_cqi &&
            csi_ue_has_occasion(csi, feedback_tti_of(&carrier->harq, process)));
}

uint32_t ambiguity_judge_closely(sched_carrier *carrier, uint32_t id,
                                 ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    harq_process *process = &carrier->harq.processes[id];
    const uint32_t sent = harq_blocks_in(process, BLOCK_SENT);
    uint32_t grants = 1;
    if (carrier->harq.timing.has_dai) {
        /* Each codeword is bundled apart, so the first speaks for the grant. */
        const ltecsi_harq_result first = results[__builtin_ctz(sent)];
        process->answered = first != LTECSI_HARQ_DTX;
        process->nacked = first != LTECSI_HARQ_ACK;
        grants = process->answered ? survey_window(carrier, process) : 1;
    }
    for (uint32_t left = sent; left != 0; left &= left - 1) {
        ltecsi_harq_result *result = &results[__builtin_ctz(left)];
        if (*result == LTECSI_HARQ_NACK && may_hide_dtx(carrier, process, grants)) {
            *result = LTECSI_HARQ_NACK_OR_DTX;
        }
    }
    const bool bundles =
        carrier->ue->csi->profile->pucch.harq_ack_format == LTECSI_HARQ_ACK_DEFAULT &&
        !carrier->unbundled;
    return bundles ? grants : 1;
}
