/* Cells of the standard's tables, against the matrices that the library gives. */
#include "spec/codebooks.h"
#include "support/suite.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double turn = 6.283185307179586;

typedef struct spot {
    ltecsi_codebook codebook;
    ltecsi_pmi pmi;
    const char *layers; /* one word for each */
} spot;

/* A letter for each port: + is 1, - is -1, j is j, k is -j, and a to d lie on the diagonals of
 * quadrants 1 to 4. */
static const spot written_out[] = {
    {{.kind = LTECSI_CODEBOOK_NONE, .ports = 1}, {0}, "+"},
    /* TS 36.211 Table 6.3.4.2.3-1 */
    {TWO_PORTS, {.i2 = 0}, "++"},
    {TWO_PORTS, {.i2 = 1}, "+-"},
    {TWO_PORTS, {.i2 = 2}, "+j"},
    {TWO_PORTS, {.i2 = 3}, "+k"},
    {TWO_PORTS, {.i2 = 0}, "++ +-"},
    {TWO_PORTS, {.i2 = 1}, "+j +k"},
    /* TS 36.211 Table 6.3.4.2.3-2 */
    {FOUR_PORTS, {.i2 = 0}, "++++"},
    {FOUR_PORTS, {.i2 = 1}, "+j-k"},
    {FOUR_PORTS, {.i2 = 2}, "+-+-"},
    {FOUR_PORTS, {.i2 = 3}, "+k-j"},
    {FOUR_PORTS, {.i2 = 4}, "+ajb"},
    {FOUR_PORTS, {.i2 = 5}, "+bka"},
    {FOUR_PORTS, {.i2 = 6}, "+cjd"},
    {FOUR_PORTS, {.i2 = 7}, "+dkc"},
    {FOUR_PORTS, {.i2 = 8}, "++--"},
    {FOUR_PORTS, {.i2 = 9}, "+j+j"},
    {FOUR_PORTS, {.i2 = 10}, "+--+"},
    {FOUR_PORTS, {.i2 = 11}, "+k+k"},
    {FOUR_PORTS, {.i2 = 12}, "+++-"},
    {FOUR_PORTS, {.i2 = 13}, "++-+"},
    {FOUR_PORTS, {.i2 = 14}, "+-++"},
    {FOUR_PORTS, {.i2 = 15}, "+---"},
    {FOUR_PORTS, {.i2 = 0}, "++++ +--+"},
    {FOUR_PORTS, {.i2 = 1}, "+j-k k+k+"},
    {FOUR_PORTS, {.i2 = 13}, "++-+ -+++"},
    {FOUR_PORTS, {.i2 = 9}, "+j+j +k+k k-j+"},
    {FOUR_PORTS, {.i2 = 2}, "++++ -++- +-+- --++"},
    /* TS 36.213 Tables 7.2.4-0C and -0D */
    {FOUR_PORTS_DUAL, {.i2 = 8}, "++-- ++++ -+-+"},
    {FOUR_PORTS_DUAL, {.i2 = 10}, "+--+ --++ -+-+ ++++"},
    /* Tables 7.2.4-1 and -10 */
    {EIGHT_PORTS, PMI(2, 0, 1), "+ajbjb-c"},
    {CLASS_A(2, 2, 4, 4, 1), PMI(2, 1, 2), "+ajb-ckd"},
    /* Table 7.2.4-18 */
    {CLASS_B(2), {.i2 = 1}, "+-"},
    {CLASS_B(2), {.i2 = 1}, "+j +k"},
    /* Table 7.2.4-19 */
    {CLASS_B(4), {.i2 = 1}, "+0-0"},
    {CLASS_B(4), {.i2 = 6}, "0+0j"},
    {CLASS_B(4), {.i2 = 3}, "0+0j 0+0k"},
    {CLASS_B(4), {.i2 = 4}, "+0+0 0+0-"},
    {CLASS_B(4), {.i2 = 7}, "0+0j +0k0"},
    {CLASS_B(4), {.i2 = 0}, "+0+0 +0-0 0+0-"},
    {CLASS_B(4), {.i2 = 1}, "0+0+ +0-0 0+0-"},
    {CLASS_B(4), {.i2 = 2}, "+0+0 0+0+ 0+0-"},
    {CLASS_B(4), {.i2 = 3}, "0+0+ +0+0 +0-0"},
    {CLASS_B(4), {.i2 = 1}, "+0j0 0+0j +0k0 0+0k"},
    /* Table 7.2.4-20 */
    {CLASS_B(8), {.i2 = 11}, "00+000k0"},
    {CLASS_B(8), {.i2 = 10}, "0+000+00 00+000-0"},
    {CLASS_B(8), {.i2 = 13}, "+000j000 000+000k"},
    {CLASS_B(8), {.i2 = 14}, "0+000+00 000+000-"},
    {CLASS_B(8), {.i2 = 6}, "0+000+00 00+000+0 00+000-0"},
    {CLASS_B(8), {.i2 = 13}, "+000+000 000+000- +000-000"},
    {CLASS_B(8), {.i2 = 7}, "000+000j +000j000 000+000k +000k000"},
    {CLASS_B(8), {0}, "+000+000 +000-000 0+000+00 0+000-00 00+000+0"},
    {CLASS_B(8), {0}, "+000+000 +000-000 0+000+00 0+000-00 00+000+0 00+000-0 000+000+ 000+000-"},
};

/* A layer is "l,m" for the beam v(l,m), or "m" for v(m), then the factor of its second half: a
 * letter as above, or @n for n 32nds of a turn. */
static const spot as_beams[] = {
    /* Tables 7.2.4-0A and -0B */
    {FOUR_PORTS_DUAL, PMI(5, 0, 3), "5@24"},
    {FOUR_PORTS_DUAL, PMI(5, 0, 6), "13@18"},
    {FOUR_PORTS_DUAL, PMI(15, 0, 13), "39@14"},
    {FOUR_PORTS_DUAL, PMI(3, 0, 5), "19j 19k"},
    {FOUR_PORTS_DUAL, PMI(3, 0, 8), "3+ 11-"},
    {FOUR_PORTS_DUAL, PMI(3, 0, 11), "11j 19k"},
    {FOUR_PORTS_DUAL, PMI(3, 0, 12), "3+ 27-"},
    {FOUR_PORTS_DUAL, PMI(3, 0, 15), "11j 27k"},
    /* Tables 7.2.4-1 to -8 */
    {EIGHT_PORTS, PMI(15, 0, 14), "33-"},
    {EIGHT_PORTS, PMI(7, 0, 7), "17j 17k"},
    {EIGHT_PORTS, PMI(7, 0, 14), "15+ 17-"},
    {EIGHT_PORTS, PMI(1, 0, 0), "8+ 8- 16-"},
    {EIGHT_PORTS, PMI(1, 0, 5), "18+ 10- 18-"},
    {EIGHT_PORTS, PMI(2, 0, 10), "20+ 28+ 28-"},
    {EIGHT_PORTS, PMI(3, 0, 15), "38+ 30+ 30-"},
    {EIGHT_PORTS, PMI(2, 0, 5), "20j 28j 20k 28k"},
    {EIGHT_PORTS, PMI(3, 0, 0), "6+ 6- 14+ 14- 22+"},
    {EIGHT_PORTS, PMI(2, 0, 0), "4+ 4- 12+ 12- 20+ 20-"},
    {EIGHT_PORTS, PMI(1, 0, 0), "2+ 2- 10+ 10- 18+ 18- 26+"},
    {EIGHT_PORTS, PMI(0, 0, 0), "0+ 0- 8+ 8- 16+ 16- 24+ 24-"},
    /* Table 7.2.4-10 */
    {CLASS_A(3, 2, 8, 4, 1), PMI(23, 5, 3), "23,5k"},
    {CLASS_A(2, 4, 8, 4, 2), PMI(3, 5, 5), "7,10j"},
    {CLASS_A(2, 4, 8, 4, 2), PMI(3, 5, 10), "6,11-"},
    {CLASS_A(4, 2, 4, 4, 3), PMI(3, 2, 4), "8,4+"},
    {CLASS_A(2, 2, 8, 8, 3), PMI(3, 2, 9), "7,5j"},
    {CLASS_A(2, 3, 8, 4, 3), PMI(3, 2, 15), "7,7k"},
    {CLASS_A(8, 1, 4, 0, 4), PMI(15, 0, 12), "33,0+"},
    {CLASS_A(2, 4, 8, 8, 4), PMI(3, 2, 8), "6,6+"},
    /* Table 7.2.4-11; in configuration 2, p is O1 unless N1 > N2 */
    {CLASS_A(2, 3, 8, 8, 1), PMI(9, 20, 3), "9,20k 9,20j"},
    {CLASS_A(4, 2, 8, 4, 2), PMI(3, 1, 2), "7,2+ 7,2-"},
    {CLASS_A(2, 2, 4, 4, 2), PMI(1, 1, 5), "6,3j 6,3k"},
    {CLASS_A(2, 4, 8, 4, 2), PMI(3, 1, 6), "6,3+ 6,3-"},
    {CLASS_A(2, 4, 8, 4, 2), PMI(3, 1, 8), "6,2+ 14,2-"},
    {CLASS_A(3, 2, 4, 4, 2), PMI(3, 1, 11), "6,3j 7,3k"},
    {CLASS_A(3, 2, 4, 4, 2), PMI(3, 1, 12), "6,2+ 6,3-"},
    {CLASS_A(2, 3, 8, 4, 2), PMI(3, 1, 14), "14,2+ 14,3-"},
    {CLASS_A(4, 2, 4, 4, 3), PMI(3, 1, 2), "7,3+ 7,3-"},
    {CLASS_A(4, 2, 4, 4, 3), PMI(3, 1, 11), "7,3j 8,2k"},
    {CLASS_A(2, 4, 8, 4, 3), PMI(3, 1, 12), "6,2+ 7,5-"},
    {CLASS_A(3, 2, 8, 4, 4), PMI(3, 1, 14), "7,2+ 9,2-"},
    {CLASS_A(2, 3, 8, 4, 4), PMI(3, 1, 11), "6,3j 6,4k"},
    /* Table 7.2.4-12; in configurations 2 to 4, the subscripts are multiplied by O1/4 and O2/4 */
    {CLASS_A(4, 2, 8, 4, 1), PMI(5, 3, 0), "5,3+ 5,3- 13,3-"},
    {CLASS_A(4, 2, 8, 4, 1), PMI(37, 3, 1), "37,3+ 37,7+ 37,7-"},
    {CLASS_A(8, 1, 4, 0, 1), PMI(40, 0, 0), "40,0+ 40,0- 48,0-"},
    {CLASS_A(8, 1, 4, 0, 1), PMI(70, 0, 1), "70,0+ 82,0+ 82,0-"},
    {CLASS_A(4, 2, 4, 4, 2), PMI(1, 1, 5), "7,2+ 7,2- 3,2-"},
    {CLASS_A(2, 3, 8, 4, 2), PMI(5, 1, 11), "20,7+ 20,3+ 20,3-"},
    {CLASS_A(2, 4, 8, 8, 2), PMI(1, 2, 14), "6,10+ 14,10+ 14,10-"},
    {CLASS_A(3, 2, 4, 4, 3), PMI(1, 1, 0), "6,2+ 6,2- 10,2-"},
    {CLASS_A(2, 4, 8, 4, 3), PMI(3, 1, 6), "30,2+ 30,6+ 30,6-"},
    {CLASS_A(3, 2, 4, 4, 3), PMI(1, 1, 13), "9,3+ 9,3- 5,3-"},
    {CLASS_A(2, 4, 8, 4, 4), PMI(1, 5, 8), "12,5+ 12,5- 20,5-"},
    {CLASS_A(4, 2, 4, 4, 4), PMI(5, 3, 15), "23,7+ 23,3+ 23,3-"},
    {CLASS_A(8, 1, 8, 0, 4), PMI(17, 0, 5), "162,0+ 162,0- 138,0-"},
    /* Table 7.2.4-13 */
    {CLASS_A(2, 2, 8, 8, 1), PMI(17, 2, 1), "17,2j 17,10j 17,2k 17,10k"},
    {CLASS_A(8, 1, 8, 0, 1), PMI(65, 0, 0), "65,0+ 81,0+ 65,0- 81,0-"},
    {CLASS_A(3, 2, 4, 4, 2), PMI(2, 1, 4), "4,3+ 8,3+ 4,3- 8,3-"},
    {CLASS_A(4, 2, 8, 4, 3), PMI(5, 1, 3), "46,2j 46,6j 46,2k 46,6k"},
    {CLASS_A(4, 2, 4, 4, 3), PMI(1, 1, 4), "4,3+ 8,3+ 4,3- 8,3-"},
    {CLASS_A(2, 3, 8, 8, 4), PMI(1, 7, 6), "14,14+ 22,14+ 14,14- 22,14-"},
    {CLASS_A(8, 1, 4, 0, 4), PMI(9, 0, 3), "37,0j 45,0j 37,0k 45,0k"},
    /* Table 7.2.4-14 */
    {CLASS_A(2, 2, 8, 8, 3), PMI(1, 2, 0), "2,4+ 2,4- 10,4+ 10,4- 10,12+"},
    {CLASS_A(3, 2, 4, 4, 3), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 9,6+"},
    {CLASS_A(2, 3, 8, 4, 4), PMI(1, 2, 0), "2,2+ 2,2- 2,6+ 2,6- 2,10+"},
    {CLASS_A(8, 1, 8, 0, 1), PMI(3, 0, 0), "3,0+ 3,0- 11,0+ 11,0- 19,0+"},
    /* Table 7.2.4-15 */
    {CLASS_A(2, 3, 8, 4, 1), PMI(1, 2, 0), "1,2+ 1,2- 9,2+ 9,2- 9,6+ 9,6-"},
    {CLASS_A(2, 4, 8, 4, 3), PMI(1, 2, 0), "2,2+ 2,2- 2,6+ 2,6- 10,10+ 10,10-"},
    {CLASS_A(4, 2, 4, 4, 2), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 5,6+ 5,6-"},
    /* Table 7.2.4-16 */
    {CLASS_A(2, 2, 4, 4, 4), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 5,6+ 5,6- 1,6+"},
    {CLASS_A(3, 2, 4, 4, 3), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 9,6+ 9,6- 5,6+"},
    {CLASS_A(2, 3, 8, 4, 4), PMI(1, 2, 0), "2,2+ 2,2- 2,6+ 2,6- 2,10+ 2,10- 10,2+"},
    {CLASS_A(4, 2, 4, 4, 3), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 9,6+ 9,6- 13,6+"},
    {CLASS_A(8, 1, 8, 0, 4), PMI(3, 0, 0), "6,0+ 6,0- 14,0+ 14,0- 22,0+ 22,0- 30,0+"},
    /* Table 7.2.4-17 */
    {CLASS_A(4, 2, 8, 4, 1), PMI(1, 2, 0), "1,2+ 1,2- 9,2+ 9,2- 9,6+ 9,6- 1,6+ 1,6-"},
    {CLASS_A(2, 3, 8, 4, 3), PMI(1, 2, 0), "2,2+ 2,2- 2,6+ 2,6- 10,10+ 10,10- 10,6+ 10,6-"},
    {CLASS_A(3, 2, 4, 4, 4), PMI(1, 2, 0), "1,2+ 1,2- 5,2+ 5,2- 9,2+ 9,2- 1,6+ 1,6-"},
    {CLASS_A(2, 4, 8, 4, 3), PMI(1, 2, 0), "2,2+ 2,2- 2,6+ 2,6- 10,10+ 10,10- 10,14+ 10,14-"},
    {CLASS_A(2, 4, 8, 8, 4), PMI(1, 2, 0), "2,4+ 2,4- 2,12+ 2,12- 2,20+ 2,20- 2,28+ 2,28-"},
};

/* A matrix before it is scaled to a power of 1. */
typedef struct matrix {
    uint32_t rank;
    double complex weight[LTECSI_MAX_RANK][LTECSI_MAX_PORTS];
} matrix;

static double complex value_of(char letter)
{
    static const char eighths[] = "+ajb-ckd";
    return letter == '0' ? 0 : cexp(I * turn * (double)(strchr(eighths, letter) - eighths) / 8);
}

static void check_matrix(const spot *cell, const matrix *expected)
{
    ltecsi_precoder w;
    ck_assert_int_eq(ltecsi_codebook_precoder(&cell->codebook, expected->rank, cell->pmi, &w),
                     LTECSI_OK);
    double power = 0;
    for (uint32_t n = 0; n < expected->rank * w.ports; n++) {
        power += pow(cabs(expected->weight[n / w.ports][n % w.ports]), 2);
    }
    for (uint32_t n = 0; n < expected->rank * w.ports; n++) {
        const ltecsi_weight got = w.weights[n / w.ports][n % w.ports];
        const double complex wanted = expected->weight[n / w.ports][n % w.ports] / sqrt(power);
        ck_assert_msg(cabs(got.re + I * got.im - wanted) < 1e-6, "%s: layer %u, port %u",
                      cell->layers, n / w.ports, n % w.ports);
    }
}

static void check_written_out(const spot *cell)
{
    const uint32_t word = cell->codebook.ports + 1;
    matrix expected = {.rank = (strlen(cell->layers) + 1) / word};
    for (uint32_t layer = 0; layer < expected.rank; layer++) {
        for (uint32_t port = 0; port < cell->codebook.ports; port++) {
            expected.weight[layer][port] = value_of(cell->layers[layer * word + port]);
        }
    }
    check_matrix(cell, &expected);
}

START_TEST(a_matrix_has_the_weights_of_its_table)
{
    for (size_t n = 0; n < COUNT_OF(written_out); n++) {
        check_written_out(&written_out[n]);
    }
}
END_TEST

/* Element `port` of v(l,m) or v(l), TS 36.213 7.2.4. */
static double complex beam_element(const ltecsi_codebook *codebook, long l, long m, uint32_t port)
{
    if (codebook->kind != LTECSI_CODEBOOK_CLASS_A) {
        return cexp(I * turn * (double)(l * port) / 32);
    }
    const ltecsi_panel p = codebook->panel;
    const long across = port / p.n2;
    const long down = port % p.n2;
    const double complex u = p.n2 == 1 ? 1 : cexp(I * turn * (double)(m * down) / (p.o2 * p.n2));
    return cexp(I * turn * (double)(l * across) / (p.o1 * p.n1)) * u;
}

static void check_beams(const spot *cell)
{
    const uint32_t half = cell->codebook.ports / 2;
    matrix expected = {0};
    for (char *next = (char *)cell->layers; *next != '\0'; expected.rank++) {
        const long l = strtol(next, &next, 10);
        const long m = *next == ',' ? strtol(next + 1, &next, 10) : 0;
        const char letter = *next++;
        const double complex factor =
            letter == '@' ? cexp(I * turn * strtod(next, &next) / 32) : value_of(letter);
        for (uint32_t port = 0; port < half; port++) {
            const double complex element = beam_element(&cell->codebook, l, m, port);
            expected.weight[expected.rank][port] = element;
            expected.weight[expected.rank][half + port] = factor * element;
        }
    }
    check_matrix(cell, &expected);
}

START_TEST(a_matrix_has_the_beams_of_its_table)
{
    for (size_t n = 0; n < COUNT_OF(as_beams); n++) {
        check_beams(&as_beams[n]);
    }
}
END_TEST

/* TS 36.213 Table 7.2.4-17A, column by column: d1 and d2 as two digits. */
static const struct {
    ltecsi_codebook codebook;
    const char *offsets;
} second_beams[] = {
    {CLASS_A(4, 4, 8, 4, 1), "10 20 30 01 11 21 31"},
    {CLASS_A(3, 2, 4, 4, 2), "10 20 01 11 21"},
    {CLASS_A(2, 2, 8, 8, 1), "10 01 11"},
    {CLASS_A(3, 4, 8, 4, 3), "01 02 03 10 11 12 13"},
    {CLASS_A(2, 3, 8, 4, 1), "01 02 10 11 12"},
    {CLASS_A(14, 1, 4, 0, 4), "10 20 30 40 50 60 70"},
    {FOUR_PORTS, "10"},
    {EIGHT_PORTS, "10 20 30"},
};

/* Table 7.2.4-17C and the formula below it, before the layers share the power. */
static double complex two_beam_weight(const ltecsi_codebook *codebook, ltecsi_pmi pmi,
                                      const char *d, uint32_t i2, uint32_t port)
{
    const uint32_t half = codebook->ports / 2;
    const uint32_t n2 = codebook->panel.n2 ? codebook->panel.n2 : 1, n1 = half / n2;
    const uint32_t row = port % half / n2, column = port % half % n2;
    const double p = (double[]){0, sqrt(1 / 4.0), sqrt(1 / 2.0), 1}[pmi.rpi];
    const double complex phi[] = {1, I, -1, -I};
    double complex v[2];
    for (int n = 0; n < 2; n++) {
        const double l = pmi.i1 + n * 4.0 * (d[0] - '0'), m = pmi.i12 + n * 4.0 * (d[1] - '0');
        v[n] = cexp(I * turn * (l * row / (4.0 * n1) + m * column / (4.0 * n2)));
    }
    const double complex sum = port < half ? v[0] + p * phi[i2 % 4] * v[1]
                                           : phi[i2 / 16] * (v[0] + p * phi[i2 / 4 % 4] * v[1]);
    return sum / sqrt(codebook->ports * (1 + p * p));
}

START_TEST(the_advanced_codebook_adds_two_beams)
{
    ltecsi_codebook codebook = second_beams[_i].codebook;
    codebook.advanced = true;
    uint64_t random = _i;
    for (uint32_t n = 0; n < 100; n++) {
        const uint32_t rank = 1 + n % 2;
        ltecsi_pmi counts;
        ck_assert_int_eq(ltecsi_codebook_size(&codebook, rank, &counts), LTECSI_OK);
        ck_assert_uint_eq(counts.i13, (strlen(second_beams[_i].offsets) + 1) / 3);
        ck_assert(counts.i1 * counts.i12 == codebook.ports * (codebook.panel.n2 > 1 ? 8 : 2));
        const ltecsi_pmi pmi = {random_below(&random, counts.i1), random_below(&random, counts.i12),
                                random_below(&random, rank == 1 ? 64 : 4096), n % counts.i13,
                                random_below(&random, 4)};
        ltecsi_precoder w;
        ck_assert_int_eq(ltecsi_codebook_precoder(&codebook, rank, pmi, &w), LTECSI_OK);
        double worst = 0;
        for (uint32_t k = 0; k < rank * codebook.ports; k++) {
            const uint32_t layer = k % rank, port = k / rank;
            const double complex expected =
                two_beam_weight(&codebook, pmi, second_beams[_i].offsets + 3 * pmi.i13,
                                layer == 0 ? pmi.i2 % 64 : pmi.i2 / 64, port);
            worst = fmax(worst, cabs(w.weights[layer][port].re + I * w.weights[layer][port].im -
                                     expected / sqrt(rank)));
        }
        ck_assert_double_lt(worst, 1e-5);
    }
}
END_TEST

/* TS 36.213 7.2.3. At rank 1 of 8 ports, i1 = 3 and i2 = 8 name v8, which is [1 j -1 -j]. */
START_TEST(semi_open_loop_gives_each_polarisation_a_port)
{
    const ltecsi_codebook eight = {
        .kind = LTECSI_CODEBOOK_8TX, .ports = 8, .semi_open_loop = true, .fixed_i2 = {8, 0}};
    const double complex beam[] = {1, I, -1, -I};
    ltecsi_precoder w;
    ck_assert_int_eq(ltecsi_codebook_precoder(&eight, 1, (ltecsi_pmi){.i1 = 3}, &w), LTECSI_OK);
    ck_assert_uint_eq(w.rank, 2);
    for (uint32_t k = 0; k < 16; k++) {
        const double complex expected = k / 8 == k % 8 / 4 ? beam[k % 4] / sqrt(8) : 0;
        ck_assert_double_lt(
            cabs(w.weights[k / 8][k % 8].re + I * w.weights[k / 8][k % 8].im - expected), 1e-6);
    }
    ck_assert_int_eq(ltecsi_codebook_precoder(&eight, 3, (ltecsi_pmi){0}, &w), LTECSI_ERR_ARGUMENT);

    /* TS 36.213 7.2.4: PRB 6 has precoder 14 of two layers. */
    const ltecsi_codebook closed = FOUR_PORTS;
    ltecsi_codebook cycled = closed;
    cycled.semi_open_loop = true;
    ltecsi_precoder expected;
    ck_assert_int_eq(ltecsi_codebook_precoder(&closed, 2, (ltecsi_pmi){.i2 = 14}, &expected),
                     LTECSI_OK);
    ck_assert_int_eq(ltecsi_codebook_prb_precoder(&cycled, 1, (ltecsi_pmi){0}, 6, &w), LTECSI_OK);
    ck_assert_mem_eq(w.weights, expected.weights, sizeof w.weights);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_advanced_codebook_adds_two_beams, 0, COUNT_OF(second_beams));
    tcase_add_test(tests, semi_open_loop_gives_each_polarisation_a_port);
    tcase_add_test(tests, a_matrix_has_the_weights_of_its_table);
    tcase_add_test(tests, a_matrix_has_the_beams_of_its_table);
}
