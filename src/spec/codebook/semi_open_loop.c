/*
 * What semiOpenLoop makes of a codebook, TS 36.213 7.2.3 and 7.2.4. The UE reports at most a first
 * PMI. It names a beam, which DM-RS port 7 sends on one polarisation and port 8 on the other.
 */
#include "spec/codebook/description.h"

#include <math.h>

enum {
    PORTS_7_AND_8 = 2,
    FIRST_CYCLED_PMI = 12,
    CYCLED_PMIS = 4
};

static bool exists(const ltecsi_codebook *codebook)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    return codebook->ports > 1 && codebook->kind != LTECSI_CODEBOOK_CLASS_B &&
           codebook_exists(&plain) && codebook->fixed_i2[0] < codebook_counts(&plain, 1).i2 &&
           codebook->fixed_i2[1] < codebook_counts(&plain, 2).i2;
}

static ltecsi_pmi counts(const ltecsi_codebook *codebook, uint32_t rank)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    return codebook_with_i2(codebook_counts(&plain, rank), 1);
}

void semi_open_loop_cycle(uint32_t prb, ltecsi_precoder *precoder)
{
    const ltecsi_codebook four_ports = {.kind = LTECSI_CODEBOOK_4TX, .ports = 4};
    const ltecsi_pmi pmi = {.i2 = (uint16_t)(FIRST_CYCLED_PMI + prb % CYCLED_PMIS)};
    *precoder = (ltecsi_precoder){.ports = four_ports.ports, .rank = PORTS_7_AND_8};
    codebook_four_ports.weigh(&four_ports, pmi, precoder);
}

/* On two ports the beam is one antenna, which gives index 0 of TS 36.211 Table 6.3.4.2.3-1. */
static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    if (codebook->kind == LTECSI_CODEBOOK_4TX) {
        semi_open_loop_cycle(0, precoder);
        return;
    }
    const ltecsi_codebook plain = codebook_plain(codebook);
    ltecsi_precoder closed = *precoder;
    pmi.i2 = codebook->fixed_i2[precoder->rank - 1];
    codebook_descriptions[plain.kind]->weigh(&plain, pmi, &closed);

    const uint32_t half = codebook->ports / 2U;
    const float scale = sqrtf(closed.rank);
    precoder->rank = PORTS_7_AND_8;
    for (uint32_t port = 0; port < half; port++) {
        const ltecsi_weight weight = closed.weights[0][port];
        precoder->weights[0][port] = precoder->weights[1][half + port] =
            (ltecsi_weight){scale * weight.re, scale * weight.im};
    }
}

static bool allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    (void)pmi;
    const ltecsi_codebook plain = codebook_plain(codebook);
    return codebook_allows_i2(&plain, restriction, rank, codebook->fixed_i2[rank - 1]);
}

static bool allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                   uint32_t rank, ltecsi_pmi pmi)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    return codebook_allows(&plain, restriction, rank,
                           codebook_with_i2(pmi, codebook->fixed_i2[rank - 1]));
}

static const codebook_rules rules = {
    .exists = exists,
    .counts = counts,
    .allows_i1 = allows,
    .allows_i2 = allows_i2,
    .allows = allows,
};

const codebook_description codebook_semi_open_loop = {
    .rules = &rules,
    .weigh = weigh,
};
