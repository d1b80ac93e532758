/* Later releases can use `spare` only if no program gets away with leaving something in it. */
#include "support/air.h"
#include "support/suite.h"

#include <string.h>

#define LAST_WORD(object) (object).spare[sizeof(object).spare / sizeof(object).spare[0] - 1]

/* The call works as it is, and is refused once the struct's last spare word is set. */
#define ASSERT_GUARDED(object, call, refusal)                                                      \
    do {                                                                                           \
        LAST_WORD(object) = 1;                                                                     \
        ck_assert_int_eq(call, refusal);                                                           \
        LAST_WORD(object) = 0;                                                                     \
        ck_assert_int_eq(call, LTECSI_OK);                                                         \
    } while (0)

#define ASSERT_NAMED(object, call, path)                                                           \
    do {                                                                                           \
        LAST_WORD(object) = 1;                                                                     \
        ck_assert_int_eq(call, LTECSI_ERR_CONFIG);                                                 \
        ck_assert_str_eq(error.field, path);                                                       \
        LAST_WORD(object) = 0;                                                                     \
        ck_assert_int_eq(call, LTECSI_OK);                                                         \
    } while (0)

#define ASSERT_ZERO(object)                                                                        \
    ck_assert_mem_eq((object).spare, (const uint64_t[16]){0}, sizeof(object).spare)

#define ASSERT_CLEARS(object, call)                                                                \
    do {                                                                                           \
        memset(&(object), 0xA5, sizeof(object));                                                   \
        ck_assert_int_eq(call, LTECSI_OK);                                                         \
        ASSERT_ZERO(object);                                                                       \
    } while (0)

static ltecsi_enb *one_ue(void)
{
    const ltecsi_ue_config ue = air_ue(2, 7, -1);
    return air_enb(air_fdd(50, 2), &ue);
}

START_TEST(a_configuration_is_refused_by_name)
{
    ltecsi_error error;
    ltecsi_cell_config cells[] = {air_fdd(50, 2), air_fdd(50, 2)};
    ltecsi_enb_config config = {.cells = cells, .n_cells = 2};
    ltecsi_serving_cell_config scell = {.scell_index = 1, .cell = 1, .transmission_mode = 2};
    ltecsi_ue_config ue = air_ue(2, 7, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ltecsi_footprint bytes;
    ASSERT_NAMED(config, ltecsi_enb_footprint(&config, &ue, &bytes, &error), "spare");
    ASSERT_NAMED(cells[1], ltecsi_enb_footprint(&config, &ue, &bytes, &error), "cells[1].spare");
    ASSERT_NAMED(ue, ltecsi_ue_config_check(&ue, cells, 2, &error), "spare");
    ASSERT_NAMED(scell, ltecsi_ue_config_check(&ue, cells, 2, &error), "sCells[0].spare");
    ASSERT_NAMED(ue.pcell.processes[0], ltecsi_ue_config_check(&ue, cells, 2, &error), "spare");
    ASSERT_CLEARS(bytes, ltecsi_enb_footprint(&config, &ue, &bytes, &error));

    ltecsi_pdsch pdsch = {.control_symbols = 1, .prbs = {true}, .mimo.layers = 1};
    ltecsi_block_shape shape;
    ASSERT_NAMED(pdsch, ltecsi_pdsch_shape(cells, &pdsch, &shape, &error), "spare");
}
END_TEST

START_TEST(options_are_refused_by_name)
{
    ltecsi_error error;
    ltecsi_enb *enb = one_ue();
    ltecsi_link_options link = {0};
    ASSERT_NAMED(link, ltecsi_link_configure(enb, &link, &error), "spare");
    ltecsi_sched_options sched = {0};
    ASSERT_NAMED(sched, ltecsi_sched_configure(enb, &sched, &error), "spare");
    ltecsi_bearer_qos qos = {0};
    ASSERT_NAMED(qos, ltecsi_sched_set_qos(enb, AIR_RNTI, 3, &qos, &error), "spare");
    ltecsi_periodic_need need = {.period_ms = 40, .n_resources = 4};
    ltecsi_periodic_offer offer;
    ASSERT_NAMED(need, ltecsi_sched_offer_periodic(enb, &need, &offer, &error), "spare");
    ASSERT_CLEARS(offer, ltecsi_sched_offer_periodic(enb, &need, &offer, &error));
    ltecsi_enb_destroy(enb);
}
END_TEST

static void weigh_equally(void *context, const ltecsi_candidates *ues, float *weights,
                          uint32_t *bytes)
{
    ltecsi_bearer_state bearer;
    ASSERT_ZERO(*ues);
    ASSERT_CLEARS(bearer, ltecsi_candidate_bearer(ues, 0, 3, &bearer));
    ASSERT_ZERO(bearer.qos);
    weights[0] = 1;
    bytes[0] = ues->bytes[0];
    ++*(int *)context;
}

static void take_notice(void *context, void *state, const ltecsi_policy_notice *notice)
{
    (void)state;
    ASSERT_ZERO(*notice);
    ++*(int *)context;
}

START_TEST(policies_and_slices)
{
    ltecsi_error error;
    ltecsi_enb *enb = one_ue();
    int calls = 0;
    ltecsi_policy_ops ops = {.weigh = weigh_equally, .granted = take_notice, .result = take_notice};
    const ltecsi_sched_options options = {
        .policy = LTECSI_POLICY_CUSTOM, .policy_ops = &ops, .policy_context = &calls};
    ASSERT_NAMED(ops, ltecsi_sched_configure(enb, &options, &error), "policy_ops.spare");
    ltecsi_slice slices[] = {{.id = 1}, {.policy = LTECSI_POLICY_CUSTOM, .policy_ops = &ops}};
    ASSERT_NAMED(slices[1], ltecsi_slices_check(slices, 2, &error), "slices[1].spare");
    ASSERT_NAMED(slices[0], ltecsi_sched_set_slices(enb, slices, 2, &error), "slices[0].spare");
    ASSERT_NAMED(ops, ltecsi_sched_set_slices(enb, slices, 2, &error),
                 "slices[1].policy_ops.spare");
    ltecsi_ue_qos qos = {0};
    ASSERT_NAMED(qos, ltecsi_sched_set_ue_qos(enb, AIR_RNTI, &qos, &error), "spare");
    ltecsi_slice_counters counters;
    ASSERT_CLEARS(counters, ltecsi_sched_get_slice_counters(enb, 2, &counters));

    static ltecsi_schedule schedule;
    ltecsi_sched_set_buffer(enb, AIR_RNTI, 3, 20, LTECSI_NEVER);
    ltecsi_sched_run(enb, &(ltecsi_subframe){.tti = 1}, &schedule);
    ltecsi_sched_feedback(enb, AIR_RNTI, 0, 1, (ltecsi_harq_result[]){LTECSI_HARQ_ACK, 0});
    ck_assert_int_eq(calls, 3);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(the_mailbox_and_the_pool)
{
    ltecsi_error error;
    ltecsi_enb *enb = one_ue();
    ltecsi_mailbox_config queue = {0};
    ltecsi_mailbox *mailbox = NULL;
    ASSERT_NAMED(queue, ltecsi_mailbox_create(enb, &queue, &mailbox, &error), "spare");
    ltecsi_indication indication = {.rnti = AIR_RNTI};
    ASSERT_GUARDED(indication, ltecsi_post_csi(mailbox, &indication), LTECSI_ERR_ARGUMENT);
    ltecsi_ue_qos qos = {0};
    ASSERT_NAMED(qos, ltecsi_post_ue_qos(mailbox, AIR_RNTI, &qos, &error), "spare");
    ltecsi_mailbox_counters counters;
    ASSERT_CLEARS(counters, ltecsi_mailbox_get_counters(mailbox, &counters));
    ltecsi_mailbox_destroy(mailbox);
    ltecsi_enb_destroy(enb);

    ltecsi_pool_config workers = {.n_workers = 1};
    ltecsi_pool *pool = NULL;
    ASSERT_NAMED(workers, ltecsi_pool_create(&workers, &pool, &error), "spare");
    ltecsi_pool_info info;
    ASSERT_CLEARS(info, ltecsi_pool_get_info(pool, &info));
    ltecsi_pool_destroy(pool);
}
END_TEST

START_TEST(the_csi_receiver)
{
    ltecsi_enb *enb = one_ue();
    ltecsi_uplink uplink = {0};
    ltecsi_expectation due;
    ASSERT_GUARDED(uplink, ltecsi_csi_expect(enb, AIR_RNTI, 0, &uplink, &due), LTECSI_ERR_ARGUMENT);
    ASSERT_CLEARS(due, ltecsi_csi_expect(enb, AIR_RNTI, 0, &uplink, &due));
    ASSERT_ZERO(due.reports[0]);

    ltecsi_indication sent = {.rnti = AIR_RNTI, .cqi = air_bits("1001")};
    ltecsi_reports decoded;
    memset(&decoded, 0xA5, sizeof decoded);
    ASSERT_GUARDED(sent, ltecsi_csi_receive(enb, &sent, &decoded), LTECSI_ERR_ARGUMENT);
    ltecsi_report *report = &decoded.reports[0];
    ASSERT_ZERO(*report);
    ASSERT_GUARDED(*report, ltecsi_csi_submit(enb, AIR_RNTI, 10, report), LTECSI_ERR_ARGUMENT);

    ltecsi_report_shape shape;
    ASSERT_GUARDED(due.reports[0], ltecsi_csi_get_shape(enb, AIR_RNTI, due.reports, &shape),
                   LTECSI_ERR_ARGUMENT);
    ASSERT_CLEARS(shape, ltecsi_csi_get_shape(enb, AIR_RNTI, due.reports, &shape));
    ltecsi_payload payload;
    ASSERT_GUARDED(*report, ltecsi_csi_encode(enb, AIR_RNTI, &due, report, &payload),
                   LTECSI_ERR_ARGUMENT);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(state_and_counters)
{
    ltecsi_enb *enb = one_ue();
    const ltecsi_csi_source first = {0};
    ltecsi_csi_state state;
    ASSERT_CLEARS(state, ltecsi_csi_get_state(enb, AIR_RNTI, first, LTECSI_VIEW_USABLE, &state));
    ltecsi_process_info info;
    ASSERT_CLEARS(info, ltecsi_csi_get_process_info(enb, AIR_RNTI, first, &info));
    ltecsi_link_state link;
    ASSERT_CLEARS(link, ltecsi_link_get_state(enb, AIR_RNTI, 0, 0, &link));
    ltecsi_csi_counters reports;
    ASSERT_CLEARS(reports, ltecsi_csi_get_counters(enb, AIR_RNTI, &reports));
    ltecsi_sched_counters grants;
    ASSERT_CLEARS(grants, ltecsi_sched_get_counters(enb, AIR_RNTI, &grants));
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(link_adaptation_and_the_scheduler)
{
    ltecsi_enb *enb = one_ue();
    ltecsi_link_request request = {.rnti = AIR_RNTI, .tti = 1, .cfi = 1, .n_prbs = 6};
    ltecsi_transmission chosen;
    ASSERT_GUARDED(request, ltecsi_link_choose(enb, &request, &chosen), LTECSI_ERR_ARGUMENT);
    ASSERT_CLEARS(chosen, ltecsi_link_choose(enb, &request, &chosen));

    ltecsi_sched_configure(enb, &(ltecsi_sched_options){.host_harq = true}, NULL);
    ltecsi_sched_set_buffer(enb, AIR_RNTI, 3, LTECSI_FULL_BUFFER, LTECSI_NEVER);
    static ltecsi_schedule schedule;
    ltecsi_subframe subframe = {.tti = 1};
    ASSERT_GUARDED(subframe, ltecsi_sched_run(enb, &subframe, &schedule), LTECSI_ERR_ARGUMENT);
    subframe.tti++;
    ASSERT_CLEARS(schedule, ltecsi_sched_run(enb, &subframe, &schedule));
    ck_assert_uint_eq(schedule.n_grants, 1);
    ASSERT_ZERO(schedule.grants[0]);
    ASSERT_ZERO(schedule.grants[0].dci);
    ltecsi_amendment sent = {.blocks = {{.tbs_bits = 256}}};
    ASSERT_GUARDED(sent, ltecsi_sched_amend(enb, AIR_RNTI, 0, &sent), LTECSI_ERR_ARGUMENT);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_dci)
{
    ltecsi_dci_context context = {.n_prbs = 50, .crs_ports = 2, .transmission_mode = 2};
    ltecsi_dci dci = {.n_prbs = 1, .blocks = {{.enabled = true}}};
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits = 0;
    ASSERT_GUARDED(context, ltecsi_dci_pack(&context, &dci, bytes, &n_bits), LTECSI_ERR_ARGUMENT);
    ASSERT_GUARDED(dci, ltecsi_dci_pack(&context, &dci, bytes, &n_bits), LTECSI_ERR_ARGUMENT);
    ltecsi_mimo mimo;
    ASSERT_GUARDED(dci, ltecsi_dci_get_mimo(&context, &dci, false, &mimo), LTECSI_ERR_ARGUMENT);
    ASSERT_GUARDED(dci, ltecsi_dci_set_mimo(&context, &mimo, &dci), LTECSI_ERR_ARGUMENT);
    const ltecsi_bits bits = {bytes, n_bits};
    ASSERT_CLEARS(dci, ltecsi_dci_unpack(&context, LTECSI_DCI_1A, false, bits, &dci));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_configuration_is_refused_by_name);
    tcase_add_test(tests, options_are_refused_by_name);
    tcase_add_test(tests, policies_and_slices);
    tcase_add_test(tests, the_mailbox_and_the_pool);
    tcase_add_test(tests, the_csi_receiver);
    tcase_add_test(tests, state_and_counters);
    tcase_add_test(tests, link_adaptation_and_the_scheduler);
    tcase_add_test(tests, a_dci);
}
