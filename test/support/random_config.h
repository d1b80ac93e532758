/*
 * Seeded random configurations that the standard allows. They are legal by construction, not by
 * asking the library's checks, so they test those too. Rank 1 is never wholly restricted.
 */
#ifndef TEST_SUPPORT_RANDOM_CONFIG_H
#define TEST_SUPPORT_RANDOM_CONFIG_H

#include "ltecsi/config.h"

typedef enum config_family {
    FAMILY_RELEASE_8 = 0, /* TM1-8 on the Release 8 codebooks */
    FAMILY_CSI_RS,        /* TM8 and TM9, often on a dual codebook */
    FAMILY_CLASS_A,
    FAMILY_CLASS_B,
    FAMILY_SUBFRAME_SETS, /* of Release 10 or 12, in any transmission mode */
    FAMILY_PROCESSES,     /* TM10, with RI references */
    /* TM9 and TM10: the advanced codebook, semiOpenLoop, hybrids and activated resources */
    FAMILY_RELEASE_14,
    FAMILY_SHORT_TTI,
    FAMILY_AGGREGATION,                /* 2-5 cells of the families above, FDD and TDD mixed */
    FAMILY_MULTI_CSI,                  /* the same, with PUCCH format 4 or 5 */
    CONFIG_FAMILIES,                   /* those that can be scheduled */
    FAMILY_COVERAGE = CONFIG_FAMILIES, /* BL/CE UEs in CE mode A */
    CSI_FAMILIES
} config_family;

enum {
    RANDOM_CONFIG_MAX_CELLS = 5
};

/* `ue` points into this struct, so it must not be copied. Serving cell i is on cells[i]; the
 * sCellIndex values, like the process ids, have gaps and come in any order. */
typedef struct random_config {
    ltecsi_cell_config cells[RANDOM_CONFIG_MAX_CELLS];
    uint32_t n_cells;
    ltecsi_ue_config ue;
    ltecsi_serving_cell_config scells[RANDOM_CONFIG_MAX_CELLS - 1];
    uint8_t bytes[16384]; /* of the bit strings */
    size_t n_bytes;
} random_config;

/* `state` is random_below()'s. Every process has periodic reports, aperiodic ones or both. */
void random_config_of_family(random_config *config, config_family family, uint64_t *state);
void random_config_of_any_family(random_config *config, uint64_t *state);

/* Bit k for `n_active` of so many resources. */
uint32_t random_resources(uint64_t *state, uint32_t n_resources, uint32_t n_active);

#endif
