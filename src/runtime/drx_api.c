/* The calls of ltecsi/drx.h. */
#include "csi/drx.h"
#include "runtime/enb.h"

/* The position in the profile of the serving cell on one of the eNB's cells, or n_serving. */
static uint32_t position_of(const ue_profile *profile, uint32_t cell)
{
    uint32_t position = 0;
    while (position < profile->n_serving && profile->serving[position].cell_index != cell) {
        position++;
    }
    return position;
}

static void note_downlink(csi_ue *ue, uint32_t position, const ltecsi_drx_event *event)
{
    if (event->kind == LTECSI_DRX_ASSIGNMENT || event->kind == LTECSI_DRX_RETRANSMISSION) {
        drx_note_assignment(ue, position, event->harq_process, event->tti,
                            event->kind == LTECSI_DRX_ASSIGNMENT);
        return;
    }
    drx_result result = DRX_RESULT_DTX;
    if (event->kind != LTECSI_DRX_DTX) {
        result = event->kind == LTECSI_DRX_ACK ? DRX_RESULT_ACK : DRX_RESULT_NACK;
    }
    drx_note_result(ue, position, event->harq_process, event->tti, result);
}

ltecsi_status ltecsi_drx_notify(ltecsi_enb *enb, const ltecsi_drx_event *event)
{
    if (!event || !SPARE_IS_ZERO(event) || (uint32_t)event->kind > LTECSI_DRX_DTX ||
        event->tti < 0 || event->tti > LATEST_TTI) {
        return LTECSI_ERR_ARGUMENT;
    }
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, event->rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    csi_ue *csi = ue->current->csi;
    const bool downlink = event->kind >= LTECSI_DRX_ASSIGNMENT;
    const uint32_t position = downlink ? position_of(csi->profile, event->cell) : 0;
    if (downlink && (position == csi->profile->n_serving || event->harq_process >= DRX_PROCESSES)) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (drx_is_forgotten(csi, event->tti)) {
        return LTECSI_ERR_STALE;
    }
    if (!drx_is_configured(csi)) {
        /* A UE that is being given DRX uses it before it confirms, so the uplink grant for the
         * confirmation starts its inactivity timer. */
        if (ue->waiting && !downlink) {
            drx_note_event(ue->waiting->csi, event->kind, event->tti, true);
        }
        return LTECSI_OK;
    }
    if (downlink) {
        note_downlink(csi, position, event);
    } else {
        drx_note_event(csi, event->kind, event->tti, false);
    }
    enb_note_change(enb, ue);
    return LTECSI_OK;
}

ltecsi_status ltecsi_drx_get_state(const ltecsi_enb *enb, uint16_t rnti, ltecsi_tti tti,
                                   ltecsi_drx_state *state)
{
    if (!state || tti < 0 || tti > LATEST_TTI) {
        return LTECSI_ERR_ARGUMENT;
    }
    enb_ue *ue = NULL;
    const ltecsi_status status = enb_require_ue(enb, rnti, &ue);
    if (status != LTECSI_OK) {
        return status;
    }
    const csi_ue *csi = ue->current->csi;
    *state = (ltecsi_drx_state){.active = drx_is_active(csi, tti),
                                .reports_csi = drx_allows_csi(csi, tti),
                                .holds_until = drx_next_change(csi, tti)};
    return LTECSI_OK;
}
