/* The simulated UE and the library read TS 36.213 7.3 and 10.1 apart, and meet in closed loop. */
#include "ltecsi/harq_ack.h"
#include "sim/simulated.h"
#include "support/suite.h"

#include <stdio.h>
#include <string.h>

#define SELECTION "pucch-Format: channelSelection, n1PUCCH-AN-CS-List: [[1, 3, 5], [2, 4, 6]]"
#define LIST_3 "n3PUCCH-AN-List: [0, 1]"
#define FORMAT_3 "pucch-Format: format3, " LIST_3
#define FORMAT_4                                                                                   \
    "pucch-Format: format4, " LIST_3 ", resourceConfiguration: [{startingPRB: 2, numberOfPRB: "    \
    "1}, {startingPRB: 3, numberOfPRB: 2}]"
#define FORMAT_5                                                                                   \
    "pucch-Format: format5, " LIST_3 ", resourceConfiguration: [{startingPRB: 2}, {startingPRB: "  \
    "3}]"
#define MULTIPLEXING "tdd-AckNackFeedbackMode: multiplexing"
#define BUNDLED ", spatialBundlingPUCCH: true, spatialBundlingPUSCH: true"
#define WITH_CSI_3 ", simultaneousAckNackAndCQI-Format3: true"
#define WITH_CSI_45 WITH_CSI_3 ", simultaneousAckNackAndCQI-Format4-Format5: true"

/* A letter for each serving cell: F for FDD or its TDD configuration, and its transmission mode. */
static const struct setting {
    const char *frames, *modes, *keys;
} settings[] = {
    {"F", "2", ""},
    {"F", "4", ""},
    {"FF", "22", SELECTION},
    {"FF", "42", SELECTION},
    {"FF", "24", SELECTION},
    {"FF", "44", SELECTION},
    {"F1", "44", SELECTION},
    {"FFF", "424", FORMAT_3},
    {"FFF", "442", FORMAT_3 WITH_CSI_3},
    {"F2F", "444", FORMAT_3},
    {"FFF", "444", FORMAT_4 BUNDLED},
    {"0", "4", ""},
    {"1", "4", ""},
    {"2", "2", ""},
    {"2", "4", ""},
    {"5", "4", ""},
    {"6", "4", ""},
    {"1", "4", MULTIPLEXING},
    {"2", "4", MULTIPLEXING},
    {"2", "2", MULTIPLEXING},
    {"3", "2", MULTIPLEXING},
    {"1", "4", "pucch-Format: channelSelection"},
    {"3", "4", "pucch-Format: channelSelection"},
    {"4", "4", "pucch-Format: channelSelection"},
    {"0", "4", FORMAT_3},
    {"2", "4", FORMAT_3 WITH_CSI_3},
    {"5", "4", FORMAT_3},
    {"00", "42", SELECTION},
    {"11", "24", SELECTION},
    {"22", "44", SELECTION},
    {"33", "44", SELECTION},
    {"12", "44", SELECTION},
    {"21", "42", SELECTION},
    {"1F", "44", SELECTION},
    {"22", "44", FORMAT_3 WITH_CSI_3},
    {"222", "444", FORMAT_3},
    {"55", "24", FORMAT_3},
    {"22", "24", SELECTION},
    {"130", "424", FORMAT_3},
    {"2F", "44", FORMAT_3},
    {"222", "444", FORMAT_4},
    {"222", "444", FORMAT_4 WITH_CSI_45},
    {"55", "44", FORMAT_5},
    {"555", "444", FORMAT_5 BUNDLED},
};

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

/* Two UEs share the cells, so that windows have holes. Both report on the PUCCH and on the PUSCH.
 * Some settings get special subframe configuration 5, which has no PDSCH. */
static simulation *start(const struct setting *setting, double target_bler, const char *errors)
{
    char cells[512] = "";
    char scells[1024] = "";
    for (int i = 0; setting->frames[i]; i++) {
        APPEND(cells, "{dl-Bandwidth: 15, antennaPortsCount: 2, n1PUCCH-AN: 10");
        if (setting->frames[i] != 'F') {
            APPEND(cells, ", tdd-Config: {subframeAssignment: %c, specialSubframePatterns: %d}",
                   setting->frames[i],
                   setting->modes[0] == '2' || strchr("04", setting->frames[0]) ? 5 : 7);
        }
        APPEND(cells, "}, ");
        if (i > 0) {
            APPEND(
                scells,
                "{sCellIndex: %d, cell: %d, transmissionMode: %c, cqi-ReportModeAperiodic: %s}, ",
                8 - i, i, setting->modes[i], setting->modes[i] == '4' ? "rm31" : "rm30");
        }
    }
    return simulated_text(
        "warmup_s: 0.3\nduration_s: 2\nlink: {target_bler: %g}\ncells: [%s]\n"
        "ues: [{rnti: 70, count: 2, ue-Category: 6, transmissionMode: %c, sCells: [%s],\n"
        "       cqi-ReportModeAperiodic: %s, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: %d},\n"
        "       simultaneousAckNackAndCQI: true, feedback: {%s},\n"
        "       channel: {model: EVA, doppler_hz: 30, snr_db: 16}, %s}]",
        target_bler, cells, setting->modes[0], scells, setting->modes[0] == '4' ? "rm31" : "rm30",
        setting->frames[0] == 'F' ? 19 : 18, errors, setting->keys);
}

static downlink_tally run(const struct setting *setting, double target_bler, const char *errors)
{
    simulation *loop = start(setting, target_bler, errors);
    ltecsi_ack_expectation expected;
    ck_assert_int_eq(ltecsi_harq_ack_expect(loop->enb, 70, 2, NULL, &expected, NULL), LTECSI_OK);
    const summary all = simulated_finish(loop);
    simulated_free(loop);
    return all.downlink;
}

START_TEST(without_errors_no_block_is_counted_wrongly_and_the_target_holds)
{
    const struct setting *setting = &settings[_i];
    const downlink_tally all = run(setting, 0.1, "perfect_pdcch: true");
    ck_assert_uint_gt(all.first_failures, 10);
    ck_assert_uint_eq(all.false_acks, 0);
    ck_assert_uint_eq(all.lost_acks, 0);
    ck_assert_double_le(tally_ratio(all.first_failures, all.new_blocks), 0.11);
    if (setting->frames[0] == 'F' && !strstr(setting->keys, "spatialBundling")) {
        ck_assert_uint_eq(all.bundled_acks, 0);
    }
}
END_TEST

/* The checker sees to it that no retransmission relies on a size that the library has no NACK for.
 */
START_TEST(no_missed_dci_passes_for_a_nack_or_an_ack)
{
    const struct setting *setting = &settings[_i];
    const downlink_tally all = run(setting, 0.45, "dci_loss: 0.2");
    ck_assert_uint_gt(all.missed_dcis, 10);
    ck_assert_uint_eq(all.false_nacks, 0);
    /* Table 10.1.3.2-6 sends one ACK and three missed DCIs as it sends four ACKs. In a window of
     * nine subframes, the DAI cannot show four DCIs that are missed in a row. */
    const bool ambiguous = strchr(setting->frames, strstr(setting->keys, "CS-List") ? '2' : '5');
    ck_assert_uint_le(all.false_acks, ambiguous ? all.new_blocks / 50 : 0);
}
END_TEST

/* With so many failures, the rows of the tables with several NACKs are met too. */
START_TEST(nor_is_a_block_counted_wrongly_when_many_fail)
{
    const downlink_tally all = run(&settings[_i], 0.45, "perfect_pdcch: true, cqi_noise_db: 4");
    ck_assert_uint_eq(all.false_acks, 0);
    ck_assert_uint_eq(all.lost_acks, 0);
}
END_TEST

START_TEST(errors_come_at_their_rates)
{
    const struct setting *plain = &settings[0];
    const char *path = _i ? "per_grant: true, " : "";
    char errors[4][80];
    const char *const keys[] = {"ack_to_nack: 0.05", "nack_to_ack: 0.3", "harq_loss: 0.05",
                                "dci_loss: 0.1, dtx_to_ack: 0.3"};
    downlink_tally with[4];
    double sent[4];
    for (int i = 0; i < 4; i++) {
        snprintf(errors[i], sizeof errors[i], "%sperfect_pdcch: true, %s", path, keys[i]);
        with[i] = run(plain, 0.1, errors[i]);
        sent[i] = (double)(with[i].new_blocks + with[i].retransmitted_blocks);
    }
    ck_assert_double_eq_tol((double)with[0].lost_acks / sent[0], 0.05, 0.015);
    ck_assert_uint_eq(with[0].false_acks, 0);
    ck_assert_double_eq_tol(tally_ratio(with[1].false_acks, with[1].first_failures), 0.3, 0.1);
    ck_assert_double_eq_tol((double)with[1].lost_blocks, (double)with[1].false_acks, 5);
    ck_assert_double_eq_tol((double)with[2].lost_acks / sent[2], 0.05, 0.015);
    ck_assert_double_eq_tol(tally_ratio(with[3].false_acks, with[3].missed_dcis), 0.3, 0.1);
}
END_TEST

START_TEST(the_target_holds_under_a_real_receivers_errors)
{
    const downlink_tally all =
        run(&settings[_i], 0.1,
            "harq_loss: 0.01, dtx_to_ack: 0.01, nack_to_ack: 0.001, ack_to_nack: 0.001");
    ck_assert_double_le(tally_ratio(all.first_failures, all.new_blocks), 0.115);
    ck_assert_uint_le(all.lost_blocks, all.new_blocks / 100);
}
END_TEST

/* Runs with a checker that has been told otherwise of the UEs. */
static void expect_finding(const struct setting *setting, void (*change)(ltecsi_ue_config *),
                           const char *phrase)
{
    simulation *loop = start(setting, 0.1, "");
    for (uint32_t i = 0; i < loop->n_ues; i++) {
        ltecsi_ue_config told = loop->ues[i].setup->config;
        change(&told);
        checker_add_ue(loop->check, &told);
        for (uint32_t n = 0; n < told.n_scells; n++) {
            checker_activate_scell(loop->check, told.rnti, told.scells[n].scell_index, true, 0);
        }
    }
    for (int tti = 0; tti < 300; tti++) {
        simulated_step(loop);
    }
    const char *text = checker_get_findings(loop->check)->first_by_cause[CHECKER_HARQ_RESOURCE];
    ck_assert_msg(strstr(text, phrase), "no '%s' in '%s'", phrase, text);
    simulated_free(loop);
}

static void shorten_the_list(ltecsi_ue_config *ue)
{
    ue->harq_ack.n_format3 = 1;
}

static void merge_the_resources(ltecsi_ue_config *ue)
{
    ue->harq_ack.format3[1] = ue->harq_ack.format3[0];
    ue->harq_ack.channel_selection[1][1] = ue->harq_ack.channel_selection[0][0];
}

static void overlap_the_prbs(ltecsi_ue_config *ue)
{
    ue->harq_ack.format45[0].n_prbs = 2;
}

static void leave_only_format_3(ltecsi_ue_config *ue)
{
    ue->harq_ack.n_format45 = 0;
}

static void select_channels(ltecsi_ue_config *ue)
{
    ue->harq_ack =
        (ltecsi_harq_ack_config){.n_channel_selection = 2, .channel_selection = {{1, 2}, {3, 4}}};
}

START_TEST(the_checker_finds_resources_that_are_unknown_shared_or_too_small)
{
    expect_finding(&(struct setting){"FF", "22", FORMAT_3}, shorten_the_list,
                   "resource 2 of the UE's 1");
    expect_finding(&(struct setting){"2", "2", FORMAT_3}, merge_the_resources,
                   "the same PUCCH resource");
    expect_finding(&(struct setting){"FF", "24", SELECTION}, merge_the_resources,
                   "the same PUCCH resource");
    expect_finding(&(struct setting){"FF", "22", FORMAT_4}, overlap_the_prbs,
                   "the same PUCCH resource");
    expect_finding(&(struct setting){"5555", "2222", FORMAT_4}, leave_only_format_3,
                   "cannot answer 22");
    expect_finding(&(struct setting){"5", "2", ""}, select_channels, "cannot answer 5 subframes");
}
END_TEST

/* In TDD configuration 2, subframes 4, 5, 6 and 8 are answered together. */
START_TEST(the_checker_counts_the_hosts_dcis_and_wants_one_indicator_in_a_window)
{
    simulation *loop = start(&(struct setting){"2", "2", FORMAT_3}, 0.1, "");
    const checker_findings *findings = checker_get_findings(loop->check);
    ltecsi_assignment own = {.rnti = 70, .tti = 4};
    ck_assert_uint_eq(checker_assign(loop->check, &own, &(ltecsi_assignment_fields){.tpc = 3}), 0);
    own.tti = 5;
    ck_assert_uint_eq(
        checker_assign(loop->check, &own, &(ltecsi_assignment_fields){.dai = 1, .tpc = 1}), 0);
    own.tti = 6;
    ck_assert_uint_eq(checker_assign(loop->check, &own, &(ltecsi_assignment_fields){.dai = 2}), 1);
    ck_assert_ptr_nonnull(strstr(findings->first, "was 1 in the same window"));
    /* The scheduler has heard of none of them. */
    while (loop->tti < 4) {
        simulated_step(loop);
    }
    checker_assign(loop->check, &(ltecsi_assignment){.rnti = 70, .tti = 4},
                   &(ltecsi_assignment_fields){0});
    checker_assign(loop->check, &(ltecsi_assignment){.rnti = 71, .tti = 4},
                   &(ltecsi_assignment_fields){0});
    ck_assert_uint_eq(findings->by_cause[CHECKER_HARQ_TIMING], 0);
    simulated_step(loop);
    ck_assert_ptr_nonnull(
        strstr(findings->first_by_cause[CHECKER_UE], "the host has an assignment"));
    ck_assert_ptr_nonnull(strstr(findings->first_by_cause[CHECKER_HARQ_TIMING],
                                 "assignment 2 of its window has DAI field 0"));
    simulated_free(loop);
}
END_TEST

START_TEST(the_checker_keeps_the_cce_after_a_selecting_ues_first_clear)
{
    simulation *loop = start(&(struct setting){"FF", "44", SELECTION}, 0.1, "");
    ltecsi_schedule *schedule = &loop->cells[0].schedule;
    while (schedule->n_grants < 2 && loop->tti < 1000) {
        simulated_step(loop);
    }
    const checker_findings *findings = checker_get_findings(loop->check);
    ck_assert_uint_eq(findings->illegal, 0);
    schedule->grants[1].pdcch.first_cce = schedule->grants[0].pdcch.first_cce + 1;
    checker_schedule(loop->check, &(ltecsi_subframe){.tti = loop->tti - 1}, schedule);
    ck_assert_ptr_nonnull(
        strstr(findings->first_by_cause[CHECKER_HARQ_RESOURCE], "the resource of CCE"));
    simulated_free(loop);
}
END_TEST

void add_tests(TCase *tests)
{
    const int count = COUNT_OF(settings);
    tcase_add_loop_test(tests, without_errors_no_block_is_counted_wrongly_and_the_target_holds, 0,
                        count);
    tcase_add_loop_test(tests, no_missed_dci_passes_for_a_nack_or_an_ack, 0, count);
    tcase_add_loop_test(tests, nor_is_a_block_counted_wrongly_when_many_fail, 0, count);
    tcase_add_loop_test(tests, errors_come_at_their_rates, 0, 2);
    tcase_add_loop_test(tests, the_target_holds_under_a_real_receivers_errors, 0, count);
    tcase_add_test(tests, the_checker_finds_resources_that_are_unknown_shared_or_too_small);
    tcase_add_test(tests, the_checker_counts_the_hosts_dcis_and_wants_one_indicator_in_a_window);
    tcase_add_test(tests, the_checker_keeps_the_cce_after_a_selecting_ues_first_clear);
}
