#include "sched/indicators.h"

#include "config/harq_ack.h"
#include "csi/plan.h"
#include "spec/harq_window.h"

static ltecsi_tti answered_in(const sched_carrier *carrier, ltecsi_tti tti)
{
    return tti + harq_delay(&carrier->harq, tti);
}

static assignment_log *pcell_log(const scheduler *sched, const sched_carrier *carrier)
{
    return &cell_of(sched, carrier->ue->carriers)->assigned;
}

uint32_t indicators_earlier_dcis(const scheduler *sched, const sched_carrier *carrier,
                                 ltecsi_tti tti, bool *has_sps)
{
    const ltecsi_tti uplink = answered_in(carrier, tti);
    uint32_t earlier = 0;
    *has_sps = false;
    for (uint32_t left = harq_window_delays(&carrier->harq.timing, uplink); left != 0;
         left &= left - 1) {
        const ltecsi_tti sent = uplink - __builtin_ctz(left);
        const assignment *found =
            assignments_find(&cell_of(sched, carrier)->assigned, sent, carrier->ue->slot);
        earlier += found && found->has_dci && sent < tti;
        *has_sps |= found && !found->has_dci;
    }
    return earlier;
}

uint8_t indicators_dai(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    bool has_sps = false;
    return (uint8_t)harq_timing_dai(&carrier->harq.timing,
                                    indicators_earlier_dcis(sched, carrier, tti, &has_sps));
}

static bool wide_resources_collide(ltecsi_wide_resource first, ltecsi_wide_resource second)
{
    const bool both_format_5 = first.n_prbs == 0 && second.n_prbs == 0;
    return first.first_prb < second.first_prb + max_u32(second.n_prbs, 1) &&
           second.first_prb < first.first_prb + max_u32(first.n_prbs, 1) &&
           (!both_format_5 || first.cdm_index == second.cdm_index);
}

/* Which of formats 3 and 4 or 5 a UE will use depends on its SR and CSI, so it holds both. */
static bool collide(const ltecsi_harq_ack_config *first, uint32_t i,
                    const ltecsi_harq_ack_config *second, uint32_t j)
{
    for (uint32_t mine = 0; mine < harq_ack_selection_lists(first); mine++) {
        for (uint32_t theirs = 0; theirs < harq_ack_selection_lists(second); theirs++) {
            if (first->channel_selection[mine][i] == second->channel_selection[theirs][j]) {
                return true;
            }
        }
    }
    return (first->n_format3 != 0 && second->n_format3 != 0 &&
            first->format3[i] == second->format3[j]) ||
           (first->n_format45 != 0 && second->n_format45 != 0 &&
            wide_resources_collide(first->format45[i], second->format45[j]));
}

static bool is_free(const scheduler *sched, const claimed_subframe *claims,
                    const ltecsi_harq_ack_config *config, uint32_t indicator)
{
    for (const claim *other = claims->of; other < claims->of + claims->count; other++) {
        if (collide(config, indicator, profile_harq_ack(sched->ues[other->slot]->csi->profile),
                    other->indicator)) {
            return false;
        }
    }
    return true;
}

/* On the PCell, only the second and later DCIs of a window name a resource, and only for formats 3
 * to 5. */
static bool needs_indicator(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    bool has_sps = false;
    return carrier != carrier->ue->carriers ||
           (carrier->harq.timing.has_dai &&
            carrier->ue->csi->profile->pucch.harq_ack_format >= LTECSI_HARQ_ACK_FORMAT_3 &&
            indicators_earlier_dcis(sched, carrier, tti, &has_sps) != 0);
}

static int32_t choose_indicator(const scheduler *sched, const sched_carrier *carrier,
                                ltecsi_tti tti)
{
    const ue_profile *profile = carrier->ue->csi->profile;
    if (!indicators_apply(carrier) || !needs_indicator(sched, carrier, tti)) {
        return INDICATOR_NOT_NEEDED;
    }
    assignment_log *log = pcell_log(sched, carrier);
    const claim *held = claims_find(log, answered_in(carrier, tti), carrier->ue->slot);
    if (held) {
        /* A reconfiguration within the window may have taken that resource from the UE. */
        return held->indicator < profile->n_ack_indicators ? held->indicator : INDICATOR_NONE_FREE;
    }
    const claimed_subframe *claims = claims_open(log, answered_in(carrier, tti));
    for (uint32_t indicator = 0;
         indicator < profile->n_ack_indicators && claims->count < MOST_CLAIMS; indicator++) {
        if (is_free(sched, claims, profile_harq_ack(profile), indicator)) {
            return (int32_t)indicator;
        }
    }
    return INDICATOR_NONE_FREE;
}

/* With an assignment on its SCell, for which it has a claim, a UE drops the CSI and does not count.
 */
static bool count_is_full(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    const ltecsi_tti uplink = answered_in(carrier, tti);
    bool has_sps = false;
    const uint32_t earlier = indicators_earlier_dcis(sched, carrier, tti, &has_sps);
    if (carrier != carrier->ue->carriers || earlier + has_sps < MOST_COUNTED_ACKS ||
        claims_find(pcell_log(sched, carrier), uplink, carrier->ue->slot)) {
        return false;
    }
    const ltecsi_uplink answer = {.harq_ack_bits = 2, .harq_ack_scope = LTECSI_ACK_PCELL_SEVERAL};
    csi_plan plan;
    plan_subframe(carrier->ue->csi, uplink, &answer, NULL, &plan);
    return plan.channel == LTECSI_CHANNEL_PUCCH;
}

bool indicators_search_room(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    return choose_indicator(sched, carrier, tti) != INDICATOR_NONE_FREE &&
           !(carrier->ue->csi->profile->limits_windows && count_is_full(sched, carrier, tti));
}

int32_t indicators_claim(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    const int32_t indicator = choose_indicator(sched, carrier, tti);
    if (indicator >= 0) {
        assignment_log *log = pcell_log(sched, carrier);
        claim *held = claims_find(log, answered_in(carrier, tti), carrier->ue->slot);
        if (!held) {
            claimed_subframe *claims = claims_open(log, answered_in(carrier, tti));
            held = &claims->of[claims->count++];
            *held = (claim){.slot = carrier->ue->slot, .indicator = (uint8_t)indicator};
        }
        held->users++;
    }
    return indicator;
}

void indicators_release(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    claims_release(pcell_log(sched, carrier), answered_in(carrier, tti), carrier->ue->slot);
}

/* Two cells' channel selection has two resources for each block pair only where M is 1. */
static bool selects_among_blocks(const sched_ue *ue, ltecsi_tti uplink)
{
    return ue->n_carriers == 2 &&
           count_bits(harq_window_delays(&ue->carriers[0].harq.timing, uplink)) == 1 &&
           count_bits(harq_window_delays(&ue->carriers[1].harq.timing, uplink)) <= 1;
}

uint32_t indicators_least_level(const scheduler *sched, const sched_carrier *carrier,
                                ltecsi_tti tti)
{
    const ue_profile *profile = carrier->ue->csi->profile;
    if (!indicators_apply(carrier) || carrier != carrier->ue->carriers ||
        harq_ack_blocks_of_mode(profile->serving[0].transmission_mode) == 1) {
        return 0;
    }
    if (profile->pucch.harq_ack_format == LTECSI_HARQ_ACK_CHANNEL_SELECTION) {
        return selects_among_blocks(carrier->ue, answered_in(carrier, tti));
    }
    bool has_sps = false;
    return indicators_earlier_dcis(sched, carrier, tti, &has_sps) == 0 && has_sps;
}

void indicators_take_back(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti)
{
    assignment_log *log = &cell_of(sched, carrier)->assigned;
    assignment *found = assignments_find(log, tti, carrier->ue->slot);
    if (found) {
        if (found->indicates) {
            indicators_release(sched, carrier, tti);
        }
        assignments_remove(log, tti, found);
    }
}

/* A claim may outlast the log's record of its assignments, so the PCell's are searched too. */
void indicators_forget(scheduler *sched, const sched_carrier *carrier)
{
    assignment_log *log = &cell_of(sched, carrier)->assigned;
    for (uint32_t index = 0; index < SENT_SUBFRAMES; index++) {
        indicators_take_back(sched, carrier, log->downlink[index].tti);
    }
    for (uint32_t index = 0; index < CLAIM_SUBFRAMES; index++) {
        while (claims_find(log, log->uplink[index].tti, carrier->ue->slot)) {
            claims_release(log, log->uplink[index].tti, carrier->ue->slot);
        }
    }
}
