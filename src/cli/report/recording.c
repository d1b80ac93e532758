#include "cli/report/recording.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* For each span, over all links. The first bounds the page's size, the second the time that
     * sampling adds to a run. */
    MAX_COLUMNS = 8000,
    MAX_SAMPLES = 100000
};

static uint32_t divide_up(uint64_t amount, uint64_t by)
{
    return (uint32_t)((amount + by - 1) / by);
}

static bool init_span(time_span *span, const probe *view, ltecsi_tti start, ltecsi_tti end)
{
    const uint64_t length = (uint64_t)(end - start);
    *span = (time_span){.start = start, .end = end, .bin_ms = divide_up(length, RECORDING_BINS)};
    span->n_bins = divide_up(length, span->bin_ms);
    span->column_bins = divide_up((uint64_t)span->n_bins * view->n_links, MAX_COLUMNS);
    span->n_columns = divide_up(span->n_bins, span->column_bins);
    span->sample_ms = divide_up(length * view->n_links, MAX_SAMPLES);
    span->sample_ms = span->sample_ms < span->bin_ms ? span->sample_ms : span->bin_ms;
    /* In step with the frame, it would always meet the same subframes of a blanking pattern. */
    while (span->sample_ms % 2 == 0 || span->sample_ms % 5 == 0) {
        span->sample_ms--;
    }
    span->series = calloc(view->n_links + view->run->setup->n_cells, sizeof *span->series);
    span->maps = calloc(view->n_links, span->n_columns * sizeof *span->maps);
    return span->series && span->maps;
}

static bool set_up(recording *kept, ltecsi_tti close_up)
{
    const simulation *run = kept->view.run;
    const ltecsi_tti length =
        run->end - run->start < RECORDING_BINS ? run->end - run->start : RECORDING_BINS;
    if (close_up == LTECSI_NEVER) {
        close_up = (run->start + run->end) / 2;
    }
    close_up = close_up < run->end - length ? close_up : run->end - length;
    for (uint32_t i = 0; i < run->setup->n_cells * RECORDING_CQI_TABLES; i++) {
        const uint32_t cell = i / RECORDING_CQI_TABLES, table = i % RECORDING_CQI_TABLES;
        (void)cqi_scale_init(&kept->scales[cell][table], table + 1, 1,
                             run->setup->cells[cell].n_prbs);
    }
    kept->classes = calloc(kept->view.n_links, sizeof *kept->classes);
    kept->baselines = calloc(run->n_ues, sizeof *kept->baselines);
    kept->grants =
        calloc(run->setup->n_cells, sizeof *kept->grants * RECORDING_BINS * LTECSI_MAX_GRANTS);
    return kept->classes && kept->baselines && kept->grants &&
           init_span(&kept->whole, &kept->view, run->start, run->end) &&
           init_span(&kept->close_up, &kept->view, close_up, close_up + length);
}

recording *recording_create(const simulation *run, probe_choice choice, ltecsi_tti close_up,
                            scenario_error *error)
{
    if (close_up != LTECSI_NEVER && (close_up < run->start || close_up >= run->end)) {
        scenario_error_set(error, NULL, 0, "--close-up: the run is measured from %g to %g s",
                           (double)run->start / 1000.0, (double)run->end / 1000.0);
        return NULL;
    }
    recording *kept = calloc(1, sizeof *kept);
    if (!kept) {
        scenario_error_no_memory(error, NULL);
        return NULL;
    }
    if (!probe_init(&kept->view, run, choice, RECORDING_MAX_LINKS, error) ||
        !(set_up(kept, close_up) || scenario_error_no_memory(error, NULL))) {
        recording_destroy(kept);
        return NULL;
    }
    return kept;
}

void recording_destroy(recording *kept)
{
    if (!kept) {
        return;
    }
    free(kept->whole.series);
    free(kept->whole.maps);
    free(kept->close_up.series);
    free(kept->close_up.maps);
    free(kept->classes);
    free(kept->baselines);
    free(kept->grants);
    probe_release(&kept->view);
    free(kept);
}

static ltecsi_tti last_tti(const recording *kept)
{
    return kept->view.run->tti - 1;
}

static bool covers(const time_span *span, ltecsi_tti tti)
{
    return tti >= span->start && tti < span->end;
}

static uint32_t bin_of(const time_span *span, ltecsi_tti tti)
{
    return (uint32_t)((tti - span->start) / span->bin_ms);
}

static void add(mean *to, double sum, uint64_t count)
{
    to->sum += sum;
    to->count += count;
}

static void sample_link(const probe *view, uint32_t index, time_span *span, ltecsi_tti tti)
{
    const uint32_t bin = bin_of(span, tti);
    mean(*series)[RECORDING_BINS] = span->series[index];
    mean(*maps)[LTECSI_MAX_RBGS] = span->maps[index * span->n_columns + bin / span->column_bins];
    const propagation_sinrs channel = propagation_survey(view->links[index].air, tti);
    add(&series[SERIES_SINR_DB][bin], channel.wideband_db, 1);
    for (uint32_t g = 0; g < channel.n_rbgs; g++) {
        add(&maps[MAP_SINR_DB][g], channel.rbg_db[g], 1);
    }
    ltecsi_csi_state csi;
    if (probe_csi(view, &view->links[index], 0, 0, &csi)) {
        add(&series[SERIES_CQI][bin], csi.cqi[0], 1);
        add(&series[SERIES_RI][bin], csi.rank, 1);
        for (uint32_t g = 0; g < csi.n_rbgs; g++) {
            add(&maps[MAP_CQI][g], csi.rbgs[g].cqi[0], 1);
        }
    }
}

static void sample_links(const probe *view, time_span *span, ltecsi_tti tti)
{
    if (covers(span, tti) && (tti - span->start) % span->sample_ms == 0) {
        for (uint32_t i = 0; i < view->n_links; i++) {
            sample_link(view, i, span, tti);
        }
    }
}

/* Adds what one grant brings to a link's or a cell's series. */
static void add_to_spans(recording *kept, uint32_t row, const mean parts[N_SERIES])
{
    time_span *const spans[] = {&kept->whole, &kept->close_up};
    for (size_t i = 0; i < sizeof spans / sizeof spans[0]; i++) {
        if (!covers(spans[i], last_tti(kept))) {
            continue;
        }
        const uint32_t bin = bin_of(spans[i], last_tti(kept));
        for (uint32_t s = 0; s < N_SERIES; s++) {
            add(&spans[i]->series[row][s][bin], parts[s].sum, parts[s].count);
        }
    }
}

/* Of the packets that the UE has completed since the last call. */
static mean take_delays(recording *kept, const terminal *ue)
{
    ue_baseline *seen = &kept->baselines[ue - kept->view.run->ues];
    uint64_t delay_ms = 0, packets = 0;
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        delay_ms += ue->bearers[i].counters.total_delay_ms;
        packets += ue->bearers[i].counters.delivered_packets;
    }
    const mean fresh = {(double)(delay_ms - seen->delay_ms), packets - seen->packets};
    seen->delay_ms = delay_ms;
    seen->packets = packets;
    return fresh;
}

static uint32_t first_block(const ltecsi_transmission *sent)
{
    return !sent->blocks[0].tbs_bits || (sent->blocks[1].tbs_bits && sent->blocks[1].codeword == 0);
}

static void judge_new_block(recording *kept, const probe_link *link, const ltecsi_grant *grant,
                            const reception *heard, mean parts[N_SERIES])
{
    const ltecsi_transmission *sent = &grant->transmission;
    const uint32_t b = first_block(sent);
    if (grant->contents[b].attempt != 1) {
        return;
    }
    const double block_db = probe_block_sinr_db(grant, heard, b);
    parts[SERIES_BLOCK_DB] = (mean){block_db, 1};
    parts[SERIES_MCS_DB] = (mean){sent->blocks[b].required_db, 1};
    parts[SERIES_MCS] = (mean){sent->blocks[b].mcs, 1};
    ltecsi_csi_state csi;
    if (!probe_csi(&kept->view, link, sent->process, sent->set, &csi) || csi.rank != sent->layers) {
        return; /* a CQI says nothing of another rank */
    }
    const cqi_scale *scale = &kept->scales[sent->cell][csi.cqi_table == 2];
    mean cqi = {0}, cqi_db = {0};
    for (uint32_t g = 0; g < csi.n_rbgs; g++) {
        if (grant->rbgs >> g & 1) {
            add(&cqi, csi.rbgs[g].cqi[0], 1);
            add(&cqi_db, playback_cqi_db(scale, csi.rbgs[g].cqi[0]), 1);
        }
    }
    if (cqi.count == 0) {
        return;
    }
    parts[SERIES_CQI_DB] = (mean){cqi_db.sum / (double)cqi_db.count, 1};
    cqi_class *group = &kept->classes[link - kept->view.links][lround(cqi.sum / (double)cqi.count)];
    group->blocks++;
    group->failures += heard->results[b] != LTECSI_HARQ_ACK;
    group->cqi_db += parts[SERIES_CQI_DB].sum;
    group->block_db += block_db;
    group->block_db_squared += block_db * block_db;
    group->mcs_db += sent->blocks[b].required_db;
    group->mcs += sent->blocks[b].mcs;
}

static void keep_grant(recording *kept, const ltecsi_grant *grant, const reception *heard)
{
    const ltecsi_transmission *sent = &grant->transmission;
    recorded_grant *entry = &kept->grants[kept->n_grants++];
    *entry = (recorded_grant){.ue = (uint32_t)(heard->ue - kept->view.run->ues),
                              .rbgs = grant->rbgs,
                              .cell = sent->cell,
                              .subframe = (uint8_t)bin_of(&kept->close_up, last_tti(kept)),
                              .layers = sent->layers,
                              .mcs = sent->blocks[first_block(sent)].mcs,
                              .repeated = heard->tally.retransmitted_blocks > 0};
    (void)checker_allocated_prbs(&kept->view.run->setup->cells[sent->cell], &grant->dci,
                                 &entry->prbs);
    if (grant->paired_rnti) {
        entry->side = sent->rnti < grant->paired_rnti ? SIDE_LEFT : SIDE_RIGHT;
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        entry->failed |= heard->results[b] == LTECSI_HARQ_NACK;
    }
}

static void add_grant(recording *kept, uint32_t cell, const ltecsi_grant *grant,
                      const reception *heard)
{
    const downlink_tally *tally = &heard->tally;
    mean parts[N_SERIES] = {
        [SERIES_LAYERS] = {(double)tally->layers, 1},
        [SERIES_BLER] = {100.0 * (double)tally->first_failures, tally->new_blocks},
        [SERIES_DELAY_MS] = take_delays(kept, heard->ue),
        [SERIES_BYTES] = {(double)tally->delivered_bytes, 1},
        [SERIES_PRBS] = {(double)tally->prbs, 1},
    };
    add_to_spans(kept, kept->view.n_links + cell, parts);
    const probe_link *link = probe_find(&kept->view, heard->ue, cell);
    if (link) {
        judge_new_block(kept, link, grant, heard, parts);
        add_to_spans(kept, (uint32_t)(link - kept->view.links), parts);
    }
    if (covers(&kept->close_up, last_tti(kept))) {
        keep_grant(kept, grant, heard);
    }
}

void recording_add(recording *kept)
{
    const simulation *run = kept->view.run;
    for (uint32_t i = 0; run->tti == run->start && i < run->n_ues; i++) {
        (void)ltecsi_csi_get_counters(run->enb, run->ues[i].setup->config.rnti,
                                      &kept->baselines[i].csi);
    }
    if (last_tti(kept) < run->start) {
        return;
    }
    sample_links(&kept->view, &kept->whole, last_tti(kept));
    sample_links(&kept->view, &kept->close_up, last_tti(kept));
    for (uint32_t c = 0; c < run->setup->n_cells; c++) {
        const struct simulated_cell *cell = &run->cells[c];
        for (uint32_t i = 0; i < cell->schedule.n_grants; i++) {
            if (cell->receptions[i].ue) {
                add_grant(kept, c, &cell->schedule.grants[i], &cell->receptions[i]);
            }
        }
    }
}
