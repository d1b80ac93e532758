#include "csi/activation.h"

#include "spec/bits.h"
#include "spec/cqi.h"

/* A report replaces the state of the one before, whichever resource that was about. */
typedef struct resource_history {
    ltecsi_tti reported[LTECSI_MAX_RESOURCES];
    float bits_per_re[LTECSI_MAX_RESOURCES];
    uint8_t seen; /* bit k: the two above hold for resource k */
    uint8_t latest;
} resource_history;

/* There is one for each process, by position. */
typedef struct resource_activity {
    ltecsi_tti from;
    uint8_t before, after;
    resource_history sets[LTECSI_MAX_SETS];
} resource_activity;

size_t activation_size(const ue_profile *profile)
{
    for (uint32_t position = 0; position < profile->n_processes; position++) {
        if (profile->processes[position].csi_rs_mode != LTECSI_CSI_RS_PERIODIC) {
            return aligned_size(profile->n_processes * sizeof(resource_activity));
        }
    }
    return 0;
}

static resource_activity *activity_of(const csi_ue *ue, const process_profile *process)
{
    void *memory = ue->activity;
    (void)carve(&memory, ue->profile->n_serving * sizeof(scell_activity));
    return (resource_activity *)memory + process->position;
}

void activation_init(csi_ue *ue)
{
    for (uint32_t position = 0; position < ue->profile->n_processes; position++) {
        const process_profile *process = &ue->profile->processes[position];
        if (process->csi_rs_mode != LTECSI_CSI_RS_PERIODIC) {
            *activity_of(ue, process) = (resource_activity){.after = process->first_active};
        }
    }
}

static bool same_activation(const process_profile *a, const process_profile *b)
{
    return a->csi_rs_mode != LTECSI_CSI_RS_PERIODIC && a->csi_rs_mode == b->csi_rs_mode &&
           a->n_resources == b->n_resources && a->n_active == b->n_active &&
           a->first_active == b->first_active && a->serving->cell_index == b->serving->cell_index;
}

void activation_carry_over(csi_ue *ue, const process_profile *process, const csi_ue *old,
                           const process_profile *old_process)
{
    if (same_activation(process, old_process)) {
        *activity_of(ue, process) = *activity_of(old, old_process);
    }
}

void activation_rewind(csi_ue *ue, time_slip slip)
{
    for (uint32_t position = 0; position < ue->profile->n_processes; position++) {
        const process_profile *process = &ue->profile->processes[position];
        if (process->csi_rs_mode != LTECSI_CSI_RS_PERIODIC) {
            resource_activity *activity = activity_of(ue, process);
            activity->from = slipped(slip, activity->from);
            for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
                activity->sets[set].seen = 0;
            }
        }
    }
}

uint32_t activation_resources(const csi_ue *ue, const process_profile *process, ltecsi_tti tti)
{
    const resource_activity *activity = activity_of(ue, process);
    return tti >= activity->from ? activity->after : activity->before;
}

ltecsi_status activation_set(csi_ue *ue, const process_profile *process, uint32_t resources,
                             ltecsi_tti from)
{
    if (process->csi_rs_mode == LTECSI_CSI_RS_PERIODIC) {
        return LTECSI_ERR_STATE;
    }
    if (resources >> process->n_resources != 0 ||
        (resources != 0 && count_bits(resources) != process->n_active)) {
        return LTECSI_ERR_ARGUMENT;
    }
    resource_activity *activity = activity_of(ue, process);
    activity->before = (uint8_t)activation_resources(ue, process, from - 1);
    activity->after = (uint8_t)resources;
    activity->from = from;
    /* The host may point a resource elsewhere while it is off. */
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        activity->sets[set].seen &= activity->before & activity->after;
    }
    return LTECSI_OK;
}

void activation_note_report(csi_ue *ue, const csi_source *source, const ltecsi_report *report,
                            ltecsi_tti tti)
{
    if (!(report->fields & LTECSI_FIELD_CQI)) {
        return;
    }
    const uint32_t table = source->process->sets[source->set].cqi_table;
    const float first = cqi_entry(table, report->cqi[0])->efficiency;
    const float last = cqi_entry(table, report->cqi[report->n_codewords - 1])->efficiency;
    resource_history *history = &activity_of(ue, source->process)->sets[source->set];
    history->reported[report->cri] = tti;
    history->bits_per_re[report->cri] = (float)report->rank * (first + last) / 2;
    history->seen |= (uint8_t)(1U << report->cri);
    history->latest = report->cri;
}

static resource_advice advise(uint32_t active, uint32_t cri, bool urgent)
{
    return (resource_advice){members_below(active, 1U << cri), urgent};
}

resource_advice activation_advise(const csi_ue *ue, const process_profile *process, uint32_t set,
                                  ltecsi_tti tti, ltecsi_tti longest_unseen)
{
    const resource_history *history = &activity_of(ue, process)->sets[set];
    const uint32_t active = activation_resources(ue, process, tti);
    const uint32_t unseen = active & ~(uint32_t)history->seen;
    if (unseen != 0) {
        return advise(active, (uint32_t)__builtin_ctz(unseen), true);
    }
    uint32_t best =
        active >> history->latest & 1 ? history->latest : (uint32_t)__builtin_ctz(active);
    uint32_t oldest = best;
    for (uint32_t left = active; left != 0; left &= left - 1) {
        const uint32_t cri = (uint32_t)__builtin_ctz(left);
        best = history->bits_per_re[cri] > history->bits_per_re[best] ? cri : best;
        oldest = history->reported[cri] < history->reported[oldest] ? cri : oldest;
    }
    if (best != history->latest) {
        return advise(active, best, true);
    }
    return advise(active, tti - history->reported[oldest] >= longest_unseen ? oldest : best, false);
}
