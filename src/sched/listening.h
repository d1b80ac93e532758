/* When a UE can be sent a DCI: outside its sleep and its gaps, in Active Time, on an active cell.
 */
#ifndef SCHED_LISTENING_H
#define SCHED_LISTENING_H

#include "csi/drx.h"
#include "sched/ue.h"

/* The earlier of two subframes, either of which may be LTECSI_NEVER. */
static inline ltecsi_tti earlier_tti(ltecsi_tti first, ltecsi_tti second)
{
    return (uint64_t)first < (uint64_t)second ? first : second;
}

/* Most UEs always listen, and the two calls below need not be asked about them. */
static inline bool listening_varies(const sched_carrier *carrier)
{
    const sched_ue *ue = carrier->ue;
    return ue->traffic.sleep_from != ue->traffic.sleep_until ||
           ue->csi->profile->gaps.period != 0 || drx_is_configured(ue->csi) ||
           carrier != ue->carriers;
}

/* Whether nothing but measurement gaps keeps the UE from listening to its PCell. */
static inline bool listening_only_gaps(const sched_carrier *carrier)
{
    const sched_ue *ue = carrier->ue;
    return ue->traffic.sleep_from == ue->traffic.sleep_until && !drx_is_configured(ue->csi);
}

/* Whether the UE is awake and tuned to this carrier in `tti`, and can answer `delay` later. */
bool listening_in(const sched_carrier *carrier, ltecsi_tti tti, uint32_t delay);

/* A subframe after `tti`, and no later than the first downlink one in which listening_in() may
 * differ for a PDSCH and its HARQ-ACK. LTECSI_NEVER if there is none. */
ltecsi_tti listening_next_change(const sched_carrier *carrier, ltecsi_tti tti);

#endif
