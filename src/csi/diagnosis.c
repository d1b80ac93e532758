#include "csi/diagnosis.h"

#include "config/check.h"
#include "csi/availability.h"
#include "csi/occasion.h"
#include "spec/frame.h"

#include <stdio.h>

enum {
    LAST_RI_INDEX = 965
};

/* The best that any occasion of a report can hope for, from the worst to the best. */
typedef enum prospect {
    NO_OCCASION = 0, /* for reasons that are not those of gaps or DRX */
    ALWAYS_IN_GAP,
    ALWAYS_MASKED,
    ONLY_WITH_TRAFFIC,
    SENT
} prospect;

typedef struct prospects {
    prospect cqi, ri;
} prospects;

/* One subframe set of one process. */
typedef struct subject {
    const availability *ue;
    const ltecsi_cell_config *pcell;
    process_profile process;
    uint32_t set;
    ltecsi_periodic_indices indices;
} subject;

static prospect prospect_in(const availability *ue, uint32_t subframe)
{
    if (availability_in_gap(ue, subframe)) {
        return ALWAYS_IN_GAP;
    }
    if (availability_when_idle(ue, subframe)) {
        return SENT;
    }
    const bool masked = ue->drx.config.cqi_mask &&
                        !drx_in_any_on_duration(&ue->drx, LTECSI_SUBFRAMES_PER_CYCLE + subframe);
    return masked ? ALWAYS_MASKED : ONLY_WITH_TRAFFIC;
}

/* Of the wideband CQI, or of the RI, counting only the occasions in which it is not displaced. */
static prospect prospect_of(const subject *of, const occasion_timing *timing, bool ri)
{
    prospect best = NO_OCCASION;
    for (uint32_t at = ri ? occasion_ri_phase(timing) : timing->offset;
         at < LTECSI_SUBFRAMES_PER_CYCLE && best != SENT; at += timing->period) {
        occasion due[OCCASIONS_AT_ONCE];
        if (frame_has_uplink(of->pcell, at) && occasion_list(timing, at, false, due) > 0 &&
            (ri ? due[0].kind <= OCCASION_RI : due[0].kind == OCCASION_WIDEBAND)) {
            const prospect here = prospect_in(of->ue, at);
            best = here > best ? here : best;
        }
    }
    return best;
}

/* The rank matters only once there is traffic, so an RI that needs traffic counts as sent. */
static prospects prospects_of(const subject *of)
{
    const occasion_timing timing = occasion_timing_of(&of->process, of->set);
    const prospect ri = timing.ri_period != 0 ? prospect_of(of, &timing, true) : SENT;
    return (prospects){prospect_of(of, &timing, false), ri == ONLY_WITH_TRAFFIC ? SENT : ri};
}

static bool is_prevented(prospect report)
{
    return report != NO_OCCASION && report != SENT;
}

/* The next index of the same period with which the CQI is sent, and if possible the RI too. */
static ltecsi_optional better_cqi_index(subject trial)
{
    cqi_timing *timing = &trial.process.sets[trial.set].cqi;
    const uint32_t first_index = trial.indices.cqi_pmi.value - timing->offset;
    ltecsi_optional found = {0};
    for (uint32_t step = 1; step < timing->period; step++) {
        timing->offset = (uint16_t)((timing->offset + 1) % timing->period);
        const prospects then = prospects_of(&trial);
        if (then.cqi == SENT && (then.ri == SENT || !found.present)) {
            found = (ltecsi_optional){true, (uint16_t)(first_index + timing->offset)};
        }
        if (then.cqi == SENT && then.ri == SENT) {
            break;
        }
    }
    return found;
}

/* An index with which both are sent, of the same multiple or else of the next smaller that has one.
 */
static ltecsi_optional better_ri_index(subject trial)
{
    set_profile *set = &trial.process.sets[trial.set];
    for (uint32_t multiple = set->ri.multiple; multiple > 0; multiple /= 2) {
        for (uint32_t index = 0; index <= LAST_RI_INDEX; index++) {
            set->ri = periodicity_of_ri_index(index);
            if (set->ri.multiple != multiple || set->ri.lead >= set->cqi.period) {
                continue;
            }
            const prospects then = prospects_of(&trial);
            if (then.cqi == SENT && then.ri == SENT) {
                return (ltecsi_optional){true, (uint16_t)index};
            }
        }
    }
    return (ltecsi_optional){0};
}

static const char *cause_of(prospect report)
{
    switch (report) {
    case ALWAYS_IN_GAP:
        return "is never sent: each occasion is in a gap of measGapConfig or the subframe after it";
    case ALWAYS_MASKED:
        return "is never sent on the PUCCH: cqi-Mask allows it only in an on-duration of "
               "drx-Config, and it has no usable occasion in one";
    default:
        return "is sent only while traffic keeps the UE awake: it has no usable occasion in the "
               "on-duration of drx-Config's long cycle";
    }
}

static bool diagnose_set(const subject *of, ltecsi_error *error)
{
    static const char *const keys[2][LTECSI_MAX_SETS] = {
        {"cqi-pmi-ConfigIndex", "cqi-pmi-ConfigIndex2"}, {"ri-ConfigIndex", "ri-ConfigIndex2"}};
    const prospects now = prospects_of(of);
    if (!is_prevented(now.cqi) && !is_prevented(now.ri)) {
        return true;
    }
    const bool about_ri = !is_prevented(now.cqi);
    const prospect report = about_ri ? now.ri : now.cqi;
    bool change_ri = about_ri;
    ltecsi_optional better = change_ri ? better_ri_index(*of) : better_cqi_index(*of);
    if (!better.present) {
        change_ri = !change_ri;
        better = change_ri ? better_ri_index(*of) : (ltecsi_optional){0};
    }
    char remedy[64];
    if (better.present) {
        (void)snprintf(remedy, sizeof remedy, "use %s %u", keys[change_ri][of->set], better.value);
    } else {
        (void)snprintf(remedy, sizeof remedy, "move the %s, or shorten the CQI period",
                       report == ALWAYS_IN_GAP ? "gaps" : "on-duration");
    }
    error_refuse(error, keys[about_ri][of->set], "with %u, the %s %s; %s",
                 about_ri ? of->indices.ri.value : of->indices.cqi_pmi.value,
                 about_ri ? "RI" : "wideband CQI", cause_of(report), remedy);
    return error_within(error, "cqi-ReportPeriodic");
}

static bool diagnose_process(const availability *ue, const process_context *whole,
                             ltecsi_error *error)
{
    ltecsi_process_config storage;
    const process_context source = derive_source(whole, LTECSI_SOURCE_MAIN, &storage);
    const serving_profile serving = {.cell = whole->cell};
    subject of = {.ue = ue, .pcell = whole->primary_cell, .process = derive_process(&source)};
    of.process.serving = &serving;
    for (of.set = 0; of.set < of.process.n_sets && of.set < LTECSI_MAX_SETS; of.set++) {
        of.indices = whole->process->periodic.indices[of.set];
        if (of.process.sets[of.set].cqi.period != 0 && !diagnose_set(&of, error)) {
            return check_failed_in_process(whole, error);
        }
    }
    return true;
}

bool diagnose_reports(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                      ltecsi_error *error)
{
    availability available = {.gaps = ue->gaps, .drx.config = ue->drx};
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        available.drx.pdcch_subframes |=
            drx_pdcch_subframes(&cells[derive_serving(ue, position)->cell]);
    }
    for (uint32_t position = 0; position <= ue->n_scells; position++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, position);
        for (uint32_t index = 0; index < derive_n_processes(serving); index++) {
            const process_context context = derive_context(ue, cells, serving, index);
            if (!diagnose_process(&available, &context, error)) {
                return check_failed_in_serving(position, error);
            }
        }
    }
    return true;
}
