#include "sched/wheel.h"

void wheel_lay_out(timer_wheel *wheel, layout *parts, uint32_t slots)
{
    LAYOUT_ARRAY(parts, wheel->timers, slots);
    for (uint32_t bucket = 0; bucket < WHEEL_BUCKETS; bucket++) {
        wheel->first[bucket] = WHEEL_NONE;
    }
}

void wheel_stop(timer_wheel *wheel, uint16_t slot)
{
    wheel_timer *timer = &wheel->timers[slot];
    if (!timer->running) {
        return;
    }
    timer->running = false;
    if (timer->next != WHEEL_NONE) {
        wheel->timers[timer->next].previous = timer->previous;
    }
    if (timer->previous != WHEEL_NONE) {
        wheel->timers[timer->previous].next = timer->next;
    } else {
        wheel->first[timer->bucket] = timer->next;
    }
}

void wheel_start(timer_wheel *wheel, uint16_t slot, ltecsi_tti due)
{
    wheel_stop(wheel, slot);
    if (due == LTECSI_NEVER) {
        return;
    }
    const ltecsi_tti turns = (due - wheel->now - 1) / WHEEL_BUCKETS;
    const uint8_t bucket = (uint8_t)(due % WHEEL_BUCKETS);
    const uint16_t next = wheel->first[bucket];
    wheel->timers[slot] = (wheel_timer){
        .next = next,
        .previous = WHEEL_NONE,
        .bucket = bucket,
        .running = true,
        .turns = (uint16_t)(turns < UINT16_MAX ? turns : UINT16_MAX),
    };
    if (next != WHEEL_NONE) {
        wheel->timers[next].previous = slot;
    }
    wheel->first[bucket] = slot;
}

/* Moves the timers of a bucket that have run out to the front of a list, and returns that list. */
static uint16_t collect(timer_wheel *wheel, ltecsi_tti tti, bool all, uint16_t expired)
{
    uint16_t slot = wheel->first[tti % WHEEL_BUCKETS];
    while (slot != WHEEL_NONE) {
        wheel_timer *timer = &wheel->timers[slot];
        const uint16_t next = timer->next;
        if (all || timer->turns == 0) {
            wheel_stop(wheel, slot);
            timer->next = expired;
            expired = slot;
        } else {
            timer->turns--;
        }
        slot = next;
    }
    return expired;
}

void wheel_advance(timer_wheel *wheel, ltecsi_tti tti, wheel_expiry_fn *expire, void *context)
{
    const bool skips_a_turn = tti - wheel->now > WHEEL_BUCKETS;
    uint16_t expired = WHEEL_NONE;
    for (ltecsi_tti step = (skips_a_turn ? tti - WHEEL_BUCKETS : wheel->now) + 1; step <= tti;
         step++) {
        expired = collect(wheel, step, skips_a_turn, expired);
    }
    wheel->now = tti;
    while (expired != WHEEL_NONE) {
        const uint16_t slot = expired;
        expired = wheel->timers[slot].next;
        expire(context, slot);
    }
}
