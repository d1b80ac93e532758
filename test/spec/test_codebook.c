/* Which codebooks exist, how large they are, and what all of their precoders have in common. */
#include "spec/codebook.h"
#include "spec/codebooks.h"
#include "support/suite.h"

#include <math.h>

/* TS 36.213 Table 7.2.4-9, without codebookConfig. */
static const ltecsi_panel panels[] = {
    {2, 2, 4, 4, 0}, {2, 2, 8, 8, 0},  {2, 3, 8, 4, 0},  {2, 3, 8, 8, 0}, {3, 2, 8, 4, 0},
    {3, 2, 4, 4, 0}, {2, 4, 8, 4, 0},  {2, 4, 8, 8, 0},  {4, 2, 8, 4, 0}, {4, 2, 4, 4, 0},
    {8, 1, 4, 0, 0}, {8, 1, 8, 0, 0},  {2, 5, 8, 4, 0},  {5, 2, 4, 4, 0}, {10, 1, 4, 0, 0},
    {2, 6, 8, 4, 0}, {3, 4, 8, 4, 0},  {4, 3, 4, 4, 0},  {6, 2, 4, 4, 0}, {12, 1, 4, 0, 0},
    {2, 7, 8, 4, 0}, {7, 2, 4, 4, 0},  {14, 1, 4, 0, 0}, {2, 8, 8, 4, 0}, {4, 4, 8, 4, 0},
    {8, 2, 4, 4, 0}, {16, 1, 4, 0, 0},
};

static const struct {
    ltecsi_codebook codebook;
    uint16_t i1[LTECSI_MAX_RANK], i12[LTECSI_MAX_RANK], i2[LTECSI_MAX_RANK]; /* 0 stands for 1 */
} sizes[] = {
    {{.kind = LTECSI_CODEBOOK_NONE, .ports = 1}, {0}, {0}, {0}},
    {TWO_PORTS, {0}, {0}, {4, 2}},
    {FOUR_PORTS, {0}, {0}, {16, 16, 16, 16}},
    {FOUR_PORTS_DUAL, {16, 16, 1, 1}, {0}, {16, 16, 16, 16}},
    {EIGHT_PORTS, {16, 16, 4, 4, 4, 4, 4, 1}, {0}, {16, 16, 16, 8}},
    {CLASS_B(2), {0}, {0}, {4, 2}},
    {CLASS_B(4), {0}, {0}, {8, 8, 4, 2}},
    {CLASS_B(8), {0}, {0}, {16, 16, 16, 8}},
    {CLASS_A(3, 2, 8, 4, 1),
     {24, 24, 48, 48, 24, 24, 24, 24},
     {8, 8, 8, 8, 8, 8, 8, 8},
     {4, 4, 2, 2}},
    {CLASS_A(3, 2, 8, 4, 2),
     {12, 12, 12, 12, 12, 12, 12, 12},
     {4, 4, 4, 4, 8, 8, 8, 8},
     {16, 16, 16, 8}},
    {CLASS_A(2, 3, 8, 8, 3),
     {8, 8, 4, 4, 8, 8, 8, 8},
     {12, 12, 6, 6, 12, 12, 12, 12},
     {16, 16, 16, 8}},
    {CLASS_A(2, 4, 8, 8, 4),
     {8, 8, 4, 4, 8, 8, 8, 8},
     {16, 16, 16, 16, 16, 16, 16, 16},
     {16, 16, 16, 8}},
    {CLASS_A(8, 1, 8, 0, 1), {64, 64, 192, 192, 64, 64, 64, 64}, {0}, {4, 4, 2, 2}},
    {CLASS_A(8, 1, 8, 4, 4), {32, 32, 24, 24, 32, 32, 32, 32}, {0}, {16, 16, 16, 8}},
};

static uint32_t or_one(uint32_t count)
{
    return count == 0 ? 1 : count;
}

START_TEST(each_index_has_the_range_of_its_table)
{
    const ltecsi_codebook *codebook = &sizes[_i].codebook;
    const uint32_t max_rank = codebook->ports < 8 ? codebook->ports : 8;
    ltecsi_pmi counts;
    for (uint32_t rank = 1; rank <= max_rank; rank++) {
        ck_assert_int_eq(ltecsi_codebook_size(codebook, rank, &counts), LTECSI_OK);
        ck_assert_uint_eq(counts.i1, or_one(sizes[_i].i1[rank - 1]));
        ck_assert_uint_eq(counts.i12, or_one(sizes[_i].i12[rank - 1]));
        ck_assert_uint_eq(counts.i2, or_one(sizes[_i].i2[rank - 1]));
    }
    ck_assert_int_eq(ltecsi_codebook_size(codebook, 0, &counts), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_codebook_size(codebook, max_rank + 1, &counts), LTECSI_ERR_ARGUMENT);
}
END_TEST

/* W'W must be I / rank: orthogonal layers that share a power of 1 equally. */
static bool is_scaled_unitary(const ltecsi_precoder *w)
{
    for (uint32_t a = 0; a < w->rank; a++) {
        for (uint32_t b = 0; b <= a; b++) {
            float re = a == b ? -1.0F / (float)w->rank : 0.0F;
            float im = 0.0F;
            for (uint32_t port = 0; port < w->ports; port++) {
                const ltecsi_weight x = w->weights[a][port];
                const ltecsi_weight y = w->weights[b][port];
                re += x.re * y.re + x.im * y.im;
                im += x.re * y.im - x.im * y.re;
            }
            if (!(fabsf(re) + fabsf(im) < 1e-5F)) {
                return false;
            }
        }
    }
    return true;
}

static void check_every_precoder(const ltecsi_codebook *codebook)
{
    ck_assert(codebook_exists(codebook));
    for (uint32_t rank = 1; rank <= codebook_max_rank(codebook); rank++) {
        const ltecsi_pmi counts = codebook_counts(codebook, rank);
        for (uint32_t n = 0; n < (uint32_t)counts.i1 * counts.i12 * counts.i2; n++) {
            const ltecsi_pmi pmi =
                PMI(n % counts.i1, n / counts.i1 % counts.i12, n / counts.i1 / counts.i12);
            ltecsi_precoder w;
            if (ltecsi_codebook_precoder(codebook, rank, pmi, &w) != LTECSI_OK || w.rank != rank ||
                w.ports != codebook->ports || !is_scaled_unitary(&w)) {
                ck_abort_msg("rank %u, indices %u %u %u", rank, pmi.i1, pmi.i12, pmi.i2);
            }
        }
    }
}

START_TEST(every_precoder_has_orthogonal_layers_and_unit_power)
{
    check_every_precoder(&sizes[_i].codebook);
}
END_TEST

START_TEST(so_has_every_precoder_of_every_panel)
{
    const ltecsi_panel panel = panels[_i];
    for (uint8_t config = 1; config <= 4; config += panel.n2 == 1 ? 3 : 1) {
        const ltecsi_codebook codebook = CLASS_A(panel.n1, panel.n2, panel.o1, panel.o2, config);
        check_every_precoder(&codebook);
    }
}
END_TEST

START_TEST(no_other_panel_exists)
{
    uint32_t valid = 0;
    for (uint32_t n = 0; n < 17 * 9 * 9 * 9 * 6; n++) {
        const ltecsi_panel panel = {n % 17, n / 17 % 9, n / 153 % 9, n / 1377 % 9, n / 12393};
        const bool unused_o2_given = panel.n2 == 1 && panel.o2 != 0;
        valid += !unused_o2_given && codebook_panel_fault(&panel).field == PANEL_VALID;
    }
    ck_assert_uint_eq(valid, 21 * 4 + 6 * 2);
}
END_TEST

static const struct {
    ltecsi_panel panel;
    panel_fault fault;
} faults[] = {
    {{1, 8, 8, 4, 1}, {PANEL_N1, 1, 0x1FC | 1 << 10 | 1 << 12 | 1 << 14 | 1 << 16}},
    {{200, 2, 4, 4, 1}, {PANEL_N1, 200, 0x1FC | 1 << 10 | 1 << 12 | 1 << 14 | 1 << 16}},
    {{2, 1, 4, 4, 1}, {PANEL_N2, 1, 0x1FC}},
    {{2, 4, 4, 4, 1}, {PANEL_O1, 4, 1 << 8}},
    {{2, 2, 8, 4, 1}, {PANEL_O2, 4, 1 << 8}},
    {{3, 2, 8, 8, 1}, {PANEL_O2, 8, 1 << 4}},
    {{4, 2, 4, 0, 1}, {PANEL_O2, 0, 1 << 4}},
    {{8, 1, 4, 0, 3}, {PANEL_CONFIG, 3, 1 << 1 | 1 << 4}},
    {{2, 2, 4, 4, 0}, {PANEL_CONFIG, 0, 1 << 1 | 1 << 2 | 1 << 3 | 1 << 4}},
};

START_TEST(a_bad_panel_names_its_field_and_what_is_allowed)
{
    const panel_fault fault = codebook_panel_fault(&faults[_i].panel);
    ck_assert_int_eq(fault.field, faults[_i].fault.field);
    ck_assert_uint_eq(fault.value, faults[_i].fault.value);
    ck_assert_uint_eq(fault.allowed, faults[_i].fault.allowed);
}
END_TEST

static const ltecsi_codebook impossible[] = {
    {.kind = LTECSI_CODEBOOK_NONE, .ports = 0},
    {.kind = LTECSI_CODEBOOK_NONE, .ports = 2},
    {.kind = LTECSI_CODEBOOK_2TX, .ports = 4},
    {.kind = LTECSI_CODEBOOK_8TX, .ports = 255},
    CLASS_B(1),
    CLASS_B(16),
    CLASS_A(2, 2, 0, 0, 1),
    {.kind = LTECSI_CODEBOOK_CLASS_A, .ports = 16, .panel = {2, 2, 4, 4, 1}},
    {.kind = (ltecsi_codebook_kind)99, .ports = 2},
};

START_TEST(a_codebook_that_does_not_exist_is_refused)
{
    ltecsi_pmi counts;
    ltecsi_precoder w;
    ck_assert_int_eq(ltecsi_codebook_size(&impossible[_i], 1, &counts), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_codebook_precoder(&impossible[_i], 1, (ltecsi_pmi){0}, &w),
                     LTECSI_ERR_ARGUMENT);
}
END_TEST

START_TEST(a_bad_argument_is_refused_and_nothing_is_written)
{
    const ltecsi_codebook codebook = EIGHT_PORTS;
    const ltecsi_pmi beyond[] = {PMI(4, 0, 0), PMI(0, 1, 0), PMI(0, 0, 8)};
    ltecsi_precoder w = {.rank = 77};
    for (size_t n = 0; n < COUNT_OF(beyond); n++) {
        ck_assert_int_eq(ltecsi_codebook_precoder(&codebook, 4, beyond[n], &w),
                         LTECSI_ERR_ARGUMENT);
    }
    ck_assert_int_eq(ltecsi_codebook_precoder(NULL, 1, (ltecsi_pmi){0}, &w), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_codebook_precoder(&codebook, 1, (ltecsi_pmi){0}, NULL),
                     LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_codebook_size(&codebook, 1, NULL), LTECSI_ERR_ARGUMENT);
    ck_assert_uint_eq(w.rank, 77);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_index_has_the_range_of_its_table, 0, COUNT_OF(sizes));
    tcase_add_loop_test(tests, every_precoder_has_orthogonal_layers_and_unit_power, 0,
                        COUNT_OF(sizes));
    tcase_add_loop_test(tests, so_has_every_precoder_of_every_panel, 0, COUNT_OF(panels));
    tcase_add_test(tests, no_other_panel_exists);
    tcase_add_loop_test(tests, a_bad_panel_names_its_field_and_what_is_allowed, 0,
                        COUNT_OF(faults));
    tcase_add_loop_test(tests, a_codebook_that_does_not_exist_is_refused, 0, COUNT_OF(impossible));
    tcase_add_test(tests, a_bad_argument_is_refused_and_nothing_is_written);
}
