/*
 * A first-in, first-out queue of UE slots, each at most once. Nothing is ever taken out of the
 * middle: whoever pops a slot checks that it still belongs.
 */
#ifndef SCHED_QUEUE_H
#define SCHED_QUEUE_H

#include "ltecsi/base.h"

typedef struct slot_queue {
    uint16_t *slots; /* a ring of `capacity` */
    bool *queued;    /* by slot */
    uint32_t capacity, head, count;
} slot_queue;

static inline void queue_push(slot_queue *queue, uint16_t slot)
{
    if (!queue->queued[slot]) {
        const uint32_t tail = queue->head + queue->count++;
        queue->slots[tail < queue->capacity ? tail : tail - queue->capacity] = slot;
        queue->queued[slot] = true;
    }
}

static inline void queue_push_front(slot_queue *queue, uint16_t slot)
{
    if (!queue->queued[slot]) {
        queue->head = (queue->head == 0 ? queue->capacity : queue->head) - 1;
        queue->count++;
        queue->slots[queue->head] = slot;
        queue->queued[slot] = true;
    }
}

/* The next three take a queue that is not empty. */
static inline uint16_t queue_front(const slot_queue *queue)
{
    return queue->slots[queue->head];
}

/* Sends the front slot to the back. */
static inline void queue_rotate(slot_queue *queue)
{
    const uint32_t tail = queue->head + queue->count;
    queue->slots[tail < queue->capacity ? tail : tail - queue->capacity] = queue_front(queue);
    queue->head = queue->head + 1 == queue->capacity ? 0 : queue->head + 1;
}

static inline uint16_t queue_pop(slot_queue *queue)
{
    const uint16_t slot = queue->slots[queue->head];
    queue->head = queue->head + 1 == queue->capacity ? 0 : queue->head + 1;
    queue->count--;
    queue->queued[slot] = false;
    return slot;
}

#endif
