/* Finds the precoders and subbands that carry the most information at one rank. */
#ifndef SIM_UE_SEARCH_H
#define SIM_UE_SEARCH_H

#include "sim/radio/mimo.h"
#include "sim/ue/beams.h"
#include "sim/ue/grid.h"
#include "sim/ue/two_beams.h"

enum {
    /* How many first PMIs are tried in full. A codebook with more needs `beams` to pick them. */
    SEARCH_SHORTLIST = 3
};

/* The CRS, or one CSI-RS resource. */
typedef struct ue_resource {
    /* What a CQI assumes, TS 36.213 Table 7.2.3-0. MIMO_CDD is transmit diversity at rank 1. */
    mimo_scheme scheme;
    precoder_set precoders;
    beams *beams;         /* measured before a search; NULL for a small codebook */
    two_beams *two_beams; /* ranks 1 and 2 of the advanced codebook, or NULL */
} ue_resource;

typedef struct search {
    const ue_resource *resource;
    const fading_matrix *matrix;
    float snr;
    uint32_t qm; /* the highest modulation, in which information is counted */
    uint32_t rank;
    const ltecsi_report_shape *shape;
    subband_grid grid;
    uint32_t subbands; /* those that matter to the report */
} search;

/* How some precoders with one first PMI do on each subband. Each has a slot, whose number is its i2
 * unless the codebook has too many. */
typedef struct rating {
    ltecsi_pmi first;
    uint16_t i2_of_slot[PRECODERS_MAX_I2];
    uint32_t slots; /* those that are rated */
    float total;    /* with the best i2, or in modes 1-2 and 3-2 that of each subband */
    float bits[PRECODERS_MAX_I2][LTECSI_MAX_SUBBANDS]; /* per symbol, over layers and PRBs */
} rating;

/* The values of i2 in a group that the restriction allows and that the report can carry. */
uint32_t search_usable_i2(const search *s, uint32_t group);

/* `i2_values` is not empty. */
void search_rate(const search *s, uint32_t group, uint32_t i2_values, rating *result);

/* The advanced codebook at ranks 1 and 2. False if the restriction bars all that `given` leaves. */
bool search_two_beams(const search *s, const two_beams_given *given, rating *best);

/* False if the restriction bars every precoder that the report can carry. */
bool search_best_group(const search *s, rating *best);

/* Of the rated precoders, the best on these subbands together. */
uint32_t search_best_slot(const rating *rated, uint32_t subbands);

/* The best shape->n_selected subbands, chosen together with one precoder for them. */
uint32_t search_select_subbands(const search *s, const rating *rated, uint32_t *slot);

/* Sets `sinrs` on these PRBs. */
void search_receive(const search *s, const rating *rated, uint32_t slot, prb_range prbs,
                    mimo_sinrs *sinrs);

#endif
