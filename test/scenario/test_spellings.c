/* Files as people save and type them. */
#include "scenario/loading.h"
#include "scenario/scalar.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

/* Each says the same. */
static const char *const spellings[] = {
    ONE_CELL "ues: [{rnti: 70, transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 2,\n"
             "       maxLayersMIMO: 2, codebookSubsetRestriction: '001111',\n"
             "       cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8}}]\n",

    "cells: [{dl-Bandwidth: n50, antennaPortsCount: an2, tdd-Config: {release: NULL}}]\n"
    "ues: [{rnti: 70, transmissionMode-r10: tm9-v1020, pmi-RI-Report-r9: setup,\n"
    "       csi-RS-Ports: [an2], maxLayersMIMO-r10: twoLayers, altCQI-Table-r12: release,\n"
    "       codebookSubsetRestriction-r10: \"'001111'B\",\n"
    "       cqi-ReportPeriodic-r10: {setup: {cqi-pmi-ConfigIndex: 8,\n"
    "           cqi-FormatIndicatorPeriodic-r10: {widebandCQI-r10: NULL}}}}]\n",

    "\xEF\xBB\xBF# caf\xE9 \x85 \xC2\x90\r\n---\r\n"
    "CELLS:\r\n  DL_BANDWIDTH: 50.0\r\n  antennaportscount:\xC2\xA0\"2\"\r\n"
    "UEs:\r\n- RNTI: 0x46\r\n  TransmissionMode: TM9\r\n  pmi-ri-report: On\r\n"
    "  csi-rs-ports: 2\r\n  maxlayersmimo: 2\r\n  codebooksubsetrestriction: 00 1111\r\n"
    "  cqi-reportperiodic: {cqi-pmi-configindex: 08}\r\n---\r\n\x1A",

    ONE_CELL "anchors:\n"
             "  - &low {transmissionMode: 1, csi-RS-Ports: 2, maxLayersMIMO: 8}\n"
             "  - &high {TRANSMISSIONMODE: 9, pmi-RI-Report: yes}\n"
             "  - &reports {cqi-pmi-ConfigIndex: 8}\n"
             "ues: [{rnti: 70, maxLayersMIMO-r10: 2, <<: [*high, *low],\n"
             "       codebookSubsetRestriction: 0x0F/6, cqi-ReportPeriodic: *reports}]\n",

    "ues: [{rnti: 70, profile: Phone, maxLayersMIMO: 2, altCQI-Table: ~}]\n"
    "profiles:\n"
    "  phone: {transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 2, maxLayersMIMO: 4,\n"
    "          altCQI-Table: allSubframes, codebookSubsetRestriction: 001111,\n"
    "          cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8}}\n" ONE_CELL,
};

static void check_and_free(scenario loaded)
{
    ck_assert_uint_eq(loaded.n_cells, 1);
    ck_assert_uint_eq(loaded.cells[0].n_prbs, 50);
    ck_assert_uint_eq(loaded.cells[0].crs_ports, 2);
    ck_assert_int_eq(loaded.cells[0].duplex, LTECSI_FDD);
    ck_assert_uint_eq(loaded.n_ues, 1);
    ck_assert_uint_eq(loaded.ues[0].config.rnti, 70);
    const ltecsi_serving_cell_config *cell = &loaded.ues[0].config.pcell;
    ck_assert_uint_eq(cell->transmission_mode, 9);
    ck_assert_uint_eq(cell->max_layers, 2);
    ck_assert_int_eq(cell->alt_cqi_table, LTECSI_ALT_CQI_OFF);
    const ltecsi_process_config *process = &cell->processes[0];
    ck_assert(process->pmi_ri_report);
    ck_assert_uint_eq(process->csi_rs_ports[0], 2);
    ck_assert_uint_eq(process->restriction[0].n_bits, 6);
    ck_assert_uint_eq(process->restriction[0].bytes[0], 0x3C);
    ck_assert_uint_eq(process->periodic.indices[0].cqi_pmi.value, 8);
    ck_assert(!process->periodic.indices[0].ri.present);
    scenario_free(&loaded);
}

START_TEST(every_spelling_gives_the_same_ue)
{
    check_and_free(must_load(spellings[_i]));
}
END_TEST

START_TEST(utf16_and_utf32_are_read_with_or_without_a_mark)
{
    size_t width = _i & 1 ? 4 : 2;
    bool big_endian = _i & 2;
    uint32_t units[512] = {0xFEFF};
    size_t count = _i & 4 ? 1 : 0;
    for (const char *text = spellings[0]; *text; text++) {
        units[count++] = (uint8_t)*text;
    }
    for (const char *text = "name: "; *text; text++) {
        units[count++] = (uint8_t)*text;
    }
    units[count++] = 0xE9;
    units[count++] = width == 2 ? 0xD83D : 0x1F4E1;
    units[count++] = width == 2 ? 0xDCE1 : '\n';

    char bytes[sizeof units];
    for (size_t i = 0; i < count * width; i++) {
        bytes[i] = (char)(units[i / width] >> 8 * (big_endian ? width - 1 - i % width : i % width));
    }
    scenario loaded = must_load_bytes(bytes, count * width);
    ck_assert_str_eq(loaded.name, "\xC3\xA9\xF0\x9F\x93\xA1");
    check_and_free(loaded);
}
END_TEST

START_TEST(bit_strings_keep_their_length)
{
    static const struct {
        const char *text;
        uint32_t n_bits;
        uint8_t bytes[2];
    } cases[] = {
        {"", 0, {0}},          {"0001", 4, {0x10}},          {"1111 0000 1", 9, {0xF0, 0x80}},
        {"0b1_01", 3, {0xA0}}, {"0x00fF", 16, {0x00, 0xFF}}, {"0xAB C", 12, {0xAB, 0xC0}},
        {"'A5'H", 8, {0xA5}},  {"0x101/9", 9, {0x80, 0x80}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t bytes[8] = {0};
        uint32_t n_bits;
        ck_assert_ptr_null(scalar_bits(cases[i].text, bytes, &n_bits));
        ck_assert_uint_eq(n_bits, cases[i].n_bits);
        ck_assert_mem_eq(bytes, cases[i].bytes, 2);
    }
}
END_TEST

START_TEST(what_is_ambiguous_is_refused)
{
    uint8_t bytes[8] = {0};
    uint32_t n_bits;
    const char *const bits[] = {"FF", "012", "0xFC/6", "0x1/5", "0x1/-1", "0x1/", "01/2"};
    for (size_t i = 0; i < COUNT_OF(bits); i++) {
        ck_assert_msg(scalar_bits(bits[i], bytes, &n_bits), "%s", bits[i]);
    }
    int64_t integer;
    const char *const integers[] = {
        "", "-", "0x", "1,000", "1.000", "1.5", "1e3", "12 3", "99999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(integers); i++) {
        ck_assert_msg(!scalar_integer(integers[i], &integer), "%s", integers[i]);
    }
    double real;
    ck_assert(!scalar_real("0,5", &real) && !scalar_real("nan", &real));
    must_refuse(ONE_CELL "name: caf\xE9\n", "f:2: \"caf\xEF\xBF\xBD\" is not UTF-8");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_spelling_gives_the_same_ue, 0, COUNT_OF(spellings));
    tcase_add_loop_test(tests, utf16_and_utf32_are_read_with_or_without_a_mark, 0, 8);
    tcase_add_test(tests, bit_strings_keep_their_length);
    tcase_add_test(tests, what_is_ambiguous_is_refused);
}
