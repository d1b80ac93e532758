#include "sim/summary.h"

#include <math.h>

double summary_seconds(const simulation *run)
{
    return run->tti > run->start ? (double)(run->tti - run->start) / 1000.0 : NAN;
}

double summary_mbps(const simulation *run, uint64_t bytes)
{
    return (double)bytes * 8e-6 / summary_seconds(run);
}

static bool has_traffic(const terminal *ue)
{
    for (uint32_t i = 0; i < ue->n_bearers; i++) {
        if (ue->bearers[i].flow.model != SIM_IDLE) {
            return true;
        }
    }
    return false;
}

summary summary_of(const simulation *run)
{
    summary all = {.geometric_mean_mbps = NAN, .worst_ue_mbps = NAN};
    double log_sum = 0.0;
    uint32_t n_active = 0;
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        tally_add_downlink(&all.downlink, &ue->downlink);
        tally_add_csi(&all.reports, &ue->reports);
        if (has_traffic(ue)) {
            const double mbps = summary_mbps(run, ue->downlink.delivered_bytes);
            all.worst_ue_mbps = fmin(all.worst_ue_mbps, mbps);
            log_sum += log(mbps);
            n_active++;
        }
    }
    if (n_active > 0) {
        all.geometric_mean_mbps = exp(log_sum / n_active);
    }
    all.goodput_mbps = summary_mbps(run, all.downlink.delivered_bytes);
    all.first_tx_bler = tally_ratio(all.downlink.first_failures, all.downlink.new_blocks);
    all.illegal_grants = checker_get_findings(run->check)->illegal;
    return all;
}

static slice_summary summary_of_slice(const simulation *run, uint32_t id)
{
    const ltecsi_slice_counters *before = &run->slices_at_start[id];
    ltecsi_slice_counters now = *before;
    (void)ltecsi_sched_get_slice_counters(run->enb, id, &now);
    slice_summary out = {.slice = policy_get_slice(&run->setup->policy, id),
                         .prb_share = tally_ratio(now.granted_prbs - before->granted_prbs,
                                                  now.offered_prbs - before->offered_prbs),
                         .grants = now.grants - before->grants};
    uint64_t bytes = 0;
    for (const terminal *ue = run->ues; ue < run->ues + run->n_ues; ue++) {
        out.n_ues += terminal_slices(ue) >> id & 1;
        for (uint32_t i = 0; i < ue->n_bearers; i++) {
            bytes +=
                terminal_bearer_slice(ue, i) == id ? ue->bearers[i].counters.delivered_bytes : 0;
        }
    }
    out.goodput_mbps = summary_mbps(run, bytes);
    return out;
}

uint32_t summary_of_slices(const simulation *run, slice_summary slices[SIM_SLICE_IDS])
{
    const uint32_t count = run->setup->policy.n_slices;
    if (count == 0) {
        return 0;
    }
    for (uint32_t place = 0; place < count; place++) {
        slices[place] = summary_of_slice(run, place + 1);
    }
    slices[count] = summary_of_slice(run, 0);
    return count + (slices[count].n_ues > 0);
}

const char *summary_slice_name(const simulation *run, uint32_t id)
{
    return id != 0 ? run->setup->policy.slices[id - 1].settings.name : NULL;
}
