#include "sched/backlog.h"

#include "sched/settings.h"
#include "simd/fastmath.h"
#include "spec/bits.h"

enum {
    MAX_WHOLE_BYTES = 200 /* fits the smallest cell in any full subframe */
};

/* In milliseconds of the guaranteed rate: how far a bearer may get behind before it is urgent, so
 * that it is served in bursts worth a DCI, and how much lag or lead is remembered. */
#define URGENT_LAG_MS 5.0F
#define MAX_LAG_MS 200.0F
#define MAX_LEAD_MS 50.0F

static float guaranteed_bytes_per_ms(const bearer_queue *one)
{
    return (float)one->qos.guaranteed_kbps / 8;
}

void backlog_init(backlog *waiting)
{
    *waiting = (backlog){0};
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        waiting->order[index] = (uint8_t)index;
        waiting->bearers[index].qos.priority = DEFAULT_PRIORITY;
    }
}

static bool comes_before(const backlog *waiting, uint32_t first, uint32_t second)
{
    const uint32_t first_priority = waiting->bearers[first].qos.priority;
    const uint32_t second_priority = waiting->bearers[second].qos.priority;
    return first_priority != second_priority ? first_priority < second_priority : first < second;
}

void backlog_set_qos(backlog *waiting, uint32_t index, const ltecsi_bearer_qos *qos, ltecsi_tti now)
{
    backlog_accrue(waiting, now);
    waiting->bearers[index].qos =
        (bearer_terms){qos->guaranteed_kbps, qos->priority, qos->delay_budget_ms, qos->target_bler};
    waiting->bearers[index].owed_bytes = 0;
    const bool special = qos->priority != DEFAULT_PRIORITY || qos->guaranteed_kbps != 0 ||
                         qos->delay_budget_ms != 0 || qos->target_bler != 0;
    waiting->with_qos = (waiting->with_qos & ~(1U << index)) | (uint32_t)special << index;

    for (uint32_t placed = LTECSI_FIRST_DATA_BEARER; placed < LTECSI_MAX_BEARERS; placed++) {
        uint32_t position = LTECSI_FIRST_DATA_BEARER;
        for (uint32_t other = LTECSI_FIRST_DATA_BEARER; other < LTECSI_MAX_BEARERS; other++) {
            position += comes_before(waiting, other, placed);
        }
        waiting->order[position] = (uint8_t)placed;
    }
}

static void set_bytes(backlog *waiting, uint32_t index, uint32_t bytes)
{
    waiting->bearers[index].bytes = bytes;
    waiting->with_data = (waiting->with_data & ~(1U << index)) | (uint32_t)(bytes != 0) << index;
}

void backlog_state(backlog *waiting, uint32_t index, uint32_t bytes, ltecsi_tti oldest,
                   ltecsi_tti now)
{
    bearer_queue *one = &waiting->bearers[index];
    backlog_accrue(waiting, now);
    if (oldest != LTECSI_NEVER) {
        one->oldest = oldest;
    } else if (one->bytes == 0) {
        one->oldest = now;
    }
    one->stated = ++waiting->statements;
    set_bytes(waiting, index, bytes);
}

uint32_t backlog_bytes(const backlog *waiting, uint32_t bearers)
{
    uint64_t total = 0;
    for (uint32_t left = waiting->with_data & bearers; left != 0; left &= left - 1) {
        total += waiting->bearers[__builtin_ctz(left)].bytes;
    }
    return total < LTECSI_FULL_BUFFER ? (uint32_t)total : LTECSI_FULL_BUFFER;
}

uint32_t backlog_whole_bytes(const backlog *waiting)
{
    const uint32_t bytes = waiting->with_data & 1 ? waiting->bearers[0].bytes : 0;
    return bytes <= MAX_WHOLE_BYTES ? bytes : 0;
}

float backlog_target_bler(const backlog *waiting, float usual)
{
    if ((waiting->with_data & waiting->with_qos) == 0) {
        return usual;
    }
    float strictest = 1;
    for (uint32_t left = waiting->with_data; left != 0; left &= left - 1) {
        const float own = waiting->bearers[__builtin_ctz(left)].qos.target_bler;
        strictest = min_f(strictest, own != 0 ? own : usual);
    }
    return strictest;
}

void backlog_accrue(backlog *waiting, ltecsi_tti now)
{
    if (now <= waiting->accrued) {
        return;
    }
    const float elapsed = (float)(now - waiting->accrued);
    waiting->accrued = now;
    for (uint32_t left = waiting->with_qos; left != 0; left &= left - 1) {
        bearer_queue *one = &waiting->bearers[__builtin_ctz(left)];
        const float rate = guaranteed_bytes_per_ms(one);
        /* An empty bearer is owed nothing, but uses up its lead. */
        const float limit = one->bytes != 0 ? rate * MAX_LAG_MS : 0;
        one->owed_bytes = min_f(one->owed_bytes + rate * elapsed, limit);
    }
}

uint32_t backlog_urgent_bytes(const bearer_queue *one, ltecsi_tti now)
{
    const ltecsi_tti budget = one->qos.delay_budget_ms;
    if (budget != 0 && now - one->oldest >= budget / 2) {
        return one->bytes;
    }
    if (one->owed_bytes <= guaranteed_bytes_per_ms(one) * URGENT_LAG_MS) {
        return 0;
    }
    return one->owed_bytes < (float)one->bytes ? (uint32_t)one->owed_bytes : one->bytes;
}

/* Returns the room that is left. */
static uint32_t take_from(backlog *waiting, uint32_t index, uint32_t wanted, uint32_t room,
                          ltecsi_contents *contents)
{
    bearer_queue *one = &waiting->bearers[index];
    const uint32_t taken = min_u32(wanted, room);
    if (one->bytes != LTECSI_FULL_BUFFER) {
        set_bytes(waiting, index, one->bytes - taken);
    }
    one->owed_bytes =
        max_f(one->owed_bytes - (float)taken, -guaranteed_bytes_per_ms(one) * MAX_LEAD_MS);
    contents->bearer_bytes[index] = (uint16_t)(contents->bearer_bytes[index] + taken);
    contents->bytes += taken;
    return room - taken;
}

void backlog_take(backlog *waiting, uint32_t room, bool urgent_first, ltecsi_tti now,
                  ltecsi_contents *contents)
{
    uint32_t left = waiting->with_data & (backlog_whole_bytes(waiting) > room ? ~1U : ~0U);
    if (waiting->with_qos != 0) {
        backlog_accrue(waiting, now);
    }
    for (uint32_t position = 0;
         urgent_first && waiting->with_qos != 0 && position < LTECSI_MAX_BEARERS && room != 0;
         position++) {
        const uint32_t index = waiting->order[position];
        const bearer_queue *one = &waiting->bearers[index];
        if (left >> index & 1) {
            const bool signalling = index < LTECSI_FIRST_DATA_BEARER;
            room =
                take_from(waiting, index, signalling ? one->bytes : backlog_urgent_bytes(one, now),
                          room, contents);
        }
    }
    for (uint32_t position = 0; left != 0 && room != 0; position++) {
        const uint32_t index = waiting->order[position];
        if (left >> index & 1) {
            room = take_from(waiting, index, waiting->bearers[index].bytes, room, contents);
            left &= ~(1U << index);
        }
    }
}

void backlog_give_back(backlog *waiting, const uint16_t bytes[LTECSI_MAX_BEARERS],
                       uint32_t statements)
{
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        bearer_queue *one = &waiting->bearers[index];
        const bool restated = one->stated - statements - 1 < waiting->statements - statements;
        if (!restated && one->bytes != LTECSI_FULL_BUFFER) {
            set_bytes(waiting, index, one->bytes + bytes[index]);
        }
        one->owed_bytes += one->qos.guaranteed_kbps != 0 ? (float)bytes[index] : 0;
    }
}
