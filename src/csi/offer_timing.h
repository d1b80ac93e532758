/* Which offsets of a report suit a UE's measurement gaps and DRX, whatever other UEs have. */
#ifndef CSI_OFFER_TIMING_H
#define CSI_OFFER_TIMING_H

#include "ltecsi/planning.h"

enum {
    PERIODIC_MAX_PERIOD = 160
};

typedef struct offer_timing {
    uint32_t period, ri_multiple;
    /* By offset: the CQI suits the UE with the RI in other subframes, or in some of its own. */
    bool cqi_apart[PERIODIC_MAX_PERIOD], cqi_shared[PERIODIC_MAX_PERIOD];
    bool ri[2 * PERIODIC_MAX_PERIOD]; /* by the period plus the CQI's offset, less the lead */
} offer_timing;

/* For a valid need. False, with the reason, if no offset suits the UE. */
bool offer_timing_find(offer_timing *timing, const ltecsi_cell_config *cell,
                       const ltecsi_periodic_need *need, ltecsi_error *error);

/* `lead` is the subframes by which the RI comes before the CQI, and 0 without an RI. */
bool offer_timing_suits(const offer_timing *timing, uint32_t offset, uint32_t lead);

#endif
