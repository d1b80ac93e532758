/*
 * Whether a UE with a DRX-Config can be listening, TS 36.321 5.7. A scheduler may be more careful
 * than it need be, such as by distrusting a late ACK, so a grant is a fault only if nothing that
 * the eNB has been told could have woken the UE.
 */
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

/* The last subframe in which the UE got a new transmission, and the last in which it listened. */
typedef struct contact {
    ltecsi_tti new_data, any;
} contact;

static ltecsi_tti later(ltecsi_tti a, ltecsi_tti b)
{
    return a > b ? a : b;
}

static bool has_pdcch(const checker *check, const checker_profile *profile, ltecsi_tti tti)
{
    for (uint32_t i = 0; i < profile->n_carriers; i++) {
        const ltecsi_cell_config *cell = &check->cells[profile->carriers[i].config.cell].config;
        if (checker_subframe_at(cell, tti) != CHECKER_UPLINK) {
            return true;
        }
    }
    return false;
}

/* The subframe in which a timer of `length` PDCCH-subframes from `first` is no longer running. */
static ltecsi_tti expiry(const checker *check, const checker_profile *profile, ltecsi_tti first,
                         uint32_t length)
{
    ltecsi_tti tti = first;
    for (uint32_t left = length; left > 0; tti++) {
        left -= has_pdcch(check, profile, tti);
    }
    return tti;
}

/* Walks back from `tti` for as long as an on-duration lasts, in search of the start of a cycle. */
static bool in_on_duration(const checker *check, const checker_ue *ue, ltecsi_tti short_until,
                           ltecsi_tti tti)
{
    const ltecsi_drx_config *config = &ue->profile->drx;
    const ltecsi_tti stopped = ue->drx.command;
    uint32_t elapsed = 0;
    for (ltecsi_tti start = tti; start > stopped; start--) {
        elapsed += start < tti && has_pdcch(check, ue->profile, start);
        if (elapsed >= config->on_duration_timer) {
            return false;
        }
        const uint32_t cycle =
            config->short_cycle && start < short_until ? config->short_cycle : config->long_cycle;
        if (start % LTECSI_SUBFRAMES_PER_CYCLE % cycle == config->start_offset % cycle) {
            return true;
        }
    }
    return false;
}

static bool awaits_retransmission(const checker_profile *profile, ltecsi_tti tti)
{
    for (uint32_t i = 0; i < profile->n_carriers; i++) {
        for (uint32_t p = 0; p < CHECKER_HARQ_PROCESSES; p++) {
            const checker_process *process = &profile->carriers[i].history.processes[p];
            if (process->listens_from <= tti && tti < process->listens_until) {
                return true;
            }
        }
    }
    return false;
}

static bool is_awake(const checker *check, const checker_ue *ue, contact last, ltecsi_tti tti)
{
    const ltecsi_drx_config *config = &ue->profile->drx;
    const checker_drx_state *drx = &ue->drx;
    const ltecsi_tti short_cycles = (ltecsi_tti)config->short_cycle * config->short_cycle_timer;
    ltecsi_tti short_until =
        drx->command >= 0 && !drx->long_command ? drx->command + short_cycles : 0;
    if (last.new_data > drx->command) {
        const ltecsi_tti end =
            expiry(check, ue->profile, last.new_data + 1, config->inactivity_timer);
        if (tti < end) {
            return true;
        }
        short_until = end + short_cycles;
    }
    /* Only a new transmission that the UE did not miss ends the wait after random access. */
    return tti <= later(last.any, drx->command) || drx->sr >= drx->uplink_grant ||
           drx->random_access > later(drx->heard_new_data, drx->uplink_grant) ||
           drx->uplink_retransmissions[tti % CHECKER_RECENT_TTIS] == tti ||
           in_on_duration(check, ue, short_until, tti) || awaits_retransmission(ue->profile, tti);
}

static bool has_new_data(const checker_process *process)
{
    return (process->blocks[0].in_last_grant && process->blocks[0].attempts == 1) ||
           (process->blocks[1].in_last_grant && process->blocks[1].attempts == 1);
}

/* The earliest unanswered assignment of new data between two subframes, or `before`. */
static ltecsi_tti next_unanswered(const checker_profile *profile, ltecsi_tti after,
                                  ltecsi_tti before)
{
    for (uint32_t i = 0; i < profile->n_carriers; i++) {
        for (uint32_t p = 0; p < CHECKER_HARQ_PROCESSES; p++) {
            const checker_process *process = &profile->carriers[i].history.processes[p];
            if (process->awaits_feedback && has_new_data(process) && process->sent > after &&
                process->sent < before) {
                before = process->sent;
            }
        }
    }
    return before;
}

/* An assignment that is not answered yet counts if the UE could have heard it in its turn. */
static contact last_contact(const checker *check, const checker_ue *ue, ltecsi_tti before)
{
    contact last = {ue->drx.new_data, ue->drx.answered};
    for (ltecsi_tti sent = next_unanswered(ue->profile, last.new_data, before); sent < before;
         sent = next_unanswered(ue->profile, sent, before)) {
        last.new_data = is_awake(check, ue, last, sent) ? sent : last.new_data;
    }
    return last;
}

void checker_drx_confirm(const checker *check, checker_ue *ue)
{
    if (ue->profile->drx.long_cycle != 0) {
        ue->drx.new_data = last_contact(check, ue, INT64_MAX).new_data;
    }
}

void checker_review_drx(checker_review *review)
{
    checker_ue *ue = review->ue;
    const ltecsi_tti tti = review->subframe->tti;
    if (ue->profile->drx.long_cycle == 0) {
        return;
    }
    if (!is_awake(review->check, ue, last_contact(review->check, ue, tti), tti)) {
        checker_fault(review, CHECKER_NOT_LISTENING,
                      "no timer of its drx-Config is running (TS 36.321 5.7)");
    } else if (review->check->options.host_harq) {
        ue->drx.new_data = later(ue->drx.new_data, tti);
    }
}

static void note_answer(const checker *check, checker_ue *ue, checker_carrier *carrier,
                        checker_process *process, ltecsi_tti sent, bool failed)
{
    const ltecsi_cell_config *pcell = &check->cells[ue->profile->carriers[0].config.cell].config;
    ue->drx.answered = later(ue->drx.answered, sent);
    process->listens_from = process->listens_until = 0;
    if (failed) { /* TS 36.321 7.7 */
        process->listens_from =
            sent + checker_harq_delay(pcell, &check->cells[carrier->config.cell].config, sent) + 4;
        process->listens_until = expiry(check, ue->profile, process->listens_from,
                                        ue->profile->drx.retransmission_timer);
    }
}

void checker_drx_feedback(const checker *check, checker_ue *ue, checker_carrier *carrier,
                          checker_process *process,
                          const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS], bool in_time)
{
    bool answered = false;
    bool failed = false;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        answered |= process->blocks[b].in_last_grant && results[b] != LTECSI_HARQ_DTX;
        failed |= process->blocks[b].in_last_grant && results[b] != LTECSI_HARQ_ACK;
    }
    if (answered) {
        note_answer(check, ue, carrier, process, process->sent, failed);
        ue->drx.new_data = later(ue->drx.new_data, has_new_data(process) ? process->sent : -1);
        ue->drx.heard_new_data =
            later(ue->drx.heard_new_data, in_time && has_new_data(process) ? process->sent : -1);
    }
}

checker_drx_state checker_drx_start(void)
{
    checker_drx_state drx = {.new_data = LTECSI_NEVER,
                             .heard_new_data = LTECSI_NEVER,
                             .answered = LTECSI_NEVER,
                             .uplink_grant = 0,
                             .sr = LTECSI_NEVER,
                             .random_access = LTECSI_NEVER,
                             .command = LTECSI_NEVER};
    for (uint32_t i = 0; i < CHECKER_RECENT_TTIS; i++) {
        drx.uplink_retransmissions[i] = LTECSI_NEVER;
    }
    return drx;
}

void checker_drx(checker *check, const ltecsi_drx_event *event)
{
    checker_ue *ue = check->ues[event->rnti];
    if (!ue) {
        return;
    }
    checker_drx_state *drx = &ue->drx;
    checker_carrier *carrier = checker_carrier_on(ue->profile, event->cell);
    switch (event->kind) {
    case LTECSI_DRX_UPLINK_GRANT:
        drx->uplink_grant = later(drx->uplink_grant, event->tti);
        drx->new_data = later(drx->new_data, event->tti);
        break;
    case LTECSI_DRX_ASSIGNMENT:
        drx->new_data = later(drx->new_data, event->tti);
        break;
    case LTECSI_DRX_UPLINK_MISSED: /* it may have been the answer to an SR */
        drx->uplink_grant = 0;
        break;
    case LTECSI_DRX_UPLINK_RETRANSMISSION:
        drx->uplink_retransmissions[event->tti % CHECKER_RECENT_TTIS] = event->tti;
        break;
    case LTECSI_DRX_SR:
        drx->sr = later(drx->sr, event->tti);
        break;
    case LTECSI_DRX_RANDOM_ACCESS:
        drx->random_access = later(drx->random_access, event->tti + 1); /* its first subframe */
        break;
    case LTECSI_DRX_COMMAND:
    case LTECSI_DRX_LONG_COMMAND:
        if (event->tti >= drx->command) {
            drx->command = event->tti;
            drx->long_command = event->kind == LTECSI_DRX_LONG_COMMAND;
        }
        break;
    case LTECSI_DRX_ACK:
    case LTECSI_DRX_NACK:
        drx->heard_new_data = event->tti == drx->new_data ? event->tti : drx->heard_new_data;
        note_answer(check, ue, carrier, &carrier->history.processes[event->harq_process],
                    event->tti, event->kind == LTECSI_DRX_NACK);
        break;
    case LTECSI_DRX_RETRANSMISSION:
    case LTECSI_DRX_DTX:
        break;
    }
}
