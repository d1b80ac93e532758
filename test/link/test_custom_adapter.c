/* Link adapters that use nothing but the public headers: their state, notices and choices. */
#include "sched/rig.h"

#include <math.h>
#include <string.h>

static void choose_custom(rig *host, const ltecsi_adapter_ops *ops, void *context)
{
    const ltecsi_link_options options = {
        .adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = ops, .adapter_context = context};
    ck_ok(ltecsi_link_configure(host->enb, &options, NULL));
}

static rig *start(const ltecsi_adapter_ops *ops, void *context)
{
    rig *host = rig_start(air_fdd(50, 2), (ltecsi_sched_options){0});
    choose_custom(host, ops, context);
    host->tti = 10;
    return host;
}

static ltecsi_transmission choose(const rig *host, int rnti)
{
    const ltecsi_link_request request = {.rnti = rnti, .tti = host->tti, .cfi = 1, .n_prbs = 50};
    ltecsi_transmission sent;
    ck_ok(ltecsi_link_choose(host->enb, &request, &sent));
    return sent;
}

static void answer(rig *host, int rnti, ltecsi_harq_result result)
{
    const ltecsi_transmission sent = choose(host, rnti);
    ck_ok(ltecsi_link_feedback(host->enb, &sent, (ltecsi_harq_result[]){result, result}));
}

/* The same choices as a built-in adapter */

static void loop_learn(void *state, const ltecsi_link_options *options,
                       const ltecsi_adapter_link *link, const ltecsi_adapter_result *result)
{
    (void)link;
    float *offsets = state; /* for one layer, and for several */
    const bool several = result->layers > 1;
    float offset = offsets[several];
    if (result->ack && !result->block->at_highest_mcs) {
        offset += options->step_db * result->target_bler / (1 - result->target_bler);
    } else if (!result->ack && !result->block->at_lowest_mcs) {
        offset -= options->step_db;
    }
    offsets[several] = fminf(fmaxf(offset, -options->max_offset_db), options->max_offset_db);
    if (!several || offsets[1] > offsets[0]) {
        offsets[!several] += 0.002F * (offsets[several] - offsets[!several]);
    }
}

static void loop_estimate(const void *state, const ltecsi_link_options *options,
                          const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                          ltecsi_adapter_estimate *estimate)
{
    (void)options;
    estimate->offset_db = ((const float *)state)[query->layers > 1];
    estimate->sinr_db = ltecsi_adapter_reported_db(link, query) + estimate->offset_db;
}

static const ltecsi_adapter_ops own_loop = {
    .state_bytes = 2 * sizeof(float), .on_result = loop_learn, .estimate = loop_estimate};

static uint64_t channel;

/* One layer fails more often the higher its MCS, and each of two does so sooner. */
static bool fail_by_mcs(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const ltecsi_transmission *sent = &grant->transmission;
    for (int block = 0; block < 2; block++) {
        const uint32_t limit = (sent->layers > 1 ? 4 : 12) + random_below(&channel, 16);
        results[block] = sent->blocks[block].mcs > limit ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    }
    return true;
}

typedef struct decisions {
    uint64_t checksum;
    uint32_t grants, multilayer, mcs_seen;
} decisions;

static void report_at_random(rig *host, int rnti)
{
    const int cqi = 5 + rnti + (int)random_below(&channel, 4);
    ltecsi_report report = rig_precoded(1 + (int)random_below(&channel, 2), cqi, 1);
    report.cqi[1] = cqi - (int)random_below(&channel, 3);
    report.fields |= LTECSI_FIELD_RI;
    rig_submit(host, rnti, report);
}

/* Three UEs in TM4: one with small packets, and one with a target BLER of its own. */
static decisions run_cell(ltecsi_link_options options)
{
    rig *host = rig_start(air_fdd(50, 2), (ltecsi_sched_options){0});
    ck_ok(ltecsi_link_configure(host->enb, &options, NULL));
    channel = 1;
    host->answer = fail_by_mcs;
    for (int rnti = 1; rnti <= 3; rnti++) {
        rig_add(host, rig_ue(rnti, 4), -1, LTECSI_FULL_BUFFER);
    }
    const ltecsi_bearer_qos careful = {.target_bler = 0.01F};
    ck_ok(ltecsi_sched_set_qos(host->enb, 2, RIG_BEARER, &careful, NULL));
    decisions made = {0};
    while (host->tti < 3000) {
        if (host->tti % 5 == 0) {
            report_at_random(host, 1 + (int)(host->tti % 3));
            rig_buffer(host, 3, RIG_BEARER, 200);
        }
        const ltecsi_schedule *schedule = rig_step(host);
        for (uint32_t index = 0; index < schedule->n_grants; index++) {
            const ltecsi_grant *grant = &schedule->grants[index];
            for (size_t byte = 0; byte < LTECSI_MAX_DCI_BYTES; byte++) {
                made.checksum = made.checksum * 1000003 + grant->dci_bytes[byte];
            }
            made.checksum += grant->transmission.rnti;
            made.grants++;
            made.multilayer += grant->transmission.layers > 1;
            made.mcs_seen |= 1U << grant->transmission.blocks[0].mcs;
        }
    }
    return made;
}

static uint64_t checksum_of(const ltecsi_adapter_ops *ops)
{
    return run_cell((ltecsi_link_options){.adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = ops})
        .checksum;
}

START_TEST(an_outer_loop_from_outside_gives_the_built_in_ones_grants)
{
    const decisions loop = run_cell((ltecsi_link_options){.adapter = LTECSI_ADAPTER_OUTER_LOOP});
    ck_assert(loop.multilayer > 100 && loop.grants - loop.multilayer > 100);
    ck_assert_int_gt(__builtin_popcount(loop.mcs_seen), 10);
    ck_assert_uint_eq(checksum_of(&own_loop), loop.checksum);

    const decisions table = run_cell((ltecsi_link_options){.adapter = LTECSI_ADAPTER_CQI_TABLE});
    ck_assert_uint_ne(table.checksum, loop.checksum);
    ck_assert_uint_eq(checksum_of(&(ltecsi_adapter_ops){0}), table.checksum);
}
END_TEST

static const ltecsi_adapter_ops *inner;
static uint64_t most_counted;

/* It keeps its count behind the state of the adapter that it wraps. */
static void count_and_pass_on(void *state, const ltecsi_link_options *options,
                              const ltecsi_adapter_link *link, const ltecsi_adapter_result *result)
{
    uint64_t *count = (uint64_t *)state + inner->state_bytes / 8;
    most_counted = ++*count > most_counted ? *count : most_counted;
    if (inner->on_result) {
        inner->on_result(state, options, link, result);
    }
}

START_TEST(a_wrapped_built_in_adapter_decides_as_it_does_alone)
{
    inner = ltecsi_adapter_builtin(_i);
    ck_assert(inner && inner->estimate && inner->pick && inner->state_bytes % 8 == 0);
    ltecsi_adapter_ops wrapper = *inner;
    wrapper.state_bytes += sizeof(uint64_t);
    wrapper.on_result = count_and_pass_on;
    ck_assert_uint_eq(checksum_of(&wrapper),
                      run_cell((ltecsi_link_options){.adapter = _i}).checksum);
    ck_assert_uint_gt(most_counted, 500);
}
END_TEST

/* The life of the state */

/* Counts the results in every byte of the largest state. */
static void tally(void *state, const ltecsi_link_options *options, const ltecsi_adapter_link *link,
                  const ltecsi_adapter_result *result)
{
    (void)options;
    (void)link;
    (void)result;
    ck_assert_uint_eq((uintptr_t)state % 8, 0);
    for (size_t index = 0; index < LTECSI_MAX_ADAPTER_STATE_BYTES; index++) {
        ((uint8_t *)state)[index]++;
    }
}

/* Shows the count as the MCS, or the top MCS if the bytes disagree. */
static ltecsi_adapter_mcs show_tally(const void *state, const ltecsi_link_options *options,
                                     const ltecsi_adapter_link *link,
                                     const ltecsi_adapter_request *request)
{
    (void)options;
    (void)link;
    (void)request;
    const uint8_t *bytes = state;
    const bool whole = memcmp(bytes, bytes + 1, LTECSI_MAX_ADAPTER_STATE_BYTES - 1) == 0;
    return (ltecsi_adapter_mcs){.mcs = whole ? bytes[0] : 28};
}

static const ltecsi_adapter_ops counter = {
    .state_bytes = LTECSI_MAX_ADAPTER_STATE_BYTES, .on_result = tally, .pick = show_tally};

static int count_of(const rig *host, int rnti)
{
    return choose(host, rnti).blocks[0].mcs;
}

static void add_and_count(rig *host, int rnti, int results)
{
    rig_add(host, rig_ue(rnti, 2), 9, 0);
    while (results-- > 0) {
        answer(host, rnti, LTECSI_HARQ_ACK);
    }
}

START_TEST(each_ue_has_a_state_of_its_own_which_starts_at_zero)
{
    rig *host = start(&counter, NULL);
    add_and_count(host, 1, 3);
    add_and_count(host, 2, 5);
    answer(host, 2, LTECSI_HARQ_DTX);
    ck_assert_int_eq(count_of(host, 1), 3);
    ck_assert_int_eq(count_of(host, 2), 5);

    ck_ok(ltecsi_ue_remove(host->enb, 1));
    rig_add(host, rig_ue(1, 2), -1, 0);
    ck_assert_int_eq(count_of(host, 1), 0);
    answer(host, 1, LTECSI_HARQ_NACK);
    ck_assert_int_eq(count_of(host, 1), 1);
    rig_submit(host, 1, rig_wideband(9));
    ck_assert_int_eq(count_of(host, 1), 0);
    ck_assert_int_eq(count_of(host, 2), 5);
}
END_TEST

START_TEST(each_csi_process_has_a_state_of_its_own)
{
    rig *host = start(&counter, NULL);
    ltecsi_ue_config ue = rig_ue(1, 10);
    ue.pcell.processes[1] = ue.pcell.processes[0];
    ue.pcell.processes[1].id = 2;
    ue.pcell.n_processes = 2;
    rig_add(host, ue, -1, 0);
    ltecsi_transmission sent = choose(host, 1);
    const ltecsi_harq_result acks[2] = {LTECSI_HARQ_ACK, LTECSI_HARQ_ACK};
    ck_assert_int_eq(sent.process, 1);
    ck_ok(ltecsi_link_feedback(host->enb, &sent, acks));
    sent.process = 2;
    ck_ok(ltecsi_link_feedback(host->enb, &sent, acks));
    ck_assert_int_eq(count_of(host, 1), 1);
}
END_TEST

START_TEST(the_state_outlives_a_reconfiguration_and_new_options)
{
    rig *host = start(&counter, NULL);
    add_and_count(host, 1, 3);
    ltecsi_ue_config changed = rig_ue(1, 2);
    changed.category = 3;
    ck_ok(ltecsi_ue_reconfigure(host->enb, &changed, NULL));
    answer(host, 1, LTECSI_HARQ_ACK);
    ck_ok(ltecsi_ue_confirm(host->enb, 1));
    ck_assert_int_eq(count_of(host, 1), 4);

    ltecsi_adapter_ops copy = counter;
    const ltecsi_link_options options = {
        .adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = &copy, .target_bler = 0.01F};
    ck_ok(ltecsi_link_configure(host->enb, &options, NULL));
    memset(&copy, 0, sizeof copy);
    ck_assert_int_eq(count_of(host, 1), 4);
}
END_TEST

START_TEST(a_change_of_adapter_forgets_the_state)
{
    ltecsi_adapter_ops ops = counter;
    rig *host = start(&ops, NULL);
    add_and_count(host, 1, 3);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){0}, NULL));
    choose_custom(host, &ops, NULL);
    ck_assert_int_eq(count_of(host, 1), 0);

    answer(host, 1, LTECSI_HARQ_ACK);
    ck_assert_int_eq(count_of(host, 1), 1);
    choose_custom(host, &ops, host);
    ck_assert_int_eq(count_of(host, 1), 0);

    /* Another table at the same address is another adapter too. */
    answer(host, 1, LTECSI_HARQ_ACK);
    ops.on_result = NULL;
    choose_custom(host, &ops, host);
    ck_assert_int_eq(count_of(host, 1), 0);
}
END_TEST

static void assert_refused(rig *host, ltecsi_link_options options, const char *field)
{
    ltecsi_error error;
    ck_assert_int_eq(ltecsi_link_configure(host->enb, &options, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, field);
    ck_assert_int_eq(count_of(host, 1), 3);
}

START_TEST(a_bad_table_is_refused_by_name_and_changes_nothing)
{
    rig *host = start(&counter, NULL);
    add_and_count(host, 1, 3);
    ltecsi_adapter_ops ops = {.state_bytes = LTECSI_MAX_ADAPTER_STATE_BYTES + 1};
    ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = &ops};
    assert_refused(host, options, "adapter_ops.state_bytes");
    ops = (ltecsi_adapter_ops){.spare[7] = 1};
    assert_refused(host, options, "adapter_ops.spare");
    ops = (ltecsi_adapter_ops){.single_layer_advantage = NAN};
    assert_refused(host, options, "adapter_ops.single_layer_advantage");
    ops = own_loop;
    options.step_db = 4;
    assert_refused(host, options, "step_db");
    assert_refused(host, (ltecsi_link_options){.adapter = LTECSI_ADAPTER_CUSTOM}, "adapter_ops");
    assert_refused(host, (ltecsi_link_options){.adapter_ops = &ops}, "adapter_ops");
    assert_refused(host, (ltecsi_link_options){.adapter_context = host}, "adapter_context");
    assert_refused(host, (ltecsi_link_options){.adapter = LTECSI_ADAPTER_CUSTOM + 1}, "adapter");
    ck_assert_ptr_null(ltecsi_adapter_builtin(LTECSI_ADAPTER_CUSTOM));
}
END_TEST

/* What an adapter is shown */

typedef struct notes {
    int reports, sent, results;
    ltecsi_adapter_csi csi;
    ltecsi_transmission transmission;
    ltecsi_adapter_result result;
    ltecsi_block block;
    ltecsi_adapter_mcs by_mcs[32], for_mcs_8, for_nan;
} notes;

static void note_csi(void *state, const ltecsi_link_options *options,
                     const ltecsi_adapter_link *link)
{
    (void)state;
    notes *seen = options->adapter_context;
    seen->reports++;
    seen->csi = ltecsi_adapter_get_csi(link);
}

static void note_sent(void *state, const ltecsi_link_options *options,
                      const ltecsi_adapter_link *link, const ltecsi_transmission *sent)
{
    (void)state;
    (void)link;
    notes *seen = options->adapter_context;
    seen->sent++;
    seen->transmission = *sent;
}

static void note_result(void *state, const ltecsi_link_options *options,
                        const ltecsi_adapter_link *link, const ltecsi_adapter_result *result)
{
    (void)state;
    (void)link;
    notes *seen = options->adapter_context;
    seen->results++;
    seen->result = *result;
    seen->block = *result->block;
}

START_TEST(an_adapter_gets_notice_of_csi_blocks_and_results)
{
    notes seen = {0};
    const ltecsi_adapter_ops ops = {
        .on_csi = note_csi, .on_sent = note_sent, .on_result = note_result};
    rig *host = start(&ops, &seen);
    rig_add(host, rig_ue(7, 4), -1, 0);
    ltecsi_report report = rig_precoded(2, 12, 1);
    report.cqi[1] = 10;
    rig_submit(host, 7, report);
    ck_assert(seen.reports == 1 && seen.csi.rnti == 7 && seen.csi.has_csi);
    ck_assert(seen.csi.rank == 2 && seen.csi.cqi_table == 1);
    ck_assert(seen.csi.cqi[0] == 12 && seen.csi.cqi[1] == 10);
    /* A step of the CQI is about 2 dB. */
    ck_assert_float_eq_tol(seen.csi.sinr_db[0] - seen.csi.sinr_db[1], 4, 0.6);
    ck_assert(seen.csi.stamp.received == 10 && seen.csi.stamp.reference == 6);

    const ltecsi_transmission sent = choose(host, 7);
    ck_assert_int_eq(seen.sent, 0);
    ck_ok(ltecsi_link_sent(host->enb, &sent));
    ck_assert(seen.sent == 1 && seen.transmission.blocks[1].tbs_bits == sent.blocks[1].tbs_bits);
    ck_assert_int_eq(ltecsi_link_sent(host->enb, NULL), LTECSI_ERR_ARGUMENT);

    const ltecsi_harq_result results[2] = {LTECSI_HARQ_ACK, LTECSI_HARQ_NACK};
    ck_ok(ltecsi_link_feedback(host->enb, &sent, results));
    ck_assert(seen.results == 2 && !seen.result.ack && seen.result.layers == 2);
    ck_assert(seen.result.sent == 10 && seen.block.mcs == sent.blocks[1].mcs);

    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){0}, NULL));
    ck_ok(ltecsi_link_sent(host->enb, &sent));
    choose_custom(host, &ops, &seen);
    ck_assert(seen.sent == 1 && seen.reports == 2);
}
END_TEST

static ltecsi_adapter_mcs note_sizes(const void *state, const ltecsi_link_options *options,
                                     const ltecsi_adapter_link *link,
                                     const ltecsi_adapter_request *request)
{
    (void)state;
    (void)link;
    notes *seen = options->adapter_context;
    for (int mcs = 0; mcs < 32; mcs++) {
        seen->by_mcs[mcs] = ltecsi_adapter_mcs_at(request, mcs);
    }
    seen->for_mcs_8 = ltecsi_adapter_highest_mcs(request, seen->by_mcs[8].required_db);
    seen->for_nan = ltecsi_adapter_highest_mcs(request, NAN);
    return (ltecsi_adapter_mcs){.mcs = 31, .tbs_bits = 8};
}

/* The sizes are those of TS 36.213 Table 7.1.7.2.1-1 for 50 PRBs. With CFI 3 and two ports there
 * are 6000 REs, so the 36696 bits of MCS 28 are above code rate 0.93. */
START_TEST(an_adapter_can_ask_the_size_and_sinr_of_each_mcs)
{
    notes seen = {0};
    rig *host = start(&(ltecsi_adapter_ops){.pick = note_sizes}, &seen);
    rig_add(host, rig_ue(1, 2), 9, 0);
    const ltecsi_link_request request = {.rnti = 1, .tti = 11, .cfi = 3, .n_prbs = 50};
    ltecsi_transmission sent;
    ck_ok(ltecsi_link_choose(host->enb, &request, &sent));
    ck_assert_uint_eq(seen.by_mcs[0].tbs_bits, 1384);
    ck_assert_uint_eq(seen.by_mcs[16].tbs_bits, 15264);
    ck_assert_float_lt(seen.by_mcs[0].required_db, seen.by_mcs[16].required_db);
    for (int mcs = 0; mcs < 32; mcs++) {
        ck_assert_int_eq(seen.by_mcs[mcs].mcs, mcs < 28 ? mcs : -1);
    }
    ck_assert_int_eq(seen.for_mcs_8.mcs, 8);
    ck_assert_int_eq(seen.for_nan.mcs, -1);
    ck_assert(sent.blocks[0].mcs == 27 && sent.blocks[0].tbs_bits == 31704);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_outer_loop_from_outside_gives_the_built_in_ones_grants);
    tcase_add_loop_test(tests, a_wrapped_built_in_adapter_decides_as_it_does_alone,
                        LTECSI_ADAPTER_DEFAULT, LTECSI_ADAPTER_CUSTOM);
    tcase_add_test(tests, each_ue_has_a_state_of_its_own_which_starts_at_zero);
    tcase_add_test(tests, each_csi_process_has_a_state_of_its_own);
    tcase_add_test(tests, the_state_outlives_a_reconfiguration_and_new_options);
    tcase_add_test(tests, a_change_of_adapter_forgets_the_state);
    tcase_add_test(tests, a_bad_table_is_refused_by_name_and_changes_nothing);
    tcase_add_test(tests, an_adapter_gets_notice_of_csi_blocks_and_results);
    tcase_add_test(tests, an_adapter_can_ask_the_size_and_sinr_of_each_mcs);
}
