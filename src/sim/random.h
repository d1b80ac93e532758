/*
 * Seeded random numbers. Each use derives its own stream from the run's seed, so that what one
 * part of the simulator draws never shifts what another gets.
 */
#ifndef SIM_RANDOM_H
#define SIM_RANDOM_H

#include <stdint.h>

/* A seed that is unrelated to `seed` and to that of any other label. */
uint64_t random_derive(uint64_t seed, uint64_t label);

/* Each of these advances `state`, which may start at any value. */
uint64_t random_bits(uint64_t *state);
double random_uniform(uint64_t *state); /* in (0, 1) */
double random_normal(uint64_t *state);  /* mean 0, variance 1 */

#endif
