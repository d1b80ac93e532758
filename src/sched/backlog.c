#include "sched/backlog.h"

#include "simd/fastmath.h"
#include "spec/bits.h"

enum {
    MAX_WHOLE_BYTES = 200, /* fits the smallest cell in any full subframe */
    /* While a limit holds some of a UE's bytes back, what it may send is updated when that has
     * grown by half, and no more often than this. */
    LIMIT_REVIEW_MS = 8
};

/* How much lag or lead is remembered, in milliseconds of the guaranteed rate. */
#define MAX_LAG_MS 200.0F
#define MAX_LEAD_MS 50.0F

/* A limited bearer is served in bursts of at least 10 ms of its rate, since each costs a DCI. Its
 * bucket holds five of them when data comes after a pause. While that data waits, for its turn in a
 * crowd or for its UE to wake, the bucket holds far more, so that the wait costs it no rate. */
#define BURST_MS 10.0F
#define LEAST_BURST_BYTES 64.0F
#define BURSTS_AFTER_PAUSE 5.0F
#define BURSTS_IN_BUCKET 40.0F
/* Tokens that take a whole number of subframes to come are there in the last of them. */
#define JUST_BEFORE 0.999F
#define MOST_BYTES 4e9F /* fits 32 bits */

static float bytes_per_ms(uint32_t kbps)
{
    return (float)kbps / 8;
}

static float burst_bytes(const rate_limit *limit)
{
    return max_f(BURST_MS * bytes_per_ms(limit->kbps), LEAST_BURST_BYTES);
}

static float elapsed_ms(const backlog *waiting, ltecsi_tti now)
{
    return now > waiting->accrued ? (float)(now - waiting->accrued) : 0;
}

static float bucket_bytes(const rate_limit *limit)
{
    return BURSTS_IN_BUCKET * burst_bytes(limit);
}

static float tokens_after(const rate_limit *limit, float elapsed)
{
    return min_f(limit->tokens + bytes_per_ms(limit->kbps) * elapsed, bucket_bytes(limit));
}

static void drain_to_first_bursts(rate_limit *limit)
{
    limit->tokens = min_f(limit->tokens, BURSTS_AFTER_PAUSE * burst_bytes(limit));
}

static uint32_t whole_tokens(float tokens)
{
    return (uint32_t)clamp_f(tokens, 0, MOST_BYTES);
}

/* A host that repeats a limit gains no tokens by it. */
static void set_limit(rate_limit *limit, uint32_t kbps)
{
    const uint32_t before = limit->kbps;
    limit->kbps = kbps;
    if (before == 0) {
        limit->tokens = burst_bytes(limit);
    } else if (before != kbps) {
        drain_to_first_bursts(limit);
    }
}

static uint16_t with_bit(uint32_t mask, uint32_t index, bool set)
{
    return (uint16_t)((mask & ~(1U << index)) | (uint32_t)set << index);
}

static void list_limited(backlog *waiting)
{
    uint32_t limited = backlog_under_ue_limit(waiting, ALL_BEARERS);
    for (uint32_t index = 0; index < COUNT_OF(waiting->limits); index++) {
        limited |= (uint32_t)(waiting->limits[index].kbps != 0)
                   << (LTECSI_FIRST_DATA_BEARER + index);
    }
    waiting->limited = (uint16_t)limited;
}

void backlog_init(backlog *waiting)
{
    *waiting = (backlog){0};
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        waiting->bearers[index].priority = DEFAULT_PRIORITY;
    }
}

void backlog_set_qos(backlog *waiting, uint32_t index, const ltecsi_bearer_qos *qos, ltecsi_tti now)
{
    backlog_accrue(waiting, now);
    bearer_queue *one = &waiting->bearers[index];
    one->guaranteed_kbps = qos->guaranteed_kbps;
    one->priority = qos->priority;
    one->delay_budget_ms = qos->delay_budget_ms;
    one->target_bler = qos->target_bler;
    one->slice = (uint8_t)qos->slice;
    one->lag_bytes = 0;
    if (index >= LTECSI_FIRST_DATA_BEARER) {
        set_limit(&waiting->limits[index - LTECSI_FIRST_DATA_BEARER], qos->max_kbps);
    }
    const bool special = qos->priority != DEFAULT_PRIORITY || qos->guaranteed_kbps != 0 ||
                         qos->delay_budget_ms != 0 || qos->target_bler != 0;
    waiting->with_qos = with_bit(waiting->with_qos, index, special);
    waiting->with_guarantee = with_bit(waiting->with_guarantee, index, qos->guaranteed_kbps != 0);
    waiting->with_budget = with_bit(waiting->with_budget, index, qos->delay_budget_ms != 0);
    list_limited(waiting);
}

/* NULL if the bearer has no maximum rate of its own. */
static const rate_limit *own_limit(const backlog *waiting, uint32_t index)
{
    const uint32_t place = index - LTECSI_FIRST_DATA_BEARER;
    return index >= LTECSI_FIRST_DATA_BEARER && waiting->limits[place].kbps != 0
               ? &waiting->limits[place]
               : NULL;
}

ltecsi_bearer_qos backlog_get_qos(const backlog *waiting, uint32_t index)
{
    const bearer_queue *one = &waiting->bearers[index];
    const rate_limit *limit = own_limit(waiting, index);
    return (ltecsi_bearer_qos){
        .guaranteed_kbps = one->guaranteed_kbps,
        .priority = one->priority,
        .delay_budget_ms = one->delay_budget_ms,
        .target_bler = one->target_bler,
        .max_kbps = limit ? limit->kbps : 0,
        .slice = one->slice,
    };
}

void backlog_set_ue_limit(backlog *waiting, uint32_t max_kbps, ltecsi_tti now)
{
    backlog_accrue(waiting, now);
    set_limit(&waiting->ue_limit, max_kbps);
    list_limited(waiting);
}

static void set_bytes(backlog *waiting, uint32_t index, uint32_t bytes)
{
    waiting->bearers[index].bytes = bytes;
    waiting->with_data = with_bit(waiting->with_data, index, bytes != 0);
}

static void end_pause(backlog *waiting, uint32_t index, ltecsi_tti now)
{
    backlog_accrue(waiting, now);
    drain_to_first_bursts(&waiting->limits[index - LTECSI_FIRST_DATA_BEARER]);
    if (backlog_under_ue_limit(waiting, waiting->with_data) == 0) {
        drain_to_first_bursts(&waiting->ue_limit);
    }
}

void backlog_state(backlog *waiting, uint32_t index, uint32_t bytes, ltecsi_tti oldest,
                   ltecsi_tti now)
{
    bearer_queue *one = &waiting->bearers[index];
    if (waiting->with_guarantee != 0) {
        backlog_accrue(waiting, now);
    }
    if ((waiting->limited & ~waiting->with_data) >> index & 1) {
        end_pause(waiting, index, now);
    }
    if (oldest != LTECSI_NEVER) {
        one->oldest = oldest;
    } else if (one->bytes == 0) {
        one->oldest = now;
    }
    one->stated = ++waiting->statements;
    set_bytes(waiting, index, bytes);
}

/* What one limit lets through of `bytes`. `more_in` is lowered to when that will have grown. */
static uint64_t pass_limit(const rate_limit *limit, uint64_t bytes, float elapsed, float *more_in)
{
    const float tokens = tokens_after(limit, elapsed);
    if (whole_tokens(tokens) >= bytes) {
        return bytes;
    }
    const float missing = min_f(burst_bytes(limit), (float)bytes) - tokens;
    const float rate = bytes_per_ms(limit->kbps);
    if (tokens < bucket_bytes(limit)) {
        const float grown_in = max_f(tokens / 2 / rate, LIMIT_REVIEW_MS);
        *more_in = min_f(*more_in, missing > 0 ? missing / rate : grown_in);
    }
    return missing > 0 ? 0 : whole_tokens(tokens);
}

sendable backlog_limit_bytes(const backlog *waiting, uint32_t bearers, ltecsi_tti now)
{
    const float elapsed = elapsed_ms(waiting, now);
    const uint32_t aggregated = backlog_under_ue_limit(waiting, bearers);
    uint64_t total = 0;
    uint64_t aggregate = 0;
    float more_in = MOST_BYTES;
    for (uint32_t left = waiting->with_data & bearers; left != 0; left &= left - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(left);
        const rate_limit *limit = own_limit(waiting, index);
        const uint32_t bytes = waiting->bearers[index].bytes;
        *(aggregated >> index & 1 ? &aggregate : &total) +=
            limit ? pass_limit(limit, bytes, elapsed, &more_in) : bytes;
    }
    total += aggregate != 0 ? pass_limit(&waiting->ue_limit, aggregate, elapsed, &more_in) : 0;
    return (sendable){
        .bytes = total < LTECSI_FULL_BUFFER ? (uint32_t)total : LTECSI_FULL_BUFFER,
        .more_at =
            more_in < MOST_BYTES ? now + 1 + (ltecsi_tti)(more_in * JUST_BEFORE) : LTECSI_NEVER,
    };
}

ltecsi_tti backlog_oldest(const backlog *waiting, uint32_t bearers)
{
    ltecsi_tti oldest = INT64_MAX;
    for (uint32_t left = waiting->with_data & bearers; left != 0; left &= left - 1) {
        const ltecsi_tti own = waiting->bearers[__builtin_ctz(left)].oldest;
        oldest = own < oldest ? own : oldest;
    }
    return oldest;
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
        const float own = waiting->bearers[__builtin_ctz(left)].target_bler;
        strictest = min_f(strictest, own != 0 ? own : usual);
    }
    return strictest;
}

float backlog_lag_bytes(const backlog *waiting, uint32_t index, ltecsi_tti now)
{
    const bearer_queue *one = &waiting->bearers[index];
    const float rate = bytes_per_ms(one->guaranteed_kbps);
    /* An empty bearer is owed nothing, but uses up its lead. */
    return min_f(one->lag_bytes + rate * elapsed_ms(waiting, now),
                 one->bytes != 0 ? rate * MAX_LAG_MS : 0);
}

uint32_t backlog_allowed_bytes(const backlog *waiting, uint32_t index, ltecsi_tti now)
{
    const rate_limit *limit = own_limit(waiting, index);
    const uint32_t bytes = waiting->bearers[index].bytes;
    return limit ? min_u32(bytes, whole_tokens(tokens_after(limit, elapsed_ms(waiting, now))))
                 : bytes;
}

uint32_t backlog_fillable_bytes(const backlog *waiting, uint32_t bearers, ltecsi_tti now)
{
    const uint32_t aggregated = backlog_under_ue_limit(waiting, bearers);
    const uint64_t most = whole_tokens(tokens_after(&waiting->ue_limit, elapsed_ms(waiting, now)));
    uint64_t total = 0;
    uint64_t aggregate = 0;
    for (uint32_t left = waiting->with_data & bearers; left != 0; left &= left - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(left);
        *(aggregated >> index & 1 ? &aggregate : &total) +=
            backlog_allowed_bytes(waiting, index, now);
    }
    total += aggregate < most ? aggregate : most;
    return total < LTECSI_FULL_BUFFER ? (uint32_t)total : LTECSI_FULL_BUFFER;
}

void backlog_accrue(backlog *waiting, ltecsi_tti now)
{
    if (now <= waiting->accrued) {
        return;
    }
    for (uint32_t left = waiting->with_guarantee; left != 0; left &= left - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(left);
        waiting->bearers[index].lag_bytes = backlog_lag_bytes(waiting, index, now);
    }
    const float elapsed = elapsed_ms(waiting, now);
    for (uint32_t left = waiting->limited; left != 0; left &= left - 1) {
        rate_limit *limit = &waiting->limits[__builtin_ctz(left) - LTECSI_FIRST_DATA_BEARER];
        limit->tokens = tokens_after(limit, elapsed);
    }
    waiting->ue_limit.tokens = tokens_after(&waiting->ue_limit, elapsed);
    waiting->accrued = now;
}

uint32_t backlog_ue_allowed_bytes(const backlog *waiting)
{
    return whole_tokens(waiting->ue_limit.tokens);
}

/* What comes back must fit the bucket, since the limit may have been lowered in the meantime. */
static void spend_tokens(rate_limit *limit, float bytes)
{
    limit->tokens -= bytes;
    limit->tokens = tokens_after(limit, 0);
}

/* Negative bytes undo it. */
static void charge_rates(backlog *waiting, uint32_t index, float bytes)
{
    bearer_queue *one = &waiting->bearers[index];
    if (one->guaranteed_kbps != 0) {
        one->lag_bytes =
            max_f(one->lag_bytes - bytes, -bytes_per_ms(one->guaranteed_kbps) * MAX_LEAD_MS);
    }
    if (waiting->limited >> index & 1) {
        spend_tokens(&waiting->limits[index - LTECSI_FIRST_DATA_BEARER], bytes);
        spend_tokens(&waiting->ue_limit, backlog_under_ue_limit(waiting, 1U << index) ? bytes : 0);
    }
}

void backlog_take(backlog *waiting, uint32_t index, uint32_t bytes)
{
    const uint32_t before = waiting->bearers[index].bytes;
    if (before != LTECSI_FULL_BUFFER) {
        set_bytes(waiting, index, before - bytes);
    }
    charge_rates(waiting, index, (float)bytes);
}

void backlog_give_back(backlog *waiting, const uint16_t bytes[LTECSI_MAX_BEARERS],
                       uint16_t statements)
{
    for (uint32_t index = 0; index < LTECSI_MAX_BEARERS; index++) {
        const bearer_queue *one = &waiting->bearers[index];
        const bool restated =
            (uint16_t)(one->stated - statements - 1) < (uint16_t)(waiting->statements - statements);
        if (bytes[index] != 0 && !restated && one->bytes != LTECSI_FULL_BUFFER) {
            set_bytes(waiting, index, one->bytes + bytes[index]);
        }
        charge_rates(waiting, index, -(float)bytes[index]);
    }
}
