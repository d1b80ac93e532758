#include "runtime/memory.h"

#include "config/error.h"

#include <stdlib.h>
#include <string.h>

static void *libc_allocate(void *context, size_t size, size_t alignment)
{
    (void)context;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void libc_release(void *context, void *memory, size_t size)
{
    (void)context;
    (void)size;
    free(memory);
}

bool memory_choose(ltecsi_allocator *allocator, ltecsi_error *error)
{
    if (!allocator->allocate != !allocator->release) {
        return error_refuse(error, "allocator", "give both allocate and release, or neither");
    }
    if (!allocator->allocate) {
        *allocator = (ltecsi_allocator){libc_allocate, libc_release, NULL};
    }
    return true;
}

/* Zeroing also touches every page now, rather than in some TTI. */
void *memory_take(const ltecsi_allocator *allocator, size_t size, ltecsi_error *error)
{
    void *memory = allocator->allocate(allocator->context, size, CACHE_LINE);
    if (!memory) {
        error_set(error, LTECSI_ERR_NO_MEMORY, "", "the allocator could not give %zu bytes", size);
        return NULL;
    }
    return memset(memory, 0, size);
}

void memory_give_back(const ltecsi_allocator *allocator, void *memory, size_t size)
{
    allocator->release(allocator->context, memory, size);
}
