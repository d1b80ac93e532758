/* Reports that phones sent in commercial networks, through the public API. */
#include "csi/format_fixture.h"
#include "ltecsi/ltecsi.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <stdlib.h>

enum {
    RNTI = 70
};

static ltecsi_enb *enb_with_ue(uint8_t n_prbs, uint8_t transmission_mode,
                               const ltecsi_process_config *process)
{
    const ltecsi_cell_config cell = {.n_prbs = n_prbs, .crs_ports = 2};
    const ltecsi_ue_config ue = {
        .rnti = RNTI, .pcell = {.transmission_mode = transmission_mode, .processes = {*process}}};
    ltecsi_enb *enb;
    ck_assert_int_eq(
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &enb, NULL),
        LTECSI_OK);
    ck_assert_int_eq(ltecsi_ue_add(enb, &ue, NULL), LTECSI_OK);
    return enb;
}

static ltecsi_report receive_row(ltecsi_enb *enb, const tsv *row, ltecsi_tti tti, bool pusch)
{
    uint8_t ri_bytes[FIXTURE_MAX_BYTES];
    uint8_t cqi_bytes[FIXTURE_MAX_BYTES];
    const ltecsi_bits ri = fixture_bits(tsv_text(row, "ri_bit"), ri_bytes);
    const ltecsi_bits cqi = fixture_bits(tsv_text(row, "cqi_bits"), cqi_bytes);
    ltecsi_indication indication = {.rnti = RNTI, .tti = tti, .cqi = cqi.n_bits > 0 ? cqi : ri};
    if (pusch) {
        indication.uplink = (ltecsi_uplink){.pusch = true, .csi_request = 1};
        indication.ri = ri;
    }
    ltecsi_reports decoded;
    const ltecsi_status status = ltecsi_csi_receive(enb, &indication, &decoded);
    ck_assert_msg(status == LTECSI_OK, "line %d: %s", tsv_line(row), ltecsi_status_name(status));
    ck_assert_uint_eq(decoded.n_reports, 1);
    return decoded.reports[0];
}

/* The phone logs its subband CQIs before it limits them to the offsets -1 to +2. */
static void check_subbands(const tsv *row, const ltecsi_report *report)
{
    int cqis[LTECSI_MAX_SUBBANDS];
    const int lowest = tsv_int(row, "ue_wb_cqi") - 1;
    const int highest = tsv_int(row, "ue_wb_cqi") + 2;
    ck_assert_int_eq(tsv_ints(row, "ue_sb_cqi", cqis, LTECSI_MAX_SUBBANDS), report->n_subbands);
    for (int subband = 0; subband < report->n_subbands; subband++) {
        const int cqi = cqis[subband];
        ck_assert_int_eq(report->subband_cqi[0][subband], cqi < lowest    ? lowest
                                                          : cqi > highest ? highest
                                                                          : cqi);
    }
}

START_TEST(tm3_reports_decode_to_the_phones_own_values)
{
    const ltecsi_process_config process = {
        .aperiodic_mode = LTECSI_APERIODIC_RM30,
        .periodic = {.indices = {{.cqi_pmi = {true, 154}, .ri = {true, 322}}}}};
    ltecsi_enb *enb = enb_with_ue(50, 3, &process);
    tsv *table = tsv_open("field-data/ue_csi_att_tm3.csv");
    while (tsv_next(table)) {
        const ltecsi_tti tti = 10 * tsv_int(table, "sfn") + tsv_int(table, "subframe");
        const ltecsi_report report =
            receive_row(enb, table, tti, tsv_is(table, "channel", "pusch"));
        if (tsv_is(table, "report", "type3")) {
            ck_assert_int_eq(report.type, LTECSI_TYPE_3);
            ck_assert_int_eq(report.rank, tsv_int(table, "ue_rank"));
        } else {
            ck_assert_int_eq(report.type,
                             tsv_is(table, "report", "3-0") ? LTECSI_MODE_3_0 : LTECSI_TYPE_4);
            ck_assert_int_eq(report.cqi[0], tsv_int(table, "ue_wb_cqi"));
            check_subbands(table, &report);
        }
    }
    tsv_close(table);
    ltecsi_enb_destroy(enb);
}
END_TEST

/*
 * The phone's values are not known here. But its two codewords see one channel, and a wideband
 * CQI sums up its subbands. In random bits the two wideband CQIs would be 5.3 apart on average,
 * and the mean subband offset would be 0.5.
 */
START_TEST(mode_3_1_reports_are_plausible)
{
    ltecsi_enb *enb =
        enb_with_ue(100, 4, &(ltecsi_process_config){.aperiodic_mode = LTECSI_APERIODIC_RM31});
    int n_reports = 0;
    int offsets = 0;
    int gaps = 0;
    tsv *table = tsv_open("field-data/ue_pusch_mode31_raw.csv");
    while (tsv_next(table)) {
        const ltecsi_report report = receive_row(enb, table, 10 * ++n_reports, true);
        ck_assert_int_eq(report.rank, 2);
        ck_assert_int_eq(report.n_subbands, 13);
        gaps += abs(report.cqi[0] - report.cqi[1]);
        for (int subband = 0; subband < report.n_subbands; subband++) {
            offsets += report.subband_cqi[0][subband] - report.cqi[0];
            offsets += report.subband_cqi[1][subband] - report.cqi[1];
        }
    }
    tsv_close(table);
    ltecsi_enb_destroy(enb);
    ck_assert_double_lt((double)gaps / n_reports, 1);
    ck_assert_double_eq_tol(offsets / (2 * 13.0 * n_reports), 0, 0.25);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, tm3_reports_decode_to_the_phones_own_values);
    tcase_add_test(tests, mode_3_1_reports_are_plausible);
}
