/* The calls of drx.h, and the check of planning.h. */
#include "fuzz/api.h"

ltecsi_drx_config api_take_drx(api_host *h)
{
    static const uint16_t cycles[] = {10, 20, 40, 60, 70, 320, 2560};
    static const uint16_t timers[] = {1, 2, 4, 8, 40, 80};
    ltecsi_drx_config drx = {.long_cycle = cycles[take_below(&h->in, COUNT_OF(cycles))]};
    drx.start_offset = take_below(&h->in, drx.long_cycle);
    drx.on_duration_timer = timers[take_below(&h->in, COUNT_OF(timers))];
    drx.inactivity_timer = timers[take_below(&h->in, COUNT_OF(timers))] / 2 * 2;
    drx.retransmission_timer = timers[take_below(&h->in, COUNT_OF(timers))] / 2 * 2;
    drx.short_cycle = 5 * take_below(&h->in, 3);
    drx.short_cycle_timer = drx.short_cycle ? 1 + take_below(&h->in, 16) : 0;
    drx.cqi_mask = take_one_in(&h->in, 4);
    DAMAGE(&h->in, drx);
    MEND_BOOL(drx.cqi_mask);
    return drx;
}

ltecsi_drx_event api_take_drx_event(api_host *h)
{
    ltecsi_drx_event event = {.kind = take_number(&h->in, LTECSI_DRX_DTX + 1)};
    event.rnti = api_take_rnti(h);
    event.cell = api_take_cell(h);
    event.harq_process = take_number(&h->in, 16);
    event.tti = api_take_tti(h);
    DAMAGE(&h->in, event);
    return event;
}

static void notify(api_host *h)
{
    const ltecsi_drx_event event = api_take_drx_event(h);
    if (CALL(h, ltecsi_drx_notify(ENB(h), ARG(h, 2, &event)))) {
        checker_drx(h->check, &event);
        h->drx_told = true;
    }
}

/* A state holds for as long as it says. */
static void ask(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const ltecsi_tti tti = api_take_tti(h);
    ltecsi_drx_state state;
    ltecsi_drx_state last;
    if (!CALL(h, ltecsi_drx_get_state(ENB(h), rnti, tti, ARG(h, 2, &state)))) {
        return;
    }
    REQUIRE(state.holds_until == LTECSI_NEVER ? state.active : state.holds_until > tti);
    if (ltecsi_drx_get_state(h->enb, rnti, state.holds_until - 1, &last) == LTECSI_OK) {
        REQUIRE(last.active == state.active);
    }
}

/* It refuses what the plain check refuses, and otherwise finds at most a report that is lost. */
static void check_reports(api_host *h)
{
    const ltecsi_ue_config *ue = api_take_config(h);
    const ltecsi_status plain =
        ltecsi_ue_config_check(ARG(h, 1, ue), ARG(h, 2, h->cells), h->n_cells, NULL);
    api_before(h);
    const ltecsi_status status =
        ltecsi_ue_config_check_reports(ARG(h, 1, ue), ARG(h, 2, h->cells), h->n_cells, &h->error);
    api_after_explained(h, status, "ltecsi_ue_config_check_reports()");
    REQUIRE(status == plain || (plain == LTECSI_OK && status == LTECSI_ERR_NOT_DUE));
}

void api_step_drx(api_host *h)
{
    static api_step *const steps[] = {notify, notify, ask, check_reports};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
}
