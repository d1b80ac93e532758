#include "sched/policy_view.h"

#include "spec/rbg.h"

ltecsi_candidates policy_view_candidates(const policy_view *view, uint32_t slice, uint32_t count,
                                         ltecsi_tti tti)
{
    const scheduler *sched = view->sched;
    const candidate_table *table = &view->cell->candidates;
    const uint32_t first = view->first_row;
    const float own_fairness = sched->slices[slice].own_fairness;
    return (ltecsi_candidates){
        .tti = tti,
        .cell = (uint32_t)(view->cell - sched->cells),
        .slice = slice,
        .count = count,
        .fairness = own_fairness != 0 ? own_fairness : sched->options.fairness,
        .subframe_res = view->cell->subframe_res,
        .rnti = table->rnti + first,
        .bits_per_re = table->bits_per_re + first,
        .average_bits = table->average_bits + first,
        .waited_ms = table->waited_ms + first,
        .head_delay_ms = table->head_delay_ms + first,
        .bytes = table->bytes + first,
        .bearers = table->bearers + first,
        .qos_bearers = table->qos_bearers + first,
        .library = view,
    };
}

/* NO_FLOW for a bad argument. */
static uint32_t flow_of(const ltecsi_candidates *ues, uint32_t index)
{
    const policy_view *view = ues ? ues->library : NULL;
    return view && index < ues->count ? view->cell->candidates.flow[view->first_row + index]
                                      : NO_FLOW;
}

static const sched_carrier *carrier_of(const ltecsi_candidates *ues, uint32_t id)
{
    const policy_view *view = ues->library;
    return view->cell->carriers[view->sched->flows.flows[id].slot];
}

void *ltecsi_candidate_state(const ltecsi_candidates *ues, uint32_t index)
{
    const uint32_t id = flow_of(ues, index);
    return id != NO_FLOW ? flows_state(&((const policy_view *)ues->library)->sched->flows, id)
                         : NULL;
}

ltecsi_status ltecsi_candidate_bearer(const ltecsi_candidates *ues, uint32_t index, uint32_t bearer,
                                      ltecsi_bearer_state *state)
{
    const uint32_t id = flow_of(ues, index);
    if (id == NO_FLOW || bearer >= LTECSI_MAX_BEARERS || !state) {
        return LTECSI_ERR_ARGUMENT;
    }
    const backlog *waiting = &carrier_of(ues, id)->ue->traffic.waiting;
    const bearer_queue *one = &waiting->bearers[bearer];
    const policy_view *view = ues->library;
    if (!(view->sched->flows.flows[id].bearers >> bearer & 1)) {
        *state = (ltecsi_bearer_state){.qos = backlog_get_qos(waiting, bearer)};
        return LTECSI_OK;
    }
    *state = (ltecsi_bearer_state){
        .bytes = backlog_allowed_bytes(waiting, bearer, ues->tti),
        .head_delay_ms =
            one->bytes != 0 && one->oldest < ues->tti ? (float)(ues->tti - one->oldest) : 0,
        .lag_bytes = backlog_lag_bytes(waiting, bearer, ues->tti),
        .qos = backlog_get_qos(waiting, bearer),
    };
    return LTECSI_OK;
}

ltecsi_status ltecsi_candidate_rbg_rates(const ltecsi_candidates *ues, uint32_t index,
                                         float bits_per_re[LTECSI_MAX_RBGS])
{
    const uint32_t id = flow_of(ues, index);
    if (id == NO_FLOW || !bits_per_re) {
        return LTECSI_ERR_ARGUMENT;
    }
    const policy_view *view = ues->library;
    const link_settings *settings = view->sched->link;
    const sched_carrier *carrier = carrier_of(ues, id);
    const link_track *track = carrier_track(carrier->link, settings, ues->tti);
    const link_outlook best = track_best(track, settings, ues->tti);
    const uint32_t usable = rbg_mask_all(view->cell->config->n_prbs) & ~carrier->barred_rbgs;
    float bits[RBG_LANES];
    track_rbg_bits(track, settings, &best, bits);
    for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
        bits_per_re[rbg] = usable >> rbg & 1 ? bits[rbg] : 0;
    }
    return LTECSI_OK;
}
