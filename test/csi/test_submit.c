/* Reports that the host has decoded itself. */
#include "support/air.h"
#include "support/suite.h"

static ltecsi_enb *restricted_tm4(void)
{
    ltecsi_ue_config ue = air_ue(4, -1, -1);
    ue.pcell.processes[0].restriction[0] = air_bits("11 0111");
    return air_enb(air_fdd(15, 2), &ue);
}

static ltecsi_report per_rbg_report(void)
{
    return (ltecsi_report){
        .type = LTECSI_MODE_3_1,
        .fields = LTECSI_FIELD_CQI | LTECSI_FIELD_SUBBAND_CQI | LTECSI_FIELD_PMI,
        .n_codewords = 1,
        .cqi = {7},
        .pmi.i2 = 2,
        .subband_prbs = 2,
        .n_subbands = 8,
        .subband_cqi = {{1, 3, 5, 7, 9, 11, 13, 15}},
    };
}

START_TEST(the_hosts_own_grid_maps_to_rbgs)
{
    ltecsi_enb *enb = restricted_tm4();
    const ltecsi_report report = per_rbg_report();
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 33, &report), LTECSI_OK);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 1 && state.pmi.i2 == 2 && state.cqi_stamp.received == 33);
    for (int rbg = 0; rbg < 8; rbg++) {
        ck_assert_uint_eq(state.rbgs[rbg].cqi[0], 1 + 2 * rbg);
    }
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 32, &report), LTECSI_ERR_STALE);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_periodic_cqi_rests_on_the_last_submitted_rank)
{
    ltecsi_enb *enb = restricted_tm4();
    const ltecsi_report rank = {.type = LTECSI_TYPE_3, .fields = LTECSI_FIELD_RI, .rank = 2};
    const ltecsi_report cqi = {
        .type = LTECSI_TYPE_2, .fields = LTECSI_FIELD_CQI, .n_codewords = 2, .cqi = {9, 8}};
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 1, &cqi), LTECSI_ERR_RESERVED);
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 2, &rank), LTECSI_OK);
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 3, &cqi), LTECSI_OK);
    const ltecsi_csi_state state = air_state(enb, LTECSI_VIEW_USABLE);
    ck_assert(state.rank == 2 && state.cqi[1] == 8);
    ck_assert_int_eq(state.i2_stamp.received, LTECSI_NEVER);
    ltecsi_enb_destroy(enb);
}
END_TEST

#define assert_refused(enb, change, status)                                                        \
    do {                                                                                           \
        ltecsi_report report = per_rbg_report();                                                   \
        (change);                                                                                  \
        ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 1, &report), status);                    \
    } while (0)

START_TEST(bad_values_are_refused_as_the_decoder_would)
{
    ltecsi_enb *enb = restricted_tm4();
    assert_refused(enb, report.pmi.i2 = 3, LTECSI_ERR_RESTRICTED);
    assert_refused(enb, report.pmi.i2 = 4, LTECSI_ERR_RESERVED);
    assert_refused(enb, report.subband_cqi[0][7] = 16, LTECSI_ERR_RESERVED);
    assert_refused(enb, (report.fields |= LTECSI_FIELD_RI, report.rank = 3), LTECSI_ERR_RESERVED);
    assert_refused(enb, (report.fields |= LTECSI_FIELD_CRI, report.cri = 1), LTECSI_ERR_RESERVED);
    assert_refused(enb, (report.fields |= LTECSI_FIELD_SUBBAND_PMI, report.subband_pmi[7] = 3),
                   LTECSI_ERR_RESTRICTED);
    assert_refused(enb, report.n_subbands = 7, LTECSI_ERR_ARGUMENT);
    assert_refused(enb, report.subband_prbs = 0, LTECSI_ERR_ARGUMENT);
    assert_refused(enb, report.n_codewords = 3, LTECSI_ERR_ARGUMENT);
    assert_refused(enb, report.type = LTECSI_TYPE_2, LTECSI_ERR_ARGUMENT);
    assert_refused(enb, report.type = LTECSI_MODE_3_2 + 1, LTECSI_ERR_ARGUMENT);
    assert_refused(enb, (report.type = LTECSI_TYPE_11 + 1, report.fields = LTECSI_FIELD_CQI),
                   LTECSI_ERR_ARGUMENT);
    assert_refused(enb, report.source.set = 1, LTECSI_ERR_ARGUMENT);
    ck_assert_uint_eq(air_state(enb, LTECSI_VIEW_USABLE).n_codewords, 0);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Bits a0 and a33 bar i1 = 0 and i2 = 1 at rank 1: TS 36.213 7.2, item 4c. */
START_TEST(an_i2_without_a_first_pmi_is_checked_alone)
{
    ltecsi_ue_config ue = air_ue(8, -1, -1);
    ltecsi_process_config *process = &ue.pcell.processes[0];
    process->pmi_ri_report = process->alternative_codebook_4tx = true;
    process->restriction[0] =
        air_bits("1111111111111111 1111111111111101 1111111111111111 1111111111111110");
    ltecsi_enb *enb = air_enb(air_fdd(15, 4), &ue);
    ltecsi_report report = {
        .type = LTECSI_TYPE_2B, .fields = LTECSI_FIELD_CQI | LTECSI_FIELD_I2, .n_codewords = 1};
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 1, &report), LTECSI_OK);
    report.pmi.i2 = 1;
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 2, &report), LTECSI_ERR_RESTRICTED);
    report.pmi.i2 = 16;
    ck_assert_int_eq(ltecsi_csi_submit(enb, AIR_RNTI, 2, &report), LTECSI_ERR_RESERVED);
    ltecsi_enb_destroy(enb);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_hosts_own_grid_maps_to_rbgs);
    tcase_add_test(tests, a_periodic_cqi_rests_on_the_last_submitted_rank);
    tcase_add_test(tests, bad_values_are_refused_as_the_decoder_would);
    tcase_add_test(tests, an_i2_without_a_first_pmi_is_checked_alone);
}
