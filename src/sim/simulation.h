/*
 * The closed loop: a host of the library's public API, with simulated UEs on the other side.
 * The library learns of the channel only through CSI bits and HARQ results.
 */
#ifndef SIM_SIMULATION_H
#define SIM_SIMULATION_H

#include "sim/feedback.h"

enum {
    SIM_SLICE_IDS = LTECSI_MAX_SLICES + 1 /* id 0 stands for whatever is in no slice */
};

/* The caller may read all members between steps. */
typedef struct simulation {
    const scenario *setup;
    ltecsi_tti tti;        /* the next subframe to run */
    ltecsi_tti start, end; /* of what is measured */
    ltecsi_enb *enb;
    ltecsi_enb *ue_memory; /* see ltecsi/encode.h */
    terminal *ues;         /* as in the scenario */
    uint32_t n_ues;
    feedback *uplink;
    struct simulated_cell {
        ltecsi_schedule schedule;                /* of the last subframe */
        reception receptions[LTECSI_MAX_GRANTS]; /* of its grants; no UE for an unknown RNTI */
        downlink_tally downlink;
    } * cells;
    ltecsi_slice_counters slices_at_start[SIM_SLICE_IDS];
    checker *check; /* it also sees the warm-up */
} simulation;

/* The scenario must outlive the result. NULL, with the reason, if it cannot be simulated. */
simulation *simulation_create(const scenario *setup, scenario_error *error);
void simulation_destroy(simulation *run);

/* Runs one subframe of every cell. After a failure the simulation can only be destroyed. */
bool simulation_step(simulation *run, scenario_error *error);

/* Steps until the scenario's time is up. */
bool simulation_finish(simulation *run, scenario_error *error);

#endif
