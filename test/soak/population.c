/* What happens to UEs between grants: they come and go, get data, sleep and are reconfigured. */
#include "ltecsi/tables.h"
#include "soak/soak.h"

#include <string.h>

enum {
    FIRST_RNTI = 61,
    ACTIVATION_DELAY = 8,
    LARGEST_BUFFER = 1 << 20,
    LARGEST_CCCH_MESSAGE = 40,
    LEFT_TO_DRAIN = 60 /* bytes on each bearer */
};

static void activate_scell(soak_world *world, soak_ue *ue, uint32_t n, bool active)
{
    const uint32_t index = soak_config(ue)->scells[n].scell_index;
    const ltecsi_tti from = world->tti + ACTIVATION_DELAY;
    SOAK_CALL(world, ltecsi_ue_activate_scell(world->enb, ue->rnti, index, active, from));
    SOAK_CALL(world, ltecsi_ue_activate_scell(world->ue_memory, ue->rnti, index, active, from));
    checker_activate_scell(world->check, ue->rnti, index, active, from);
    service_activate_scell(world->service, ue->rnti, index, active, from);
    if (!active) {
        ue->ledger.flushed = from;
    }
}

static void activate_most_scells(soak_world *world, soak_ue *ue)
{
    for (uint32_t n = 0; n < soak_config(ue)->n_scells; n++) {
        if (!soak_one_in(world, 5)) {
            activate_scell(world, ue, n, true);
        }
    }
}

/* The eNB that stands for the UE's memory hears of no assignment, so it cannot run DRX timers. */
static ltecsi_ue_config without_drx(ltecsi_ue_config config)
{
    config.drx = (ltecsi_drx_config){0};
    return config;
}

static void set_sleep(soak_world *world, soak_ue *ue, ltecsi_tti from, ltecsi_tti until)
{
    SOAK_CALL(world, ltecsi_sched_set_sleep(world->enb, ue->rnti, from, until));
    checker_sleep(world->check, ue->rnti, from, until);
    service_sleep(world->service, ue->rnti, from, until);
    ue->sleep_from = from;
    ue->sleep_until = until == LTECSI_NEVER ? INT64_MAX : until;
}

void soak_add_ue(soak_world *world, soak_ue *ue)
{
    uint16_t rnti;
    do {
        /* Half come from so few RNTIs that they are used again. */
        rnti = FIRST_RNTI + soak_below(world, SOAK_PICK(world, 2 * world->n_places, 65000));
    } while (soak_find_ue(world, rnti));
    memset(ue, 0, offsetof(soak_ue, configs));
    ue->rnti = rnti;
    world->by_rnti[rnti] = ue;
    ue->ledger.flushed = ue->request_tti = ue->pusch_tti = LTECSI_NEVER;
    ue->cqi = soak_one_in(world, 3) ? 0 : SOAK_PICK(world, 1, 3, 6, 9, 12, 14, 15, 15);
    ue->loss_percent = SOAK_PICK(world, 0, 5, 10, 10, 10, 40, 90);
    ue->arrival_odds = SOAK_PICK(world, 1, 5, 20, 200);
    ue->packet_bytes = SOAK_PICK(world, 5, 60, 1500, 40000);
    soak_draw_ue_config(world, rnti, &ue->configs[0]);
    SOAK_CALL(world, ltecsi_ue_add(world->enb, soak_config(ue), NULL));
    const ltecsi_ue_config remembered = without_drx(*soak_config(ue));
    SOAK_CALL(world, ltecsi_ue_add(world->ue_memory, &remembered, NULL));
    SOAK_CALL(world, checker_add_ue(world->check, soak_config(ue)) ? 0 : LTECSI_ERR_NO_MEMORY);
    service_add_ue(world->service, soak_config(ue));
    activate_most_scells(world, ue);
    soak_draw_ue_qos(world, ue);
    soak_draw_bearer_qos(world, ue);
    if (soak_one_in(world, 4)) {
        soak_set_buffer(world, ue, LTECSI_MAX_BEARERS - 1, LTECSI_FULL_BUFFER);
    }
    if (world->awake_odds > 1 && !soak_one_in(world, world->awake_odds)) {
        set_sleep(world, ue, world->tti, LTECSI_NEVER);
    }
    world->result->ues++;
}

void soak_remove_ue(soak_world *world, soak_ue *ue)
{
    soak_audit(world, ue);
    soak_close_ledger(world, ue);
    ltecsi_sched_counters counters = {0};
    SOAK_CALL(world, ltecsi_sched_get_counters(world->enb, ue->rnti, &counters));
    ue->notices.leaving = true;
    SOAK_CALL(world, ltecsi_ue_remove(world->enb, ue->rnti));
    soak_close_notices(world, ue, counters.delivered_bytes);
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        world->sliced_bearers -= ue->bearers[bearer].slice != 0;
    }
    SOAK_CALL(world, ltecsi_ue_remove(world->ue_memory, ue->rnti));
    checker_remove_ue(world->check, ue->rnti);
    service_remove_ue(world->service, ue->rnti);
    world->by_rnti[ue->rnti] = NULL;
    ue->rnti = 0;
}

static void reconfigure(soak_world *world, soak_ue *ue)
{
    random_config *next = &ue->configs[!ue->current];
    soak_draw_variation(world, &ue->configs[ue->current], next);
    SOAK_CALL(world, ltecsi_ue_reconfigure(world->enb, &next->ue, NULL));
    const ltecsi_ue_config remembered = without_drx(next->ue);
    SOAK_CALL(world, ltecsi_ue_reconfigure(world->ue_memory, &remembered, NULL));
    SOAK_CALL(world, checker_reconfigure(world->check, &next->ue) ? 0 : LTECSI_ERR_NO_MEMORY);
    service_reconfigure(world->service, &next->ue);
    ue->reconfiguring = true;
    world->result->reconfigurations++;
}

static void end_reconfiguration(soak_world *world, soak_ue *ue)
{
    ue->reconfiguring = false;
    if (soak_one_in(world, 6)) {
        SOAK_CALL(world, ltecsi_ue_cancel(world->enb, ue->rnti));
        SOAK_CALL(world, ltecsi_ue_cancel(world->ue_memory, ue->rnti));
        checker_cancel(world->check, ue->rnti);
        service_cancel(world->service, ue->rnti);
        return;
    }
    /* The confirmation has come on a PUSCH. */
    soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_GRANT, world->tti - 1);
    SOAK_CALL(world, ltecsi_ue_confirm(world->enb, ue->rnti));
    SOAK_CALL(world, ltecsi_ue_confirm(world->ue_memory, ue->rnti));
    checker_confirm(world->check, ue->rnti);
    service_confirm(world->service, ue->rnti);
    world->result->seen[SEEN_HANDOVER] +=
        ue->configs[0].ue.pcell.cell != ue->configs[1].ue.pcell.cell;
    ue->current = !ue->current;
    ue->ledger.flushed = world->tti > ue->ledger.flushed ? world->tti : ue->ledger.flushed;
    activate_most_scells(world, ue);
}

static void set_fallback(soak_world *world, const soak_ue *ue, bool on)
{
    SOAK_CALL(world, ltecsi_sched_set_fallback(world->enb, ue->rnti, on));
    checker_fallback(world->check, ue->rnti, on);
    service_fallback(world->service, ue->rnti, on);
}

/* A third of the band, as for frequency reuse, or none of it. */
static void bar_rbgs(soak_world *world, const soak_ue *ue)
{
    const ltecsi_ue_config *config = soak_config(ue);
    const uint32_t n = soak_below(world, config->n_scells + 1U);
    const uint32_t cell = n == 0 ? config->pcell.cell : config->scells[n - 1].cell;
    const uint32_t third = ltecsi_rbg_count(world->cells[cell].n_prbs) / 3;
    const uint32_t rbgs =
        soak_one_in(world, 2) ? ((1U << third) - 1) << third * soak_below(world, 3) : 0;
    SOAK_CALL(world, ltecsi_sched_bar_rbgs(world->enb, ue->rnti, cell, rbgs));
    checker_bar_rbgs(world->check, ue->rnti, cell, rbgs);
    service_bar_rbgs(world->service, ue->rnti, cell, rbgs);
    world->result->seen[SEEN_BARRED] += rbgs != 0;
}

static void disturb(soak_world *world, soak_ue *ue)
{
    const ltecsi_tti soon = world->tti + soak_below(world, 10);
    const uint32_t n_scells = soak_config(ue)->n_scells;
    switch (soak_below(world, 14)) {
    case 0:
        soak_remove_ue(world, ue);
        break;
    case 1:
        reconfigure(world, ue);
        break;
    case 2:
    case 3:
    case 4:
        set_sleep(world, ue, soon,
                  soak_one_in(world, 30) ? LTECSI_NEVER : soon + soak_below(world, 80));
        break;
    case 5:
        set_fallback(world, ue, soak_one_in(world, 4));
        break;
    case 6:
        soak_draw_bearer_qos(world, ue);
        break;
    case 7:
        /* The RLC discards what has waited too long. */
        soak_set_buffer(world, ue, LTECSI_FIRST_DATA_BEARER + soak_below(world, 3), 0);
        break;
    case 8:
        bar_rbgs(world, ue);
        break;
    case 9:
        soak_draw_ue_qos(world, ue);
        break;
    default:
        if (n_scells > 0) {
            const uint32_t n = soak_below(world, n_scells);
            activate_scell(world, ue, n, !soak_one_in(world, 3));
        }
    }
}

static void receive_packet(soak_world *world, soak_ue *ue)
{
    const bool signalling = soak_one_in(world, 20 + 400 / ue->arrival_odds);
    const uint32_t bearer = soak_below(world, 3) + (signalling ? 0 : LTECSI_FIRST_DATA_BEARER);
    const uint32_t waiting = ue->ledger.waiting[bearer];
    if (waiting < (signalling ? 1 : LARGEST_BUFFER)) {
        const uint32_t largest = signalling ? LARGEST_CCCH_MESSAGE : ue->packet_bytes;
        soak_set_buffer(world, ue, bearer, waiting + 1 + soak_below(world, largest));
    }
}

void soak_live_one_tti(soak_world *world, soak_ue *ue)
{
    if (ue->rnti == 0) {
        if (soak_one_in(world, 50)) {
            soak_add_ue(world, ue);
        }
        return;
    }
    if (soak_one_in(world, ue->arrival_odds)) {
        receive_packet(world, ue);
    }
    soak_drx_live_one_tti(world, ue);
    if (ue->reconfiguring && soak_one_in(world, 25)) {
        end_reconfiguration(world, ue);
    }
    if (world->mishap > 0 && soak_one_in(world, 150 * world->awake_odds)) {
        disturb(world, ue);
    }
}

void soak_start_draining(soak_world *world, soak_ue *ue)
{
    if (ue->reconfiguring) {
        end_reconfiguration(world, ue);
    }
    set_sleep(world, ue, world->tti, world->tti);
    /* Its on-durations may all fall in its gaps, but after a request it listens for good. */
    soak_drx_notify(world, ue, LTECSI_DRX_SR, world->tti);
    ue->loss_percent = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        if (ue->ledger.waiting[bearer] > LEFT_TO_DRAIN) {
            soak_set_buffer(world, ue, bearer, LEFT_TO_DRAIN);
        }
    }
}
