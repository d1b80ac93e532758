#include "sched/holding.h"

#include "sched/listening.h"

enum {
    /* From this size on, a packet's DCI and padding cost little beside it. */
    MOST_HELD_BYTES = 256,
    /* The budget must leave time for so many retransmissions, and for waiting for a DCI. */
    SPARED_ROUND_TRIPS = 2,
    SPARED_MS = 4,
    /* Four voice packets have come by then. A longer budget is for traffic that delay harms. */
    LONGEST_HOLD_MS = 80,
    /* A gap of 6 ms also bars the PDSCHs whose HARQ-ACK would fall in it. */
    GAP_REACH_MS = 12,
    /* A packet goes this long before its UE stops listening, so that it can be retransmitted. */
    BEFORE_DEAF_MS = 12
};

/* The channel is at a good moment when it carries this much more than usual. */
#define GOOD_MOMENT 1.15F
#define USUAL_RATE_GAIN 0.06F

typedef struct hold {
    ltecsi_tti half_way, end;
} hold;

static hold hold_of(const sched_carrier *carrier, uint32_t bearers)
{
    const backlog *waiting = &carrier->ue->traffic.waiting;
    const ltecsi_tti spared = SPARED_ROUND_TRIPS * harq_round_trip(&carrier->harq) + SPARED_MS;
    hold first = {INT64_MAX, INT64_MAX};
    for (; bearers != 0; bearers &= bearers - 1) {
        const bearer_queue *one = &waiting->bearers[__builtin_ctz(bearers)];
        const ltecsi_tti budget = one->delay_budget_ms;
        const ltecsi_tti kept_back = spared > budget / 4 ? spared : budget / 4;
        const ltecsi_tti spare = budget > kept_back ? budget - kept_back : 0;
        const ltecsi_tti length = spare < LONGEST_HOLD_MS ? spare : LONGEST_HOLD_MS;
        if (one->oldest < first.end - length) {
            first = (hold){one->oldest + length / 2, one->oldest + length};
        }
    }
    return first;
}

ltecsi_tti holding_until(const sched_carrier *carrier, const sched_flow *flow, uint32_t bytes,
                         float bits_per_re, ltecsi_tti tti, ltecsi_tti deaf_from)
{
    const backlog *waiting = &carrier->ue->traffic.waiting;
    const uint32_t bearers = flow->bearers & waiting->with_data;
    /* A flow with other data is served for that, and takes its packets along. */
    if ((bearers & ~waiting->with_budget) != 0 || bytes >= MOST_HELD_BYTES ||
        flow->first_bytes == 0) {
        return LTECSI_NEVER;
    }
    hold held = hold_of(carrier, bearers);
    const bool outlasts_gap = listening_only_gaps(carrier) && deaf_from + GAP_REACH_MS <= held.end;
    if (deaf_from != LTECSI_NEVER && deaf_from - BEFORE_DEAF_MS < held.end && !outlasts_gap) {
        held.end = deaf_from - BEFORE_DEAF_MS;
    }
    /* Once a second packet has come, a good moment is worth more than waiting for a third. */
    const bool good = bytes > flow->first_bytes && carrier->usual_bits_per_re > 0 &&
                      bits_per_re >= GOOD_MOMENT * carrier->usual_bits_per_re;
    const ltecsi_tti until = good && held.half_way < held.end ? held.half_way : held.end;
    return until > tti ? until : LTECSI_NEVER;
}

void holding_note_rate(sched_carrier *carrier, float bits_per_re)
{
    const float usual = carrier->usual_bits_per_re;
    carrier->usual_bits_per_re =
        usual > 0 ? usual + USUAL_RATE_GAIN * (bits_per_re - usual) : bits_per_re;
}
