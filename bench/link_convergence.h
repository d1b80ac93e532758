/* How soon an adapter that knows nothing of a UE has made up for its CQI bias. */
#ifndef BENCH_LINK_CONVERGENCE_H
#define BENCH_LINK_CONVERGENCE_H

#include "link_scenarios.h"

/*
 * The start of the first 16 ms in which many new connections together have 95% of the goodput that
 * the tuned outer loop has once settled, at a BLER of at most 15%. It counts from the first block,
 * and is infinite if there are none such in a connection.
 */
typedef struct convergence {
    double ours_ms, outer_loop_ms; /* the second with its default step */
} convergence;

convergence convergence_measure(const link_scenario *kind, double bias_db, uint32_t duration_ms,
                                uint64_t seed);

#endif
