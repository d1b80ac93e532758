/*
 * The air between one UE and one of its serving cells: a fading channel for each transmission point
 * (CSI process) and beam (CSI-RS resource), and the interference. The first also carries the CRS.
 */
#ifndef SIM_PROPAGATION_H
#define SIM_PROPAGATION_H

#include "scenario/sim_options.h"
#include "sim/playback.h"
#include "sim/radio/fading.h"
#include "sim/ue/ue.h"

typedef struct propagation {
    const ltecsi_cell_config *cell;
    const ltecsi_serving_cell_config *config;
    const sim_channel *options;
    struct propagation_path {
        fading *channel;
        float snr;
    } paths[LTECSI_MAX_PROCESSES][LTECSI_MAX_RESOURCES],
        second_type[LTECSI_MAX_PROCESSES]; /* the latter with eMIMO-Hybrid */
    playback *recorded;                    /* NULL without a trace */
    float crs_snr;
    float under_interference; /* what is left of an SNR while the interferer sends */
} propagation;

/* How many there are; at least 1. */
uint32_t propagation_points(const ltecsi_serving_cell_config *config);
uint32_t propagation_beams(const ltecsi_process_config *process);

/* It keeps the three pointers. False if memory runs out; release it either way. */
bool propagation_init(propagation *air, const ltecsi_cell_config *cell,
                      const ltecsi_serving_cell_config *config, const sim_channel *options,
                      double gain_db, uint64_t seed);
void propagation_release(propagation *air);

/* The antennas that a correlation stands for, on this eNB array. */
fading_antennas propagation_antennas(const sim_channel *options, uint32_t n_tx, uint32_t rows);

/* What the UE measures, in the CSI reference subframe, for a report that it sends in `tti`. */
ue_measurement propagation_measure(const propagation *air, ltecsi_csi_source source, uint32_t cri,
                                   ltecsi_tti tti);

/* Writes the mutual information per symbol that each enabled block of the grant brings the UE, on
 * the PRBs that its DCI names. `paired` is the other UE's grant on the same PRBs, or NULL. */
void propagation_receive(const propagation *air, const ltecsi_grant *grant,
                         const ltecsi_grant *paired, float information[LTECSI_MAX_CODEWORDS]);

/* The effective SINR of a PDCCH, which is QPSK at the power of the CRS, spread over the band. */
float propagation_control_sinr_db(const propagation *air, ltecsi_tti tti);

/* The SINR of one layer on the CRS ports without precoding, whatever is really sent. Each is that
 * of a flat channel with the same capacity. */
typedef struct propagation_sinrs {
    float wideband_db, rbg_db[LTECSI_MAX_RBGS];
    uint32_t n_rbgs;
} propagation_sinrs;

propagation_sinrs propagation_survey(const propagation *air, ltecsi_tti tti);

#endif
