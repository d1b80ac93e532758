#include "link/track.h"

#include "link/belief.h"
#include "spec/dci.h"
#include "spec/power.h"

#include <string.h>

/* The UE measured its rank, so one layer has to promise clearly more. */
#define SINGLE_LAYER_ADVANTAGE 1.05F
/* For layers that the UE did not think worth having. */
#define UNREPORTED_LAYERS_DB 3.0F
/* The part of the full array gain that a codebook precoder gets over transmit diversity. */
#define ARRAY_GAIN_SHARE 0.6F
#define TOP_BITS_64QAM 5.55F
#define TOP_BITS_256QAM 7.4F
/* Even a UE out of range has some rate, so that a policy can divide by it. */
#define LEAST_BITS 0.03F

static void find_re_mapping(link_track *track, const serving_profile *serving)
{
    const bool first = track->process == serving->processes;
    track->reachable = first || serving->re.n_sets == 0;
    for (uint32_t set = 0; set < serving->re.n_sets; set++) {
        const uint32_t id = serving->re.sets[set].process_id;
        if (id == track->process->id || (id == 0 && first)) {
            track->re_mapping = (uint8_t)set;
            track->reachable = true;
            return;
        }
    }
}

void track_init(link_track *track, const serving_profile *serving, const process_profile *process,
                uint32_t set, const link_settings *settings)
{
    *track = (link_track){
        .first_csi = LTECSI_NEVER,
        .last_aperiodic = LTECSI_NEVER,
        .process = process,
        .top_bits = serving->qam256 ? TOP_BITS_256QAM : TOP_BITS_64QAM,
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

void track_take_csi(link_track *track, const ltecsi_csi_state *state, const link_settings *settings)
{
    if (state->n_codewords == 0) {
        return;
    }
    const ltecsi_tti last = track->csi.stamp.received;
    if (!track->csi.known) {
        /* The adapter has so far corrected a guess, not this UE's CQI. */
        memset(&track->adapter, 0, sizeof track->adapter);
        track->first_csi = state->cqi_stamp.received;
    }
    digest_read(&track->csi, state, track->pdsch_db);
    if (track->csi.stamp.received != last) {
        settings->adapter->observe_csi(&track->adapter, &settings->options, &track->csi);
    }
    track_refresh(track, settings, track->csi.stamp.received);
}

void track_take_result(link_track *track, const adapter_result *result,
                       const link_settings *settings)
{
    if (result->sent >= track->first_csi) {
        settings->adapter->observe_result(&track->adapter, &settings->options, result);
    }
}

uint32_t track_beam(const link_track *track, const link_settings *settings)
{
    return settings->options.first_beam_only ? 0 : track->csi.cri;
}

float track_diversity_loss_db(const link_track *track)
{
    if (!track->csi.has_pmi) {
        return 0;
    }
    /* With more layers, the precoder of each has less to choose from. */
    const float ports = track->process->resources[track->csi.cri].codebook.ports;
    return ARRAY_GAIN_SHARE * decibels(ports / (float)track->csi.rank);
}

static float reported_mean_db(const csi_digest *csi)
{
    return (csi->sinr_db[0] + csi->sinr_db[1]) / 2;
}

/* One layer gets the power of all, and is at least as good as the best of them was. */
static float single_layer_db(const csi_digest *csi)
{
    if (csi->rank == 1) {
        return csi->sinr_db[0];
    }
    return max_f(reported_mean_db(csi) + decibels(csi->rank),
                 max_f(csi->sinr_db[0], csi->sinr_db[1]));
}

static float layer_bits(const link_track *track, float sinr_db)
{
    return clamp_f(belief_bits(sinr_db), LEAST_BITS, track->top_bits);
}

link_outlook track_outlook(const link_track *track, const link_settings *settings, uint32_t layers,
                           ltecsi_tti tti)
{
    const csi_digest *csi = &track->csi;
    link_outlook outlook = {
        .forecast =
            settings->adapter->forecast(&track->adapter, &settings->options, layers > 1, tti),
        .reported_as = {0, 1},
        .layers = (uint8_t)layers,
    };
    const float offset_db = outlook.forecast.offset_db;
    if (layers == 1) {
        outlook.reported_as[0] = csi->sinr_db[1] > csi->sinr_db[0];
        outlook.sinr_db[0] = outlook.sinr_db[1] = single_layer_db(csi) + offset_db;
        outlook.bits_per_re = layer_bits(track, outlook.sinr_db[0]);
        return outlook;
    }
    float change_db = layers == csi->rank ? 0 : decibels((float)csi->rank / (float)layers);
    change_db -= layers > csi->rank ? UNREPORTED_LAYERS_DB : 0;
    for (uint32_t codeword = 0; codeword < LTECSI_MAX_CODEWORDS; codeword++) {
        outlook.sinr_db[codeword] = csi->sinr_db[codeword] + change_db + offset_db;
        outlook.bits_per_re += (float)dci_codeword_layers(layers, 2, codeword) *
                               layer_bits(track, outlook.sinr_db[codeword]);
    }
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
    return track->best.bits_per_re + (float)(best * track->best.layers) / DIGEST_UNITS;
}

void track_refresh(link_track *track, const link_settings *settings, ltecsi_tti tti)
{
    const link_outlook single = track_outlook(track, settings, 1, tti);
    const uint32_t rank = usable_rank(track, settings);
    track->best = single;
    if (rank > 1) {
        const link_outlook several = track_outlook(track, settings, rank, tti);
        if (settings->options.reported_rank ||
            several.bits_per_re * SINGLE_LAYER_ADVANTAGE >= single.bits_per_re) {
            track->best = several;
        }
    }
    track->peak_bits_per_re =
        track_is_selective(track, settings) ? peak_bits_per_re(track) : track->best.bits_per_re;
    /* A rise of the offset may come from the choice of RBGs, which the PDCCH does not share. */
    track->control_db = single.sinr_db[0] - max_f(single.forecast.offset_db, 0) - track->pdsch_db +
                        track->crs_db - track_diversity_loss_db(track);
}

void track_rbg_bits(const link_track *track, const link_settings *settings,
                    const link_outlook *outlook, float bits[RBG_LANES])
{
    const uint32_t layers = outlook->layers;
    const float scale =
        track_is_selective(track, settings) ? outlook->forecast.subband_trust / DIGEST_UNITS : 0;
    const float first_scale = scale * (float)(layers == 1 ? 1 : dci_codeword_layers(layers, 2, 0));
    const float second_scale = scale * (float)(layers == 1 ? 0 : dci_codeword_layers(layers, 2, 1));
    const int16_t *first = track->csi.rbg_bits[outlook->reported_as[0]];
    const int16_t *second = track->csi.rbg_bits[outlook->reported_as[1]];
    const float wideband = outlook->bits_per_re;
    const float top = track->top_bits * (float)layers;
    for (uint32_t lane = 0; lane < RBG_LANES; lane++) {
        const float moved = first_scale * (float)first[lane] + second_scale * (float)second[lane];
        bits[lane] = clamp_f(wideband + moved, LEAST_BITS, top);
    }
}
