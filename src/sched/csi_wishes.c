#include "sched/csi_wishes.h"

#include "csi/activation.h"
#include "sched/listening.h"
#include "spec/frame.h"

enum {
    VISITS_PER_CALL = 64,
    /* A UE whose packets come and go counts as active for this long after each. */
    ACTIVE_MS = 100,
    /* From the PUSCH to the report reaching the library, with some to spare. */
    DECODING_MS = 8,
    /* While an aperiodic CSI-RS is tried the PDSCH follows it, so the worse ones are tried only
     * once in this many refresh periods. */
    REFRESHES_PER_TRIAL = 16
};

/* Whether a request in `tti` would be answered with this track's CSI. Under Release 10 sets that
 * depends on the subframe of the request: TS 36.213 7.2.3. */
static bool is_triggered(const link_track *track, uint32_t request, uint32_t bits, ltecsi_tti tti)
{
    const process_profile *process = track->process;
    if (!process || process->sets[track->set].aperiodic_mode == LTECSI_APERIODIC_OFF) {
        return false;
    }
    return profile_requested(process, track->set, request, bits) != PROFILE_NOT_REQUESTED &&
           (process->sets_kind != SETS_REL10 || profile_set_has_subframe(process, track->set, tti));
}

/* How many times a track's age counts for a request that triggers it. Of aperiodic CSI-RS, the one
 * that is advised counts double, and leaving it early counts against the request. */
static int32_t weight_with_activation(const scheduler *sched, const csi_ue *csi,
                                      const link_track *track, uint32_t request, ltecsi_tti tti,
                                      bool stale)
{
    const process_profile *process = track->process;
    if (activation_resources(csi, process, tti) == 0) {
        return 0;
    }
    if (process->csi_rs_mode == LTECSI_CSI_RS_MULTI_SHOT) {
        return stale;
    }
    const resource_advice advice =
        activation_advise(csi, process, track->set, tti,
                          (ltecsi_tti)REFRESHES_PER_TRIAL * sched->options.csi_refresh_ms);
    if (process->n_active == 1 ||
        profile_requested_resource(process, track->set, request) == advice.nth) {
        return stale || advice.urgent ? 2 : 0;
    }
    return stale ? 1 : -2;
}

/* The summed age of the stale CSI that a request would replace; `oldest` is lowered to the oldest.
 */
static ltecsi_tti staleness(const scheduler *sched, const sched_carrier *asked, uint32_t request,
                            ltecsi_tti tti, ltecsi_tti *oldest)
{
    const sched_ue *ue = asked->ue;
    const uint32_t bits = asked->link->serving->dci.csi_request_bits;
    ltecsi_tti total = 0;
    for (const sched_carrier *carrier = ue->carriers; carrier < ue->carriers + ue->n_carriers;
         carrier++) {
        if ((request == 1 && carrier != asked) ||
            !csi_ue_cell_active(ue->csi, carrier->link->serving, tti)) {
            continue;
        }
        for (uint32_t index = 0; index < carrier->link->n_tracks; index++) {
            const link_track *track = &carrier->link->tracks[index];
            if (!is_triggered(track, request, bits, tti)) {
                continue;
            }
            const ltecsi_tti last = track->last_aperiodic;
            const bool stale = last == LTECSI_NEVER || tti - last >= sched->options.csi_refresh_ms;
            const int32_t weight =
                track->process->csi_rs_mode == LTECSI_CSI_RS_PERIODIC
                    ? stale
                    : weight_with_activation(sched, ue->csi, track, request, tti, stale);
            total += weight * (tti - last < UINT32_MAX ? tti - last : UINT32_MAX);
            *oldest = weight > 0 && last < *oldest ? last : *oldest;
        }
    }
    return total;
}

static bool find_wish(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti,
                      uint32_t pusch_delay, ltecsi_csi_wish *wish)
{
    const ltecsi_dci_context *dci = &carrier->link->serving->dci;
    const uint32_t bits = max_u32(dci->csi_request_bits, 1);
    const uint32_t patience = pusch_delay + min_u32(DECODING_MS, sched->options.csi_refresh_ms);
    if (dci->no_uplink || (listening_varies(carrier) && !listening_in(carrier, tti, pusch_delay)) ||
        (carrier->csi_asked != LTECSI_NEVER && tti - carrier->csi_asked < patience)) {
        return false;
    }
    ltecsi_tti greatest = 0;
    for (uint32_t request = 1; request < 1U << bits; request++) {
        ltecsi_tti oldest = tti;
        const ltecsi_tti stale = staleness(sched, carrier, request, tti, &oldest);
        if (stale > greatest) {
            greatest = stale;
            *wish = (ltecsi_csi_wish){carrier->link->rnti, (uint8_t)request, (uint8_t)bits, oldest};
        }
    }
    return greatest != 0;
}

/* Each UE goes to the back of the queue, so those that were asked longest ago come first, and one
 * that never answers cannot keep the others from being asked. */
size_t csi_wishes_list(scheduler *sched, sched_cell *cell, ltecsi_tti tti, ltecsi_csi_wish *wishes,
                       size_t budget)
{
    const uint32_t pusch_delay = frame_pusch_delay(cell->config, tti);
    size_t count = 0;
    for (uint32_t visits = min_u32(cell->active.count, VISITS_PER_CALL);
         pusch_delay != 0 && visits > 0 && count < budget; visits--) {
        const uint16_t slot = queue_pop(&cell->active);
        sched_carrier *carrier = cell->carriers[slot];
        if (!carrier || (carrier->ue->traffic.waiting.with_data == 0 &&
                         tti - carrier->ue->traffic.signalling_since > ACTIVE_MS)) {
            continue;
        }
        if (find_wish(sched, carrier, tti, pusch_delay, &wishes[count])) {
            carrier->csi_asked = tti;
            count++;
        }
        queue_push(&cell->active, slot);
    }
    return count;
}
