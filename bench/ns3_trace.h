/* The size of a fading trace, which is what TraceFadingLossModel assumes by default. */
#ifndef BENCH_NS3_TRACE_H
#define BENCH_NS3_TRACE_H

enum {
    TRACE_PRBS = 100,
    TRACE_SUBFRAMES = 10000
};

#endif
