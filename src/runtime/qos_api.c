/* The public calls for QoS and slices. */
#include "ltecsi/slices.h"

#include "config/error.h"
#include "runtime/enb.h"
#include "sched/inputs.h"
#include "sched/scheduler.h"
#include "sched/settings.h"

static ltecsi_status require_ue(const ltecsi_enb *enb, uint16_t rnti, const void *qos,
                                sched_ue **ue, ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !qos) {
        error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and qos must not be NULL");
        return LTECSI_ERR_ARGUMENT;
    }
    if (enb_require_level(enb, LTECSI_LEVEL_SCHEDULER, error) != LTECSI_OK) {
        return LTECSI_ERR_STATE;
    }
    const enb_ue *found = enb_find_ue(enb, rnti);
    if (!found) {
        error_set(error, LTECSI_ERR_UNKNOWN_UE, "rnti", "no UE has RNTI %u", rnti);
        return LTECSI_ERR_UNKNOWN_UE;
    }
    *ue = found->current->sched;
    return LTECSI_OK;
}

static bool check_slice_exists(const scheduler *sched, uint32_t id, ltecsi_error *error)
{
    return sched->terms.defined >> id & 1 ||
           error_refuse(error, "slice", "the eNB has no slice with id %u", id);
}

ltecsi_status ltecsi_sched_set_qos(ltecsi_enb *enb, uint16_t rnti, uint32_t bearer,
                                   const ltecsi_bearer_qos *qos, ltecsi_error *error)
{
    if (bearer >= LTECSI_MAX_BEARERS) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "bearer", "%u is not an LCID from 0 to %d",
                         bearer, LTECSI_MAX_BEARERS - 1);
    }
    sched_ue *ue = NULL;
    const ltecsi_status status = require_ue(enb, rnti, qos, &ue, error);
    if (status != LTECSI_OK) {
        return status;
    }
    ltecsi_bearer_qos filled;
    if (!sched_qos_read(&filled, qos, bearer, error) ||
        !check_slice_exists(enb->sched, qos->slice, error)) {
        return LTECSI_ERR_CONFIG;
    }
    if (qos->slice != 0 && !inputs_may_slice_bearer(enb->sched, ue, bearer)) {
        return error_set(error, LTECSI_ERR_FULL, "slice",
                         "%u bearers name a slice already: raise max_sliced_bearers in "
                         "ltecsi_enb_config, or put whole UEs in slices",
                         enb->sched->sliced_bearers);
    }
    inputs_set_qos(enb->sched, ue, bearer, &filled);
    return LTECSI_OK;
}

ltecsi_status ltecsi_sched_set_ue_qos(ltecsi_enb *enb, uint16_t rnti, const ltecsi_ue_qos *qos,
                                      ltecsi_error *error)
{
    sched_ue *ue = NULL;
    const ltecsi_status status = require_ue(enb, rnti, qos, &ue, error);
    if (status != LTECSI_OK) {
        return status;
    }
    if (!sched_ue_qos_check(qos, error) || !check_slice_exists(enb->sched, qos->slice, error)) {
        return LTECSI_ERR_CONFIG;
    }
    inputs_set_ue_qos(enb->sched, ue, qos);
    return LTECSI_OK;
}

static ltecsi_status read_slices(ltecsi_slice filled[LTECSI_MAX_SLICES], const ltecsi_slice *slices,
                                 uint32_t n_slices, uint32_t state_bytes, ltecsi_error *error)
{
    error_clear(error);
    if (!slices && n_slices != 0) {
        error_set(error, LTECSI_ERR_ARGUMENT, "slices", "it is NULL, but n_slices is not 0");
        return LTECSI_ERR_ARGUMENT;
    }
    return sched_slices_read(filled, slices, n_slices, state_bytes, error) ? LTECSI_OK
                                                                           : LTECSI_ERR_CONFIG;
}

ltecsi_status ltecsi_slices_check(const ltecsi_slice *slices, uint32_t n_slices,
                                  ltecsi_error *error)
{
    ltecsi_slice filled[LTECSI_MAX_SLICES];
    return read_slices(filled, slices, n_slices, UINT32_MAX, error);
}

ltecsi_status ltecsi_sched_set_slices(ltecsi_enb *enb, const ltecsi_slice *slices,
                                      uint32_t n_slices, ltecsi_error *error)
{
    if (!enb) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb must not be NULL");
    }
    if (enb_require_level(enb, LTECSI_LEVEL_SCHEDULER, error) != LTECSI_OK) {
        return LTECSI_ERR_STATE;
    }
    ltecsi_slice filled[LTECSI_MAX_SLICES];
    const ltecsi_status status =
        read_slices(filled, slices, n_slices, enb->sched->flows.state_bytes, error);
    if (status != LTECSI_OK) {
        return status;
    }
    uint32_t left_out = enb->sched->terms.defined & ~1U;
    for (uint32_t place = 0; place < n_slices; place++) {
        left_out &= ~(1U << filled[place].id);
    }
    for (; left_out != 0; left_out &= left_out - 1) {
        const sched_slice *slice = &enb->sched->slices[__builtin_ctz(left_out)];
        if (slice->n_flows != 0) {
            return error_set(error, LTECSI_ERR_STATE, "slices",
                             "slice \"%s\" is left out, but still serves %u UEs: move them first",
                             slice->name, slice->n_flows);
        }
    }
    scheduler_set_slices(enb->sched, filled, n_slices);
    return LTECSI_OK;
}

ltecsi_status ltecsi_sched_get_slice_counters(const ltecsi_enb *enb, uint32_t id,
                                              ltecsi_slice_counters *counters)
{
    if (!enb || !counters || id > LTECSI_MAX_SLICES) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (!enb->sched) {
        return LTECSI_ERR_STATE;
    }
    if (!(SHARED_LOAD(enb->sched->terms.defined) >> id & 1)) {
        return LTECSI_ERR_ARGUMENT;
    }
    counters_copy(counters, &enb->sched->slices[id].counters, sizeof *counters);
    return LTECSI_OK;
}
