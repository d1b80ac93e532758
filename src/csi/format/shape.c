/* What a report can say, for the UE that must choose its values. */
#include "csi/format/layout.h"
#include "spec/bits.h"

#include <string.h>

static uint32_t index_mask(subsampling_id subset)
{
    if (subset == SUBSAMPLING_OFF) {
        return UINT32_MAX;
    }
    const subsampling *table = subsampling_table(subset);
    uint32_t mask = 0;
    for (uint32_t value = 0; value < table->count; value++) {
        mask |= 1U << table->indices[value];
    }
    return mask;
}

static void apply_subsampling(const report_layout *layout, const ltecsi_codebook *codebook,
                              uint32_t rank, ltecsi_report_shape *shape)
{
    for (uint32_t n = 0; n < layout->n_fields; n++) {
        const layout_field *field = &layout_fields(layout)[n];
        if (field->subsampling == SUBSAMPLING_ORTHOGONAL_PAIRS) {
            const subsampling *table = subsampling_table(SUBSAMPLING_ORTHOGONAL_PAIRS);
            shape->i2_values = 0;
            shape->n_listed_i2 = (uint8_t)table->count;
            memcpy(shape->listed_i2, table->indices, sizeof shape->listed_i2);
            continue;
        }
        const uint32_t mask = index_mask((subsampling_id)field->subsampling);
        if (field->kind == KIND_RI_AND_I1) {
            shape->i1_values &= index_mask(subsampling_of(codebook, USE_JOINT_I1, rank));
        } else if (field->kind == KIND_FIRST_PMI) {
            shape->i1_values &= mask;
        } else if (field->member == offsetof(ltecsi_report, selected_pmi)) {
            shape->selected_pmi_values &= mask;
        } else {
            shape->i2_values &= mask;
        }
    }
}

static void describe_fields(const csi_format *format, const report_layout *layout,
                            const ltecsi_report *report, ltecsi_report_shape *shape)
{
    shape->fields |= layout->carried;
    for (uint32_t n = 0; n < layout->n_fields; n++) {
        const layout_field *field = &layout_fields(layout)[n];
        if (field->kind == KIND_LABEL && report->part < SUBBAND_MAX_PARTS) {
            const subband_part part = format->parts[report->part];
            shape->n_selected = 1;
            shape->selectable = ((1U << part.count) - 1) << part.first;
        } else if (field->kind == KIND_NARROWBAND) {
            shape->n_selected = 1;
            shape->selectable = field->n_values;
        } else if (field->kind == KIND_POSITIONS) {
            shape->n_selected = (uint8_t)field->n_values;
            shape->selectable = (1U << layout->grid.count) - 1;
        } else if (field->kind == KIND_RI_AND_I1 &&
                   has_rank(format->resources[report->cri].ranks_with_i1, report->rank)) {
            shape->fields |= LTECSI_FIELD_I1;
        }
    }
}

ltecsi_report_shape format_shape(const csi_format *format, const ltecsi_report *report)
{
    if (!format_has_rank(format, report->cri, report->rank)) {
        return (ltecsi_report_shape){0};
    }
    const report_layout *cqi = layout_of_cqi_part(format, report->type, report->cri, report->rank);
    ltecsi_report_shape shape = {.n_codewords = cqi->n_codewords,
                                 .subband_prbs = cqi->grid.prbs,
                                 .n_subbands = cqi->grid.count,
                                 .i1_values = UINT32_MAX,
                                 .i2_values = UINT32_MAX,
                                 .selected_pmi_values = UINT32_MAX};
    describe_fields(format, layout_of_ri_part(format, report->type, report->cri), report, &shape);
    describe_fields(format, cqi, report, &shape);

    if (!type_is_aperiodic(report->type)) {
        static const layout_slot subsampled[] = {SLOT_RI, SLOT_WIDEBAND, SLOT_SUBBAND};
        for (size_t n = 0; n < COUNT_OF(subsampled); n++) {
            apply_subsampling(layout_in(format, report->cri, report->rank, subsampled[n]),
                              &format->profiles[report->cri].codebook, report->rank, &shape);
        }
    }
    return shape;
}
