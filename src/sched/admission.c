#include "sched/admission.h"

enum {
    FULL_TRIES = 3,
    /* While a larger CFI or a lower level might still help. */
    FULL_TRIES_WITH_REMEDY = 12
};

/* A UE in a narrow cell is given the highest level that the cell has. */
static uint32_t fitting_level(const control_region *control, uint32_t level)
{
    while (level > 0 && 1U << level > control->n_cces) {
        level--;
    }
    return level;
}

static uint32_t list_lacking(const control_region *control)
{
    const uint32_t free_levels = control_free_levels(control);
    uint32_t lacking = 0;
    for (uint32_t level = 0; level < PDCCH_LEVELS; level++) {
        lacking |= free_levels >> fitting_level(control, level) & 1 ? 0 : NEEDS_OWN_DCI(level);
    }
    for (uint32_t level = LEAST_COMMON_LEVEL; level < PDCCH_LEVELS; level++) {
        const control_dci common = control_dci_for(
            control, 0, 0, max_u32(fitting_level(control, level), LEAST_COMMON_LEVEL), true);
        lacking |= control_has_free_candidate(control, &common) ? 0 : NEEDS_COMMON_DCI(level);
    }
    return lacking;
}

/* All UEs have the same common candidates, so there one failure speaks for all. */
void admission_note_failure(admission *gate, const sched_round *round, uint32_t needs)
{
    const uint32_t common = needs & (NEEDS_COMMON_DCI(2) | NEEDS_COMMON_DCI(3));
    if (common != 0 && round->n_picks != 0) {
        gate->lacking |= common | NEEDS_COMMON_DCI(3);
    } else {
        gate->failures++;
    }
}

bool admission_checks_closely(admission *gate, const sched_round *round,
                              const sched_carrier *carrier, uint32_t needs)
{
    const control_region *control = &round->control;
    const bool has_remedy = control->cfi < control->max_cfi || round->n_picks == 0;
    if (gate->failures < (has_remedy ? FULL_TRIES_WITH_REMEDY : FULL_TRIES)) {
        return true;
    }
    const uint32_t class = (uint32_t)__builtin_ctz(needs >> LTECSI_MAX_RBGS);
    const bool common = class >= PDCCH_LEVELS;
    const uint32_t level = fitting_level(control, common ? class - 2 : class);
    const control_dci dci =
        round_dci_for(round, carrier, max_u32(level, common ? LEAST_COMMON_LEVEL : 0), common);
    if (control_has_free_candidate(control, &dci)) {
        return true;
    }
    gate->lacking |= list_lacking(control);
    return false;
}
