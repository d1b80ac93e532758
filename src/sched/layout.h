/* Divides one block of memory into arrays. The same code first runs without a block, to size it. */
#ifndef SCHED_LAYOUT_H
#define SCHED_LAYOUT_H

#include "spec/bits.h"

typedef struct layout {
    char *base; /* NULL while only the size is wanted */
    size_t size;
} layout;

static inline void *layout_next(layout *parts, size_t count, size_t size)
{
    const size_t start = parts->size;
    parts->size += aligned_size(count * size);
    return parts->base ? parts->base + start : NULL;
}

#define LAYOUT_ARRAY(parts, pointer, count)                                                        \
    ((pointer) = layout_next(parts, count, sizeof *(pointer)))

#endif
