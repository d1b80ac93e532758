#include "csi/ue.h"

#include "csi/activation.h"
#include "csi/drx.h"
#include "spec/bits.h"
#include "spec/frame.h"

static uint32_t count_with_companions(const ue_profile *profile)
{
    return (uint32_t)profile->n_processes + profile->n_companions;
}

static uint32_t count_sources(const ue_profile *profile)
{
    uint32_t count = 0;
    for (uint32_t position = 0; position < count_with_companions(profile); position++) {
        count += profile->processes[position].n_sets;
    }
    return count;
}

size_t csi_ue_size(const ue_profile *profile)
{
    size_t size = aligned_size(sizeof(csi_ue)) +
                  aligned_size(count_sources(profile) * sizeof(csi_source)) +
                  aligned_size(profile->n_serving * sizeof(scell_activity)) +
                  activation_size(profile) + drx_size(profile);
    for (uint32_t position = 0; position < count_with_companions(profile); position++) {
        size += aligned_size(format_size(&profile->processes[position]));
    }
    return size;
}

/* Returns the source that follows the process's. */
static csi_source *add_sources(csi_source *source, const process_profile *process, void **memory)
{
    const csi_format *format = format_build(process, carve(memory, format_size(process)));
    for (uint8_t set = 0; set < process->n_sets; set++, source++) {
        source->process = process;
        source->format = format;
        source->timing = occasion_timing_of(process, set);
        source->set = set;
        source->kind = process->kind;
        source->csi_rs_mode = process->csi_rs_mode;
        state_init(&source->state, process, set);
    }
    return source;
}

csi_ue *csi_ue_build(const ue_profile *profile, void *memory)
{
    csi_ue *ue = carve(&memory, sizeof(csi_ue));
    ue->profile = profile;
    ue->n_sources = count_sources(profile);
    ue->sources = carve(&memory, ue->n_sources * sizeof(csi_source));
    ue->activity = carve(&memory, profile->n_serving * sizeof(scell_activity));
    (void)carve(&memory, activation_size(profile));
    activation_init(ue);
    drx_build(ue, carve(&memory, drx_size(profile)));
    for (uint32_t position = 0; position < profile->n_serving; position++) {
        ue->activity[position] = (scell_activity){.active = position == 0};
    }

    csi_source *source = ue->sources;
    uint32_t companion = profile->n_processes;
    for (uint32_t position = 0; position < profile->n_processes; position++) {
        source = add_sources(source, &profile->processes[position], &memory);
        if (companion < count_with_companions(profile) &&
            profile->processes[companion].position == position) {
            source = add_sources(source, &profile->processes[companion++], &memory);
        }
    }
    return ue;
}

static scell_activity *activity_of(const csi_ue *ue, const serving_profile *serving)
{
    return &ue->activity[serving - ue->profile->serving];
}

void csi_ue_carry_over(csi_ue *ue, const csi_ue *old)
{
    const bool handover = ue->profile->serving[0].cell_index != old->profile->serving[0].cell_index;
    drx_carry_over(ue, old, handover);
    /* After a handover every SCell is deactivated (TS 36.331 5.3.5.4). */
    for (uint32_t position = 1; !handover && position < ue->profile->n_serving; position++) {
        const serving_profile *serving = &ue->profile->serving[position];
        const serving_profile *before = csi_ue_find_serving(old, serving->serv_cell_index);
        if (before && before->cell_index == serving->cell_index) {
            ue->activity[position] = *activity_of(old, before);
        }
    }
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        csi_source *source = &ue->sources[index];
        const csi_source *before = csi_ue_find_source(old, csi_source_name(source));
        if (before) {
            state_carry_over(&source->state, source->process, source->set, &before->state,
                             before->process);
        }
        if (before) {
            activation_carry_over(ue, source->process, old, before->process);
        }
    }
}

csi_source *csi_ue_find_source(const csi_ue *ue, ltecsi_csi_source name)
{
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        csi_source *source = &ue->sources[index];
        const process_profile *process = source->process;
        if (process->serving->serv_cell_index == name.serving_cell && source->kind == name.kind &&
            (name.process == 0 || process->id == name.process)) {
            return name.set < process->n_sets ? source + name.set : NULL;
        }
    }
    return NULL;
}

const serving_profile *csi_ue_find_serving(const csi_ue *ue, uint32_t serv_cell_index)
{
    for (uint32_t position = 0; position < ue->profile->n_serving; position++) {
        if (ue->profile->serving[position].serv_cell_index == serv_cell_index) {
            return &ue->profile->serving[position];
        }
    }
    return NULL;
}

void csi_ue_backdate(csi_ue *ue, ltecsi_tti tti)
{
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        state_backdate(&ue->sources[index].state, tti);
    }
}

void csi_ue_rewind(csi_ue *ue, time_slip slip)
{
    for (uint32_t position = 0; position < ue->profile->n_serving; position++) {
        ue->activity[position].from = slipped(slip, ue->activity[position].from);
    }
    activation_rewind(ue, slip);
    drx_build(ue, (char *)ue + ue->drx_offset);
}

ltecsi_csi_source csi_source_name(const csi_source *source)
{
    const process_profile *process = source->process;
    return (ltecsi_csi_source){process->serving->serv_cell_index, process->id, source->set,
                               source->kind};
}

bool csi_ue_cell_active(const csi_ue *ue, const serving_profile *serving, ltecsi_tti tti)
{
    const scell_activity *activity = activity_of(ue, serving);
    if (tti >= activity->from) {
        return activity->active;
    }
    const ltecsi_tti earlier = activity->from - 1 - tti;
    return activity->before >> (earlier < 31 ? earlier : 31) & 1;
}

void csi_ue_activate(csi_ue *ue, const serving_profile *serving, bool active, ltecsi_tti from)
{
    uint32_t before = 0;
    for (uint32_t bit = 0; bit < 32; bit++) {
        before |= (uint32_t)csi_ue_cell_active(ue, serving, from - 1 - bit) << bit;
    }
    if (active != activity_of(ue, serving)->active || from < activity_of(ue, serving)->from) {
        *activity_of(ue, serving) = (scell_activity){from, before, active};
    }
}

bool csi_ue_has_occasion(const csi_ue *ue, ltecsi_tti tti)
{
    if (!frame_has_uplink(ue->profile->serving[0].cell, tti)) {
        return false;
    }
    for (uint32_t index = 0; index < ue->n_sources; index++) {
        const csi_source *source = &ue->sources[index];
        occasion occasions[OCCASIONS_AT_ONCE];
        if (occasion_list(&source->timing, tti, false, occasions) > 0 &&
            csi_ue_cell_active(ue, source->process->serving, tti)) {
            return true;
        }
    }
    return false;
}

ltecsi_status csi_source_check_rank(const csi_source *source, uint32_t cri, uint32_t rank)
{
    const process_profile *process = source->process;
    if (cri >= process->n_resources || rank < 1 || rank > process->resources[cri].max_rank) {
        return LTECSI_ERR_RESERVED;
    }
    const bool allowed = process->resources[cri].allowed_ranks[source->set] >> (rank - 1) & 1U;
    return allowed ? LTECSI_OK : LTECSI_ERR_RESTRICTED;
}

ltecsi_status csi_source_check_precoder(const csi_source *source, uint32_t cri, uint32_t rank,
                                        ltecsi_pmi pmi)
{
    const ltecsi_status status = csi_source_check_rank(source, cri, rank);
    if (status != LTECSI_OK) {
        return status;
    }
    const resource_profile *resource = &source->process->resources[cri];
    if (!codebook_pmi_exists(pmi, codebook_counts(&resource->codebook, rank))) {
        return LTECSI_ERR_RESERVED;
    }
    return codebook_allows(&resource->codebook, &resource->restriction[source->set], rank, pmi)
               ? LTECSI_OK
               : LTECSI_ERR_RESTRICTED;
}
