/* How the tracker picks an MCS. */
#include "link/tracker.h"

#include "link/belief.h"

#include <math.h>

/* A NACK always costs its retransmission, so the target BLER is a ceiling and not a quota. */
#define LEAST_PRICE 0.75F
/* The search starts this far below the mean, which bounds the risk of any one block. */
#define SEARCH_DEVIATIONS 0.3F
#define MCS_HOPE 0.7F

/* After this many NACKs have failed to come, some blocks try one MCS higher. */
#define PROBE_PATIENCE 12.0F
/* A NACK rate this far above the target may be blind. */
#define SUSPECT_NACK_RATE 0.15F
#define SAFE_DEVIATIONS 3.0F

/* In bits: a retransmission takes REs that would usually have carried so many. */
static float price_of_nack(const tracker_state *tracker, const ltecsi_link_options *options,
                           const ladder *steps, const ltecsi_adapter_request *request,
                           float deviation_db)
{
    const float octaves = USUAL_PRICE_OCTAVES + fast_log2(USUAL_TARGET / request->target_bler) +
                          tracker->price_octaves[request->target_bler != options->target_bler];
    const float usual_db =
        request->sinr_db - tracker_prediction(request->forecast).fade_db - deviation_db;
    const float symbols = (float)(steps->shape.n_res * steps->shape.layers);
    return LEAST_PRICE * fast_exp2(max_f(octaves, 0)) * symbols *
           min_f(belief_bits(usual_db), belief_top_bits(steps->table));
}

/* One of 16 turns. They are scattered, so that no pattern of traffic misses one. */
static uint32_t turn_of(ltecsi_tti tti)
{
    return (uint32_t)tti * 0x9E3779B1U >> 28;
}

static bool is_time_to_probe(const tracker_state *tracker, const ltecsi_adapter_request *request)
{
    return (float)tracker->acks_in_a_row * request->target_bler > PROBE_PATIENCE &&
           turn_of(request->forecast->tti) == 0;
}

static bool is_time_for_safety(const tracker_state *tracker, const ltecsi_adapter_request *request)
{
    return (tracker->blind_loss > CLEAR_BLIND_LOSS ||
            tracker->nack_rate > request->target_bler + SUSPECT_NACK_RATE) &&
           turn_of(request->forecast->tti) == 1;
}

/* An MCS that has seldom been sent gets the benefit of the doubt. */
static float hoped_db(const tracker_state *tracker, ladder_rung rung)
{
    return rung.required_db + tracker_mcs_excess_db(tracker, rung.mcs) -
           MCS_HOPE * sqrtf(tracker_mcs_variance(tracker, rung.mcs));
}

static ladder_rung next_larger(const ladder *steps, ladder_rung rung)
{
    const ladder_rung larger = ladder_lowest(steps, rung.tbs + 1, LADDER_ANY_SINR_DB);
    return larger.tbs != 0 ? larger : rung;
}

static ladder_rung best_rung(const tracker_state *tracker, const ltecsi_link_options *options,
                             const ltecsi_adapter_request *request)
{
    const ladder *steps = adapter_ladder(request);
    const float deviation_db = sqrtf(request->variance);
    if (is_time_for_safety(tracker, request)) {
        const float margin_db = SAFE_MARGIN_DB + SAFE_DEVIATIONS * deviation_db;
        return tracker->blind_loss > CLEAR_BLIND_LOSS
                   ? ladder_lowest(steps, 0, LADDER_ANY_SINR_DB)
                   : ladder_highest(steps, request->sinr_db - margin_db);
    }
    const float price = price_of_nack(tracker, options, steps, request, deviation_db);
    const ladder_rung top =
        ladder_highest(steps, request->sinr_db - SEARCH_DEVIATIONS * deviation_db);
    ladder_rung best = {0};
    float best_worth = 0;
    for (uint32_t above = top.tbs != 0 ? top.mcs + 1 : 0; above > 0; above--) {
        const ladder_rung rung = above - 1 == top.mcs ? top : ladder_at(steps, above - 1);
        if (rung.tbs == 0) {
            continue;
        }
        const float risk = bank_chance((hoped_db(tracker, rung) - request->sinr_db) / deviation_db);
        const float worth = (float)rung.tbs - price * risk;
        if (best.tbs == 0 || worth > best_worth) {
            best = rung;
            best_worth = worth;
        } else if (rung.tbs < best.tbs && best.mcs - rung.mcs > 1) {
            break;
        }
    }
    return best.tbs != 0 && is_time_to_probe(tracker, request) ? next_larger(steps, best) : best;
}

ltecsi_adapter_mcs tracker_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request)
{
    (void)link;
    return adapter_mcs_of(best_rung(state, options, request));
}
