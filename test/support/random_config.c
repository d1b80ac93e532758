#include "support/random_config.h"

#include <string.h>

#include "support/random_generator.h"

/* Subframes 0 and 5 are downlink in every frame; one in each set gives both a CSI reference. */
static ltecsi_subframe_sets subframe_sets(generator *g)
{
    static const uint8_t tdd_lengths[] = {70, 20, 20, 20, 20, 20, 60};
    const bool tdd = g->cell->duplex == LTECSI_TDD;
    const bool primary = g->serving == &g->config->ue.pcell;
    ltecsi_subframe_sets sets = {0};
    if (tdd && (!primary || one_in(g, 2))) {
        uint8_t *bytes = new_bits(g, LTECSI_SUBFRAMES_PER_FRAME, &sets.sets);
        for (uint32_t subframe = 1; subframe < LTECSI_SUBFRAMES_PER_FRAME; subframe++) {
            if (subframe == 5 || one_in(g, 2)) {
                set_bit(bytes, subframe);
            }
        }
    } else if (primary) {
        const uint32_t length = tdd ? tdd_lengths[g->cell->subframe_assignment] : 40;
        uint8_t *bytes[] = {new_bits(g, length, &sets.set1), new_bits(g, length, &sets.set2)};
        for (uint32_t subframe = 0; subframe < length; subframe++) {
            const uint32_t set = subframe % 5 == 0 ? subframe / 5 % 2 : below(g, 3);
            if (set < LTECSI_MAX_SETS) {
                set_bit(bytes[set], subframe);
            }
        }
    }
    return sets;
}

static uint8_t transmission_mode(generator *g)
{
    switch (g->family) {
    case FAMILY_RELEASE_8:
        return PICK(g, 1, 2, 3, 3, 4, 4, 4, 5, 6, 7, 8);
    case FAMILY_CSI_RS:
        return PICK(g, 8, 9, 9, 9);
    case FAMILY_SUBFRAME_SETS:
    case FAMILY_SHORT_TTI:
        return PICK(g, 1, 2, 3, 4, 6, 8, 9, 9, 10, 10);
    case FAMILY_PROCESSES:
        return 10;
    case FAMILY_COVERAGE:
        return PICK(g, 1, 2, 6, 9, 9);
    default:
        return PICK(g, 9, 9, 10);
    }
}

static void add_cell(generator *g, uint32_t index)
{
    const uint32_t mode = g->serving->transmission_mode;
    g->serving->cell = (uint8_t)index;
    g->cell = &g->config->cells[index];
    g->cell->n_prbs = one_in(g, 16) ? 6 : PICK(g, 15, 25, 50, 75, 100);
    g->cell->crs_ports = mode == 1 ? 1 : (mode <= 6 ? PICK(g, 2, 4) : PICK(g, 1, 2, 2, 4, 4));
    g->cell->phys_cell_id = (uint16_t)random_below(g->state, 504);
    g->cell->extended_cp = mode < 8 && one_in(g, 12);
    if (one_in(g, 3)) {
        g->cell->duplex = LTECSI_TDD;
        g->cell->subframe_assignment = below(g, 7);
        g->cell->special_subframe_pattern = below(g, g->cell->extended_cp ? 8 : 10);
    }
}

static void add_serving_cell(generator *g, uint32_t index, config_family family)
{
    ltecsi_serving_cell_config *serving =
        index == 0 ? &g->config->ue.pcell : &g->config->scells[index - 1];
    g->serving = serving;
    g->family = family;
    serving->transmission_mode = transmission_mode(g);
    add_cell(g, index);
    if (family == FAMILY_COVERAGE) {
        random_add_coverage(g);
        return;
    }
    const bool sets =
        family == FAMILY_SUBFRAME_SETS || (family >= FAMILY_PROCESSES && one_in(g, 4));
    g->sets = sets ? subframe_sets(g) : (ltecsi_subframe_sets){0};

    const uint32_t mode = serving->transmission_mode;
    serving->pucch_resource = (uint16_t)random_below(g->state, 1185);
    if (mode >= 9) {
        serving->max_layers = PICK(g, 0, 2, 4, 8, 8);
    } else if (mode == 3 || mode == 4) {
        serving->max_layers = PICK(g, 0, 0, 4);
    }
    if (one_in(g, 3)) {
        serving->alt_cqi_table = mode < 10 && g->sets.set1.n_bits != 0
                                     ? PICK(g, LTECSI_ALT_CQI_SET1, LTECSI_ALT_CQI_SET2)
                                     : LTECSI_ALT_CQI_ALL_SUBFRAMES;
    }
    random_add_processes(g);
    serving->trigger_second_set = mode < 10 && g->sets.sets.n_bits != 0 && one_in(g, 2);
}

static void add_cell_triggers(generator *g, bool three_bits)
{
    ltecsi_ue_config *ue = &g->config->ue;
    const uint32_t count = three_bits ? LTECSI_TRIGGER_SETS_3BIT : LTECSI_TRIGGER_SETS;
    const uint32_t length = three_bits ? 32 : 8;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *cells = new_bits(g, length, three_bits ? &ue->triggers_3bit[i] : &ue->triggers[i]);
        uint8_t *sets =
            new_bits(g, length, three_bits ? &ue->set_indicators_3bit[i] : &ue->set_indicators[i]);
        for (uint32_t c = 0; c < g->config->n_cells; c++) {
            const ltecsi_serving_cell_config *serving = c == 0 ? &ue->pcell : &ue->scells[c - 1];
            if (serving->transmission_mode < 10 &&
                random_request_values(g, LTECSI_TRIGGER(i + 2), three_bits) != 0) {
                set_bit(cells, serving->scell_index);
            }
            if (serving->processes[0].subframe_sets.sets.n_bits != 0 && one_in(g, 2)) {
                set_bit(sets, serving->scell_index);
            }
        }
    }
}

static void add_multi_csi(generator *g)
{
    ltecsi_ue_config *ue = &g->config->ue;
    ue->multi_csi.format = PICK(g, 4, 4, 5);
    ue->multi_csi.max_code_rate = below(g, 7);
    if (ue->multi_csi.format == 4) {
        ue->multi_csi.n_prbs[0] = PICK(g, 1, 1, 1, 2, 3, 4, 5, 6, 8);
        ue->multi_csi.n_prbs[1] = PICK(g, 0, 0, 1, 2, 4, 8);
    }
    ue->pucch.simultaneous_format3 = ue->pucch.simultaneous_format45 = one_in(g, 2);
}

static void add_aggregation(generator *g, config_family family)
{
    random_config *config = g->config;
    config->n_cells = 2 + below(g, RANDOM_CONFIG_MAX_CELLS - 1);
    config->ue.n_scells = (uint8_t)(config->n_cells - 1);
    const uint32_t first_index = below(g, 7);
    for (uint32_t i = 0; i < config->n_cells; i++) {
        add_serving_cell(g, i, one_in(g, 3) ? FAMILY_RELEASE_8 : below(g, FAMILY_AGGREGATION));
        if (i > 0) {
            config->scells[i - 1].scell_index = (uint8_t)((first_index + 2 * i) % 7 + 1);
        }
    }
    add_cell_triggers(g, false);
    add_cell_triggers(g, true);
    if (family == FAMILY_MULTI_CSI) {
        add_multi_csi(g);
    } else if (config->n_cells == 2 && one_in(g, 2)) {
        config->ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_CHANNEL_SELECTION;
    } else {
        config->ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
        config->ue.pucch.simultaneous_format3 = one_in(g, 2);
    }
    config->ue.pucch.simultaneous_pusch = one_in(g, 4);
}

void random_config_of_family(random_config *config, config_family family, uint64_t *state)
{
    memset(config, 0, sizeof *config);
    generator g = {.config = config, .state = state};
    config->ue.rnti = (uint16_t)(61 + random_below(state, 65000));
    config->ue.category = PICK(&g, 0, 1, 2, 3, 4, 5, 5, 5, 6, 7, 8, 8, 8, 9, 10, 11, 12);
    config->ue.simultaneous_ack_and_cqi = one_in(&g, 2);
    config->ue.scells = config->scells;
    if (family == FAMILY_AGGREGATION || family == FAMILY_MULTI_CSI) {
        add_aggregation(&g, family);
    } else {
        config->n_cells = 1;
        add_serving_cell(&g, 0, family);
    }
    random_add_resource_requests(&g);
}

void random_config_of_any_family(random_config *config, uint64_t *state)
{
    random_config_of_family(config, random_below(state, CONFIG_FAMILIES), state);
}
