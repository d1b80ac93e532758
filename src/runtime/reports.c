/* Passes what the CSI receiver has learnt to link adaptation and the scheduler. */
#include "runtime/enb.h"

#include "csi/activation.h"
#include "sched/roster.h"

void enb_report_accepted(ltecsi_enb *enb, enb_ue *ue, const csi_source *source,
                         const ltecsi_report *report, ltecsi_stamp stamp)
{
    const size_t index = (size_t)(source->process->serving - ue->current->csi->profile->serving);
    sched_carrier *carrier = &ue->current->sched->carriers[index];
    SHARED_ADD(enb->csi_counters.accepted, 1);
    SHARED_ADD(ue->csi_counters.accepted, 1);
    /* TS 36.212 5.3.3.1.5 does not say whether a UE counts this as its latest aperiodic report. */
    if (source->kind == LTECSI_SOURCE_SHORT_TTI) {
        carrier_note_aperiodic(&carrier->link, NULL, stamp.received);
    }
    if (!carrier_uses(source)) {
        return;
    }
    carrier_take_csi(&carrier->link, source, &enb->sched->link);
    if (report->type >= LTECSI_MODE_1_0) {
        carrier_note_aperiodic(&carrier->link, source, stamp.received);
        if (source->csi_rs_mode == LTECSI_CSI_RS_APERIODIC) {
            activation_note_report(ue->current->csi, source, report, stamp.received);
        }
    }
    roster_note_link(enb->sched, carrier);
}

void enb_report_missed(enb_ue *ue, ltecsi_tti tti, const ltecsi_uplink *uplink)
{
    sched_ue *lost = ue->current->sched;
    for (uint32_t index = 0; uplink && uplink->csi_request != 0 && index < lost->n_carriers;
         index++) {
        carrier_note_aperiodic(&lost->carriers[index].link, NULL, tti);
    }
}
