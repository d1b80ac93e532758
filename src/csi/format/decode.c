/* From bits to values, by walking a layout. */
#include "csi/format/layout.h"
#include "csi/format/reader.h"
#include "spec/bits.h"
#include "spec/cqi.h"

static inline uint8_t clamp_cqi(int32_t cqi)
{
    return (uint8_t)(cqi < 0 ? 0 : cqi > LTECSI_MAX_CQI ? LTECSI_MAX_CQI : cqi);
}

enum {
    PAIRS_PER_HALF = 8,
    SUBBAND_LANES = 2 * PAIRS_PER_HALF
};

_Static_assert((int)LTECSI_MAX_SUBBANDS >= (int)SUBBAND_LANES, "all lanes are always written");

/* The values 0 to 3 mean 0, +1, +2 and -1. The multiplication brings a lane's two bits to the top:
 * unlike a shift by lane, SSE2 has it. */
static inline int16_t subband_cqi(uint16_t pairs, size_t lane, int16_t wideband)
{
    static const uint16_t to_top[PAIRS_PER_HALF] = {1, 4, 16, 64, 256, 1024, 4096, 16384};
    const uint16_t offset_plus_1 = (uint16_t)((uint16_t)(pairs * to_top[lane] + 0x4000) >> 14);
    const int16_t cqi = (int16_t)(wideband - 1 + offset_plus_1);
    const int16_t at_least_0 = (int16_t)(cqi < 0 ? 0 : cqi);
    return (int16_t)(at_least_0 > LTECSI_MAX_CQI ? LTECSI_MAX_CQI : at_least_0);
}

/* No grid of modes 3-x has more than 16 subbands. Those beyond the grid get the wideband CQI. */
static inline void decode_subband_cqis(bit_reader *reader, uint32_t n_subbands, uint32_t wideband,
                                       uint8_t *cqis)
{
    const uint32_t width = DIFFERENTIAL_CQI_BITS * n_subbands;
    const uint32_t pairs = reader_take(reader, width) << (32 - width);
    int16_t lanes[SUBBAND_LANES];
    for (size_t lane = 0; lane < PAIRS_PER_HALF; lane++) {
        lanes[lane] = subband_cqi((uint16_t)(pairs >> 16), lane, (int16_t)wideband);
        lanes[PAIRS_PER_HALF + lane] = subband_cqi((uint16_t)pairs, lane, (int16_t)wideband);
    }
    for (size_t lane = 0; lane < SUBBAND_LANES; lane++) {
        cqis[lane] = (uint8_t)lanes[lane];
    }
}

/* Every codebook has a power of two of second PMIs, so no value is reserved. */
static inline void decode_subband_pmis(bit_reader *reader, uint32_t n_subbands, uint32_t width,
                                       uint16_t *pmis)
{
    for (uint32_t subband = 0; subband < n_subbands; subband++) {
        pmis[subband] = (uint16_t)reader_take(reader, width);
    }
}

static inline bool decode_pmi(const layout_field *field, uint32_t value, uint16_t *pmi)
{
    if (value >= field->n_values) {
        return false;
    }
    *pmi = field->subsampling == SUBSAMPLING_OFF
               ? (uint16_t)value
               : subsampling_table((subsampling_id)field->subsampling)->indices[value];
    return true;
}

static inline bool decode_label(subband_part part, uint32_t label, uint32_t *selected)
{
    *selected = 1U << (part.first + label);
    return label < part.count;
}

static inline bool decode_positions(uint32_t n, uint32_t m, uint32_t index, uint32_t *selected)
{
    if (index >= subband_combinations(n, m)) {
        return false;
    }
    *selected = subband_mask_of_index(n, m, index);
    return true;
}

/* Without hopping, the wideband CQI is that of the one narrowband. */
static __attribute__((noinline)) bool decode_narrowband(uint32_t monitored, uint32_t position,
                                                        ltecsi_report *report)
{
    report->selected = nth_member(monitored, position);
    report->selected_cqi[0] = report->selected == monitored
                                  ? report->cqi[0]
                                  : (uint8_t)min_u32(report->selected_cqi[0], CQI_HIGHEST_CE);
    return report->selected != 0;
}

/* False for a reserved value. */
static inline bool decode_cqi_field(const csi_format *format, uint32_t n_subbands,
                                    const layout_field *field, bit_reader *reader,
                                    ltecsi_report *report)
{
    uint8_t *member = (uint8_t *)report + field->member;
    switch ((field_kind)field->kind) {
    case KIND_CQI:
        *member = (uint8_t)reader_take(reader, CQI_BITS);
        return true;
    case KIND_SPATIAL_CQI: /* an offset of -4 to 3, in two's complement */
        *member =
            clamp_cqi(member[-1] - ((int32_t)(reader_take(reader, SPATIAL_CQI_BITS) ^ 4) - 4));
        return true;
    case KIND_SUBBAND_CQI:
        decode_subband_cqis(reader, n_subbands, report->cqi[field->codeword],
                            report->subband_cqi[field->codeword]);
        return true;
    case KIND_SELECTED_CQI: /* an offset of 1 to 4 */
        report->selected_cqi[field->codeword] = clamp_cqi(
            report->cqi[field->codeword] + 1 + (int32_t)reader_take(reader, DIFFERENTIAL_CQI_BITS));
        return true;
    case KIND_LABEL:
        return decode_label(format->parts[report->part], reader_take(reader, field->width),
                            &report->selected);
    case KIND_POSITIONS:
        return decode_positions(n_subbands, field->n_values, reader_take(reader, field->width),
                                &report->selected);
    case KIND_FIRST_PMI:
    case KIND_SECOND_PMI:
        return decode_pmi(field, reader_take(reader, field->width), (uint16_t *)member);
    case KIND_CE_CQI:
        *member = (uint8_t)reader_take(reader, CQI_BITS);
        return *member <= CQI_HIGHEST_CE;
    case KIND_NARROWBAND:
        return decode_narrowband(field->n_values, reader_take(reader, field->width), report);
    case KIND_SECOND_BEAM:
        *member = (uint8_t)reader_take(reader, field->width);
        return *member < field->n_values;
    case KIND_SUBBAND_PMI:
        decode_subband_pmis(reader, n_subbands, field->width, report->subband_pmi);
        return true;
    default:
        return false;
    }
}

/* What the PMIs of one report are checked against. */
typedef struct precoder_check {
    const ltecsi_codebook *codebook;
    const codebook_restriction *restriction;
    uint32_t rank;
    ltecsi_pmi first;
    bool first_known;
} precoder_check;

static precoder_check check_for(const csi_format *format, const ltecsi_report *report)
{
    const resource_profile *profile = &format->profiles[report->cri];
    return (precoder_check){.codebook = &profile->codebook,
                            .restriction = &profile->restriction[report->source.set],
                            .rank = report->rank,
                            .first = report->pmi};
}

static bool allows_first(const precoder_check *check)
{
    return codebook_allows_i1(check->codebook, check->restriction, check->rank, check->first);
}

static bool allows_second(const precoder_check *check, uint32_t i2)
{
    if (!check->first_known) {
        return codebook_allows_i2(check->codebook, check->restriction, check->rank, i2);
    }
    return codebook_allows(check->codebook, check->restriction, check->rank,
                           codebook_with_i2(check->first, i2));
}

/* Subbands mostly repeat a few PMIs, so a small one is checked only once. */
static bool allows_each(const precoder_check *check, const uint16_t *pmis, uint32_t count)
{
    uint32_t small_pmis = 0;
    for (uint32_t n = 0; n < count; n++) {
        if (pmis[n] < 32) {
            small_pmis |= 1U << pmis[n];
        } else if (!allows_second(check, pmis[n])) {
            return false;
        }
    }
    for (; small_pmis != 0; small_pmis &= small_pmis - 1) {
        if (!allows_second(check, (uint32_t)__builtin_ctz(small_pmis))) {
            return false;
        }
    }
    return true;
}

/* Kept out of line so that it costs the unrestricted decoder no registers. */
static __attribute__((noinline)) bool allows_precoders(const csi_format *format,
                                                       const report_layout *layout, bool i1_known,
                                                       const ltecsi_report *report)
{
    precoder_check check = check_for(format, report);
    bool has_first = false;
    bool has_second = false;
    bool allowed = true;
    check.first_known = i1_known;
    for (uint32_t n = 0; n < layout->n_fields; n++) {
        const layout_field *field = &layout_fields(layout)[n];
        if (field->kind == KIND_FIRST_PMI) {
            has_first = check.first_known = true;
        } else if (field->kind == KIND_SECOND_PMI) {
            has_second = true;
            allowed = allowed && allows_second(&check, field_pmi(field, report));
        } else if (field->kind == KIND_SUBBAND_PMI) {
            has_second = true;
            allowed = allowed && allows_each(&check, report->subband_pmi, layout->grid.count);
        }
    }
    return has_first && !has_second ? allows_first(&check) : allowed;
}

ltecsi_status format_decode_cqi(const csi_format *format, ltecsi_bits bits, uint32_t offset,
                                bool i1_known, ltecsi_report *report)
{
    const report_layout *layout =
        layout_of_cqi_part(format, report->type, report->cri, report->rank);
    const layout_field *field = layout_fields(layout);
    const layout_field *end = field + layout->n_fields;
    const uint32_t n_subbands = layout->grid.count;
    if (field == end) {
        return LTECSI_OK;
    }

    bit_reader reader = reader_at(bits, offset);
    report->fields |= layout->carried;
    report->n_codewords = layout->n_codewords;
    report->subband_prbs = layout->grid.prbs;
    report->n_subbands = layout->grid.count;
    for (; field < end; field++) {
        if (!decode_cqi_field(format, n_subbands, field, &reader, report)) {
            return LTECSI_ERR_RESERVED;
        }
    }
    if (format->resources[report->cri].restricted[report->source.set] &&
        !allows_precoders(format, layout, i1_known, report)) {
        return LTECSI_ERR_RESTRICTED;
    }
    return LTECSI_OK;
}

static bool decode_ri_and_i1(const csi_format *format, uint32_t value, ltecsi_report *report)
{
    const resource_format *resource = &format->resources[report->cri];
    uint32_t rank;
    uint32_t i1;
    if (!subsampling_split_joint(&format->profiles[resource->joint_resource].codebook, value, &rank,
                                 &i1)) {
        return false;
    }
    const bool has_i1 = has_rank(resource->ranks_with_i1, rank);
    report->rank = (uint8_t)rank;
    report->pmi.i1 = (uint16_t)i1;
    report->fields |= has_i1 ? LTECSI_FIELD_I1 : 0;
    return rank <= resource->max_rank && (has_i1 || i1 == 0);
}

/* False for a reserved value. */
static inline bool decode_ri_field(const csi_format *format, const layout_field *field,
                                   uint32_t value, ltecsi_report *report)
{
    switch ((field_kind)field->kind) {
    case KIND_CRI:
        if (report->active_resources != 0) {
            const uint32_t resource = nth_member(report->active_resources, value);
            value = resource != 0 ? (uint32_t)__builtin_ctz(resource) : LTECSI_MAX_RESOURCES;
        }
        report->cri = (uint8_t)value;
        return value < format->n_resources;
    case KIND_RI:
        report->rank = (uint8_t)(value + 1);
        return value < format->resources[report->cri].max_rank;
    case KIND_RI_AND_I1:
        return decode_ri_and_i1(format, value, report);
    case KIND_PTI:
        report->pti = (uint8_t)value;
        return has_rank(format->resources[report->cri].ranks_with_pti[value], report->rank);
    case KIND_FIRST_PMI:
        return decode_pmi(field, value, (uint16_t *)((uint8_t *)report + field->member));
    case KIND_RI_1_OR_3:
        report->rank = value ? 3 : 1;
        return format_first_pmi_exists(format, report);
    case KIND_RPI: /* 0 above rank 2, TS 36.213 7.2.2 */
        report->pmi.rpi = (uint8_t)value;
        return value == 0 || report->rank <= 2;
    default:
        return false;
    }
}

ltecsi_status format_decode_ri(const csi_format *format, ltecsi_bits bits, uint32_t offset,
                               ltecsi_report *report)
{
    const report_layout *layout = layout_of_ri_part(format, report->type, report->cri);
    if (layout->n_fields == 0) {
        return LTECSI_OK;
    }

    bit_reader reader = reader_at(bits, offset);
    bool has_i1 = false;
    report->fields |= layout->carried;
    for (uint32_t n = 0; n < layout->n_fields; n++) {
        const layout_field *field = &layout_fields(layout)[n];
        const uint32_t value = reader_take(&reader, field->width);
        if (!decode_ri_field(format, field, value, report)) {
            return LTECSI_ERR_RESERVED;
        }
        has_i1 |= field->kind == KIND_RI_AND_I1 || field->kind == KIND_FIRST_PMI;
    }

    const resource_format *resource = &format->resources[report->cri];
    if ((layout->carried & LTECSI_FIELD_RI) &&
        !has_rank(resource->allowed_ranks[report->source.set], report->rank)) {
        return LTECSI_ERR_RESTRICTED;
    }
    if (has_i1 && resource->restricted[report->source.set]) {
        const precoder_check check = check_for(format, report);
        return allows_first(&check) ? LTECSI_OK : LTECSI_ERR_RESTRICTED;
    }
    return LTECSI_OK;
}
