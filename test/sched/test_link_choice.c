/* Level 2 alone, as a host with its own scheduler uses it. Sizes are from TS 36.213 7.1.7.2. */
#include "sched/rig.h"

#include <math.h>

static const ltecsi_sched_options usual = {0};

static ltecsi_transmission choose(const rig *host, ltecsi_link_request request)
{
    ltecsi_transmission chosen;
    request.rnti = 1;
    request.cfi = request.cfi ? request.cfi : 1;
    ck_ok(ltecsi_link_choose(host->enb, &request, &chosen));
    return chosen;
}

static ltecsi_transmission whole_band(const rig *host)
{
    return choose(host, (ltecsi_link_request){.tti = 1, .n_prbs = 100});
}

/* Every first transmission above `top_mcs`, or on more than `top_layers`, fails. */
static ltecsi_transmission learn(rig *host, int blocks, int top_mcs, int top_layers, int *failed)
{
    ltecsi_transmission sent = {0};
    *failed = 0;
    for (int block = 0; block < blocks; block++) {
        sent = choose(host, (ltecsi_link_request){.tti = 10 * block + 1, .n_prbs = 100});
        const bool fails = sent.blocks[0].mcs > top_mcs || sent.layers > top_layers;
        const ltecsi_harq_result result = fails ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
        ck_ok(ltecsi_link_feedback(host->enb, &sent, (ltecsi_harq_result[]){result, result}));
        *failed += fails;
    }
    return sent;
}

START_TEST(the_code_rate_bounds_the_top_mcs)
{
    rig *host = rig_start(air_fdd(100, 2), usual);
    rig_add(host, rig_ue(1, 2), 15, 0);
    ck_assert_uint_eq(whole_band(host).blocks[0].tbs_bits, 75376);
    const ltecsi_transmission tight =
        choose(host, (ltecsi_link_request){.tti = 1, .cfi = 3, .n_prbs = 100});
    ck_assert_uint_eq(tight.n_res, 12000);
    ck_assert_uint_eq(tight.blocks[0].mcs, 27);
    ck_assert_uint_eq(tight.blocks[0].tbs_bits, 63776);
}
END_TEST

START_TEST(a_short_buffer_never_lowers_the_mcs_into_a_rate_above_the_limit)
{
    rig *host = rig_start(air_fdd(6, 1), usual);
    rig_add(host, rig_ue(1, 1), 15, 0);
    const ltecsi_transmission chosen =
        choose(host, (ltecsi_link_request){.tti = 10, .cfi = 2, .n_prbs = 6, .bytes = 160});
    ck_assert_uint_eq(chosen.n_res, 336);
    ck_assert_uint_eq(chosen.blocks[0].mcs, 17);
}
END_TEST

START_TEST(no_choice_is_above_the_rate_or_the_category)
{
    static const uint32_t tti_bits[] = {0, 10296, 51024, 102048, 150752};
    uint64_t seed = _i;
    rig *host = rig_start(_i % 2 ? air_tdd(100, 2, 2, 7) : air_fdd(100, 2), usual);
    ltecsi_ue_config ue = rig_ue(1, 4);
    ue.category = 1 + _i / 2;
    rig_add(host, ue, -1, 0);
    for (int round = 0; round < 300; round++, host->tti++) {
        rig_submit(host, 1,
                   rig_precoded(ue.category > 1 ? 2 : 1, 1 + (int)random_below(&seed, 15), 1));
        const ltecsi_transmission chosen =
            choose(host, (ltecsi_link_request){.tti = (int[]){0, 1, 3, 5}[round % 4],
                                               .cfi = 1 + random_below(&seed, 2),
                                               .rbgs = 1 + random_below(&seed, (1 << 25) - 1),
                                               .bytes = random_below(&seed, 2) * round * 20});
        for (int index = 0; index < 2 && chosen.blocks[index].tbs_bits; index++) {
            const ltecsi_block *block = &chosen.blocks[index];
            const uint32_t bits = chosen.n_res * block->layers * block->modulation_order;
            ck_assert_double_le(ltecsi_code_rate(block->tbs_bits, bits), 0.93);
        }
        ck_assert_uint_le(chosen.blocks[0].tbs_bits + chosen.blocks[1].tbs_bits,
                          tti_bits[ue.category]);
    }
}
END_TEST

START_TEST(format_1a_keeps_to_the_64qam_table)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    ltecsi_ue_config ue = rig_ue(1, 1);
    ue.category = 11;
    ue.pcell.alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    rig_add(host, ue, 15, 0);
    ck_assert(whole_band(host).qam256);
    ck_assert_uint_eq(whole_band(host).blocks[0].tbs_bits, 97896);
    const ltecsi_transmission fallback =
        choose(host, (ltecsi_link_request){.tti = 1, .n_prbs = 100, .fallback = true});
    ck_assert(!fallback.qam256);
    ck_assert_uint_eq(fallback.blocks[0].tbs_bits, 75376);
}
END_TEST

START_TEST(the_outer_loop_holds_its_target_and_does_not_wind_up)
{
    rig *host = NULL;
    int failed;
    int descended[2];
    for (int after_acks = 0; after_acks < 2; after_acks++) {
        host = rig_start(air_fdd(100, 1), usual);
        rig_add(host, rig_ue(1, 1), 15, 0);
        learn(host, 3000 * after_acks, 28, 1, &failed);
        descended[after_acks] = learn(host, 30, 10, 1, &failed).blocks[0].mcs;
    }
    ck_assert(descended[0] < 28 && descended[1] == descended[0]);
    learn(host, 200, 10, 1, &failed);
    ck_assert_uint_le(learn(host, 1000, 10, 1, &failed).blocks[0].mcs, 11);
    ck_assert(failed >= 90 && failed <= 110);
}
END_TEST

START_TEST(the_cqi_table_learns_nothing)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    ck_ok(ltecsi_link_configure(host->enb,
                                &(ltecsi_link_options){.adapter = LTECSI_ADAPTER_CQI_TABLE}, NULL));
    rig_add(host, rig_ue(1, 1), 9, 0);
    const int first = whole_band(host).blocks[0].mcs;
    int failed;
    ck_assert_int_eq(learn(host, 100, 0, 1, &failed).blocks[0].mcs, first);
    ck_assert_int_eq(failed, 100);
}
END_TEST

START_TEST(a_rank_that_fails_is_given_up_and_tried_again)
{
    rig *host = rig_start(air_fdd(100, 2), usual);
    rig_add(host, rig_ue(1, 4), -1, 0);
    rig_submit(host, 1, rig_precoded(2, 12, 1));
    ck_assert_uint_eq(whole_band(host).layers, 2);
    int failed;
    learn(host, 100, 28, 1, &failed);
    learn(host, 1000, 28, 1, &failed);
    ck_assert(failed > 0 && failed < 100);
    ck_assert_uint_eq(learn(host, 1000, 28, 2, &failed).layers, 2);
}
END_TEST

START_TEST(one_layer_of_a_two_layer_report_uses_one_of_its_columns)
{
    rig *host = rig_start(air_fdd(100, 2), usual);
    rig_add(host, rig_ue(1, 4), -1, 0);
    ltecsi_report report = rig_precoded(2, 8, 1);
    report.cqi[1] = 10;
    rig_submit(host, 1, report);
    const ltecsi_transmission one =
        choose(host, (ltecsi_link_request){.tti = 1, .n_prbs = 100, .layers = 1});
    ltecsi_precoder precoder;
    ck_ok(ltecsi_transmission_precoder(&one, 0, &precoder));
    /* The second column of [1 1; j -j], TS 36.211 Table 6.3.4.2.3-1. */
    ck_assert_float_eq_tol(precoder.weights[0][1].im, -sqrtf(0.5F), 1e-4);
}
END_TEST

START_TEST(a_nominal_offset_is_taken_off_the_cqi)
{
    rig *host = rig_start(air_fdd(100, 1), usual);
    ltecsi_ue_config raised = rig_ue(2, 1);
    raised.pcell.pdsch.nominal_offset = 2;
    rig_add(host, rig_ue(1, 1), 9, 0);
    rig_add(host, raised, 9, 0);
    ltecsi_link_state plain, lower;
    ck_ok(ltecsi_link_get_state(host->enb, 1, 0, 1, &plain));
    ck_ok(ltecsi_link_get_state(host->enb, 2, 0, 1, &lower));
    ck_assert_float_eq_tol(plain.sinr_db[0] - lower.sinr_db[0], 4, 0.01);
}
END_TEST

START_TEST(bad_requests_and_options_are_refused)
{
    rig *host = rig_start(air_tdd(25, 1, 1, 7), usual);
    rig_add(host, rig_ue(1, 1), 9, 0);
    const struct {
        ltecsi_link_request request;
        ltecsi_status status;
    } cases[] = {
        {{.rnti = 2, .cfi = 1, .rbgs = 1}, LTECSI_ERR_UNKNOWN_UE},
        {{.rnti = 1, .cfi = 1, .rbgs = 1, .cell = 1}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 0, .rbgs = 1}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 1}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 1, .rbgs = 1 << 13}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 1, .first_prb = 20, .n_prbs = 6}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 1, .rbgs = 1, .layers = 2}, LTECSI_ERR_ARGUMENT},
        {{.rnti = 1, .cfi = 1, .rbgs = 1, .tti = 2}, LTECSI_ERR_STATE},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        ltecsi_transmission chosen;
        ck_assert_int_eq(ltecsi_link_choose(host->enb, &cases[index].request, &chosen),
                         cases[index].status);
    }
    ltecsi_error error;
    ck_assert_int_eq(
        ltecsi_link_configure(host->enb, &(ltecsi_link_options){.target_bler = NAN}, &error),
        LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, "target_bler");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_code_rate_bounds_the_top_mcs);
    tcase_add_test(tests, a_short_buffer_never_lowers_the_mcs_into_a_rate_above_the_limit);
    tcase_add_loop_test(tests, no_choice_is_above_the_rate_or_the_category, 0, 8);
    tcase_add_test(tests, format_1a_keeps_to_the_64qam_table);
    tcase_add_test(tests, the_outer_loop_holds_its_target_and_does_not_wind_up);
    tcase_add_test(tests, the_cqi_table_learns_nothing);
    tcase_add_test(tests, a_rank_that_fails_is_given_up_and_tried_again);
    tcase_add_test(tests, one_layer_of_a_two_layer_report_uses_one_of_its_columns);
    tcase_add_test(tests, a_nominal_offset_is_taken_off_the_cqi);
    tcase_add_test(tests, bad_requests_and_options_are_refused);
}
