/* Each of the checker's rules on subframes, PRBs and CCEs can fail. */
#include "sim/checker_trial.h"

static const scene one = {0};
static const scene two = {.n_ues = 2, .bytes = 200};
static const scene aggregated = {.scell = true};

START_TEST(the_ue_must_be_there_and_listen)
{
    static const uint16_t taken[] = {5, AIR_RNTI};
    CAUGHT(one, UE, "no such UE", checker_remove_ue(t->check, AIR_RNTI));
    CAUGHT(one, UE, "no such UE", t->subframe.cell = 1);
    CAUGHT(two, UE, "already", t->grant[1].transmission.rnti = t->sent->rnti);
    CAUGHT(one, NOT_LISTENING, "Active Time", checker_sleep(t->check, AIR_RNTI, 1, 2));
    CAUGHT(one, NOT_LISTENING, "Active Time", checker_sleep(t->check, AIR_RNTI, 0, LTECSI_NEVER));
    CAUGHT(one, NOT_LISTENING, "gap", t->ue.gaps = (ltecsi_measurement_gaps){40, 36};
           trial_replace_ue(t));
    CAUGHT(one, NOT_LISTENING, "unavailable", t->subframe.unavailable = taken;
           t->subframe.n_unavailable = 2);
    CAUGHT(aggregated, NOT_LISTENING, "SCell",
           checker_activate_scell(t->check, AIR_RNTI, 1, false, 1));
    CAUGHT(aggregated, NOT_LISTENING, "SCell", trial_replace_ue(t);
           checker_activate_scell(t->check, AIR_RNTI, 1, true, 2));
}
END_TEST

/* Gives the UE a cycle of 40 subframes with an on-duration in the first two, and moves the grant.
 */
static void doze(trial *t, ltecsi_tti tti)
{
    t->ue.drx = (ltecsi_drx_config){.long_cycle = 40,
                                    .on_duration_timer = 2,
                                    .inactivity_timer = 5,
                                    .retransmission_timer = 2,
                                    .short_cycle = 10,
                                    .short_cycle_timer = 1};
    trial_replace_ue(t);
    trial_move(t, tti);
}

static void tell(trial *t, ltecsi_drx_event_kind kind, ltecsi_tti tti)
{
    checker_drx(t->check, &(ltecsi_drx_event){.kind = kind, .rnti = AIR_RNTI, .tti = tti});
}

/* Shows the checker the same grant in another subframe and process, and says if it objects. */
static bool is_asleep(trial *t, ltecsi_tti tti)
{
    const uint64_t before = checker_get_findings(t->check)->by_cause[CHECKER_NOT_LISTENING];
    t->dci->harq_process = (uint8_t)(tti % 8);
    trial_repack(t);
    trial_move(t, tti);
    checker_schedule(t->check, &t->subframe, &t->schedule);
    return checker_get_findings(t->check)->by_cause[CHECKER_NOT_LISTENING] > before;
}

static void answer(trial *t, ltecsi_tti sent, ltecsi_harq_result result)
{
    checker_feedback(t->check, AIR_RNTI, 0, sent, (ltecsi_harq_result[]){result, result});
}

START_TEST(a_timer_of_drx_must_be_running)
{
    CAUGHT(one, NOT_LISTENING, "drx-Config", doze(t, 2));
    CAUGHT(one, NOT_LISTENING, "drx-Config", doze(t, 7); tell(t, LTECSI_DRX_UPLINK_GRANT, 1));
    CAUGHT(one, NOT_LISTENING, "drx-Config", doze(t, 1); tell(t, LTECSI_DRX_COMMAND, 0));

    trial *t = trial_begin(&one);
    doze(t, 41);
    ck_assert(!is_asleep(t, 41) && !is_asleep(t, 43));
    answer(t, 41, LTECSI_HARQ_DTX);
    ck_assert(is_asleep(t, 46)); /* it can have heard neither */
    answer(t, 43, LTECSI_HARQ_DTX);
    answer(t, 46, LTECSI_HARQ_DTX);

    ck_assert(!is_asleep(t, 81));
    answer(t, 81, LTECSI_HARQ_NACK);
    ck_assert(is_asleep(t, 87) && is_asleep(t, 88) && !is_asleep(t, 89));
    answer(t, 89, LTECSI_HARQ_DTX);
    ck_assert(!is_asleep(t, 91)); /* in the short cycle */
    answer(t, 91, LTECSI_HARQ_DTX);
    ck_assert(is_asleep(t, 101));
    tell(t, LTECSI_DRX_SR, 102);
    ck_assert(!is_asleep(t, 115));
}
END_TEST

START_TEST(the_subframe_must_carry_such_a_pdsch)
{
    const scene tdd = {.cell = air_tdd(50, 2, 1, 0), .after = 3};
    const scene mbsfn = {.cell.pdsch.mbsfn = {{.period = 1, .allocation = 0x10}}};
    const scene port_5 = {.cell = air_tdd(50, 2, 1, 9), .mode = 7, .after = 3};
    const scene narrow_port_5 = {.cell.n_prbs = 6, .mode = 7};
    scene extended = {.cell = air_tdd(50, 2, 1, 7), .mode = 9, .rank = 1, .after = 3};
    extended.cell.extended_cp = true;
    CAUGHT(one, SUBFRAME, "blank", t->subframe.blank = true);
    CAUGHT(one, SUBFRAME, "names cell 0 and TTI 7", t->sent->tti = 7);
    CAUGHT(one, SUBFRAME, "no such cell", t->subframe.cell = RIG_CELLS);
    CAUGHT(tdd, SUBFRAME, "uplink", trial_move(t, 7));
    CAUGHT(tdd, SUBFRAME, "DwPTS of 3", trial_move(t, 6));
    CAUGHT(mbsfn, SUBFRAME, "MBSFN", trial_move(t, 2));
    CAUGHT(port_5, SUBFRAME, "port 5", trial_move(t, 6));
    CAUGHT(narrow_port_5, SUBFRAME, "port 5", t->schedule.cfi = 3);
    CAUGHT(extended, SUBFRAME, "no DM-RS", trial_move(t, 6));
    CAUGHT(two, GRANT_COUNT, "allows 1", t->subframe.max_grants = 1);
    CAUGHT(one, GRANT_COUNT, "do not fit", t->schedule.n_grants = LTECSI_MAX_GRANTS + 1);
}
END_TEST

START_TEST(prbs_must_be_free_and_be_those_of_the_dci)
{
    const scene compact = {.mode = 6, .rank = 1};
    const scene beamformed = {.mode = 8, .rank = 1};
    CAUGHT(one, RESERVED_PRB, "0x4", t->subframe.reserved_rbgs = 4);
    CAUGHT(one, RESERVED_PRB, "0x10000", t->subframe.reserved_prbs[0] = UINT64_C(1) << 49);
    CAUGHT(one, RESERVED_PRB, "barred", checker_bar_rbgs(t->check, AIR_RNTI, 0, 2));
    CAUGHT(two, PRB_OVERLAP, "too", t->grant[1].rbgs |= t->grant->rbgs);
    CAUGHT(one, ALLOCATION, "not some", t->grant->rbgs |= 1U << 17);
    CAUGHT(one, ALLOCATION, "does not name", t->dci->rbgs--; trial_repack(t));
    CAUGHT(compact, ALLOCATION, "does not name", t->dci->n_prbs -= 2; trial_repack(t));
    CAUGHT(compact, ALLOCATION, "whole RBGs", t->dci->n_prbs--; trial_repack(t));
    CAUGHT(one, ALLOCATION, "is 50 PRBs", t->sent->n_prbs = 51);
    CAUGHT(beamformed, ALLOCATION, "PRB 22 holds the PBCH", trial_move(t, 5));
}
END_TEST

START_TEST(a_pair_must_be_mutual_and_separable)
{
    const scene tm5 = {.mode = 5, .rank = 1, .n_ues = 2, .options.multi_user = true};
    const scene tm8 = {.mode = 8, .rank = 1, .n_ues = 2, .options.multi_user = true};
    CAUGHT(tm5, PRB_OVERLAP, "pairing is off",
           checker_configure(t->check, &(ltecsi_sched_options){0}));
    CAUGHT(tm5, PRB_OVERLAP, "not its partner", t->grant[1].paired_rnti = 0);
    CAUGHT(tm5, PRB_OVERLAP, "another precoder", t->grant[1].dci = *t->dci; trial_repack(t));
    CAUGHT(tm5, PRB_OVERLAP, "half power", t->dci->full_power = true; trial_repack(t));
    CAUGHT(tm8, PRB_OVERLAP, "another DM-RS", t->grant[1].dci = *t->dci; trial_repack(t));
}
END_TEST

START_TEST(the_cfi_must_suit_the_subframe_and_the_host)
{
    const scene special = {.cell = air_tdd(50, 2, 1, 4)};
    const scene long_phich = {.cell.phich_extended_duration = true};
    const scene small = {.cell.n_prbs = 100, .bytes = 200};
    CAUGHT(one, CFI, "outside 1-3", t->schedule.cfi = 0);
    CAUGHT(special, CFI, "outside 1-2", t->schedule.cfi = 3);
    CAUGHT(long_phich, CFI, "outside 3-3", t->schedule.cfi = 2);
    CAUGHT(small, CFI, "host's 3", t->subframe.cfi = 3);
    CAUGHT(small, CFI, "too small", t->subframe.min_cfi = 2);
    CAUGHT(small, CFI, "too small", t->subframe.reserved_cces[1] = 1);
    CAUGHT(small, CFI, "gives 20 CCEs", t->schedule.n_cces++);
    CAUGHT(small, CFI, "first run", checker_schedule(t->check, &t->subframe, &t->schedule);
           t->schedule.cfi++);
}
END_TEST

START_TEST(dcis_must_keep_apart_in_their_search_spaces)
{
    const scene with_si = {.with_host_dci = true};
    CAUGHT(one, SEARCH_SPACE, "UE-specific", t->grant->pdcch = (ltecsi_cce_location){1, 2});
    CAUGHT(one, SEARCH_SPACE, "level 3", t->grant->pdcch = (ltecsi_cce_location){0, 3});
    CAUGHT(one, SEARCH_SPACE, "UE-specific", t->grant->pdcch.first_cce = t->schedule.n_cces);
    CAUGHT(one, SEARCH_SPACE, "for format 1A", t->dci->common_search_space = true);
    CAUGHT(with_si, SEARCH_SPACE, "common", t->schedule.host_dcis[0].first_cce = 16);
    CAUGHT(with_si, SEARCH_SPACE, "below its 8", t->host_dci.aggregation = 8);
    CAUGHT(two, CCE_OVERLAP, "another DCI", t->grant[1].pdcch = t->grant->pdcch);
    CAUGHT(with_si, CCE_OVERLAP, "another DCI", t->grant->pdcch = t->schedule.host_dcis[0]);
    CAUGHT(one, CCE_OVERLAP, "reserved",
           t->subframe.reserved_cces[0] = UINT64_C(1) << t->grant->pdcch.first_cce);
    CAUGHT(one, CCE_OVERLAP, "leaves out", t->schedule.used_cces[0] = 0);
}
END_TEST

START_TEST(a_dci_must_not_be_taken_for_one_of_the_other_search_space)
{
    const scene with_srs = {.cell.n_prbs = 15, .pdsch.aperiodic_srs = true};
    CAUGHT(with_srs, SEARCH_SPACE, "other search space", t->dci->format = LTECSI_DCI_1A;
           t->dci->common_search_space = true; t->schedule.cfi = 3;
           t->grant->pdcch = (ltecsi_cce_location){0, 4});
    const scene indicated = {.cell = {.n_prbs = 6, .crs_ports = 4, .ul_prbs = 100},
                             .pdsch.carrier_indicator = true,
                             .mode = 6,
                             .rank = 1};
    CAUGHT(indicated, SEARCH_SPACE, "other search space", t->dci->format = LTECSI_DCI_1B;
           t->schedule.cfi = 3; t->grant->pdcch = (ltecsi_cce_location){0, 4});
}
END_TEST

/* TS 36.213 9.1.1: in subframe 1, level 1 has the six CCEs from Y_1 on. */
START_TEST(a_search_space_has_exactly_its_candidates)
{
    const scene setting = {.cell.n_prbs = 100, .bytes = 200};
    const uint32_t first = (uint32_t)(UINT64_C(39827) * 39827 * AIR_RNTI % 65537 % 20);
    for (uint32_t cce = 0; cce < 21; cce++) {
        trial *t = trial_begin(&setting);
        t->grant->pdcch = (ltecsi_cce_location){cce, 1};
        t->schedule.used_cces[0] = UINT64_C(1) << cce;
        const bool is_candidate = cce < 20 && (cce + 20 - first) % 20 < 6;
        ck_assert_uint_eq(checker_schedule(t->check, &t->subframe, &t->schedule), !is_candidate);
    }
}
END_TEST

START_TEST(a_second_run_may_take_only_what_was_refused)
{
    CAUGHT(two, PRB_OVERLAP, "too", t->schedule.n_grants = 1;
           checker_schedule(t->check, &t->subframe, &t->schedule);
           t->sent->rnti = t->grant[1].transmission.rnti);
    CAUGHT(one, UE, "already", checker_schedule(t->check, &t->subframe, &t->schedule);
           checker_refuse(t->check, AIR_RNTI, 0));
}
END_TEST

START_TEST(a_grant_counts_once_and_the_first_is_described)
{
    trial *t = trial_begin(&two);
    t->subframe.blank = true;
    t->subframe.reserved_rbgs = t->grant[1].rbgs;
    ck_assert_uint_eq(checker_schedule(t->check, &t->subframe, &t->schedule), 2);
    const checker_findings *findings = checker_get_findings(t->check);
    ck_assert(findings->grants == 2 && findings->illegal == 2);
    ck_assert_uint_eq(findings->by_cause[CHECKER_SUBFRAME], 2);
    ck_assert_uint_eq(findings->by_cause[CHECKER_RESERVED_PRB], 1);
    ck_assert_str_eq(findings->first + sizeof "TTI 1, cell 0, RNTI 70",
                     " format 1: subframe: the host left the subframe blank");
    for (int cause = 0; cause < CHECKER_CAUSES; cause++) {
        ck_assert_ptr_nonnull(checker_cause_name(cause));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_ue_must_be_there_and_listen);
    tcase_add_test(tests, a_timer_of_drx_must_be_running);
    tcase_add_test(tests, the_subframe_must_carry_such_a_pdsch);
    tcase_add_test(tests, prbs_must_be_free_and_be_those_of_the_dci);
    tcase_add_test(tests, a_pair_must_be_mutual_and_separable);
    tcase_add_test(tests, the_cfi_must_suit_the_subframe_and_the_host);
    tcase_add_test(tests, dcis_must_keep_apart_in_their_search_spaces);
    tcase_add_test(tests, a_dci_must_not_be_taken_for_one_of_the_other_search_space);
    tcase_add_test(tests, a_search_space_has_exactly_its_candidates);
    tcase_add_test(tests, a_second_run_may_take_only_what_was_refused);
    tcase_add_test(tests, a_grant_counts_once_and_the_first_is_described);
}
