/* The bytes that wait on one UE's bearers, which all its carriers share. */
#ifndef SCHED_BACKLOG_H
#define SCHED_BACKLOG_H

#include "ltecsi/sched.h"

/* An ltecsi_bearer_qos without its spare, of which a UE would hold eleven. */
typedef struct bearer_terms {
    uint32_t guaranteed_kbps;
    uint8_t priority;
    uint16_t delay_budget_ms;
    float target_bler;
} bearer_terms;

typedef struct bearer_queue {
    uint32_t bytes;
    uint32_t stated; /* backlog.statements when the host last gave `bytes` */
    ltecsi_tti oldest;
    float owed_bytes; /* by which it lags its guaranteed rate, as of backlog.accrued */
    bearer_terms qos;
} bearer_queue;

typedef struct backlog {
    uint32_t with_data; /* bit b for bearer b */
    uint32_t with_qos;  /* those that have other than the default */
    uint32_t statements;
    uint8_t order[LTECSI_MAX_BEARERS]; /* in which a block is filled */
    ltecsi_tti accrued;
    bearer_queue bearers[LTECSI_MAX_BEARERS];
} backlog;

enum {
    SIGNALLING_BEARERS = (1 << LTECSI_FIRST_DATA_BEARER) - 1
};

void backlog_init(backlog *waiting);

/* `qos` has its defaults filled in. */
void backlog_set_qos(backlog *waiting, uint32_t index, const ltecsi_bearer_qos *qos,
                     ltecsi_tti now);
void backlog_state(backlog *waiting, uint32_t index, uint32_t bytes, ltecsi_tti oldest,
                   ltecsi_tti now);

/* Of the bearers in a mask; at most LTECSI_FULL_BUFFER. */
uint32_t backlog_bytes(const backlog *waiting, uint32_t bearers);

/* The bytes that must not be segmented, or 0. */
uint32_t backlog_whole_bytes(const backlog *waiting);

/* The strictest target among the bearers with data. */
float backlog_target_bler(const backlog *waiting, float usual);

/* Brings what each guaranteed rate is owed up to `now`. */
void backlog_accrue(backlog *waiting, ltecsi_tti now);

/* How much of a bearer's data is behind its guaranteed rate, or near its delay budget. */
uint32_t backlog_urgent_bytes(const bearer_queue *one, ltecsi_tti now);

/* Fills up to `room` bytes of a block, and adds them to `contents`. */
void backlog_take(backlog *waiting, uint32_t room, bool urgent_first, ltecsi_tti now,
                  ltecsi_contents *contents);

/* Undoes a take that was made at `statements`. What the host has said since then stands. */
void backlog_give_back(backlog *waiting, const uint16_t bytes[LTECSI_MAX_BEARERS],
                       uint32_t statements);

#endif
