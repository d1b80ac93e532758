/* The public calls of the scheduler. */
#include "ltecsi/sched.h"

#include "config/error.h"
#include "runtime/stall.h"
#include "sched/csi_wishes.h"
#include "sched/feedback.h"
#include "sched/inputs.h"
#include "sched/run.h"
#include "sched/scheduler.h"
#include "sched/settings.h"
#include "spec/mcs.h"

#include <string.h>

const char *ltecsi_policy_name(ltecsi_policy policy)
{
    static const char *const names[] = {
        [LTECSI_POLICY_PROPORTIONAL_FAIR] = "proportional-fair",
        [LTECSI_POLICY_ROUND_ROBIN] = "round-robin",
        [LTECSI_POLICY_MAX_THROUGHPUT] = "max-throughput",
        [LTECSI_POLICY_QOS] = "qos",
        [LTECSI_POLICY_CUSTOM] = "custom",
    };
    return (size_t)policy < COUNT_OF(names) ? names[policy] : "unknown";
}

ltecsi_status ltecsi_sched_configure(ltecsi_enb *enb, const ltecsi_sched_options *options,
                                     ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !options) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and options must not be NULL");
    }
    if (enb_require_level(enb, LTECSI_LEVEL_SCHEDULER, error) != LTECSI_OK) {
        return LTECSI_ERR_STATE;
    }
    ltecsi_sched_options filled;
    if (!sched_options_read(&filled, options, enb->sched->flows.state_bytes, error)) {
        return LTECSI_ERR_CONFIG;
    }
    if (filled.host_harq != enb->sched->options.host_harq && scheduler_harq_in_use(enb->sched)) {
        return error_set(error, LTECSI_ERR_STATE, "host_harq",
                         "it cannot change while blocks wait for feedback or a retransmission");
    }
    enb->host_decides_format = filled.host_pdcch;
    scheduler_set_options(enb->sched, &filled);
    return LTECSI_OK;
}

static ltecsi_status require_ue(const ltecsi_enb *enb, uint16_t rnti, sched_ue **ue)
{
    enb_ue *found = NULL;
    const ltecsi_status status = enb_require_ue_at(enb, LTECSI_LEVEL_SCHEDULER, rnti, &found);
    *ue = status == LTECSI_OK ? found->current->sched : NULL;
    return status;
}

/* LTECSI_ERR_ARGUMENT if `cell` is none of the UE's serving cells. */
static ltecsi_status require_carrier(const ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                     sched_carrier **carrier)
{
    if (!enb || cell >= enb->n_cells) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!enb->sched || enb->slot_after[rnti] == 0) {
        return enb->sched ? LTECSI_ERR_UNKNOWN_UE : LTECSI_ERR_STATE;
    }
    *carrier = enb->sched->cells[cell].carriers[enb->slot_after[rnti] - 1];
    return *carrier ? LTECSI_OK : LTECSI_ERR_ARGUMENT;
}

ltecsi_status ltecsi_sched_set_buffer(ltecsi_enb *enb, uint16_t rnti, uint32_t bearer,
                                      uint32_t bytes, ltecsi_tti oldest)
{
    sched_ue *ue = NULL;
    const ltecsi_status status = bearer < LTECSI_MAX_BEARERS && oldest >= LTECSI_NEVER
                                     ? require_ue(enb, rnti, &ue)
                                     : LTECSI_ERR_ARGUMENT;
    if (status == LTECSI_OK && ue->csi->profile->ce_mode != LTECSI_CE_OFF) {
        return LTECSI_ERR_STATE;
    }
    if (status == LTECSI_OK) {
        inputs_set_buffer(enb->sched, ue, bearer, bytes, oldest);
    }
    return status;
}

ltecsi_status ltecsi_sched_set_sleep(ltecsi_enb *enb, uint16_t rnti, ltecsi_tti from,
                                     ltecsi_tti until)
{
    sched_ue *ue = NULL;
    const ltecsi_status status = from >= 0 && (until >= from || until == LTECSI_NEVER)
                                     ? require_ue(enb, rnti, &ue)
                                     : LTECSI_ERR_ARGUMENT;
    if (status == LTECSI_OK) {
        inputs_set_sleep(enb->sched, ue, from, until);
    }
    return status;
}

/* ltecsi_link_choose() heeds it too, so it needs no scheduler. */
ltecsi_status ltecsi_sched_set_fallback(ltecsi_enb *enb, uint16_t rnti, bool on)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue_at(enb, LTECSI_LEVEL_LINK, rnti, &ue);
    if (status == LTECSI_OK && ue->current->link->host_fallback != on) {
        ue->current->link->host_fallback = on;
        enb_note_change(enb, ue);
    }
    return status;
}

ltecsi_status ltecsi_sched_bar_rbgs(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, uint32_t rbgs)
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status = require_carrier(enb, rnti, cell, &carrier);
    if (status == LTECSI_OK) {
        inputs_bar_rbgs(enb->sched, carrier, rbgs);
    }
    return status;
}

static bool is_valid_dci(const ltecsi_host_dci *dci)
{
    const uint32_t allowed =
        dci->common ? 1U | 1U << 4 | 1U << 8 : 1U | 1U << 1 | 1U << 2 | 1U << 4 | 1U << 8;
    return dci->aggregation <= 8 && allowed >> dci->aggregation & 1;
}

static bool is_valid_subframe(const ltecsi_enb *enb, const ltecsi_subframe *subframe)
{
    if (subframe->cell >= enb->n_cells || subframe->tti < 0 || subframe->tti > LATEST_TTI ||
        subframe->cfi > PDCCH_MAX_CFI || subframe->min_cfi > PDCCH_MAX_CFI ||
        subframe->n_dcis > LTECSI_MAX_HOST_DCIS || (subframe->n_dcis != 0 && !subframe->dcis) ||
        (subframe->n_unavailable != 0 && !subframe->unavailable)) {
        return false;
    }
    for (uint32_t index = 0; index < subframe->n_dcis; index++) {
        if (!is_valid_dci(&subframe->dcis[index])) {
            return false;
        }
    }
    return SPARE_IS_ZERO(subframe);
}

ltecsi_status ltecsi_sched_run(ltecsi_enb *enb, const ltecsi_subframe *subframe,
                               ltecsi_schedule *schedule)
{
    if (schedule) {
        memset(schedule, 0, offsetof(ltecsi_schedule, grants));
    }
    if (!enb || !subframe || !schedule || !is_valid_subframe(enb, subframe)) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!enb->sched) {
        return LTECSI_ERR_STATE;
    }
    ltecsi_status status = run_subframe(enb->sched, subframe, enb->slot_after, schedule);
    if (status == LTECSI_ERR_STALE && stall_recover(enb, subframe->tti)) {
        status = run_subframe(enb->sched, subframe, enb->slot_after, schedule);
    }
    if (status == LTECSI_OK) {
        enb->ran = enb->sched->now;
        enb->stale_runs.count = 0;
    }
    return status;
}

ltecsi_status ltecsi_sched_refuse(ltecsi_enb *enb, uint16_t rnti, uint32_t cell)
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status = require_carrier(enb, rnti, cell, &carrier);
    return status == LTECSI_OK ? inputs_refuse(enb->sched, carrier) : status;
}

static bool is_valid_amendment(const ltecsi_amendment *sent, const ltecsi_cell_config *cell)
{
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        if (sent->blocks[index].tbs_bits > MAX_BLOCK_BITS ||
            sent->blocks[index].mcs >= MCS_VALUES) {
            return false;
        }
    }
    return SPARE_IS_ZERO(sent) && sent->rbgs <= rbg_mask_all(cell->n_prbs) &&
           sent->cfi <= PDCCH_MAX_CFI;
}

ltecsi_status ltecsi_sched_amend(ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                 const ltecsi_amendment *sent)
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status = require_carrier(enb, rnti, cell, &carrier);
    if (status != LTECSI_OK) {
        return status;
    }
    if (!sent || !is_valid_amendment(sent, &enb->cells[cell])) {
        return LTECSI_ERR_ARGUMENT;
    }
    return enb->sched->options.host_harq ? inputs_amend(enb->sched, carrier, sent)
                                         : LTECSI_ERR_STATE;
}

ltecsi_status ltecsi_sched_feedback(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                                    const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status =
        results ? require_carrier(enb, rnti, cell, &carrier) : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    const int32_t id = harq_find_sent(&carrier->harq, sent);
    if (id == HARQ_NONE) {
        return LTECSI_ERR_NOT_DUE;
    }
    for (uint32_t left = harq_blocks_in(&carrier->harq.processes[id], BLOCK_SENT); left != 0;
         left &= left - 1) {
        if ((uint32_t)results[__builtin_ctz(left)] > LTECSI_HARQ_NACK_OR_DTX) {
            return LTECSI_ERR_ARGUMENT;
        }
    }
    inputs_feedback(enb->sched, carrier, (uint32_t)id, results, BUNDLE_UNKNOWN);
    return LTECSI_OK;
}

size_t ltecsi_sched_csi_wanted(ltecsi_enb *enb, uint32_t cell, ltecsi_tti tti,
                               ltecsi_csi_wish *wishes, size_t budget)
{
    if (!enb || !enb->sched || cell >= enb->n_cells || tti < 0 || tti > LATEST_TTI || !wishes) {
        return 0;
    }
    return csi_wishes_list(enb->sched, &enb->sched->cells[cell], tti, wishes, budget);
}

ltecsi_status ltecsi_sched_get_counters(const ltecsi_enb *enb, uint16_t rnti,
                                        ltecsi_sched_counters *counters)
{
    if (!enb || !counters) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!enb->sched) {
        return LTECSI_ERR_STATE;
    }
    const int32_t slot = rnti != 0 ? enb_shared_slot(enb, rnti) : 0;
    if (slot < 0) {
        return LTECSI_ERR_UNKNOWN_UE;
    }
    _Static_assert(sizeof(ue_counters) == offsetof(ltecsi_sched_counters, spare),
                   "the same members");
    *counters = (ltecsi_sched_counters){0};
    counters_copy(counters, rnti != 0 ? &enb->sched->counters[slot] : &enb->sched->totals,
                  sizeof(ue_counters));
    return LTECSI_OK;
}
