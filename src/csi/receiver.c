/* From an indication's bits to the state: everything is decoded before anything is changed. */
#include "csi/receiver.h"

#include "csi/recovery.h"
#include "csi/reference.h"

/* The main thing that an occasion carries, which tells whether a later report has replaced it. */
static uint32_t leading_field(const planned_report *report)
{
    static const uint32_t fields[] = {
        [OCCASION_CRI] = LTECSI_FIELD_CRI,          [OCCASION_RI] = LTECSI_FIELD_RI,
        [OCCASION_FIRST_PMI] = LTECSI_FIELD_I1,     [OCCASION_WIDEBAND] = LTECSI_FIELD_CQI,
        [OCCASION_SUBBAND] = LTECSI_FIELD_SELECTED,
    };
    return fields[report->occasion.kind];
}

static ltecsi_status check_timing(const csi_plan *plan, ltecsi_tti tti, bool corrects)
{
    for (uint32_t index = 0; !corrects && index < plan->n_sent; index++) {
        const planned_report *report = plan->sent[index];
        const csi_state *state = &report->source->state;
        if (report->source->kind == LTECSI_SOURCE_HYBRID
                ? state_is_stale(state, false, LTECSI_FIELD_CRI | LTECSI_FIELD_I1, tti)
                : state_is_stale(state, plan->aperiodic, leading_field(report), tti)) {
            return LTECSI_ERR_STALE;
        }
    }
    return plan->n_sent > 0 ? LTECSI_OK : LTECSI_ERR_NOT_DUE;
}

/* A restricted value still has a meaning, so decoding goes on, and any other fault outranks it. */
static bool has_meaning(ltecsi_status status)
{
    return status == LTECSI_OK || status == LTECSI_ERR_RESTRICTED;
}

static ltecsi_status last_fault(ltecsi_status earlier, ltecsi_status later)
{
    return later != LTECSI_OK ? later : earlier;
}

/* Starts each report, decodes the PUSCH's RI part, and gives the CQI/PMI length that follows. */
static ltecsi_status decode_ri_part(const csi_plan *plan, ltecsi_bits bits, ltecsi_report *reports,
                                    uint32_t *cqi_bits)
{
    if (bits.n_bits != plan->ri_bits) {
        return LTECSI_ERR_BAD_LENGTH;
    }
    *cqi_bits = plan->aperiodic ? 0 : plan->cqi_bits;
    ltecsi_status status = LTECSI_OK;
    uint32_t offset = 0;
    for (uint32_t index = 0; index < plan->n_sent; index++) {
        const planned_report *planned = plan->sent[index];
        const csi_format *format = planned->source->format;
        ltecsi_report *report = &reports[index];
        plan_start_report(planned, report);
        if (plan->channel == LTECSI_CHANNEL_PUSCH && planned->ri_bits > 0) {
            status = last_fault(status, format_decode_ri(format, bits, offset, report));
            if (!has_meaning(status)) {
                return status;
            }
            offset += planned->ri_bits;
        }
        if (plan->aperiodic) {
            *cqi_bits += format_cqi_bits(format, report->type, report->cri, report->rank);
        }
    }
    return status;
}

static ltecsi_status decode_periodic_cqi(const planned_report *planned, ltecsi_bits bits,
                                         uint32_t offset, ltecsi_report *report)
{
    const csi_source *source = planned->source;
    const wideband_csi *latest = &source->state.latest.wideband;
    const bool recovered = report->cri != latest->cri || report->rank != latest->rank;
    if (recovered) {
        report->pmi = (ltecsi_pmi){.rpi = report->rank <= 2 ? latest->pmi.rpi : 0};
    }
    const bool i1_known = !recovered && stamp_known(latest->i1_stamp);
    return format_decode_cqi(source->format, bits, offset, i1_known, report);
}

static ltecsi_status decode_cqi_part(const csi_plan *plan, ltecsi_bits bits, ltecsi_report *reports)
{
    ltecsi_status status = LTECSI_OK;
    uint32_t offset = 0;
    for (uint32_t index = 0; has_meaning(status) && index < plan->n_sent; index++) {
        const planned_report *planned = plan->sent[index];
        const csi_format *format = planned->source->format;
        ltecsi_report *report = &reports[index];
        if (plan->aperiodic) {
            status = last_fault(status, format_decode_cqi(format, bits, offset, true, report));
            offset += format_cqi_bits(format, report->type, report->cri, report->rank);
        } else if (planned->cqi_bits > 0) {
            status = last_fault(status, decode_periodic_cqi(planned, bits, offset, report));
            offset += planned->cqi_bits;
        } else if (plan->channel == LTECSI_CHANNEL_PUCCH) {
            status = last_fault(status, format_decode_ri(format, bits, offset, report));
            offset += planned->ri_bits;
        }
    }
    return status;
}

ltecsi_status receiver_cqi_length(const csi_ue *ue, const ltecsi_indication *indication,
                                  bool corrects, uint32_t *n_bits)
{
    csi_plan plan;
    ltecsi_report reports[LTECSI_MAX_REPORTS];
    plan_subframe(ue, indication->tti, &indication->uplink, NULL, &plan);
    ltecsi_status status = check_timing(&plan, indication->tti, corrects);
    if (status == LTECSI_OK) {
        status = decode_ri_part(&plan, indication->ri, reports, n_bits);
    }
    return has_meaning(status) ? LTECSI_OK : status;
}

/* TS 36.213 7.2.2: a process whose type 3, 5, 6 or 11 report is dropped goes on from the one that
 * its RI-reference process sent in that subframe. */
static bool follows(const planned_report *follower, const planned_report *sent)
{
    return follower->dropped && follower->occasion.kind == OCCASION_RI &&
           follower->type == sent->type &&
           follower->source->process->ri_reference == sent->source->process;
}

static void pass_to_followers(const csi_plan *plan, const planned_report *sent,
                              const ltecsi_report *report, ltecsi_stamp stamp)
{
    for (uint32_t index = 0; index < plan->n_reports; index++) {
        const planned_report *follower = &plan->reports[index];
        if (!follows(follower, sent)) {
            continue;
        }
        ltecsi_report inherited = *report;
        inherited.cri = follower->condition.cri;
        inherited.fields &= ~(uint32_t)LTECSI_FIELD_RPI;
        csi_source *source = follower->source;
        if (csi_source_check_rank(source, inherited.cri, inherited.rank) == LTECSI_OK) {
            state_take_periodic(&source->state, source->process, &inherited, stamp);
        }
    }
}

/* The state learns of a change of activated resources from the first report that rests on it. */
static void follow_activation(const planned_report *planned, ltecsi_tti tti)
{
    csi_source *source = planned->source;
    if (planned->active_resources != 0 &&
        planned->condition.cri != source->state.latest.wideband.cri) {
        state_infer(&source->state, source->process, planned->condition, false, tti);
    }
}

/* TS 36.212 5.2.2.6.4 and 5.2.3.3: only the PUSCH and PUCCH formats 4 and 5 add a CRC, and only to
 * more than 11 bits. */
static bool has_crc(const csi_plan *plan)
{
    return plan->cqi_bits > 11 &&
           (plan->channel == LTECSI_CHANNEL_PUSCH || plan->pucch_format >= LTECSI_PUCCH_4);
}

static void take_reports(const csi_plan *plan, ltecsi_tti tti, const ltecsi_report *reports,
                         csi_update *update)
{
    update->checked = plan->aperiodic || has_crc(plan);
    for (uint32_t index = 0; index < plan->n_sent; index++) {
        csi_source *source = plan->sent[index]->source;
        const process_profile *process = source->process;
        ltecsi_stamp stamp = {.received = tti};
        if (plan->aperiodic) {
            stamp.reference = reference_of_aperiodic(process, source->set, tti, plan->request);
            state_take_aperiodic(&source->state, process, &reports[index], stamp);
        } else {
            stamp.reference = reference_of_periodic(process, source->set, tti);
            follow_activation(plan->sent[index], tti);
            state_take_periodic(&source->state, process, &reports[index], stamp);
            pass_to_followers(plan, plan->sent[index], &reports[index], stamp);
        }
        update->source[index] = source;
        update->stamp[index] = stamp;
    }
}

ltecsi_status receiver_receive(csi_ue *ue, const ltecsi_indication *indication, bool corrects,
                               ltecsi_reports *decoded, csi_update *update)
{
    const ltecsi_tti tti = indication->tti;
    const ltecsi_uplink *uplink = &indication->uplink;
    csi_plan plan;
    plan_subframe(ue, tti, uplink, NULL, &plan);
    recovery recovered = {0};
    if (!plan.aperiodic && plan.cqi_bits != indication->cqi.n_bits) {
        recovered = recovery_explain_length(ue, tti, uplink, indication->cqi.n_bits);
    }
    csi_source *inferred = recovered.assumption.source;
    if (inferred) {
        plan_subframe(ue, tti, uplink, &recovered.assumption, &plan);
    }

    uint32_t cqi_bits = 0;
    ltecsi_status status = check_timing(&plan, tti, corrects);
    if (status == LTECSI_OK) {
        status = decode_ri_part(&plan, indication->ri, decoded->reports, &cqi_bits);
    }
    if (has_meaning(status)) {
        status = cqi_bits == indication->cqi.n_bits
                     ? last_fault(status, decode_cqi_part(&plan, indication->cqi, decoded->reports))
                     : LTECSI_ERR_BAD_LENGTH;
    }
    if (status != LTECSI_OK) {
        return status;
    }

    if (corrects) {
        csi_ue_backdate(ue, tti);
    }
    if (inferred) {
        state_infer(&inferred->state, inferred->process, recovered.assumption.condition,
                    recovered.guessed, tti);
    }
    take_reports(&plan, tti, decoded->reports, update);
    decoded->n_reports = (uint8_t)plan.n_sent;
    return LTECSI_OK;
}

/* Whether a missed PTI of 0 would have put a first PMI in this CQI occasion. */
static bool may_be_first_pmi(const planned_report *planned, ltecsi_tti tti)
{
    const csi_source *source = planned->source;
    if (!(source->state.doubts & DOUBT_RANK) || planned->occasion.kind < OCCASION_FIRST_PMI ||
        format_periodic_types(source->process, planned->condition.cri).ri != LTECSI_TYPE_6) {
        return false;
    }
    occasion occasions[OCCASIONS_AT_ONCE];
    const uint32_t count = occasion_list(&source->timing, tti, true, occasions);
    return count > 0 && occasions[count - 1].kind == OCCASION_FIRST_PMI;
}

static void miss_report(const planned_report *planned, ltecsi_tti tti)
{
    csi_source *source = planned->source;
    if (source->kind == LTECSI_SOURCE_HYBRID) {
        return; /* no other report is conditioned on it */
    }
    follow_activation(planned, tti);
    ltecsi_report report;
    plan_start_report(planned, &report);
    uint32_t fields = format_shape(source->format, &report).fields;
    /* Whether these have a first PMI depends on a rank or PTI that was not seen. */
    if (planned->type == LTECSI_TYPE_5 || planned->type == LTECSI_TYPE_8 ||
        may_be_first_pmi(planned, tti)) {
        fields |= LTECSI_FIELD_I1;
    }
    state_miss(&source->state, source->process, fields, tti);
}

ltecsi_status receiver_missed(csi_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink)
{
    csi_plan plan;
    plan_subframe(ue, tti, uplink, NULL, &plan);
    const ltecsi_status status = check_timing(&plan, tti, false);
    /* Nothing is conditioned on an aperiodic report, or on one that has been replaced. */
    if (status != LTECSI_OK || plan.aperiodic) {
        return status == LTECSI_ERR_STALE ? LTECSI_OK : status;
    }
    for (uint32_t index = 0; index < plan.n_sent; index++) {
        miss_report(plan.sent[index], tti);
        for (uint32_t other = 0; other < plan.n_reports; other++) {
            if (follows(&plan.reports[other], plan.sent[index])) {
                miss_report(&plan.reports[other], tti);
            }
        }
    }
    return LTECSI_OK;
}
