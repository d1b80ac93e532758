/* The service checker's place in the soak, with the reasons that excuse an idle RBG here. */
#include "soak/soak.h"

static uint32_t withheld_bearers(void *context, uint16_t rnti, const ltecsi_subframe *subframe)
{
    return soak_find_ue(context, rnti)->left_out == subframe->tti ? SERVICE_ALL_BEARERS : 0;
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
