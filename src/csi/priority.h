/* The priority rules between periodic reports, TS 36.213 7.2.2. */
#ifndef CSI_PRIORITY_H
#define CSI_PRIORITY_H

#include "csi/plan.h"

/* Why `loser` is dropped in favour of `winner`, or LTECSI_DROP_NONE if it is the one that wins. */
ltecsi_drop_reason priority_yield(const planned_report *loser, const planned_report *winner);

/*
 * Keeps one report of each serving cell, marks the others as dropped, and lists the kept ones with
 * the highest priority first. `reports` are in the order of their sources. Returns their number.
 */
uint32_t priority_rank_cells(planned_report *reports, uint32_t n_reports,
                             planned_report *ranked[LTECSI_MAX_SERVING_CELLS]);

#endif
