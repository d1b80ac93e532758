/*
 * The codebooks of TS 36.211 6.3.4.2.3 and TS 36.213 7.2.4: from a rank and indices to weights.
 * These are pure functions, safe from any thread. ltecsi_csi_get_process_info() names a UE's
 * codebook.
 */
#ifndef LTECSI_CODEBOOK_H
#define LTECSI_CODEBOOK_H

#include "ltecsi/config.h"

LTECSI_BEGIN_DECLS

typedef enum ltecsi_codebook_kind {
    LTECSI_CODEBOOK_NONE = 0, /* one port */
    LTECSI_CODEBOOK_2TX,
    LTECSI_CODEBOOK_4TX,
    LTECSI_CODEBOOK_4TX_DUAL, /* Release 12: alternativeCodebookEnabledFor4TX */
    LTECSI_CODEBOOK_8TX,
    LTECSI_CODEBOOK_CLASS_A,
    LTECSI_CODEBOOK_CLASS_B /* port selection: alternativeCodebookEnabledBeamformed */
} ltecsi_codebook_kind;

typedef struct ltecsi_codebook {
    ltecsi_codebook_kind kind;
    uint8_t ports;
    ltecsi_panel panel; /* class A */
    /* advancedCodebookEnabled: ranks 1 and 2 combine two beams (TS 36.213 Table 7.2.4-17C), and
     * only higher ranks use the codebook that `kind` names. */
    bool advanced;
    /* semiOpenLoop: there are two ranks, and no second PMI but the one that the restriction
     * leaves. Both ranks have the two columns of DM-RS ports 7 and 8, which the PHY feeds with
     * transmit diversity or with cycled co-phasing: TS 36.213 7.2.3. */
    bool semi_open_loop;
    uint8_t fixed_i2[2]; /* that second PMI, by rank - 1 */
} ltecsi_codebook;

/* The indices of one precoder; those that a codebook lacks are 0. */
typedef struct ltecsi_pmi {
    uint16_t i1;  /* first PMI of a dual codebook; i1,1 in class A */
    uint16_t i12; /* i1,2 in class A */
    /* Second PMI of a dual codebook, or the only PMI of the others. It is the value that the UE
     * reports, so with 2 ports at rank 2, PMI n is codebook index n + 1. */
    uint16_t i2;
    uint8_t i13, rpi; /* the advanced codebook: the second beam i1,3, and its relative power */
} ltecsi_pmi;

typedef struct ltecsi_weight {
    float re, im;
} ltecsi_weight;

/* The weights of each layer on each port, with a total power of 1. */
typedef struct ltecsi_precoder {
    uint8_t ports, rank;
    ltecsi_weight weights[LTECSI_MAX_RANK][LTECSI_MAX_PORTS]; /* [layer][port] */
} ltecsi_precoder;

/* How many values each index takes at this rank; 1 for an index that the codebook lacks.
 * LTECSI_ERR_ARGUMENT if there is no such codebook or rank. */
LTECSI_API ltecsi_status ltecsi_codebook_size(const ltecsi_codebook *codebook, uint32_t rank,
                                              ltecsi_pmi *counts);

/* LTECSI_ERR_ARGUMENT if there is no such codebook, rank or index. */
LTECSI_API ltecsi_status ltecsi_codebook_precoder(const ltecsi_codebook *codebook, uint32_t rank,
                                                  ltecsi_pmi pmi, ltecsi_precoder *precoder);

/* The same on one PRB. The PRB counts only with semiOpenLoop on the 4-port codebook of Release 8,
 * which goes round four precoders; ltecsi_codebook_precoder() gives that of PRB 0. */
LTECSI_API ltecsi_status ltecsi_codebook_prb_precoder(const ltecsi_codebook *codebook,
                                                      uint32_t rank, ltecsi_pmi pmi, uint32_t prb,
                                                      ltecsi_precoder *precoder);

LTECSI_END_DECLS

#endif
