/* Missed reports. Lengths are those of TS 36.213 Table 7.2.2-3. */
#include "support/air.h"
#include "support/suite.h"

#include <stdio.h>

static void assert_candidates(const ltecsi_enb *enb, ltecsi_tti tti, const char *wanted)
{
    const ltecsi_expectation expectation = air_expect(enb, tti, (ltecsi_uplink){0});
    char got[80] = "";
    for (int index = 0, used = 0; index < expectation.n_candidates; index++) {
        used += snprintf(got + used, sizeof(got) - used, "%s%d", index ? " " : "",
                         expectation.candidates[index]);
    }
    ck_assert_str_eq(got, wanted);
}

/* A CQI every 10 subframes from 0, and an RI at 39, 79 and so on. */
static ltecsi_enb *tm4_after_missed_ri(int ports, const char *rank_1_report)
{
    const ltecsi_ue_config ue = air_ue(4, 7, 323);
    ltecsi_enb *enb = air_enb(air_fdd(25, ports), &ue);
    air_pucch(enb, 30, rank_1_report);
    air_miss(enb, 39);
    return enb;
}

START_TEST(a_length_reveals_the_new_rank)
{
    ltecsi_enb *enb = tm4_after_missed_ri(2, "1111 01");
    assert_candidates(enb, 40, "6 8");
    ck_assert(air_expect(enb, 40, (ltecsi_uplink){0}).reports[0].uncertain);
    ck_assert_int_eq(air_try_pucch(enb, 40, "1001 000"), LTECSI_ERR_BAD_LENGTH);
    air_pucch(enb, 40, "1001 001 1");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 2 && state.cqi[1] == 8 && state.uncertain);
    ck_assert_int_eq(state.rank_stamp.received, LTECSI_NEVER);

    assert_candidates(enb, 50, "8 6");
    air_pucch(enb, 79, "1");
    assert_candidates(enb, 80, "8");
    ck_assert(!air_state(enb, LTECSI_VIEW_USABLE).uncertain);
    ck_assert_int_eq(air_try_pucch(enb, 80, "1001 00"), LTECSI_ERR_BAD_LENGTH);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_old_rank_stands_while_the_length_agrees)
{
    ltecsi_enb *enb = tm4_after_missed_ri(2, "1111 01");
    air_pucch(enb, 40, "0111 10");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.cqi[0] == 7 && state.uncertain);
    ltecsi_csi_counters counters;
    ltecsi_csi_get_counters(enb, AIR_RNTI, &counters);
    ck_assert_uint_eq(counters.missed, 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* On 4 ports, ranks 2, 3 and 4 all have 11 bits. */
START_TEST(a_guessed_rank_is_kept_from_the_scheduler)
{
    ltecsi_enb *enb = tm4_after_missed_ri(4, "1111 0101");
    assert_candidates(enb, 40, "8 11");
    air_pucch(enb, 40, "1001 000 0011");
    air_pucch(enb, 50, "1001 000 0011");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_PERIODIC).rank, 2);
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi_stamp.received, 30);
    air_pucch(enb, 79, "10");
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi_stamp.received, 30);
    air_pucch(enb, 80, "1000 000 0011");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).rank, 3);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_restricted_rank_is_no_candidate)
{
    ltecsi_ue_config ue = air_ue(4, 7, 323);
    ue.pcell.processes[0].restriction[0] = air_bits("00 1111");
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_miss(enb, 39);
    assert_candidates(enb, 40, "6");
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Two layers on 8 ports at 25 PRBs: type 6 at 29 and 59; after PTI 0, type 2a at 40, 60, 80. */
static ltecsi_enb *eight_ports_with_a_precoder(void)
{
    ltecsi_ue_config ue = air_ue(9, 7, 1);
    ue.category = 4;
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->periodic.format = LTECSI_SUBBAND_CQI;
    process->periodic.k = 1;
    process->pmi_ri_report = true;
    process->csi_rs_ports[0] = 8;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 29, "0 0");
    air_pucch(enb, 40, "0110");
    air_pucch(enb, 50, "1010 0111");
    return enb;
}

START_TEST(a_length_reveals_the_new_pti)
{
    ltecsi_enb *enb = eight_ports_with_a_precoder();
    air_miss(enb, 59);
    assert_candidates(enb, 70, "8 10 11");
    air_pucch(enb, 70, "1110 1111 11");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.pti == 1 && state.pmi.i1 == 6 && state.rbgs[7].cqi[0] == 14);
    ck_assert_int_eq(air_due(enb, 80), LTECSI_TYPE_1A);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(cqis_after_a_missed_first_pmi_wait_for_the_next)
{
    ltecsi_enb *enb = eight_ports_with_a_precoder();
    air_miss(enb, 60);
    air_pucch(enb, 70, "1111 0000");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cqi[0] == 10 && state.pmi.i1 == 6 && state.pmi.i2 == 7);
    air_pucch(enb, 80, "0001");
    air_pucch(enb, 90, "1111 0000");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cqi[0] == 15 && state.pmi.i1 == 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(subband_cqis_after_a_missed_wideband_pmi_are_not_used)
{
    ltecsi_ue_config ue = air_ue(6, 7, -1);
    ue.pcell.processes[0].periodic.format = LTECSI_SUBBAND_CQI;
    ue.pcell.processes[0].periodic.k = 1;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 0, "1000 01");
    air_miss(enb, 30);
    air_pucch(enb, 40, "1100 00");
    ck_assert(!air_state(enb, LTECSI_VIEW_USABLE).rbgs[0].has_cqi);
    air_pucch(enb, 60, "1000 01");
    air_pucch(enb, 70, "1100 00");
    ck_assert(air_state(enb, LTECSI_VIEW_USABLE).rbgs[0].has_cqi);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_missed_cri_offers_the_lengths_of_every_resource)
{
    ltecsi_ue_config ue = air_ue(9, 7, 1);
    ue.category = 4;
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->pmi_ri_report = true;
    process->emimo_type = LTECSI_EMIMO_CLASS_B;
    process->csi_rs_ports[0] = 2;
    process->csi_rs_ports[1] = 4;
    process->periodic.indices[0].cri.present = true;
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_pucch(enb, 9, "0 0");
    air_pucch(enb, 10, "1100 10");
    air_miss(enb, 19);
    assert_candidates(enb, 20, "6 8 11");
    air_pucch(enb, 20, "0001 00");
    air_pucch(enb, 29, "0 0");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 12);
    air_pucch(enb, 30, "0010 00");
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi[0], 2);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_process_shares_the_doubt_of_its_ri_reference)
{
    ltecsi_ue_config ue = air_ue(10, -1, -1);
    ue.pcell.n_processes = 2;
    for (int index = 0; index < 2; index++) {
        ue.pcell.processes[index] = (ltecsi_process_config){
            .id = index + 1,
            .pmi_ri_report = true,
            .csi_rs_ports = {2},
            .ri_reference_id = index,
            .periodic = air_periodic(7 + index, 1 + index),
        };
    }
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_miss(enb, 9);
    assert_candidates(enb, 11, "6 8");
    air_pucch(enb, 19, "1");
    assert_candidates(enb, 21, "8");
    ltecsi_enb_destroy(enb);
}
END_TEST

/* The RI at 79 is the rank that was guessed, but the missed one may have been 3 or 4. */
START_TEST(a_cqi_at_a_guessed_rank_is_not_vouched_for_by_a_later_ri)
{
    ltecsi_enb *enb = tm4_after_missed_ri(4, "1111 0101");
    air_pucch(enb, 40, "1001 000 0011");
    air_pucch(enb, 79, "01");
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).cqi_stamp.received, 30);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_PERIODIC).n_codewords, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* In TM3 no length tells the ranks apart. */
START_TEST(a_cqi_at_an_assumed_rank_stays_uncertain_until_the_next)
{
    const ltecsi_ue_config ue = air_ue(3, 7, 323);
    ltecsi_enb *enb = air_enb(air_fdd(25, 2), &ue);
    air_miss(enb, 39);
    air_pucch(enb, 70, "0111");
    air_pucch(enb, 79, "1");
    ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.cqi[0] == 7 && state.uncertain);
    air_pucch(enb, 80, "0110");
    state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 2 && state.cqi[0] == 6 && !state.uncertain);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Subframe 100 has type 1a after PTI 1, but type 2a after PTI 0. */
START_TEST(a_report_missed_at_an_unknown_pti_may_have_been_a_first_pmi)
{
    ltecsi_enb *enb = eight_ports_with_a_precoder();
    air_pucch(enb, 59, "0 1");
    air_miss(enb, 89);
    air_miss(enb, 100);
    air_pucch(enb, 110, "1111 0000");
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.cqi[0] == 10 && state.pmi.i1 == 6 && state.pmi.i2 == 7);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_miss_that_is_told_late_voids_the_cqis_since)
{
    ltecsi_enb *enb = eight_ports_with_a_precoder();
    air_pucch(enb, 70, "1111 0000");
    air_miss(enb, 60);
    ck_assert_int_eq(air_state(enb, LTECSI_VIEW_USABLE).i2_stamp.received, LTECSI_NEVER);
    ck_assert_int_eq(air_try_pucch(enb, 40, "0110"), LTECSI_ERR_STALE);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_length_reveals_the_new_rank);
    tcase_add_test(tests, the_old_rank_stands_while_the_length_agrees);
    tcase_add_test(tests, a_guessed_rank_is_kept_from_the_scheduler);
    tcase_add_test(tests, a_restricted_rank_is_no_candidate);
    tcase_add_test(tests, a_length_reveals_the_new_pti);
    tcase_add_test(tests, cqis_after_a_missed_first_pmi_wait_for_the_next);
    tcase_add_test(tests, subband_cqis_after_a_missed_wideband_pmi_are_not_used);
    tcase_add_test(tests, a_missed_cri_offers_the_lengths_of_every_resource);
    tcase_add_test(tests, a_process_shares_the_doubt_of_its_ri_reference);
    tcase_add_test(tests, a_cqi_at_a_guessed_rank_is_not_vouched_for_by_a_later_ri);
    tcase_add_test(tests, a_cqi_at_an_assumed_rank_stays_uncertain_until_the_next);
    tcase_add_test(tests, a_report_missed_at_an_unknown_pti_may_have_been_a_first_pmi);
    tcase_add_test(tests, a_miss_that_is_told_late_voids_the_cqis_since);
}
