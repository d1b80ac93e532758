/* A timer wheel with one timer for each UE slot, so that a sleeping UE costs nothing until it
 * wakes. */
#ifndef SCHED_WHEEL_H
#define SCHED_WHEEL_H

#include "sched/layout.h"

enum {
    WHEEL_BUCKETS = 256, /* a timer that is further away is passed over once in each turn */
    WHEEL_NONE = UINT16_MAX
};

typedef struct wheel_timer {
    uint16_t next, previous;
    uint8_t bucket;
    bool running;
    uint16_t turns; /* of the wheel, that it still has to wait */
} wheel_timer;

typedef struct timer_wheel {
    ltecsi_tti now;
    wheel_timer *timers; /* by slot */
    uint16_t first[WHEEL_BUCKETS];
} timer_wheel;

void wheel_lay_out(timer_wheel *wheel, layout *parts, uint32_t slots);

void wheel_stop(timer_wheel *wheel, uint16_t slot);

/* Replaces the slot's timer with one for a subframe after `now`, or with none for LTECSI_NEVER. A
 * timer may run out early, if it is hours away or the wheel skips a whole turn, but never late. */
void wheel_start(timer_wheel *wheel, uint16_t slot, ltecsi_tti due);

typedef void wheel_expiry_fn(void *context, uint16_t slot);

/* Moves `now` to a later subframe, and then calls `expire` for each timer that has run out. That
 * may start the slot's own timer again, and must touch no other. */
void wheel_advance(timer_wheel *wheel, ltecsi_tti tti, wheel_expiry_fn *expire, void *context);

#endif
