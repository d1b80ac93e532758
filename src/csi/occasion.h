/* When the periodic reports of one CSI process and subframe set are due, TS 36.213 7.2.2. */
#ifndef CSI_OCCASION_H
#define CSI_OCCASION_H

#include "config/profile.h"

/* In the order of their priority within one serving cell. */
typedef enum occasion_kind {
    OCCASION_CRI, /* also the one report of a hybrid source */
    OCCASION_RI,
    OCCASION_FIRST_PMI,
    OCCASION_WIDEBAND,
    OCCASION_SUBBAND
} occasion_kind;

typedef struct occasion {
    occasion_kind kind;
    uint8_t part; /* OCCASION_SUBBAND: the bandwidth part */
} occasion;

/* An RI or CRI, and the CQI or PMI that it displaces. */
enum {
    OCCASIONS_AT_ONCE = 2
};

/* The periods and offsets of one source, in subframes. A period of 0 means never. */
typedef struct occasion_timing {
    uint32_t ri_period, cri_period;
    uint16_t lead;           /* of the RI and CRI before the CQI */
    uint8_t period, offset;  /* N_pd, N_OFFSET,CQI */
    uint8_t n_parts;         /* J; 0 in the wideband modes */
    uint8_t cycle;           /* H */
    uint8_t first_pmi_cycle; /* H' */
} occasion_timing;

occasion_timing occasion_timing_of(const process_profile *process, uint32_t set);

/* Where in each period the RI or CRI falls, when one is due. */
uint32_t occasion_ri_phase(const occasion_timing *timing);

/*
 * Lists the occasions in `tti`, the one that wins first, and returns their number.
 * `first_pmi_cycle` says that first PMIs alternate with wideband CQIs, as they do in class A's
 * mode 1-1 and after PTI 0 in mode 2-1; it never changes the number.
 */
uint32_t occasion_list(const occasion_timing *timing, ltecsi_tti tti, bool first_pmi_cycle,
                       occasion occasions[OCCASIONS_AT_ONCE]);

#endif
