/*
 * The PUCCH has too few bits for a dual codebook, so some reports carry an index from a subset,
 * or code it jointly with the rank: TS 36.213 Tables 7.2.2-1D to 7.2.2-1I.
 */
#ifndef SPEC_SUBSAMPLING_H
#define SPEC_SUBSAMPLING_H

#include "ltecsi/codebook.h"

enum {
    SUBSAMPLING_MAX_VALUES = 16
};

/* Each is named after the indices that it keeps. */
typedef enum subsampling_id {
    SUBSAMPLING_OFF = 0, /* every index, reported as it is */
    SUBSAMPLING_0,
    SUBSAMPLING_0_1,
    SUBSAMPLING_0_2,
    SUBSAMPLING_0_1_4_5,
    SUBSAMPLING_0_2_4_6,
    SUBSAMPLING_0_2_8_10,
    SUBSAMPLING_0_4_8_12,
    SUBSAMPLING_2_3_10_11,
    SUBSAMPLING_0_TO_7,
    SUBSAMPLING_0_TO_3_AND_8_TO_11,
    SUBSAMPLING_EVEN,
    SUBSAMPLING_ORTHOGONAL_PAIRS, /* of the advanced codebook's two layers */
    SUBSAMPLING_COUNT
} subsampling_id;

/* Reported value n stands for indices[n]. */
typedef struct subsampling {
    uint16_t count;
    uint16_t indices[SUBSAMPLING_MAX_VALUES];
} subsampling;

/* For any but SUBSAMPLING_OFF. */
const subsampling *subsampling_table(subsampling_id id);

/* The reported value that stands for an index; false if the subsampling leaves it out. */
bool subsampling_find(subsampling_id id, uint32_t index, uint32_t *value);

typedef enum subsampling_use {
    USE_JOINT_I1 = 0, /* types 5 and 8 */
    USE_TYPE_2C_I1,
    USE_TYPE_2C_I2,
    USE_TYPE_1A_I2,
    USE_TYPE_2B_I2,
    USE_COUNT
} subsampling_use;

/* For a rank that the codebook has. */
subsampling_id subsampling_of(const ltecsi_codebook *codebook, subsampling_use use, uint32_t rank);

/* The joint value of RI and i1, for the 8-port or the dual 4-port codebook. Each is false if the
 * table has no such entry. */
bool subsampling_split_joint(const ltecsi_codebook *codebook, uint32_t value, uint32_t *rank,
                             uint32_t *i1);
bool subsampling_join(const ltecsi_codebook *codebook, uint32_t rank, uint32_t i1, uint32_t *value);

#endif
