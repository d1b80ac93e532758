#include "sched/control.h"

#include "link/belief.h"
#include "spec/bits.h"

#include <float.h>

/* Over what a long turbo block needs for 10% BLER: a short convolutional code, held to 1%. */
#define PDCCH_MARGIN_DB 2.5F
/* Above this the puncturing of the convolutional code leaves too little to decode. */
#define MAX_PDCCH_RATE 0.8F

static uint64_t span_bits(ltecsi_cce_location at)
{
    /* A candidate is aligned to its size, so it never crosses a word. */
    return (((uint64_t)1 << at.aggregation) - 1) << (at.first_cce % 64);
}

static bool overlaps(const cce_mask *mask, ltecsi_cce_location at)
{
    return (mask->words[at.first_cce / 64] & span_bits(at)) != 0;
}

static void cce_mask_set(cce_mask *mask, ltecsi_cce_location at)
{
    mask->words[at.first_cce / 64] |= span_bits(at);
}

void cce_mask_clear(cce_mask *mask, ltecsi_cce_location at)
{
    mask->words[at.first_cce / 64] &= ~span_bits(at);
}

static uint32_t cces_to_hold(cce_mask mask)
{
    if (mask.words[1] != 0) {
        return 128 - (uint32_t)__builtin_clzll(mask.words[1]);
    }
    return mask.words[0] != 0 ? 64 - (uint32_t)__builtin_clzll(mask.words[0]) : 0;
}

bool control_open(control_region *region, const ltecsi_cell_config *cell, ltecsi_tti tti,
                  pdcch_cfi_range cfis, cce_mask reserved)
{
    region->cell = cell;
    region->tti = tti;
    region->reserved = region->used = reserved;
    region->max_cfi = cfis.max;
    region->withdrawn = false;
    region->count = 0;
    for (uint32_t cfi = cfis.min; cfi <= cfis.max; cfi++) {
        region->cfi = region->min_cfi = (uint8_t)cfi;
        region->n_cces = (uint8_t)pdcch_cce_count(cell, tti, cfi);
        if (region->n_cces >= cces_to_hold(reserved)) {
            return true;
        }
    }
    return false;
}

control_dci control_dci_for(const control_region *region, uint16_t rnti, uint32_t carrier,
                            uint32_t level, bool common)
{
    return (control_dci){
        .hash = pdcch_hash(rnti, (uint32_t)(region->tti % LTECSI_SUBFRAMES_PER_FRAME)),
        .carrier = (uint8_t)carrier,
        .level = (uint8_t)level,
        .common = common,
    };
}

static uint32_t list_candidates(const control_region *region, const control_dci *dci,
                                uint32_t level, uint8_t first_cces[PDCCH_MAX_CANDIDATES])
{
    return dci->common
               ? pdcch_common_candidates(level, region->n_cces, first_cces)
               : pdcch_ue_candidates(dci->hash, dci->carrier, level, region->n_cces, first_cces);
}

static bool take_free_candidate(control_region *region, control_dci *dci, uint32_t level)
{
    uint8_t first_cces[PDCCH_MAX_CANDIDATES];
    const uint32_t count = list_candidates(region, dci, level, first_cces);
    for (uint32_t index = 0; index < count; index++) {
        const ltecsi_cce_location at = {first_cces[index], (uint8_t)(1U << level)};
        if (!overlaps(&region->used, at)) {
            cce_mask_set(&region->used, at);
            dci->at = at;
            return true;
        }
    }
    return false;
}

/* The one DCI that is in the way, or NULL if there are several. */
static control_dci *sole_blocker(control_region *region, ltecsi_cce_location at)
{
    control_dci *blocker = NULL;
    for (uint32_t index = 0; index < region->count; index++) {
        control_dci *other = &region->dcis[index];
        if (other->at.aggregation != 0 && other->at.first_cce < at.first_cce + at.aggregation &&
            at.first_cce < other->at.first_cce + other->at.aggregation) {
            if (blocker) {
                return NULL;
            }
            blocker = other;
        }
    }
    return blocker;
}

static bool displace_another(control_region *region, control_dci *dci)
{
    uint8_t first_cces[PDCCH_MAX_CANDIDATES];
    const uint32_t count = list_candidates(region, dci, dci->level, first_cces);
    for (uint32_t index = 0; index < count; index++) {
        const ltecsi_cce_location at = {first_cces[index], (uint8_t)(1U << dci->level)};
        control_dci *blocker = overlaps(&region->reserved, at) ? NULL : sole_blocker(region, at);
        if (!blocker) {
            continue;
        }
        const cce_mask before = region->used;
        cce_mask_clear(&region->used, blocker->at);
        cce_mask_set(&region->used, at);
        if (take_free_candidate(region, blocker, blocker->level)) {
            dci->at = at;
            return true;
        }
        region->used = before;
    }
    return false;
}

/* `dci` is not yet among the region's placed ones. */
static bool place(control_region *region, control_dci *dci)
{
    return take_free_candidate(region, dci, dci->level) || displace_another(region, dci) ||
           (dci->level + 1 < PDCCH_LEVELS && take_free_candidate(region, dci, dci->level + 1U));
}

/* The search spaces move with the number of CCEs, so another CFI means placing all anew. */
static bool lay_out(control_region *fresh, const control_region *region, uint32_t cfi)
{
    *fresh = *region;
    fresh->cfi = (uint8_t)cfi;
    fresh->n_cces = (uint8_t)pdcch_cce_count(region->cell, region->tti, cfi);
    fresh->used = region->reserved;
    for (fresh->count = 0; fresh->count < region->count; fresh->count++) {
        control_dci *dci = &fresh->dcis[fresh->count];
        if (dci->at.aggregation != 0 && !place(fresh, dci)) {
            return false;
        }
    }
    return true;
}

int32_t control_place(control_region *region, control_dci dci, uint32_t cfi_limit)
{
    if (region->count == CONTROL_MAX_DCIS) {
        return CONTROL_NO_ROOM;
    }
    bool placed = place(region, &dci);
    for (uint32_t cfi = region->cfi + 1U; !placed && cfi <= cfi_limit && cfi <= region->max_cfi;
         cfi++) {
        control_region larger;
        placed = lay_out(&larger, region, cfi) && place(&larger, &dci);
        if (placed) {
            *region = larger;
        }
    }
    if (!placed) {
        return CONTROL_NO_ROOM;
    }
    region->dcis[region->count] = dci;
    return (int32_t)region->count++;
}

void control_withdraw(control_region *region, uint32_t index)
{
    cce_mask_clear(&region->used, region->dcis[index].at);
    region->dcis[index].at.aggregation = 0;
    region->withdrawn = true;
}

void control_settle(control_region *region)
{
    for (uint32_t cfi = region->min_cfi; region->withdrawn && cfi < region->cfi; cfi++) {
        control_region smaller;
        if (lay_out(&smaller, region, cfi)) {
            *region = smaller;
        }
    }
    region->min_cfi = region->max_cfi = region->cfi;
}

bool control_has_free_candidate(const control_region *region, const control_dci *dci)
{
    for (uint32_t level = dci->level; level <= dci->level + 1U && level < PDCCH_LEVELS; level++) {
        uint8_t first_cces[PDCCH_MAX_CANDIDATES];
        const uint32_t count = list_candidates(region, dci, level, first_cces);
        for (uint32_t index = 0; index < count; index++) {
            if (!overlaps(&region->used,
                          (ltecsi_cce_location){first_cces[index], (uint8_t)(1U << level)})) {
                return true;
            }
        }
    }
    return false;
}

uint32_t control_free_levels(const control_region *region)
{
    /* The CCEs at which a candidate of each level can start. */
    static const uint64_t starts[PDCCH_LEVELS] = {UINT64_MAX, 0x5555555555555555,
                                                  0x1111111111111111, 0x0101010101010101};
    uint32_t levels = 0;
    for (uint32_t word = 0; 64 * word < region->n_cces; word++) {
        const uint32_t in_word = region->n_cces - 64 * word;
        uint64_t runs =
            ~region->used.words[word] & (in_word < 64 ? (1ULL << in_word) - 1 : UINT64_MAX);
        for (uint32_t level = 0; level < PDCCH_LEVELS; level++) {
            levels |= (uint32_t)((runs & starts[level]) != 0) << level;
            runs &= runs >> (1U << level);
        }
    }
    return levels;
}

static float code_rate(uint32_t dci_bits, uint32_t level)
{
    return (float)(dci_bits + PDCCH_CRC_BITS) / (float)(PDCCH_BITS_PER_CCE << level);
}

uint32_t control_least_level(uint32_t dci_bits)
{
    return code_rate(dci_bits, 0) > MAX_PDCCH_RATE;
}

void control_levels_init(control_levels *levels)
{
    for (uint32_t bits = 1; bits < COUNT_OF(levels->needed_db); bits++) {
        for (uint32_t level = 0; level + 1 < PDCCH_LEVELS; level++) {
            levels->needed_db[bits][level] =
                level < control_least_level(bits)
                    ? FLT_MAX
                    : belief_long_block_db(code_rate(bits, level), 2) + PDCCH_MARGIN_DB;
        }
    }
}
