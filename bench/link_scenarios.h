/* The single-link scenarios of the link benchmark: 50 PRBs, two receive antennas, wideband CQI. */
#ifndef BENCH_LINK_SCENARIOS_H
#define BENCH_LINK_SCENARIOS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum link_traffic {
    TRAFFIC_FULL = 0,
    TRAFFIC_BURSTS,     /* 12 blocks about every 200 ms */
    TRAFFIC_CONNECTIONS /* 100 ms of data for a UE of which nothing is known, again and again */
} link_traffic;

/* An interferer that comes and goes at random. */
typedef struct link_steps {
    double depth_db, mean_ms;
    bool unseen; /* by the CQI */
} link_steps;

typedef struct link_scenario {
    const char *name;
    const char *model;
    double doppler_hz;
    uint32_t cqi_period_ms;  /* 5, 10, 20 or 40 */
    uint32_t mode;           /* 3 or 4 with two ports; default: mode 1 with one */
    const char *correlation; /* default: low */
    link_steps steps;
    double csi_loss, harq_loss;
    double layer_loss_db; /* that two layers suffer, and the UE's reports leave out */
    link_traffic traffic;
    bool odd_ue; /* its decoder is further from the eNB's beliefs, and its CQI noisier */
} link_scenario;

enum {
    LINK_EPA5 = 2,
    LINK_EVA70 = 6,
    LINK_SCENARIOS = 30
};

extern const link_scenario link_scenarios[LINK_SCENARIOS];

#endif
