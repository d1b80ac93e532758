#include "spec/subsampling.h"

static const subsampling tables[SUBSAMPLING_COUNT] = {
    [SUBSAMPLING_0] = {1, {0}},
    [SUBSAMPLING_0_1] = {2, {0, 1}},
    [SUBSAMPLING_0_2] = {2, {0, 2}},
    [SUBSAMPLING_0_1_4_5] = {4, {0, 1, 4, 5}},
    [SUBSAMPLING_0_2_4_6] = {4, {0, 2, 4, 6}},
    [SUBSAMPLING_0_2_8_10] = {4, {0, 2, 8, 10}},
    [SUBSAMPLING_0_4_8_12] = {4, {0, 4, 8, 12}},
    [SUBSAMPLING_2_3_10_11] = {4, {2, 3, 10, 11}},
    [SUBSAMPLING_0_TO_7] = {8, {0, 1, 2, 3, 4, 5, 6, 7}},
    [SUBSAMPLING_0_TO_3_AND_8_TO_11] = {8, {0, 1, 2, 3, 8, 9, 10, 11}},
    [SUBSAMPLING_EVEN] = {8, {0, 2, 4, 6, 8, 10, 12, 14}},
    /* The second of the two tables that are numbered 7.2.2-1H */
    [SUBSAMPLING_ORTHOGONAL_PAIRS] = {16,
                                      {2048, 2113, 2178, 2243, 2568, 2633, 2698, 2763, 3348, 3413,
                                       3478, 3543, 3868, 3933, 3998, 4063}},
};

/* Of subsampling_id, by rank - 1. A rank that is left out is not subsampled. */
typedef uint8_t rules_by_rank[LTECSI_MAX_RANK];

static const rules_by_rank rules_8tx[USE_COUNT] = {
    /* Table 7.2.2-1E */
    [USE_JOINT_I1] = {SUBSAMPLING_EVEN, SUBSAMPLING_EVEN, SUBSAMPLING_0_2, SUBSAMPLING_0_2,
                      SUBSAMPLING_0_2, SUBSAMPLING_0_2, SUBSAMPLING_0_2, SUBSAMPLING_0},
    /* Table 7.2.2-1D */
    [USE_TYPE_2C_I1] = {SUBSAMPLING_EVEN, SUBSAMPLING_EVEN, SUBSAMPLING_0_2, SUBSAMPLING_0_2},
    [USE_TYPE_2C_I2] = {SUBSAMPLING_0_2, SUBSAMPLING_0_1, SUBSAMPLING_0_TO_3_AND_8_TO_11},
    /* Table 7.2.2-1F */
    [USE_TYPE_1A_I2] = {SUBSAMPLING_OFF, SUBSAMPLING_0_2_4_6, SUBSAMPLING_2_3_10_11,
                        SUBSAMPLING_0_2_4_6},
};

static const rules_by_rank rules_4tx[USE_COUNT] = {
    /* Table 7.2.2-1H */
    [USE_JOINT_I1] = {SUBSAMPLING_0_TO_7, SUBSAMPLING_0_TO_7, SUBSAMPLING_0, SUBSAMPLING_0},
    /* Table 7.2.2-1G */
    [USE_TYPE_2C_I1] = {SUBSAMPLING_0_4_8_12, SUBSAMPLING_0_4_8_12},
    [USE_TYPE_2C_I2] = {SUBSAMPLING_0_2_8_10, SUBSAMPLING_0_1_4_5},
    /* Table 7.2.2-1I */
    [USE_TYPE_1A_I2] = {SUBSAMPLING_OFF, SUBSAMPLING_0_1_4_5, SUBSAMPLING_0_2_8_10,
                        SUBSAMPLING_0_2_8_10},
};

const subsampling *subsampling_table(subsampling_id id)
{
    return &tables[id];
}

bool subsampling_find(subsampling_id id, uint32_t index, uint32_t *value)
{
    for (uint32_t n = 0; n < tables[id].count; n++) {
        if (tables[id].indices[n] == index) {
            *value = n;
            return true;
        }
    }
    return false;
}

subsampling_id subsampling_of(const ltecsi_codebook *codebook, subsampling_use use, uint32_t rank)
{
    if (codebook->advanced) {
        return use == USE_TYPE_2B_I2 && rank == 2 ? SUBSAMPLING_ORTHOGONAL_PAIRS : SUBSAMPLING_OFF;
    }
    if (codebook->semi_open_loop && use != USE_JOINT_I1 && use != USE_TYPE_2C_I1) {
        return SUBSAMPLING_OFF; /* there is no i2 */
    }
    /* Class A borrows Table 7.2.2-1F, except with codebookConfig 1, whose i2 is short enough. */
    const bool borrows = codebook->kind == LTECSI_CODEBOOK_CLASS_A && use == USE_TYPE_1A_I2 &&
                         codebook->panel.config != 1;
    if (codebook->kind == LTECSI_CODEBOOK_8TX || borrows) {
        return (subsampling_id)rules_8tx[use][rank - 1];
    }
    if (codebook->kind == LTECSI_CODEBOOK_4TX_DUAL) {
        return (subsampling_id)rules_4tx[use][rank - 1];
    }
    return SUBSAMPLING_OFF;
}

/* Both joint tables list the first PMIs of rank 1, then those of rank 2, and so on. */
bool subsampling_split_joint(const ltecsi_codebook *codebook, uint32_t value, uint32_t *rank,
                             uint32_t *i1)
{
    for (uint32_t candidate = 1; candidate <= LTECSI_MAX_RANK; candidate++) {
        const subsampling *table = &tables[subsampling_of(codebook, USE_JOINT_I1, candidate)];
        if (value < table->count) {
            *rank = candidate;
            *i1 = table->indices[value];
            return true;
        }
        value -= table->count;
    }
    return false;
}

bool subsampling_join(const ltecsi_codebook *codebook, uint32_t rank, uint32_t i1, uint32_t *value)
{
    if (!subsampling_find(subsampling_of(codebook, USE_JOINT_I1, rank), i1, value)) {
        return false;
    }
    for (uint32_t lower = 1; lower < rank; lower++) {
        *value += tables[subsampling_of(codebook, USE_JOINT_I1, lower)].count;
    }
    return true;
}
