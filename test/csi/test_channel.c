/* Which channel carries periodic CSI, by TS 36.213 7.2.2, 7.3.2.1, 10.1 and 10.1.1. */
#include <stdio.h>
#include <string.h>

#include "config/draft.h"
#include "csi/channel.h"

/* Such as "pucch 2a", "pucch 4, 2 sent, capacity" or "none, harq-ack". */
static const char *outcome(draft *d, ltecsi_uplink uplink, const uint8_t *bits, uint32_t count)
{
    static char text[64];
    const channel_choice choice = channel_choose(draft_profile(d), &uplink, bits, count);
    ck_assert_int_eq(choice.n_sent == 0, choice.channel == LTECSI_CHANNEL_NONE);
    ck_assert_int_eq(choice.pucch_format != LTECSI_PUCCH_NONE,
                     choice.channel == LTECSI_CHANNEL_PUCCH);
    int used = sprintf(text, "%s", ltecsi_channel_name(choice.channel));
    if (choice.channel == LTECSI_CHANNEL_PUCCH) {
        used += sprintf(text + used, " %s", ltecsi_pucch_format_name(choice.pucch_format));
    }
    if (choice.multi_csi_resource != 0) {
        used += sprintf(text + used, " second");
    }
    if (choice.n_sent > 1) {
        used += sprintf(text + used, ", %u sent", choice.n_sent);
    }
    if (choice.reason != LTECSI_DROP_NONE) {
        (void)sprintf(text + used, ", %s", ltecsi_drop_reason_name(choice.reason));
    }
    return text;
}

#define BITS(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define WITH(...) ((ltecsi_uplink){__VA_ARGS__})
#define ALONE ((ltecsi_uplink){0})
#define ACK(bits, scope) .harq_ack_bits = (bits), .harq_ack_scope = LTECSI_ACK_##scope

static draft *start(ltecsi_harq_ack_format format, bool simultaneous)
{
    draft *d = draft_start(4, 2);
    d->ue.simultaneous_ack_and_cqi = simultaneous;
    d->ue.pucch.harq_ack_format = format;
    d->ue.pucch.simultaneous_format3 = simultaneous && format >= LTECSI_HARQ_ACK_FORMAT_3;
    d->ue.pucch.simultaneous_format45 = simultaneous && format >= LTECSI_HARQ_ACK_FORMAT_4;
    if (format != LTECSI_HARQ_ACK_DEFAULT) {
        draft_add_scell(d, 4, 2);
    }
    return d;
}

/* One PRB at rate 0.15 holds 2 * 144 * 0.15 = 43 bits, so 35 beside the CRC. */
static draft *start_multi_csi(bool simultaneous)
{
    draft *d = start(LTECSI_HARQ_ACK_FORMAT_4, simultaneous);
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {1}, 1};
    return d;
}

START_TEST(one_report_goes_on_format_2_unless_an_sr_is_positive)
{
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, true);
    ck_assert_str_eq(outcome(d, ALONE, BITS(4)), "pucch 2");
    ck_assert_str_eq(outcome(d, ALONE, BITS(1, 4)), "pucch 2");
    ck_assert_str_eq(outcome(d, WITH(.sr_occasion = true), BITS(4)), "pucch 2");
    ck_assert_str_eq(outcome(d, WITH(.sr = true), BITS(4)), "none, sr");
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH), .sr = true), BITS(4)), "none, sr");
}
END_TEST

/* Most commercial networks have simultaneousAckNackAndCQI off. */
START_TEST(harq_ack_displaces_csi_from_the_pucch_but_not_from_the_pusch)
{
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, false);
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH), .pusch = true), BITS(4)), "pusch");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, .sr_occasion = true), BITS(1, 4)), "pusch");
}
END_TEST

START_TEST(simultaneous_harq_ack_makes_formats_2a_and_2b_with_the_normal_prefix)
{
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, true);
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2a");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(4)), "pucch 2b");
    d->cell->extended_cp = true;
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(11)), "pucch 2");
}
END_TEST

START_TEST(tdd_sends_any_answers_for_the_pcell_as_two_bits)
{
    draft *d = start(LTECSI_HARQ_ACK_CHANNEL_SELECTION, true);
    draft_use_tdd(d->cell, 2);
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2b");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, SPS_AND_ONE)), BITS(4)), "pucch 2b");
    ck_assert_str_eq(outcome(d, WITH(ACK(4, PCELL_SEVERAL)), BITS(4)), "pucch 2b");
    ck_assert_str_eq(outcome(d, WITH(ACK(4, SCELL)), BITS(4)), "none, harq-ack");
}
END_TEST

START_TEST(channel_selection_for_an_scell_leaves_no_room)
{
    draft *d = start(LTECSI_HARQ_ACK_CHANNEL_SELECTION, true);
    draft_use_tdd(&d->cells[1], 2);
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2a");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, SCELL)), BITS(4)), "none, harq-ack");
}
END_TEST

START_TEST(format_3_holds_22_bits_after_spatial_bundling)
{
    draft *d = start(LTECSI_HARQ_ACK_FORMAT_3, true);
    ck_assert_str_eq(outcome(d, WITH(ACK(10, SCELL), .sr = true), BITS(11, 4)), "pucch 3");
    draft_use_tdd(d->cell, 2);
    ck_assert_str_eq(outcome(d, WITH(ACK(11, PCELL_SEVERAL)), BITS(11)), "pucch 3");
    ck_assert_str_eq(outcome(d, WITH(ACK(11, SCELL), .sr_occasion = true), BITS(11)),
                     "none, capacity");
    ck_assert_str_eq(outcome(d, WITH(ACK(16, SCELL), .harq_ack_bundled_bits = 8), BITS(11)),
                     "pucch 3");
    ck_assert_str_eq(outcome(d, WITH(ACK(20, SCELL), .harq_ack_bundled_bits = 12), BITS(11)),
                     "none, capacity");
}
END_TEST

START_TEST(format_3_needs_its_own_setting_and_a_resource_from_a_grant)
{
    draft *d = start(LTECSI_HARQ_ACK_FORMAT_3, true);
    draft_use_tdd(d->cell, 2);
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2a");
    ck_assert_str_eq(outcome(d, WITH(ACK(3, SPS_AND_ONE)), BITS(4)), "none, harq-ack");
    d->ue.simultaneous_ack_and_cqi = false;
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, WITH(ACK(8, SCELL)), BITS(4)), "pucch 3");
    d->ue.simultaneous_ack_and_cqi = true;
    d->ue.pucch.simultaneous_format3 = false;
    ck_assert_str_eq(outcome(d, WITH(ACK(8, PCELL_SEVERAL)), BITS(4)), "none, harq-ack");
}
END_TEST

START_TEST(multi_csi_is_for_more_than_one_report)
{
    draft *d = start_multi_csi(false);
    ck_assert_str_eq(outcome(d, ALONE, BITS(11)), "pucch 2");
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11, 11, 2)), "pucch 4, 4 sent");
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11, 11, 3, 1)), "pucch 4, 3 sent, capacity");
    d->ue.multi_csi = (ltecsi_multi_csi_config){0};
    ck_assert_str_eq(outcome(d, ALONE, BITS(4, 4)), "pucch 2");
}
END_TEST

static uint32_t one_bit_reports_that_fit(draft *d, ltecsi_uplink uplink)
{
    uint8_t bits[255];
    memset(bits, 1, sizeof bits);
    return channel_choose(draft_profile(d), &uplink, bits, sizeof bits).n_sent;
}

/* Twice the resource elements times the rate of Table 10.1.1-1, less 8 CRC bits. */
START_TEST(the_capacity_follows_the_rate_the_format_and_the_symbols)
{
    static const uint8_t format_4[] = {15, 35, 64, 92, 121, 164, 222};
    static const uint8_t format_5[] = {3, 13, 28, 42, 56, 78, 107};
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, false);
    for (uint32_t rate = 0; rate <= 6; rate++) {
        d->ue.multi_csi = (ltecsi_multi_csi_config){4, {1}, rate};
        ck_assert_uint_eq(one_bit_reports_that_fit(d, ALONE), format_4[rate]);
        d->ue.multi_csi = (ltecsi_multi_csi_config){5, {0}, rate};
        ck_assert_uint_eq(one_bit_reports_that_fit(d, ALONE), format_5[rate]);
    }
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {3}, 2};
    ck_assert_uint_eq(one_bit_reports_that_fit(d, ALONE), 216 - 8);
    ck_assert_uint_eq(one_bit_reports_that_fit(d, WITH(.shortened_pucch = true)), 198 - 8);
    d->cell->extended_cp = true;
    ck_assert_uint_eq(one_bit_reports_that_fit(d, ALONE), 180 - 8);

    d->ue.multi_csi = (ltecsi_multi_csi_config){5, {0}, 0};
    ck_assert_str_eq(outcome(d, ALONE, BITS(4, 4)), "none, capacity");
}
END_TEST

START_TEST(the_smaller_format_4_resource_is_used_if_all_fits)
{
    draft *d = start_multi_csi(true);
    d->ue.multi_csi.n_prbs[1] = 2;
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11, 11, 2)), "pucch 4, 4 sent");
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11, 11, 3)), "pucch 4 second, 4 sent");
    ck_assert_str_eq(outcome(d, WITH(.sr_occasion = true), BITS(11, 11, 11, 2)),
                     "pucch 4 second, 4 sent");
    d->ue.multi_csi = (ltecsi_multi_csi_config){4, {2, 1}, 1};
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11)), "pucch 4 second, 2 sent");
    ck_assert_str_eq(outcome(d, ALONE, BITS(11, 11, 11, 11, 11, 11, 11, 2)),
                     "pucch 4, 7 sent, capacity");
}
END_TEST

START_TEST(multi_csi_shares_with_an_sr_or_harq_ack_only_if_configured_to)
{
    draft *d = start_multi_csi(true);
    ck_assert_str_eq(outcome(d, WITH(.sr = true), BITS(11, 11)), "pucch 4, 2 sent");
    ck_assert_str_eq(outcome(d, WITH(.sr = true), BITS(11)), "none, sr");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(11)), "pucch 2b");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(11, 11, 11)), "pucch 4, 3 sent");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH), .sr = true), BITS(11, 11, 11)),
                     "pucch 4, 2 sent, capacity");
    d->ue.multi_csi = (ltecsi_multi_csi_config){0};
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(11, 11)), "none, harq-ack");

    d = start_multi_csi(false);
    ck_assert_str_eq(outcome(d, WITH(.sr_occasion = true), BITS(11, 11)), "none, sr");
    ck_assert_str_eq(outcome(d, WITH(ACK(2, ONE_PDSCH)), BITS(11, 11)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, WITH(ACK(4, SCELL)), BITS(4)), "none, harq-ack");
}
END_TEST

START_TEST(the_harq_ack_resource_is_of_format_3_up_to_22_bits_in_all)
{
    draft *d = start_multi_csi(true);
    ck_assert_str_eq(outcome(d, WITH(ACK(4, SCELL)), BITS(11, 7)), "pucch 3, 2 sent");
    ck_assert_str_eq(outcome(d, WITH(ACK(5, SCELL)), BITS(11, 7)), "pucch 4, 2 sent");
    ck_assert_str_eq(outcome(d, WITH(ACK(20, SCELL)), BITS(11, 7)), "pucch 4, capacity");
    ck_assert_str_eq(outcome(d, WITH(ACK(30, SCELL)), BITS(11, 7)), "none, capacity");
    ck_assert_str_eq(outcome(d, WITH(ACK(30, SCELL), .harq_ack_prbs = 2), BITS(11, 7)),
                     "pucch 4, 2 sent");
    d = start(LTECSI_HARQ_ACK_FORMAT_5, true);
    d->ue.multi_csi.max_code_rate = 2;
    ck_assert_str_eq(outcome(d, WITH(ACK(12, SCELL)), BITS(11, 7)), "pucch 5, capacity");
}
END_TEST

START_TEST(the_pusch_takes_the_reports_that_format_4_would_have)
{
    draft *d = start_multi_csi(true);
    ck_assert_str_eq(outcome(d, WITH(.pusch = true), BITS(11, 11, 11, 11)),
                     "pusch, 3 sent, capacity");
    ck_assert_str_eq(outcome(d, WITH(ACK(10, SCELL), .pusch = true), BITS(11, 11, 11, 11)),
                     "pusch, 2 sent, capacity");
    ck_assert_str_eq(outcome(d, WITH(ACK(30, SCELL), .pusch = true), BITS(11)), "none, capacity");
    d = start_multi_csi(false);
    ck_assert_str_eq(outcome(d, WITH(ACK(10, SCELL), .pusch = true), BITS(11, 11)), "pusch");
    d = start(LTECSI_HARQ_ACK_FORMAT_3, true);
    ck_assert_str_eq(outcome(d, WITH(ACK(20, SCELL), .pusch = true), BITS(11, 11)), "pusch");
}
END_TEST

START_TEST(with_simultaneous_pusch_csi_leaves_the_pucch_only_to_harq_ack_or_an_sr)
{
    draft *d = start(LTECSI_HARQ_ACK_FORMAT_3, true);
    d->ue.pucch.simultaneous_pusch = true;
    ck_assert_str_eq(outcome(d, WITH(.pusch = true), BITS(4)), "pucch 2");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, .sr = true), BITS(4)), "pusch");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, ACK(1, ONE_PDSCH)), BITS(4)), "pusch");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, ACK(4, SCELL)), BITS(4)), "pusch");

    d = start_multi_csi(true);
    d->ue.pucch.simultaneous_pusch = true;
    ck_assert_str_eq(outcome(d, WITH(.pusch = true), BITS(4, 4)), "pucch 4, 2 sent");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, ACK(20, SCELL)), BITS(4)), "pucch 4");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, ACK(4, SCELL)), BITS(4)), "pusch");
}
END_TEST

START_TEST(a_random_access_pusch_on_the_pcell_carries_no_csi)
{
    draft *d = start(LTECSI_HARQ_ACK_FORMAT_3, true);
    ltecsi_uplink uplink = {.pusch = true, .random_access = true, .pusch_serving_cell = 1};
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "pusch");
    uplink.pusch_serving_cell = 0;
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "none, random-access");
    d->ue.pucch.simultaneous_pusch = true;
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "pucch 2");
    uplink.harq_ack_bits = 1;
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "none, random-access");
}
END_TEST

START_TEST(bundles_and_gaps_silence_all_csi_and_drx_only_the_pucch)
{
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, true);
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, .tti_bundling = true), BITS(4)),
                     "none, tti-bundling");
    ck_assert_str_eq(outcome(d, WITH(.measurement_gap = true), BITS(4)), "none, measurement-gap");
    ck_assert_str_eq(outcome(d, WITH(.measurement_gap = true, .pusch = true), BITS(4)),
                     "none, measurement-gap");
    ck_assert_str_eq(outcome(d, WITH(.drx_inactive = true), BITS(4)), "none, drx");
    ck_assert_str_eq(outcome(d, WITH(.drx_inactive = true, ACK(1, ONE_PDSCH)), BITS(4)),
                     "none, drx");
    ck_assert_str_eq(outcome(d, WITH(.drx_inactive = true, .pusch = true), BITS(4)), "pusch");
    d->ue.pucch.simultaneous_pusch = true;
    ck_assert_str_eq(outcome(d, WITH(.drx_inactive = true, .pusch = true), BITS(4)), "none, drx");
}
END_TEST

START_TEST(an_aperiodic_srs_displaces_only_format_2_without_harq_ack)
{
    draft *d = start_multi_csi(true);
    const channel_choice choice =
        channel_choose(draft_profile(d), &WITH(.aperiodic_srs = true), BITS(4));
    ck_assert(choice.channel == LTECSI_CHANNEL_NONE && choice.reason == LTECSI_DROP_SRS);
    ck_assert_str_eq(outcome(d, WITH(.aperiodic_srs = true), BITS(4, 4)), "pucch 4, 2 sent");
    ck_assert_str_eq(outcome(d, WITH(.aperiodic_srs = true, .pusch = true), BITS(4)), "pusch");
    d->cell->extended_cp = true;
    ck_assert_str_eq(outcome(d, WITH(.aperiodic_srs = true, ACK(1, ONE_PDSCH)), BITS(4)),
                     "pucch 2");
}
END_TEST

START_TEST(a_repeated_harq_ack_goes_alone)
{
    draft *d = start(LTECSI_HARQ_ACK_DEFAULT, true);
    ltecsi_uplink uplink = {ACK(1, ONE_PDSCH), .harq_ack_repeated = true};
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "none, harq-ack");
    uplink.pusch = true;
    ck_assert_str_eq(outcome(d, uplink, BITS(4)), "none, harq-ack");
}
END_TEST

START_TEST(repetitions_of_a_ce_ue_leave_one_kind_of_uci_and_no_pusch)
{
    draft *d = draft_start(2, 2);
    d->ue.simultaneous_ack_and_cqi = true;
    d->ue.ce.mode = LTECSI_CE_MODE_A;
    const ltecsi_uplink ack_and_pusch = {ACK(1, ONE_PDSCH), .pusch = true};
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "pucch 2a");
    ck_assert_str_eq(outcome(d, ack_and_pusch, BITS(4)), "pusch");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true, .pusch_repeated = true), BITS(4)), "pucch 2");

    d->ue.ce.pucch_format1_repetitions = 2;
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, ack_and_pusch, BITS(4)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, WITH(.sr = true, .pusch = true), BITS(4)), "none, sr");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true), BITS(4)), "pusch");

    d->ue.ce.pucch_format1_repetitions = 1;
    d->ue.ce.pucch_format2_repetitions = 8;
    ck_assert_str_eq(outcome(d, WITH(ACK(1, ONE_PDSCH)), BITS(4)), "none, harq-ack");
    ck_assert_str_eq(outcome(d, WITH(.pusch = true), BITS(4)), "pucch 2");
    ck_assert_str_eq(outcome(d, ack_and_pusch, BITS(4)), "none, harq-ack");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, repetitions_of_a_ce_ue_leave_one_kind_of_uci_and_no_pusch);
    tcase_add_test(tests, one_report_goes_on_format_2_unless_an_sr_is_positive);
    tcase_add_test(tests, harq_ack_displaces_csi_from_the_pucch_but_not_from_the_pusch);
    tcase_add_test(tests, simultaneous_harq_ack_makes_formats_2a_and_2b_with_the_normal_prefix);
    tcase_add_test(tests, tdd_sends_any_answers_for_the_pcell_as_two_bits);
    tcase_add_test(tests, channel_selection_for_an_scell_leaves_no_room);
    tcase_add_test(tests, format_3_holds_22_bits_after_spatial_bundling);
    tcase_add_test(tests, format_3_needs_its_own_setting_and_a_resource_from_a_grant);
    tcase_add_test(tests, multi_csi_is_for_more_than_one_report);
    tcase_add_test(tests, the_capacity_follows_the_rate_the_format_and_the_symbols);
    tcase_add_test(tests, the_smaller_format_4_resource_is_used_if_all_fits);
    tcase_add_test(tests, multi_csi_shares_with_an_sr_or_harq_ack_only_if_configured_to);
    tcase_add_test(tests, the_harq_ack_resource_is_of_format_3_up_to_22_bits_in_all);
    tcase_add_test(tests, the_pusch_takes_the_reports_that_format_4_would_have);
    tcase_add_test(tests, with_simultaneous_pusch_csi_leaves_the_pucch_only_to_harq_ack_or_an_sr);
    tcase_add_test(tests, a_random_access_pusch_on_the_pcell_carries_no_csi);
    tcase_add_test(tests, bundles_and_gaps_silence_all_csi_and_drx_only_the_pucch);
    tcase_add_test(tests, an_aperiodic_srs_displaces_only_format_2_without_harq_ack);
    tcase_add_test(tests, a_repeated_harq_ack_goes_alone);
}
