/* The ledger of maximum bit rates. A limited bearer may wait until it can send a burst of 10 ms of
 * its rate, and saves up at least 5 bursts and at most 40. A new rate starts with at most 5. */
#include "soak/soak.h"

#include <math.h>

enum {
    BURST_MS = 10,
    LEAST_BURST_BYTES = 64,
    FIRST_BURSTS = 5,
    MOST_BURSTS = 40
};

static double burst_of(const soak_rate *rate)
{
    return fmax(BURST_MS * (rate->kbps / 8.0), LEAST_BURST_BYTES);
}

/* The scheduler adds in floats. */
static double rounding_of(const soak_rate *rate)
{
    return 1 + burst_of(rate) / 1000;
}

static soak_rate with_bytes(soak_rate rate, double fewest, double most)
{
    rate.fewest = fmax(fmin(rate.fewest + fewest, FIRST_BURSTS * burst_of(&rate)), 0);
    rate.most = fmin(rate.most + most, MOST_BURSTS * burst_of(&rate));
    return rate;
}

static soak_rate by_subframe(soak_rate rate, ltecsi_tti tti)
{
    const double earned = rate.kbps / 8.0 * fmax((double)(tti - rate.as_of), 0);
    rate.as_of = tti > rate.as_of ? tti : rate.as_of;
    return with_bytes(rate, earned, earned);
}

static soak_rate by_now(const soak_world *world, soak_rate rate)
{
    return by_subframe(rate, world->newest);
}

void soak_set_rate(const soak_world *world, soak_rate *rate, uint32_t kbps)
{
    const uint32_t before = rate->kbps;
    *rate = by_now(world, *rate);
    rate->kbps = kbps;
    if (before == 0) {
        rate->fewest = rate->most = burst_of(rate);
    } else if (before != kbps) {
        rate->most = fmin(rate->most, FIRST_BURSTS * burst_of(rate));
    }
    *rate = with_bytes(*rate, 0, 0);
}

static bool is_under_ue_rate(const soak_ue *ue, uint32_t bearer)
{
    return bearer >= LTECSI_FIRST_DATA_BEARER && ue->bearers[bearer].guaranteed_kbps == 0;
}

static void charge(soak_world *world, const soak_ue *ue, soak_rate *rate, double bytes)
{
    if (rate->kbps == 0 || bytes == 0) {
        return;
    }
    /* A subframe that is run late may pay as of its own time, and lose less to a full bucket. */
    const soak_rate early = with_bytes(by_subframe(*rate, world->running), -bytes, -bytes);
    *rate = with_bytes(by_now(world, *rate), -bytes, -bytes);
    rate->most = fmax(rate->most, by_now(world, early).most);
    if (rate->most < -rounding_of(rate)) {
        soak_report(world, SOAK_OVER_RATE,
                    "RNTI %u gets %.0f bytes, which is %.0f more than %s %u kbit/s allow", ue->rnti,
                    bytes, -rate->most, rate == &ue->rate ? "its" : "a bearer's", rate->kbps);
    }
}

/* `sign` is -1 to take the grant back. */
static void charge_grant(soak_world *world, soak_ue *ue, const ltecsi_grant *grant, double sign)
{
    for (uint32_t bearer = LTECSI_FIRST_DATA_BEARER; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const double bytes = sign * (grant->contents[0].bearer_bytes[bearer] +
                                     grant->contents[1].bearer_bytes[bearer]);
        charge(world, ue, &ue->bearer_rates[bearer], bytes);
        charge(world, ue, &ue->rate, is_under_ue_rate(ue, bearer) ? bytes : 0);
    }
}

void soak_charge_rates(soak_world *world, soak_ue *ue, const ltecsi_grant *grant)
{
    charge_grant(world, ue, grant, 1);
}

void soak_refund_rates(soak_world *world, soak_ue *ue, const ltecsi_grant *grant)
{
    charge_grant(world, ue, grant, -1);
}

void soak_charge_any_rate(const soak_world *world, soak_ue *ue, uint32_t bytes)
{
    ue->rate = with_bytes(by_now(world, ue->rate), -(double)bytes, 0);
    for (soak_rate *rate = ue->bearer_rates; rate < ue->bearer_rates + LTECSI_MAX_BEARERS; rate++) {
        *rate = with_bytes(by_now(world, *rate), -(double)bytes, 0);
    }
}

static bool may_hold_back(const soak_world *world, const soak_rate *rate, double bytes)
{
    return rate->kbps != 0 &&
           by_now(world, *rate).fewest - rounding_of(rate) < fmin(burst_of(rate), bytes);
}

uint32_t soak_bearers_at_rate(const soak_world *world, const soak_ue *ue)
{
    uint32_t held = 0;
    uint32_t aggregated = 0;
    double aggregate = 0;
    for (uint32_t bearer = LTECSI_FIRST_DATA_BEARER; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t bytes = ue->ledger.waiting[bearer];
        held |= (uint32_t)may_hold_back(world, &ue->bearer_rates[bearer], bytes) << bearer;
        if (is_under_ue_rate(ue, bearer)) {
            aggregated |= 1U << bearer;
            aggregate += bytes;
        }
    }
    return held | (may_hold_back(world, &ue->rate, aggregate) ? aggregated : 0);
}
