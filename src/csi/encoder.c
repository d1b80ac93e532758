#include "csi/encoder.h"

#include "csi/plan.h"

#include <string.h>

static bool sends_type(const csi_source *source, uint32_t cri, ltecsi_report_type type)
{
    if (report_is_aperiodic(type)) {
        return type == format_aperiodic_type(source->process->sets[source->set].aperiodic_mode);
    }
    const periodic_types types = format_periodic_types(source->process, cri);
    return type != LTECSI_REPORT_NONE && source->timing.period != 0 &&
           (type == types.cri || type == types.ri || type == types.first_pmi ||
            type == types.wideband || type == types.subband);
}

/* The caller's expectation is not trusted: the layouts exist only for what the UE can send. */
static ltecsi_status check_identity(const csi_source *source, const ltecsi_report *report)
{
    if (csi_source_check_rank(source, report->cri, report->rank) == LTECSI_ERR_RESERVED ||
        report->pti > 1) {
        return LTECSI_ERR_RESERVED;
    }
    const bool part_exists = report->part == 0 || report->part < source->timing.n_parts;
    const bool activation_fits =
        source->csi_rs_mode == LTECSI_CSI_RS_PERIODIC
            ? report->active_resources == 0
            : __builtin_popcount(report->active_resources) == source->process->n_cris;
    return part_exists && activation_fits && sends_type(source, report->cri, report->type)
               ? LTECSI_OK
               : LTECSI_ERR_ARGUMENT;
}

static void take_identity(const csi_source *source, const ltecsi_expected_report *expected,
                          ltecsi_report *report)
{
    report->source = csi_source_name(source);
    report->type = expected->type;
    report->part = expected->part;
    report->cri = expected->cri;
    report->rank = expected->rank;
    report->pti = expected->pti;
    report->active_resources = expected->active_resources;
}

ltecsi_status encoder_shape(const csi_ue *ue, const ltecsi_expected_report *expected,
                            ltecsi_report_shape *shape)
{
    const csi_source *source = csi_ue_find_source(ue, expected->source);
    if (!source) {
        return LTECSI_ERR_ARGUMENT;
    }
    ltecsi_report report = {0};
    take_identity(source, expected, &report);
    const ltecsi_status status = check_identity(source, &report);
    if (status == LTECSI_OK) {
        *shape = format_shape(source->format, &report);
    }
    return status;
}

/* The report's own CRI, rank and PTI count only where its type carries them. */
static ltecsi_status prepare(const csi_source *source, const ltecsi_expected_report *expected,
                             const ltecsi_report *values, ltecsi_report *report)
{
    *report = *values;
    take_identity(source, expected, report);
    const ltecsi_status status = check_identity(source, report);
    if (status != LTECSI_OK) {
        return status;
    }
    const uint32_t fields = format_shape(source->format, report).fields;
    report->cri = fields & LTECSI_FIELD_CRI ? values->cri : report->cri;
    report->rank = fields & LTECSI_FIELD_RI ? values->rank : report->rank;
    report->pti = fields & LTECSI_FIELD_PTI ? values->pti : report->pti;
    return check_identity(source, report);
}

static ltecsi_status append(const csi_format *format, const ltecsi_report *report, bool on_pucch,
                            ltecsi_payload *payload)
{
    const uint32_t ri_bits = format_ri_bits(format, report->type, report->cri);
    const uint32_t cqi_bits = format_cqi_bits(format, report->type, report->cri, report->rank);
    if (payload->cqi_bits + ri_bits + cqi_bits > 8 * sizeof(payload->cqi)) {
        return LTECSI_ERR_FULL;
    }
    ltecsi_status status = LTECSI_OK;
    if (ri_bits > 0) {
        uint32_t *length = on_pucch ? &payload->cqi_bits : &payload->ri_bits;
        status = format_encode_ri(format, report, on_pucch ? payload->cqi : payload->ri, *length);
        *length += ri_bits;
    }
    if (status == LTECSI_OK && cqi_bits > 0) {
        status = format_encode_cqi(format, report, payload->cqi, payload->cqi_bits);
        payload->cqi_bits += cqi_bits;
    }
    return status;
}

ltecsi_status encoder_encode(const csi_ue *ue, const ltecsi_expectation *expectation,
                             const ltecsi_report *reports, ltecsi_payload *payload)
{
    memset(payload, 0, sizeof(*payload));
    const bool on_pucch = expectation->channel == LTECSI_CHANNEL_PUCCH;
    for (uint32_t index = 0; index < expectation->n_reports; index++) {
        const ltecsi_expected_report *expected = &expectation->reports[index];
        const csi_source *source = csi_ue_find_source(ue, expected->source);
        ltecsi_report report;
        ltecsi_status status =
            source ? prepare(source, expected, &reports[index], &report) : LTECSI_ERR_ARGUMENT;
        if (status == LTECSI_OK) {
            status = append(source->format, &report, on_pucch, payload);
        }
        if (status != LTECSI_OK) {
            return status;
        }
    }
    return LTECSI_OK;
}
