/*
 * Plays a recorded trace into a channel. A recorded SINR is that of one layer without precoding,
 * after the UE has combined its antennas, so the gains are scaled to give just that at an SNR of 1.
 * A recorded CQI stands for the SINR in the middle of the range in which the UE reports it.
 */
#ifndef SIM_PLAYBACK_H
#define SIM_PLAYBACK_H

#include "scenario/sim_options.h"
#include "sim/ue/cqi.h"

typedef struct playback playback;

/* `cell` is an index among the eNB's cells. It keeps `options`. NULL if memory runs out. */
playback *playback_create(const sim_channel *options, uint32_t cell, uint32_t cell_prbs);
void playback_destroy(playback *player);

/* The result holds until the next call. */
const fading_matrix *playback_apply(playback *player, const fading_matrix *matrix, ltecsi_tti tti);

/* The middle of the effective SINRs that give this CQI. The ranges of 0 and 15, which are open,
 * count as wide as their neighbours'. */
float playback_cqi_db(const cqi_scale *scale, uint32_t cqi);

#endif
