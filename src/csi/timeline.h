/*
 * Whether the subframe that a host gives for a report can be true.
 *
 * A report that is taken with a time in the future makes every true one look stale until that time
 * comes. So one that is far ahead of a running scheduler is refused. Where that cannot be told, it
 * is taken, and its time is corrected once the reports after it show that it was wrong.
 */
#ifndef CSI_TIMELINE_H
#define CSI_TIMELINE_H

#include "ltecsi/base.h"

enum {
    /* A report may lead the scheduler by this much without any suspicion. */
    TIMELINE_USUAL_LEAD = 16,
    /* No report is this early or this late. It is more than the longest CQI period, so periodic
     * reports keep the time while a host that has no data skips subframes. */
    TIMELINE_FAR = 200
};

/* What reports have said of the time while they were ahead of the scheduler. */
typedef struct enb_timeline {
    ltecsi_tti led_from; /* the scheduler's subframe when such a report last came */
    ltecsi_tti heard;    /* the latest of them that was believed */
    ltecsi_tti refused;  /* the latest of them that was not */
    uint32_t refusals;   /* each for a later subframe than the one before */
} enb_timeline;

__extension__ typedef struct ue_timeline {
    ltecsi_tti newest;  /* of its accepted reports */
    int64_t added : 50; /* no report of this UE can be earlier */
    /* The low bits of its last subframe, if that was far behind `newest`. */
    uint64_t behind : 13;
    uint64_t was_behind : 1;
} ue_timeline;

typedef enum time_verdict {
    TIME_PLAUSIBLE = 0,
    TIME_IN_FUTURE,
    TIME_BEFORE_UE,
    TIME_CORRECTS /* it is plausible, and the UE's later stamps are not */
} time_verdict;

/* In all these calls `now` is the scheduler's latest subframe, or LTECSI_NEVER if it has run none.
 */
ue_timeline timeline_of_new_ue(ltecsi_tti now);

/* Nearly every report is, and then it needs no judging and no note unless it is accepted. */
static inline bool timeline_is_usual(const ue_timeline *ue, ltecsi_tti now, ltecsi_tti tti)
{
    return tti >= ue->newest && !ue->was_behind &&
           (tti <= now + TIMELINE_USUAL_LEAD || now == LTECSI_NEVER);
}

time_verdict timeline_judge(const enb_timeline *enb, const ue_timeline *ue, ltecsi_tti now,
                            ltecsi_tti tti);

/* Remembers a subframe that was judged, whatever becomes of its report. */
void timeline_note(enb_timeline *enb, ue_timeline *ue, ltecsi_tti now, ltecsi_tti tti,
                   time_verdict verdict);

static inline void timeline_accept(ue_timeline *ue, ltecsi_tti tti, time_verdict verdict)
{
    ue->newest = tti > ue->newest || verdict == TIME_CORRECTS ? tti : ue->newest;
}

#endif
