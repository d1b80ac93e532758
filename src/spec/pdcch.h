/* The control region and the search spaces: TS 36.211 6.7 to 6.9, and TS 36.213 9.1.1. */
#ifndef SPEC_PDCCH_H
#define SPEC_PDCCH_H

#include "ltecsi/config.h"

enum {
    PDCCH_MAX_CFI = 3,
    PDCCH_LEVELS = 4, /* level 0-3 aggregates 1 << level CCEs */
    PDCCH_MAX_CANDIDATES = 6,
    PDCCH_BITS_PER_CCE = 72,
    PDCCH_CRC_BITS = 16
};

static inline uint32_t pdcch_control_symbols(uint32_t cell_prbs, uint32_t cfi)
{
    return cfi + (cell_prbs <= 10);
}

typedef struct pdcch_cfi_range {
    uint8_t min, max;
} pdcch_cfi_range;

/* The CFIs that a downlink or special subframe may have: Tables 6.7-1 and 6.9.3-1. */
pdcch_cfi_range pdcch_allowed_cfis(const ltecsi_cell_config *cell, ltecsi_tti tti);

/* For a CFI that the subframe may have. 0 if PCFICH and PHICH leave no room. */
uint32_t pdcch_cce_count(const ltecsi_cell_config *cell, ltecsi_tti tti, uint32_t cfi);

/* Y_k, for subframe 0-9. */
static inline uint32_t pdcch_hash(uint16_t rnti, uint32_t subframe)
{
    /* 39827 to the power of subframe + 1, modulo 65537. */
    static const uint16_t factors[LTECSI_SUBFRAMES_PER_FRAME] = {39827, 63455, 50028, 9282,  45534,
                                                                 8291,  30251, 39906, 64012, 16624};
    return (uint32_t)rnti * factors[subframe] % 65537;
}

/* Writes the first CCEs of the distinct candidates, and returns how many there are. `position` is
 * the hash plus the offset of the carrier. */
static inline uint32_t pdcch_candidates(uint32_t position, uint32_t wanted, uint32_t level,
                                        uint32_t n_cces, uint8_t first_cces[PDCCH_MAX_CANDIDATES])
{
    const uint32_t places = n_cces >> level;
    const uint32_t count = wanted < places ? wanted : places;
    uint32_t place = count ? position % places : 0;
    for (uint32_t i = 0; i < count; i++) {
        first_cces[i] = (uint8_t)(place << level);
        place = place + 1 == places ? 0 : place + 1;
    }
    return count;
}

/* Table 9.1.1-1. `carrier` is the value of the carrier indicator, or 0 without that field. */
static inline uint32_t pdcch_ue_candidates(uint32_t hash, uint32_t carrier, uint32_t level,
                                           uint32_t n_cces,
                                           uint8_t first_cces[PDCCH_MAX_CANDIDATES])
{
    const uint32_t wanted = level < 2 ? 6 : 2;
    return pdcch_candidates(hash + carrier * wanted, wanted, level, n_cces, first_cces);
}

static inline uint32_t pdcch_common_candidates(uint32_t level, uint32_t n_cces,
                                               uint8_t first_cces[PDCCH_MAX_CANDIDATES])
{
    return pdcch_candidates(0, level < 2 ? 0 : 16U >> level, level, n_cces, first_cces);
}

#endif
