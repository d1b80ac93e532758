/* Every allocation of the library goes through here. */
#ifndef RUNTIME_MEMORY_H
#define RUNTIME_MEMORY_H

#include "ltecsi/base.h"

enum {
    CACHE_LINE = 64
};

/* Replaces an allocator of all zeros with the C library's. False if only half of one is given. */
bool memory_choose(ltecsi_allocator *allocator, ltecsi_error *error);

/* Zeroed, and aligned to a cache line. NULL, with the reason in `error`, if there is none left. */
void *memory_take(const ltecsi_allocator *allocator, size_t size, ltecsi_error *error);

/* `allocator` may lie within `memory`. */
void memory_give_back(const ltecsi_allocator *allocator, void *memory, size_t size);

#endif
