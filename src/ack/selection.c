#include "ack/selection.h"

#include "spec/bits.h"

/* The tables' own words: ACK, NACK, DTX and NACK/DTX, and the values of b(0), b(1). */
enum {
    A = MAY_ACK,
    N = MAY_NACK,
    D = MAY_DTX,
    ND = MAY_NACK | MAY_DTX
};

enum {
    B00,
    B01,
    B10,
    B11
};

/* Table 10.1.2.2.1-3 */
static const selection_row fdd_2[] = {
    {{A, A}, 1, B11},
    {{A, ND}, 0, B11},
    {{ND, A}, 1, B00},
    {{N, ND}, 0, B00},
    {{D, ND}, SELECTION_SILENCE, 0},
};

/* Table 10.1.2.2.1-4 */
static const selection_row fdd_3[] = {
    {{A, A, A}, 1, B11},
    {{A, ND, A}, 1, B10},
    {{ND, A, A}, 1, B01},
    {{ND, ND, A}, 2, B11},
    {{A, A, ND}, 0, B11},
    {{A, ND, ND}, 0, B10},
    {{ND, A, ND}, 0, B01},
    {{ND, ND, N}, 2, B00},
    {{N, ND, D}, 0, B00},
    {{ND, N, D}, 0, B00},
    {{D, D, D}, SELECTION_SILENCE, 0},
};

/* Table 10.1.2.2.1-5 */
static const selection_row fdd_4[] = {
    {{A, A, A, A}, 1, B11},    {{A, ND, A, A}, 2, B01},   {{ND, A, A, A}, 1, B01},
    {{ND, ND, A, A}, 3, B11},  {{A, A, A, ND}, 1, B10},   {{A, ND, A, ND}, 2, B00},
    {{ND, A, A, ND}, 1, B00},  {{ND, ND, A, ND}, 3, B10}, {{A, A, ND, A}, 2, B11},
    {{A, ND, ND, A}, 2, B10},  {{ND, A, ND, A}, 3, B01},  {{ND, ND, ND, A}, 3, B00},
    {{A, A, ND, ND}, 0, B11},  {{A, ND, ND, ND}, 0, B10}, {{ND, A, ND, ND}, 0, B01},
    {{ND, N, ND, ND}, 0, B00}, {{N, ND, ND, ND}, 0, B00}, {{D, D, ND, ND}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-2 */
static const selection_row release_8_2[] = {
    {{A, A}, 1, B11},  {{A, ND}, 0, B01}, {{ND, A}, 1, B00},
    {{ND, N}, 1, B10}, {{N, D}, 0, B10},  {{D, D}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-3 */
static const selection_row release_8_3[] = {
    {{A, A, A}, 2, B11},
    {{A, A, ND}, 1, B11},
    {{A, ND, A}, 0, B11},
    {{A, ND, ND}, 0, B01},
    {{ND, A, A}, 2, B10},
    {{ND, A, ND}, 1, B00},
    {{ND, ND, A}, 2, B00},
    {{D, D, N}, 2, B01},
    {{D, N, ND}, 1, B10},
    {{N, ND, ND}, 0, B10},
    {{D, D, D}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-4 */
static const selection_row release_8_4[] = {
    {{A, A, A, A}, 1, B11},    {{A, A, A, ND}, 1, B10},
    {{ND, ND, N, D}, 2, B11},  {{A, A, ND, A}, 1, B10},
    {{N, D, D, D}, 0, B10},    {{A, A, ND, ND}, 1, B10},
    {{A, ND, A, A}, 3, B01},   {{ND, ND, ND, N}, 3, B11},
    {{A, ND, A, ND}, 2, B01},  {{A, ND, ND, A}, 0, B01},
    {{A, ND, ND, ND}, 0, B11}, {{ND, A, A, A}, 3, B01},
    {{ND, N, D, D}, 1, B00},   {{ND, A, A, ND}, 2, B10},
    {{ND, A, ND, A}, 3, B10},  {{ND, A, ND, ND}, 1, B01},
    {{ND, ND, A, A}, 3, B01},  {{ND, ND, A, ND}, 2, B00},
    {{ND, ND, ND, A}, 3, B00}, {{D, D, D, D}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-5 */
static const selection_row release_10_2[] = {
    {{A, A}, 1, B10},
    {{A, ND}, 0, B11},
    {{ND, A}, 1, B01},
    {{N, ND}, 0, B00},
    {{D, ND}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-6 */
static const selection_row release_10_3[] = {
    {{A, A, A}, 2, B11},   {{A, A, ND}, 1, B10},  {{A, ND, A}, 2, B10},
    {{A, ND, ND}, 0, B11}, {{ND, A, A}, 2, B01},  {{ND, A, ND}, 1, B01},
    {{ND, ND, A}, 2, B00}, {{N, ND, ND}, 0, B00}, {{D, ND, ND}, SELECTION_SILENCE, 0},
};

/* Table 10.1.3-7 */
static const selection_row release_10_4[] = {
    {{A, A, A, A}, 1, B11},
    {{A, A, A, ND}, 2, B11},
    {{A, A, ND, A}, 0, B10},
    {{A, A, ND, ND}, 1, B10},
    {{A, ND, A, A}, 3, B11},
    {{A, ND, A, ND}, 2, B10},
    {{A, ND, ND, A}, 0, B01},
    {{A, ND, ND, ND}, 0, B11},
    {{ND, A, A, A}, 1, B00},
    {{ND, A, A, ND}, 2, B01},
    {{ND, A, ND, A}, 3, B10},
    {{ND, A, ND, ND}, 1, B01},
    {{ND, ND, A, A}, 3, B01},
    {{ND, ND, A, ND}, 2, B00},
    {{ND, ND, ND, A}, 3, B00},
    {{N, ND, ND, ND}, 0, B00},
    {{D, ND, ND, ND}, SELECTION_SILENCE, 0},
};

#define TABLE(rows)                                                                                \
    {                                                                                              \
        rows, COUNT_OF(rows)                                                                       \
    }

selection_table selection_table_of(selection_family family, uint32_t n_answers)
{
    static const selection_table tables[][SELECTION_ANSWERS - 1] = {
        [SELECTION_FDD] = {TABLE(fdd_2), TABLE(fdd_3), TABLE(fdd_4)},
        [SELECTION_RELEASE_8] = {TABLE(release_8_2), TABLE(release_8_3), TABLE(release_8_4)},
        [SELECTION_RELEASE_10] = {TABLE(release_10_2), TABLE(release_10_3), TABLE(release_10_4)},
    };
    return tables[family][n_answers - 2];
}

uint32_t selection_run_bits(uint32_t resource, uint32_t bits)
{
    static const uint8_t run_bits[SELECTION_ANSWERS][B11 + 1] = {
        {0x0, 0x6, 0xE, 0x4}, {0xB, 0x8, 0xC, 0xF}, {0x1, 0x9, 0x5, 0xD}, {0x2, 0x3, 0xA, 0x7}};
    return run_bits[resource][bits];
}
