#include "runtime/ue_table.h"

#include "sched/scheduler.h"

static void bring_into_force(ltecsi_enb *enb, enb_ue *ue, ue_setup *setup)
{
    if (setup->link) {
        link_ue_build(setup->csi->profile, &enb->link, setup->link);
    }
    if (setup->sched) {
        sched_ue_build(setup->csi, setup->link, setup->sched);
    }
    calendar_add(&enb->calendar, setup->csi, setup_booking(setup));
    ue->current = setup;
    ue->waiting = NULL;
}

static void note_waiting(ltecsi_enb *enb, enb_ue *ue, ue_setup *waiting)
{
    ue->waiting = waiting;
    if (ue->current->link) {
        ue->current->link->reconfiguring = waiting != NULL;
    }
    enb_note_change(enb, ue);
}

ltecsi_status ue_table_add(ltecsi_enb *enb, ue_setup *setup, ue_setup **retired)
{
    const uint16_t rnti = setup->csi->profile->rnti;
    const bool exists = enb->slot_after[rnti] != 0;
    if (exists || enb->n_free == 0) {
        setup_retire(setup, retired);
        return exists ? LTECSI_ERR_EXISTS : LTECSI_ERR_FULL;
    }
    const uint16_t slot = enb->free_slots[--enb->n_free];
    enb_ue *ue = &enb->ues[slot];
    counters_copy(&ue->csi_counters, &(csi_counters){0}, sizeof(ue->csi_counters));
    ue->timeline = enb_new_timeline(enb, setup->csi->profile);
    bring_into_force(enb, ue, setup);
    if (enb->sched) {
        scheduler_add(enb->sched, setup->sched, slot);
    }
    __atomic_store_n(&enb->slot_after[rnti], (uint16_t)(slot + 1), __ATOMIC_RELEASE);
    return LTECSI_OK;
}

ltecsi_status ue_table_reconfigure(ltecsi_enb *enb, ue_setup *setup, ue_setup **retired)
{
    enb_ue *ue = enb_find_ue(enb, setup->csi->profile->rnti);
    if (!ue) {
        setup_retire(setup, retired);
        return LTECSI_ERR_UNKNOWN_UE;
    }
    /* The scheduler must never hold data or blocks for a UE that has no PDCCH. */
    if ((setup->csi->profile->ce_mode == LTECSI_CE_OFF) !=
        (ue->current->csi->profile->ce_mode == LTECSI_CE_OFF)) {
        setup_retire(setup, retired);
        return LTECSI_ERR_STATE;
    }
    setup_retire(ue->waiting, retired);
    note_waiting(enb, ue, setup);
    return LTECSI_OK;
}

static ltecsi_status require_waiting(const ltecsi_enb *enb, uint16_t rnti, enb_ue **ue)
{
    const ltecsi_status status = enb_require_ue(enb, rnti, ue);
    return status == LTECSI_OK && !(*ue)->waiting ? LTECSI_ERR_STATE : status;
}

ltecsi_status ue_table_confirm(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = require_waiting(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    ue_setup *old = ue->current;
    calendar_remove(setup_booking(old));
    bring_into_force(enb, ue, ue->waiting);
    csi_ue_carry_over(ue->current->csi, old->csi);
    if (old->link) {
        link_ue_carry_over(ue->current->link, old->link, ue->current->csi, &enb->link,
                           enb_now(enb));
    }
    if (enb->sched) {
        scheduler_replace(enb->sched, ue->current->sched, old->sched);
    }
    setup_retire(old, retired);
    return LTECSI_OK;
}

ltecsi_status ue_table_cancel(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = require_waiting(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    setup_retire(ue->waiting, retired);
    note_waiting(enb, ue, NULL);
    return LTECSI_OK;
}

ltecsi_status ue_table_remove(ltecsi_enb *enb, uint16_t rnti, ue_setup **retired)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    SHARED_STORE(enb->slot_after[rnti], 0);
    if (enb->sched) {
        scheduler_remove(enb->sched, ue->current->sched);
    }
    calendar_remove(setup_booking(ue->current));
    setup_retire(ue->current, retired);
    setup_retire(ue->waiting, retired);
    ue->current = ue->waiting = NULL;
    enb->free_slots[enb->n_free++] = (uint16_t)(ue - enb->ues);
    return LTECSI_OK;
}
