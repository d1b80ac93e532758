/* Whatever an adapter answers, the grants are legal and the library's own numbers stay finite. */
#include "sched/checked_rig.h"

#include <float.h>
#include <math.h>

enum {
    N_UES = 10, /* one in each transmission mode */
    TTIS = 400
};

static uint64_t dice;

static const float wild_values[] = {NAN,     INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, 1e6F,
                                    -500.0F, 0,        1e-40F,    -1,      12,       65};
static const int32_t wild_mcs[] = {INT32_MAX, INT32_MIN, -1, 0, 9, 16, 27, 28, 29, 31, 32, 256};

/* The adapter gives the value with this index everywhere. Past the last, it draws each anew. */
static uint32_t habit;

static uint32_t wild_index(void)
{
    _Static_assert(COUNT_OF(wild_mcs) == COUNT_OF(wild_values), "one index serves both");
    return habit < COUNT_OF(wild_values) ? habit : random_below(&dice, COUNT_OF(wild_values));
}

static float wild(void)
{
    return wild_values[wild_index()];
}

static void wild_forecast(const void *state, const ltecsi_link_options *options,
                          const ltecsi_adapter_link *link, ltecsi_adapter_forecast *forecast)
{
    (void)state;
    (void)options;
    (void)link;
    *forecast = (ltecsi_adapter_forecast){
        .tti = INT64_MIN, .subband_trust = wild(), .subband_variance = wild()};
    for (size_t index = 0; index < COUNT_OF(forecast->builtin); index++) {
        forecast->builtin[index] = wild();
    }
}

static void wild_estimate(const void *state, const ltecsi_link_options *options,
                          const ltecsi_adapter_link *link, const ltecsi_adapter_query *query,
                          ltecsi_adapter_estimate *estimate)
{
    (void)state;
    (void)options;
    (void)link;
    (void)query;
    *estimate = (ltecsi_adapter_estimate){
        .sinr_db = wild(), .offset_db = wild(), .variance = wild(), .margin_db = wild()};
    for (size_t index = 0; index < COUNT_OF(estimate->builtin); index++) {
        estimate->builtin[index] = wild();
    }
}

static ltecsi_adapter_mcs wild_pick(const void *state, const ltecsi_link_options *options,
                                    const ltecsi_adapter_link *link,
                                    const ltecsi_adapter_request *request)
{
    (void)state;
    (void)options;
    (void)link;
    const int32_t mcs = wild_mcs[wild_index()];
    if (random_below(&dice, 4) == 0) {
        return random_below(&dice, 2) == 0 ? ltecsi_adapter_mcs_at(request, mcs)
                                           : ltecsi_adapter_highest_mcs(request, wild());
    }
    return (ltecsi_adapter_mcs){.mcs = mcs, .tbs_bits = UINT32_MAX, .required_db = wild()};
}

static bool answer_at_random(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    (void)grant;
    results[0] = random_below(&dice, 4) == 0 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    results[1] = random_below(&dice, 4) == 0 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    return true;
}

/* The RNTI is the transmission mode. 50 PRBs have nine subbands. */
static void report_at_random(rig *host, int rnti)
{
    const int cqi = 1 + (int)random_below(&dice, 15);
    const bool multilayer = rnti == 4 || rnti >= 8;
    ltecsi_report report = rig_wideband(cqi);
    if (multilayer || rnti == 5 || rnti == 6) {
        report = rig_precoded(multilayer ? 1 + (int)random_below(&dice, 2) : 1, cqi,
                              (int)random_below(&dice, 16));
        report.fields |= multilayer ? LTECSI_FIELD_RI : 0;
    }
    report.type = report.fields & LTECSI_FIELD_PMI ? LTECSI_MODE_3_1 : LTECSI_MODE_3_0;
    report.fields |= LTECSI_FIELD_SUBBAND_CQI;
    report.subband_prbs = 6;
    report.n_subbands = 9;
    for (int subband = 0; subband < report.n_subbands; subband++) {
        report.subband_cqi[0][subband] = random_below(&dice, 16);
        report.subband_cqi[1][subband] = random_below(&dice, 16);
    }
    rig_submit(host, rnti, report);
}

/* A host with a scheduler of its own must be able to hand back whatever it was given. */
static void check_level_2(rig *host, int rnti)
{
    ltecsi_link_state state;
    ck_ok(ltecsi_link_get_state(host->enb, rnti, 0, host->tti, &state));
    ck_assert(isfinite(state.sinr_db[0]) && isfinite(state.sinr_db[1]) &&
              isfinite(state.offset_db));
    ck_assert(state.bits_per_re > 0 && state.rbg_bits_per_re[3] > 0 &&
              state.rbg_bits_per_re[3] < 16);

    const ltecsi_link_request request = {.rnti = rnti, .tti = 10001, .cfi = 3, .rbgs = 1U << 3};
    ltecsi_transmission sent;
    ck_ok(ltecsi_link_choose(host->enb, &request, &sent));
    const ltecsi_block *block = &sent.blocks[0];
    ck_assert(
        ltecsi_code_rate(block->tbs_bits, sent.n_res * block->layers * block->modulation_order) <=
        LTECSI_MAX_CODE_RATE);
    ck_ok(ltecsi_link_feedback(host->enb, &sent,
                               (ltecsi_harq_result[]){LTECSI_HARQ_ACK, LTECSI_HARQ_NACK}));
}

static void run_under_checker(const ltecsi_adapter_ops *ops)
{
    const ltecsi_cell_config cell = habit % 2 ? air_tdd(50, 4, 1, 7) : air_fdd(50, 4);
    rig *host = checked_start(cell, (ltecsi_sched_options){.multi_user = true}, answer_at_random);
    const ltecsi_link_options options = {.adapter = LTECSI_ADAPTER_CUSTOM, .adapter_ops = ops};
    ck_ok(ltecsi_link_configure(host->enb, &options, NULL));
    for (int rnti = 1; rnti <= N_UES; rnti++) {
        ltecsi_ue_config ue = rig_ue(rnti, rnti);
        ue.category = rnti <= 2 ? 1 : 4;
        checked_add(host, ue, -1, LTECSI_FULL_BUFFER);
    }
    while (host->tti < TTIS) {
        const int rnti = 1 + (int)random_below(&dice, N_UES);
        if (host->tti % 4 == 0) {
            report_at_random(host, rnti);
            rig_buffer(host, 2, RIG_BEARER, random_below(&dice, 500));
            check_level_2(host, rnti);
        }
        checked_step(host);
    }
    ck_assert_uint_gt(checker_get_findings(checked_checker())->grants, TTIS / 4);
}

START_TEST(no_answer_causes_an_illegal_grant)
{
    habit = _i;
    dice = _i;
    run_under_checker(&(ltecsi_adapter_ops){.pick = wild_pick});
    run_under_checker(&(ltecsi_adapter_ops){.forecast = wild_forecast, .estimate = wild_estimate});
    run_under_checker(&(ltecsi_adapter_ops){.single_layer_advantage = 2,
                                            .tries_diversity = true,
                                            .forecast = wild_forecast,
                                            .estimate = wild_estimate,
                                            .pick = wild_pick});
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_answer_causes_an_illegal_grant, 0, COUNT_OF(wild_values) + 6);
}
