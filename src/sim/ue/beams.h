/*
 * The coarse step of the search in a large codebook. Its precoders are made of far fewer distinct
 * columns, here called beams, and the channel's wideband covariance gives the power of each.
 */
#ifndef SIM_UE_BEAMS_H
#define SIM_UE_BEAMS_H

#include "sim/radio/fading.h"
#include "sim/ue/precoders.h"

typedef struct beams beams;

/* NULL if memory runs out. `set` must outlive the result. */
beams *beams_create(const precoder_set *set);
void beams_destroy(beams *book);

void beams_measure(beams *book, const fading_matrix *matrix);

/* The most power, in the last measurement, that one of these precoders of a group delivers. */
float beams_group_power(const beams *book, uint32_t rank, uint32_t group, uint32_t i2_values);

#endif
