/* The links that a page or a trace follows, and what can be seen of them between two subframes.
 * Looking changes nothing in the run. */
#ifndef CLI_REPORT_PROBE_H
#define CLI_REPORT_PROBE_H

#include "sim/simulation.h"

/* One UE on one of its serving cells. */
typedef struct probe_link {
    const terminal *ue;
    const propagation *air;
} probe_link;

typedef struct probe {
    const simulation *run;
    probe_link *links; /* in the scenario's order; those of a UE stand together */
    uint32_t n_links;
    uint32_t *first_link; /* by UE; n_links or more if it is not followed */
} probe;

typedef struct probe_choice {
    const uint16_t *rntis; /* none stands for all */
    uint32_t n_rntis;
} probe_choice;

/* Follows the first of the chosen UEs whose links fit. Release it also after a failure. */
bool probe_init(probe *view, const simulation *run, probe_choice choice, uint32_t max_links,
                scenario_error *error);
void probe_release(probe *view);

/* NULL if it is not followed. */
const probe_link *probe_find(const probe *view, const terminal *ue, uint32_t cell);

/* The CSI that the scheduler holds for a process (0 for the first) and subframe set. False before
 * the first CQI. */
bool probe_csi(const probe *view, const probe_link *link, uint8_t process, uint8_t set,
               ltecsi_csi_state *csi);

/* The effective SINR that a block of the grant met, per layer. */
double probe_block_sinr_db(const ltecsi_grant *grant, const reception *heard, uint32_t block);

#endif
