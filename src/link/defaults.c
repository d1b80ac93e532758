/* The default operations of an adapter, and the public calls that operations can make. */
#include "link/defaults.h"

#include "link/track.h"
#include "simd/fastmath.h"

/* The margin that cuts the BLER to a tenth, with the usual error of a CQI. */
#define DB_PER_BLER_DECADE 1.5F

/* Every MCS needs an SINR well inside this, either way. */
#define WIDEST_SINR_DB 100.0F

ltecsi_adapter_csi ltecsi_adapter_get_csi(const ltecsi_adapter_link *link)
{
    if (!link) {
        return (ltecsi_adapter_csi){0};
    }
    const link_track *track = link->track;
    const csi_digest *csi = &track->csi;
    return (ltecsi_adapter_csi){
        .rnti = track->rnti,
        .cell = track->cell,
        .process = track->process ? track->process->id : 0,
        .set = track->set,
        .has_csi = csi->known,
        .rank = csi->rank,
        .cqi_table = csi->cqi_table,
        .cqi = {csi->cqi[0], csi->cqi[1]},
        .sinr_db = {csi->sinr_db[0], csi->sinr_db[1]},
        .stamp = csi->stamp,
    };
}

/* One layer gets the power of all, and is at least as good as it was among them. */
static float single_layer_db(const csi_digest *csi)
{
    return max_f(digest_mean_db(csi) + decibels(csi->rank), csi->sinr_db[csi->single_codeword]);
}

float ltecsi_adapter_reported_db(const ltecsi_adapter_link *link, const ltecsi_adapter_query *query)
{
    if (!link || !query) {
        return -WIDEST_SINR_DB;
    }
    const csi_digest *csi = &link->track->csi;
    const uint32_t layers = query->layers;
    if (layers <= 1) {
        return single_layer_db(csi) - (query->diversity ? digest_diversity_loss_db(csi) : 0);
    }
    const float shared_db = layers == csi->rank ? 0 : decibels((float)csi->rank / (float)layers);
    return csi->sinr_db[query->codeword != 0] + shared_db -
           (layers > csi->rank ? DIGEST_UNREPORTED_LAYERS_DB : 0);
}

ltecsi_adapter_mcs ltecsi_adapter_mcs_at(const ltecsi_adapter_request *request, int32_t mcs)
{
    const ladder *steps = request ? adapter_ladder(request) : NULL;
    if (!steps || mcs < 0 || (uint32_t)mcs > steps->top_mcs) {
        return (ltecsi_adapter_mcs){.mcs = -1};
    }
    return adapter_mcs_of(ladder_at(steps, (uint32_t)mcs));
}

ltecsi_adapter_mcs ltecsi_adapter_highest_mcs(const ltecsi_adapter_request *request, float sinr_db)
{
    const ladder *steps = request ? adapter_ladder(request) : NULL;
    if (!steps) {
        return (ltecsi_adapter_mcs){.mcs = -1};
    }
    return adapter_mcs_of(ladder_highest(steps, clamp_f(sinr_db, -WIDEST_SINR_DB, WIDEST_SINR_DB)));
}

void default_estimate(const void *state, const ltecsi_link_options *options,
                      const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                      ltecsi_adapter_estimate *estimate)
{
    (void)state;
    (void)options;
    estimate->sinr_db = ltecsi_adapter_reported_db(link, query);
}

/* The estimate holds the options' target, so only another target needs a further margin. */
ltecsi_adapter_mcs default_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request)
{
    (void)state;
    (void)link;
    float sinr_db = request->sinr_db - request->margin_db;
    if (request->target_bler != options->target_bler) {
        sinr_db += DB_PER_BLER_DECADE / 10 * decibels(request->target_bler / options->target_bler);
    }
    return ltecsi_adapter_highest_mcs(request, sinr_db);
}
