/* The downlink subframes that one uplink subframe answers, and their PUCCH resources:
 * TS 36.213 10.1.2.1 and 10.1.3.1. */
#ifndef SPEC_HARQ_WINDOW_H
#define SPEC_HARQ_WINDOW_H

#include "spec/harq_timing.h"

enum {
    MOST_COUNTED_ACKS = 3 /* that Table 7.3-1 tells apart */
};

/* The set K of a serving cell: bit k if subframe `uplink` - k is answered in `uplink`. */
uint32_t harq_window_delays(const harq_timing *timing, ltecsi_tti uplink);

/* How many of those subframes can hold a PDSCH. */
uint32_t harq_window_pdschs(const ltecsi_cell_config *cell, ltecsi_tti uplink, uint32_t delays);

/* The index m of a delay in the PCell's set K, whose order is not always that of time. */
uint32_t harq_window_index(const ltecsi_cell_config *pcell, ltecsi_tti uplink, uint32_t delay);

/* n(1)PUCCH for a DCI on the PCell that was sent `delay` subframes before `uplink`. */
uint32_t harq_window_resource(const ltecsi_cell_config *pcell, ltecsi_tti uplink, uint32_t delay,
                              uint32_t first_cce);

#endif
