#include "scenario/arena.h"

#include "scenario/file_limits.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct arena_block {
    arena_block *previous;
    uint64_t data[];
};

enum {
    BLOCK_BYTES = 64 * 1024,
    ALIGNMENT = sizeof(uint64_t)
};

/* AddressSanitizer sees an overrun only if each piece is an allocation of its own. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define PIECES_APART
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define PIECES_APART
#endif

static const size_t max_total = (size_t)LIMIT_MEMORY_MIB << 20;

static char *add_block(arena *memory, size_t size)
{
    arena_block *block = size <= max_total - memory->total ? calloc(1, sizeof *block + size) : NULL;
    if (!block) {
        return NULL;
    }
    block->previous = memory->blocks;
    memory->blocks = block;
    memory->total += size;
    return (char *)block->data;
}

void *arena_allocate(arena *memory, size_t count, size_t size)
{
    if (size > 0 && count > max_total / size) {
        return NULL;
    }
#ifdef PIECES_APART
    return add_block(memory, count * size);
#endif
    size_t bytes = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes > BLOCK_BYTES / 4) {
        return add_block(memory, bytes);
    }
    if (bytes > memory->room || !memory->next) {
        char *fresh = add_block(memory, BLOCK_BYTES);
        if (!fresh) {
            return NULL;
        }
        memory->next = fresh;
        memory->room = BLOCK_BYTES;
    }
    char *piece = memory->next;
    memory->next += bytes;
    memory->room -= bytes;
    return piece;
}

char *arena_copy_text(arena *memory, const char *text, size_t length)
{
    char *copy = arena_allocate(memory, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void arena_free(arena *memory)
{
    while (memory->blocks) {
        arena_block *previous = memory->blocks->previous;
        free(memory->blocks);
        memory->blocks = previous;
    }
    *memory = (arena){0};
}
