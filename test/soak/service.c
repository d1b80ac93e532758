/* The service checker's place in the soak, with the reasons that excuse an idle RBG here. */
#include "ltecsi/tables.h"
#include "soak/soak.h"

enum {
    /* After so many grants in a row without an ACK, a UE may get only RBGs that are left over. Its
     * signalling and retransmissions then keep to its slice's share too, and may need the whole
     * cell. */
    FAILURES_OF_A_SUSPECT = 3
};

static bool is_suspect(const soak_world *world, const soak_ue *ue, uint32_t cell)
{
    ltecsi_sched_counters counters;
    return ltecsi_sched_get_counters(world->enb, ue->rnti, &counters) == LTECSI_OK &&
           ue->failures + counters.timeouts - ue->failures_at_ack[cell] >= FAILURES_OF_A_SUSPECT;
}

/* Bit b for each bearer whose slice may not have so many more PRBs. */
static uint32_t capped_bearers(const soak_world *world, const soak_ue *ue, uint32_t cell,
                               uint32_t prbs)
{
    uint32_t capped = 0;
    for (uint32_t bearer = 0; world->with_slices && bearer < LTECSI_MAX_BEARERS; bearer++) {
        capped |= soak_slice_is_capped(world, cell, soak_slice_of(ue, bearer), prbs) << bearer;
    }
    return capped;
}

uint32_t soak_limited_bearers(const soak_world *world, const soak_ue *ue, uint32_t cell)
{
    const uint32_t cell_prbs = world->cells[cell].n_prbs;
    if (is_suspect(world, ue, cell) && capped_bearers(world, ue, cell, cell_prbs) != 0) {
        return SERVICE_ALL_BEARERS;
    }
    const uint32_t capped = capped_bearers(world, ue, cell, ltecsi_rbg_size(cell_prbs));
    const uint32_t at_rate = world->with_rates ? soak_bearers_at_rate(world, ue) : 0;
    world->result->seen[SEEN_AT_CAP] += capped != 0;
    world->result->seen[SEEN_AT_RATE] += at_rate != 0;
    return (capped & ~SERVICE_SIGNALLING) | at_rate;
}

static uint32_t withheld_bearers(void *context, uint16_t rnti, const ltecsi_subframe *subframe)
{
    soak_world *world = context;
    const soak_ue *ue = soak_find_ue(world, rnti);
    if (soak_may_lack_pucch(ue, subframe->cell)) {
        return SERVICE_ALL_BEARERS;
    }
    return (ue->left_out_in == world->runs ? ue->left_out : 0) |
           soak_limited_bearers(world, ue, subframe->cell);
}

void soak_start_service_checker(soak_world *world)
{
    world->service = service_create(world->enb, world->cells, world->n_cells);
    service_exempt(world->service,
                   (service_exemptions){.withheld_bearers = withheld_bearers, .context = world});
}

void soak_check_service(soak_world *world, const ltecsi_subframe *subframe,
                        const ltecsi_schedule *schedule)
{
    if (service_schedule(world->service, subframe, schedule) > 0) {
        soak_report(world, SOAK_POOR_SERVICE, "%s", service_get_findings(world->service)->first);
    }
}
