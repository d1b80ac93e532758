/*
 * The tracker predicts the SINR and its variance from CQIs and HARQ results (bank.h), and picks the
 * MCS whose size is greatest once a price for the risk of a NACK is taken off. This is what its
 * files share. Variances are in dB squared.
 */
#ifndef LINK_TRACKER_H
#define LINK_TRACKER_H

#include "link/track.h"
#include "simd/fastmath.h"
#include "spec/mcs.h"

/* The width of the decoder's curve, and our error about its place. */
#define DECODER_VARIANCE 0.08F
/* Of what one basis, and one MCS, needs beyond the others, before any result. */
#define BASIS_VARIANCE 1.0F
#define MCS_VARIANCE 0.1F
/* Of mcs_excess in one dB, and of mcs_precision in the inverse of one dB squared. */
#define EXCESS_UNITS 8192.0F
#define PRECISION_UNITS 128.0F

/* The price of a NACK starts this far above its least at the usual target BLER. */
#define USUAL_PRICE_OCTAVES 0.5F
#define USUAL_TARGET 0.1F
/* It moves quickly at first, so that a UE with few blocks also keeps to the target. */
#define FIRST_PRICE_GAIN 0.1F

/*
 * Some NACKs are blind to the MCS: a host may take a missed DCI for one, or mishear an ACK. Their
 * share is learnt only from blocks that the channel could not have failed, since others would let
 * it excuse an MCS that is too high. While many blocks fail, a few are sent that safely. Once the
 * share is believed, only MCS 0 counts: interference that comes in some subframes can be 20 dB
 * deep.
 */
#define LEAST_BLIND_LOSS 0.002F
#define CLEAR_BLIND_LOSS 0.05F
#define FIRST_BLIND_GAIN 0.15F
#define SAFE_MARGIN_DB 5.0F

typedef struct tracker_state {
    filter_bank bank; /* of one layer with all the power */
    /* What HARQ results have shown of each basis, beyond the bank's bias. */
    float basis_db[BASIS_COUNT], basis_variance[BASIS_COUNT];
    /* What each MCS needs above our belief, and on how much that rests, in the units above. */
    int16_t mcs_excess[MCS_MAX_COUNT];
    uint16_t mcs_precision[MCS_MAX_COUNT];
    /* What the layers lose to each other, for each doubling of the rank. */
    float rank_loss_db, rank_loss_variance;
    /* Half the difference between the two codewords' CQIs. */
    float imbalance_db, imbalance_variance;
    float price_octaves[2]; /* of a NACK: at the options' target BLER, and at any other */
    float price_gain;
    float better, worse; /* the evidence that the bias has stepped up, or down */
    float blind_loss;    /* the share of blocks that fail whatever their MCS */
    float blind_gain, nack_rate;
    uint16_t acks_in_a_row;
    uint8_t rank; /* of the last CQI; 0 before the first */
    bool started;
} tracker_state;

_Static_assert(sizeof(tracker_state) <= sizeof(adapter_state), "the tracker fits in a link");
_Static_assert(sizeof(bank_prediction) <= sizeof((adapter_forecast){0}.builtin),
               "its prediction fits in a forecast");

/* Forgets everything, and expects each of so many layers near `layer_db`. */
void tracker_start(tracker_state *tracker, const bank_kernels *kernels, float layer_db,
                   uint32_t layers, ltecsi_tti tti);

/* As in ltecsi_adapter_ops. */
void tracker_on_csi(void *state, const ltecsi_link_options *options,
                    const ltecsi_adapter_link *link);
void tracker_on_result(void *state, const ltecsi_link_options *options,
                       const ltecsi_adapter_link *link, const ltecsi_adapter_result *result);
ltecsi_adapter_mcs tracker_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request);

static inline const bank_kernels *tracker_kernels(const ltecsi_adapter_link *link)
{
    return &link->settings->simd->bank;
}

/* The tracker keeps its wideband prediction in a forecast's `builtin`. */
static inline bank_prediction tracker_prediction(const adapter_forecast *forecast)
{
    bank_prediction prediction;
    memcpy(&prediction, forecast->builtin, sizeof prediction);
    return prediction;
}

/* How far each of so many layers lies below one that has all the power. */
static inline float tracker_split_db(const tracker_state *tracker, uint32_t layers)
{
    return layers == 1 ? 0 : (DB_PER_OCTAVE + tracker->rank_loss_db) * fast_log2((float)layers);
}

static inline float tracker_mcs_excess_db(const tracker_state *tracker, uint32_t mcs)
{
    return (float)tracker->mcs_excess[mcs] / EXCESS_UNITS;
}

static inline float tracker_mcs_variance(const tracker_state *tracker, uint32_t mcs)
{
    return 1 / (1 / MCS_VARIANCE + (float)tracker->mcs_precision[mcs] / PRECISION_UNITS);
}

#endif
