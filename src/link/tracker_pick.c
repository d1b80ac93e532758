/* How the tracker picks an MCS. */
#include "link/tracker.h"

#include "link/belief.h"
#include "spec/tbs.h"

#include <math.h>

/* A NACK always costs its retransmission, so the target BLER is a ceiling and not a quota. */
#define LEAST_PRICE 0.75F
/* A retransmission comes in a channel that is this share of the way back to the usual one. */
#define RETURN_TO_USUAL 0.6F
/* A fall that is deeper than this is not expected to pass. */
#define DEEPEST_PASSING_FADE_DB 6.0F
/* No MCS is tried that needs more than this far below the mean, which bounds the risk of a block.
 */
#define SEARCH_DEVIATIONS 0.3F
/* An MCS that has seldom been sent gets the benefit of the doubt, once the UE has stayed long
 * enough to gain from what that teaches. */
#define MCS_HOPE 0.7F

/* After this many NACKs have failed to come, some blocks try one MCS higher. */
#define PROBE_PATIENCE 12.0F
/* A NACK rate this far above the target may be blind. */
#define SUSPECT_NACK_RATE 0.15F
#define SAFE_DEVIATIONS 3.0F

/* An ACK under interference does not show when that ends. So if its spells are long and the CQI
 * misses them, a few blocks are sent as if it had ended, once that is this likely. */
#define HOPEFUL_CLEAR 0.05F

/* Each of these uses one subframe in 16. */
enum {
    TURN_BITS = 4,
    PROBE_TURN = 0,
    SAFETY_TURN = 1,
    HOPEFUL_TURN = 8
};

static bool is_turn(const ltecsi_adapter_request *request, uint32_t turn)
{
    return tracker_turn(request->forecast->tti, TURN_BITS) == turn;
}

static bool is_time_to_hope(const bank_interferer *interferer,
                            const ltecsi_adapter_request *request, float interference)
{
    return is_turn(request, HOPEFUL_TURN) && interference < 1 - HOPEFUL_CLEAR &&
           bank_has_long_unseen_spells(interferer);
}

static bool is_time_to_probe(const tracker_state *tracker, const ltecsi_adapter_request *request)
{
    return is_turn(request, PROBE_TURN) &&
           (float)tracker->acks_in_a_row * request->target_bler > PROBE_PATIENCE;
}

static bool is_time_for_safety(const tracker_state *tracker, const ltecsi_adapter_request *request)
{
    return is_turn(request, SAFETY_TURN) &&
           (tracker->blind_loss > CLEAR_BLIND_LOSS ||
            tracker->nack_rate > request->target_bler + SUSPECT_NACK_RATE);
}

/* The base-2 log of the price of a NACK over its least. */
static float price_octaves(const tracker_state *tracker, const ltecsi_adapter_link *link,
                           float target_bler)
{
    const bool other = target_bler != link->settings->options.target_bler;
    const float own = tracker->results >= FIRST_BLOCKS ? tracker->price_octaves[other] : 0;
    const float shared =
        tracker_is_young(tracker) ? tracker_cell_of(link)->price_octaves[other] : 0;
    return max_f(USUAL_PRICE_OCTAVES + tracker_strictness(target_bler) + own + shared, 0);
}

static prospect prospect_of(const tracker_state *tracker, const ltecsi_adapter_link *link,
                            const ltecsi_adapter_request *request)
{
    const ladder *steps = adapter_ladder(request);
    const bank_interferer *interferer = &tracker->bank.interferer;
    const bank_prediction wideband = tracker_prediction(request->forecast);
    const float loss_db = wideband.interference * interferer->depth_db;
    const float clear_db = request->sinr_db + loss_db;
    const float deviation_db = sqrtf(request->variance);
    const float above_usual_db =
        tracker->results != 0
            ? max_f(wideband.sinr_db + loss_db - tracker->usual_db, -DEEPEST_PASSING_FADE_DB)
            : 0;
    /* Four at once are one vector. */
    const float levels_db[4] = {clear_db - RETURN_TO_USUAL * above_usual_db - deviation_db,
                                clear_db - interferer->depth_db};
    const float symbols = (float)(steps->shape.n_res * steps->shape.layers);
    const float top_bits = belief_top_bits(steps->table);
    float bits[COUNT_OF(levels_db)];
    for (size_t index = 0; index < COUNT_OF(levels_db); index++) {
        bits[index] = symbols * min_f(belief_bits(levels_db[index]), top_bits);
    }
    return (prospect){
        .steps = steps,
        .mcs_excess = tracker->mcs_excess,
        .mcs_precision = tracker->mcs_precision,
        .hope = tracker->results >= FIRST_BLOCKS ? MCS_HOPE : 0,
        .clear_db = clear_db,
        .clear_deviation_db = deviation_db,
        .interfered_db = levels_db[1],
        .interfered_deviation_db = sqrtf(request->variance + interferer->depth_variance),
        .interference =
            is_time_to_hope(interferer, request, wideband.interference) ? 0 : wideband.interference,
        .highest_db = clear_db - SEARCH_DEVIATIONS * deviation_db,
        .price =
            LEAST_PRICE * fast_exp2(price_octaves(tracker, link, request->target_bler)) * bits[0],
        .interfered_bits = bits[1] + 1,
        .usual_bits = bits[0],
    };
}

/* Goes down the MCS values, a vector at a time. No block is worth more than its size, so the search
 * ends at the first that is smaller than the best worth. */
static ladder_rung worthiest(const link_kernels *simd, const prospect *ahead)
{
    const ladder *steps = ahead->steps;
    prospect_choice best = {.worth = WORTHLESS / 2};
    uint32_t first = ladder_bound(steps, ahead->highest_db);
    while (first > 0 && (float)tbs_for_mcs(steps->table, first - 1, steps->shape.n_prbs,
                                           steps->shape.layers) > best.worth) {
        first -= min_u32(first, PROSPECT_LANES);
        simd->improve(ahead, first, &best);
    }
    return best.rung;
}

static ladder_rung next_larger(const ladder *steps, ladder_rung rung)
{
    const ladder_rung larger = ladder_lowest(steps, rung.tbs + 1, LADDER_ANY_SINR_DB);
    return larger.tbs != 0 ? larger : rung;
}

/* One that the channel cannot fail, so that a NACK shows a blind loss. */
static ladder_rung safe_rung(const tracker_state *tracker, const ladder *steps,
                             const prospect *ahead)
{
    if (tracker->blind_loss > CLEAR_BLIND_LOSS) {
        return ladder_lowest(steps, 0, LADDER_ANY_SINR_DB);
    }
    const float sinr_db = ahead->interference > SAFE_RISK ? ahead->interfered_db : ahead->clear_db;
    return ladder_highest(steps,
                          sinr_db - SAFE_MARGIN_DB - SAFE_DEVIATIONS * ahead->clear_deviation_db);
}

ltecsi_adapter_mcs tracker_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request)
{
    (void)options;
    const tracker_state *tracker = state;
    const ladder *steps = adapter_ladder(request);
    const prospect ahead = prospect_of(tracker, link, request);
    if (is_time_for_safety(tracker, request)) {
        return adapter_mcs_of(safe_rung(tracker, steps, &ahead));
    }
    const ladder_rung best = worthiest(link->settings->simd, &ahead);
    return adapter_mcs_of(
        best.tbs != 0 && is_time_to_probe(tracker, request) ? next_larger(steps, best) : best);
}
