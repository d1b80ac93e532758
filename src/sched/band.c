#include "sched/band.h"

void band_open(band *prbs, uint32_t cell_prbs, uint32_t offered_rbgs, uint32_t taken_rbgs,
               const cell_shares *shares, const share_terms *terms)
{
    prbs->cell_prbs = cell_prbs;
    prbs->offered_rbgs = offered_rbgs;
    prbs->free_rbgs = offered_rbgs & ~taken_rbgs;
    prbs->fragments = (prb_mask){{0}};
    prbs->slices = terms->defined;
    for (uint32_t left = prbs->slices; left != 0; left &= left - 1) {
        prbs->held_rbgs[__builtin_ctz(left)] = prbs->loose_prbs[__builtin_ctz(left)] = 0;
    }
    if (prbs->slices != 1) {
        shares_budgets(shares, terms, &prbs->budgets);
    }
}

static int32_t count_held(const band *prbs, uint32_t slice)
{
    return (int32_t)(rbg_mask_prbs(prbs->cell_prbs, prbs->held_rbgs[slice]) +
                     prbs->loose_prbs[slice]);
}

static int32_t at_least_zero(int32_t value)
{
    return value > 0 ? value : 0;
}

uint32_t band_sliced_budget(const band *prbs, uint32_t slice)
{
    const share_budgets *budgets = &prbs->budgets;
    int32_t shared = budgets->shared;
    for (uint32_t left = prbs->slices; left != 0; left &= left - 1) {
        const uint32_t other = (uint32_t)__builtin_ctz(left);
        if ((prbs->held_rbgs[other] | prbs->loose_prbs[other]) != 0) {
            shared -= at_least_zero(count_held(prbs, other) - budgets->dedicated[other]);
        }
    }
    /* Less than an RBG is saved for the next subframe. Otherwise a slice could always add it to its
     * dedicated PRBs, while one that lags and has none could never use it. */
    shared = shared < (int32_t)rbg_size(prbs->cell_prbs) ? 0 : shared;
    const int32_t held = count_held(prbs, slice);
    return min_u32((uint32_t)at_least_zero(budgets->most[slice] - held),
                   (uint32_t)(at_least_zero(budgets->dedicated[slice] - held) + shared));
}

static void disown(band *prbs, uint32_t rbgs)
{
    for (uint32_t left = prbs->slices; left != 0; left &= left - 1) {
        prbs->held_rbgs[__builtin_ctz(left)] &= ~rbgs;
    }
}

bool band_take(band *prbs, uint32_t slice, uint32_t rbgs, band_right right)
{
    if (prbs->slices != 1) {
        const uint32_t added = rbg_mask_prbs(prbs->cell_prbs, rbgs & ~prbs->held_rbgs[slice]);
        if (right == WITHIN_BUDGET && added > band_budget(prbs, slice)) {
            return false;
        }
        disown(prbs, rbgs);
    }
    prbs->held_rbgs[slice] |= rbgs;
    prbs->free_rbgs &= ~rbgs;
    return true;
}

void band_release(band *prbs, uint32_t rbgs)
{
    disown(prbs, rbgs);
    prbs->free_rbgs |= rbgs;
}

bool band_take_prbs(band *prbs, uint32_t slice, prb_mask wanted, band_right right)
{
    const uint32_t count = prb_mask_count(wanted);
    if (right == WITHIN_BUDGET && count > band_budget(prbs, slice)) {
        return false;
    }
    const uint32_t opened = prb_mask_touched_rbgs(prbs->cell_prbs, wanted) & prbs->free_rbgs;
    prbs->free_rbgs &= ~opened;
    prbs->fragments = prb_mask_and_not(
        prb_mask_or(prbs->fragments, prb_mask_of_rbgs(prbs->cell_prbs, opened)), wanted);
    prbs->loose_prbs[slice] += count;
    return true;
}

void band_release_prbs(band *prbs, uint32_t slice, prb_mask released)
{
    prbs->loose_prbs[slice] -= prb_mask_count(released);
    prbs->fragments = prb_mask_or(prbs->fragments, released);
    for (uint32_t left = prb_mask_touched_rbgs(prbs->cell_prbs, released); left != 0;
         left &= left - 1) {
        const prb_mask whole = prb_mask_of_rbg(prbs->cell_prbs, (uint32_t)__builtin_ctz(left));
        if (prb_mask_contains(prbs->fragments, whole)) {
            prbs->fragments = prb_mask_and_not(prbs->fragments, whole);
            prbs->free_rbgs |= left & -left;
        }
    }
}
