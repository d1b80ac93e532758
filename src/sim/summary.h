/* The figures of a simulation, from the end of its warm-up to where it stands. */
#ifndef SIM_SUMMARY_H
#define SIM_SUMMARY_H

#include "sim/simulation.h"

typedef struct summary {
    downlink_tally downlink; /* of all cells */
    csi_tally reports;
    uint64_t illegal_grants; /* also those of the warm-up */
    double goodput_mbps, first_tx_bler;
    /* Over the UEs that have traffic; NAN if there are none. */
    double geometric_mean_mbps, worst_ue_mbps;
} summary;

summary summary_of(const simulation *run);

double summary_seconds(const simulation *run);

/* The rate of so many bytes over that time. */
double summary_mbps(const simulation *run, uint64_t bytes);

#endif
