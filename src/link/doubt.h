/*
 * Whether to believe a CQI that came without a CRC. One wrong bit on PUCCH format 2 can move it by
 * 8, or change the rank that it is read under.
 *
 * A CQI that leaps further than this UE's channel has lately done is set aside, and the link goes
 * on with the one before. It is believed once the next report agrees with it or, if it is a fall,
 * once blocks fail.
 */
#ifndef LINK_DOUBT_H
#define LINK_DOUBT_H

#include "link/digest.h"

/* A level is a CQI in quarter steps, as it would be on one layer. */
typedef struct report_doubt {
    uint8_t last_level; /* of the last CQI, believed or not */
    uint8_t median;     /* a running median of three levels, which one wrong CQI does not move */
    /* Both are in quarters of a level: the greatest recent step of that median, and the mean step
     * from one believed CQI to the next. */
    uint8_t greatest_step, usual_step;
    uint8_t rank_at;       /* a hash of the subframe of the last RI */
    uint8_t reports : 5;   /* at the believed rank, until that is settled */
    uint8_t set_aside : 2; /* the CQIs in a row that have leapt */
    bool falls : 1;        /* the last of them is below the believed one */
    uint8_t failures : 3;  /* the grants in a row of which no block arrived */
    uint8_t acks : 3;      /* the grants that arrived since the last CQI */
    bool delivered : 1;    /* some grant has arrived */
    bool rank_doubted : 1;
} report_doubt;

static inline bool doubt_is_pending(const report_doubt *doubt)
{
    return doubt->set_aside != 0 || doubt->rank_doubted;
}

/* What has been learnt of the channel, with nothing set aside. */
static inline report_doubt doubt_settled(report_doubt doubt)
{
    doubt.set_aside = 0;
    doubt.rank_doubted = false;
    return doubt;
}

/* Whether there have been too few reports to know how the channel moves. */
bool doubt_is_new(const report_doubt *doubt);

/* How far the channel has lately moved from one report to the next, on average. */
float doubt_usual_step_db(const report_doubt *doubt);

/* Judges a new wideband CQI against the `believed` one. One that is `checked` had a CRC. It is
 * to be believed unless doubt_is_pending() afterwards. */
void doubt_judge(report_doubt *doubt, const csi_digest *believed, const wideband_csi *heard,
                 bool checked);

/* Takes the result of a grant. Returns whether it has shown the CQI that was set aside to be true.
 */
bool doubt_take_result(report_doubt *doubt, bool arrived);

#endif
