#include "cli/plan_output.h"

#include "cli/sources.h"
#include "scenario/text.h"

static bool has_part(const ltecsi_expected_report *report)
{
    return report->type == LTECSI_TYPE_1 || report->type == LTECSI_TYPE_1A;
}

static size_t count_ranks(const ltecsi_expected_report *report)
{
    size_t count = LTECSI_MAX_RANK;
    while (count > 0 && report->cqi_bits[count - 1] == 0) {
        count--;
    }
    return count;
}

static void write_lengths(json *out, const char *key, const uint16_t *lengths, size_t count)
{
    json_begin_array(out, key);
    for (size_t i = 0; i < count; i++) {
        json_integer(out, NULL, lengths[i]);
    }
    json_end_array(out);
}

static void write_report(json *out, const ltecsi_expected_report *report)
{
    json_begin_object(out, NULL);
    sources_write_json(out, report->source);
    json_text(out, "report", ltecsi_report_type_name(report->type));
    if (has_part(report)) {
        json_integer(out, "part", report->part);
    }
    json_integer(out, "last_ri", report->rank);
    json_bool(out, "uncertain", report->uncertain);
    json_integer(out, "ri_bits", report->ri_bits);
    write_lengths(out, "cqi_bits_by_rank", report->cqi_bits, count_ranks(report));
    json_end_object(out);
}

static void write_dropped(json *out, const ltecsi_dropped_report *report)
{
    json_begin_object(out, NULL);
    sources_write_json(out, report->source);
    json_text(out, "report", ltecsi_report_type_name(report->type));
    json_text(out, "reason", ltecsi_drop_reason_name(report->reason));
    json_end_object(out);
}

void plan_print_json(ltecsi_tti tti, uint16_t rnti, const ltecsi_expectation *due)
{
    json out = {.file = stdout};
    json_begin_object(&out, NULL);
    json_integer(&out, "tti", tti);
    json_integer(&out, "sfn", ltecsi_tti_sfn(tti));
    json_integer(&out, "subframe", ltecsi_tti_subframe(tti));
    json_integer(&out, "rnti", rnti);
    json_text(&out, "channel", ltecsi_channel_name(due->channel));
    if (due->channel == LTECSI_CHANNEL_PUCCH) {
        json_text(&out, "pucch_format", ltecsi_pucch_format_name(due->pucch_format));
        json_integer(&out, "pucch_resource", due->pucch_resource);
    }
    json_integer(&out, "ri_bits", due->ri_bits);
    json_integer(&out, "cqi_bits", due->cqi_bits);
    write_lengths(&out, "candidates", due->candidates, due->n_candidates);
    json_begin_array(&out, "reports");
    for (size_t i = 0; i < due->n_reports; i++) {
        write_report(&out, &due->reports[i]);
    }
    json_end_array(&out);
    json_begin_array(&out, "dropped");
    for (size_t i = 0; i < due->n_dropped; i++) {
        write_dropped(&out, &due->dropped[i]);
    }
    json_end_array(&out);
    json_end_object(&out);
}

table plan_begin_table(void)
{
    static const table_column columns[] = {
        {"TTI", .width = 7},  {"SFN.sf", .width = 0},      {"RNTI", .width = 5},
        SOURCE_COLUMNS,       {"report", 9, .left = true}, {"channel", 8, .left = true},
        {"bits", .width = 0}, {"details", .left = true},
    };
    return TABLE_BEGIN(columns);
}

static void begin_row(table *out, ltecsi_tti tti, uint16_t rnti, ltecsi_csi_source source)
{
    table_cell(out, "%lld", (long long)tti);
    table_cell(out, "%u.%u", ltecsi_tti_sfn(tti), ltecsi_tti_subframe(tti));
    table_cell(out, "%u", rnti);
    sources_print_cells(out, source);
}

static void print_details(table *out, const ltecsi_expected_report *report)
{
    char storage[160];
    text_buffer text = text_begin(storage, sizeof storage);
    size_t n_ranks = count_ranks(report);
    if (report->ri_bits > 0) {
        text_add(&text, "RI part %u%s", report->ri_bits, n_ranks > 0 ? "; " : "");
    }
    for (size_t i = 0; i < n_ranks; i++) {
        text_add(&text, "%s%u", i > 0 ? "/" : "by rank ", report->cqi_bits[i]);
    }
    table_cell(out, "%s%s", storage, report->uncertain && n_ranks > 0 ? "; an RI was missed" : "");
}

static void print_report(table *out, const ltecsi_expectation *due,
                         const ltecsi_expected_report *report)
{
    const char *name = ltecsi_report_type_name(report->type);
    if (has_part(report)) {
        table_cell(out, "%s part %u", name, report->part);
    } else {
        table_cell(out, "%s", name);
    }
    if (due->channel == LTECSI_CHANNEL_PUCCH) {
        table_cell(out, "PUCCH %s", ltecsi_pucch_format_name(due->pucch_format));
    } else {
        table_cell(out, "PUSCH");
    }
    size_t rank = report->rank > 0 ? report->rank : 1;
    table_cell(out, "%d", report->ri_bits + report->cqi_bits[rank - 1]);
    print_details(out, report);
}

void plan_print_rows(table *out, ltecsi_tti tti, uint16_t rnti, const ltecsi_expectation *due)
{
    for (size_t i = 0; i < due->n_reports; i++) {
        begin_row(out, tti, rnti, due->reports[i].source);
        print_report(out, due, &due->reports[i]);
    }
    for (size_t i = 0; i < due->n_dropped; i++) {
        begin_row(out, tti, rnti, due->dropped[i].source);
        table_cell(out, "%s", ltecsi_report_type_name(due->dropped[i].type));
        table_cell(out, "dropped");
        table_skip_to_last(out);
        table_cell(out, "%s", ltecsi_drop_reason_name(due->dropped[i].reason));
    }
}
