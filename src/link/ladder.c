#include "link/ladder.h"

#include "link/belief.h"
#include "spec/tbs.h"

/* No modulation beats belief_bits() by more than this, so it bounds where a search starts. */
#define ENVELOPE_SLACK_DB 1.2F

static const ladder_rung no_rung = {0};

static uint32_t size_at(const ladder *steps, uint32_t mcs)
{
    return tbs_for_mcs(steps->table, mcs, steps->shape.n_prbs, steps->shape.layers);
}

static uint32_t channel_bits_at(const ladder *steps, uint32_t mcs)
{
    return steps->shape.n_res * steps->shape.layers * mcs_modulation_order(steps->table, mcs);
}

static bool is_legal(const ladder *steps, uint32_t mcs, uint32_t tbs)
{
    return tbs <= steps->max_bits && tbs_is_decodable(tbs, channel_bits_at(steps, mcs));
}

/* How many MCS values, from 0 up, have fewer than `bits`. */
static uint32_t count_below(const ladder *steps, uint32_t bits)
{
    uint32_t low = 0;
    uint32_t high = steps->top_mcs + 1;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (size_at(steps, middle) < bits) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

ladder_rung ladder_at(const ladder *steps, uint32_t mcs)
{
    const uint32_t tbs = size_at(steps, mcs);
    if (!is_legal(steps, mcs, tbs)) {
        return no_rung;
    }
    const float required_db = belief_required_db(tbs, channel_bits_at(steps, mcs),
                                                 mcs_modulation_order(steps->table, mcs));
    return (ladder_rung){mcs, tbs, required_db};
}

uint32_t ladder_bound(const ladder *steps, float sinr_db)
{
    const float symbols = (float)(steps->shape.n_res * steps->shape.layers);
    const uint32_t bound = (uint32_t)(belief_bits(sinr_db + ENVELOPE_SLACK_DB) * symbols);
    return count_below(steps, min_u32(bound, steps->max_bits) + 1);
}

ladder_rung ladder_highest(const ladder *steps, float sinr_db)
{
    for (uint32_t above = ladder_bound(steps, sinr_db); above > 0; above--) {
        const ladder_rung rung = ladder_at(steps, above - 1);
        if (rung.tbs != 0 && rung.required_db <= sinr_db) {
            return rung;
        }
    }
    return no_rung;
}

ladder_rung ladder_lowest(const ladder *steps, uint32_t bits, float sinr_db)
{
    for (uint32_t mcs = bits == 0 ? 0 : count_below(steps, bits); mcs <= steps->top_mcs; mcs++) {
        const ladder_rung rung = ladder_at(steps, mcs);
        if (rung.tbs != 0 && rung.tbs >= bits && rung.required_db <= sinr_db) {
            return rung;
        }
    }
    return no_rung;
}

bool ladder_goes_above(const ladder *steps, uint32_t mcs)
{
    for (uint32_t higher = mcs + 1; higher <= steps->top_mcs; higher++) {
        if (is_legal(steps, higher, size_at(steps, higher))) {
            return true;
        }
    }
    return false;
}
