/* The CQI, MCS, TBS and category tables against the standards' own, and TS 36.101's answers. */
#include "spec/category.h"
#include "spec/tbs.h"
#include "support/suite.h"
#include "support/tsv.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static ltecsi_mcs_table mcs_table_in(const tsv *table, const char *column)
{
    return tsv_is(table, column, "256qam") ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM;
}

/* The row of the first I_TBS in a text such as "26A" or "32,33A". */
static uint32_t tbs_row_named(const char *text)
{
    static const char *const lettered[] = {"26A", "32A", "33A", "33B", "34A", "37A"};
    for (uint32_t i = 0; i < COUNT_OF(lettered); i++) {
        if (strncmp(text, lettered[i], 3) == 0) {
            return TBS_26A + i;
        }
    }
    return strtoul(text, NULL, 10);
}

START_TEST(every_one_layer_size)
{
    tsv *table = tsv_open("tables/tbs.tsv");
    int rows = 0;
    for (; tsv_next(table); rows++) {
        const uint32_t row = tbs_row_named(tsv_text(table, "i_tbs"));
        for (uint32_t prbs = 1; prbs <= TBS_MAX_PRBS; prbs++) {
            char column[16];
            snprintf(column, sizeof column, "%u", prbs);
            ck_assert_int_eq(tbs_lookup(row, prbs, 1), tsv_int(table, column));
        }
    }
    tsv_close(table);
    ck_assert_int_eq(rows, TBS_ROWS);
}
END_TEST

START_TEST(every_translation_to_more_layers)
{
    tsv *table = tsv_open("tables/tbs-layers.tsv");
    while (tsv_next(table)) {
        ck_assert_int_eq(tbs_translate(tsv_int(table, "tbs_l1"), tsv_int(table, "layers")),
                         tsv_int(table, "tbs"));
    }
    tsv_close(table);
}
END_TEST

START_TEST(every_mcs)
{
    tsv *table = tsv_open("tables/mcs.tsv");
    int rows = 0;
    while (tsv_next(table)) {
        if (tsv_is(table, "table", "1024qam")) {
            continue;
        }
        ltecsi_mcs_entry entry;
        ck_assert(!ltecsi_mcs_lookup(mcs_table_in(table, "table"), tsv_int(table, "mcs"), &entry));
        ck_assert_int_eq(entry.modulation_order, tsv_int(table, "qm"));
        ck_assert_int_eq(entry.retransmission_only, tsv_is(table, "i_tbs", "reserved"));
        ck_assert(entry.retransmission_only || entry.tbs_index == tsv_int(table, "i_tbs"));
        rows++;
    }
    tsv_close(table);
    ck_assert_int_eq(rows, 64);
}
END_TEST

START_TEST(every_cqi)
{
    tsv *table = tsv_open("tables/cqi.tsv");
    int rows = 0;
    while (tsv_next(table)) {
        if (tsv_int(table, "table") > 2) {
            continue;
        }
        ltecsi_cqi_entry entry;
        ck_assert(!ltecsi_cqi_lookup(tsv_int(table, "table"), tsv_int(table, "cqi"), &entry));
        ck_assert_int_eq(entry.modulation_order, tsv_int_or(table, "qm", 0));
        ck_assert_int_eq(entry.code_rate_x1024, tsv_int_or(table, "code_rate_x1024", 0));
        const double printed = tsv_has(table, "efficiency") ? tsv_double(table, "efficiency") : 0;
        ck_assert_double_eq_tol(entry.efficiency, printed, 0.0001);
        rows++;
    }
    tsv_close(table);
    ck_assert_int_eq(rows, 32);
}
END_TEST

static const ltecsi_category_limits *category_in(const tsv *table)
{
    static const char *const lettered[] = {"0", "1bis", "M1", "M2"};
    if (tsv_is(table, "field", "ue-Category")) {
        return category_limits(tsv_int(table, "category"), 0);
    }
    for (uint32_t i = 0; i < COUNT_OF(lettered); i++) {
        if (tsv_is(table, "category", lettered[i])) {
            return category_limits(0, LTECSI_CATEGORY_DL_0 + i);
        }
    }
    return category_limits(0, tsv_int(table, "category"));
}

START_TEST(every_category_limit_without_optional_capabilities)
{
    tsv *table = tsv_open("tables/ue-categories.tsv");
    while (tsv_next(table)) {
        const bool optional =
            tsv_has(table, "tb_condition") && tsv_text(table, "tb_condition")[0] != '!';
        if (optional || tsv_is(table, "tb_modulation", "1024QAM")) {
            continue;
        }
        const ltecsi_category_limits *limits = category_in(table);
        ck_assert_ptr_nonnull(limits);
        ck_assert_int_eq(limits->tti_bits, tsv_int(table, "tti_bits_min"));
        ck_assert_int_eq(limits->soft_bits, tsv_int(table, "soft_bits"));
        int layers[3];
        const int n_layers = tsv_ints(table, "max_layers", layers, 3);
        ck_assert_int_eq(limits->min_layers, layers[0]);
        ck_assert_int_eq(limits->max_layers, layers[n_layers - 1]);
        const bool qam256 = tsv_is(table, "tb_modulation", "256QAM");
        ck_assert_int_eq(category_block_bits(limits, tsv_int_or(table, "tb_layers", layers[0]),
                                             qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM),
                         tsv_int(table, "tb_bits"));
    }
    tsv_close(table);
}
END_TEST

START_TEST(cqi_to_mcs_gives_the_answers_of_ts_36_101)
{
    tsv *table = tsv_open("tables/cqi-to-mcs.tsv");
    int rows = 0;
    while (tsv_next(table)) {
        if (!tsv_is(table, "rule", "ok") || tsv_int(table, "cqi_table") > 3) {
            continue;
        }
        const int layers = tsv_int(table, "layers");
        const ltecsi_block_shape shape = {tsv_int(table, "re_all_layers") / layers,
                                          tsv_int(table, "n_prb"), layers};
        const int mcs = ltecsi_cqi_to_mcs(tsv_int(table, "cqi_table"), tsv_int(table, "cqi"),
                                          mcs_table_in(table, "mcs_table"), shape);
        ck_assert_msg(mcs == tsv_int(table, "mcs"), "line %d: MCS %d", tsv_line(table), mcs);
        rows++;
    }
    tsv_close(table);
    ck_assert_int_gt(rows, 500);
    printf("%d CQI-to-MCS rows agree\n", rows);
}
END_TEST

static void allocate_ranges(const char *text, bool *prbs)
{
    for (char *end = NULL; *text; text = end + (*end == ',')) {
        const long first = strtol(text, &end, 10);
        const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        ck_assert(end != text && last < LTECSI_MAX_PRBS);
        for (long prb = first; prb <= last; prb++) {
            prbs[prb] = true;
        }
    }
}

/* The table gives only how many REs the CSI-RS take. These are real resources of that size, which
 * do not overlap: the measured ones from configuration 0 up, the rest from configuration 4. */
static void configure_csi_rs(const tsv *table, ltecsi_csi_rs_config *csi_rs)
{
    const int ports = tsv_int_or(table, "csi_rs_ports", 0);
    const int res = tsv_int(table, "csi_re");
    /* In a subframe without them, they are due in the next. */
    const uint8_t subframe_config = 5 + (tsv_int(table, "subframe") + (res == 0)) % 10;
    const int part = ports <= 8 ? ports : 4 + 4 * (ports % 8 == 0);
    for (int i = 0; i * part < ports; i++) {
        csi_rs->non_zero_power[i] = (ltecsi_csi_rs){
            .ports = part, .resource_config = i, .subframe_config = subframe_config};
    }
    static const uint16_t by_rest[] = {[2] = 0x8000, [4] = 0x0800, [6] = 0x8800, [8] = 0x0840};
    if (res > ports) {
        csi_rs->zero_power[0] = (ltecsi_zero_power_csi_rs){by_rest[res - ports], subframe_config};
    }
}

static ltecsi_mimo mimo_in(const tsv *table)
{
    if (tsv_is(table, "rs", "dmrs")) {
        return (ltecsi_mimo){LTECSI_SCHEME_DMRS, .layers = tsv_int(table, "dmrs_re") == 24 ? 4 : 2};
    }
    const bool on_crs = tsv_is(table, "rs", "crs");
    return (ltecsi_mimo){on_crs ? LTECSI_SCHEME_PORT_0 : LTECSI_SCHEME_PORT_5, .layers = 1};
}

START_TEST(every_reference_channel)
{
    tsv *table = tsv_open("tables/reference-channels.tsv");
    int rows = 0;
    for (; tsv_next(table); rows++) {
        const ltecsi_cell_config cell = {
            .n_prbs = tsv_int(table, "bandwidth_prb"),
            .crs_ports = tsv_int(table, "crs_ports"),
            .duplex = tsv_is(table, "duplex", "TDD") ? LTECSI_TDD : LTECSI_FDD,
            .subframe_assignment = tsv_int_or(table, "ul_dl_config", 0),
            .special_subframe_pattern = tsv_int_or(table, "special_config", 0),
        };
        ltecsi_serving_cell_config ue = {.transmission_mode = 9};
        configure_csi_rs(table, &ue.pdsch.csi_rs);
        ltecsi_pdsch pdsch = {.tti = tsv_int(table, "subframe"),
                              .control_symbols = tsv_int(table, "control_symbols"),
                              .mimo = mimo_in(table),
                              .ue = &ue};
        allocate_ranges(tsv_text(table, "prbs"), pdsch.prbs);

        ltecsi_block_shape shape;
        ltecsi_error error;
        const int line = tsv_line(table);
        ck_assert_msg(!ltecsi_pdsch_shape(&cell, &pdsch, &shape, &error), "line %d: %s: %s", line,
                      error.field, error.reason);
        const int layers = tsv_int(table, "layers");
        const int channel_bits = (int)shape.n_res * layers * tsv_int(table, "qm");
        const int tbs =
            (int)tbs_lookup(tbs_row_named(tsv_text(table, "i_tbs")), shape.n_prbs, layers);
        const int code_blocks = (int)ltecsi_code_blocks(tbs);
        ck_assert_msg(channel_bits == tsv_int(table, "channel_bits") &&
                          tbs == tsv_int(table, "payload_bits") &&
                          code_blocks == tsv_int(table, "code_blocks"),
                      "line %d: %d channel bits, TBS %d, %d code blocks", line, channel_bits, tbs,
                      code_blocks);
    }
    tsv_close(table);
    printf("%d reference channels agree\n", rows);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_one_layer_size);
    tcase_add_test(tests, every_translation_to_more_layers);
    tcase_add_test(tests, every_mcs);
    tcase_add_test(tests, every_cqi);
    tcase_add_test(tests, every_category_limit_without_optional_capabilities);
    tcase_add_test(tests, cqi_to_mcs_gives_the_answers_of_ts_36_101);
    tcase_add_test(tests, every_reference_channel);
}
