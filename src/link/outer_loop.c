/* The classic outer loop, and the plain CQI table, which is the same with nothing learnt. */
#include "link/adapter.h"

#include "link/fastmath.h"

/* With each result, the offset of the other rank moves this share of the way to the one in use. So
 * a rank that was given up is tried again after some hundreds of blocks. */
#define IDLE_RANK_PULL 0.002F

/* The margin that cuts the BLER to a tenth, with the usual error of a CQI. */
#define DB_PER_BLER_DECADE 1.5F

static void smooth_cqi(adapter_state *state, const ltecsi_link_options *options,
                       const csi_digest *csi)
{
    outer_loop_state *loop = &state->outer_loop;
    if (options->cqi_smoothing == 0) {
        loop->lag_db = 0;
        loop->has_smoothed = false;
        return;
    }
    /* Layers share the power, so their sum compares across a change of rank. */
    const float reported_db = (csi->sinr_db[0] + csi->sinr_db[1]) / 2 + decibels(csi->rank);
    loop->lag_db =
        loop->has_smoothed ? options->cqi_smoothing * (loop->smoothed_db - reported_db) : 0;
    loop->smoothed_db = reported_db + loop->lag_db;
    loop->has_smoothed = true;
}

static void steer(adapter_state *state, const ltecsi_link_options *options,
                  const adapter_result *result)
{
    float *offset = &state->outer_loop.offset_db[result->multilayer];
    float *idle = &state->outer_loop.offset_db[!result->multilayer];
    /* A step that could not have changed the MCS would only have to be undone later. */
    if (result->ack && !result->block->at_highest_mcs) {
        *offset += options->step_db * result->target_bler / (1 - result->target_bler);
    } else if (!result->ack && !result->block->at_lowest_mcs) {
        *offset -= options->step_db;
    }
    *offset = clamp_f(*offset, -options->max_offset_db, options->max_offset_db);

    /* One layer follows several only upwards: their failure says nothing against it. */
    if (!result->multilayer || *offset > *idle) {
        *idle += IDLE_RANK_PULL * (*offset - *idle);
    }
}

static adapter_forecast with_offset(const adapter_state *state, const ltecsi_link_options *options,
                                    bool multilayer, ltecsi_tti tti)
{
    (void)tti;
    const float limit = options->max_offset_db;
    const float offset = clamp_f(state->outer_loop.offset_db[multilayer], -limit, limit);
    return (adapter_forecast){offset + state->outer_loop.lag_db, 1,
                              offset == limit || offset == -limit};
}

/* The offset holds the options' target, so only another target needs a margin. */
static ladder_rung pick_with_offset(const adapter_state *state, const ltecsi_link_options *options,
                                    const ladder *steps, float sinr_db, float target_bler)
{
    (void)state;
    if (target_bler != options->target_bler) {
        sinr_db += DB_PER_BLER_DECADE / 10 * decibels(target_bler / options->target_bler);
    }
    return ladder_highest(steps, sinr_db);
}

const adapter_kind outer_loop_adapter = {smooth_cqi, steer, with_offset, pick_with_offset};

static void ignore_result(adapter_state *state, const ltecsi_link_options *options,
                          const adapter_result *result)
{
    (void)state;
    (void)options;
    (void)result;
}

const adapter_kind cqi_table_adapter = {smooth_cqi, ignore_result, with_offset, pick_with_offset};
