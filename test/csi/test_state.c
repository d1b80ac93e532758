/* What is kept from reports, and what may be paired with what. Payloads follow TS 36.212. */
#include "support/air.h"
#include "support/suite.h"

#include <string.h>

/* 25 PRBs: 13 RBGs of 2 PRBs, 7 subbands of 4, parts of 4 and 3 subbands, so H = 3. With index 7,
 * wideband reports come at 0, 30, 60 and subband reports between them; the RI at 29, 59. */
static ltecsi_ue_config mode_2_1_ue(int transmission_mode)
{
    ltecsi_ue_config ue = air_ue(transmission_mode, 7, 1);
    ue.pcell.processes[0].periodic.format = LTECSI_SUBBAND_CQI;
    ue.pcell.processes[0].periodic.k = 1;
    return ue;
}

static ltecsi_enb *tm4_enb(ltecsi_aperiodic_mode mode)
{
    ltecsi_ue_config ue = mode_2_1_ue(4);
    ue.pcell.processes[0].aperiodic_mode = mode;
    return air_enb(air_fdd(25, 2), &ue);
}

static void assert_rbg_cqis(const ltecsi_csi_state *state, const char *hex)
{
    char got[LTECSI_MAX_RBGS + 1] = {0};
    for (int rbg = 0; rbg < state->n_rbgs; rbg++) {
        got[rbg] = "0123456789abcdef"[state->rbgs[rbg].cqi[0]];
    }
    ck_assert_str_eq(got, hex);
}

START_TEST(nothing_is_known_at_first)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_RM31);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert_uint_eq(state.n_codewords, 0);
    ck_assert_uint_eq(state.rank, 1);
    ck_assert_int_eq(state.cqi_stamp.received, LTECSI_NEVER);
    ck_assert_int_eq(state.i2_stamp.received, LTECSI_NEVER);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(each_value_has_its_own_age)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_OFF);
    air_pucch(enb, 29, "1");
    air_pucch(enb, 30, "1001 001 1");
    air_pucch(enb, 40, "1100 111 10");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert_int_eq(state.rank_stamp.received, 29);
    ck_assert_int_eq(state.cqi_stamp.received, 30);
    ck_assert_mem_eq(state.cqi, ((uint8_t[]){9, 8}), 2);
    assert_rbg_cqis(&state, "9999cc9999999");
    ck_assert_uint_eq(state.rbgs[4].cqi[1], 13);
    ck_assert_int_eq(state.rbgs[4].cqi_offset[0], 3);
    ck_assert_int_eq(state.rbgs[4].stamp.received, 40);
    ck_assert_int_eq(state.rbgs[4].stamp.reference, 36);
    ck_assert_int_eq(state.rbgs[0].stamp.received, 30);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_new_choice_replaces_the_one_in_its_part_and_keeps_its_pmi)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_OFF);
    air_pucch(enb, 0, "1001 01");
    air_pucch(enb, 10, "1100 00");
    air_pucch(enb, 20, "1011 10");
    air_pucch(enb, 30, "1000 11");
    air_pucch(enb, 40, "1101 11");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    assert_rbg_cqis(&state, "888888dd8888b");
    ck_assert_uint_eq(state.rbgs[6].i2, 3);
    ck_assert_uint_eq(state.rbgs[12].i2, 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_cqi_of_the_old_rank_is_never_shown_with_the_new)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_OFF);
    air_pucch(enb, 0, "1111 11");
    air_pucch(enb, 10, "1111 00");
    air_pucch(enb, 29, "1");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_PERIODIC);
    ck_assert(state.rank == 2 && state.n_codewords == 0 && !state.rbgs[0].has_cqi);
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.cqi[0] == 15 && state.pmi.i2 == 3);

    /* This subband CQI rests on the new rank and a PMI of the old one. */
    air_pucch(enb, 40, "1100 000 01");
    ck_assert(!air_state(enb, LTECSI_VIEW_PERIODIC).rbgs[2].has_cqi);
    air_pucch(enb, 60, "0111 000 0");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert_uint_eq(state.rank, 2);
    assert_rbg_cqis(&state, "7777777777777");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(periodic_and_aperiodic_reports_each_keep_their_rank)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_RM31);
    air_pucch(enb, 0, "1111 11");
    air_pucch(enb, 10, "1111 00");
    air_pusch(enb, 15, "1", "0110 00000000000001 0101 00000000000000 1");
    ck_assert_uint_eq(air_expect(enb, 30, (ltecsi_uplink){0}).cqi_bits, 6);
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.aperiodic && state.rank == 2);
    assert_rbg_cqis(&state, "6666666666667");

    air_pucch(enb, 30, "1110 11");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(!state.aperiodic && state.rank == 1);
    assert_rbg_cqis(&state, "ffeeeeeeeeeee");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_APERIODIC).rank, 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Mode 2-2 selects 3 of 13 subbands of 2 PRBs. r = 285 = C(12,3) + C(11,2) + C(10,1) is 1, 2, 3. */
START_TEST(the_grids_of_two_modes_merge_per_rbg)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_RM22);
    air_pusch(enb, 5, "0", "0111 10 100011101 01 10");
    air_pucch(enb, 30, "1000 01");
    air_pucch(enb, 40, "1100 01");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    assert_rbg_cqis(&state, "aacc888888888");
    ck_assert(state.rbgs[1].has_i2 && state.rbgs[1].i2 == 2 && state.rbgs[1].stamp.received == 5);
    ck_assert(!state.rbgs[2].has_i2 && state.rbgs[2].i2 == 1 && state.rbgs[2].stamp.received == 40);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(mode_1_2_stands_in_its_commonest_pmi)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_RM12);
    air_pusch(enb, 5, "0", "1010 00 11 11 01 11 01 10");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert_uint_eq(state.pmi.i2, 3);
    ck_assert(state.rbgs[12].has_i2 && !state.rbgs[12].has_cqi && state.rbgs[12].i2 == 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* After PTI 0 at 29: type 2a at 40, 60, 80, and type 2b at 30, 50, 70. */
START_TEST(an_i2_of_the_old_first_pmi_is_never_shown_with_the_new)
{
    ltecsi_ue_config ue = mode_2_1_ue(9);
    ue.pcell.processes[0].pmi_ri_report = true;
    ue.pcell.processes[0].csi_rs_ports[0] = 8;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 29, "000 0");
    air_pucch(enb, 30, "0101 0011");
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).i2_stamp.received, LTECSI_NEVER);
    air_pucch(enb, 40, "0110");
    air_pucch(enb, 50, "1010 0111");
    air_pucch(enb, 60, "0110");
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_PERIODIC).i2_stamp.received, 50);

    air_pucch(enb, 80, "1001");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_PERIODIC);
    ck_assert(state.pmi.i1 == 9 && state.n_codewords == 0);
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.pmi.i1 == 6 && state.pmi.i2 == 7 && state.cqi[0] == 10);

    air_pucch(enb, 89, "000 1");
    air_pucch(enb, 90, "1011 0001");
    air_pucch(enb, 100, "1110 1111 11");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.pti == 1 && state.pti_stamp.received == 89 && state.i1_stamp.received == 80);
    ck_assert(state.pmi.i1 == 9 && state.pmi.i2 == 1 && state.rbgs[7].i2 == 15);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_cqi_of_the_old_beam_is_never_shown_with_the_new)
{
    ltecsi_ue_config ue = air_ue(9, 7, 1);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->pmi_ri_report = true;
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    memset(process->csi_rs_ports, 2, 4);
    process->periodic.indices[0].cri.present = true;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 9, "01 0");
    air_pucch(enb, 10, "1100 10");
    air_pucch(enb, 19, "11 0");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cri == 1 && state.cqi[0] == 12 && state.cri_stamp.received == 9);
    air_pucch(enb, 20, "1101 00");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cri == 3 && state.cqi[0] == 13 && state.cri_stamp.received == 19);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(each_subframe_set_has_its_own_state_and_cqi_table)
{
    ltecsi_ue_config ue = air_ue(4, 7, 1);
    ue.category = 12;
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_SET2;
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->periodic.indices[1] = air_periodic(12, 1).indices[0];
    process->subframe_sets.set1 = air_bits("11110000 11110000 11110000 11110000 11110000");
    process->subframe_sets.set2 = air_bits("00001111 00001111 00001111 00001111 00001111");
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 14, "1");
    air_pucch(enb, 15, "1110 000 0");
    air_pucch(enb, 20, "0011 00");
    const ltecsi_csi_state first = air_state(enb, LTECSI_VIEW_USABLE);
    const ltecsi_csi_state second = air_state_of(enb, (ltecsi_csi_source){.set = 1}, 0);
    ck_assert(first.rank == 1 && first.cqi[0] == 3 && first.cqi_table == 1);
    ck_assert(second.rank == 2 && second.cqi[0] == 14 && second.cqi_table == 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(refusals_are_counted_by_cause)
{
    ltecsi_ue_config ue = mode_2_1_ue(4);
    ue.pcell.processes[0].restriction[0] = air_bits("11 0111");
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 30, "1001 01");
    ck_assert_int_eq(air_try_pucch(enb, 31, "1111 01"), LTECSI_ERR_NOT_DUE);
    ck_assert_int_eq(air_try_pucch(enb, 0, "1111 01"), LTECSI_ERR_STALE);
    ck_assert_int_eq(air_try_pucch(enb, 50, "1111 11"), LTECSI_ERR_RESERVED);
    ck_assert_int_eq(air_try_pucch(enb, 60, "1111 11"), LTECSI_ERR_RESTRICTED);
    ck_assert_int_eq(air_try_pucch(enb, 60, "1111 000 1"), LTECSI_ERR_BAD_LENGTH);
    const ltecsi_indication stranger = {.rnti = 71};
    ck_assert_int_eq(ltecsi_csi_receive(enb, &stranger, NULL), LTECSI_ERR_UNKNOWN_UE);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    assert_rbg_cqis(&state, "9999999999999");

    ltecsi_csi_counters counters;
    ltecsi_csi_counters wanted = {
        .accepted = 1, .not_due = 1, .bad_length = 1, .reserved = 1, .restricted = 1, .stale = 1};
    ck_assert_int_eq(ltecsi_csi_get_counters(enb, AIR_RNTI, &counters), LTECSI_OK);
    ck_assert_mem_eq(&counters, &wanted, sizeof(wanted));
    ltecsi_ue_remove(enb, AIR_RNTI);
    wanted.unknown_ue = 1;
    ck_assert_int_eq(ltecsi_csi_get_counters(enb, 0, &counters), LTECSI_OK);
    ck_assert_mem_eq(&counters, &wanted, sizeof(wanted));
    ltecsi_enb_destroy(enb);
}
END_TEST

/* In TM3 the CQI is 4 bits at any rank, so only its time shows which rank it belongs to. */
START_TEST(indications_out_of_order_are_not_paired_wrongly)
{
    const ltecsi_ue_config ue = air_ue(3, 7, 1);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 10, "0101");
    air_pucch(enb, 9, "1");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).n_codewords, 0);
    air_pucch(enb, 29, "0");
    ck_assert_int_eq(air_try_pucch(enb, 20, "0101"), LTECSI_ERR_STALE);
    ck_assert_int_eq(air_try_pucch(enb, 19, "1"), LTECSI_ERR_STALE);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Mode 2-0 at 15 PRBs has 4 + 2 + 6 bits, and C(8,3) = 56 combinatorial indices. */
START_TEST(a_restricted_rank_is_found_after_lengths_and_reserved_values)
{
    ltecsi_ue_config ue = air_ue(3, -1, -1);
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM20;
    ue.pcell.processes[0].restriction[0] = air_bits("01");
    ltecsi_enb *enb = air_enb(air_fdd(15, 2), &ue);
    ck_assert_int_eq(air_try_pusch(enb, 4, 1, "1", "0111 10 01100"), LTECSI_ERR_BAD_LENGTH);
    ck_assert_int_eq(air_try_pusch(enb, 4, 1, "1", "0111 10 111000"), LTECSI_ERR_RESERVED);
    ck_assert_int_eq(air_try_pusch(enb, 4, 1, "1", "0111 10 011000"), LTECSI_ERR_RESTRICTED);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_APERIODIC).n_codewords, 0);

    const ltecsi_indication indication = {
        AIR_RNTI, 4, {.pusch = true, .csi_request = 1}, .ri = air_bits("1")};
    uint32_t length = 0;
    ck_assert_int_eq(ltecsi_csi_cqi_length(enb, &indication, &length), LTECSI_OK);
    ck_assert_uint_eq(length, 12);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* The subband CQI at 40 rests on the PMI at 30, and on the RI at 29. */
START_TEST(a_subband_cqi_is_not_paired_with_what_a_late_report_replaces)
{
    ltecsi_enb *enb = tm4_enb(LTECSI_APERIODIC_OFF);
    air_pucch(enb, 0, "1001 01");
    air_pucch(enb, 40, "1100 00");
    air_pucch(enb, 30, "1000 11");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    assert_rbg_cqis(&state, "8888888888888");
    ltecsi_enb_destroy(enb);

    const ltecsi_ue_config ue = mode_2_1_ue(3);
    enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 0, "1001");
    air_pucch(enb, 20, "1011 01");
    air_pucch(enb, 40, "1100 00");
    air_pucch(enb, 29, "1");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert_uint_eq(state.rank, 1);
    assert_rbg_cqis(&state, "9999999999bb9");
    ltecsi_enb_destroy(enb);
}
END_TEST

/* The last subframe, 2^48, is 16 modulo 40, which is in the gap. */
START_TEST(the_last_subframe_of_time_overflows_nothing)
{
    ltecsi_ue_config ue = air_ue(2, 13, -1);
    ue.gaps = (ltecsi_measurement_gaps){.period = 40, .offset = 14};
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    ck_assert_int_eq(air_due(enb, INT64_C(1) << 48), LTECSI_REPORT_NONE);
    ck_assert_int_eq(air_due(enb, (INT64_C(1) << 48) - 10), LTECSI_TYPE_4);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, nothing_is_known_at_first);
    tcase_add_test(tests, each_value_has_its_own_age);
    tcase_add_test(tests, a_new_choice_replaces_the_one_in_its_part_and_keeps_its_pmi);
    tcase_add_test(tests, a_cqi_of_the_old_rank_is_never_shown_with_the_new);
    tcase_add_test(tests, periodic_and_aperiodic_reports_each_keep_their_rank);
    tcase_add_test(tests, the_grids_of_two_modes_merge_per_rbg);
    tcase_add_test(tests, mode_1_2_stands_in_its_commonest_pmi);
    tcase_add_test(tests, an_i2_of_the_old_first_pmi_is_never_shown_with_the_new);
    tcase_add_test(tests, a_cqi_of_the_old_beam_is_never_shown_with_the_new);
    tcase_add_test(tests, each_subframe_set_has_its_own_state_and_cqi_table);
    tcase_add_test(tests, refusals_are_counted_by_cause);
    tcase_add_test(tests, indications_out_of_order_are_not_paired_wrongly);
    tcase_add_test(tests, a_restricted_rank_is_found_after_lengths_and_reserved_values);
    tcase_add_test(tests, a_subband_cqi_is_not_paired_with_what_a_late_report_replaces);
    tcase_add_test(tests, the_last_subframe_of_time_overflows_nothing);
}
