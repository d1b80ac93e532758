/* A sender that knows the coming subframe and the UE's decoder, and never retransmits. */
#ifndef BENCH_LINK_GENIE_H
#define BENCH_LINK_GENIE_H

#include "link_trace.h"

/* The bits per subframe that it can expect with the best rank, precoder and MCS. */
double genie_goodput(const link_trace *trace);

#endif
