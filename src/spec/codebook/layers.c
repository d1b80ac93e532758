#include "spec/codebook/layers.h"

#include <math.h>

const uint8_t layers_beam_pairs[8][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3},
                                         {0, 1}, {1, 2}, {0, 3}, {1, 3}};

static void set_layer(layer_plan *plan, uint32_t layer, beam direction, uint32_t phase)
{
    plan->beams[layer] = direction;
    plan->phases[layer] = phase;
}

void layers_two(beam a, beam b, uint32_t n, layer_plan *plan)
{
    set_layer(plan, 0, a, n * QUARTER_TURN);
    set_layer(plan, 1, b, n * QUARTER_TURN + HALF_TURN);
}

void layers_three(beam a, beam b, beam c, bool tilde, layer_plan *plan)
{
    set_layer(plan, 0, a, 0);
    set_layer(plan, 1, b, tilde ? 0 : HALF_TURN);
    set_layer(plan, 2, c, HALF_TURN);
}

void layers_three_of_two(beam a, beam b, uint32_t form, layer_plan *plan)
{
    layers_three(form % 2 == 0 ? a : b, form == 2 ? b : a, form == 3 ? a : b, form >= 2, plan);
}

void layers_four(beam a, beam b, uint32_t n, layer_plan *plan)
{
    for (uint32_t layer = 0; layer < 4; layer++) {
        set_layer(plan, layer, layer % 2 == 0 ? a : b, n * QUARTER_TURN + layer / 2 * HALF_TURN);
    }
}

void layers_eight(const beam beams[4], layer_plan *plan)
{
    for (uint32_t layer = 0; layer < LTECSI_MAX_RANK; layer++) {
        set_layer(plan, layer, beams[layer / 2], layer % 2 * HALF_TURN);
    }
}

ltecsi_weight layers_phasor(uint32_t steps, uint32_t period, float magnitude)
{
    const float right_angle = 1.57079632679F;
    const float angle = right_angle * (float)(4 * steps % period) / (float)period;
    ltecsi_weight point = {magnitude * cosf(angle), magnitude * sinf(angle)};
    for (uint32_t quadrants = 4 * steps / period % 4; quadrants > 0; quadrants--) {
        point = (ltecsi_weight){0 - point.im, point.re};
    }
    return point;
}

float layers_magnitude(uint32_t n_weights)
{
    return sqrtf(1 / (float)n_weights);
}

static ltecsi_weight product(ltecsi_weight a, ltecsi_weight b)
{
    return (ltecsi_weight){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

void layers_steer(const layer_plan *plan, beam_grid grid, ltecsi_precoder *precoder)
{
    const uint32_t half = grid.n1 * grid.n2;
    const float magnitude = layers_magnitude(2 * half * precoder->rank);
    for (uint32_t layer = 0; layer < precoder->rank; layer++) {
        const beam direction = plan->beams[layer];
        const ltecsi_weight turn = layers_phasor(plan->phases[layer], FULL_TURN, 1);
        ltecsi_weight *weights = precoder->weights[layer];
        for (uint32_t port = 0; port < half; port++) {
            const uint32_t steps = port / grid.n2 * direction.l * grid.period2 +
                                   port % grid.n2 * direction.m * grid.period1;
            weights[port] = layers_phasor(steps, grid.period1 * grid.period2, magnitude);
            weights[half + port] = product(weights[port], turn);
        }
    }
}

void layers_select(const layer_plan *plan, ltecsi_precoder *precoder)
{
    const uint32_t half = precoder->ports / 2U;
    const float magnitude = layers_magnitude(2U * precoder->rank);
    for (uint32_t layer = 0; layer < precoder->rank; layer++) {
        const uint32_t port = plan->beams[layer].l % half;
        precoder->weights[layer][port].re = magnitude;
        precoder->weights[layer][half + port] =
            layers_phasor(plan->phases[layer], FULL_TURN, magnitude);
    }
}
