#include "csi/format/rules.h"

#include "spec/bits.h"
#include "spec/cqi.h"

#define MEMBER(name) ((uint8_t)offsetof(ltecsi_report, name))

_Static_assert(offsetof(ltecsi_report, subband_pmi) <= UINT8_MAX, "layout_field.member is a byte");
_Static_assert(offsetof(layout_draft, fields) == sizeof(report_layout), "see layout_fields()");

/* The layout being written, and what decides its fields. */
typedef struct author {
    layout_draft draft;
    const process_profile *process;
    const ltecsi_codebook *codebook;
    codebook_indexing indexing;
    ltecsi_pmi counts;
    uint32_t rank, n_prbs;
} author;

static void add(author *a, layout_field field, ltecsi_field flag)
{
    report_layout *layout = &a->draft.layout;
    a->draft.fields[layout->n_fields++] = field;
    layout->n_bits += (uint16_t)(field.width * field_repeats(layout, &field));
    if (field.width > 0) {
        layout->carried |= (uint16_t)flag;
    }
}

static void add_plain(author *a, field_kind kind, uint32_t width, uint8_t member, ltecsi_field flag)
{
    add(a, (layout_field){.kind = (uint8_t)kind, .width = (uint8_t)width, .member = member}, flag);
}

/* Every table gives a PMI the fewest bits that tell its values apart. */
static void add_pmi(author *a, field_kind kind, uint8_t member, uint32_t count,
                    subsampling_id subset, ltecsi_field flag)
{
    const uint32_t n_values = subset == SUBSAMPLING_OFF ? count : subsampling_table(subset)->count;
    const layout_field field = {.kind = (uint8_t)kind,
                                .width = (uint8_t)ceil_log2(n_values),
                                .member = member,
                                .subsampling = (uint8_t)subset,
                                .n_values = (uint16_t)n_values};
    add(a, field, flag);
}

static void add_first_pmi(author *a, subsampling_id subset)
{
    if (a->indexing == INDEXING_DUAL) {
        add_pmi(a, KIND_FIRST_PMI, MEMBER(pmi.i1), a->counts.i1, subset, LTECSI_FIELD_I1);
    } else if (a->indexing == INDEXING_GRID) {
        add_pmi(a, KIND_FIRST_PMI, MEMBER(pmi.i1), a->counts.i1, subset, LTECSI_FIELD_I11);
        add_pmi(a, KIND_FIRST_PMI, MEMBER(pmi.i12), a->counts.i12, subset, LTECSI_FIELD_I12);
    }
    /* TS 36.212's fields i1,1-2 and i1,2-2 are read together, as TS 36.213's i1,3. */
    if (codebook_has_two_beams(a->codebook, a->rank)) {
        add_pmi(a, KIND_SECOND_BEAM, MEMBER(pmi.i13), a->counts.i13, SUBSAMPLING_OFF,
                LTECSI_FIELD_I13);
    }
}

static void add_wideband_pmi(author *a, subsampling_id subset)
{
    if (a->indexing != INDEXING_NONE) {
        add_pmi(a, KIND_SECOND_PMI, MEMBER(pmi.i2), a->counts.i2, subset,
                a->indexing == INDEXING_SINGLE ? LTECSI_FIELD_PMI : LTECSI_FIELD_I2);
    }
}

static void add_selected_pmi(author *a, subsampling_id subset)
{
    add_pmi(a, KIND_SECOND_PMI, MEMBER(selected_pmi), a->counts.i2, subset,
            LTECSI_FIELD_SELECTED_PMI);
}

static void add_subband_pmi(author *a)
{
    if (a->counts.i2 > 1) {
        add_pmi(a, KIND_SUBBAND_PMI, MEMBER(subband_pmi), a->counts.i2, SUBSAMPLING_OFF,
                LTECSI_FIELD_SUBBAND_PMI);
    } else {
        add_wideband_pmi(a, SUBSAMPLING_OFF); /* no bits: the one second PMI holds everywhere */
    }
}

/* TM3 and short TTIs have one CQI at every rank. */
static uint8_t codewords(const author *a)
{
    return a->rank > 1 && a->process->feedback != FEEDBACK_OPEN_LOOP &&
                   a->process->kind != LTECSI_SOURCE_SHORT_TTI
               ? 2
               : 1;
}

static bool is_for_ce(const author *a)
{
    return a->process->sets[0].cqi_table == CQI_TABLE_CE;
}

static void add_periodic_cqi(author *a, uint8_t member, ltecsi_field flag)
{
    a->draft.layout.n_codewords = codewords(a);
    add_plain(a, is_for_ce(a) ? KIND_CE_CQI : KIND_CQI, CQI_BITS, member, flag);
    if (codewords(a) == 2) {
        add_plain(a, KIND_SPATIAL_CQI, SPATIAL_CQI_BITS, member + 1, flag);
    }
}

/* TS 36.212 Tables 5.2.3.3.2-1 to 5.2.3.3.2-2C. */
static void write_subband_report(author *a, ltecsi_report_type type)
{
    a->draft.layout.grid = subband_configured_grid(a->n_prbs);
    add_periodic_cqi(a, MEMBER(selected_cqi), LTECSI_FIELD_SELECTED);
    if (type == LTECSI_TYPE_1A) {
        add_selected_pmi(a, subsampling_of(a->codebook, USE_TYPE_1A_I2, a->rank));
    }
    add_plain(a, KIND_LABEL, subband_label_bits(a->n_prbs), 0, LTECSI_FIELD_SELECTED);
}

/* Tables 5.2.3.3.1-1 to 5.2.3.3.1-2E, and 5.2.3.3.2-3 to 5.2.3.3.2-3C. */
static void write_wideband_report(author *a, ltecsi_report_type type)
{
    add_periodic_cqi(a, MEMBER(cqi), LTECSI_FIELD_CQI);
    if (type == LTECSI_TYPE_2C) {
        add_first_pmi(a, subsampling_of(a->codebook, USE_TYPE_2C_I1, a->rank));
        add_wideband_pmi(a, subsampling_of(a->codebook, USE_TYPE_2C_I2, a->rank));
    } else {
        add_wideband_pmi(a, subsampling_of(a->codebook, USE_TYPE_2B_I2, a->rank));
    }
}

/*
 * The tables of 5.2.2.6.1 to 5.2.2.6.3: each codeword's CQIs, the selected subbands, the PMIs.
 * Three of them break that pattern for the alternative class B codebook, and are taken to be
 * misprints: -1E gives rank 3 on 8 ports no second CQI, and 5.2.2.6.2-2E-3 and 5.2.2.6.3-2E give
 * rank 1 on 4 ports differential CQIs for a second codeword.
 */
static void write_aperiodic_report(author *a, ltecsi_report_type mode)
{
    const bool selected = mode == LTECSI_MODE_2_0 || mode == LTECSI_MODE_2_2;
    const bool subband_cqi =
        mode == LTECSI_MODE_3_0 || mode == LTECSI_MODE_3_1 || mode == LTECSI_MODE_3_2;
    const bool subband_pmi = mode == LTECSI_MODE_1_2 || mode == LTECSI_MODE_3_2;
    report_layout *layout = &a->draft.layout;
    const bool short_tti = a->process->kind == LTECSI_SOURCE_SHORT_TTI;

    if (short_tti && (selected || subband_cqi || subband_pmi)) {
        layout->grid = subband_short_tti_grid(a->n_prbs);
    } else if (selected) {
        layout->grid = subband_selection_grid(a->n_prbs);
    } else if (subband_cqi || subband_pmi) {
        layout->grid = subband_configured_grid(a->n_prbs);
    }
    layout->n_codewords = codewords(a);
    for (uint8_t codeword = 0; codeword < layout->n_codewords; codeword++) {
        add_plain(a, KIND_CQI, CQI_BITS, MEMBER(cqi) + codeword, LTECSI_FIELD_CQI);
        if (selected) {
            add_plain(a, KIND_SELECTED_CQI, DIFFERENTIAL_CQI_BITS, codeword, LTECSI_FIELD_SELECTED);
        } else if (subband_cqi) {
            add_plain(a, KIND_SUBBAND_CQI, DIFFERENTIAL_CQI_BITS, codeword,
                      LTECSI_FIELD_SUBBAND_CQI);
        }
    }
    if (selected) {
        const uint32_t m = short_tti ? subband_short_tti_selection_size(a->n_prbs)
                                     : subband_selection_size(a->n_prbs);
        const uint32_t width = ceil_log2(subband_combinations(layout->grid.count, m));
        add(a,
            (layout_field){
                .kind = KIND_POSITIONS, .width = (uint8_t)width, .n_values = (uint16_t)m},
            LTECSI_FIELD_SELECTED);
    }
    add_first_pmi(a, SUBSAMPLING_OFF);
    if (codebook_has_two_beams(a->codebook, a->rank)) {
        add_pmi(a, KIND_SECOND_BEAM, MEMBER(pmi.rpi), a->counts.rpi, SUBSAMPLING_OFF,
                LTECSI_FIELD_RPI);
    }
    if (subband_pmi) {
        add_subband_pmi(a);
    } else {
        add_wideband_pmi(a, SUBSAMPLING_OFF);
    }
    if (mode == LTECSI_MODE_2_2) {
        add_selected_pmi(a, SUBSAMPLING_OFF);
    }
}

/* Mode 2-0 of a BL/CE UE: Table 5.2.2.6.3-1, with TS 36.213 Table 7.2.1-6 for its L. Without
 * hopping the differential CQI and the position are all zero, and so are one field. */
static void write_narrowband_report(author *a)
{
    const uint16_t monitored = a->process->serving->ue->narrowbands;
    const uint32_t count = (uint32_t)__builtin_popcount(monitored);
    a->draft.layout.grid =
        (subband_grid){NARROWBAND_PRBS, (uint8_t)ltecsi_narrowband_count(a->n_prbs)};
    add_periodic_cqi(a, MEMBER(cqi), LTECSI_FIELD_CQI);
    if (count > 1) {
        add_plain(a, KIND_SELECTED_CQI, DIFFERENTIAL_CQI_BITS, 0, LTECSI_FIELD_SELECTED);
    }
    const uint32_t width = count > 1 ? ceil_log2(count) : DIFFERENTIAL_CQI_BITS + 1;
    add(a, (layout_field){.kind = KIND_NARROWBAND, .width = (uint8_t)width, .n_values = monitored},
        LTECSI_FIELD_SELECTED);
    a->draft.layout.carried |= LTECSI_FIELD_NARROWBAND;
}

/*
 * Tables 5.2.3.3.1-3 to -3E and 5.2.3.3.2-4 to -4E; aperiodic reports use the layout of type 3, 7
 * or 10. The largest resource sets the width of an RI that comes with a CRI (5.2.2.6), and the
 * resource that was chosen before sets that of any other.
 */
static void write_ri_report(author *a, ltecsi_report_type type)
{
    const bool has_cri = type == LTECSI_TYPE_7 || type == LTECSI_TYPE_8 || type == LTECSI_TYPE_9 ||
                         type == LTECSI_TYPE_10;
    const uint32_t layers =
        min_u32(a->process->ri_layers, has_cri ? UINT32_MAX : a->codebook->ports);

    if (has_cri) {
        add_plain(a, KIND_CRI, ceil_log2(a->process->n_cris), 0, LTECSI_FIELD_CRI);
    }
    if (type == LTECSI_TYPE_5 || type == LTECSI_TYPE_8) {
        add_plain(a, KIND_RI_AND_I1, layers <= 2 ? 4 : 5, 0, LTECSI_FIELD_RI);
    } else if (type != LTECSI_TYPE_10) {
        add_plain(a, KIND_RI, max_u32(ceil_log2(layers), 1), 0, LTECSI_FIELD_RI);
    }
    if (type == LTECSI_TYPE_6 || type == LTECSI_TYPE_9) {
        add_plain(a, KIND_PTI, 1, 0, LTECSI_FIELD_PTI);
    } else if (type == LTECSI_TYPE_11) {
        add_plain(a, KIND_RPI, RPI_BITS, 0, LTECSI_FIELD_RPI);
    }
}

/*
 * Tables 5.2.2.6.1-1K-5, -2A and -2E, and 5.2.3.3.1-4D. The last gives type 5 widths that depend on
 * the RI in it, which no receiver could know; each field has the wider of its two.
 */
static void write_hybrid_report(author *a, layout_slot slot)
{
    if (a->process->n_resources > 1) {
        if (slot == SLOT_CRI || slot == SLOT_APERIODIC_RI) {
            write_ri_report(a, LTECSI_TYPE_10);
        }
    } else if (slot == SLOT_FIRST_PMI || slot == SLOT_APERIODIC) {
        add_first_pmi(a, SUBSAMPLING_OFF);
    } else if ((slot == SLOT_RI || slot == SLOT_APERIODIC_RI) && format_reports_ri(a->process)) {
        if (slot == SLOT_RI) {
            const ltecsi_pmi one = codebook_counts(a->codebook, 1);
            const ltecsi_pmi three = codebook_counts(a->codebook, 3);
            a->counts.i1 = (uint16_t)max_u32(one.i1, three.i1);
            a->counts.i12 = (uint16_t)max_u32(one.i12, three.i12);
            add_first_pmi(a, SUBSAMPLING_OFF);
        }
        add_plain(a, KIND_RI_1_OR_3, 1, 0, LTECSI_FIELD_RI);
    }
}

static ltecsi_report_type aperiodic_ri_type(const process_profile *process)
{
    if (process->n_cris > 1) {
        return format_reports_ri(process) ? LTECSI_TYPE_7 : LTECSI_TYPE_10;
    }
    return format_reports_ri(process) ? LTECSI_TYPE_3 : LTECSI_REPORT_NONE;
}

static ltecsi_report_type type_in_slot(const process_profile *process, uint32_t cri,
                                       layout_slot slot)
{
    const periodic_types periodic = format_periodic_types(process, cri);
    const ltecsi_report_type types[SLOT_COUNT] = {
        [SLOT_CRI] = periodic.cri,
        [SLOT_RI] = periodic.ri,
        [SLOT_APERIODIC_RI] = aperiodic_ri_type(process),
        [SLOT_FIRST_PMI] = periodic.first_pmi,
        [SLOT_WIDEBAND] = periodic.wideband,
        [SLOT_SUBBAND] = periodic.subband,
        [SLOT_APERIODIC] = format_aperiodic_type(process->sets[0].aperiodic_mode),
    };
    return types[slot];
}

layout_draft rules_layout(const process_profile *process, uint32_t cri, uint32_t rank,
                          layout_slot slot)
{
    const ltecsi_report_type type = type_in_slot(process, cri, slot);
    author a = {.process = process,
                .codebook = &process->resources[cri].codebook,
                .indexing = format_indexing(process, cri),
                .rank = rank,
                .n_prbs = process->serving->cell->n_prbs};
    if (a.indexing != INDEXING_NONE) {
        a.counts = codebook_counts(a.codebook, rank);
    }
    if (process->kind == LTECSI_SOURCE_HYBRID) {
        write_hybrid_report(&a, slot);
        return a.draft;
    }
    if (type == LTECSI_REPORT_NONE) {
        return a.draft;
    }
    if (a.codebook->advanced && rank > 2) {
        const ltecsi_codebook plain = codebook_plain(a.codebook);
        a.indexing = codebook_indexing_of(&plain);
    }
    switch (slot) {
    case SLOT_FIRST_PMI: /* Tables 5.2.3.3.1-4, and 5.2.3.3.2-3B to -3C with PTI 0 */
        add_first_pmi(&a, SUBSAMPLING_OFF);
        break;
    case SLOT_WIDEBAND:
        write_wideband_report(&a, type);
        break;
    case SLOT_SUBBAND:
        write_subband_report(&a, type);
        break;
    case SLOT_APERIODIC:
        if (is_for_ce(&a)) {
            write_narrowband_report(&a);
        } else {
            write_aperiodic_report(&a, type);
        }
        break;
    default:
        write_ri_report(&a, type);
        break;
    }
    return a.draft;
}

static bool has_zero_bit(ltecsi_bits bits)
{
    for (uint32_t position = 0; position < bits.n_bits; position++) {
        if (!bit_at(bits, position)) {
            return true;
        }
    }
    return false;
}

/* A resource without a first PMI borrows the table of the largest one, with i1 = 0 (7.2.2). */
static uint8_t joint_resource(const process_profile *process, uint32_t cri)
{
    uint32_t chosen = cri;
    if (format_indexing(process, cri) != INDEXING_DUAL) {
        for (uint32_t other = 0; other < process->n_resources; other++) {
            if (process->resources[other].codebook.ports >
                process->resources[chosen].codebook.ports) {
                chosen = other;
            }
        }
    }
    return (uint8_t)chosen;
}

resource_format rules_resource(const process_profile *process, uint32_t cri)
{
    const resource_profile *profile = &process->resources[cri];
    const codebook_indexing indexing = format_indexing(process, cri);
    const bool has_first_pmi = indexing == INDEXING_DUAL || indexing == INDEXING_GRID;
    resource_format resource = {.max_rank = profile->max_rank,
                                .joint_resource = joint_resource(process, cri)};

    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        const codebook_restriction *restriction = &profile->restriction[set];
        resource.allowed_ranks[set] = profile->allowed_ranks[set];
        resource.restricted[set] =
            has_zero_bit(restriction->first) || has_zero_bit(restriction->second);
    }
    /* 7.2.2, mode 2-1: the PTI is 0 without a first PMI, and 1 above rank 2 on 4 ports. */
    resource.ranks_with_pti[0] = has_first_pmi && profile->codebook.ports == 4 ? 0x03 : 0xFF;
    resource.ranks_with_pti[1] = has_first_pmi ? 0xFF : 0;
    for (uint32_t rank = 1; has_first_pmi && rank <= profile->max_rank; rank++) {
        if (codebook_counts(&profile->codebook, rank).i1 > 1) {
            resource.ranks_with_i1 |= (uint8_t)(1U << (rank - 1));
        }
    }
    return resource;
}
