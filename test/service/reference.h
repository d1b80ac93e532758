/*
 * A plain scheduler to hold the library's against. In every subframe it weighs every UE on every
 * RBG, and gives the RBG to the one whose weight times rate is greatest. It is slow, keeps its own
 * averages, and takes only rates and block sizes from the library, through link.h.
 *
 * It serves one FDD cell of UEs that always listen, always have data and acknowledge everything. It
 * has no PDCCH, so compare it with a scheduler that has `host_pdcch` and the same CFI.
 */
#ifndef TEST_SERVICE_REFERENCE_H
#define TEST_SERVICE_REFERENCE_H

#include "service/crowd.h"

/*
 * Runs the crowd's first `ttis` subframes in place of crowd_run(), with the same reports, and fills
 * the tallies from `warm_up` on. Of the options it reads the policy, `fairness`, `window_ms` and
 * `weigh`, and gives them no defaults.
 */
void reference_run(crowd *host, const ltecsi_sched_options *options, uint32_t warm_up,
                   uint32_t ttis);

#endif
