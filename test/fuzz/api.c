/* Sequences of public calls with any arguments: the eNB, its UEs, and the rules of every step. */
#include "fuzz/api.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_STEPS = 100,
    FIRST_RELEASE_STEPS = 9,
    MOST_CHANGES = 4
};

void api_before(api_host *h)
{
    memset(&h->error, 'x', sizeof h->error);
    if (h->watched) {
        watch_note(&h->memory);
    }
}

bool api_after(api_host *h, ltecsi_status status, const char *call)
{
    REQUIRE(strcmp(ltecsi_status_name(status), ltecsi_status_name(-1)) != 0);
    if (h->watched && status != LTECSI_OK) {
        watch_require_unchanged(&h->memory, h->enb, call);
    }
    return status == LTECSI_OK;
}

bool api_after_explained(api_host *h, ltecsi_status status, const char *call)
{
    configs_require_reason(status, &h->error);
    return api_after(h, status, call);
}

uint16_t api_take_rnti(api_host *h)
{
    return API_FIRST_RNTI + take_number(&h->in, API_MAX_UES + 1);
}

uint32_t api_take_cell(api_host *h)
{
    return take_number(&h->in, h->n_cells);
}

ltecsi_tti api_take_tti(api_host *h)
{
    const uint64_t number = take_number(&h->in, 40);
    return number < 20   ? h->now + (int)number
           : number < 40 ? h->now + 19 - (int)number
                         : (ltecsi_tti)number;
}

const ltecsi_ue_config *api_take_config(api_host *h)
{
    input again = h->first_config;
    configs_take_legal(take_one_in(&h->in, 2) ? &h->in : &again, &h->config);
    h->config.ue.rnti = api_take_rnti(h);
    if (h->all_calls && take_one_in(&h->in, 2)) {
        h->config.ue.drx = api_take_drx(h);
    }
    for (uint32_t count = take_below(&h->in, MOST_CHANGES); count > 0; count--) {
        configs_damage_ue(&h->in, &h->config);
    }
    return &h->config.ue;
}

static void activate(api_host *h, uint16_t rnti, uint32_t index, bool active, ltecsi_tti from)
{
    if (CALL(h, ltecsi_ue_activate_scell(ENB(h), rnti, index, active, from))) {
        checker_activate_scell(h->check, rnti, index, active, from);
    }
}

static void add(api_host *h)
{
    const ltecsi_ue_config *ue = api_take_config(h);
    if (!EXPLAINED(h, ltecsi_ue_add(ENB(h), ARG(h, 2, ue), &h->error))) {
        return;
    }
    REQUIRE(ltecsi_ue_config_check(ue, h->cells, h->n_cells, NULL) == LTECSI_OK);
    REQUIRE(checker_add_ue(h->check, ue));
    for (uint32_t i = 0; i < ue->n_scells; i++) {
        activate(h, ue->rnti, ue->scells[i].scell_index, true, h->now);
    }
    if (ue->ce.mode == LTECSI_CE_OFF && !take_one_in(&h->in, 4) && h->schedules) {
        REQUIRE(ltecsi_sched_set_buffer(h->enb, ue->rnti, LTECSI_FIRST_DATA_BEARER,
                                        LTECSI_FULL_BUFFER, LTECSI_NEVER) == LTECSI_OK);
    }
}

static void reconfigure(api_host *h)
{
    const ltecsi_ue_config *ue = api_take_config(h);
    if (EXPLAINED(h, ltecsi_ue_reconfigure(ENB(h), ARG(h, 2, ue), &h->error))) {
        REQUIRE(checker_reconfigure(h->check, ue));
    }
}

static void change(api_host *h, ltecsi_status (*call)(ltecsi_enb *, uint16_t),
                   void (*tell)(checker *, uint16_t))
{
    const uint16_t rnti = api_take_rnti(h);
    if (CALL(h, call(ENB(h), rnti))) {
        tell(h->check, rnti);
    }
}

static void take_limits(api_host *h, ltecsi_enb_config *config)
{
    if (h->all_calls) {
        config->level =
            take_one_in(&h->in, 4) ? take_number(&h->in, LTECSI_LEVEL_SCHEDULER + 1) : 0;
        config->policy_state_bytes = take_number(&h->in, 40);
        config->max_sliced_bearers = take_number(&h->in, 6);
    }
}

static void ask_footprint(api_host *h)
{
    ltecsi_enb_config config = {.cells = ARG(h, 3, h->cells),
                                .allocator = watch_allocator(&h->memory)};
    config.n_cells = take_below(&h->in, h->n_cells + 1);
    config.max_ues = take_number(&h->in, 8);
    config.simd = take_number(&h->in, LTECSI_SIMD_NEON + 1);
    take_limits(h, &config);
    const ltecsi_ue_config *ue = api_take_config(h);
    ltecsi_footprint footprint;
    EXPLAINED(h, ltecsi_enb_footprint(ARG(h, 1, &config), ue, ARG(h, 2, &footprint), &h->error));
}

void api_step_ue(api_host *h)
{
    switch (take_below(&h->in, 10)) {
    case 3:
        reconfigure(h);
        break;
    case 4:
        change(h, ltecsi_ue_confirm, checker_confirm);
        break;
    case 5:
        change(h, ltecsi_ue_cancel, checker_cancel);
        break;
    case 6:
        change(h, ltecsi_ue_remove, checker_remove_ue);
        break;
    case 7: {
        const uint16_t rnti = api_take_rnti(h);
        const uint32_t index = take_number(&h->in, 8);
        const bool active = take_one_in(&h->in, 2);
        activate(h, rnti, index, active, api_take_tti(h));
        break;
    }
    case 8:
        ask_footprint(h);
        break;
    case 9:
        h->memory.books.fail_at = h->memory.books.calls + 1 + take_below(&h->in, 4);
        break;
    default:
        add(h);
    }
}

static bool set_up(api_host *h)
{
    h->all_calls = h->in.size > 0 && h->in.bytes[0] < 0x80;
    h->first_config = h->in;
    configs_take_legal(&h->in, &h->config);
    h->n_cells = h->config.n_cells;
    memcpy(h->cells, h->config.cells, sizeof h->cells);
    for (uint32_t count = take_below(&h->in, MOST_CHANGES); count > 0; count--) {
        configs_damage_cell(&h->in, &h->cells[take_below(&h->in, h->n_cells)]);
    }
    ltecsi_enb_config config = {.cells = h->cells,
                                .n_cells = h->n_cells,
                                .max_ues = API_MAX_UES,
                                .allocator = watch_allocator(&h->memory),
                                .simd = take_one_in(&h->in, 2) ? LTECSI_SIMD_PORTABLE
                                                               : LTECSI_SIMD_BEST};
    take_limits(h, &config);
    h->schedules = config.level == LTECSI_LEVEL_DEFAULT || config.level == LTECSI_LEVEL_SCHEDULER;
    const ltecsi_status status = ltecsi_enb_create(&config, &h->enb, &h->error);
    configs_require_reason(status, &h->error);
    if (status != LTECSI_OK) {
        return false;
    }
    h->check = checker_create(h->cells, h->n_cells);
    h->checked = true;
    h->now = take_below(&h->in, LTECSI_SUBFRAMES_PER_CYCLE);
    add(h);
    return true;
}

static void step(api_host *h)
{
    static api_step *const steps[] = {
        api_step_ttis,   api_step_ue,     api_step_csi,     api_step_link, api_step_sched,
        api_step_ue,     api_step_sched,  api_step_mailbox, api_step_pure, api_step_slices,
        api_step_slices, api_step_tables, api_step_drx,     api_step_ttis};
    api_step *const chosen =
        steps[take_below(&h->in, h->all_calls ? COUNT_OF(steps) : FIRST_RELEASE_STEPS)];
    const uint32_t manner = take_byte(&h->in);
    h->watched = manner % 4 == 3 && chosen != api_step_ttis;
    h->null_argument = manner >= 0xF0 ? 1 + manner / 4 % 4 : 0;
    const long allocations = h->memory.books.calls;
    chosen(h);
    REQUIRE(chosen == api_step_ue || chosen == api_step_mailbox ||
            h->memory.books.calls == allocations);
}

/* No byte is delivered or dropped that was not granted. */
static void require_balanced(const api_host *h)
{
    ltecsi_sched_counters totals = {0};
    REQUIRE(ltecsi_sched_get_counters(h->enb, 0, &totals) ==
            (h->schedules ? LTECSI_OK : LTECSI_ERR_STATE));
    REQUIRE(totals.granted_bytes >= totals.delivered_bytes + totals.dropped_bytes);
    uint64_t sliced_bytes = 0;
    for (uint32_t id = 0; id <= LTECSI_MAX_SLICES; id++) {
        ltecsi_slice_counters slice;
        if (ltecsi_sched_get_slice_counters(h->enb, id, &slice) == LTECSI_OK) {
            REQUIRE(slice.granted_bytes <= totals.granted_bytes &&
                    slice.granted_prbs <= INT64_MAX && slice.grants <= INT64_MAX);
            sliced_bytes += slice.granted_bytes;
        }
    }
    REQUIRE(sliced_bytes <= totals.granted_bytes);
}

void fuzz_api(const uint8_t *bytes, size_t size)
{
    api_host *h = calloc(1, sizeof *h);
    REQUIRE(h);
    h->in = (input){bytes, size};
    if (set_up(h)) {
        for (uint32_t count = 0; h->in.size > 0 && count < MOST_STEPS; count++) {
            step(h);
        }
        require_balanced(h);
    }
    checker_destroy(h->check);
    ltecsi_mailbox_destroy(h->mailbox);
    ltecsi_enb_destroy(h->enb);
    REQUIRE(h->memory.books.bytes == 0 && h->started == 0);
    free(h);
}
