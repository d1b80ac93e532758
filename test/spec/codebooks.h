/* The codebooks that the tests go through. */
#ifndef TEST_SPEC_CODEBOOKS_H
#define TEST_SPEC_CODEBOOKS_H

#include "ltecsi/codebook.h"

/* clang-format off */
#define TWO_PORTS {LTECSI_CODEBOOK_2TX, 2, {0}}
#define FOUR_PORTS {LTECSI_CODEBOOK_4TX, 4, {0}}
#define FOUR_PORTS_DUAL {LTECSI_CODEBOOK_4TX_DUAL, 4, {0}}
#define EIGHT_PORTS {LTECSI_CODEBOOK_8TX, 8, {0}}
#define CLASS_A(n1, n2, o1, o2, config) \
    {LTECSI_CODEBOOK_CLASS_A, 2 * (n1) * (n2), {n1, n2, o1, o2, config}}
#define CLASS_B(ports) {LTECSI_CODEBOOK_CLASS_B, ports, {0}}
/* clang-format on */

#endif
