/* Memory that is handed out piece by piece and freed at once. Start from a zeroed struct. */
#ifndef SCENARIO_ARENA_H
#define SCENARIO_ARENA_H

#include <stddef.h>

typedef struct arena_block arena_block;

typedef struct arena {
    arena_block *blocks;
    char *next;
    size_t room, total;
} arena;

/* A zeroed array, or NULL when memory runs out or the total would pass LIMIT_MEMORY_MIB. */
void *arena_allocate(arena *memory, size_t count, size_t size);

/* A terminated copy of `length` bytes, or NULL. */
char *arena_copy_text(arena *memory, const char *text, size_t length);

void arena_free(arena *memory);

#endif
