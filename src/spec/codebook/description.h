/* What a codebook must say about itself. A new one is a file here and a row in codebook.c. */
#ifndef SPEC_CODEBOOK_DESCRIPTION_H
#define SPEC_CODEBOOK_DESCRIPTION_H

#include "spec/bits.h"
#include "spec/codebook.h"
#include "spec/codebook/layers.h"

typedef struct restriction_lengths {
    uint32_t first, second;
} restriction_lengths;

typedef bool restriction_check(const ltecsi_codebook *codebook,
                               const codebook_restriction *restriction, uint32_t rank,
                               ltecsi_pmi pmi);

/* The indices of a codebook and their restriction; spec/codebook.h says what each answers. */
typedef struct codebook_rules {
    bool (*exists)(const ltecsi_codebook *codebook);
    ltecsi_pmi (*counts)(const ltecsi_codebook *codebook, uint32_t rank);
    /* NULL in a variant, whose bitmaps are those of the codebook that it builds on. */
    restriction_lengths (*restriction_bits)(const ltecsi_codebook *codebook, uint32_t max_rank);
    restriction_check *allows_i1, *allows_i2, *allows;
} codebook_rules;

/* The values of one index at one rank: value v has the restriction bit first_bit + v. A count of
 * 0 is an index with one value and no bit. */
typedef struct index_range {
    uint8_t count, first_bit;
} index_range;

typedef struct rank_indices {
    index_range i1, i2;
} rank_indices;

enum {
    MAX_TABULATED_PORTS = 8,
    CODEBOOK_KINDS = LTECSI_CODEBOOK_CLASS_B + 1
};

typedef struct codebook_description {
    codebook_indexing indexing;
    const codebook_rules *rules;
    /* For codebook_tabulated_rules: by number of ports, a row for each rank, or NULL. */
    const rank_indices *indices[MAX_TABULATED_PORTS + 1];
    /* Sets the weights of a precoder that is zero but for its ports and rank. */
    void (*weigh)(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder);
} codebook_description;

/* The rules of every codebook whose restriction has a bit for each value of each index. */
extern const codebook_rules codebook_tabulated_rules;

extern const codebook_description codebook_one_port, codebook_two_ports, codebook_four_ports,
    codebook_four_ports_dual, codebook_eight_ports, codebook_class_a, codebook_class_b;
extern const codebook_description *const codebook_descriptions[CODEBOOK_KINDS];

/* Variants, each built on the codebook that `kind` names. */
extern const codebook_description codebook_advanced, codebook_semi_open_loop;

/* Sets the weights of the 4-port precoder that semiOpenLoop has on this PRB. */
void semi_open_loop_cycle(uint32_t prb, ltecsi_precoder *precoder);

/* The beams of a class A precoder's layers, reduced to the grid that it returns. */
beam_grid class_a_beams(const ltecsi_codebook *codebook, uint32_t rank, ltecsi_pmi pmi,
                        beam *beams);

/* Bit a_n of TS 36.213 7.2, counted from the right. An absent bitmap allows everything. */
static inline bool restriction_allows_bit(ltecsi_bits bitmap, uint32_t n)
{
    return n >= bitmap.n_bits || bit_at(bitmap, bitmap.n_bits - 1 - n);
}

#endif
