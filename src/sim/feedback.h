/*
 * The uplink: HARQ results and CSI on their way from the UEs to the library. It keeps the timing,
 * tells the CSI receiver what shares each subframe, and loses what the scenario says is lost.
 */
#ifndef SIM_FEEDBACK_H
#define SIM_FEEDBACK_H

#include "sim/checker/checker.h"
#include "sim/terminal.h"

typedef struct feedback feedback;

/* `ues` are in the scenario's order. It keeps the pointers. NULL if memory runs out. */
feedback *feedback_create(const scenario *setup, ltecsi_enb *enb, ltecsi_enb *ue_memory,
                          checker *check, terminal *ues);
void feedback_destroy(feedback *uplink);

/* NULL if no UE has this RNTI. */
terminal *feedback_find_ue(const feedback *uplink, uint16_t rnti);

/* The UE will answer in the grant's feedback_tti. What the eNB then gets wrong is counted in the
 * UE's tally and in `cell_tally`. */
void feedback_acknowledge(feedback *uplink, terminal *ue, const ltecsi_grant *grant,
                          const reception *heard, downlink_tally *cell_tally);

/* The UE is sent an uplink grant on `cces` CCEs in subframe `granted`. If it finds that, it will
 * send an aperiodic report in `tti` on the PUSCH of `cell`, unless it already has to send one then.
 */
void feedback_request(feedback *uplink, terminal *ue, uint32_t cell, uint32_t cces,
                      const ltecsi_csi_wish *wish, ltecsi_tti granted, ltecsi_tti tti);

/* Gives the uplink grants of this subframe their DAI. Call it when all cells have been run. */
void feedback_complete_grants(feedback *uplink, ltecsi_tti granted);

/* Gives the library what was sent in `tti`. Call it for each subframe in turn. */
void feedback_deliver(feedback *uplink, ltecsi_tti tti);

#endif
