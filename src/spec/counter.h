/* Counters that one thread writes and any thread may read. With a single writer, a relaxed load
 * and store suffice, and compile to a plain add. */
#ifndef SPEC_COUNTER_H
#define SPEC_COUNTER_H

#include "ltecsi/base.h"

#define SHARED_LOAD(variable) __atomic_load_n(&(variable), __ATOMIC_RELAXED)
#define SHARED_STORE(variable, value) __atomic_store_n(&(variable), (value), __ATOMIC_RELAXED)
#define SHARED_ADD(variable, amount) SHARED_STORE(variable, (variable) + (amount))

/* For structs whose members are all uint64_t counters. */
static inline void counters_copy(void *to, const void *from, size_t size)
{
    for (size_t index = 0; index < size / sizeof(uint64_t); index++) {
        SHARED_STORE(((uint64_t *)to)[index], SHARED_LOAD(((const uint64_t *)from)[index]));
    }
}

#endif
