/*
 * What a csi_format holds. rules.c knows the standard's tables and writes them as field lists;
 * the decoder and the encoder know only the kinds of field.
 */
#ifndef CSI_FORMAT_LAYOUT_H
#define CSI_FORMAT_LAYOUT_H

#include "csi/format.h"
#include "spec/subband.h"
#include "spec/subsampling.h"

typedef enum field_kind {
    /* The CQI/PMI part */
    KIND_CQI = 0,      /* a CQI index */
    KIND_SPATIAL_CQI,  /* codeword 1 against codeword 0, TS 36.213 Table 7.2-2 */
    KIND_SUBBAND_CQI,  /* every subband against the wideband CQI, Table 7.2.1-2 */
    KIND_SELECTED_CQI, /* the M selected subbands against the wideband CQI, Table 7.2.1-4 */
    KIND_LABEL,        /* one subband of a bandwidth part */
    KIND_POSITIONS,    /* M subbands, as a combinatorial index */
    KIND_FIRST_PMI,
    KIND_SECOND_BEAM, /* i1,3 or the RPI */
    KIND_SECOND_PMI,  /* or the only PMI */
    KIND_SUBBAND_PMI, /* a second or only PMI for every subband */
    KIND_CE_CQI,      /* of Table 7.2.3-3, which has reserved values */
    KIND_NARROWBAND,  /* one of those in the mask n_values, Table 7.2.1-6 */
    /* The RI part */
    KIND_CRI,
    KIND_RI,
    KIND_RI_AND_I1, /* Tables 7.2.2-1E and 7.2.2-1H */
    KIND_PTI,
    KIND_RI_1_OR_3, /* TS 36.213 Table 7.2.1-1L; a first PMI before it is checked with it */
    KIND_RPI        /* of type 11 */
} field_kind;

enum {
    CQI_BITS = 4,
    SPATIAL_CQI_BITS = 3,
    DIFFERENTIAL_CQI_BITS = 2,
    RPI_BITS = 2,
    LAYOUT_MAX_FIELDS = 12
};

/* A PMI of zero bits stays in the list, so that it is set to 0 and checked like any other. */
typedef struct layout_field {
    uint8_t kind;  /* a field_kind */
    uint8_t width; /* of one value, where there is one for every subband */
    union {
        uint8_t member;   /* where the value goes: its offset in ltecsi_report */
        uint8_t codeword; /* KIND_SUBBAND_CQI and KIND_SELECTED_CQI */
    };
    uint8_t subsampling; /* PMIs: a subsampling_id */
    uint16_t n_values;   /* PMIs: how many have a meaning. KIND_POSITIONS: M */
} layout_field;

/* One part of one report. Its fields follow it in memory, in the order of transmission. */
typedef struct report_layout {
    uint16_t n_bits;
    uint16_t carried; /* of ltecsi_field */
    subband_grid grid;
    uint8_t n_codewords;
    uint8_t n_fields;
} report_layout;

static inline const layout_field *layout_fields(const report_layout *layout)
{
    return (const layout_field *)(layout + 1);
}

/* How many values a field holds. */
static inline uint32_t field_repeats(const report_layout *layout, const layout_field *field)
{
    const bool per_subband = field->kind == KIND_SUBBAND_CQI || field->kind == KIND_SUBBAND_PMI;
    return per_subband ? layout->grid.count : 1;
}

/* The roles that reports play. A process has at most one type in each, per resource. */
typedef enum layout_slot {
    SLOT_NONE = 0, /* always empty: the part that a periodic type lacks */
    SLOT_CRI,
    SLOT_RI,
    SLOT_APERIODIC_RI,
    SLOT_FIRST_PMI,
    SLOT_WIDEBAND,
    SLOT_SUBBAND,
    SLOT_APERIODIC,
    SLOT_COUNT
} layout_slot;

/* The layouts of one resource at one rank, as offsets in bytes from the start of the format. */
typedef struct layout_row {
    uint16_t offsets[SLOT_COUNT];
} layout_row;

/* What the fields of the RI part may say once the CRI has chosen this resource. */
typedef struct resource_format {
    uint8_t first_row; /* that of rank 1 */
    uint8_t max_rank;
    uint8_t allowed_ranks[LTECSI_MAX_SETS]; /* these three: bit r - 1 for rank r */
    uint8_t ranks_with_pti[2];              /* by PTI */
    uint8_t ranks_with_i1;
    uint8_t joint_resource;           /* whose codebook gives the joint table of RI and i1 */
    bool restricted[LTECSI_MAX_SETS]; /* false if no precoder is barred, which saves the check */
} resource_format;

/* The rows follow it in memory, and then the layouts. */
struct csi_format {
    const resource_profile *profiles; /* by CRI */
    const layout_row *rows;
    subband_part parts[SUBBAND_MAX_PARTS];
    uint8_t n_resources;
    resource_format resources[];
};

static inline const report_layout *layout_in(const csi_format *format, uint32_t cri, uint32_t rank,
                                             layout_slot slot)
{
    const layout_row *row = &format->rows[format->resources[cri].first_row + rank - 1];
    return (const report_layout *)((const uint8_t *)format + row->offsets[slot]);
}

static inline bool type_is_aperiodic(ltecsi_report_type type)
{
    return type >= LTECSI_MODE_1_0;
}

static inline const report_layout *layout_of_ri_part(const csi_format *format,
                                                     ltecsi_report_type type, uint32_t cri)
{
    static const uint8_t slots[LTECSI_MODE_1_0] = {
        [LTECSI_TYPE_3] = SLOT_RI,   [LTECSI_TYPE_5] = SLOT_RI,  [LTECSI_TYPE_6] = SLOT_RI,
        [LTECSI_TYPE_7] = SLOT_CRI,  [LTECSI_TYPE_8] = SLOT_CRI, [LTECSI_TYPE_9] = SLOT_CRI,
        [LTECSI_TYPE_10] = SLOT_CRI, [LTECSI_TYPE_11] = SLOT_RI,
    };
    return layout_in(format, cri, 1,
                     type_is_aperiodic(type) ? SLOT_APERIODIC_RI : (layout_slot)slots[type]);
}

static inline const report_layout *
layout_of_cqi_part(const csi_format *format, ltecsi_report_type type, uint32_t cri, uint32_t rank)
{
    static const uint8_t slots[LTECSI_MODE_1_0] = {
        [LTECSI_TYPE_1] = SLOT_SUBBAND,   [LTECSI_TYPE_1A] = SLOT_SUBBAND,
        [LTECSI_TYPE_2] = SLOT_WIDEBAND,  [LTECSI_TYPE_2A] = SLOT_FIRST_PMI,
        [LTECSI_TYPE_2B] = SLOT_WIDEBAND, [LTECSI_TYPE_2C] = SLOT_WIDEBAND,
        [LTECSI_TYPE_4] = SLOT_WIDEBAND,
    };
    return layout_in(format, cri, rank,
                     type_is_aperiodic(type) ? SLOT_APERIODIC : (layout_slot)slots[type]);
}

static inline bool has_rank(uint32_t ranks, uint32_t rank)
{
    return ranks >> (rank - 1) & 1;
}

static inline bool format_has_rank(const csi_format *format, uint32_t cri, uint32_t rank)
{
    return cri < format->n_resources && rank - 1 < format->resources[cri].max_rank;
}

static inline bool format_first_pmi_exists(const csi_format *format, const ltecsi_report *report)
{
    const ltecsi_pmi counts =
        codebook_counts(&format->profiles[report->cri].codebook, report->rank);
    return report->pmi.i1 < counts.i1 && report->pmi.i12 < counts.i12;
}

/* The PMI that a field of KIND_FIRST_PMI or KIND_SECOND_PMI stands for. */
static inline uint32_t field_pmi(const layout_field *field, const ltecsi_report *report)
{
    return *(const uint16_t *)((const uint8_t *)report + field->member);
}

#endif
