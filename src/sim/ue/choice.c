#include "sim/ue/choice.h"

#include <math.h>

enum {
    /* Of several class B resources, only the strongest so many are searched. */
    RESOURCES_SEARCHED = 2
};

/* Turbo codes need about this much more SINR than the mutual information says. Without it, high
 * ranks would look better than they are. */
static const float decoder_gap_db = 2.0F;
/* Above rank 2 the reference resource has 96 REs a PRB, not 108. */
static const float share_left_by_dmrs = 96.0F / 108.0F;
/* What a higher rank must gain over a lower one, and a new first PMI over the last, to be worth
 * its risk or a period without subband reports. */
static const float rank_margin = 1.02F;
static const float first_pmi_margin = 1.02F;

search choice_search(const occasion *due, const choice *chosen)
{
    const ue_source *source = due->source;
    const ltecsi_report_shape *shape = &chosen->shape;
    const subband_grid grid = grid_of_report(shape, source->cell_prbs);
    const bool one_part = shape->n_selected > 0 && !(shape->fields & LTECSI_FIELD_CQI);
    const float offset_db = due->options->cqi_bias_db - decoder_gap_db;
    return (search){
        .resource = &source->resources[chosen->cri],
        .matrix = chosen->measurement.matrix,
        .snr = chosen->measurement.snr * powf(10.0F, offset_db / 10.0F),
        .qm = source->scale.qm[LTECSI_MAX_CQI],
        .rank = chosen->rank,
        .shape = shape,
        .grid = grid,
        .subbands = one_part ? shape->selectable : grid_all(grid),
    };
}

static ue_measurement measure(const occasion *due, uint32_t cri)
{
    return due->radio->measure(due->radio->context, due->source->name, cri, due->tti);
}

/* What the UE last said periodically about the precoder of a resource and rank. */
typedef struct last_precoder {
    bool has_i1, has_i2;
    ltecsi_pmi pmi;
} last_precoder;

static last_precoder recall_precoder(const occasion *due, const choice *chosen)
{
    ltecsi_csi_state state;
    if (!due->source->reports_pmi ||
        ltecsi_csi_get_state(due->memory, due->rnti, due->source->name, LTECSI_VIEW_PERIODIC,
                             &state) != LTECSI_OK ||
        state.cri != chosen->cri || state.rank != chosen->rank) {
        return (last_precoder){0};
    }
    return (last_precoder){state.i1_stamp.received != LTECSI_NEVER,
                           state.i2_stamp.received != LTECSI_NEVER, state.pmi};
}

static bool displaces_type_5_of_reference(const occasion *due)
{
    const ue_source *source = due->source;
    for (uint32_t n = 0; source->reference && n < due->expectation->n_dropped; n++) {
        const ltecsi_dropped_report *dropped = &due->expectation->dropped[n];
        if (dropped->type == LTECSI_TYPE_5 &&
            dropped->source.serving_cell == source->name.serving_cell &&
            dropped->source.process == source->reference->process) {
            return true;
        }
    }
    return false;
}

/* The part of the precoder that is not this report's to choose, TS 36.213 7.2.2. */
static last_precoder given_precoder(const occasion *due, const choice *chosen)
{
    const ltecsi_report_type type = due->expected->type;
    const rank_memory *reference = due->source->reference;
    if (type == LTECSI_TYPE_5 && displaces_type_5_of_reference(due)) {
        return (last_precoder){.has_i1 = reference->first_pmi_rank == chosen->rank,
                               .pmi = reference->first_pmi};
    }
    if (type != LTECSI_TYPE_1 && type != LTECSI_TYPE_1A && type != LTECSI_TYPE_2B) {
        return (last_precoder){0};
    }
    last_precoder last = recall_precoder(due, chosen);
    last.has_i2 = last.has_i2 && type == LTECSI_TYPE_1;
    return last;
}

static bool rate_given(const search *s, last_precoder given, rating *rated)
{
    if (!given.has_i1 && !given.has_i2) {
        return false;
    }
    const precoder_groups *groups = &s->resource->precoders.ranks[s->rank - 1];
    const uint32_t group = precoders_group(groups, given.pmi);
    if (group >= groups->n_groups) {
        return false;
    }
    const uint32_t i2_values = given.has_i2 ? 1U << given.pmi.i2 : search_usable_i2(s, group);
    if (i2_values != 0) {
        search_rate(s, group, i2_values, rated);
    }
    return i2_values != 0;
}

/* On the PUCCH, the RPI comes with the RI and holds for the first PMIs before and after it. */
static two_beams_given given_beams(const occasion *due, const choice *chosen)
{
    const ltecsi_report_type type = due->expected->type;
    const last_precoder last =
        type < LTECSI_MODE_1_0 ? recall_precoder(due, chosen) : (last_precoder){0};
    return (two_beams_given){
        .pmi = last.pmi,
        .keeps_beams = type == LTECSI_TYPE_2B && last.has_i1,
        .keeps_rpi = type == LTECSI_TYPE_2A || type == LTECSI_TYPE_2B,
        .rpi_must_fit = type == LTECSI_TYPE_11 && last.has_i1,
    };
}

/* Completes a candidate that has its CRI, rank and measurement. */
static bool choose_precoders(const occasion *due, choice *candidate, bool *beams_measured)
{
    ltecsi_expected_report report = *due->expected;
    report.cri = candidate->cri;
    report.rank = candidate->rank;
    if (ltecsi_csi_get_shape(due->memory, due->rnti, &report, &candidate->shape) != LTECSI_OK) {
        return false;
    }
    const search s = choice_search(due, candidate);
    if (s.resource->two_beams && s.rank <= 2) {
        const two_beams_given given = given_beams(due, candidate);
        return search_two_beams(&s, &given, &candidate->precoders);
    }
    if (rate_given(&s, given_precoder(due, candidate), &candidate->precoders)) {
        return true;
    }
    if (s.resource->beams && !*beams_measured) {
        beams_measure(s.resource->beams, s.matrix);
        *beams_measured = true;
    }
    return search_best_group(&s, &candidate->precoders);
}

static uint32_t ranks_to_try(const occasion *due, uint32_t fields, uint32_t cri, uint32_t n_rx)
{
    const uint32_t allowed = due->source->allowed_ranks[cri];
    const uint32_t lowest = allowed & ~(allowed - 1);
    if (!(fields & LTECSI_FIELD_RI)) {
        const uint32_t last = 1U << (due->expected->rank - 1);
        return allowed & last ? last : lowest;
    }
    const rank_memory *reference = due->source->reference;
    if (reference) {
        const uint32_t inherited = reference->rank == 0 ? lowest : 1U << (reference->rank - 1);
        return allowed & inherited ? inherited : lowest;
    }
    return (allowed & ((1U << n_rx) - 1)) | lowest;
}

static float merit_of(const occasion *due, const choice *candidate)
{
    const bool more_dmrs = due->source->has_dmrs && candidate->rank > 2;
    return candidate->precoders.total * (more_dmrs ? share_left_by_dmrs : 1.0F);
}

/* Replaces `best`, whose rank is 0 at first, if the resource does better. False if it is barred. */
static bool try_resource(const occasion *due, uint32_t fields, uint32_t cri, choice *best)
{
    choice candidate;
    candidate.cri = (uint8_t)cri;
    candidate.pti = due->expected->pti;
    candidate.measurement = measure(due, cri);
    bool beams_measured = false;
    bool usable = false;
    uint32_t ranks = ranks_to_try(due, fields, cri, candidate.measurement.matrix->n_rx);
    while (ranks != 0) {
        candidate.rank = (uint8_t)(take_lowest(&ranks) + 1);
        if (!choose_precoders(due, &candidate, &beams_measured)) {
            continue;
        }
        usable = true;
        const float margin = candidate.rank > best->rank ? rank_margin : 1.0F;
        if (best->rank == 0 || merit_of(due, &candidate) > margin * merit_of(due, best)) {
            *best = candidate;
        }
    }
    return usable;
}

static float received_power(ue_measurement measurement, uint32_t ports)
{
    const fading_matrix *matrix = measurement.matrix;
    float sum = 0.0F;
    for (uint32_t group = 0; group * LANES < matrix->n_prbs; group++) {
        lanes power = {0};
        for (uint32_t i = 0; i < matrix->n_rx * ports; i++) {
            power += lanes_power(fading_port_gain(matrix, group, i / ports, i % ports, ports));
        }
        for (uint32_t lane = 0; lane < LANES && group * LANES + lane < matrix->n_prbs; lane++) {
            sum += power[lane];
        }
    }
    return sum * measurement.snr / (float)ports;
}

static void try_strongest_resources(const occasion *due, uint32_t fields, choice *best)
{
    const ue_source *source = due->source;
    float powers[LTECSI_MAX_RESOURCES] = {0};
    for (uint32_t cri = 0; cri < source->n_resources; cri++) {
        const uint32_t ports = source->resources[cri].precoders.codebook.ports;
        powers[cri] = received_power(measure(due, cri), ports);
    }
    const uint32_t active = due->expected->active_resources;
    uint32_t left = active != 0 ? active : (1U << source->n_resources) - 1;
    for (uint32_t searched = 0; left != 0 && searched < RESOURCES_SEARCHED;) {
        uint32_t others = left;
        uint32_t strongest = take_lowest(&others);
        while (others != 0) {
            const uint32_t cri = take_lowest(&others);
            strongest = powers[cri] > powers[strongest] ? cri : strongest;
        }
        left &= ~(1U << strongest);
        searched += try_resource(due, fields, strongest, best);
    }
    if (best->rank != 0) {
        best->measurement = measure(due, best->cri);
    }
}

/* PTI 0 spends the next reports on a new first PMI, and PTI 1 on subbands. */
static uint8_t choose_pti(const occasion *due, const choice *chosen)
{
    const search s = choice_search(due, chosen);
    const precoder_set *set = &s.resource->precoders;
    if (set->codebook.kind == LTECSI_CODEBOOK_4TX_DUAL && chosen->rank > 2) {
        return 1;
    }
    if (set->codebook.kind == LTECSI_CODEBOOK_2TX || set->codebook.kind == LTECSI_CODEBOOK_4TX) {
        return 0;
    }
    if (due->source->reference) {
        return due->source->reference->pti;
    }
    if (set->ranks[chosen->rank - 1].n_groups == 1) {
        return 1;
    }
    last_precoder last = recall_precoder(due, chosen);
    last.has_i2 = false;
    rating kept;
    return rate_given(&s, last, &kept) && chosen->precoders.total <= first_pmi_margin * kept.total;
}

ltecsi_status choice_make(const occasion *due, choice *chosen)
{
    ltecsi_report_shape shape;
    const ltecsi_status status =
        ltecsi_csi_get_shape(due->memory, due->rnti, due->expected, &shape);
    if (status != LTECSI_OK) {
        return status;
    }
    chosen->rank = 0;
    if (shape.fields & LTECSI_FIELD_CRI) {
        try_strongest_resources(due, shape.fields, chosen);
    } else {
        try_resource(due, shape.fields, due->expected->cri, chosen);
    }
    if (chosen->rank == 0) {
        return LTECSI_ERR_RESTRICTED;
    }
    if (chosen->shape.fields & LTECSI_FIELD_PTI) {
        chosen->pti = choose_pti(due, chosen);
    }
    return LTECSI_OK;
}
