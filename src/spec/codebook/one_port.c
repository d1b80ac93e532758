/* One port: nothing to report or restrict, and a single weight of 1. */
#include "spec/codebook/description.h"

static const rank_indices no_indices[1];

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    (void)codebook;
    (void)pmi;
    precoder->weights[0][0].re = 1;
}

const codebook_description codebook_one_port = {
    .indexing = INDEXING_NONE,
    .rules = &codebook_tabulated_rules,
    .indices = {[1] = no_indices},
    .weigh = weigh,
};
