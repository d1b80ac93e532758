/*
 * The way back after a stall. A host that converts SFNs cannot tell a stall of over half a cycle
 * from a step back, so its TTIs then lie a cycle too early, and go on from there. Their SFNs are
 * right, which is all that the air interface needs, so the library takes up the host's new count.
 */
#ifndef RUNTIME_STALL_H
#define RUNTIME_STALL_H

#include "runtime/enb.h"

/* The scheduler has refused this subframe as stale. Returns whether the eNB's clock has now been
 * set back, so that it can be run. */
bool stall_recover(ltecsi_enb *enb, ltecsi_tti tti);

#endif
