/* An allocator that can tell whether a call has changed any byte of an eNB but its counters. */
#ifndef TEST_FUZZ_WATCH_H
#define TEST_FUZZ_WATCH_H

#include "fuzz/fuzz.h"
#include "ltecsi/enb.h"
#include "support/ledger.h"

enum {
    WATCH_MAX_BLOCKS = 128
};

typedef struct watch {
    ledger books;
    uint32_t n_blocks;
    struct watched_block {
        void *memory, *copy;
        size_t size;
    } blocks[WATCH_MAX_BLOCKS];
    long bytes_noted;
} watch;

ltecsi_allocator watch_allocator(watch *memory);

void watch_note(watch *memory);

/* Since watch_note(). `call` is for the message. */
void watch_require_unchanged(watch *memory, const ltecsi_enb *enb, const char *call);

#endif
