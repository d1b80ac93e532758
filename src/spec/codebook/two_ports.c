/* TS 36.211 Table 6.3.4.2.3-1, by PMI. Its matrices are those of TS 36.213 Table 7.2.4-18. */
#include "spec/codebook/description.h"

/* TS 36.213 Table 7.2-1c. */
static const rank_indices indices[] = {{.i2 = {4, 0}}, {.i2 = {2, 4}}};

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    codebook_class_b.weigh(codebook, pmi, precoder);
}

const codebook_description codebook_two_ports = {
    .indexing = INDEXING_SINGLE,
    .rules = &codebook_tabulated_rules,
    .indices = {[2] = indices},
    .weigh = weigh,
};
