#include "fuzz/watch.h"

#include "runtime/enb.h"

#include <stdlib.h>
#include <string.h>

static void *allocate(void *context, size_t size, size_t alignment)
{
    watch *memory = context;
    REQUIRE(memory->n_blocks < WATCH_MAX_BLOCKS);
    void *taken = ledger_allocator(&memory->books).allocate(&memory->books, size, alignment);
    if (taken) {
        memory->blocks[memory->n_blocks++] = (struct watched_block){taken, NULL, size};
    }
    return taken;
}

static void release(void *context, void *taken, size_t size)
{
    watch *memory = context;
    struct watched_block *block = memory->blocks;
    while (block < memory->blocks + memory->n_blocks && block->memory != taken) {
        block++;
    }
    REQUIRE(block < memory->blocks + memory->n_blocks && block->size == size);
    free(block->copy);
    *block = memory->blocks[--memory->n_blocks];
    ledger_allocator(&memory->books).release(&memory->books, taken, size);
}

ltecsi_allocator watch_allocator(watch *memory)
{
    return (ltecsi_allocator){allocate, release, memory};
}

void watch_note(watch *memory)
{
    for (uint32_t i = 0; i < memory->n_blocks; i++) {
        struct watched_block *block = &memory->blocks[i];
        block->copy = block->copy ? block->copy : malloc(block->size);
        REQUIRE(block->copy);
        memcpy(block->copy, block->memory, block->size);
    }
    memory->bytes_noted = memory->books.bytes;
}

static void excuse(const struct watched_block *block, const void *part, size_t size)
{
    memcpy((char *)block->copy + ((const char *)part - (const char *)block->memory), part, size);
}

static void excuse_counters_and_scratch(const struct watched_block *block, const ltecsi_enb *enb)
{
    excuse(block, &enb->csi_counters, sizeof enb->csi_counters);
    excuse(block, &enb->decoded, sizeof enb->decoded);
    for (uint32_t slot = 0; slot < enb->max_ues; slot++) {
        excuse(block, &enb->ues[slot].csi_counters, sizeof enb->csi_counters);
    }
}

/* Recovery from a wrong clock needs a count of the times that were refused. */
static void excuse_refused_times(const struct watched_block *block, const ltecsi_enb *enb)
{
    excuse(block, &enb->timeline, sizeof enb->timeline);
    excuse(block, &enb->stale_runs, sizeof enb->stale_runs);
    enb_ue *copies = (void *)((char *)block->copy + ((const char *)enb->ues - (const char *)enb));
    for (uint32_t slot = 0; slot < enb->max_ues; slot++) {
        copies[slot].timeline.behind = enb->ues[slot].timeline.behind;
        copies[slot].timeline.was_behind = enb->ues[slot].timeline.was_behind;
    }
}

void watch_require_unchanged(watch *memory, const ltecsi_enb *enb, const char *call)
{
    REQUIRE(memory->books.bytes == memory->bytes_noted);
    for (uint32_t i = 0; i < memory->n_blocks; i++) {
        const struct watched_block *block = &memory->blocks[i];
        REQUIRE(block->copy);
        if (block->memory == enb) {
            excuse_counters_and_scratch(block, enb);
            excuse_refused_times(block, enb);
        }
        if (memcmp(block->copy, block->memory, block->size) != 0) {
            size_t at = 0;
            while (((char *)block->copy)[at] == ((char *)block->memory)[at]) {
                at++;
            }
            FAIL("%s changed byte %zu of a block of %zu", call, at, block->size);
        }
    }
}
