/*
 * What the eNB believes about receivers: the SINR that a block needs, and the SINR that a CQI
 * stands for. No real UE matches this exactly, and the adapters learn the difference.
 */
#ifndef LINK_BELIEF_H
#define LINK_BELIEF_H

#include "ltecsi/tables.h"
#include "simd/fastmath.h"

/* A turbo code with the best of the four modulations works about this far from capacity. */
#define BELIEF_GAP_DB 2.3F

/* Information bits per RE and layer at 10% BLER. It serves as the mutual information too. */
static inline float belief_bits(float sinr_db)
{
    return fast_log2(1.0F + from_decibels(sinr_db - BELIEF_GAP_DB));
}

/* Its inverse; `bits` is above 0. */
static inline float belief_sinr_db(float bits)
{
    return decibels(max_f(fast_exp2(bits) - 1.0F, 1e-4F)) + BELIEF_GAP_DB;
}

/* The same at the top of an MCS table. */
static inline float belief_top_bits(ltecsi_mcs_table table)
{
    return table == LTECSI_MCS_256QAM ? 7.4F : 5.55F;
}

enum {
    BELIEF_RATE_STEPS = 16
};

/* One curve after another, from QPSK up, each by code rate in those steps. See belief.c. */
extern const float belief_curves_db[4 * BELIEF_RATE_STEPS];

/* Short turbo blocks need more: about 0.3 dB at 1024 bits, 0.7 dB at 256 and 1.1 dB at 40. */
static inline float belief_short_block_db(float tbs)
{
    return 400.0F / (tbs + 320);
}

/* The SINR for 10% BLER of a block on this many channel bits. */
float belief_required_db(uint32_t tbs, uint32_t channel_bits, uint32_t modulation_order);

/* The same for a long block at this code rate. */
float belief_long_block_db(float code_rate, uint32_t modulation_order);

/* `cqi_table` is 1 or 2, and `cqi` 0-15. */
float belief_cqi_db(uint32_t cqi_table, uint32_t cqi);

#endif
