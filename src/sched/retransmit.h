/* Retransmissions, which take their RBGs and DCIs before any new data. */
#ifndef SCHED_RETRANSMIT_H
#define SCHED_RETRANSMIT_H

#include "sched/round.h"

void retransmit_pick(sched_round *round);

/* Those of UEs that have used up their share (feedback.h), on RBGs that new data has left. */
void retransmit_pick_rationed(sched_round *round);

/* Block `index` of the pick's process, as it is sent again in this room. tbs_bits is 0 if no MCS
 * can tell the UE its size. */
ltecsi_block retransmit_block(const round_pick *pick, const link_room *room, uint32_t index);

/* The layers for the pick's one failed block without another beside it, on a channel that now
 * carries `best_layers`. */
uint32_t retransmit_lone_layers(const round_pick *pick, uint32_t best_layers);

/* RBGs of this subframe have stayed idle for lack of a DCI. If a retransmission was shortened to
 * leave them, none is for a while. */
void retransmit_note_lack_of_dcis(sched_round *round);

#endif
