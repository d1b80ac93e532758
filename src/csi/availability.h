/* The subframes in which a UE can send periodic CSI, as far as its configuration alone tells. */
#ifndef CSI_AVAILABILITY_H
#define CSI_AVAILABILITY_H

#include "csi/drx_timers.h"

enum {
    /* Its timing advance costs a UE the uplink subframe after a gap too. */
    UPLINK_GAP_SUBFRAMES = GAP_SUBFRAMES + 1
};

typedef struct availability {
    ltecsi_measurement_gaps gaps;
    drx_rules drx; /* a long cycle of 0 means that it never sleeps */
} availability;

/* These take a subframe as TS 36.213 counts them, from SFN 0 to 1023. */

static inline bool availability_in_gap(const availability *ue, uint32_t subframe)
{
    const uint32_t period = ue->gaps.period;
    return period != 0 && (subframe + period - ue->gaps.offset) % period < UPLINK_GAP_SUBFRAMES;
}

/* Whether a UE without traffic is awake. An on-duration may have begun before the SFN wrapped. */
static inline bool availability_when_idle(const availability *ue, uint32_t subframe)
{
    return ue->drx.config.long_cycle == 0 ||
           drx_in_long_on_duration(&ue->drx, LTECSI_SUBFRAMES_PER_CYCLE + subframe);
}

#endif
