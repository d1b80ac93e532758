#include "csi/priority.h"

/* The y of Pri_CSI. A first PMI ties with an RI of another cell, but loses to one of its own. */
static uint32_t type_class(const planned_report *report, bool same_cell)
{
    const occasion_kind kind = report->occasion.kind;
    return kind == OCCASION_FIRST_PMI && !same_cell ? OCCASION_RI : kind;
}

static ltecsi_drop_reason if_higher(uint32_t loser, uint32_t winner, ltecsi_drop_reason reason)
{
    return loser > winner ? reason : LTECSI_DROP_NONE;
}

ltecsi_drop_reason priority_yield(const planned_report *loser, const planned_report *winner)
{
    const ltecsi_csi_source a = csi_source_name(loser->source);
    const ltecsi_csi_source b = csi_source_name(winner->source);
    const bool same_cell = a.serving_cell == b.serving_cell;
    const uint32_t loser_class = type_class(loser, same_cell);
    const uint32_t winner_class = type_class(winner, same_cell);
    if (loser_class != winner_class) {
        return if_higher(loser_class, winner_class, LTECSI_DROP_TYPE_PRIORITY);
    }
    if (a.process != b.process) {
        return if_higher(a.process, b.process, LTECSI_DROP_PROCESS_PRIORITY);
    }
    if (!same_cell) {
        return if_higher(a.serving_cell, b.serving_cell, LTECSI_DROP_CELL_PRIORITY);
    }
    return if_higher(a.set, b.set, LTECSI_DROP_SET_PRIORITY);
}

/* Returns the winner among the reports of one cell, or NULL if all were dropped before. */
static planned_report *settle_cell(planned_report *reports, uint32_t n_reports)
{
    planned_report *winner = NULL;
    for (uint32_t index = 0; index < n_reports; index++) {
        planned_report *report = &reports[index];
        if (!report->dropped && (!winner || priority_yield(winner, report))) {
            winner = report;
        }
    }
    for (uint32_t index = 0; winner && index < n_reports; index++) {
        planned_report *report = &reports[index];
        if (!report->dropped && report != winner) {
            report->dropped = priority_yield(report, winner);
        }
    }
    return winner;
}

uint32_t priority_rank_cells(planned_report *reports, uint32_t n_reports,
                             planned_report *ranked[LTECSI_MAX_SERVING_CELLS])
{
    if (n_reports == 1) {
        ranked[0] = reports;
        return !reports->dropped;
    }
    uint32_t n_ranked = 0;
    for (uint32_t first = 0, end = 0; first < n_reports; first = end) {
        const serving_profile *serving = reports[first].source->process->serving;
        while (end < n_reports && reports[end].source->process->serving == serving) {
            end++;
        }
        planned_report *winner = settle_cell(&reports[first], end - first);
        if (!winner) {
            continue;
        }
        uint32_t place = n_ranked++;
        for (; place > 0 && priority_yield(ranked[place - 1], winner); place--) {
            ranked[place] = ranked[place - 1];
        }
        ranked[place] = winner;
    }
    return n_ranked;
}
