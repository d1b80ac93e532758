/* The Release 10 codebook for 8 ports, TS 36.213 Tables 7.2.4-1 to 7.2.4-8. */
#include "spec/codebook/description.h"
#include "spec/codebook/layers.h"

/* TS 36.213 7.2, item 5d. */
static const rank_indices indices[] = {
    {.i1 = {16, 0}, .i2 = {16, 53}},
    {.i1 = {16, 16}, .i2 = {16, 69}},
    {.i1 = {4, 32}, .i2 = {16, 85}},
    {.i1 = {4, 36}, .i2 = {8, 101}},
    {.i1 = {4, 40}},
    {.i1 = {4, 44}},
    {.i1 = {4, 48}},
    {.i1 = {1, 52}},
};

static beam v(uint32_t m)
{
    return (beam){.l = m};
}

static void plan_layers(uint32_t rank, uint32_t i1, uint32_t i2, layer_plan *plan)
{
    if (rank == 1) {
        layers_one(v(2 * i1 + i2 / 4), i2 % 4 * QUARTER_TURN, plan);
    } else if (rank == 2) {
        const uint8_t *pair = layers_beam_pairs[i2 / 2];
        layers_two(v(2 * i1 + pair[0]), v(2 * i1 + pair[1]), i2 % 2, plan);
    } else if (rank == 3) {
        const uint32_t m = 8 * i1 + i2 / 4 * 2;
        layers_three_of_two(v(m), v(m + 8), i2 % 4, plan);
    } else if (rank == 4) {
        const uint32_t m = 8 * i1 + i2 / 2 * 2;
        layers_four(v(m), v(m + 8), i2 % 2, plan);
    } else {
        const uint32_t m = 2 * i1;
        layers_eight((const beam[]){v(m), v(m + 8), v(m + 16), v(m + 24)}, plan);
    }
}

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    (void)codebook;
    layer_plan plan;
    plan_layers(precoder->rank, pmi.i1, pmi.i2, &plan);
    layers_steer(&plan, (beam_grid){.n1 = 4, .n2 = 1, .period1 = 32, .period2 = 1}, precoder);
}

const codebook_description codebook_eight_ports = {
    .indexing = INDEXING_DUAL,
    .rules = &codebook_tabulated_rules,
    .indices = {[8] = indices},
    .weigh = weigh,
};
