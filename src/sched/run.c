#include "sched/run.h"

#include "sched/accounting.h"
#include "sched/auction.h"
#include "sched/eligibility.h"
#include "sched/feedback.h"
#include "sched/grant.h"
#include "sched/pairing.h"
#include "sched/retransmit.h"
#include "spec/frame.h"
#include "spec/tbs.h"

#include <string.h>

enum {
    MAX_LATE_SUBFRAMES = 8
};

bool run_is_in_time(const scheduler *sched, const sched_cell *cell, ltecsi_tti tti)
{
    const bool may_be_late = sched->options.host_harq && sched->options.host_pdcch;
    return tti >= cell->newest - (may_be_late ? MAX_LATE_SUBFRAMES : 0);
}

static bool open_control(control_region *control, const scheduler *sched, const sched_cell *cell,
                         const ltecsi_subframe *subframe)
{
    const bool host = sched->options.host_pdcch;
    pdcch_cfi_range cfis = pdcch_allowed_cfis(cell->config, subframe->tti);
    cce_mask reserved = {{subframe->reserved_cces[0], subframe->reserved_cces[1]}};
    if (subframe->cfi != 0 && (subframe->cfi < cfis.min || subframe->cfi > cfis.max)) {
        return false;
    }
    if (host) {
        cfis.min = cfis.max = subframe->cfi != 0 ? subframe->cfi : cfis.max;
        reserved = (cce_mask){{0}};
    } else if (subframe->tti == cell->last_run) {
        cfis.min = cfis.max = cell->cfi;
        reserved.words[0] |= cell->used_cces.words[0];
        reserved.words[1] |= cell->used_cces.words[1];
    } else if (subframe->cfi != 0) {
        cfis.min = cfis.max = subframe->cfi;
    } else {
        cfis.min = (uint8_t)min_u32(max_u32(cfis.min, subframe->min_cfi), cfis.max);
    }
    return control_open(control, cell->config, subframe->tti, cfis, reserved);
}

static void time_out_feedback(scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    for (const sent_entry *overdue = sent_log_overdue(&cell->sent, cell->newest, tti); overdue;
         overdue = sent_log_overdue(&cell->sent, cell->newest, tti)) {
        sched_carrier *carrier = cell->carriers[overdue->slot];
        feedback_time_out(sched, carrier, overdue->process);
        eligibility_review(sched, carrier->ue);
    }
}

static void advance(scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    eligibility_advance(sched, cell, tti);
    time_out_feedback(sched, cell, tti);
    sent_log_open(&cell->sent, tti);
    cell->receipts.valid = tti == cell->last_run ? cell->receipts.valid : 0;
    cell->last_run = tti;
    cell->newest = tti > cell->newest ? tti : cell->newest;
}

static uint32_t reserved_rbgs(const ltecsi_cell_config *config, const ltecsi_subframe *subframe)
{
    uint32_t rbgs = subframe->reserved_rbgs;
    for (uint32_t word = 0; word < COUNT_OF(subframe->reserved_prbs); word++) {
        for (uint64_t left = subframe->reserved_prbs[word]; left != 0; left &= left - 1) {
            const uint32_t prb = 64 * word + (uint32_t)__builtin_ctzll(left);
            rbgs |= prb < config->n_prbs ? 1U << prb / rbg_size(config->n_prbs) : 0;
        }
    }
    return rbgs;
}

/* The slices stage: closes the accounts of the last subframe, whose refusals are now known. */
static void open_shares(scheduler *sched, sched_cell *cell, uint32_t offered_rbgs)
{
    const uint32_t offered_prbs = rbg_mask_prbs(cell->config->n_prbs, offered_rbgs);
    uint32_t waiting = 0;
    for (uint32_t left = sched->terms.defined; left != 0; left &= left - 1) {
        const uint32_t slice = (uint32_t)__builtin_ctz(left);
        waiting |= candidates_in(&cell->candidates, group_ready(slice)) != 0 ? left & -left : 0;
        fairness_note_service(&sched->slices[slice].clock,
                              (float)shares_used(&cell->shares, slice) / cell->shares.cell_prbs,
                              cell->candidates.n_backlogged[group_ready(slice)]);
        SHARED_ADD(sched->slices[slice].counters.offered_prbs, offered_prbs);
    }
    shares_open_subframe(&cell->shares, &sched->terms, offered_prbs, waiting);
}

static void open_round(sched_round *round, const ltecsi_subframe *subframe, bool again)
{
    scheduler *sched = round->sched;
    const ltecsi_cell_config *config = round->cell->config;
    const sent_subframe *sent = sent_in(&round->cell->sent, round->tti);
    const uint32_t limit =
        min_u32(subframe->max_grants != 0 ? subframe->max_grants : sched->options.max_grants,
                LTECSI_MAX_GRANTS);
    const uint32_t offered = subframe->blank || !frame_has_pdsch(config, round->tti)
                                 ? 0
                                 : rbg_mask_all(config->n_prbs) & ~reserved_rbgs(config, subframe);
    if (!again) {
        open_shares(sched, round->cell, offered & ~sent->rbgs);
    }
    band_open(&round->prbs, config->n_prbs, offered, sent->rbgs, &round->cell->shares,
              &sched->terms);
    round->mbsfn = frame_is_mbsfn(config, round->tti);
    round->unsettled = round->dci_failed = false;
    round->tbs_eighths = tbs_prb_eighths(config, round->tti);
    round->grants_left = limit - min_u32(sent->n_grants, limit);
    round->plain_cfi = 0;
    round->n_picks = 0;
}

static sched_carrier *find_carrier(const sched_cell *cell, const uint16_t *slot_after,
                                   uint16_t rnti)
{
    return slot_after[rnti] != 0 ? cell->carriers[slot_after[rnti] - 1] : NULL;
}

static int32_t place_host_dci(sched_round *round, const ltecsi_host_dci *wanted,
                              const uint16_t *slot_after)
{
    control_region *control = &round->control;
    const sched_carrier *carrier = find_carrier(round->cell, slot_after, wanted->rnti);
    uint32_t level = LEAST_COMMON_LEVEL;
    uint32_t indicator = 0;
    if (carrier && !wanted->common) {
        const serving_profile *serving = carrier->link->serving;
        /* An uplink grant is as long as format 1A. */
        level = round_level(round, carrier, carrier->dci_bits[1], control->max_cfi);
        indicator = serving->dci.carrier_indicator ? serving->serv_cell_index : 0;
    }
    level = wanted->aggregation != 0 ? ceil_log2(wanted->aggregation) : level;
    return control_place(control,
                         control_dci_for(control, wanted->rnti, indicator, level, wanted->common),
                         control->max_cfi);
}

static bool has_room_for_more(const sched_round *round)
{
    return round->prbs.free_rbgs != 0 && !round_is_full(round);
}

/* The one that is left keeps its half of the power, for which its MCS may already be chosen. */
static void part_pair(sched_round *round, ltecsi_schedule *schedule, uint16_t failed_rnti)
{
    for (uint32_t index = 0; index < round->n_picks; index++) {
        uint16_t *partner = &round->picks[index].paired_rnti;
        *partner = *partner == failed_rnti ? 0 : *partner;
    }
    for (uint32_t index = 0; index < schedule->n_grants; index++) {
        uint16_t *partner = &schedule->grants[index].paired_rnti;
        *partner = *partner == failed_rnti ? 0 : *partner;
    }
}

static void give_up(sched_round *round, round_pick *pick, ltecsi_schedule *schedule)
{
    round_withdraw(round, pick);
    pick->failed = true;
    pick->known_rbgs = round->prbs.free_rbgs;
    part_pair(round, schedule, pick->carrier->link->rnti);
}

/* Returns the RBGs that have come free on the way. */
static uint32_t size_grants(sched_round *round, uint32_t first_pick, ltecsi_schedule *schedule)
{
    uint32_t released = 0;
    for (round_pick *pick = &round->picks[first_pick]; pick < round->picks + round->n_picks;
         pick++) {
        if (pick->rbgs == 0) {
            continue;
        }
        const uint32_t free_before = round->prbs.free_rbgs;
        pick->carrier->busy_at = round->tti;
        if (grant_size(round, pick, &schedule->grants[schedule->n_grants])) {
            schedule->n_grants++;
        } else {
            give_up(round, pick, schedule);
        }
        released |= round->prbs.free_rbgs & ~free_before;
    }
    return released & round->prbs.free_rbgs;
}

/* All are sized before any is entered, since an earlier one may want RBGs that a later gives back.
 */
static void make_grants(sched_round *round, uint32_t first_pick, ltecsi_schedule *schedule)
{
    ltecsi_grant *grant = &schedule->grants[schedule->n_grants];
    const bool released = size_grants(round, first_pick, schedule) != 0;
    round->unsettled |= released;
    for (round_pick *pick = &round->picks[first_pick]; pick < round->picks + round->n_picks;
         pick++) {
        if (pick->rbgs == 0) {
            continue;
        }
        if ((!released || grant_enlarge(round, pick, grant)) && grant_enter(round, pick, grant)) {
            grant++;
        } else {
            const ltecsi_grant *last = &schedule->grants[--schedule->n_grants];
            memmove(grant, grant + 1, (size_t)(last - grant) * sizeof *grant);
            give_up(round, pick, schedule);
        }
    }
}

/* A pick may have failed for lack of RBGs that a later one has given back since. */
static void readmit_failed(sched_round *round)
{
    for (round_pick *pick = round->picks; pick < round->picks + round->n_picks; pick++) {
        if (pick->failed && (round->prbs.free_rbgs & ~pick->known_rbgs) != 0) {
            pick->failed = false;
            pick->carrier->busy_at = LTECSI_NEVER;
        }
    }
}

static void pick_new_data(sched_round *round, weighed_groups *groups)
{
    if (has_room_for_more(round)) {
        auction_run(round, groups);
    }
    if (has_room_for_more(round) && round->cell->rationed.count != 0) {
        retransmit_pick_rationed(round);
    }
    if (has_room_for_more(round)) {
        auction_run_deferred(round, groups);
    }
}

/* The stages from retransmissions to grants. */
static void share_out(sched_round *round, ltecsi_schedule *schedule)
{
    weighed_groups groups;
    groups.weighed = 0;
    if (!round->sched->options.host_harq) {
        retransmit_pick(round);
    }
    pick_new_data(round, &groups);
    if (round->sched->options.multi_user) {
        pairing_run(round, &groups);
    }
    control_settle(&round->control);
    make_grants(round, 0, schedule);
    if (round->unsettled) {
        readmit_failed(round);
    }
    /* A pick that could not become a grant has left RBGs, or a DCI, for a UE that had lost to it.
     */
    while (round->unsettled && has_room_for_more(round)) {
        const uint32_t first_pick = round->n_picks;
        round->unsettled = false;
        if (round->dci_failed && !round->sched->options.host_harq) {
            retransmit_pick(round);
        }
        pick_new_data(round, &groups);
        make_grants(round, first_pick, schedule);
    }
}

/* Until now a later DCI could move an earlier one, and the auction was reading the candidates. */
static void close_round(sched_round *round, ltecsi_schedule *schedule)
{
    sched_cell *cell = round->cell;
    if (schedule->n_grants != 0) {
        cell->crowded = round->prbs.free_rbgs == 0 && candidates_count(&cell->candidates) > 1;
    }
    if (round->prbs.free_rbgs != 0 && (round->dci_failed || round_is_full(round))) {
        shares_note_lack_of_dcis(&cell->shares, &round->sched->terms);
        retransmit_note_lack_of_dcis(round);
    }
    ltecsi_grant *grant = schedule->grants;
    for (const round_pick *pick = round->picks; pick < round->picks + round->n_picks; pick++) {
        if (pick->rbgs != 0) {
            grant->pdcch = round->sched->options.host_pdcch
                               ? (ltecsi_cce_location){0, (uint8_t)(1U << pick->level)}
                               : round->control.dcis[pick->dci].at;
            accounting_note_dci(round, pick, grant++);
        } else if (pick->failed) {
            /* The host may refuse other grants, and run the subframe again with more room. */
            pick->carrier->busy_at = LTECSI_NEVER;
        }
        eligibility_review(round->sched, pick->carrier->ue);
    }
    schedule->cfi = cell->cfi = round->control.cfi;
    schedule->n_cces = round->control.n_cces;
    cell->used_cces = round->control.used;
    memcpy(schedule->used_cces, round->control.used.words, sizeof schedule->used_cces);
}

static void schedule_downlink(sched_round *round, const ltecsi_subframe *subframe,
                              const uint16_t *slot_after, ltecsi_schedule *schedule)
{
    const uint32_t n_dcis = round->sched->options.host_pdcch ? 0 : subframe->n_dcis;
    int32_t host_dcis[LTECSI_MAX_HOST_DCIS];
    for (uint32_t index = 0; index < subframe->n_unavailable; index++) {
        sched_carrier *carrier =
            find_carrier(round->cell, slot_after, subframe->unavailable[index]);
        if (carrier) {
            carrier->busy_at = round->tti;
        }
    }
    /* A UE has one assignment in a subframe of a cell, and some have the host's. */
    for (uint32_t index = 0; index < assignments_count(&round->cell->assigned, round->tti);
         index++) {
        const assignment *made = &assigned_in(&round->cell->assigned, round->tti)->of[index];
        round->cell->carriers[made->slot]->busy_at = round->tti;
    }
    for (uint32_t index = 0; index < n_dcis; index++) {
        host_dcis[index] = place_host_dci(round, &subframe->dcis[index], slot_after);
    }
    share_out(round, schedule);
    close_round(round, schedule);
    for (uint32_t index = 0; index < n_dcis; index++) {
        if (host_dcis[index] != CONTROL_NO_ROOM) {
            schedule->host_dcis[index] = round->control.dcis[host_dcis[index]].at;
        }
    }
}

ltecsi_status run_subframe(scheduler *sched, const ltecsi_subframe *subframe,
                           const uint16_t *slot_after, ltecsi_schedule *schedule)
{
    sched_round round;
    round.sched = sched;
    round.cell = &sched->cells[subframe->cell];
    round.tti = subframe->tti;
    const bool downlink = frame_has_downlink(round.cell->config, round.tti);
    if (!run_is_in_time(sched, round.cell, round.tti)) {
        return LTECSI_ERR_STALE;
    }
    if (downlink && !open_control(&round.control, sched, round.cell, subframe)) {
        return LTECSI_ERR_ARGUMENT;
    }
    const bool again = round.tti == round.cell->last_run;
    advance(sched, round.cell, round.tti);
    if (downlink) {
        open_round(&round, subframe, again);
        schedule_downlink(&round, subframe, slot_after, schedule);
    }
    return LTECSI_OK;
}
