/* Indices and restrictions that a codebook gives as a table: all of TS 36.213 7.2 but class A. */
#include "spec/codebook/description.h"

static const rank_indices *rows_of(const ltecsi_codebook *codebook)
{
    return codebook_descriptions[codebook->kind]->indices[codebook->ports];
}

static bool exists(const ltecsi_codebook *codebook)
{
    return codebook->ports <= MAX_TABULATED_PORTS && rows_of(codebook) != NULL;
}

static ltecsi_pmi counts(const ltecsi_codebook *codebook, uint32_t rank)
{
    const rank_indices *row = &rows_of(codebook)[rank - 1];
    return (ltecsi_pmi){
        .i1 = (uint16_t)max_u32(row->i1.count, 1),
        .i12 = 1,
        .i2 = (uint16_t)max_u32(row->i2.count, 1),
    };
}

static uint32_t end_of(index_range range)
{
    return (uint32_t)range.first_bit + range.count;
}

static restriction_lengths restriction_bits(const ltecsi_codebook *codebook, uint32_t max_rank)
{
    const rank_indices *rows = rows_of(codebook);
    uint32_t n_bits = 0;
    for (uint32_t row = 0; row < max_rank; row++) {
        n_bits = max_u32(n_bits, max_u32(end_of(rows[row].i1), end_of(rows[row].i2)));
    }
    return (restriction_lengths){.first = n_bits};
}

static bool allows_value(const codebook_restriction *restriction, index_range range, uint32_t value)
{
    return range.count == 0 || restriction_allows_bit(restriction->first, range.first_bit + value);
}

static bool allows_i1(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    return allows_value(restriction, rows_of(codebook)[rank - 1].i1, pmi.i1);
}

static bool allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    return allows_value(restriction, rows_of(codebook)[rank - 1].i2, pmi.i2);
}

static bool allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                   uint32_t rank, ltecsi_pmi pmi)
{
    return allows_i1(codebook, restriction, rank, pmi) &&
           allows_i2(codebook, restriction, rank, pmi);
}

const codebook_rules codebook_tabulated_rules = {
    .exists = exists,
    .counts = counts,
    .restriction_bits = restriction_bits,
    .allows_i1 = allows_i1,
    .allows_i2 = allows_i2,
    .allows = allows,
};
