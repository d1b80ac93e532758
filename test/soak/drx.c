/* Random DRX-Configs, and the events that a host tells of. */
#include "soak/soak.h"

ltecsi_drx_config soak_draw_drx(soak_world *world)
{
    ltecsi_drx_config drx = {0};
    if (!world->with_drx || soak_one_in(world, 3)) {
        return drx;
    }
    drx.long_cycle = SOAK_PICK(world, 10, 20, 32, 40, 60, 70, 160, 320, 640);
    drx.start_offset = soak_below(world, drx.long_cycle);
    drx.on_duration_timer = SOAK_PICK(world, 1, 2, 4, 10, 10, 50);
    drx.inactivity_timer = SOAK_PICK(world, 0, 1, 3, 10, 20, 100, 300);
    drx.retransmission_timer = SOAK_PICK(world, 0, 1, 4, 16, 33);
    const uint32_t short_cycle = SOAK_PICK(world, 2, 5, 8, 10, 20, 80);
    if (drx.long_cycle % short_cycle == 0 && soak_one_in(world, 2)) {
        drx.short_cycle = short_cycle;
        drx.short_cycle_timer = 1 + soak_below(world, 16);
    }
    drx.cqi_mask = soak_one_in(world, 4);
    return drx;
}

ltecsi_drx_state soak_drx_state(soak_world *world, const soak_ue *ue, ltecsi_tti tti)
{
    ltecsi_drx_state state = {0};
    SOAK_CALL(world, ltecsi_drx_get_state(world->enb, ue->rnti, tti, &state));
    return state;
}

/* A late result may be older than the library remembers. */
static void notify(soak_world *world, ltecsi_drx_event event)
{
    if (!world->with_drx) {
        return;
    }
    const ltecsi_status status = ltecsi_drx_notify(world->enb, &event);
    const bool may_be_stale = world->tti - event.tti > LTECSI_DRX_HISTORY / 2;
    if (!(status == LTECSI_ERR_STALE && may_be_stale) &&
        soak_succeeded(world, status, "ltecsi_drx_notify()")) {
        checker_drx(world->check, &event);
        world->result->seen[SEEN_DRX_EVENT]++;
    }
}

void soak_drx_notify(soak_world *world, const soak_ue *ue, ltecsi_drx_event_kind kind,
                     ltecsi_tti tti)
{
    notify(world, (ltecsi_drx_event){.kind = kind, .rnti = ue->rnti, .tti = tti});
}

/* What the UE sends is heard of late, and an uplink retransmission is known ahead. */
void soak_drx_live_one_tti(soak_world *world, const soak_ue *ue)
{
    if (!world->with_drx || !soak_one_in(world, 60)) {
        return;
    }
    const ltecsi_tti heard = world->tti - world->delay;
    switch (soak_below(world, 10)) {
    case 0:
        soak_drx_notify(world, ue, LTECSI_DRX_SR, heard);
        break;
    case 1:
        soak_drx_notify(world, ue, LTECSI_DRX_RANDOM_ACCESS, heard);
        break;
    case 2:
    case 3:
        soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_RETRANSMISSION,
                        world->tti + soak_below(world, 9));
        break;
    case 4:
        soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_GRANT, heard);
        soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_MISSED, heard);
        break;
    default:
        soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_GRANT, world->tti);
    }
}

static ltecsi_drx_event downlink_event(const soak_ue *ue, ltecsi_drx_event_kind kind, uint8_t cell,
                                       ltecsi_tti sent)
{
    return (ltecsi_drx_event){.kind = kind,
                              .rnti = ue->rnti,
                              .cell = cell,
                              .harq_process = sent % SOAK_PROCESSES,
                              .tti = sent};
}

void soak_drx_follow_grant(soak_world *world, soak_ue *ue, const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    if (world->options.host_harq) {
        ue->assigned[sent->cell][sent->tti % SOAK_PROCESSES] = sent->tti;
        notify(world, downlink_event(ue, LTECSI_DRX_ASSIGNMENT, sent->cell, sent->tti));
    }
    if (soak_config(ue)->drx.long_cycle != 0 && !world->draining && soak_one_in(world, 50)) {
        soak_drx_notify(world, ue, SOAK_PICK(world, LTECSI_DRX_COMMAND, LTECSI_DRX_LONG_COMMAND),
                        sent->tti);
    }
}

/* The soak's host gives both blocks a result, and does not remember which of them it sent. */
void soak_drx_follow_result(soak_world *world, const soak_ue *ue, const soak_event *event)
{
    static const ltecsi_drx_event_kind kinds[] = {[LTECSI_HARQ_DTX] = LTECSI_DRX_DTX,
                                                  [LTECSI_HARQ_ACK] = LTECSI_DRX_ACK,
                                                  [LTECSI_HARQ_NACK] = LTECSI_DRX_NACK,
                                                  [LTECSI_HARQ_NACK_OR_DTX] = LTECSI_DRX_NACK};
    if (world->options.host_harq &&
        ue->assigned[event->cell][event->sent % SOAK_PROCESSES] == event->sent) {
        notify(world, downlink_event(ue, kinds[event->results[0]], event->cell, event->sent));
    }
}
