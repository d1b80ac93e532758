#include "cli/sim_print.h"

#include "cli/table.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static void number_cell(table *out, double value, int decimals)
{
    if (isnan(value)) {
        table_cell(out, "-");
    } else {
        table_cell(out, "%.*f", decimals, value);
    }
}

static void downlink_cells(table *out, const simulation *run, const downlink_tally *tally)
{
    number_cell(out, summary_mbps(run, tally->delivered_bytes), 2);
    number_cell(out, 100.0 * tally_ratio(tally->first_failures, tally->new_blocks), 1);
    number_cell(out, tally_ratio(tally->layers, tally->grants), 2);
    number_cell(out, tally_ratio(tally->mcs, tally->new_blocks), 1);
    number_cell(out, (double)tally->prbs / (1000.0 * summary_seconds(run)), 1);
}

/* clang-format off */
#define DOWNLINK_COLUMNS                                                                           \
    {"Mbit/s", .width = 7}, {"BLER %", .width = 6}, {"layers", .width = 6}, {"MCS", .width = 4},   \
    {"PRBs", .width = 5}
/* clang-format on */

static bool has_slices(const simulation *run)
{
    return run->setup->policy.n_slices > 0;
}

static void slice_cell(table *out, const simulation *run, uint32_t id)
{
    table_cell(out, "%s", id != 0 ? summary_slice_name(run, id) : "-");
}

static table_column slice_column(const simulation *run)
{
    table_column column = {"slice", .left = true};
    for (uint32_t id = 1; id <= run->setup->policy.n_slices; id++) {
        const size_t width = strlen(summary_slice_name(run, id));
        column.width = width > column.width ? width : column.width;
    }
    return column;
}

static void print_ues(const simulation *run)
{
    const table_column name = {"name", .width = 4, .left = true};
    const table_column columns[] = {
        {"RNTI", .width = 5},
        {"TM", .width = 2},
        {"channel", .width = 7, .left = true},
        {"SNR dB", .width = 6},
        DOWNLINK_COLUMNS,
        {"CSI", .width = 6},
        has_slices(run) ? slice_column(run) : name,
        name,
    };
    table out = table_begin(columns, sizeof columns / sizeof columns[0] - !has_slices(run));
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        const sim_channel *channel = &ue->setup->sim.channel;
        table_cell(&out, "%u", ue->setup->config.rnti);
        table_cell(&out, "%u", ue->setup->config.pcell.transmission_mode);
        if (channel->trace.file) {
            table_cell(&out, "trace");
        } else if (channel->model == SIM_MODEL_STATIC) {
            table_cell(&out, "%s", sim_model_name(channel->model));
        } else {
            table_cell(&out, "%s%.0f", sim_model_name(channel->model), channel->doppler_hz);
        }
        number_cell(&out, channel->trace.file ? NAN : channel->snr_db, 1);
        downlink_cells(&out, run, &ue->downlink);
        table_cell(&out, "%" PRIu64, ue->reports.accepted);
        if (has_slices(run)) {
            slice_cell(&out, run, ue->setup->sim.qos.slice);
        }
        table_cell(&out, "%s", ue->setup->name ? ue->setup->name : "");
    }
}

static void print_cells(const simulation *run)
{
    static const table_column columns[] = {{"cell", .width = 5}, DOWNLINK_COLUMNS};
    putchar('\n');
    table out = TABLE_BEGIN(columns);
    for (uint32_t i = 0; i < run->setup->n_cells; i++) {
        table_cell(&out, "%u", i);
        downlink_cells(&out, run, &run->cells[i].downlink);
    }
}

static void print_slices(const simulation *run)
{
    const table_column columns[] = {
        slice_column(run),           {"policy", .width = 17, .left = true},
        {"dedicated %", .width = 0}, {"min %", .width = 0},
        {"max %", .width = 0},       {"UEs", .width = 5},
        {"PRBs %", .width = 0},      {"Mbit/s", .width = 7},
        {"grants", .width = 8},
    };
    slice_summary slices[SIM_SLICE_IDS];
    const uint32_t count = summary_of_slices(run, slices);
    putchar('\n');
    table out = TABLE_BEGIN(columns);
    for (const slice_summary *of = slices; of < slices + count; of++) {
        slice_cell(&out, run, of->slice.id);
        table_cell(&out, "%s", ltecsi_policy_name(of->slice.policy));
        table_cell(&out, "%.4g", of->slice.dedicated_percent);
        table_cell(&out, "%.4g", of->slice.min_percent);
        table_cell(&out, "%.4g", of->slice.max_percent);
        table_cell(&out, "%u", of->n_ues);
        number_cell(&out, 100.0 * of->prb_share, 1);
        number_cell(&out, of->goodput_mbps, 2);
        table_cell(&out, "%" PRIu64, of->grants);
    }
}

/* Prints nothing, not even headings, if no bearer has packets. */
static void print_bearers(const simulation *run)
{
    static const table_column columns[] = {
        {"RNTI", .width = 5},    {"LCID", .width = 4},
        {"offered", .width = 7}, {"Mbit/s", .width = 7},
        {"mean ms", .width = 7}, {"p95 ms", .width = 6},
        {"max ms", .width = 6},  {"late or lost %", .width = 14},
        {"slice", .left = true},
    };
    table out = {0};
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        for (uint32_t i = 0; i < ue->n_bearers; i++) {
            const traffic_counters *counters = &ue->bearers[i].counters;
            if (!sim_flow_has_packets(&ue->bearers[i].flow)) {
                continue;
            }
            if (!out.columns) {
                putchar('\n');
                out = table_begin(columns, sizeof columns / sizeof columns[0] - !has_slices(run));
            }
            table_cell(&out, "%u", ue->setup->config.rnti);
            table_cell(&out, "%u", LTECSI_FIRST_DATA_BEARER + i);
            number_cell(&out, summary_mbps(run, counters->offered_bytes), 3);
            number_cell(&out, summary_mbps(run, counters->delivered_bytes), 3);
            number_cell(&out, tally_ratio(counters->total_delay_ms, counters->delivered_packets),
                        1);
            number_cell(&out, traffic_delay_quantile(counters, 0.95), 0);
            number_cell(&out, traffic_delay_quantile(counters, 1.0), 0);
            number_cell(&out, 100.0 * traffic_missed_share(&ue->bearers[i], run->tti), 1);
            if (has_slices(run)) {
                slice_cell(&out, run, terminal_bearer_slice(ue, i));
            }
        }
    }
}

static void print_totals(const simulation *run)
{
    const summary all = summary_of(run);
    printf("\nSimulated       %g s with seed %" PRIu64 "\n", summary_seconds(run),
           run->setup->sim.seed);
    printf("Goodput         %.2f Mbit/s", all.goodput_mbps);
    if (run->n_ues > 1 && !isnan(all.worst_ue_mbps)) {
        printf("; per UE: geometric mean %.2f, worst %.2f", all.geometric_mean_mbps,
               all.worst_ue_mbps);
    }
    printf("\nBlocks          %" PRIu64 " new", all.downlink.new_blocks);
    if (all.downlink.new_blocks > 0) {
        printf(", %.1f%% failed at first, %" PRIu64 " lost", 100.0 * all.first_tx_bler,
               all.downlink.lost_blocks);
    }
    printf("\nCSI reports     %" PRIu64 " accepted, %" PRIu64 " dropped in collisions",
           all.reports.accepted, all.reports.dropped);
    if (all.reports.dropped_for[LTECSI_DROP_DRX] > 0) {
        printf(" and %" PRIu64 " in DRX", all.reports.dropped_for[LTECSI_DROP_DRX]);
    }
    printf(", %" PRIu64 " lost, %" PRIu64 " refused\n", all.reports.lost, all.reports.refused);
    printf("Grants          %" PRIu64, all.downlink.grants);
    if (all.downlink.paired_grants > 0) {
        printf(", %" PRIu64 " paired", all.downlink.paired_grants);
    }
    if (all.downlink.missed_dcis > 0) {
        printf(", %" PRIu64 " missed by the UE", all.downlink.missed_dcis);
    }
    printf(", %" PRIu64 " illegal\n", all.illegal_grants);
}

void sim_print_tables(const simulation *run)
{
    print_ues(run);
    if (run->setup->n_cells > 1) {
        print_cells(run);
    }
    print_bearers(run);
    if (has_slices(run)) {
        print_slices(run);
    }
    print_totals(run);
}
