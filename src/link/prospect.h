/* What each MCS is worth to the tracker: its size, less the expected cost of a NACK. */
#ifndef LINK_PROSPECT_H
#define LINK_PROSPECT_H

#include "link/ladder.h"

/* The MCS values that one vector loop rates. */
enum {
    PROSPECT_LANES = 8
};

/* Of mcs_excess in one dB, and of mcs_precision in the inverse of one dB squared. */
#define EXCESS_UNITS 8192.0F
#define PRECISION_UNITS 128.0F
/* Of what one MCS needs beyond the others, before any result. */
#define MCS_VARIANCE 0.1F

/* What one block will meet, without the interferer and with it, and what a NACK then costs. */
typedef struct prospect {
    const ladder *steps;
    const int16_t *mcs_excess; /* these two as in tracker_state */
    const uint16_t *mcs_precision;
    float hope; /* the deviations by which an MCS gets the benefit of the doubt */
    float clear_db, clear_deviation_db;
    float interfered_db, interfered_deviation_db;
    float interference; /* its probability */
    float highest_db;   /* an MCS that needs more is not considered */
    float price;        /* of a NACK, in bits */
    /* Under interference each transmission brings only so many bits, so a large block needs several
     * retransmissions. Each after the first costs the bits that its REs usually carry. */
    float interfered_bits, usual_bits;
} prospect;

/* The worth of no MCS. */
#define WORTHLESS (-1e30F)

typedef struct prospect_choice {
    ladder_rung rung;
    float worth;
} prospect_choice;

static inline float mcs_variance_of(uint16_t precision)
{
    return 1 / (1 / MCS_VARIANCE + (float)precision / PRECISION_UNITS);
}

#endif
