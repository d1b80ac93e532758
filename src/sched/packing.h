/*
 * Grants smaller than whole RBGs, under the option small_grants. Small packets are packed side by
 * side, so that the RBGs that they do not need stay whole for others. Formats 1 and 2 to 2D then
 * use allocation type 1, and the compact formats a localized run of type 2.
 */
#ifndef SCHED_PACKING_H
#define SCHED_PACKING_H

#include "sched/round.h"

/* Whether the option is on, and this cell's RBGs have several PRBs. */
static inline bool packing_is_on(const sched_round *round)
{
    return round->sched->options.small_grants && rbg_size(round->prbs.cell_prbs) > 1;
}

/* Makes the pick a small one on so many free PRBs, without taking them. False, with the pick as it
 * was, if its DCI could name no such set. */
bool packing_place(const sched_round *round, round_pick *pick, const re_counts *counts,
                   uint32_t n_prbs);

/* Likewise, on as few PRBs as hold all that the UE has to send. False if that is not a small
 * packet.
 */
bool packing_place_packet(const sched_round *round, round_pick *pick, const re_counts *counts);

/* Where the cell has RBGs to spare, moves a small pick that is kept to whole ones, for a lower code
 * rate. */
void packing_widen(sched_round *round, round_pick *pick, const re_counts *counts);

/* Places a small pick that is kept anew with one more PRB, or failing that on whole RBGs. False if
 * it stays as it is. */
bool packing_add_prb(sched_round *round, round_pick *pick, const re_counts *counts,
                     band_right right);

/* Writes the allocation of a pick that is kept and sized. Where the cell has RBGs to spare, a small
 * one in a compact format moves to distributed blocks, for their frequency diversity. */
void packing_name_prbs(sched_round *round, round_pick *pick, const re_counts *counts,
                       const link_room *room, ltecsi_dci *dci);

#endif
