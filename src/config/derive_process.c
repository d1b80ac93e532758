/* Puts together the profile of one CSI process and of its resources. */
#include "config/derive.h"

#include "spec/bits.h"
#include "spec/cqi.h"

enum {
    DEFAULT_SUBMODE = 1,
    DEFAULT_PERIODICITY_FACTOR = 2
};

static ltecsi_bits bits_or(ltecsi_bits bits, ltecsi_bits fallback)
{
    return bits.n_bits != 0 ? bits : fallback;
}

/* TS 36.213 7.2.8 has no command for an aperiodic list of up to two, or with none to spare. */
static uint8_t first_active(const ltecsi_process_config *process)
{
    const ltecsi_activation_config *activation = &process->activation;
    const bool needs_no_command = activation->mode == LTECSI_CSI_RS_APERIODIC &&
                                  derive_n_resources(process) <= max_u32(activation->n_active, 2);
    return (uint8_t)(activation->active == 0 && needs_no_command ? (1U << activation->n_active) - 1
                                                                 : activation->active);
}

/* The checks leave each set at most one of codebookSubsetRestriction, ...1, ...3 and ...4. */
static void fill_restrictions(const process_context *context, uint32_t cri,
                              codebook_restriction *by_set)
{
    const ltecsi_process_config *process = context->process;
    const restriction_style style = derive_restriction_style(context->serving);
    by_set[0] = by_set[1] = (codebook_restriction){.style = style};
    if (derive_feedback(context) == FEEDBACK_CQI_ONLY) {
        return;
    }
    const ltecsi_bits per_precoder[LTECSI_MAX_SETS] = {
        bits_or(process->restriction[cri], bits_or(process->restriction1, process->restriction3)),
        bits_or(process->restriction_set2[cri],
                bits_or(process->restriction1_set2, process->restriction3_set2)),
    };
    const ltecsi_bits per_group[LTECSI_MAX_SETS] = {process->restriction4,
                                                    process->restriction4_set2};
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        by_set[set] = by_set[0];
        if (per_group[set].n_bits != 0) {
            by_set[set] =
                (codebook_restriction){.style = RESTRICTION_BEAM_GROUPS, .first = per_group[set]};
        } else if (per_precoder[set].n_bits != 0) {
            by_set[set] = (codebook_restriction){.style = style, .first = per_precoder[set]};
        }
    }
    by_set[0].second = process->restriction2;
    by_set[1].second = bits_or(process->restriction2_set2, by_set[0].second);
}

/* TS 36.213 7.2.4 expects the restriction to leave one i2 of each rank. Of several, the lowest. */
static void fix_second_pmis(resource_profile *resource)
{
    const ltecsi_codebook plain = codebook_plain(&resource->codebook);
    for (uint32_t rank = 1; rank <= COUNT_OF(plain.fixed_i2); rank++) {
        for (uint32_t i2 = codebook_counts(&plain, rank).i2; i2-- > 0;) {
            if (codebook_allows_i2(&plain, &resource->restriction[0], rank, i2)) {
                resource->codebook.fixed_i2[rank - 1] = (uint8_t)i2;
            }
        }
    }
}

static uint32_t max_rank(const process_context *context, const ltecsi_codebook *codebook)
{
    if (!derive_reports_ri(derive_feedback(context))) {
        return 1;
    }
    const uint32_t rank = min_u32(codebook_max_rank(codebook), derive_source_layers(context));
    /* Table 7.2.1-1L ends at rank 3, and the one codeword of a short TTI has up to 4 layers. */
    static const uint8_t limits[] = {[LTECSI_SOURCE_MAIN] = LTECSI_MAX_RANK,
                                     [LTECSI_SOURCE_HYBRID] = 3,
                                     [LTECSI_SOURCE_SHORT_TTI] = 4};
    return min_u32(rank, context->serving->transmission_mode == 8 ? 2 : limits[context->kind]);
}

resource_profile derive_resource(const process_context *context, uint32_t cri)
{
    resource_profile resource = {.codebook = derive_codebook(context, cri)};
    resource.max_rank = (uint8_t)max_rank(context, &resource.codebook);
    fill_restrictions(context, cri, resource.restriction);
    if (resource.codebook.semi_open_loop) {
        fix_second_pmis(&resource);
    }
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        const codebook_restriction *restriction = &resource.restriction[set];
        uint32_t ranks = (1U << resource.max_rank) - 1;
        if (context->kind == LTECSI_SOURCE_HYBRID) {
            ranks &= ~2U; /* its RI is 1 or 3 */
        }
        if (restriction->first.n_bits != 0 || restriction->second.n_bits != 0) {
            ranks &= codebook_allowed_ranks(&resource.codebook, restriction);
        }
        resource.allowed_ranks[set] = (uint8_t)ranks;
    }
    return resource;
}

static uint32_t ri_layers(const process_context *context)
{
    uint32_t ports = 1;
    for (uint32_t cri = 0; cri < derive_n_resources(context->process); cri++) {
        ports = max_u32(ports, derive_ports(context, cri));
    }
    const uint32_t layers = min_u32(ports, derive_source_layers(context));
    return context->process->semi_open_loop ? min_u32(layers, 2) : layers;
}

static bool has_dual_codebook(const process_context *context)
{
    for (uint32_t cri = 0; cri < derive_n_resources(context->process); cri++) {
        const ltecsi_codebook_kind kind = derive_codebook(context, cri).kind;
        if (kind == LTECSI_CODEBOOK_4TX_DUAL || kind == LTECSI_CODEBOOK_8TX) {
            return true;
        }
    }
    return false;
}

/* Keeps only the parameters that the mode uses, so that equal modes have equal profiles. */
static void fill_periodic_mode(const process_context *context, process_profile *profile)
{
    const ltecsi_periodic_config *periodic = &context->process->periodic;
    const bool pmi = profile->feedback == FEEDBACK_PMI_RI;
    const bool advanced = context->process->advanced_codebook;
    const bool dual = pmi && !advanced && has_dual_codebook(context);
    const bool on_grid = pmi && (advanced || profile->emimo_type == LTECSI_EMIMO_CLASS_A);

    profile->format = periodic->format;
    if (periodic->format == LTECSI_SUBBAND_CQI) {
        profile->k = periodic->k;
        if (dual || on_grid) {
            profile->periodicity_factor =
                or_default(periodic->periodicity_factor, DEFAULT_PERIODICITY_FACTOR);
        }
    } else if (dual) {
        profile->submode = or_default(periodic->submode, DEFAULT_SUBMODE);
    } else if (on_grid) {
        profile->periodicity_factor_wb =
            or_default(periodic->periodicity_factor_wb, DEFAULT_PERIODICITY_FACTOR);
    }
}

static void fill_timing(const process_context *context, const ltecsi_periodic_indices *indices,
                        set_profile *set)
{
    if (!indices->cqi_pmi.present) {
        return;
    }
    set->cqi = periodicity_of_cqi_index(context->primary_cell->duplex, indices->cqi_pmi.value);
    if (indices->ri.present && derive_reports_ri(derive_feedback(context))) {
        set->ri = periodicity_of_ri_index(indices->ri.value);
    }
    if (indices->cri.present && derive_ports(context, 0) == 1) {
        const ri_timing timing = periodicity_of_ri_index(indices->cri.value);
        set->cri_multiple = timing.multiple;
        set->cri_lead = timing.lead;
    } else if (indices->cri.present) {
        set->cri_multiple = (uint8_t)periodicity_of_cri_index(indices->cri.value);
    }
}

static set_profile derive_set(const process_context *context, uint32_t index)
{
    const ltecsi_alt_cqi_table where = context->kind == LTECSI_SOURCE_SHORT_TTI
                                           ? context->serving->short_tti.alt_cqi_table
                                           : context->serving->alt_cqi_table;
    const bool alternative = where == LTECSI_ALT_CQI_ALL_SUBFRAMES ||
                             where == (index == 0 ? LTECSI_ALT_CQI_SET1 : LTECSI_ALT_CQI_SET2);
    const uint32_t power_entry = context->serving->transmission_mode == 10 ? index : 0;
    const uint32_t first_type = context->process->hybrid.first_type_requests;
    const uint32_t own_requests = context->kind == LTECSI_SOURCE_HYBRID ? first_type : ~first_type;
    set_profile set = {.cqi_table = alternative ? 2 : 1,
                       .p_c_db = context->process->p_c[power_entry],
                       .aperiodic_mode = context->process->aperiodic_mode,
                       .triggers = (uint8_t)(derive_triggers(context, index, false) & own_requests),
                       .triggers_3bit =
                           (uint8_t)(derive_triggers(context, index, true) & own_requests)};
    if (context->ue->ce.mode != LTECSI_CE_OFF) {
        set.cqi_table = CQI_TABLE_CE;
    }
    if (context->kind == LTECSI_SOURCE_HYBRID) {
        derive_hybrid_timing(context, index, &set);
    } else {
        fill_timing(context, &context->process->periodic.indices[index], &set);
    }
    return set;
}

static bool measures_on_csi_rs(const process_context *context)
{
    const uint32_t mode = context->serving->transmission_mode;
    return mode == 10 || (mode == 9 && context->ue->ce.mode == LTECSI_CE_OFF &&
                          (context->process->pmi_ri_report ||
                           context->process->emimo_type == LTECSI_EMIMO_CLASS_B));
}

process_profile derive_process(const process_context *context)
{
    const ltecsi_process_config *process = context->process;
    process_profile profile = {.n_resources = (uint8_t)derive_n_resources(process),
                               .id = or_default(process->id, 1),
                               .kind = (uint8_t)context->kind,
                               .n_cris = (uint8_t)derive_n_cris(process),
                               .csi_rs_mode = (uint8_t)process->activation.mode,
                               .n_active = process->activation.n_active,
                               .first_active = first_active(process),
                               .on_csi_rs = measures_on_csi_rs(context),
                               .feedback = derive_feedback(context),
                               .emimo_type = process->emimo_type,
                               .ri_layers = (uint8_t)ri_layers(context),
                               .sets_kind = derive_sets_kind(process)};
    fill_periodic_mode(context, &profile);
    profile.n_sets = profile.sets_kind == SETS_NONE ? 1 : 2;
    for (uint32_t set = 0; set < profile.n_sets; set++) {
        profile.sets[set] = derive_set(context, set);
    }
    profile.set_patterns[0] = bits_or(process->subframe_sets.sets, process->subframe_sets.set1);
    profile.set_patterns[1] = process->subframe_sets.set2;
    return profile;
}
