/* Which downlink subframe a report describes: the CSI reference resource, TS 36.213 7.2.3. */
#ifndef CSI_REFERENCE_H
#define CSI_REFERENCE_H

#include "config/profile.h"

/* No earlier than subframe 0. */
static inline ltecsi_tti reference_subframes_before(ltecsi_tti tti, ltecsi_tti count)
{
    return tti > count ? tti - count : 0;
}

/* The subframe of the grant for a PUSCH that `cell` receives in `tti`, TS 36.213 8.0. */
ltecsi_tti reference_request_subframe(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* For a report that was sent in `tti`. Never negative. */
ltecsi_tti reference_of_periodic(const process_profile *process, uint32_t set, ltecsi_tti tti);
ltecsi_tti reference_of_aperiodic(const process_profile *process, uint32_t set, ltecsi_tti tti,
                                  ltecsi_tti request);

#endif
