#include "sched/ue.h"

enum {
    /* A subframe may be run 8 late, after the UE's other carriers have moved on. */
    AGGREGATED_LOADS = 16
};

static harq_timing timing_of(const ue_profile *profile, uint32_t index)
{
    return harq_timing_of(profile->serving[0].cell, profile->serving[index].cell);
}

/* With one carrier, only a reconfiguration within a subframe can lead to a second grant in it. */
static uint8_t count_loads(const ue_profile *profile)
{
    return profile->n_serving > 1 ? AGGREGATED_LOADS : 1;
}

size_t sched_ue_size(const ue_profile *profile)
{
    size_t size = sizeof(sched_ue) + profile->n_serving * sizeof(sched_carrier) +
                  count_loads(profile) * sizeof(tti_load);
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        size += timing_of(profile, index).n_processes * sizeof(harq_process);
    }
    return size;
}

sched_ue *sched_ue_build(csi_ue *csi, link_ue *link, void *memory)
{
    const ue_profile *profile = csi->profile;
    sched_ue *ue = memory;
    ue->csi = csi;
    ue->link = link;
    ue->n_carriers = profile->n_serving;
    ue->n_loads = count_loads(profile);
    ue->carriers = (sched_carrier *)(ue + 1);
    ue->loads = (tti_load *)(ue->carriers + ue->n_carriers);
    backlog_init(&ue->traffic.waiting);
    harq_process *processes = (harq_process *)(ue->loads + ue->n_loads);
    for (uint32_t index = 0; index < profile->n_serving; index++) {
        const serving_profile *serving = &profile->serving[index];
        sched_carrier *carrier = &ue->carriers[index];
        carrier->link = &link->carriers[index];
        carrier->ue = ue;
        carrier->cell = serving->cell_index;
        carrier->busy_at = LTECSI_NEVER;
        carrier->dci_bits[0] =
            (uint8_t)ltecsi_dci_size(&serving->dci, carrier->link->format, false);
        carrier->dci_bits[1] = (uint8_t)ltecsi_dci_size(&serving->dci, LTECSI_DCI_1A, false);
        harq_init(&carrier->harq, timing_of(profile, index), processes);
        processes += carrier->harq.timing.n_processes;
    }
    return ue;
}

/* A new PCell is a handover, which resets the MAC, and a new sCellIndex is a new SCell with a HARQ
 * entity of its own (TS 36.331 5.3.5.4 and 5.3.10.3b). Without either, the timing is the same. */
static bool carry_over_carrier(sched_carrier *carrier, const sched_carrier *old)
{
    carrier->barred_rbgs = old->barred_rbgs;
    carrier->busy_at = old->busy_at;
    if (carrier->link->serving->serv_cell_index != old->link->serving->serv_cell_index ||
        carrier->ue->carriers->cell != old->ue->carriers->cell) {
        return false;
    }
    harq_carry_over(&carrier->harq, &old->harq);
    carrier->pdcch_margin_db = old->pdcch_margin_db;
    carrier->pair_margin_db = old->pair_margin_db;
    carrier->usual_bits_per_re = old->usual_bits_per_re;
    carrier->crs_margin = old->crs_margin;
    carrier->unbundled = old->unbundled;
    carrier->failures = old->failures;
    carrier->rationed_until = old->rationed_until;
    return true;
}

uint32_t sched_ue_carry_over(sched_ue *ue, const sched_ue *old)
{
    ue->slot = old->slot;
    ue->traffic = old->traffic;
    for (const tti_load *load = old->loads; load < old->loads + old->n_loads; load++) {
        tti_load *kept = &ue->loads[load->tti & (ue->n_loads - 1U)];
        if (load->bits != 0 && (kept->bits == 0 || (int32_t)(load->tti - kept->tti) > 0)) {
            *kept = *load;
        }
    }
    uint32_t going_on = 0;
    for (uint32_t index = 0; index < ue->n_carriers; index++) {
        for (uint32_t before = 0; before < old->n_carriers; before++) {
            if (ue->carriers[index].cell == old->carriers[before].cell &&
                carry_over_carrier(&ue->carriers[index], &old->carriers[before])) {
                going_on |= 1U << before;
            }
        }
    }
    return going_on;
}

void sched_ue_add_load(sched_ue *ue, ltecsi_tti tti, int32_t bits)
{
    tti_load *load = &ue->loads[(uint32_t)tti & (ue->n_loads - 1U)];
    const bool known = load->tti == (uint32_t)tti;
    if (known || bits > 0) {
        const int32_t total = (known ? (int32_t)load->bits : 0) + bits;
        *load = (tti_load){(uint32_t)tti, total > 0 ? (uint32_t)total : 0};
    }
}
