/*
 * The tracker predicts the SINR and its variance from CQIs and HARQ results (bank.h), and picks the
 * MCS whose size is greatest once a price for the risk of a NACK is taken off. This is what its
 * files share. Variances are in dB squared.
 */
#ifndef LINK_TRACKER_H
#define LINK_TRACKER_H

#include "link/adapter.h"
#include "simd/fastmath.h"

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

/* Forgets everything, and expects each of so many layers near `layer_db`. */
void tracker_start(tracker_state *tracker, const link_settings *settings, float layer_db,
                   uint32_t layers, ltecsi_tti tti);

/* As in adapter_kind. */
void tracker_observe_csi(adapter_state *state, const link_settings *settings,
                         const csi_digest *csi);
void tracker_observe_result(adapter_state *state, const link_settings *settings,
                            const adapter_result *result);
ladder_rung tracker_pick(const adapter_state *state, const link_settings *settings,
                         const ladder *steps, const adapter_aim *aim);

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
