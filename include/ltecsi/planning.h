/* Choosing the subframes and the PUCCH resource of a UE's periodic reports. It works at any level.
 */
#ifndef LTECSI_PLANNING_H
#define LTECSI_PLANNING_H

#include "ltecsi/enb.h"

LTECSI_BEGIN_DECLS

/* Periodic reports for a UE that is about to be added. */
typedef struct ltecsi_periodic_need {
    uint8_t cell;
    uint16_t period_ms;      /* N_pd */
    uint8_t ri_multiple;     /* M_RI: 1, 2, 4, 8, 16 or 32; default: no RI */
    uint16_t first_resource; /* the cell's PUCCH format 2 resources */
    uint16_t n_resources;
    uint32_t spare[4];
} ltecsi_periodic_need;

typedef struct ltecsi_periodic_offer {
    ltecsi_periodic_indices indices;
    uint16_t pucch_resource;
    uint32_t spare[4];
} ltecsi_periodic_offer;

/* Finds indices and a resource that collide with no UE's reports, in the least busy subframes.
 * It reserves nothing: add the UE before asking again. LTECSI_ERR_FULL if none is left. */
LTECSI_API ltecsi_status ltecsi_sched_offer_periodic(const ltecsi_enb *enb,
                                                     const ltecsi_periodic_need *need,
                                                     ltecsi_periodic_offer *offer,
                                                     ltecsi_error *error);

LTECSI_END_DECLS

#endif
