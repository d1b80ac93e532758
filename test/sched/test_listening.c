/* listening_next_change() against asking listening_in() about every subframe. */
#include "ltecsi/tables.h"
#include "runtime/enb.h"
#include "sched/listening.h"
#include "support/air.h"
#include "support/suite.h"

enum {
    FDD = 7, /* after the TDD configurations */
    UES = 120,
    LOOKS = 300,
    HORIZON = 700 /* subframes: past the longest cycle and sleep below */
};

static uint64_t state;

#define PICK(...)                                                                                  \
    ((const uint32_t[]){__VA_ARGS__}[random_below(&state, COUNT_OF(((uint32_t[]){__VA_ARGS__})))])

static ltecsi_cell_config cell_of_kind(uint32_t kind)
{
    return kind == FDD ? air_fdd(25, 1) : air_tdd(25, 1, (int)kind, 7);
}

static ltecsi_drx_config any_drx(void)
{
    ltecsi_drx_config drx = {.long_cycle = PICK(10, 40, 60, 320)};
    drx.start_offset = random_below(&state, drx.long_cycle);
    drx.on_duration_timer = PICK(1, 4, 10, 20);
    drx.inactivity_timer = PICK(0, 3, 20, 100);
    drx.retransmission_timer = PICK(0, 2, 16);
    drx.short_cycle = PICK(0, 5, 10);
    drx.short_cycle_timer = drx.short_cycle ? PICK(1, 4, 16) : 0;
    return drx;
}

static void disturb(ltecsi_enb *enb, ltecsi_tti now)
{
    const ltecsi_tti soon = now + random_below(&state, 45);
    ltecsi_drx_event event = {.rnti = AIR_RNTI, .tti = now - random_below(&state, 5)};
    event.kind = random_below(&state, LTECSI_DRX_DTX + 1);
    event.tti = event.kind == LTECSI_DRX_UPLINK_RETRANSMISSION ? now + 4 : event.tti;
    const uint32_t length = random_below(&state, 300);
    ltecsi_status status = LTECSI_OK;
    switch (random_below(&state, 12)) {
    case 0:
        status =
            ltecsi_sched_set_sleep(enb, AIR_RNTI, soon, length < 30 ? LTECSI_NEVER : soon + length);
        break;
    case 1:
    case 2:
        status = ltecsi_sched_set_sleep(enb, AIR_RNTI, now, now);
        break;
    case 3:
    case 4:
        status = ltecsi_ue_activate_scell(enb, AIR_RNTI, 1, length % 3 != 0, soon);
        break;
    default:
        status = ltecsi_drx_notify(enb, &event);
    }
    ck_assert_int_eq(status, LTECSI_OK);
}

static bool listens(const sched_carrier *carrier, ltecsi_tti tti)
{
    return listening_in(carrier, tti, harq_delay(&carrier->harq, tti));
}

/* Returns for how many subframes the answer spares the UE a review. */
static ltecsi_tti check_from(const sched_carrier *carrier, const ltecsi_cell_config *cell,
                             ltecsi_tti now)
{
    const bool before = listens(carrier, now);
    const ltecsi_tti next =
        listening_varies(carrier) ? listening_next_change(carrier, now) : LTECSI_NEVER;
    const ltecsi_tti end = earlier_tti(next, now + HORIZON);
    if (end <= now || (!listening_varies(carrier) && !before)) {
        ck_abort_msg("in %lld the next change is %lld", (long long)now, (long long)next);
    }
    for (ltecsi_tti tti = now + 1; tti < end; tti++) {
        if (ltecsi_has_downlink(cell, tti) && listens(carrier, tti) != before) {
            ck_abort_msg("in %lld the next change on cell %u is put at %lld, but one comes in %lld",
                         (long long)now, carrier->cell, (long long)next, (long long)tti);
        }
    }
    return end - now;
}

static ltecsi_tti try_ue(uint32_t pcell_kind)
{
    const ltecsi_cell_config cells[] = {cell_of_kind(pcell_kind),
                                        cell_of_kind(PICK(pcell_kind, FDD))};
    ltecsi_enb *enb = NULL;
    ck_assert_int_eq(
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = cells, .n_cells = 2, .max_ues = 1}, &enb,
                          NULL),
        LTECSI_OK);
    ltecsi_ue_config ue = air_ue(1, -1, -1);
    ltecsi_serving_cell_config scell = ue.pcell;
    scell.cell = scell.scell_index = 1;
    ue.scells = &scell;
    ue.n_scells = 1;
    ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
    ue.gaps.period = PICK(0, 40, 40, 80);
    ue.gaps.offset = ue.gaps.period ? random_below(&state, ue.gaps.period) : 0;
    ue.drx = random_below(&state, 2) ? any_drx() : ue.drx;
    ltecsi_error error;
    ck_assert_msg(ltecsi_ue_add(enb, &ue, &error) == LTECSI_OK, "%s", error.reason);
    const sched_ue *its = enb_find_ue(enb, AIR_RNTI)->current->sched;
    ltecsi_tti spared = 0;
    /* Some cross the end of the SFN cycle. */
    ltecsi_tti now = PICK(5, LTECSI_SUBFRAMES_PER_CYCLE - LOOKS);
    for (uint32_t look = 0; look < LOOKS; look++, now += 1 + random_below(&state, 3)) {
        if (random_below(&state, 20) == 0) {
            disturb(enb, now);
        }
        spared += check_from(&its->carriers[0], &cells[0], now);
        (void)check_from(&its->carriers[1], &cells[1], now);
    }
    ltecsi_enb_destroy(enb);
    return spared;
}

START_TEST(no_change_comes_before_the_subframe_that_is_named)
{
    state = _i;
    ltecsi_tti spared = 0;
    for (uint32_t count = 0; count < UES; count++) {
        spared += try_ue(_i);
    }
    /* Always naming the next subframe would be right too, and of no use. */
    ck_assert_int_gt(spared, 10 * UES * LOOKS);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_change_comes_before_the_subframe_that_is_named, 0, FDD + 1);
}
