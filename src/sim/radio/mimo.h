/* The SINR of each layer after the UE's MMSE receiver, which knows the channel perfectly. */
#ifndef SIM_RADIO_MIMO_H
#define SIM_RADIO_MIMO_H

#include "ltecsi/codebook.h"
#include "sim/radio/fading.h"

typedef enum mimo_scheme {
    MIMO_DIVERSITY = 0, /* TS 36.211 6.3.4.3; with one port, plain single-antenna transmission */
    MIMO_CDD,           /* large-delay CDD on 2 or 4 ports, 6.3.4.2.2 */
    MIMO_PRECODED
} mimo_scheme;

typedef struct mimo_signal {
    mimo_scheme scheme;
    uint8_t ports, rank;             /* MIMO_PRECODED takes both from the precoder */
    const ltecsi_precoder *precoder; /* MIMO_PRECODED */
    /* The power of all layers together over the noise, at one receive antenna, for a gain of 1. */
    float snr;
    /* MIMO_PRECODED: another UE's layers on the same PRBs and antennas, or NULL. Together with the
     * wanted ones they are at most LTECSI_MAX_RANK. */
    const ltecsi_precoder *interferer;
    float interferer_snr;
    bool suppresses_interferer; /* the UE can estimate their channel; otherwise they act as noise */
} mimo_signal;

typedef struct mimo_sinrs {
    uint8_t rank;
    /* In CDD and transmit diversity, every codeword passes through all `rank` rows in turn. */
    bool layers_mixed;
    float sinr[LTECSI_MAX_RANK][LTECSI_MAX_PRBS]; /* [layer][prb], linear */
} mimo_sinrs;

/* Fills in `sinrs` for these PRBs and leaves the others, so that each subband may have its own
 * precoder. It works on whole groups of LANES PRBs. */
void mimo_receive(const fading_matrix *matrix, const mimo_signal *signal, uint32_t first_prb,
                  uint32_t n_prbs, mimo_sinrs *sinrs);

typedef struct mimo_layers {
    uint8_t first, count;
} mimo_layers;

/* The layers of a codeword, TS 36.211 Table 6.3.3.2-1. */
mimo_layers mimo_codeword_layers(uint32_t rank, uint32_t n_codewords, uint32_t codeword);

/* The mutual information in bits per symbol of modulation order `qm`: the mean over the layers,
 * summed over the PRBs. */
float mimo_information(const mimo_sinrs *sinrs, mimo_layers layers, uint32_t qm, uint32_t first_prb,
                       uint32_t n_prbs);

#endif
