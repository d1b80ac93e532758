/*
 * The codebook for a panel of non-precoded CSI-RS ports, TS 36.213 Tables 7.2.4-10 to 7.2.4-17.
 * i1,1 and i1,2 place a group of beams on the grid; i2 picks from the group and sets the phase.
 */
#include "spec/codebook/description.h"
#include "spec/codebook/layers.h"

enum {
    CONFIGS = 4,
    GROUP_SIZE = 4,
    RANKS_WITH_I2 = 4
};

/* Offsets from the first beam of a group, by codebookConfig. Configuration 1 has one beam. */
static const beam rank_1_groups[CONFIGS][GROUP_SIZE] = {
    {{0, 0}},
    {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
    {{0, 0}, {2, 0}, {1, 1}, {3, 1}},
    {{0, 0}, {1, 0}, {2, 0}, {3, 0}},
};
static const beam rank_2_groups[CONFIGS][GROUP_SIZE] = {
    {{0, 0}},
    {{0, 0}, {1, 0}, {1, 1}, {0, 1}},
    {{0, 0}, {1, 1}, {2, 0}, {3, 1}},
    {{0, 0}, {1, 0}, {2, 0}, {3, 0}},
};
static const uint8_t config_2_pairs[8][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3},
                                             {0, 1}, {3, 2}, {0, 3}, {1, 2}};

/* Ranks 3 and 4, in the steps of coarse_step(): the offsets, and how far apart the groups are. */
static const beam rank_3_groups[CONFIGS][GROUP_SIZE] = {
    {{0, 0}},
    {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
    {{2, 0}, {3, 0}, {0, 1}, {1, 1}},
    {{0, 0}, {1, 0}, {2, 0}, {3, 0}},
};
static const beam rank_3_spacings[CONFIGS] = {{1, 1}, {2, 2}, {4, 2}, {4, 1}};

/* Ranks 5 to 8: four orthogonal beams, in steps of O1 and O2. */
static const beam square[GROUP_SIZE] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
static const beam line[GROUP_SIZE] = {{0, 0}, {1, 0}, {2, 0}, {3, 0}};
static const beam staggered[GROUP_SIZE] = {{0, 0}, {1, 0}, {2, 1}, {3, 1}};
static const beam line_of_12_ports[GROUP_SIZE] = {{0, 0}, {1, 0}, {2, 0}, {0, 1}};
static const beam staggered_of_12_ports[GROUP_SIZE] = {{0, 0}, {1, 0}, {2, 1}, {1, 1}};

/* The values of i2, and Table 7.2-1g: for configuration 1, then for the others. */
static const index_range i2_ranges[2][RANKS_WITH_I2] = {
    {{4, 0}, {4, 4}, {2, 8}, {2, 10}},
    {{16, 0}, {16, 16}, {16, 32}, {8, 48}},
};

static index_range i2_range(const ltecsi_panel *panel, uint32_t rank)
{
    return i2_ranges[panel->config > 1][rank - 1];
}

static bool is_linear(const ltecsi_panel *panel)
{
    return panel->n2 == 1;
}

static beam_grid grid_of(const ltecsi_panel *panel)
{
    return (beam_grid){
        .n1 = panel->n1,
        .n2 = panel->n2,
        .period1 = (uint32_t)panel->n1 * panel->o1,
        .period2 = is_linear(panel) ? 1 : (uint32_t)panel->n2 * panel->o2,
    };
}

static beam sum(beam a, beam b)
{
    return (beam){a.l + b.l, a.m + b.m};
}

static beam scaled(beam a, beam factors)
{
    return (beam){a.l * factors.l, a.m * factors.m};
}

/* Configurations 3 and 4 lay their groups along the longer side, except at ranks 3 and 4. */
static beam oriented(const ltecsi_panel *panel, beam offset)
{
    return panel->config >= 3 && panel->n1 < panel->n2 ? (beam){offset.m, offset.l} : offset;
}

/* Above rank 2, configurations 2 to 4 use a grid that is oversampled only 4 times. */
static beam coarse_step(const ltecsi_panel *panel)
{
    if (panel->config == 1) {
        return (beam){1, 1};
    }
    return (beam){panel->o1 / 4U, is_linear(panel) ? 1 : panel->o2 / 4U};
}

/* How far a group moves on the grid when i1,1 or i1,2 rises by one. */
static beam group_spacing(const ltecsi_panel *panel, uint32_t rank)
{
    if (rank <= 2) {
        return panel->config == 1 ? (beam){1, 1} : (beam){2, 2};
    }
    return rank <= 4 ? scaled(rank_3_spacings[panel->config - 1], coarse_step(panel))
                     : coarse_step(panel);
}

static ltecsi_pmi counts(const ltecsi_codebook *codebook, uint32_t rank)
{
    const ltecsi_panel *panel = &codebook->panel;
    const beam_grid grid = grid_of(panel);
    const beam spacing = group_spacing(panel, rank);
    uint32_t laps = 1;
    if (rank == 3 || rank == 4) {
        laps = is_linear(panel) ? 3 : 2;
    }
    return (ltecsi_pmi){
        .i1 = (uint16_t)(laps * grid.period1 / spacing.l),
        .i12 = (uint16_t)ceil_div(grid.period2, spacing.m),
        .i2 = rank <= RANKS_WITH_I2 ? i2_range(panel, rank).count : 1,
    };
}

/* Table 7.2.4-10. */
static void plan_rank_1(const ltecsi_panel *panel, beam origin, uint32_t i2, layer_plan *plan)
{
    const beam offset = oriented(panel, rank_1_groups[panel->config - 1][i2 / 4]);
    layers_one(sum(origin, offset), i2 % 4 * QUARTER_TURN, plan);
}

/* Table 7.2.4-11. */
static void plan_rank_2(const ltecsi_panel *panel, beam origin, uint32_t i2, layer_plan *plan)
{
    if (panel->config == 1) {
        layers_two(origin, origin, i2, plan);
        return;
    }
    const beam *group = rank_2_groups[panel->config - 1];
    const uint8_t *pair = panel->config == 2 ? config_2_pairs[i2 / 2] : layers_beam_pairs[i2 / 2];
    const beam p = {panel->config == 2 && panel->n1 <= panel->n2 ? panel->o1 : 1, 1};
    layers_two(sum(origin, scaled(oriented(panel, group[pair[0]]), p)),
               sum(origin, scaled(oriented(panel, group[pair[1]]), p)), i2 % 2, plan);
}

/* i1,1 goes round the grid two or three times, each time with another orthogonal second beam. */
static beam second_beam_offset(const ltecsi_panel *panel, beam origin)
{
    const uint32_t lap = origin.l / grid_of(panel).period1;
    if (is_linear(panel)) {
        return (beam){(lap + 1) * panel->o1, 0};
    }
    return lap == 0 ? (beam){panel->o1, 0} : (beam){0, panel->o2};
}

/* Tables 7.2.4-12 and 7.2.4-13. */
static void plan_rank_3_or_4(const ltecsi_panel *panel, uint32_t rank, beam origin, uint32_t i2,
                             layer_plan *plan)
{
    const beam offset = rank_3_groups[panel->config - 1][rank == 3 ? i2 / 4 : i2 / 2];
    const beam a = sum(origin, scaled(offset, coarse_step(panel)));
    const beam b = sum(a, second_beam_offset(panel, origin));
    if (rank == 4) {
        layers_four(a, b, i2 % 2, plan);
        return;
    }
    const uint32_t form = panel->config == 1 ? 2 * i2 : i2 % 4;
    const bool tilde = form >= 2;
    const beam first = form % 2 == 0 ? a : b;
    const beam last = form % 2 == 0 ? b : a;
    layers_three(first, tilde ? last : first, last, tilde, plan);
}

/* Tables 7.2.4-14 to 7.2.4-17. */
static void plan_above_rank_4(const ltecsi_codebook *codebook, beam origin, layer_plan *plan)
{
    const ltecsi_panel *panel = &codebook->panel;
    const beam *group = is_linear(panel) ? line : square;
    if (panel->config >= 3 && codebook->ports == 12) {
        group = panel->config == 3 ? staggered_of_12_ports : line_of_12_ports;
    } else if (panel->config >= 3 && codebook->ports > 12) {
        group = panel->config == 3 ? staggered : line;
    }
    beam beams[GROUP_SIZE];
    for (uint32_t i = 0; i < GROUP_SIZE; i++) {
        beams[i] = sum(origin, scaled(oriented(panel, group[i]), (beam){panel->o1, panel->o2}));
    }
    layers_eight(beams, plan);
}

static void plan_layers(const ltecsi_codebook *codebook, uint32_t rank, ltecsi_pmi pmi,
                        layer_plan *plan)
{
    const ltecsi_panel *panel = &codebook->panel;
    const beam origin = scaled((beam){pmi.i1, pmi.i12}, group_spacing(panel, rank));
    if (rank == 1) {
        plan_rank_1(panel, origin, pmi.i2, plan);
    } else if (rank == 2) {
        plan_rank_2(panel, origin, pmi.i2, plan);
    } else if (rank <= 4) {
        plan_rank_3_or_4(panel, rank, origin, pmi.i2, plan);
    } else {
        plan_above_rank_4(codebook, origin, plan);
    }
}

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    layer_plan plan;
    plan_layers(codebook, precoder->rank, pmi, &plan);
    layers_steer(&plan, grid_of(&codebook->panel), precoder);
}

beam_grid class_a_beams(const ltecsi_codebook *codebook, uint32_t rank, ltecsi_pmi pmi, beam *beams)
{
    const beam_grid grid = grid_of(&codebook->panel);
    layer_plan plan;
    plan_layers(codebook, rank, pmi, &plan);
    for (uint32_t layer = 0; layer < rank; layer++) {
        beams[layer] =
            (beam){plan.beams[layer].l % grid.period1, plan.beams[layer].m % grid.period2};
    }
    return grid;
}

static bool exists(const ltecsi_codebook *codebook)
{
    const ltecsi_panel *panel = &codebook->panel;
    return codebook->ports == 2 * panel->n1 * panel->n2 &&
           codebook_panel_fault(panel).field == PANEL_VALID;
}

/* TS 36.213 7.2, item 5e: the first bitmap has a bit for each beam, then one for each rank. */
static uint32_t beams_in(const ltecsi_panel *panel)
{
    const beam_grid grid = grid_of(panel);
    return grid.period1 * grid.period2;
}

static restriction_lengths restriction_bits(const ltecsi_codebook *codebook, uint32_t max_rank)
{
    (void)max_rank;
    const index_range last = i2_range(&codebook->panel, RANKS_WITH_I2);
    return (restriction_lengths){beams_in(&codebook->panel) + LTECSI_MAX_RANK,
                                 (uint32_t)last.first_bit + last.count};
}

static bool allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    const ltecsi_panel *panel = &codebook->panel;
    if (!restriction_allows_bit(restriction->first, beams_in(panel) + rank - 1)) {
        return false;
    }
    return rank > RANKS_WITH_I2 ||
           restriction_allows_bit(restriction->second,
                                  (uint32_t)i2_range(panel, rank).first_bit + pmi.i2);
}

static bool allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                   uint32_t rank, ltecsi_pmi pmi)
{
    if (!allows_i2(codebook, restriction, rank, pmi)) {
        return false;
    }
    beam used[LTECSI_MAX_RANK];
    const beam_grid grid = class_a_beams(codebook, rank, pmi, used);
    for (uint32_t layer = 0; layer < rank; layer++) {
        if (!restriction_allows_bit(restriction->first,
                                    used[layer].l * grid.period2 + used[layer].m)) {
            return false;
        }
    }
    return true;
}

static bool allows_i1(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    const uint32_t n_i2 = counts(codebook, rank).i2;
    for (pmi.i2 = 0; pmi.i2 < n_i2; pmi.i2++) {
        if (allows(codebook, restriction, rank, pmi)) {
            return true;
        }
    }
    return false;
}

static const codebook_rules rules = {
    .exists = exists,
    .counts = counts,
    .restriction_bits = restriction_bits,
    .allows_i1 = allows_i1,
    .allows_i2 = allows_i2,
    .allows = allows,
};

const codebook_description codebook_class_a = {
    .indexing = INDEXING_GRID,
    .rules = &rules,
    .weigh = weigh,
};
