/*
 * The search in the advanced codebook, whose rank 2 has up to 29 million precoders. It picks the
 * two beams by their power, which leaves a channel of four ports, and then the RPI and a few values
 * of i2 by the capacity of that channel.
 */
#ifndef SIM_UE_TWO_BEAMS_H
#define SIM_UE_TWO_BEAMS_H

#include "ltecsi/encode.h"
#include "sim/radio/fading.h"
#include "sim/ue/grid.h"
#include "sim/ue/precoders.h"

typedef struct two_beams two_beams;

/* NULL if memory runs out. */
two_beams *two_beams_create(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source source,
                            const ltecsi_codebook *codebook);
void two_beams_destroy(two_beams *book);

/* What earlier reports have settled. */
typedef struct two_beams_given {
    ltecsi_pmi pmi;
    bool keeps_beams, keeps_rpi;
    bool rpi_must_fit; /* a new RPI must be allowed with the beams of `pmi` too */
} two_beams_given;

typedef struct two_beams_question {
    const fading_matrix *matrix;
    float snr;
    uint32_t rank;
    const ltecsi_report_shape *shape;
    subband_grid grid;
    const two_beams_given *given;
} two_beams_question;

/* Gives a first PMI, and returns how many values of i2 are worth rating with it: 0 if the
 * restriction bars every precoder. */
uint32_t two_beams_propose(const two_beams *book, const two_beams_question *question,
                           ltecsi_pmi *first, uint16_t i2s[PRECODERS_MAX_I2]);

#endif
