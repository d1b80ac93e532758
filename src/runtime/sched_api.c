/* The public calls of the scheduler. */
#include "ltecsi/sched.h"

#include "config/error.h"
#include "runtime/enb.h"
#include "sched/books.h"
#include "sched/csi_wishes.h"
#include "sched/harq.h"
#include "sched/roster.h"
#include "sched/run.h"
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
    ltecsi_sched_options filled;
    if (!sched_options_read(&filled, options, error)) {
        return LTECSI_ERR_CONFIG;
    }
    if (filled.host_harq != enb->sched->options.host_harq && harq_in_use(enb->sched)) {
        return error_set(error, LTECSI_ERR_STATE, "host_harq",
                         "it cannot change while blocks wait for feedback or a retransmission");
    }
    scheduler_set_options(enb->sched, &filled);
    return LTECSI_OK;
}

static ltecsi_status require_ue(const ltecsi_enb *enb, uint16_t rnti, sched_ue **ue)
{
    enb_ue *found = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &found);
    *ue = status == LTECSI_OK ? found->current->sched : NULL;
    return status;
}

ltecsi_status ltecsi_sched_set_qos(ltecsi_enb *enb, uint16_t rnti, uint32_t bearer,
                                   const ltecsi_bearer_qos *qos, ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !qos) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and qos must not be NULL");
    }
    if (bearer >= LTECSI_MAX_BEARERS) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "bearer", "%u is not an LCID from 0 to %d",
                         bearer, LTECSI_MAX_BEARERS - 1);
    }
    sched_ue *ue = NULL;
    if (require_ue(enb, rnti, &ue) != LTECSI_OK) {
        return error_set(error, LTECSI_ERR_UNKNOWN_UE, "rnti", "no UE has RNTI %u", rnti);
    }
    ltecsi_bearer_qos filled;
    if (!sched_qos_read(&filled, qos, error)) {
        return LTECSI_ERR_CONFIG;
    }
    backlog_set_qos(&ue->books.waiting, bearer, &filled, enb->sched->now);
    roster_note_backlog(enb->sched, ue);
    roster_enqueue(enb->sched, ue);
    return LTECSI_OK;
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
        roster_state_buffer(enb->sched, ue, bearer, bytes, oldest);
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
        ue->books.sleep_from = from;
        ue->books.sleep_until = until;
        roster_note_backlog(enb->sched, ue);
        roster_enqueue(enb->sched, ue);
    }
    return status;
}

ltecsi_status ltecsi_sched_set_fallback(ltecsi_enb *enb, uint16_t rnti, bool on)
{
    sched_ue *ue = NULL;
    const ltecsi_status status = require_ue(enb, rnti, &ue);
    if (status == LTECSI_OK) {
        ue->books.host_fallback = on;
    }
    return status;
}

ltecsi_status ltecsi_sched_bar_rbgs(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, uint32_t rbgs)
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status = enb_require_carrier(enb, rnti, cell, &carrier);
    if (status == LTECSI_OK) {
        carrier->barred_rbgs = rbgs;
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
    return run_subframe(enb->sched, subframe, enb->slot_after, schedule);
}

ltecsi_status ltecsi_sched_refuse(ltecsi_enb *enb, uint16_t rnti, uint32_t cell)
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status = enb_require_carrier(enb, rnti, cell, &carrier);
    return status == LTECSI_OK ? books_refuse(enb->sched, carrier) : status;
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
    const ltecsi_status status = enb_require_carrier(enb, rnti, cell, &carrier);
    if (status != LTECSI_OK) {
        return status;
    }
    if (!sent || !is_valid_amendment(sent, &enb->cells[cell])) {
        return LTECSI_ERR_ARGUMENT;
    }
    return enb->sched->options.host_harq ? books_amend(enb->sched, carrier, sent)
                                         : LTECSI_ERR_STATE;
}

ltecsi_status ltecsi_sched_feedback(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, ltecsi_tti sent,
                                    const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    sched_carrier *carrier = NULL;
    const ltecsi_status status =
        results ? enb_require_carrier(enb, rnti, cell, &carrier) : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    const int32_t id = harq_find_sent(carrier, sent);
    if (id == HARQ_NONE) {
        return LTECSI_ERR_NOT_DUE;
    }
    for (uint32_t left = harq_blocks_in(&carrier->processes[id], BLOCK_SENT); left != 0;
         left &= left - 1) {
        if ((uint32_t)results[__builtin_ctz(left)] > LTECSI_HARQ_NACK) {
            return LTECSI_ERR_ARGUMENT;
        }
    }
    harq_take_feedback(enb->sched, carrier, (uint32_t)id, results);
    return LTECSI_OK;
}

size_t ltecsi_sched_csi_wanted(ltecsi_enb *enb, uint32_t cell, ltecsi_tti tti,
                               ltecsi_csi_wish *wishes, size_t budget)
{
    if (!enb || cell >= enb->n_cells || tti < 0 || tti > LATEST_TTI || !wishes) {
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
    const int32_t slot = rnti != 0 ? enb_shared_slot(enb, rnti) : 0;
    if (slot < 0) {
        return LTECSI_ERR_UNKNOWN_UE;
    }
    counters_copy(counters, rnti != 0 ? &enb->sched->roster.counters[slot] : &enb->sched->totals,
                  sizeof *counters);
    return LTECSI_OK;
}
