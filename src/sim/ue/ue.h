/*
 * The CSI of a simulated UE: it measures its channel, chooses CRI, rank, precoders, subbands and
 * CQIs as TS 36.213 7.2 says, and sends them as bits.
 */
#ifndef SIM_UE_UE_H
#define SIM_UE_UE_H

#include "ltecsi/encode.h"
#include "sim/radio/fading.h"

/* What the UE sees of one CSI-RS resource, or of the CRS, in a CSI reference subframe. */
typedef struct ue_measurement {
    const fading_matrix *matrix; /* over the whole cell; it must hold until the next measurement */
    float snr;                   /* linear, as in mimo_signal */
} ue_measurement;

/* The caller knows the reference subframe of a report that is sent in `report_tti`, and the
 * interference that the process and subframe set stand for. */
typedef struct ue_radio {
    ue_measurement (*measure)(void *context, ltecsi_csi_source source, uint32_t cri,
                              ltecsi_tti report_tti);
    void *context;
} ue_radio;

typedef struct ue_options {
    float cqi_bias_db;  /* how much better the UE believes its channel to be */
    float cqi_noise_db; /* the standard deviation of its error in each CQI */
    uint64_t seed;
} ue_options;

typedef struct ue_csi ue_csi;

/* `memory` is the UEs' own ltecsi_enb (see ltecsi/encode.h), which must outlive the result. It has
 * these cells, and the UE with this configuration. NULL if it has not, or if memory runs out. */
ue_csi *ue_csi_create(ltecsi_enb *memory, const ltecsi_ue_config *config,
                      const ltecsi_cell_config *cells, const ue_options *options);
void ue_csi_destroy(ue_csi *ue);

/*
 * The CSI that the UE sends in `tti`, as bits and as values. It remembers it, so TTIs must rise.
 * `uplink` and `sent` may be NULL. It sends nothing with LTECSI_ERR_NOT_DUE, and with
 * LTECSI_ERR_RESTRICTED: its restriction bars every precoder that the subsampling leaves.
 */
ltecsi_status ue_csi_report(ue_csi *ue, ltecsi_tti tti, const ltecsi_uplink *uplink,
                            const ue_radio *radio, ltecsi_payload *payload, ltecsi_reports *sent);

/* What a PHY that made no error would pass on. It points into `payload`. */
ltecsi_indication ue_csi_indication(uint16_t rnti, ltecsi_tti tti, const ltecsi_uplink *uplink,
                                    const ltecsi_payload *payload);

#endif
