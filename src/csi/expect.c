/* Tells the host what the plan of a subframe is. */
#include "csi/receiver.h"

#include "csi/recovery.h"

#include <string.h>

static void describe(const planned_report *planned, ltecsi_expected_report *report)
{
    const csi_source *source = planned->source;
    const csi_condition condition = planned->condition;
    *report = (ltecsi_expected_report){
        .source = csi_source_name(source),
        .type = planned->type,
        .part = planned->occasion.part,
        .cri = condition.cri,
        .rank = condition.rank,
        .pti = condition.pti,
        .active_resources = planned->active_resources,
        .uncertain = !report_is_aperiodic(planned->type) &&
                     (source->state.doubts & (DOUBT_CRI | DOUBT_RANK)),
        .ri_bits = planned->ri_bits,
    };
    for (uint32_t rank = 1; rank <= source->process->resources[condition.cri].max_rank; rank++) {
        report->cqi_bits[rank - 1] =
            (uint16_t)format_cqi_bits(source->format, planned->type, condition.cri, rank);
    }
}

void receiver_expect(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                     ltecsi_expectation *expectation)
{
    csi_plan plan;
    plan_subframe(ue, tti, uplink, NULL, &plan);
    expectation->channel = plan.channel;
    expectation->pucch_format = plan.pucch_format;
    expectation->pucch_resource = plan.pucch_resource;
    expectation->ri_bits = (uint16_t)plan.ri_bits;
    expectation->cqi_bits = (uint16_t)plan.cqi_bits;

    expectation->n_reports = (uint8_t)plan.n_sent;
    for (uint32_t index = 0; index < plan.n_sent; index++) {
        describe(plan.sent[index], &expectation->reports[index]);
    }

    memset(expectation->spare, 0, sizeof expectation->spare);
    expectation->n_dropped = 0;
    for (uint32_t index = 0; index < plan.n_reports; index++) {
        const planned_report *report = &plan.reports[index];
        if (report->dropped && expectation->n_dropped < LTECSI_MAX_DROPPED) {
            expectation->dropped[expectation->n_dropped++] = (ltecsi_dropped_report){
                csi_source_name(report->source), report->type, report->dropped};
        }
    }

    expectation->n_candidates = plan.n_sent > 0;
    expectation->candidates[0] = expectation->cqi_bits;
    if (!plan.aperiodic) {
        recovery_list_candidates(ue, tti, uplink, expectation);
    }
}
