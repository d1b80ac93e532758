/* All that varies is one JSON value at the end of the page. The script puts users' text into text
 * nodes only. */
#include "cli/report/page.h"

#include "cli/report/packing.h"
#include "cli/sim_print.h"
#include "ltecsi/tables.h"
#include "scenario/document.h"

#include <math.h>
#include <string.h>

_Static_assert(PACKING_MAX_VALUES / LTECSI_MAX_RBGS >= RECORDING_BINS, "a heat map is one row");

static double value_of(mean part)
{
    return part.count ? part.sum / (double)part.count : NAN;
}

static void write_series(json *out, const time_span *span, uint32_t row, recorded_series first)
{
    static const struct {
        const char *key;
        double finest;
        double per_ms; /* of a sum: what makes a rate of it */
    } forms[N_SERIES] = {
        [SERIES_SINR_DB] = {"sinr_db", 0.125, 0},
        [SERIES_CQI] = {"cqi", 0.125, 0},
        [SERIES_RI] = {"ri", 0.0625, 0},
        [SERIES_CQI_DB] = {"cqi_db", 0.125, 0},
        [SERIES_BLOCK_DB] = {"block_db", 0.125, 0},
        [SERIES_MCS_DB] = {"mcs_db", 0.125, 0},
        [SERIES_MCS] = {"mcs", 0.25, 0},
        [SERIES_LAYERS] = {"layers", 0.0625, 0},
        [SERIES_BLER] = {"bler", 0.125, 0},
        [SERIES_DELAY_MS] = {"delay_ms", 0.125, 0},
        [SERIES_BYTES] = {"mbps", 0x1p-12, 8e-3},
        [SERIES_PRBS] = {"prbs", 0x1p-8, 1},
    };
    for (recorded_series s = first; s < N_SERIES; s++) {
        double values[RECORDING_BINS];
        for (uint32_t bin = 0; bin < span->n_bins; bin++) {
            const mean part = span->series[row][s][bin];
            const double left_ms = (double)(span->end - span->start) - (double)bin * span->bin_ms;
            values[bin] = forms[s].per_ms > 0
                              ? part.sum * forms[s].per_ms / fmin(span->bin_ms, left_ms)
                              : value_of(part);
        }
        packing_write(out, forms[s].key, values, span->n_bins, forms[s].finest);
    }
}

/* RBG by RBG, since a CQI changes less often along time than across the band. */
static void write_maps(json *out, const time_span *span, uint32_t link, uint32_t n_rbgs)
{
    static const char *const keys[N_MAPS] = {[MAP_SINR_DB] = "sinr_map", [MAP_CQI] = "cqi_map"};
    for (recorded_map map = 0; map < N_MAPS; map++) {
        double values[PACKING_MAX_VALUES];
        const uint32_t count = n_rbgs * span->n_columns;
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t column = link * span->n_columns + i % span->n_columns;
            values[i] = value_of(span->maps[column][map][i / span->n_columns]);
        }
        packing_write(out, keys[map], values, count, 0.5);
    }
}

static void write_span(json *out, const char *key, const probe *view, const time_span *span)
{
    json_begin_object(out, key);
    json_integer(out, "start", span->start);
    json_integer(out, "end", span->end);
    json_integer(out, "bin_ms", span->bin_ms);
    json_integer(out, "column_ms", (int64_t)span->bin_ms * span->column_bins);
    json_begin_array(out, "links");
    for (uint32_t i = 0; i < view->n_links; i++) {
        json_begin_object(out, NULL);
        write_series(out, span, i, SERIES_SINR_DB);
        write_maps(out, span, i, ltecsi_rbg_count(view->links[i].air->cell->n_prbs));
        json_end_object(out);
    }
    json_end_array(out);
    json_begin_array(out, "cells");
    for (uint32_t i = 0; i < view->run->setup->n_cells; i++) {
        json_begin_object(out, NULL);
        write_series(out, span, view->n_links + i, SERIES_LAYERS);
        json_end_object(out);
    }
    json_end_array(out);
    json_end_object(out);
}

static void write_class(json *out, uint32_t cqi, const cqi_class *group)
{
    const double blocks = (double)group->blocks;
    const double block_db = group->block_db / blocks;
    const double variance = group->block_db_squared / blocks - block_db * block_db;
    json_begin_array(out, NULL);
    json_integer(out, NULL, cqi);
    json_integer(out, NULL, (int64_t)group->blocks);
    json_integer(out, NULL, (int64_t)group->failures);
    json_real(out, NULL, group->cqi_db / blocks, 1);
    json_real(out, NULL, block_db, 1);
    json_real(out, NULL, sqrt(fmax(variance, 0.0)), 1);
    json_real(out, NULL, group->mcs_db / blocks, 1);
    json_real(out, NULL, group->mcs / blocks, 1);
    json_end_array(out);
}

static void write_links(json *out, const recording *kept)
{
    const probe *view = &kept->view;
    json_begin_array(out, "links");
    for (uint32_t i = 0; i < view->n_links; i++) {
        json_begin_object(out, NULL);
        json_integer(out, "ue", view->links[i].ue - view->run->ues);
        json_integer(out, "cell", view->links[i].air->config->cell);
        json_begin_array(out, "by_cqi");
        for (uint32_t cqi = 0; cqi <= LTECSI_MAX_CQI; cqi++) {
            if (kept->classes[i][cqi].blocks > 0) {
                write_class(out, cqi, &kept->classes[i][cqi]);
            }
        }
        json_end_array(out);
        json_end_object(out);
    }
    json_end_array(out);
}

/* For a grant that is not whole RBGs: each run of its PRBs, as a mask of the slots that it has them
 * in, the first PRB and their number. */
static void write_runs(json *out, const ltecsi_cell_config *cell, const recorded_grant *grant)
{
    const checker_prbs whole = checker_prbs_of_rbgs(cell, grant->rbgs);
    if (checker_same_prbs(&grant->prbs, &whole)) {
        return;
    }
    for (uint32_t first = 0, end = 1; first < cell->n_prbs; first = end++) {
        const uint32_t slots = checker_slots_of(&grant->prbs, first);
        while (end < cell->n_prbs && checker_slots_of(&grant->prbs, end) == slots) {
            end++;
        }
        if (slots) {
            json_begin_array(out, NULL);
            json_integer(out, NULL, slots);
            json_integer(out, NULL, first);
            json_integer(out, NULL, end - first);
            json_end_array(out);
        }
    }
}

static void write_grants(json *out, const recording *kept)
{
    json_begin_array(out, "grants");
    for (const recorded_grant *at = kept->grants; at < kept->grants + kept->n_grants; at++) {
        const uint32_t fields[] = {at->subframe, at->cell,     at->ue,     at->rbgs, at->layers,
                                   at->mcs,      at->repeated, at->failed, at->side};
        json_begin_array(out, NULL);
        for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
            json_integer(out, NULL, fields[i]);
        }
        write_runs(out, &kept->view.run->setup->cells[at->cell], at);
        json_end_array(out);
    }
    json_end_array(out);
}

static void write_cause(json *out, const char *cause, uint64_t count)
{
    if (count > 0) {
        json_integer(out, cause, (int64_t)count);
    }
}

static void write_refusals(json *out, const recording *kept, uint32_t index)
{
    const terminal *ue = &kept->view.run->ues[index];
    const ltecsi_csi_counters *before = &kept->baselines[index].csi;
    ltecsi_csi_counters now = *before;
    (void)ltecsi_csi_get_counters(kept->view.run->enb, ue->setup->config.rnti, &now);
    json_begin_object(out, "refused");
    write_cause(out, ltecsi_status_name(LTECSI_ERR_NOT_DUE), now.not_due - before->not_due);
    write_cause(out, ltecsi_status_name(LTECSI_ERR_BAD_LENGTH),
                now.bad_length - before->bad_length);
    write_cause(out, ltecsi_status_name(LTECSI_ERR_RESERVED), now.reserved - before->reserved);
    write_cause(out, ltecsi_status_name(LTECSI_ERR_RESTRICTED),
                now.restricted - before->restricted);
    write_cause(out, ltecsi_status_name(LTECSI_ERR_STALE), now.stale - before->stale);
    json_end_object(out);
    json_begin_object(out, "dropped");
    for (uint32_t reason = 0; reason < TALLY_DROP_REASONS; reason++) {
        write_cause(out, ltecsi_drop_reason_name(reason), ue->reports.dropped_for[reason]);
    }
    json_end_object(out);
}

static void write_ue(json *out, const recording *kept, uint32_t index)
{
    const scenario_ue *setup = kept->view.run->ues[index].setup;
    const sim_channel *channel = &setup->sim.channel;
    json_begin_object(out, NULL);
    json_integer(out, "cell", setup->config.pcell.cell);
    json_integer(out, "tm", setup->config.pcell.transmission_mode);
    json_text(out, "model", sim_model_name(channel->model));
    json_real(out, "doppler_hz", channel->doppler_hz, 1);
    if (channel->trace.file) {
        json_text(out, "trace", channel->trace.file);
    } else {
        json_real(out, "snr_db", channel->snr_db, 1);
    }
    write_refusals(out, kept, index);
    json_end_object(out);
}

static void write_setup(json *out, const scenario *setup)
{
    const char *slash = strrchr(setup->document->name, '/');
    const float target_bler = setup->policy.link.target_bler;
    json_text(out, "file", slash ? slash + 1 : setup->document->name);
    json_text(out, "version", ltecsi_version());
    json_text(out, "policy", ltecsi_policy_name(setup->policy.sched.policy));
    json_bool(out, "fixed_slice_bands", setup->sim.fixed_slice_bands);
    json_text(out, "adapter", ltecsi_adapter_name(setup->policy.link.adapter));
    json_real(out, "target_bler", target_bler > 0.0F ? target_bler : 0.1, 3);
    json_begin_array(out, "cells");
    for (const ltecsi_cell_config *cell = setup->cells; cell < setup->cells + setup->n_cells;
         cell++) {
        json_begin_object(out, NULL);
        json_integer(out, "n_prbs", cell->n_prbs);
        json_integer(out, "n_rbgs", ltecsi_rbg_count(cell->n_prbs));
        json_integer(out, "rbg_prbs", ltecsi_rbg_size(cell->n_prbs));
        json_integer(out, "ports", cell->crs_ports);
        json_text(out, "duplex", cell->duplex == LTECSI_FDD ? "FDD" : "TDD");
        json_end_object(out);
    }
    json_end_array(out);
}

void page_write(FILE *file, const recording *kept)
{
    const simulation *run = kept->view.run;
    fputs((const char *)page_template, file);
    fputs("<script id=\"data\" type=\"application/json\">\n", file);
    json out = {.file = file, .in_html = true};
    json_begin_object(&out, NULL);
    json_text(&out, "alphabet", packing_alphabet);
    write_setup(&out, run->setup);
    sim_write_json(&out, "results", run);
    json_begin_array(&out, "ues");
    for (uint32_t i = 0; i < run->n_ues; i++) {
        write_ue(&out, kept, i);
    }
    json_end_array(&out);
    write_links(&out, kept);
    write_grants(&out, kept);
    write_span(&out, "whole", &kept->view, &kept->whole);
    write_span(&out, "close_up", &kept->view, &kept->close_up);
    json_end_object(&out);
    fputs("</script>\n</body>\n</html>\n", file);
}
