#include "csi/drx.h"

#include "csi/drx_timers.h"
#include "spec/bits.h"
#include "spec/harq_timing.h"

#include <string.h>

enum {
    HISTORY = LTECSI_DRX_HISTORY,
    CSI_NOTICE = 5, /* a UE decides on its CSI in subframe n by the events up to n - 5 */
    /* One for each process, and as many again that were stopped but may still be asked about. */
    TIMERS_PER_CELL = 2 * DRX_PROCESSES
};

/* What happened in one subframe, beside downlink assignments. */
enum {
    UPLINK_GRANT = 1 << 0,
    UPLINK_RETRANSMISSION = 1 << 1,
    SR = 1 << 2,
    RANDOM_ACCESS = 1 << 3,
    COMMAND = 1 << 4,
    LONG_COMMAND = 1 << 5,
    ANSWERED = 1 << 6, /* the UE is known to have listened */
    HEARD = 1 << 7     /* it is known or believed to have; judge_subframe() works this out */
};

static const ltecsi_tti NOT_STOPPED = INT64_MAX;

/* One run of a drx-RetransmissionTimer. */
typedef struct retransmission_timer {
    ltecsi_tti from;
    ltecsi_tti stopped; /* the subframe of the next assignment for the process */
    uint16_t length;    /* in subframes, if it is not stopped */
    uint8_t cell, process;
} retransmission_timer;

typedef struct drx_history {
    drx_rules rules;
    ltecsi_tti newest; /* the last subframe of the history */
    /* The timers before the history's first subframe, before its last, and after its last. */
    drx_timers oldest, previous, latest;
    uint64_t eventful; /* bit n: subframe newest - n has an entry in the next two */
    /* Both are rings, by subframe. The second has a bit for each of the eNB's cells on which new
     * data was assigned. */
    uint8_t events[HISTORY];
    uint32_t new_data[HISTORY];
    uint32_t n_timers, max_timers;
    retransmission_timer timers[];
} drx_history;

size_t drx_size(const ue_profile *profile)
{
    if (!profile->has_drx) {
        return 0;
    }
    return aligned_size(sizeof(drx_history) + (size_t)profile->n_serving * TIMERS_PER_CELL *
                                                  sizeof(retransmission_timer));
}

void drx_build(csi_ue *ue, void *memory)
{
    const ue_profile *profile = ue->profile;
    ue->drx_offset = 0;
    if (profile->has_drx) {
        ue->drx_offset = (uint32_t)((char *)memory - (char *)ue);
        *(drx_history *)memory =
            (drx_history){.rules = drx_rules_of(profile),
                          .max_timers = (uint32_t)profile->n_serving * TIMERS_PER_CELL};
    }
}

/* Both are NULL without a DRX-Config. */
static const drx_history *history_of(const csi_ue *ue)
{
    return drx_is_configured(ue) ? (const void *)((const char *)ue + ue->drx_offset) : NULL;
}

static drx_history *history_to_change(csi_ue *ue)
{
    return drx_is_configured(ue) ? (void *)((char *)ue + ue->drx_offset) : NULL;
}

static size_t slot_of(ltecsi_tti tti)
{
    return (size_t)tti % HISTORY;
}

static bool is_forgotten(const drx_history *drx, ltecsi_tti tti)
{
    return tti <= drx->newest - HISTORY;
}

static bool is_in_history(const drx_history *drx, ltecsi_tti tti)
{
    return tti <= drx->newest && !is_forgotten(drx, tti);
}

/* Removes the earliest subframe from a set such as `eventful`, and returns it. */
static ltecsi_tti take_earliest(const drx_history *drx, uint64_t *subframes)
{
    const int age = HISTORY - 1 - __builtin_clzll(*subframes);
    *subframes ^= UINT64_C(1) << age;
    return drx->newest - age;
}

/* The eventful subframes up to and including `tti`. */
static uint64_t eventful_until(const drx_history *drx, ltecsi_tti tti)
{
    if (is_forgotten(drx, tti)) {
        return 0;
    }
    return tti >= drx->newest ? drx->eventful : drx->eventful & UINT64_MAX << (drx->newest - tti);
}

/* The subframe after the last in which a timer runs, going by the assignments up to `known`. */
static ltecsi_tti timer_end(const retransmission_timer *timer, ltecsi_tti known)
{
    const ltecsi_tti expiry = timer->from + timer->length;
    return timer->stopped <= known && timer->stopped < expiry ? timer->stopped + 1 : expiry;
}

/* Something keeps the UE active from `tti` until the result; it is asleep unless that is later than
 * `tti`. `timers` and the assignments that count are those after subframe `known`. */
static ltecsi_tti active_until(const drx_history *drx, const drx_timers *timers, ltecsi_tti known,
                               ltecsi_tti tti)
{
    if (tti < timers->inactivity_end) {
        return timers->inactivity_end;
    }
    if (timers->sr_pending || timers->in_random_access) {
        return tti + LTECSI_SUBFRAMES_PER_CYCLE;
    }
    for (uint32_t i = 0; i < drx->n_timers; i++) {
        if (drx->timers[i].from <= tti && tti < timer_end(&drx->timers[i], known)) {
            return timer_end(&drx->timers[i], known);
        }
    }
    if (is_in_history(drx, tti) && drx->events[slot_of(tti)] & UPLINK_RETRANSMISSION) {
        return tti + 1;
    }
    return drx_timers_on_duration_end(timers, &drx->rules, tti);
}

static bool restarts_inactivity(const drx_history *drx, ltecsi_tti tti)
{
    const uint32_t events = drx->events[slot_of(tti)];
    return events & HEARD && (events & UPLINK_GRANT || drx->new_data[slot_of(tti)] != 0);
}

/* Takes the timers from before a subframe of the history to after it. */
static void apply_subframe(const drx_history *drx, drx_timers *timers, ltecsi_tti tti)
{
    const uint32_t events = drx->events[slot_of(tti)];
    if (restarts_inactivity(drx, tti)) {
        drx_timers_restart_inactivity(timers, &drx->rules, tti);
        timers->sr_pending = timers->sr_pending && !(events & UPLINK_GRANT);
        timers->in_random_access = false;
    }
    if (events & (COMMAND | LONG_COMMAND)) {
        drx_timers_command(timers, &drx->rules, tti, events & LONG_COMMAND);
    }
    timers->sr_pending = timers->sr_pending || events & SR;
    timers->in_random_access = timers->in_random_access || events & RANDOM_ACCESS;
}

/* Decides whether the UE listened in the subframe, and then applies it. */
static void judge_subframe(drx_history *drx, drx_timers *timers, ltecsi_tti tti)
{
    uint8_t *events = &drx->events[slot_of(tti)];
    const bool heard = *events & ANSWERED || tti < active_until(drx, timers, tti - 1, tti);
    *events = (uint8_t)(heard ? *events | HEARD : *events & ~HEARD);
    apply_subframe(drx, timers, tti);
}

static drx_timers timers_after(const drx_history *drx, ltecsi_tti tti)
{
    if (tti >= drx->newest - 1) {
        return tti >= drx->newest ? drx->latest : drx->previous;
    }
    drx_timers timers = drx->oldest;
    for (uint64_t left = eventful_until(drx, tti); left != 0;) {
        apply_subframe(drx, &timers, take_earliest(drx, &left));
    }
    return timers;
}

/* Works the timers out again, after a change to what is known of subframe `tti`. */
static void revise_from(drx_history *drx, ltecsi_tti tti)
{
    if (tti < drx->newest) {
        drx_timers timers = timers_after(drx, tti - 1);
        uint64_t left = eventful_until(drx, drx->newest - 1) & ~eventful_until(drx, tti - 1);
        while (left != 0) {
            judge_subframe(drx, &timers, take_earliest(drx, &left));
        }
        drx->previous = timers;
    }
    drx->latest = drx->previous;
    judge_subframe(drx, &drx->latest, drx->newest);
}

/* Makes `tti` the newest subframe. The events that drop out of the history become final. */
static void advance(drx_history *drx, ltecsi_tti tti)
{
    for (uint64_t left = eventful_until(drx, tti - HISTORY); left != 0;) {
        const ltecsi_tti dropped = take_earliest(drx, &left);
        apply_subframe(drx, &drx->oldest, dropped);
        drx->events[slot_of(dropped)] = 0;
        drx->new_data[slot_of(dropped)] = 0;
    }
    drx->eventful = tti - drx->newest < HISTORY ? drx->eventful << (tti - drx->newest) : 0;
    drx->newest = tti;
    drx->previous = drx->latest;
    drx->events[slot_of(tti)] = 0;
}

/* Makes room for an event in `tti`, or returns false if there is no history for it. */
static bool open_subframe(drx_history *drx, ltecsi_tti tti)
{
    if (!drx || is_forgotten(drx, tti)) {
        return false;
    }
    if (tti > drx->newest) {
        advance(drx, tti);
    }
    drx->eventful |= UINT64_C(1) << (drx->newest - tti);
    return true;
}

bool drx_is_forgotten(const csi_ue *ue, ltecsi_tti tti)
{
    return drx_is_configured(ue) && is_forgotten(history_of(ue), tti);
}

/* Of a subframe before the history, only the long cycle is still known. */
bool drx_is_active(const csi_ue *ue, ltecsi_tti tti)
{
    const drx_history *drx = history_of(ue);
    if (!drx || is_forgotten(drx, tti)) {
        return !drx || drx_in_long_on_duration(&drx->rules, tti);
    }
    const drx_timers timers = timers_after(drx, tti - 1);
    return tti < active_until(drx, &timers, tti - 1, tti);
}

/* Whether the last new transmission up to subframe `known` keeps the UE active in `tti`. For a busy
 * UE that settles the matter without going through the whole history. */
static bool is_busy(const drx_history *drx, ltecsi_tti known, ltecsi_tti tti)
{
    for (uint64_t left = eventful_until(drx, known); left != 0; left &= left - 1) {
        const ltecsi_tti latest = drx->newest - __builtin_ctzll(left);
        if (drx->events[slot_of(latest)] & (COMMAND | LONG_COMMAND)) {
            return false;
        }
        if (restarts_inactivity(drx, latest)) {
            return tti < drx_timer_end(&drx->rules, latest + 1, drx->rules.config.inactivity_timer);
        }
    }
    return false;
}

bool drx_allows_csi(const csi_ue *ue, ltecsi_tti tti)
{
    const drx_history *drx = history_of(ue);
    if (!drx || is_forgotten(drx, tti)) {
        return drx_is_active(ue, tti);
    }
    const bool masked = drx->rules.config.cqi_mask;
    if (masked ? !drx_in_any_on_duration(&drx->rules, tti) : is_busy(drx, tti - CSI_NOTICE, tti)) {
        return !masked;
    }
    const drx_timers timers = timers_after(drx, tti - CSI_NOTICE);
    return tti < (masked ? drx_timers_on_duration_end(&timers, &drx->rules, tti)
                         : active_until(drx, &timers, tti - CSI_NOTICE, tti));
}

ltecsi_tti drx_next_change(const csi_ue *ue, ltecsi_tti tti)
{
    const drx_history *drx = history_of(ue);
    if (!drx || tti <= drx->newest) {
        return drx ? tti + 1 : LTECSI_NEVER;
    }
    const ltecsi_tti until = active_until(drx, &drx->latest, tti - 1, tti);
    if (until > tti) {
        return until;
    }
    ltecsi_tti wake = drx_timers_next_cycle(&drx->latest, &drx->rules, tti);
    for (uint32_t i = 0; i < drx->n_timers; i++) {
        const ltecsi_tti from = drx->timers[i].from;
        wake = from > tti && from < wake ? from : wake;
    }
    return wake;
}

/* Gives each timer of the process that was stopped in subframe `was` the subframe `becomes`. */
static void move_stop(drx_history *drx, uint32_t cell, uint32_t process, ltecsi_tti was,
                      ltecsi_tti becomes)
{
    for (uint32_t i = 0; i < drx->n_timers; i++) {
        retransmission_timer *timer = &drx->timers[i];
        if (timer->cell == cell && timer->process == process && timer->stopped == was) {
            timer->stopped = becomes;
        }
    }
}

/* Drops the timers that ended before the history. If all the room is still taken, the one that
 * ended first goes too. */
static void add_timer(drx_history *drx, retransmission_timer timer)
{
    uint32_t kept = 0;
    uint32_t first = 0;
    for (uint32_t i = 0; i < drx->n_timers; i++) {
        const ltecsi_tti end = timer_end(&drx->timers[i], drx->newest);
        if (!is_forgotten(drx, end + CSI_NOTICE)) {
            drx->timers[kept] = drx->timers[i];
            first = end < timer_end(&drx->timers[first], drx->newest) ? kept : first;
            kept++;
        }
    }
    drx->timers[kept < drx->max_timers ? kept++ : first] = timer;
    drx->n_timers = kept;
}

/* TS 36.321 7.7: the HARQ RTT timer ends 4 subframes after the feedback, which makes 8 in FDD. */
static void start_retransmission_timer(drx_history *drx, const ue_profile *ue, uint32_t position,
                                       uint32_t process, ltecsi_tti sent)
{
    const serving_profile *serving = &ue->serving[position];
    const harq_timing timing = harq_timing_of(ue->serving[0].cell, serving->cell);
    const ltecsi_tti from = sent + timing.delay[ltecsi_tti_subframe(sent)] + HARQ_TURNAROUND;
    const ltecsi_tti end = drx_timer_end(&drx->rules, from, drx->rules.config.retransmission_timer);
    add_timer(drx, (retransmission_timer){from, NOT_STOPPED, (uint16_t)(end - from),
                                          serving->cell_index, (uint8_t)process});
    if (from <= drx->newest) {
        revise_from(drx, from);
    }
}

void drx_note_assignment(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti tti,
                         bool new_data)
{
    drx_history *drx = history_to_change(ue);
    if (!open_subframe(drx, tti)) {
        return;
    }
    const uint32_t cell = ue->profile->serving[position].cell_index;
    move_stop(drx, cell, process, NOT_STOPPED, tti);
    drx->new_data[slot_of(tti)] |= (uint32_t)new_data << cell;
    revise_from(drx, tti);
}

void drx_take_back_assignment(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti tti)
{
    drx_history *drx = history_to_change(ue);
    if (!drx || !is_in_history(drx, tti)) {
        return;
    }
    const uint32_t cell = ue->profile->serving[position].cell_index;
    move_stop(drx, cell, process, tti, NOT_STOPPED);
    drx->new_data[slot_of(tti)] &= ~(1U << cell);
    revise_from(drx, tti);
}

void drx_note_result(csi_ue *ue, uint32_t position, uint32_t process, ltecsi_tti sent,
                     drx_result result)
{
    drx_history *drx = history_to_change(ue);
    if (result == DRX_RESULT_DTX) {
        drx_take_back_assignment(ue, position, process, sent);
        return;
    }
    if (!open_subframe(drx, sent)) {
        return;
    }
    drx->events[slot_of(sent)] |= ANSWERED;
    if (!(drx->events[slot_of(sent)] & HEARD)) {
        revise_from(drx, sent);
    }
    if (result == DRX_RESULT_NACK && process != DRX_UNKNOWN_PROCESS) {
        start_retransmission_timer(drx, ue->profile, position, process, sent);
    }
}

void drx_note_event(csi_ue *ue, ltecsi_drx_event_kind kind, ltecsi_tti tti, bool heard)
{
    static const uint8_t flags[LTECSI_DRX_ASSIGNMENT] = {
        [LTECSI_DRX_UPLINK_GRANT] = UPLINK_GRANT,
        [LTECSI_DRX_UPLINK_RETRANSMISSION] = UPLINK_RETRANSMISSION,
        [LTECSI_DRX_SR] = SR,
        [LTECSI_DRX_RANDOM_ACCESS] = RANDOM_ACCESS,
        [LTECSI_DRX_COMMAND] = COMMAND,
        [LTECSI_DRX_LONG_COMMAND] = LONG_COMMAND,
    };
    drx_history *drx = history_to_change(ue);
    if (!open_subframe(drx, tti)) {
        return;
    }
    uint8_t *events = &drx->events[slot_of(tti)];
    *events |= (uint8_t)(flags[kind] | (heard ? ANSWERED : 0));
    if (kind == LTECSI_DRX_UPLINK_MISSED) {
        *events &= (uint8_t)~UPLINK_GRANT;
    }
    revise_from(drx, tti);
}

static bool same_timing(const drx_rules *a, const drx_rules *b)
{
    const ltecsi_drx_config *x = &a->config;
    const ltecsi_drx_config *y = &b->config;
    return a->pdcch_subframes == b->pdcch_subframes && x->long_cycle == y->long_cycle &&
           x->start_offset == y->start_offset && x->on_duration_timer == y->on_duration_timer &&
           x->inactivity_timer == y->inactivity_timer && x->short_cycle == y->short_cycle &&
           x->short_cycle_timer == y->short_cycle_timer;
}

/* The UE has been using the new values since before it confirmed them, so the history is read again
 * by those. What it heard stays heard. Timers from before the history have been restarted since, by
 * the grant for the confirmation, so they are not relied on. */
static void reread_history(drx_history *drx)
{
    drx->oldest = (drx_timers){.sr_pending = drx->oldest.sr_pending,
                               .in_random_access = drx->oldest.in_random_access};
    for (size_t slot = 0; slot < HISTORY; slot++) {
        drx->events[slot] |= drx->events[slot] & HEARD ? ANSWERED : 0;
    }
    revise_from(drx, drx->newest - HISTORY + 1);
}

/* A UE that had no DRX keeps the events that were noted while the reconfiguration waited. */
void drx_carry_over(csi_ue *ue, const csi_ue *old, bool handover)
{
    drx_history *drx = history_to_change(ue);
    const drx_history *before = history_of(old);
    if (!drx || !before) {
        return;
    }
    const drx_rules rules = drx->rules;
    memcpy(drx, before, offsetof(drx_history, n_timers));
    drx->rules = rules;
    drx->n_timers = 0;
    /* A handover resets the MAC, and the UE then waits for no retransmission (TS 36.321 5.9). */
    for (uint32_t position = 0; !handover && position < ue->profile->n_serving; position++) {
        for (uint32_t i = 0; i < before->n_timers; i++) {
            if (before->timers[i].cell == ue->profile->serving[position].cell_index) {
                add_timer(drx, before->timers[i]);
            }
        }
    }
    if (!same_timing(&rules, &before->rules)) {
        reread_history(drx);
    }
}
