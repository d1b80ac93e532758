#include "sched/csi_wishes.h"

#include "csi/activation.h"
#include "sched/csi_worth.h"
#include "sched/listening.h"
#include "spec/frame.h"

enum {
    /* A UE whose packets come and go counts as active for this long after each. */
    ACTIVE_MS = 100,
    /* From the PUSCH to the report reaching the library, with some to spare. */
    DECODING_MS = 8,
    /* While an aperiodic CSI-RS is tried the PDSCH follows it, so the worse ones are tried only
     * once in this many refresh periods. */
    REFRESHES_PER_TRIAL = 16
};

/* Whether a request can be answered with this track's CSI. */
static bool is_triggered(const link_track *track, uint32_t request, uint32_t bits)
{
    const process_profile *process = track->process;
    return process && process->sets[track->set].aperiodic_mode != LTECSI_APERIODIC_OFF &&
           profile_requested(process, track->set, request, bits) != PROFILE_NOT_REQUESTED;
}

/* Under Release 10 sets, that depends on the subframe of the request too: TS 36.213 7.2.3. */
static bool is_measured_in(const link_track *track, ltecsi_tti tti)
{
    return track->process->sets_kind != SETS_REL10 ||
           profile_set_has_subframe(track->process, track->set, tti);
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

/* When a track may next be worth a request, if it is not in `tti`. */
static ltecsi_tti next_chance(const scheduler *sched, const link_track *track, ltecsi_tti tti)
{
    const ltecsi_tti stale_at = track->last_aperiodic + sched->options.csi_refresh_ms;
    return track->process->csi_rs_mode == LTECSI_CSI_RS_PERIODIC && stale_at > tti ? stale_at
                                                                                   : tti + 1;
}

/* The summed age of the stale CSI that a request would replace. `oldest` is lowered to the oldest
 * of it, and `next` to when the answer may change. */
static ltecsi_tti staleness(const scheduler *sched, const sched_carrier *asked, uint32_t request,
                            ltecsi_tti tti, ltecsi_tti *oldest, ltecsi_tti *next)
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
            if (!is_triggered(track, request, bits)) {
                continue;
            }
            *next = earlier_tti(*next, next_chance(sched, track, tti));
            if (!is_measured_in(track, tti)) {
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

/* Without a wish, `next` is when to look again. */
static bool find_wish(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti,
                      ltecsi_csi_wish *wish, ltecsi_tti *next)
{
    const uint32_t bits = max_u32(carrier->link->serving->dci.csi_request_bits, 1);
    ltecsi_tti greatest = 0;
    *next = tti + sched->options.csi_refresh_ms;
    for (uint32_t request = 1; request < 1U << bits; request++) {
        ltecsi_tti oldest = tti;
        const ltecsi_tti stale = staleness(sched, carrier, request, tti, &oldest, next);
        if (stale > greatest) {
            greatest = stale;
            *wish = (ltecsi_csi_wish){carrier->link->rnti, (uint8_t)request, (uint8_t)bits, oldest};
        }
    }
    return greatest != 0;
}

/* One call of csi_wishes_list(). */
typedef struct asking {
    const scheduler *sched;
    sched_cell *cell;
    ltecsi_tti tti;
    uint32_t pusch_delay;
} asking;

static bool is_active(const sched_carrier *carrier, ltecsi_tti tti)
{
    const ue_traffic *traffic = &carrier->ue->traffic;
    return traffic->waiting.with_data != 0 || tti - traffic->signalling_since <= ACTIVE_MS;
}

/* Whether a UE that has been taken out of the queue can be asked. If not, it is put back to wait,
 * or stays out until it has data again. */
static bool look_at(const asking *call, uint16_t slot, ltecsi_csi_wish *wish)
{
    wish_queue *queue = &call->cell->wishes;
    const sched_carrier *carrier = call->cell->carriers[slot];
    const ltecsi_tti tti = call->tti;
    if (!carrier || !is_active(carrier, tti) || carrier->link->serving->dci.no_uplink) {
        return false;
    }
    if (listening_varies(carrier) && !listening_in(carrier, tti, call->pusch_delay)) {
        wish_queue_sleep(queue, slot, listening_next_change(carrier, tti));
        return false;
    }
    ltecsi_tti next = LTECSI_NEVER;
    if (!find_wish(call->sched, carrier, tti, wish, &next)) {
        wish_queue_wait(queue, slot, next);
        return false;
    }
    return true;
}

static void sort_due_ues(const asking *call)
{
    wish_queue *queue = &call->cell->wishes;
    for (uint16_t slot = wish_queue_pop_due(queue, call->tti); slot != WISH_NO_SLOT;
         slot = wish_queue_pop_due(queue, call->tti)) {
        ltecsi_csi_wish wish;
        if (look_at(call, slot, &wish)) {
            const sched_carrier *carrier = call->cell->carriers[slot];
            wish_queue_offer(queue, slot, csi_worth_class(call->sched, carrier, call->tti),
                             call->tti);
        }
    }
}

/* Turns go by when a UE was last asked, not by when it last answered, so one that never answers
 * cannot keep the others from being asked. */
size_t csi_wishes_list(scheduler *sched, sched_cell *cell, ltecsi_tti tti, ltecsi_csi_wish *wishes,
                       size_t budget)
{
    const asking call = {sched, cell, tti, frame_pusch_delay(cell->config, tti)};
    if (call.pusch_delay == 0 || budget == 0) {
        return 0;
    }
    sort_due_ues(&call);
    const uint32_t patience =
        call.pusch_delay + min_u32(DECODING_MS, sched->options.csi_refresh_ms);
    size_t count = 0;
    while (count < budget && wish_queue_has_ready(&cell->wishes)) {
        const uint16_t slot = wish_queue_pop_ready(&cell->wishes, tti);
        if (look_at(&call, slot, &wishes[count])) {
            wish_queue_note_asked(&cell->wishes, slot, tti);
            wish_queue_wait(&cell->wishes, slot, tti + patience);
            count++;
        }
    }
    return count;
}
