#include "runtime/setup.h"

#include "config/error.h"
#include "runtime/memory.h"
#include "sched/ue.h"
#include "spec/bits.h"

ltecsi_status setup_create(const ltecsi_allocator *allocator, const ltecsi_ue_config *config,
                           const ltecsi_cell_config *cells, uint32_t n_cells, ltecsi_level level,
                           ue_setup **setup, ltecsi_error *error)
{
    const ltecsi_status status = ltecsi_ue_config_check(config, cells, n_cells, error);
    if (status != LTECSI_OK) {
        return status;
    }
    const size_t profile_bytes = profile_size(config);
    void *profile_memory = memory_take(allocator, profile_bytes, error);
    if (!profile_memory) {
        return LTECSI_ERR_NO_MEMORY;
    }
    const ue_profile *profile = profile_build(config, cells, profile_memory);

    const size_t csi_bytes = csi_ue_size(profile);
    const size_t booking_bytes = calendar_booking_size(profile);
    const size_t link_bytes = level >= LTECSI_LEVEL_LINK ? link_ue_size(profile) : 0;
    const size_t sched_bytes = level >= LTECSI_LEVEL_SCHEDULER ? sched_ue_size(profile) : 0;
    const size_t size = aligned_size(sizeof(ue_setup)) + aligned_size(link_bytes) +
                        aligned_size(sched_bytes) + aligned_size(csi_bytes) +
                        aligned_size(booking_bytes);
    void *memory = memory_take(allocator, size, error);
    if (!memory) {
        memory_give_back(allocator, profile_memory, profile_bytes);
        return LTECSI_ERR_NO_MEMORY;
    }
    ue_setup *created = carve(&memory, sizeof(ue_setup));
    created->profile_memory = profile_memory;
    created->profile_size = (uint32_t)profile_bytes;
    created->size = (uint32_t)size;
    created->csi = csi_ue_build(profile, carve(&memory, csi_bytes));
    carve(&memory, booking_bytes); /* for setup_booking() */
    created->link = link_bytes != 0 ? carve(&memory, link_bytes) : NULL;
    created->sched = sched_bytes != 0 ? carve(&memory, sched_bytes) : NULL;
    *setup = created;
    return LTECSI_OK;
}

calendar_booking *setup_booking(ue_setup *setup)
{
    void *memory = setup->csi;
    carve(&memory, csi_ue_size(setup->csi->profile));
    return memory;
}

void setup_destroy_list(const ltecsi_allocator *allocator, ue_setup *list)
{
    while (list) {
        ue_setup *setup = list;
        list = setup->next;
        memory_give_back(allocator, setup->profile_memory, setup->profile_size);
        memory_give_back(allocator, setup, setup->size);
    }
}
