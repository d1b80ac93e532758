/* Where and how a UE answers: TS 36.213 7.3 and 10.1, and TS 36.212 5.2.2.6 and 5.2.3.1. */
#include "ack/answering.h"

#define PLAIN LTECSI_HARQ_ACK_DEFAULT
#define SELECTION LTECSI_HARQ_ACK_CHANNEL_SELECTION
#define FORMAT_3 LTECSI_HARQ_ACK_FORMAT_3
#define ck_hears(host, resource, bits, words)                                                      \
    ck_assert_str_eq(answering_hear(host, resource, bits), words)

static answering *start(int subframe_assignment, const char *modes, ltecsi_harq_ack_format format)
{
    return answering_start(answering_prepare(subframe_assignment, modes, format));
}

/* A wideband CQI of 4 bits, which is due in the subframes that end in `subframe`. */
static answering *start_with_csi(answering *host, int subframe)
{
    const int first_index = host->cells[0].duplex == LTECSI_TDD ? 6 : 7;
    host->ue.pcell.processes[0].periodic.indices[0].cqi_pmi =
        (ltecsi_optional){true, (uint16_t)(first_index + subframe)};
    host->ue.pcell.pucch_resource = 9;
    host->ue.simultaneous_ack_and_cqi = true;
    return answering_start(host);
}

START_TEST(fdd_has_a_bit_for_each_codeword_on_the_resource_of_the_first_cce)
{
    answering *host = start(FDD, "3", PLAIN);
    answering_send(host, 0, 100, 3, 8);
    answering_send(host, 0, 101, 2, 4);
    ck_resource(answering_expect(host, 104, ALONE), PUCCH, "1b", N1 + 8, 2);
    ck_hears(host, 0, "10", "AN");
    ck_hears(host, 0, "00", "NN");
    ck_hears(host, 0, "", "DD");
    ck_resource(answering_expect(host, 105, ALONE), PUCCH, "1a", N1 + 4, 1);
    ck_hears(host, 0, "1", "-A");
    ck_resource(answering_expect(host, 105, ON_PUSCH), PUSCH, "none", 0, 1);
    ck_hears(host, 0, "0", "-N");
    answering_expect(host, 106, ALONE);
    ck_assert_int_eq(host->expected.n_resources, 0);
    ck_assert_int_eq(answering_try(host, 0, "1"), LTECSI_ERR_NOT_DUE);
}
END_TEST

START_TEST(the_swap_flag_swaps_the_bits)
{
    answering *host = start(FDD, "3", PLAIN);
    ck_ok(ltecsi_harq_ack_assign(
        host->enb, &(ltecsi_assignment){RNTI, 0, 100, .blocks = 3, .swap = true}, NULL));
    ck_ok(ltecsi_harq_ack_place(host->enb, RNTI, 0, 100, (ltecsi_cce_location){0, 1}));
    answering_expect(host, 104, ALONE);
    ck_ok(answering_try(host, 0, "10"));
    ck_assert_int_eq(host->decoded.results[0].results[0], LTECSI_HARQ_NACK);
    ck_assert_int_eq(host->decoded.results[0].results[1], LTECSI_HARQ_ACK);
}
END_TEST

START_TEST(beside_an_sr_or_csi_a_nack_may_be_a_missed_dci)
{
    answering *host = start_with_csi(answering_prepare(FDD, "3", PLAIN), 4);
    answering_send(host, 0, 100, 3, 8);
    answering_send(host, 0, 110, 1, 8);
    ck_resource(answering_expect(host, 104, WITH_SR), SR, "1b", 0, 2);
    ck_hears(host, 0, "00", "??");
    ck_hears(host, 0, "01", "NA");
    ck_resource(answering_expect(host, 104, ALONE), CSI, "2b", 9, 2);
    ck_assert_int_eq(host->expected.resources[0].csi_bits, 4);
    ck_resource(answering_expect(host, 114, ALONE), CSI, "2a", 9, 1);
    ck_hears(host, 0, "0", "?");
    ltecsi_expectation csi;
    ck_ok(ltecsi_csi_expect(host->enb, RNTI, 114, &host->expected.uplink, &csi));
    ck_assert_int_eq(csi.pucch_format, LTECSI_PUCCH_2A);
}
END_TEST

START_TEST(a_simultaneous_pusch_leaves_the_answer_on_the_pucch)
{
    answering *host = answering_prepare(FDD, "2", PLAIN);
    host->ue.pucch.simultaneous_pusch = true;
    answering_send(start_with_csi(host, 4), 0, 100, 1, 8);
    ck_resource(answering_expect(host, 104, ON_PUSCH), PUCCH, "1a", N1 + 8, 1);
}
END_TEST

START_TEST(fdd_channel_selection_has_a_resource_for_each_block)
{
    answering *host = start_with_csi(answering_prepare(FDD, "23", SELECTION), 5);
    for (int tti = 100; tti <= 101; tti++) {
        ck_assert(!answering_send(host, 0, tti, 1, 8).tpc_names_resource);
        ck_assert(answering_send(host, 1, tti, 3, 2).tpc_names_resource);
    }
    const ltecsi_ack_resource *resources = answering_expect(host, 104, ALONE);
    ck_assert_int_eq(host->expected.n_resources, 3);
    ck_resource(&resources[0], PUCCH, "1b", 500, 2);
    ck_resource(&resources[1], PUCCH, "1b", 600, 2);
    ck_resource(&resources[2], PUCCH, "1b", N1 + 8, 2);
    ck_hears(host, 1, "01", "A NA");
    ck_resource(answering_expect(host, 104, WITH_SR), SR, "1b", 0, 2);
    ck_hears(host, 0, "10", "A ??");
    ck_assert_int_eq(host->decoded.results[1].bundled_blocks, 2);
    ck_resource(answering_expect(host, 104, ON_PUSCH), PUSCH, "none", 0, 3);
    ck_hears(host, 0, "010", "? AN");
    /* A UE that has missed the SCell's DCI sends its CSI after all. */
    ck_resource(&answering_expect(host, 105, ALONE)[3], CSI, "2a", 9, 1);
    ck_hears(host, 3, "1", "A DD");
}
END_TEST

START_TEST(fdd_format_3_falls_back_without_an_scell)
{
    answering *host = start(FDD, "323", FORMAT_3);
    answering_send(host, 0, 100, 3, 8);
    answering_send(host, 2, 100, 2, 0);
    answering_send(host, 0, 101, 3, 6);
    const ltecsi_ack_resource *resources =
        answering_expect(host, 104, (ltecsi_uplink){.sr_occasion = true});
    ck_resource(&resources[0], PUCCH, "3", 10, 5);
    ck_assert(resources[0].sr_bits == 1 && !resources[0].fallback && resources[1].fallback);
    ck_resource(&resources[1], PUCCH, "1b", N1 + 8, 2);
    ck_assert_int_eq(host->expected.uplink.harq_ack_scope, LTECSI_ACK_SCELL);
    ck_assert_int_eq(host->expected.uplink.harq_ack_bits, 5);
    ck_hears(host, 0, "01010", "NA -A");
    ck_hears(host, 0, "00001", "?? -N");
    ck_hears(host, 1, "10", "AN -D");
    ck_assert_int_eq(answering_try(host, 1, "101"), LTECSI_ERR_BAD_LENGTH);
    ck_assert_int_eq(answering_try(host, 2, "10"), LTECSI_ERR_RESERVED);
    ck_resource(answering_expect(host, 105, ALONE), PUCCH, "1b", N1 + 6, 2);
    ck_resource(answering_expect(host, 105, ON_PUSCH), PUSCH, "none", 0, 5);
}
END_TEST

START_TEST(formats_4_and_5_start_above_22_bits)
{
    answering *host =
        start(FDD, "33333333333", _i == 0 ? LTECSI_HARQ_ACK_FORMAT_4 : LTECSI_HARQ_ACK_FORMAT_5);
    answering_send(host, 10, 100, 3, 0);
    ck_resource(answering_expect(host, 104, ALONE), PUCCH, "3", 10, 22);
    const ltecsi_ack_resource *wide = answering_expect(host, 104, WITH_SR);
    ck_resource(wide, PUCCH, _i == 0 ? "4" : "5", 2, 22);
    ck_assert(wide->n_prbs == (_i == 0 ? 2 : 0) && wide->cdm_index == _i);
    ck_hears(host, 0, "0000000000000000000001", "NA");
    host->ue.harq_ack.spatial_bundling_pucch = _i == 0;
    host->ue.harq_ack.spatial_bundling_pusch = _i == 1;
    answering_send(answering_start(host), 10, 100, 3, 0);
    ck_assert_int_eq(answering_expect(host, 104, ALONE)->n_bits, _i == 0 ? 11 : 22);
    ck_assert_int_eq(answering_expect(host, 104, ON_PUSCH)->n_bits, _i == 0 ? 22 : 11);
}
END_TEST

START_TEST(a_tdd_scell_has_no_bits_for_its_uplink_subframes)
{
    answering *host = answering_prepare(1, "33", SELECTION);
    host->cells[0] = (ltecsi_cell_config){.n_prbs = 50, .crs_ports = 2};
    answering_send(answering_start(host), 0, 102, 3, 8);
    answering_send(host, 0, 104, 3, 8);
    ck_resource(answering_expect(host, 106, ALONE), PUCCH, "1b", 8, 2);
    ck_assert_int_eq(host->expected.n_resources, 1);
    ck_assert_int_eq(answering_expect(host, 106, ON_PUSCH)->n_bits, 2);
    ck_assert_int_eq(answering_expect(host, 108, ON_PUSCH)->n_bits, 4);
}
END_TEST

/* Subframe 112 of configuration 2 answers K = {8, 7, 4, 6}. With 50 PRBs, N_c is 0, 11, 27, 44. */
START_TEST(bundling_uses_the_resource_of_the_last_dci_that_was_heard)
{
    answering *host = start(2, "3", PLAIN);
    ck_assert_int_eq(answering_send(host, 0, 104, 1, 4).dai, 0);
    ck_assert_int_eq(answering_send(host, 0, 106, 3, 12).dai, 1);
    ck_assert_int_eq(answering_send(host, 0, 108, 2, 28).dai, 2);
    const ltecsi_ack_resource *resources = answering_expect(host, 112, ALONE);
    ck_assert_int_eq(host->expected.n_resources, 3);
    ck_resource(&resources[0], PUCCH, "1b", N1 + 1 * 27 + 2 * 44 + 28, 2);
    ck_resource(&resources[1], PUCCH, "1b", N1 + 0 * 11 + 3 * 27 + 12, 2);
    ck_resource(&resources[2], PUCCH, "1a", N1 + 3 * 0 + 0 * 11 + 4, 1);
    ck_hears(host, 0, "01", "N NA -N");
    ck_assert_int_eq(host->decoded.results[0].bundled_blocks, 3);
    ck_hears(host, 1, "11", "A AA -D");
    ck_hears(host, 0, "", "D DD -D");
    ck_resource(answering_expect(host, 112, ON_PUSCH), PUSCH, "none", 0, 2);
    ck_assert(host->expected.uplink_dai == 2 && host->expected.n_bundled == 3);
    ck_hears(host, 0, "00", "? ?? -?");
    answering_expect(host, 117, ON_PUSCH);
    ck_assert(host->expected.uplink_dai == 3 && host->expected.n_resources == 0);
}
END_TEST

/* Table 7.3-1 */
START_TEST(beside_an_sr_or_csi_tdd_counts_its_acks)
{
    static const char *const counts[] = {"00", "11", "10", "01", "11",
                                         "10", "01", "11", "10", "01"};
    static const int sent[] = {99, 100, 101, 103, 104, 105, 106, 107, 108};
    answering *host = start_with_csi(answering_prepare(5, "2", PLAIN), 2);
    for (int count = 1; count <= 9; count++) {
        ck_assert_int_eq(answering_send(host, 0, sent[count - 1], 1, 0).dai, (count - 1) % 4);
        ck_resource(answering_expect(host, 112, WITH_SR), SR, "1b", 0, 2);
        ck_assert_int_eq(answering_hear(host, 0, counts[count])[0], count <= 3 ? 'A' : '?');
        ck_resource(answering_expect(host, 112, ALONE), CSI, "2b", 9, 2);
        ck_assert_int_eq(answering_hear(host, 0, counts[count])[0], 'A');
        ck_assert_int_eq(answering_hear(host, 0, counts[count - 1])[0], '?');
        ck_assert_int_eq(host->decoded.results[0].bundled_blocks, count);
    }
}
END_TEST

START_TEST(multiplexing_on_the_pusch_goes_by_the_dai_or_by_the_set)
{
    answering *host = answering_prepare(2, "3", PLAIN);
    host->ue.harq_ack.tdd_multiplexing = true;
    answering_send_sps(answering_start(host), 104);
    answering_send(host, 0, 106, 3, 0);
    answering_send(host, 0, 108, 1, 0);
    const ltecsi_ack_resource *resources = answering_expect(host, 112, ALONE);
    ck_resource(&resources[0], PUCCH, "1b", SPS_RESOURCE, 2);
    ck_assert_int_eq(resources[1].place, LTECSI_ACK_NOWHERE);
    ck_resource(&resources[2], PUCCH, "1b", N1 + 2 * 11, 2);
    ck_resource(&resources[3], PUCCH, "1b", N1 + 3 * 11, 2);
    ck_assert_int_eq(answering_try(host, 1, "00"), LTECSI_ERR_RESERVED);
    ck_resource(answering_expect(host, 112, ON_PUSCH), PUSCH, "none", 0, 3);
    ck_hears(host, 0, "100", "N AA ?");
    ck_resource(answering_expect(host, 112, ON_UNGRANTED_PUSCH), PUSCH, "none", 0, 4);
    ck_hears(host, 0, "1010", "A ?? A");
}
END_TEST

START_TEST(tdd_format_3_orders_by_the_dai_and_ends_a_cell_with_sps)
{
    answering *host = start(2, "32", FORMAT_3);
    answering_send_sps(host, 104);
    ck_resource(answering_expect(host, 112, ALONE), PUCCH, "1a", SPS_RESOURCE, 1);
    const ltecsi_assignment_fields first = answering_send(host, 0, 105, 3, 2);
    ck_assert(first.dai == 0 && !first.tpc_names_resource && first.least_aggregation == 2);
    const ltecsi_ack_resource *resources = answering_expect(host, 112, ALONE);
    ck_resource(&resources[0], PUCCH, "1b", SPS_RESOURCE, 2);
    ck_resource(&resources[1], PUCCH, "1b", N1 + 11 + 2, 2);
    ck_resource(&resources[2], PUCCH, "1b", N1 + 11 + 3, 2);
    ck_hears(host, 2, "10", "A NA");
    ck_assert(answering_send(host, 0, 108, 1, 0).tpc_names_resource);
    answering_send(host, 1, 108, 1, 0);
    ck_resource(answering_expect(host, 112, ALONE), PUCCH, "3", 10, 12);
    ck_assert_int_eq(host->expected.n_resources, 4);
    ck_hears(host, 0, "010000011000", "A NA ? A");
    ck_hears(host, 3, "11", "A AA D D");
    ck_resource(answering_expect(host, 112, ON_PUSCH), PUSCH, "none", 0, 9);
    ck_hears(host, 0, "001000100", "N ?? A A");
    ck_assert_int_eq(answering_expect(host, 112, ON_UNGRANTED_PUSCH)->n_bits, 12);
}
END_TEST

START_TEST(tdd_format_3_bundles_codewords_to_fit)
{
    answering *host = start(2, "333", FORMAT_3);
    answering_send(host, 2, 106, 3, 0);
    ck_resource(answering_expect(host, 112, ALONE), PUCCH, "3", 10, 12);
    ck_hears(host, 0, "000000001000", "AA");
    ck_assert_int_eq(answering_expect(host, 112, ON_PUSCH)->n_bits, 6);

    /* 20 bits fit alone, but not beside a CQI of 4. */
    host = answering_prepare(2, "332", FORMAT_3);
    host->ue.pucch.simultaneous_format3 = true;
    answering_send(start_with_csi(host, 2), 1, 106, 3, 0);
    answering_send(host, 1, 111, 3, 0);
    ck_assert_int_eq(answering_expect(host, 117, ALONE)->n_bits, 20);
    ck_resource(answering_expect(host, 112, ALONE), PUCCH, "3", 10, 12);
    ck_assert_int_eq(host->expected.resources[0].csi_bits, 4);

    /* A special subframe without a PDSCH has no bits. */
    host = answering_prepare(2, "22", FORMAT_3);
    host->cells[1].special_subframe_pattern = 0;
    answering_send(answering_start(host), 1, 105, 1, 0);
    ck_assert_int_eq(answering_expect(host, 112, ALONE)->n_bits, 7);
}
END_TEST

START_TEST(tdd_channel_selection_on_the_pusch_follows_the_uplink_dai)
{
    answering *host = start(2, "33", SELECTION);
    answering_send(host, 1, 104, 3, 0);
    ck_resource(answering_expect(host, 112, ON_PUSCH), PUSCH, "none", 0, 4);
    ck_hears(host, 0, "0001", "NA");
    answering_send(host, 1, 105, 3, 0);
    answering_expect(host, 112, ON_PUSCH);
    ck_hears(host, 0, "0001", "?? AA");
    answering_send(host, 1, 106, 1, 0);
    answering_expect(host, 112, ON_PUSCH);
    ck_hears(host, 0, "0001", "AA ?? ?");
    answering_expect(host, 112, ON_UNGRANTED_PUSCH);
    ck_hears(host, 0, "0001", "AA DD D");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, fdd_has_a_bit_for_each_codeword_on_the_resource_of_the_first_cce);
    tcase_add_test(tests, the_swap_flag_swaps_the_bits);
    tcase_add_test(tests, beside_an_sr_or_csi_a_nack_may_be_a_missed_dci);
    tcase_add_test(tests, a_simultaneous_pusch_leaves_the_answer_on_the_pucch);
    tcase_add_test(tests, fdd_channel_selection_has_a_resource_for_each_block);
    tcase_add_test(tests, fdd_format_3_falls_back_without_an_scell);
    tcase_add_loop_test(tests, formats_4_and_5_start_above_22_bits, 0, 2);
    tcase_add_test(tests, a_tdd_scell_has_no_bits_for_its_uplink_subframes);
    tcase_add_test(tests, bundling_uses_the_resource_of_the_last_dci_that_was_heard);
    tcase_add_test(tests, beside_an_sr_or_csi_tdd_counts_its_acks);
    tcase_add_test(tests, multiplexing_on_the_pusch_goes_by_the_dai_or_by_the_set);
    tcase_add_test(tests, tdd_format_3_orders_by_the_dai_and_ends_a_cell_with_sps);
    tcase_add_test(tests, tdd_format_3_bundles_codewords_to_fit);
    tcase_add_test(tests, tdd_channel_selection_on_the_pusch_follows_the_uplink_dai);
}
