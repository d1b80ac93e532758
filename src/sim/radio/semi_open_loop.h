/* What a UE receives of a PDSCH sent with semiOpenLoop, TS 36.213 7.2.3. */
#ifndef SIM_RADIO_SEMI_OPEN_LOOP_H
#define SIM_RADIO_SEMI_OPEN_LOOP_H

#include "sim/radio/mimo.h"

typedef struct semi_open_loop_signal {
    const ltecsi_codebook *codebook;
    uint32_t pmi_rank; /* with `pmi`, a precoder that the codebook has */
    ltecsi_pmi pmi;
    uint32_t layers;
    float snr; /* as in mimo_signal */
} semi_open_loop_signal;

/* As mimo_receive(). */
void semi_open_loop_receive(const fading_matrix *matrix, const semi_open_loop_signal *signal,
                            uint32_t first_prb, uint32_t n_prbs, mimo_sinrs *sinrs);

#endif
