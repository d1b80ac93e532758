/*
 * The UEs of one cell that may be asked for aperiodic CSI. Each is in one list: it waits for a
 * later subframe, is due to be looked at, or is ready to be asked. So a call works only on UEs
 * whose time has come, however many others sleep or have fresh CSI.
 *
 * Ready UEs are in classes. One of class c is asked 2^c times as often as one of class 0, and so
 * none waits for ever.
 */
#ifndef SCHED_WISH_QUEUE_H
#define SCHED_WISH_QUEUE_H

#include "sched/layout.h"

enum {
    WISH_CLASSES = 6,
    WISH_BUCKETS = 128, /* a UE that waits for longer is looked at early */
    WISH_NO_SLOT = UINT16_MAX,

    /* The lists. */
    WISH_UNLISTED = 0,
    WISH_DUE,
    WISH_FIRST_CLASS,
    WISH_FIRST_BUCKET = WISH_FIRST_CLASS + WISH_CLASSES,
    WISH_LISTS = WISH_FIRST_BUCKET + WISH_BUCKETS
};

typedef struct wish_entry {
    uint32_t asked; /* the low bits of the subframe */
    uint16_t next, previous;
} wish_entry;

typedef struct wish_place {
    uint8_t list;
    bool asleep; /* it waits only because it does not listen */
} wish_place;

typedef struct wish_queue {
    wish_entry *entries; /* by slot */
    wish_place *places;  /* by slot */
    ltecsi_tti now;      /* the buckets up to this subframe have been emptied */
    uint32_t classes;    /* bit c: class c has a UE */
    uint16_t first[WISH_LISTS], last[WISH_LISTS];
} wish_queue;

void wish_queue_lay_out(wish_queue *queue, layout *parts, uint32_t slots);

/* Makes the UE due, as one that has not been asked lately. */
void wish_queue_restart(wish_queue *queue, uint16_t slot);

static inline bool wish_queue_has(const wish_queue *queue, uint16_t slot)
{
    return queue->places[slot].list != WISH_UNLISTED || queue->places[slot].asleep;
}

static inline bool wish_queue_has_ready(const wish_queue *queue)
{
    return queue->classes != 0;
}

/* A UE that is ready in a lower class moves up to this one. */
void wish_queue_promote(wish_queue *queue, uint16_t slot, uint32_t class);

static inline bool wish_queue_is_asleep(const wish_queue *queue, uint16_t slot)
{
    return queue->places[slot].asleep;
}

/* Such a UE becomes due. */
void wish_queue_wake(wish_queue *queue, uint16_t slot);

/* These two take a UE out of the queue, or return WISH_NO_SLOT. The second takes the one that has
 * waited longest for its class. */
uint16_t wish_queue_pop_due(wish_queue *queue, ltecsi_tti tti);
uint16_t wish_queue_pop_ready(wish_queue *queue, ltecsi_tti tti);

/* These three put such a UE back. A sleep may last until LTECSI_NEVER. */
void wish_queue_wait(wish_queue *queue, uint16_t slot, ltecsi_tti until);
void wish_queue_sleep(wish_queue *queue, uint16_t slot, ltecsi_tti until);
void wish_queue_offer(wish_queue *queue, uint16_t slot, uint32_t class, ltecsi_tti tti);

static inline void wish_queue_note_asked(wish_queue *queue, uint16_t slot, ltecsi_tti tti)
{
    queue->entries[slot].asked = (uint32_t)tti;
}

static inline uint32_t wish_queue_unasked_ms(const wish_queue *queue, uint16_t slot, ltecsi_tti tti)
{
    return (uint32_t)tti - queue->entries[slot].asked;
}

#endif
