/* The candidate table against an array with one entry for each flow. */
#include "sched/candidates.h"
#include "support/suite.h"

#include <stdlib.h>

enum {
    FLOWS = 300,
    STEPS = 8000,
    ABSENT = CANDIDATE_GROUPS
};

typedef struct trial {
    candidate_table table;
    uint64_t random;
    uint32_t highest_slice;
    uint32_t group[FLOWS]; /* or ABSENT */
    candidate rows[FLOWS];
} trial;

static candidate any_row(trial *run, uint32_t flow)
{
    const uint32_t mark = random_below(&run->random, 60000);
    return (candidate){.flow = flow,
                       .bytes = mark,
                       .needs = mark + 1,
                       .bits_per_re = (float)mark + 2,
                       .peak_bits_per_re = (float)mark + 3,
                       .average_bits = (float)mark + 4,
                       .waited_ms = (float)mark + 5,
                       .head_delay_ms = (float)mark + 6,
                       .rnti = mark + 7,
                       .bearers = mark + 8,
                       .qos_bearers = mark + 9,
                       .backlogged = mark % 2};
}

static bool holds(const candidate_table *table, uint32_t at, const candidate *row)
{
    return table->bytes[at] == row->bytes && table->needs[at] == row->needs &&
           table->bits_per_re[at] == row->bits_per_re &&
           table->peak_bits_per_re[at] == row->peak_bits_per_re &&
           table->average_bits[at] == row->average_bits && table->waited_ms[at] == row->waited_ms &&
           table->head_delay_ms[at] == row->head_delay_ms && table->rnti[at] == row->rnti &&
           table->bearers[at] == row->bearers && table->qos_bearers[at] == row->qos_bearers &&
           table->backlogged[at] == row->backlogged;
}

static bool agrees(const trial *run)
{
    const candidate_table *table = &run->table;
    uint32_t count[ABSENT + 1] = {0};
    uint32_t backlogged[ABSENT + 1] = {0};
    bool seen[FLOWS] = {false};
    for (uint32_t flow = 0; flow < FLOWS; flow++) {
        count[run->group[flow]]++;
        backlogged[run->group[flow]] += run->rows[flow].backlogged;
    }
    bool same = table->start[0] == 0 && candidates_count(table) == FLOWS - count[ABSENT];
    for (uint32_t group = 0; same && group <= group_deferred(run->highest_slice); group++) {
        same = candidates_in(table, group) == count[group] &&
               table->n_backlogged[group] == backlogged[group];
        for (uint32_t at = table->start[group]; same && at < table->start[group + 1]; at++) {
            const uint32_t flow = table->flow[at];
            same = !seen[flow] && run->group[flow] == group && holds(table, at, &run->rows[flow]);
            seen[flow] = true;
        }
    }
    return same;
}

static void remove_flow(trial *run, uint32_t flow)
{
    candidates_remove(&run->table, flow);
    run->group[flow] = ABSENT;
}

static void put_flow(trial *run, uint32_t flow)
{
    const bool stays = run->group[flow] != ABSENT && random_below(&run->random, 3) == 0;
    const uint32_t group = stays
                               ? run->group[flow]
                               : random_below(&run->random, group_deferred(run->highest_slice) + 1);
    const candidate row = any_row(run, flow);
    const bool was_backlogged = group == run->group[flow] && run->rows[flow].backlogged;
    ck_assert(candidates_put(&run->table, group, &row) == (row.backlogged && !was_backlogged));
    run->group[flow] = group;
    run->rows[flow] = row;
}

static void change_slices(trial *run)
{
    run->highest_slice =
        random_below(&run->random, 2) ? LTECSI_MAX_SLICES : random_below(&run->random, SLICE_IDS);
    for (uint32_t flow = 0; flow < FLOWS; flow++) {
        if (run->group[flow] > group_deferred(run->highest_slice)) {
            remove_flow(run, flow);
        }
    }
    candidates_set_slices(&run->table, run->highest_slice);
}

/* With few flows most groups are empty, and with no removals the table fills up. */
START_TEST(every_flow_has_its_row_in_its_group)
{
    static const struct {
        uint32_t flows, removals_in_ten;
    } cases[] = {{5, 4}, {FLOWS, 4}, {FLOWS, 0}};
    static trial run;
    layout parts = {0};
    candidates_lay_out(&run.table, &parts, FLOWS);
    parts = (layout){calloc(1, parts.size), 0};
    candidates_lay_out(&run.table, &parts, FLOWS);
    run.random = _i;
    for (uint32_t flow = 0; flow < FLOWS; flow++) {
        run.group[flow] = ABSENT;
    }
    for (uint32_t step = 0; step < STEPS; step++) {
        const uint32_t flow = random_below(&run.random, cases[_i].flows);
        if (step < STEPS / 2 && random_below(&run.random, 100) == 0) {
            change_slices(&run);
        }
        (random_below(&run.random, 10) < cases[_i].removals_in_ten ? remove_flow : put_flow)(&run,
                                                                                             flow);
        ck_assert_msg(agrees(&run), "step %u", step);
    }
    ck_assert(cases[_i].removals_in_ten != 0 || candidates_count(&run.table) == FLOWS);
    free(parts.base);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_flow_has_its_row_in_its_group, 0, 3);
}
