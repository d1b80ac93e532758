/* Port selection for one beamformed CSI-RS resource, TS 36.213 Tables 7.2.4-18 to 7.2.4-20. */
#include "spec/codebook/description.h"
#include "spec/codebook/layers.h"

/* TS 36.213 7.2, item 5f. */
static const rank_indices two_ports[] = {{.i2 = {4, 0}}, {.i2 = {2, 4}}};
static const rank_indices four_ports[] = {
    {.i2 = {8, 0}}, {.i2 = {8, 8}}, {.i2 = {4, 16}}, {.i2 = {2, 20}}};
static const rank_indices eight_ports[] = {
    {.i2 = {16, 0}}, {.i2 = {16, 16}}, {.i2 = {16, 32}}, {.i2 = {8, 48}},
    {.i2 = {1, 56}}, {.i2 = {1, 57}},  {.i2 = {1, 58}},  {.i2 = {1, 59}},
};

static const uint8_t rank_1_phases[] = {0, HALF_TURN, QUARTER_TURN, HALF_TURN + QUARTER_TURN};
static const uint8_t four_port_pairs[4][2] = {{0, 0}, {1, 1}, {0, 1}, {1, 0}};

static beam e(uint32_t k)
{
    return (beam){.l = k};
}

static void plan_layers(uint32_t ports, uint32_t rank, uint32_t n, layer_plan *plan)
{
    if (rank == 1) {
        layers_one(e(n / 4), rank_1_phases[n % 4], plan);
    } else if (rank == 2) {
        const uint8_t *pair = ports == 4 ? four_port_pairs[n / 2] : layers_beam_pairs[n / 2];
        layers_two(e(pair[0]), e(pair[1]), n % 2, plan);
    } else if (rank == 3) {
        layers_three_of_two(e(n / 4), e(n / 4 + 1), n % 4, plan);
    } else if (rank == 4) {
        layers_four(e(n / 2), e(n / 2 + 1), n % 2, plan);
    } else {
        layers_eight((const beam[]){e(0), e(1), e(2), e(3)}, plan);
    }
}

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    layer_plan plan;
    plan_layers(codebook->ports, precoder->rank, pmi.i2, &plan);
    layers_select(&plan, precoder);
}

const codebook_description codebook_class_b = {
    .indexing = INDEXING_SINGLE,
    .rules = &codebook_tabulated_rules,
    .indices = {[2] = two_ports, [4] = four_ports, [8] = eight_ports},
    .weigh = weigh,
};
