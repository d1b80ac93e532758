/*
 * The UE's side of CSI reporting, for simulators and test equipment. It runs on the same field
 * layouts as the decoder.
 *
 * Keep a second ltecsi_enb as the UEs' own memory: ask it what is due, encode, and pass it each
 * payload that is sent with ltecsi_csi_receive(). It then knows the last reported rank even when
 * the real receiver missed it.
 */
#ifndef LTECSI_ENCODE_H
#define LTECSI_ENCODE_H

#include "ltecsi/csi.h"

LTECSI_BEGIN_DECLS

/* What one report can say, once its CRI and rank are chosen. */
typedef struct ltecsi_report_shape {
    uint32_t fields; /* of ltecsi_field */
    uint8_t n_codewords;
    uint8_t subband_prbs, n_subbands;
    uint8_t n_selected;  /* how many subbands the UE selects */
    uint32_t selectable; /* from which: bit s for subband s */
    /* Bit n is set if the PUCCH's subsampling leaves index n; all ones if it leaves every index.
     * They also hold for an index that another report of the same mode carries. */
    uint32_t i1_values, i2_values, selected_pmi_values;
    /* Where it leaves values of i2 that no mask can hold, i2_values is 0 and they are listed. */
    uint8_t n_listed_i2;
    uint16_t listed_i2[16];
    uint32_t spare[4];
} ltecsi_report_shape;

/* `report` is from an expectation, with `cri`, `rank` and `pti` changed as the UE wishes.
 * LTECSI_ERR_RESERVED if the configuration has no such CRI, rank or PTI. */
LTECSI_API ltecsi_status ltecsi_csi_get_shape(const ltecsi_enb *enb, uint16_t rnti,
                                              const ltecsi_expected_report *report,
                                              ltecsi_report_shape *shape);

typedef struct ltecsi_payload {
    uint32_t ri_bits, cqi_bits;
    uint8_t ri[LTECSI_MAX_PAYLOAD_BYTES], cqi[LTECSI_MAX_PAYLOAD_BYTES];
} ltecsi_payload;

/*
 * Encodes one report for each of the expectation's, in its order. Only the values are read, not
 * `source`, `type`, `fields` or the grid. A differential CQI is limited to the offsets that exist.
 * LTECSI_ERR_RESERVED for any other value that the report cannot carry. Codebook subset
 * restrictions are not applied, so that a receiver can be tested with a barred precoder.
 */
LTECSI_API ltecsi_status ltecsi_csi_encode(const ltecsi_enb *enb, uint16_t rnti,
                                           const ltecsi_expectation *expectation,
                                           const ltecsi_report *reports, ltecsi_payload *payload);

LTECSI_END_DECLS

#endif
