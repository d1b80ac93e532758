/* From values to bits, by walking the layout that the decoder walks. */
#include "csi/format/layout.h"
#include "spec/bits.h"
#include "spec/cqi.h"

/* What value_of() gives for something that the field cannot carry. */
#define NO_VALUE UINT32_MAX

/* A difference of two CQIs, limited to the offsets that a table has. */
static int32_t limited_offset(int32_t offset, int32_t lowest, int32_t highest)
{
    return offset < lowest ? lowest : offset > highest ? highest : offset;
}

static uint32_t spatial_value(uint8_t first, uint8_t second)
{
    return second > LTECSI_MAX_CQI ? NO_VALUE : (uint32_t)limited_offset(first - second, -4, 3) & 7;
}

static uint32_t subband_value(uint8_t cqi, uint8_t wideband)
{
    return cqi > LTECSI_MAX_CQI ? NO_VALUE : (uint32_t)limited_offset(cqi - wideband, -1, 2) & 3;
}

static uint32_t selected_value(uint8_t cqi, uint8_t wideband)
{
    return cqi > LTECSI_MAX_CQI ? NO_VALUE : (uint32_t)limited_offset(cqi - wideband, 1, 4) - 1;
}

static uint32_t label_value(const csi_format *format, const ltecsi_report *report)
{
    if (report->part >= SUBBAND_MAX_PARTS) {
        return NO_VALUE;
    }
    const subband_part part = format->parts[report->part];
    for (uint32_t label = 0; label < part.count; label++) {
        if (report->selected == 1U << (part.first + label)) {
            return label;
        }
    }
    return NO_VALUE;
}

static uint32_t positions_value(uint32_t n, uint32_t m, uint32_t selected)
{
    const bool fits = selected >> n == 0 && (uint32_t)__builtin_popcount(selected) == m;
    return fits ? subband_index_of_mask(n, m, selected) : NO_VALUE;
}

static uint32_t member_value(uint32_t members, uint32_t member)
{
    return __builtin_popcount(member) == 1 && (members & member) ? members_below(members, member)
                                                                 : NO_VALUE;
}

/* A PMI of zero bits is not carried, so whatever the report holds there is ignored. */
static uint32_t pmi_value(const layout_field *field, uint32_t index)
{
    if (field->width == 0) {
        return 0;
    }
    if (field->subsampling == SUBSAMPLING_OFF) {
        return index < field->n_values ? index : NO_VALUE;
    }
    uint32_t value;
    return subsampling_find((subsampling_id)field->subsampling, index, &value) ? value : NO_VALUE;
}

static uint32_t joint_value(const csi_format *format, const ltecsi_report *report)
{
    const resource_format *resource = &format->resources[report->cri];
    const ltecsi_codebook *table = &format->profiles[resource->joint_resource].codebook;
    const uint32_t i1 = has_rank(resource->ranks_with_i1, report->rank) ? report->pmi.i1 : 0;
    uint32_t value;
    return subsampling_join(table, report->rank, i1, &value) ? value : NO_VALUE;
}

static uint32_t pti_value(const csi_format *format, const ltecsi_report *report)
{
    const uint8_t *ranks = format->resources[report->cri].ranks_with_pti;
    return report->pti <= 1 && has_rank(ranks[report->pti], report->rank) ? report->pti : NO_VALUE;
}

static uint32_t value_of(const csi_format *format, const report_layout *layout,
                         const layout_field *field, uint32_t subband, const ltecsi_report *report)
{
    const uint8_t *member = (const uint8_t *)report + field->member;
    switch ((field_kind)field->kind) {
    case KIND_CQI:
        return *member > LTECSI_MAX_CQI ? NO_VALUE : *member;
    case KIND_SPATIAL_CQI:
        return spatial_value(member[-1], *member);
    case KIND_SUBBAND_CQI:
        return subband_value(report->subband_cqi[field->codeword][subband],
                             report->cqi[field->codeword]);
    case KIND_SELECTED_CQI:
        return selected_value(report->selected_cqi[field->codeword], report->cqi[field->codeword]);
    case KIND_LABEL:
        return label_value(format, report);
    case KIND_POSITIONS:
        return positions_value(layout->grid.count, field->n_values, report->selected);
    case KIND_FIRST_PMI:
    case KIND_SECOND_PMI:
        return pmi_value(field, field_pmi(field, report));
    case KIND_CE_CQI:
        return *member > CQI_HIGHEST_CE ? NO_VALUE : *member;
    case KIND_NARROWBAND:
        return member_value(field->n_values, report->selected);
    case KIND_SECOND_BEAM:
        return pmi_value(field, *member);
    case KIND_SUBBAND_PMI:
        return pmi_value(field, report->subband_pmi[subband]);
    case KIND_CRI:
        return report->active_resources != 0
                   ? member_value(report->active_resources, 1U << report->cri)
                   : report->cri;
    case KIND_RI:
        return report->rank - 1U;
    case KIND_RI_AND_I1:
        return joint_value(format, report);
    case KIND_PTI:
        return pti_value(format, report);
    case KIND_RI_1_OR_3:
        return report->rank != 2 && format_first_pmi_exists(format, report) ? report->rank / 2U
                                                                            : NO_VALUE;
    case KIND_RPI:
        return report->pmi.rpi < (report->rank <= 2 ? 1U << RPI_BITS : 1) ? report->pmi.rpi
                                                                          : NO_VALUE;
    }
    return NO_VALUE;
}

static ltecsi_status encode(const csi_format *format, const report_layout *layout,
                            const ltecsi_report *report, uint8_t *bytes, uint32_t position)
{
    for (uint32_t n = 0; n < layout->n_fields; n++) {
        const layout_field *field = &layout_fields(layout)[n];
        for (uint32_t subband = 0; subband < field_repeats(layout, field); subband++) {
            const uint32_t value = value_of(format, layout, field, subband, report);
            if (value == NO_VALUE) {
                return LTECSI_ERR_RESERVED;
            }
            for (uint32_t bit = field->width; bit-- > 0; position++) {
                bytes[position / 8] |= (uint8_t)((value >> bit & 1) << (7 - position % 8));
            }
        }
    }
    return LTECSI_OK;
}

ltecsi_status format_encode_ri(const csi_format *format, const ltecsi_report *report,
                               uint8_t *bytes, uint32_t offset)
{
    if (!format_has_rank(format, report->cri, report->rank)) {
        return LTECSI_ERR_RESERVED;
    }
    return encode(format, layout_of_ri_part(format, report->type, report->cri), report, bytes,
                  offset);
}

ltecsi_status format_encode_cqi(const csi_format *format, const ltecsi_report *report,
                                uint8_t *bytes, uint32_t offset)
{
    if (!format_has_rank(format, report->cri, report->rank)) {
        return LTECSI_ERR_RESERVED;
    }
    return encode(format, layout_of_cqi_part(format, report->type, report->cri, report->rank),
                  report, bytes, offset);
}
