/*
 * All that a UE has under one configuration. A reconfiguration builds a second one beside it.
 * Building and freeing one reads nothing that a TTI writes, so any thread may do it.
 */
#ifndef RUNTIME_SETUP_H
#define RUNTIME_SETUP_H

#include "csi/calendar.h"
#include "link/ue.h"
#include "runtime/memory.h"

typedef struct ue_setup {
    void *profile_memory; /* the profile itself is csi->profile */
    uint32_t profile_size;
    uint32_t size; /* of the block that starts with this struct and holds the members below */
    csi_ue *csi;
    /* Each is NULL below its level, and is only room until the setup comes into force. */
    link_ue *link;
    struct sched_ue *sched;
    struct ue_setup *next; /* in a list of those that wait to be freed */
} ue_setup;

/* Checks the configuration first. `cells` must outlive the setup. */
ltecsi_status setup_create(const ltecsi_allocator *allocator, const ltecsi_ue_config *config,
                           const ltecsi_cell_config *cells, uint32_t n_cells, ltecsi_level level,
                           ue_setup **setup, ltecsi_error *error);

/* Its entries in the CSI calendar, which follow its CSI in the block. */
calendar_booking *setup_booking(ue_setup *setup);

/* Frees a setup and all that follow it. Accepts NULL. */
void setup_destroy_list(const ltecsi_allocator *allocator, ue_setup *list);

/* A report is followed through a chain of pointers, and with a thousand UEs each link misses the
 * cache. Asked for together, the misses overlap. Of a UE with many sources, only the start.
 * Unless it is inlined, GCC takes it for a function without effect. */
static inline __attribute__((always_inline)) void setup_prefetch(const ue_setup *setup)
{
    enum {
        MOST_BYTES = 2560
    };
    for (size_t at = 0; at < setup->profile_size && at < MOST_BYTES; at += CACHE_LINE) {
        __builtin_prefetch((const char *)setup->profile_memory + at);
    }
    for (size_t at = CACHE_LINE; at < setup->size && at < MOST_BYTES; at += CACHE_LINE) {
        __builtin_prefetch((const char *)setup + at);
    }
}

/* Puts a setup, unless it is NULL, at the head of a list. */
static inline void setup_retire(ue_setup *setup, ue_setup **list)
{
    if (setup) {
        setup->next = *list;
        *list = setup;
    }
}

#endif
