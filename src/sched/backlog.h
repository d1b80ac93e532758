/* The bytes that wait on one UE's bearers, which all its carriers share, and their bit rates. */
#ifndef SCHED_BACKLOG_H
#define SCHED_BACKLOG_H

#include "ltecsi/sched.h"

enum {
    SIGNALLING_BEARERS = (1 << LTECSI_FIRST_DATA_BEARER) - 1,
    ALL_BEARERS = (1 << LTECSI_MAX_BEARERS) - 1,
    DATA_BEARERS = ALL_BEARERS & ~SIGNALLING_BEARERS,
    DEFAULT_PRIORITY = 9
};

/* A token bucket for a maximum bit rate. */
typedef struct rate_limit {
    uint32_t kbps; /* 0: there is no limit */
    float tokens;  /* the bytes that may be sent, as of backlog.accrued */
} rate_limit;

typedef struct bearer_queue {
    ltecsi_tti oldest;
    uint32_t bytes;
    uint32_t guaranteed_kbps;
    float lag_bytes; /* by which it is behind that rate, as of backlog.accrued */
    float target_bler;
    uint16_t stated; /* backlog.statements when the host last gave `bytes` */
    uint16_t delay_budget_ms;
    uint8_t priority;
    uint8_t slice; /* 0: the UE's */
} bearer_queue;

/* Each mask has bit b for bearer b. */
typedef struct backlog {
    uint16_t with_data;
    uint16_t with_qos; /* a priority, guaranteed rate, delay budget or BLER target of its own */
    uint16_t with_guarantee, with_budget;
    uint16_t limited; /* by its own maximum rate, or by the UE's */
    uint16_t statements;
    uint8_t turn; /* rotates the first place among bearers of one priority */
    ltecsi_tti accrued;
    rate_limit ue_limit;
    rate_limit limits[LTECSI_MAX_BEARERS - LTECSI_FIRST_DATA_BEARER];
    bearer_queue bearers[LTECSI_MAX_BEARERS];
} backlog;

void backlog_init(backlog *waiting);

/* `qos` has passed its checks, and has its defaults filled in. */
void backlog_set_qos(backlog *waiting, uint32_t index, const ltecsi_bearer_qos *qos,
                     ltecsi_tti now);
ltecsi_bearer_qos backlog_get_qos(const backlog *waiting, uint32_t index);
void backlog_set_ue_limit(backlog *waiting, uint32_t max_kbps, ltecsi_tti now);

/* As ltecsi_sched_set_buffer(). */
void backlog_state(backlog *waiting, uint32_t index, uint32_t bytes, ltecsi_tti oldest,
                   ltecsi_tti now);

/* Of the bearers in a mask; at most LTECSI_FULL_BUFFER. */
static inline uint32_t backlog_bytes(const backlog *waiting, uint32_t bearers)
{
    uint64_t total = 0;
    for (uint32_t left = waiting->with_data & bearers; left != 0; left &= left - 1) {
        total += waiting->bearers[__builtin_ctz(left)].bytes;
    }
    return total < LTECSI_FULL_BUFFER ? (uint32_t)total : LTECSI_FULL_BUFFER;
}

/* What the maximum bit rates leave of some bearers' bytes. */
typedef struct sendable {
    uint32_t bytes;
    ltecsi_tti more_at; /* when to look again for more, or LTECSI_NEVER if there can be none */
} sendable;

sendable backlog_limit_bytes(const backlog *waiting, uint32_t bearers, ltecsi_tti now);

/* A limited bearer counts only once its tokens are worth a DCI, or cover all that it has. */
static inline sendable backlog_sendable(const backlog *waiting, uint32_t bearers, ltecsi_tti now)
{
    return waiting->with_data & waiting->limited & bearers
               ? backlog_limit_bytes(waiting, bearers, now)
               : (sendable){backlog_bytes(waiting, bearers), LTECSI_NEVER};
}

/* All that a block could take from these bearers, also from those that are not yet worth a DCI. */
uint32_t backlog_fillable_bytes(const backlog *waiting, uint32_t bearers, ltecsi_tti now);

/* When the first waiting byte of these bearers arrived. At least one of them has data. */
ltecsi_tti backlog_oldest(const backlog *waiting, uint32_t bearers);

/* The bytes that must not be segmented, or 0. */
uint32_t backlog_whole_bytes(const backlog *waiting);

/* The strictest target among the bearers with data. */
float backlog_target_bler(const backlog *waiting, float usual);

/* A bearer's lag behind its guaranteed rate, and the bytes that its own limit allows, at `now`. */
float backlog_lag_bytes(const backlog *waiting, uint32_t index, ltecsi_tti now);
uint32_t backlog_allowed_bytes(const backlog *waiting, uint32_t index, ltecsi_tti now);

/* Brings the lags and the tokens up to `now`. The next two calls need that first. */
void backlog_accrue(backlog *waiting, ltecsi_tti now);

/* Of these bearers, those that count toward the UE's limit, and the bytes that it allows them. */
static inline uint32_t backlog_under_ue_limit(const backlog *waiting, uint32_t bearers)
{
    return waiting->ue_limit.kbps != 0 ? bearers & DATA_BEARERS & ~waiting->with_guarantee : 0;
}
uint32_t backlog_ue_allowed_bytes(const backlog *waiting);

/* Counts bytes that have gone into a block. */
void backlog_take(backlog *waiting, uint32_t index, uint32_t bytes);

/* Undoes a take that was made at `statements`. What the host has said since then stands. */
void backlog_give_back(backlog *waiting, const uint16_t bytes[LTECSI_MAX_BEARERS],
                       uint16_t statements);

#endif
