/* Grants that are not whole RBGs. The grant checker watches them all. */
#include "sched/checked_rig.h"

enum {
    DOWNLOAD = 100, /* RNTIs */
    FIRST_SMALL = 101,
    SMALL_UES = 24
};

/* The RBG sizes are those of TS 36.213 Table 7.1.6.1-1. */
static const struct bandwidth {
    int prbs, rbg_size;
} bandwidths[] = {{6, 1}, {15, 2}, {25, 2}, {50, 3}, {75, 4}, {100, 4}};

typedef struct census {
    int grants, partial; /* those that leave a part of an RBG that they touch */
    int type_1, localized, distributed;
    int partial_retransmissions;
} census;

static uint64_t random_state;

static bool fail_some(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = random_below(&random_state, 10) == 0 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

/* It also checks that `rbgs` are the RBGs which the grant's PRBs touch. */
static bool is_partial(const ltecsi_grant *grant, struct bandwidth cell)
{
    uint64_t slots[2][2];
    if (ltecsi_dci_prbs(cell.prbs, &grant->dci, 0, slots[0]) != LTECSI_OK ||
        ltecsi_dci_prbs(cell.prbs, &grant->dci, 1, slots[1]) != LTECSI_OK) {
        ck_abort_msg("a grant's allocation cannot be read");
    }
    uint32_t touched = 0;
    bool partial = false;
    for (int prb = 0; prb < cell.prbs; prb++) {
        const bool first = slots[0][prb / 64] >> prb % 64 & 1;
        const bool second = slots[1][prb / 64] >> prb % 64 & 1;
        touched |= (uint32_t)(first || second) << prb / cell.rbg_size;
        partial |= !(first && second) && grant->rbgs >> prb / cell.rbg_size & 1;
    }
    if (touched != grant->rbgs) {
        ck_abort_msg("a grant names RBGs %x, but touches %x", grant->rbgs, touched);
    }
    return partial;
}

static void count_grant(census *seen, const ltecsi_grant *grant, struct bandwidth cell)
{
    const int allocation = grant->dci.allocation;
    const bool partial = is_partial(grant, cell);
    seen->grants++;
    seen->partial += partial;
    seen->partial_retransmissions += partial && grant->contents[0].attempt > 1;
    seen->localized += partial && allocation == LTECSI_ALLOCATION_PLAIN;
    seen->type_1 +=
        allocation == LTECSI_ALLOCATION_TYPE_1 || allocation == LTECSI_ALLOCATION_TYPE_1_SHIFTED;
    seen->distributed += allocation == LTECSI_ALLOCATION_DISTRIBUTED ||
                         allocation == LTECSI_ALLOCATION_DISTRIBUTED_GAP_2;
}

/* UEs of every transmission mode get small packets, in an idle cell and then beside a download.
 * Each eighth UE is held to format 1A. */
static census run_mix(ltecsi_cell_config config, struct bandwidth cell, bool small_grants)
{
    static const int modes[] = {2, 3, 4, 5, 6, 7, 8, 9, 10};
    rig *host =
        checked_start(config, (ltecsi_sched_options){.small_grants = small_grants}, fail_some);
    for (int index = 0; index < SMALL_UES; index++) {
        const int rnti = FIRST_SMALL + index;
        checked_add(host, rig_ue(rnti, modes[index % COUNT_OF(modes)]), 5 + index % 11, 0);
        ck_ok(ltecsi_sched_set_fallback(host->enb, rnti, index % 8 == 0));
    }
    checked_add(host, rig_ue(DOWNLOAD, 2), 12, 0);
    census seen = {0};
    while (host->tti < 2000) {
        if (host->tti == 1000) {
            rig_buffer(host, DOWNLOAD, RIG_BEARER, LTECSI_FULL_BUFFER);
        }
        ltecsi_sched_set_buffer(host->enb, FIRST_SMALL + random_below(&random_state, SMALL_UES),
                                RIG_BEARER, 1 + random_below(&random_state, 60), LTECSI_NEVER);
        const ltecsi_schedule *schedule = checked_step(host);
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            count_grant(&seen, &schedule->grants[index], cell);
        }
    }
    ck_assert_int_gt(seen.grants, 1000);
    return seen;
}

START_TEST(without_the_option_every_grant_is_whole_rbgs)
{
    const census seen = run_mix(air_fdd(bandwidths[_i].prbs, 2), bandwidths[_i], false);
    ck_assert_int_eq(seen.partial + seen.type_1 + seen.distributed, 0);
}
END_TEST

START_TEST(with_the_option_every_kind_of_allocation_occurs)
{
    const census seen = run_mix(air_fdd(bandwidths[_i].prbs, 2), bandwidths[_i], true);
    ck_assert_int_gt(seen.type_1, 0);
    ck_assert_int_gt(seen.localized, 0);
    ck_assert_int_gt(seen.distributed, 0);
    ck_assert_int_gt(seen.partial_retransmissions, 0);
}
END_TEST

START_TEST(small_grants_are_legal_in_tdd)
{
    ck_assert_int_gt(run_mix(air_tdd(100, 2, _i, 1 + _i), bandwidths[5], true).partial, 100);
}
END_TEST

/* Its RBGs are single PRBs, and its DCIs have no type 1. */
START_TEST(the_narrowest_cell_has_no_use_for_them)
{
    ck_assert_int_eq(run_mix(air_fdd(6, 2), bandwidths[0], true).partial, 0);
}
END_TEST

/* Returns how many RBGs eight packets of 40 bytes take from a download. */
static int rbgs_for_eight_packets(int transmission_mode, bool small_grants)
{
    rig *host =
        checked_start(air_fdd(100, 2), (ltecsi_sched_options){.small_grants = small_grants}, NULL);
    checked_add(host, rig_ue(DOWNLOAD, 2), 15, LTECSI_FULL_BUFFER);
    checked_run(host, 101);
    for (int rnti = FIRST_SMALL; rnti < FIRST_SMALL + 8; rnti++) {
        checked_add(host, rig_ue(rnti, transmission_mode), 15, 40);
    }
    ck_assert_uint_eq(checked_step(host)->n_grants, 9);
    for (int rnti = FIRST_SMALL; rnti < FIRST_SMALL + 8; rnti++) {
        ck_assert_uint_eq(host->new_bytes[rnti], 40);
    }
    return 25 - __builtin_popcount(rig_grant_of(host, DOWNLOAD)->rbgs);
}

/* At CQI 15 one PRB holds over 500 bits, so the eight fit in two RBGs of four PRBs. */
START_TEST(packets_are_packed_side_by_side)
{
    const int transmission_mode = _i ? 6 : 2;
    ck_assert_int_eq(rbgs_for_eight_packets(transmission_mode, false), 8);
    ck_assert_int_eq(rbgs_for_eight_packets(transmission_mode, true), 2);
}
END_TEST

START_TEST(small_grants_keep_off_reserved_and_barred_rbgs)
{
    rig *host = checked_start(air_fdd(50, 2), (ltecsi_sched_options){.small_grants = true}, NULL);
    const uint32_t barred = 0x00111;
    const uint32_t reserved = 0x00006;
    host->subframe.reserved_prbs[0] = 1 << 4 | 1 << 8;
    checked_add(host, rig_ue(FIRST_SMALL, 6), 12, 0);
    ck_ok(ltecsi_sched_bar_rbgs(host->enb, FIRST_SMALL, 0, barred));
    for (uint32_t bytes = 1; bytes < 150; bytes++) {
        rig_buffer(host, FIRST_SMALL, RIG_BEARER, bytes);
        ck_assert_uint_eq(checked_only_grant(host)->rbgs & (barred | reserved), 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, without_the_option_every_grant_is_whole_rbgs, 0,
                        COUNT_OF(bandwidths));
    tcase_add_loop_test(tests, with_the_option_every_kind_of_allocation_occurs, 1,
                        COUNT_OF(bandwidths));
    tcase_add_loop_test(tests, small_grants_are_legal_in_tdd, 0, 7);
    tcase_add_test(tests, the_narrowest_cell_has_no_use_for_them);
    tcase_add_loop_test(tests, packets_are_packed_side_by_side, 0, 2);
    tcase_add_test(tests, small_grants_keep_off_reserved_and_barred_rbgs);
}
