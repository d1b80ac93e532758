#include "sched/packing.h"

#include "spec/re_allocation.h"
#include "spec/tbs.h"

enum {
    MOST_RBGS = 3,   /* a packet that needs more loses little to whole RBGs */
    MOST_SIZINGS = 4 /* tries at the number of PRBs, each of which runs link adaptation */
};

/* A UE with subband CQI is packed only in RBGs that carry this much of what its best free one does.
 */
#define GOOD_ENOUGH 0.85F

/* The RBGs with free PRBs that suit the UE, and the best of those that are wholly free. */
typedef struct suitable {
    uint32_t rbgs;
    float bits[RBG_LANES];
} suitable;

static void find_suitable(const sched_round *round, const round_pick *pick, const re_counts *counts,
                          suitable *found)
{
    const link_plan *plan = &pick->plan;
    const band *prbs = &round->prbs;
    found->rbgs = counts->usable_rbgs &
                  (prbs->free_rbgs | prb_mask_touched_rbgs(prbs->cell_prbs, prbs->fragments));
    track_rbg_bits(plan->track, plan->settings, &plan->outlook, found->bits);
    if (found->rbgs != 0 && track_is_selective(plan->track, plan->settings)) {
        const float best =
            found->bits[round->sched->kernels->best_rbg(found->bits, found->rbgs, 1)];
        for (uint32_t left = found->rbgs; left != 0; left &= left - 1) {
            found->rbgs &=
                found->bits[__builtin_ctz(left)] < GOOD_ENOUGH * best ? ~(left & -left) : ~0U;
        }
    }
}

/* The lowest PRBs of `from`, up to `count` of them. */
static prb_mask lowest_prbs(prb_mask from, uint32_t count)
{
    prb_mask rest = from;
    for (; count > 0 && !prb_mask_is_empty(rest); count--) {
        rest = prb_mask_without_lowest(rest);
    }
    return prb_mask_and_not(from, rest);
}

/* Type 1 names PRBs within one window. Of the windows that have enough, this takes the one whose
 * fragments cover most, so that the fewest whole RBGs are broken into. */
static prb_mask place_in_a_window(const band *prbs, prb_mask available, uint32_t n_prbs)
{
    prb_mask best = {{0}};
    int32_t most_reused = -1;
    for (uint32_t index = 0; index < 2 * allocation_type1_subsets(prbs->cell_prbs); index++) {
        const prb_mask window =
            prb_mask_and(available, allocation_type1_window(prbs->cell_prbs, index / 2, index % 2));
        const prb_mask fragments = prb_mask_and(window, prbs->fragments);
        const uint32_t reused = min_u32(prb_mask_count(fragments), n_prbs);
        if ((int32_t)reused > most_reused && prb_mask_count(window) >= n_prbs) {
            most_reused = (int32_t)reused;
            best = prb_mask_or(lowest_prbs(fragments, reused),
                               lowest_prbs(prb_mask_and_not(window, fragments), n_prbs - reused));
        }
    }
    return best;
}

static prb_mask place_as_a_run(uint32_t cell_prbs, prb_mask available, uint32_t n_prbs)
{
    for (prb_mask starts = available; !prb_mask_is_empty(starts);
         starts = prb_mask_without_lowest(starts)) {
        const uint32_t first = prb_mask_lowest(starts);
        if (first + n_prbs <= cell_prbs &&
            prb_mask_contains(available, prb_mask_run(first, n_prbs))) {
            return prb_mask_run(first, n_prbs);
        }
    }
    return (prb_mask){{0}};
}

static bool place_within(const sched_round *round, round_pick *pick, uint32_t rbgs, uint32_t n_prbs)
{
    const band *prbs = &round->prbs;
    const prb_mask available =
        prb_mask_and(band_free_prbs(prbs), prb_mask_of_rbgs(prbs->cell_prbs, rbgs));
    const prb_mask placed = dci_is_compact(pick->plan.format)
                                ? place_as_a_run(prbs->cell_prbs, available, n_prbs)
                                : place_in_a_window(prbs, available, n_prbs);
    if (prb_mask_is_empty(placed)) {
        return false;
    }
    pick->small = true;
    pick->prbs = placed;
    pick->rbgs = prb_mask_touched_rbgs(prbs->cell_prbs, placed);
    return true;
}

bool packing_place(const sched_round *round, round_pick *pick, const re_counts *counts,
                   uint32_t n_prbs)
{
    suitable found;
    find_suitable(round, pick, counts, &found);
    return place_within(round, pick, found.rbgs, n_prbs) ||
           place_within(round, pick, counts->usable_rbgs, n_prbs);
}

/* The CFI may still rise, and most often ends where it did in the last subframe. */
static re_counts likely_res(const sched_round *round, const round_pick *pick,
                            const re_counts *counts)
{
    const uint32_t cfi = min_u32(round->cell->cfi, round->control.max_cfi);
    const re_counts later = cfi > round->control.cfi ? plan_count_res(&pick->plan, cfi) : *counts;
    return later.per_prb != 0 ? later : *counts;
}

static uint32_t bits_held(const sched_round *round, const round_pick *pick, const re_counts *counts,
                          const link_demand *demand)
{
    link_plan plan = pick->plan;
    link_room room = round_room(round, counts, pick);
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS];
    return sizing_blocks(&plan, &room, demand, true, blocks) ? sizing_bits_held(demand, blocks) : 0;
}

bool packing_place_packet(const sched_round *round, round_pick *pick, const re_counts *counts)
{
    const uint32_t most_prbs = MOST_RBGS * rbg_size(round->prbs.cell_prbs);
    const uint32_t bytes = round_sendable_bytes(round, pick, ALL_BEARERS);
    const float bits_per_prb = pick->plan.outlook.bits_per_re * (float)counts->per_prb;
    if (8 * (float)bytes >= bits_per_prb * (float)most_prbs) {
        return false;
    }
    link_demand demand = round_demand(round, pick);
    demand.bits = 8 * bytes;
    const re_counts likely = likely_res(round, pick, counts);
    uint32_t n_prbs = 1 + (uint32_t)((float)demand.bits / bits_per_prb);
    for (uint32_t tries = 0;
         tries < MOST_SIZINGS && n_prbs <= most_prbs && packing_place(round, pick, counts, n_prbs);
         tries++) {
        const uint32_t held = bits_held(round, pick, &likely, &demand);
        if (held >= demand.bits) {
            return true;
        }
        /* Sizes rise in steps, so a shortfall overstates the PRBs that are missing. */
        n_prbs = max_u32(n_prbs + 1, held != 0 ? n_prbs * (demand.bits + held) / (2 * held) : 0);
    }
    pick->small = false;
    pick->rbgs = 0;
    return false;
}

static bool has_rbgs_to_spare(const sched_round *round, const round_pick *pick)
{
    return round->prbs.free_rbgs != 0 &&
           band_budget(&round->prbs, pick->slice) >= round->prbs.cell_prbs;
}

/* Moves a small pick to free RBGs with at least so many PRBs. False if it stays as it is. */
static bool move_to_rbgs(sched_round *round, round_pick *pick, const re_counts *counts,
                         uint32_t n_prbs, band_right right)
{
    band *prbs = &round->prbs;
    if (dci_is_compact(pick->plan.format)) {
        return false;
    }
    float bits[RBG_LANES];
    track_rbg_bits(pick->plan.track, pick->plan.settings, &pick->plan.outlook, bits);
    band_release_prbs(prbs, pick->slice, pick->prbs);
    uint32_t rbgs = 0;
    for (uint32_t spare = prbs->free_rbgs & counts->usable_rbgs;
         spare != 0 && rbg_mask_prbs(prbs->cell_prbs, rbgs) < n_prbs; spare &= ~rbgs) {
        rbgs |= 1U << round->sched->kernels->best_rbg(bits, spare, 1);
    }
    if (rbg_mask_prbs(prbs->cell_prbs, rbgs) < n_prbs ||
        !band_take(prbs, pick->slice, rbgs, right)) {
        band_take_prbs(prbs, pick->slice, pick->prbs, BEYOND_BUDGET);
        return false;
    }
    pick->small = false;
    pick->rbgs = rbgs;
    return true;
}

void packing_widen(sched_round *round, round_pick *pick, const re_counts *counts)
{
    if (has_rbgs_to_spare(round, pick)) {
        move_to_rbgs(round, pick, counts, prb_mask_count(pick->prbs), BEYOND_BUDGET);
    }
}

bool packing_add_prb(sched_round *round, round_pick *pick, const re_counts *counts,
                     band_right right)
{
    band *prbs = &round->prbs;
    const uint32_t n_prbs = prb_mask_count(pick->prbs) + 1;
    if (right == WITHIN_BUDGET && band_budget(prbs, pick->slice) == 0) {
        return false;
    }
    band_release_prbs(prbs, pick->slice, pick->prbs);
    const bool placed = packing_place(round, pick, counts, n_prbs);
    band_take_prbs(prbs, pick->slice, pick->prbs, BEYOND_BUDGET);
    return placed || move_to_rbgs(round, pick, counts, n_prbs, right);
}

/* The block is sized already, so the distributed PRBs must have just as many REs. */
static bool distribute(sched_round *round, round_pick *pick, const re_counts *counts,
                       const link_room *room, ltecsi_dci *dci)
{
    band *prbs = &round->prbs;
    const prb_mask available = prb_mask_and(prb_mask_or(band_free_prbs(prbs), pick->prbs),
                                            prb_mask_of_rbgs(prbs->cell_prbs, counts->usable_rbgs));
    for (uint32_t first = 0;
         allocation_distributed_is_valid(prbs->cell_prbs, first, room->n_prbs, false);
         first += rbg_size(prbs->cell_prbs)) {
        allocation_set_distributed(first, room->n_prbs, false, dci);
        const prb_mask both_slots = prb_mask_or(allocation_prbs(prbs->cell_prbs, dci, 0),
                                                allocation_prbs(prbs->cell_prbs, dci, 1));
        if (prb_mask_contains(available, both_slots) &&
            re_in_allocation(counts, round->cell->config, round->tti, dci) == room->n_res) {
            band_release_prbs(prbs, pick->slice, pick->prbs);
            band_take_prbs(prbs, pick->slice, both_slots, BEYOND_BUDGET);
            pick->rbgs = prb_mask_touched_rbgs(prbs->cell_prbs, both_slots);
            return true;
        }
    }
    return false;
}

/* A UE with subband CQI is better off on the PRBs that it was given for it. */
static bool gains_by_distribution(const sched_round *round, const round_pick *pick)
{
    return !track_is_selective(pick->plan.track, pick->plan.settings) &&
           2 * count_bits(round->prbs.free_rbgs) >= count_bits(round->prbs.offered_rbgs) &&
           has_rbgs_to_spare(round, pick);
}

void packing_name_prbs(sched_round *round, round_pick *pick, const re_counts *counts,
                       const link_room *room, ltecsi_dci *dci)
{
    const uint32_t cell_prbs = round->prbs.cell_prbs;
    if (!dci_is_compact(pick->plan.format)) {
        if (pick->small && room->n_prbs != rbg_mask_prbs(cell_prbs, pick->rbgs)) {
            allocation_set_type1(cell_prbs, pick->prbs, dci);
        } else {
            allocation_set_type0(pick->rbgs, dci);
        }
    } else if (!pick->small) {
        allocation_set_localized(rbg_first_prb(cell_prbs, (uint32_t)__builtin_ctz(pick->rbgs)),
                                 room->n_prbs, dci);
    } else if (!gains_by_distribution(round, pick) || !distribute(round, pick, counts, room, dci)) {
        allocation_set_localized(prb_mask_lowest(pick->prbs), room->n_prbs, dci);
    }
}
