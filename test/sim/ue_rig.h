/* A simulated UE, the channels that a test gives it, and a receiver that sees only its bits. */
#ifndef TEST_SIM_UE_RIG_H
#define TEST_SIM_UE_RIG_H

#include "sim/ue/ue.h"

typedef struct ue_rig {
    ltecsi_enb *receiver, *memory;
    ue_csi *ue;
    uint16_t rnti;
    ue_radio radio;
    ltecsi_tti now;
    ltecsi_reports heard; /* in the last subframe */
} ue_rig;

/* Has a TM9 or TM10 process report PMI and RI from this codebook. */
void rig_use_codebook(ltecsi_process_config *process, const ltecsi_codebook *codebook);

/* Activates every SCell. `options` may be NULL. */
void ue_rig_start(ue_rig *rig, const ltecsi_cell_config *cells, uint32_t n_cells,
                  const ltecsi_ue_config *config, const ue_options *options, ue_radio radio);
void rig_stop(ue_rig *rig);

/* Goes on one subframe and gives the UE's status. The receiver must accept what is sent. */
ltecsi_status ue_rig_step(ue_rig *rig, const ltecsi_uplink *uplink);

/* The first aperiodic report that a CSI request of 1 brings. */
ltecsi_report rig_request(ue_rig *rig);

/* Goes on until a periodic report of this type comes. */
ltecsi_report rig_await(ue_rig *rig, ltecsi_report_type type);

/* A channel whose gains the test sets. */
typedef struct planted_channel {
    fading_matrix matrix;
    float snr;
    complex_lanes gains[LTECSI_MAX_PRBS / LANES * FADING_MAX_RX * 16];
} planted_channel;

/* All gains start at 0. */
void plant_nothing(planted_channel *channel, uint32_t n_prbs, uint32_t n_tx, uint32_t n_rx,
                   float snr_db);

/* On these PRBs, antenna k hears layer k of the precoder alone, with an SINR of the channel's SNR
 * plus `gain_db`. */
void plant_precoder(planted_channel *channel, const ltecsi_codebook *codebook, uint32_t rank,
                    ltecsi_pmi pmi, uint32_t first_prb, uint32_t n_prbs, float gain_db);

/* Multiplies what one antenna hears on every PRB. */
void plant_antenna_gain(planted_channel *channel, uint32_t rx, float gain_db);

/* `channels` has an entry for each CRI, or else for each process or set; the sum picks it. */
ue_radio planted_radio(planted_channel *channels);

#endif
