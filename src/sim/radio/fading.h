/*
 * A MIMO fading channel of TS 36.101 Annex B.2, sampled once per PRB and subframe.
 *
 * The channel is a pure function of its seed and the TTI: it may be read at any TTI, in any order,
 * and costs nothing while nobody reads it.
 */
#ifndef SIM_RADIO_FADING_H
#define SIM_RADIO_FADING_H

#include "ltecsi/base.h"
#include "sim/radio/lanes.h"

enum {
    FADING_MAX_TX = LTECSI_MAX_PORTS,
    FADING_MAX_RX = 8
};

typedef enum fading_profile {
    FADING_STATIC = 0, /* flat and constant, with orthogonal rows or columns */
    FADING_EPA,
    FADING_EVA,
    FADING_ETU
} fading_profile;

/* How the antennas stand. A cross-polarised array numbers one polarisation first, and within it
 * the rows of a column first, as the codebooks do. */
typedef struct fading_antennas {
    uint8_t n_tx, n_rx;
    uint8_t rows; /* of the eNB's panel, N2; 0 or 1 for a line */
    bool cross_polarised;
    /* The correlation between the outermost antennas: along the eNB's rows, along its columns and
     * at the UE. Then that between the polarisations. */
    double alpha, alpha2, beta, gamma;
    /* Where the UE is, from the boresight of an array with half a wavelength between elements. */
    double azimuth_deg, elevation_deg;
} fading_antennas;

typedef struct fading_config {
    fading_profile profile;
    double doppler_hz; /* 0 freezes one realisation */
    uint8_t n_prbs;
    fading_antennas antennas;
    uint64_t seed;
} fading_config;

/* The gains of one subframe. Each has a mean power of 1. */
typedef struct fading_matrix {
    uint8_t n_tx, n_rx, n_prbs;
    const complex_lanes *gains; /* [prb / LANES][rx][tx], and in it lane prb % LANES */
} fading_matrix;

typedef struct fading fading;

/* NULL if memory runs out, or if the antennas do not make up an array. */
fading *fading_create(const fading_config *config);
void fading_destroy(fading *channel);

/* The result holds until this channel is read at another TTI. */
const fading_matrix *fading_at(fading *channel, ltecsi_tti tti);

/* The gains from one of `ports` antenna ports to `rx`, on PRBs group * LANES and up. Fewer ports
 * than antennas, such as the CRS ports of a large array, are spread evenly over it. */
static inline complex_lanes fading_port_gain(const fading_matrix *matrix, uint32_t group,
                                             uint32_t rx, uint32_t port, uint32_t ports)
{
    const uint32_t antenna = ports == matrix->n_tx ? port : port * matrix->n_tx / ports;
    return matrix->gains[(group * matrix->n_rx + rx) * matrix->n_tx + antenna];
}

#endif
