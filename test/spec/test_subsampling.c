/* The library lists the indices that are kept; this test has the standard's formulas for them. */
#include "spec/codebook.h"
#include "spec/subsampling.h"
#include "support/suite.h"

static const ltecsi_codebook eight = {.kind = LTECSI_CODEBOOK_8TX, .ports = 8};
static const ltecsi_codebook four = {.kind = LTECSI_CODEBOOK_4TX_DUAL, .ports = 4};
static const ltecsi_codebook config_1 = {
    .kind = LTECSI_CODEBOOK_CLASS_A, .ports = 16, .panel = {4, 2, 8, 4, 1}};
static const ltecsi_codebook config_3 = {
    .kind = LTECSI_CODEBOOK_CLASS_A, .ports = 16, .panel = {4, 2, 8, 4, 3}};

/* Value I below `count` stands for index times * I + per_group * floor(I / group) + plus. */
static const struct {
    const ltecsi_codebook *codebook;
    subsampling_use use;
    uint32_t first_rank, last_rank, count, times, per_group, group, plus;
} formulas[] = {
    /* TS 36.213 Table 7.2.2-1D */
    {&eight, USE_TYPE_2C_I1, 1, 2, 8, 2, 0, 1, 0},
    {&eight, USE_TYPE_2C_I1, 3, 4, 2, 2, 0, 1, 0},
    {&eight, USE_TYPE_2C_I1, 5, 7, 4, 1, 0, 1, 0},
    {&eight, USE_TYPE_2C_I1, 8, 8, 1, 0, 0, 1, 0},
    {&eight, USE_TYPE_2C_I2, 1, 1, 2, 2, 0, 1, 0},
    {&eight, USE_TYPE_2C_I2, 2, 2, 2, 1, 0, 1, 0},
    {&eight, USE_TYPE_2C_I2, 3, 3, 8, 1, 4, 4, 0},
    {&eight, USE_TYPE_2C_I2, 4, 4, 8, 1, 0, 1, 0},
    {&eight, USE_TYPE_2C_I2, 5, 8, 1, 0, 0, 1, 0},
    /* Table 7.2.2-1F; at rank 3, 8 floor(I / 2) + I mod 2 + 2 is I + 6 floor(I / 2) + 2 */
    {&eight, USE_TYPE_1A_I2, 1, 1, 16, 1, 0, 1, 0},
    {&eight, USE_TYPE_1A_I2, 2, 2, 4, 2, 0, 1, 0},
    {&eight, USE_TYPE_1A_I2, 3, 3, 4, 1, 6, 2, 2},
    {&eight, USE_TYPE_1A_I2, 4, 4, 4, 2, 0, 1, 0},
    {&eight, USE_TYPE_1A_I2, 5, 8, 1, 0, 0, 1, 0},
    {&config_3, USE_TYPE_1A_I2, 3, 3, 4, 1, 6, 2, 2},
    {&config_1, USE_TYPE_1A_I2, 1, 2, 4, 1, 0, 1, 0},
    {&config_1, USE_TYPE_1A_I2, 3, 4, 2, 1, 0, 1, 0},
    /* Table 7.2.2-1G */
    {&four, USE_TYPE_2C_I1, 1, 2, 4, 4, 0, 1, 0},
    {&four, USE_TYPE_2C_I1, 3, 4, 1, 0, 0, 1, 0},
    {&four, USE_TYPE_2C_I2, 1, 1, 4, 2, 4, 2, 0},
    {&four, USE_TYPE_2C_I2, 2, 2, 4, 1, 2, 2, 0},
    {&four, USE_TYPE_2C_I2, 3, 4, 16, 1, 0, 1, 0},
    /* Table 7.2.2-1I */
    {&four, USE_TYPE_1A_I2, 1, 1, 16, 1, 0, 1, 0},
    {&four, USE_TYPE_1A_I2, 2, 2, 4, 1, 2, 2, 0},
    {&four, USE_TYPE_1A_I2, 3, 4, 4, 2, 4, 2, 0},
};

START_TEST(subsampling_follows_the_formulas)
{
    for (uint32_t rank = formulas[_i].first_rank; rank <= formulas[_i].last_rank; rank++) {
        const subsampling_id id = subsampling_of(formulas[_i].codebook, formulas[_i].use, rank);
        const ltecsi_pmi all = codebook_counts(formulas[_i].codebook, rank);
        const uint32_t unsampled = formulas[_i].use == USE_TYPE_2C_I1 ? all.i1 : all.i2;
        const subsampling *table = id == SUBSAMPLING_OFF ? NULL : subsampling_table(id);
        ck_assert_uint_eq(table ? table->count : unsampled, formulas[_i].count);
        for (uint32_t value = 0; value < formulas[_i].count; value++) {
            ck_assert_uint_eq(table ? table->indices[value] : value,
                              formulas[_i].times * value + formulas[_i].plus +
                                  formulas[_i].per_group * (value / formulas[_i].group));
        }
    }
}
END_TEST

/* Tables 7.2.2-1E and 7.2.2-1H: i1 is step * (I - first). Rank 0 is reserved. */
static const struct {
    const ltecsi_codebook *codebook;
    uint32_t first, last, rank, step;
} joint_rows[] = {
    {&eight, 0, 7, 1, 2},   {&eight, 8, 15, 2, 2},  {&eight, 16, 17, 3, 2}, {&eight, 18, 19, 4, 2},
    {&eight, 20, 21, 5, 2}, {&eight, 22, 23, 6, 2}, {&eight, 24, 25, 7, 2}, {&eight, 26, 26, 8, 0},
    {&eight, 27, 31, 0, 0}, {&four, 0, 7, 1, 1},    {&four, 8, 15, 2, 1},   {&four, 16, 16, 3, 0},
    {&four, 17, 17, 4, 0},  {&four, 18, 31, 0, 0},
};

START_TEST(joint_coding_follows_the_tables)
{
    const ltecsi_codebook *codebook = joint_rows[_i].codebook;
    for (uint32_t value = joint_rows[_i].first; value <= joint_rows[_i].last; value++) {
        uint32_t rank;
        uint32_t i1;
        uint32_t joined;
        const bool exists = subsampling_split_joint(codebook, value, &rank, &i1);
        ck_assert_int_eq(exists, joint_rows[_i].rank != 0);
        if (exists) {
            ck_assert_uint_eq(rank, joint_rows[_i].rank);
            ck_assert_uint_eq(i1, joint_rows[_i].step * (value - joint_rows[_i].first));
            ck_assert(subsampling_join(codebook, rank, i1, &joined));
            ck_assert_uint_eq(joined, value);
        }
    }
}
END_TEST

START_TEST(an_index_that_is_left_out_has_no_value)
{
    uint32_t value;
    ck_assert(!subsampling_join(&eight, 1, 3, &value));
    ck_assert(!subsampling_join(&four, 2, 8, &value));
    ck_assert(!subsampling_find(SUBSAMPLING_2_3_10_11, 0, &value));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, subsampling_follows_the_formulas, 0, COUNT_OF(formulas));
    tcase_add_loop_test(tests, joint_coding_follows_the_tables, 0, COUNT_OF(joint_rows));
    tcase_add_test(tests, an_index_that_is_left_out_has_no_value);
}
