/* What the tracker expects of each way of sending. */
#include "link/tracker.h"

#include <math.h>

#define USUAL_RANK_LOSS_DB 1.5F
#define RANK_LOSS_VARIANCE 3.0F

/* One column of a precoder for two layers is not the best for one. */
#define NARROWING_LOSS_DB 0.7F
/* Once the precoder is stale, diversity has the same mean SINR with less fading. */
#define DIVERSITY_GAIN_DB 0.4F
/* One of several layers fades this much more than their mean. */
#define LAYER_VARIANCE 0.3F

/* The MCS lies about this far below the mean at the usual target. */
#define MARGIN_DEVIATIONS 1.2F
/* When bases are compared, doubt about one counts in its favour. */
#define HOPE_DEVIATIONS 1.0F

/* While a codeword is dead, one subframe in 2 to this power tries it again. In that one and in the
 * others, this much is added to or taken off two layers when bases are compared. */
#define DEAD_FAVOUR_DB 60.0F
enum {
    REVIVAL_TURN_BITS = 7
};

void tracker_start(tracker_state *tracker, const ltecsi_adapter_link *link, float layer_db,
                   uint32_t layers, ltecsi_tti tti)
{
    *tracker = (tracker_state){
        .rank_loss_db = USUAL_RANK_LOSS_DB,
        .rank_loss_variance = RANK_LOSS_VARIANCE,
        .blind_loss = LEAST_BLIND_LOSS,
        .nack_rate = LEAST_BLIND_LOSS,
    };
    for (uint32_t basis = BASIS_NARROWED; basis < BASIS_COUNT; basis++) {
        tracker->basis_variance[basis] = BASIS_VARIANCE;
    }
    const tracker_cell *cell = tracker_cell_of(link);
    for (uint32_t mcs = 0; mcs < MCS_MAX_COUNT; mcs++) {
        tracker->mcs_excess[mcs] = (int16_t)(cell->mcs_excess_db[mcs] * EXCESS_UNITS);
    }
    const bank_prior *prior = tracker_cell_prior(cell);
    const float level_db = layer_db + tracker_split_db(tracker, layers);
    tracker_kernels(link)->start(&tracker->bank, prior, level_db, tti);
}

static void forecast(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, adapter_forecast *ahead)
{
    const tracker_state *tracker = state;
    const csi_digest *csi = &link->track->csi;
    const bank_prediction wideband =
        tracker_has_started(tracker) ? tracker_kernels(link)->predict(&tracker->bank, ahead->tti)
                                     : (bank_prediction){.sinr_db = csi->sinr_db[0]};
    memcpy(ahead->builtin, &wideband, sizeof wideband);
    if (!tracker_has_started(tracker) || csi->subbands.measured == LTECSI_NEVER) {
        /* A subband then fades about as much again as the whole band. */
        ahead->subband_trust = 0;
        ahead->subband_variance = wideband.fade_variance;
        return;
    }
    ahead->subband_trust = options->wideband_only ? 0 : subbands_trust(&csi->subbands, ahead->tti);
    ahead->subband_variance = subbands_unknown_variance(&csi->subbands, ahead->subband_trust);
}

/* How far the first codeword is expected to lie above the mean of both. */
static float imbalance_db(const tracker_state *tracker, const csi_digest *csi, float memory)
{
    return csi->rank == 1 ? 0
                          : tracker->imbalance_db +
                                memory * (digest_imbalance_db(csi) - tracker->imbalance_db);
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
               tracker_split_db(tracker, layers) -
               (layers > csi->rank ? DIGEST_UNREPORTED_LAYERS_DB : 0);
    default:
        return 0;
    }
}

static void estimate(const void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                     adapter_estimate *result)
{
    (void)options;
    const tracker_state *tracker = state;
    const csi_digest *csi = &link->track->csi;
    const link_basis basis = adapter_basis(csi, query);
    const uint32_t layers = query->layers;
    const bank_prediction wideband = tracker_prediction(query->forecast);
    const float memory = wideband.memory * wideband.memory;
    const float learnt_db = wideband.sinr_db + tracker->basis_db[basis];
    const float doubt = tracker->basis_variance[basis];
    const float spread =
        layers > 1 ? (1 - memory) * (LAYER_VARIANCE + tracker->imbalance_variance) : 0;
    const float variance = wideband.variance + DECODER_VARIANCE + doubt + spread;
    /* The RBGs' gains are counted from the wideband CQI, but only their differences are news. */
    const float centring_db = query->forecast->subband_trust * csi->subband_mean_db;
    const float margin_db = MARGIN_DEVIATIONS * sqrtf(variance);
    const float known_margin_db = MARGIN_DEVIATIONS * sqrtf(variance - doubt);
    result->sinr_db =
        learnt_db + reported_gain_db(tracker, csi, memory, basis, layers) - centring_db;
    result->offset_db = wideband.bias_db + tracker->basis_db[basis];
    result->variance = variance;
    result->margin_db = margin_db + wideband.caution_db;
    result->builtin[ESTIMATE_CAUTION_DB] = wideband.caution_db;
    result->builtin[ESTIMATE_SPREAD] = spread;
    result->builtin[ESTIMATE_LEARNT_DB] = learnt_db;
    result->builtin[ESTIMATE_FAVOUR_DB] =
        margin_db - known_margin_db + HOPE_DEVIATIONS * sqrtf(doubt);
    if (layers > 1 && tracker_has_dead_codeword(tracker)) {
        const bool probe = tracker_turn(query->forecast->tti, REVIVAL_TURN_BITS) == 0;
        result->builtin[ESTIMATE_FAVOUR_DB] = probe ? DEAD_FAVOUR_DB : -DEAD_FAVOUR_DB;
    }
}

const ltecsi_adapter_ops tracker_adapter = {
    .state_bytes = ADAPTER_STATE_BYTES(tracker_state),
    .single_layer_advantage = 1,
    .tries_diversity = true,
    .on_csi = tracker_on_csi,
    .on_result = tracker_on_result,
    .forecast = forecast,
    .estimate = estimate,
    .pick = tracker_pick,
};
