/*
 * Discontinuous reception: when a UE with a DRX-Config listens, by TS 36.321 5.7. It works at any
 * level.
 *
 * The library runs the UE's timers from what is sent to it. Outside Active Time the scheduler
 * grants it nothing, and no periodic CSI is expected on its PUCCH. The scheduler knows its own
 * assignments and their results, so its host tells only of the uplink and of MAC control elements.
 * A host that schedules for itself, or sets `host_harq`, also tells of every downlink assignment
 * and its result.
 *
 * An assignment or uplink grant outside Active Time starts no timer, unless an ACK or NACK shows
 * that the UE heard it. So one DTX also undoes the assignments that relied on the missed one.
 */
#ifndef LTECSI_DRX_H
#define LTECSI_DRX_H

#include "ltecsi/enb.h"

LTECSI_BEGIN_DECLS

enum {
    /* Events may come in any order, and be asked about, within so many subframes of the latest. */
    LTECSI_DRX_HISTORY = 64
};

/* Each says what happened in subframe `tti` of the event. */
typedef enum ltecsi_drx_event_kind {
    LTECSI_DRX_UPLINK_GRANT = 0, /* a PDCCH granted a new uplink transmission */
    LTECSI_DRX_UPLINK_MISSED,    /* no PUSCH answered the grant of that subframe */
    /* A grant for an uplink retransmission can occur, so the UE listens in this one subframe. Tell
     * of it ahead of time. */
    LTECSI_DRX_UPLINK_RETRANSMISSION,
    LTECSI_DRX_SR, /* the UE sent a scheduling request, and listens until an uplink grant */
    /* The UE sent message 3, or got the response to a dedicated preamble. It listens until a PDCCH
     * for a new transmission. */
    LTECSI_DRX_RANDOM_ACCESS,
    LTECSI_DRX_COMMAND,      /* a PDSCH carried the DRX Command MAC control element */
    LTECSI_DRX_LONG_COMMAND, /* a PDSCH carried the Long DRX Command */

    /* The rest need `cell` and `harq_process`. */
    LTECSI_DRX_ASSIGNMENT,     /* a PDCCH assigned a PDSCH with a new transport block */
    LTECSI_DRX_RETRANSMISSION, /* a PDSCH had no new block, or was semi-persistent */
    /* The result of that subframe's PDSCH, told before the process is used again. It is a NACK if
     * either transport block failed. */
    LTECSI_DRX_ACK,
    LTECSI_DRX_NACK,
    LTECSI_DRX_DTX
} ltecsi_drx_event_kind;

typedef struct ltecsi_drx_event {
    ltecsi_drx_event_kind kind;
    uint16_t rnti;
    uint8_t cell;
    uint8_t harq_process; /* 0-15 */
    ltecsi_tti tti;
    uint64_t spare[2];
} ltecsi_drx_event;

/* An event for a UE without DRX-Config is accepted and changes nothing, so a host may tell of every
 * UE. LTECSI_ERR_STALE if it is LTECSI_DRX_HISTORY or more subframes before the UE's latest. */
LTECSI_API ltecsi_status ltecsi_drx_notify(ltecsi_enb *enb, const ltecsi_drx_event *event);

typedef struct ltecsi_drx_state {
    bool active; /* the subframe is in Active Time; measurement gaps are not considered */
    /* DRX lets the UE send periodic CSI on the PUCCH. That follows cqi-Mask, and only the events up
     * to 5 subframes earlier. */
    bool reports_csi;
    /* Until this later subframe `active` stays as it is, unless there is a new event. It is
     * LTECSI_NEVER for a UE without DRX-Config. */
    ltecsi_tti holds_until;
    uint64_t spare[2];
} ltecsi_drx_state;

/* Of any subframe to come, as if nothing more happened, or of a recent one. It goes by the
 * configuration in force, and a UE without DRX-Config is always active. */
LTECSI_API ltecsi_status ltecsi_drx_get_state(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                              ltecsi_drx_state *state);

LTECSI_END_DECLS

#endif
