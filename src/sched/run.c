#include "sched/run.h"

#include "sched/auction.h"
#include "sched/grant.h"
#include "sched/harq.h"
#include "sched/pairing.h"
#include "sched/policy.h"
#include "sched/retransmit.h"
#include "sched/roster.h"
#include "spec/frame.h"
#include "spec/tbs.h"

#include <string.h>

enum {
    MAX_LATE_SUBFRAMES = 8
};

static bool is_in_time(const scheduler *sched, const sched_cell *cell, ltecsi_tti tti)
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

static void advance(scheduler *sched, sched_cell *cell, ltecsi_tti tti)
{
    harq_expire(sched, cell, tti);
    sent_subframe *sent = sent_in(cell, tti);
    if (sent->tti != tti) {
        sent->tti = sent->deadline = tti;
        sent->rbgs = 0;
    }
    cell->undoable = tti == cell->last_run ? cell->undoable : 0;
    cell->last_run = tti;
    cell->newest = tti > cell->newest ? tti : cell->newest;
    if (tti > sched->now) {
        roster_advance(sched, tti);
    }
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

static void open_round(sched_round *round, const ltecsi_subframe *subframe)
{
    const ltecsi_cell_config *config = round->cell->config;
    const sent_subframe *sent = sent_in(round->cell, round->tti);
    const uint32_t limit =
        subframe->max_grants != 0 ? subframe->max_grants : round->sched->options.max_grants;
    round->mbsfn = frame_is_mbsfn(config, round->tti);
    round->tbs_eighths = tbs_prb_eighths(config, round->tti);
    round->offered_rbgs = rbg_mask_all(config->n_prbs) & ~reserved_rbgs(config, subframe);
    round->free_rbgs = subframe->blank || !frame_has_pdsch(config, round->tti)
                           ? 0
                           : round->offered_rbgs & ~sent->rbgs;
    round->grants_left =
        min_u32(limit, LTECSI_MAX_GRANTS - (uint32_t)__builtin_popcount(sent->waiting));
    round->plain_cfi = 0;
    round->n_picks = 0;
}

static const sched_carrier *find_carrier(const sched_cell *cell, const uint16_t *slot_after,
                                         uint16_t rnti)
{
    return slot_after[rnti] != 0 ? cell->carrier[slot_after[rnti] - 1] : NULL;
}

static int32_t place_host_dci(sched_round *round, const ltecsi_host_dci *wanted,
                              const uint16_t *slot_after)
{
    control_region *control = &round->control;
    const sched_carrier *carrier = find_carrier(round->cell, slot_after, wanted->rnti);
    uint32_t level = LEAST_COMMON_LEVEL;
    uint32_t indicator = 0;
    if (carrier && !wanted->common) {
        const serving_profile *serving = carrier->link.serving;
        /* An uplink grant is as long as format 1A. */
        level = round_level(round, carrier, carrier->dci_bits[1], control->max_cfi);
        indicator = serving->dci.carrier_indicator ? serving->serv_cell_index : 0;
    }
    level = wanted->aggregation != 0 ? ceil_log2(wanted->aggregation) : level;
    return control_place(control,
                         control_dci_for(control, wanted->rnti, indicator, level, wanted->common),
                         control->max_cfi);
}

static void share_out(sched_round *round)
{
    if (!round->sched->options.host_harq) {
        retransmit_pick(round);
    }
    if (round->free_rbgs == 0 || round_is_full(round)) {
        return;
    }
    contenders field;
    contenders_gather(&field, round->sched, round->cell, round->tti);
    if (field.count != 0) {
        policy_weigh(&field, round->sched, round->cell, round->tti);
        auction_run(round, &field);
    }
    if (field.count != 0 && round->sched->options.multi_user) {
        pairing_run(round, &field);
    }
    contenders_keep_best(&field, round->sched, round->cell);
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

static void make_grants(sched_round *round, ltecsi_schedule *schedule)
{
    for (uint32_t index = 0; index < round->n_picks; index++) {
        round_pick *pick = &round->picks[index];
        if (pick->rbgs == 0) {
            continue;
        }
        if (grant_make(round, pick, &schedule->grants[schedule->n_grants])) {
            schedule->n_grants++;
        } else {
            round->free_rbgs |= pick->paired_rnti == 0 ? pick->rbgs : 0;
            part_pair(round, schedule, pick->carrier->link.rnti);
            round_withdraw(round, pick);
        }
    }
}

static void schedule_downlink(sched_round *round, const ltecsi_subframe *subframe,
                              const uint16_t *slot_after, ltecsi_schedule *schedule)
{
    control_region *control = &round->control;
    const uint32_t n_dcis = round->sched->options.host_pdcch ? 0 : subframe->n_dcis;
    int32_t host_dcis[LTECSI_MAX_HOST_DCIS];
    open_round(round, subframe);
    for (uint32_t index = 0; index < subframe->n_unavailable; index++) {
        const uint16_t rnti = subframe->unavailable[index];
        if (slot_after[rnti] != 0) {
            round->cell->busy_at[slot_after[rnti] - 1] = round->tti;
        }
    }
    for (uint32_t index = 0; index < n_dcis; index++) {
        host_dcis[index] = place_host_dci(round, &subframe->dcis[index], slot_after);
    }
    share_out(round);
    control_shrink(control);
    make_grants(round, schedule);

    for (uint32_t index = 0; index < n_dcis; index++) {
        if (host_dcis[index] != CONTROL_NO_ROOM) {
            schedule->host_dcis[index] = control->dcis[host_dcis[index]].at;
        }
    }
    schedule->cfi = round->cell->cfi = control->cfi;
    schedule->n_cces = control->n_cces;
    round->cell->used_cces = control->used;
    if (schedule->n_grants != 0) {
        round->cell->crowded = round->free_rbgs == 0 && round->cell->waiting.count > 1;
    }
    memcpy(schedule->used_cces, control->used.words, sizeof schedule->used_cces);
}

ltecsi_status run_subframe(scheduler *sched, const ltecsi_subframe *subframe,
                           const uint16_t *slot_after, ltecsi_schedule *schedule)
{
    sched_round round;
    round.sched = sched;
    round.cell = &sched->cells[subframe->cell];
    round.tti = subframe->tti;
    const bool downlink = frame_has_downlink(round.cell->config, round.tti);
    if (!is_in_time(sched, round.cell, round.tti)) {
        return LTECSI_ERR_STALE;
    }
    if (downlink && !open_control(&round.control, sched, round.cell, subframe)) {
        return LTECSI_ERR_ARGUMENT;
    }
    advance(sched, round.cell, round.tti);
    if (downlink) {
        schedule_downlink(&round, subframe, slot_after, schedule);
    }
    return LTECSI_OK;
}
