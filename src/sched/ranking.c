#include "sched/ranking.h"

#include "sched/policy_view.h"

#include <string.h>

static uint32_t count_chunks(uint32_t rows)
{
    return ceil_div(rows, RANK_CHUNK);
}

void ranking_lay_out(ranking_space *space, layout *parts, uint32_t flows)
{
    const uint32_t rows = flows + CANDIDATE_GROUPS * RANK_LANES;
    LAYOUT_ARRAY(parts, space->weight, rows);
    LAYOUT_ARRAY(parts, space->bytes, rows);
    LAYOUT_ARRAY(parts, space->rank, rows);
    LAYOUT_ARRAY(parts, space->chunk_keys, count_chunks(flows) + CANDIDATE_GROUPS);
    LAYOUT_ARRAY(parts, space->chunk_bounds, count_chunks(flows) + CANDIDATE_GROUPS);
}

void ranking_weigh(ranking *ranks, const scheduler *sched, const sched_cell *cell, uint32_t group,
                   ltecsi_tti tti)
{
    const candidate_table *table = &cell->candidates;
    const uint32_t first = table->start[group];
    const uint32_t count = candidates_in(table, group);
    const uint32_t own_space = first + group * RANK_LANES;
    ranks->kernels = sched->kernels;
    ranks->rows = (ranked_rows){
        .count = count,
        .needs = table->needs + first,
        .waiting_bytes = table->bytes + first,
        .bits_per_re = table->bits_per_re + first,
        .peak_bits_per_re = table->peak_bits_per_re + first,
        .waited_ms = table->waited_ms + first,
        .weight = memset(sched->space.weight + own_space, 0, (count + RANK_LANES) * sizeof(float)),
        .bytes =
            memcpy(sched->space.bytes + own_space, table->bytes + first, count * sizeof(uint32_t)),
        .rank = sched->space.rank + own_space,
    };
    ranks->flow = table->flow + first;
    ranks->chunk_keys = sched->space.chunk_keys + first / RANK_CHUNK + group;
    ranks->chunk_bounds = sched->space.chunk_bounds + first / RANK_CHUNK + group;
    ranks->n_chunks = count_chunks(count);
    ranks->bits_per_byte = 8 / (TYPICAL_RES_PER_PRB * cell->rbg_prbs[0]);

    const uint32_t slice = group_slice(group);
    const slice_policy *policy = &sched->slices[slice].policy;
    const ltecsi_policy_ops *ops =
        group == GROUP_SIGNALLING ? policies_find(LTECSI_POLICY_ROUND_ROBIN) : &policy->ops;
    const policy_view view = {sched, cell, first};
    const ltecsi_candidates ues = policy_view_candidates(&view, slice, count, tti);
    ops->weigh(policy->context, &ues, ranks->rows.weight, ranks->rows.bytes);
    ranks->blind = ops->weighs_prbs;
    ranking_rewind(ranks);
}

static void forget_keys(ranking *ranks)
{
    for (uint32_t chunk = 0; chunk < ranks->n_chunks; chunk++) {
        const int32_t rank = ranks->chunk_bounds[chunk].rank;
        ranks->chunk_keys[chunk] = rank != 0 ? (uint64_t)rank << 32 | UINT32_MAX : 0;
    }
}

void ranking_rewind(ranking *ranks)
{
    for (uint32_t chunk = 0; chunk < ranks->n_chunks; chunk++) {
        ranks->chunk_bounds[chunk] = ranks->kernels->rank_chunk(&ranks->rows, chunk * RANK_CHUNK,
                                                                ranks->bits_per_byte, ranks->blind);
    }
    ranks->last = (row_filter){.free_rbgs = UINT32_MAX};
    forget_keys(ranks);
}

/* Whether some row might pass `filter` that did not pass `last`. */
static bool is_looser(const row_filter *filter, const row_filter *last)
{
    const uint32_t still_held = filter->held_rbgs & ~last->free_rbgs;
    return (filter->free_rbgs & ~last->free_rbgs) != 0 || (still_held & ~last->held_rbgs) != 0 ||
           (still_held != 0 && filter->least_price < last->least_price) ||
           (last->lacking & ~filter->lacking) != 0;
}

/* Returns the chunk with the greatest key, and writes the greatest key of the others. */
static uint32_t best_chunk(const ranking *ranks, uint64_t *runner_up)
{
    uint32_t best = 0;
    uint64_t greatest = ranks->chunk_keys[0];
    uint64_t second = 0;
    for (uint32_t chunk = 1; chunk < ranks->n_chunks; chunk++) {
        const uint64_t key = ranks->chunk_keys[chunk];
        if (key > second) {
            best = key > greatest ? chunk : best;
            second = key > greatest ? greatest : key;
            greatest = key > greatest ? key : greatest;
        }
    }
    *runner_up = second;
    return best;
}

/* With no RBG free, a chunk whose rows all pay too little needs no search. */
static void skip_poor_chunks(ranking *ranks, float least_price)
{
    for (uint32_t chunk = 0; chunk < ranks->n_chunks; chunk++) {
        ranks->chunk_keys[chunk] =
            ranks->chunk_bounds[chunk].most_paid > least_price ? ranks->chunk_keys[chunk] : 0;
    }
}

int32_t ranking_next(ranking *ranks, const row_filter *filter)
{
    const bool looser = is_looser(filter, &ranks->last);
    if (looser) {
        forget_keys(ranks);
    }
    if (filter->free_rbgs == 0 && (looser || filter->least_price != ranks->last.least_price)) {
        skip_poor_chunks(ranks, filter->least_price);
    }
    ranks->last = *filter;
    for (;;) {
        uint64_t runner_up = 0;
        const uint32_t chunk = best_chunk(ranks, &runner_up);
        if (ranks->chunk_keys[chunk] == 0) {
            return NO_ROW;
        }
        const uint64_t key =
            ranks->kernels->best_of_chunk(&ranks->rows, chunk * RANK_CHUNK, filter, ranks->blind);
        ranks->chunk_keys[chunk] = key;
        if (key != 0 && key >= runner_up) {
            const uint32_t row = chunk * RANK_CHUNK + (uint32_t)(~key % RANK_CHUNK);
            ranks->rows.rank[row] = 0;
            return (int32_t)row;
        }
    }
}
