/* Gives independent gains the spatial correlation of TS 36.101 B.2.3, B.2.3A and B.2.3B. */
#ifndef SIM_RADIO_CORRELATION_H
#define SIM_RADIO_CORRELATION_H

#include "ltecsi/codebook.h"
#include "sim/radio/fading.h"

/* One direction of an array. The whole correlation is the Kronecker product of three of these and
 * that of the polarisations. */
typedef struct correlation_axis {
    uint32_t count, stride; /* of its elements, in a matrix [rx][tx]; count is 1 if independent */
    float root[FADING_MAX_TX][FADING_MAX_TX]; /* the Cholesky factor */
} correlation_axis;

typedef struct correlation {
    uint32_t n_tx, n_rx;
    correlation_axis axes[3];
    float gamma;
    uint32_t first_rx_of_second_polarisation;
    ltecsi_weight steering[FADING_MAX_TX];
} correlation;

/* False if the antennas do not make up an array. */
bool correlation_init(correlation *model, const fading_antennas *antennas);

/* Both work in place on a matrix [rx][tx]. The second turns the array's beam toward the UE. */
void correlation_apply(const correlation *model, ltecsi_weight *gains);
void correlation_steer(const correlation *model, ltecsi_weight *gains);

#endif
