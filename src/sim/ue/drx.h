/*
 * The DRX of a simulated UE. It follows TS 36.321 5.7 word for word, with timers that count down
 * subframe by subframe, and shares nothing with the library's.
 */
#ifndef SIM_UE_DRX_H
#define SIM_UE_DRX_H

#include "ltecsi/config.h"

typedef struct ue_drx ue_drx;

/* `config` has a DRX-Config, and the UE starts in subframe `first`. NULL if memory runs out. */
ue_drx *ue_drx_create(const ltecsi_ue_config *config, const ltecsi_cell_config *cells,
                      ltecsi_tti first);
void ue_drx_destroy(ue_drx *drx);

/* Ends the present subframe, and begins the next. */
void ue_drx_step(ue_drx *drx);

/* Whether the present subframe is in Active Time. */
bool ue_drx_is_active(const ue_drx *drx);

/* Whether the UE may send CSI on the PUCCH in `tti`, which is the present subframe or one of the 50
 * before it. */
bool ue_drx_sends_csi(const ue_drx *drx, ltecsi_tti tti);

/* What the UE receives or sends in the present subframe. `feedback_delay` is the subframes until
 * the HARQ-ACK. */
void ue_drx_assignment(ue_drx *drx, uint32_t cell, uint32_t process, bool new_data, bool decoded,
                       uint32_t feedback_delay);
void ue_drx_uplink_grant(ue_drx *drx);
void ue_drx_scheduling_request(ue_drx *drx);
void ue_drx_command(ue_drx *drx, bool long_cycle);

#endif
