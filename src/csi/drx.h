/*
 * The Active Time of one UE, TS 36.321 5.7, as far as the eNB can know it.
 *
 * Events are kept for LTECSI_DRX_HISTORY subframes, because news comes late: an SR or a DTX changes
 * what the timers have been since, and CSI is decoded after later subframes have been scheduled.
 * Only a UE with a DRX-Config has memory for them. Every function accepts a UE without one, which
 * is always active, but a caller in a hot loop asks drx_is_configured() first.
 */
#ifndef CSI_DRX_H
#define CSI_DRX_H

#include "csi/ue.h"
#include "ltecsi/drx.h"

enum {
    DRX_PROCESSES = 16,
    /* For a scheduler whose host runs HARQ. It starts and stops no retransmission timer. */
    DRX_UNKNOWN_PROCESS = DRX_PROCESSES
};

/* In the order of ltecsi_harq_result, which belongs to a higher level. */
typedef enum drx_result {
    DRX_RESULT_DTX = 0,
    DRX_RESULT_ACK,
    DRX_RESULT_NACK
} drx_result;

/* `memory` has drx_size() bytes of the UE's own block. Without a DRX-Config there are none. */
size_t drx_size(const ue_profile *profile);
void drx_build(csi_ue *ue, void *memory);

/* Running timers go on under the new configuration, but a handover stops those of HARQ. */
void drx_carry_over(csi_ue *ue, const csi_ue *old, bool handover);

static inline bool drx_is_configured(const csi_ue *ue)
{
    return ue->drx_offset != 0;
}

/* Whether a PDCCH may be sent to the UE in `tti`. Events of that subframe do not change it. */
bool drx_is_active(const csi_ue *ue, ltecsi_tti tti);

/* A subframe after `tti`, and no later than the first in which drx_is_active() differs, unless
 * there is a new event. LTECSI_NEVER without a DRX-Config. */
ltecsi_tti drx_next_change(const csi_ue *ue, ltecsi_tti tti);

/* Whether DRX lets the UE send periodic CSI on the PUCCH in `tti`. */
bool drx_allows_csi(const csi_ue *ue, ltecsi_tti tti);

/* Whether `tti` is too far before the latest event to be noted. The calls below then do nothing. */
bool drx_is_forgotten(const csi_ue *ue, ltecsi_tti tti);

/* `position` is that of the serving cell in the profile. `new_data` says that some transport block
 * is new. Taking an assignment back, and a DTX, leave the timers as if it had not been made. A
 * result is a NACK if any block failed. */
void drx_note_assignment(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti tti,
                         bool new_data);
void drx_take_back_assignment(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti tti);
void drx_note_result(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti sent,
                     drx_result result);

/* For the kinds before LTECSI_DRX_ASSIGNMENT. `heard` says that the UE is known to listen in `tti`,
 * whatever its timers say. */
void drx_note_event(csi_ue *ue, ltecsi_drx_event_kind kind, ltecsi_tti tti, bool heard);

#endif
