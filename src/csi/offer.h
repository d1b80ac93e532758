/* Finds periodic CSI indices and a PUCCH resource that no other UE's reports collide with. */
#ifndef CSI_OFFER_H
#define CSI_OFFER_H

#include "config/profile.h"
#include "csi/offer_timing.h"

enum {
    PERIODIC_RESOURCES = 1186 /* cqi-PUCCH-ResourceIndex is below this */
};

/* Which offsets of the wanted period are taken on each of the wanted resources. */
typedef struct periodic_usage {
    const ltecsi_cell_config *cell;
    ltecsi_periodic_need need;
    offer_timing timing;
    bool in_some_gap[PERIODIC_MAX_PERIOD]; /* a UE's gaps cover every occasion of the offset */
    uint32_t load[PERIODIC_MAX_PERIOD];    /* reports of all resources, by offset */
    uint8_t taken[PERIODIC_RESOURCES][PERIODIC_MAX_PERIOD / 8];
} periodic_usage;

bool periodic_start(periodic_usage *usage, const ltecsi_cell_config *cell,
                    const ltecsi_periodic_need *need, ltecsi_error *error);

/* A UE whose PCell is another cell changes nothing. */
void periodic_add(periodic_usage *usage, const ue_profile *profile);

ltecsi_status periodic_offer(const periodic_usage *usage, ltecsi_periodic_offer *offer,
                             ltecsi_error *error);

#endif
