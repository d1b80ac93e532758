/*
 * Transport block sizes in bits (TS 36.213 7.1.7.2), and their code rates.
 *
 * Sizes never fall as the MCS or the PRBs grow, except around I_TBS 6 at 1 PRB, which has 328 bits
 * where 88 would fit in. Code rates do fall, wherever the modulation rises.
 */
#ifndef SPEC_TBS_H
#define SPEC_TBS_H

#include "ltecsi/config.h"
#include "spec/bits.h"
#include "spec/mcs.h"

/* The rows of the table: I_TBS 0-37 stand for themselves, and the lettered ones follow. */
enum {
    TBS_NUMBERED_ROWS = 38,
    TBS_26A = TBS_NUMBERED_ROWS,
    TBS_32A,
    TBS_33A,
    TBS_33B,
    TBS_34A,
    TBS_37A,
    TBS_ROWS
};

enum {
    TBS_MAX_PRBS = 110,
    TBS_MAX_LAYERS = 4, /* of one codeword */
    TBS_CRC_BITS = 24,
    TBS_MAX_CODE_BLOCK_BITS = 6144
};

extern const uint32_t tbs_one_layer[TBS_ROWS][TBS_MAX_PRBS];

/* A one-layer size on 2-4 layers, or 0 where the standard has no translation. That is never so
 * for an MCS of the two tables on up to 100 PRBs. */
uint32_t tbs_translate(uint32_t one_layer_bits, uint32_t layers);

/* `n_prbs` is at least 1, and comes from tbs_prbs(). `layers` are those of this codeword. */
static inline uint32_t tbs_lookup(uint32_t tbs_index, uint32_t n_prbs, uint32_t layers)
{
    if (n_prbs * layers <= TBS_MAX_PRBS) {
        return tbs_one_layer[tbs_index][n_prbs * layers - 1];
    }
    return tbs_translate(tbs_one_layer[tbs_index][n_prbs - 1], layers);
}

static inline uint32_t tbs_for_mcs(ltecsi_mcs_table table, uint32_t mcs, uint32_t n_prbs,
                                   uint32_t layers)
{
    return tbs_lookup(mcs_tbs_index(table, mcs), n_prbs, layers);
}

/* The eighths of the allocated PRBs that count for the TBS (7.1.7): 8, or 6 or 3 in a DwPTS. */
uint32_t tbs_prb_eighths(const ltecsi_cell_config *cell, ltecsi_tti tti);

static inline uint32_t tbs_prbs(uint32_t allocated_prbs, uint32_t eighths)
{
    return max_u32(allocated_prbs * eighths / 8, 1);
}

/* TS 36.212 5.1.2. */
static inline uint32_t tbs_code_blocks(uint32_t tbs)
{
    const uint32_t bits = tbs + TBS_CRC_BITS;
    return bits <= TBS_MAX_CODE_BLOCK_BITS ? 1
                                           : ceil_div(bits, TBS_MAX_CODE_BLOCK_BITS - TBS_CRC_BITS);
}

/* With the CRC of the transport block, and those of its code blocks if it has several. */
static inline uint32_t tbs_with_crcs(uint32_t tbs)
{
    const uint32_t code_blocks = tbs_code_blocks(tbs);
    return tbs + TBS_CRC_BITS * (code_blocks > 1 ? code_blocks + 1 : 1);
}

static inline double tbs_code_rate(uint32_t tbs, uint32_t channel_bits)
{
    return (double)tbs_with_crcs(tbs) / channel_bits;
}

/* Whether the code rate is at most 0.93. Above that a UE may skip a first transmission: 7.1.7
 * now says 0.932, but UEs of earlier releases were built to 0.930. */
static inline bool tbs_is_decodable(uint32_t tbs, uint32_t channel_bits)
{
    return (uint64_t)tbs_with_crcs(tbs) * 100 <= (uint64_t)channel_bits * 93;
}

#endif
