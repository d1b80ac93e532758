/* How well one report of subband CQIs has predicted the next, and so how far to trust the last. */
#ifndef LINK_SUBBANDS_H
#define LINK_SUBBANDS_H

#include "csi/view.h"

typedef struct subband_record {
    ltecsi_tti measured; /* the reference subframe of the last report, or LTECSI_NEVER */
    ltecsi_tti shaped;   /* that of `shape` */
    /* Running means. The first two are of a subband's distance from the mean of the band, in dB. */
    float covariance, power;
    float interval_ms;
    uint8_t reports;               /* that the means rest on */
    int8_t shape[LTECSI_MAX_RBGS]; /* recent CQI offsets, of both codewords together */
} subband_record;

/* Each RBG's CQI above the wideband one of its own time. With one codeword, both rows are its. */
typedef struct subband_offsets {
    int8_t of[LTECSI_MAX_CODEWORDS][LTECSI_MAX_RBGS];
} subband_offsets;

/* CSI without newer subband CQI changes nothing. */
void subbands_learn(subband_record *record, const csi_selection *csi,
                    const subband_offsets *offsets);

/* The share of the reported differences that is expected to hold in `tti`: 0 to 1. */
float subbands_trust(const subband_record *record, ltecsi_tti tti);

/* The variance of one subband around what that trust predicts. */
float subbands_unknown_variance(const subband_record *record, float trust);

/* The part of that variance which an allocation of this share of the band still has. */
float subbands_narrowness(float share);

#endif
