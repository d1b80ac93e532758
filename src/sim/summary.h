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

/* Only the library knows how it split a grant between slices, so PRBs and grants are its counts. */
typedef struct slice_summary {
    ltecsi_slice slice; /* as from policy_get_slice() */
    uint32_t n_ues;     /* that have a bearer in it */
    double prb_share;   /* of those that all cells offered */
    double goodput_mbps;
    uint64_t grants;
} slice_summary;

/* Writes the scenario's slices in their order, and then one of id 0 if some bearer is in none of
 * them. Returns how many, which is 0 if the scenario has no slices. */
uint32_t summary_of_slices(const simulation *run, slice_summary slices[SIM_SLICE_IDS]);

/* NULL for id 0. */
const char *summary_slice_name(const simulation *run, uint32_t id);

double summary_seconds(const simulation *run);

/* The rate of so many bytes over that time. */
double summary_mbps(const simulation *run, uint64_t bytes);

#endif
