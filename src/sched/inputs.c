#include "sched/inputs.h"

#include "csi/drx.h"
#include "sched/accounting.h"
#include "sched/csi_worth.h"
#include "sched/eligibility.h"
#include "sched/feedback.h"
#include "sched/holding.h"
#include "sched/membership.h"

void inputs_note_change(scheduler *sched, sched_ue *ue)
{
    eligibility_review(sched, ue);
}

void inputs_note_report(scheduler *sched, sched_carrier *carrier)
{
    if (carrier->ue->traffic.waiting.with_budget != 0) {
        holding_note_rate(carrier,
                          carrier_track(carrier->link, sched->link, sched->now)->bits_per_re);
    }
    eligibility_review_link(sched, carrier);
}

static void start_waiting(scheduler *sched, sched_flow *flow, uint32_t bytes)
{
    const bool steady = sched->now - flow->waiting_since <= HOLDING_STEADY_MS;
    flow->first_bytes = steady ? (uint16_t)min_u32(bytes, UINT16_MAX) : 0;
    flow->waiting_since = sched->now;
    flow->stored_average =
        fairness_charge(&sched->slices[flow->slice].clock, flow->stored_average, 0);
}

static void note_first_bytes(scheduler *sched, sched_ue *ue, uint32_t bearer, uint32_t bytes)
{
    const uint32_t with_data = ue->traffic.waiting.with_data;
    sched_flow *flow = flows_of_bearer(&sched->flows, ue->slot, bearer);
    if (bearer < LTECSI_FIRST_DATA_BEARER && (with_data & SIGNALLING_BEARERS) == 0) {
        ue->traffic.signalling_since = sched->now;
    }
    if (bearer >= LTECSI_FIRST_DATA_BEARER && (with_data & flow->bearers & DATA_BEARERS) == 0) {
        start_waiting(sched, flow, bytes);
    }
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        csi_worth_note_data(sched, &ue->carriers[index], bytes);
    }
}

void inputs_set_buffer(scheduler *sched, sched_ue *ue, uint32_t bearer, uint32_t bytes,
                       ltecsi_tti oldest)
{
    backlog *waiting = &ue->traffic.waiting;
    const bearer_queue *one = &waiting->bearers[bearer];
    /* Many hosts restate every buffer in every subframe. */
    const bool changes = bytes != one->bytes || (oldest != LTECSI_NEVER && oldest != one->oldest);
    if (bytes != 0 && one->bytes == 0) {
        note_first_bytes(sched, ue, bearer, bytes);
    }
    backlog_state(waiting, bearer, bytes, oldest, sched->now);
    if (changes) {
        tally_waiting_bytes(sched, ue);
        eligibility_review(sched, ue);
    }
}

bool inputs_may_slice_bearer(const scheduler *sched, const sched_ue *ue, uint32_t bearer)
{
    return ue->traffic.waiting.bearers[bearer].slice != 0 ||
           sched->sliced_bearers < sched->flows.capacity - sched->max_ues;
}

void inputs_set_qos(scheduler *sched, sched_ue *ue, uint32_t bearer,
                    const ltecsi_bearer_qos *filled)
{
    const uint32_t slice_before = ue->traffic.waiting.bearers[bearer].slice;
    backlog_set_qos(&ue->traffic.waiting, bearer, filled, sched->now);
    if (filled->slice != slice_before) {
        sched->sliced_bearers += (uint32_t)(filled->slice != 0) - (uint32_t)(slice_before != 0);
        eligibility_withdraw(sched, ue);
        membership_regroup(sched, ue, sched->flows.flows[ue->slot].slice);
    }
    eligibility_review(sched, ue);
}

void inputs_set_ue_qos(scheduler *sched, sched_ue *ue, const ltecsi_ue_qos *qos)
{
    backlog_set_ue_limit(&ue->traffic.waiting, qos->max_kbps, sched->now);
    if (qos->slice != sched->flows.flows[ue->slot].slice) {
        eligibility_withdraw(sched, ue);
        membership_regroup(sched, ue, qos->slice);
    }
    eligibility_review(sched, ue);
}

void inputs_set_sleep(scheduler *sched, sched_ue *ue, ltecsi_tti from, ltecsi_tti until)
{
    ue->traffic.sleep_from = from;
    ue->traffic.sleep_until = until;
    eligibility_review(sched, ue);
}

void inputs_bar_rbgs(scheduler *sched, sched_carrier *carrier, uint32_t rbgs)
{
    carrier->barred_rbgs = rbgs;
    eligibility_review_carrier(sched, carrier);
}

ltecsi_status inputs_refuse(scheduler *sched, sched_carrier *carrier)
{
    const ltecsi_status status = accounting_refuse(sched, carrier);
    if (status == LTECSI_OK) {
        eligibility_review(sched, carrier->ue);
    }
    return status;
}

ltecsi_status inputs_amend(scheduler *sched, sched_carrier *carrier, const ltecsi_amendment *sent)
{
    const ltecsi_status status = accounting_amend(sched, carrier, sent);
    if (status == LTECSI_OK) {
        eligibility_review(sched, carrier->ue);
    }
    return status;
}

void inputs_feedback(scheduler *sched, sched_carrier *carrier, uint32_t process,
                     const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS],
                     uint32_t bundled_blocks)
{
    feedback_take(sched, carrier, process, results, bundled_blocks);
    /* A result on one carrier starts or stops DRX timers that all share. */
    if (drx_is_configured(carrier->ue->csi)) {
        eligibility_review(sched, carrier->ue);
    } else {
        eligibility_review_carrier(sched, carrier);
    }
}
