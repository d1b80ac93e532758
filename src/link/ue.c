#include "link/ue.h"

#include "spec/bits.h"

size_t link_ue_size(const ue_profile *profile)
{
    size_t size = aligned_size(sizeof(link_ue) + profile->n_serving * sizeof(link_carrier));
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        size += aligned_size(carrier_tracks_size(&profile->serving[index]));
    }
    return size;
}

link_ue *link_ue_build(const ue_profile *profile, const link_settings *settings, void *memory)
{
    link_ue *ue = carve(&memory, sizeof(link_ue) + profile->n_serving * sizeof(link_carrier));
    ue->n_carriers = profile->n_serving;
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        const serving_profile *serving = &profile->serving[index];
        carrier_init(&ue->carriers[index], profile, serving,
                     carve(&memory, carrier_tracks_size(serving)), settings);
    }
    const ltecsi_dci_context *pcell = &profile->serving[0].dci;
    ue->sizes_coincide = ltecsi_dci_size(pcell, ue->carriers[0].format, false) ==
                         ltecsi_dci_size(pcell, LTECSI_DCI_1A, true);
    return ue;
}

void link_ue_carry_over(link_ue *ue, link_ue *old, const csi_ue *csi, const link_settings *settings,
                        ltecsi_tti now)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        link_carrier *carrier = &ue->carriers[index];
        carrier_apply_settings(carrier, settings, false, now);
        carrier_carry_over(carrier, link_ue_find_carrier(old, carrier->serving->cell_index), csi,
                           settings);
    }
    ue->host_fallback = old->host_fallback;
}

void link_ue_restart(link_ue *ue, const csi_ue *csi, const link_settings *settings)
{
    for (link_carrier *carrier = ue->carriers; carrier < ue->carriers + ue->n_carriers; carrier++) {
        carrier_init(carrier, csi->profile, carrier->serving, carrier->tracks, settings);
        carrier_carry_over(carrier, NULL, csi, settings);
    }
}

link_carrier *link_ue_find_carrier(link_ue *ue, uint32_t cell)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        if (ue->carriers[index].serving->cell_index == cell) {
            return &ue->carriers[index];
        }
    }
    return NULL;
}

/* In TM8-10 a CQI may come before the first PMI that it assumes, and means nothing without it. In
 * TM10, format 2D needs an RE-mapping set for the point. */
static bool is_usable(const link_track *track)
{
    return track->csi.known && track->reachable &&
           (track->csi.has_pmi || track->process->feedback != FEEDBACK_PMI_RI ||
            track->process->serving->transmission_mode < 8);
}

bool link_ue_in_fallback(const link_ue *ue, const link_carrier *carrier, const link_track *track,
                         bool host_decides)
{
    if (ue->host_fallback) {
        return true;
    }
    if (host_decides) {
        return track->process && !track->reachable;
    }
    /* With a carrier indicator, a candidate of the common search space hides one of the UE's own
     * that has its size and first CCE: TS 36.213 9.1.1. Only a wider uplink leads there. */
    const bool hidden =
        ue->sizes_coincide && carrier == ue->carriers && carrier->serving->dci.carrier_indicator;
    return ue->reconfiguring || hidden || !is_usable(track);
}
