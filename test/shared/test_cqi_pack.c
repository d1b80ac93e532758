/* The payloads that srsRAN packs, on the rows where it follows the standard. */
#include "csi/format_fixture.h"
#include "spec/subband.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <stdio.h>

static uint8_t cqi_with_offset(int cqi, int offset)
{
    return (uint8_t)(cqi + offset < 0 ? 0 : cqi + offset > 15 ? 15 : cqi + offset);
}

static format_setup setup_of(const tsv *row)
{
    const bool pmi = tsv_int(row, "pmi_present");
    const int ports = tsv_int_or(row, "ports", 2);
    return (format_setup){
        .n_prbs = (uint8_t)tsv_int_or(row, "nof_prb", 50),
        .crs_ports = (uint8_t)ports,
        .transmission_mode = pmi ? 4 : 2,
        .process = {.aperiodic_mode = pmi ? LTECSI_APERIODIC_RM31 : LTECSI_APERIODIC_RM30,
                    .periodic = {.format = LTECSI_SUBBAND_CQI}}};
}

static void read_subband_cqis(const tsv *row, const char *column, int codeword,
                              ltecsi_report *report)
{
    static const int offsets[] = {0, 1, 2, -1};
    int values[LTECSI_MAX_SUBBANDS];
    const int count = tsv_ints(row, column, values, LTECSI_MAX_SUBBANDS);
    for (int subband = 0; subband < count; subband++) {
        report->subband_cqi[codeword][subband] =
            cqi_with_offset(report->cqi[codeword], offsets[values[subband]]);
    }
}

static ltecsi_report report_of(const tsv *row, uint32_t n_prbs)
{
    static const int spatial_offsets[] = {0, 1, 2, 3, -4, -3, -2, -1};
    const uint8_t rank = (uint8_t)(1 + tsv_int(row, "rank_gt1"));
    ltecsi_report report = {.rank = rank, .n_codewords = rank};

    if (tsv_is(row, "format", "pucch_type1")) {
        report.type = LTECSI_TYPE_1;
        report.fields = LTECSI_FIELD_SELECTED;
        report.n_subbands = subband_configured_grid(n_prbs).count;
        report.selected = 1U << tsv_int(row, "sb_label");
        report.selected_cqi[0] = (uint8_t)tsv_int(row, "sb_cqi");
        return report;
    }
    const bool pmi = tsv_int(row, "pmi_present");
    report.fields = LTECSI_FIELD_CQI | (pmi ? LTECSI_FIELD_PMI : 0);
    report.pmi.i2 = (uint16_t)tsv_int_or(row, "pmi", 0);
    report.cqi[0] = (uint8_t)tsv_int(row, "wb_cqi0");
    if (tsv_is(row, "format", "pusch_hl_subband")) {
        report.type = pmi ? LTECSI_MODE_3_1 : LTECSI_MODE_3_0;
        report.fields |= LTECSI_FIELD_SUBBAND_CQI | (pmi ? LTECSI_FIELD_RI : 0);
        report.n_subbands = (uint8_t)tsv_int(row, "N");
        report.cqi[1] = (uint8_t)tsv_int_or(row, "wb_cqi1", 0);
        read_subband_cqis(row, "sb_diff0", 0, &report);
        read_subband_cqis(row, "sb_diff1", 1, &report);
    } else {
        report.type = pmi ? LTECSI_TYPE_2 : LTECSI_TYPE_4;
        report.cqi[1] =
            cqi_with_offset(report.cqi[0], -spatial_offsets[tsv_int_or(row, "spatial_diff", 0)]);
    }
    return report;
}

static void check_row(const tsv *row)
{
    const format_setup setup = setup_of(row);
    const ltecsi_report expected = report_of(row, setup.n_prbs);
    const char *ri = !(expected.fields & LTECSI_FIELD_RI) ? "" : expected.rank == 1 ? "0" : "1";
    char bits[8 * FIXTURE_MAX_BYTES];
    snprintf(bits, sizeof bits, "%s %s", ri, tsv_text(row, "bits"));

    format_fixture f;
    fixture_open(&f, &setup);
    ltecsi_report report = {.type = expected.type, .rank = expected.rank};
    const ltecsi_status status = fixture_decode(f.format, bits, &report);
    fixture_close(&f);

    /* The table has every L-bit label, also one beyond the largest bandwidth part. */
    const bool beyond_part = expected.selected >> subband_part_of(setup.n_prbs, 0).count != 0;
    ck_assert_msg(status == (beyond_part ? LTECSI_ERR_RESERVED : LTECSI_OK), "line %d: %s",
                  tsv_line(row), ltecsi_status_name(status));
    const char *difference = beyond_part ? NULL : fixture_difference(&report, &expected);
    ck_assert_msg(difference == NULL, "line %d: %s differs", tsv_line(row), difference);
}

START_TEST(payloads_packed_by_srsran_decode_to_its_values)
{
    int n_rows = 0;
    tsv *table = tsv_open("peers/cqi_pack.tsv");
    while (tsv_next(table)) {
        if (tsv_int(table, "deviates") == 0) {
            check_row(table);
            n_rows++;
        }
    }
    tsv_close(table);
    ck_assert_int_eq(n_rows, 320);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, payloads_packed_by_srsran_decode_to_its_values);
}
