#include "sched/answers.h"

#include "sched/indicators.h"
#include "sched/inputs.h"
#include "sched/run.h"
#include "spec/harq_window.h"

/* Whether the UE has an assignment that answers_due() meets before this one. */
static bool is_listed_already(const scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti,
                              uint32_t delay)
{
    const sched_ue *ue = carrier->ue;
    for (const sched_carrier *other = ue->carriers; other < ue->carriers + ue->n_carriers;
         other++) {
        uint32_t left =
            other->cell <= carrier->cell ? harq_window_delays(&other->harq.timing, tti) : 0;
        for (left &= other == carrier ? (1U << delay) - 1 : UINT32_MAX; left != 0;
             left &= left - 1) {
            if (assignments_find(&cell_of(sched, other)->assigned, tti - __builtin_ctz(left),
                                 ue->slot)) {
                return true;
            }
        }
    }
    return false;
}

size_t answers_due(const scheduler *sched, uint32_t pcell, ltecsi_tti tti, uint16_t *rntis,
                   size_t capacity)
{
    size_t count = 0;
    for (sched_cell *cell = sched->cells; cell < sched->cells + sched->n_cells; cell++) {
        const harq_timing timing = harq_timing_of(sched->cells[pcell].config, cell->config);
        for (uint32_t left = harq_window_delays(&timing, tti); left != 0; left &= left - 1) {
            const uint32_t delay = (uint32_t)__builtin_ctz(left);
            const assignment *all = assigned_in(&cell->assigned, tti - delay)->of;
            for (uint32_t i = 0; i < assignments_count(&cell->assigned, tti - delay); i++) {
                const sched_carrier *carrier = cell->carriers[all[i].slot];
                if (carrier->ue->carriers->cell != pcell ||
                    is_listed_already(sched, carrier, tti, delay)) {
                    continue;
                }
                if (count < capacity) {
                    rntis[count] = sched_ue_rnti(carrier->ue);
                }
                count++;
            }
        }
    }
    return count;
}

static bool gather_cell(const scheduler *sched, const sched_carrier *carrier, ack_window *window)
{
    const uint32_t position = carrier_position(carrier);
    const uint32_t delays = harq_window_delays(&carrier->harq.timing, window->tti);
    window->cells[position] = (ack_cell){(uint16_t)delays, carrier->harq.timing.has_dai};
    uint8_t dcis = 0;
    uint8_t subframe = 0;
    for (uint32_t left = delays; left != 0; subframe++) {
        const uint32_t delay = 31 - (uint32_t)__builtin_clz(left);
        left &= ~(1U << delay);
        const assignment *found = assignments_find(&cell_of(sched, carrier)->assigned,
                                                   window->tti - delay, carrier->ue->slot);
        if (!found) {
            continue;
        }
        if (position == 0 && found->has_dci && !found->placed) {
            return false;
        }
        window->items[window->count++] = (ack_item){
            .position = (uint8_t)position,
            .delay = (uint8_t)delay,
            .subframe = subframe,
            .dai = found->has_dci ? ++dcis : 0,
            .blocks = found->blocks,
            .first_cce = found->first_cce,
            .indicator = found->indicator,
            .swap = found->swap,
            .from_host = found->from_host,
            .sps_resource = found->sps_resource,
        };
    }
    return true;
}

bool answers_gather(const scheduler *sched, const sched_ue *ue, ltecsi_tti tti, ack_window *window)
{
    window->ue = ue->csi;
    window->tti = tti;
    window->count = 0;
    for (uint32_t position = 0; position < ue->n_carriers; position++) {
        if (!gather_cell(sched, &ue->carriers[position], window)) {
            return false;
        }
    }
    return true;
}

void answers_deliver(scheduler *sched, const sched_ue *ue, const ltecsi_ack_results *decoded)
{
    for (uint32_t index = 0; index < decoded->n_results; index++) {
        const ltecsi_ack_result *result = &decoded->results[index];
        sched_carrier *carrier = sched->cells[result->cell].carriers[ue->slot];
        const int32_t id = harq_find_sent(&carrier->harq, result->sent);
        if (id != HARQ_NONE) {
            inputs_feedback(sched, carrier, (uint32_t)id, result->results, result->bundled_blocks);
        }
    }
}

/* The scheduler may still add all the grants that the subframe lacks. */
static bool has_room(sched_cell *cell, ltecsi_tti tti)
{
    const assignment *all = assigned_in(&cell->assigned, tti)->of;
    uint32_t from_host = 0;
    for (uint32_t index = 0; index < assignments_count(&cell->assigned, tti); index++) {
        from_host += all[index].from_host;
    }
    return from_host < LTECSI_MAX_HOST_DCIS;
}

ltecsi_status answers_assign(scheduler *sched, const sched_carrier *carrier,
                             const ltecsi_assignment *wanted, ltecsi_assignment_fields *fields)
{
    sched_cell *cell = cell_of(sched, carrier);
    const ltecsi_tti tti = wanted->tti;
    const bool has_dci = wanted->kind != LTECSI_ASSIGN_SPS_PDSCH;
    bool has_sps = false;
    const uint32_t earlier = indicators_earlier_dcis(sched, carrier, tti, &has_sps);
    if (!run_is_in_time(sched, cell, tti)) {
        return LTECSI_ERR_STALE;
    }
    if (assignments_find(&cell->assigned, tti, carrier->ue->slot) || (has_sps && !has_dci)) {
        return LTECSI_ERR_EXISTS;
    }
    if (!has_room(cell, tti)) {
        return LTECSI_ERR_FULL;
    }
    const int32_t indicator =
        has_dci ? indicators_claim(sched, carrier, tti) : INDICATOR_NOT_NEEDED;
    if (indicator == INDICATOR_NONE_FREE) {
        return LTECSI_ERR_FULL;
    }
    *fields = (ltecsi_assignment_fields){
        .dai = (uint8_t)harq_timing_dai(&carrier->harq.timing, earlier),
        .tpc = (uint8_t)(indicator >= 0 ? indicator : TPC_KEEP_POWER),
        .tpc_names_resource = indicator >= 0,
        .least_aggregation = (uint8_t)(1U << indicators_least_level(sched, carrier, tti)),
    };
    assignments_add(&cell->assigned, tti,
                    (assignment){
                        .slot = carrier->ue->slot,
                        .sps_resource = wanted->sps_resource,
                        .blocks = or_default(wanted->blocks, 1),
                        .indicator = fields->tpc,
                        .indicates = indicator >= 0,
                        .has_dci = has_dci,
                        .swap = wanted->swap,
                        .from_host = true,
                    });
    return LTECSI_OK;
}

ltecsi_status answers_place(scheduler *sched, const sched_carrier *carrier, ltecsi_tti tti,
                            ltecsi_cce_location at)
{
    sched_cell *cell = cell_of(sched, carrier);
    assignment *found = assignments_find(&cell->assigned, tti, carrier->ue->slot);
    if (!found || (!found->from_host && (at.aggregation == 0 || !sched->options.host_pdcch))) {
        return LTECSI_ERR_STATE;
    }
    if (at.aggregation != 0) {
        found->first_cce = at.first_cce;
        found->placed = true;
        return LTECSI_OK;
    }
    if (!run_is_in_time(sched, cell, tti)) {
        return LTECSI_ERR_STALE;
    }
    indicators_take_back(sched, carrier, tti);
    return LTECSI_OK;
}
