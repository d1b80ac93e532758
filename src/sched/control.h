/*
 * The control region of one subframe while it fills: which CFI, and which CCEs for each DCI.
 * Placing a DCI moves at most one other, so the work is bounded by the square of their number.
 */
#ifndef SCHED_CONTROL_H
#define SCHED_CONTROL_H

#include "ltecsi/sched.h"
#include "spec/pdcch.h"

enum {
    CONTROL_MAX_DCIS = LTECSI_MAX_HOST_DCIS + LTECSI_MAX_GRANTS + 16, /* some are withdrawn again */
    CONTROL_NO_ROOM = -1,
    LEAST_COMMON_LEVEL = 2
};

typedef struct cce_mask {
    uint64_t words[2];
} cce_mask;

typedef struct control_dci {
    uint32_t hash;
    uint8_t carrier;
    uint8_t level; /* wanted; it may get one more */
    bool common;
    ltecsi_cce_location at; /* aggregation 0 once it is withdrawn */
} control_dci;

typedef struct control_region {
    const ltecsi_cell_config *cell;
    ltecsi_tti tti;
    cce_mask reserved, used; /* `used` includes `reserved` */
    uint8_t cfi, min_cfi, max_cfi;
    uint8_t n_cces;
    bool withdrawn; /* some DCI was, so a smaller CFI may serve */
    uint32_t count;
    control_dci dcis[CONTROL_MAX_DCIS];
} control_region;

/* Starts at the smallest CFI of the range that holds the reserved CCEs; false if none does. */
bool control_open(control_region *region, const ltecsi_cell_config *cell, ltecsi_tti tti,
                  pdcch_cfi_range cfis, cce_mask reserved);

control_dci control_dci_for(const control_region *region, uint16_t rnti, uint32_t carrier,
                            uint32_t level, bool common);

/* The index of the DCI, placed at a CFI of at most `cfi_limit`, or CONTROL_NO_ROOM. */
int32_t control_place(control_region *region, control_dci dci, uint32_t cfi_limit);

void control_withdraw(control_region *region, uint32_t index);

/* Drops to the smallest CFI that still holds all the DCIs, and keeps that one from now on. */
void control_settle(control_region *region);

/* Whether a candidate of the DCI is free as things are, at its level or the next. */
bool control_has_free_candidate(const control_region *region, const control_dci *dci);

/* Bit l for each level l at which some place in the region is free, at its present CFI. */
uint32_t control_free_levels(const control_region *region);

/* By the DCI's size, the SINR from which each level but the last is safe. */
typedef struct control_levels {
    float needed_db[8 * LTECSI_MAX_DCI_BYTES + 1][PDCCH_LEVELS - 1];
} control_levels;

void control_levels_init(control_levels *levels);

/* The level, 0-3, at which a DCI of this size is safe at this SINR. */
static inline uint32_t control_level(const control_levels *levels, uint32_t dci_bits, float sinr_db)
{
    const float *needed_db = levels->needed_db[dci_bits];
    return (uint32_t)(needed_db[0] > sinr_db) + (needed_db[1] > sinr_db) + (needed_db[2] > sinr_db);
}

/* The level below which it could not be decoded at any SINR. */
uint32_t control_least_level(uint32_t dci_bits);

void cce_mask_clear(cce_mask *mask, ltecsi_cce_location at);

#endif
