/* The single-link scenarios of the link benchmark: 50 PRBs, two receive antennas, wideband CQI. */
#ifndef BENCH_LINK_SCENARIOS_H
#define BENCH_LINK_SCENARIOS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum link_traffic {
    TRAFFIC_FULL = 0,
    TRAFFIC_BURSTS, /* 12 blocks about every 200 ms */
    /* 100 ms of data, again and again, each time in an eNB that knows nothing yet. */
    TRAFFIC_COLD_STARTS,
    /* The UEs of all runs take turns in one cell, each for 320 ms with bursts of data. */
    TRAFFIC_CONNECTIONS
} link_traffic;

/* An interferer that comes and goes at random. */
typedef struct link_steps {
    double depth_db;
    double mean_ms; /* of a spell in which it is on */
    bool unseen;    /* by the CQI */
    double duty;    /* the share of the time in which it is on; default: a half */
    bool second_codeword_only;
} link_steps;

/* Wideband CQIs that were logged elsewhere, one for each ms. */
typedef struct link_recording {
    uint8_t *cqis;
    uint32_t length;
    char *name;
} link_recording;

typedef struct link_scenario {
    const char *name;
    const char *model;
    double doppler_hz;
    uint32_t cqi_period_ms;  /* 5, 10, 20 or 40 */
    uint32_t mode;           /* 3 or 4 with two ports; default: mode 1 with one */
    const char *correlation; /* default: low */
    link_steps steps;
    double csi_loss, harq_loss;
    double layer_loss_db;     /* that two layers suffer, and the UE's reports leave out */
    link_recording recording; /* if there is one, it takes the place of the SNR */
    /* If not 0, the CQI biases lie within 1 dB of this, as with phones of one make. */
    double common_bias_db;
    link_traffic traffic;
    bool mixed_speeds; /* the runs fade at 1, 4 and 16 times doppler_hz */
    bool odd_ue;       /* its decoder is further from the eNB's beliefs, and its CQI noisier */
} link_scenario;

enum {
    LINK_EPA5 = 2,
    LINK_EVA70 = 6,
    LINK_SCENARIOS = 48
};

extern const link_scenario link_scenarios[LINK_SCENARIOS];

#endif
