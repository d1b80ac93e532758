#include "sched/eligibility.h"

#include "sched/holding.h"
#include "sched/listening.h"

enum {
    SET_LOOKAHEAD = 16 /* subframes that are searched for the next change of subframe set */
};

/* One UE on one cell, in the subframe that the cell has reached. */
typedef struct review {
    scheduler *sched;
    sched_cell *cell;
    sched_carrier *carrier;
    const link_track *track;
    ltecsi_tti tti;
    ltecsi_tti listens_until; /* or LTECSI_NEVER */
    ltecsi_tti due;           /* when to review it again, or LTECSI_NEVER */
    uint32_t needs;
    bool rationed;
} review;

static inline uint32_t needs_of(const scheduler *sched, const sched_carrier *carrier,
                                const link_track *track, ltecsi_tti tti)
{
    const bool fallback =
        link_ue_in_fallback(carrier->ue->link, carrier->link, track, sched->options.host_pdcch);
    const uint32_t level = safe_level(sched, carrier, carrier->dci_bits[fallback], tti);
    return (NEEDS_RBGS & ~carrier->barred_rbgs) |
           (needs_common_dci(sched, carrier) ? NEEDS_COMMON_DCI(max_u32(level, LEAST_COMMON_LEVEL))
                                             : NEEDS_OWN_DCI(level)) |
           (fallback || carrier->link->serving->transmission_mode < 9 ? NEEDS_CRS : 0);
}

static float ms_since(const scheduler *sched, ltecsi_tti tti)
{
    return tti < sched->now ? (float)(sched->now - tti) : 0;
}

/* Returns whether the flow has just become backlogged in this group. */
static bool put_row(review *look, uint32_t id, uint32_t group, uint32_t bearers, uint32_t bytes,
                    ltecsi_tti waiting_since)
{
    scheduler *sched = look->sched;
    const sched_flow *flow = &sched->flows.flows[id];
    const backlog *waiting = &look->carrier->ue->traffic.waiting;
    const float rate = look->track->bits_per_re;
    const float average = fairness_average(&sched->slices[flow->slice].clock, flow->stored_average);
    const ltecsi_tti oldest = backlog_oldest(waiting, bearers);
    /* Rows age from the last subframe run, which is too early for data that came after a pause. */
    if (oldest > sched->now + 1) {
        look->due = earlier_tti(look->due, oldest);
    }
    const candidate row = {
        .flow = id,
        .bytes = bytes,
        .needs = look->needs,
        .bits_per_re = rate,
        .peak_bits_per_re = look->track->peak_bits_per_re,
        .average_bits = max_f(average, LEAST_AVERAGE_BITS),
        .waited_ms = ms_since(sched, waiting_since),
        .head_delay_ms = ms_since(sched, oldest),
        .rnti = look->carrier->link->rnti,
        .bearers = (uint16_t)(bearers & waiting->with_data),
        .qos_bearers = (uint16_t)(bearers & waiting->with_data & waiting->with_qos),
        .backlogged = is_backlogged(bytes, rate * look->cell->subframe_res),
    };
    return candidates_put(&look->cell->candidates, group, &row);
}

static bool is_held_back(review *look, const sched_flow *flow, uint32_t bytes)
{
    const backlog *waiting = &look->carrier->ue->traffic.waiting;
    if ((flow->bearers & waiting->with_data & waiting->with_budget) == 0 ||
        !look->sched->slices[flow->slice].policy.ops.keeps_qos) {
        return false;
    }
    const ltecsi_tti until = holding_until(look->carrier, flow, bytes, look->track->bits_per_re,
                                           look->tti, look->listens_until);
    look->due = earlier_tti(look->due, until);
    return until != LTECSI_NEVER;
}

static void list_data(review *look, uint32_t id)
{
    scheduler *sched = look->sched;
    const sched_ue *ue = look->carrier->ue;
    sched_flow *flow = &sched->flows.flows[id];
    const sendable data = backlog_sendable(&ue->traffic.waiting, flow->bearers, look->tti);
    look->due = earlier_tti(look->due, data.more_at);
    if (data.bytes == 0) {
        candidates_remove(&look->cell->candidates, id);
    } else if (look->rationed || is_held_back(look, flow, data.bytes)) {
        put_row(look, id, group_deferred(flow->slice), flow->bearers, data.bytes,
                flow->waiting_since);
    } else if (put_row(look, id, group_ready(flow->slice), flow->bearers, data.bytes,
                       flow->waiting_since) &&
               look->carrier == ue->carriers) {
        fairness_clock *clock = &sched->slices[flow->slice].clock;
        flow->newcomer = fairness_note_arrival(clock, fairness_average(clock, flow->stored_average),
                                               look->track->bits_per_re * look->cell->subframe_res);
    }
}

static void remove_rows(const scheduler *sched, sched_cell *cell, uint32_t first_flow)
{
    FOR_EACH_FLOW (id, &sched->flows, first_flow) {
        candidates_remove(&cell->candidates, id);
    }
}

/* A UE gets one grant in a subframe, so while it has signalling that is all that it competes with.
 */
static void list_signalling(review *look)
{
    const sched_ue *ue = look->carrier->ue;
    const sched_flow *own = &look->sched->flows.flows[ue->slot];
    remove_rows(look->sched, look->cell, own->next);
    put_row(look, ue->slot, look->rationed ? group_deferred(own->slice) : GROUP_SIGNALLING,
            SIGNALLING_BEARERS, backlog_bytes(&ue->traffic.waiting, SIGNALLING_BEARERS),
            ue->traffic.signalling_since);
}

/* With subframe sets, a UE's rate depends on the subframe, and so does the level of its DCI, which
 * comes from its own point. */
static ltecsi_tti next_track_change(const review *look)
{
    const link_carrier *link = look->carrier->link;
    if (link->n_tracks <= max_u32(link->serving->n_processes, 1)) {
        return LTECSI_NEVER;
    }
    const link_settings *settings = look->sched->link;
    const link_track *own_point = carrier_search_tracks(link, settings, look->tti, true);
    ltecsi_tti next = look->tti + 1;
    while (next < look->tti + SET_LOOKAHEAD && carrier_track(link, settings, next) == look->track &&
           carrier_search_tracks(link, settings, next, true) == own_point) {
        next++;
    }
    return next;
}

static void list_flows(review *look)
{
    const scheduler *sched = look->sched;
    const sched_carrier *carrier = look->carrier;
    const sched_ue *ue = carrier->ue;
    look->track = carrier_track(carrier->link, sched->link, look->tti);
    look->needs = needs_of(sched, carrier, look->track, look->tti);
    if (carrier->link->n_tracks > 1) {
        look->due = earlier_tti(look->due, next_track_change(look));
    }
    if (ue->traffic.waiting.with_data & SIGNALLING_BEARERS) {
        list_signalling(look);
    } else if (!takes_data(sched, look->track)) {
        remove_rows(sched, look->cell, ue->slot);
    } else {
        FOR_EACH_FLOW (id, &sched->flows, ue->slot) {
            list_data(look, id);
        }
    }
}

static void note_departure(scheduler *sched, const sched_carrier *pcell, uint32_t id)
{
    sched_flow *flow = &sched->flows.flows[id];
    const sched_cell *cell = cell_of(sched, pcell);
    if (!candidates_is_backlogged(&cell->candidates, group_ready(flow->slice), id)) {
        fairness_clock *clock = &sched->slices[flow->slice].clock;
        fairness_note_departure(clock, fairness_average(clock, flow->stored_average),
                                pcell->link->tracks->bits_per_re * cell->subframe_res);
        flow->newcomer = false;
    }
}

/* Newcomers are counted on their PCell alone. */
static inline void note_departures(scheduler *sched, const sched_carrier *carrier)
{
    FOR_EACH_FLOW (id, &sched->flows, carrier->ue->slot) {
        if (sched->flows.flows[id].newcomer && carrier == carrier->ue->carriers) {
            note_departure(sched, carrier, id);
        }
    }
}

static void stop_watching(scheduler *sched, sched_carrier *carrier)
{
    sched_cell *cell = cell_of(sched, carrier);
    remove_rows(sched, cell, carrier->ue->slot);
    wheel_stop(&cell->wheel, carrier->ue->slot);
    note_departures(sched, carrier);
    carrier->watched = false;
}

void eligibility_review_watched(scheduler *sched, sched_carrier *carrier)
{
    const sched_ue *ue = carrier->ue;
    const bool has_data = ue->traffic.waiting.with_data != 0;
    if (!has_data && carrier->harq.failed == 0) {
        stop_watching(sched, carrier);
        return;
    }
    sched_cell *cell = cell_of(sched, carrier);
    review look = {sched, cell, carrier, .tti = cell->wheel.now, .listens_until = LTECSI_NEVER};
    bool listens = true;
    if (listening_varies(carrier)) {
        listens = listening_in(carrier, look.tti, harq_delay(&carrier->harq, look.tti));
        look.listens_until = listening_next_change(carrier, look.tti);
    }
    if (listens && wish_queue_is_asleep(&cell->wishes, ue->slot)) {
        wish_queue_wake(&cell->wishes, ue->slot);
    }
    look.rationed = is_rationed(carrier, look.tti);
    look.due =
        earlier_tti(look.listens_until, look.rationed ? carrier->rationed_until : LTECSI_NEVER);
    /* The blocks of an SCell that is deactivated have to be dropped, though the UE does not listen.
     */
    if (carrier->harq.failed != 0 && (listens || carrier != ue->carriers)) {
        queue_push(look.rationed && listens ? &cell->rationed : &cell->retransmitting, ue->slot);
    }
    if (has_data && listens && (carrier == ue->carriers || !is_unsure_of_dcis(sched, ue))) {
        list_flows(&look);
    } else {
        remove_rows(sched, cell, ue->slot);
    }
    wheel_start(&cell->wheel, ue->slot, look.due);
    note_departures(sched, carrier);
    carrier->watched = true;
}

/* In a large cell most reports are from UEs that are waiting, and change no more than their rates.
 */
static bool update_link(scheduler *sched, const sched_carrier *carrier)
{
    const sched_ue *ue = carrier->ue;
    const sched_flow *own = &sched->flows.flows[ue->slot];
    const link_track *track = carrier->link->tracks;
    sched_cell *cell = cell_of(sched, carrier);
    if (own->next != NO_FLOW || carrier->link->n_tracks != 1 ||
        ue->traffic.waiting.with_budget != 0 || !takes_data(sched, track)) {
        return false;
    }
    const candidate_link link = {needs_of(sched, carrier, track, cell->wheel.now),
                                 track->bits_per_re, track->peak_bits_per_re,
                                 track->bits_per_re * cell->subframe_res};
    return candidates_update_link(&cell->candidates, group_ready(own->slice), ue->slot, &link);
}

void eligibility_review_link(scheduler *sched, sched_carrier *carrier)
{
    if (carrier->watched && !update_link(sched, carrier)) {
        eligibility_review_watched(sched, carrier);
    }
}

void eligibility_withdraw(scheduler *sched, sched_ue *ue)
{
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        stop_watching(sched, &ue->carriers[index]);
    }
}

static void rescale_averages(scheduler *sched, uint32_t slice)
{
    fairness_clock *clock = &sched->slices[slice].clock;
    for (uint32_t id = 0; id < sched->flows.capacity; id++) {
        sched_flow *flow = &sched->flows.flows[id];
        if (flow->in_use && flow->slice == slice) {
            flow->stored_average = max_f(fairness_average(clock, flow->stored_average), 0);
        }
    }
    clock->decay = 1;
}

static float advance_clock(scheduler *sched, uint32_t slice, ltecsi_tti elapsed)
{
    sched_slice *its = &sched->slices[slice];
    fairness_load load = {.fixed_window_ms = sched->options.window_ms,
                          .may_restart = its->policy.ops.restarts_averages};
    for (const sched_cell *cell = sched->cells; cell < sched->cells + sched->n_cells; cell++) {
        load.candidates = max_u32(load.candidates, candidates_of_slice(&cell->candidates, slice));
        load.backlogged =
            max_u32(load.backlogged, cell->candidates.n_backlogged[group_ready(slice)]);
    }
    const float factor = fairness_advance(&its->clock, elapsed, &load);
    if (fairness_needs_rescaling(&its->clock)) {
        rescale_averages(sched, slice);
    }
    return factor;
}

static void age_rows(const scheduler *sched, candidate_table *table, uint32_t group, uint32_t count,
                     ltecsi_tti elapsed, float factor)
{
    const uint32_t first = table->start[group];
    if (count != 0) {
        sched->kernels->age(table->average_bits + first, table->waited_ms + first,
                            table->head_delay_ms + first, count, (float)elapsed, factor);
    }
}

static void let_time_pass(scheduler *sched, ltecsi_tti elapsed)
{
    sched_cell *const end = sched->cells + sched->n_cells;
    for (uint32_t left = sched->terms.defined; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        const float factor = advance_clock(sched, slice, elapsed);
        for (sched_cell *cell = sched->cells; cell < end; cell++) {
            age_rows(sched, &cell->candidates, group_ready(slice),
                     candidates_of_slice(&cell->candidates, slice), elapsed, factor);
        }
    }
    for (sched_cell *cell = sched->cells; cell < end; cell++) {
        age_rows(sched, &cell->candidates, GROUP_SIGNALLING,
                 candidates_in(&cell->candidates, GROUP_SIGNALLING), elapsed, 1);
    }
    sched->now += elapsed;
}

typedef struct waking {
    scheduler *sched;
    const sched_cell *cell;
} waking;

static void review_slot(void *context, uint16_t slot)
{
    const waking *woken = context;
    eligibility_review_watched(woken->sched, woken->cell->carriers[slot]);
}

void eligibility_advance(scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    /* The window follows the number of candidates, also if the first subframe is number 0. */
    if (tti > sched->now || sched->now == 0) {
        let_time_pass(sched, tti - sched->now);
    }
    if (tti > cell->wheel.now) {
        wheel_advance(&cell->wheel, tti, review_slot, &(waking){sched, cell});
    }
}
