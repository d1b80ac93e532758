/* How a PDSCH will be sent, as far as that does not depend on its PRBs: format, layers, precoder.
 */
#ifndef LINK_PLAN_H
#define LINK_PLAN_H

#include "link/carrier.h"
#include "spec/re.h"

typedef struct link_plan {
    const link_carrier *carrier;
    const link_track *track;
    const link_settings *settings;
    ltecsi_tti tti;
    link_outlook outlook;
    link_outlook single; /* on one layer, as small packets are sent */
    ltecsi_dci_format format;
    ltecsi_mcs_table table;
    ltecsi_mimo mimo;
    uint8_t n_codewords;
    uint8_t cri;
} link_plan;

/* With the best layers, or in format 1A. */
void plan_make(link_plan *plan, const link_carrier *carrier, const link_settings *settings,
               ltecsi_tti tti, bool fallback);

/* The most layers that the plan's format, beam and UE allow. */
uint32_t plan_max_layers(const link_plan *plan);

/* `layers` is at most plan_max_layers(), and at least `n_codewords`. */
void plan_set_layers(link_plan *plan, uint32_t layers, uint32_t n_codewords);

/* Makes a plan for one layer `loss_db` weaker than the adapter expects it. */
void plan_weaken(link_plan *plan, float loss_db);

/* For a UE that shares its RBGs with another: one layer, `loss_db` weaker than alone. */
void plan_share(link_plan *plan, float loss_db, bool port_8);

/* The SINR per layer that a codeword is expected to meet on these RBGs. */
float plan_sinr_db(const link_plan *plan, uint32_t codeword, uint32_t rbgs);

re_counts plan_count_res(const link_plan *plan, uint32_t cfi);

/* Fills in all but the blocks, the PRBs, the REs and the target. */
void plan_describe(const link_plan *plan, ltecsi_transmission *transmission);

/* As ltecsi_transmission_precoder(), with arguments that are known to be good. */
ltecsi_status plan_precoder(const ltecsi_transmission *transmission, uint32_t rbg,
                            ltecsi_precoder *precoder);

#endif
