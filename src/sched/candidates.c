#include "sched/candidates.h"

enum {
    ROW_BITS = 24 /* of a place; above them is its group plus one */
};

static uint32_t place_of(uint32_t group, uint32_t row)
{
    return (group + 1) << ROW_BITS | row;
}

static uint32_t row_of(uint32_t place)
{
    return place & ((1U << ROW_BITS) - 1);
}

static uint32_t group_of(uint32_t place)
{
    return (place >> ROW_BITS) - 1;
}

void candidates_lay_out(candidate_table *table, layout *parts, uint32_t flows)
{
    const uint32_t rows = flows + CANDIDATE_LANES;
    LAYOUT_ARRAY(parts, table->flow, rows);
    LAYOUT_ARRAY(parts, table->bytes, rows);
    LAYOUT_ARRAY(parts, table->needs, rows);
    LAYOUT_ARRAY(parts, table->bits_per_re, rows);
    LAYOUT_ARRAY(parts, table->peak_bits_per_re, rows);
    LAYOUT_ARRAY(parts, table->average_bits, rows);
    LAYOUT_ARRAY(parts, table->waited_ms, rows);
    LAYOUT_ARRAY(parts, table->head_delay_ms, rows);
    LAYOUT_ARRAY(parts, table->rnti, rows);
    LAYOUT_ARRAY(parts, table->bearers, rows);
    LAYOUT_ARRAY(parts, table->qos_bearers, rows);
    LAYOUT_ARRAY(parts, table->backlogged, rows);
    LAYOUT_ARRAY(parts, table->place, flows);
    table->n_groups = group_deferred(0) + 1;
}

void candidates_set_slices(candidate_table *table, uint32_t highest_slice)
{
    const uint32_t n_groups = group_deferred(highest_slice) + 1;
    for (uint32_t group = table->n_groups; group < n_groups; group++) {
        table->start[group + 1] = table->start[group];
    }
    table->n_groups = n_groups;
}

static inline void write_row(candidate_table *table, uint32_t group, uint32_t at,
                             const candidate *row)
{
    table->flow[at] = row->flow;
    table->bytes[at] = row->bytes;
    table->needs[at] = row->needs;
    table->bits_per_re[at] = row->bits_per_re;
    table->peak_bits_per_re[at] = row->peak_bits_per_re;
    table->average_bits[at] = row->average_bits;
    table->waited_ms[at] = row->waited_ms;
    table->head_delay_ms[at] = row->head_delay_ms;
    table->rnti[at] = row->rnti;
    table->bearers[at] = row->bearers;
    table->qos_bearers[at] = row->qos_bearers;
    table->backlogged[at] = row->backlogged;
    table->place[row->flow] = place_of(group, at);
}

static void move_row(candidate_table *table, uint32_t group, uint32_t from, uint32_t to)
{
    const candidate row = {
        .flow = table->flow[from],
        .bytes = table->bytes[from],
        .needs = table->needs[from],
        .bits_per_re = table->bits_per_re[from],
        .peak_bits_per_re = table->peak_bits_per_re[from],
        .average_bits = table->average_bits[from],
        .waited_ms = table->waited_ms[from],
        .head_delay_ms = table->head_delay_ms[from],
        .rnti = table->rnti[from],
        .bearers = table->bearers[from],
        .qos_bearers = table->qos_bearers[from],
        .backlogged = table->backlogged[from],
    };
    write_row(table, group, to, &row);
}

/* Each later group passes its first row to its end, which leaves a hole at the end of this one. */
static uint32_t open_hole(candidate_table *table, uint32_t group)
{
    uint32_t hole = table->start[table->n_groups]++;
    for (uint32_t later = table->n_groups - 1; later > group; later--) {
        const uint32_t first = table->start[later]++;
        if (first != hole) {
            move_row(table, later, first, hole);
        }
        hole = first;
    }
    return hole;
}

void candidates_remove(candidate_table *table, uint32_t flow)
{
    const uint32_t place = table->place[flow];
    if (place == 0) {
        return;
    }
    uint32_t hole = row_of(place);
    table->place[flow] = 0;
    table->n_backlogged[group_of(place)] -= table->backlogged[hole];
    for (uint32_t group = group_of(place); group < table->n_groups; group++) {
        const uint32_t last = --table->start[group + 1];
        if (last != hole) {
            move_row(table, group, last, hole);
        }
        hole = last;
    }
}

bool candidates_put(candidate_table *table, uint32_t group, const candidate *row)
{
    const uint32_t place = table->place[row->flow];
    const bool stays = place != 0 && group_of(place) == group;
    if (!stays) {
        candidates_remove(table, row->flow);
    }
    const uint32_t at = stays ? row_of(place) : open_hole(table, group);
    const bool was_backlogged = stays && table->backlogged[at];
    table->n_backlogged[group] += (uint32_t)row->backlogged - (uint32_t)was_backlogged;
    write_row(table, group, at, row);
    return row->backlogged && !was_backlogged;
}

bool candidates_is_backlogged(const candidate_table *table, uint32_t group, uint32_t flow)
{
    const uint32_t place = table->place[flow];
    return place != 0 && group_of(place) == group && table->backlogged[row_of(place)];
}

bool candidates_update_link(candidate_table *table, uint32_t group, uint32_t flow,
                            const candidate_link *link)
{
    const uint32_t place = table->place[flow];
    const uint32_t row = row_of(place);
    if (place != place_of(group, row) ||
        table->backlogged[row] != is_backlogged(table->bytes[row], link->subframe_bits)) {
        return false;
    }
    table->needs[row] = link->needs;
    table->bits_per_re[row] = link->bits_per_re;
    table->peak_bits_per_re[row] = link->peak_bits_per_re;
    return true;
}
