/*
 * Keeps the search for takers of free RBGs cheap once the control region is nearly full. The first
 * few DCIs that find no room have had every remedy tried. After them a UE is looked at only if one
 * of its own candidates is free, and whole classes of UEs are passed over when none of theirs can
 * be.
 */
#ifndef SCHED_ADMISSION_H
#define SCHED_ADMISSION_H

#include "sched/round.h"

typedef struct admission {
    uint32_t failures; /* DCIs that found no room at any CFI */
    uint32_t lacking;  /* the NEEDS_ bits that this subframe cannot meet */
} admission;

static inline admission admission_open(const sched_round *round)
{
    return (admission){.lacking = round->mbsfn ? NEEDS_CRS : 0};
}

/* The DCI of a candidate with these needs has found no room. */
void admission_note_failure(admission *gate, const sched_round *round, uint32_t needs);

bool admission_checks_closely(admission *gate, const sched_round *round,
                              const sched_carrier *carrier, uint32_t needs);

/* Whether it is worth planning a grant for a candidate with these needs. */
static inline bool admission_allows(admission *gate, const sched_round *round,
                                    const sched_carrier *carrier, uint32_t needs)
{
    return gate->failures == 0 || admission_checks_closely(gate, round, carrier, needs);
}

#endif
