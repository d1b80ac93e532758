/*
 * The outer loop, tuned on the very runs that it is scored on. A long run starts at the offset at
 * which the loop settles for that UE. Short connections all start at the one offset that does best.
 */
#ifndef BENCH_LINK_BASELINE_H
#define BENCH_LINK_BASELINE_H

#include "link_contest.h"

/* The best step and start, and with two layers the better of keeping the reported rank or not. */
score baseline_tune(const contest *runs, double tolerated_bler);

/* From there, the best weight for averaged CQI, together with the best step and start. */
score baseline_tune_filter(const contest *runs, const score *plain, double tolerated_bler);

#endif
