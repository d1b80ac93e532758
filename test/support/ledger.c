#include "support/ledger.h"

#include <stdlib.h>

static void *counted_allocate(void *context, size_t size, size_t alignment)
{
    ledger *books = context;
    void *memory = NULL;
    if (++books->calls == books->fail_at || posix_memalign(&memory, alignment, size) != 0) {
        return NULL;
    }
    books->bytes += (long)size;
    return memory;
}

static void counted_release(void *context, void *memory, size_t size)
{
    ledger *books = context;
    books->releases++;
    books->bytes -= (long)size;
    free(memory);
}

ltecsi_allocator ledger_allocator(ledger *books)
{
    return (ltecsi_allocator){counted_allocate, counted_release, books};
}
