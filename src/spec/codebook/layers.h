/*
 * The shape that the tables of TS 36.213 7.2.4 share. Each layer sends one beam on the first half
 * of the ports, and the same beam, turned by a phase, on the second half: the other polarisation.
 */
#ifndef SPEC_CODEBOOK_LAYERS_H
#define SPEC_CODEBOOK_LAYERS_H

#include "ltecsi/codebook.h"

/* Phases, in the steps of Table 7.2.4-0A. */
enum {
    QUARTER_TURN = 8,
    HALF_TURN = 16,
    FULL_TURN = 32
};

/* The standard's v(l,m), not yet reduced to the grid; m is 0 where beams have one index. */
typedef struct beam {
    uint32_t l, m;
} beam;

/* One polarisation has n1 by n2 ports, and period1 by period2 different beams. */
typedef struct beam_grid {
    uint32_t n1, n2, period1, period2;
} beam_grid;

typedef struct layer_plan {
    beam beams[LTECSI_MAX_RANK];
    uint32_t phases[LTECSI_MAX_RANK];
} layer_plan;

/* The two beams of rank 2, out of a group of four, by i2 / 2: Tables 7.2.4-0B, -2, -11 and -20. */
extern const uint8_t layers_beam_pairs[8][2];

static inline void layers_one(beam a, uint32_t phase, layer_plan *plan)
{
    plan->beams[0] = a;
    plan->phases[0] = phase;
}

/* [a b; pa -pb], where p is j to the power n. */
void layers_two(beam a, beam b, uint32_t n, layer_plan *plan);

/* The standard's W, [a b c; a -b -c], or with a tilde, [a b c; a b -c]. */
void layers_three(beam a, beam b, beam c, bool tilde, layer_plan *plan);

/* The four forms in which Tables 7.2.4-3, -19 and -20 make three layers of two beams. */
void layers_three_of_two(beam a, beam b, uint32_t form, layer_plan *plan);

/* [a b a b; pa pb -pa -pb], where p is j to the power n. */
void layers_four(beam a, beam b, uint32_t n, layer_plan *plan);

/* Ranks 5 to 8: the first columns of [a a b b c c d d; a -a b -b c -c d -d]. */
void layers_eight(const beam beams[4], layer_plan *plan);

/* Set the weights of precoder->rank layers: as DFT beams, or with l selecting one port. */
void layers_steer(const layer_plan *plan, beam_grid grid, ltecsi_precoder *precoder);
void layers_select(const layer_plan *plan, ltecsi_precoder *precoder);

/* The point at steps / period of a turn, at this distance from 0. It is exact on the axes. */
ltecsi_weight layers_phasor(uint32_t steps, uint32_t period, float magnitude);

/* The magnitude at which this many weights have a power of 1 together. */
float layers_magnitude(uint32_t n_weights);

#endif
