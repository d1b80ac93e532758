/* Passes what the CSI receiver has learnt to link adaptation and the scheduler. */
#include "runtime/enb.h"

#include "csi/activation.h"
#include "sched/inputs.h"

void enb_report_accepted(ltecsi_enb *enb, enb_ue *ue, const csi_source *source,
                         const ltecsi_report *report, ltecsi_stamp stamp, bool checked)
{
    const size_t index = (size_t)(source->process->serving - ue->current->csi->profile->serving);
    SHARED_ADD(enb->csi_counters.accepted, 1);
    SHARED_ADD(ue->csi_counters.accepted, 1);
    if (!ue->current->link) {
        return;
    }
    link_carrier *carrier = &ue->current->link->carriers[index];
    /* TS 36.212 5.3.3.1.5 does not say whether a UE counts this as its latest aperiodic report. */
    if (source->kind == LTECSI_SOURCE_SHORT_TTI) {
        carrier_note_aperiodic(carrier, NULL, stamp.received);
    }
    if (!carrier_uses(source)) {
        return;
    }
    carrier_take_report(carrier, source,
                        report->fields & LTECSI_FIELD_CQI ? stamp.received : LTECSI_NEVER, checked,
                        &enb->link);
    if (report->type >= LTECSI_MODE_1_0) {
        carrier_note_aperiodic(carrier, source, stamp.received);
        if (source->csi_rs_mode == LTECSI_CSI_RS_APERIODIC) {
            activation_note_report(ue->current->csi, source, report, stamp.received);
        }
    }
    if (enb->sched) {
        inputs_note_report(enb->sched, &ue->current->sched->carriers[index]);
    }
}

/* An adapter keeps times in state that only it can read, so it has to start again. */
void enb_note_backdating(ltecsi_enb *enb, enb_ue *ue)
{
    if (ue->current->link) {
        link_ue_restart(ue->current->link, ue->current->csi, &enb->link);
    }
    enb_note_change(enb, ue);
}

/* Cells may be run at different times, and the UE's reports come with its PCell's. */
ue_timeline enb_new_timeline(const ltecsi_enb *enb, const ue_profile *profile)
{
    return timeline_of_new_ue(enb->sched ? enb->sched->cells[profile->serving[0].cell_index].newest
                                         : LTECSI_NEVER);
}

void enb_report_missed(enb_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink)
{
    link_ue *lost = ue->current->link;
    for (uint32_t index = 0; lost && uplink && uplink->csi_request != 0 && index < lost->n_carriers;
         index++) {
        carrier_note_aperiodic(&lost->carriers[index], NULL, tti);
    }
}

void enb_note_change(ltecsi_enb *enb, enb_ue *ue)
{
    if (enb->sched) {
        inputs_note_change(enb->sched, ue->current->sched);
    }
}

ltecsi_tti enb_now(const ltecsi_enb *enb)
{
    return enb->sched ? enb->sched->now : 0;
}
