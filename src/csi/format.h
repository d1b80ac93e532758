/*
 * The bit layouts of a process's reports (TS 36.212 5.2.2.6 and 5.2.3.3), built once when the UE
 * is configured. One layout gives the length, and drives the decoder and the encoder.
 *
 * Every call takes the report's identity in an ltecsi_report: `source.set`, `type`, `part` for
 * types 1 and 1a, and the `cri`, `rank` and `pmi` that it is conditioned on. The type must be one
 * that the process sends with that resource. The decoder also trusts the CRI and the rank that it
 * is given.
 */
#ifndef CSI_FORMAT_H
#define CSI_FORMAT_H

#include "config/profile.h"
#include "ltecsi/encode.h"

typedef struct csi_format csi_format;

/* The report types of a process's periodic mode when its CRI points to one resource. */
typedef struct periodic_types {
    ltecsi_report_type
        cri; /* 7, 8, 9, 10 or none; of a hybrid source, which has no other, also 2a or 5 */
    ltecsi_report_type ri;        /* 3, 5, 6, 11 or none */
    ltecsi_report_type first_pmi; /* 2a or none */
    ltecsi_report_type wideband;  /* 2, 2b, 2c or 4 */
    ltecsi_report_type subband;   /* 1, 1a or none */
} periodic_types;

periodic_types format_periodic_types(const process_profile *process, uint32_t cri);
ltecsi_report_type format_aperiodic_type(ltecsi_aperiodic_mode mode);

/* How the reports name a resource's precoders: INDEXING_NONE if they carry no PMI. */
codebook_indexing format_indexing(const process_profile *process, uint32_t cri);
bool format_reports_ri(const process_profile *process);

/* `memory` has format_size() bytes, aligned for any type. `process` must outlive the format. */
size_t format_size(const process_profile *process);
const csi_format *format_build(const process_profile *process, void *memory);

/* Types 3 and 5-11 have only an RI part, and the other periodic types only a CQI/PMI part. A part
 * that a type lacks has 0 bits, as has that of a rank above the resource's max_rank. */
uint32_t format_ri_bits(const csi_format *format, ltecsi_report_type type, uint32_t cri);
uint32_t format_cqi_bits(const csi_format *format, ltecsi_report_type type, uint32_t cri,
                         uint32_t rank);

/*
 * Each reads one part from bit `offset` on, which the caller has found to lie within `bits`, sets
 * the values, and adds to report->fields. LTECSI_ERR_RESERVED or LTECSI_ERR_RESTRICTED if a value
 * is refused. A periodic i2 is checked together with report->pmi's first PMI if `i1_known`.
 * An index of zero bits is set to 0, but not flagged. After a refusal the report holds nothing of
 * use.
 */
ltecsi_status format_decode_ri(const csi_format *format, ltecsi_bits bits, uint32_t offset,
                               ltecsi_report *report);
ltecsi_status format_decode_cqi(const csi_format *format, ltecsi_bits bits, uint32_t offset,
                                bool i1_known, ltecsi_report *report);

/* Each ORs one part into zeroed `bytes` from bit `offset` on, or returns LTECSI_ERR_RESERVED. */
ltecsi_status format_encode_ri(const csi_format *format, const ltecsi_report *report,
                               uint8_t *bytes, uint32_t offset);
ltecsi_status format_encode_cqi(const csi_format *format, const ltecsi_report *report,
                                uint8_t *bytes, uint32_t offset);

/* All zero for a CRI or a rank that the process lacks. */
ltecsi_report_shape format_shape(const csi_format *format, const ltecsi_report *report);

#endif
