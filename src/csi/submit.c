/* Reports that the host has decoded itself, which get the checks that the decoder would make. */
#include "csi/receiver.h"

#include "csi/plan.h"
#include "csi/reference.h"
#include "spec/bits.h"
#include "spec/cqi.h"

static const uint32_t FULL_GRID_FIELDS = LTECSI_FIELD_SUBBAND_CQI | LTECSI_FIELD_SUBBAND_PMI;
static const uint32_t ANY_CQI_FIELDS =
    LTECSI_FIELD_CQI | LTECSI_FIELD_SUBBAND_CQI | LTECSI_FIELD_SELECTED;

static bool grid_fits(const ltecsi_report *report, uint32_t n_prbs)
{
    if (report->fields & LTECSI_FIELD_NARROWBAND) {
        return report_is_aperiodic(report->type) && !(report->fields & FULL_GRID_FIELDS) &&
               report->n_subbands == ltecsi_narrowband_count(n_prbs);
    }
    return report->subband_prbs != 0 && report->n_subbands <= LTECSI_MAX_SUBBANDS &&
           report->n_subbands == ceil_div(n_prbs, report->subband_prbs);
}

static bool is_well_formed(const ltecsi_report *report, uint32_t n_prbs)
{
    const uint32_t fields = report->fields;
    const bool aperiodic = report_is_aperiodic(report->type);
    if (report->type == LTECSI_REPORT_NONE ||
        report->type > (aperiodic ? LTECSI_MODE_3_2 : LTECSI_TYPE_11) || fields == 0 ||
        (aperiodic ? !(fields & LTECSI_FIELD_CQI) : (fields & FULL_GRID_FIELDS) != 0)) {
        return false;
    }
    if ((fields & ANY_CQI_FIELDS) &&
        (report->n_codewords < 1 || report->n_codewords > LTECSI_MAX_CODEWORDS)) {
        return false;
    }
    if ((fields & (FULL_GRID_FIELDS | LTECSI_FIELD_SELECTED)) && !grid_fits(report, n_prbs)) {
        return false;
    }
    return (fields & LTECSI_FIELD_SELECTED) ? aperiodic || report->part < SUBBAND_MAX_PARTS
                                            : !(fields & LTECSI_FIELD_SELECTED_PMI);
}

static bool suits_kind(const csi_source *source, const ltecsi_report *report)
{
    if (source->kind == LTECSI_SOURCE_HYBRID) {
        return !(report->fields & ~(FIRST_PMI_FIELDS | LTECSI_FIELD_CRI | LTECSI_FIELD_RI));
    }
    return source->kind == LTECSI_SOURCE_MAIN ||
           (report_is_aperiodic(report->type) && report->n_codewords == 1);
}

static bool rests_on_latest(const csi_source *source, const ltecsi_report *report)
{
    const wideband_csi *latest = &source->state.latest.wideband;
    return !report_is_aperiodic(report->type) && report->cri == latest->cri &&
           report->rank == latest->rank;
}

/* Replaces each value that the report does not hold with the one that it is conditioned on. */
static void fill_in_condition(const csi_source *source, ltecsi_report *report)
{
    const uint32_t fields = report->fields;
    const wideband_csi *latest = &source->state.latest.wideband;
    const bool aperiodic = report_is_aperiodic(report->type);
    if (!(fields & LTECSI_FIELD_CRI)) {
        report->cri = aperiodic ? 0 : latest->cri;
    }
    if (!(fields & LTECSI_FIELD_RI)) {
        report->rank = aperiodic ? 1 : latest->rank;
    }
    if (!(fields & LTECSI_FIELD_PTI)) {
        report->pti = aperiodic ? 0 : source->state.pti;
    }
    const ltecsi_pmi last = rests_on_latest(source, report) ? latest->pmi : (ltecsi_pmi){0};
    if (!(fields & FIRST_PMI_FIELDS)) {
        report->pmi.i1 = last.i1;
        report->pmi.i12 = last.i12;
    }
    if (!(fields & LTECSI_FIELD_I13)) {
        report->pmi.i13 = fields & FIRST_PMI_FIELDS ? 0 : last.i13;
    }
    if (!(fields & LTECSI_FIELD_RPI)) {
        report->pmi.rpi = aperiodic || report->rank > 2 ? 0 : latest->pmi.rpi;
    }
    if (!(fields & (LTECSI_FIELD_PMI | LTECSI_FIELD_I2))) {
        report->pmi.i2 = last.i2;
    }
    report->source = csi_source_name(source);
}

static bool cqis_in_range(const ltecsi_report *report, uint32_t codeword, uint32_t cqi_table)
{
    uint32_t highest = report->fields & LTECSI_FIELD_CQI ? report->cqi[codeword] : 0;
    if (report->fields & LTECSI_FIELD_SELECTED) {
        highest = max_u32(highest, report->selected_cqi[codeword]);
    }
    if (report->fields & LTECSI_FIELD_SUBBAND_CQI) {
        for (uint32_t subband = 0; subband < report->n_subbands; subband++) {
            highest = max_u32(highest, report->subband_cqi[codeword][subband]);
        }
    }
    return highest <= cqi_highest(cqi_table);
}

static bool values_in_range(const ltecsi_report *report, uint32_t cqi_table)
{
    if (report->pti > 1 ||
        ((report->fields & LTECSI_FIELD_SELECTED) && report->selected >> report->n_subbands)) {
        return false;
    }
    return !(report->fields & ANY_CQI_FIELDS) ||
           (report->n_codewords <= report->rank && cqis_in_range(report, 0, cqi_table) &&
            cqis_in_range(report, report->n_codewords - 1U, cqi_table));
}

static bool has_first_pmi(const csi_source *source, const ltecsi_report *report)
{
    return (report->fields & FIRST_PMI_FIELDS) ||
           (rests_on_latest(source, report) && stamp_known(source->state.latest.wideband.i1_stamp));
}

static ltecsi_status check_i2(const csi_source *source, const ltecsi_report *report, uint16_t i2)
{
    const ltecsi_pmi pmi = codebook_with_i2(report->pmi, i2);
    const ltecsi_status status = csi_source_check_precoder(source, report->cri, report->rank, pmi);
    if (status != LTECSI_ERR_RESTRICTED || has_first_pmi(source, report)) {
        return status;
    }
    const resource_profile *resource = &source->process->resources[report->cri];
    return codebook_allows_i2(&resource->codebook, &resource->restriction[source->set],
                              report->rank, i2)
               ? LTECSI_OK
               : LTECSI_ERR_RESTRICTED;
}

static ltecsi_status check_i1(const csi_source *source, const ltecsi_report *report)
{
    const resource_profile *resource = &source->process->resources[report->cri];
    const ltecsi_pmi counts = codebook_counts(&resource->codebook, report->rank);
    if (!codebook_pmi_exists(codebook_with_i2(report->pmi, 0), counts)) {
        return LTECSI_ERR_RESERVED;
    }
    const codebook_restriction *restriction = &resource->restriction[source->set];
    return codebook_allows_i1(&resource->codebook, restriction, report->rank, report->pmi)
               ? LTECSI_OK
               : LTECSI_ERR_RESTRICTED;
}

static ltecsi_status check_precoders(const csi_source *source, const ltecsi_report *report)
{
    const uint32_t fields = report->fields;
    ltecsi_status status = csi_source_check_rank(source, report->cri, report->rank);
    if (status == LTECSI_OK && (fields & LTECSI_FIELD_RPI) &&
        report->pmi.rpi >=
            codebook_counts(&source->process->resources[report->cri].codebook, report->rank).rpi) {
        return LTECSI_ERR_RESERVED;
    }
    if (status == LTECSI_OK && (fields & FIRST_PMI_FIELDS)) {
        status = check_i1(source, report);
    }
    if (status == LTECSI_OK && (fields & (LTECSI_FIELD_PMI | LTECSI_FIELD_I2))) {
        status = check_i2(source, report, report->pmi.i2);
    }
    if (status == LTECSI_OK && (fields & LTECSI_FIELD_SELECTED_PMI)) {
        status = check_i2(source, report, report->selected_pmi);
    }
    const uint32_t n_subbands = fields & LTECSI_FIELD_SUBBAND_PMI ? report->n_subbands : 0;
    for (uint32_t subband = 0; status == LTECSI_OK && subband < n_subbands; subband++) {
        status = check_i2(source, report, report->subband_pmi[subband]);
    }
    return status;
}

ltecsi_status receiver_submit(csi_ue *ue, ltecsi_tti tti, const ltecsi_report *report,
                              bool corrects, ltecsi_report *taken, csi_update *update)
{
    csi_source *source = csi_ue_find_source(ue, report->source);
    if (!source || !suits_kind(source, report) ||
        !is_well_formed(report, source->process->serving->cell->n_prbs)) {
        return LTECSI_ERR_ARGUMENT;
    }
    const bool aperiodic = report_is_aperiodic(report->type);
    if (!corrects && state_is_stale(&source->state, aperiodic, report->fields, tti)) {
        return LTECSI_ERR_STALE;
    }
    *taken = *report;
    fill_in_condition(source, taken);
    const ltecsi_status status =
        values_in_range(taken, source->process->sets[source->set].cqi_table)
            ? check_precoders(source, taken)
            : LTECSI_ERR_RESERVED;
    if (status != LTECSI_OK) {
        return status;
    }

    if (corrects) {
        csi_ue_backdate(ue, tti);
    }
    const ltecsi_stamp stamp = {tti, reference_of_periodic(source->process, source->set, tti)};
    if (aperiodic) {
        state_take_aperiodic(&source->state, source->process, taken, stamp);
    } else {
        state_take_periodic(&source->state, source->process, taken, stamp);
    }
    update->checked = aperiodic;
    update->source[0] = source;
    update->stamp[0] = stamp;
    return LTECSI_OK;
}
