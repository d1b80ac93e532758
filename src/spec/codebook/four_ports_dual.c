/* The Release 12 codebook for 4 ports, TS 36.213 Tables 7.2.4-0A to 7.2.4-0D. */
#include "spec/codebook/description.h"
#include "spec/codebook/layers.h"

/* TS 36.213 7.2, items 4c and 5c. */
static const rank_indices indices[] = {
    {.i1 = {16, 0}, .i2 = {16, 32}},
    {.i1 = {16, 16}, .i2 = {16, 48}},
    {.i2 = {16, 64}},
    {.i2 = {16, 80}},
};

static beam beam_of_group(ltecsi_pmi pmi, uint32_t member)
{
    return (beam){.l = pmi.i1 + 8 * member};
}

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    if (precoder->rank > 2) {
        codebook_four_ports.weigh(codebook, pmi, precoder);
        return;
    }
    layer_plan plan;
    if (precoder->rank == 1) {
        const uint32_t member = pmi.i2 / 4U;
        layers_one(beam_of_group(pmi, member), pmi.i2 % 4U * QUARTER_TURN + 2 * member, &plan);
    } else {
        const uint8_t *pair = layers_beam_pairs[pmi.i2 / 2];
        layers_two(beam_of_group(pmi, pair[0]), beam_of_group(pmi, pair[1]), pmi.i2 % 2U, &plan);
    }
    layers_steer(&plan, (beam_grid){.n1 = 2, .n2 = 1, .period1 = 32, .period2 = 1}, precoder);
}

const codebook_description codebook_four_ports_dual = {
    .indexing = INDEXING_DUAL,
    .rules = &codebook_tabulated_rules,
    .indices = {[4] = indices},
    .weigh = weigh,
};
