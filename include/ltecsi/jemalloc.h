/*
 * An allocator on a jemalloc arena of its own, for one cell group. Its pages are touched in advance
 * and never given back to the system, so adding a UE makes no system call and no page fault.
 *
 * It is a library apart, because linking jemalloc replaces the program's malloc():
 * link libltecsi-jemalloc.a and -ljemalloc. ltecsi.h does not include this header.
 */
#ifndef LTECSI_JEMALLOC_H
#define LTECSI_JEMALLOC_H

#include "ltecsi/base.h"

LTECSI_BEGIN_DECLS

/* Fills `allocator` for an ltecsi_enb_config. ltecsi_enb_footprint() tells what to reserve; the
 * arena grows past it if it must. Any thread may use it. LTECSI_ERR_NO_MEMORY if the system does
 * not give that much. */
LTECSI_API ltecsi_status ltecsi_jemalloc_create(size_t reserve_bytes, ltecsi_allocator *allocator);

/* Gives the arena back to the system, after all that used it has been destroyed, and zeroes
 * `allocator`. One that is all zero already is allowed. */
LTECSI_API void ltecsi_jemalloc_destroy(ltecsi_allocator *allocator);

LTECSI_END_DECLS

#endif
