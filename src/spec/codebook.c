/* Finds the description of a codebook, and applies the restriction styles that all share. */
#include "spec/codebook.h"

#include "spec/codebook/description.h"

const codebook_description *const codebook_descriptions[CODEBOOK_KINDS] = {
    [LTECSI_CODEBOOK_NONE] = &codebook_one_port,
    [LTECSI_CODEBOOK_2TX] = &codebook_two_ports,
    [LTECSI_CODEBOOK_4TX] = &codebook_four_ports,
    [LTECSI_CODEBOOK_4TX_DUAL] = &codebook_four_ports_dual,
    [LTECSI_CODEBOOK_8TX] = &codebook_eight_ports,
    [LTECSI_CODEBOOK_CLASS_A] = &codebook_class_a,
    [LTECSI_CODEBOOK_CLASS_B] = &codebook_class_b,
};

static const codebook_description *description_of(const ltecsi_codebook *codebook)
{
    if (codebook->advanced) {
        return &codebook_advanced;
    }
    return codebook->semi_open_loop ? &codebook_semi_open_loop
                                    : codebook_descriptions[codebook->kind];
}

static const codebook_rules *rules_of(const ltecsi_codebook *codebook)
{
    return description_of(codebook)->rules;
}

bool codebook_exists(const ltecsi_codebook *codebook)
{
    return (uint32_t)codebook->kind < CODEBOOK_KINDS && rules_of(codebook)->exists(codebook);
}

codebook_indexing codebook_indexing_of(const ltecsi_codebook *codebook)
{
    return codebook->advanced ? INDEXING_GRID : codebook_descriptions[codebook->kind]->indexing;
}

uint32_t codebook_max_rank(const ltecsi_codebook *codebook)
{
    return min_u32(codebook->ports, codebook->semi_open_loop ? 2 : LTECSI_MAX_RANK);
}

ltecsi_pmi codebook_counts(const ltecsi_codebook *codebook, uint32_t rank)
{
    ltecsi_pmi counts = rules_of(codebook)->counts(codebook, rank);
    if (!codebook_has_two_beams(codebook, rank)) {
        counts.i13 = counts.rpi = 1;
    }
    return counts;
}

/* The highest rank that has bits in a bitmap of this style. */
static uint32_t highest_rank(const ltecsi_codebook *codebook, restriction_style style)
{
    static const uint8_t limits[] = {
        [RESTRICTION_PRECODERS] = LTECSI_MAX_RANK,
        [RESTRICTION_OPEN_LOOP] = LTECSI_MAX_RANK,
        [RESTRICTION_RANK_1] = 1,
        [RESTRICTION_RANK_2] = 2,
        [RESTRICTION_BEAM_GROUPS] = LTECSI_MAX_RANK,
    };
    return min_u32(codebook->ports, limits[style]);
}

uint32_t codebook_first_restriction_bits(const ltecsi_codebook *codebook, restriction_style style)
{
    const uint32_t ranks = highest_rank(codebook, style);
    if (style == RESTRICTION_OPEN_LOOP && codebook->ports > 1) {
        return ranks;
    }
    if (style == RESTRICTION_BEAM_GROUPS) {
        return codebook->ports + (uint32_t)LTECSI_MAX_RANK;
    }
    const ltecsi_codebook plain = codebook_plain(codebook);
    return rules_of(&plain)->restriction_bits(&plain, ranks).first;
}

uint32_t codebook_second_restriction_bits(const ltecsi_codebook *codebook)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    return rules_of(&plain)->restriction_bits(&plain, codebook_max_rank(&plain)).second;
}

static bool passes(restriction_check *check, const ltecsi_codebook *codebook,
                   const codebook_restriction *restriction, uint32_t rank, ltecsi_pmi pmi)
{
    if (rank > highest_rank(codebook, restriction->style)) {
        return false;
    }
    if (restriction->first.n_bits == 0 && restriction->second.n_bits == 0) {
        return true;
    }
    if (restriction->style == RESTRICTION_OPEN_LOOP) {
        return restriction_allows_bit(restriction->first, rank - 1);
    }
    return check(codebook, restriction, rank, pmi);
}

bool codebook_allows_i1(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                        uint32_t rank, ltecsi_pmi pmi)
{
    return passes(rules_of(codebook)->allows_i1, codebook, restriction, rank, pmi);
}

bool codebook_allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                        uint32_t rank, uint32_t i2)
{
    const ltecsi_pmi pmi = {.i2 = (uint16_t)i2};
    return passes(rules_of(codebook)->allows_i2, codebook, restriction, rank, pmi);
}

bool codebook_allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                     uint32_t rank, ltecsi_pmi pmi)
{
    return passes(rules_of(codebook)->allows, codebook, restriction, rank, pmi);
}

bool codebook_allows_rank(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                          uint32_t rank)
{
    const ltecsi_pmi counts = codebook_counts(codebook, rank);
    for (ltecsi_pmi pmi = {0}; pmi.i2 < counts.i2; pmi.i2++) {
        if (!codebook_allows_i2(codebook, restriction, rank, pmi.i2)) {
            continue;
        }
        for (pmi.i1 = 0; pmi.i1 < counts.i1; pmi.i1++) {
            for (pmi.i12 = 0; pmi.i12 < counts.i12; pmi.i12++) {
                if (codebook_allows(codebook, restriction, rank, pmi)) {
                    return true;
                }
            }
        }
    }
    return false;
}

uint8_t codebook_allowed_ranks(const ltecsi_codebook *codebook,
                               const codebook_restriction *restriction)
{
    uint32_t ranks = 0;
    for (uint32_t rank = 1; rank <= codebook_max_rank(codebook); rank++) {
        ranks |= (uint32_t)codebook_allows_rank(codebook, restriction, rank) << (rank - 1);
    }
    return (uint8_t)ranks;
}

ltecsi_status ltecsi_codebook_size(const ltecsi_codebook *codebook, uint32_t rank,
                                   ltecsi_pmi *counts)
{
    if (codebook == NULL || counts == NULL || !codebook_exists(codebook) || rank == 0 ||
        rank > codebook_max_rank(codebook)) {
        return LTECSI_ERR_ARGUMENT;
    }
    *counts = codebook_counts(codebook, rank);
    return LTECSI_OK;
}

ltecsi_status ltecsi_codebook_precoder(const ltecsi_codebook *codebook, uint32_t rank,
                                       ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    ltecsi_pmi counts;
    if (precoder == NULL || ltecsi_codebook_size(codebook, rank, &counts) != LTECSI_OK ||
        !codebook_pmi_exists(pmi, counts)) {
        return LTECSI_ERR_ARGUMENT;
    }
    *precoder = (ltecsi_precoder){.ports = codebook->ports, .rank = (uint8_t)rank};
    description_of(codebook)->weigh(codebook, pmi, precoder);
    return LTECSI_OK;
}

ltecsi_status ltecsi_codebook_prb_precoder(const ltecsi_codebook *codebook, uint32_t rank,
                                           ltecsi_pmi pmi, uint32_t prb, ltecsi_precoder *precoder)
{
    const ltecsi_status status = ltecsi_codebook_precoder(codebook, rank, pmi, precoder);
    if (status == LTECSI_OK && codebook->semi_open_loop && codebook->kind == LTECSI_CODEBOOK_4TX) {
        semi_open_loop_cycle(prb, precoder);
    }
    return status;
}
