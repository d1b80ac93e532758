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
