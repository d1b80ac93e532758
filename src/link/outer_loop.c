/* The classic outer loop, and the plain CQI table, which is the same with nothing learnt. */
#include "link/adapter.h"

#include "simd/fastmath.h"

/* With each result, the offset of the other rank moves this share of the way to the one in use. So
 * a rank that was given up is tried again after some hundreds of blocks. */
#define IDLE_RANK_PULL 0.002F

/* The UE measured its rank, so one layer has to promise clearly more. */
#define SINGLE_LAYER_ADVANTAGE 1.05F

/* The margin that cuts the BLER to a tenth, with the usual error of a CQI. */
#define DB_PER_BLER_DECADE 1.5F

static void smooth_cqi(adapter_state *state, const link_settings *settings, const csi_digest *csi)
{
    outer_loop_state *loop = &state->outer_loop;
    if (settings->options.cqi_smoothing == 0) {
        loop->lag_db = 0;
        loop->has_smoothed = false;
        return;
    }
    /* Layers share the power, so their sum compares across a change of rank. */
    const float reported_db = digest_mean_db(csi) + decibels(csi->rank);
    loop->lag_db = loop->has_smoothed
                       ? settings->options.cqi_smoothing * (loop->smoothed_db - reported_db)
                       : 0;
    loop->smoothed_db = reported_db + loop->lag_db;
    loop->has_smoothed = true;
}

static void steer(adapter_state *state, const link_settings *settings, const adapter_result *result)
{
    float *offset = &state->outer_loop.offset_db[result->multilayer];
    float *idle = &state->outer_loop.offset_db[!result->multilayer];
    /* A step that could not have changed the MCS would only have to be undone later. */
    if (result->ack && !result->block->at_highest_mcs) {
        *offset += settings->options.step_db * result->target_bler / (1 - result->target_bler);
    } else if (!result->ack && !result->block->at_lowest_mcs) {
        *offset -= settings->options.step_db;
    }
    *offset = clamp_f(*offset, -settings->options.max_offset_db, settings->options.max_offset_db);

    /* One layer follows several only upwards: their failure says nothing against it. */
    if (!result->multilayer || *offset > *idle) {
        *idle += IDLE_RANK_PULL * (*offset - *idle);
    }
}

static adapter_forecast trust_subbands(const adapter_state *state, const link_settings *settings,
                                       const csi_digest *csi, ltecsi_tti tti)
{
    (void)state;
    (void)settings;
    (void)csi;
    (void)tti;
    return (adapter_forecast){.subband_trust = 1};
}

/* One layer gets the power of all, and is at least as good as it was among them. */
static float single_layer_db(const csi_digest *csi)
{
    return max_f(digest_mean_db(csi) + decibels(csi->rank), csi->sinr_db[csi->single_codeword]);
}

static float reported_db(const csi_digest *csi, link_basis basis, uint32_t layers)
{
    if (layers == 1) {
        return single_layer_db(csi) -
               (basis == BASIS_DIVERSITY ? digest_diversity_loss_db(csi) : 0);
    }
    const float shared_db = layers == csi->rank ? 0 : decibels((float)csi->rank / (float)layers);
    return csi->sinr_db[basis == BASIS_SECOND_OF_TWO] + shared_db -
           (layers > csi->rank ? DIGEST_UNREPORTED_LAYERS_DB : 0);
}

static void with_offset(const adapter_state *state, const link_settings *settings,
                        const csi_digest *csi, const adapter_forecast *forecast, link_basis basis,
                        uint32_t layers, adapter_estimate *result)
{
    (void)forecast;
    const float limit = settings->options.max_offset_db;
    const float offset_db = clamp_f(state->outer_loop.offset_db[layers > 1], -limit, limit);
    const float added_db = offset_db + state->outer_loop.lag_db;
    *result = (adapter_estimate){.sinr_db = reported_db(csi, basis, layers) + added_db,
                                 .learnt_db = digest_mean_db(csi) + added_db,
                                 .offset_db = offset_db};
}

/* The offset holds the options' target, so only another target needs a margin. */
static ladder_rung pick_with_offset(const adapter_state *state, const link_settings *settings,
                                    const ladder *steps, const adapter_aim *aim)
{
    (void)state;
    float sinr_db = aim->sinr_db;
    if (aim->target_bler != settings->options.target_bler) {
        sinr_db +=
            DB_PER_BLER_DECADE / 10 * decibels(aim->target_bler / settings->options.target_bler);
    }
    return ladder_highest(steps, sinr_db);
}

const adapter_kind outer_loop_adapter = {
    .observe_csi = smooth_cqi,
    .observe_result = steer,
    .forecast = trust_subbands,
    .estimate = with_offset,
    .pick = pick_with_offset,
    .single_layer_advantage = SINGLE_LAYER_ADVANTAGE,
};

static void ignore_result(adapter_state *state, const link_settings *settings,
                          const adapter_result *result)
{
    (void)state;
    (void)settings;
    (void)result;
}

const adapter_kind cqi_table_adapter = {
    .observe_csi = smooth_cqi,
    .observe_result = ignore_result,
    .forecast = trust_subbands,
    .estimate = with_offset,
    .pick = pick_with_offset,
    .single_layer_advantage = SINGLE_LAYER_ADVANTAGE,
};
