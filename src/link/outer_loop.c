/* The classic outer loop, and the plain CQI table, which is the same with nothing learnt. */
#include "link/defaults.h"
#include "link/track.h"
#include "simd/fastmath.h"

/* With each result, the offset of the other rank moves this share of the way to the one in use. So
 * a rank that was given up is tried again after some hundreds of blocks. */
#define IDLE_RANK_PULL 0.002F

typedef struct outer_loop_state {
    float offset_db[2]; /* for one layer, and for several */
    float smoothed_db;  /* the wideband SINR, of all layers together */
    float lag_db;       /* how far that lies above the last report */
    bool has_smoothed;
} outer_loop_state;

static void smooth_cqi(void *state, const ltecsi_link_options *options,
                       const ltecsi_adapter_link *link)
{
    outer_loop_state *loop = state;
    const csi_digest *csi = &link->track->csi;
    if (options->cqi_smoothing == 0) {
        loop->lag_db = 0;
        loop->has_smoothed = false;
        return;
    }
    /* Layers share the power, so their sum compares across a change of rank. */
    const float reported_db = digest_mean_db(csi) + decibels(csi->rank);
    loop->lag_db =
        loop->has_smoothed ? options->cqi_smoothing * (loop->smoothed_db - reported_db) : 0;
    loop->smoothed_db = reported_db + loop->lag_db;
    loop->has_smoothed = true;
}

static void steer(void *state, const ltecsi_link_options *options, const ltecsi_adapter_link *link,
                  const ltecsi_adapter_result *result)
{
    (void)link;
    outer_loop_state *loop = state;
    const bool multilayer = result->layers > 1;
    float *offset = &loop->offset_db[multilayer];
    float *idle = &loop->offset_db[!multilayer];
    /* A step that could not have changed the MCS would only have to be undone later. */
    if (result->ack && !result->block->at_highest_mcs) {
        *offset += options->step_db * result->target_bler / (1 - result->target_bler);
    } else if (!result->ack && !result->block->at_lowest_mcs) {
        *offset -= options->step_db;
    }
    *offset = clamp_f(*offset, -options->max_offset_db, options->max_offset_db);

    /* One layer follows several only upwards: their failure says nothing against it. */
    if (!multilayer || *offset > *idle) {
        *idle += IDLE_RANK_PULL * (*offset - *idle);
    }
}

static void with_offset(const void *state, const ltecsi_link_options *options,
                        const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                        ltecsi_adapter_estimate *estimate)
{
    const outer_loop_state *loop = state;
    const float limit = options->max_offset_db;
    const float offset_db = clamp_f(loop->offset_db[query->layers > 1], -limit, limit);
    const float added_db = offset_db + loop->lag_db;
    estimate->sinr_db = ltecsi_adapter_reported_db(link, query) + added_db;
    estimate->offset_db = offset_db;
    estimate->builtin[ESTIMATE_LEARNT_DB] = digest_mean_db(&link->track->csi) + added_db;
}

const ltecsi_adapter_ops outer_loop_adapter = {
    .state_bytes = ADAPTER_STATE_BYTES(outer_loop_state),
    .on_csi = smooth_cqi,
    .on_result = steer,
    .estimate = with_offset,
    .pick = default_pick,
};

const ltecsi_adapter_ops cqi_table_adapter = {
    .state_bytes = ADAPTER_STATE_BYTES(outer_loop_state),
    .on_csi = smooth_cqi,
    .estimate = with_offset,
    .pick = default_pick,
};
