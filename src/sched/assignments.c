#include "sched/assignments.h"

assignment *assignments_find(assignment_log *log, ltecsi_tti tti, uint32_t slot)
{
    assignment *all = assigned_in(log, tti)->of;
    const uint32_t count = assignments_count(log, tti);
    for (uint32_t index = 0; index < count; index++) {
        if (all[index].slot == slot) {
            return &all[index];
        }
    }
    return NULL;
}

void assignments_remove(assignment_log *log, ltecsi_tti tti, assignment *removed)
{
    assigned_subframe *subframe = assigned_in(log, tti);
    *removed = subframe->of[--subframe->count];
}

static claimed_subframe *claimed_in(assignment_log *log, ltecsi_tti tti)
{
    return &log->uplink[(uint64_t)tti % CLAIM_SUBFRAMES];
}

claimed_subframe *claims_open(assignment_log *log, ltecsi_tti tti)
{
    claimed_subframe *subframe = claimed_in(log, tti);
    if (subframe->tti != tti) {
        subframe->tti = tti;
        subframe->count = 0;
    }
    return subframe;
}

claim *claims_find(assignment_log *log, ltecsi_tti tti, uint32_t slot)
{
    claimed_subframe *subframe = claimed_in(log, tti);
    for (uint32_t index = 0; subframe->tti == tti && index < subframe->count; index++) {
        if (subframe->of[index].slot == slot) {
            return &subframe->of[index];
        }
    }
    return NULL;
}

void claims_release(assignment_log *log, ltecsi_tti tti, uint32_t slot)
{
    claim *held = claims_find(log, tti, slot);
    if (held && --held->users == 0) {
        claimed_subframe *subframe = claimed_in(log, tti);
        *held = subframe->of[--subframe->count];
    }
}
