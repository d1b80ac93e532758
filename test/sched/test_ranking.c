/* ranking_next() against a search of all rows, while the filter tightens and loosens. */
#include "sched/ranking.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>

enum {
    FLOWS = 1500,
    RBGS = 4,
    RBG_PRBS = 4,
    GROUPS = 2 /* that are ranked side by side, as the slices of a subframe are */
};

/* What the policy answers for a flow, and the rest of its row. */
typedef struct entry {
    candidate row;
    float weight;
    uint32_t bid_bytes, group;
    bool handed_out;
} entry;

static entry entries[FLOWS]; /* by flow, which is also the RNTI */
static uint32_t n_entries;
static uint64_t state;

#define PICK(type, ...)                                                                            \
    ((const type[]){__VA_ARGS__}[random_below(&state, COUNT_OF(((type[]){__VA_ARGS__})))])

static void weigh(void *context, const ltecsi_candidates *ues, float *weights, uint32_t *bytes)
{
    (void)context;
    for (uint32_t i = 0; i < ues->count; i++) {
        weights[i] = entries[ues->rnti[i]].weight;
        bytes[i] = entries[ues->rnti[i]].bid_bytes;
    }
}

/* With `ties`, the few values make many rows worth the same. */
static entry any_entry(uint32_t flow, bool ties)
{
    entry one = {.row = {.flow = flow, .rnti = flow}, .group = random_below(&state, GROUPS)};
    one.weight = ties ? PICK(float, 1, 2) : (float)(1 + random_below(&state, 4000)) / 1000;
    one.weight = random_below(&state, 20) ? one.weight : PICK(float, 0, -1, NAN, INFINITY, 1e-44F);
    one.bid_bytes = PICK(uint32_t, 0, 7, UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX);
    one.row.bytes = PICK(uint32_t, 20, 5000, LTECSI_FULL_BUFFER);
    one.row.bits_per_re = PICK(float, 0.5F, 1, 2);
    one.row.peak_bits_per_re = one.row.bits_per_re * PICK(float, 1, 1.5F);
    one.row.waited_ms = (float)random_below(&state, ties ? 4 : 5000);
    one.row.needs = random_below(&state, 1 << RBGS);
    one.row.needs |= NEEDS_OWN_DCI(random_below(&state, 4));
    return one;
}

static float weight_of(const entry *one)
{
    return one->weight > 0 && one->bid_bytes != 0
               ? fminf(fmaxf(one->weight, LEAST_WEIGHT), GREATEST_WEIGHT)
               : 0;
}

/* What a PRB is worth to a row that passes the filter, and otherwise 0. */
static float worth_of(const entry *one, const row_filter *filter, bool blind)
{
    const candidate *row = &one->row;
    const bool can_pay = weight_of(one) * (blind ? 1 : row->peak_bits_per_re) > filter->least_price;
    if (one->handed_out || row->needs & filter->lacking ||
        !(row->needs & filter->free_rbgs || (can_pay && row->needs & filter->held_rbgs))) {
        return 0;
    }
    const float bytes = (float)(one->bid_bytes < row->bytes ? one->bid_bytes : row->bytes);
    return weight_of(one) *
           (blind ? 1 : fminf(row->bits_per_re, bytes * (8 / (TYPICAL_RES_PER_PRB * RBG_PRBS))));
}

static const entry *best_entry(uint32_t group, const row_filter *filter, bool blind)
{
    const entry *best = NULL;
    float most = 0;
    for (const entry *one = entries; one < entries + n_entries; one++) {
        const float worth = one->group == group ? worth_of(one, filter, blind) : 0;
        if (worth > most || (best && worth == most && one->row.waited_ms > best->row.waited_ms)) {
            best = one;
            most = worth;
        }
    }
    return best;
}

/* Mostly as in an auction, where RBGs are sold and prices rise. */
static void change_filter(row_filter *filter)
{
    const uint32_t rbg = 1U << random_below(&state, RBGS);
    switch (random_below(&state, 16)) {
    case 0:
    case 1:
    case 2:
        filter->free_rbgs &= ~rbg;
        filter->held_rbgs |= rbg;
        break;
    case 3:
        filter->free_rbgs |= rbg;
        break;
    case 4:
        filter->held_rbgs ^= rbg;
        break;
    case 5:
        filter->free_rbgs = 0;
        break;
    case 6:
        filter->least_price += 0.5F;
        break;
    case 7:
        filter->least_price = (float)random_below(&state, 12) / 2;
        break;
    case 8:
        filter->lacking ^= NEEDS_OWN_DCI(random_below(&state, 4));
        break;
    default:
        break;
    }
}

/* Returns whether there was a row. */
static bool check_next(ranking *ranks, uint32_t group, const row_filter *filter, bool blind)
{
    const entry *best = best_entry(group, filter, blind);
    const int32_t row = ranking_next(ranks, filter);
    ck_assert((row == NO_ROW) == !best);
    if (best) {
        entry *given = &entries[ranks->flow[row]];
        ck_assert(given->group == group &&
                  worth_of(given, filter, blind) == worth_of(best, filter, blind) &&
                  given->row.waited_ms == best->row.waited_ms);
        given->handed_out = true;
    }
    return best != NULL;
}

static void rank_groups(const scheduler *sched, bool blind)
{
    ranking ranks[GROUPS];
    row_filter filters[GROUPS];
    for (uint32_t group = 0; group < GROUPS; group++) {
        ranking_weigh(&ranks[group], sched, sched->cells, group_ready(group), 0);
        filters[group] = (row_filter){.free_rbgs = (1 << RBGS) - 1};
    }
    uint32_t given = 0;
    for (uint32_t step = 0; step < n_entries + 200; step++) {
        const uint32_t group = random_below(&state, GROUPS);
        change_filter(&filters[group]);
        if (random_below(&state, 400) == 0) {
            ranking_rewind(&ranks[group]);
            for (uint32_t flow = 0; flow < n_entries; flow++) {
                entries[flow].handed_out &= entries[flow].group != group;
            }
        }
        given += check_next(&ranks[group], group, &filters[group], blind);
    }
    ck_assert_uint_ge(given, n_entries / 10);
}

static void lay_out(scheduler *sched, layout *parts)
{
    candidates_lay_out(&sched->cells->candidates, parts, n_entries);
    ranking_lay_out(&sched->space, parts, n_entries);
}

static void try_table(ltecsi_simd simd, bool ties, bool blind)
{
    static scheduler sched;
    static sched_cell cell;
    cell = (sched_cell){.rbg_prbs = {RBG_PRBS}};
    sched = (scheduler){.cells = &cell, .kernels = SIMD_SELECT(sched_kernels, simd)};
    layout parts = {0};
    lay_out(&sched, &parts);
    parts = (layout){calloc(1, parts.size), 0};
    lay_out(&sched, &parts);
    candidates_set_slices(&cell.candidates, GROUPS - 1);
    for (uint32_t flow = 0; flow < n_entries; flow++) {
        entries[flow] = any_entry(flow, ties);
        entries[flow].group = flow < GROUPS ? flow : entries[flow].group;
        candidates_put(&cell.candidates, group_ready(entries[flow].group), &entries[flow].row);
    }
    for (uint32_t group = 0; group < GROUPS; group++) {
        sched.slices[group].policy.ops = (ltecsi_policy_ops){.weigh = weigh, .weighs_prbs = blind};
    }
    rank_groups(&sched, blind);
    free(parts.base);
}

START_TEST(the_next_row_is_the_best_that_passes_the_filter)
{
    static const uint32_t sizes[] = {2, 33, 2 * RANK_CHUNK, 2 * RANK_CHUNK + 1, 257, 600, FLOWS};
    n_entries = sizes[_i];
    state = _i;
    for (ltecsi_simd simd = LTECSI_SIMD_PORTABLE; simd <= LTECSI_SIMD_NEON; simd++) {
        for (uint32_t kind = 0; kind < 4 && ltecsi_simd_available(simd); kind++) {
            try_table(simd, kind & 1, kind & 2);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_next_row_is_the_best_that_passes_the_filter, 0, 7);
}
