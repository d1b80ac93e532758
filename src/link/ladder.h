/*
 * The MCS values of one codeword on given PRBs, each with its size and the SINR that it needs.
 *
 * Sizes rise with the MCS, but where REs are few the code rate is a sawtooth: the top of QPSK may
 * be above 0.93 while the bottom of 16QAM is not. So every search checks the rung it stops on.
 */
#ifndef LINK_LADDER_H
#define LINK_LADDER_H

#include "ltecsi/tables.h"

typedef struct ladder {
    ltecsi_mcs_table table;
    ltecsi_block_shape shape;
    uint32_t top_mcs;
    uint32_t max_bits; /* that the UE's category and soft buffer leave for this block */
} ladder;

typedef struct ladder_rung {
    uint32_t mcs;
    uint32_t tbs; /* 0: there is no such rung */
    float required_db;
} ladder_rung;

#define LADDER_ANY_SINR_DB 1000.0F

/* No rung if the MCS is above code rate 0.93 or the category. */
ladder_rung ladder_at(const ladder *steps, uint32_t mcs);

/* No MCS from this one up needs as little as `sinr_db`. */
uint32_t ladder_bound(const ladder *steps, float sinr_db);

/* The highest rung that needs at most `sinr_db`. */
ladder_rung ladder_highest(const ladder *steps, float sinr_db);

/* The lowest rung of at least `bits` that needs at most `sinr_db`. */
ladder_rung ladder_lowest(const ladder *steps, uint32_t bits, float sinr_db);

/* Whether a better channel would allow a higher rung than this. */
bool ladder_goes_above(const ladder *steps, uint32_t mcs);

#endif
