/* What the tracker learns from CQIs. */
#include "link/tracker.h"

#include <math.h>

/* The mean of the subband CQIs shows how the wideband CQI was rounded, and leaves this much of its
 * variance. */
#define REFINED_COARSENESS 0.2F
/* CQI 0 and 15 have only one edge, this far from where they are read and this blurred. */
#define OPEN_BIN_DB 1.9F
#define BOUND_VARIANCE 0.3F
#define LEAST_RANK_LOSS_VARIANCE 0.1F
#define MAX_RANK_LOSS_DB 6.0F
#define IMBALANCE_WEIGHT 0.03F

/* What the last CQI would have been at rank 1. */
static float whole_db(const tracker_state *tracker, const csi_digest *csi)
{
    return digest_mean_db(csi) + tracker_split_db(tracker, csi->rank);
}

/* A change of rank is no change of the channel: the step of the CQI shows the rank's loss. Returns
 * the variance that this CQI has from it. */
static float learn_rank_loss(tracker_state *tracker, const bank_kernels *kernels,
                             const csi_digest *csi)
{
    const bank_prediction expected = kernels->predict(&tracker->bank, csi->stamp.reference);
    const float doublings = fast_log2((float)csi->rank / (float)tracker->rank);
    const float error = whole_db(tracker, csi) - (expected.sinr_db - expected.bias_db);
    const float own = tracker->rank_loss_variance * doublings * doublings;
    const float share = own / (own + expected.variance + 1);
    tracker->rank_loss_db =
        clamp_f(tracker->rank_loss_db - share * error / doublings, 0, MAX_RANK_LOSS_DB);
    tracker->rank_loss_variance =
        max_f(tracker->rank_loss_variance * (1 - share), LEAST_RANK_LOSS_VARIANCE);
    return own;
}

static void learn_imbalance(tracker_state *tracker, const csi_digest *csi)
{
    const float error = digest_imbalance_db(csi) - tracker->imbalance_db;
    tracker->imbalance_db += IMBALANCE_WEIGHT * error;
    tracker->imbalance_variance += IMBALANCE_WEIGHT * (error * error - tracker->imbalance_variance);
    /* Neither may decay into the denormal numbers, which are slow. */
    tracker->imbalance_variance = max_f(tracker->imbalance_variance, 1e-6F);
    tracker->imbalance_db = fabsf(tracker->imbalance_db) < 1e-6F ? 0 : tracker->imbalance_db;
}

/* CQI 0 and 15 say only that the SINR is beyond an edge, unless it was expected well inside. */
static bool observe_open_bin(tracker_state *tracker, const bank_kernels *kernels,
                             const csi_digest *csi)
{
    const bank_prediction expected = kernels->predict(&tracker->bank, csi->stamp.reference);
    const float outwards = csi->saturated ? 1 : -1;
    const bank_bound edge = {.threshold_db = whole_db(tracker, csi) - outwards * OPEN_BIN_DB,
                             .noise = BOUND_VARIANCE,
                             .above = csi->saturated};
    if (outwards * (edge.threshold_db - (expected.sinr_db - expected.bias_db)) > OPEN_BIN_DB) {
        return false;
    }
    kernels->observe_bound(&tracker->bank, csi->stamp.reference, &edge);
    return true;
}

void tracker_on_csi(void *state, const ltecsi_link_options *options,
                    const ltecsi_adapter_link *link)
{
    tracker_state *tracker = state;
    const bank_kernels *kernels = tracker_kernels(link);
    const csi_digest *csi = &link->track->csi;
    const bool first = tracker->rank == 0;
    const bool open_bin = csi->saturated || csi->out_of_range;
    float noise = 0;
    if (first) {
        tracker_start(tracker, link, digest_mean_db(csi), csi->rank, csi->stamp.reference);
    } else if (csi->rank != tracker->rank && !open_bin) {
        noise = learn_rank_loss(tracker, kernels, csi);
    }
    tracker->rank = csi->rank;
    if (csi->rank > 1) {
        learn_imbalance(tracker, csi);
    }
    if (first || !open_bin || !observe_open_bin(tracker, kernels, csi)) {
        const bool refined = csi->all_subbands && csi->subbands.measured == csi->stamp.reference &&
                             !options->wideband_only;
        const float finer_db = refined ? csi->subband_mean_db : 0;
        kernels->observe_cqi(&tracker->bank, csi->stamp.reference,
                             whole_db(tracker, csi) + finer_db, refined ? REFINED_COARSENESS : 1,
                             noise);
    }
    kernels->limit_bias(&tracker->bank, options->max_offset_db);
}
