#include "link/track.h"

#include "link/belief.h"
#include "spec/bits.h"
#include "spec/dci.h"
#include "spec/power.h"

#include <math.h>
#include <string.h>

/* From a subframe to the first that its CQI or HARQ result can steer, in FDD. */
enum {
    FEEDBACK_MS = 8,
    /* A report that is not asked for now is missed for about this long. */
    UNASKED_MS = 40
};

/* Even a UE out of range has some rate, so that a policy can divide by it. */
#define LEAST_BITS 0.03F
/* A wider margin than this leaves no rate at all, and a far wider one would overflow. */
#define MAX_NARROW_LOSS_DB 100.0F
/* In dB squared, of a UE that has hardly reported, or whose last report is in doubt. */
#define UNKNOWN_VARIANCE 10.0F

static void find_re_mapping(link_track *track, const serving_profile *serving)
{
    const bool first = track->process == serving->processes;
    track->reachable = serving->re.n_sets == 0;
    for (uint32_t set = 0; set < serving->re.n_sets; set++) {
        const uint32_t id = serving->re.sets[set].process_id;
        if (id == track->process->id || (id == 0 && first)) {
            track->re_mapping_set = (uint8_t)set;
            track->reachable = true;
            return;
        }
    }
}

static void notify_csi(link_track *track, const link_settings *settings)
{
    if (settings->ops.on_csi) {
        const ltecsi_adapter_link link = {track, settings};
        settings->ops.on_csi(&track->adapter, &settings->options, &link);
    }
}

void track_init(link_track *track, const serving_profile *serving, const process_profile *process,
                uint32_t set, const link_settings *settings)
{
    *track = (link_track){
        .rnti = serving->ue->rnti,
        .cell = serving->cell_index,
        .first_csi = LTECSI_NEVER,
        .last_aperiodic = LTECSI_NEVER,
        .process = process,
        .top_bits = belief_top_bits(serving->qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM),
        .set = (uint8_t)set,
    };
    if (process) {
        const power_assumption assumed = {serving->p_a, serving->nominal_offset,
                                          process->sets[set].p_c_db, process->on_csi_rs};
        track->pdsch_db = power_cqi_correction_db(serving->cell, &assumed);
        track->crs_db = power_cqi_to_crs_db(serving->cell, &assumed);
        find_re_mapping(track, serving);
    }
    digest_guess(&track->csi);
    track_refresh(track, settings, 0);
}

void track_take_csi(link_track *track, const csi_selection *csi, const link_settings *settings)
{
    if (csi->wideband->n_codewords == 0) {
        return;
    }
    const ltecsi_tti last = track->csi.stamp.received;
    if (!track->csi.known) {
        /* The adapter has so far corrected a guess, not this UE's CQI. */
        memset(&track->adapter, 0, sizeof track->adapter);
        track->first_csi = csi->wideband->cqi_stamp.received;
    }
    digest_read(&track->csi, csi, &track->process->resources[csi->wideband->cri].codebook,
                track->process->serving->transmission_mode >= 7, track->pdsch_db);
    if (track->csi.stamp.received != last) {
        notify_csi(track, settings);
    }
    track_refresh(track, settings,
                  track->csi.subbands.measured > track->csi.stamp.reference
                      ? track->csi.subbands.measured
                      : track->csi.stamp.reference);
}

void track_take_result(link_track *track, const ltecsi_adapter_result *result,
                       const link_settings *settings)
{
    if (result->sent >= track->first_csi && settings->ops.on_result) {
        const ltecsi_adapter_link link = {track, settings};
        settings->ops.on_result(&track->adapter, &settings->options, &link, result);
    }
}

void track_restart_adapter(link_track *track, const link_settings *settings)
{
    memset(&track->adapter, 0, sizeof track->adapter);
    if (track->csi.known) {
        notify_csi(track, settings);
    }
}

uint32_t track_beam(const link_track *track, const link_settings *settings)
{
    return settings->options.first_beam_only ? 0 : track->csi.cri;
}

static uint32_t layers_of(const link_outlook *outlook, uint32_t codeword)
{
    return outlook->layers == 1 ? codeword == 0 : dci_codeword_layers(outlook->layers, 2, codeword);
}

static void rate_outlook(const link_track *track, link_outlook *outlook)
{
    /* Four at once are one vector. */
    const float sinr_db[] = {
        outlook->sinr_db[0], outlook->sinr_db[1],
        outlook->sinr_db[0] + outlook->estimates[0].builtin[ESTIMATE_FAVOUR_DB],
        outlook->sinr_db[1] + outlook->estimates[1].builtin[ESTIMATE_FAVOUR_DB]};
    float bits[COUNT_OF(sinr_db)];
    for (size_t index = 0; index < COUNT_OF(sinr_db); index++) {
        bits[index] = clamp_f(belief_bits(sinr_db[index]), LEAST_BITS, track->top_bits);
    }
    const float first_layers = (float)layers_of(outlook, 0);
    const float second_layers = (float)layers_of(outlook, 1);
    outlook->bits_per_re = first_layers * bits[0] + second_layers * bits[1];
    outlook->merit = first_layers * bits[2] + second_layers * bits[3];
}

/* Fills in all but the forecast. Outlooks are written in place: a copy of one that was just written
 * stalls the CPU, and every report makes one or more. */
static void look_on(const link_track *track, const link_settings *settings,
                    const adapter_forecast *forecast, link_basis basis, uint32_t layers,
                    link_outlook *outlook)
{
    const ltecsi_adapter_link link = {track, settings};
    ltecsi_adapter_query query = {
        .forecast = forecast, .layers = (uint8_t)layers, .diversity = basis == BASIS_DIVERSITY};
    outlook->reported_as[0] = layers == 1 ? track->csi.single_codeword : 0;
    outlook->reported_as[1] = 1;
    outlook->basis = (uint8_t)basis;
    outlook->layers = (uint8_t)layers;
    for (uint32_t codeword = 0; codeword < LTECSI_MAX_CODEWORDS; codeword++) {
        adapter_estimate *estimate = &outlook->estimates[codeword];
        *estimate = (adapter_estimate){0};
        if (codeword < layers) {
            query.codeword = (uint8_t)codeword;
            settings->ops.estimate(&track->adapter, &settings->options, &link, &query, estimate);
        }
        outlook->sinr_db[codeword] = estimate->sinr_db - estimate->margin_db;
    }
    rate_outlook(track, outlook);
}

static link_basis precoded_basis(const link_track *track)
{
    return track->csi.rank == 1 ? BASIS_SINGLE : BASIS_NARROWED;
}

/* Only DCI format 2 can say "no precoder" without falling back to format 1A. */
static bool may_drop_precoder(const link_track *track, const link_settings *settings)
{
    return settings->ops.tries_diversity && track->csi.has_pmi &&
           track->process->serving->transmission_mode == 4;
}

static void look_with_layers(const link_track *track, const link_settings *settings,
                             const adapter_forecast *forecast, uint32_t layers,
                             link_outlook *outlook)
{
    look_on(track, settings, forecast, layers > 1 ? BASIS_FIRST_OF_TWO : precoded_basis(track),
            layers, outlook);
    if (layers == 1 && may_drop_precoder(track, settings)) {
        link_outlook plain;
        look_on(track, settings, forecast, BASIS_DIVERSITY, 1, &plain);
        if (plain.merit > outlook->merit) {
            *outlook = plain;
        }
    }
}

link_outlook track_outlook(const link_track *track, const link_settings *settings,
                           const adapter_forecast *forecast, uint32_t layers)
{
    link_outlook outlook;
    look_with_layers(track, settings, forecast, layers, &outlook);
    outlook.forecast = *forecast;
    return outlook;
}

static void make_forecast(const link_track *track, const link_settings *settings, ltecsi_tti tti,
                          adapter_forecast *forecast)
{
    *forecast = (adapter_forecast){.tti = tti, .subband_trust = 1};
    if (settings->ops.forecast) {
        const ltecsi_adapter_link link = {track, settings};
        settings->ops.forecast(&track->adapter, &settings->options, &link, forecast);
    }
}

link_outlook track_plain_outlook(const link_track *track, const link_settings *settings,
                                 ltecsi_tti tti)
{
    link_outlook outlook;
    make_forecast(track, settings, tti, &outlook.forecast);
    look_on(track, settings, &outlook.forecast,
            track->csi.has_pmi ? BASIS_DIVERSITY : precoded_basis(track), 1, &outlook);
    return outlook;
}

uint32_t track_max_layers(const link_track *track, uint32_t cri)
{
    const serving_profile *serving = track->process->serving;
    /* TS 36.211 6.10.3.2: the extended cyclic prefix has no ports 9-14. */
    const bool two_ports = serving->cell->extended_cp && serving->transmission_mode >= 9;
    return max_u32(min_u32(track->process->resources[cri].max_rank,
                           two_ports ? min_u32(serving->max_layers, 2) : serving->max_layers),
                   1);
}

static uint32_t usable_rank(const link_track *track, const link_settings *settings)
{
    const uint32_t reported = track->csi.rank;
    return reported == 1 ? 1
                         : min_u32(reported, track_max_layers(track, track_beam(track, settings)));
}

/* An upper bound, from each codeword's best RBG. */
static float peak_bits_per_re(const link_track *track)
{
    int16_t best = 0;
    for (uint32_t lane = 0; lane < RBG_LANES; lane++) {
        const int16_t first = track->csi.rbg_bits[0][lane];
        const int16_t second = track->csi.rbg_bits[1][lane];
        const int16_t better = (int16_t)(first > second ? first : second);
        best = (int16_t)(better > best ? better : best);
    }
    return track->bits_per_re +
           (float)(best * track->layers * track->subband_trust) / (DIGEST_UNITS * UINT8_MAX);
}

/* Writes the outlook with one layer, and that of a usable rank above 1. Returns the better. */
static link_outlook *best_of_ranks(const link_track *track, const link_settings *settings,
                                   const adapter_forecast *forecast, link_outlook *single,
                                   link_outlook *several)
{
    look_with_layers(track, settings, forecast, 1, single);
    const uint32_t rank = usable_rank(track, settings);
    if (rank == 1) {
        return single;
    }
    look_with_layers(track, settings, forecast, rank, several);
    const bool narrow = !settings->options.reported_rank &&
                        single->merit > several->merit * settings->ops.single_layer_advantage;
    return narrow ? single : several;
}

void track_best_and_single(const link_track *track, const link_settings *settings, ltecsi_tti tti,
                           link_outlook *best, link_outlook *single)
{
    adapter_forecast forecast;
    make_forecast(track, settings, tti, &forecast);
    if (best_of_ranks(track, settings, &forecast, single, best) == single) {
        *best = *single;
    }
    best->forecast = single->forecast = forecast;
}

link_outlook track_best(const link_track *track, const link_settings *settings, ltecsi_tti tti)
{
    link_outlook best;
    link_outlook single;
    track_best_and_single(track, settings, tti, &best, &single);
    return best;
}

void track_refresh(link_track *track, const link_settings *settings, ltecsi_tti observed)
{
    adapter_forecast forecast;
    make_forecast(track, settings, observed + FEEDBACK_MS, &forecast);
    link_outlook single;
    link_outlook several;
    const link_outlook *best = best_of_ranks(track, settings, &forecast, &single, &several);
    track->bits_per_re = best->bits_per_re;
    track->layers = best->layers;
    const float rounded_trust = forecast.subband_trust * UINT8_MAX + 0.5F;
    track->subband_trust = (uint8_t)(track_is_selective(track, settings) ? rounded_trust : 0);
    track->peak_bits_per_re =
        track->subband_trust != 0 ? peak_bits_per_re(track) : best->bits_per_re;
    /* A rise of the offset may come from the choice of RBGs, which the PDCCH does not share. */
    const adapter_estimate *one = &single.estimates[0];
    if (observed == track->csi.stamp.reference) {
        track->fresh_variance = (uint8_t)clamp_f(one->variance * SPREAD_UNITS, 0, UINT8_MAX);
    }
    track->control_db =
        one->sinr_db - max_f(one->offset_db, 0) - track->pdsch_db + track->crs_db -
        (single.basis == BASIS_DIVERSITY ? 0 : digest_diversity_loss_db(&track->csi));
}

/* An adapter that gives no variance leaves only the steps of the CQI to go by. */
static float wideband_report_gain(const link_track *track, const link_settings *settings,
                                  ltecsi_tti later)
{
    if (track->fresh_variance == 0) {
        const float usual_step_db = doubt_usual_step_db(&track->doubt);
        return usual_step_db * usual_step_db;
    }
    link_outlook outlook;
    make_forecast(track, settings, later, &outlook.forecast);
    look_on(track, settings, &outlook.forecast, precoded_basis(track), 1, &outlook);
    return max_f(outlook.estimates[0].variance - (float)track->fresh_variance / SPREAD_UNITS, 0);
}

static float subband_report_gain(const subband_record *subbands, ltecsi_tti later)
{
    const float fresh = subbands_trust(subbands, subbands->measured + FEEDBACK_MS);
    return subbands_unknown_variance(subbands, subbands_trust(subbands, later)) -
           subbands_unknown_variance(subbands, fresh);
}

float track_report_gain(const link_track *track, const link_settings *settings, ltecsi_tti tti)
{
    if (doubt_is_new(&track->doubt) || doubt_is_pending(&track->doubt)) {
        return UNKNOWN_VARIANCE;
    }
    const ltecsi_tti later = tti + UNASKED_MS;
    const bool selective =
        track->csi.subbands.measured != LTECSI_NEVER && !settings->options.wideband_only;
    return wideband_report_gain(track, settings, later) +
           (selective ? subband_report_gain(&track->csi.subbands, later) : 0);
}

float track_narrow_loss(const link_outlook *outlook, float share)
{
    const adapter_estimate *wide = &outlook->estimates[0];
    if (wide->margin_db == 0) {
        return 0;
    }
    const float margin_db = wide->margin_db - wide->builtin[ESTIMATE_CAUTION_DB];
    const float added = outlook->forecast.subband_variance * subbands_narrowness(share);
    const float loss_db =
        min_f(margin_db * (sqrtf(1 + added / wide->variance) - 1), MAX_NARROW_LOSS_DB);
    return 1 - belief_bits(outlook->sinr_db[0] - loss_db) /
                   max_f(belief_bits(outlook->sinr_db[0]), LEAST_BITS);
}

void track_rough_rbg_bits(const link_track *track, const link_settings *settings,
                          float bits[RBG_LANES])
{
    const uint32_t layers = track->layers;
    const uint32_t second_layers = layers == 1 ? 0 : dci_codeword_layers(layers, 2, 1);
    const float scale = (float)track->subband_trust / (DIGEST_UNITS * UINT8_MAX);
    const rbg_rates rates = {
        .differences = {track->csi.rbg_bits[layers == 1 ? track->csi.single_codeword : 0],
                        track->csi.rbg_bits[1]},
        .scales = {scale * (float)(layers - second_layers), scale * (float)second_layers},
        .wideband = track->bits_per_re,
        .least = LEAST_BITS,
        .most = track->top_bits * (float)layers,
    };
    settings->simd->rbg_bits(&rates, bits);
}

void track_rbg_bits(const link_track *track, const link_settings *settings,
                    const link_outlook *outlook, float bits[RBG_LANES])
{
    const uint32_t layers = outlook->layers;
    const float scale =
        track_is_selective(track, settings) ? outlook->forecast.subband_trust / DIGEST_UNITS : 0;
    const rbg_rates rates = {
        .differences = {track->csi.rbg_bits[outlook->reported_as[0]],
                        track->csi.rbg_bits[outlook->reported_as[1]]},
        .scales = {scale * (float)layers_of(outlook, 0), scale * (float)layers_of(outlook, 1)},
        .wideband = outlook->bits_per_re,
        .least = LEAST_BITS,
        .most = track->top_bits * (float)layers,
    };
    settings->simd->rbg_bits(&rates, bits);
}
