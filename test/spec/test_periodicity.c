#include "spec/periodicity.h"
#include "support/suite.h"

/* The first and last index of every row of TS 36.213 Tables 7.2.2-1A and -1C, and the reserved
 * ones beside them: {index, period, offset}. */
static const uint16_t fdd_edges[][3] = {
    {0, 2, 0},       {1, 2, 1},     {2, 5, 0},     {6, 5, 4},       {7, 10, 0},
    {16, 10, 9},     {17, 20, 0},   {36, 20, 19},  {37, 40, 0},     {76, 40, 39},
    {77, 80, 0},     {156, 80, 79}, {157, 160, 0}, {316, 160, 159}, {317, 0, 0},
    {318, 32, 0},    {349, 32, 31}, {350, 64, 0},  {413, 64, 63},   {414, 128, 0},
    {541, 128, 127}, {542, 60, 0},  {601, 60, 59}, {602, 0, 0},     {1023, 0, 0},
};

static const uint16_t tdd_edges[][3] = {
    {0, 1, 0},       {1, 5, 0},    {5, 5, 4},     {6, 10, 0},  {15, 10, 9},   {16, 20, 0},
    {35, 20, 19},    {36, 40, 0},  {75, 40, 39},  {76, 80, 0}, {155, 80, 79}, {156, 160, 0},
    {315, 160, 159}, {316, 60, 0}, {375, 60, 59}, {376, 0, 0}, {1023, 0, 0},
};

static void assert_edges(ltecsi_duplex duplex, const uint16_t (*edges)[3], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const cqi_timing timing = periodicity_of_cqi_index(duplex, edges[i][0]);
        ck_assert_msg(timing.period == edges[i][1] && timing.offset == edges[i][2],
                      "index %u gives period %u, offset %u", edges[i][0], timing.period,
                      timing.offset);
    }
}

START_TEST(cqi_indices_give_the_period_and_offset_of_their_row)
{
    assert_edges(LTECSI_FDD, fdd_edges, COUNT_OF(fdd_edges));
    assert_edges(LTECSI_TDD, tdd_edges, COUNT_OF(tdd_edges));
}
END_TEST

START_TEST(ri_indices_give_a_multiple_and_an_offset_backwards)
{
    static const uint16_t edges[][3] = {
        {0, 1, 0},     {160, 1, 160},  {161, 2, 0},   {321, 2, 160}, {322, 4, 0},
        {482, 4, 160}, {483, 8, 0},    {643, 8, 160}, {644, 16, 0},  {804, 16, 160},
        {805, 32, 0},  {965, 32, 160}, {966, 0, 0},   {1023, 0, 0},
    };
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        const ri_timing timing = periodicity_of_ri_index(edges[i][0]);
        ck_assert_uint_eq(timing.multiple, edges[i][1]);
        ck_assert_uint_eq(timing.lead, edges[i][2]);
    }
}
END_TEST

START_TEST(cri_indices_give_a_multiple_of_the_ri_period)
{
    static const uint8_t multiples[] = {1, 2, 4, 8, 16, 32, 64, 128, 0};
    for (uint32_t index = 0; index < COUNT_OF(multiples); index++) {
        ck_assert_uint_eq(periodicity_of_cri_index(index), multiples[index]);
    }
    ck_assert_uint_eq(periodicity_of_cri_index(1023), 0);
}
END_TEST

START_TEST(short_periods_suit_only_some_tdd_configurations)
{
    for (uint32_t assignment = 0; assignment <= 6; assignment++) {
        ck_assert_int_eq(periodicity_fits_tdd(1, assignment), "yynyyny"[assignment] == 'y');
        ck_assert_int_eq(periodicity_fits_tdd(5, assignment), "yyynnny"[assignment] == 'y');
        ck_assert(periodicity_fits_tdd(10, assignment));
        ck_assert(periodicity_fits_tdd(60, assignment));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, cqi_indices_give_the_period_and_offset_of_their_row);
    tcase_add_test(tests, ri_indices_give_a_multiple_and_an_offset_backwards);
    tcase_add_test(tests, cri_indices_give_a_multiple_of_the_ri_period);
    tcase_add_test(tests, short_periods_suit_only_some_tdd_configurations);
}
