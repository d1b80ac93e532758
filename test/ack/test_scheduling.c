/* Raw HARQ-ACK with the scheduler's grants: the TPC field, the DAI, and what is refused. */
#include "ack/answering.h"

#include <string.h>

#define PLAIN LTECSI_HARQ_ACK_DEFAULT
#define SELECTION LTECSI_HARQ_ACK_CHANNEL_SELECTION
#define FORMAT_3 LTECSI_HARQ_ACK_FORMAT_3

static ltecsi_schedule schedule;

static void give_data(answering *host, uint16_t rnti, uint32_t bytes, int rank)
{
    for (uint8_t cell = 0; cell <= host->ue.n_scells; cell++) {
        ltecsi_report report = {.type = LTECSI_TYPE_4,
                                .fields = LTECSI_FIELD_CQI | (rank > 1 ? LTECSI_FIELD_RI : 0),
                                .rank = (uint8_t)rank,
                                .n_codewords = 1,
                                .cqi = {13}};
        report.source.serving_cell = cell;
        if (cell != 0) {
            ck_ok(ltecsi_ue_activate_scell(host->enb, rnti, cell, true, 0));
        }
        ck_ok(ltecsi_csi_submit(host->enb, rnti, 99, &report));
    }
    ck_ok(ltecsi_sched_set_buffer(host->enb, rnti, RIG_BEARER, bytes, LTECSI_NEVER));
}

static uint32_t run(answering *host, int cell, ltecsi_tti tti)
{
    ck_ok(ltecsi_sched_run(host->enb, &(ltecsi_subframe){(uint8_t)cell, .tti = tti}, &schedule));
    return schedule.n_grants;
}

static ltecsi_sched_counters counters_of(const answering *host)
{
    ltecsi_sched_counters counters;
    ck_ok(ltecsi_sched_get_counters(host->enb, 0, &counters));
    return counters;
}

START_TEST(the_one_bit_of_a_lone_second_block_delivers_it)
{
    answering *host = answering_start(answering_prepare(FDD, "3", PLAIN));
    give_data(host, RNTI, 4000, 2);
    ck_assert_uint_eq(run(host, 0, 100), 1);
    ck_resource(answering_expect(host, 104, ALONE), PUCCH, "1b",
                N1 + schedule.grants[0].pdcch.first_cce, 2);
    ck_ok(answering_try(host, 0, "10"));
    ck_assert_uint_eq(run(host, 0, 108), 1);
    ck_assert(schedule.grants[0].contents[0].attempt == 0);
    ck_assert_int_eq(answering_expect(host, 112, ALONE)->format, LTECSI_PUCCH_1A);
    ck_ok(answering_try(host, 0, "1"));
    ck_assert_uint_eq(counters_of(host).delivered_bytes, 4000);
}
END_TEST

START_TEST(the_hosts_dcis_count_in_the_dai_but_a_pdsch_without_one_does_not)
{
    answering *host = answering_start(answering_prepare(2, "2", PLAIN));
    give_data(host, RNTI, LTECSI_FULL_BUFFER, 1);
    answering_send_sps(host, 104);
    ck_assert_uint_eq(run(host, 0, 104), 0);
    ck_assert(run(host, 0, 105) == 1 && schedule.grants[0].dci.dai == 0);
    const ltecsi_assignment release = {RNTI, 0, 106, .kind = LTECSI_ASSIGN_SPS_RELEASE};
    ltecsi_assignment_fields fields;
    ck_ok(ltecsi_harq_ack_assign(host->enb, &release, &fields));
    ck_assert(fields.dai == 1 && fields.tpc == 1);
    ck_assert_int_eq(ltecsi_harq_ack_assign(host->enb, &release, NULL), LTECSI_ERR_EXISTS);
    ck_assert_uint_eq(run(host, 0, 106), 0);
    ck_assert_int_eq(ltecsi_harq_ack_expect(host->enb, RNTI, 112, NULL, &host->expected, NULL),
                     LTECSI_ERR_STATE);
    /* In the second pass the DCI finds no room. */
    ck_ok(ltecsi_harq_ack_place(host->enb, RNTI, 0, 106, (ltecsi_cce_location){0, _i ? 0 : 4}));
    ck_assert(run(host, 0, 108) == 1 && schedule.grants[0].dci.dai == 2 - _i);
    ck_assert_int_eq(ltecsi_harq_ack_assign(host->enb, &release, NULL), LTECSI_ERR_STALE);
    answering_expect(host, 112, ON_PUSCH);
    ck_assert_int_eq(host->expected.uplink_dai, 3 - _i);
    ck_ok(answering_try(host, 0, "1"));
    ck_assert(host->decoded.results[0].from_host && !host->decoded.results[1].from_host);
    ck_assert_uint_eq(counters_of(host).first_acks, 2);
}
END_TEST

/* The CSI is due in subframe 112, and not in 117. In the second pass no resource is named. */
START_TEST(a_window_that_is_counted_beside_csi_holds_three_assignments)
{
    answering *host = answering_prepare(2, "2", PLAIN);
    host->cells[0].n1_pucch_an = _i == 0 ? N1 : 0;
    host->ue.pcell.processes[0].periodic.indices[0].cqi_pmi = (ltecsi_optional){true, 8};
    host->ue.simultaneous_ack_and_cqi = true;
    give_data(answering_start(host), RNTI, LTECSI_FULL_BUFFER, 1);
    for (ltecsi_tti tti = 104; tti < 114; tti++) {
        ck_assert_uint_eq(run(host, 0, tti), tti % 5 != 2 && (tti != 108 || _i == 1));
    }
}
END_TEST

START_TEST(a_host_that_runs_the_pdcch_says_where_each_dci_went)
{
    answering *host = answering_start(answering_prepare(FDD, "2", PLAIN));
    ck_ok(ltecsi_sched_configure(host->enb, &(ltecsi_sched_options){.host_pdcch = true}, NULL));
    give_data(host, RNTI, 100, 1);
    ck_assert_uint_eq(run(host, 0, 100), 1);
    ck_assert_int_eq(ltecsi_harq_ack_expect(host->enb, RNTI, 104, NULL, &host->expected, NULL),
                     LTECSI_ERR_STATE);
    ck_assert_int_eq(ltecsi_harq_ack_place(host->enb, RNTI, 0, 100, (ltecsi_cce_location){96, 4}),
                     LTECSI_ERR_ARGUMENT);
    ck_ok(ltecsi_harq_ack_place(host->enb, RNTI, 0, 100, (ltecsi_cce_location){16, 4}));
    ck_assert_int_eq(answering_expect(host, 104, ALONE)->index, N1 + 16);
}
END_TEST

START_TEST(a_refusal_or_a_removal_frees_the_resource)
{
    answering *host = answering_prepare(FDD, "22", FORMAT_3);
    host->ue.harq_ack.n_format3 = 1;
    give_data(answering_start(host), RNTI, 100, 1);
    host->ue.rnti = RNTI + 1;
    ck_ok(ltecsi_ue_add(host->enb, &host->ue, NULL));
    ck_assert(run(host, 1, 100) == 1 && schedule.grants[0].dci.tpc == 0);
    const ltecsi_assignment other = {RNTI + 1, 1, .tti = 100};
    ck_assert_int_eq(ltecsi_harq_ack_assign(host->enb, &other, NULL), LTECSI_ERR_FULL);
    ck_ok(_i == 0 ? ltecsi_sched_refuse(host->enb, RNTI, 1) : ltecsi_ue_remove(host->enb, RNTI));
    ck_assert_uint_eq(ltecsi_harq_ack_due(host->enb, 0, 104, NULL, 0), 0);
    ck_ok(ltecsi_harq_ack_assign(host->enb, &other, NULL));
    ck_assert_uint_eq(ltecsi_harq_ack_due(host->enb, 0, 104, NULL, 0), 1);
    ck_assert_uint_eq(ltecsi_harq_ack_due(host->enb, 1, 104, NULL, 0), 0);
}
END_TEST

START_TEST(without_resources_the_tpc_field_keeps_the_power)
{
    answering *host = answering_prepare(FDD, "22", FORMAT_3);
    host->ue.harq_ack.n_format3 = 0;
    give_data(answering_start(host), RNTI, 100, 1);
    ck_assert(run(host, 1, 100) == 1 && schedule.grants[0].dci.tpc == 1);
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_harq_ack_expect(host->enb, RNTI, 104, NULL, &host->expected, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "n3PUCCH-AN-List");
    ck_ok(ltecsi_sched_feedback(host->enb, RNTI, 1, 100, (ltecsi_harq_result[2]){LTECSI_HARQ_ACK}));
}
END_TEST

/* Returns how many UEs answer. Any bits that the PHY may detect must be taken. */
static size_t answer_without_collisions(answering *host, ltecsi_tti tti)
{
    static bool taken[LTECSI_PUCCH_1B + 1][1024];
    memset(taken, 0, sizeof taken);
    uint16_t rntis[16];
    const size_t count = ltecsi_harq_ack_due(host->enb, 0, tti, rntis, 16);
    for (size_t ue = 0; ue < count; ue++) {
        ck_ok(ltecsi_harq_ack_expect(host->enb, rntis[ue], tti, NULL, &host->expected, NULL));
        const ltecsi_ack_resource *resources = host->expected.resources;
        uint8_t chosen = 0;
        for (uint8_t index = 0; index < host->expected.n_resources; index++) {
            const ltecsi_pucch_format format = resources[index].format == LTECSI_PUCCH_1A
                                                   ? LTECSI_PUCCH_1B
                                                   : resources[index].format;
            if (resources[index].place != LTECSI_ACK_NOWHERE) {
                ck_assert(!taken[format][resources[index].index]);
                taken[format][resources[index].index] = true;
                chosen = resources[index].fallback ? chosen : index;
            }
        }
        const uint8_t bytes[4] = {tti % 7 ? 0xFF : (uint8_t)tti, 0xFF, 0xFF, 0xFF};
        const ltecsi_ack_indication heard = {rntis[ue], tti, .resource = chosen,
                                             .bits = {bytes, resources[chosen].n_bits}};
        ck_ok(ltecsi_harq_ack_receive(host->enb, &heard, NULL));
    }
    return count;
}

START_TEST(the_resources_of_a_crowd_never_collide)
{
    static const struct {
        int configuration;
        ltecsi_harq_ack_format format;
        const char *modes;
    } cases[] = {{FDD, SELECTION, "33"}, {FDD, FORMAT_3, "333"},
                 {1, SELECTION, "33"},   {2, SELECTION, "33"},
                 {2, FORMAT_3, "33"},    {5, FORMAT_3, "3"},
                 {2, PLAIN, "3"},        {2, LTECSI_HARQ_ACK_FORMAT_4, "333"}};
    answering *host = answering_prepare(cases[_i].configuration, cases[_i].modes, cases[_i].format);
    answering_start(host);
    for (host->ue.rnti++; host->ue.rnti < RNTI + 12; host->ue.rnti++) {
        ck_ok(ltecsi_ue_add(host->enb, &host->ue, NULL));
    }
    size_t most = 0;
    for (ltecsi_tti tti = 100; tti < 400; tti++) {
        const size_t answered = answer_without_collisions(host, tti);
        most = answered > most ? answered : most;
        for (int cell = host->ue.n_scells; cell >= 0; cell--) {
            for (int rnti = RNTI; rnti < RNTI + 12; rnti++) {
                if (tti == 100 && cell == host->ue.n_scells) {
                    give_data(host, (uint16_t)rnti, 200, 2);
                }
                ck_ok(ltecsi_sched_set_buffer(host->enb, rnti, RIG_BEARER, 200, LTECSI_NEVER));
            }
            run(host, cell, tti);
        }
    }
    ck_assert_uint_gt(most, 4);
    ck_assert_uint_eq(counters_of(host).timeouts, 0);
    ck_assert_uint_gt(counters_of(host).first_acks, 200);
}
END_TEST

static void count_result(void *context, uint16_t rnti, const ltecsi_ack_result *result)
{
    *(int *)context += rnti == RNTI && result->sent == 100 && result->cell == 1 &&
                       result->results[0] == LTECSI_HARQ_NACK;
}

START_TEST(a_post_reaches_the_scheduler_and_the_host)
{
    answering *host = answering_start(answering_prepare(FDD, "22", FORMAT_3));
    give_data(host, RNTI, 100, 1);
    ck_assert_uint_eq(run(host, 0, 100), 1);
    answering_send(host, 1, 100, 1, 0);
    int results = 0;
    ltecsi_mailbox *mailbox = NULL;
    const ltecsi_mailbox_config config = {.context = &results, .on_ack_result = count_result};
    ck_ok(ltecsi_mailbox_create(host->enb, &config, &mailbox, NULL));
    uint8_t bits = 0x80;
    ltecsi_ack_indication heard = {RNTI, 104, .bits = {&bits, 8 * LTECSI_MAX_ACK_BYTES + 1}};
    ck_assert_int_eq(ltecsi_post_harq_ack(mailbox, &heard), LTECSI_ERR_BAD_LENGTH);
    heard.bits.n_bits = 2;
    ck_ok(ltecsi_post_harq_ack(mailbox, &heard));
    bits = 0;
    ck_assert_uint_eq(ltecsi_mailbox_drain(mailbox, 0), 1);
    ck_assert(results == 1 && counters_of(host).delivered_bytes == 100);
    ltecsi_mailbox_destroy(mailbox);
}
END_TEST

static void check_refused(const answering *host, const char *field)
{
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_ue_config_check(&host->ue, host->cells, host->ue.n_scells + 1U, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, field);
}

#define REFUSES(configuration, modes, format, change, field)                                       \
    do {                                                                                           \
        answering *host = answering_prepare(configuration, modes, format);                         \
        host->change;                                                                              \
        check_refused(host, field);                                                                \
    } while (0)

START_TEST(a_bad_configuration_is_refused_by_name)
{
    REFUSES(FDD, "2", PLAIN, cells[0].n1_pucch_an = 2048, "cells[0].n1PUCCH-AN");
    REFUSES(FDD, "2", PLAIN, ue.harq_ack.tdd_multiplexing = true, "tdd-AckNackFeedbackMode");
    REFUSES(5, "2", PLAIN, ue.harq_ack.tdd_multiplexing = true, "tdd-AckNackFeedbackMode");
    REFUSES(2, "2", FORMAT_3, ue.harq_ack.tdd_multiplexing = true, "tdd-AckNackFeedbackMode");
    REFUSES(FDD, "22", SELECTION, ue.harq_ack.n_format3 = 1, "n3PUCCH-AN-List");
    REFUSES(FDD, "22", FORMAT_3, ue.harq_ack.n_format3 = 5, "n3PUCCH-AN-List");
    REFUSES(FDD, "22", FORMAT_3, ue.harq_ack.format3[3] = 550, "n3PUCCH-AN-List");
    REFUSES(FDD, "23", SELECTION, ue.harq_ack.channel_selection[1][0] = 500, "n1PUCCH-AN-CS-List");
    REFUSES(FDD, "22", FORMAT_3, ue.harq_ack.spatial_bundling_pucch = true, "spatialBundlingPUCCH");
    REFUSES(FDD, "22", LTECSI_HARQ_ACK_FORMAT_4, ue.harq_ack.format45[1].first_prb = 49,
            "resourceConfiguration[1].startingPRB");
    REFUSES(FDD, "22", LTECSI_HARQ_ACK_FORMAT_4, ue.harq_ack.format45[0].n_prbs = 7,
            "resourceConfiguration[0].numberOfPRB");
    REFUSES(FDD, "2", PLAIN, ue.harq_ack.spare[4] = 1, "spare");
}
END_TEST

/* TS 36.213 10.1.3.2 and 10.1.3A */
START_TEST(a_window_that_its_format_cannot_hold_is_refused)
{
    check_refused(answering_prepare(5, "22", SELECTION), "pucch-Format");
    check_refused(answering_prepare(5, "222", FORMAT_3), "pucch-Format");
    check_refused(answering_prepare(2, "222222", FORMAT_3), "pucch-Format");
    check_refused(answering_prepare(5, "33333333", LTECSI_HARQ_ACK_FORMAT_5), "pucch-Format");
    REFUSES(2, "22", SELECTION, cells[1] = ((ltecsi_cell_config){.n_prbs = 50, .crs_ports = 2}),
            "pucch-Format");
    answering_start(answering_prepare(5, "33", FORMAT_3));
    answering_start(answering_prepare(2, "33333", FORMAT_3));
}
END_TEST

START_TEST(what_cannot_be_read_is_named)
{
    static const char *const fields[] = {"pucch-Format", "codebooksizeDetermination",
                                         "ackNackRepetition"};
    answering *host = answering_prepare(FDD, "22", _i == 0 ? PLAIN : LTECSI_HARQ_ACK_FORMAT_4);
    host->ue.harq_ack.codebook_by_dai = _i == 1;
    const ltecsi_uplink uplink = {.harq_ack_repeated = _i == 2};
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_harq_ack_expect(answering_start(host)->enb, RNTI, 104, &uplink,
                                            &host->expected, &error),
                     LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, fields[_i]);
}
END_TEST

START_TEST(a_bad_assignment_changes_nothing)
{
    static const ltecsi_assignment bad[] = {
        {RNTI, 0, .tti = 102},
        {RNTI, 2, .tti = 100},
        {RNTI, 0, .tti = -1},
        {RNTI, 0, 100, .blocks = 3},
        {RNTI, 1, 100, .kind = LTECSI_ASSIGN_SPS_RELEASE},
        {RNTI, 0, 100, LTECSI_ASSIGN_SPS_PDSCH, .sps_resource = 2048},
        {RNTI, 0, 100, .kind = LTECSI_ASSIGN_SPS_PDSCH + 1},
        {RNTI, 0, 100, .spare = {1}},
    };
    answering *host = answering_start(answering_prepare(1, "22", FORMAT_3));
    for (size_t index = 0; index < sizeof bad / sizeof bad[0]; index++) {
        ck_assert_int_eq(ltecsi_harq_ack_assign(host->enb, &bad[index], NULL), LTECSI_ERR_ARGUMENT);
    }
    ck_assert_uint_eq(ltecsi_harq_ack_due(host->enb, 0, 107, NULL, 0), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_one_bit_of_a_lone_second_block_delivers_it);
    tcase_add_loop_test(tests, the_hosts_dcis_count_in_the_dai_but_a_pdsch_without_one_does_not, 0,
                        2);
    tcase_add_loop_test(tests, a_window_that_is_counted_beside_csi_holds_three_assignments, 0, 2);
    tcase_add_test(tests, a_host_that_runs_the_pdcch_says_where_each_dci_went);
    tcase_add_loop_test(tests, a_refusal_or_a_removal_frees_the_resource, 0, 2);
    tcase_add_test(tests, without_resources_the_tpc_field_keeps_the_power);
    tcase_add_loop_test(tests, the_resources_of_a_crowd_never_collide, 0, 8);
    tcase_add_test(tests, a_post_reaches_the_scheduler_and_the_host);
    tcase_add_test(tests, a_bad_configuration_is_refused_by_name);
    tcase_add_test(tests, a_window_that_its_format_cannot_hold_is_refused);
    tcase_add_loop_test(tests, what_cannot_be_read_is_named, 0, 3);
    tcase_add_test(tests, a_bad_assignment_changes_nothing);
}
