/* The public calls for raw HARQ-ACK. */
#include "ltecsi/harq_ack.h"

#include "ack/receiver.h"
#include "config/error.h"
#include "csi/plan.h"
#include "runtime/enb.h"
#include "sched/answers.h"
#include "spec/frame.h"
#include "spec/pdcch.h"

enum {
    LAST_SPS_RESOURCE = 2047
};

static bool is_tti(ltecsi_tti tti)
{
    return tti >= 0 && tti <= LATEST_TTI;
}

size_t ltecsi_harq_ack_due(const ltecsi_enb *enb, uint32_t cell, ltecsi_tti tti, uint16_t *rntis,
                           size_t capacity)
{
    if (!enb || !enb->sched || cell >= enb->n_cells || !is_tti(tti)) {
        return 0;
    }
    return answers_due(enb->sched, cell, tti, rntis, rntis ? capacity : 0);
}

static ltecsi_status require_window(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                    const ltecsi_uplink *uplink, ack_window *window,
                                    ltecsi_error *error)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue_at(enb, LTECSI_LEVEL_SCHEDULER, rnti, &ue);
    if (status != LTECSI_OK) {
        return error_set(error, status, "", "no eNB with a scheduler and a UE of RNTI %u", rnti);
    }
    const csi_ue *csi = ue->current->csi;
    if (!is_tti(tti) || !SPARE_IS_ZERO(uplink) || !plan_uplink_is_valid(csi, uplink)) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "",
                         "the subframe is out of range, or the UE cannot have this uplink");
    }
    if (csi->profile->ack_obstacle != ACK_READABLE) {
        harq_ack_refuse((ack_obstacle)csi->profile->ack_obstacle, error);
        return LTECSI_ERR_CONFIG;
    }
    if (uplink->harq_ack_repeated || uplink->short_tti) {
        return error_set(error, LTECSI_ERR_CONFIG,
                         uplink->short_tti ? "shortTTI" : "ackNackRepetition",
                         "raw HARQ-ACK is not supported with it");
    }
    if (!answers_gather(enb->sched, ue->current->sched, tti, window)) {
        return error_set(error, LTECSI_ERR_STATE, "",
                         "ltecsi_harq_ack_place() has not said where a DCI on the PCell went");
    }
    return LTECSI_OK;
}

ltecsi_status ltecsi_harq_ack_expect(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                     const ltecsi_uplink *uplink,
                                     ltecsi_ack_expectation *expectation, ltecsi_error *error)
{
    error_clear(error);
    if (!expectation) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "expectation must not be NULL");
    }
    /* A copy, since the host may pass the one in `expectation`. */
    const ltecsi_uplink given = uplink ? *uplink : (ltecsi_uplink){0};
    ack_window window;
    const ltecsi_status status = require_window(enb, rnti, tti, &given, &window, error);
    if (status == LTECSI_OK) {
        ack_expect(&window, &given, expectation);
    }
    return status;
}

ltecsi_status ltecsi_harq_ack_receive(ltecsi_enb *enb, const ltecsi_ack_indication *indication,
                                      ltecsi_ack_results *decoded)
{
    if (!ack_indication_is_readable(indication)) {
        return LTECSI_ERR_ARGUMENT;
    }
    ack_window window;
    ltecsi_ack_results own;
    decoded = decoded ? decoded : &own;
    ltecsi_status status =
        require_window(enb, indication->rnti, indication->tti, &indication->uplink, &window, NULL);
    if (status == LTECSI_OK) {
        status = ack_receive(&window, indication, decoded);
    }
    if (status == LTECSI_OK) {
        answers_deliver(enb->sched, enb_find_ue(enb, indication->rnti)->current->sched, decoded);
    }
    return status;
}

static ltecsi_status require_carrier(const ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                     ltecsi_tti tti, const sched_carrier **carrier)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue_at(enb, LTECSI_LEVEL_SCHEDULER, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    *carrier = cell < enb->n_cells && is_tti(tti)
                   ? enb->sched->cells[cell].carriers[ue->current->sched->slot]
                   : NULL;
    return *carrier ? LTECSI_OK : LTECSI_ERR_ARGUMENT;
}

/* A special subframe without a PDSCH has no bit in a codebook, so with formats 3 to 5 it cannot
 * hold an SPS release either: TS 36.213 7.3.2.1. */
static bool is_valid_assignment(const ltecsi_assignment *wanted, const sched_carrier *carrier)
{
    const serving_profile *serving = carrier->link->serving;
    const bool may_lack_pdsch = wanted->kind == LTECSI_ASSIGN_SPS_RELEASE &&
                                serving->ue->n_serving == 1 &&
                                serving->ue->pucch.harq_ack_format < LTECSI_HARQ_ACK_FORMAT_3;
    if (!(may_lack_pdsch ? frame_has_downlink : frame_has_pdsch)(serving->cell, wanted->tti)) {
        return false;
    }
    if (wanted->kind == LTECSI_ASSIGN_PDSCH) {
        return wanted->blocks >> harq_ack_blocks_of_mode(serving->transmission_mode) == 0;
    }
    return (uint32_t)wanted->kind <= LTECSI_ASSIGN_SPS_PDSCH && wanted->blocks <= 1 &&
           carrier == carrier->ue->carriers && wanted->sps_resource <= LAST_SPS_RESOURCE;
}

ltecsi_status ltecsi_harq_ack_assign(ltecsi_enb *enb, const ltecsi_assignment *wanted,
                                     ltecsi_assignment_fields *fields)
{
    const sched_carrier *carrier = NULL;
    const ltecsi_status status =
        wanted && SPARE_IS_ZERO(wanted)
            ? require_carrier(enb, wanted->rnti, wanted->cell, wanted->tti, &carrier)
            : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    ltecsi_assignment_fields unwanted;
    return is_valid_assignment(wanted, carrier)
               ? answers_assign(enb->sched, carrier, wanted, fields ? fields : &unwanted)
               : LTECSI_ERR_ARGUMENT;
}

ltecsi_status ltecsi_harq_ack_place(ltecsi_enb *enb, uint16_t rnti, uint32_t cell, ltecsi_tti tti,
                                    ltecsi_cce_location at)
{
    const sched_carrier *carrier = NULL;
    const ltecsi_status status = require_carrier(enb, rnti, cell, tti, &carrier);
    if (status != LTECSI_OK) {
        return status;
    }
    const ltecsi_cell_config *config = &enb->cells[cell];
    if (at.aggregation != 0 &&
        (!frame_has_downlink(config, tti) ||
         (uint32_t)at.first_cce + at.aggregation >
             pdcch_cce_count(config, tti, pdcch_allowed_cfis(config, tti).max))) {
        return LTECSI_ERR_ARGUMENT;
    }
    return answers_place(enb->sched, carrier, tti, at);
}
