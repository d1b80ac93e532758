#include "cli/report/trace_csv.h"

#include "ltecsi/tables.h"
#include "scenario/text.h"
#include "sim/checker/prbs.h"
#include "sim/summary.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    GRANT_COLUMNS = 4,
    BLOCK_COLUMNS = 5,
    ALLOCATION_COLUMNS = 3
};

trace_csv trace_csv_begin(FILE *file, const probe *view, uint32_t step_ms)
{
    trace_csv out = {file, view, step_ms, 0};
    for (uint32_t i = 0; i < view->n_links; i++) {
        const uint32_t n_rbgs = ltecsi_rbg_count(view->links[i].air->cell->n_prbs);
        out.n_rbgs = n_rbgs > out.n_rbgs ? n_rbgs : out.n_rbgs;
    }
    fputs("tti,cell,rnti,name,sinr_db,cqi,ri,rbgs,prbs,layers,delivered_bytes", file);
    for (uint32_t b = 1; b <= LTECSI_MAX_CODEWORDS; b++) {
        fprintf(file, ",tb%u_mcs,tb%u_bits,tb%u_attempt,tb%u_sinr_db,tb%u_ack", b, b, b, b, b);
    }
    for (uint32_t g = 0; g < out.n_rbgs; g++) {
        fprintf(file, ",sinr_db_%u", g);
    }
    for (uint32_t g = 0; g < out.n_rbgs; g++) {
        fprintf(file, ",cqi_%u", g);
    }
    fputs(",allocation,slot0_prbs,slot1_prbs,slice\n", file);
    return out;
}

/* An apostrophe keeps a spreadsheet from taking text for a formula. One that splits at semicolons
 * starts a cell after each, whatever the quotes. */
static void write_text(FILE *file, const char *text)
{
    fputs(",\"", file);
    for (bool starts_cell = true; *text;) {
        uint32_t character;
        const size_t size = text_next(text, &character);
        if (starts_cell && strchr("=+-@", *text)) {
            fputc('\'', file);
        }
        if (text_is_control(character)) {
            fputc(' ', file);
        } else {
            fprintf(file, "%.*s%s", (int)size, text, *text == '"' ? "\"" : "");
            starts_cell = *text == ';' || (starts_cell && (*text == ' ' || *text == '"'));
        }
        text += size;
    }
    fputc('"', file);
}

static void write_blanks(FILE *file, uint32_t count)
{
    while (count-- > 0) {
        fputc(',', file);
    }
}

/* With two decimals. Most of a trace is these, and printf takes several times as long. */
static void write_db(FILE *file, double db)
{
    const long hundredths = lround(fmin(fmax(db, TRACE_LOWEST_DB), TRACE_HIGHEST_DB) * 100.0);
    char text[sizeof ",-100.00"];
    char *const end = text + sizeof text;
    char *at = end;
    for (long rest = hundredths < 0 ? -hundredths : hundredths; rest > 0 || end - at < 4;
         rest /= 10) {
        if (end - at == 2) {
            *--at = '.';
        }
        *--at = (char)('0' + rest % 10);
    }
    if (hundredths < 0) {
        *--at = '-';
    }
    *--at = ',';
    fwrite(at, 1, (size_t)(end - at), file);
}

static void write_grant(FILE *file, const ltecsi_grant *grant, const reception *heard)
{
    const ltecsi_transmission *sent = &grant->transmission;
    fprintf(file, ",0x%" PRIx32 ",%u,%u,%" PRIu64, grant->rbgs, sent->n_prbs, sent->layers,
            heard->tally.delivered_bytes);
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (sent->blocks[b].tbs_bits == 0) {
            write_blanks(file, BLOCK_COLUMNS);
            continue;
        }
        fprintf(file, ",%u,%" PRIu32 ",%u", sent->blocks[b].mcs, sent->blocks[b].tbs_bits,
                grant->contents[b].attempt);
        write_db(file, probe_block_sinr_db(grant, heard, b));
        fprintf(file, ",%d", heard->results[b] == LTECSI_HARQ_ACK);
    }
}

static const char *allocation_name(const ltecsi_dci *dci)
{
    switch (dci->allocation) {
    case LTECSI_ALLOCATION_PLAIN:
        return checker_format_is_compact(dci->format) ? "localized" : "type0";
    case LTECSI_ALLOCATION_DISTRIBUTED:
        return "distributed-gap1";
    case LTECSI_ALLOCATION_DISTRIBUTED_GAP_2:
        return "distributed-gap2";
    default:
        return "type1";
    }
}

static void write_allocation(FILE *file, const ltecsi_cell_config *cell, const ltecsi_dci *dci)
{
    checker_prbs prbs;
    (void)checker_allocated_prbs(cell, dci, &prbs);
    fprintf(file, ",%s", allocation_name(dci));
    for (uint32_t slot = 0; slot < CHECKER_SLOTS; slot++) {
        const uint64_t *words = prbs.words[slot];
        if (words[1]) {
            fprintf(file, ",0x%" PRIx64 "%016" PRIx64, words[1], words[0]);
        } else {
            fprintf(file, ",0x%" PRIx64, words[0]);
        }
    }
}

/* `grant` may be NULL. */
static void write_row(const trace_csv *out, const probe_link *link, const ltecsi_grant *grant,
                      const reception *heard)
{
    FILE *file = out->file;
    const ltecsi_tti tti = out->view->run->tti - 1;
    const scenario_ue *setup = link->ue->setup;
    const propagation_sinrs channel = propagation_survey(link->air, tti);
    ltecsi_csi_state csi;
    const bool has_csi = probe_csi(out->view, link, 0, 0, &csi);

    fprintf(file, "%" PRId64 ",%u,%u", tti, link->air->config->cell, setup->config.rnti);
    write_text(file, setup->name ? setup->name : "");
    write_db(file, channel.wideband_db);
    if (has_csi) {
        fprintf(file, ",%u,%u", csi.cqi[0], csi.rank);
    } else {
        write_blanks(file, 2);
    }
    if (grant) {
        write_grant(file, grant, heard);
    } else {
        write_blanks(file, GRANT_COLUMNS + LTECSI_MAX_CODEWORDS * BLOCK_COLUMNS);
    }
    for (uint32_t g = 0; g < channel.n_rbgs; g++) {
        write_db(file, channel.rbg_db[g]);
    }
    write_blanks(file, out->n_rbgs - channel.n_rbgs);
    const uint32_t n_cqis = has_csi ? channel.n_rbgs : 0;
    for (uint32_t g = 0; g < n_cqis; g++) {
        fprintf(file, ",%u", csi.rbgs[g].cqi[0]);
    }
    write_blanks(file, out->n_rbgs - n_cqis);
    if (grant) {
        write_allocation(file, link->air->cell, &grant->dci);
    } else {
        write_blanks(file, ALLOCATION_COLUMNS);
    }
    const char *slice = summary_slice_name(out->view->run, setup->sim.qos.slice);
    write_text(file, slice ? slice : "");
    fputc('\n', file);
}

void trace_csv_add(const trace_csv *out)
{
    const probe *view = out->view;
    const bool all_links = (view->run->tti - 1) % out->step_ms == 0;
    for (const probe_link *link = view->links; link < view->links + view->n_links; link++) {
        const struct simulated_cell *cell = &view->run->cells[link->air->config->cell];
        uint32_t i = 0;
        while (i < cell->schedule.n_grants && cell->receptions[i].ue != link->ue) {
            i++;
        }
        if (i < cell->schedule.n_grants) {
            write_row(out, link, &cell->schedule.grants[i], &cell->receptions[i]);
        } else if (all_links) {
            write_row(out, link, NULL, NULL);
        }
    }
}
