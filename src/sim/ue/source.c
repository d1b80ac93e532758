#include "sim/ue/source.h"

static mimo_scheme scheme_of(const ltecsi_process_info *info, uint32_t transmission_mode)
{
    if (transmission_mode == 3) {
        return MIMO_CDD;
    }
    /* Class B "without PMI" has an RI, and assumes a precoder that it does not report. */
    return info->reports_pmi || info->reports_ri ? MIMO_PRECODED : MIMO_DIVERSITY;
}

static bool needs_shortlist(const precoder_set *set)
{
    for (uint32_t row = 0; row < LTECSI_MAX_RANK; row++) {
        if (set->ranks[row].n_groups > SEARCH_SHORTLIST) {
            return true;
        }
    }
    return false;
}

bool source_init(ue_source *source, const ltecsi_enb *enb, uint16_t rnti,
                 uint32_t transmission_mode)
{
    ltecsi_process_info info;
    if (ltecsi_csi_get_process_info(enb, rnti, source->name, &info) != LTECSI_OK ||
        !cqi_scale_init(&source->scale, info.cqi_table[source->name.set], info.csi_repetitions,
                        source->cell_prbs)) {
        return false;
    }
    source->reports_pmi = info.reports_pmi;
    source->has_dmrs = transmission_mode >= 9;
    source->n_resources = info.n_resources;
    for (uint32_t cri = 0; cri < info.n_resources; cri++) {
        ue_resource *resource = &source->resources[cri];
        resource->scheme = scheme_of(&info, transmission_mode);
        source->allowed_ranks[cri] = info.allowed_ranks[cri];
        if (resource->scheme != MIMO_PRECODED) {
            resource->precoders.codebook = info.codebooks[cri];
            continue;
        }
        if (!precoders_init(&resource->precoders, enb, rnti, source->name, &info, cri)) {
            return false;
        }
        if (info.codebooks[cri].advanced) {
            resource->two_beams = two_beams_create(enb, rnti, source->name, &info.codebooks[cri]);
            if (!resource->two_beams) {
                return false;
            }
        }
        if (needs_shortlist(&resource->precoders)) {
            resource->beams = beams_create(&resource->precoders);
            if (!resource->beams) {
                return false;
            }
        }
    }
    return true;
}

void source_free(ue_source *source)
{
    for (uint32_t cri = 0; cri < source->n_resources; cri++) {
        two_beams_destroy(source->resources[cri].two_beams);
        beams_destroy(source->resources[cri].beams);
        precoders_free(&source->resources[cri].precoders);
    }
}
