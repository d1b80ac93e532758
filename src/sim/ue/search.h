/* Finds the precoders and subbands that carry the most information at one rank. */
#ifndef SIM_UE_SEARCH_H
#define SIM_UE_SEARCH_H

#include "sim/radio/mimo.h"
#include "sim/ue/beams.h"
#include "sim/ue/grid.h"

enum {
    /* How many first PMIs are tried in full. A codebook with more needs `beams` to pick them. */
    SEARCH_SHORTLIST = 3
};

/* The CRS, or one CSI-RS resource. */
typedef struct ue_resource {
    /* What a CQI assumes, TS 36.213 Table 7.2.3-0. MIMO_CDD is transmit diversity at rank 1. */
    mimo_scheme scheme;
    precoder_set precoders;
    beams *beams; /* measured before a search; NULL for a small codebook */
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

/* How each precoder of one group does on each subband. */
typedef struct rating {
    uint32_t group;
    uint32_t i2_values; /* those that are rated */
    float total;        /* with the best i2, or in modes 1-2 and 3-2 that of each subband */
    float bits[PRECODERS_MAX_I2][LTECSI_MAX_SUBBANDS]; /* per symbol, over layers and PRBs */
} rating;

/* The values of i2 in a group that the restriction allows and that the report can carry. */
uint32_t search_usable_i2(const search *s, uint32_t group);

/* `i2_values` is not empty. */
void search_rate(const search *s, uint32_t group, uint32_t i2_values, rating *result);

/* False if the restriction bars every precoder that the report can carry. */
bool search_best_group(const search *s, rating *best);

/* Of the rated precoders, the best on these subbands together. */
uint16_t search_best_i2(const rating *rated, uint32_t subbands);

/* The best shape->n_selected subbands, chosen together with one precoder for them. */
uint32_t search_select_subbands(const search *s, const rating *rated, uint16_t *i2);

/* Sets `sinrs` on these PRBs. */
void search_receive(const search *s, uint32_t group, uint32_t i2, prb_range prbs,
                    mimo_sinrs *sinrs);

#endif
