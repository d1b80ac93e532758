/* How much memory the eNB holds, and how much it should. */
#include "soak/soak.h"
#include "support/ledger.h"

#include <stdio.h>
#include <unistd.h>

static long resident_bytes(void)
{
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (file) {
        pages = fscanf(file, "%*d %ld", &pages) == 1 ? pages : 0;
        (void)fclose(file);
    }
    return pages * sysconf(_SC_PAGESIZE);
}

ltecsi_enb_config soak_enb_config(const soak_world *world)
{
    return (ltecsi_enb_config){.cells = world->cells,
                               .n_cells = world->n_cells,
                               .max_ues = SOAK_MAX_UES,
                               .max_sliced_bearers = SOAK_MAX_SLICED_BEARERS};
}

static ltecsi_footprint footprint_with(soak_world *world, const ltecsi_ue_config *ue)
{
    const ltecsi_enb_config config = soak_enb_config(world);
    ltecsi_footprint footprint = {0};
    SOAK_CALL(world, ltecsi_enb_footprint(&config, ue, &footprint, NULL));
    return footprint;
}

soak_sample soak_sample_memory(soak_world *world)
{
    size_t needed = footprint_with(world, NULL).enb_bytes;
    for (const soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        if (ue->rnti) {
            needed += footprint_with(world, soak_config(ue)).ue_bytes;
        }
        if (ue->rnti && ue->reconfiguring) {
            needed += footprint_with(world, &ue->configs[!ue->current].ue).ue_bytes;
        }
    }
    return (soak_sample){world->books->bytes, (long)needed, resident_bytes()};
}
