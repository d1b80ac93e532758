#include "csi/offer.h"

#include "config/check.h"
#include "csi/availability.h"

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

static bool check_silences(const ltecsi_periodic_need *need, ltecsi_error *error)
{
    static const char *const keys[] = {"drx_cycle", "drx_start_offset", "drx_on_duration"};
    const bool has_drx = need->drx_cycle || need->drx_start_offset || need->drx_on_duration;
    return check_gaps(need->gaps, error) &&
           (!has_drx || check_drx_cycle(need->drx_cycle, need->drx_start_offset,
                                        need->drx_on_duration, keys, error));
}

bool periodic_start(periodic_usage *usage, const ltecsi_cell_config *cell,
                    const ltecsi_periodic_need *need, ltecsi_error *error)
{
    if (!CHECK_SPARE(need, error) || !check_silences(need, error)) {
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
    return offer_timing_find(&usage->timing, cell, need, error);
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

static void note_gaps(periodic_usage *usage, ltecsi_measurement_gaps gaps)
{
    const uint32_t period = usage->need.period_ms;
    if (gaps.period == 0 || period % gaps.period != 0) {
        return;
    }
    for (uint32_t start = gaps.offset; start < period; start += gaps.period) {
        for (uint32_t subframe = start; subframe < start + UPLINK_GAP_SUBFRAMES; subframe++) {
            usage->in_some_gap[subframe % period] = true;
        }
    }
}

void periodic_add(periodic_usage *usage, const ue_profile *profile)
{
    if (profile->serving[0].cell != usage->cell) {
        return;
    }
    note_gaps(usage, profile->gaps);
    for (uint32_t index = 0; index < profile->n_processes; index++) {
        const process_profile *process = &profile->processes[index];
        for (uint32_t set = 0; set < process->n_sets; set++) {
            take_set(usage, process->serving->pucch_resource, &process->sets[set]);
        }
    }
}

/* Where a UE's reports go. */
typedef struct placement {
    uint32_t resource, offset;
    uint32_t lead; /* the subframes by which the RI comes before the CQI */
} placement;

static bool is_free(const periodic_usage *usage, uint32_t resource, uint32_t offset, bool shun_gaps)
{
    return !(usage->taken[resource][offset / 8] >> offset % 8 & 1) &&
           !(shun_gaps && usage->in_some_gap[offset]);
}

/* A rare RI first tries the CQI's subframe, and a frequent one tries that last. */
static bool find_lead(const periodic_usage *usage, placement *place, bool shun_gaps)
{
    const uint32_t period = usage->need.period_ms;
    const uint32_t first = usage->need.ri_multiple < SHARING_RI_MULTIPLE;
    for (uint32_t tried = first; tried < first + period; tried++) {
        place->lead = tried % period;
        if (offer_timing_suits(&usage->timing, place->offset, place->lead) &&
            is_free(usage, place->resource, (place->offset + period - place->lead) % period,
                    shun_gaps)) {
            return true;
        }
    }
    return false;
}

/* Returns whether there is a resource for the placement's offset. */
static bool find_resource(const periodic_usage *usage, placement *place, bool shun_gaps)
{
    if (!usage->timing.cqi_apart[place->offset] && !usage->timing.cqi_shared[place->offset]) {
        return false;
    }
    const uint32_t end = (uint32_t)usage->need.first_resource + usage->need.n_resources;
    for (place->resource = usage->need.first_resource; place->resource < end; place->resource++) {
        if (is_free(usage, place->resource, place->offset, shun_gaps) &&
            find_lead(usage, place, shun_gaps)) {
            return true;
        }
    }
    return false;
}

static bool find_least_busy(const periodic_usage *usage, placement *best, bool shun_gaps)
{
    bool found = false;
    for (uint32_t offset = 0; offset < usage->need.period_ms; offset++) {
        placement place = {.offset = offset};
        if ((!found || usage->load[offset] < usage->load[best->offset]) &&
            find_resource(usage, &place, shun_gaps)) {
            *best = place;
            found = true;
        }
    }
    return found;
}

ltecsi_status periodic_offer(const periodic_usage *usage, ltecsi_periodic_offer *offer,
                             ltecsi_error *error)
{
    const ltecsi_periodic_need *need = &usage->need;
    const bool unnamed_gaps = need->gaps.period == 0;
    placement best = {0};
    if (!(unnamed_gaps && find_least_busy(usage, &best, true)) &&
        !find_least_busy(usage, &best, false)) {
        return error_set(error, LTECSI_ERR_FULL, "n_resources",
                         "%u PUCCH resources have no room for another UE with a period of %u ms%s",
                         need->n_resources, need->period_ms,
                         unnamed_gaps && need->drx_cycle == 0
                             ? ""
                             : " in the subframes that its gaps and DRX leave");
    }
    *offer = (ltecsi_periodic_offer){
        .indices.cqi_pmi = {true,
                            (uint16_t)cqi_index_of(usage->cell, need->period_ms, best.offset)},
        .pucch_resource = (uint16_t)best.resource,
    };
    if (need->ri_multiple != 0) {
        offer->indices.ri =
            (ltecsi_optional){true, (uint16_t)ri_index_of(need->ri_multiple, best.lead)};
    }
    return LTECSI_OK;
}
