#include "cli/sim_print.h"

static void write_count(json *out, const char *key, uint64_t count)
{
    json_integer(out, key, (int64_t)count);
}

static void write_downlink(json *out, const downlink_tally *tally)
{
    json_real(out, "first_tx_bler", tally_ratio(tally->first_failures, tally->new_blocks), 4);
    json_real(out, "mean_layers", tally_ratio(tally->layers, tally->grants), 3);
    json_real(out, "mean_mcs", tally_ratio(tally->mcs, tally->new_blocks), 2);
    write_count(out, "grants", tally->grants);
    write_count(out, "paired_grants", tally->paired_grants);
    write_count(out, "prbs", tally->prbs);
    write_count(out, "new_blocks", tally->new_blocks);
    write_count(out, "retransmitted_blocks", tally->retransmitted_blocks);
    write_count(out, "lost_blocks", tally->lost_blocks);
    write_count(out, "missed_dcis", tally->missed_dcis);
    write_count(out, "false_acks", tally->false_acks);
    write_count(out, "false_nacks", tally->false_nacks);
    write_count(out, "bundled_acks", tally->bundled_acks);
    write_count(out, "lost_acks", tally->lost_acks);
}

static void write_reports(json *out, const csi_tally *tally)
{
    write_count(out, "csi_reports", tally->accepted);
    write_count(out, "csi_aperiodic", tally->aperiodic);
    write_count(out, "csi_dropped", tally->dropped);
    write_count(out, "csi_dropped_drx", tally->dropped_for[LTECSI_DROP_DRX]);
    write_count(out, "csi_lost", tally->lost);
    write_count(out, "csi_refused", tally->refused);
    write_count(out, "csi_requests_missed", tally->missed_requests);
}

static void write_bearer(json *out, const simulation *run, const terminal *ue, uint32_t index)
{
    const traffic *bearer = &ue->bearers[index];
    const traffic_counters *counters = &bearer->counters;
    json_begin_object(out, NULL);
    write_count(out, "lcid", LTECSI_FIRST_DATA_BEARER + index);
    json_text(out, "slice", summary_slice_name(run, terminal_bearer_slice(ue, index)));
    json_real(out, "goodput_mbps", summary_mbps(run, counters->delivered_bytes), 4);
    if (sim_flow_has_packets(&bearer->flow)) {
        json_real(out, "offered_mbps", summary_mbps(run, counters->offered_bytes), 4);
        write_count(out, "delivered_packets", counters->delivered_packets);
        write_count(out, "lost_packets", counters->lost_packets);
        json_real(out, "mean_delay_ms",
                  tally_ratio(counters->total_delay_ms, counters->delivered_packets), 2);
        json_real(out, "p95_delay_ms", traffic_delay_quantile(counters, 0.95), 0);
        json_real(out, "max_delay_ms", traffic_delay_quantile(counters, 1.0), 0);
        json_real(out, "late_or_lost", traffic_missed_share(bearer, run->tti), 4);
    }
    json_end_object(out);
}

static void write_ue(json *out, const simulation *run, const terminal *ue)
{
    json_begin_object(out, NULL);
    json_integer(out, "rnti", ue->setup->config.rnti);
    json_text(out, "name", ue->setup->name);
    json_text(out, "slice", summary_slice_name(run, ue->setup->sim.qos.slice));
    json_real(out, "goodput_mbps", summary_mbps(run, ue->downlink.delivered_bytes), 4);
    write_downlink(out, &ue->downlink);
    write_reports(out, &ue->reports);
    json_begin_array(out, "bearers");
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        write_bearer(out, run, ue, i);
    }
    json_end_array(out);
    json_end_object(out);
}

static void write_slices(json *out, const simulation *run)
{
    slice_summary slices[SIM_SLICE_IDS];
    const uint32_t count = summary_of_slices(run, slices);
    json_begin_array(out, "slices");
    for (const slice_summary *of = slices; of < slices + count; of++) {
        json_begin_object(out, NULL);
        json_text(out, "name", summary_slice_name(run, of->slice.id));
        json_real(out, "dedicated_percent", of->slice.dedicated_percent, 4);
        json_real(out, "min_percent", of->slice.min_percent, 4);
        json_real(out, "max_percent", of->slice.max_percent, 4);
        json_text(out, "policy", ltecsi_policy_name(of->slice.policy));
        write_count(out, "ues", of->n_ues);
        json_real(out, "prb_percent", 100.0 * of->prb_share, 2);
        json_real(out, "goodput_mbps", of->goodput_mbps, 4);
        write_count(out, "grants", of->grants);
        json_end_object(out);
    }
    json_end_array(out);
}

void sim_write_json(json *out, const char *key, const simulation *run)
{
    const summary all = summary_of(run);
    json_begin_object(out, key);
    json_text(out, "name", run->setup->name);
    write_count(out, "seed", run->setup->sim.seed);
    json_real(out, "duration_s", summary_seconds(run), 3);
    json_real(out, "cell_goodput_mbps", all.goodput_mbps, 4);
    json_real(out, "geometric_mean_ue_mbps", all.geometric_mean_mbps, 4);
    json_real(out, "worst_ue_mbps", all.worst_ue_mbps, 4);
    write_count(out, "illegal_grants", all.illegal_grants);
    write_downlink(out, &all.downlink);
    write_reports(out, &all.reports);
    json_begin_array(out, "cells");
    for (uint32_t i = 0; i < run->setup->n_cells; i++) {
        const downlink_tally *tally = &run->cells[i].downlink;
        json_begin_object(out, NULL);
        json_real(out, "goodput_mbps", summary_mbps(run, tally->delivered_bytes), 4);
        write_downlink(out, tally);
        json_end_object(out);
    }
    json_end_array(out);
    write_slices(out, run);
    json_begin_array(out, "ues");
    for (uint32_t i = 0; i < run->n_ues; i++) {
        write_ue(out, run, &run->ues[i]);
    }
    json_end_array(out);
    json_end_object(out);
}
