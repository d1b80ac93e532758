/* One CSI report as values: what the decoder yields and the encoder takes. */
#ifndef LTECSI_REPORT_H
#define LTECSI_REPORT_H

#include "ltecsi/codebook.h"

LTECSI_BEGIN_DECLS

/* The periodic types of TS 36.213 7.2.2 and the aperiodic modes of 7.2.1. */
typedef enum ltecsi_report_type {
    LTECSI_REPORT_NONE = 0,
    LTECSI_TYPE_1,  /* subband CQI */
    LTECSI_TYPE_1A, /* subband CQI and second PMI */
    LTECSI_TYPE_2,  /* wideband CQI and PMI */
    LTECSI_TYPE_2A, /* wideband first PMI */
    LTECSI_TYPE_2B, /* wideband CQI and second PMI */
    LTECSI_TYPE_2C, /* wideband CQI, first and second PMI */
    LTECSI_TYPE_3,  /* RI */
    LTECSI_TYPE_4,  /* wideband CQI */
    LTECSI_TYPE_5,  /* RI and first PMI */
    LTECSI_TYPE_6,  /* RI and PTI */
    LTECSI_TYPE_7,  /* CRI and RI */
    LTECSI_TYPE_8,  /* CRI, RI and first PMI */
    LTECSI_TYPE_9,  /* CRI, RI and PTI */
    LTECSI_TYPE_10, /* CRI */
    LTECSI_TYPE_11, /* RI and RPI */
    LTECSI_MODE_1_0 = 32,
    LTECSI_MODE_1_1,
    LTECSI_MODE_1_2,
    LTECSI_MODE_2_0,
    LTECSI_MODE_2_2,
    LTECSI_MODE_3_0,
    LTECSI_MODE_3_1,
    LTECSI_MODE_3_2
} ltecsi_report_type;

/* "2b" or "3-1", for example. Never NULL. */
LTECSI_API const char *ltecsi_report_type_name(ltecsi_report_type type);

/* A process has a second kind of CSI if it is hybrid or its cell has short TTIs. Each kind has its
 * own reports, restriction and state, and link adaptation uses only the main one. */
typedef enum ltecsi_source_kind {
    LTECSI_SOURCE_MAIN = 0, /* with eMIMO-Hybrid, that of eMIMO-Type2 */
    /* That of eMIMO-Type beside eMIMO-Type2: a first PMI and perhaps an RI of 1 or 3, or a CRI. It
     * tells the host where to point the second CSI-RS. Periodic and aperiodic reports share its
     * state, which the aperiodic view does not show. */
    LTECSI_SOURCE_HYBRID,
    LTECSI_SOURCE_SHORT_TTI /* on a slot or subslot PUSCH: aperiodic, and with one codeword */
} ltecsi_source_kind;

/* Whose CSI it is. All zero is the PCell's first (or only) process and its first (or only) set. */
typedef struct ltecsi_csi_source {
    uint8_t serving_cell; /* ServCellIndex */
    uint8_t process;      /* csi-ProcessId; 1 in TM1-9. As input, 0 means the lowest id */
    uint8_t set;          /* CSI subframe set: 0 or 1 */
    uint8_t kind;         /* an ltecsi_source_kind */
} ltecsi_csi_source;

/* What a report carries. A field of zero bits is not carried. */
typedef enum ltecsi_field {
    LTECSI_FIELD_CRI = 1 << 0,
    LTECSI_FIELD_RI = 1 << 1,
    LTECSI_FIELD_PTI = 1 << 2,
    LTECSI_FIELD_CQI = 1 << 3,           /* cqi */
    LTECSI_FIELD_PMI = 1 << 4,           /* pmi.i2, of a single-index codebook */
    LTECSI_FIELD_I1 = 1 << 5,            /* pmi.i1, of a dual codebook other than class A */
    LTECSI_FIELD_I11 = 1 << 6,           /* pmi.i1, of class A or the advanced codebook */
    LTECSI_FIELD_I12 = 1 << 7,           /* pmi.i12 */
    LTECSI_FIELD_I2 = 1 << 8,            /* pmi.i2, of a dual codebook */
    LTECSI_FIELD_SUBBAND_CQI = 1 << 9,   /* modes 3-x: subband_cqi */
    LTECSI_FIELD_SUBBAND_PMI = 1 << 10,  /* modes 1-2 and 3-2: subband_pmi */
    LTECSI_FIELD_SELECTED = 1 << 11,     /* types 1 and 1a, modes 2-x: selected, selected_cqi */
    LTECSI_FIELD_SELECTED_PMI = 1 << 12, /* type 1a, mode 2-2: selected_pmi */
    LTECSI_FIELD_I13 = 1 << 13,          /* pmi.i13 */
    LTECSI_FIELD_RPI = 1 << 14,          /* pmi.rpi */
    /* Beside LTECSI_FIELD_SELECTED: the subbands are a BL/CE UE's narrowbands, which start at
     * ltecsi_narrowband_first_prb(). */
    LTECSI_FIELD_NARROWBAND = 1 << 15
} ltecsi_field;

/*
 * Indices have their subsampling undone. CQIs are absolute: an open-ended offset counts as its
 * bound, and the sum is clamped to 0-15. `cri`, `rank`, `pti` and `pmi` hold what the report is
 * conditioned on where it does not carry them; other members mean nothing unless `fields` has them.
 */
typedef struct ltecsi_report {
    ltecsi_csi_source source;
    ltecsi_report_type type;
    uint32_t fields; /* of ltecsi_field */
    uint8_t cri, rank, pti;
    /* With csi-RS-NZP-mode, bit k for each resource that the report could be about; otherwise 0.
     * The CRI on the air counts only these, but `cri` is always the place in the configured list.
     */
    uint8_t active_resources;
    uint8_t n_codewords; /* that have a CQI: 1 in TM3 at every rank */
    uint8_t cqi[LTECSI_MAX_CODEWORDS];
    ltecsi_pmi pmi;

    /* The grid: subband s starts at PRB s * subband_prbs, and the last may be narrower. */
    uint8_t subband_prbs, n_subbands;
    uint8_t part;      /* types 1 and 1a: the bandwidth part */
    uint32_t selected; /* bit s for subband s: one in types 1 and 1a, M in modes 2-x */
    uint8_t selected_cqi[LTECSI_MAX_CODEWORDS];
    uint16_t selected_pmi; /* as pmi.i2 */
    uint8_t subband_cqi[LTECSI_MAX_CODEWORDS][LTECSI_MAX_SUBBANDS];
    uint16_t subband_pmi[LTECSI_MAX_SUBBANDS]; /* as pmi.i2 */
    uint32_t spare[2];
} ltecsi_report;

LTECSI_END_DECLS

#endif
