#include "link/doubt.h"

#include "spec/bits.h"

#define DB_PER_CQI 1.9F

enum {
    LEVELS_PER_CQI = 4,
    STEPS_PER_LEVEL = 4,
    /* A CQI has leapt if it is this much beyond both the greatest step and so many usual ones. */
    USUAL_STEPS = 3,
    TOLERANCE = 2 * LEVELS_PER_CQI,
    /* From so many reports on, the steps say something of the channel, and a rank is settled. */
    KNOWN_REPORTS = 4,
    SETTLED_REPORTS = 16,
    STEP_MEMORY = 12, /* in reports */
    /* Random bits seldom agree, so a UE that goes on leaping is believed after so many. */
    MOST_SET_ASIDE = 2,
    /* So many grants in a row confirm a fall by failing, and so many refute it by arriving. */
    FAILURES_TO_CONFIRM = 4,
    ACKS_TO_REFUTE = 7
};

/* Layers share the power and disturb each other: each doubling costs a little over two CQIs. */
static int32_t level_of(uint32_t first_cqi, uint32_t last_cqi, uint32_t rank)
{
    static const uint8_t of_rank[LTECSI_MAX_RANK + 1] = {0, 0, 9, 14, 18, 21, 23, 25, 27};
    return (int32_t)((first_cqi + last_cqi) * (LEVELS_PER_CQI / 2) + of_rank[rank]);
}

static uint32_t distance(int32_t from, int32_t to)
{
    return (uint32_t)(from > to ? from - to : to - from);
}

static void learn_greatest_step(report_doubt *doubt, uint32_t level, bool first)
{
    const uint32_t low = min_u32(doubt->last_level, level);
    const uint32_t high = max_u32(doubt->last_level, level);
    const uint32_t median = first ? level : min_u32(max_u32(doubt->median, low), high);
    const uint32_t step = first ? 0 : distance(doubt->median, (int32_t)median);
    const uint32_t faded = doubt->greatest_step - (uint32_t)(doubt->greatest_step != 0);
    doubt->greatest_step = (uint8_t)min_u32(max_u32(faded, step * STEPS_PER_LEVEL), UINT8_MAX);
    doubt->median = (uint8_t)median;
    doubt->last_level = (uint8_t)level;
}

/* Rounding away from the mean lets it reach any value. */
static void learn_usual_step(report_doubt *doubt, uint32_t levels)
{
    const uint32_t step = min_u32(levels * STEPS_PER_LEVEL, UINT8_MAX);
    const uint32_t mean = doubt->usual_step;
    const uint32_t memory = doubt_is_new(doubt) ? max_u32(doubt->reports, 1) : STEP_MEMORY;
    doubt->usual_step = (uint8_t)(step > mean ? mean + ceil_div(step - mean, memory)
                                              : mean - ceil_div(mean - step, memory));
}

bool doubt_is_new(const report_doubt *doubt)
{
    return doubt->reports < KNOWN_REPORTS;
}

float doubt_usual_step_db(const report_doubt *doubt)
{
    return (float)doubt->usual_step * (DB_PER_CQI / (LEVELS_PER_CQI * STEPS_PER_LEVEL));
}

/* A UE that gains a layer lowers its CQI, and one that loses a layer raises it. That shows only
 * where the CQI otherwise keeps still. */
static bool rank_is_doubtful(const report_doubt *doubt, const csi_digest *believed,
                             const wideband_csi *heard, bool new_ri)
{
    const int32_t moved = level_of(heard->cqi[0], heard->cqi[heard->n_codewords > 1], 1) -
                          level_of(believed->cqi[0], believed->cqi[1], 1);
    const bool explained = (heard->rank > believed->rank ? -moved : moved) >= LEVELS_PER_CQI;
    const bool repeated = doubt->rank_doubted && new_ri;
    return heard->rank != believed->rank && doubt->reports >= SETTLED_REPORTS &&
           doubt->usual_step < LEVELS_PER_CQI * STEPS_PER_LEVEL && !explained && !repeated &&
           doubt->failures < FAILURES_TO_CONFIRM;
}

static bool leaps(const report_doubt *doubt, const csi_digest *believed, int32_t from, int32_t to,
                  bool to_zero)
{
    const uint32_t limit =
        max_u32(doubt->greatest_step, USUAL_STEPS * doubt->usual_step) / STEPS_PER_LEVEL +
        TOLERANCE;
    const bool falls = to < from;
    const bool seconded = doubt->set_aside != 0 && distance(doubt->last_level, to) <= limit;
    if (seconded || doubt->set_aside >= MOST_SET_ASIDE ||
        (falls && doubt->failures >= FAILURES_TO_CONFIRM)) {
        return false;
    }
    /* CQI 0 stops the data, and with it the results that could show it to be wrong. */
    if (to_zero && doubt->delivered) {
        return !believed->out_of_range;
    }
    /* A UE that is out of range gets no data, so there is nothing to lose by believing it. */
    return !believed->out_of_range && !doubt_is_new(doubt) && distance(from, to) > limit;
}

void doubt_judge(report_doubt *doubt, const csi_digest *believed, const wideband_csi *heard,
                 bool checked)
{
    const uint32_t last_cqi = heard->cqi[heard->n_codewords > 1];
    const int32_t from = level_of(believed->cqi[0], believed->cqi[1], believed->rank);
    const int32_t to = level_of(heard->cqi[0], last_cqi, heard->rank);
    const uint8_t rank_at = (uint8_t)(heard->rank_stamp.received % 251);
    const bool judged = believed->known && !checked && heard->cri == believed->cri;
    const bool leapt = judged && leaps(doubt, believed, from, to, (heard->cqi[0] | last_cqi) == 0);
    doubt->rank_doubted =
        judged && rank_is_doubtful(doubt, believed, heard, rank_at != doubt->rank_at);
    doubt->set_aside = (leapt ? doubt->set_aside + 1U : 0) & 3;
    doubt->falls = leapt ? to < from : heard->rank < believed->rank;
    doubt->acks = 0;
    doubt->rank_at = rank_at;
    learn_greatest_step(doubt, (uint32_t)to, !believed->known);
    if (!doubt_is_pending(doubt)) {
        const uint32_t most = heard->rank != believed->rank ? KNOWN_REPORTS : SETTLED_REPORTS;
        learn_usual_step(doubt, believed->known ? distance(from, to) : 0);
        doubt->reports = min_u32(doubt->reports + 1U, most) & 31;
    }
}

bool doubt_take_result(report_doubt *doubt, bool arrived)
{
    if (arrived) {
        doubt->failures = 0;
        doubt->acks = min_u32(doubt->acks + 1U, ACKS_TO_REFUTE) & 7;
        doubt->delivered = true;
        return false;
    }
    doubt->failures = min_u32(doubt->failures + 1U, FAILURES_TO_CONFIRM) & 7;
    if (!doubt_is_pending(doubt) || !doubt->falls || doubt->failures < FAILURES_TO_CONFIRM ||
        doubt->acks >= ACKS_TO_REFUTE) {
        return false;
    }
    *doubt = doubt_settled(*doubt);
    return true;
}
