/* Every limit here is applied by clamp_f(), which turns NaN into the lower one. */
#include "link/guard.h"

#include "link/defaults.h"
#include "link/track.h"
#include "simd/fastmath.h"
#include "spec/bits.h"

/* These lie beyond any real channel, and well inside the range of fast_exp2(). */
#define MAX_SINR_DB 70.0F
#define MAX_MARGIN_DB 30.0F
#define MAX_VARIANCE 1000.0F
/* A margin is scaled by a ratio of variances, so it needs one to divide by. */
#define LEAST_VARIANCE 0.01F
/* This keeps a block's gain_db within what ltecsi_link_feedback() accepts. */
#define MAX_UNLEARNT_DB 40.0F

static void guard_forecast(const void *state, const ltecsi_link_options *options,
                           const ltecsi_adapter_link *link, ltecsi_adapter_forecast *forecast)
{
    const ltecsi_tti tti = forecast->tti;
    link->settings->chosen.forecast(state, options, link, forecast);
    forecast->tti = tti;
    forecast->subband_trust = clamp_f(forecast->subband_trust, 0, 1);
    forecast->subband_variance = clamp_f(forecast->subband_variance, 0, MAX_VARIANCE);
}

static void guard_estimate(const void *state, const ltecsi_link_options *options,
                           const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                           ltecsi_adapter_estimate *estimate)
{
    link->settings->chosen.estimate(state, options, link, query, estimate);
    const float sinr_db = clamp_f(estimate->sinr_db, -MAX_SINR_DB, MAX_SINR_DB);
    estimate->sinr_db = sinr_db;
    estimate->offset_db = clamp_f(estimate->offset_db, -MAX_SINR_DB, MAX_SINR_DB);
    estimate->margin_db = clamp_f(estimate->margin_db, 0, MAX_MARGIN_DB);
    estimate->variance =
        clamp_f(estimate->variance, estimate->margin_db > 0 ? LEAST_VARIANCE : 0, MAX_VARIANCE);

    float *notes = estimate->builtin;
    notes[ESTIMATE_SPREAD] = clamp_f(notes[ESTIMATE_SPREAD], 0, MAX_VARIANCE);
    notes[ESTIMATE_FAVOUR_DB] = clamp_f(notes[ESTIMATE_FAVOUR_DB], -MAX_SINR_DB, MAX_SINR_DB);
    notes[ESTIMATE_CAUTION_DB] = clamp_f(notes[ESTIMATE_CAUTION_DB], 0, estimate->margin_db);
    notes[ESTIMATE_LEARNT_DB] =
        clamp_f(notes[ESTIMATE_LEARNT_DB], sinr_db - MAX_UNLEARNT_DB, sinr_db + MAX_UNLEARNT_DB);
}

/* The size and the required SINR are looked up again, whatever the adapter says that they are. */
static ltecsi_adapter_mcs guard_pick(const void *state, const ltecsi_link_options *options,
                                     const ltecsi_adapter_link *link,
                                     const ltecsi_adapter_request *request)
{
    const ladder *steps = adapter_ladder(request);
    const int32_t wanted = link->settings->chosen.pick(state, options, link, request).mcs;
    ladder_rung rung = {0};
    for (uint32_t above = wanted < 0 ? 0 : min_u32((uint32_t)wanted, steps->top_mcs) + 1;
         above > 0 && rung.tbs == 0; above--) {
        rung = ladder_at(steps, above - 1);
    }
    return adapter_mcs_of(rung);
}

void guard_install(link_settings *settings)
{
    const ltecsi_adapter_ops *chosen = &settings->chosen;
    settings->ops.forecast = chosen->forecast ? guard_forecast : NULL;
    settings->ops.estimate = chosen->estimate ? guard_estimate : default_estimate;
    settings->ops.pick = chosen->pick ? guard_pick : default_pick;
}
