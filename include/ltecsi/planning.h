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
    /* The UE's long_cycle, start_offset and on_duration_timer of ltecsi_drx_config, if it has DRX.
     */
    uint32_t drx_cycle;
    uint16_t drx_start_offset, drx_on_duration;
    ltecsi_measurement_gaps gaps; /* the UE's own */
    uint32_t spare[1];
} ltecsi_periodic_need;

typedef struct ltecsi_periodic_offer {
    ltecsi_periodic_indices indices;
    uint16_t pucch_resource;
    uint32_t spare[4];
} ltecsi_periodic_offer;

/*
 * Finds indices and a resource that collide with no UE's reports, in the least busy subframes.
 * It reserves nothing: add the UE before asking again. LTECSI_ERR_FULL if none is left.
 *
 * The CQI and RI avoid the UE's gaps and the subframe after each, or, where no offset can, are sent
 * between them. With DRX, each falls in the on-duration of every long cycle, or always in one if it
 * is rarer than that. LTECSI_ERR_CONFIG if no offset can do so. The RI's period is taken to be that
 * of the wideband modes.
 *
 * A need without gaps gets, while there are any, subframes outside the gaps of all the cell's UEs,
 * because a host tends to give the same few offsets again.
 */
LTECSI_API ltecsi_status ltecsi_sched_offer_periodic(const ltecsi_enb *enb,
                                                     const ltecsi_periodic_need *need,
                                                     ltecsi_periodic_offer *offer,
                                                     ltecsi_error *error);

/*
 * Makes the checks of ltecsi_ue_config_check(), and then looks for periodic reports that are legal
 * but lost: a wideband CQI or an RI that gaps or cqi-Mask always prevent, or a wideband CQI that a
 * UE in DRX sends only while it has traffic. For the first of them it returns LTECSI_ERR_NOT_DUE,
 * with the index and a remedy in `error`. ltecsi_ue_add() accepts such a UE.
 */
LTECSI_API ltecsi_status ltecsi_ue_config_check_reports(const ltecsi_ue_config *ue,
                                                        const ltecsi_cell_config *cells,
                                                        uint32_t n_cells, ltecsi_error *error);

LTECSI_END_DECLS

#endif
