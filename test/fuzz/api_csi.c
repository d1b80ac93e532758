/* The calls of csi.h, encode.h and link.h. */
#include "fuzz/api.h"

#include <math.h>

void api_receive(api_host *h, uint16_t rnti, ltecsi_tti tti)
{
    ltecsi_indication sent = {.rnti = rnti, .tti = tti, .uplink = reports_take_uplink(&h->in)};
    ltecsi_expectation expected = {0};
    CALL(h, ltecsi_csi_expect(ENB(h), rnti, tti, ARG(h, 2, &sent.uplink), ARG(h, 3, &expected)));
    reports_take_bits(&h->in, h->enb, &expected, &sent);
    ltecsi_reports decoded;
    if (CALL(h, ltecsi_csi_receive(ENB(h), ARG(h, 4, &sent), &decoded))) {
        h->expected = expected;
        h->decoded = decoded;
        for (uint32_t i = 0; i < decoded.n_reports; i++) {
            reports_require_legal(h->enb, rnti, &decoded.reports[i]);
            checker_report(h->check, rnti, tti, &decoded.reports[i]);
        }
    } else if (take_one_in(&h->in, 2)) {
        CALL(h, ltecsi_csi_missed(ENB(h), rnti, tti, ARG(h, 2, &sent.uplink)));
    }
    reports_free_bits(&sent);
}

ltecsi_report api_take_report(api_host *h)
{
    ltecsi_report report = h->decoded.reports[0];
    report.fields ^= take_one_in(&h->in, 2) ? 1U << take_below(&h->in, 16) : 0;
    take_damage(&h->in, &report, offsetof(ltecsi_report, subband_cqi));
    DAMAGE(&h->in, report);
    return report;
}

static void submit(api_host *h, uint16_t rnti, ltecsi_tti tti)
{
    const ltecsi_report report = api_take_report(h);
    if (CALL(h, ltecsi_csi_submit(ENB(h), rnti, tti, ARG(h, 2, &report)))) {
        reports_require_legal(h->enb, rnti, &report);
        /* The checker takes only reports on the standard's grids. */
        h->checked &= report.type < LTECSI_MODE_1_0;
    }
}

static void encode(api_host *h, uint16_t rnti)
{
    ltecsi_expectation expected = h->expected;
    take_damage(&h->in, &expected, offsetof(ltecsi_expectation, reports[2]));
    MEND_BOOL(expected.reports[0].uncertain);
    MEND_BOOL(expected.reports[1].uncertain);
    ltecsi_reports values = h->decoded;
    values.reports[0] = api_take_report(h);
    ltecsi_report_shape shape;
    ltecsi_payload payload;
    CALL(h, ltecsi_csi_get_shape(ENB(h), rnti, ARG(h, 2, expected.reports), ARG(h, 3, &shape)));
    if (CALL(h, ltecsi_csi_encode(ENB(h), rnti, ARG(h, 2, &expected), ARG(h, 3, values.reports),
                                  ARG(h, 4, &payload)))) {
        REQUIRE(payload.ri_bits <= 8 * sizeof payload.ri);
        REQUIRE(payload.cqi_bits <= 8 * sizeof payload.cqi);
    }
}

static void ask(api_host *h, uint16_t rnti, ltecsi_tti tti)
{
    const ltecsi_report report = api_take_report(h);
    const ltecsi_csi_view view = take_number(&h->in, LTECSI_VIEW_APERIODIC + 1);
    const uint32_t cri = report.cri + take_number(&h->in, 2);
    const uint32_t rank = report.rank + take_number(&h->in, 2);
    ltecsi_csi_state state;
    ltecsi_process_info info;
    ltecsi_csi_counters counters;
    uint16_t due[1];
    CALL(h, ltecsi_csi_get_state(ENB(h), rnti, report.source, view, ARG(h, 2, &state)));
    CALL(h, ltecsi_csi_get_process_info(ENB(h), rnti, report.source, ARG(h, 2, &info)));
    CALL(h, ltecsi_csi_get_counters(ENB(h), rnti, ARG(h, 2, &counters)));
    CALL(h, ltecsi_csi_check_precoder(ENB(h), rnti, report.source, cri, rank, report.pmi));
    REQUIRE(ltecsi_csi_due(ENB(h), tti, ARG(h, 2, due), COUNT_OF(due)) <= API_MAX_UES);
}

static void activate_resources(api_host *h, uint16_t rnti, ltecsi_tti from)
{
    ltecsi_csi_source source = h->decoded.reports[0].source;
    DAMAGE(&h->in, source);
    const uint32_t resources = take_number(&h->in, 256);
    CALL(h, ltecsi_csi_activate_resources(ENB(h), rnti, source, resources, from));
}

void api_step_csi(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const ltecsi_tti tti = api_take_tti(h);
    switch (take_below(&h->in, 7)) {
    case 2:
    case 3:
        submit(h, rnti, tti);
        break;
    case 4:
        encode(h, rnti);
        break;
    case 5:
        ask(h, rnti, tti);
        break;
    case 6:
        activate_resources(h, rnti, tti);
        break;
    default:
        api_receive(h, rnti, tti);
    }
}

static void configure_link(api_host *h)
{
    ltecsi_link_options options = {.adapter = take_below(&h->in, LTECSI_ADAPTER_TRACKER + 1)};
    options.target_bler = (float)take_below(&h->in, 4) * (float)take_below(&h->in, 170) / 1000;
    options.cqi_smoothing = (float)take_below(&h->in, 4) / 4;
    DAMAGE(&h->in, options);
    options.adapter_ops = NULL;
    MEND_BOOL(options.wideband_only);
    MEND_BOOL(options.wideband_pmi_only);
    MEND_BOOL(options.reported_rank);
    MEND_BOOL(options.first_beam_only);
    MEND_BOOL(options.first_point_only);
    MEND_BOOL(options.first_set_only);
    MEND_BOOL(options.host_format);
    EXPLAINED(h, ltecsi_link_configure(ENB(h), ARG(h, 2, &options), &h->error));
}

static void choose(api_host *h)
{
    ltecsi_link_request request = {.rnti = api_take_rnti(h)};
    request.cell = api_take_cell(h);
    request.tti = api_take_tti(h);
    request.cfi = 1 + take_below(&h->in, 3);
    request.rbgs = take_bytes(&h->in, take_below(&h->in, 4));
    request.n_prbs = request.rbgs == 0 ? take_below(&h->in, LTECSI_MAX_PRBS + 1) : 0;
    DAMAGE(&h->in, request);
    MEND_BOOL(request.fallback);
    ltecsi_transmission chosen;
    if (!CALL(h, ltecsi_link_choose(ENB(h), ARG(h, 2, &request), ARG(h, 3, &chosen)))) {
        return;
    }
    h->chosen = chosen;
    for (const ltecsi_block *b = chosen.blocks; b < chosen.blocks + LTECSI_MAX_CODEWORDS; b++) {
        REQUIRE(b->tbs_bits == 0 ||
                ltecsi_code_rate(b->tbs_bits, chosen.n_res * b->modulation_order * b->layers) <=
                    LTECSI_MAX_CODE_RATE);
    }
}

static ltecsi_transmission take_transmission(api_host *h)
{
    ltecsi_transmission sent = take_one_in(&h->in, 2) ? h->chosen : h->granted.transmission;
    DAMAGE(&h->in, sent);
    MEND_BOOL(sent.qam256);
    MEND_BOOL(sent.subband_pmi);
    MEND_BOOL(sent.port_8);
    api_mend_codebook(&sent.codebook);
    MEND_BOOL(sent.half_power);
    for (uint32_t i = 0; i < LTECSI_MAX_CODEWORDS; i++) {
        MEND_BOOL(sent.blocks[i].at_highest_mcs);
        MEND_BOOL(sent.blocks[i].at_lowest_mcs);
    }
    return sent;
}

static void give_back(api_host *h)
{
    const ltecsi_transmission sent = take_transmission(h);
    const uint32_t rbg = take_number(&h->in, LTECSI_MAX_RBGS);
    ltecsi_harq_result results[LTECSI_MAX_CODEWORDS];
    api_take_results(h, results);
    ltecsi_precoder precoder;
    CALL(h, ltecsi_transmission_precoder(ARG(h, 2, &sent), rbg, ARG(h, 3, &precoder)));
    for (uint32_t count = 1 + take_below(&h->in, h->watched ? 1 : 32); count > 0; count--) {
        CALL(h, ltecsi_link_feedback(ENB(h), ARG(h, 2, &sent), ARG(h, 3, results)));
    }
}

/* No sequence of calls may leave an estimate that is not a number. */
static void ask_link(api_host *h)
{
    const uint16_t rnti = api_take_rnti(h);
    const uint32_t cell = api_take_cell(h);
    const ltecsi_tti tti = api_take_tti(h);
    ltecsi_link_state state;
    if (CALL(h, ltecsi_link_get_state(ENB(h), rnti, cell, tti, ARG(h, 2, &state)))) {
        REQUIRE(isfinite(state.sinr_db[0]) && isfinite(state.sinr_db[1]));
        REQUIRE(isfinite(state.offset_db) && state.bits_per_re >= 0);
    }
}

void api_step_link(api_host *h)
{
    static api_step *const steps[] = {choose, give_back, configure_link};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
    ask_link(h);
}
