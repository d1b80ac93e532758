/* The bitmaps of TS 36.213 7.2: their lengths, and which bit bars what. */
#include "spec/codebook.h"
#include "spec/codebooks.h"
#include "support/suite.h"

#include <string.h>

typedef struct bitmaps {
    uint8_t first[80], second[8];
    codebook_restriction restriction;
} bitmaps;

static void fill(bitmaps *maps, const ltecsi_codebook *codebook, restriction_style style, int byte)
{
    memset(maps, byte, sizeof *maps);
    maps->restriction = (codebook_restriction){
        style,
        {maps->first, codebook_first_restriction_bits(codebook, style)},
        {maps->second, codebook_second_restriction_bits(codebook)},
    };
}

static void flip(uint8_t *bytes, uint32_t n_bits, uint32_t from_right)
{
    const uint32_t from_left = n_bits - 1 - from_right;
    bytes[from_left / 8] ^= 0x80 >> from_left % 8;
}

static void flip_a(bitmaps *maps, uint32_t first, uint32_t count)
{
    for (uint32_t n = first; n < first + count; n++) {
        flip(maps->first, maps->restriction.first.n_bits, n);
    }
}

static void flip_b(bitmaps *maps, uint32_t first, uint32_t count)
{
    for (uint32_t n = first; n < first + count; n++) {
        flip(maps->second, maps->restriction.second.n_bits, n);
    }
}

/* Tables 7.2-1b and 7.2-1d to 7.2-1f. */
static const struct {
    ltecsi_codebook codebook;
    restriction_style style;
    uint32_t first, second;
    uint8_t ranks;
} lengths[] = {
    {{.kind = LTECSI_CODEBOOK_NONE, .ports = 1}, RESTRICTION_PRECODERS, 0, 0, 0x01},
    {TWO_PORTS, RESTRICTION_OPEN_LOOP, 2, 0, 0x03},
    {FOUR_PORTS, RESTRICTION_OPEN_LOOP, 4, 0, 0x0f},
    {TWO_PORTS, RESTRICTION_PRECODERS, 6, 0, 0x03},
    {FOUR_PORTS, RESTRICTION_PRECODERS, 64, 0, 0x0f},
    {TWO_PORTS, RESTRICTION_RANK_1, 4, 0, 0x01},
    {FOUR_PORTS, RESTRICTION_RANK_1, 16, 0, 0x01},
    {TWO_PORTS, RESTRICTION_RANK_2, 6, 0, 0x03},
    {FOUR_PORTS, RESTRICTION_RANK_2, 32, 0, 0x03},
    {FOUR_PORTS_DUAL, RESTRICTION_RANK_2, 64, 0, 0x03},
    {FOUR_PORTS_DUAL, RESTRICTION_PRECODERS, 96, 0, 0x0f},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 109, 0, 0xff},
    {CLASS_A(2, 2, 4, 4, 1), RESTRICTION_PRECODERS, 72, 12, 0xff},
    {CLASS_A(2, 4, 8, 8, 3), RESTRICTION_PRECODERS, 520, 56, 0xff},
    {CLASS_A(8, 1, 4, 4, 4), RESTRICTION_PRECODERS, 40, 56, 0xff},
    {CLASS_B(2), RESTRICTION_PRECODERS, 6, 0, 0x03},
    {CLASS_B(4), RESTRICTION_PRECODERS, 22, 0, 0x0f},
    {CLASS_B(8), RESTRICTION_PRECODERS, 60, 0, 0xff},
};

START_TEST(a_bitmap_has_its_length_and_all_ones_is_as_good_as_none)
{
    const ltecsi_codebook *codebook = &lengths[_i].codebook;
    bitmaps maps;
    fill(&maps, codebook, lengths[_i].style, 0xff);
    ck_assert_uint_eq(maps.restriction.first.n_bits, lengths[_i].first);
    ck_assert_uint_eq(maps.restriction.second.n_bits, lengths[_i].second);
    ck_assert_uint_eq(codebook_allowed_ranks(codebook, &maps.restriction), lengths[_i].ranks);
    const codebook_restriction absent = {.style = lengths[_i].style};
    ck_assert_uint_eq(codebook_allowed_ranks(codebook, &absent), lengths[_i].ranks);
}
END_TEST

/* The bits that one precoder needs. In class A, beam (l, m) has bit N2 O2 l + m. */
static const struct {
    ltecsi_codebook codebook;
    restriction_style style;
    uint32_t rank;
    ltecsi_pmi pmi;
    uint32_t n_a, a[5];
    uint32_t n_b, b;
} needs[] = {
    {TWO_PORTS, RESTRICTION_OPEN_LOOP, 1, {0}, 1, {0}, 0, 0},
    {FOUR_PORTS, RESTRICTION_OPEN_LOOP, 3, {0}, 1, {2}, 0, 0},
    {TWO_PORTS, RESTRICTION_PRECODERS, 1, {.i2 = 3}, 1, {3}, 0, 0},
    {TWO_PORTS, RESTRICTION_PRECODERS, 2, {.i2 = 0}, 1, {4}, 0, 0},
    {TWO_PORTS, RESTRICTION_RANK_2, 2, {.i2 = 1}, 1, {5}, 0, 0},
    {FOUR_PORTS, RESTRICTION_RANK_1, 1, {.i2 = 9}, 1, {9}, 0, 0},
    {FOUR_PORTS, RESTRICTION_RANK_2, 2, {.i2 = 15}, 1, {31}, 0, 0},
    {FOUR_PORTS, RESTRICTION_PRECODERS, 3, {.i2 = 2}, 1, {34}, 0, 0},
    {FOUR_PORTS, RESTRICTION_PRECODERS, 4, {.i2 = 2}, 1, {50}, 0, 0},
    {FOUR_PORTS_DUAL, RESTRICTION_PRECODERS, 1, PMI(7, 0, 2), 2, {7, 34}, 0, 0},
    {FOUR_PORTS_DUAL, RESTRICTION_RANK_2, 2, PMI(7, 0, 2), 2, {23, 50}, 0, 0},
    {FOUR_PORTS_DUAL, RESTRICTION_PRECODERS, 3, PMI(0, 0, 2), 1, {66}, 0, 0},
    {FOUR_PORTS_DUAL, RESTRICTION_PRECODERS, 4, PMI(0, 0, 15), 1, {95}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 1, PMI(15, 0, 1), 2, {15, 54}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 2, PMI(1, 0, 1), 2, {17, 70}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 3, PMI(1, 0, 1), 2, {33, 86}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 4, PMI(3, 0, 7), 2, {39, 108}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 5, PMI(1, 0, 0), 1, {41}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 6, PMI(1, 0, 0), 1, {45}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 7, PMI(1, 0, 0), 1, {49}, 0, 0},
    {EIGHT_PORTS, RESTRICTION_PRECODERS, 8, {0}, 1, {52}, 0, 0},
    {CLASS_B(2), RESTRICTION_PRECODERS, 2, {.i2 = 1}, 1, {5}, 0, 0},
    {CLASS_B(4), RESTRICTION_PRECODERS, 2, {.i2 = 1}, 1, {9}, 0, 0},
    {CLASS_B(4), RESTRICTION_PRECODERS, 3, {.i2 = 3}, 1, {19}, 0, 0},
    {CLASS_B(4), RESTRICTION_PRECODERS, 4, {.i2 = 1}, 1, {21}, 0, 0},
    {CLASS_B(8), RESTRICTION_PRECODERS, 3, {.i2 = 5}, 1, {37}, 0, 0},
    {CLASS_B(8), RESTRICTION_PRECODERS, 4, {.i2 = 7}, 1, {55}, 0, 0},
    {CLASS_B(8), RESTRICTION_PRECODERS, 7, {0}, 1, {58}, 0, 0},
    {CLASS_A(3, 2, 8, 4, 1), RESTRICTION_PRECODERS, 1, PMI(23, 5, 3), 2, {189, 192}, 1, 3},
    {CLASS_A(3, 2, 8, 4, 1), RESTRICTION_PRECODERS, 2, PMI(1, 2, 3), 2, {10, 193}, 1, 7},
    /* Beams (37, 3) and (37, 7) are (5, 3) and (5, 7) on the grid. */
    {CLASS_A(4, 2, 8, 4, 1), RESTRICTION_PRECODERS, 3, PMI(37, 3, 1), 3, {43, 47, 258}, 1, 9},
    {CLASS_A(8, 1, 8, 0, 1), RESTRICTION_PRECODERS, 4, PMI(65, 0, 0), 3, {1, 17, 67}, 1, 10},
    {CLASS_A(8, 1, 4, 0, 4), RESTRICTION_PRECODERS, 1, PMI(15, 0, 12), 2, {1, 32}, 1, 12},
    {CLASS_A(2, 4, 8, 4, 2), RESTRICTION_PRECODERS, 2, PMI(3, 1, 8), 3, {98, 226, 257}, 1, 24},
    {CLASS_A(2, 3, 8, 4, 2), RESTRICTION_PRECODERS, 3, PMI(5, 1, 11), 3, {51, 55, 194}, 1, 43},
    {CLASS_A(3, 2, 4, 4, 2), RESTRICTION_PRECODERS, 4, PMI(2, 1, 4), 3, {35, 67, 99}, 1, 52},
    {CLASS_A(2, 2, 4, 4, 2), RESTRICTION_PRECODERS, 5, PMI(5, 6, 0), 4, {46, 14, 10, 68}, 0, 0},
    {CLASS_A(2, 2, 4, 4, 4), RESTRICTION_PRECODERS, 7, PMI(1, 2, 0), 5, {10, 42, 46, 14, 70}, 0, 0},
};

START_TEST(a_precoder_needs_exactly_its_bits)
{
    const ltecsi_codebook *codebook = &needs[_i].codebook;
    const uint32_t rank = needs[_i].rank;
    const ltecsi_pmi pmi = needs[_i].pmi;
    bitmaps maps;
    const codebook_restriction *restriction = &maps.restriction;
    fill(&maps, codebook, needs[_i].style, 0);
    for (uint32_t n = 0; n < needs[_i].n_a; n++) {
        flip_a(&maps, needs[_i].a[n], 1);
    }
    flip_b(&maps, needs[_i].b, needs[_i].n_b);
    ck_assert(codebook_allows(codebook, restriction, rank, pmi));
    ck_assert(codebook_allows_i1(codebook, restriction, rank,
                                 (ltecsi_pmi){.i1 = pmi.i1, .i12 = pmi.i12, .i2 = 0}));
    ck_assert(codebook_allows_i2(codebook, restriction, rank, pmi.i2));
    ck_assert_uint_eq(codebook_allowed_ranks(codebook, restriction), 1U << (rank - 1));

    for (uint32_t n = 0; n < needs[_i].n_a; n++) {
        flip_a(&maps, needs[_i].a[n], 1);
        ck_assert(!codebook_allows(codebook, restriction, rank, pmi));
        flip_a(&maps, needs[_i].a[n], 1);
    }
    flip_b(&maps, needs[_i].b, needs[_i].n_b);
    ck_assert(codebook_allows(codebook, restriction, rank, pmi) == (needs[_i].n_b == 0));
}
END_TEST

START_TEST(a_rank_without_any_first_or_second_pmi_is_barred)
{
    const ltecsi_codebook codebook = EIGHT_PORTS;
    bitmaps maps;
    fill(&maps, &codebook, RESTRICTION_PRECODERS, 0xff);
    flip_a(&maps, 16, 16);
    flip_a(&maps, 101, 8);
    ck_assert_uint_eq(codebook_allowed_ranks(&codebook, &maps.restriction), 0xf5);
}
END_TEST

START_TEST(half_a_pmi_is_judged_by_its_own_bit)
{
    const ltecsi_codebook codebook = FOUR_PORTS_DUAL;
    bitmaps maps;
    fill(&maps, &codebook, RESTRICTION_PRECODERS, 0xff);
    flip_a(&maps, 3, 1);
    flip_a(&maps, 32, 1);
    ck_assert(!codebook_allows_i1(&codebook, &maps.restriction, 1,
                                  (ltecsi_pmi){.i1 = 3, .i12 = 0, .i2 = 1}));
    ck_assert(codebook_allows_i1(&codebook, &maps.restriction, 1,
                                 (ltecsi_pmi){.i1 = 4, .i12 = 0, .i2 = 0}));
    ck_assert(!codebook_allows_i2(&codebook, &maps.restriction, 1, 0));
    ck_assert(codebook_allows_i2(&codebook, &maps.restriction, 1, 3));
}
END_TEST

START_TEST(a_class_a_first_pmi_is_barred_only_with_all_its_beams)
{
    const ltecsi_codebook codebook = CLASS_A(8, 1, 4, 0, 4);
    const ltecsi_pmi beams_6_to_9 = {.i1 = 3};
    bitmaps maps;
    fill(&maps, &codebook, RESTRICTION_PRECODERS, 0xff);
    flip_a(&maps, 6, 3);
    ck_assert(codebook_allows_i1(&codebook, &maps.restriction, 1, beams_6_to_9));
    flip_a(&maps, 9, 1);
    ck_assert(!codebook_allows_i1(&codebook, &maps.restriction, 1, beams_6_to_9));
}
END_TEST

START_TEST(either_class_a_bitmap_works_without_the_other)
{
    const ltecsi_codebook codebook = CLASS_A(2, 2, 4, 4, 1);
    bitmaps maps;
    fill(&maps, &codebook, RESTRICTION_PRECODERS, 0xff);
    flip_a(&maps, 64, 1);
    flip_b(&maps, 4, 4);
    const codebook_restriction only_first = {.first = maps.restriction.first};
    const codebook_restriction only_second = {.second = maps.restriction.second};
    ck_assert_uint_eq(codebook_allowed_ranks(&codebook, &only_first), 0xfe);
    ck_assert_uint_eq(codebook_allowed_ranks(&codebook, &only_second), 0xfd);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bitmap_has_its_length_and_all_ones_is_as_good_as_none, 0,
                        COUNT_OF(lengths));
    tcase_add_loop_test(tests, a_precoder_needs_exactly_its_bits, 0, COUNT_OF(needs));
    tcase_add_test(tests, a_rank_without_any_first_or_second_pmi_is_barred);
    tcase_add_test(tests, half_a_pmi_is_judged_by_its_own_bit);
    tcase_add_test(tests, a_class_a_first_pmi_is_barred_only_with_all_its_beams);
    tcase_add_test(tests, either_class_a_bitmap_works_without_the_other);
}
