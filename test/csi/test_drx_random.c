/* The library's Active Time against the simulated UE's timers, which count subframe by subframe. */
#include "sim/checker/frame.h"
#include "sim/ue/drx.h"
#include "support/air.h"
#include "support/suite.h"

#include <string.h>

#define PICK(run, values) (values)[random_below(&(run)->random, COUNT_OF(values))]

enum {
    RUNS = 300,
    SUBFRAMES = 3000,
    CELLS = 3,
    PROCESSES = 16,
    RING = 64,
    /* Within so many subframes every result and SR has reached the library. */
    LATEST_NEWS = 20
};

typedef struct news {
    ltecsi_drx_event event;
    ltecsi_tti arrives;
} news;

typedef struct trial {
    uint64_t random;
    ltecsi_cell_config cells[CELLS];
    ltecsi_serving_cell_config scells[CELLS - 1];
    ltecsi_ue_config config;
    ltecsi_enb *enb;
    ue_drx *ue;
    bool lossy; /* the UE misses some PDCCHs, and news of it comes late */
    uint32_t load_percent;
    ltecsi_tti process_free[CELLS][PROCESSES];
    news travelling[CELLS * RING];
    uint32_t n_travelling;
    bool was_active[RING];
} trial;

static bool chance(trial *run, uint32_t percent)
{
    return random_below(&run->random, 100) < percent;
}

static ltecsi_drx_config random_drx(trial *run)
{
    static const uint16_t cycles[] = {10, 20, 32, 40, 60, 64, 70, 80, 160, 320};
    static const uint16_t on_durations[] = {1, 2, 3, 4, 5, 6, 8, 10, 20, 50};
    static const uint16_t inactivities[] = {0, 1, 2, 3, 5, 8, 10, 20, 100};
    static const uint16_t retransmissions[] = {0, 1, 2, 4, 8, 16, 33, 96};
    static const uint16_t short_cycles[] = {2, 4, 5, 8, 10, 16, 20, 32, 40, 80};
    ltecsi_drx_config drx = {.long_cycle = PICK(run, cycles)};
    drx.start_offset = (uint16_t)random_below(&run->random, drx.long_cycle);
    drx.on_duration_timer = PICK(run, on_durations);
    drx.inactivity_timer = PICK(run, inactivities);
    drx.retransmission_timer = PICK(run, retransmissions);
    drx.cqi_mask = chance(run, 30);
    const uint16_t short_cycle = PICK(run, short_cycles);
    if (drx.long_cycle % short_cycle == 0) {
        drx.short_cycle = short_cycle;
        drx.short_cycle_timer = (uint8_t)(1 + random_below(&run->random, 4));
    }
    return drx;
}

static void start(trial *run, uint32_t seed, ltecsi_tti first)
{
    memset(run, 0, sizeof *run);
    run->random = seed;
    run->lossy = seed % 2;
    run->config = air_ue(2, -1, -1);
    run->config.drx = random_drx(run);
    run->config.scells = run->scells;
    run->config.n_scells = (uint8_t)random_below(&run->random, CELLS);
    for (uint8_t cell = 0; cell < (uint8_t)CELLS; cell++) {
        const int assignment = (int)random_below(&run->random, 7);
        run->cells[cell] = chance(run, 40) ? air_fdd(25, 2) : air_tdd(25, 2, assignment, 7);
        if (cell > 0) {
            run->scells[cell - 1] = (ltecsi_serving_cell_config){
                .scell_index = cell, .cell = cell, .transmission_mode = 2};
        }
    }
    ltecsi_error error;
    const ltecsi_enb_config config = {.cells = run->cells, .n_cells = CELLS, .max_ues = 1};
    ck_assert_int_eq(ltecsi_enb_create(&config, &run->enb, NULL), LTECSI_OK);
    ck_assert_msg(ltecsi_ue_add(run->enb, &run->config, &error) == LTECSI_OK, "%s", error.reason);
    run->ue = ue_drx_create(&run->config, run->cells, first);
}

static void tell(trial *run, ltecsi_drx_event event, ltecsi_tti arrives)
{
    event.rnti = AIR_RNTI;
    if (arrives > event.tti) {
        run->travelling[run->n_travelling++] = (news){event, arrives};
    } else if (ltecsi_drx_notify(run->enb, &event) != LTECSI_OK) {
        ck_abort_msg("event %d of subframe %lld is refused", event.kind, (long long)event.tti);
    }
}

static void deliver(trial *run, ltecsi_tti now)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < run->n_travelling; i++) {
        if (run->travelling[i].arrives <= now) {
            tell(run, run->travelling[i].event, 0);
        } else {
            run->travelling[kept++] = run->travelling[i];
        }
    }
    run->n_travelling = kept;
}

static ltecsi_drx_state state_at(const trial *run, ltecsi_tti tti)
{
    ltecsi_drx_state state = {0};
    if (ltecsi_drx_get_state(run->enb, AIR_RNTI, tti, &state) != LTECSI_OK) {
        ck_abort_msg("no state for subframe %lld", (long long)tti);
    }
    return state;
}

static void assign(trial *run, uint8_t cell, ltecsi_tti tti)
{
    const uint8_t process = (uint8_t)random_below(&run->random, PROCESSES);
    const uint32_t delay = checker_harq_delay(&run->cells[0], &run->cells[cell], tti);
    if (checker_subframe_at(&run->cells[cell], tti) == CHECKER_UPLINK ||
        tti < run->process_free[cell][process]) {
        return;
    }
    run->process_free[cell][process] = tti + delay + 4;
    const bool new_data = chance(run, 70);
    ltecsi_drx_event event = {.cell = cell, .harq_process = process, .tti = tti};
    event.kind = new_data ? LTECSI_DRX_ASSIGNMENT : LTECSI_DRX_RETRANSMISSION;
    tell(run, event, tti);
    event.kind = LTECSI_DRX_DTX;
    if (ue_drx_is_active(run->ue) && !(run->lossy && chance(run, 20))) {
        event.kind = chance(run, 70) ? LTECSI_DRX_ACK : LTECSI_DRX_NACK;
        ue_drx_assignment(run->ue, cell, process, new_data, event.kind == LTECSI_DRX_ACK, delay);
    }
    tell(run, event, tti + delay + random_below(&run->random, 5));
    if (event.kind == LTECSI_DRX_ACK && chance(run, 5)) {
        const bool long_cycle = chance(run, 50);
        ue_drx_command(run->ue, long_cycle);
        event.kind = long_cycle ? LTECSI_DRX_LONG_COMMAND : LTECSI_DRX_COMMAND;
        tell(run, event, tti);
    }
}

static void grant_uplink(trial *run, ltecsi_tti tti)
{
    tell(run, (ltecsi_drx_event){.kind = LTECSI_DRX_UPLINK_GRANT, .tti = tti}, tti);
    if (ue_drx_is_active(run->ue) && !(run->lossy && chance(run, 20))) {
        ue_drx_uplink_grant(run->ue);
    } else {
        tell(run, (ltecsi_drx_event){.kind = LTECSI_DRX_UPLINK_MISSED, .tti = tti}, tti + 8);
    }
}

/* The eNB sends when the library believes that the UE listens, in bursts of changing load. */
static void play_subframe(trial *run, ltecsi_tti tti)
{
    static const uint32_t loads[] = {0, 0, 3, 20, 90};
    run->load_percent = chance(run, 2) ? PICK(run, loads) : run->load_percent;
    if (state_at(run, tti).active) {
        for (uint8_t cell = 0; cell <= run->config.n_scells; cell++) {
            if (chance(run, run->load_percent)) {
                assign(run, cell, tti);
            }
        }
        if (checker_subframe_at(&run->cells[0], tti) != CHECKER_UPLINK && chance(run, 4)) {
            grant_uplink(run, tti);
        }
    }
    if (random_below(&run->random, 400) == 0) {
        ue_drx_scheduling_request(run->ue);
        tell(run, (ltecsi_drx_event){.kind = LTECSI_DRX_SR, .tti = tti},
             tti + (run->lossy ? 6 : 0));
    }
}

static void compare(const trial *run, uint32_t seed, ltecsi_tti tti)
{
    const ltecsi_drx_state state = state_at(run, tti);
    if (state.active != run->was_active[tti % RING] ||
        state.reports_csi != ue_drx_sends_csi(run->ue, tti)) {
        ck_abort_msg("seed %u, subframe %lld: active %d and CSI %d, but the UE has %d and %d", seed,
                     (long long)tti, state.active, state.reports_csi, run->was_active[tti % RING],
                     ue_drx_sends_csi(run->ue, tti));
    }
}

static void check_promise(const trial *run, uint32_t seed, ltecsi_tti tti)
{
    const ltecsi_drx_state state = state_at(run, tti);
    ck_assert_int_gt(state.holds_until, tti);
    for (ltecsi_tti later = tti + 1; later < state.holds_until && later < tti + 400; later++) {
        if (state_at(run, later).active != state.active) {
            ck_abort_msg("seed %u: the state of subframe %lld does not hold in %lld", seed,
                         (long long)tti, (long long)later);
        }
    }
}

/* Each run crosses the wrap of the SFN. The UE's timers run from well before it, so that an
 * on-duration which began earlier is known to both. */
START_TEST(the_library_knows_when_the_ue_listens)
{
    static trial run;
    const uint32_t seed = (uint32_t)_i;
    const ltecsi_tti first = LTECSI_SUBFRAMES_PER_CYCLE - SUBFRAMES / 2;
    start(&run, seed, first - 500);
    for (ltecsi_tti tti = first - 500; tti < first + SUBFRAMES; tti++) {
        run.was_active[tti % RING] = ue_drx_is_active(run.ue);
        if (tti >= first) {
            deliver(&run, tti);
            if (!run.lossy) {
                compare(&run, seed, tti);
            }
            if (tti % 97 == 0) {
                check_promise(&run, seed, tti);
            }
            play_subframe(&run, tti);
            compare(&run, seed, tti - LATEST_NEWS);
        }
        ue_drx_step(run.ue);
    }
    ue_drx_destroy(run.ue);
    ltecsi_enb_destroy(run.enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_library_knows_when_the_ue_listens, 0, RUNS);
}
