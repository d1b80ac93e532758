#include "config/profile.h"

#include <string.h>

#include "config/derive.h"
#include "config/harq_ack.h"
#include "spec/bits.h"

/* The block holds the UE, then its serving cells, processes, resources, bit strings, and
 * what moves the resource elements of its PDSCHs. */
typedef struct block_counts {
    size_t n_serving, n_processes, n_companions, n_resources, n_bytes, n_re_bytes, n_request_bytes;
} block_counts;

/* Where the next of each goes. */
typedef struct builder {
    const ltecsi_ue_config *ue;
    const ltecsi_cell_config *cells;
    ue_profile *profile;
    serving_profile *serving;
    process_profile *process, *companion;
    resource_profile *resource;
    request_map *requests; /* the first, or NULL */
    uint8_t *bytes;
    void *re_bytes;
} builder;

static size_t bytes_of(ltecsi_bits bits)
{
    return ((size_t)bits.n_bits + 7) / 8;
}

static size_t bit_string_bytes(const ltecsi_process_config *process)
{
    const ltecsi_bits strings[] = {
        process->restriction1,
        process->restriction2,
        process->restriction3,
        process->restriction1_set2,
        process->restriction2_set2,
        process->restriction3_set2,
        process->subframe_sets.set1,
        process->subframe_sets.set2,
        process->subframe_sets.sets,
        process->restriction4,
        process->restriction4_set2,
        process->hybrid.restriction,
        process->hybrid.restriction3,
        process->hybrid.restriction_set2,
        process->hybrid.restriction3_set2,
    };
    size_t total = 0;
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        total += bytes_of(strings[i]);
    }
    for (size_t cri = 0; cri < LTECSI_MAX_RESOURCES; cri++) {
        total += bytes_of(process->restriction[cri]) + bytes_of(process->restriction_set2[cri]);
    }
    return total;
}

static size_t csi_rs_size(const ltecsi_pdsch_config *pdsch)
{
    const ltecsi_csi_rs_config *csi_rs = &pdsch->csi_rs;
    const bool any =
        csi_rs->non_zero_power[0].ports != 0 || csi_rs->zero_power[0].resource_configs != 0;
    return any ? sizeof *csi_rs : 0;
}

static size_t re_mapping_size(const ltecsi_pdsch_config *pdsch)
{
    return pdsch->n_re_mapping_sets * sizeof pdsch->re_mapping_sets[0];
}

static block_counts count_parts(const ltecsi_ue_config *ue)
{
    block_counts counts = {.n_serving = (size_t)ue->n_scells + 1};
    for (uint32_t i = 0; i < counts.n_serving; i++) {
        const ltecsi_serving_cell_config *serving = derive_serving(ue, i);
        counts.n_re_bytes += aligned_size(csi_rs_size(&serving->pdsch)) +
                             aligned_size(re_mapping_size(&serving->pdsch));
        for (uint32_t p = 0; p < derive_n_processes(serving); p++) {
            counts.n_processes++;
            counts.n_resources += derive_n_resources(&serving->processes[p]);
            counts.n_bytes += bit_string_bytes(&serving->processes[p]);
            if (derive_companion_kind(serving, &serving->processes[p]) != LTECSI_SOURCE_MAIN) {
                counts.n_companions++;
                counts.n_resources++;
                counts.n_bytes += bit_string_bytes(&serving->processes[p]) +
                                  bytes_of(serving->short_tti.restriction);
            }
        }
    }
    if (dci_request_names_resources(ue)) {
        counts.n_request_bytes = counts.n_processes * sizeof(request_map);
    }
    return counts;
}

static size_t head_size(const ltecsi_ue_config *ue)
{
    return sizeof(ue_profile) + (ue->drx.long_cycle != 0 ? sizeof ue->drx : 0) +
           (harq_ack_is_configured(&ue->harq_ack) ? sizeof ue->harq_ack : 0);
}

size_t profile_size(const ltecsi_ue_config *ue)
{
    const block_counts counts = count_parts(ue);
    return aligned_size(head_size(ue)) + aligned_size(counts.n_serving * sizeof(serving_profile)) +
           aligned_size((counts.n_processes + counts.n_companions) * sizeof(process_profile)) +
           aligned_size(counts.n_resources * sizeof(resource_profile)) +
           aligned_size(counts.n_request_bytes) + aligned_size(counts.n_bytes) + counts.n_re_bytes;
}

static ltecsi_bits copy_bits(builder *build, ltecsi_bits bits)
{
    if (bits.n_bits == 0) {
        return (ltecsi_bits){0};
    }
    const ltecsi_bits copy = {memcpy(build->bytes, bits.bytes, bytes_of(bits)), bits.n_bits};
    build->bytes += bytes_of(bits);
    return copy;
}

/* A string that the second subframe set takes over from the first is stored once. */
static void copy_pair(builder *build, ltecsi_bits *first, ltecsi_bits *second)
{
    const bool shared = first->bytes == second->bytes && first->n_bits == second->n_bits;
    *first = copy_bits(build, *first);
    *second = shared ? *first : copy_bits(build, *second);
}

static void add_source(builder *build, const process_context *whole, ltecsi_source_kind kind,
                       process_profile *process)
{
    ltecsi_process_config storage;
    const process_context source = derive_source(whole, kind, &storage);
    const process_context *context = &source;
    *process = derive_process(context);
    process->serving = build->serving;
    process->position = build->profile->n_processes;
    process->resources = build->resource;
    copy_pair(build, &process->set_patterns[0], &process->set_patterns[1]);

    for (uint32_t cri = 0; cri < process->n_resources; cri++) {
        resource_profile *resource = build->resource++;
        *resource = derive_resource(context, cri);
        copy_pair(build, &resource->restriction[0].first, &resource->restriction[1].first);
        copy_pair(build, &resource->restriction[0].second, &resource->restriction[1].second);
    }
}

static void add_process(builder *build, const process_context *context)
{
    const ltecsi_source_kind companion = derive_companion_kind(context->serving, context->process);
    add_source(build, context, LTECSI_SOURCE_MAIN, build->process++);
    if (companion != LTECSI_SOURCE_MAIN) {
        add_source(build, context, companion, build->companion++);
    }
    if (build->requests) {
        request_map *map = &build->requests[build->profile->n_processes];
        memcpy(map->by_resource, context->process->resource_requests, sizeof map->by_resource);
        map->second_set = context->process->second_set_requests;
        map->first_type = context->process->hybrid.first_type_requests;
    }
    build->profile->n_processes++;
}

static void add_processes(builder *build, const ltecsi_serving_cell_config *serving)
{
    process_profile *by_id[LTECSI_MAX_PROCESSES + 1] = {0};
    const uint32_t count = derive_n_processes(serving);
    for (uint32_t id = 0; id <= LTECSI_MAX_PROCESSES; id++) {
        for (uint32_t p = 0; p < count; p++) {
            if (serving->processes[p].id == id) {
                const process_context context = derive_context(build->ue, build->cells, serving, p);
                by_id[id] = build->process;
                add_process(build, &context);
            }
        }
    }
    for (uint32_t p = 0; p < count; p++) {
        const ltecsi_process_config *process = &serving->processes[p];
        if (process->ri_reference_id != 0 && by_id[process->id] != NULL) {
            by_id[process->id]->ri_reference = by_id[process->ri_reference_id];
        }
    }
}

static const void *copy_or_null(void **next, const void *source, size_t size)
{
    return size == 0 ? NULL : memcpy(carve(next, size), source, size);
}

static re_config copy_re_config(builder *build, const ltecsi_serving_cell_config *serving)
{
    const ltecsi_pdsch_config *pdsch = &serving->pdsch;
    re_config re = {.n_sets = pdsch->n_re_mapping_sets,
                    .transmission_mode = serving->transmission_mode,
                    .scell = serving->scell_index != 0,
                    .semi_open_loop = dci_is_semi_open_loop(serving),
                    .cdm8_on_24_ports = re_has_cdm8_on_24_ports(serving)};
    re.csi_rs = copy_or_null(&build->re_bytes, &pdsch->csi_rs, csi_rs_size(pdsch));
    re.sets = copy_or_null(&build->re_bytes, pdsch->re_mapping_sets, re_mapping_size(pdsch));
    return re;
}

static void add_serving(builder *build, const ltecsi_serving_cell_config *serving)
{
    const ltecsi_cell_config *cell = &build->cells[serving->cell];
    *build->serving = (serving_profile){
        .cell = cell,
        .processes = build->process,
        .n_processes = (uint8_t)derive_n_processes(serving),
        .cell_index = serving->cell,
        .ue = build->profile,
        .serv_cell_index = serving->scell_index,
        .transmission_mode = serving->transmission_mode,
        .max_layers = (uint8_t)derive_max_layers(build->ue, serving, cell),
        .qam256 = serving->alt_cqi_table != LTECSI_ALT_CQI_OFF,
        .pucch_resource = serving->pucch_resource,
        .p_a = serving->pdsch.p_a,
        .nominal_offset = serving->pdsch.nominal_offset,
        .sps_processes = serving->pdsch.sps_processes,
        .configured_layers = serving->max_layers,
        .re = copy_re_config(build, serving),
        .dci = dci_context_of(build->ue, serving, build->cells),
    };
    add_processes(build, serving);
    build->serving++;
}

const ue_profile *profile_build(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                void *memory)
{
    const block_counts counts = count_parts(ue);
    builder build = {.ue = ue, .cells = cells};
    build.profile = carve(&memory, head_size(ue));
    build.serving = carve(&memory, counts.n_serving * sizeof(serving_profile));
    build.process =
        carve(&memory, (counts.n_processes + counts.n_companions) * sizeof(process_profile));
    build.companion = build.process + counts.n_processes;
    build.resource = carve(&memory, counts.n_resources * sizeof(resource_profile));
    build.requests = counts.n_request_bytes != 0 ? carve(&memory, counts.n_request_bytes) : NULL;
    build.bytes = carve(&memory, counts.n_bytes);
    build.re_bytes = memory;

    *build.profile = (ue_profile){
        .serving = build.serving,
        .processes = build.process,
        .resource_requests = build.requests,
        .n_serving = (uint8_t)counts.n_serving,
        .n_companions = (uint8_t)counts.n_companions,
        .rnti = ue->rnti,
        .category = (uint8_t)derive_category(ue),
        .category_dl = ue->category_dl,
        .simultaneous_ack_and_cqi = ue->simultaneous_ack_and_cqi,
        .pucch = ue->pucch,
        .multi_csi = ue->multi_csi,
        .gaps = ue->gaps,
        .has_drx = ue->drx.long_cycle != 0,
        .ce_mode = (uint8_t)ue->ce.mode,
        .csi_repetitions = (uint8_t)max_u32(ue->ce.csi_repetitions, 1),
        .repeats_format_1 = ue->ce.pucch_format1_repetitions > 1,
        .repeats_format_2 = ue->ce.pucch_format2_repetitions > 1,
        .narrowbands = (uint16_t)max_u32(ue->ce.narrowbands, 1),
        .has_harq_ack = harq_ack_is_configured(&ue->harq_ack),
        .n_ack_indicators = (uint8_t)harq_ack_indicators(ue),
        .limits_windows = harq_ack_limits_windows(ue, cells),
        .ack_obstacle = (uint8_t)harq_ack_obstacle(ue, cells),
    };
    if (build.profile->has_drx) {
        memcpy(build.profile + 1, &ue->drx, sizeof ue->drx);
    }
    if (build.profile->has_harq_ack) {
        memcpy((char *)build.profile + head_size(ue) - sizeof ue->harq_ack, &ue->harq_ack,
               sizeof ue->harq_ack);
    }
    build.profile->pucch.harq_ack_format = derive_harq_ack_format(ue);

    for (uint32_t index = 0; index < LTECSI_MAX_SERVING_CELLS; index++) {
        for (uint32_t i = 0; i < counts.n_serving; i++) {
            if (derive_serving(ue, i)->scell_index == index) {
                add_serving(&build, derive_serving(ue, i));
            }
        }
    }
    return build.profile;
}

/* A pattern starts again at SFN 0, also when its 60 or 70 subframes do not divide the cycle:
 * TS 36.331 MeasSubframePattern. */
uint32_t profile_requested_resource(const process_profile *process, uint32_t set, uint32_t request)
{
    const request_map *map = &process->serving->ue->resource_requests[process->position];
    const bool other_half =
        (map->first_type >> request & 1) != (process->kind == LTECSI_SOURCE_HYBRID);
    const bool other_set =
        process->sets_kind == SETS_REL12 && (map->second_set >> request & 1) != set;
    uint32_t nth = other_half || other_set ? PROFILE_NOT_REQUESTED : 0;
    while (nth < PROFILE_NOT_REQUESTED && !(map->by_resource[nth] >> request & 1)) {
        nth++;
    }
    return nth;
}

bool profile_set_has_subframe(const process_profile *process, uint32_t set, ltecsi_tti tti)
{
    if (set >= process->n_sets) {
        return false;
    }
    if (process->sets_kind == SETS_NONE) {
        return true;
    }
    if (process->sets_kind == SETS_REL12) {
        return bit_at(process->set_patterns[0], ltecsi_tti_subframe(tti)) == (set == 1);
    }
    const ltecsi_bits pattern = process->set_patterns[set];
    return bit_at(pattern, (uint32_t)(tti % LTECSI_SUBFRAMES_PER_CYCLE) % pattern.n_bits);
}
