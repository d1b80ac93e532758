#include "csi/plan.h"

#include "csi/activation.h"
#include "csi/drx.h"
#include "csi/priority.h"
#include "csi/reference.h"
#include "spec/bits.h"
#include "spec/frame.h"

#include <string.h>

enum {
    WIDEST_REQUEST_BITS = 3,
    WIDEST_RESOURCE_REQUEST_BITS = 5,
    REQUEST_OWN_CELL = 1 /* '01' and '001' ask only about the cell that carries the PUSCH */
};

static uint32_t request_bits(const ltecsi_uplink *uplink)
{
    return uplink->csi_request_bits ? uplink->csi_request_bits
                                    : ceil_log2(uplink->csi_request + 1U);
}

bool plan_uplink_is_valid(const csi_ue *ue, const ltecsi_uplink *uplink)
{
    if (!uplink->pusch) {
        return uplink->csi_request == 0 && !uplink->short_tti && !uplink->pusch_repeated;
    }
    if (uplink->pusch_repeated && ue->profile->ce_mode == LTECSI_CE_OFF) {
        return false;
    }
    const uint32_t bits = request_bits(uplink);
    return bits <= (ue->profile->resource_requests ? WIDEST_RESOURCE_REQUEST_BITS
                                                   : WIDEST_REQUEST_BITS) &&
           uplink->csi_request >> bits == 0 && csi_ue_find_serving(ue, uplink->pusch_serving_cell);
}

static planned_report *add_report(csi_plan *plan, csi_source *source, ltecsi_report_type type,
                                  csi_condition condition)
{
    planned_report *report = &plan->reports[plan->n_reports++];
    *report = (planned_report){
        .source = source,
        .type = type,
        .condition = condition,
        .ri_bits = (uint8_t)format_ri_bits(source->format, type, condition.cri),
        .cqi_bits = (uint16_t)format_cqi_bits(source->format, type, condition.cri, condition.rank),
    };
    return report;
}

static bool is_triggered(const csi_source *source, const ltecsi_uplink *uplink, ltecsi_tti request)
{
    const process_profile *process = source->process;
    if (process->sets[source->set].aperiodic_mode == LTECSI_APERIODIC_OFF ||
        profile_requested(process, source->set, uplink->csi_request, request_bits(uplink)) ==
            PROFILE_NOT_REQUESTED) {
        return false;
    }
    if ((source->kind == LTECSI_SOURCE_SHORT_TTI) != uplink->short_tti) {
        return false;
    }
    if (uplink->csi_request == REQUEST_OWN_CELL &&
        process->serving->serv_cell_index != uplink->pusch_serving_cell) {
        return false;
    }
    /* 7.2.3: of the Release 10 sets, the one that holds the request's subframe is reported. */
    return process->sets_kind != SETS_REL10 ||
           source->set == profile_set_has_subframe(process, 1, request);
}

/* Once the resource of the last CRI is no longer activated, the UE starts again on the lowest that
 * is, as it does before any report (TS 36.213 7.2.2). */
static csi_condition on_active_resource(const csi_source *source, csi_condition condition,
                                        uint32_t active)
{
    if (active == 0 || active >> condition.cri & 1) {
        return condition;
    }
    const uint32_t cri = (uint32_t)__builtin_ctz(active);
    const uint32_t ranks = source->process->resources[cri].allowed_ranks[source->set];
    return (csi_condition){(uint8_t)cri, (uint8_t)max_u32((uint32_t)__builtin_ffs((int)ranks), 1),
                           1};
}

/* The CSI-RS that is measured goes with the request, so its subframe decides. */
static uint32_t requested_resources(const csi_ue *ue, const csi_source *source,
                                    const ltecsi_uplink *uplink, ltecsi_tti request)
{
    const uint32_t active = activation_resources(ue, source->process, request);
    if (source->csi_rs_mode == LTECSI_CSI_RS_MULTI_SHOT) {
        return active;
    }
    return nth_member(active, profile_requested(source->process, source->set, uplink->csi_request,
                                                request_bits(uplink)));
}

static void plan_aperiodic(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                           csi_plan *plan)
{
    const serving_profile *carrier = csi_ue_find_serving(ue, uplink->pusch_serving_cell);
    plan->request = uplink->short_tti ? reference_subframes_before(tti, uplink->short_tti_delay)
                                      : reference_request_subframe(carrier->cell, tti);
    const ltecsi_drop_reason displaced = channel_displaces_request(ue->profile, uplink);
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        csi_source *source = &ue->sources[index];
        if (!is_triggered(source, uplink, plan->request)) {
            continue;
        }
        const process_profile *process = source->process;
        const wideband_csi *last = &source->state.aperiodic.wideband;
        const bool activated = source->csi_rs_mode != LTECSI_CSI_RS_PERIODIC;
        const uint32_t active =
            activated ? requested_resources(ue, source, uplink, plan->request) : 0;
        csi_condition condition =
            on_active_resource(source, (csi_condition){last->cri, last->rank, 0}, active);
        condition.pti = 0;
        planned_report *report =
            add_report(plan, source,
                       format_aperiodic_type(process->sets[source->set].aperiodic_mode), condition);
        report->active_resources = (uint8_t)active;
        if (!csi_ue_cell_active(ue, process->serving, tti)) {
            report->dropped = LTECSI_DROP_SCELL_INACTIVE;
        } else if (activated && active == 0) {
            report->dropped = LTECSI_DROP_CSI_RS_INACTIVE;
        } else if (uplink->measurement_gap) {
            report->dropped = LTECSI_DROP_MEASUREMENT_GAP;
        } else if (displaced != LTECSI_DROP_NONE) {
            report->dropped = displaced;
        } else if (plan->n_sent == LTECSI_MAX_REPORTS) {
            report->dropped = LTECSI_DROP_CAPACITY;
        } else {
            plan->sent[plan->n_sent++] = report;
        }
    }
    plan->aperiodic = plan->n_sent > 0;
    plan->channel = plan->aperiodic ? LTECSI_CHANNEL_PUSCH : LTECSI_CHANNEL_NONE;
}

static ltecsi_report_type periodic_type(const periodic_types *types, occasion_kind kind)
{
    switch (kind) {
    case OCCASION_CRI:
        return types->cri;
    case OCCASION_RI:
        return types->ri;
    case OCCASION_FIRST_PMI:
        return types->first_pmi;
    case OCCASION_WIDEBAND:
        return types->wideband;
    case OCCASION_SUBBAND:
        return types->subband;
    }
    return LTECSI_REPORT_NONE;
}

static inline __attribute__((always_inline)) void add_occasions(csi_plan *plan, csi_source *source,
                                                                csi_condition condition,
                                                                ltecsi_tti tti,
                                                                ltecsi_drop_reason dropped)
{
    const periodic_types types = format_periodic_types(source->process, condition.cri);
    const bool first_pmi_cycle = types.first_pmi != LTECSI_REPORT_NONE &&
                                 (types.subband == LTECSI_REPORT_NONE || condition.pti == 0);
    occasion occasions[OCCASIONS_AT_ONCE];
    const uint32_t count = occasion_list(&source->timing, tti, first_pmi_cycle, occasions);
    for (uint32_t index = 0; index < count; index++) {
        const ltecsi_report_type type = periodic_type(&types, occasions[index].kind);
        if (type == LTECSI_REPORT_NONE) {
            continue;
        }
        planned_report *report = add_report(plan, source, type, condition);
        report->occasion = occasions[index];
        report->dropped = dropped;
        /* A first PMI with a single value has no bits: it is not sent, and displaces nothing. */
        if (report->ri_bits + report->cqi_bits == 0) {
            plan->n_reports--;
        }
    }
}

static __attribute__((noinline)) void
add_multi_shot_occasions(const csi_ue *ue, csi_plan *plan, csi_source *source,
                         csi_condition condition, ltecsi_tti tti, ltecsi_drop_reason dropped)
{
    const uint32_t first = plan->n_reports;
    const uint32_t active = activation_resources(ue, source->process, tti);
    add_occasions(plan, source, on_active_resource(source, condition, active), tti,
                  active == 0 ? LTECSI_DROP_CSI_RS_INACTIVE : dropped);
    for (uint32_t index = first; index < plan->n_reports; index++) {
        plan->reports[index].active_resources = (uint8_t)active;
    }
}

static void list_periodic(const csi_ue *ue, ltecsi_tti tti, const plan_assumption *assumption,
                          csi_plan *plan)
{
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        csi_source *source = &ue->sources[index];
        if (source->timing.period == 0) {
            continue;
        }
        const bool assumed = assumption && assumption->source == source;
        ltecsi_drop_reason dropped = plan->aperiodic ? LTECSI_DROP_APERIODIC : LTECSI_DROP_NONE;
        if (!csi_ue_cell_active(ue, source->process->serving, tti)) {
            dropped = LTECSI_DROP_SCELL_INACTIVE;
        }
        const csi_condition condition =
            assumed ? assumption->condition : state_condition(&source->state);
        if (source->csi_rs_mode == LTECSI_CSI_RS_PERIODIC) {
            add_occasions(plan, source, condition, tti, dropped);
        } else {
            add_multi_shot_occasions(ue, plan, source, condition, tti, dropped);
        }
    }
}

static void choose_periodic(const csi_ue *ue, const ltecsi_uplink *uplink, uint32_t first,
                            csi_plan *plan)
{
    planned_report *ranked[LTECSI_MAX_SERVING_CELLS];
    const uint32_t n_ranked =
        priority_rank_cells(&plan->reports[first], plan->n_reports - first, ranked);
    if (n_ranked == 0) {
        return;
    }
    uint8_t bits[LTECSI_MAX_SERVING_CELLS];
    for (uint32_t place = 0; place < n_ranked; place++) {
        bits[place] = (uint8_t)(ranked[place]->ri_bits + ranked[place]->cqi_bits);
    }
    const channel_choice choice = channel_choose(ue->profile, uplink, bits, n_ranked);
    for (uint32_t place = choice.n_sent; place < n_ranked; place++) {
        ranked[place]->dropped =
            choice.reason ? choice.reason : priority_yield(ranked[place], ranked[0]);
    }
    /* TS 36.212 5.2.3.1: priority selects the reports, but they go out in cell order. */
    for (uint32_t index = first; index < plan->n_reports; index++) {
        if (!plan->reports[index].dropped) {
            plan->sent[plan->n_sent++] = &plan->reports[index];
        }
    }
    plan->channel = choice.channel;
    plan->pucch_format = choice.pucch_format;
    const bool own_resource =
        choice.pucch_format >= LTECSI_PUCCH_2 && choice.pucch_format <= LTECSI_PUCCH_2B;
    plan->pucch_resource = own_resource ? ranked[0]->source->process->serving->pucch_resource
                                        : choice.multi_csi_resource;
}

void plan_subframe(const csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                   const plan_assumption *assumption, csi_plan *plan)
{
    memset(plan, 0, offsetof(csi_plan, sent));
    ltecsi_uplink amended;
    if (profile_in_gap(ue->profile, tti, GAP_SUBFRAMES)) {
        amended = *uplink;
        amended.measurement_gap = true;
        uplink = &amended;
    }
    if (uplink->csi_request != 0) {
        plan_aperiodic(ue, tti, uplink, plan);
    }
    /* In TDD, an occasion outside the PCell's uplink subframes does not exist. */
    if (frame_has_uplink(ue->profile->serving[0].cell, tti) && !uplink->short_tti) {
        const uint32_t first = plan->n_reports;
        list_periodic(ue, tti, assumption, plan);
        if (drx_is_configured(ue) && plan->n_reports > first && !drx_allows_csi(ue, tti)) {
            amended = *uplink;
            amended.drx_inactive = true;
            uplink = &amended;
        }
        choose_periodic(ue, uplink, first, plan);
    }
    for (uint32_t index = 0; index < plan->n_sent; index++) {
        plan->ri_bits += plan->sent[index]->ri_bits;
        plan->cqi_bits += plan->sent[index]->cqi_bits;
    }
    if (plan->channel == LTECSI_CHANNEL_PUCCH) {
        plan->cqi_bits += plan->ri_bits;
        plan->ri_bits = 0;
    }
}

void plan_start_report(const planned_report *planned, ltecsi_report *report)
{
    /* GCC copies with vector moves, but would clear so much with a slow string instruction. */
    static const ltecsi_report blank;
    memcpy(report, &blank, sizeof blank);
    report->source = csi_source_name(planned->source);
    report->type = planned->type;
    report->cri = planned->condition.cri;
    report->rank = planned->condition.rank;
    report->pti = planned->condition.pti;
    report->active_resources = planned->active_resources;
    report->part = planned->occasion.part;
    if (report_is_aperiodic(planned->type)) {
        return;
    }
    if (planned->occasion.kind > OCCASION_FIRST_PMI) {
        report->pmi = planned->source->state.latest.wideband.pmi;
    } else if (planned->occasion.kind == OCCASION_FIRST_PMI) {
        report->pmi.rpi = planned->source->state.latest.wideband.pmi.rpi;
    }
}
