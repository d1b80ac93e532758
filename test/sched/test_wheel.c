/* The timer wheel against an array of deadlines. */
#include "sched/wheel.h"
#include "support/suite.h"

enum {
    SLOTS = 700,
    STEPS = 6000
};

typedef struct trial {
    timer_wheel wheel;
    uint64_t random;
    ltecsi_tti due[SLOTS]; /* or LTECSI_NEVER */
    bool may_be_early;
    uint32_t expired, far_expired;
    ltecsi_tti started[SLOTS];
} trial;

/* Many are at a whole number of turns, or next to it. */
static ltecsi_tti any_span(trial *run, uint32_t most_turns)
{
    const uint32_t turns = random_below(&run->random, most_turns + 1);
    const uint32_t rest = random_below(&run->random, 2) ? random_below(&run->random, WHEEL_BUCKETS)
                                                        : random_below(&run->random, 3);
    const ltecsi_tti span = (ltecsi_tti)turns * WHEEL_BUCKETS + rest - 1;
    return span > 0 ? span : 1;
}

static void start(trial *run, uint16_t slot)
{
    run->started[slot] = run->wheel.now;
    run->due[slot] =
        random_below(&run->random, 8) == 0 ? LTECSI_NEVER : run->wheel.now + any_span(run, 4);
    wheel_start(&run->wheel, slot, run->due[slot]);
}

static void expire(void *context, uint16_t slot)
{
    trial *run = context;
    if (run->due[slot] == LTECSI_NEVER || (run->due[slot] > run->wheel.now && !run->may_be_early)) {
        ck_abort_msg("a timer for %lld runs out in %lld", (long long)run->due[slot],
                     (long long)run->wheel.now);
    }
    run->expired++;
    run->far_expired += !run->may_be_early && run->due[slot] - run->started[slot] > WHEEL_BUCKETS;
    run->due[slot] = LTECSI_NEVER;
    if (random_below(&run->random, 2)) {
        start(run, slot);
    }
}

static void advance(trial *run, ltecsi_tti by)
{
    run->may_be_early = by > WHEEL_BUCKETS;
    wheel_advance(&run->wheel, run->wheel.now + by, expire, run);
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        if (run->due[slot] != LTECSI_NEVER && run->due[slot] <= run->wheel.now) {
            ck_abort_msg("a timer for %lld still runs in %lld", (long long)run->due[slot],
                         (long long)run->wheel.now);
        }
    }
}

static trial *create(uint64_t seed)
{
    static trial run;
    static wheel_timer timers[SLOTS + 16];
    layout parts = {(char *)timers, 0};
    wheel_lay_out(&run.wheel, &parts, SLOTS);
    ck_assert_uint_le(parts.size, sizeof timers);
    run.random = seed;
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        run.due[slot] = LTECSI_NEVER;
    }
    return &run;
}

START_TEST(timers_run_out_in_their_subframe_through_skips_of_any_length)
{
    trial *run = create(_i);
    advance(run, _i == 0 ? 1 : (INT64_C(1) << 32) - 5000);
    for (uint32_t step = 0; step < STEPS; step++) {
        const uint16_t slot = random_below(&run->random, SLOTS);
        wheel_stop(&run->wheel, slot);
        run->due[slot] = LTECSI_NEVER;
        for (uint32_t count = 0; count < 4; count++) {
            start(run, random_below(&run->random, SLOTS));
        }
        advance(run,
                random_below(&run->random, 50) ? 1 : any_span(run, random_below(&run->random, 3)));
    }
    ck_assert(run->expired > STEPS && run->far_expired > 1000);
}
END_TEST

START_TEST(a_timer_with_more_turns_than_it_can_count_is_not_late)
{
    trial *run = create(1);
    const ltecsi_tti due = (ltecsi_tti)WHEEL_BUCKETS * (UINT16_MAX + 3);
    run->due[0] = due;
    wheel_start(&run->wheel, 0, due);
    run->may_be_early = true;
    while (run->expired == 0 && run->wheel.now < due) {
        wheel_advance(&run->wheel, run->wheel.now + WHEEL_BUCKETS, expire, run);
    }
    ck_assert_uint_eq(run->expired, 1);
    ck_assert_int_ge(run->wheel.now, (ltecsi_tti)WHEEL_BUCKETS * UINT16_MAX);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, timers_run_out_in_their_subframe_through_skips_of_any_length, 0, 3);
    tcase_add_test(tests, a_timer_with_more_turns_than_it_can_count_is_not_late);
}
