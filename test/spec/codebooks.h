/* The codebooks that the tests go through. */
#ifndef TEST_SPEC_CODEBOOKS_H
#define TEST_SPEC_CODEBOOKS_H

#include "ltecsi/codebook.h"

/* clang-format off */
#define TWO_PORTS {.kind = LTECSI_CODEBOOK_2TX, .ports = 2}
#define FOUR_PORTS {.kind = LTECSI_CODEBOOK_4TX, .ports = 4}
#define FOUR_PORTS_DUAL {.kind = LTECSI_CODEBOOK_4TX_DUAL, .ports = 4}
#define EIGHT_PORTS {.kind = LTECSI_CODEBOOK_8TX, .ports = 8}
#define CLASS_A(n1, n2, o1, o2, config) \
    {.kind = LTECSI_CODEBOOK_CLASS_A, .ports = 2 * (n1) * (n2), .panel = {n1, n2, o1, o2, config}}
#define CLASS_B(count) {.kind = LTECSI_CODEBOOK_CLASS_B, .ports = (count)}
#define PMI(first, second_dimension, second) {.i1 = (first), .i12 = (second_dimension), .i2 = (second)}
/* clang-format on */

#endif
