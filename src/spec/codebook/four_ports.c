/* The Release 8 codebook for 4 ports: columns of I - 2uu'/u'u, TS 36.211 Table 6.3.4.2.3-2. */
#include "spec/codebook/description.h"
#include "spec/codebook/layers.h"

enum {
    PORTS = 4,
    EIGHTHS = 8
};

/* TS 36.213 7.2, item 2b. */
static const rank_indices indices[] = {
    {.i2 = {16, 0}}, {.i2 = {16, 16}}, {.i2 = {16, 32}}, {.i2 = {16, 48}}};

static const struct reflection {
    uint8_t u[PORTS];               /* each element's phase, in eighths of a turn */
    char columns[PORTS][PORTS + 1]; /* by rank */
} reflections[16] = {
    {{0, 4, 4, 4}, {"1", "14", "124", "1234"}}, {{0, 6, 0, 2}, {"1", "12", "123", "1234"}},
    {{0, 0, 4, 0}, {"1", "12", "123", "3214"}}, {{0, 2, 0, 6}, {"1", "12", "123", "3214"}},
    {{0, 5, 6, 7}, {"1", "14", "124", "1234"}}, {{0, 7, 2, 5}, {"1", "14", "124", "1234"}},
    {{0, 1, 6, 3}, {"1", "13", "134", "1324"}}, {{0, 3, 2, 1}, {"1", "13", "134", "1324"}},
    {{0, 4, 0, 0}, {"1", "12", "124", "1234"}}, {{0, 6, 4, 6}, {"1", "14", "134", "1234"}},
    {{0, 0, 0, 4}, {"1", "13", "123", "1324"}}, {{0, 2, 4, 2}, {"1", "13", "134", "1324"}},
    {{0, 4, 4, 0}, {"1", "12", "123", "1234"}}, {{0, 4, 0, 4}, {"1", "13", "123", "1324"}},
    {{0, 0, 4, 4}, {"1", "13", "123", "3214"}}, {{0, 0, 0, 0}, {"1", "12", "123", "1234"}},
};

static void weigh(const ltecsi_codebook *codebook, ltecsi_pmi pmi, ltecsi_precoder *precoder)
{
    (void)codebook;
    const struct reflection *row = &reflections[pmi.i2];
    const float magnitude = layers_magnitude(PORTS * (uint32_t)precoder->rank);
    for (uint32_t layer = 0; layer < precoder->rank; layer++) {
        const uint32_t column = (uint32_t)(row->columns[precoder->rank - 1][layer] - '1');
        for (uint32_t port = 0; port < PORTS; port++) {
            /* u'u is 4, so the diagonal is 1/2, and the rest is -u[port] conj(u[column]) / 2. */
            const uint32_t negated = (uint32_t)row->u[port] + EIGHTHS / 2;
            const uint32_t phase = port == column ? 0 : negated + EIGHTHS - row->u[column];
            precoder->weights[layer][port] = layers_phasor(phase, EIGHTHS, magnitude);
        }
    }
}

const codebook_description codebook_four_ports = {
    .indexing = INDEXING_SINGLE,
    .rules = &codebook_tabulated_rules,
    .indices = {[PORTS] = indices},
    .weigh = weigh,
};
