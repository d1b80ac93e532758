#include "fuzz/reports.h"

#include <stdlib.h>

ltecsi_uplink reports_take_uplink(input *in)
{
    const uint32_t kind = take_below(in, 8);
    ltecsi_uplink uplink = {.pusch = kind >= 3 && kind <= 6};
    if (kind >= 4 && kind <= 6) {
        uplink.csi_request = kind == 6 ? take_below(in, take_one_in(in, 4) ? 32 : 8) : 1;
        uplink.csi_request_bits = kind == 6 ? take_below(in, 6) : 0;
        uplink.short_tti = take_one_in(in, 4);
        uplink.short_tti_delay = uplink.short_tti ? take_below(in, 4) : 0;
    } else if (kind == 7) {
        uplink.harq_ack_bits = take_below(in, 24);
        uplink.harq_ack_scope = take_below(in, LTECSI_ACK_SCELL + 1);
    }
    DAMAGE(in, uplink);
    MEND_BOOL(uplink.harq_ack_repeated);
    MEND_BOOL(uplink.sr);
    MEND_BOOL(uplink.sr_occasion);
    MEND_BOOL(uplink.shortened_pucch);
    MEND_BOOL(uplink.aperiodic_srs);
    MEND_BOOL(uplink.pusch);
    MEND_BOOL(uplink.random_access);
    MEND_BOOL(uplink.tti_bundling);
    MEND_BOOL(uplink.drx_inactive);
    MEND_BOOL(uplink.measurement_gap);
    MEND_BOOL(uplink.short_tti);
    MEND_BOOL(uplink.pusch_repeated);
    return uplink;
}

static ltecsi_bits take_bits(input *in, uint32_t n_due)
{
    const uint32_t n_bits = !take_one_in(in, 16) ? n_due
                            : take_one_in(in, 4) ? take_below(in, 16 * LTECSI_MAX_PAYLOAD_BYTES)
                                                 : take_below(in, n_due + 4);
    const uint32_t size = (n_bits + 7) / 8;
    uint8_t *bytes = size > 0 ? calloc(size, 1) : NULL;
    for (uint32_t i = 0; i < size && i <= n_due / 8; i++) {
        bytes[i] = take_byte(in);
    }
    return (ltecsi_bits){bytes, n_bits};
}

void reports_take_bits(input *in, const ltecsi_enb *enb, const ltecsi_expectation *expected,
                       ltecsi_indication *indication)
{
    REQUIRE(expected->n_candidates <= LTECSI_MAX_CANDIDATES);
    REQUIRE(expected->n_reports <= LTECSI_MAX_REPORTS);
    REQUIRE(expected->n_dropped <= LTECSI_MAX_DROPPED);
    indication->ri = take_bits(in, expected->ri_bits);
    uint32_t length = expected->cqi_bits;
    if (expected->n_candidates > 1) {
        length = expected->candidates[take_below(in, expected->n_candidates)];
    } else {
        (void)ltecsi_csi_cqi_length(enb, indication, &length);
    }
    REQUIRE(length <= 8 * LTECSI_MAX_PAYLOAD_BYTES);
    indication->cqi = take_bits(in, length);
}

void reports_free_bits(ltecsi_indication *indication)
{
    free((void *)indication->ri.bytes);
    free((void *)indication->cqi.bytes);
}

static void require_legal_state(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source source,
                                const ltecsi_process_info *info, ltecsi_csi_view view)
{
    ltecsi_csi_state state;
    REQUIRE(ltecsi_csi_get_state(enb, rnti, source, view, &state) == LTECSI_OK);
    REQUIRE(state.cri < info->n_resources && state.rank >= 1 && state.n_codewords <= state.rank);
    REQUIRE(state.cqi_stamp.reference <= state.cqi_stamp.received);
    for (uint32_t rbg = 0; rbg < state.n_rbgs; rbg++) {
        const ltecsi_rbg_state *shown = &state.rbgs[rbg];
        REQUIRE(shown->cqi[0] <= LTECSI_MAX_CQI && shown->cqi[1] <= LTECSI_MAX_CQI);
        const bool seen = rbg > 0 && shown->i2 == shown[-1].i2;
        if (state.i2_stamp.received != LTECSI_NEVER && !seen) {
            ltecsi_pmi pmi = state.pmi;
            pmi.i2 = shown->i2;
            REQUIRE(ltecsi_csi_check_precoder(enb, rnti, source, state.cri, state.rank, pmi) ==
                    LTECSI_OK);
        }
    }
}

void reports_require_legal(const ltecsi_enb *enb, uint16_t rnti, const ltecsi_report *report)
{
    ltecsi_process_info info;
    REQUIRE(ltecsi_csi_get_process_info(enb, rnti, report->source, &info) == LTECSI_OK);
    if (report->fields & LTECSI_FIELD_RI) {
        REQUIRE(report->rank >= 1 && report->rank <= LTECSI_MAX_RANK);
    }
    if (report->fields & LTECSI_FIELD_CQI) {
        REQUIRE(report->cqi[0] <= LTECSI_MAX_CQI);
    }
    for (ltecsi_csi_view view = LTECSI_VIEW_USABLE; view <= LTECSI_VIEW_APERIODIC; view++) {
        require_legal_state(enb, rnti, report->source, &info, view);
    }
}
