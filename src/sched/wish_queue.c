#include "sched/wish_queue.h"

enum {
    /* A UE that joins counts as asked this long ago. With the whole of its idle time, UEs that come
     * and go would always be ahead of those that stay. */
    JOINING_AGE_MS = 64
};

void wish_queue_lay_out(wish_queue *queue, layout *parts, uint32_t slots)
{
    LAYOUT_ARRAY(parts, queue->entries, slots);
    LAYOUT_ARRAY(parts, queue->places, slots);
    for (uint32_t list = 0; list < WISH_LISTS; list++) {
        queue->first[list] = queue->last[list] = WISH_NO_SLOT;
    }
}

static bool is_class(uint32_t list)
{
    return list >= WISH_FIRST_CLASS && list < WISH_FIRST_BUCKET;
}

static void take_out(wish_queue *queue, uint16_t slot)
{
    const wish_entry *entry = &queue->entries[slot];
    const uint32_t list = queue->places[slot].list;
    queue->places[slot] = (wish_place){WISH_UNLISTED, false};
    if (list == WISH_UNLISTED) {
        return;
    }
    *(entry->previous != WISH_NO_SLOT ? &queue->entries[entry->previous].next
                                      : &queue->first[list]) = entry->next;
    *(entry->next != WISH_NO_SLOT ? &queue->entries[entry->next].previous : &queue->last[list]) =
        entry->previous;
    if (is_class(list) && queue->first[list] == WISH_NO_SLOT) {
        queue->classes &= ~(1U << (list - WISH_FIRST_CLASS));
    }
}

static void put_between(wish_queue *queue, uint16_t slot, uint32_t list, uint16_t previous,
                        uint16_t next)
{
    queue->entries[slot].previous = previous;
    queue->entries[slot].next = next;
    queue->places[slot].list = (uint8_t)list;
    *(previous != WISH_NO_SLOT ? &queue->entries[previous].next : &queue->first[list]) = slot;
    *(next != WISH_NO_SLOT ? &queue->entries[next].previous : &queue->last[list]) = slot;
}

static void append(wish_queue *queue, uint16_t slot, uint32_t list)
{
    put_between(queue, slot, list, queue->last[list], WISH_NO_SLOT);
}

static uint16_t pop(wish_queue *queue, uint32_t list)
{
    const uint16_t slot = queue->first[list];
    if (slot != WISH_NO_SLOT) {
        take_out(queue, slot);
    }
    return slot;
}

void wish_queue_restart(wish_queue *queue, uint16_t slot)
{
    take_out(queue, slot);
    wish_queue_note_asked(queue, slot, queue->now - JOINING_AGE_MS);
    append(queue, slot, WISH_DUE);
}

void wish_queue_promote(wish_queue *queue, uint16_t slot, uint32_t class)
{
    const uint32_t list = queue->places[slot].list;
    if (is_class(list) && list < WISH_FIRST_CLASS + class) {
        take_out(queue, slot);
        wish_queue_offer(queue, slot, class, queue->now);
    }
}

void wish_queue_wake(wish_queue *queue, uint16_t slot)
{
    take_out(queue, slot);
    append(queue, slot, WISH_DUE);
}

static uint32_t bucket_of(ltecsi_tti tti)
{
    return WISH_FIRST_BUCKET + (uint32_t)tti % WISH_BUCKETS;
}

uint16_t wish_queue_pop_due(wish_queue *queue, ltecsi_tti tti)
{
    /* After a leap in either direction, one turn of the buckets makes every UE due. */
    if (tti > queue->now + WISH_BUCKETS || tti < queue->now - WISH_BUCKETS) {
        queue->now = tti - WISH_BUCKETS;
    }
    while (queue->now < tti) {
        const uint32_t bucket = bucket_of(++queue->now);
        while (queue->first[bucket] != WISH_NO_SLOT) {
            append(queue, pop(queue, bucket), WISH_DUE);
        }
    }
    return pop(queue, WISH_DUE);
}

uint16_t wish_queue_pop_ready(wish_queue *queue, ltecsi_tti tti)
{
    uint32_t best = WISH_FIRST_CLASS;
    uint64_t longest = 0;
    for (uint32_t left = queue->classes; left != 0; left &= left - 1) {
        const uint32_t class = (uint32_t)__builtin_ctz(left);
        const uint16_t front = queue->first[WISH_FIRST_CLASS + class];
        const uint64_t waited = (uint64_t)wish_queue_unasked_ms(queue, front, tti) << class;
        if (waited >= longest) {
            longest = waited;
            best = WISH_FIRST_CLASS + class;
        }
    }
    return pop(queue, best);
}

void wish_queue_wait(wish_queue *queue, uint16_t slot, ltecsi_tti until)
{
    const ltecsi_tti latest = queue->now + WISH_BUCKETS;
    const ltecsi_tti due = until <= queue->now ? queue->now + 1 : until;
    append(queue, slot, bucket_of(due < latest ? due : latest));
}

void wish_queue_sleep(wish_queue *queue, uint16_t slot, ltecsi_tti until)
{
    if (until != LTECSI_NEVER) {
        wish_queue_wait(queue, slot, until);
    }
    queue->places[slot].asleep = true;
}

/* A UE that slept through its turn goes to the front, or it would sleep through the next too. */
void wish_queue_offer(wish_queue *queue, uint16_t slot, uint32_t class, ltecsi_tti tti)
{
    const uint32_t list = WISH_FIRST_CLASS + class;
    const uint16_t front = queue->first[list];
    if (front != WISH_NO_SLOT &&
        wish_queue_unasked_ms(queue, slot, tti) > wish_queue_unasked_ms(queue, front, tti)) {
        put_between(queue, slot, list, WISH_NO_SLOT, front);
    } else {
        append(queue, slot, list);
    }
    queue->classes |= 1U << class;
}
