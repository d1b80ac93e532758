#include "sched/roster.h"

#include "simd/fastmath.h"

/* The log2 of the average at which a new or long idle UE starts: below that of any UE being served,
 * yet not so far that the differences among those are lost beside it. */
#define IDLE_LOG_AVERAGE (-10.0F)
/* Beyond this, an old average is nothing beside the bits of one grant. */
#define LEAST_LOG_AVERAGE (-100.0F)

#define LOG2_E 1.4426950408889634

enum {
    WINDOW_MS_PER_UE = 100,
    SHORTEST_WINDOW_MS = 200,
    LONGEST_WINDOW_MS = 1000
};

/* A longer window lets each UE wait for its better moments. A newcomer has the cell to itself until
 * its average has caught up, which takes the window over the number of UEs: so that is held fixed.
 */
static uint32_t usual_window_ms(const scheduler *sched)
{
    uint32_t most_waiting = 0;
    for (uint32_t cell = 0; cell < sched->n_cells; cell++) {
        most_waiting = max_u32(most_waiting, sched->cells[cell].waiting.count);
    }
    return min_u32(max_u32(WINDOW_MS_PER_UE * most_waiting, SHORTEST_WINDOW_MS), LONGEST_WINDOW_MS);
}

void roster_advance(scheduler *sched, ltecsi_tti tti)
{
    const uint32_t fixed_ms = sched->options.window_ms;
    sched->window_ms = (float)(fixed_ms != 0 ? fixed_ms : usual_window_ms(sched));
    sched->faded += LOG2_E / sched->window_ms * (double)(tti - sched->now);
    sched->now = tti;
}

static void set_log_average(scheduler *sched, uint16_t slot, float log_average)
{
    sched->roster.log_average[slot] = log_average + sched->faded;
}

void roster_forget(scheduler *sched, uint16_t slot)
{
    set_log_average(sched, slot, IDLE_LOG_AVERAGE);
    sched->roster.waiting_since[slot] = sched->now;
}

static bool is_conditional(const sched_ue *ue)
{
    const ue_profile *profile = ue->csi->profile;
    return ue->books.sleep_from != ue->books.sleep_until || profile->gaps.period != 0 ||
           ue->n_carriers > 1 || ue->carriers[0].link.n_tracks > 1;
}

void roster_note_backlog(scheduler *sched, const sched_ue *ue)
{
    const backlog *waiting = &ue->books.waiting;
    const uint32_t bytes = backlog_bytes(waiting, UINT32_MAX);
    if (bytes != sched->roster.bytes[ue->slot]) {
        TALLY(sched, ue, waiting_bytes, (int64_t)bytes - sched->roster.bytes[ue->slot]);
        sched->roster.bytes[ue->slot] = bytes;
    }
    sched->roster.flags[ue->slot] =
        (uint8_t)((waiting->with_data & SIGNALLING_BEARERS ? ROSTER_SIGNALLING : 0) |
                  (waiting->with_data & waiting->with_qos ? ROSTER_QOS : 0) |
                  (is_conditional(ue) ? ROSTER_CONDITIONAL : 0));
}

void roster_note_link(scheduler *sched, const sched_carrier *carrier)
{
    sched_cell *cell = cell_of(sched, carrier);
    cell->bits_per_re[carrier->ue->slot] = roster_rate_of(sched, carrier->link.tracks);
    cell->peak_bits_per_re[carrier->ue->slot] = carrier->link.tracks->peak_bits_per_re;
}

void roster_enqueue(scheduler *sched, const sched_ue *ue)
{
    for (uint32_t index = 0; sched->roster.bytes[ue->slot] != 0 && index < ue->n_carriers;
         index++) {
        sched_cell *cell = cell_of(sched, &ue->carriers[index]);
        queue_push(&cell->waiting, ue->slot);
        queue_push(&cell->favoured, ue->slot);
        queue_push(&cell->active, ue->slot);
    }
}

void roster_state_buffer(scheduler *sched, sched_ue *ue, uint32_t index, uint32_t bytes,
                         ltecsi_tti oldest)
{
    backlog *waiting = &ue->books.waiting;
    const uint32_t had_data = waiting->with_data;
    backlog_state(waiting, index, bytes, oldest, sched->now);
    roster_note_backlog(sched, ue);
    if (had_data == 0 && bytes != 0) {
        sched->roster.waiting_since[ue->slot] = sched->now;
        if (roster_log_average(sched, ue->slot) < IDLE_LOG_AVERAGE) {
            roster_forget(sched, ue->slot);
        }
    }
    if (waiting->with_data & ~had_data) {
        roster_enqueue(sched, ue);
    }
}

void roster_charge(scheduler *sched, uint16_t slot, float bits)
{
    const float before =
        fast_exp2(clamp_f(roster_log_average(sched, slot), LEAST_LOG_AVERAGE, 100));
    const float after = before + bits / sched->window_ms;
    set_log_average(sched, slot, after > 0 ? fast_log2(after) : IDLE_LOG_AVERAGE);
}

bool roster_listens(const sched_carrier *carrier, ltecsi_tti tti, uint32_t delay)
{
    const sched_ue *ue = carrier->ue;
    const ue_profile *profile = ue->csi->profile;
    if (tti >= ue->books.sleep_from &&
        (tti < ue->books.sleep_until || ue->books.sleep_until == LTECSI_NEVER)) {
        return false;
    }
    /* Its timing advance costs the UE the uplink subframe after a gap too. */
    if (profile_in_gap(profile, tti, GAP_SUBFRAMES) ||
        profile_in_gap(profile, tti + delay, GAP_SUBFRAMES + 1)) {
        return false;
    }
    return carrier == ue->carriers || csi_ue_cell_active(ue->csi, carrier->link.serving, tti);
}

/* In TM8-10 a CQI may come before the first PMI that it assumes, and means nothing without it. In
 * TM10, format 2D needs an RE-mapping set for the point. */
static bool is_usable(const link_track *track)
{
    return track->csi.known && track->reachable &&
           (track->csi.has_pmi || track->process->feedback != FEEDBACK_PMI_RI ||
            track->process->serving->transmission_mode < 8);
}

bool roster_in_fallback(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    const sched_ue *ue = carrier->ue;
    if (ue->books.host_fallback) {
        return true;
    }
    const link_track *track = carrier_track(&carrier->link, &sched->link, tti);
    if (sched->options.host_pdcch) {
        return track->process && !track->reachable;
    }
    /* With a carrier indicator, a candidate of the common search space hides one of the UE's own
     * that has its size and first CCE: TS 36.213 9.1.1. Only a wider uplink leads there. */
    const bool hidden = carrier->sizes_coincide && carrier->link.serving->dci.carrier_indicator;
    return ue->reconfiguring || hidden || !is_usable(track);
}
