/* When a PDSCH is acknowledged: TS 36.213 7, 7.3.2, 10.1.3 and 10.2, without cross-carrier
 * scheduling. */
#ifndef SPEC_HARQ_TIMING_H
#define SPEC_HARQ_TIMING_H

#include "ltecsi/config.h"

enum {
    HARQ_MAX_DELAY = 13,
    HARQ_TURNAROUND = 4 /* subframes from feedback to the retransmission, as the counts assume */
};

/* Of one serving cell of a UE. It depends only on the two cells, so it can be kept. */
typedef struct harq_timing {
    uint8_t n_processes;
    uint8_t delay[LTECSI_SUBFRAMES_PER_FRAME]; /* by the PDSCH's subframe; 0 in an uplink one */
    bool has_dai;                              /* the DCI's DAI counts; otherwise it is 0 */
} harq_timing;

/* For the PCell, pass it twice. */
harq_timing harq_timing_of(const ltecsi_cell_config *pcell, const ltecsi_cell_config *cell);

/* The DAI field of an assignment, after `earlier` ones to this UE on this cell that are
 * acknowledged in the same subframe: Table 7.3-X. */
static inline uint32_t harq_timing_dai(const harq_timing *timing, uint32_t earlier)
{
    return timing->has_dai ? earlier % 4 : 0;
}

#endif
