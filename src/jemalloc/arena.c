#include "ltecsi/jemalloc.h"

#include <jemalloc/jemalloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

enum {
    MAX_NAME_PARTS = 4
};

typedef struct arena {
    extent_hooks_t hooks; /* jemalloc keeps a pointer to them */
    unsigned index;
} arena;

/* A thread's cache would mix the memory of all arenas. */
static int flags_for(const arena *own)
{
    return MALLOCX_ARENA(own->index) | MALLOCX_TCACHE_NONE;
}

static void *allocate(void *context, size_t size, size_t alignment)
{
    /* MALLOCX_ALIGN calls ffs(), which plain POSIX does not declare. */
    return mallocx(size, flags_for(context) | MALLOCX_LG_ALIGN(__builtin_ctzl(alignment)));
}

static void release(void *context, void *memory, size_t size)
{
    (void)size;
    dallocx(memory, flags_for(context));
}

/* `name` starts with "arena.0.", in which the 0 stands for this arena. */
static bool control(const arena *own, const char *name, void *value, size_t size)
{
    size_t parts[MAX_NAME_PARTS];
    size_t n_parts = MAX_NAME_PARTS;
    if (mallctlnametomib(name, parts, &n_parts) != 0) {
        return false;
    }
    parts[1] = own->index;
    return mallctlbymib(parts, n_parts, NULL, NULL, value, size) == 0;
}

/* jemalloc's own ways of getting pages, without any of giving them back before the end. */
static bool open_arena(arena *own)
{
    extent_hooks_t *hooks = NULL;
    size_t size = sizeof(extent_hooks_t *);
    if (mallctl("arena.0.extent_hooks", &hooks, &size, NULL, 0) != 0) {
        return false;
    }
    own->hooks = *hooks;
    own->hooks.dalloc = NULL;
    own->hooks.decommit = NULL;
    own->hooks.purge_lazy = own->hooks.purge_forced = NULL;
    hooks = &own->hooks;
    size = sizeof(own->index);
    return mallctl("arenas.create", &own->index, &size, &hooks, sizeof(extent_hooks_t *)) == 0;
}

/* jemalloc will not split a large freed block for small requests until it has been purged, and maps
 * new pages instead. So it is told to purge at once, which with these hooks leaves the pages in
 * place. */
static bool reuse_at_once(const arena *own)
{
    ssize_t delay_ms = 0;
    return control(own, "arena.0.dirty_decay_ms", &delay_ms, sizeof delay_ms) &&
           control(own, "arena.0.muzzy_decay_ms", &delay_ms, sizeof delay_ms);
}

static bool prefault(const arena *own, size_t size)
{
    void *memory = mallocx(size, flags_for(own));
    if (!memory) {
        return false;
    }
    memset(memory, 0, size);
    dallocx(memory, flags_for(own));
    return true;
}

ltecsi_status ltecsi_jemalloc_create(size_t reserve_bytes, ltecsi_allocator *allocator)
{
    if (!allocator) {
        return LTECSI_ERR_ARGUMENT;
    }
    *allocator = (ltecsi_allocator){0};
    arena *own = malloc(sizeof(*own));
    if (!own || !open_arena(own)) {
        free(own);
        return LTECSI_ERR_NO_MEMORY;
    }
    *allocator = (ltecsi_allocator){allocate, release, own};
    /* Size classes round a block up by at most a quarter. */
    const bool fits = reserve_bytes <= SIZE_MAX / 2;
    if (!fits || !reuse_at_once(own) ||
        (reserve_bytes != 0 && !prefault(own, reserve_bytes + reserve_bytes / 4))) {
        ltecsi_jemalloc_destroy(allocator);
        return LTECSI_ERR_NO_MEMORY;
    }
    return LTECSI_OK;
}

void ltecsi_jemalloc_destroy(ltecsi_allocator *allocator)
{
    if (allocator && allocator->allocate == allocate) {
        control(allocator->context, "arena.0.destroy", NULL, 0);
        free(allocator->context);
        *allocator = (ltecsi_allocator){0};
    }
}
