#include "csi/offer.h"

#include "config/error.h"
#include "spec/frame.h"

#include <string.h>

enum {
    INDICES = 1024,
    /* An RI this rare may take the place of a CQI, and so needs no subframe of its own. */
    SHARING_RI_MULTIPLE = 4,
    NOT_FOUND = -1
};

static int32_t cqi_index_of(const ltecsi_cell_config *cell, uint32_t period, uint32_t offset)
{
    for (int32_t index = 0; index < INDICES; index++) {
        const cqi_timing timing = periodicity_of_cqi_index(cell->duplex, (uint32_t)index);
        if (timing.period == period && timing.offset == offset) {
            return index;
        }
    }
    return NOT_FOUND;
}

static int32_t ri_index_of(uint32_t multiple, uint32_t lead)
{
    for (int32_t index = 0; index < INDICES; index++) {
        const ri_timing timing = periodicity_of_ri_index((uint32_t)index);
        if (timing.multiple == multiple && timing.lead == lead) {
            return index;
        }
    }
    return NOT_FOUND;
}

bool periodic_start(periodic_usage *usage, const ltecsi_cell_config *cell,
                    const ltecsi_periodic_need *need, ltecsi_error *error)
{
    if (!CHECK_SPARE(need, error)) {
        return false;
    }
    if (need->period_ms == 0 || cqi_index_of(cell, need->period_ms, 0) == NOT_FOUND ||
        (cell->duplex == LTECSI_TDD &&
         !periodicity_fits_tdd(need->period_ms, cell->subframe_assignment))) {
        return error_refuse(error, "period_ms", "TS 36.213 7.2.2 has no period of %u for this cell",
                            need->period_ms);
    }
    if (need->ri_multiple != 0 && ri_index_of(need->ri_multiple, 0) == NOT_FOUND) {
        return error_refuse(error, "ri_multiple", "%u is not 1, 2, 4, 8, 16 or 32",
                            need->ri_multiple);
    }
    if (need->n_resources == 0 || need->first_resource + need->n_resources > PERIODIC_RESOURCES) {
        return error_refuse(error, "n_resources", "there must be at least one, and none above %d",
                            PERIODIC_RESOURCES - 1);
    }
    memset(usage, 0, sizeof *usage);
    usage->cell = cell;
    usage->need = *need;
    return true;
}

static uint32_t greatest_common_divisor(uint32_t a, uint32_t b)
{
    while (b != 0) {
        const uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Two series of subframes meet if their phases agree modulo the common divisor of their periods. */
static void take_series(periodic_usage *usage, uint32_t resource, uint32_t period, uint32_t phase)
{
    const uint32_t step = greatest_common_divisor(period, usage->need.period_ms);
    for (uint32_t offset = phase % step; offset < usage->need.period_ms; offset += step) {
        usage->taken[resource][offset / 8] |= (uint8_t)(1U << offset % 8);
        usage->load[offset]++;
    }
}

static void take_set(periodic_usage *usage, uint32_t resource, const set_profile *set)
{
    const uint32_t period = set->cqi.period;
    if (period == 0) {
        return;
    }
    const uint32_t lead = (set->ri.multiple != 0 ? set->ri.lead : set->cri_lead) % period;
    take_series(usage, resource, period, set->cqi.offset);
    if (lead != 0) {
        take_series(usage, resource, period, set->cqi.offset + period - lead);
    }
}

void periodic_add(periodic_usage *usage, const ue_profile *profile)
{
    if (profile->serving[0].cell != usage->cell) {
        return;
    }
    for (uint32_t index = 0; index < profile->n_processes; index++) {
        const process_profile *process = &profile->processes[index];
        for (uint32_t set = 0; set < process->n_sets; set++) {
            take_set(usage, process->serving->pucch_resource, &process->sets[set]);
        }
    }
}

/* In TDD, a period of 1 means every uplink subframe; any other must fall on them throughout. */
static bool is_free(const periodic_usage *usage, uint32_t resource, uint32_t offset)
{
    const uint32_t period = usage->need.period_ms;
    return !(usage->taken[resource][offset / 8] >> offset % 8 & 1) &&
           (period == 1 || (frame_has_uplink(usage->cell, offset) &&
                            frame_has_uplink(usage->cell, offset + period)));
}

/* The subframes by which the RI comes before the CQI, or NOT_FOUND. */
static int32_t find_lead(const periodic_usage *usage, uint32_t resource, uint32_t offset)
{
    const uint32_t period = usage->need.period_ms;
    const uint32_t multiple = usage->need.ri_multiple;
    if (multiple == 0 || multiple >= SHARING_RI_MULTIPLE) {
        return 0;
    }
    for (uint32_t lead = 1; lead < period; lead++) {
        if (is_free(usage, resource, (offset + period - lead) % period)) {
            return (int32_t)lead;
        }
    }
    /* An RI in every CQI subframe would leave no CQI at all. */
    return multiple > 1 ? 0 : NOT_FOUND;
}

/* Returns whether there is a resource for this offset. */
static bool offer_at(const periodic_usage *usage, uint32_t offset, uint32_t *resource,
                     int32_t *lead)
{
    const uint32_t end = (uint32_t)usage->need.first_resource + usage->need.n_resources;
    for (uint32_t tried = usage->need.first_resource; tried < end; tried++) {
        const int32_t found =
            is_free(usage, tried, offset) ? find_lead(usage, tried, offset) : NOT_FOUND;
        if (found != NOT_FOUND) {
            *resource = tried;
            *lead = found;
            return true;
        }
    }
    return false;
}

ltecsi_status periodic_offer(const periodic_usage *usage, ltecsi_periodic_offer *offer,
                             ltecsi_error *error)
{
    const ltecsi_periodic_need *need = &usage->need;
    int32_t best = NOT_FOUND;
    int32_t lead = 0;
    uint32_t resource = 0;
    for (uint32_t offset = 0; offset < need->period_ms; offset++) {
        if ((best == NOT_FOUND || usage->load[offset] < usage->load[best]) &&
            offer_at(usage, offset, &resource, &lead)) {
            best = (int32_t)offset;
        }
    }
    if (best == NOT_FOUND) {
        return error_set(error, LTECSI_ERR_FULL, "n_resources",
                         "%u PUCCH resources have no room for another UE with a period of %u ms",
                         need->n_resources, need->period_ms);
    }
    *offer = (ltecsi_periodic_offer){
        .indices.cqi_pmi = {true,
                            (uint16_t)cqi_index_of(usage->cell, need->period_ms, (uint32_t)best)},
        .pucch_resource = (uint16_t)resource,
    };
    if (need->ri_multiple != 0) {
        offer->indices.ri =
            (ltecsi_optional){true, (uint16_t)ri_index_of(need->ri_multiple, (uint32_t)lead)};
    }
    return LTECSI_OK;
}
