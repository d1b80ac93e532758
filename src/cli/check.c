#include "cli/command.h"
#include "cli/sources.h"
#include "cli/table.h"
#include "scenario/text.h"

typedef struct check_flags {
    bool json;
} check_flags;

/* What the library made of one CSI source. */
typedef struct summary {
    const scenario_ue *ue;
    const ltecsi_serving_cell_config *cell;
    ltecsi_csi_source source;
    ltecsi_process_info info;
    const char *periodic_mode, *aperiodic_mode; /* or NULL */
} summary;

static const ltecsi_serving_cell_config *find_cell(const ltecsi_ue_config *ue, uint8_t index)
{
    for (size_t i = 0; i < ue->n_scells; i++) {
        if (ue->scells[i].scell_index == index) {
            return &ue->scells[i];
        }
    }
    return &ue->pcell;
}

static const ltecsi_process_config *find_process(const ltecsi_serving_cell_config *cell, uint8_t id)
{
    for (size_t i = 0; i < cell->n_processes; i++) {
        if (cell->processes[i].id == id) {
            return &cell->processes[i];
        }
    }
    return &cell->processes[0];
}

static summary summarise(const ltecsi_enb *enb, const scenario_ue *ue, ltecsi_csi_source source)
{
    static const char *const periodic_modes[2][2] = {{"1-0", "1-1"}, {"2-0", "2-1"}};
    summary out = {.ue = ue, .cell = find_cell(&ue->config, source.serving_cell), .source = source};
    ltecsi_csi_get_process_info(enb, ue->config.rnti, source, &out.info);
    const ltecsi_process_config *process = find_process(out.cell, source.process);
    if (out.info.cqi_period[source.set] > 0) {
        bool subbands = process->periodic.format == LTECSI_SUBBAND_CQI;
        out.periodic_mode = periodic_modes[subbands][out.info.reports_pmi];
    }
    if (process->aperiodic_mode != LTECSI_APERIODIC_OFF) {
        uint32_t nth = process->aperiodic_mode - LTECSI_APERIODIC_RM10;
        out.aperiodic_mode = ltecsi_report_type_name((ltecsi_report_type)(LTECSI_MODE_1_0 + nth));
    }
    return out;
}

static const char *codebook_name(const summary *of, size_t resource)
{
    static const char *const names[] = {
        [LTECSI_CODEBOOK_NONE] = "none",       [LTECSI_CODEBOOK_2TX] = "2tx",
        [LTECSI_CODEBOOK_4TX] = "4tx",         [LTECSI_CODEBOOK_4TX_DUAL] = "4tx-dual",
        [LTECSI_CODEBOOK_8TX] = "8tx",         [LTECSI_CODEBOOK_CLASS_A] = "class-a",
        [LTECSI_CODEBOOK_CLASS_B] = "class-b",
    };
    if (of->info.codebooks[resource].advanced || of->info.codebooks[resource].semi_open_loop) {
        return of->info.codebooks[resource].advanced ? "advanced" : "semi-open-loop";
    }
    size_t kind = of->info.reports_pmi ? of->info.codebooks[resource].kind : LTECSI_CODEBOOK_NONE;
    return kind < sizeof names / sizeof names[0] ? names[kind] : "other";
}

static bool allows_rank(const summary *of, size_t resource, uint32_t rank)
{
    return of->info.allowed_ranks[resource] >> (rank - 1) & 1;
}

static void write_resources(json *out, const summary *of)
{
    json_begin_array(out, "resources");
    for (size_t resource = 0; resource < of->info.n_resources; resource++) {
        json_begin_object(out, NULL);
        json_text(out, "codebook", codebook_name(of, resource));
        json_integer(out, "ports", of->info.codebooks[resource].ports);
        json_begin_array(out, "ranks");
        for (uint32_t rank = 1; rank <= LTECSI_MAX_RANK; rank++) {
            if (allows_rank(of, resource, rank)) {
                json_integer(out, NULL, rank);
            }
        }
        json_end_array(out);
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_source(json *out, const summary *of)
{
    json_begin_object(out, NULL);
    sources_write_json(out, of->source);
    json_integer(out, "transmission_mode", of->cell->transmission_mode);
    json_integer(out, "cqi_table", of->info.cqi_table[of->source.set]);
    json_text(out, "periodic_mode", of->periodic_mode);
    json_integer(out, "cqi_period", of->info.cqi_period[of->source.set]);
    json_integer(out, "ri_period", of->info.ri_period[of->source.set]);
    json_text(out, "aperiodic_mode", of->aperiodic_mode);
    write_resources(out, of);
    json_end_object(out);
}

/* Whether the UE has periodic reports that it cannot send. */
static bool has_warning(const scenario *loaded, const scenario_ue *ue, ltecsi_error *lost,
                        scenario_error *warning)
{
    if (ltecsi_ue_config_check_reports(&ue->config, loaded->cells, loaded->n_cells, lost) ==
        LTECSI_OK) {
        return false;
    }
    (void)scenario_refuse(loaded, ue, lost->field, warning, "RNTI %u: %s", ue->config.rnti,
                          lost->reason);
    return true;
}

static void write_warnings(json *out, const scenario *loaded)
{
    json_begin_array(out, "warnings");
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        ltecsi_error lost;
        scenario_error warning;
        if (has_warning(loaded, ue, &lost, &warning)) {
            json_begin_object(out, NULL);
            json_integer(out, "rnti", ue->config.rnti);
            json_text(out, "key", lost.field);
            json_text(out, "message", warning.message);
            json_end_object(out);
        }
    }
    json_end_array(out);
}

/* They go to standard error, after the table, so that they are seen when that is redirected. */
static void print_warnings(const scenario *loaded)
{
    fflush(stdout);
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        ltecsi_error lost;
        scenario_error warning;
        if (has_warning(loaded, ue, &lost, &warning)) {
            fprintf(stderr, "ltecsi: warning: %s\n", warning.message);
        }
    }
}

static void print_json(const scenario *loaded, const ltecsi_enb *enb)
{
    json out = {.file = stdout};
    json_begin_object(&out, NULL);
    json_bool(&out, "valid", true);
    json_text(&out, "name", loaded->name);
    json_integer(&out, "cells", loaded->n_cells);
    json_integer(&out, "events", loaded->n_events);
    json_begin_array(&out, "ues");
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        json_begin_object(&out, NULL);
        json_integer(&out, "rnti", ue->config.rnti);
        json_text(&out, "name", ue->name);
        json_begin_array(&out, "csi");
        source_list sources;
        sources_list(enb, ue->config.rnti, &sources);
        for (size_t i = 0; i < sources.count; i++) {
            summary of = summarise(enb, ue, sources.items[i]);
            write_source(&out, &of);
        }
        json_end_array(&out);
        json_end_object(&out);
    }
    json_end_array(&out);
    write_warnings(&out, loaded);
    json_end_object(&out);
}

static void print_period(table *out, uint32_t subframes)
{
    if (subframes > 0) {
        table_cell(out, "%u", subframes);
    } else {
        table_cell(out, "-");
    }
}

static void print_ranks(table *out, const summary *of)
{
    char storage[2 * LTECSI_MAX_RANK + 1];
    text_buffer ranks = text_begin(storage, sizeof storage);
    for (uint32_t rank = 1; rank <= LTECSI_MAX_RANK; rank++) {
        if (allows_rank(of, 0, rank)) {
            text_add(&ranks, "%s%u", ranks.length > 0 ? "," : "", rank);
        }
    }
    table_cell(out, "%s", storage);
}

/* Of several class B resources, it shows the first. */
static void print_source(table *out, const summary *of)
{
    table_cell(out, "%u", of->ue->config.rnti);
    sources_print_cells(out, of->source);
    table_cell(out, "%u", of->cell->transmission_mode);
    table_cell(out, "%s", of->periodic_mode ? of->periodic_mode : "-");
    print_period(out, of->info.cqi_period[of->source.set]);
    print_period(out, of->info.ri_period[of->source.set]);
    table_cell(out, "%s", of->aperiodic_mode ? of->aperiodic_mode : "-");
    if (of->info.n_resources > 1) {
        table_cell(out, "%u x %s", of->info.n_resources, codebook_name(of, 0));
    } else {
        table_cell(out, "%s", codebook_name(of, 0));
    }
    print_ranks(out, of);
    table_cell(out, "%s", of->ue->name ? of->ue->name : "");
}

static void print_table(const scenario *loaded, const ltecsi_enb *enb)
{
    static const table_column columns[] = {
        {"RNTI", .width = 5},        SOURCE_COLUMNS,
        {"TM", .width = 0},          {"periodic", .left = true},
        {"CQI ms", .width = 0},      {"RI ms", .width = 0},
        {"aperiodic", .left = true}, {"codebook", .left = true},
        {"ranks", 15, .left = true}, {"name", .left = true},
    };
    table out = TABLE_BEGIN(columns);
    for (const scenario_ue *ue = loaded->ues; ue < loaded->ues + loaded->n_ues; ue++) {
        source_list sources;
        sources_list(enb, ue->config.rnti, &sources);
        for (size_t i = 0; i < sources.count; i++) {
            summary of = summarise(enb, ue, sources.items[i]);
            print_source(&out, &of);
        }
    }
    printf("\nThe scenario is valid. Cells: %u, UEs: %u, events: %u.\n", loaded->n_cells,
           loaded->n_ues, loaded->n_events);
    print_warnings(loaded);
}

static exit_status run_check(const void *untyped_flags, scenario *loaded)
{
    const check_flags *flags = untyped_flags;
    ltecsi_enb *enb;
    scenario_error error;
    if (!scenario_create_csi_enb(loaded, &enb, &error)) {
        return command_fail("%s", error.message);
    }
    (flags->json ? print_json : print_table)(loaded, enb);
    ltecsi_enb_destroy(enb);
    return EXIT_OK;
}

static const option flag_options[] = {JSON_FLAG(check_flags)};
static const option_table flag_table = {NULL, OPTIONS(flag_options)};

const command check_command = {
    .name = "check",
    .summary = "validate a scenario, and show what each UE will report",
    .takes_scenario = true,
    .flags = &flag_table,
    .flags_size = sizeof(check_flags),
    .run = run_check,
};
