/* The band against an array that names the holder of each PRB. */
#include "ltecsi/tables.h"
#include "sched/band.h"
#include "support/suite.h"

enum {
    FREE = SLICE_IDS,
    NOT_OFFERED,
    SUBFRAMES = 60,
    STEPS = 120
};

typedef struct trial {
    band prbs;
    uint64_t random;
    uint32_t n_prbs, rbg_size, slices;
    share_budgets budgets;
    uint8_t holder[LTECSI_MAX_PRBS];
    bool loose[LTECSI_MAX_PRBS]; /* it is held by itself, and not with its RBG */
    uint32_t refused;
} trial;

static uint32_t below(trial *run, uint32_t bound)
{
    return random_below(&run->random, bound);
}

static int32_t above_zero(int32_t value)
{
    return value > 0 ? value : 0;
}

/* A slice uses its dedicated PRBs first, and then those that all share, up to its maximum. Less
 * than an RBG of the shared ones is saved. */
static int32_t budget_of(const trial *run, uint32_t slice)
{
    int32_t held[NOT_OFFERED + 1] = {0};
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        held[run->holder[prb]]++;
    }
    int32_t shared = run->budgets.shared;
    for (uint32_t other = 0; other < SLICE_IDS; other++) {
        shared -= above_zero(held[other] - run->budgets.dedicated[other]);
    }
    shared = shared < (int32_t)run->rbg_size ? 0 : shared;
    const int32_t within_reach = above_zero(run->budgets.dedicated[slice] - held[slice]) + shared;
    const int32_t allowed = above_zero(run->budgets.most[slice] - held[slice]);
    return run->slices == 1 ? LTECSI_MAX_PRBS : (allowed < within_reach ? allowed : within_reach);
}

static void open_band(trial *run)
{
    share_terms terms = {.defined = below(run, 4) ? 1 | below(run, 1U << SLICE_IDS) : 1};
    cell_shares shares = {.cell_prbs = (float)run->n_prbs,
                          .shared = (float)below(run, 2 * run->n_prbs) - 5};
    terms.shared = below(run, 2) ? 1 : 0.5F;
    for (uint32_t slice = 0; slice < SLICE_IDS; slice++) {
        terms.of[slice].most = below(run, 2) ? 1 : 0.5F;
        shares.of[slice].allowance = (float)below(run, run->n_prbs) - 3;
        shares.of[slice].dedicated = below(run, 3) ? 0 : (float)below(run, run->n_prbs / 2);
    }
    run->slices = terms.defined;
    run->budgets = (share_budgets){0};
    shares_budgets(&shares, &terms, &run->budgets);
    const uint32_t all = (1U << ltecsi_rbg_count(run->n_prbs)) - 1;
    const uint32_t offered = below(run, 2) ? all : below(run, all + 1);
    const uint32_t taken = below(run, 4) ? 0 : below(run, all + 1);
    band_open(&run->prbs, run->n_prbs, offered, taken, &shares, &terms);
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        run->holder[prb] = (offered & ~taken) >> prb / run->rbg_size & 1 ? FREE : NOT_OFFERED;
        run->loose[prb] = false;
    }
}

/* The RBGs of which every PRB is free, or with `or_held` free or held with its RBG. */
static uint32_t whole_rbgs(const trial *run, bool or_held)
{
    uint32_t rbgs = (1U << ltecsi_rbg_count(run->n_prbs)) - 1;
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        const bool counts =
            run->holder[prb] == FREE || (or_held && run->holder[prb] < FREE && !run->loose[prb]);
        rbgs &= ~((uint32_t)!counts << prb / run->rbg_size);
    }
    return rbgs;
}

static bool has(prb_mask mask, uint32_t prb)
{
    return prb_mask_contains(mask, prb_mask_run(prb, 1));
}

static void hand_over(trial *run, prb_mask mask, uint32_t holder, bool loose)
{
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        if (has(mask, prb)) {
            run->holder[prb] = holder;
            run->loose[prb] = loose;
        }
    }
}

static prb_mask some_prbs(trial *run, uint32_t holder, bool loose, uint32_t odds)
{
    prb_mask mask = {{0}};
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        if (run->holder[prb] == holder && run->loose[prb] == loose && below(run, odds) == 0) {
            mask = prb_mask_or(mask, prb_mask_run(prb, 1));
        }
    }
    return mask;
}

static uint32_t some_rbgs(trial *run)
{
    const uint32_t half = whole_rbgs(run, true) & below(run, 1U << LTECSI_MAX_RBGS);
    return half & below(run, 1U << LTECSI_MAX_RBGS);
}

static void take(trial *run, uint32_t slice, bool loose)
{
    const uint32_t rbgs = some_rbgs(run);
    const prb_mask wanted =
        loose ? some_prbs(run, FREE, false, 8) : prb_mask_of_rbgs(run->n_prbs, rbgs);
    const band_right right = below(run, 4) ? WITHIN_BUDGET : BEYOND_BUDGET;
    int32_t added = 0;
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        added += has(wanted, prb) && run->holder[prb] != slice;
    }
    const bool allowed = right == BEYOND_BUDGET || added <= budget_of(run, slice);
    ck_assert(allowed == (loose ? band_take_prbs(&run->prbs, slice, wanted, right)
                                : band_take(&run->prbs, slice, rbgs, right)));
    if (allowed) {
        hand_over(run, wanted, slice, loose);
    }
    run->refused += !allowed;
}

static void step(trial *run, uint32_t slice)
{
    const uint32_t kind = below(run, 4);
    if (kind < 2) {
        take(run, slice, kind == 1);
    } else if (kind == 2) {
        const uint32_t rbgs = some_rbgs(run);
        band_release(&run->prbs, rbgs);
        hand_over(run, prb_mask_of_rbgs(run->n_prbs, rbgs), FREE, false);
    } else {
        const prb_mask released = some_prbs(run, slice, true, 1 + below(run, 2));
        band_release_prbs(&run->prbs, slice, released);
        hand_over(run, released, FREE, false);
    }
}

static bool agrees(const trial *run)
{
    const uint32_t free_rbgs = whole_rbgs(run, false);
    bool same = run->prbs.free_rbgs == free_rbgs;
    for (uint32_t prb = 0; prb < run->n_prbs; prb++) {
        const bool is_free = run->holder[prb] == FREE;
        same &=
            has(band_free_prbs(&run->prbs), prb) == is_free &&
            has(run->prbs.fragments, prb) == (is_free && !(free_rbgs >> prb / run->rbg_size & 1));
    }
    for (uint32_t slice = 0; slice < SLICE_IDS; slice++) {
        same &= !(run->slices >> slice & 1) ||
                (int32_t)band_budget(&run->prbs, slice) == budget_of(run, slice);
    }
    return same;
}

START_TEST(every_prb_has_one_holder_and_no_slice_passes_its_budget)
{
    static const uint32_t widths[] = {6, 15, 25, 50, 75, 100};
    trial run = {.random = _i, .n_prbs = widths[_i], .rbg_size = ltecsi_rbg_size(widths[_i])};
    for (uint32_t subframe = 0; subframe < SUBFRAMES; subframe++) {
        open_band(&run);
        for (uint32_t count = 0; count < STEPS; count++) {
            const uint32_t slice = below(&run, SLICE_IDS);
            step(&run, run.slices >> slice & 1 ? slice : 0);
            ck_assert_msg(agrees(&run), "step %u of subframe %u", count, subframe);
        }
    }
    ck_assert_uint_gt(run.refused, SUBFRAMES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_prb_has_one_holder_and_no_slice_passes_its_budget, 0, 6);
}
