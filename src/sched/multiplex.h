/* Fills a transport block from a UE's bearers. */
#ifndef SCHED_MULTIPLEX_H
#define SCHED_MULTIPLEX_H

#include "sched/backlog.h"

/*
 * Takes up to `room` bytes from the bearers in a mask, adds them to `contents`, and returns how
 * many it took. Signalling goes first, and then the bearers by priority, with equal parts for
 * equals. With `urgent_first`, urgent bytes of any priority go before the others.
 */
uint32_t multiplex_fill(backlog *waiting, uint32_t bearers, uint32_t room, bool urgent_first,
                        ltecsi_tti now, ltecsi_contents *contents);

#endif
