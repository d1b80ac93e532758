/* Adds hybrids, activated resources and short TTIs to random processes that are otherwise whole. */
#include <string.h>

#include "support/random_generator.h"

static uint32_t count_processes(const ltecsi_serving_cell_config *serving)
{
    return serving->transmission_mode == 10 ? serving->n_processes : 1;
}

static uint32_t count_resources(const ltecsi_process_config *process)
{
    return (uint32_t)strnlen((const char *)process->csi_rs_ports, LTECSI_MAX_RESOURCES);
}

static void add_first_type(generator *g, ltecsi_process_config *process)
{
    if (process->pmi_ri_report && one_in(g, 2)) {
        random_add_class_a(g, process);
    } else {
        memset(process->csi_rs_ports, PICK(g, 1, 2, 4, 8), 2U + below(g, 7));
    }
    const bool class_a = process->emimo_type == LTECSI_EMIMO_CLASS_A;
    if (class_a) {
        random_add_restrictions(g, process, false);
    }
    /* Tables 7.2.2-1J to -1L; the indices below 8 are in all three. */
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        ltecsi_periodic_indices *indices = &process->periodic.indices[set];
        const uint32_t rows = class_a || !indices->ri.present ? 3 : 1;
        const ltecsi_optional index = {true, (uint16_t)(161 * below(g, rows) + below(g, 4))};
        if (indices->cqi_pmi.present) {
            *(class_a ? &process->hybrid.periodicity_offset[set] : &indices->cri) = index;
        }
    }
}

/* Its one beamformed resource becomes eMIMO-Type2. */
static void make_hybrid(generator *g, ltecsi_process_config *process)
{
    process->hybrid = (ltecsi_hybrid_config){
        .csi_rs_ports = process->csi_rs_ports[0],
        .alternative_codebook_beamformed = process->alternative_codebook_beamformed,
        .restriction = process->restriction[0],
        .restriction3 = process->restriction3,
        .restriction_set2 = process->restriction_set2[0],
        .restriction3_set2 = process->restriction3_set2,
        .first_type_requests = below(g, 256) & ~3U,
    };
    process->csi_rs_ports[0] = 0;
    process->alternative_codebook_beamformed = false;
    process->restriction[0] = process->restriction_set2[0] = (ltecsi_bits){0};
    process->restriction3 = process->restriction3_set2 = (ltecsi_bits){0};
    add_first_type(g, process);
}

static void add_activation(generator *g, ltecsi_process_config *process)
{
    const uint32_t count = count_resources(process);
    const bool aperiodic = process->aperiodic_mode != LTECSI_APERIODIC_OFF && one_in(g, 2);
    const bool mixed = memcmp(process->csi_rs_ports, process->csi_rs_ports + 1, count - 1) != 0;
    ltecsi_activation_config *activation = &process->activation;
    activation->mode = aperiodic ? LTECSI_CSI_RS_APERIODIC : LTECSI_CSI_RS_MULTI_SHOT;
    activation->n_active = mixed && !aperiodic ? 1 : 1 + below(g, count < 4 ? count : 4);
    activation->active = random_resources(g->state, count, activation->n_active);
    if (aperiodic) {
        process->periodic = (ltecsi_periodic_config){0};
    } else if (activation->n_active == 1) {
        process->periodic.indices[0].cri = process->periodic.indices[1].cri = (ltecsi_optional){0};
    }
}

uint32_t random_resources(uint64_t *state, uint32_t n_resources, uint32_t n_active)
{
    uint32_t resources = 0;
    while ((uint32_t)__builtin_popcount(resources) < n_active) {
        resources |= 1U << random_below(state, n_resources);
    }
    return resources;
}

void random_add_beam_features(generator *g)
{
    for (uint32_t p = 0; p < count_processes(g->serving); p++) {
        ltecsi_process_config *process = &g->serving->processes[p];
        if (process->emimo_type != LTECSI_EMIMO_CLASS_B) {
            continue;
        }
        if (count_resources(process) == 1 && !process->semi_open_loop && !one_in(g, 8)) {
            make_hybrid(g, process);
        } else if (!one_in(g, 5)) {
            add_activation(g, process);
        }
    }
}

void random_add_short_tti(generator *g)
{
    ltecsi_short_tti_config *config = &g->serving->short_tti;
    const bool subslot = g->cell->duplex == LTECSI_FDD && one_in(g, 2);
    config->length = subslot ? LTECSI_SHORT_TTI_SUBSLOT : LTECSI_SHORT_TTI_SLOT;
    config->max_layers = PICK(g, 0, 2, 4);
    config->alt_cqi_table = PICK(g, LTECSI_ALT_CQI_OFF, LTECSI_ALT_CQI_ALL_SUBFRAMES);
    if (count_processes(g->serving) == 1) { /* the one bitmap must fit every process */
        ltecsi_process_config other = g->serving->processes[0];
        random_add_restrictions(g, &other, false);
        config->restriction = other.restriction[0];
    }
}

static ltecsi_serving_cell_config *serving_at(random_config *config, uint32_t position)
{
    return position == 0 ? &config->ue.pcell : &config->scells[position - 1];
}

static bool names_resources(random_config *config)
{
    bool found = false;
    for (uint32_t n = 0; n < config->n_cells * LTECSI_MAX_PROCESSES; n++) {
        const ltecsi_activation_config *activation = &serving_at(config, n / LTECSI_MAX_PROCESSES)
                                                          ->processes[n % LTECSI_MAX_PROCESSES]
                                                          .activation;
        found |= activation->mode == LTECSI_CSI_RS_APERIODIC && activation->n_active > 1;
    }
    return found;
}

/* The values 1 to 7 fit a request of every width. The lowest name one resource each. */
static void add_request_values(generator *g, ltecsi_process_config *process)
{
    process->triggers = process->triggers_3bit = 0;
    process->second_set_triggers = process->second_set_triggers_3bit = 0;
    const bool aperiodic = process->activation.mode == LTECSI_CSI_RS_APERIODIC;
    const uint32_t n_lists = aperiodic ? process->activation.n_active : 1;
    for (uint32_t value = 1; process->aperiodic_mode != LTECSI_APERIODIC_OFF && value < 8;
         value++) {
        if (value <= n_lists || one_in(g, 2)) {
            process->resource_requests[(value - 1) % n_lists] |= LTECSI_TRIGGER(value);
            if (process->subframe_sets.sets.n_bits != 0 && value > 1 && one_in(g, 2)) {
                process->second_set_requests |= LTECSI_TRIGGER(value);
            }
        }
    }
}

void random_add_resource_requests(generator *g)
{
    if (!names_resources(g->config)) {
        return;
    }
    ltecsi_ue_config *ue = &g->config->ue;
    memset(ue->triggers, 0, sizeof ue->triggers);
    memset(ue->triggers_3bit, 0, sizeof ue->triggers_3bit);
    memset(ue->set_indicators, 0, sizeof ue->set_indicators);
    memset(ue->set_indicators_3bit, 0, sizeof ue->set_indicators_3bit);
    for (uint32_t position = 0; position < g->config->n_cells; position++) {
        ltecsi_serving_cell_config *serving = serving_at(g->config, position);
        serving->trigger_second_set = false;
        for (uint32_t p = 0; p < count_processes(serving); p++) {
            add_request_values(g, &serving->processes[p]);
        }
    }
}
