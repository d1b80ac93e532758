/* What a scenario says to the simulator. */
#ifndef SCENARIO_SIM_OPTIONS_H
#define SCENARIO_SIM_OPTIONS_H

#include "ltecsi/sched.h"
#include "scenario/option.h"
#include "scenario/trace.h"

enum {
    SIM_MAX_SECONDS = 1000000,
    SIM_MAX_ENB_DELAY = 8,
    SIM_MAX_FLOWS = LTECSI_MAX_BEARERS - LTECSI_FIRST_DATA_BEARER
};

typedef struct sim_options {
    uint64_t seed;
    double duration_s, warmup_s;
    uint32_t enb_delay_ms;
    uint32_t csi_requests;
    bool activate_scells;
    bool fixed_slice_bands;
} sim_options;

typedef enum sim_model {
    SIM_MODEL_STATIC = 0,
    SIM_MODEL_EPA,
    SIM_MODEL_EVA,
    SIM_MODEL_ETU
} sim_model;

typedef enum sim_correlation {
    SIM_CORRELATION_LOW = 0,
    SIM_CORRELATION_MEDIUM,
    SIM_CORRELATION_MEDIUM_A,
    SIM_CORRELATION_MEDIUM_B,
    SIM_CORRELATION_HIGH,
    SIM_CORRELATION_XPOL_MEDIUM,
    SIM_CORRELATION_XPOL_HIGH
} sim_correlation;

typedef struct sim_interferer {
    bool present;
    double inr_db;
    ltecsi_bits almost_blank;
} sim_interferer;

typedef struct sim_trace {
    const char *file; /* as the scenario gives it; NULL without a trace */
    trace_quantity use;
    uint16_t rnti; /* once loaded, that of the rows to play */
    uint8_t cqi_table;
    uint32_t step_ms, start_ms;
    const char *path; /* that was opened */
    const trace_contents *contents;
} sim_trace;

typedef struct sim_channel {
    sim_model model;
    double snr_db, doppler_hz;
    uint8_t rx_antennas;
    sim_correlation correlation;
    double azimuth_deg, elevation_deg;
    double scell_gain_db[LTECSI_MAX_SERVING_CELLS - 1];
    double point_gain_db[LTECSI_MAX_PROCESSES];
    double beam_gain_db[LTECSI_MAX_RESOURCES];
    uint8_t n_scell_gains, n_point_gains, n_beam_gains;
    sim_interferer interferer;
    sim_trace trace;
} sim_channel;

typedef struct sim_feedback {
    float cqi_bias_db, cqi_noise_db;
    double csi_loss, pucch_errors, harq_loss;
    bool perfect_pdcch;
    double dci_loss;
    double ack_to_nack, nack_to_ack, dtx_to_ack;
    bool per_grant;
} sim_feedback;

typedef enum sim_traffic_model {
    SIM_FULL_BUFFER = 0,
    SIM_CONSTANT_RATE,
    SIM_BURSTS,
    SIM_IDLE
} sim_traffic_model;

/* The traffic of one bearer. */
typedef struct sim_flow {
    sim_traffic_model model;
    double rate_kbps;
    uint32_t packet_bytes;
    const char *slice_name; /* or NULL; once loaded, `qos` has its id */
    ltecsi_bearer_qos qos;
} sim_flow;

typedef struct sim_ue_options {
    sim_channel channel;
    sim_feedback feedback;
    sim_flow flows[SIM_MAX_FLOWS];
    uint32_t n_flows;       /* 0 stands for one full buffer */
    const char *slice_name; /* or NULL; once loaded, `qos` has its id */
    ltecsi_ue_qos qos;
} sim_ue_options;

/* As a file spells it. */
const char *sim_model_name(sim_model model);

static inline bool sim_flow_has_packets(const sim_flow *flow)
{
    return flow->model == SIM_CONSTANT_RATE || flow->model == SIM_BURSTS;
}

/* Their keys stand at the top of the file, and among those of a UE. */
extern const option_table sim_options_table;
extern const option_table sim_ue_options_table;

#endif
