/*
 * The advanced codebook, TS 36.213 Tables 7.2.4-17A to -17C. At ranks 1 and 2 each layer adds two
 * orthogonal beams: i1,1 and i1,2 place the first, i1,3 the second, the RPI gives the second its
 * power, and six bits of i2 give each layer its three phases. Higher ranks are the plain
 * codebook's.
 */
#include "spec/codebook/description.h"

#include <math.h>

enum {
    OVERSAMPLING = 4, /* whatever O1 and O2 are configured */
    POWER_LEVELS = 4,
    I2_BITS_PER_LAYER = 6
};

/* Without a panel, 4 and 8 ports are one row. */
static beam_grid grid_of(const ltecsi_codebook *codebook)
{
    const uint32_t n2 =
        codebook->kind == LTECSI_CODEBOOK_CLASS_A ? max_u32(codebook->panel.n2, 1) : 1;
    const uint32_t n1 = max_u32(codebook->ports / 2U / n2, 2);
    return (beam_grid){n1, n2, OVERSAMPLING * n1, n2 == 1 ? 1 : OVERSAMPLING * n2};
}

/* L1 and L2 of TS 36.212 5.2.2.6.1: the block of orthogonal beams that the second comes from. */
static beam block_of(beam_grid grid)
{
    if (grid.n2 == 1) {
        return (beam){min_u32(grid.n1, 8), 1};
    }
    return grid.n1 >= grid.n2 ? (beam){min_u32(grid.n1, 4), 2} : (beam){2, min_u32(grid.n2, 4)};
}

/* Table 7.2.4-17A goes through the block along its longer side, leaving out the first beam. */
static beam second_beam(beam_grid grid, ltecsi_pmi pmi)
{
    const beam block = block_of(grid);
    const uint32_t place = pmi.i13 + 1U;
    const beam d = block.l >= block.m ? (beam){place % block.l, place / block.l}
                                      : (beam){place / block.m, place % block.m};
    return (beam){(pmi.i1 + OVERSAMPLING * d.l) % grid.period1,
                  (pmi.i12 + OVERSAMPLING * d.m) % grid.period2};
}

static bool exists(const ltecsi_codebook *codebook)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    return !codebook->semi_open_loop && codebook->ports >= 4 &&
           codebook->kind != LTECSI_CODEBOOK_CLASS_B && codebook_exists(&plain);
}

static ltecsi_pmi counts(const ltecsi_codebook *codebook, uint32_t rank)
{
    if (rank > 2) {
        const ltecsi_codebook plain = codebook_plain(codebook);
        return codebook_counts(&plain, rank);
    }
    const beam_grid grid = grid_of(codebook);
    const beam block = block_of(grid);
    return (ltecsi_pmi){.i1 = (uint16_t)grid.period1,
                        .i12 = (uint16_t)grid.period2,
                        .i2 = (uint16_t)(1U << (I2_BITS_PER_LAYER * rank)),
                        .i13 = (uint8_t)(block.l * block.m - 1),
                        .rpi = POWER_LEVELS};
}

/* Adds one beam to the ports of one polarisation, turned by so many right angles. */
static void add_beam(beam_grid grid, beam direction, uint32_t quarters, float magnitude,
                     ltecsi_weight *weights)
{
    const uint32_t period = grid.period1 * grid.period2;
    for (uint32_t port = 0; port < grid.n1 * grid.n2; port++) {
        const uint32_t steps = port / grid.n2 * direction.l * grid.period2 +
                               port % grid.n2 * direction.m * grid.period1 + quarters * period / 4;
        const ltecsi_weight term = layers_phasor(steps, period, magnitude);
        weights[port].re += term.re;
        weights[port].im += term.im;
    }
}

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    if (precoder->rank > 2) {
        const ltecsi_codebook plain = codebook_plain(codebook);
        codebook_descriptions[plain.kind]->weigh(&plain, pmi, precoder);
        return;
    }
    static const float relative_powers[POWER_LEVELS] = {0, 0.25F, 0.5F, 1}; /* Table 7.2.4-17B */
    const float power = relative_powers[pmi.rpi];
    const beam_grid grid = grid_of(codebook);
    const beam first = {pmi.i1, pmi.i12};
    const beam second = second_beam(grid, pmi);
    const float strong =
        layers_magnitude((uint32_t)codebook->ports * precoder->rank) / sqrtf(1 + power);
    const float weak = strong * sqrtf(power);
    for (uint32_t layer = 0; layer < precoder->rank; layer++) {
        const uint32_t phases = (uint32_t)pmi.i2 >> (I2_BITS_PER_LAYER * layer);
        const uint32_t q1 = phases >> 4 & 3, q2 = phases >> 2 & 3, q3 = phases & 3;
        ltecsi_weight *upper = precoder->weights[layer];
        ltecsi_weight *lower = upper + codebook->ports / 2;
        add_beam(grid, first, 0, strong, upper);
        add_beam(grid, second, q3, weak, upper);
        add_beam(grid, first, q1, strong, lower);
        add_beam(grid, second, q1 + q2, weak, lower);
    }
}

/*
 * The highest RPI that a beam of `grid` may have as the second; only 3 lets it be any other beam.
 * TS 36.213 7.2, items 5g and 5h, and Table 7.2-1h. codebookSubsetRestriction1 is laid out on the
 * configured grid, which may be finer.
 */
static uint32_t beam_allowance(const ltecsi_panel *panel, const codebook_restriction *restriction,
                               beam_grid grid, beam used)
{
    if (restriction->style == RESTRICTION_BEAM_GROUPS) {
        const uint32_t group =
            used.l * grid.n1 / grid.period1 * grid.n2 + used.m * grid.n2 / grid.period2;
        return 2U * restriction_allows_bit(restriction->first, 2 * group) +
               restriction_allows_bit(restriction->first, 2 * group + 1);
    }
    const uint32_t period1 = (uint32_t)panel->n1 * panel->o1;
    const uint32_t period2 = panel->n2 == 1 ? 1 : (uint32_t)panel->n2 * panel->o2;
    const uint32_t bit =
        used.l * period1 / grid.period1 * period2 + used.m * period2 / grid.period2;
    return restriction_allows_bit(restriction->first, bit) ? POWER_LEVELS - 1 : 0;
}

/* Both class A bitmaps end with a bit for each rank, and i2 is free. The bitmap of 4 and 8 ports
 * knows no pairs of beams, so at ranks 1 and 2 it can only bar the rank. */
static bool allows_i2(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    const ltecsi_codebook plain = codebook_plain(codebook);
    if (codebook->kind != LTECSI_CODEBOOK_CLASS_A) {
        return rank > 2 ? codebook_allows_i2(&plain, restriction, rank, pmi.i2)
                        : codebook_allows_rank(&plain, restriction, rank);
    }
    return restriction->first.n_bits == 0 || bit_at(restriction->first, LTECSI_MAX_RANK - rank);
}

static bool allows_beams(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                         uint32_t rank, ltecsi_pmi pmi)
{
    const ltecsi_panel *panel = &codebook->panel;
    if (rank <= 2) {
        const beam_grid grid = grid_of(codebook);
        return beam_allowance(panel, restriction, grid, (beam){pmi.i1, pmi.i12}) ==
                   POWER_LEVELS - 1 &&
               beam_allowance(panel, restriction, grid, second_beam(grid, pmi)) >= pmi.rpi;
    }
    beam used[LTECSI_MAX_RANK];
    const beam_grid grid = class_a_beams(codebook, rank, pmi, used);
    for (uint32_t layer = 0; layer < rank; layer++) {
        if (beam_allowance(panel, restriction, grid, used[layer]) != POWER_LEVELS - 1) {
            return false;
        }
    }
    return true;
}

static bool allows(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                   uint32_t rank, ltecsi_pmi pmi)
{
    if (codebook->kind != LTECSI_CODEBOOK_CLASS_A && rank > 2) {
        const ltecsi_codebook plain = codebook_plain(codebook);
        return codebook_allows(&plain, restriction, rank, pmi);
    }
    return allows_i2(codebook, restriction, rank, pmi) &&
           (codebook->kind != LTECSI_CODEBOOK_CLASS_A ||
            allows_beams(codebook, restriction, rank, pmi));
}

static bool allows_i1(const ltecsi_codebook *codebook, const codebook_restriction *restriction,
                      uint32_t rank, ltecsi_pmi pmi)
{
    const uint32_t n_i2 = rank <= 2 ? 1 : counts(codebook, rank).i2;
    for (pmi.i2 = 0; pmi.i2 < n_i2; pmi.i2++) {
        if (allows(codebook, restriction, rank, pmi)) {
            return true;
        }
    }
    return false;
}

static const codebook_rules rules = {
    .exists = exists,
    .counts = counts,
    .allows_i1 = allows_i1,
    .allows_i2 = allows_i2,
    .allows = allows,
};

const codebook_description codebook_advanced = {
    .rules = &rules,
    .weigh = weigh,
};
