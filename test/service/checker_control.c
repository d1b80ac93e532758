/*
 * Whether a further DCI would fit in the PDCCH as the run left it.
 *
 * The checker does not know which aggregation level the scheduler wants for a UE. So a DCI fits
 * only if every level that it might want has a free candidate, at that level or the next one up.
 */
#include "service/checker_state.h"
#include "sim/checker/frame.h"

enum {
    HIGHEST_LEVEL = 8,
    LOWEST_COMMON_LEVEL = 4,
    LEVEL_THAT_HOLDS_ANY_DCI = 2
};

/* A level says something about the UE only if nothing forced the scheduler to go lower. One that is
 * higher than the last still shows that the last is out of date. */
void service_learn_level(const service_run *run, service_carrier *carrier,
                         const ltecsi_grant *grant)
{
    const ltecsi_subframe *subframe = run->subframe;
    const bool unforced = run->schedule->n_cces >= HIGHEST_LEVEL && subframe->n_dcis == 0 &&
                          (subframe->reserved_cces[0] | subframe->reserved_cces[1]) == 0 &&
                          run->cell->n_grants <= run->schedule->n_grants;
    ltecsi_link_state link;
    if (unforced && carrier->one_estimate &&
        ltecsi_link_get_state(run->check->enb, grant->transmission.rnti, subframe->cell,
                              subframe->tti, &link) == LTECSI_OK) {
        carrier->level = (service_level){grant->pdcch.aggregation, link.layers,
                                         grant->transmission.format, link.sinr_db[0]};
    } else if (grant->pdcch.aggregation > carrier->level.aggregation) {
        carrier->level.aggregation = 0;
    }
}

/* While the channel is no worse than at the last grant, it is one above that grant's level. */
static uint32_t highest_level(const service_run *run, const service_ue *ue,
                              const service_carrier *carrier)
{
    const service_level *last = &carrier->level;
    ltecsi_link_state link;
    const bool holds = last->aggregation != 0 && last->aggregation < HIGHEST_LEVEL &&
                       last->format != LTECSI_DCI_1A &&
                       ltecsi_link_get_state(run->check->enb, ue->rnti, run->subframe->cell,
                                             run->subframe->tti, &link) == LTECSI_OK &&
                       link.layers == last->layers && link.sinr_db[0] >= last->sinr_db;
    return holds ? 2U * last->aggregation : HIGHEST_LEVEL;
}

static bool has_free_candidate(const service_run *run, checker_search_space space, uint32_t level)
{
    const ltecsi_schedule *schedule = run->schedule;
    for (uint32_t cce = 0; level <= HIGHEST_LEVEL && cce + level <= schedule->n_cces;
         cce += level) {
        const uint64_t span = ((UINT64_C(1) << level) - 1) << cce % 64;
        if ((schedule->used_cces[cce / 64] & span) == 0 &&
            checker_is_candidate(space, run->subframe->tti, schedule->n_cces,
                                 (ltecsi_cce_location){cce, level})) {
            return true;
        }
    }
    return false;
}

static bool fits_at_every_level(const service_run *run, checker_search_space space, uint32_t lowest,
                                uint32_t highest)
{
    for (uint32_t level = highest > lowest ? highest : lowest; level >= lowest; level /= 2) {
        if (!has_free_candidate(run, space, level) && !has_free_candidate(run, space, 2 * level)) {
            return false;
        }
    }
    return true;
}

bool service_dci_fits(const service_run *run, const service_ue *ue, const service_carrier *carrier)
{
    const ltecsi_schedule *schedule = run->schedule;
    if (run->check->options.host_pdcch) {
        return true;
    }
    /* An empty PDCCH that is too small for the wanted level must carry the DCI at a lower one. */
    if ((schedule->used_cces[0] | schedule->used_cces[1]) == 0) {
        return schedule->n_cces >= (ue->waiting ? LOWEST_COMMON_LEVEL : LEVEL_THAT_HOLDS_ANY_DCI);
    }
    /* A reconfiguring UE needs the common search space, or in some narrow cells its own. */
    const uint32_t highest = highest_level(run, ue, carrier);
    const checker_search_space own = {.rnti = ue->rnti, .carrier = carrier->indicator};
    const checker_search_space common = {.common = true};
    return (!ue->waiting || fits_at_every_level(run, common, LOWEST_COMMON_LEVEL, highest)) &&
           fits_at_every_level(run, own, 1, highest);
}
