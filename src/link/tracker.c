/*
 * The tracker: it predicts the SINR and its variance from CQIs and HARQ results (bank.h), and picks
 * the MCS whose size is greatest once a price for the risk of a NACK is taken off.
 */
#include "link/adapter.h"

#include "link/belief.h"

#include <math.h>

/* Variances are in dB squared. This one is the decoder's curve, and our error about its place. */
#define DECODER_VARIANCE 0.12F
#define BOUND_VARIANCE 0.3F
/* CQI 0 and 15 have an edge this far from where they are read, and only the one. */
#define OPEN_BIN_DB 1.9F

/* Each basis starts this unsure of its own offset. With every result it grows less sure, and one
 * that is not in use fades towards 0, so that a rank which was given up is tried again. */
#define BASIS_VARIANCE 1.0F
#define BASIS_DRIFT 3e-4F
#define IDLE_BASIS_FADE 3e-4F
#define HOPE_DEVIATIONS 1.0F
/* One column of a precoder for two layers is not the best for one. */
#define NARROWING_LOSS_DB 0.7F
/* Once the precoder is stale, diversity has the same mean SINR with less fading. */
#define DIVERSITY_GAIN_DB 0.4F
#define LAYER_VARIANCE 0.3F
#define USUAL_RANK_LOSS_DB 1.5F
#define RANK_LOSS_VARIANCE 3.0F
#define LEAST_RANK_LOSS_VARIANCE 0.1F
#define MAX_RANK_LOSS_DB 6.0F
#define IMBALANCE_WEIGHT 0.03F

/* The bias is taken to have stepped when that explains the results this many octaves better. A step
 * changes the odds of an ACK by STEP_ODDS. */
#define STEP_ODDS 7.0F
#define STEP_EVIDENCE 6.0F
#define STEP_VARIANCE 1.0F

/* A NACK costs at least the subframe of its retransmission, so the target is a ceiling. The price
 * may sink a little further, as credit for later. It is in octaves above that least price. */
#define USUAL_PRICE_OCTAVES 0.7F
#define PRICE_GAIN 0.03F
#define PRICE_CREDIT_OCTAVES 0.7F
#define MAX_PRICE_OCTAVES 4.0F
#define PRICE_FADE_SHARE 1.0F
#define USUAL_TARGET 0.1F
/* The MCS lies about this far below the mean at the usual target, and the search starts above. */
#define MARGIN_DEVIATIONS 1.2F
#define SEARCH_DEVIATIONS 0.3F

/* After this many NACKs have failed to come, some blocks try one MCS higher. */
#define PROBE_PATIENCE 12.0F
enum {
    PROBE_BITS = 4 /* one subframe in 16 */
};

/* Without subband CQI, a subband is taken to fade this much more than the whole band. */
#define UNSEEN_SUBBAND_SHARE 1.0F

static void start(tracker_state *tracker, float level_db, ltecsi_tti tti)
{
    *tracker = (tracker_state){
        .rank_loss_db = USUAL_RANK_LOSS_DB,
        .rank_loss_variance = RANK_LOSS_VARIANCE,
        .started = true,
    };
    for (uint32_t basis = BASIS_NARROWED; basis < BASIS_COUNT; basis++) {
        tracker->basis_variance[basis] = BASIS_VARIANCE;
    }
    bank_start(&tracker->bank, level_db, tti);
}

/* How far each of so many layers lies below one that has all the power. */
static float split_db(const tracker_state *tracker, uint32_t layers)
{
    return layers == 1 ? 0 : (DB_PER_OCTAVE + tracker->rank_loss_db) * fast_log2((float)layers);
}

/* What the last CQI would have been at rank 1. */
static float whole_db(const tracker_state *tracker, const csi_digest *csi)
{
    return digest_mean_db(csi) + split_db(tracker, csi->rank);
}

/* A change of rank is no change of the channel: the step of the CQI shows the rank's loss. Returns
 * the variance that this CQI has from it. */
static float learn_rank_loss(tracker_state *tracker, const csi_digest *csi)
{
    const bank_prediction expected = bank_predict(&tracker->bank, csi->stamp.reference);
    const float doublings = fast_log2((float)csi->rank / (float)tracker->rank);
    const float error = whole_db(tracker, csi) - (expected.sinr_db - expected.bias_db);
    const float own = tracker->rank_loss_variance * doublings * doublings;
    const float share = own / (own + expected.variance + 1);
    tracker->rank_loss_db =
        clamp_f(tracker->rank_loss_db - share * error / doublings, 0, MAX_RANK_LOSS_DB);
    tracker->rank_loss_variance =
        max_f(tracker->rank_loss_variance * (1 - share), LEAST_RANK_LOSS_VARIANCE);
    return own;
}

static float reported_imbalance_db(const csi_digest *csi)
{
    return (csi->sinr_db[0] - csi->sinr_db[1]) / 2;
}

static void learn_imbalance(tracker_state *tracker, const csi_digest *csi)
{
    const float error = reported_imbalance_db(csi) - tracker->imbalance_db;
    tracker->imbalance_db += IMBALANCE_WEIGHT * error;
    tracker->imbalance_variance += IMBALANCE_WEIGHT * (error * error - tracker->imbalance_variance);
    /* Neither may decay into the denormal numbers, which are slow. */
    tracker->imbalance_variance = max_f(tracker->imbalance_variance, 1e-6F);
    tracker->imbalance_db = fabsf(tracker->imbalance_db) < 1e-6F ? 0 : tracker->imbalance_db;
}

/* CQI 0 and 15 say only that the SINR is beyond an edge, unless it was expected well inside. */
static bool observe_open_bin(tracker_state *tracker, const csi_digest *csi)
{
    const bank_prediction expected = bank_predict(&tracker->bank, csi->stamp.reference);
    const float outwards = csi->saturated ? 1 : -1;
    const bank_bound edge = {whole_db(tracker, csi) - outwards * OPEN_BIN_DB, BOUND_VARIANCE,
                             csi->saturated, false};
    if (outwards * (edge.threshold_db - (expected.sinr_db - expected.bias_db)) > OPEN_BIN_DB) {
        return false;
    }
    bank_observe_bound(&tracker->bank, csi->stamp.reference, &edge);
    return true;
}

static void observe_csi(adapter_state *state, const ltecsi_link_options *options,
                        const csi_digest *csi)
{
    tracker_state *tracker = &state->tracker;
    const bool first = tracker->rank == 0;
    const bool open_bin = csi->saturated || csi->out_of_range;
    float noise = 0;
    if (first) {
        start(tracker, 0, csi->stamp.reference);
        bank_start(&tracker->bank, whole_db(tracker, csi), csi->stamp.reference);
    } else if (csi->rank != tracker->rank && !open_bin) {
        noise = learn_rank_loss(tracker, csi);
    }
    tracker->rank = csi->rank;
    if (csi->rank > 1) {
        learn_imbalance(tracker, csi);
    }
    if (first || !open_bin || !observe_open_bin(tracker, csi)) {
        bank_observe_cqi(&tracker->bank, csi->stamp.reference, whole_db(tracker, csi), noise);
    }
    bank_limit_bias(&tracker->bank, options->max_offset_db);
}

static void learn_basis(tracker_state *tracker, link_basis used, const bank_surprise *surprise,
                        float limit_db)
{
    const float variance = tracker->basis_variance[used];
    tracker->basis_db[used] =
        clamp_f(tracker->basis_db[used] + variance * surprise->gradient, -limit_db, limit_db);
    tracker->basis_variance[used] -= variance * variance * surprise->curvature;
    for (uint32_t basis = 0; basis < BASIS_COUNT; basis++) {
        const bool idle = used < BASIS_FIRST_OF_TWO ? basis != used : basis < BASIS_FIRST_OF_TWO;
        /* The bank's bias is that of the basis in use, so only the others drift. */
        if (idle) {
            tracker->basis_variance[basis] =
                min_f(tracker->basis_variance[basis] + BASIS_DRIFT, BASIS_VARIANCE);
            if (tracker->basis_db[basis] < -0.01F) {
                tracker->basis_db[basis] *= 1 - IDLE_BASIS_FADE;
            }
        }
    }
}

/* How many octaves better a result is explained if its odds were `odds` times as good. */
static float evidence(float probability, float odds)
{
    return fast_log2(odds / (probability * odds + 1 - probability));
}

/* Two cumulative sums, for interference that starts or stops where the CQI does not measure. */
static void watch_for_steps(tracker_state *tracker, link_basis used, bool ack, float probability)
{
    const float likelier = evidence(probability, STEP_ODDS);
    const float rarer = evidence(probability, 1 / STEP_ODDS);
    tracker->better = max_f(tracker->better + (ack ? likelier : rarer), 0);
    tracker->worse = max_f(tracker->worse + (ack ? rarer : likelier), 0);
    if (max_f(tracker->better, tracker->worse) > STEP_EVIDENCE) {
        bank_doubt_bias(&tracker->bank, STEP_VARIANCE);
        if (used != BASIS_SINGLE) {
            tracker->basis_variance[used] =
                min_f(tracker->basis_variance[used] + STEP_VARIANCE, BASIS_VARIANCE);
        }
        tracker->better /= 2;
        tracker->worse /= 2;
    }
}

static void steer_price(tracker_state *tracker, const ltecsi_link_options *options,
                        const adapter_result *result)
{
    /* No price would have avoided this NACK. */
    if (!result->ack && result->block->at_lowest_mcs) {
        return;
    }
    const float target = result->target_bler;
    const float gain = PRICE_GAIN * sqrtf(USUAL_TARGET / target);
    float *price = &tracker->price_octaves[target != options->target_bler];
    const float least = -USUAL_PRICE_OCTAVES - max_f(fast_log2(USUAL_TARGET / target), 0);
    *price = clamp_f(*price + gain * ((result->ack ? 0.0F : 1.0F) - target),
                     least - PRICE_CREDIT_OCTAVES, MAX_PRICE_OCTAVES);
}

static void observe_result(adapter_state *state, const ltecsi_link_options *options,
                           const adapter_result *result)
{
    tracker_state *tracker = &state->tracker;
    const ltecsi_block *block = result->block;
    const link_basis basis = block->basis;
    if (!tracker->started) {
        start(tracker, block->required_db, result->sent);
    }
    const bank_bound bound = {
        .threshold_db = block->required_db - block->gain_db - tracker->basis_db[basis],
        .noise =
            DECODER_VARIANCE + (float)block->spread / SPREAD_UNITS + tracker->basis_variance[basis],
        .above = result->ack,
        .with_bias = true,
    };
    const bank_surprise surprise = bank_observe_bound(&tracker->bank, result->sent, &bound);
    bank_limit_bias(&tracker->bank, options->max_offset_db);
    learn_basis(tracker, basis, &surprise, options->max_offset_db);
    watch_for_steps(tracker, basis, result->ack, surprise.probability);
    steer_price(tracker, options, result);
    if (!result->ack) {
        tracker->acks_in_a_row = 0;
    } else if (!block->at_highest_mcs && tracker->acks_in_a_row < UINT16_MAX) {
        tracker->acks_in_a_row++;
    }
}

static adapter_forecast forecast(const adapter_state *state, const ltecsi_link_options *options,
                                 const csi_digest *csi, ltecsi_tti tti)
{
    if (!state->tracker.started) {
        return (adapter_forecast){.wideband.sinr_db = csi->sinr_db[0]};
    }
    adapter_forecast ahead = {.wideband = bank_predict(&state->tracker.bank, tti)};
    if (csi->subbands.measured == LTECSI_NEVER) {
        ahead.subband_variance = UNSEEN_SUBBAND_SHARE * ahead.wideband.fade_variance;
        return ahead;
    }
    ahead.subband_trust = options->wideband_only ? 0 : subbands_trust(&csi->subbands, tti);
    ahead.subband_variance = subbands_unknown_variance(&csi->subbands, ahead.subband_trust);
    return ahead;
}

/* How far the first codeword is expected to lie above the mean of both. */
static float imbalance_db(const tracker_state *tracker, const csi_digest *csi, float memory)
{
    return csi->rank == 1 ? 0
                          : tracker->imbalance_db +
                                memory * (reported_imbalance_db(csi) - tracker->imbalance_db);
}

/* What the CSI says of a basis, against one layer with the best precoder. */
static float reported_gain_db(const tracker_state *tracker, const csi_digest *csi, float memory,
                              link_basis basis, uint32_t layers)
{
    switch (basis) {
    case BASIS_NARROWED:
        return (csi->single_codeword ? -1.0F : 1.0F) * imbalance_db(tracker, csi, memory) / 2 -
               NARROWING_LOSS_DB;
    case BASIS_DIVERSITY:
        return (1 - memory) * DIVERSITY_GAIN_DB - memory * csi->array_gain_db;
    case BASIS_FIRST_OF_TWO:
    case BASIS_SECOND_OF_TWO:
        return (basis == BASIS_FIRST_OF_TWO ? 1.0F : -1.0F) * imbalance_db(tracker, csi, memory) -
               split_db(tracker, layers) - (layers > csi->rank ? DIGEST_UNREPORTED_LAYERS_DB : 0);
    default:
        return 0;
    }
}

static adapter_estimate estimate(const adapter_state *state, const ltecsi_link_options *options,
                                 const csi_digest *csi, const adapter_forecast *ahead,
                                 link_basis basis, uint32_t layers)
{
    (void)options;
    const tracker_state *tracker = &state->tracker;
    const bank_prediction *wideband = &ahead->wideband;
    const float memory = wideband->memory * wideband->memory;
    const float learnt_db = wideband->sinr_db + tracker->basis_db[basis];
    const float doubt = tracker->basis_variance[basis];
    const float spread =
        layers > 1 ? (1 - memory) * (LAYER_VARIANCE + tracker->imbalance_variance) : 0;
    const float variance = wideband->variance + DECODER_VARIANCE + doubt + spread;
    return (adapter_estimate){
        .sinr_db = learnt_db + reported_gain_db(tracker, csi, memory, basis, layers),
        .variance = variance,
        .spread = spread,
        .learnt_db = learnt_db,
        .offset_db = wideband->bias_db + tracker->basis_db[basis],
        .margin_db = MARGIN_DEVIATIONS * sqrtf(variance),
        .favour_db = HOPE_DEVIATIONS * sqrtf(doubt),
    };
}

/* In bits: a retransmission takes REs that would usually have carried so many. */
static float price_of_nack(const tracker_state *tracker, const ltecsi_link_options *options,
                           const ladder *steps, const adapter_aim *aim, float deviation_db)
{
    const float octaves = USUAL_PRICE_OCTAVES + fast_log2(USUAL_TARGET / aim->target_bler) +
                          tracker->price_octaves[aim->target_bler != options->target_bler];
    const float usual_db = aim->sinr_db - PRICE_FADE_SHARE * aim->fade_db - deviation_db;
    const float symbols = (float)(steps->shape.n_res * steps->shape.layers);
    return fast_exp2(max_f(octaves, 0)) * symbols *
           min_f(belief_bits(usual_db), belief_top_bits(steps->table));
}

/* The subframes are scattered, so that no pattern of traffic misses them all. */
static bool is_time_to_probe(const tracker_state *tracker, const adapter_aim *aim)
{
    return (float)tracker->acks_in_a_row * aim->target_bler > PROBE_PATIENCE &&
           (uint32_t)aim->tti * 0x9E3779B1U >> (32 - PROBE_BITS) == 0;
}

static ladder_rung next_larger(const ladder *steps, ladder_rung rung)
{
    const ladder_rung larger = ladder_lowest(steps, rung.tbs + 1, LADDER_ANY_SINR_DB);
    return larger.tbs != 0 ? larger : rung;
}

static ladder_rung pick(const adapter_state *state, const ltecsi_link_options *options,
                        const ladder *steps, const adapter_aim *aim)
{
    const tracker_state *tracker = &state->tracker;
    const float deviation_db = sqrtf(aim->variance);
    const float price = price_of_nack(tracker, options, steps, aim, deviation_db);
    const ladder_rung top = ladder_highest(steps, aim->sinr_db - SEARCH_DEVIATIONS * deviation_db);
    ladder_rung best = {0};
    float best_worth = 0;
    for (uint32_t above = top.tbs != 0 ? top.mcs + 1 : 0; above > 0; above--) {
        const ladder_rung rung = above - 1 == top.mcs ? top : ladder_at(steps, above - 1);
        if (rung.tbs == 0) {
            continue;
        }
        const float risk = bank_chance((rung.required_db - aim->sinr_db) / deviation_db);
        const float worth = (float)rung.tbs - price * risk;
        if (best.tbs == 0 || worth > best_worth) {
            best = rung;
            best_worth = worth;
        } else if (rung.tbs < best.tbs && best.mcs - rung.mcs > 1) {
            break;
        }
    }
    return best.tbs != 0 && is_time_to_probe(tracker, aim) ? next_larger(steps, best) : best;
}

const adapter_kind tracker_adapter = {
    .observe_csi = observe_csi,
    .observe_result = observe_result,
    .forecast = forecast,
    .estimate = estimate,
    .pick = pick,
    .single_layer_advantage = 1,
    .ages = true,
};
