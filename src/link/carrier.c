#include "link/carrier.h"

#include "csi/view.h"
#include "spec/bits.h"
#include "spec/category.h"
#include "spec/harq_timing.h"
#include "spec/soft_buffer.h"

static uint32_t count_tracks(const serving_profile *serving)
{
    uint32_t count = 0;
    for (uint32_t index = 0; index < serving->n_processes; index++) {
        count += serving->processes[index].n_sets;
    }
    return max_u32(count, 1);
}

size_t carrier_tracks_size(const serving_profile *serving)
{
    size_t wide_i2 = 0;
    for (uint32_t index = 0; index < serving->n_processes; index++) {
        if (serving->processes[index].resources[0].codebook.advanced) {
            wide_i2 = LTECSI_MAX_RBGS * sizeof(uint16_t);
        }
    }
    return count_tracks(serving) * (sizeof(link_track) + wide_i2);
}

uint32_t carrier_soft_bits(const serving_profile *serving)
{
    const ue_profile *ue = serving->ue;
    return soft_buffer_bits(&(soft_buffer_config){
        .category = ue->category,
        .category_dl = ue->category_dl,
        .transmission_mode = serving->transmission_mode,
        .configured_layers = serving->configured_layers,
        .layers = serving->max_layers,
        .harq_processes = harq_timing_of(ue->serving[0].cell, serving->cell).n_processes,
        .qam256 = serving->qam256,
        .bl_ce = ue->ce_mode != LTECSI_CE_OFF,
    });
}

void carrier_init(link_carrier *carrier, const ue_profile *profile, const serving_profile *serving,
                  void *tracks, const link_settings *settings)
{
    const ltecsi_category_limits *limits = category_limits(profile->category, profile->category_dl);
    const uint32_t block_bits = category_block_bits(
        limits, serving->max_layers, serving->qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM);
    *carrier = (link_carrier){
        .serving = serving,
        .tracks = tracks,
        .n_tracks = (uint8_t)count_tracks(serving),
        .rnti = profile->rnti,
        .format = ltecsi_dci_format_of_mode(serving->transmission_mode),
        .block_bits = min_u32(block_bits, soft_buffer_block_bits(carrier_soft_bits(serving))),
        .tti_bits = limits->tti_bits,
        .last_pusch_report = LTECSI_NEVER,
    };
    link_track *track = carrier->tracks;
    if (serving->n_processes == 0) {
        track_init(track, serving, NULL, 0, settings);
    }
    for (uint32_t index = 0; index < serving->n_processes; index++) {
        for (uint32_t set = 0; set < serving->processes[index].n_sets; set++) {
            track_init(track++, serving, &serving->processes[index], set, settings);
        }
    }
}

/* NULL if there is none. Process id 0 stands for a cell without processes. */
static link_track *find_track(const link_carrier *carrier, uint32_t process_id, uint32_t set)
{
    for (uint32_t index = 0; index < carrier->n_tracks; index++) {
        link_track *track = &carrier->tracks[index];
        if ((track->process ? track->process->id : 0U) == process_id && track->set == set) {
            return track;
        }
    }
    return NULL;
}

/* The advanced codebook has subbands only on the PUSCH. */
static void keep_wide_i2(uint16_t *by_rbg, const csi_selection *csi)
{
    for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
        by_rbg[rbg] =
            csi->aperiodic_rbgs >> rbg & 1 ? csi->aperiodic->i2[rbg] : csi->wideband->pmi.i2;
    }
}

static void take_usable(link_carrier *carrier, link_track *track, const csi_selection *usable,
                        const link_settings *settings)
{
    track_take_csi(track, usable, settings);
    if (track->process->resources[0].codebook.advanced &&
        stamp_known(usable->wideband->cqi_stamp)) {
        keep_wide_i2(carrier_wide_i2(carrier, track), usable);
    }
}

static link_track *select_usable(const link_carrier *carrier, const csi_source *source,
                                 csi_selection *usable)
{
    view_select(source, LTECSI_VIEW_USABLE, usable);
    link_track *track = find_track(carrier, source->process->id, source->set);
    track->source = source;
    return track;
}

void carrier_take_csi(link_carrier *carrier, const csi_source *source,
                      const link_settings *settings)
{
    csi_selection usable;
    link_track *track = select_usable(carrier, source, &usable);
    take_usable(carrier, track, &usable, settings);
}

void carrier_take_report(link_carrier *carrier, const csi_source *source, ltecsi_tti cqi_received,
                         bool checked, const link_settings *settings)
{
    csi_selection usable;
    link_track *track = select_usable(carrier, source, &usable);
    if (cqi_received != LTECSI_NEVER && usable.wideband->cqi_stamp.received == cqi_received) {
        doubt_judge(&track->doubt, &track->csi, usable.wideband, checked || usable.from_aperiodic);
    }
    if (!doubt_is_pending(&track->doubt)) {
        take_usable(carrier, track, &usable, settings);
    }
}

void carrier_note_outcome(link_carrier *carrier, uint32_t process, uint32_t set, bool arrived,
                          const link_settings *settings)
{
    link_track *track =
        carrier->n_tracks == 1 ? carrier->tracks : find_track(carrier, process, set);
    if (track && doubt_take_result(&track->doubt, arrived)) {
        carrier_take_csi(carrier, track->source, settings);
    }
}

void carrier_note_aperiodic(link_carrier *carrier, const csi_source *source, ltecsi_tti tti)
{
    if (source) {
        find_track(carrier, source->process->id, source->set)->last_aperiodic = tti;
    }
    carrier->last_pusch_report =
        tti > carrier->last_pusch_report ? tti : carrier->last_pusch_report;
}

/* Without CSI the offset has corrected a guess, and with it the CQI: one is no use for the other.
 */
static void keep_learning(link_track *track, const link_track *old, const link_settings *settings)
{
    if (old && old->csi.known == track->csi.known) {
        track->adapter = old->adapter;
        track->first_csi = old->first_csi;
        track->doubt = doubt_settled(old->doubt);
        track_refresh(track, settings, track->csi.stamp.reference);
    }
}

void carrier_carry_over(link_carrier *carrier, const link_carrier *old, const csi_ue *csi,
                        const link_settings *settings)
{
    for (uint32_t index = 0; index < csi->n_sources; index++) {
        if (csi->sources[index].process->serving == carrier->serving &&
            carrier_uses(&csi->sources[index])) {
            carrier_take_csi(carrier, &csi->sources[index], settings);
        }
    }
    for (uint32_t index = 0; old && index < carrier->n_tracks; index++) {
        link_track *track = &carrier->tracks[index];
        const uint32_t id = track->process ? track->process->id : 0;
        keep_learning(track, find_track(old, id, track->set), settings);
    }
}

void carrier_apply_settings(link_carrier *carrier, const link_settings *settings, bool forget,
                            ltecsi_tti tti)
{
    for (uint32_t index = 0; index < carrier->n_tracks; index++) {
        link_track *track = &carrier->tracks[index];
        if (forget) {
            track_restart_adapter(track, settings);
        }
        track_refresh(track, settings, tti);
    }
}

void carrier_notify_sent(link_carrier *carrier, const link_settings *settings,
                         const ltecsi_transmission *sent, uint32_t new_blocks)
{
    ltecsi_transmission fresh = *sent;
    for (uint32_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
        if (!(new_blocks >> block & 1)) {
            fresh.blocks[block] = (ltecsi_block){0};
        }
    }
    link_track *track = find_track(carrier, sent->process, sent->set);
    if (track && (fresh.blocks[0].tbs_bits != 0 || fresh.blocks[1].tbs_bits != 0)) {
        const ltecsi_adapter_link link = {track, settings};
        settings->ops.on_sent(&track->adapter, &settings->options, &link, &fresh);
    }
}

void carrier_take_results(link_carrier *carrier, const link_results *results,
                          const link_settings *settings)
{
    link_track *track = find_track(carrier, results->process, results->set);
    if (!track) {
        return;
    }
    for (uint32_t block = 0; block < LTECSI_MAX_CODEWORDS; block++) {
        /* Silence is about the PDCCH or the PUCCH, and says nothing of the MCS. */
        if (results->blocks[block].tbs_bits != 0 && results->results[block] != LTECSI_HARQ_DTX) {
            const ltecsi_adapter_result result = {
                .sent = results->sent,
                .block = &results->blocks[block],
                .target_bler = results->target_bler,
                .layers = results->layers,
                .ack = results->results[block] == LTECSI_HARQ_ACK,
                .bundled_blocks = or_default(results->bundled_blocks, 1),
            };
            track_take_result(track, &result, settings);
        }
    }
    track_refresh(track, settings, results->sent);
}

/* `first` is the track of a process's first set. */
static const link_track *track_of_subframe(const link_track *first, const link_settings *settings,
                                           ltecsi_tti tti)
{
    if (first->process->n_sets == 1 || settings->options.first_set_only) {
        return first;
    }
    const link_track *second = first + 1;
    if (first->csi.known != second->csi.known) {
        return first->csi.known ? first : second;
    }
    if (profile_set_has_subframe(first->process, 0, tti)) {
        return first;
    }
    if (profile_set_has_subframe(first->process, 1, tti)) {
        return second;
    }
    /* Release 10 sets need not cover all subframes, and nothing was measured in the others. */
    return first->bits_per_re <= second->bits_per_re ? first : second;
}

static float promise(const link_track *track)
{
    return track->csi.known ? track->bits_per_re : 0;
}

const link_track *carrier_search_tracks(const link_carrier *carrier, const link_settings *settings,
                                        ltecsi_tti tti, bool first_point)
{
    const link_track *best = track_of_subframe(carrier->tracks, settings, tti);
    uint32_t index = carrier->tracks[0].process->n_sets;
    while (!first_point && index < carrier->n_tracks) {
        const link_track *track = track_of_subframe(&carrier->tracks[index], settings, tti);
        if (track->reachable && (!best->reachable || promise(track) > promise(best))) {
            best = track;
        }
        index += track->process->n_sets;
    }
    return best;
}
